//! Checks the output of `shortfall`.

use std::collections::BTreeMap;

use super::rows;
use crate::error::quote;
use crate::model::{Arc, Model};
use crate::number::{Rational, ZERO};
use crate::proof::bounds::lacks;
use crate::proof::evidence::{displayed, each};
use crate::proof::horizon::{Horizon, Operation, Scenario, Valuation};
use crate::proof::rents::each_rent;
use crate::proof::{Bounds, Caveats, Checked, Market, record, refute, require};

/// The share by which a sum over rows, made in floats, may be off.
const SUM_ERROR: f64 = 1e-9;

/// An entity's figures are sums of floats, and leave out amounts of up to this share of the largest demand.
const ROUNDING: f64 = 1e-6;

/// The rows of a shortfall, and their evidence.
pub(in crate::proof) fn read(
    model: &Model,
    record: &record::Shortfall<'_>,
) -> Checked<(Vec<Scenario>, Vec<Operation>, Vec<Valuation>)> {
    let proof = record
        .proof
        .as_ref()
        .filter(|proof| proof.rows.len() == record.rows && record.rows > 0);
    let proof = proof.ok_or_else(|| refute("rows", "the proof needs that many, from one up"))?;
    let rows = each("proof.rows", &proof.rows, |_, row| {
        Ok(rows::scenario(model, row)?.made_firm(Market::Unserved))
    })?;
    let operations = rows::operations(&rows, "proof.operations", &proof.operations)?;
    let valuations = rows::valuations(&rows, "proof.valuations", &proof.valuations)?;
    require!(
        operations.iter().all(|own| own.unserved.is_empty()),
        "proof.operations",
        "what a policy lacks is unserved, and nothing else is"
    );
    Ok((rows, operations, valuations))
}

/// What an entity lacks with no links, unless that takes a solve.
pub(crate) fn unserved_alone(model: &Model, entity: usize) -> Option<Rational> {
    let lack = |commodity| {
        (model.demand(entity, commodity) - model.peak_output(entity, commodity)).positive_part()
    };
    (model.commodity_count() == 1 || model.plans(entity).len() <= 1)
        .then(|| (0..model.commodity_count()).map(lack).sum())
}

/// One row's weighted figures.
struct RowSums {
    weight: Rational,
    demand: Rational,
    together: Bounds,
    /// By entity.
    alone: Option<Vec<Rational>>,
}

fn interval(claim: &str, claimed: &record::Interval, proved: &Bounds) -> Checked {
    let is_within = (proved.lower.to_f64()..=proved.upper.to_f64()).contains(&claimed.value);
    require!(
        claimed.lower == proved.lower && claimed.upper == proved.upper && is_within,
        claim,
        "the proof makes it from {} to {}",
        proved.lower.to_figure(17),
        proved.upper.to_figure(17)
    );
    Ok(())
}

/// Without stores each row stands by itself, so it is known which are short.
fn indices<'r>(
    claim: &str,
    claimed: &record::Indices,
    rows: impl Iterator<Item = (&'r Rational, Bounds)>,
    are_apart: bool,
) -> Checked {
    let (mut short, mut total) = (Rational::ZERO, Bounds::exactly(Rational::ZERO));
    for (weight, unserved) in rows {
        require!(
            !are_apart || unserved.lower.is_positive() == unserved.upper.is_positive(),
            claim,
            "the proof leaves open whether a row is short"
        );
        short += if unserved.upper.is_positive() {
            weight
        } else {
            &ZERO
        };
        total.add(&unserved);
    }
    require!(
        claimed.exact.short_rows == short,
        &format!("{claim}.short_rows"),
        "the proof makes it {}",
        short.to_figure(17)
    );
    displayed(&format!("{claim}.short_rows"), claimed.short_rows, &short)?;
    interval(&format!("{claim}.unserved"), &claimed.unserved, &total)
}

fn totals(
    sums: &[&RowSums],
    demand: f64,
    [together, alone]: [&record::Indices; 2],
    are_apart: bool,
) -> Checked {
    displayed("demand", demand, &sums.iter().map(|row| &row.demand).sum())?;
    indices(
        "together",
        together,
        sums.iter().map(|row| (&row.weight, row.together.clone())),
        are_apart,
    )?;
    let known = sums.iter().map(|row| {
        Some((
            &row.weight,
            Bounds::exactly(row.alone.as_ref()?.iter().sum()),
        ))
    });
    known.collect::<Option<Vec<_>>>().map_or(Ok(()), |rows| {
        indices("alone", alone, rows.into_iter(), true)
    })
}

