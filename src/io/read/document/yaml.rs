//! YAML events to a tree, with anchors, merge keys and a budget for what aliases add.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::{Document, Node, Value, too_deep};
use crate::error::{Error, Result};
use crate::limits;

/// What a node would amount to if its aliases were written out.
#[derive(Clone, Copy)]
struct Expansion {
    values: u64,
    depth: usize,
}

/// A collection whose end has not been seen.
struct OpenCollection {
    is_map: bool,
    anchor: usize,
    offset: usize,
    first_child: usize,
    extent: Expansion,
    merges: bool,
}

/// A collection takes about as much memory as this many scalars.
const COLLECTION_VALUES: u64 = 4;

impl<'a> Document<'a> {
    pub fn yaml(text: &'a str) -> Result<Self> {
        let mut tree = TreeBuilder {
            rest: text,
            ..TreeBuilder::default()
        };
        if let Some(at) = text.find('\0') {
            // The parser takes it for the end of the file, and would drop the rest.
            let error = Error::syntax("the text holds a NUL character", "save the file as UTF-8");
            return Err(error.at(crate::io::read::text::place(text, at)));
        }

        for event in Parser::new_from_str(text) {
            let place = |mark: &saphyr_parser::Marker| {
                format!("line {}, column {}", mark.line(), mark.col() + 1)
            };
            let (event, span) = event.map_err(|error| {
                let cause = match error.info().contains("recursion limit") {
                    true => too_deep(),
                    false => Error::syntax(error.info(), "check the YAML syntax"),
                };
                cause.at(place(error.marker()))
            })?;
            tree.take(event, span.start.index())
                .map_err(|error| error.at(place(&span.start)))?;
        }

        let root = tree.nodes.pop().unwrap_or(Node::new(Value::Null(""), 0));
        Ok(Self {
            text,
            counts_characters: true,
            root,
        })
    }
}

#[derive(Default)]
struct TreeBuilder<'a> {
    /// The text from the last scalar on, and the characters before that.
    rest: &'a str,
    passed: usize,

    /// The finished children of all open collections.
    nodes: Vec<Node<'a>>,
    open: Vec<OpenCollection>,
    anchors: HashMap<usize, (Node<'a>, Expansion)>,
    aliased_values: u64,
}

impl<'a> TreeBuilder<'a> {
    fn take(&mut self, event: Event<'a>, offset: usize) -> Result<()> {
        match event {
            Event::Scalar(text, style, anchor, _) => {
                let extent = Expansion {
                    values: 1 + text.len() as u64 / 16,
                    depth: 0,
                };
                let plain = style == ScalarStyle::Plain;
                if let Some(parent) = self.open.last_mut().filter(|_| plain && text == "<<") {
                    parent.merges = parent.is_map;
                }
                let null = ["", "~", "null", "Null", "NULL"]
                    .into_iter()
                    .find(|null| *null == text);
                let value = null
                    .filter(|_| plain)
                    .map_or_else(|| Value::Text(self.borrowed(text, offset)), Value::Null);
                self.add(Node::new(value, offset), extent, anchor)
            }
            Event::Alias(anchor) => {
                let (node, extent) = self.anchors.get(&anchor).cloned().ok_or_else(|| {
                    Error::syntax("an alias lies inside its own anchor", "write the value out")
                })?;
                self.aliased_values += extent.values;
                if self.aliased_values > limits::ALIAS_VALUES {
                    let most = limits::ALIAS_VALUES;
                    let cause = format!("aliases expand past the limit of {most} values");
                    return Err(Error::limit(cause, "do not nest aliases"));
                }
                self.add(node, extent, 0)
            }
            Event::SequenceStart(anchor, _) => self.start(false, anchor, offset),
            Event::MappingStart(anchor, _) => self.start(true, anchor, offset),
            Event::SequenceEnd | Event::MappingEnd => self.end(),
            _ => Ok(()),
        }
    }

    /// The parser gives each scalar a buffer of its own, though most stand in the text as they are.
    fn borrowed(&mut self, scalar: Cow<'a, str>, offset: usize) -> Cow<'a, str> {
        if let Some((at, _)) = offset
            .checked_sub(self.passed)
            .and_then(|ahead| self.rest.char_indices().nth(ahead))
        {
            self.rest = &self.rest[at..];
            self.passed = offset;
        }

        let unquoted = self.rest.strip_prefix(['"', '\'']).unwrap_or(self.rest);
        match unquoted.get(..scalar.len()) {
            Some(written) if written == scalar => written.into(),
            _ => String::from(&*scalar).into(),
        }
    }

    fn start(&mut self, is_map: bool, anchor: usize, offset: usize) -> Result<()> {
        if self.open.len() >= limits::NESTING {
            return Err(too_deep());
        }

        let extent = Expansion {
            values: COLLECTION_VALUES,
            depth: 1,
        };
        let first_child = self.nodes.len();
        self.open.push(OpenCollection {
            is_map,
            anchor,
            offset,
            first_child,
            extent,
            merges: false,
        });
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let Some(open) = self.open.pop() else {
            return Ok(());
        };
        let children = self.nodes.drain(open.first_child..);
        let value = match (open.is_map, open.merges) {
            (false, _) => Value::List(children.collect()),
            (true, false) => Value::Map(children.collect()),
            (true, true) => Value::Map(merge(&children.collect::<Vec<_>>()).into()),
        };
        self.add(Node::new(value, open.offset), open.extent, open.anchor)
    }

    fn add(&mut self, node: Node<'a>, extent: Expansion, anchor: usize) -> Result<()> {
        if extent.depth > limits::NESTING {
            return Err(too_deep());
        }
        if anchor != 0 {
            self.anchors.insert(anchor, (node.clone(), extent));
        }

        match self.open.last_mut() {
            Some(parent) => {
                parent.extent.values += extent.values;
                parent.extent.depth = parent.extent.depth.max(extent.depth + 1);
            }
            None if node.is_null() => return Ok(()),
            None if self.nodes.is_empty() => {}
            None => {
                return Err(Error::syntax(
                    "the file holds a second document",
                    "keep one",
                ));
            }
        }
        self.nodes.push(node);
        Ok(())
    }
}

/// A map's own entries, then those of its `<<` sources that it does not set.
fn merge<'a>(flat: &[Node<'a>]) -> Vec<Node<'a>> {
    let is_map = |node: &Node<'_>| matches!(node.value, Value::Map(_));
    let mut merged = Vec::new();
    let mut sources = Vec::new();
    let mut seen = HashSet::new();
    for entry in flat.chunks_exact(2) {
        match (entry[0].as_text(), &entry[1].value) {
            (Some("<<"), Value::Map(_)) => sources.push(&entry[1]),
            (Some("<<"), Value::List(maps)) if maps.iter().all(is_map) => sources.extend(&**maps),
            (key, _) => {
                seen.insert(key);
                merged.extend_from_slice(entry);
            }
        }
    }

    for (key, value) in sources.into_iter().flat_map(Node::entries) {
        if seen.insert(key.as_text()) {
            merged.extend([key.clone(), value.clone()]);
        }
    }
    merged
}
