//! Splits an edge list into rows of cells, without its comments.
//!
//! A cell in brackets is kept whole, since networkx writes a node of a grid as `(0, 1)` and the
//! attributes of an edge as `{'weight': 2}`.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::io::read::table::{Cell, SHEET_DELIMITER, TableText};
use crate::io::read::text::count_lines;

/// Stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';
/// The delimiter is chosen on this many rows.
const SAMPLE_ROWS: usize = 60;

/// The words of each line that has any, with the line's number. Quotes keep a word whole.
pub(super) fn words_by_line(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let lines = text.lines().flat_map(|line| line.split('\r')).zip(1..);
    let words = lines.map(|(line, number)| {
        let pieces = line.split('"').enumerate();
        let split = pieces.flat_map(|(at, piece)| {
            let is_quoted = at % 2 == 1;
            let unquoted = if is_quoted { "" } else { piece };
            is_quoted
                .then_some(piece)
                .into_iter()
                .chain(unquoted.split_whitespace())
        });
        (number, split.collect::<Vec<_>>())
    });
    words.filter(|(_, words)| !words.is_empty())
}

#[derive(Default)]
pub(super) struct EdgeRows<'a> {
    pub delimiter: u8,
    cells: Vec<Cell<'a>>,
    /// For each row: where its cells end, and its line.
    ends: Vec<(usize, usize)>,
    /// The last comment above the first row, without its mark.
    pub opening_comment: Option<&'a str>,
    /// The first line below the first row that starts with a mark and then no space.
    pub doubtful_comment: Option<(usize, &'a str)>,
}

#[derive(Clone, Copy)]
pub(super) struct EdgeRow<'r, 'a> {
    pub line: usize,
    pub cells: &'r [Cell<'a>],
}

impl<'a> EdgeRows<'a> {
    pub fn new(table: &'a TableText) -> Result<Self> {
        let text = &table.text;
        let stated = text
            .get(..4)
            .filter(|start| start.eq_ignore_ascii_case("sep="))
            .and_then(|_| text.as_bytes().get(4));
        let delimiter = match stated {
            _ if table.source.sheet.is_some() => SHEET_DELIMITER,
            Some(stated) if stated.is_ascii() && !b"\r\n\"".contains(stated) => {
                return Self::split(&text[5..], *stated, usize::MAX);
            }
            _ => Self::choose_delimiter(text),
        };
        Self::split(text, delimiter, usize::MAX)
    }

