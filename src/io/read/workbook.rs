//! A sheet of a workbook as delimited text, so that one reader serves every table.
//!
//! Each row of the sheet is a line. Text is quoted and numbers are not, so a number needs no
//! guess at its decimal mark.

use std::collections::HashSet;
use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use calamine::{Data, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets};

use super::table::SHEET_DELIMITER;
use super::text::check_size;
use crate::error::{Error, ErrorKind, Result, Setting, list, quote, shorten};
use crate::{limits, memory};

/// About how many times its unpacked size a workbook takes to read.
const GROWTH: usize = 4;
const MIDNIGHT: &str = " 00:00:00";

/// A cell's row and column from 0, its value, and whether a formula gives it.
type Cell = ((u32, u32), Data, bool);

pub(super) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0")
}

pub(super) struct Workbook {
    sheets: Sheets<Cursor<Arc<[u8]>>>,
    /// Whether its writer could not calculate, and so stored 0 for each formula.
    uncalculated: bool,
}

fn unreadable(cause: impl ToString) -> Error {
    let cause = format!(
        "the workbook cannot be read: {}",
        shorten(&cause.to_string(), 120)
    );
    Error::syntax(
        cause,
        "save it again as .xlsx, .xls or .ods, with no password",
    )
}

/// calamine can panic on a damaged file.
fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

/// Unpacks every part once, since the sizes that an archive states may be false. Returns whether
/// the workbook asks to be calculated when it is opened.
fn inspect_archive(bytes: &[u8]) -> Result<bool> {
    const WHAT: &str = "the unpacked workbook";
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut unpacked = 0;
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(unreadable)?;
        check_size(part.size().saturating_add(unpacked), WHAT)?;
        let mut part = part.take(limits::FILE_BYTES + 1 - unpacked);
        unpacked += std::io::copy(&mut part, &mut std::io::sink()).map_err(unreadable)?;
        check_size(unpacked, WHAT)?;
    }
    memory::require(unpacked as usize * GROWTH, "reading the workbook")?;

    let mut settings = String::new();
    if let Ok(mut part) = archive.by_name("xl/workbook.xml") {
        _ = part.read_to_string(&mut settings);
    }
    Ok(settings.contains("fullCalcOnLoad=\"1\""))
}

