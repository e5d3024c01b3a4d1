//! Finding a table's delimiter and header, and reading its rows.

use super::header::is_fence;
use std::cmp::Reverse;

use super::{Cell, Notation, Records, SHEET_DELIMITER, Source, header};
use crate::error::{Error, Result, quote};
use crate::io::read::ReadOptions;
use crate::number::Rational;

/// What the top of a table says about the rest.
#[derive(Debug, Clone)]
pub(crate) struct Layout {
    pub delimiter: u8,
    pub header: Vec<Cell<'static>>,
    pub header_line: usize,
    /// Where the first row starts: its offset and its line.
    pub body: (usize, usize),
    /// The most cells in use in any row above the header.
    pub title_width: usize,
    pub notation: Notation,
}

impl Layout {
    /// The header is the row that `score` finds best, under any delimiter. Fails only at a limit.
    pub fn find(
        text: &str,
        source: &Source,
        options: &ReadOptions,
        score: impl Fn(&[Cell<'_>]) -> usize,
    ) -> Result<Option<Self>> {
        let stated = stated_delimiter(text).filter(|_| source.sheet.is_none());
        let known = source.sheet.as_ref().map(|_| SHEET_DELIMITER).or(stated);
        let mut delimiters = known.map_or(b",;\t|".to_vec(), |delimiter| vec![delimiter]);

        // One that the text lacks would only read each line as a single cell again.
        let first = delimiters[0];
        delimiters.retain(|delimiter| {
            *delimiter == first || memchr::memchr(*delimiter, text.as_bytes()).is_some()
        });

        let mut found = Vec::new();
        for delimiter in delimiters {
            let mut records = Records::new(text, delimiter, 1);
            if stated.is_some() {
                _ = records.next(&mut Vec::new());
            }
            found.extend(header::find(records, &score)?.map(|header| (delimiter, header)));
        }

        let best = found.into_iter().min_by_key(|(_, header)| {
            (
                Reverse(header.points),
                header.line,
                Reverse(header.cells.len()),
            )
        });
        Ok(best.map(|(delimiter, header)| Self {
            delimiter,
            header: header.cells,
            header_line: header.line,
            body: header.body,
            title_width: header.title_width,
            notation: Notation::new(options.decimal, delimiter),
        }))
    }

    /// Whether its rows are written whole. Those of a sheet end at their last cell in use.
    pub fn is_of_text_file(&self) -> bool {
        self.delimiter != SHEET_DELIMITER
    }

    pub fn note_title(&self, source: &Source, notes: &mut Vec<String>) {
        if self.title_width > 0 {
            let note = format!(
                "skipped the text above the header, which is on line {}",
                self.header_line
            );
            notes.push(source.note(&note));
        }
    }

    /// Calls `visit` on each line of `body` that is not blank, with its number and the cells that it
    /// has. `body` starts on `line`. Errors get the line's place.
    #[inline]
    pub fn each_line<'a>(
        &self,
        body: &'a str,
        line: usize,
        mut visit: impl FnMut(usize, &mut Vec<Cell<'a>>) -> Result<()>,
    ) -> Result<()> {
        let mut records = Records::new(body, self.delimiter, line);
        let mut cells = Vec::new();
        loop {
            let line = match records.next_plain(&mut cells) {
                Some(line) => line,
                None => match records.next(&mut cells)? {
                    Some(line) => line,
                    None => return Ok(()),
                },
            };
            if !is_fence(&cells) {
                visit(line, &mut cells).map_err(|error| error.on_line(line))?;
            }
        }
    }

    /// The same for rows, which get one cell for each column.
    #[inline]
    pub fn each_row<'a>(
        &self,
        body: &'a str,
        line: usize,
        mut visit: impl FnMut(&[Cell<'a>]) -> Result<()>,
    ) -> Result<()> {
        self.each_line(body, line, |_, cells| {
            self.fit(cells)?;
            visit(cells)
        })
    }

    /// Calls `visit` on each row of the table that this layout was found in.
    pub fn each_row_of<'a>(
        &self,
        text: &'a str,
        visit: impl FnMut(&[Cell<'a>]) -> Result<()>,
    ) -> Result<()> {
        self.each_row(&text[self.body.0..], self.body.1, visit)
    }

    /// Gives a row one cell for each column.
    #[inline]
    pub fn fit(&self, cells: &mut Vec<Cell<'_>>) -> Result<()> {
        let width = self.header.len();

        // In a sheet, what lies beside the table cannot have been split off one of its cells.
        if cells.len() > width
            && self.is_of_text_file()
            && cells[width..].iter().any(|cell| !cell.text.is_empty())
        {
            let cause = format!(
                "the row has {} cells and the header has {width}",
                cells.len()
            );
            return Err(Error::syntax(
                cause,
                "put quotes round any cell that holds the delimiter",
            ));
        }
        if cells.len() != width {
            cells.resize(width, Cell::default());
        }
        Ok(())
    }

    /// Learns the decimal mark from the cells of `body` in the `numeric` columns.
    pub fn study(&mut self, body: &str, line: usize, numeric: &[usize]) -> Result<()> {
        let mut notation = self.notation;
        if notation.needs_clues(body) {
            self.each_line(body, line, |_, cells| {
                for cell in numeric.iter().filter_map(|column| cells.get(*column)) {
                    notation.observe(cell);
                }
                Ok(())
            })?;
        }
        self.notation = notation;
        Ok(())
    }

    /// The amount in one cell of a row; `None` if the cell is empty.
    #[inline]
    pub fn amount(&self, cells: &[Cell<'_>], column: usize) -> Result<Option<Rational>> {
        match self.notation.number(&cells[column]) {
            Ok(Some(number)) if number.is_negative() => {
                crate::model::checked_amount(number).map(Some)
            }
            other => other,
        }
        .map_err(|error| self.in_column(error, column))
    }

    pub fn in_column(&self, error: Error, column: usize) -> Error {
        error.at(format!("column {}", quote(&self.header[column].text)))
    }
}

/// The delimiter that a first line such as `sep=;` states.
fn stated_delimiter(text: &str) -> Option<u8> {
    let text = text.strip_prefix('"').unwrap_or(text);
    let (marker, rest) = text.as_bytes().split_at_checked(4)?;
    let delimiter = rest
        .first()
        .filter(|byte| byte.is_ascii() && !b"\r\n\"".contains(byte));
    delimiter
        .copied()
        .filter(|_| marker.eq_ignore_ascii_case(b"sep="))
}