    /// The first delimiter that splits nearly as many rows as any does. A title need not be split.
    fn choose_delimiter(text: &'a str) -> u8 {
        let candidates = [b'\t', b';', b',', b'|', SPACES];
        let scores = candidates.map(|delimiter| {
            let rows = Self::split(text, delimiter, SAMPLE_ROWS).unwrap_or_default();
            let unsplit = rows
                .iter()
                .skip_while(|row| row.cells.len() < 2)
                .filter(|row| row.cells.len() < 2)
                .count();

            let split = rows.iter().filter(|row| row.cells.len() >= 2).count();
            let is_cut = |cell: &Cell<'_>| {
                cell.text.matches(['(', '[', '{']).count()
                    != cell.text.matches([')', ']', '}']).count()
            };
            let cuts_brackets = rows.cells.iter().any(is_cut);
            // Under the wrong delimiter, a quoted cell is cut in two.
            let cuts_quotes = rows.cells.iter().any(|cell| {
                !cell.quoted
                    && cell.text.matches('"').count() % 2 == 1
                    && cell
                        .text
                        .as_bytes()
                        .windows(2)
                        .any(|pair| pair[1] == b'"' && candidates.contains(&pair[0]))
            });
            (
                split,
                unsplit == 0 && 2 * split >= rows.len().max(1) && !cuts_brackets && !cuts_quotes,
            )
        });
        let even = scores.iter().position(|(_, is_even)| *is_even);
        let most = (0..scores.len()).rev().max_by_key(|at| scores[*at].0);
        candidates[even.or(most).unwrap_or(0)]
    }

    pub fn split(text: &'a str, delimiter: u8, most: usize) -> Result<Self> {
        let mut rows = Self {
            delimiter,
            ..Self::default()
        };

        let mut rest = text;
        let mut line = 1;
        while !rest.is_empty() && rows.ends.len() < most {
            let before = rest;
            rest = rows
                .take_line(rest, line)
                .map_err(|error| error.on_line(line))?;
            let taken = &before.as_bytes()[..before.len() - rest.len()];
            line += if delimiter == SHEET_DELIMITER {
                1
            } else {
                count_lines(taken) + 1
            };
            rest = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or("");
        }
        rows.drop_header_mark();
        Ok(rows)
    }

    /// A lone `~` marks a header and is no column, unless the rows leave a cell empty under it.
    fn drop_header_mark(&mut self) {
        let is_marked = |at: &usize| {
            self.get(*at).name(0) == "~" && !["", "~"].contains(&self.get(at + 1).name(0))
        };
        let Some(row) = (0..self.len().saturating_sub(1))
            .find(is_marked)
            .filter(|row| self.get(*row).cells.len() > 2)
        else {
            return;
        };
        let first = self.ends[row].0 - self.get(row).cells.len();
        self.cells.remove(first);
        self.ends[row..].iter_mut().for_each(|(end, _)| *end -= 1);
    }

    /// Returns the text from the end of the line on.
    fn take_line(&mut self, text: &'a str, line: usize) -> Result<&'a str> {
        let mut rest = self.skip_spaces(text);
        if rest.starts_with(['#', '%']) || rest.starts_with("```") {
            let (comment, after) = rest.split_at(line_length(rest));
            let words = comment.trim_start_matches(['#', '%']);
            match self.ends.is_empty() {
                true => self.opening_comment = Some(words.trim()),
                false if words.starts_with(|first: char| !first.is_whitespace()) => {
                    _ = self.doubtful_comment.get_or_insert((line, comment))
                }
                false => {}
            }
            return Ok(after);
        }

        let first = self.cells.len();
        loop {
            let (cell, after) = self.take_cell(rest)?;
            self.cells.push(cell);
            rest = self.skip_spaces(after);
            if self.starts_comment(rest, self.cells.len() - first) {
                rest = &rest[line_length(rest)..];
            }

            match rest.as_bytes().first() {
                None | Some(b'\r' | b'\n') => break,
                Some(_) if self.delimiter == SPACES => {}
                Some(next) if *next == self.delimiter => rest = self.skip_spaces(&rest[1..]),
                Some(_) => {
                    return Err(Error::syntax(
                        "text follows a closing quote",
                        "quote the whole cell, and double each quote inside it",
                    ));
                }
            }
        }

        while self.cells.len() > first && self.cells.last().is_some_and(|cell| cell.text.is_empty())
        {
            self.cells.pop();
        }
        if self.cells.len() > first {
            self.ends.push((self.cells.len(), line));
        }
        Ok(rest)
    }

    fn skip_spaces(&self, text: &'a str) -> &'a str {
        text.trim_start_matches(|character| {
            character == ' ' || character == '\t' && self.delimiter != b'\t'
        })
    }

    /// A mark with a space after it always starts a comment. Between spaces, one after two names does.
    fn starts_comment(&self, text: &str, cells: usize) -> bool {
        let Some(after) = text.strip_prefix(['#', '%']) else {
            return false;
        };
        self.delimiter == SPACES && cells >= 2
            || text.starts_with('#') && after.chars().next().is_none_or(char::is_whitespace)
    }

    fn take_cell(&self, text: &'a str) -> Result<(Cell<'a>, &'a str)> {
        if let Some(inside) = text.strip_prefix('"') {
            return quoted(inside);
        }

        let bytes = text.as_bytes();
        let mut end = bracketed(text);
        while let Some(byte) = bytes.get(end) {
            let is_space = matches!(byte, b' ' | b'\t');
            let is_comment = || self.starts_comment(&text[end + 1..], 0);
            if matches!(byte, b'\r' | b'\n')
                || *byte == self.delimiter
                || is_space && (self.delimiter == SPACES || is_comment())
            {
                break;
            }
            end += 1;
        }

        Ok((
            Cell {
                text: text[..end].trim().into(),
                quoted: false,
            },
            &text[end..],
        ))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, row: usize) -> EdgeRow<'_, 'a> {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before].0);
        let (end, line) = self.ends[row];
        EdgeRow {
            line,
            cells: &self.cells[start..end],
        }
    }

    pub fn from(&self, first: usize) -> impl ExactSizeIterator<Item = EdgeRow<'_, 'a>> + Clone {
        (first.min(self.len())..self.len()).map(|row| self.get(row))
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = EdgeRow<'_, 'a>> + Clone {
        self.from(0)
    }
}

impl<'r> EdgeRow<'r, '_> {
    /// A cell as a name. One past the end of the row is empty.
    pub fn name(&self, column: usize) -> &'r str {
        self.cells.get(column).map_or("", Cell::name)
    }
}

fn line_length(text: &str) -> usize {
    text.find(['\r', '\n']).unwrap_or(text.len())
}

/// The length of the brackets that a text starts with, or 0 if its line does not close them.
fn bracketed(text: &str) -> usize {
    /// Spares a line of open brackets from being searched once for each.
    const MOST_BYTES: usize = 2000;
    let (open, close) = match text.as_bytes().first() {
        Some(b'(') => (b'(', b')'),
        Some(b'{') => (b'{', b'}'),
        _ => return 0,
    };

    let mut depth = 0;
    let mut line = text
        .bytes()
        .take(MOST_BYTES)
        .take_while(|byte| !matches!(byte, b'\r' | b'\n'));
    let end = line.position(|byte| {
        depth += i32::from(byte == open) - i32::from(byte == close);
        depth == 0
    });
    end.map_or(0, |end| end + 1)
}

/// A cell from just after its opening quote.
fn quoted(text: &str) -> Result<(Cell<'_>, &str)> {
    let mut end = 0;
    loop {
        end += text[end..].find('"').ok_or_else(|| {
            Error::syntax("a quote is not closed", "close it, or double it to keep it")
        })?;
        if !text[end + 1..].starts_with('"') {
            break;
        }
        end += 2;
    }

    let inside = &text[..end];
    let inside: Cow<'_, str> = if inside.contains('"') {
        inside.replace("\"\"", "\"").into()
    } else {
        inside.into()
    };
    Ok((
        Cell {
            text: inside,
            quoted: true,
        },
        &text[end + 1..],
    ))
}
