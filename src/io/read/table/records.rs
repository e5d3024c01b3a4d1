//! Splits delimited text into records, borrowing each cell where it can.
//!
//! The csv crate cannot do this job: it reads an unclosed quote as one cell that swallows the rest
//! of the file, and does not say whether a cell was quoted, which decides if its spaces count.

use super::SHEET_DELIMITER;
use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::io::read::text::count_lines;
use crate::limits;

/// A cell. Spaces around it are dropped unless they are inside its quotes.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cell<'a> {
    pub text: Cow<'a, str>,
    pub quoted: bool,
}

impl Cell<'_> {
    /// The cell as a name, without the apostrophe that [`guard_formula`] adds.
    #[inline]
    pub fn name(&self) -> &str {
        match self.text.strip_prefix('\'') {
            Some(rest) if starts_formula(rest) => rest,
            _ => &self.text,
        }
    }
}

fn starts_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' '])
        .starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Puts an apostrophe before a name that a spreadsheet would run as a formula.
pub(crate) fn guard_formula(name: &str) -> Cow<'_, str> {
    if starts_formula(name) {
        format!("'{name}").into()
    } else {
        name.into()
    }
}

/// The next delimiter, quote, space, control or byte beyond ASCII, sought eight bytes at a time.
/// `None` near the end of the text.
#[inline(always)]
fn next_special(bytes: &[u8], mut offset: usize, delimiter: u8) -> Option<usize> {
    const EACH: u64 = u64::MAX / 255;
    loop {
        let word = u64::from_le_bytes(*bytes.get(offset..)?.first_chunk()?);
        // A subtraction sets the top bit of a byte that is too small. Its borrow spoils only later bytes.
        let low = word.wrapping_sub(EACH * u64::from(b'#'));
        let same = word ^ (EACH * u64::from(delimiter));
        match (word | low | same.wrapping_sub(EACH)) & (EACH << 7) {
            0 => offset += 8,
            marks => return Some(offset + marks.trailing_zeros() as usize / 8),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Records<'a> {
    text: &'a str,
    delimiter: u8,
    /// The offset and line of the next record.
    pub offset: usize,
    pub line: usize,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, delimiter: u8, line: usize) -> Self {
        Self {
            text,
            delimiter,
            offset: 0,
            line,
        }
    }

    /// Reads the next record that is not blank into `cells`, and returns its line.
    #[inline]
    pub fn next(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<Option<usize>> {
        while self.offset < self.text.len() {
            let line = self.line;
            cells.clear();
            self.record(cells)
                .map_err(|error| error.at(format!("line {line}")))?;
            if cells.iter().any(|cell| !cell.text.is_empty()) {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// Reads the next record over `cells` if it has as many, and none needs trimming or unquoting.
    /// Returns its line. It is a short cut for [`Self::next`].
    #[inline(always)]
    pub fn next_plain(&mut self, cells: &mut [Cell<'a>]) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let mut start = self.offset;
        let last = cells.len().checked_sub(1)?;
        for (column, cell) in cells.iter_mut().enumerate() {
            let end = next_special(bytes, start, self.delimiter)?;
            let separator = match bytes[end..] {
                [byte, ..] if column < last && byte == self.delimiter => 1,
                [b'\n', ..] if column == last => 1,
                [b'\r', b'\n', ..] if column == last => 2,
                _ => return None,
            };

            // The row may be blank.
            if end == self.offset {
                return None;
            }
            *cell = Cell {
                text: self.text[start..end].into(),
                quoted: false,
            };
            start = end + separator;
        }

        self.offset = start;
        self.line += 1;
        Some(self.line - 1)
    }

    #[inline]
    fn record(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<()> {
        let bytes = self.text.as_bytes();
        loop {
            let start = self.offset;
            let text = self.until_separator();
            cells.push(match text.starts_with('"') {
                true => self.quoted(start)?,
                false => Cell {
                    text: text.into(),
                    quoted: false,
                },
            });

            let separator = bytes.get(self.offset).copied();
            self.offset += usize::from(separator.is_some());
            if separator != Some(self.delimiter) {
                let pair = separator == Some(b'\r') && bytes.get(self.offset) == Some(&b'\n');
                self.offset += usize::from(pair);
                self.line += 1;
                return Ok(());
            }

            if cells.len() >= limits::COLUMNS {
                let cause = format!("the row passes the limit of {} columns", limits::COLUMNS);
                return Err(Error::limit(cause, "check the line ends"));
            }
        }
    }

    /// Advances to the next delimiter or line end, and returns the trimmed text passed.
    #[inline]
    fn until_separator(&mut self) -> &'a str {
        let rest = &self.text.as_bytes()[self.offset..];
        let ends = |byte: &u8| *byte == self.delimiter || *byte == b'\n' || *byte == b'\r';
        let length = rest.iter().position(ends).unwrap_or(rest.len());
        let text = &self.text[self.offset..self.offset + length];
        self.offset += length;
        match text.as_bytes() {
            [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
            _ => text.trim(),
        }
    }

    fn quoted(&mut self, start: usize) -> Result<Cell<'a>> {
        let bytes = self.text.as_bytes();
        let next_quote = |from: usize| memchr::memchr(b'"', &bytes[from..]).map(|at| from + at);
        let unclosed =
            || Error::syntax("a quote is not closed", "close it, or double it to keep it");
        let open = next_quote(start).ok_or_else(unclosed)? + 1;
        let mut close = next_quote(open).ok_or_else(unclosed)?;
        let mut doubled = false;
        while bytes.get(close + 1) == Some(&b'"') {
            close = next_quote(close + 2).ok_or_else(unclosed)?;
            doubled = true;
        }

        let inside = &self.text[open..close];
        if self.delimiter != SHEET_DELIMITER {
            self.line += count_lines(inside.as_bytes());
        }
        self.offset = close + 1;
        if !self.until_separator().is_empty() {
            let remedy = "quote the whole cell, and double each quote inside it";
            return Err(Error::syntax("text follows a closing quote", remedy));
        }
        let text = if doubled {
            inside.replace("\"\"", "\"").into()
        } else {
            inside.into()
        };
        Ok(Cell { text, quoted: true })
    }
}

#[inline]
pub(crate) fn starts_like_number(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [b'0'..=b'9', ..] | [b'+' | b'-' | b'.' | b',', b'0'..=b'9' | b'.', ..]
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{SeedableRng, seq::IndexedRandom};

    #[test]
    fn the_short_cut_reads_what_the_full_reader_does() {
        let pieces = [
            "a",
            "17",
            "a.long.name",
            "#",
            "'",
            "\x7f",
            ",",
            ",",
            ";",
            "\n",
            "\n",
            "\r\n",
            "\r",
            " ",
            "\"",
            "é",
        ];

        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut taken = 0;
        for round in 0..30_000 {
            let text: String = (0..14).map(|_| *pieces.choose(&mut rng).unwrap()).collect();
            let mut quick = Records::new(&text, b",; "[round % 3], 1);
            let mut full = quick.clone();
            let mut cells = vec![Cell::default(); 1 + round % 4];
            let mut wanted = Vec::new();
            if let Some(line) = quick.next_plain(&mut cells) {
                assert_eq!(full.next(&mut wanted).unwrap(), Some(line), "{text:?}");
                assert_eq!(format!("{cells:?}"), format!("{wanted:?}"), "{text:?}");
                taken += 1;
            }
            assert_eq!(
                (quick.offset, quick.line),
                (full.offset, full.line),
                "{text:?}"
            );
        }
        assert!(taken > 500);
    }
}
