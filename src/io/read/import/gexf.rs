//! Gephi's GEXF.

use std::collections::HashMap;

use super::early_edges::EarlyEdges;
use super::graph::{Direction, Graph, GraphNode, Naming};
use crate::error::{Error, Result, quote};
use crate::io::read::xml::{self, Element, Visitor, malformed};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Class {
    Node,
    Edge,
}

enum GexfElement {
    Attributes(Class),
    Attribute(Class, String),
    Default(Class, String),
    Node(usize),
    Edge,
    Other,
}

struct GexfReader<'g, 'o> {
    graph: &'g mut Graph<'o>,
    titles: HashMap<(Class, String), String>,
    node_default: GraphNode,
    edge_defaults: Vec<(String, String)>,
    /// That of an edge with no type of its own. It is set once the graph has started.
    direction: Option<Direction>,
    early: EarlyEdges,
}

pub(super) fn read(text: &str, graph: &mut Graph<'_>) -> Result<()> {
    let mut reader = GexfReader {
        graph,
        titles: HashMap::new(),
        node_default: GraphNode::default(),
        edge_defaults: Vec::new(),
        direction: None,
        early: EarlyEdges::default(),
    };
    xml::walk(text, &mut reader)?;
    reader.early.connect(graph, text)
}

fn direction(element: &Element<'_>, attribute: &str) -> Result<Option<Direction>> {
    match element.get(attribute)?.as_deref() {
        None => Ok(None),
        Some("directed") => Ok(Some(Direction::Forward)),
        Some("undirected" | "mutual") => Ok(Some(Direction::Both)),
        Some(other) => Err(malformed(format!("{} is not a type of edge", quote(other)))),
    }
}

impl GexfReader<'_, '_> {
    fn start_graph(&mut self, element: &Element<'_>) -> Result<()> {
        if element.get("mode")?.is_some_and(|mode| mode == "dynamic") {
            return Err(Error::invalid(
                "this GEXF graph changes over time",
                "export one moment of it",
            ));
        }
        let own = direction(element, "defaultedgetype")?.unwrap_or(Direction::Both);
        match self.direction.replace(own) {
            Some(_) => Err(Error::syntax("the file holds a second graph", "keep one")),
            None => Ok(()),
        }
    }

    fn start_edge(&mut self, element: &Element<'_>) -> Result<()> {
        let own = direction(element, "type")?
            .or(self.direction)
            .unwrap_or(Direction::Both);
        self.early.add_edge(self.graph, element, own)?;
        self.graph.set_default_weight()?;
        for (attribute, text) in &self.edge_defaults {
            self.graph.set_edge_attribute(attribute, text)?;
        }
        for attribute in ["weight", "label"] {
            if let Some(text) = element.get(attribute)? {
                self.graph.set_edge_attribute(attribute, &text)?;
            }
        }
        Ok(())
    }

    fn set_value(&mut self, element: &Element<'_>, owner: Option<&GexfElement>) -> Result<()> {
        let id = element
            .get("for")?
            .map_or_else(|| element.require("id"), Ok)?;
        let text = element.require("value")?;
        let title = |class| {
            self.titles
                .get(&(class, id.to_string()))
                .map_or(&*id, String::as_str)
        };

        match owner {
            Some(GexfElement::Node(node)) => {
                self.graph
                    .set_node_attribute(*node, title(Class::Node), &text)
            }
            Some(GexfElement::Edge) => self.graph.set_edge_attribute(title(Class::Edge), &text),
            _ => Ok(()),
        }
    }
}

impl Visitor for GexfReader<'_, '_> {
    type Open = GexfElement;

    fn start(&mut self, element: &Element<'_>, open: &[GexfElement]) -> Result<GexfElement> {
        match (element.name(), open.last()) {
            ("position", Some(GexfElement::Node(node))) => {
                for (axis, name) in ["x", "y"].into_iter().enumerate() {
                    self.graph.nodes[*node].set_position(
                        1,
                        axis,
                        &element.get(name)?.unwrap_or_default(),
                    );
                }
            }
            _ if element.is_foreign => {}
            ("graph", _) => self.start_graph(element)?,
            ("attributes", _) => {
                let is_edge = element.get("class")?.is_some_and(|class| class == "edge");
                return Ok(GexfElement::Attributes(if is_edge {
                    Class::Edge
                } else {
                    Class::Node
                }));
            }
            ("attribute", Some(GexfElement::Attributes(class))) => {
                let id = element.require("id")?;
                let title = element.get("title")?.unwrap_or(id.clone()).into_owned();
                self.titles.insert((*class, id.into()), title.clone());
                return Ok(GexfElement::Attribute(*class, title));
            }
            ("default", Some(GexfElement::Attribute(class, title))) => {
                return Ok(GexfElement::Default(*class, title.clone()));
            }
            ("node", _) => {
                let mut node = self.node_default.as_default();
                node.set_label(&element.get("label")?.unwrap_or_default(), Naming::Label);
                return self
                    .graph
                    .add_node(&element.require("id")?, node)
                    .map(GexfElement::Node);
            }
            ("edge", _) => return self.start_edge(element).map(|()| GexfElement::Edge),
            ("attvalue", _) => self.set_value(element, open.iter().rev().nth(1))?,
            _ => {}
        }
        Ok(GexfElement::Other)
    }

    fn end(&mut self, element: GexfElement, text: &str) -> Result<()> {
        match element {
            GexfElement::Default(Class::Node, title) => {
                self.node_default.set(&title, text).map(drop)?
            }
            GexfElement::Default(Class::Edge, title) => {
                self.edge_defaults.push((title, text.into()))
            }
            _ => {}
        }
        Ok(())
    }
}
