//! Excel's old `.xls`. calamine reads the cells. Hidden rows and columns come from the records of
//! the file's own stream, as [MS-XLS] sections 2.4.28, 2.4.53 and 2.4.221 lay them out.
//!
//! [MS-XLS]: https://learn.microsoft.com/en-us/openspecs/office_file_formats/ms-xls

use std::io::Read;

use calamine::{Range, Reader, Xls};

use super::sheet::{self, CellValue, Place, Sheet};
use super::{Bytes, Format, Tab, unreadable};
use crate::error::Result;

const BOUND_SHEET: u16 = 0x0085;
const COLUMN_INFO: u16 = 0x007d;
const ROW: u16 = 0x0208;
const END_OF_SHEET: u16 = 0x000a;
const COLUMN_IS_HIDDEN: u16 = 0x01;
const ROW_IS_HIDDEN: u16 = 0x20;

pub(super) struct XlsBook {
    cells: Xls<Bytes>,
    stream: Vec<u8>,
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// The kind and the content of each record, up to the end of a sheet.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let next = move || {
        let kind = word(stream, 0)?;
        let (content, rest) = stream.get(4..)?.split_at_checked(word(stream, 2)?.into())?;
        stream = rest;
        Some((kind, content))
    };
    std::iter::from_fn(next).take_while(|(kind, _)| *kind != END_OF_SHEET)
}

fn placed<T: calamine::CellType>(range: &Range<T>) -> impl Iterator<Item = (Place, &T)> {
    let (top, left) = range.start().unwrap_or_default();
    range
        .used_cells()
        .map(move |(row, column, value)| ((top + row as u32, left + column as u32), value))
}

impl XlsBook {
    pub fn open(bytes: Bytes) -> Result<Self> {
        let cells = Xls::new(bytes.clone()).map_err(unreadable)?;

        // A file that only calamine can open is still read, without its hidden rows being noted.
        let mut stream = Vec::new();
        if let Ok(mut source) = cfb::CompoundFile::open(bytes)
            .and_then(|mut file| file.open_stream("Workbook").map(|stream| (file, stream)))
        {
            _ = source.1.read_to_end(&mut stream);
        }
        Ok(Self { cells, stream })
    }

    fn read_hidden(&self, name: &str, sheet: &mut Sheet) -> Option<()> {
        let position = self
            .cells
            .sheet_names()
            .iter()
            .position(|own| own == name)?;
        let (_, entry) = records(&self.stream)
            .filter(|(kind, _)| *kind == BOUND_SHEET)
            .nth(position)?;
        let start = u32::from_le_bytes(*entry.first_chunk()?) as usize;

        for (kind, content) in records(self.stream.get(start..)?) {
            let number = |at: usize| word(content, at).map(u32::from);
            match kind {
                ROW if word(content, 12)? & ROW_IS_HIDDEN != 0 => {
                    sheet.hidden_rows.push(number(0)?..=number(0)?)
                }
                COLUMN_INFO if word(content, 8)? & COLUMN_IS_HIDDEN != 0 => {
                    sheet.hidden_columns.push(number(0)?..=number(2)?)
                }
                _ => {}
            }
        }
        Some(())
    }
}

impl Format for XlsBook {
    fn tabs(&self) -> Vec<Tab> {
        sheet::tabs(self.cells.sheets_metadata())
    }

    fn sheet(&mut self, name: &str) -> Result<Sheet> {
        let values = self.cells.worksheet_range(name).map_err(unreadable)?;
        let formulas = self.cells.worksheet_formula(name).unwrap_or_default();
        let merged = self
            .cells
            .merge_cells_by_sheet_name(name)
            .unwrap_or_default();

        let mut sheet = Sheet {
            cells: placed(&values)
                .filter_map(|(place, data)| Some((place, CellValue::of(data.clone())?)))
                .collect(),
            merged: merged
                .into_iter()
                .map(|block| (block.start, block.end))
                .collect(),
            ..Sheet::default()
        };
        self.read_hidden(name, &mut sheet);
        for (_, value) in sheet.cells.iter_mut().filter(|(place, _)| {
            formulas
                .get_value(*place)
                .is_some_and(|formula| !formula.is_empty())
        }) {
            value.as_shown();
        }

        // A writer that cannot calculate stores empty text. So does a formula that returns it, but
        // then some other formula has a value.
        let is_blank = |place: Place| {
            values
                .get_value(place)
                .is_none_or(|data| data.to_string().is_empty())
        };
        if placed(&formulas).all(|(place, _)| is_blank(place)) {
            sheet
                .cells
                .extend(placed(&formulas).map(|(place, _)| (place, CellValue::Uncalculated)));
        }
        Ok(sheet)
    }
}
