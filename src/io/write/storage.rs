//! What the stores do, as CSV.

use std::io::Write;

use super::table::{TableWriter, cell, float};
use crate::StorageSchedule;
use crate::error::Result;
use crate::model::Model;

/// Writes the table of `--schedule`, with a line for each row and store. `label_names` are those of the
/// rows' labels.
///
/// # Errors
/// If writing fails.
pub fn write_storage_schedule(
    out: impl Write,
    model: &Model,
    label_names: &[String],
    schedule: &StorageSchedule,
) -> Result<()> {
    let mut table = TableWriter::new(out, model.names());
    let own = ["entity", "commodity", "charge", "discharge", "level"].map(String::from);
    table.row(
        ["row".into()]
            .into_iter()
            .chain(label_names.iter().map(|name| cell(name)))
            .chain(own),
    )?;

    for row in &schedule.rows {
        let start: Vec<_> = [row.row.to_string()]
            .into_iter()
            .chain(row.labels.iter().map(|label| cell(label)))
            .collect();
        for ((entity, commodity), turn) in schedule.stores.iter().zip(&row.turns) {
            let names = [model.entity_name(*entity), model.commodity_name(*commodity)].map(cell);
            table.row(
                start
                    .iter()
                    .chain(&names)
                    .chain(&[&turn.charge, &turn.discharge, &turn.level].map(float)),
            )?;
        }
    }
    Ok(table.finish()?)
}
