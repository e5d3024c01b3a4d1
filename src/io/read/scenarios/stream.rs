//! The rows of one table. Memory does not grow with their number.

use std::collections::{HashSet, VecDeque};
use std::path::Path;

use super::extras::{Sums, says_total};
use super::header::{Header, Matcher, Rate};
use crate::error::{Error, ErrorKind, Result, list, quote};
use crate::io::read::ReadOptions;
use crate::io::read::table::{Cell, Layout, Records, Source, TableText};
use crate::io::read::text::{Blocks, count_lines};
use crate::limits;
use crate::model::{DemandRow, Model, checked_amount};
use crate::number::Rational;

/// A negative number no larger than this is what a subtraction of floats left of 0.
const NOISE: f64 = 1e-10;
/// With no header among this many lines, there is none.
const HEADER_LINES: usize = 100;

pub(super) struct Stream {
    pub source: Source,
    options: ReadOptions,
    blocks: Blocks,
    layout: Layout,
    header: Header,
    /// Text not yet made into rows, and the line that it starts on.
    pending: String,
    line: usize,
    at_end: bool,
    rows: Rows,
}

/// The rows that have been read, and what they have shown.
struct Rows {
    ready: VecDeque<DemandRow>,
    /// The latest row waits here, since the last is looked at once more.
    latest: Option<DemandRow>,
    count: usize,
    sums: Sums,
    remarks: Vec<String>,
    saw_noise: bool,
    saw_total: bool,
    saw_index_name: bool,
}

fn check_row_length(text: &str) -> Result<()> {
    if text.len() <= limits::ROW_BYTES {
        return Ok(());
    }
    let cause = format!(
        "a row is longer than the limit of {} MiB",
        limits::ROW_BYTES >> 20
    );
    Err(Error::limit(cause, "check for a quote that is not closed"))
}

impl Stream {
    pub fn open(
        path: &Path,
        rate: Rate,
        model: &Model,
        weight: Option<&str>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let role = if rate == Rate::Demand {
            "demands"
        } else {
            "supplies"
        };
        let mut open = || {
            let mut blocks = Blocks::open(path)?;
            let sheet = blocks
                .workbook()?
                .map(|bytes| TableText::of_bytes(bytes, path, role, options, notes));
            Ok((blocks, sheet.transpose()?))
        };
        let (blocks, sheet) = open().map_err(|error: Error| error.in_file(path))?;

        let start = sheet.unwrap_or_else(|| TableText {
            source: Source {
                path: path.into(),
                sheet: None,
            },
            text: String::new(),
        });
        let source = start.source.clone();
        let matcher = Matcher::new(model, rate, &options.labels, weight);
        Self::start(start, blocks, &matcher, (model, rate), options, notes)
            .map_err(|error| source.blame(error))
    }

    fn start(
        TableText { source, mut text }: TableText,
        mut blocks: Blocks,
        matcher: &Matcher<'_>,
        (model, rate): (&Model, Rate),
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let score = |cells: &[Cell<'_>]| {
            cells
                .iter()
                .filter_map(|cell| matcher.rate(cell.name()))
                .count()
        };

        // The header of a large economy is longer than one block.
        let (layout, at_end) = loop {
            let at_end =
                source.sheet.is_some() || blocks.append(&mut text, &source.path, options, notes)?;
            match Layout::find(&text, &source, options, score) {
                Some(layout) if at_end || layout.body.0 < text.len() => {
                    break (Some(layout), at_end);
                }
                None if at_end || count_lines(text.as_bytes()) > HEADER_LINES => {
                    break (None, at_end);
                }
                _ => check_row_length(&text)?,
            }
        };

        // Where entities have numbers for names, a row of data can pass for the header.
        let Some(layout) = layout.filter(|layout| layout.title_width < layout.header.len().max(2))
        else {
            if let Some(top) = Layout::find(&text, &source, options, |cells| cells.len()) {
                let names: Vec<_> = top
                    .header
                    .iter()
                    .map(Cell::name)
                    .take(HEADER_LINES)
                    .collect();
                matcher
                    .refuse_slips(&names, &HashSet::new())
                    .map_err(|error| error.on_line(top.header_line))?;
            }
            let cause = format!("no column names a {} of the model", rate.word());
            let remedy = format!("name each such column like {}", quote(&model.pair_name(0)));
            return Err(Error::new(ErrorKind::Unknown, cause, remedy).at("line 1"));
        };
        layout.note_title(&source, notes);

        let header = matcher
            .classify(&layout.header)
            .map_err(|error| error.on_line(layout.header_line))?;
        let labels = header
            .labels
            .iter()
            .filter(|column| Some(**column) != header.weight);
        let labels: Vec<_> = labels
            .map(|column| quote(layout.header[*column].name()))
            .collect();
        if !labels.is_empty() {
            notes.push(source.note(&format!("label columns: {}", list(labels.into_iter(), 20))));
        }

        let rows = Rows {
            ready: VecDeque::new(),
            latest: None,
            count: 0,
            sums: Sums::new(model.pair_count()),
            remarks: Vec::new(),
            saw_noise: false,
            saw_total: false,
            saw_index_name: false,
        };
        let pending = text.split_off(layout.body.0);

        Ok(Self {
            source,
            options: options.clone(),
            blocks,
            line: layout.body.1,
            layout,
            header,
            pending,
            at_end,
            rows,
        })
    }