pub(in crate::proof) fn verify(
    model: &Model,
    record: &record::Shortfall<'_>,
    caveats: &mut Caveats,
) -> Checked {
    let (rows, operations, valuations) = read(model, record)?;
    let saved = &record.proof.as_ref().expect("it was read").rows;
    let horizon = Horizon::new(&rows, Market::Unserved);
    let outlays = horizon
        .outlays(&operations)
        .map_err(|row| refute(&format!("proof.operations[{row}]"), "it breaks a limit"))?;
    let charges = horizon.charges(&valuations).map_err(|row| {
        refute(
            &format!("proof.valuations[{row}]"),
            "its prices let something earn without limit",
        )
    })?;

    let are_apart = !model.has_storage();
    let sums = |at: usize| {
        let (weight, model) = (&saved[at].weight, &rows[at].model);
        let alone = (0..model.entity_count())
            .map(|entity| Some(weight * unserved_alone(model, entity).filter(|_| are_apart)?));
        let together = Bounds {
            lower: charges[at].iter().sum(),
            upper: outlays[at].iter().sum(),
        };
        RowSums {
            weight: weight.clone(),
            demand: weight * model.demands().iter().sum::<Rational>(),
            together,
            alone: alone.collect(),
        }
    };
    let mut sums: Vec<_> = (0..rows.len()).map(sums).collect();
    displayed(
        "weight",
        record.weight,
        &sums.iter().map(|row| &row.weight).sum(),
    )?;
    totals(
        &sums.iter().collect::<Vec<_>>(),
        record.demand,
        [&record.together, &record.alone],
        are_apart,
    )?;

    // With stores, the figures of a row are only those of the schedule.
    sums.iter_mut()
        .filter(|_| !are_apart)
        .for_each(|row| row.together = Bounds::exactly(row.together.upper.clone()));
    require!(
        saved.iter().all(|row| row
            .part
            .map_or(record.by.is_empty(), |part| part < record.by.len())),
        "by",
        "every row belongs to one of its parts"
    );
    each("by", &record.by, |at, part| {
        let own: Vec<_> = sums
            .iter()
            .zip(saved)
            .filter(|(_, row)| row.part == Some(at))
            .map(|(sums, _)| sums)
            .collect();
        require!(
            part.rows == own.len(),
            ".rows",
            "the proof has {}",
            own.len()
        );
        totals(&own, part.demand, [&part.together, &part.alone], are_apart)
            .map_err(|fault| refute(&format!(".{}", fault.claim), fault.why))
    })?;

    entities(&rows, &operations, &sums, &record.entities)?;
    worst_rows(&sums, &record.worst_rows)?;
    full_links(&rows, &valuations, &sums, &record.full_links)?;
    note_unchecked(record, &sums, are_apart, caveats);
    Ok(())
}

fn note_unchecked(
    record: &record::Shortfall<'_>,
    sums: &[RowSums],
    are_apart: bool,
    caveats: &mut Caveats,
) {
    let fields = [
        ("alone", sums.iter().any(|row| row.alone.is_none())),
        ("without_storage", record.without_storage.is_some()),
        ("starting_empty", record.starting_empty.is_some()),
        (
            "new_links",
            record.new_links.is_some() || record.new_links_exhaustive.is_some(),
        ),
        (
            "upgrades",
            record.upgrades.is_some() || record.upgrades_exhaustive.is_some(),
        ),
    ];
    let unchecked: Vec<_> = fields
        .into_iter()
        .filter(|(_, is_unchecked)| *is_unchecked)
        .map(|(field, _)| quote(field))
        .collect();
    if !unchecked.is_empty() {
        caveats.add("solves", || {
            format!(
                "it takes further solves to check {}, and that was not done",
                crate::error::list(unchecked.into_iter(), usize::MAX)
            )
        });
    }
    if !are_apart {
        caveats.add("schedule", || "with stores, `short_rows` and who is short are those of one schedule, and others may differ".into());
    }
    if !record.complete {
        caveats.add("complete", || {
            "the result is incomplete: it covers only the rows that were solved in time".into()
        });
    }
}

