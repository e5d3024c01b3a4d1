//! A table of demands and a table of supplies, row for row.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::header::Rate;
use super::stream::Stream;
use crate::error::{Error, ErrorKind, Result, Setting, quote};
use crate::io::read::ReadOptions;
use crate::model::{DemandRow, Model};

/// The tables that hold scenarios. Either may be left out.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ScenarioFiles {
    /// A table whose columns `ENTITY` or `ENTITY.COMMODITY` are demands. Columns named
    /// `ENTITY.supply` or `ENTITY.supply.COMMODITY` are supplies.
    pub demands: Option<PathBuf>,
    /// A table whose columns `ENTITY` or `ENTITY.COMMODITY` are supplies.
    pub supplies: Option<PathBuf>,
    /// The sheet of the supplies, if it is not [`ReadOptions::sheet`].
    pub supplies_sheet: Option<String>,
    /// The column that gives each row's hours or probability.
    pub row_weight: Option<String>,
}

/// The rows of a table of scenarios. A column that names no demand or supply is a label. Memory does
/// not grow with the number of rows, unless they are in a workbook.
pub struct DemandTable {
    first: Stream,
    second: Option<Stream>,
    /// For each label of the second table, its place among those of the first, if it is there too.
    shared_labels: Vec<Option<usize>>,
    notes: Vec<String>,
    has_failed: bool,
}

impl DemandTable {
    /// Opens a table of demands and matches its header to `model`. The path `-` is standard input.
    ///
    /// # Errors
    /// If the file cannot be read, no column names a demand, or a column looks like a misspelt one.
    pub fn open(path: impl AsRef<Path>, model: &Model, options: &ReadOptions) -> Result<Self> {
        let files = ScenarioFiles {
            demands: Some(path.as_ref().into()),
            ..ScenarioFiles::default()
        };
        Self::open_all(&files, model, options)
    }

    /// Opens a table of demands, one of supplies, or both. Two must have as many rows, and agree in
    /// the label columns that they share.
    ///
    /// # Errors
    /// As for [`Self::open`], or if the tables set a rate twice or lack the column of weights.
    pub fn open_all(files: &ScenarioFiles, model: &Model, options: &ReadOptions) -> Result<Self> {
        let mut notes = Vec::new();
        let weight = files.row_weight.as_deref();
        let for_supplies = ReadOptions {
            sheet: files.supplies_sheet.clone().or(options.sheet.clone()),
            ..options.clone()
        };

        let mut streams = Vec::new();
        for (path, rate, options) in [
            (&files.demands, Rate::Demand, options),
            (&files.supplies, Rate::Supply, &for_supplies),
        ] {
            if let Some(path) = path {
                streams.push(Stream::open(
                    path, rate, model, weight, options, &mut notes,
                )?);
            }
        }

        let mut streams = streams.into_iter();
        let first = streams.next().ok_or_else(|| {
            let tables = ["demands", "supplies"].map(Setting::named);
            Error::needing(
                ErrorKind::Invalid,
                "there is no table of scenarios",
                "give {} or {}",
                &tables,
            )
        })?;
        let second = streams.next();

        let names = first.label_names();
        let shared = second.iter().flat_map(Stream::label_names);
        let shared_labels = shared
            .map(|name| {
                names
                    .iter()
                    .position(|own| own.to_lowercase() == name.to_lowercase())
            })
            .collect();
        let table = Self {
            first,
            second,
            shared_labels,
            notes,
            has_failed: false,
        };
        table.check_headers(model, weight)?;
        Ok(table)
    }

    fn streams(&self) -> impl Iterator<Item = &Stream> {
        [&self.first].into_iter().chain(&self.second)
    }

    fn check_headers(&self, model: &Model, weight: Option<&str>) -> Result<()> {
        if let Some(weight) = weight.filter(|_| {
            self.streams()
                .all(|stream| stream.header().weight.is_none())
        }) {
            let error = Error::unknown(
                "column of weights",
                weight,
                self.label_names().iter().map(String::as_str),
            );
            return Err(self.first.source.blame(error));
        }

        let Some(second) = &self.second else {
            return Ok(());
        };
        if second.source == self.first.source && second.source.sheet.is_some() {
            let cause = "the demands and the supplies are the same sheet";
            let error = Error::needing(
                ErrorKind::Ambiguous,
                cause,
                "choose the other with {}",
                &[Setting::named("supplies_sheet")],
            );
            return Err(second.source.blame(error));
        }

        let [one, other] = [&self.first, second].map(Stream::header);
        for (rate, own, others) in [
            (Rate::Demand, &one.demands, &other.demands),
            (Rate::Supply, &one.supplies, &other.supplies),
        ] {
            let set: HashSet<_> = own.iter().map(|(_, pair)| pair).collect();
            if let Some((_, pair)) = others.iter().find(|(_, pair)| set.contains(pair)) {
                let cause = format!(
                    "both tables give the {} of {}",
                    rate.word(),
                    quote(&model.pair_name(*pair))
                );
                return Err(second.source.blame(Error::new(
                    ErrorKind::Repeated,
                    cause,
                    "remove one of the two columns",
                )));
            }
        }
        Ok(())
    }

    /// The headers of the columns that are not demands or supplies.
    pub fn label_names(&self) -> Vec<String> {
        let others = self
            .second
            .iter()
            .flat_map(Stream::label_names)
            .zip(&self.shared_labels);
        let others = others
            .filter(|(_, shared)| shared.is_none())
            .map(|(name, _)| name);
        self.first.label_names().into_iter().chain(others).collect()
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
        let row = self.first.next_row(&mut self.notes)?;
        let Some(second) = &mut self.second else {
            return Ok(row);
        };
        let (mut row, other) = match (row, second.next_row(&mut self.notes)?) {
            (Some(row), Some(other)) => (row, other),
            (None, None) => return Ok(None),
            (Some(extra), None) => return Err(second.source.blame(too_short(&extra))),
            (None, Some(extra)) => return Err(self.first.source.blame(too_short(&extra))),
        };

        for (label, shared) in other.labels.into_iter().zip(&self.shared_labels) {
            match shared {
                None => row.labels.push(label),
                Some(at) if same_label(&label, &row.labels[*at]) => {}
                Some(at) => {
                    let place = format!(
                        "row {}, column {}",
                        row.row,
                        quote(&self.first.label_names()[*at])
                    );
                    let cause = format!(
                        "it is {} here and {} among the demands",
                        quote(&label),
                        quote(&row.labels[*at])
                    );
                    return Err(second.source.blame(
                        Error::invalid(cause, "put the rows of both tables in one order").at(place),
                    ));
                }
            }
        }

        if second.header().weight.is_some() {
            row.weight = other.weight;
        }
        row.demands.extend(other.demands);
        if row.supplies.is_empty() {
            row.supplies = other.supplies;
        } else {
            row.supplies.extend(other.supplies);
        }
        Ok(Some(row))
    }
}

fn same_label(one: &str, other: &str) -> bool {
    one == other
        || one
            .parse::<crate::Rational>()
            .is_ok_and(|number| other.parse() == Ok(number))
}

fn too_short(extra: &DemandRow) -> Error {
    Error::invalid(
        format!(
            "the table has no row {}, and the other table has",
            extra.row
        ),
        "give both the same rows",
    )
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
