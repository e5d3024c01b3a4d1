//! GML to a tree. A file is keys and values in turn; a value is a word, a quoted string or a
//! bracketed run of more keys and values. Keys may repeat.

use super::{Document, Node, Value, too_deep};
use crate::error::{Error, Result};
use crate::io::read::text::place;
use crate::limits;

impl<'a> Document<'a> {
    pub fn gml(text: &'a str) -> Result<Self> {
        let fail =
            |cause: &str, at| Error::syntax(cause, "check the GML syntax").at(place(text, at));
        let mut nodes = Vec::new();

        // For each open bracket: where its children start, and its own offset.
        let mut open: Vec<(usize, usize)> = Vec::new();
        let mut rest = text.trim_start();

        while let Some(first) = rest.chars().next() {
            let at = text.len() - rest.len();
            let wants_key = (nodes.len() - open.last().map_or(0, |last| last.0)).is_multiple_of(2);
            let length = match first {
                '#' => rest.find(['\n', '\r']).unwrap_or(rest.len()),
                '[' | '"' if wants_key => return Err(fail("a value has no key", at)),
                '[' if open.len() >= limits::NESTING => return Err(too_deep().at(place(text, at))),
                '[' => {
                    open.push((nodes.len(), at));
                    1
                }
                ']' if !wants_key => return Err(fail("a key has no value", at)),
                ']' => {
                    let (start, offset) =
                        open.pop().ok_or_else(|| fail("`]` closes nothing", at))?;
                    let map = Value::Map(nodes.drain(start..).collect());
                    nodes.push(Node::new(map, offset));
                    1
                }
                '"' => {
                    let end = rest[1..]
                        .find('"')
                        .ok_or_else(|| fail("a quote is not closed", at))?;
                    nodes.push(Node::new(
                        Value::Text(html_escape::decode_html_entities(&rest[1..=end])),
                        at,
                    ));
                    end + 2
                }
                _ => {
                    let ends_word = |c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"');
                    let end = rest.find(ends_word).unwrap_or(rest.len());
                    nodes.push(Node::new(Value::Text(rest[..end].into()), at));
                    end
                }
            };
            rest = rest[length..].trim_start();
        }

        if let Some((_, at)) = open.last() {
            return Err(fail("a bracket is not closed", *at));
        }
        if !nodes.len().is_multiple_of(2) {
            return Err(fail("a key has no value", text.len()));
        }

        Ok(Self {
            text,
            counts_characters: false,
            root: Node::new(Value::Map(nodes.into()), 0),
        })
    }
}
