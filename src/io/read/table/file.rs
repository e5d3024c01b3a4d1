//! A table's text, from a file or a sheet.

use std::path::{Path, PathBuf};

use super::SHEET_DELIMITER;
use crate::error::{Error, Result, quote};
use crate::io::read::encoding::is_workbook;
use crate::io::read::workbook::{Flaw, Workbook};
use crate::io::read::{ReadOptions, note, text};

/// About how many times its own size a table takes to read.
const GROWTH: usize = 2;

/// Where a table came from.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Source {
    pub path: PathBuf,
    pub sheet: Option<String>,
}

impl Source {
    pub fn blame(&self, error: Error) -> Error {
        match &self.sheet {
            Some(sheet) => error.in_sheet(sheet).in_file(&self.path),
            None => error.in_file(&self.path),
        }
    }

    pub fn note(&self, remark: &str) -> String {
        match &self.sheet {
            Some(sheet) => note(&self.path, &format!("sheet {}: {remark}", quote(sheet))),
            None => note(&self.path, remark),
        }
    }
}

pub(crate) struct TableText {
    pub source: Source,
    pub text: String,
    /// The cells of a sheet that hold no usable value. They matter only in a column that is used.
    pub flaws: Vec<Flaw>,
}

impl TableText {
    /// Of a workbook it reads the sheet that the options ask for, or else one named like `role`.
    pub fn read(
        path: &Path,
        role: &str,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let bytes = text::read_bytes(path, GROWTH);
        bytes
            .and_then(|bytes| Self::of_bytes(bytes, path, role, options, notes))
            .map_err(|error| error.in_file(path))
    }

    pub fn of_bytes(
        bytes: Vec<u8>,
        path: &Path,
        role: &str,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        if is_workbook(&bytes) {
            let mut book = Workbook::open(bytes)?;
            let sheet = book.choose(options.sheet.as_deref(), role)?;
            return Self::of_sheet(&mut book, path, sheet, notes);
        }
        let text = text::decode(bytes, path, options, notes)?;
        Ok(Self::of_file(path, text))
    }

    pub fn of_file(path: &Path, text: String) -> Self {
        Self {
            source: Source {
                path: path.into(),
                sheet: None,
            },
            text,
            flaws: Vec::new(),
        }
    }

    pub(in crate::io::read) fn of_sheet(
        book: &mut Workbook,
        path: &Path,
        sheet: String,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let written = book.text(&sheet)?;
        let source = Source {
            path: path.into(),
            sheet: Some(sheet),
        };
        notes.extend(written.remarks.iter().map(|remark| source.note(remark)));
        Ok(Self {
            source,
            text: written.text,
            flaws: written.flaws,
        })
    }

    /// Fails on a flaw in the header, or below it in a column that `is_used`.
    pub fn refuse_flaws(&self, header_line: usize, is_used: impl Fn(usize) -> bool) -> Result<()> {
        let matters = |flaw: &&Flaw| {
            flaw.line == header_line || flaw.line > header_line && is_used(flaw.column)
        };
        match self.flaws.iter().find(matters) {
            Some(flaw) => Err(self.source.blame(flaw.error())),
            None => Ok(()),
        }
    }

    /// The first line with anything on it, as a message shows it.
    pub fn opening(&self) -> String {
        let first = self
            .text
            .lines()
            .find(|line| !line.trim().is_empty())
            .unwrap_or("");
        match self.source.sheet {
            Some(_) => quote(
                &first
                    .replace('"', "")
                    .replace(char::from(SHEET_DELIMITER), ","),
            ),
            None => quote(first),
        }
    }
}
