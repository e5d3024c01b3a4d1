//! Tables of scenarios, joined row for row.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::header::{Matcher, same_name};
use super::pairing::Pairing;
use super::rows::KeyedRow;
use super::stream::Stream;
use crate::error::{Error, ErrorKind, Result, Setting, quote};
use crate::io::read::ReadOptions;
use crate::io::read::table::{StepWatch, Timestamp};
use crate::model::Address;
use crate::model::{AddressBook, DemandRow, Model, Rate, parse_amount};
use crate::number::Rational;

/// The tables that hold scenarios. Any may be left out.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ScenarioFiles {
    /// A table whose columns `ENTITY` or `ENTITY.COMMODITY` are demands. A column named by any other
    /// [address](DemandRow::set), such as `ENTITY.supply`, sets that number.
    pub demands: Option<PathBuf>,
    /// The same, where columns `ENTITY` or `ENTITY.COMMODITY` are supplies.
    pub supplies: Option<PathBuf>,
    /// More tables, read as `demands` is.
    pub rows: Vec<PathBuf>,
    /// The sheet of the supplies, if it is not [`ReadOptions::sheet`].
    pub supplies_sheet: Option<String>,
    /// The column that gives each row's hours or probability. Where no column has this name, a
    /// number is every row's.
    pub row_weight: Option<String>,
    /// The same for how long each row lasts, which only stores use. The default is its weight.
    pub row_hours: Option<String>,
    /// The label whose every change begins a new run: a typical day, a sampled year or a scenario.
    pub restart_by: Option<String>,
}

/// The rows of tables of scenarios. A column that names no number of the model is a label. Memory
/// does not grow with the number of rows, unless they are in a workbook or in the long form.
pub struct DemandTable {
    first: Stream,
    later: Vec<(Stream, Pairing)>,
    labels: Vec<String>,
    /// Those of every row, where no column gives them.
    weight: Option<Rational>,
    hours: Option<Rational>,
    /// Whether columns of unlike rank set one address, so that their order counts.
    has_overrides: bool,

    is_weighted: bool,
    /// The place of the label of runs, and its last value.
    restart: Option<(usize, Option<String>)>,
    steps: StepWatch,
    notes: Vec<String>,
    has_failed: bool,
}

/// Refuses an address that two tables set alike. Returns whether one overrides another.
fn check_overlap(streams: &[Stream], model: &Model) -> Result<bool> {
    let mut ranks = HashMap::new();
    let mut has_overrides = false;
    for (at, stream) in streams.iter().enumerate() {
        if stream.source.sheet.is_some()
            && streams[..at]
                .iter()
                .any(|earlier| earlier.source == stream.source)
        {
            let cause = "the demands and the supplies are the same sheet";
            let error = Error::needing(
                ErrorKind::Ambiguous,
                cause,
                "choose the other with {}",
                &[Setting::named("supplies_sheet")],
            );
            return Err(stream.source.blame(error));
        }

        for setting in &stream.header.settings {
            let seen: &mut u8 = ranks.entry(setting.address).or_default();
            if *seen >> setting.rank & 1 == 1 {
                let cause = format!("both tables give {}", quote(&setting.address.name(model)));
                return Err(stream.source.blame(Error::new(
                    ErrorKind::Repeated,
                    cause,
                    "remove one of the two columns",
                )));
            }
            has_overrides |= *seen != 0;
            *seen |= 1 << setting.rank;
        }
    }
    Ok(has_overrides)
}

/// What the tables say that will not do what it seems to.
fn remarks_on_use(files: &ScenarioFiles, model: &Model, streams: &[Stream]) -> Vec<String> {
    let mut remarks = Vec::new();
    if model.has_storage() && files.row_weight.is_some() && files.row_hours.is_none() {
        remarks.push("the stores take each row's weight for its hours; if it is a count of days or a probability, give the hours with --row-hours, and the label of separate runs with --restart-by".into());
    }
    for setting in streams.iter().flat_map(|stream| &stream.header.settings) {
        if let Address::Yield(investment) = setting.address
            && !model.investments()[investment as usize]
                .adds
                .iter()
                .any(|(address, _)| matches!(address, Address::Supply(_)))
        {
            remarks.push(format!("column {} does nothing, since a yield multiplies only supply and this investment adds none", quote(&setting.address.name(model))));
        }
    }
    remarks
}

