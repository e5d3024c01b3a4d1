//! A DIMACS minimum-cost flow problem. Every node relays.

use super::edge_rows::words_by_line;
use super::format::other_problem;
use super::graph::{Direction, Graph};
use crate::error::{Error, Result, quote};
use crate::model::{Term, parse_amount, parse_number};
use crate::number::Rational;

const CAPACITY: usize = 0;
const COST: usize = 2;

fn malformed(cause: impl Into<String>) -> Error {
    Error::syntax(cause, "check the DIMACS syntax")
}

pub(super) fn read(text: &str, graph: &mut Graph<'_>) -> Result<()> {
    graph.all_relay = true;
    let mut stated = None;
    for (line, words) in words_by_line(text) {
        take(&words, &mut stated, graph).map_err(|error| error.on_line(line))?;
    }

    match (stated, graph.directions.len()) {
        (Some(stated), arcs) if stated == arcs => Ok(()),
        (Some(stated), arcs) => Err(malformed(format!(
            "the file has {arcs} arcs, and states {stated}"
        ))),
        (None, _) => Err(malformed("the line `p min` is missing")),
    }
}

fn take(words: &[&str], stated: &mut Option<usize>, graph: &mut Graph<'_>) -> Result<()> {
    match words {
        ["c", ..] => {}
        ["p", "min", nodes, arcs] if stated.is_none() => {
            *stated = Some(
                arcs.parse()
                    .map_err(|_| malformed(format!("{} is not a count of arcs", quote(arcs))))?,
            );
            graph.add_numbered_nodes(nodes)?;
        }
        ["p", kind, ..] if *kind != "min" => return Err(other_problem(kind)),
        ["n", node, flow] => {
            let node = graph.numbered(node)?;
            let flow = parse_number(flow)?;
            let numbers = graph.nodes[node].numbers.get_or_insert_default();
            numbers.demand = Some((-&flow).positive_part());
            if numbers.supply.replace(flow.positive_part()).is_some() {
                return Err(Error::repeated("node", words[1]));
            }
        }
        ["a", from, to, least, capacity, cost] => {
            if parse_number(least)? != Rational::ZERO {
                return Err(Error::invalid(
                    "the DIMACS arc has a lower bound, which a link cannot have",
                    "move that flow into the supplies of its ends",
                ));
            }
            graph.add_edge(
                graph.numbered(from)?,
                graph.numbered(to)?,
                Direction::Forward,
            );
            graph.set_term(CAPACITY, Term::All(parse_amount(capacity)?));
            graph.set_term(COST, Term::All(parse_amount(cost)?));
        }
        _ => return Err(malformed("the line is no problem, node, arc or comment")),
    }
    Ok(())
}
