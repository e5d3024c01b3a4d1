//! An explanation and a region, in words.

use super::verdict::check_blocks;
use super::words::{self, Block, SCALE_DIGITS, ShownTable, count, figure, proved, scale, text};
use crate::explain::{Explanation, Region, Tier};
use crate::model::Model;
use crate::number::Rational;

pub(super) fn standings(model: &Model, explanation: &Explanation, most: usize) -> Vec<Block> {
    if !can_differ_alone(model) {
        return Vec::new();
    }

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
        Block::Table(ShownTable::new(
            &[
                "entity",
                "margin alone",
                if explanation.is_balanced {
                    "slack together"
                } else {
                    "slack in the best policy found"
                },
            ],
            1..3,
            rows,
            most,
        )),
    ]
}

pub(super) fn tiers(model: &Model, explanation: &Explanation, most: usize) -> Vec<Block> {
    if explanation.tiers.is_empty() {
        return vec!["No tier was found in time.".into()];
    }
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

    let table = ShownTable::new(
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

/// The plain output of `coopnet explain`. It fits on one screen.
pub fn describe_explanation(model: &Model, explanation: &Explanation) -> String {
    let mut blocks = check_blocks(model, &explanation.check);
    blocks.extend(scale(explanation.max_scale.as_ref(), SCALE_DIGITS).map(Block::from));
    if explanation.check.margin.is_some() {
        let most = if model.entity_count() <= 8 { 8 } else { 3 };
        for section in [
            standings(model, explanation, most),
            tiers(model, explanation, most),
            pools(model, explanation, most),
            super::remedies::remedies(model, explanation),
        ]
        .into_iter()
        .filter(|section| !section.is_empty())
        {
            blocks.extend((most > 3).then(|| "".into()).into_iter().chain(section));
        }
    }

    let is_short = explanation.check.verdict == crate::Verdict::Unsustainable;
    blocks.extend(words::pointer_to_design(model, is_short).pop());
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
    ];
    let is_nothing = region.alone.len() == 1 && !can_differ_alone(model);
    let alone = (model.entity_count() > 1 && !is_nothing)
        .then(|| format!("Alone: {}", polygon(&region.alone)));
    let note = (!region.complete)
        .then(|| "A limit ended the search: these polygons lie inside the regions.".to_string());
    text(lines.into_iter().chain(alone).chain(note).map(Block::from))
}

pub(super) fn pools(model: &Model, explanation: &Explanation, most: usize) -> Vec<Block> {
    let pooling = explanation.pooling.iter();
    pooling
        .flat_map(|own| super::queues::pool_blocks(model, own, most))
        .collect()
}

/// With one entity, alone is together. If no customer has any supply, alone is nothing.
fn can_differ_alone(model: &Model) -> bool {
    let has_own = |pair: usize| {
        let (entity, commodity) = model.split(pair);
        model.peak_output(entity, commodity).is_positive()
    };
    model.entity_count() > 1 && model.queues().any(has_own)
}
