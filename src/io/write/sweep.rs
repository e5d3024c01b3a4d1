//! The bargains of a table of scenarios, a row at a time.

use std::io::Write;

use serde::Serialize;

use super::json::write_json;
use super::records::{LabelMap, utilisation};
use super::results::bargain_record;
use super::table::{TableWriter, cell, float};
use crate::error::Result;
use crate::model::{DemandRow, Model};
use crate::nash::Bargain;
use crate::proof::record;

/// Writes one row's bargain as a line of JSON. `model` is the row's own.
///
/// # Errors
/// If the output fails.
pub fn write_bargain_row(
    out: impl Write,
    label_names: &[String],
    row: &DemandRow,
    model: &Model,
    bargain: &Bargain,
) -> Result<()> {
    #[derive(Serialize)]
    struct BargainRow<'a> {
        #[serde(flatten)]
        bargain: record::Nash<'a>,
        row: usize,
        labels: LabelMap<'a>,
    }

    let bargain = record::Nash {
        utilisation: bargain
            .deal
            .as_ref()
            .and_then(|deal| utilisation(model, &deal.policy)),
        set: row
            .other_values()
            .map(|(address, value)| (address.name(model), value.clone()))
            .collect(),
        ..bargain_record(model, bargain)
    };
    write_json(
        out,
        &BargainRow {
            bargain,
            row: row.row,
            labels: LabelMap(label_names, &row.labels),
        },
    )
}

/// Bargains as CSV: `row`, the labels, `status`, `objective`, `h_star`, `total_cost`, and `gain.ENTITY` for each.
/// Under Nash's rule the objective is the log product.
pub struct BargainTable<W: Write>(TableWriter<W>);

impl<W: Write> BargainTable<W> {
    /// Writes the header.
    ///
    /// # Errors
    /// If the output fails.
    pub fn new(out: W, model: &Model, label_names: &[String]) -> Result<Self> {
        let mut table = TableWriter::new(out, std::iter::empty());
        let labels = label_names.iter().map(|name| cell(name));
        let own = ["status", "objective", "h_star", "total_cost"].map(String::from);
        let gains = model
            .entity_names()
            .iter()
            .map(|name| cell(&format!("gain.{name}")));
        table.row(
            ["row".into()]
                .into_iter()
                .chain(labels)
                .chain(own)
                .chain(gains),
        )?;
        Ok(Self(table))
    }

    /// Writes one row.
    ///
    /// # Errors
    /// If the output fails.
    pub fn write(&mut self, row: &DemandRow, bargain: &Bargain) -> Result<()> {
        let deal = bargain.deal.as_ref();
        let objective = bargain.objective_value().map(|value| format!("{value:?}"));
        let own = [
            Some(bargain.status.to_string()),
            objective,
            bargain.h_star(),
            deal.map(|deal| float(&deal.total_cost())),
        ];
        let gains = (0..bargain.standalone_costs.len())
            .map(|entity| deal.map(|deal| float(&deal.gains[entity])));
        let start = [row.row.to_string()]
            .into_iter()
            .chain(row.labels.iter().map(|label| cell(label)));
        Ok(self
            .0
            .row(start.chain(own.into_iter().chain(gains).map(Option::unwrap_or_default)))?)
    }

    /// Flushes the table.
    ///
    /// # Errors
    /// If the output fails.
    pub fn finish(self) -> Result<()> {
        Ok(self.0.finish()?)
    }
}
