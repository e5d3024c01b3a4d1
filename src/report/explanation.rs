//! An explanation and a region, in words.

use super::verdict::check_blocks;
use super::words::{self, Block, Table, count, figure, proved, text};
use crate::explain::{Explanation, Region, Tier};
use crate::model::Model;
use crate::number::Rational;

pub(super) fn scale(explanation: &Explanation) -> Option<Block> {
    let scale = explanation.max_scale.as_ref()?;
    let sentence = match () {
        () if scale.upper.is_zero() => "Some demand can get nothing, however small it is.".into(),
        () if scale.upper < Rational::ONE => format!(
            "All demand must shrink to at most {} times its size.",
            scale.upper.to_safe_figure(4, true)
        ),
        () => format!(
            "All demand can grow to {} times its size.",
            scale.lower.to_safe_figure(4, false)
        ),
    };
    Some(sentence.into())
}

pub(super) fn standings(model: &Model, explanation: &Explanation, most: usize) -> Vec<Block> {
    let all = explanation.entities.iter().enumerate();
    let stranded: Vec<_> = all
        .clone()
        .filter(|(_, standing)| !standing.stands_alone())
        .map(|(entity, _)| entity)
        .collect();

    let mut rows: Vec<_> = all
        .filter_map(|(entity, standing)| {
            Some((
                entity,
                standing.margin_alone.as_ref()?,
                standing.slack.as_ref()?,
            ))
        })
        .collect();
    if rows.len() > most {
        rows.sort_by_key(|(_, alone, slack)| (*slack, *alone));
    }

    let rows = rows.into_iter().map(|(entity, alone, slack)| {
        vec![words::entity(model, entity), figure(alone), figure(slack)]
    });
    let line = match stranded.len() {
        0 => "Every entity can stand alone.".into(),
        number => {
            format!(
                "{number} of {} cannot stand alone: {}.",
                model.entity_count(),
                words::entities(model, &stranded)
            )
        }
    };

    vec![
        line.into(),
        Block::Table(Table::new(
            &["entity", "margin alone", "slack together"],
            1..3,
            rows,
            most,
        )),
    ]
}

pub(super) fn tiers(model: &Model, explanation: &Explanation, most: usize) -> Vec<Block> {
    let row = |(rank, tier): (usize, &Tier)| {
        vec![
            (rank + 1).to_string(),
            proved(&tier.slack),
            words::queues(model, &tier.queues),
        ]
    };
    let rest = model.queues().count()
        - explanation
            .tiers
            .iter()
            .map(|tier| tier.queues.len())
            .sum::<usize>();

    let table = Table::new(
        &["tier", "slack", "demand of"],
        0..2,
        explanation.tiers.iter().enumerate().map(row),
        most,
    );
    let note = (rest > 0).then(|| {
        format!(
            "Not ranked: {} with no less slack.",
            count(rest, "demand", "demands")
        )
        .into()
    });
    [Block::Table(table)].into_iter().chain(note).collect()
}

pub(super) fn remedies(model: &Model, explanation: &Explanation) -> Vec<Block> {
    let mut lines = Vec::new();
    if let Some(shortfall) = &explanation.shortfall {
        let places = shortfall.amounts.iter().map(|each| {
            format!(
                "{} at {}",
                figure(&each.amount),
                words::queue(model, each.entity, each.commodity)
            )
        });
        lines.push(format!(
            "Add {} of supply a slot, or shed as much demand: {}.",
            figure(&shortfall.total),
            crate::error::list(places, 3)
        ));
    }

    if let Some(highest) = explanation
        .supply_prices
        .iter()
        .map(|each| &each.price)
        .max()
    {
        let dearest: Vec<_> = explanation
            .supply_prices
            .iter()
            .filter(|each| each.price == *highest)
            .map(|each| (each.entity, each.commodity))
            .collect();

        lines.push(format!(
            "Supply is worth most at {}: a unit adds up to {} to the margin.",
            crate::error::list(
                dearest
                    .iter()
                    .map(|(entity, commodity)| words::queue(model, *entity, *commodity)),
                3
            ),
            highest.to_safe_figure(4, true)
        ));
    }

    if let Some((added, margin)) = &explanation.supply_trial {
        let place = words::queue(model, added.entity, added.commodity);
        let margin = proved(margin);
        lines.push(format!(
            "With one more unit at {place}, the margin is {margin}."
        ));
    }
    if let Some(dearest) = explanation.full_links.first() {
        let link = words::link(model, dearest.from, dearest.to);
        lines.push(format!(
            "Capacity is worth most from {link}: a unit adds up to {} to the margin.",
            dearest.price.to_safe_figure(4, true)
        ));
    }

    for upgrade in &explanation.upgrades {
        let link = words::link(model, upgrade.from, upgrade.to);
        lines.push(format!(
            "With enough capacity from {link}, the margin is {}.",
            proved(&upgrade.margin)
        ));
    }

    // Parallel links give the same sentence.
    lines.dedup();
    if explanation.upgrades.is_empty() && !explanation.full_links.is_empty() {
        lines.push("More capacity on one link alone did not raise the margin.".into());
    }
    for link in &explanation.links.best {
        let from = words::entity(model, link.from);
        let to = words::entity(model, link.to);
        lines.push(format!(
            "A link from {from} to {to} raises the margin to {}.",
            proved(&link.margin)
        ));
    }

    match (
        explanation.links.best.is_empty(),
        explanation.links.exhaustive,
    ) {
        (true, true) => lines.push("No single new link raises this margin. Under varying demand one may still help: shortfall --new-links ranks them.".into()),
        (true, false) => {
            lines.push("None of the links tried raises the margin; not all were tried.".into())
        }
        (false, false) => lines.push("These are the best of the links tried; not all were.".into()),
        (false, true) => {}
    }
    lines.into_iter().map(Block::from).collect()
}

/// The plain output of `coopnet explain`. It fits on one screen.
pub fn describe_explanation(model: &Model, explanation: &Explanation) -> String {
    let mut blocks = check_blocks(model, &explanation.check);
    blocks.extend(scale(explanation));
    if explanation.check.margin.is_some() {
        let most = if model.entity_count() <= 8 { 8 } else { 3 };
        for section in [
            standings(model, explanation, most),
            tiers(model, explanation, most),
            remedies(model, explanation),
        ] {
            blocks.extend((most > 3).then(|| "".into()).into_iter().chain(section));
        }
    }

    blocks.extend(
        (!explanation.complete).then(|| "The time limit cut this explanation short.".into()),
    );
    text(blocks)
}

/// The plain output of `coopnet region`.
pub fn describe_region(model: &Model, region: &Region) -> String {
    let point = |point: &[Rational; 2]| format!("({}, {})", figure(&point[0]), figure(&point[1]));
    let polygon = |vertices: &[[Rational; 2]]| match vertices.len() {
        0 => "empty, since the other demands cannot be met".into(),
        _ => crate::error::list(vertices.iter().map(point), 12),
    };

    let [x, y] = region
        .axes
        .map(|axis| crate::error::shorten(&axis.name(model), 60));
    let lines = [
        format!(
            "Region of ({x}, {y}), with the demand at {}",
            point(&region.demand)
        ),
        format!("Together: {}", polygon(&region.together)),
        format!("Alone: {}", polygon(&region.alone)),
    ];
    let note = (!region.complete)
        .then(|| "A limit ended the search: these polygons lie inside the regions.".to_string());
    text(lines.into_iter().chain(note).map(Block::from))
}
