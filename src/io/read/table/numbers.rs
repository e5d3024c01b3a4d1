//! Numbers as spreadsheets write them: decimal commas and thousands separators.
//!
//! Most cells have one reading. `1,234` and `1.234` have two, and take the decimal mark that the
//! table's other numbers show. With no such clue they are an error, except that a table delimited
//! by commas is taken to use decimal points.

use super::{Cell, SHEET_DELIMITER};
use crate::error::{Error, ErrorKind, Result, Setting, quote};
use crate::io::read::DecimalMark;
use crate::model::parse_number;
use crate::number::Rational;

/// What a table has shown of its decimal mark.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Notation {
    stated: Option<DecimalMark>,
    comma_delimited: bool,
    /// In a sheet, a cell that is not quoted is a number already.
    is_sheet: bool,
    saw_point: bool,
    saw_comma: bool,
}

impl Notation {
    pub fn new(stated: Option<DecimalMark>, delimiter: u8) -> Self {
        Self {
            stated,
            comma_delimited: delimiter == b',',
            is_sheet: delimiter == SHEET_DELIMITER,
            saw_point: false,
            saw_comma: false,
        }
    }

    /// Whether the cells of `body` must be observed before any is read.
    pub fn needs_clues(&self, body: &str) -> bool {
        self.stated.is_none() && (!self.comma_delimited || body.contains('"'))
    }

    pub fn observe(&mut self, cell: &Cell<'_>) {
        if self.is_sheet && !cell.quoted {
            return;
        }
        let cell = &cell.text;
        match (
            plain(cell.trim(), DecimalMark::Point),
            plain(cell.trim(), DecimalMark::Comma),
        ) {
            (Some(_), None) => self.saw_point = true,
            (None, Some(_)) => self.saw_comma = true,
            _ => {}
        }
    }

    fn mark(&self, cell: &str) -> Option<DecimalMark> {
        self.stated.or(match (self.saw_point, self.saw_comma) {
            (true, false) => Some(DecimalMark::Point),
            (false, true) => Some(DecimalMark::Comma),
            (false, false) if self.comma_delimited && !cell.contains(',') => {
                Some(DecimalMark::Point)
            }
            _ => None,
        })
    }

    /// Whether a cell such as `1.5` needs no more thought.
    pub fn has_points(&self) -> bool {
        self.mark("") == Some(DecimalMark::Point)
    }

    /// The number in a cell, of either sign; `None` if it is empty.
    #[inline]
    pub fn number(&self, cell: &Cell<'_>) -> Result<Option<Rational>> {
        let is_typed = self.is_sheet && !cell.quoted;
        match Rational::short_decimal(&cell.text) {
            Some(number) if is_typed || self.has_points() => Ok(Some(number)),
            _ if cell.text.trim().is_empty() => Ok(None),
            _ if is_typed => parse_number(&cell.text).map(Some),
            _ => self.localised(cell.text.trim()).map(Some),
        }
    }

    fn localised(&self, cell: &str) -> Result<Rational> {
        let readings = (
            plain(cell, DecimalMark::Point),
            plain(cell, DecimalMark::Comma),
        );

        let text = match (readings, self.mark(cell)) {
            ((Some(text), _), Some(DecimalMark::Point))
            | ((_, Some(text)), Some(DecimalMark::Comma)) => text,
            ((Some(_), None) | (None, Some(_)), _) if self.stated.is_some() => {
                let cause = format!("{} does not use the stated decimal mark", quote(cell));
                return Err(Error::needing(
                    ErrorKind::Number,
                    cause,
                    "correct it, or drop {}",
                    &[Setting::named("decimal")],
                ));
            }
            ((Some(point), Some(comma)), None) if point != comma => {
                let cause = format!("{} may be {point} or {comma}", quote(cell));
                let marks = ["point", "comma"].map(|mark| Setting::to("decimal", mark));
                return Err(Error::needing(
                    ErrorKind::Ambiguous,
                    cause,
                    "say which with {} or {}",
                    &marks,
                ));
            }
            ((point, comma), _) => point.or(comma).unwrap_or_else(|| cell.into()),
        };
        parse_number(&text)
    }
}

/// The cell with a decimal point and no separators, if it is well formed under `mark`.
fn plain(cell: &str, mark: DecimalMark) -> Option<String> {
    let (decimal, other) = if mark == DecimalMark::Point {
        ('.', ',')
    } else {
        (',', '.')
    };

    let separates =
        |c: char| c == other || matches!(c, ' ' | '\'' | '’' | '\u{a0}' | '\u{202f}' | '\u{2009}');
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (sign, cell) = cell.split_at(usize::from(cell.starts_with(['+', '-'])));
    let (mantissa, exponent) = cell.split_at(cell.find(['e', 'E']).unwrap_or(cell.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));

    let mut groups = whole.split(separates);
    let first = groups.next()?;
    let grouped = first.len() < whole.len();
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0') && exponent.is_empty();
    let well_formed = digits(first)
        && digits(fraction)
        && first.len() + fraction.len() > 0
        && (!grouped || leads && groups.all(|group| group.len() == 3 && digits(group)));
    let point = if fraction.is_empty() { "" } else { "." };
    well_formed.then(|| {
        format!(
            "{sign}{}{point}{fraction}{exponent}",
            whole.replace(separates, "")
        )
    })
}
