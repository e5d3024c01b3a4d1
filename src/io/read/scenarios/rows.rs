//! The lines of one table as scenarios, with remarks on all that was skipped or assumed.

use std::collections::VecDeque;

use super::header::Header;
use super::totals::{RowNumbers, Totals};
use crate::error::{Error, Result, quote};
use crate::io::read::table::{Cell, Extent, Layout, Line, Skipped, Timestamp};
use crate::model::{Address, DemandRow, checked_amount};
use crate::number::Rational;

/// A negative number no larger than this is what a subtraction of floats left of 0.
const NOISE: f64 = 1e-10;
const RANKS: usize = 4;

/// A scenario, with what pairs it with a row of another table.
pub(super) struct KeyedRow {
    pub row: DemandRow,
    pub time: Option<Timestamp>,
    /// The cell of its time, or else of an unnamed first column, if a pairing needs it.
    pub key: String,
    /// How many of its values have each rank.
    pub ranks: [usize; RANKS],
}

pub(super) struct Rows {
    pub ready: VecDeque<KeyedRow>,
    pub count: usize,
    pub remarks: Vec<String>,
    pub extent: Extent,
    pub key_columns: Vec<usize>,
    /// How many values of later tables will join each row.
    pub room: usize,
    totals: Totals,
    /// Those of the line at hand, and of the last scenario.
    numbers: RowNumbers,
    last_numbers: RowNumbers,
    is_last_unlabelled: bool,
    /// The line of the last scenario and its number of cells, if it has too few.
    short_line: Option<(usize, usize)>,
    asides: Skipped,
    summaries: Skipped,
    /// The first row whose time cannot be read though there is an axis, and their number.
    timeless: Option<(usize, usize)>,
    empty_cells: usize,
    first_empty: Option<(usize, usize)>,
    saw_noise: bool,
}

impl Rows {
    pub fn new(extent: Extent, width: usize) -> Self {
        Self {
            ready: VecDeque::new(),
            count: 0,
            remarks: Vec::new(),
            extent,
            key_columns: Vec::new(),
            timeless: None,
            room: 0,
            totals: Totals::new(width),
            numbers: Vec::new(),
            last_numbers: Vec::new(),
            is_last_unlabelled: false,
            short_line: None,
            asides: Skipped::default(),
            summaries: Skipped::default(),
            empty_cells: 0,
            first_empty: None,
            saw_noise: false,
        }
    }

    pub fn take(
        &mut self,
        line: usize,
        cells: &mut Vec<Cell<'_>>,
        layout: &Layout,
        header: &Header,
    ) -> Result<()> {
        let sorted = self.extent.sort(line, cells)?;
        if sorted == Line::Aside {
            self.asides.add(line, cells);
            return Ok(());
        }

        let written = cells.len();
        layout.fit(cells)?;
        let empties_before = (self.empty_cells, self.first_empty);
        let mut entry = self.entry(line, cells, layout, header)?;

        match sorted {
            Line::Summary {
                kind,
                column,
                is_certain,
            } => {
                if self
                    .totals
                    .skips(kind, cells[column].name(), is_certain, &self.numbers)?
                {
                    self.summaries.add(line, &cells[column..=column]);
                    (self.empty_cells, self.first_empty) = empties_before;
                    return Ok(());
                }
            }
            Line::Row(time) => {
                entry.time = time;
                if time.is_none() && self.extent.axis.is_some() {
                    self.timeless.get_or_insert((self.count + 1, 0)).1 += 1;
                }
                self.totals.add(&self.numbers);
                std::mem::swap(&mut self.numbers, &mut self.last_numbers);
            }
            Line::Aside => {}
        }

        let amount = |column: usize| {
            let missing = || {
                layout.in_column(
                    Error::invalid(
                        if header.weight == Some(column) {
                            "the weight is empty"
                        } else {
                            "the hours are empty"
                        },
                        "give every row a number",
                    ),
                    column,
                )
            };
            layout.amount(cells, column)?.ok_or_else(missing)
        };
        if let Some(column) = header.weight {
            entry.row.weight = amount(column)?;
        }
        entry.row.hours = header.hours.map(amount).transpose()?;

        self.is_last_unlabelled =
            !entry.row.labels.is_empty() && entry.row.labels.iter().all(String::is_empty);
        self.short_line =
            (written < cells.len() && layout.is_of_text_file()).then_some((line, written));
        self.count += 1;
        self.ready.push_back(entry);
        Ok(())
    }

