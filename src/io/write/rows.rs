//! The answers of `check` for a table of scenarios, a row at a time.

use std::io::Write;

use serde::Serialize;

use super::json::write_json;
use super::records::{LabelMap, PriceList, check};
use super::table::{TableWriter, cell};
use crate::error::Result;
use crate::margin::Check;
use crate::model::{DemandRow, Model};
use crate::proof::record::{self, CHECK_FORMAT};

/// Writes one row's answer from `coopnet check --demands`, as a line of JSON. Its `options` hold
/// the demands of `model`, and its supplies if the row set any. `set` holds the row's other numbers.
///
/// # Errors
/// If writing fails.
pub fn write_row(
    out: impl Write,
    label_names: &[String],
    row: &DemandRow,
    model: &Model,
    answer: &Check,
) -> Result<()> {
    #[derive(Serialize)]
    struct RowRecord<'a> {
        #[serde(flatten)]
        check: record::Check<'a, PriceList<'a>>,
        row: usize,
        labels: LabelMap<'a>,
        #[serde(skip_serializing_if = "std::collections::BTreeMap::is_empty")]
        set: std::collections::BTreeMap<String, &'a crate::Rational>,
    }

    let check = check(CHECK_FORMAT, model, answer);
    write_json(
        out,
        &RowRecord {
            check,
            row: row.row,
            labels: LabelMap(label_names, &row.labels),
            set: row
                .other_values()
                .map(|(address, value)| (address.name(model), value))
                .collect(),
        },
    )
}

/// Writes the answers of `coopnet check --demands` as CSV, a row at a time.
pub struct RowTable<W: Write>(TableWriter<W>);

impl<W: Write> RowTable<W> {
    /// Writes the header.
    ///
    /// # Errors
    /// If writing fails.
    pub fn new(out: W, label_names: &[String]) -> Result<Self> {
        let mut table = TableWriter::new(out, std::iter::empty());
        let labels = label_names.iter().map(|name| cell(name));
        let own = ["verdict", "margin", "lower", "upper", "bottleneck"].map(String::from);
        table.row(["row".into()].into_iter().chain(labels).chain(own))?;
        Ok(Self(table))
    }

    /// Writes one row.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&mut self, row: &DemandRow, model: &Model, answer: &Check) -> Result<()> {
        let margin = answer.margin.as_ref().map(|margin| {
            [
                format!("{:?}", margin.value()),
                margin.lower.to_string(),
                margin.upper.to_string(),
            ]
        });

        let bottleneck: Vec<_> = answer
            .bottleneck
            .iter()
            .map(|queue| model.pair_name(queue.pair(model)))
            .collect();
        let start = [row.row.to_string()]
            .into_iter()
            .chain(row.labels.iter().map(|label| cell(label)));
        let cells = start
            .chain([answer.verdict.to_string()])
            .chain(margin.unwrap_or_default());
        Ok(self.0.row(cells.chain([cell(&bottleneck.join("; "))]))?)
    }

    /// Writes what is still buffered.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(self) -> Result<()> {
        Ok(self.0.finish()?)
    }
}
