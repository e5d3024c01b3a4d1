//! A table with one demand vector a row, read as a stream.

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};

use super::table::{Cell, Layout, Records};
use super::text::Blocks;
use super::{ReadOptions, note};
use crate::error::{Error, ErrorKind, Result, distance, list, quote};
use crate::model::Model;
use crate::number::Rational;

/// One row of a [`DemandTable`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DemandRow {
    /// The row's number, from 1.
    pub row: usize,
    /// Its cells under [`DemandTable::label_names`].
    pub labels: Vec<String>,
    /// The pairs that it sets, with their amounts.
    pub(crate) amounts: Vec<(usize, Rational)>,
}

impl DemandRow {
    /// The model with this row's demands. An empty cell keeps the model's own.
    ///
    /// # Errors
    /// If the row's common denominator passes the limit.
    pub fn apply(&self, model: &Model) -> Result<Model> {
        let mut demand = model.demands().to_vec();
        for (pair, amount) in &self.amounts {
            demand[*pair] = amount.clone();
        }
        model
            .with_demand(demand)
            .map_err(|error| error.at(format!("row {}", self.row)))
    }
}

/// Each demand column, with its pair.
type DemandColumns = Vec<(usize, usize)>;

/// The rows of a CSV table whose columns are named `ENTITY` or `ENTITY.COMMODITY`. Every other
/// column is a label. Memory does not grow with the number of rows.
pub struct DemandTable {
    path: PathBuf,
    options: ReadOptions,
    blocks: Blocks,
    layout: Layout,
    amounts: DemandColumns,
    labels: Vec<usize>,
    /// Text not yet made into rows, and the line that it starts on.
    pending: (String, usize),
    at_end: bool,
    ready: VecDeque<DemandRow>,
    rows_read: usize,
    notes: Vec<String>,
}

impl DemandTable {
    /// Opens a table and matches its header to `model`. The path `-` is standard input.
    ///
    /// # Errors
    /// If the file cannot be read, no column names a demand, or a column looks like a misspelt one.
    pub fn open(path: impl AsRef<Path>, model: &Model, options: &ReadOptions) -> Result<Self> {
        Self::start(path.as_ref(), model, options).map_err(|error| error.in_file(path.as_ref()))
    }

    fn start(path: &Path, model: &Model, options: &ReadOptions) -> Result<Self> {
        let mut blocks = Blocks::open(path)?;
        let mut text = String::new();
        let mut notes = Vec::new();
        let matcher = Matcher::new(model);
        let score = |cells: &[Cell<'_>]| cells.iter().filter_map(|cell| matcher.pair(cell)).count();
        // The header of a large economy is longer than one block.
        let (layout, at_end) = loop {
            let at_end = blocks.append(&mut text, path, options, &mut notes)?;
            let lines = super::text::count_lines(text.as_bytes());
            match Layout::find(&text, options, score) {
                Some(layout) if at_end || layout.body.0 < text.len() => {
                    break (Some(layout), at_end);
                }
                None if at_end || lines > 100 => break (None, at_end),
                _ => check_row_length(&text)?,
            }
        };
        // Where entities have numbers for names, a row of data can pass for the header.
        let layout = layout
            .filter(|layout| layout.title_width < layout.header.len().max(2))
            .ok_or_else(|| {
                let remedy = format!("name each such column like {}", quote(&model.pair_name(0)));
                Error::new(
                    ErrorKind::Unknown,
                    "no column names a demand of the model",
                    remedy,
                )
                .at("line 1")
            })?;
        layout.note_title(path, &mut notes);
        let (amounts, labels) = matcher
            .classify(&layout)
            .map_err(|e| e.on_line(layout.header_line))?;
        if !labels.is_empty() {
            let names = labels
                .iter()
                .map(|column| quote(layout.header[*column].name()));
            notes.push(note(path, &format!("label columns: {}", list(names, 20))));
        }
        let pending = (text.split_off(layout.body.0), layout.body.1);
        let path = path.into();
        let options = options.clone();
        let ready = VecDeque::new();
        Ok(Self {
            path,
            options,
            blocks,
            layout,
            amounts,
            labels,
            pending,
            at_end,
            ready,
            rows_read: 0,
            notes,
        })
    }

    /// The headers of the columns that are not demands.
    pub fn label_names(&self) -> Vec<String> {
        self.labels
            .iter()
            .map(|column| self.layout.header[*column].name().into())
            .collect()
    }

    /// Remarks for the user that have come up since the last call.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    /// The length of the pending text that holds whole records only, and the line after it.
    fn whole_records(&self) -> (usize, usize) {
        let text = &self.pending.0;
        let line = self.pending.1;
        let mut records = Records::new(text, self.layout.delimiter, line);
        let mut cells = Vec::new();
        let mut whole = (0, line);
        while matches!(records.next(&mut cells), Ok(Some(_))) && records.offset < text.len() {
            whole = (records.offset, records.line);
        }
        whole
    }

    fn refill(&mut self) -> Result<()> {
        let (mut end, next_line) = self.whole_records();
        if self.at_end {
            end = self.pending.0.len();
        }
        let rest = self.pending.0.split_off(end);
        let (body, line) = std::mem::replace(&mut self.pending, (rest, next_line));
        let numeric: Vec<_> = self.amounts.iter().map(|(column, _)| *column).collect();
        self.layout.study(&body, line, &numeric)?;
        self.layout.each_row(&body, line, |cells| {
            let mut amounts = Vec::with_capacity(self.amounts.len());
            for (column, pair) in &self.amounts {
                amounts.extend(
                    self.layout
                        .amount(cells, *column)?
                        .map(|amount| (*pair, amount)),
                );
            }
            self.rows_read += 1;
            let labels = self
                .labels
                .iter()
                .map(|column| cells[*column].name().into())
                .collect();
            self.ready.push_back(DemandRow {
                row: self.rows_read,
                labels,
                amounts,
            });
            Ok(())
        })?;
        if !self.at_end {
            check_row_length(&self.pending.0).map_err(|error| error.on_line(next_line))?;
            self.at_end = self.blocks.append(
                &mut self.pending.0,
                &self.path,
                &self.options,
                &mut self.notes,
            )?;
        }
        Ok(())
    }
}

fn check_row_length(text: &str) -> Result<()> {
    match text.len() > crate::limits::ROW_BYTES {
        true => Err(Error::limit(
            format!(
                "a row is longer than the limit of {} MiB",
                crate::limits::ROW_BYTES >> 20
            ),
            "check for a quote that is not closed",
        )),
        false => Ok(()),
    }
}

impl Iterator for DemandTable {
    type Item = Result<DemandRow>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() && !(self.at_end && self.pending.0.is_empty()) {
            if let Err(error) = self.refill() {
                self.at_end = true;
                self.pending.0 = String::new();
                self.ready.clear();
                return Some(Err(error.in_file(&self.path)));
            }
        }
        self.ready.pop_front().map(Ok)
    }
}