impl Workbook {
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        let uncalculated = bytes.starts_with(b"PK") && inspect_archive(&bytes)?;
        let data = Cursor::new(Arc::from(bytes));
        let sheets = guarded(|| calamine::open_workbook_auto_from_rs(data).map_err(unreadable))?;
        Ok(Self {
            sheets,
            uncalculated,
        })
    }

    pub fn names(&self) -> Vec<String> {
        self.sheets.sheet_names()
    }

    /// The sheet with this name, in any case.
    pub fn find(&self, wanted: &str) -> Option<String> {
        let names = self.names();
        let exact = names.iter().find(|name| *name == wanted);
        exact
            .or_else(|| {
                names
                    .iter()
                    .find(|name| name.trim().to_lowercase() == wanted.to_lowercase())
            })
            .cloned()
    }

    /// The sheet of a single table: the one `asked` for, one named after its `role`, or the only one.
    pub fn choose(&mut self, asked: Option<&str>, role: &str) -> Result<String> {
        if let Some(asked) = asked {
            return self.find(asked).ok_or_else(|| {
                Error::unknown("sheet", asked, self.names().iter().map(String::as_str))
            });
        }
        if let Some(name) = self.find(role) {
            return Ok(name);
        }

        let shown = self.sheets.sheets_metadata().iter();
        let shown = shown.filter(|sheet| {
            sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
        });
        let mut names: Vec<_> = shown.map(|sheet| sheet.name.clone()).collect();
        if names.len() > 1 {
            names.retain(|name| !self.cells(name).is_ok_and(|cells| cells.is_empty()));
        }

        match &names[..] {
            [only] => Ok(only.clone()),
            [] => Err(Error::invalid(
                "the workbook is empty",
                "put the table in a sheet",
            )),
            _ => {
                let cause = format!(
                    "the workbook has the sheets {}",
                    list(names.iter().map(|name| quote(name)), 8)
                );
                Err(Error::needing(
                    ErrorKind::Ambiguous,
                    cause,
                    "choose one with {}",
                    &[Setting::named("sheet")],
                ))
            }
        }
    }

    /// The cells in use, row by row.
    fn cells(&mut self, sheet: &str) -> Result<Vec<Cell>> {
        let mut cells = guarded(|| match &mut self.sheets {
            Sheets::Xlsx(book) => {
                let mut reader = book.worksheet_cells_reader(sheet).map_err(unreadable)?;
                let mut cells = Vec::new();
                while let Some(cell) = reader
                    .next_cell_with_formula_metadata()
                    .map_err(unreadable)?
                {
                    cells.push((cell.pos, cell.value.into(), cell.formula.is_some()));
                }
                Ok(cells)
            }
            book => {
                let placed = |start: Option<(u32, u32)>, row: usize, column: usize| {
                    let (top, left) = start.unwrap_or_default();
                    (top + row as u32, left + column as u32)
                };

                let values = book.worksheet_range(sheet).map_err(unreadable)?;
                let formulas = book.worksheet_formula(sheet).unwrap_or_default();
                let stored = values.used_cells().map(|(row, column, value)| {
                    (placed(values.start(), row, column), value.clone(), false)
                });

                let lacking = formulas
                    .used_cells()
                    .map(|(row, column, _)| placed(formulas.start(), row, column));
                let lacking = lacking.filter(|at| {
                    values
                        .get_value(*at)
                        .is_none_or(|value| *value == Data::Empty)
                });
                Ok(stored
                    .chain(lacking.map(|at| (at, Data::Empty, true)))
                    .collect::<Vec<Cell>>())
            }
        })?;

        cells.retain(|(_, value, is_formula)| *is_formula || *value != Data::Empty);
        cells.sort_by_key(|(at, ..)| *at);
        Ok(cells)
    }

    pub fn text(&mut self, sheet: &str) -> Result<String> {
        let cells = self.cells(sheet).map_err(|error| error.in_sheet(sheet))?;
        let left = cells
            .iter()
            .map(|((_, column), ..)| *column)
            .min()
            .unwrap_or(0);
        let has_time = |value: &Data| moment(value).is_some_and(|text| !text.ends_with(MIDNIGHT));
        let timed: HashSet<u32> = cells
            .iter()
            .filter(|(_, value, _)| has_time(value))
            .map(|((_, column), ..)| *column)
            .collect();

        let mut text = String::new();
        let mut reached = (0, left);
        for ((row, column), value, is_formula) in cells {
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

            let is_placeholder = is_formula && self.uncalculated && value == Data::Float(0.0);
            let value = if is_placeholder { Data::Empty } else { value };
            let written = write_cell(&mut text, &value, timed.contains(&column));
            written.map_err(|error| {
                error
                    .at(format!("cell {}", address(row, column)))
                    .in_sheet(sheet)
            })?;
        }
        text.push('\n');
        Ok(text)
    }
}

/// A date keeps its time if any in its column has one.
fn write_cell(text: &mut String, value: &Data, with_time: bool) -> Result<()> {
    let words = match value {
        Data::Int(_) | Data::Float(_) => {
            *text += &value.to_string();
            return Ok(());
        }
        Data::Empty => {
            let remedy = "open the workbook in a spreadsheet, let it calculate, and save it";
            return Err(Error::invalid("the formula has no stored value", remedy));
        }
        Data::Error(error) => {
            return Err(Error::invalid(
                format!("the cell holds the error {}", quote(&error.to_string())),
                "mend it, or clear it",
            ));
        }
        Data::DateTime(_) | Data::DateTimeIso(_) => {
            let full = moment(value).unwrap_or_default();
            if with_time {
                full
            } else {
                full.replace(MIDNIGHT, "")
            }
        }
        Data::DurationIso(span) => span
            .trim_start_matches("PT")
            .trim_end_matches('S')
            .replace(['H', 'M'], ":"),
        Data::String(_) | Data::Bool(_) => value.to_string(),
    };
    text.extend(["\"", &words.trim().replace('"', "\"\""), "\""]);
    Ok(())
}

/// A date, a time or both, in the order of ISO 8601.
fn moment(value: &Data) -> Option<String> {
    match value {
        Data::DateTime(serial) => Some(from_serial(serial)),
        Data::DateTimeIso(text) if text.contains('T') => Some(text.replace('T', " ")),
        Data::DateTimeIso(text) => Some(format!("{text}{MIDNIGHT}")),
        _ => None,
    }
}

fn from_serial(serial: &ExcelDateTime) -> String {
    const SECONDS_A_DAY: f64 = 86_400.0;
    if serial.is_duration() || serial.as_f64() < 1.0 {
        let seconds = (serial.as_f64() * SECONDS_A_DAY).round() as i64;
        return format!(
            "{:02}:{:02}:{:02}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        );
    }
    let (year, month, day, hour, minute, second, _) = serial.to_ymd_hms_milli();
    format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
}

/// As a spreadsheet shows it, such as `AB12`.
fn address(row: u32, column: u32) -> String {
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
