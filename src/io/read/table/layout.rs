//! Finding a table's delimiter and header, and reading its rows.

use super::{Cell, Notation, Records, SHEET_DELIMITER, Source, field_name};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::io::read::ReadOptions;
use crate::number::Rational;

/// A header lies within this many rows of the top.
const TITLE_ROWS: usize = 50;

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
    /// The header is the first row that gets a score above 0 under some delimiter.
    pub fn find(
        text: &str,
        source: &Source,
        options: &ReadOptions,
        score: impl Fn(&[Cell<'_>]) -> usize,
    ) -> Option<Self> {
        let stated = stated_delimiter(text).filter(|_| source.sheet.is_none());
        let known = source.sheet.as_ref().map(|_| SHEET_DELIMITER).or(stated);
        let delimiters = known.map_or(b",;\t|".to_vec(), |delimiter| vec![delimiter]);

        let found = delimiters.into_iter().filter_map(|delimiter| {
            let mut records = Records::new(text, delimiter, 1);
            let mut cells = Vec::new();
            if stated.is_some() {
                records.next(&mut cells).ok()?;
            }

            let mut title_width = 0;
            for _ in 0..TITLE_ROWS {
                // A title may hold stray quotes, which are no reason to stop.
                let Some(header_line) = records.next(&mut cells).unwrap_or(Some(0)) else {
                    break;
                };

                let points = if header_line == 0 { 0 } else { score(&cells) };
                if points > 0 {
                    let own = |cell: Cell<'_>| Cell {
                        text: cell.text.into_owned().into(),
                        quoted: cell.quoted,
                    };
                    let header = cells.into_iter().map(own).collect();
                    let body = (records.offset, records.line);
                    let notation = Notation::new(options.decimal, delimiter);

                    return Some((
                        points,
                        Self {
                            delimiter,
                            header,
                            header_line,
                            body,
                            title_width,
                            notation,
                        },
                    ));
                }

                if !is_fence(&cells) {
                    title_width =
                        title_width.max(cells.iter().filter(|cell| !cell.text.is_empty()).count());
                }
            }
            None
        });

        let rank = |(points, layout): &(usize, Self)| {
            (
                layout.header_line,
                std::cmp::Reverse((*points, layout.header.len())),
            )
        };
        found.min_by_key(rank).map(|(_, layout)| layout)
    }

    /// The layout of a table whose header has all the `required` fields.
    pub fn with_fields(
        text: &str,
        required: &[&str],
        source: &Source,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let has = |cells: &[Cell<'_>], field: &str| {
            cells.iter().any(|cell| field_name(&cell.text) == field)
        };
        let score =
            |cells: &[Cell<'_>]| usize::from(required.iter().all(|field| has(cells, field)));

        let layout = Self::find(text, source, options, score).ok_or_else(|| {
            let first = text
                .lines()
                .find(|line| !line.trim().is_empty())
                .unwrap_or("");
            let too_wide = b",;\t|".iter().filter_map(|delimiter| {
                Records::new(first, *delimiter, 1)
                    .next(&mut Vec::new())
                    .err()
            });
            if let Some(error) = too_wide
                .into_iter()
                .find(|error| error.kind() == ErrorKind::Limit)
            {
                return error;
            }

            let wanted = crate::error::list(required.iter().map(|field| quote(field)), 3);
            let cause = format!(
                "no header names {wanted}; the table starts with {}",
                quote(first)
            );
            let remedy = format!("start it with a row such as {}", quote(&required.join(",")));
            Error::new(ErrorKind::Unknown, cause, remedy).at("line 1")
        })?;
        layout.note_title(source, notes);
        Ok(layout)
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

    /// Calls `visit` on each row of `body`, which starts on `line`. Errors get the row's place.
    #[inline]
    pub fn each_row<'a>(
        &self,
        body: &'a str,
        line: usize,
        mut visit: impl FnMut(&[Cell<'a>]) -> Result<()>,
    ) -> Result<()> {
        let mut records = Records::new(body, self.delimiter, line);
        let mut cells = Vec::new();
        loop {
            let line = match records.next_plain(&mut cells) {
                Some(_) if is_fence(&cells) => continue,
                Some(line) => line,
                None => {
                    let Some(line) = records.next(&mut cells)? else {
                        return Ok(());
                    };
                    if is_fence(&cells) {
                        continue;
                    }
                    self.fit(&mut cells).map_err(|error| error.on_line(line))?;
                    line
                }
            };
            visit(&cells).map_err(|error| error.on_line(line))?;
        }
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
    fn fit(&self, cells: &mut Vec<Cell<'_>>) -> Result<()> {
        let width = self.header.len();
        if cells.len() > width && cells[width..].iter().any(|cell| !cell.text.is_empty()) {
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
            self.each_row(body, line, |cells| {
                numeric
                    .iter()
                    .for_each(|column| notation.observe(&cells[*column]));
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

/// The line that opens or closes a block of Markdown, round a table copied from a page or a chat.
#[inline]
fn is_fence(cells: &[Cell<'_>]) -> bool {
    matches!(cells, [only] if !only.quoted && (only.text.starts_with("```") || only.text.starts_with("~~~")))
}
