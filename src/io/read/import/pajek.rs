//! Pajek networks: numbered vertices, then sections of arcs, edges, lists or a matrix.

use super::edge_rows::words_by_line;
use super::graph::{Direction, Graph, Naming};
use crate::error::{Error, Result, quote};

#[derive(Clone, Copy)]
enum Section {
    Vertices,
    /// Two ends and a weight a line.
    Pairs(Direction),
    /// A vertex and its neighbours a line.
    Lists(Direction),
    /// The row that comes next.
    Matrix(usize),
    /// Partitions and vectors, which hold no links.
    Other,
}

fn malformed(cause: impl Into<String>) -> Error {
    Error::syntax(cause, "check the Pajek syntax")
}

pub(super) fn read(text: &str, graph: &mut Graph<'_>) -> Result<()> {
    let mut section = None;
    let mut is_two_mode = false;
    for (line, words) in words_by_line(text).filter(|(_, words)| !words[0].starts_with('%')) {
        is_two_mode |= words[0].eq_ignore_ascii_case("*vertices") && words.len() > 2;
        if is_two_mode && words[0].eq_ignore_ascii_case("*matrix") {
            let cause = "this is a two-mode Pajek matrix, which is not read";
            return Err(
                Error::invalid(cause, "save the network with `*Arcs` or `*Edges`").on_line(line),
            );
        }

        // Times stand in brackets at the end of a line.
        let mut words = words;
        if let Some(start) = words.iter().skip(2).position(|word| word.starts_with('[')) {
            words.truncate(start + 2);
            if graph.remarks.is_empty() {
                graph.remarks.push(
                    "the times in brackets were left out, so every vertex and link is always there"
                        .into(),
                );
            }
        }

        let taken = match words[0].strip_prefix('*') {
            Some(name) => start(name, &words[1..], section, graph).map(|next| section = next),
            None => take(&words, &mut section, graph),
        };
        taken.map_err(|error| error.on_line(line))?;
    }
    Ok(())
}

fn start(
    name: &str,
    rest: &[&str],
    section: Option<Section>,
    graph: &mut Graph<'_>,
) -> Result<Option<Section>> {
    Ok(Some(match (name.to_ascii_lowercase().as_str(), section) {
        ("network", None) => return Ok(None),
        ("vertices", None) => {
            graph.add_numbered_nodes(rest.first().unwrap_or(&""))?;
            Section::Vertices
        }
        ("partition" | "vector" | "permutation" | "cluster", _)
        | ("vertices", Some(Section::Other)) => Section::Other,
        ("network" | "vertices", _) => {
            return Err(Error::syntax(
                "the Pajek file holds a second network",
                "keep one",
            ));
        }
        ("arcs", _) => Section::Pairs(Direction::Forward),
        ("edges", _) => Section::Pairs(Direction::Both),
        ("arcslist", _) => Section::Lists(Direction::Forward),
        ("edgeslist", _) => Section::Lists(Direction::Both),
        ("matrix", _) => Section::Matrix(0),
        _ => return Err(malformed(format!("{} is not a section", quote(name)))),
    }))
}

/// Drawing parameters and attributes come as keys and values in turn, after the numbers and a shape.
fn attributes<'w>(words: &'w [&'w str]) -> impl Iterator<Item = &'w [&'w str]> {
    let numbers = words
        .iter()
        .take_while(|word| word.parse::<f64>().is_ok())
        .count();
    let rest = &words[numbers..];
    rest[rest.len() % 2..].chunks_exact(2)
}

fn take(words: &[&str], section: &mut Option<Section>, graph: &mut Graph<'_>) -> Result<()> {
    match (section, words) {
        (None, _) => return Err(malformed("the line comes before `*Vertices`")),
        (Some(Section::Vertices), [number, label, rest @ ..]) => {
            let node = graph.numbered(number)?;
            graph.nodes[node].set_label(label, Naming::Label);
            if let [x, y, ..] = rest
                && [x, y].iter().all(|place| place.parse::<f64>().is_ok())
            {
                graph.nodes[node].set_position(1, 0, x);
                graph.nodes[node].set_position(1, 1, y);
            }
            attributes(rest)
                .try_for_each(|pair| graph.set_node_attribute(node, pair[0], pair[1]))?;
        }
        (Some(Section::Vertices | Section::Other), _) => {}
        (Some(Section::Pairs(direction)), _) => {
            // A line may start with the number of its relation.
            let [from, to, rest @ ..] = &words[usize::from(words[0].ends_with(':'))..] else {
                return Err(malformed("the line does not hold two vertices"));
            };
            graph.add_edge(graph.numbered(from)?, graph.numbered(to)?, *direction);
            graph.set_default_weight()?;
            if let Some(weight) = rest.first().filter(|word| word.parse::<f64>().is_ok()) {
                graph.set_edge_attribute("weight", weight)?;
            }
            attributes(rest).try_for_each(|pair| graph.set_edge_attribute(pair[0], pair[1]))?;
        }
        (Some(Section::Lists(direction)), _) => {
            for to in &words[1..] {
                graph.add_edge(graph.numbered(words[0])?, graph.numbered(to)?, *direction);
                graph.set_default_weight()?;
            }
        }
        (Some(Section::Matrix(row)), _) => {
            if words.len() != graph.nodes.len() || *row >= words.len() {
                return Err(malformed(
                    "the matrix does not have a row and a column for each vertex",
                ));
            }

            for (column, weight) in words.iter().enumerate() {
                if weight
                    .parse::<f64>()
                    .map_err(|_| malformed(format!("{} is not a number", quote(weight))))?
                    != 0.0
                {
                    graph.add_edge(*row, column, Direction::Forward);
                    graph.set_edge_attribute("weight", weight)?;
                }
            }
            *row += 1;
        }
    }
    Ok(())
}