/// Matches headers to pairs: exactly, or else ignoring case where that leaves no doubt.
struct Matcher<'m> {
    model: &'m Model,
    folded: HashMap<String, Option<usize>>,
}

impl<'m> Matcher<'m> {
    fn new(model: &'m Model) -> Self {
        let mut folded = HashMap::new();
        for pair in 0..model.pair_count() {
            let entry = folded.entry(model.pair_name(pair).to_lowercase());
            entry
                .and_modify(|clash| *clash = None)
                .or_insert(Some(pair));
        }
        Self { model, folded }
    }

    fn pair(&self, cell: &Cell<'_>) -> Option<usize> {
        let folded = || *self.folded.get(&cell.name().trim().to_lowercase())?;
        self.model.find_pair(cell.name()).or_else(folded)
    }

    /// The demand columns with their pairs, and the label columns.
    fn classify(&self, layout: &Layout) -> Result<(DemandColumns, Vec<usize>)> {
        let mut amounts = Vec::new();
        let mut labels = Vec::new();
        let mut pairs = HashSet::new();
        let mut names = HashSet::new();
        for (column, cell) in layout.header.iter().enumerate() {
            let fresh = match self.pair(cell) {
                Some(pair) => {
                    amounts.push((column, pair));
                    pairs.insert(pair)
                }
                None if cell.text.is_empty() => true,
                None => {
                    self.refuse_unknown_commodity(cell.name())?;
                    labels.push(column);
                    names.insert(cell.name())
                }
            };
            if !fresh {
                return Err(Error::repeated("column", cell.name()));
            }
        }
        Ok((amounts, labels))
    }

    /// As a label, `north.braed` or a bare `north` among several commodities would drop a demand.
    fn refuse_unknown_commodity(&self, header: &str) -> Result<()> {
        let model = self.model;
        let (entity, commodity) = header.rsplit_once('.').unwrap_or((header, ""));
        let slip = model
            .commodity_names()
            .iter()
            .any(|name| distance(name, commodity) <= 1);
        match model
            .find_entity(header)
            .or(model.find_entity(entity).filter(|_| slip))
        {
            Some(entity) => {
                let valid: Vec<_> = model
                    .pairs_of(entity)
                    .map(|pair| model.pair_name(pair))
                    .collect();
                Err(Error::unknown(
                    "demand column",
                    header,
                    valid.iter().map(String::as_str),
                ))
            }
            None => Ok(()),
        }
    }
}
