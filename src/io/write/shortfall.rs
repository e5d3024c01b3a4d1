//! The JSON and CSV of `shortfall`.

use std::io::Write;

use serde::Serialize;

use super::json::write_json;
use super::records::{LabelMap, interval, options};
use super::table::{TableWriter, cell, float};
use crate::error::Result;
use crate::model::{DemandRow, Model};
use crate::number::Rational;
use crate::proof::record::{Interval, Options};
use crate::shortfall::{Adequacy, Indices, Remedies, RowShortfall};

#[derive(Serialize)]
struct ShortfallRecord<'a> {
    format: &'static str,
    rows: usize,
    weight: f64,
    demand: f64,
    complete: bool,
    options: Options,
    together: IndicesRecord<'a>,
    alone: IndicesRecord<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    without_storage: Option<IndicesRecord<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    starting_empty: Option<Interval>,
    entities: Vec<EntityRecord<'a>>,
    worst_rows: Vec<WorstRow<'a>>,
    full_links: Vec<FullLinkRecord<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    by: Vec<PartRecord<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    new_links: Option<Vec<RemedyRecord<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    new_links_exhaustive: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upgrades: Option<Vec<RemedyRecord<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upgrades_exhaustive: Option<bool>,
}

#[derive(Serialize)]
struct IndicesRecord<'a> {
    short_rows: f64,
    unserved: Interval,
    exact: ExactIndices<'a>,
}

#[derive(Serialize)]
struct ExactIndices<'a> {
    short_rows: &'a Rational,
}

#[derive(Serialize)]
struct EntityRecord<'a> {
    name: &'a str,
    demand: f64,
    unserved: f64,
    unserved_alone: f64,
    short_rows: f64,
}

#[derive(Serialize)]
struct WorstRow<'a> {
    row: usize,
    labels: LabelMap<'a>,
    weight: f64,
    unserved: Interval,
}

#[derive(Serialize)]
struct FullLinkRecord<'a> {
    link: usize,
    from: &'a str,
    to: &'a str,
    rows: f64,
}

#[derive(Serialize)]
struct PartRecord<'a> {
    label: &'a str,
    rows: usize,
    demand: f64,
    together: IndicesRecord<'a>,
    alone: IndicesRecord<'a>,
}

#[derive(Serialize)]
struct RemedyRecord<'a> {
    from: &'a str,
    to: &'a str,
    unserved: Interval,
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<usize>,
}

fn indices(indices: &Indices) -> IndicesRecord<'_> {
    IndicesRecord {
        short_rows: indices.short_rows.to_f64(),
        unserved: interval(&indices.unserved),
        exact: ExactIndices {
            short_rows: &indices.short_rows,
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
    let name = |entity: usize| model.entity_name(entity);
    let entities = found
        .entities
        .iter()
        .enumerate()
        .map(|(entity, own)| EntityRecord {
            name: name(entity),
            demand: own.demand,
            unserved: own.unserved,
            unserved_alone: own.unserved_alone,
            short_rows: own.short_rows,
        });
    let worst = found.worst.iter().map(|(row, answer)| WorstRow {
        row: row.row,
        labels: LabelMap(label_names, &row.labels),
        weight: row.weight.to_f64(),
        unserved: interval(&answer.unserved),
    });
    let full = found.full_links.iter().map(|full| FullLinkRecord {
        link: full.link + 1,
        from: name(full.from),
        to: name(full.to),
        rows: full.rows.to_f64(),
    });
    let by = found.by.iter().map(|part| PartRecord {
        label: &part.label,
        rows: part.rows,
        demand: part.demand.to_f64(),
        together: indices(&part.together),
        alone: indices(&part.alone),
    });
    let remedies = |remedies: &Remedies| {
        let best = remedies.best.iter().map(|own| RemedyRecord {
            from: name(own.from),
            to: name(own.to),
            unserved: interval(&own.unserved),
            link: own.link.map(|link| link + 1),
        });
        (best.collect(), remedies.exhaustive)
    };
    let (new_links, new_links_exhaustive) = found.new_links.as_ref().map(remedies).unzip();
    let (upgrades, upgrades_exhaustive) = found.upgrades.as_ref().map(remedies).unzip();

    let record = ShortfallRecord {
        format: "coopnet/shortfall/1",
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
