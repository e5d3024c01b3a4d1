//! Stores, schedules and investments in a document.

use super::fields::{fields, items, term};
use crate::error::Result;
use crate::io::read::document::{Document, Node, Value};
use crate::model::{Draft, InvestmentDraft, Model, ScheduleDraft, StoreField, Term};

pub(super) fn storage(
    document: &Document<'_>,
    node: &Node<'_>,
    entity: usize,
    draft: &mut Draft,
) -> Result<()> {
    let mut terms: [Term; 6] = Default::default();
    for (own, given) in terms.iter_mut().zip(fields(
        document,
        node,
        StoreField::NAMES,
        "{size: 6.4, power: 5}",
    )?) {
        *own = term(document, given, draft)?;
    }
    draft
        .set_storage(entity, &terms)
        .map_err(|error| document.locate(node, error))
}

pub(super) fn schedules(
    document: &Document<'_>,
    node: Option<&Node<'_>>,
    draft: &mut Draft,
) -> Result<()> {
    const EXAMPLE: &str = "{name: radio, modes: [ab, [bc, de]]}";

    let listed = items(document, node, "[{name: radio, modes: [ab, ba]}]")?;
    if listed.is_empty() {
        return Ok(());
    }

    let mut schedules = ScheduleDraft::new(draft);
    for node in listed {
        let [name, modes] = fields(document, node, ["name", "modes"], EXAMPLE)?;
        let name = name.map(|name| document.name(name)).transpose()?;
        let schedule = schedules
            .add(name)
            .map_err(|error| document.locate(node, error))?;

        let modes = items(document, modes, "[ab, [bc, de]]")?;
        if modes.is_empty() {
            return Err(document.expected(node, "at least one mode", EXAMPLE));
        }
        for node in modes {
            let links = match &node.value {
                Value::List(links) if links.is_empty() => {
                    return Err(document.expected(node, "at least one link", "[bc, de]"));
                }
                Value::List(links) => links,
                _ => std::slice::from_ref(node),
            };
            let mode = schedules.add_mode(schedule);
            for link in links {
                schedules
                    .add_link(schedule, mode, document.name(link)?)
                    .map_err(|error| document.locate(link, error))?;
            }
        }
    }
    Ok(())
}

pub(super) fn investments(
    document: &Document<'_>,
    list: &Node<'_>,
    model: &Model,
) -> Result<Model> {
    const EXAMPLE: &str = "{name: cable, cost: 2, adds: {tie.capacity: 1}}";

    let mut draft = InvestmentDraft::new(model);
    for node in document.list(list, &format!("[{EXAMPLE}]"))? {
        let [name, cost, most, whole, adds] = fields(
            document,
            node,
            ["name", "cost", "most", "whole", "adds"],
            EXAMPLE,
        )?;
        let [cost, most] =
            [cost, most].map(|node| node.map(|node| document.amount(node)).transpose());
        let is_whole = whole.map_or(Ok(false), |node| document.flag(node))?;
        let name = name.map_or(Ok(""), |name| document.name(name))?;
        let investment = draft
            .add(name, cost?, most?, is_whole)
            .map_err(|error| document.locate(node, error))?;

        let Some(adds) = adds.filter(|adds| adds.entries().next().is_some()) else {
            return Err(document.expected(
                adds.unwrap_or(node),
                "`adds`, with an amount for each address",
                EXAMPLE,
            ));
        };
        for (address, amount) in adds.entries() {
            draft
                .add_to(
                    investment,
                    document.name(address)?,
                    document.amount(amount)?,
                )
                .map_err(|error| document.locate(address, error))?;
        }
    }
    draft.finish()
}
