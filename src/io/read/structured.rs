//! A YAML or JSON document to a model.

use std::collections::BTreeMap;

use super::document::{Document, Node, Value};
use crate::error::{Error, Result, quote};
use crate::model::{Draft, EVERYONE, Model, Names, Term, parse_number};
use crate::number::Rational;

/// The newest version of the model format.
pub(crate) const VERSION: u32 = 2;

pub(crate) fn model(document: &Document<'_>) -> Result<Model> {
    let root = &document.root;
    // First, because a later version may have fields that this one does not know.
    if let Some(version) = root.get("version") {
        check_version(document, version)?;
    }

    let [_, _, commodities, entities, links, undirected, relay] = fields(
        document,
        root,
        [
            "version",
            "$schema",
            "commodities",
            "entities",
            "links",
            "undirected",
            "relay",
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

    draft.undirected = undirected.map_or(Ok(false), |node| document.flag(node))?;
    draft.relays.by_default = relay.map_or(Ok(false), |node| document.flag(node))?;
    match links {
        Some(node) if node.as_text() == Some("all") => draft.links.push_plain(EVERYONE, EVERYONE),
        _ => {
            for node in items(document, links, "[[north, south]], or the word all")? {
                link(document, node, &mut draft)?;
            }
        }
    }

    draft.finish()
}

fn check_version(document: &Document<'_>, node: &Node<'_>) -> Result<()> {
    let stated = document.amount(node)?;
    if (1..=VERSION).any(|version| stated == Rational::from(version)) {
        return Ok(());
    }
    let version = quote(node.as_text().unwrap_or(""));
    let cause =
        format!("the model has version {version}, and this coopnet reads up to version {VERSION}");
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
        *value = value.filter(|node| {
            !node.is_null()
                || ["name", "owner", "from", "to"].contains(&field) && node.as_text() != Some("")
        });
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
    let [
        name,
        demand,
        supply,
        plans,
        shortage_price,
        surplus_price,
        standalone_cost,
        weight,
        relay,
        owner,
        x,
        y,
    ] = fields(
        document,
        node,
        [
            "name",
            "demand",
            "supply",
            "plans",
            "shortage_price",
            "surplus_price",
            "standalone_cost",
            "weight",
            "relay",
            "owner",
            "x",
            "y",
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

    if let Some(node) = shortage_price {
        draft.details(entity).shortage_price = prices(document, node, draft)?;
    }
    if let Some(node) = surplus_price {
        draft.details(entity).surplus_price = prices(document, node, draft)?;
    }
    if let Some(node) = relay {
        draft.set_relay(entity, document.flag(node)?);
    }
    if let Some(node) = owner {
        draft
            .set_owner(entity, document.name(node)?)
            .map_err(|error| document.locate(node, error))?;
    }

    for (axis, node) in [x, y]
        .into_iter()
        .enumerate()
        .filter_map(|(axis, node)| Some((axis, node?)))
    {
        let text = node
            .as_text()
            .ok_or_else(|| document.expected(node, "a number", "-2.5"))?;
        draft.details(entity).position[axis] =
            Some(parse_number(text).map_err(|error| document.locate(node, error))?);
    }
    if let Some(cost) = standalone_cost {
        draft.details(entity).standalone_cost = Some(document.amount(cost)?);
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

/// A map by commodity, or one price for all.
fn prices(
    document: &Document<'_>,
    node: &Node<'_>,
    draft: &Draft,
) -> Result<BTreeMap<usize, Rational>> {
    if matches!(node.value, Value::Map(_)) {
        return Ok(amounts(document, Some(node), draft)?.into_iter().collect());
    }
    let price = document.amount(node)?;
    Ok((0..draft.commodities.len())
        .map(|commodity| (commodity, price.clone()))
        .collect())
}

fn link(document: &Document<'_>, node: &Node<'_>, draft: &mut Draft) -> Result<()> {
    const EXAMPLE: &str = "[north, south] or {from: north, to: south, capacity: 5}";
    let (from, to, terms) = match &node.value {
        Value::List(ends) if ends.len() == 2 => (&ends[0], &ends[1], [None; 3]),
        Value::Map(_) => match fields(
            document,
            node,
            ["from", "to", "capacity", "efficiency", "cost"],
            EXAMPLE,
        )? {
            [Some(from), Some(to), terms @ ..] => (from, to, terms),
            _ => return Err(document.expected(node, "`from` and `to`", EXAMPLE)),
        },
        _ => return Err(document.expected(node, "two names", EXAMPLE)),
    };

    let [capacity, efficiency, cost] = terms.map(|term| match term {
        None => Ok(Term::Absent),
        Some(node) if matches!(node.value, Value::Map(_)) => {
            amounts(document, term, draft).map(Term::Each)
        }
        Some(node) => document.amount(node).map(Term::All),
    });
    let added = draft.add_link(
        document.name(from)?,
        document.name(to)?,
        [capacity?, efficiency?, cost?],
    );
    added.map_err(|error| document.locate(node, error))
}
