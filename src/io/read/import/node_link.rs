//! The two formats that list nodes and edges as maps: node-link JSON and GML.

use std::borrow::Cow;

use super::format::not_read;
use super::graph::{self, Direction, Graph, Naming};
use crate::error::{Error, Result};
use crate::io::read::document::{Document, Node, Value};

pub(super) fn from_json(text: &str, graph: &mut Graph<'_>) -> Result<()> {
    const EXAMPLE: &str = r#"{"nodes": [{"id": "a"}], "edges": []}"#;
    let text = without_python_constants(text);
    let document = Document::json(&text)?;
    let root = &document.root;

    let kinds = [
        ("adjacency", "an adjacency list in JSON"),
        ("elements", "Cytoscape's JSON"),
    ];
    if let Some((_, kind)) = kinds.iter().find(|(key, _)| root.get(key).is_some()) {
        return Err(not_read(kind));
    }
    if root.get("entities").is_some() {
        return Err(Error::invalid("this is a model already", "use it as it is"));
    }

    let missing = || document.expected(root, "`nodes`, and `edges` or `links`", EXAMPLE);
    let nodes = document.list(root.get("nodes").ok_or_else(missing)?, EXAMPLE)?;
    let edges = document.list(
        root.get("edges")
            .or(root.get("links"))
            .ok_or_else(missing)?,
        EXAMPLE,
    )?;
    add_nodes(&document, nodes.iter(), graph)?;

    super::traffic::from_attributes(&document, graph)?;
    let by_position = ends_are_positions(edges, graph);
    if by_position {
        graph
            .remarks
            .push("the edges name their nodes by position, from 0".into());
    }
    add_edges(&document, root, edges.iter(), by_position, graph)
}

pub(super) fn from_gml(text: &str, graph: &mut Graph<'_>) -> Result<()> {
    let document = Document::gml(text)?;
    let mut graphs = under(&document.root, "graph");
    match (graphs.next(), graphs.next()) {
        (Some(root), None) => {
            add_nodes(&document, under(root, "node"), graph)?;
            add_edges(&document, root, under(root, "edge"), false, graph)
        }
        (_, second) => {
            let error = Error::syntax(
                "the file must hold one graph",
                "write it like graph [ node [ id 1 ] ]",
            );
            Err(document.locate(second.unwrap_or(&document.root), error))
        }
    }
}

/// Python writes `NaN` and `Infinity` into JSON, which has neither. They become strings.
fn without_python_constants(text: &str) -> Cow<'_, str> {
    const CONSTANTS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];
    if !CONSTANTS.iter().any(|constant| text.contains(constant)) {
        return text.into();
    }

    let mut mended = String::with_capacity(text.len());
    let mut rest = text;
    let mut in_string = false;
    while let Some(first) = rest.chars().next() {
        if let Some(constant) = CONSTANTS
            .iter()
            .find(|constant| !in_string && rest.starts_with(**constant))
        {
            mended.extend(["\"", constant, "\""]);
            rest = &rest[constant.len()..];
            continue;
        }

        let escaped = rest[first.len_utf8()..]
            .chars()
            .next()
            .filter(|_| first == '\\');
        let (taken, after) = rest.split_at(first.len_utf8() + escaped.map_or(0, char::len_utf8));
        mended += taken;
        rest = after;
        in_string ^= first == '"';
    }
    mended.into()
}

fn under<'n, 'a>(map: &'n Node<'a>, key: &'n str) -> impl Iterator<Item = &'n Node<'a>> {
    map.entries()
        .filter(move |(name, _)| name.as_text() == Some(key))
        .map(|(_, value)| value)
}

