//! Tells a graph file's format from its content, and then from its extension.

use crate::error::{Error, ErrorKind, Result, Setting, quote};

/// A kind of graph file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphFormat {
    /// GraphML.
    GraphMl,
    /// The Graph Modelling Language.
    Gml,
    /// The node-link JSON of networkx.
    NodeLink,
    /// Two names a line.
    EdgeList,
    /// Gephi's GEXF.
    Gexf,
    /// A Pajek network.
    Pajek,
    /// A sparse square matrix in the Matrix Market format.
    MatrixMarket,
    /// A DIMACS minimum-cost flow problem.
    Dimacs,
}

impl GraphFormat {
    /// Each format, with the name that a user gives it.
    pub const NAMED: [(&'static str, Self); 8] = [
        ("graphml", Self::GraphMl),
        ("gml", Self::Gml),
        ("gexf", Self::Gexf),
        ("node-link", Self::NodeLink),
        ("pajek", Self::Pajek),
        ("matrix-market", Self::MatrixMarket),
        ("dimacs", Self::Dimacs),
        ("edges", Self::EdgeList),
    ];
}

/// An error for a format that is known, and not read.
pub(super) fn not_read(what: &str) -> Error {
    let remedy =
        "save it as GraphML or as one edge a line; if it is an edge list after all, say so with {}";
    Error::needing(
        ErrorKind::Invalid,
        format!("this is {what}, which is not read"),
        remedy,
        &[Setting::to("format", "edges")],
    )
}

/// The error for a folder that PyPSA wrote.
pub(in crate::io::read) fn foreign_folder(folder: &std::path::Path) -> Option<Error> {
    let is_pypsa = folder.join("buses.csv").is_file() && !folder.join("entities.csv").exists();
    let remedy = "turn it into a model with examples/from_pypsa.py";
    is_pypsa.then(|| Error::invalid("this is a PyPSA network, which is not read", remedy))
}

/// The error for a MATPOWER case.
pub(in crate::io::read) fn foreign_text(text: &str) -> Option<Error> {
    let is_matpower = ["\nmpc.bus", "\nmpc.branch"]
        .iter()
        .all(|field| text.contains(field));
    let remedy = "turn it into a model with examples/from_matpower.py";
    is_matpower.then(|| Error::invalid("this is a MATPOWER case, which is not read", remedy))
}

pub(super) fn detect(text: &str, extension: &str) -> Result<GraphFormat> {
    if let Some(foreign) = foreign_text(text) {
        return Err(foreign);
    }
    if let Some(format) = by_content(text)? {
        return Ok(format);
    }

    match extension {
        "graphml" | "xml" => Ok(GraphFormat::GraphMl),
        "gexf" => Ok(GraphFormat::Gexf),
        "json" => Ok(GraphFormat::NodeLink),
        "gml" if text.contains('[') => Ok(GraphFormat::Gml),
        // Without its banner, the line of sizes would pass for an edge.
        "mtx" => Ok(GraphFormat::MatrixMarket),
        "sif" => Err(not_read("Cytoscape's SIF")),
        "dot" | "gv" => Err(not_read("Graphviz's DOT")),
        "adjlist" | "adj" | "multiline_adjlist" | "graph" | "metis" | "lgl" => {
            Err(not_read("an adjacency list"))
        }
        "tntp" => Err(not_read("a TNTP file")),
        "tgf" => Err(not_read("the Trivial Graph Format")),
        "g6" | "s6" => Err(not_read("graph6 or sparse6")),
        "yaml" | "yml" => Err(Error::invalid(
            "this is YAML, which no graph format uses",
            "a model needs no import",
        )),
        _ => Ok(GraphFormat::EdgeList),
    }
}

fn by_content(text: &str) -> Result<Option<GraphFormat>> {
    const START_BYTES: usize = 1 << 16;
    let text = text.trim_start();
    let start = &text[..text.floor_char_boundary(START_BYTES)];
    if start
        .get(..14)
        .is_some_and(|banner| banner.eq_ignore_ascii_case("%%MatrixMarket"))
    {
        return Ok(Some(GraphFormat::MatrixMarket));
    }

    let is_comment =
        |line: &str| line.is_empty() || line.starts_with(['#', '%']) || line.starts_with("//");
    let mut lines = start
        .split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !is_comment(line));
    let rest: Vec<_> = lines.clone().take(20).collect();
    let Some(first) = lines.next() else {
        return Ok(None);
    };
    let lower = first.to_ascii_lowercase();
    let word = lower
        .split(|character: char| character.is_whitespace() || "[{".contains(character))
        .next()
        .unwrap_or("");

    if lower.starts_with("?sndlib") {
        return Err(not_read("SNDlib's native format"));
    }
    if start.contains("<END OF METADATA>") || lower.starts_with("<number of ") {
        return Err(not_read("a TNTP file"));
    }
    if first.starts_with('<')
        && let Some(root) = crate::io::read::xml::root_name(text)
    {
        return match root.as_str() {
            "graphml" | "graph" if !start.contains("XGMML") => Ok(Some(GraphFormat::GraphMl)),
            "gexf" => Ok(Some(GraphFormat::Gexf)),
            "graph" => Err(not_read("XGMML")),
            "network" if start.contains("sndlib") => Err(not_read("SNDlib's XML format")),
            other => Err(not_read(&format!("XML with the root {}", quote(other)))),
        };
    }
    if first.starts_with('{')
        || first.starts_with('[') && start[1..].trim_start().starts_with(['[', '{'])
    {
        return Ok(Some(GraphFormat::NodeLink));
    }

    let opening = rest.join(" ");
    let opens_gml = opening
        .match_indices("graph")
        .any(|(at, _)| opening[at + "graph".len()..].trim_start().starts_with('['));
    if opens_gml && ["graph", "creator", "version"].contains(&word) {
        return Ok(Some(GraphFormat::Gml));
    }
    let opens_block = opening
        .split_once('{')
        .is_some_and(|(_, inside)| !inside.starts_with(['}', '\'']) || rest.len() == 1);
    if (["strict", "graph", "digraph"].contains(&word) || first.starts_with("/*")) && opens_block {
        return Err(not_read("Graphviz's DOT"));
    }

    let problem = start
        .split(['\n', '\r'])
        .map(str::trim)
        .find(|line| !is_comment(line) && line.split_whitespace().next() != Some("c"));
    match problem
        .map(|line| line.split_whitespace().collect::<Vec<_>>())
        .as_deref()
    {
        Some(["p", "min", _, _]) => return Ok(Some(GraphFormat::Dimacs)),
        Some(["p", kind, nodes, _, ..])
            if kind.starts_with(char::is_alphabetic) && nodes.parse::<u64>().is_ok() =>
        {
            return Err(other_problem(kind));
        }
        _ => {}
    }

    match word {
        "*vertices" | "*network" => Ok(Some(GraphFormat::Pajek)),
        "leda.graph" => Err(not_read("a LEDA graph")),
        "dl" if opening.to_ascii_lowercase().replace(' ', "").contains("n=") => {
            Err(not_read("UCINET's DL"))
        }
        _ if lower.starts_with("nodedef>") => Err(not_read("GUESS's GDF")),
        _ if lower.starts_with(">>graph6<<") || lower.starts_with(">>sparse6<<") => {
            Err(not_read("graph6 or sparse6"))
        }
        _ => Ok(None),
    }
}

pub(super) fn other_problem(kind: &str) -> Error {
    let cause = format!(
        "this is a DIMACS problem of the kind {}, which states no demands",
        quote(kind)
    );
    Error::invalid(cause, "only `p min` is read; list the arcs as an edge list")
}
