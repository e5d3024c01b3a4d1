//! The JSON and CSV of `shortfall`.

use std::io::Write;

use serde_json::{Value, json};

use super::json::write_json;
use super::records::{interval, options};
use super::table::{TableWriter, cell, float};
use crate::error::Result;
use crate::model::{DemandRow, Model};
use crate::shortfall::{Adequacy, Indices, Remedy, RowShortfall};

fn indices(indices: &Indices) -> Value {
    json!({"short_rows": indices.short_rows.to_f64(), "unserved": interval(&indices.unserved), "exact": {"short_rows": indices.short_rows}})
}

/// Writes the JSON of `coopnet shortfall`. `label_names` are those of the rows' labels.
///
/// # Errors
/// If writing fails.
pub fn write_shortfall(
    out: impl Write,
    model: &Model,
    label_names: &[String],
    found: &Adequacy,
) -> Result<()> {
    let name = |entity: usize| model.entity_name(entity);
    let entities = found.entities.iter().enumerate();
    let entities = entities.map(|(entity, own)| json!({"name": name(entity), "demand": own.demand, "unserved": own.unserved, "unserved_alone": own.unserved_alone}));
    let worst = found.worst.iter().map(|(row, answer)| {
        let labels: serde_json::Map<_, _> = label_names.iter().cloned().zip(row.labels.iter().map(|label| json!(label))).collect();
        json!({"row": row.row, "labels": labels, "weight": row.weight.to_f64(), "unserved": interval(&answer.unserved)})
    });
    let full = found.full_links.iter().map(|full| json!({"link": full.link + 1, "from": name(full.from), "to": name(full.to), "rows": full.rows.to_f64()}));

    let mut record = json!({
        "format": "coopnet/shortfall/1",
        "rows": found.rows,
        "weight": found.weight.to_f64(),
        "demand": found.demand.to_f64(),
        "complete": found.complete,
        "options": options(model),
        "together": indices(&found.together),
        "alone": indices(&found.alone),
        "entities": entities.collect::<Vec<_>>(),
        "worst_rows": worst.collect::<Vec<_>>(),
        "full_links": full.collect::<Vec<_>>(),
    });

    let remedy = |remedy: &Remedy| {
        let mut record = json!({"from": name(remedy.from), "to": name(remedy.to), "unserved": interval(&remedy.unserved)});
        remedy
            .link
            .into_iter()
            .for_each(|link| record["link"] = json!(link + 1));
        record
    };

    for (field, remedies) in [
        ("new_links", &found.new_links),
        ("upgrades", &found.upgrades),
    ] {
        if let Some(remedies) = remedies {
            record[field] = remedies.best.iter().map(remedy).collect();
            record[format!("{field}_exhaustive")] = remedies.exhaustive.into();
        }
    }
    write_json(out, &record)
}

/// Writes the rows of `coopnet shortfall --csv`, one at a time.
pub struct ShortfallTable<W: Write>(TableWriter<W>);

impl<W: Write> ShortfallTable<W> {
    /// Writes the header.
    ///
    /// # Errors
    /// If writing fails.
    pub fn new(out: W, label_names: &[String]) -> Result<Self> {
        let mut table = TableWriter::new(out, std::iter::empty());
        let own = [
            "weight",
            "demand",
            "unserved",
            "lower",
            "upper",
            "unserved_alone",
            "short_at",
        ]
        .map(String::from);
        table.row(
            ["row".into()]
                .into_iter()
                .chain(label_names.iter().map(|name| cell(name)))
                .chain(own),
        )?;
        Ok(Self(table))
    }

    /// Writes one row.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&mut self, model: &Model, row: &DemandRow, answer: &RowShortfall) -> Result<()> {
        let unserved = &answer.unserved;
        let places: Vec<_> = answer
            .amounts
            .iter()
            .map(|each| model.pair_name(model.pair(each.entity, each.commodity)))
            .collect();
        let own = [
            float(&row.weight),
            float(&answer.demand),
            float(&unserved.middle()),
            unserved.lower.to_string(),
            unserved.upper.to_string(),
            float(&answer.unserved_alone),
            cell(&places.join("; ")),
        ];

        Ok(self.0.row(
            [row.row.to_string()]
                .into_iter()
                .chain(row.labels.iter().map(|label| cell(label)))
                .chain(own),
        )?)
    }

    /// Writes what is still buffered.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(self) -> Result<()> {
        Ok(self.0.finish()?)
    }
}
