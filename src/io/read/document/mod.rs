//! A tree of lists, maps and text, with the place of each value.
//!
//! YAML, JSON and GML all parse into it. Scalars stay text as typed: serde's data model would turn
//! `0.1` into a float and `007` into a number before we saw them.
//!
//! | module | job |
//! | --- | --- |
//! | `gml` | GML to a tree |
//! | `json` | JSON to a tree |
//! | `yaml` | YAML events to a tree, with anchors, merge keys and a budget for what aliases add |

mod gml;
mod json;
mod yaml;

use std::borrow::Cow;
use std::rc::Rc;

use crate::error::{Error, Result};
use crate::limits;
use crate::model::parse_amount;
use crate::number::Rational;

pub(crate) use json::json_error;

pub(crate) struct Document<'a> {
    text: &'a str,
    /// The YAML parser counts characters; the others count bytes.
    counts_characters: bool,
    pub root: Node<'a>,
}

#[derive(Clone)]
pub(crate) struct Node<'a> {
    pub value: Value<'a>,
    offset: u32,
}

/// Collections are shared, so a YAML alias costs no copy.
#[derive(Clone)]
pub(crate) enum Value<'a> {
    /// No value, with its spelling: to YAML `null` is empty, yet it is also a fine name.
    Null(&'static str),
    Text(Cow<'a, str>),
    List(Rc<[Node<'a>]>),
    /// Keys and values in turn.
    Map(Rc<[Node<'a>]>),
}

fn too_deep() -> Error {
    let cause = format!(
        "values are nested deeper than the limit of {}",
        limits::NESTING
    );
    Error::limit(cause, "check for brackets that are not closed")
}

impl<'a> Node<'a> {
    fn new(value: Value<'a>, offset: usize) -> Self {
        Self {
            value,
            offset: offset as u32,
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(self.value, Value::Null(_))
    }

    pub fn as_text(&self) -> Option<&str> {
        match &self.value {
            Value::Null(spelling) => Some(spelling),
            Value::Text(text) => Some(text),
            Value::List(_) | Value::Map(_) => None,
        }
    }

    /// The keys and values of a map, in the order written. Other nodes have none.
    pub fn entries(&self) -> impl Iterator<Item = (&Self, &Self)> + Clone {
        let flat = if let Value::Map(flat) = &self.value {
            &flat[..]
        } else {
            &[]
        };
        flat.chunks_exact(2).map(|entry| (&entry[0], &entry[1]))
    }

    /// The first value under `key` that is not null.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let found = self
            .entries()
            .find(|(name, value)| name.as_text() == Some(key) && !value.is_null());
        found.map(|(_, value)| value)
    }
}

impl<'a> Document<'a> {
    /// Gives `error` the place of `node`.
    pub fn locate(&self, node: &Node<'_>, error: Error) -> Error {
        let mut offset = node.offset as usize;
        if self.counts_characters {
            offset = self
                .text
                .char_indices()
                .nth(offset)
                .map_or(self.text.len(), |(at, _)| at);
        }
        error.at(super::text::place(self.text, offset))
    }

    pub fn expected(&self, node: &Node<'_>, what: &str, example: &str) -> Error {
        let found = match &node.value {
            Value::Null(_) => "nothing".into(),
            Value::Text(text) => crate::error::quote(text),
            Value::List(_) => "a list".into(),
            Value::Map(_) => "a map".into(),
        };
        let cause = format!("expected {what}, found {found}");
        self.locate(
            node,
            Error::syntax(cause, format!("write it like {example}")),
        )
    }

    pub fn name<'n>(&self, node: &'n Node<'a>) -> Result<&'n str> {
        node.as_text()
            .ok_or_else(|| self.expected(node, "a name", "north"))
    }

    pub fn amount(&self, node: &Node<'a>) -> Result<Rational> {
        let Value::Text(text) = &node.value else {
            return Err(self.expected(node, "a number", "2.5"));
        };
        parse_amount(text).map_err(|error| self.locate(node, error))
    }

    pub fn list<'n>(&self, node: &'n Node<'a>, example: &str) -> Result<&'n [Node<'a>]> {
        match &node.value {
            Value::List(items) => Ok(items),
            _ => Err(self.expected(node, "a list", example)),
        }
    }

    pub fn flag(&self, node: &Node<'a>) -> Result<bool> {
        crate::model::parse_flag(node.as_text().unwrap_or(""))
            .map_err(|_| self.expected(node, "true or false", "true"))
    }
}
