//! The two formats that list nodes and edges as maps: node-link JSON and GML.

use std::borrow::Cow;

use super::{Attributes, Graph};
use crate::error::{Error, Result};
use crate::io::read::document::{Document, Node, Value};

pub(super) fn from_json(document: &Document<'_>) -> Result<Graph> {
    let root = &document.root;
    let example = r#"{"nodes": [{"id": "a"}], "edges": []}"#;
    let missing = || document.expected(root, "`nodes`, and `edges` or `links`", example);
    let nodes = document.list(root.get("nodes").ok_or_else(missing)?, example)?;
    let edges = document.list(
        root.get("edges")
            .or(root.get("links"))
            .ok_or_else(missing)?,
        example,
    )?;
    graph(document, root, nodes.iter(), edges.iter())
}

pub(super) fn from_gml(document: &Document<'_>) -> Result<Graph> {
    let mut graphs = under(&document.root, "graph");
    match (graphs.next(), graphs.next()) {
        (Some(root), None) => graph(document, root, under(root, "node"), under(root, "edge")),
        (_, second) => {
            let error = Error::syntax(
                "the file must hold one graph",
                "write it like graph [ node [ id 1 ] ]",
            );
            Err(document.locate(second.unwrap_or(&document.root), error))
        }
    }
}

fn under<'n, 'a>(map: &'n Node<'a>, key: &'n str) -> impl Iterator<Item = &'n Node<'a>> {
    map.entries()
        .filter(move |(name, _)| name.as_text() == Some(key))
        .map(|(_, value)| value)
}

fn graph<'n, 'a: 'n>(
    document: &Document<'a>,
    root: &Node<'a>,
    nodes: impl Iterator<Item = &'n Node<'a>>,
    edges: impl Iterator<Item = &'n Node<'a>>,
) -> Result<Graph> {
    let directed = root
        .get("directed")
        .map_or(Ok(false), |node| document.flag(node))?;
    let mut graph = Graph::default();
    for node in nodes {
        let attribute = |key: &str| {
            let matches = |name: &Node<'_>| {
                name.as_text()
                    .is_some_and(|name| name.eq_ignore_ascii_case(key))
            };
            node.entries()
                .find(|(name, value)| matches(name) && !value.is_null())
                .map(|(_, value)| value)
        };
        let amount = |key| {
            attribute(key)
                .map(|value| document.amount(value))
                .transpose()
        };
        let label = attribute("label")
            .or(attribute("name"))
            .and_then(Node::as_text)
            .map(String::from);
        // As in networkx, a node without an id goes by its position.
        let id = match node.get("id") {
            Some(id) => identifier(document, id)?,
            None if matches!(node.value, Value::Map(_)) => graph.nodes.len().to_string().into(),
            None => return Err(document.expected(node, "a node", r#"{"id": "a"}"#)),
        };
        let attributes = Attributes {
            label,
            demand: amount("demand")?,
            supply: amount("supply")?,
        };
        graph
            .add_node(&id, attributes)
            .map_err(|error| document.locate(node, error))?;
    }
    for edge in edges {
        let (Some(from), Some(to)) = (edge.get("source"), edge.get("target")) else {
            return Err(document.expected(
                edge,
                "a source and a target",
                r#"{"source": 1, "target": 2}"#,
            ));
        };
        let added = graph.connect(
            &identifier(document, from)?,
            &identifier(document, to)?,
            directed,
        );
        added.map_err(|error| document.locate(edge, error))?;
    }
    Ok(graph)
}

/// networkx writes a tuple, such as a node of a grid, as a list.
fn identifier<'n, 'a>(document: &Document<'a>, node: &'n Node<'a>) -> Result<Cow<'n, str>> {
    let Value::List(parts) = &node.value else {
        return document.name(node).map(Cow::from);
    };
    let parts = parts
        .iter()
        .map(|part| identifier(document, part))
        .collect::<Result<Vec<_>>>()?;
    Ok(format!("({})", parts.join(", ")).into())
}
