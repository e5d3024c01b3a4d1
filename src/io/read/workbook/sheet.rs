//! A sheet's cells as text. Each row is a line. Text is quoted and numbers are not, so a number
//! needs no guess at its decimal mark.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;

use calamine::{Data, ExcelDateTime, SheetType, SheetVisible};
use jiff::civil::DateTime;
use jiff::{SignedDuration, Unit};

use super::Tab;
use crate::error::{Error, Result, quote};
use crate::io::read::lines::SHEET_DELIMITER;
use crate::io::read::text::check_size;
use crate::memory;

const MIDNIGHT: &str = " 00:00:00";
const BYTES_A_CELL: usize = 96;

/// A row and a column, from 0.
pub(super) type Place = (u32, u32);

#[derive(Debug, Clone, PartialEq)]
pub(super) enum CellValue {
    Number(f64),
    Text(String),
    /// In the order of ISO 8601, to the second.
    Timestamp(String),
    Error(String),
    /// A formula whose value was never worked out.
    Uncalculated,
    /// Part of a number that is merged across columns.
    Spanned,
}

#[derive(Clone, Default)]
pub(super) struct Sheet {
    pub cells: Vec<(Place, CellValue)>,
    /// The first and the last cell of each merged block.
    pub merged: Vec<(Place, Place)>,
    pub hidden_rows: Vec<RangeInclusive<u32>>,
    pub hidden_columns: Vec<RangeInclusive<u32>>,
}

pub(in crate::io::read) struct Written {
    pub text: String,
    pub flaws: Vec<Flaw>,
    pub remarks: Vec<String>,
}

/// A cell with no usable value.
pub(crate) struct Flaw {
    /// Its place in the text.
    pub line: usize,
    pub column: usize,
    place: Place,
    value: CellValue,
}

impl Flaw {
    pub fn error(&self) -> Error {
        let error = match &self.value {
            CellValue::Error(error) => Error::invalid(
                format!("the cell holds the error {}", quote(error)),
                "mend it, or clear it",
            ),
            CellValue::Spanned => Error::invalid(
                "the cell is merged with the number to its left",
                "unmerge them, and give each column its own",
            ),
            _ => Error::invalid(
                "the formula has no stored value",
                "open the workbook, recalculate all of it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in \
                 LibreOffice), and save it",
            ),
        };
        error.at(format!("cell {}", address(self.place)))
    }
}

pub(super) fn tabs(sheets: &[calamine::Sheet]) -> Vec<Tab> {
    let tab = |sheet: &calamine::Sheet| Tab {
        name: sheet.name.clone(),
        is_hidden: sheet.visible != SheetVisible::Visible,
    };
    sheets
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .map(tab)
        .collect()
}

impl CellValue {
    /// `None` for an empty cell.
    pub fn of(data: Data) -> Option<Self> {
        Some(match data {
            Data::Empty => return None,
            Data::Int(number) => Self::Number(number as f64),
            Data::Float(number) => Self::Number(number),
            Data::Error(error) => Self::Error(error.to_string()),
            Data::DateTime(serial) => Self::of_serial(&serial),
            Data::DateTimeIso(text) => Self::of_iso(&text),
            other => Self::Text(other.to_string()),
        })
    }

    /// A formula's result at the 15 digits that the sheet shows, since the rest is the rounding of floats.
    pub fn as_shown(&mut self) {
        if let Self::Number(number) = self {
            *number = format!("{number:.14e}").parse().unwrap_or(*number);
        }
    }

    pub fn of_iso(text: &str) -> Self {
        text.parse()
            .map_or_else(|_| Self::Text(text.into()), Self::of_moment)
    }

    /// Days are stored as floats, so a column filled with `=A2+1/24` drifts off the hour.
    fn of_moment(moment: DateTime) -> Self {
        Self::Timestamp(
            moment
                .round(Unit::Second)
                .unwrap_or(moment)
                .strftime("%F %T")
                .to_string(),
        )
    }