fn entities(
    rows: &[Scenario],
    operations: &[Operation],
    sums: &[RowSums],
    listed: &[record::EntityShortfall<'_>],
) -> Checked {
    let model = &rows[0].model;
    require!(
        listed.len() == model.entity_count(),
        "entities",
        "the model has {}",
        model.entity_count()
    );

    // For each entity: its demand, what it lacks together and alone, and the rows in which it is surely and perhaps short.
    let mut figures = vec![[0.0; 5]; listed.len()];
    let mut leeway = 0.0;
    for ((row, operation), sums) in rows
        .iter()
        .zip(operations)
        .zip(sums)
        .filter(|(_, sums)| sums.weight.is_positive())
    {
        let (weight, demands) = (sums.weight.to_f64(), row.model.demands());
        let dust = ROUNDING * demands.iter().max().unwrap_or(&ZERO).to_f64();
        let lacks = operation
            .policy
            .as_ref()
            .map_or_else(|| demands.to_vec(), |policy| lacks(&row.model, policy));
        leeway += weight * dust * model.commodity_count() as f64;
        for (entity, figures) in figures.iter_mut().enumerate() {
            let [demand, lack] = [demands, &lacks].map(|rates| {
                rates[model.pairs_of(entity)]
                    .iter()
                    .sum::<Rational>()
                    .to_f64()
            });
            let alone = sums
                .alone
                .as_ref()
                .map_or(f64::NAN, |alone| alone[entity].to_f64());
            let terms = [
                weight * demand,
                weight * lack,
                alone,
                weight * f64::from(lack > dust),
                weight * f64::from(lack > 0.0),
            ];
            figures
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term);
        }
    }

    let checked = each("entities", listed, |entity, entry| {
        let [demand, unserved, alone, surely, perhaps] = figures[entity];
        let is_near = |shown: f64, sum: f64| sum.is_nan() || (shown - sum).abs() <= SUM_ERROR * sum;
        let agrees = entry.name == model.entity_name(entity)
            && is_near(entry.demand, demand)
            && is_near(entry.unserved_alone, alone)
            && (is_near(entry.unserved, unserved)
                || (unserved - leeway..unserved).contains(&entry.unserved) && surely < perhaps)
            && (surely * (1.0 - SUM_ERROR)..=perhaps * (1.0 + SUM_ERROR))
                .contains(&entry.short_rows);
        require!(
            agrees,
            "",
            "it is not what the operations leave {}",
            quote(model.entity_name(entity))
        );
        Ok(())
    });
    checked.map(drop)
}

fn worst_rows(sums: &[RowSums], listed: &[record::WorstRow]) -> Checked {
    let rate = |row: &RowSums| Bounds {
        lower: &row.together.lower / &row.weight,
        upper: &row.together.upper / &row.weight,
    };
    let short = sums
        .iter()
        .enumerate()
        .filter(|(_, row)| row.together.lower.is_positive());
    let mut short: Vec<_> = short.map(|(at, row)| (at, rate(row))).collect();
    short.sort_by(|one, other| other.1.lower.cmp(&one.1.lower));
    require!(
        listed.len() <= short.len() && listed.is_empty() == short.is_empty(),
        "worst_rows",
        "{} rows are short",
        short.len()
    );

    let checked = each("worst_rows", listed, |rank, entry| {
        let (at, unserved) = &short[rank];
        require!(entry.row == at + 1, ".row", "it should be {}", at + 1);
        displayed(".weight", entry.weight, &sums[*at].weight)?;
        interval(".unserved", &entry.unserved, unserved)
    });
    checked.map(drop)
}

/// A link is in the way in each short row in which it has a rent.
fn full_links(
    rows: &[Scenario],
    valuations: &[Valuation],
    sums: &[RowSums],
    listed: &[record::FullLink<'_>],
) -> Checked {
    let mut weights = BTreeMap::<Arc, Rational>::new();
    for ((row, own), sums) in rows
        .iter()
        .zip(valuations)
        .zip(sums)
        .filter(|(_, sums)| sums.together.upper.is_positive())
    {
        _ = each_rent(
            &row.model,
            &own.prices,
            |_| &ZERO,
            |arc, _| *weights.entry(arc).or_default() += &sums.weight,
        );
    }
    let mut weights: Vec<_> = weights.into_iter().collect();
    weights.sort_by(|one, other| other.1.cmp(&one.1));

    let name = |entity: usize| rows[0].model.entity_name(entity);
    let is_same = |((arc, weight), entry): (&(Arc, Rational), &record::FullLink<'_>)| {
        (arc.link + 1, name(arc.from), name(arc.to), weight.to_f64())
            == (entry.link, &*entry.from, &*entry.to, entry.rows)
    };
    require!(
        weights.len() == listed.len() && weights.iter().zip(listed).all(is_same),
        "full_links",
        "they are not the links that the prices give a rent"
    );
    Ok(())
}
