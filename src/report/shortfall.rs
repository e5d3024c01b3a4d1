//! Unserved demand, in a planner's words.

use super::words::{self, Block, ShownTable, count, figure, float, percent, proved, text};
use crate::model::Model;
use crate::shortfall::{Adequacy, Indices, Remedies};

const MOST_SHOWN: usize = 5;

/// Whether the case with no links says anything: not of one entity, nor if no customer has any supply.
pub(super) fn compares_alone(found: &Adequacy) -> bool {
    found.entities.len() > 1 && found.alone.unserved.upper < found.demand
}

pub(super) fn headline(found: &Adequacy) -> Vec<Block> {
    if found.rows == 0 && !found.complete {
        return vec!["undecided: the time limit ended the work before any row was solved".into()];
    }
    let is_one_row = found.rows == 1 && !found.is_weighted;
    let unserved = |indices: &Indices| {
        format!(
            "{} unserved, {} of demand",
            proved(&indices.unserved),
            percent(&indices.unserved.middle(), &found.demand)
        )
    };

    let rows = |indices: &Indices| {
        format!(
            "{} of {}",
            figure(&indices.short_rows),
            figure(&found.weight)
        )
    };
    let unit = if found.is_weighted {
        "rows by weight"
    } else {
        "rows"
    };
    let is_short = found.together.unserved.lower.is_positive();

    let together = match (is_short, is_one_row) {
        (false, true) => "nothing is unserved".into(),
        (false, false) if found.is_weighted => {
            "nothing is unserved in any row of weight above 0".into()
        }
        (false, false) => format!(
            "nothing is unserved in {}",
            count(found.rows, "row", "rows")
        ),
        (true, true) => format!("short: {}", unserved(&found.together)),
        (true, false) => format!(
            "short in {} {unit} (LOLE), with {} (EENS)",
            rows(&found.together),
            unserved(&found.together)
        ),
    };

    let alone = match (found.alone.short_rows.is_positive(), is_one_row) {
        (false, _) => "With no links, nothing would be unserved either.".into(),
        (true, true) => format!("With no links: {}.", unserved(&found.alone)),
        (true, false) => format!(
            "With no links: short in {}, with {}.",
            rows(&found.alone),
            unserved(&found.alone)
        ),
    };

    let cut_short = format!(
        "undecided: the time limit ended the work after {}. In those:",
        count(found.rows, "row", "rows")
    );
    (!found.complete)
        .then_some(cut_short)
        .into_iter()
        .chain([together])
        .chain(compares_alone(found).then_some(alone))
        .map(Block::from)
        .chain(super::storage::in_shortfall(found))
        .collect()
}

pub(super) fn titled(title: &str, table: ShownTable) -> Vec<Block> {
    if table.rows.is_empty() {
        Vec::new()
    } else {
        vec!["".into(), title.into(), Block::Table(table)]
    }
}