    pub fn of_seconds(seconds: f64) -> Self {
        let seconds = seconds.round() as i64;
        Self::Text(format!(
            "{:02}:{:02}:{:02}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        ))
    }

    fn of_serial(serial: &ExcelDateTime) -> Self {
        const SECONDS_A_DAY: f64 = 86_400.0;

        if serial.is_duration() || serial.as_f64() < 1.0 {
            return Self::of_seconds(serial.as_f64() * SECONDS_A_DAY);
        }

        // The time of day is added, since calamine may give it as hour 24.
        let (year, month, day, hour, minute, second, millisecond) = serial.to_ymd_hms_milli();
        let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
        let time = SignedDuration::from_millis(seconds * 1000 + i64::from(millisecond));
        let moment = DateTime::new(year as i16, month as i8, day as i8, 0, 0, 0, 0)
            .and_then(|day| day.checked_add(time));
        moment.map_or(Self::Number(serial.as_f64()), Self::of_moment)
    }
}

impl Sheet {
    /// Gives each row of a merged block the block's value. Returns the first block that has several.
    fn fill_merged(&mut self) -> Result<Option<Place>> {
        let Some(last_row) = self
            .cells
            .iter()
            .map(|((row, _), _)| *row)
            .max()
            .filter(|_| !self.merged.is_empty())
        else {
            return Ok(None);
        };

        let mut cells: BTreeMap<_, _> = self.cells.drain(..).collect();
        let mut first_filled = None;
        for ((top, left), (bottom, right)) in &self.merged {
            let Some(value) = cells.get(&(*top, *left)).cloned() else {
                continue;
            };
            let is_number = matches!(value, CellValue::Number(_));
            let rows = *top..=last_row.min(*bottom);
            let columns = *left..=if is_number { *right } else { *left };
            memory::require(
                (cells.len() + rows.clone().count() * columns.clone().count())
                    .saturating_mul(BYTES_A_CELL),
                "the merged cells",
            )?;

            if is_number && bottom > top {
                first_filled.get_or_insert((*top, *left));
            }
            for place in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
                cells.insert(
                    place,
                    if place.1 == *left {
                        value.clone()
                    } else {
                        CellValue::Spanned
                    },
                );
            }
        }

        self.cells = cells.into_iter().collect();
        Ok(first_filled)
    }

    fn remark_on_hidden(&mut self) -> Option<String> {
        let is_among = |ranges: &[RangeInclusive<u32>], at: u32| {
            ranges
                .get(ranges.partition_point(|range| *range.end() < at))
                .is_some_and(|range| range.contains(&at))
        };
        self.hidden_rows.sort_by_key(|range| *range.start());
        self.hidden_columns.sort_by_key(|range| *range.start());

        let places = self.cells.iter().map(|(place, _)| *place);
        let mut hidden = places.filter(|(row, column)| {
            is_among(&self.hidden_rows, *row) || is_among(&self.hidden_columns, *column)
        });
        let first = address(hidden.next()?);
        Some(format!(
            "hidden rows and columns are read like the others; they hold {} cells, from {first}",
            hidden.count() + 1
        ))
    }

    pub fn write(mut self) -> Result<Written> {
        self.cells
            .retain(|(_, value)| !matches!(value, CellValue::Text(text) if text.trim().is_empty()));
        self.cells.sort_by_key(|(place, _)| *place);
        let merged = self.fill_merged()?.map(|first| {
            format!(
                "a merged number counts in each of its rows, as in {}",
                address(first)
            )
        });
        let remarks = merged.into_iter().chain(self.remark_on_hidden()).collect();

        // A date keeps its time if any in its column has one.
        let has_time = |value: &CellValue| match value {
            CellValue::Timestamp(text) => !text.ends_with(MIDNIGHT),
            _ => false,
        };
        let timed: HashSet<_> = self
            .cells
            .iter()
            .filter(|(_, value)| has_time(value))
            .map(|((_, column), _)| *column)
            .collect();
        let left = self
            .cells
            .iter()
            .map(|((_, column), _)| *column)
            .min()
            .unwrap_or(0);

        let mut written = Written {
            text: String::new(),
            flaws: Vec::new(),
            remarks,
        };
        let text = &mut written.text;
        let mut reached = (0, left);
        for (place @ (row, column), value) in self.cells {
            if row > reached.0 {
                check_size(text.len() as u64 + u64::from(row - reached.0), "the sheet")?;
                text.extend(std::iter::repeat_n('\n', (row - reached.0) as usize));
                reached = (row, left);
            }
            check_size(
                text.len() as u64 + u64::from(column - reached.1),
                "the sheet",
            )?;
            text.extend(std::iter::repeat_n(
                char::from(SHEET_DELIMITER),
                (column - reached.1) as usize,
            ));
            reached.1 = column;

            let words = match &value {
                CellValue::Number(number) => {
                    *text += &number.to_string();
                    continue;
                }
                CellValue::Timestamp(moment) if !timed.contains(&column) => {
                    moment.trim_end_matches(MIDNIGHT)
                }
                CellValue::Text(words) | CellValue::Timestamp(words) | CellValue::Error(words) => {
                    words.trim()
                }
                CellValue::Uncalculated | CellValue::Spanned => "?",
            };
            text.extend(["\"", &words.replace('"', "\"\""), "\""]);

            if !matches!(value, CellValue::Text(_) | CellValue::Timestamp(_)) {
                written.flaws.push(Flaw {
                    line: row as usize + 1,
                    column: (column - left) as usize,
                    place,
                    value,
                });
            }
        }
        text.push('\n');
        Ok(written)
    }
}

/// As a spreadsheet shows it, such as `AB12`.
fn address((row, column): Place) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places
        .map(|place| char::from(b'A' + (place % 26) as u8))
        .collect();
    format!(
        "{}{}",
        letters.iter().rev().collect::<String>(),
        u64::from(row) + 1
    )
}
