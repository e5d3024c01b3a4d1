//! The first lines of the report: the verdict, how much is unserved, where, and the best remedy.

use super::contents::Scenarios;
use super::verdict::check_blocks;
use super::words::{self, Block, figure, percent, proved};
use super::{explanation, remedies, shortfall};
use crate::explain::{Explanation, Shortfall};
use crate::model::Model;

const MOST_PLACES: usize = 5;

fn unserved(model: &Model, shortfall: &Shortfall) -> String {
    let places = shortfall.amounts.iter().map(|each| {
        let place = words::queue(model, each.entity, each.commodity);
        format!("{} at {place}", each.amount.to_figure(4))
    });
    let share = percent(&shortfall.total, &model.demands().iter().sum());
    let places = crate::error::list(places, MOST_PLACES);
    format!(
        "{} a slot goes unserved, {share} of demand: {places}.",
        figure(&shortfall.total)
    )
}

/// `link` is that of the model whose limit is lifted, or `None` for a new one.
fn change(model: &Model, link: Option<usize>, from: usize, to: usize) -> String {
    match link {
        Some(link) => format!(
            "enough capacity on {}",
            words::numbered_link(model, link, from, to)
        ),
        None => format!("a new link from {}", words::link(model, from, to)),
    }
}

fn best_remedy(model: &Model, found: &Explanation) -> Option<String> {
    let links = found
        .links
        .best
        .iter()
        .map(|link| (&link.margin, None, link.from, link.to));
    let upgrades = found
        .upgrades
        .iter()
        .map(|each| (&each.margin, Some(each.link), each.from, each.to));
    let best = links
        .rev()
        .chain(upgrades.rev())
        .max_by_key(|(margin, ..)| &margin.lower);
    let Some((margin, link, from, to)) = best else {
        let changes = remedies::least_changes(model, found);
        return (!changes.is_empty())
            .then(|| format!("No single link was found to help. {}", changes.join(" ")));
    };
    let change = change(model, link, from, to);
    Some(format!(
        "The best single change found is {change}, which makes the margin {}.",
        proved(margin)
    ))
}

pub(super) fn answer(model: &Model, found: &Explanation) -> Vec<Block> {
    let mut blocks = check_blocks(model, &found.check);
    if let Some(shortfall) = &found.shortfall {
        blocks.insert(1, unserved(model, shortfall).into());
    }
    if let Some(remedy) = best_remedy(model, found) {
        blocks.insert(blocks.len().min(2), remedy.into());
    }
    blocks.extend(explanation::scale(found));
    if found.check.margin.is_none() {
        blocks.push(
            "Give the entities a demand, or give a table of scenarios with --demands.".into(),
        );
    }
    blocks
}

pub(super) fn answer_over_rows(
    model: &Model,
    Scenarios { adequacy, .. }: &Scenarios,
) -> Vec<Block> {
    let mut blocks = shortfall::headline(adequacy);

    let unserved = |entity: &usize| adequacy.entities[*entity].unserved;
    let mut hit: Vec<_> = (0..model.entity_count())
        .filter(|entity| unserved(entity) > 0.0)
        .collect();
    hit.sort_by(|one, other| unserved(other).total_cmp(&unserved(one)));
    if !hit.is_empty() {
        blocks.push(
            format!(
                "With the links, it falls most on {}.",
                words::entities(model, &hit)
            )
            .into(),
        );
    }

    let searches = adequacy.upgrades.iter().chain(&adequacy.new_links);
    let remedies = searches.flat_map(|search| &search.best);
    if let Some(best) = remedies.min_by_key(|remedy| &remedy.unserved.upper) {
        let change = change(model, best.link, best.from, best.to);
        let left = proved(&best.unserved);
        blocks.push(
            format!("The best single change found is {change}, which leaves {left} unserved.")
                .into(),
        );
    }
    blocks
}