    #[inline]
    fn entry(
        &mut self,
        line: usize,
        cells: &[Cell<'_>],
        layout: &Layout,
        header: &Header,
    ) -> Result<KeyedRow> {
        let mut row = DemandRow::new(self.count + 1);
        row.labels = header
            .labels
            .iter()
            .map(|column| cells[*column].name().into())
            .collect();
        row.values.reserve_exact(header.settings.len() + self.room);
        self.numbers.clear();

        let has_points = layout.notation.has_points();
        let mut ranks = [0; RANKS];
        for settings in header
            .settings
            .chunk_by(|one, other| one.column == other.column)
        {
            let column = settings[0].column;
            let value = match has_points
                .then(|| Rational::short_decimal(&cells[column].text))
                .flatten()
            {
                Some(value) => Some(value),
                None => self
                    .value(&cells[column], settings[0].address, layout)
                    .map_err(|error| layout.in_column(error, column))?,
            };
            let Some(value) = value else {
                self.empty_cells += 1;
                self.first_empty.get_or_insert((line, column));
                continue;
            };

            self.numbers.push((column, value.to_f64()));
            ranks[usize::from(settings[0].rank)] += settings.len();
            for setting in settings {
                row.values.push((setting.address, value.clone()));
            }
        }

        let key = self
            .key_columns
            .iter()
            .map(|column| cells[*column].name())
            .collect::<Vec<_>>()
            .join(" ");
        Ok(KeyedRow {
            row,
            time: None,
            key,
            ranks,
        })
    }

    fn value(
        &mut self,
        cell: &Cell<'_>,
        address: Address,
        layout: &Layout,
    ) -> Result<Option<Rational>> {
        let number = layout.notation.number(cell)?;
        let Some(negative) = number
            .as_ref()
            .filter(|number| number.is_negative() && !address.is_price())
        else {
            return Ok(number);
        };
        if -negative.to_f64() > NOISE {
            return checked_amount(negative.clone()).map(Some);
        }

        if !std::mem::replace(&mut self.saw_noise, true) {
            self.remarks.push(format!(
                "read rounding noise such as {}, in row {}, as 0",
                quote(&cell.text),
                self.count + 1
            ));
        }
        Ok(Some(Rational::ZERO))
    }

    /// Checks and remarks on what only the whole table shows.
    pub fn finish(&mut self, layout: &Layout) -> Result<()> {
        if self.count == 0 {
            return Err(Error::invalid(
                "the table has no rows",
                "put one under the header for each scenario",
            ));
        }
        self.totals
            .finish(&self.last_numbers, self.is_last_unlabelled)?;

        self.remarks.extend(
            self.asides
                .remark("part of the header, text with no number, or beside the table"),
        );
        self.remarks
            .extend(self.summaries.remark("it adds up or summarises other rows"));
        if let Some((column, cell)) = &self.extent.unread_times {
            let name = Some(layout.header[*column].name())
                .filter(|name| !name.is_empty())
                .map_or("the index".into(), |name| format!("column {}", quote(name)));
            self.remarks.push(format!("{name} looks like times, but the spelling {} is not known, so it was not read and nothing was checked of its order, its steps or its match with other tables; write times like `2024-06-01 14:00`", quote(cell)));
        }
        if let Some((row, count)) = self.timeless {
            self.remarks.push(format!("the time of row {row} is missing or not spelt like the others, so it was not checked; that is so in {}", crate::error::count(count, "row", "rows")));
        }
        if let Some((line, column)) = self.first_empty {
            let cells = if self.empty_cells == 1 {
                "1 empty cell keeps".into()
            } else {
                format!("{} empty cells keep", self.empty_cells)
            };
            let column = quote(layout.header[column].name());
            self.remarks.push(format!(
                "{cells} the model's value; the first is on line {line}, in column {column}"
            ));
        }
        if let Some((line, cells)) = self.short_line {
            self.remarks.push(format!(
                "line {line}, the last row, has only {cells} of {} cells, so the file may be cut \
                 short",
                layout.header.len()
            ));
        }
        Ok(())
    }
}