pub(super) fn details(
    model: &Model,
    label_names: &[String],
    found: &Adequacy,
    most: usize,
) -> Vec<Block> {
    let worst = found
        .worst
        .iter()
        .filter(|_| found.rows > 1)
        .map(|(row, answer)| {
            let places: Vec<_> = answer
                .amounts
                .iter()
                .map(|each| words::queue(model, each.entity, each.commodity))
                .collect();
            vec![
                words::row(label_names, row),
                proved(&answer.unserved),
                crate::error::list(places.into_iter(), 3),
            ]
        });
    let worst: Vec<_> = worst.collect();

    let mut hit: Vec<_> = found
        .entities
        .iter()
        .enumerate()
        .filter(|(_, own)| own.unserved > 0.0)
        .collect();
    hit.sort_by(|one, other| other.1.unserved.total_cmp(&one.1.unserved));

    let hit = hit.into_iter().map(|(entity, own)| {
        vec![
            words::entity(model, entity),
            float(own.unserved, 6),
            format!("{}%", float(100.0 * own.unserved / own.demand, 3)),
            float(own.short_rows, 6),
            float(own.unserved_alone, 6),
        ]
    });
    let full = found.full_links.iter().map(|full| {
        vec![
            words::link(model, full.from, full.to),
            (full.link + 1).to_string(),
            figure(&full.rows),
        ]
    });

    let parts = found.by.iter().map(|part| {
        vec![
            crate::error::shorten(&part.label, words::NAME_LENGTH),
            figure(&part.together.short_rows),
            proved(&part.together.unserved),
            percent(&part.together.unserved.middle(), &part.demand),
            proved(&part.alone.unserved),
        ]
    });

    let sections = [
        titled(
            "By label:",
            ShownTable::new(
                &[
                    "label",
                    "short rows",
                    "unserved",
                    "of demand",
                    "with no links",
                ],
                1..5,
                parts,
                words::MOST_PARTS,
            )
            .without_if(!compares_alone(found), "with no links"),
        ),
        titled(
            "Worst rows:",
            ShownTable::new(&["row", "unserved", "at"], 1..2, worst.into_iter(), most),
        ),
        titled(
            "Hit most:",
            ShownTable::new(
                &[
                    "entity",
                    "unserved",
                    "of its demand",
                    "short rows",
                    "with no links",
                ],
                1..5,
                hit,
                most,
            )
            .without_if(!compares_alone(found), "with no links"),
        ),
        titled(
            "Links most often full while demand beyond them is short:",
            ShownTable::new(&["from and to", "link", "rows"], 1..3, full, most),
        ),
    ];
    sections.into_iter().flatten().collect()
}

fn ranked(
    model: &Model,
    found: &Adequacy,
    remedies: &Remedies,
    title: &str,
    none: &str,
) -> Vec<Block> {
    let total = found.together.unserved.middle();
    let rows = remedies.best.iter().map(|remedy| {
        vec![
            match remedy.link {
                Some(link) => words::numbered_link(model, link, remedy.from, remedy.to),
                None => words::link(model, remedy.from, remedy.to),
            },
            proved(&remedy.unserved),
            percent(&(&total - remedy.unserved.middle()), &total),
        ]
    });

    let mut blocks = titled(
        title,
        ShownTable::new(
            &["from and to", "still unserved", "saved"],
            1..3,
            rows,
            usize::MAX,
        ),
    );
    match (remedies.best.is_empty(), remedies.exhaustive) {
        (true, true) => blocks.extend(["".into(), none.into()]),
        (true, false) => blocks.extend([
            "".into(),
            title.into(),
            "The search was cut short, and none of those tried helps.".into(),
        ]),
        (false, false) => {
            blocks.push("The search was cut short: these are the best of those tried.".into())
        }
        (false, true) => {}
    }
    blocks
}

pub(super) fn remedies(model: &Model, found: &Adequacy) -> Vec<Block> {
    let kinds = [
        (
            &found.new_links,
            "Best new links, one at a time:",
            if model.network().gains() {
                "No single new link of efficiency 1 cuts the total."
            } else {
                "No single new link cuts the total."
            },
        ),
        (
            &found.upgrades,
            "Best links to give enough capacity, one at a time:",
            "More capacity on any one link does not cut the total.",
        ),
    ];
    let wanted = kinds
        .into_iter()
        .filter(|_| found.together.unserved.lower.is_positive());

    let mut blocks: Vec<_> = wanted
        .filter_map(|(remedies, title, none)| {
            Some(ranked(model, found, remedies.as_ref()?, title, none))
        })
        .flatten()
        .collect();
    if !blocks.is_empty() {
        blocks.extend(words::links_tried(model).map(Block::from));
    }
    blocks
}

/// The plain output of `coopnet shortfall`. `label_names` are those of the rows' labels.
pub fn describe_shortfall(model: &Model, label_names: &[String], found: &Adequacy) -> String {
    text(
        [
            headline(found),
            details(model, label_names, found, MOST_SHOWN),
            remedies(model, found),
            words::pointer_to_design(model, found.together.unserved.lower.is_positive()),
        ]
        .into_iter()
        .flatten(),
    )
}
