//! The fields of a model that are not at their defaults, as every lossless format writes them.

use crate::error::{Error, Result};
use crate::model::{DEFAULT_COMMODITY, EVERYONE, LinkTerms, Links, Model};
use crate::model::{Investment, StoreField};
use crate::number::{ONE, Rational};

/// Fields with a number for each commodity, and fields with one number.
pub(super) const AMOUNT_FIELDS: [&str; 4] = ["demand", "supply", "shortage_price", "surplus_price"];
pub(super) const SINGLE_FIELDS: [&str; 4] = ["standalone_cost", "weight", "x", "y"];
/// Both ends of a pool.
const STAR: &str = "*";

pub(super) fn amount<'m>(
    model: &'m Model,
    field: &str,
    entity: usize,
    commodity: usize,
) -> Option<&'m Rational> {
    match field {
        "demand" => Some(model.demand(entity, commodity)).filter(|rate| !rate.is_zero()),
        "supply" => Some(model.supply(entity, commodity)).filter(|rate| !rate.is_zero()),
        "shortage_price" => model.shortage_price(entity, commodity),
        "surplus_price" => model.surplus_price(entity, commodity),
        "peak_price" => Some(model.peak_price(commodity)).filter(|price| price.is_positive()),
        "standalone_cost" => model.given_standalone_cost(entity),
        "weight" => Some(model.weight(entity)).filter(|weight| **weight != ONE),
        _ => model.details(entity)?.position[usize::from(field == "y")].as_ref(),
    }
}

pub(super) fn owner(model: &Model, entity: usize) -> Option<&str> {
    model.details(entity)?.owner.as_deref()
}

pub(super) fn names_commodities(model: &Model) -> bool {
    !model.commodity_names().iter().eq([DEFAULT_COMMODITY])
}

/// Its ends, its terms and its name.
pub(super) type NamedLink<'m> = ([&'m str; 2], LinkTerms, Option<&'m str>);

/// How links are listed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LinkForm {
    /// In model order, one way each, with no repeats. Only a plain model can be listed so.
    Sorted,
    /// As they were written, with an undirected model's doubled.
    OneWay,
    /// As they were written, for the field `undirected` to double.
    AsWritten,
}

impl LinkForm {
    /// This for a network or named links, and otherwise sorted.
    pub fn or_sorted(self, model: &Model) -> Self {
        if model.is_network() || !model.network().list().names.is_empty() {
            self
        } else {
            Self::Sorted
        }
    }
}

pub(super) fn links(
    model: &Model,
    listing: LinkForm,
) -> Result<Box<dyn Iterator<Item = NamedLink<'_>> + '_>> {
    let network = model.network();
    let name = move |entity: u32| {
        if entity == EVERYONE {
            STAR
        } else {
            model.entity_name(entity as usize)
        }
    };
    let is_pooled = *model.links() == Links::All;
    let has_star = model.find_entity(STAR).is_some();
    let plain = move |(from, to): (u32, u32)| ([name(from), name(to)], LinkTerms::default(), None);

    Ok(match listing {
        LinkForm::Sorted if !is_pooled => Box::new(model.links().listed().map(plain)),
        _ if is_pooled && has_star && network.list().has_terms() => {
            return Err(Error::invalid(
                "an entity is named `*`, which then cannot stand for everyone",
                "rename it",
            ));
        }
        _ if is_pooled && has_star => {
            let entities = 0..model.entity_count() as u32;
            Box::new(
                entities
                    .clone()
                    .flat_map(move |from| {
                        entities
                            .clone()
                            .filter(move |to| *to != from)
                            .map(move |to| (from, to))
                    })
                    .map(plain),
            )
        }
        LinkForm::Sorted => Box::new([plain((EVERYONE, EVERYONE))].into_iter()),
        LinkForm::OneWay | LinkForm::AsWritten => {
            let wanted = move |(link, from, to): &(usize, u32, u32)| {
                listing == LinkForm::OneWay || network.list().ends[*link] == (*from, *to)
            };
            Box::new(
                network
                    .directed_links()
                    .filter(wanted)
                    .map(move |(link, from, to)| {
                        (
                            [name(from), name(to)],
                            network.list().terms(link),
                            model.link_name(link),
                        )
                    }),
            )
        }
    })
}

/// One field of a store, unless it is at its default.
pub(super) fn store_field(
    model: &Model,
    entity: usize,
    commodity: usize,
    field: StoreField,
) -> Option<&Rational> {
    let value = model
        .stores()
        .get(&model.pair(entity, commodity))?
        .get(field)?;
    (!field.is_share() || *value != ONE).then_some(value)
}

/// The names of a mode's links, each once.
pub(super) fn mode_names<'m>(model: &'m Model, links: &[usize]) -> Vec<&'m str> {
    let mut seen = std::collections::HashSet::new();
    links
        .iter()
        .filter_map(|link| model.link_name(*link))
        .filter(|name| seen.insert(*name))
        .collect()
}

/// Each investment that is still to be built, with what it adds by name. Links of one name take one entry.
pub(super) fn investments(model: &Model) -> Vec<(&Investment, Vec<(String, Rational)>)> {
    let offered = model
        .investments()
        .iter()
        .enumerate()
        .filter(|_| model.built().is_none());
    let listed = offered.map(|(at, investment)| {
        let mut adds: Vec<_> = model
            .additions(at)
            .map(|(address, amount)| (address.name(model), amount))
            .collect();
        adds.dedup();
        (investment, adds)
    });
    listed.filter(|(_, adds)| !adds.is_empty()).collect()
}
