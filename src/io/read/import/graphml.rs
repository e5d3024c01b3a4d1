//! GraphML, through quick-xml's events. Custom entities are refused, so none can expand.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Attributes, Graph};
use crate::error::{Error, Result, shorten};
use crate::io::read::text::place;
use crate::limits;
use crate::model::parse_amount;

#[derive(Clone, Copy)]
enum Meaning {
    Label,
    Name,
    Demand,
    Supply,
}

/// An element whose end has not been seen.
enum Open {
    Graph {
        directed: bool,
    },
    Key(Option<Meaning>),
    Node(usize),
    /// Text that sets an attribute of a node, or its default.
    Value(Meaning, Option<usize>),
    Other,
}

#[derive(Default)]
struct State {
    graph: Graph,
    keys: HashMap<String, Meaning>,
    defaults: Attributes,
    open: Vec<Open>,
    text: String,
    /// Edges may come before their nodes. Each has its ends, direction and offset.
    edges: Vec<(String, String, bool, usize)>,
    graphs: usize,
}

fn malformed(cause: impl ToString) -> Error {
    Error::syntax(shorten(&cause.to_string(), 200), "check the GraphML syntax")
}

pub(super) fn read(text: &str) -> Result<Graph> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut state = State::default();
    loop {
        let offset = reader.buffer_position() as usize;
        let taken = match reader.read_event() {
            Ok(Event::Eof) if state.open.is_empty() => break,
            Ok(Event::Eof) => Err(malformed("the file ends inside an element")),
            Ok(event) => state.take(event, offset),
            Err(error) => Err(malformed(error)),
        };
        taken.map_err(|error| error.at(place(text, offset)))?;
    }
    for (from, to, directed, offset) in &state.edges {
        state
            .graph
            .connect(from, to, *directed)
            .map_err(|error| error.at(place(text, *offset)))?;
    }
    Ok(state.graph)
}

impl State {
    fn take(&mut self, event: Event<'_>, offset: usize) -> Result<()> {
        let in_value = || self.open.iter().any(|open| matches!(open, Open::Value(..)));
        match event {
            Event::Start(_) if self.open.len() >= limits::NESTING => {
                let cause = format!(
                    "elements are nested deeper than the limit of {}",
                    limits::NESTING
                );
                return Err(Error::limit(cause, "check for tags that are not closed"));
            }
            Event::Start(element) => {
                let open = self.start(&element, offset)?;
                self.open.push(open);
            }
            Event::End(_) => {
                if let Some(Open::Value(meaning, node)) = self.open.pop() {
                    self.set(meaning, node)?;
                }
            }
            Event::Text(text) if in_value() => self.text += &text.xml10_content(),
            Event::CData(text) if in_value() => self.text += &text.xml10_content(),
            Event::GeneralRef(name) => {
                let entity = format!("&{};", name.xml10_content());
                let resolved = quick_xml::escape::unescape(&entity).map_err(malformed)?;
                if in_value() {
                    self.text += &resolved;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, element: &BytesStart<'_>, offset: usize) -> Result<Open> {
        let get = |name: &str| -> Result<Option<String>> {
            let attribute = element.try_get_attribute(name).map_err(malformed)?;
            let value = attribute.map(|found| found.normalized_value(XmlVersion::Implicit1_0));
            Ok(value.transpose().map_err(malformed)?.map(String::from))
        };
        let require =
            |name: &str| get(name)?.ok_or_else(|| malformed(format!("`{name}` is missing")));
        Ok(match (element.local_name().as_ref(), self.open.last()) {
            ("key", _) => {
                let for_nodes =
                    get("for")?.is_none_or(|domain| domain == "node" || domain == "all");
                let meaning = match get("attr.name")?
                    .unwrap_or_default()
                    .to_lowercase()
                    .as_str()
                {
                    _ if !for_nodes => None,
                    "label" => Some(Meaning::Label),
                    "name" => Some(Meaning::Name),
                    "demand" => Some(Meaning::Demand),
                    "supply" => Some(Meaning::Supply),
                    _ => None,
                };
                if let Some(meaning) = meaning {
                    self.keys.insert(require("id")?, meaning);
                }
                Open::Key(meaning)
            }
            ("default", Some(Open::Key(Some(meaning)))) => Open::Value(*meaning, None),
            ("graph", _) => {
                self.graphs += usize::from(self.open.len() <= 1);
                if self.graphs > 1 {
                    return Err(Error::syntax("the file holds a second graph", "keep one"));
                }
                Open::Graph {
                    directed: get("edgedefault")?.as_deref() == Some("directed"),
                }
            }
            ("node", Some(Open::Graph { .. })) => Open::Node(
                self.graph
                    .add_node(&require("id")?, self.defaults.clone())?,
            ),
            ("edge", Some(Open::Graph { directed })) => {
                let directed =
                    get("directed")?.map_or(*directed, |flag| flag == "true" || flag == "1");
                self.edges
                    .push((require("source")?, require("target")?, directed, offset));
                Open::Other
            }
            ("hyperedge", _) => {
                return Err(Error::syntax("a hyperedge is not a link", "use edges"));
            }
            ("data", Some(Open::Node(node))) => match self.keys.get(&require("key")?) {
                Some(meaning) => Open::Value(*meaning, Some(*node)),
                None => Open::Other,
            },
            // Where yEd keeps a label.
            ("NodeLabel", _) => {
                let node = self.open.iter().rev().find_map(|open| match open {
                    Open::Node(node) => Some(*node),
                    _ => None,
                });
                node.map_or(Open::Other, |node| Open::Value(Meaning::Name, Some(node)))
            }
            _ => Open::Other,
        })
    }

    fn set(&mut self, meaning: Meaning, node: Option<usize>) -> Result<()> {
        let text = std::mem::take(&mut self.text);
        let attributes = node.map_or(&mut self.defaults, |node| &mut self.graph.nodes[node]);
        match (meaning, text.trim()) {
            (_, "") => {}
            (Meaning::Label, label) => attributes.label = Some(label.into()),
            (Meaning::Name, name) => {
                attributes.label = attributes.label.take().or(Some(name.into()))
            }
            (Meaning::Demand, amount) => attributes.demand = Some(parse_amount(amount)?),
            (Meaning::Supply, amount) => attributes.supply = Some(parse_amount(amount)?),
        }
        Ok(())
    }
}
