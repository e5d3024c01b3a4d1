//! The maps, lists and amounts that a model's document is made of.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::io::read::document::{Document, Node, Value};
use crate::model::{Draft, Term};
use crate::number::Rational;

/// The values under the `known` keys of a map. A null is absent, unless it is a name.
pub(super) fn fields<'n, 'a, const COUNT: usize>(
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

pub(super) fn items<'n, 'a>(
    document: &Document<'a>,
    node: Option<&'n Node<'a>>,
    example: &str,
) -> Result<&'n [Node<'a>]> {
    node.map_or(Ok(&[]), |node| document.list(node, example))
}

/// A map by commodity, or a plain number when there is one commodity.
pub(super) fn amounts(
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

/// A map by commodity, or one number for all.
pub(super) fn term(
    document: &Document<'_>,
    node: Option<&Node<'_>>,
    draft: &Draft,
) -> Result<Term> {
    match node {
        None => Ok(Term::Absent),
        Some(map) if matches!(map.value, Value::Map(_)) => {
            amounts(document, node, draft).map(Term::Each)
        }
        Some(number) => document.amount(number).map(Term::All),
    }
}
