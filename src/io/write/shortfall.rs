//! The JSON and CSV of `shortfall`.

use std::io::Write;

use super::json::write_json;
use super::records::{interval, options};
use super::table::{TableWriter, cell, float};
use crate::error::Result;
use crate::model::{DemandRow, Model};
use crate::proof::record;
use crate::shortfall::{Adequacy, Indices, Remedies, RowShortfall};

fn indices(indices: &Indices) -> record::Indices {
    record::Indices {
        short_rows: indices.short_rows.to_f64(),
        unserved: interval(&indices.unserved),
        exact: record::ExactIndices {
            short_rows: indices.short_rows.clone(),
        },
    }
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
    let name = |entity: usize| model.entity_name(entity).into();
    let entities = found
        .entities
        .iter()
        .enumerate()
        .map(|(entity, own)| record::EntityShortfall {
            name: name(entity),
            demand: own.demand,
            unserved: own.unserved,
            unserved_alone: own.unserved_alone,
            short_rows: own.short_rows,
        });
    let worst = found.worst.iter().map(|(row, answer)| record::WorstRow {
        row: row.row,
        labels: label_names
            .iter()
            .cloned()
            .zip(row.labels.iter().cloned().map(Into::into))
            .collect(),
        weight: row.weight.to_f64(),
        unserved: interval(&answer.unserved),
    });
    let full = found.full_links.iter().map(|full| record::FullLink {
        link: full.link + 1,
        from: name(full.from),
        to: name(full.to),
        rows: full.rows.to_f64(),
    });
    let by = found.by.iter().map(|part| record::AdequacyPart {
        label: part.label.as_str().into(),
        rows: part.rows,
        demand: part.demand.to_f64(),
        together: indices(&part.together),
        alone: indices(&part.alone),
    });
    let remedies = |remedies: &Remedies| {
        let best = remedies.best.iter().map(|own| record::Remedy {
            from: name(own.from),
            to: name(own.to),
            unserved: interval(&own.unserved),
            link: own.link.map(|link| link + 1),
        });
        (best.collect(), remedies.exhaustive)
    };
    let (new_links, new_links_exhaustive) = found.new_links.as_ref().map(remedies).unzip();
    let (upgrades, upgrades_exhaustive) = found.upgrades.as_ref().map(remedies).unzip();

    let record = record::Shortfall {
        format: record::SHORTFALL_FORMAT.into(),
        proof: found.proof.as_ref().map(std::borrow::Cow::Borrowed),
        rows: found.rows,
        weight: found.weight.to_f64(),
        demand: found.demand.to_f64(),
        complete: found.complete,
        options: options(model),
        together: indices(&found.together),
        alone: indices(&found.alone),
        without_storage: found.without_storage.as_ref().map(indices),
        starting_empty: found.starting_empty.as_ref().map(interval),
        entities: entities.collect(),
        worst_rows: worst.collect(),
        full_links: full.collect(),
        by: by.collect(),
        new_links,
        new_links_exhaustive,
        upgrades,
        upgrades_exhaustive,
    };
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