    pub fn label_names(&self) -> Vec<String> {
        self.header
            .labels
            .iter()
            .map(|column| self.layout.header[*column].name().into())
            .collect()
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    pub fn share_read(&self) -> Option<f64> {
        self.blocks
            .share_read()
            .filter(|_| self.source.sheet.is_none())
    }

    /// The length of the pending text that holds whole records only, and the line after it.
    fn whole_records(&self) -> (usize, usize) {
        let text = &self.pending;
        if !text.contains('"')
            && let Some(end) = text.rfind('\n')
        {
            return (end + 1, self.line + count_lines(&text.as_bytes()[..=end]));
        }

        let mut records = Records::new(text, self.layout.delimiter, self.line);
        let mut cells = Vec::new();
        let mut whole = (0, self.line);
        while matches!(records.next(&mut cells), Ok(Some(_))) && records.offset < text.len() {
            whole = (records.offset, records.line);
        }
        whole
    }

    fn refill(&mut self, notes: &mut Vec<String>) -> Result<()> {
        let (end, next_line) = if self.at_end {
            (self.pending.len(), 0)
        } else {
            self.whole_records()
        };
        let rest = self.pending.split_off(end);
        let body = std::mem::replace(&mut self.pending, rest);
        let line = std::mem::replace(&mut self.line, next_line);

        let rates = self.header.demands.iter().chain(&self.header.supplies);
        let numeric: Vec<_> = rates
            .map(|(column, _)| *column)
            .chain(self.header.weight)
            .collect();
        self.layout.study(&body, line, &numeric)?;
        self.layout.each_row(&body, line, |cells| {
            self.rows.take(cells, &self.layout, &self.header)
        })?;
        notes.extend(
            self.rows
                .remarks
                .drain(..)
                .map(|remark| self.source.note(&remark)),
        );

        if !self.at_end {
            check_row_length(&self.pending).map_err(|error| error.on_line(next_line))?;
            self.at_end =
                self.blocks
                    .append(&mut self.pending, &self.source.path, &self.options, notes)?;
        }
        Ok(())
    }

    pub fn next_row(&mut self, notes: &mut Vec<String>) -> Result<Option<DemandRow>> {
        while self.rows.ready.is_empty() && !(self.at_end && self.pending.is_empty()) {
            self.refill(notes)
                .map_err(|error| self.source.blame(error))?;
        }
        if let Some(row) = self.rows.ready.pop_front() {
            return Ok(Some(row));
        }

        let last = self.rows.latest.take();
        if let Some(last) = &last {
            self.rows
                .sums
                .refuse_unnamed_total(last)
                .map_err(|error| self.source.blame(error))?;
        }
        Ok(last)
    }
}

impl Rows {
    fn take(&mut self, cells: &[Cell<'_>], layout: &Layout, header: &Header) -> Result<()> {
        let mut row = DemandRow::new(self.count + 1);
        row.demands = self.amounts(cells, layout, &header.demands)?;
        row.supplies = self.amounts(cells, layout, &header.supplies)?;
        row.labels = header
            .labels
            .iter()
            .map(|column| cells[*column].name().into())
            .collect();

        // Under a header of several levels, pandas writes the name of the index on a row of its own.
        let sets_nothing = row.demands.is_empty() && row.supplies.is_empty();
        if self.count == 0 && sets_nothing && !std::mem::replace(&mut self.saw_index_name, true) {
            let name = cells
                .iter()
                .find(|cell| !cell.text.is_empty())
                .map_or("", Cell::name);
            self.remarks.push(format!(
                "skipped the row {} under the header, which holds no number",
                quote(name)
            ));
            return Ok(());
        }

        let unnamed = cells
            .first()
            .filter(|_| layout.header[0].text.is_empty())
            .map(Cell::name);

        let mut words = row.labels.iter().map(String::as_str).chain(unnamed);
        if let Some(word) =
            words.find(|word| word.starts_with(char::is_alphabetic) && says_total(word))
        {
            self.release_latest();
            if self.sums.is_total(&row, word)? {
                if !std::mem::replace(&mut self.saw_total, true) {
                    self.remarks.push(format!(
                        "skipped the row {}, which adds up those above it",
                        quote(word)
                    ));
                }
                return Ok(());
            }
        }

        if let Some(column) = header.weight {
            let missing = || {
                layout.in_column(
                    Error::invalid("the weight is empty", "give every row one"),
                    column,
                )
            };
            row.weight = layout.amount(cells, column)?.ok_or_else(missing)?;
        }
        self.count += 1;
        self.release_latest();
        self.latest = Some(row);
        Ok(())
    }

    fn release_latest(&mut self) {
        if let Some(row) = self.latest.take() {
            self.sums.add(&row);
            self.ready.push_back(row);
        }
    }

    fn amounts(
        &mut self,
        cells: &[Cell<'_>],
        layout: &Layout,
        columns: &[(usize, usize)],
    ) -> Result<Vec<(usize, Rational)>> {
        let mut amounts = Vec::with_capacity(columns.len());
        let has_points = layout.notation.has_points();
        for (column, pair) in columns {
            if has_points && let Some(amount) = Rational::short_decimal(&cells[*column].text) {
                amounts.push((*pair, amount));
                continue;
            }

            let amount = match layout.notation.number(&cells[*column]) {
                Ok(Some(number)) if number.is_negative() => {
                    self.without_noise(number, &cells[*column]).map(Some)
                }
                other => other,
            };
            amounts.extend(
                amount
                    .map_err(|error| layout.in_column(error, *column))?
                    .map(|amount| (*pair, amount)),
            );
        }
        Ok(amounts)
    }

    fn without_noise(&mut self, negative: Rational, cell: &Cell<'_>) -> Result<Rational> {
        if -negative.to_f64() > NOISE {
            return checked_amount(negative);
        }
        if !std::mem::replace(&mut self.saw_noise, true) {
            self.remarks.push(format!(
                "read rounding noise such as {}, in row {}, as 0",
                quote(&cell.text),
                self.count + 1
            ));
        }
        Ok(Rational::ZERO)
    }
}
