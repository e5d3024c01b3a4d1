//! JSON to a tree. serde_json does the parsing; its raw values keep each number's text and place.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{Document, Node, Value, too_deep};
use crate::error::{Error, Result, shorten};
use crate::io::read::text::place;
use crate::limits;

/// An error of serde_json in our terms.
pub(crate) fn json_error(error: &serde_json::Error, remedy: &str) -> Error {
    let message = error.to_string();
    let cause = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(cause, _)| cause);
    let place = format!("line {}, column {}", error.line(), error.column());
    Error::syntax(shorten(cause, 200), remedy).at(place)
}

const REMEDY: &str = "check the JSON syntax";

impl<'a> Document<'a> {
    pub fn json(text: &'a str) -> Result<Self> {
        let raw = serde_json::from_str(text).map_err(|error| json_error(&error, REMEDY))?;
        let root = convert(text, raw, 0, &mut Vec::new())?;
        Ok(Self {
            text,
            counts_characters: false,
            root,
        })
    }
}

/// `pending` holds the children of every collection being converted.
fn convert<'a>(
    text: &'a str,
    raw: &'a RawValue,
    depth: usize,
    pending: &mut Vec<&'a RawValue>,
) -> Result<Node<'a>> {
    let source = raw.get();
    let offset = source.as_ptr() as usize - text.as_ptr() as usize;
    let fail = |error: serde_json::Error| {
        Error::syntax(json_error(&error, REMEDY).cause(), REMEDY).at(place(text, offset))
    };

    let value = match source.as_bytes()[0] {
        b'[' | b'{' if depth >= limits::NESTING => return Err(too_deep().at(place(text, offset))),
        bracket @ (b'[' | b'{') => {
            let first = pending.len();
            raw.deserialize_any(Children(pending)).map_err(fail)?;
            let mut children = Vec::with_capacity(pending.len() - first);
            for position in first..pending.len() {
                children.push(convert(text, pending[position], depth + 1, pending)?);
            }
            pending.truncate(first);
            if bracket == b'[' {
                Value::List(children.into())
            } else {
                Value::Map(children.into())
            }
        }
        b'"' if source.contains('\\') => {
            Value::Text(Cow::Owned(serde_json::from_str(source).map_err(fail)?))
        }
        b'"' => Value::Text(Cow::Borrowed(&source[1..source.len() - 1])),
        b'n' => Value::Null(""),
        _ => Value::Text(Cow::Borrowed(source)),
    };
    Ok(Node::new(value, offset))
}

struct Children<'a, 'p>(&'p mut Vec<&'a RawValue>);

impl<'a> Visitor<'a> for Children<'a, '_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list or a map")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            self.0.push(item);
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> Result<(), A::Error> {
        while let Some((key, value)) = entries.next_entry()? {
            self.0.extend::<[&RawValue; 2]>([key, value]);
        }
        Ok(())
    }
}