fn too_short(extra: &KeyedRow) -> Error {
    Error::invalid(
        format!(
            "the table has no row {}, and the other table has",
            extra.row.row
        ),
        "give both the same rows",
    )
}

impl DemandTable {
    /// Opens a table of demands and matches its header to `model`. The path `-` is standard input.
    ///
    /// # Errors
    /// If the file cannot be read, no column names a number of the model, or a column looks like a misspelt one.
    pub fn open(path: impl AsRef<Path>, model: &Model, options: &ReadOptions) -> Result<Self> {
        let files = ScenarioFiles {
            demands: Some(path.as_ref().into()),
            ..ScenarioFiles::default()
        };
        Self::open_all(&files, model, options)
    }

    /// Opens several tables. They must have as many rows, and agree in their times and in the label
    /// columns that they share.
    ///
    /// # Errors
    /// As for [`Self::open`], or if the tables set a number twice or lack the column of weights.
    pub fn open_all(files: &ScenarioFiles, model: &Model, options: &ReadOptions) -> Result<Self> {
        let book = AddressBook::new(model);
        let for_supplies = ReadOptions {
            sheet: files.supplies_sheet.clone().or(options.sheet.clone()),
            ..options.clone()
        };
        let demands = files
            .demands
            .iter()
            .map(|path| (path, "demands", Rate::Demand, options));
        let supplies = files
            .supplies
            .iter()
            .map(|path| (path, "supplies", Rate::Supply, &for_supplies));
        let others = files
            .rows
            .iter()
            .map(|path| (path, "rows", Rate::Demand, options));

        let mut notes = Vec::new();
        let mut streams = Vec::new();
        for (path, role, usual, options) in demands.chain(supplies).chain(others) {
            let matcher = Matcher {
                book: &book,
                usual,
                labels: &options.labels,
                weight: files.row_weight.as_deref(),
                hours: files.row_hours.as_deref(),
                restart: files.restart_by.as_deref(),
            };
            streams.push(Stream::open(path, role, &matcher, options, &mut notes)?);
        }
        let has_overrides = streams.len() > 1 && check_overlap(&streams, model)?;
        let has_weights = streams.iter().any(|stream| stream.header.weight.is_some());

        let has_hours = streams.iter().any(|stream| stream.header.hours.is_some());
        notes.extend(remarks_on_use(files, model, &streams));
        let mut streams = streams.into_iter();
        let mut first = streams.next().ok_or_else(|| {
            let tables = ["demands", "supplies", "rows"].map(Setting::named);
            Error::needing(
                ErrorKind::Invalid,
                "there is no table of scenarios",
                "give {}, {} or {}",
                &tables,
            )
        })?;
        let mut labels = first.label_names();
        let mut later = Vec::new();
        for mut stream in streams {
            let pairing = Pairing::new(&mut first, &mut stream, &mut labels, &options.labels);
            first.rows.room += stream.header.settings.len();
            later.push((stream, pairing));
        }

        let for_all = |given: &Option<String>, is_column: bool, what: &str| {
            let read = |given: &str| match given.parse::<Rational>() {
                Ok(_) => {
                    parse_amount(given).map_err(|error| error.at(format!("the {what} of the rows")))
                }
                Err(_) => Err(first.source.blame(Error::unknown(
                    &format!("column of {what}"),
                    given,
                    labels.iter().map(String::as_str),
                ))),
            };
            given
                .as_deref()
                .filter(|_| !is_column)
                .map(read)
                .transpose()
        };
        let mut table = Self {
            weight: for_all(&files.row_weight, has_weights, "weights")?,
            hours: for_all(&files.row_hours, has_hours, "hours")?,
            is_weighted: files.row_weight.is_some(),
            restart: None,
            steps: StepWatch::default(),
            first,
            later,
            labels,
            has_overrides,
            notes,
            has_failed: false,
        };
        table.restart = files
            .restart_by
            .as_deref()
            .map(|name| Ok::<_, Error>((table.find_label(name)?, None)))
            .transpose()?;
        Ok(table)
    }

