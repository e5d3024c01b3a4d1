//! The top of a document, its entities and its links.

use super::fields::{amounts, fields, items, term};

use super::assets;
use crate::error::{Error, Result, quote};
use crate::io::read::document::{Document, Node, Value};
use crate::model::{Draft, EVERYONE, Model, Names, parse_number};
use crate::number::Rational;

/// The newest version of the model format.
pub(crate) const VERSION: u32 = 4;

pub(crate) fn model(document: &Document<'_>) -> Result<Model> {
    let root = &document.root;
    // First, because a later version may have fields that this one does not know.
    if let Some(version) = root.get("version") {
        check_version(document, version)?;
    }

    let [
        _,
        _,
        commodities,
        entities,
        links,
        undirected,
        relay,
        schedules,
        investments,
        peak_price,
    ] = fields(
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
            "schedules",
            "investments",
            "peak_price",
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

    let peak_prices = term(document, peak_price, &draft)?;
    draft.set_peak_prices(&peak_prices)?;

    assets::schedules(document, schedules, &mut draft)?;
    let model = draft.finish()?;
    match investments {
        Some(node) => assets::investments(document, node, &model),
        None => Ok(model),
    }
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
        storage,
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
            "storage",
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

    let [buying, selling] = [
        term(document, shortage_price, draft)?,
        term(document, surplus_price, draft)?,
    ];
    for (prices, given) in [
        (&mut draft.shortage_price, buying),
        (&mut draft.surplus_price, selling),
    ] {
        for commodity in 0..draft.commodities.len() {
            if let Some(price) = given.of(commodity) {
                prices.set(first + commodity, price.clone());
            }
        }
    }
    if let Some(node) = storage {
        assets::storage(document, node, entity, draft)?;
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

fn link(document: &Document<'_>, node: &Node<'_>, draft: &mut Draft) -> Result<()> {
    const EXAMPLE: &str = "[north, south] or {from: north, to: south, capacity: 5}";
    let (from, to, name, terms) = match &node.value {
        Value::List(ends) if ends.len() == 2 => (&ends[0], &ends[1], None, [None; 3]),
        Value::Map(_) => match fields(
            document,
            node,
            ["from", "to", "name", "capacity", "efficiency", "cost"],
            EXAMPLE,
        )? {
            [Some(from), Some(to), name, terms @ ..] => (from, to, name, terms),
            _ => return Err(document.expected(node, "`from` and `to`", EXAMPLE)),
        },
        _ => return Err(document.expected(node, "two names", EXAMPLE)),
    };

    let [capacity, efficiency, cost] = terms.map(|node| term(document, node, draft));
    let added = draft.add_link(
        document.name(from)?,
        document.name(to)?,
        [capacity?, efficiency?, cost?],
    );
    added.map_err(|error| document.locate(node, error))?;
    draft
        .links
        .name_last(name.map_or(Ok(""), |name| document.name(name))?);
    Ok(())
}
