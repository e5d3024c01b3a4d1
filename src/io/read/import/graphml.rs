//! GraphML, with the labels, arrows and groups that yEd keeps in its own namespace.

use std::collections::HashMap;
use std::rc::Rc;

use super::early_edges::EarlyEdges;
use super::graph::{Direction, Graph, Naming, Node};
use crate::error::{Error, Result};
use crate::io::read::xml::{self, Element, Visitor};

/// The declaration of an attribute.
struct Key {
    /// `None` for a key of drawing data.
    name: Option<String>,
    for_nodes: bool,
    for_edges: bool,
}

#[derive(Clone)]
enum Open {
    Root,
    Graph { directed: bool },
    Key(Rc<Key>),
    Default(Rc<Key>),
    Node(usize),
    Edge,
    NodeData(usize, Rc<Key>),
    EdgeData(Rc<Key>),
    DrawnLabel(usize),
    Other,
}

struct Reader<'g, 'o> {
    graph: &'g mut Graph<'o>,
    keys: HashMap<String, Rc<Key>>,
    node_default: Node,
    edge_defaults: Vec<(String, String)>,
    early: EarlyEdges,
    has_graph: bool,
}

pub(super) fn read(text: &str, graph: &mut Graph<'_>) -> Result<()> {
    let mut reader = Reader {
        graph,
        keys: HashMap::new(),
        node_default: Node::default(),
        edge_defaults: Vec::new(),
        early: EarlyEdges::default(),
        has_graph: false,
    };
    xml::walk(text, &mut reader)?;
    reader.early.connect(graph, text)
}

impl Reader<'_, '_> {
    fn declare(&mut self, element: &Element<'_>) -> Result<Open> {
        let id = element.require("id")?;
        let domain = element.get("for")?.unwrap_or("all".into());
        let is_drawing = element.get("yfiles.type")?.is_some();
        let name = element
            .get("attr.name")?
            .or((!is_drawing).then(|| id.clone()));

        let key = Rc::new(Key {
            name: name.map(Into::into),
            for_nodes: domain == "node" || domain == "all",
            for_edges: domain == "edge" || domain == "all",
        });
        self.keys.insert(id.into(), key.clone());
        Ok(Open::Key(key))
    }

    /// A key that was never declared goes by its id.
    fn key(&self, element: &Element<'_>) -> Result<Rc<Key>> {
        let id = element.require("key")?;
        let undeclared = || {
            Rc::new(Key {
                name: Some(id.to_string()),
                for_nodes: true,
                for_edges: true,
            })
        };
        Ok(self.keys.get(&*id).cloned().unwrap_or_else(undeclared))
    }

    fn start_edge(&mut self, element: &Element<'_>, directed: bool) -> Result<Open> {
        let directed = element
            .get("directed")?
            .map_or(directed, |flag| flag == "true" || flag == "1");
        self.early
            .add_edge(self.graph, element, Direction::of(directed))?;
        for (attribute, text) in &self.edge_defaults {
            self.graph.set_edge_attribute(attribute, text)?;
        }
        Ok(Open::Edge)
    }

    /// An element inside the data of a node or an edge.
    fn start_drawing(&mut self, element: &Element<'_>, open: &[Open]) -> Result<Open> {
        let data = open
            .iter()
            .rev()
            .find(|open| matches!(open, Open::NodeData(..) | Open::EdgeData(_)));

        match (element.name(), data) {
            ("NodeLabel" | "Label.Text", Some(Open::NodeData(node, _))) => {
                return Ok(Open::DrawnLabel(*node));
            }
            ("Label" | "label", Some(Open::NodeData(node, _))) => {
                let text = element.get("Text")?.or(element.get("text")?);
                self.graph.nodes[*node].set_label(&text.unwrap_or_default(), Naming::Drawing);
            }
            ("GroupNode" | "TableNode", Some(Open::NodeData(node, _))) => {
                self.graph.nodes[*node].is_group = true
            }
            ("Arrows", Some(Open::EdgeData(_)))
                if self.graph.directions.last() == Some(&Direction::Forward) =>
            {
                let has_head = |end| {
                    element
                        .get(end)
                        .map(|head| head.is_some_and(|head| head != "none"))
                };
                self.graph
                    .follow_arrows(has_head("source")?, has_head("target")?)?;
            }
            _ => {}
        }
        Ok(Open::Other)
    }
}

impl Visitor for Reader<'_, '_> {
    type Open = Open;

    fn start(&mut self, element: &Element<'_>, open: &[Open]) -> Result<Open> {
        if element.is_foreign {
            return self.start_drawing(element, open);
        }

        Ok(match (element.name(), open.last()) {
            ("graph", None | Some(Open::Root)) if self.has_graph => {
                return Err(Error::syntax("the file holds a second graph", "keep one"));
            }
            ("graph", None | Some(Open::Root | Open::Node(_) | Open::Edge)) => {
                self.has_graph = true;
                let outer = open.iter().rev().find_map(|open| {
                    if let Open::Graph { directed } = open {
                        Some(*directed)
                    } else {
                        None
                    }
                });
                let own = element.get("edgedefault")?.map(|kind| kind == "directed");
                Open::Graph {
                    directed: own.or(outer).unwrap_or(false),
                }
            }
            (_, None) => Open::Root,
            ("key", Some(Open::Root | Open::Graph { .. })) => self.declare(element)?,
            ("default", Some(Open::Key(key))) => Open::Default(key.clone()),
            ("node", Some(Open::Graph { .. })) => {
                let mut node = self.node_default.as_default();
                node.is_group = element
                    .get("yfiles.foldertype")?
                    .is_some_and(|kind| kind != "leaf");
                Open::Node(self.graph.add_node(&element.require("id")?, node)?)
            }
            ("edge", Some(Open::Graph { directed })) => self.start_edge(element, *directed)?,
            ("hyperedge", Some(Open::Graph { .. })) => {
                return Err(Error::syntax("a hyperedge is not a link", "use edges"));
            }
            ("data", Some(Open::Node(node))) => Open::NodeData(*node, self.key(element)?),
            ("data", Some(Open::Edge)) => Open::EdgeData(self.key(element)?),
            _ => self.start_drawing(element, open)?,
        })
    }

    fn end(&mut self, element: Open, text: &str) -> Result<()> {
        match element {
            Open::DrawnLabel(node) => self.graph.nodes[node].set_label(text, Naming::Drawing),
            _ if text.trim().is_empty() => {}
            Open::NodeData(node, key) => key
                .name
                .iter()
                .try_for_each(|name| self.graph.set_node_attribute(node, name, text))?,
            Open::EdgeData(key) => key
                .name
                .iter()
                .try_for_each(|name| self.graph.set_edge_attribute(name, text))?,
            Open::Default(key) => {
                let Some(name) = &key.name else { return Ok(()) };
                if key.for_nodes && !self.node_default.set(name, text)? {
                    self.graph.leave_node_attribute(name);
                }
                self.edge_defaults
                    .extend(key.for_edges.then(|| (name.clone(), text.into())));
            }
            _ => {}
        }
        Ok(())
    }
}