    /// The headers of the columns that set no number.
    pub fn label_names(&self) -> Vec<String> {
        self.labels.clone()
    }

    /// The place of one of them among a row's [`labels`](DemandRow::labels).
    ///
    /// # Errors
    /// If there is no such column.
    pub fn find_label(&self, name: &str) -> Result<usize> {
        let found = self.labels.iter().position(|label| same_name(label, name));
        found.ok_or_else(|| match self.labels.is_empty() {
            true => Error::new(
                ErrorKind::Unknown,
                format!("the tables have no label column, such as {}", quote(name)),
                "add one",
            ),
            false => Error::unknown("label column", name, self.labels.iter().map(String::as_str)),
        })
    }

    /// Remarks for the user that have come up since the last call.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    /// The share of the table that has been read, where that is known.
    pub fn share_read(&self) -> Option<f64> {
        self.first.share_read()
    }

    fn next_row(&mut self) -> Result<Option<DemandRow>> {
        let mut entry = self.first.next_entry(&mut self.notes)?;
        let mut ranks = entry
            .iter()
            .map(|entry| entry.ranks)
            .filter(|_| self.has_overrides)
            .collect::<Vec<_>>();

        for (stream, pairing) in &mut self.later {
            let (entry, other) = match (&mut entry, stream.next_entry(&mut self.notes)?) {
                (Some(entry), Some(other)) => (entry, other),
                (None, None) => continue,
                (Some(extra), None) => return Err(stream.source.blame(too_short(extra))),
                (None, Some(extra)) => return Err(self.first.source.blame(too_short(&extra))),
            };
            let remark = pairing
                .check(entry, &other, &self.labels)
                .map_err(|error| stream.source.blame(error))?;
            self.notes
                .extend(remark.map(|remark| stream.source.note(&remark)));

            let labels = other.row.labels.into_iter().zip(&pairing.shared_labels);
            entry.row.labels.extend(
                labels
                    .filter(|(_, shared)| shared.is_none())
                    .map(|(label, _)| label),
            );
            entry.row.values.extend(other.row.values);
            entry.row.weight = if stream.header.weight.is_some() {
                other.row.weight
            } else {
                entry.row.weight.clone()
            };
            entry.row.hours = entry.row.hours.take().or(other.row.hours);
            if entry.time.is_none() && other.time.is_some() {
                entry.time = other.time;
            }
            ranks.extend(self.has_overrides.then_some(other.ranks));
        }

        let Some(KeyedRow { mut row, time, .. }) = entry else {
            let remarks = std::mem::take(&mut self.steps).remarks(!self.is_weighted);
            self.notes
                .extend(remarks.iter().map(|remark| self.first.source.note(remark)));
            return Ok(None);
        };
        if self.has_overrides {
            // A later value wins, so those of higher rank go last.
            let ranks = ranks
                .iter()
                .flat_map(|counts| counts.iter().enumerate())
                .flat_map(|(rank, count)| std::iter::repeat_n(rank, *count));
            let mut ranked: Vec<_> = ranks.zip(row.values).collect();
            ranked.sort_by_key(|(rank, _)| *rank);
            row.values = ranked.into_iter().map(|(_, value)| value).collect();
        }
        if let Some(weight) = &self.weight {
            row.weight = weight.clone();
        }
        row.hours = row.hours.or(self.hours.clone());
        self.place_in_time(&mut row, time);
        Ok(Some(row))
    }

    fn place_in_time(&mut self, row: &mut DemandRow, time: Option<Timestamp>) {
        if let Some((label, last)) = &mut self.restart
            && last.as_ref() != Some(&row.labels[*label])
        {
            row.starts_run = last.replace(row.labels[*label].clone()).is_some();
            self.steps.restart();
        }
        let hours = row
            .hours
            .as_ref()
            .or(self.is_weighted.then_some(&row.weight));
        match time {
            Some(time) => row.misstep = self.steps.next(row.row, time, hours),
            None => self.steps.restart(),
        }
    }
}

impl Iterator for DemandTable {
    type Item = Result<DemandRow>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        let row = self.next_row();
        self.has_failed = row.is_err();
        row.transpose()
    }
}
