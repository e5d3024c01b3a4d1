//! A table's text, from a file or a sheet.

use std::path::{Path, PathBuf};

use super::{Columns, Field, Layout};
use crate::error::{Error, Result, quote};
use crate::io::read::workbook::{Workbook, is_workbook};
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
            return Self::of_sheet(&mut book, path, sheet);
        }
        let text = text::decode(bytes, path, options, notes)?;
        Ok(Self {
            source: Source {
                path: path.into(),
                sheet: None,
            },
            text,
        })
    }

    pub(in crate::io::read) fn of_sheet(
        book: &mut Workbook,
        path: &Path,
        sheet: String,
    ) -> Result<Self> {
        Ok(Self {
            text: book.text(&sheet)?,
            source: Source {
                path: path.into(),
                sheet: Some(sheet),
            },
        })
    }
}

/// A table whose header has been understood.
pub(crate) struct Table {
    pub source: Source,
    pub text: String,
    pub layout: Layout,
    pub columns: Columns,
}

impl Table {
    /// The first `required` of the `fields` must be present.
    pub fn new(
        TableText { source, text }: TableText,
        fields: &[Field],
        required: usize,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut understand = || {
            let required: Vec<_> = fields[..required].iter().map(|field| field.name).collect();
            let mut layout = Layout::with_fields(&text, &required, &source, options, notes)?;
            let columns = Columns::find(&layout, fields, &source, notes)?;

            let numeric = columns.numeric(fields);
            if !numeric.is_empty() {
                layout.study(&text[layout.body.0..], layout.body.1, &numeric)?;
            }
            Ok((layout, columns))
        };
        let (layout, columns) = understand().map_err(|error| source.blame(error))?;

        Ok(Self {
            source,
            text,
            layout,
            columns,
        })
    }

    pub fn in_header<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.source.blame(error.on_line(self.layout.header_line)))
    }

    /// The position of a required column.
    pub fn required(&self, field: &str) -> usize {
        self.columns.position(field).unwrap_or(0)
    }
}
