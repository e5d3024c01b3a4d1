//! What would raise the margin, in words. Each sentence holds if it is followed as printed.

use super::words::{self, Block, enough, proved};
use crate::error::list;
use crate::explain::{Explanation, Shortfall};
use crate::model::Model;

const MOST_PLACES: usize = 3;
const PRICE_DIGITS: usize = 4;

fn places(model: &Model, least: &Shortfall) -> String {
    let places = least.amounts.iter().map(|each| {
        let place = words::queue(model, each.entity, each.commodity);
        format!("{} at {place}", enough(&each.amount))
    });
    list(places, MOST_PLACES)
}

/// The least supply to add, and the least demand to shed.
pub(super) fn least_changes(model: &Model, explanation: &Explanation) -> Vec<String> {
    let Some(shed) = &explanation.shortfall else {
        return Vec::new();
    };
    let shed_total = enough(&shed.total);
    let shed_places = places(model, shed);
    match &explanation.extra_supply {
        Some(added) if added.total == shed.total => {
            vec![format!(
                "Add {shed_total} of supply a slot, or shed as much demand: {shed_places}."
            )]
        }
        Some(added) => vec![
            format!(
                "Add {} of supply a slot: {}.",
                enough(&added.total),
                places(model, added)
            ),
            format!("Or shed {shed_total} of demand a slot: {shed_places}."),
        ],
        None => vec![format!(
            "Shed {shed_total} of demand a slot: {shed_places}."
        )],
    }
}

fn supply(model: &Model, explanation: &Explanation) -> Vec<String> {
    let mut lines = Vec::new();
    let prices = &explanation.supply_prices;
    if let Some(highest) = prices.iter().map(|each| &each.price).max() {
        let dearest = prices.iter().filter(|each| each.price == *highest);
        let places: Vec<_> = dearest
            .map(|each| words::queue(model, each.entity, each.commodity))
            .collect();
        lines.push(format!(
            "Supply has its highest price at {}: a unit adds at most {} to the margin.",
            list(places.into_iter(), MOST_PLACES),
            highest.to_safe_figure(PRICE_DIGITS, true)
        ));
    }
    if let Some((added, margin)) = &explanation.supply_trial {
        let place = words::queue(model, added.entity, added.commodity);
        lines.push(format!(
            "With one more unit at {place}, the margin is {}.",
            proved(margin)
        ));
    }
    lines
}

fn capacity(model: &Model, explanation: &Explanation) -> Vec<String> {
    let Some(dearest) = explanation.full_links.first() else {
        return Vec::new();
    };
    let mut lines = vec![format!(
        "Capacity has its highest price from {}: a unit that way adds at most {} to the margin.",
        words::link(model, dearest.from, dearest.to),
        dearest.price.to_safe_figure(PRICE_DIGITS, true)
    )];
    for upgrade in &explanation.upgrades {
        let link = words::numbered_link(model, upgrade.link, upgrade.from, upgrade.to);
        lines.push(format!(
            "With enough capacity on {link}, the margin is {}.",
            proved(&upgrade.margin)
        ));
    }
    if explanation.upgrades.is_empty() && explanation.complete {
        lines.push(
            "More capacity on one link alone did not raise the margin, on any that was tried."
                .into(),
        );
    }
    lines
}

fn new_links(model: &Model, explanation: &Explanation) -> Vec<String> {
    let search = &explanation.links;
    let mut lines = Vec::new();
    for link in &search.best {
        let ends = words::link(model, link.from, link.to);
        lines.push(format!(
            "A link from {ends} raises the margin to {}.",
            proved(&link.margin)
        ));
    }

    let summary = match (search.best.is_empty(), search.exhaustive) {
        (true, true) if model.network().gains() => {
            Some("No single new link of efficiency 1 raises this margin.")
        }
        (true, true) => Some(concat!(
            "No single new link raises this margin. ",
            "Under varying demand one may still help: shortfall --new-links ranks them."
        )),
        (true, false) => Some("None of the links tried raises the margin; not all were tried."),
        (false, false) => Some("These are the best of the links tried; not all were."),
        (false, true) => None,
    };
    lines.extend(summary.map(String::from));
    lines.extend(words::links_tried(model));
    lines
}

pub(super) fn remedies(model: &Model, explanation: &Explanation) -> Vec<Block> {
    if !explanation.check.names_bottleneck() {
        return vec!["No remedy was sought, since the margin is only bounded.".into()];
    }
    let kinds = [least_changes, supply, capacity, new_links];
    let lines = kinds.into_iter().flat_map(|kind| kind(model, explanation));
    lines.map(Block::from).collect()
}
