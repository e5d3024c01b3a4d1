//! A YAML or JSON document to a model.

use std::collections::BTreeMap;

use super::document::{Document, Node, Value};
use crate::error::{Error, Result, quote};
use crate::model::{Draft, Model, Names};
use crate::number::Rational;

/// The newest version of the model format.
pub(crate) const VERSION: u32 = 1;

pub(crate) fn model(document: &Document<'_>) -> Result<Model> {
    let root = &document.root;
    // First, because a later version may have fields that this one does not know.
    if let Some(version) = root.get("version") {
        check_version(document, version)?;
    }
    let [_, _, commodities, entities, links, undirected] = fields(
        document,
        root,
        [
            "version",
            "$schema",
            "commodities",
            "entities",
            "links",
            "undirected",
        ],
        "entities: [{name: north}]",
    )?;
    let mut names = Names::default();
    for node in items(document, commodities, "[bread, cloth]")? {
        names
            .push("commodity", document.name(node)?)
            .map_err(|e| document.locate(node, e))?;
    }
    let mut draft = Draft::new(names)?;
    let entities = items(document, entities, "[{name: north}]")?;
    draft.reserve(entities.len())?;
    for node in entities {
        entity(document, node, &mut draft)?;
    }
    match links {
        Some(node) if node.as_text() == Some("all") => draft.all_links = true,
        _ => {
            for node in items(document, links, "[[north, south]], or the word all")? {
                link(document, node, &mut draft)?;
            }
        }
    }
    draft.undirected = undirected.map_or(Ok(false), |node| document.flag(node))?;
    draft.finish()
}

fn check_version(document: &Document<'_>, node: &Node<'_>) -> Result<()> {
    if document.amount(node)? == Rational::from(VERSION) {
        return Ok(());
    }
    let version = quote(node.as_text().unwrap_or(""));
    let cause =
        format!("the model has version {version}, and this coopnet reads version {VERSION}");
    Err(document.locate(
        node,
        Error::invalid(cause, "a later version needs a newer coopnet"),
    ))
}

/// The values under the `known` keys of a map. A null is absent, unless it is a name.
fn fields<'n, 'a, const COUNT: usize>(
    document: &Document<'a>,
    node: &'n Node<'a>,
    known: [&str; COUNT],
    example: &str,
) -> Result<[Option<&'n Node<'a>>; COUNT]> {
    if !matches!(node.value, Value::Map(_)) {
        return Err(document.expected(node, "a map of fields", example));
    }
    let mut found = [None; COUNT];
    for (key, value) in node.entries() {
        let name = document.name(key)?;
        let Some(position) = known.iter().position(|field| *field == name) else {
            let error = match name.starts_with(|c: char| c.is_ascii_digit()) && value.is_null() {
                true => Error::syntax("a comma splits a number", "write it like 1234.5"),
                false => Error::unknown("field", name, known),
            };
            return Err(document.locate(key, error));
        };
        if found[position].replace(value).is_some() {
            return Err(document.locate(key, Error::repeated("key", name)));
        }
    }
    for (value, field) in found.iter_mut().zip(known) {
        *value =
            value.filter(|node| !node.is_null() || field == "name" && node.as_text() != Some(""));
    }
    Ok(found)
}

fn items<'n, 'a>(
    document: &Document<'a>,
    node: Option<&'n Node<'a>>,
    example: &str,
) -> Result<&'n [Node<'a>]> {
    node.map_or(Ok(&[]), |node| document.list(node, example))
}

fn entity(document: &Document<'_>, node: &Node<'_>, draft: &mut Draft) -> Result<()> {
    let [name, demand, supply, plans, price, standalone_cost, weight] = fields(
        document,
        node,
        [
            "name",
            "demand",
            "supply",
            "plans",
            "shortage_price",
            "standalone_cost",
            "weight",
        ],
        "{name: north, demand: 2}",
    )?;
    let text = name.map_or(Ok(""), |name| document.name(name))?;
    let entity = draft
        .add_entity(text)
        .map_err(|e| document.locate(name.unwrap_or(node), e))?;
    let first = draft.pair(entity, 0);
    for (commodity, rate) in amounts(document, demand, draft)? {
        draft.demand[first + commodity] = rate;
    }
    for (commodity, rate) in amounts(document, supply, draft)? {
        draft.supply[first + commodity] = rate;
    }
    for plan in items(document, plans, "[{output: 10, cost: 3}]")? {
        let [name, output, cost] = fields(
            document,
            plan,
            ["name", "output", "cost"],
            "{output: 10, cost: 3}",
        )?;
        let name = name.map(|name| document.name(name)).transpose()?;
        let cost = cost.map_or(Ok(Rational::ZERO), |cost| document.amount(cost))?;
        let output = amounts(document, output, draft)?;
        draft
            .add_plan(entity, name, cost, output)
            .map_err(|e| document.locate(plan, e))?;
    }
    if let Some(node) = price {
        draft.terms(entity).shortage_price = match node.value {
            Value::Map(_) => amounts(document, price, draft)?.into_iter().collect(),
            _ => {
                let price = document.amount(node)?;
                (0..draft.commodities.len())
                    .map(|commodity| (commodity, price.clone()))
                    .collect()
            }
        };
    }
    if let Some(cost) = standalone_cost {
        draft.terms(entity).standalone_cost = Some(document.amount(cost)?);
    }
    weight.map_or(Ok(()), |node| {
        draft
            .set_weight(entity, document.amount(node)?)
            .map_err(|e| document.locate(node, e))
    })
}

/// A map by commodity, or a plain number when there is one commodity.
fn amounts(
    document: &Document<'_>,
    node: Option<&Node<'_>>,
    draft: &Draft,
) -> Result<Vec<(usize, Rational)>> {
    let Some(node) = node else {
        return Ok(Vec::new());
    };
    if !matches!(node.value, Value::Map(_)) {
        if draft.commodities.len() == 1 {
            return Ok(vec![(0, document.amount(node)?)]);
        }
        let example = format!(
            "{{{}: 2}}",
            crate::error::shorten(draft.commodities.get(0), 40)
        );
        return Err(document.expected(node, "an amount for each commodity", &example));
    }
    let mut found = BTreeMap::new();
    for (key, value) in node.entries() {
        let name = document.name(key)?;
        let commodity = draft.commodities.require("commodity", name);
        let commodity = commodity.map_err(|error| document.locate(key, error))?;
        let amount = (!value.is_null())
            .then(|| document.amount(value))
            .transpose()?;
        if found.insert(commodity, amount).is_some() {
            return Err(document.locate(key, Error::repeated("key", name)));
        }
    }
    Ok(found
        .into_iter()
        .filter_map(|(commodity, amount)| Some((commodity, amount?)))
        .collect())
}

fn link(document: &Document<'_>, node: &Node<'_>, draft: &mut Draft) -> Result<()> {
    let [from, to] = document.list(node, "[north, south]")? else {
        return Err(document.expected(node, "two names", "[north, south]"));
    };
    let added = draft.add_link(document.name(from)?, document.name(to)?);
    added.map_err(|error| document.locate(node, error))
}