/// D3, and networkx before version 2, give each end as a place in the list of nodes.
fn ends_are_positions(edges: &[Node<'_>], graph: &Graph<'_>) -> bool {
    let mut ends = edges
        .iter()
        .flat_map(|edge| ["source", "target"].map(|end| edge.get(end).and_then(Node::as_text)));
    let is_position = |end: &str| end.parse::<usize>().is_ok_and(|at| at < graph.nodes.len());
    let names_no_node = |end: &str| graph.ids.find(end).is_none();
    !edges.is_empty()
        && ends.all(|end| end.is_some_and(|end| is_position(end) && names_no_node(end)))
}

fn add_nodes<'n, 'a: 'n>(
    document: &Document<'a>,
    nodes: impl Iterator<Item = &'n Node<'a>>,
    graph: &mut Graph<'_>,
) -> Result<()> {
    for node in nodes {
        // As in networkx, a node without an id goes by its position.
        let id = match node.get("id") {
            Some(id) => identifier(document, id)?,
            None if matches!(node.value, Value::Map(_)) => graph.nodes.len().to_string().into(),
            None => return Err(document.expected(node, "a node", r#"{"id": "a"}"#)),
        };
        let at = graph
            .add_node(&id, graph::GraphNode::default())
            .map_err(|error| document.locate(node, error))?;

        for (key, value) in node.entries().filter(|(_, value)| !value.is_null()) {
            let own = &mut graph.nodes[at];
            match (document.name(key)?, &value.value) {
                ("id" | "gid" | "graphics", _) => {}
                ("isGroup", _) => own.is_group = value.as_text() == Some("1"),
                ("LabelGraphics", _) => own.set_label(
                    value.get("text").and_then(Node::as_text).unwrap_or(""),
                    Naming::Drawing,
                ),
                ("pos", Value::List(axes)) if axes.len() == 2 => {
                    for (axis, place) in axes.iter().enumerate() {
                        own.set_position(1, axis, place.as_text().unwrap_or(""));
                    }
                }
                (attribute, Value::Text(text)) => graph
                    .set_node_attribute(at, attribute, text)
                    .map_err(|error| document.locate(value, error))?,
                ("demand" | "supply", _) => return Err(document.expected(value, "a number", "2.5")),
                (attribute, _) => graph.leave_node_attribute(attribute),
            }
        }
    }
    Ok(())
}

fn add_edges<'n, 'a: 'n>(
    document: &Document<'a>,
    root: &Node<'a>,
    edges: impl Iterator<Item = &'n Node<'a>>,
    by_position: bool,
    graph: &mut Graph<'_>,
) -> Result<()> {
    let directed = root
        .get("directed")
        .map_or(Ok(false), |node| document.flag(node))?;

    for edge in edges {
        let node = |end: &str| {
            let missing = || {
                document.expected(
                    edge,
                    "a source and a target",
                    r#"{"source": 1, "target": 2}"#,
                )
            };
            let id = identifier(document, edge.get(end).ok_or_else(missing)?)?;
            let position = id.parse().ok().filter(|_| by_position);
            position
                .map_or_else(|| graph.ids.require("node", &id), Ok)
                .map_err(|error| document.locate(edge, error))
        };
        let [from, to] = [node("source")?, node("target")?];
        graph.add_edge(from, to, Direction::of(directed));

        for (key, value) in edge.entries() {
            let set = match document.name(key)? {
                "source" | "target" | "LabelGraphics" => Ok(()),
                "graphics" if directed => follow_arrows(value, graph),
                "graphics" => Ok(()),
                "directed" => document
                    .flag(value)
                    .map(|own| graph.set_direction(Direction::of(own))),
                attribute => graph
                    .set_edge_attribute(attribute, value.as_text().unwrap_or("a list or a map")),
            };
            set.map_err(|error| document.locate(value, error))?;
        }
    }
    Ok(())
}

/// yEd names the arrowhead of each end. Older tools name the end that has one.
fn follow_arrows(graphics: &Node<'_>, graph: &mut Graph<'_>) -> Result<()> {
    let text = |key| graphics.get(key).and_then(Node::as_text);
    let has_head = |key, end| {
        text(key).is_some_and(|head| head != "none")
            || [Some("both"), Some(end)].contains(&text("arrow"))
    };
    match (
        has_head("sourceArrow", "first"),
        has_head("targetArrow", "last"),
    ) {
        (false, false) => Ok(()),
        (at_source, at_target) => graph.follow_arrows(at_source, at_target),
    }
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
