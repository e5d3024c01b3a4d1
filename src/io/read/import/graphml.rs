//! GraphML, with the labels, arrows and groups that yEd keeps in its own namespace.

use std::collections::HashMap;
use std::rc::Rc;

use super::early_edges::EarlyEdges;
use super::graph::{Direction, Graph, GraphNode, Naming};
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
enum GraphmlElement {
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

struct GraphmlReader<'g, 'o> {
    graph: &'g mut Graph<'o>,
    keys: HashMap<String, Rc<Key>>,
    node_default: GraphNode,
    edge_defaults: Vec<(String, String)>,
    early: EarlyEdges,
    has_graph: bool,
}

pub(super) fn read(text: &str, graph: &mut Graph<'_>) -> Result<()> {
    let mut reader = GraphmlReader {
        graph,
        keys: HashMap::new(),
        node_default: GraphNode::default(),
        edge_defaults: Vec::new(),
        early: EarlyEdges::default(),
        has_graph: false,
    };
    xml::walk(text, &mut reader)?;
    reader.early.connect(graph, text)
}

impl GraphmlReader<'_, '_> {
    fn declare(&mut self, element: &Element<'_>) -> Result<GraphmlElement> {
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
        Ok(GraphmlElement::Key(key))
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

    fn start_edge(&mut self, element: &Element<'_>, directed: bool) -> Result<GraphmlElement> {
        let directed = element
            .get("directed")?
            .map_or(directed, |flag| flag == "true" || flag == "1");
        self.early
            .add_edge(self.graph, element, Direction::of(directed))?;
        for (attribute, text) in &self.edge_defaults {
            self.graph.set_edge_attribute(attribute, text)?;
        }
        Ok(GraphmlElement::Edge)
    }

    /// An element inside the data of a node or an edge.
    fn start_drawing(
        &mut self,
        element: &Element<'_>,
        open: &[GraphmlElement],
    ) -> Result<GraphmlElement> {
        let data = open.iter().rev().find(|open| {
            matches!(
                open,
                GraphmlElement::NodeData(..) | GraphmlElement::EdgeData(_)
            )
        });

        match (element.name(), data) {
            ("NodeLabel" | "Label.Text", Some(GraphmlElement::NodeData(node, _))) => {
                return Ok(GraphmlElement::DrawnLabel(*node));
            }
            ("Label" | "label", Some(GraphmlElement::NodeData(node, _))) => {
                let text = element.get("Text")?.or(element.get("text")?);
                self.graph.nodes[*node].set_label(&text.unwrap_or_default(), Naming::Drawing);
            }
            ("GroupNode" | "TableNode", Some(GraphmlElement::NodeData(node, _))) => {
                self.graph.nodes[*node].is_group = true
            }
            ("Arrows", Some(GraphmlElement::EdgeData(_)))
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
        Ok(GraphmlElement::Other)
    }
}

impl Visitor for GraphmlReader<'_, '_> {
    type Open = GraphmlElement;

    fn start(&mut self, element: &Element<'_>, open: &[GraphmlElement]) -> Result<GraphmlElement> {
        if element.is_foreign {
            return self.start_drawing(element, open);
        }

        Ok(match (element.name(), open.last()) {
            ("graph", None | Some(GraphmlElement::Root)) if self.has_graph => {
                return Err(Error::syntax("the file holds a second graph", "keep one"));
            }
            (
                "graph",
                None | Some(GraphmlElement::Root | GraphmlElement::Node(_) | GraphmlElement::Edge),
            ) => {
                self.has_graph = true;
                let outer = open.iter().rev().find_map(|open| {
                    if let GraphmlElement::Graph { directed } = open {
                        Some(*directed)
                    } else {
                        None
                    }
                });
                let own = element.get("edgedefault")?.map(|kind| kind == "directed");
                GraphmlElement::Graph {
                    directed: own.or(outer).unwrap_or(false),
                }
            }
            (_, None) => GraphmlElement::Root,
            ("key", Some(GraphmlElement::Root | GraphmlElement::Graph { .. })) => {
                self.declare(element)?
            }
            ("default", Some(GraphmlElement::Key(key))) => GraphmlElement::Default(key.clone()),
            ("node", Some(GraphmlElement::Graph { .. })) => {
                let mut node = self.node_default.as_default();
                node.is_group = element
                    .get("yfiles.foldertype")?
                    .is_some_and(|kind| kind != "leaf");
                GraphmlElement::Node(self.graph.add_node(&element.require("id")?, node)?)
            }
            ("edge", Some(GraphmlElement::Graph { directed })) => {
                self.start_edge(element, *directed)?
            }
            ("hyperedge", Some(GraphmlElement::Graph { .. })) => {
                return Err(Error::syntax("a hyperedge is not a link", "use edges"));
            }
            ("data", Some(GraphmlElement::Node(node))) => {
                GraphmlElement::NodeData(*node, self.key(element)?)
            }
            ("data", Some(GraphmlElement::Edge)) => GraphmlElement::EdgeData(self.key(element)?),
            _ => self.start_drawing(element, open)?,
        })
    }

    fn end(&mut self, element: GraphmlElement, text: &str) -> Result<()> {
        match element {
            GraphmlElement::DrawnLabel(node) => {
                self.graph.nodes[node].set_label(text, Naming::Drawing)
            }
            _ if text.trim().is_empty() => {}
            GraphmlElement::NodeData(node, key) => key
                .name
                .iter()
                .try_for_each(|name| self.graph.set_node_attribute(node, name, text))?,
            GraphmlElement::EdgeData(key) => key
                .name
                .iter()
                .try_for_each(|name| self.graph.set_edge_attribute(name, text))?,
            GraphmlElement::Default(key) => {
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
