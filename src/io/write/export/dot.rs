//! The graph for Graphviz. The bottleneck has a double outline and says so, besides its colour.

use std::io::Write;

use petgraph::dot::{Config, Dot};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::error::{Result, printable};
use crate::margin::Check;
use crate::model::{Links, Model};

/// A name inside a quoted label. Graphviz gives a meaning to backslashes and to `&...;`.
fn label(name: &str) -> String {
    let lines = name.split('\n').map(|line| {
        printable(line)
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    });
    lines.collect::<Vec<_>>().join("\\n")
}

pub(super) fn write(out: &mut dyn Write, model: &Model, answer: &Check) -> Result<()> {
    let mut graph = DiGraph::<String, &str>::new();
    let mut tight = vec![false; model.entity_count()];
    answer
        .bottleneck
        .iter()
        .for_each(|queue| tight[queue.entity] = true);
    for (name, tight) in model.entity_names().iter().zip(tight) {
        let mark =
            ", xlabel = \"bottleneck\", peripheries = 2, style = filled, fillcolor = \"#ffd9b3\"";
        graph.add_node(format!(
            "label = \"{}\"{} ",
            label(name),
            if tight { mark } else { "" }
        ));
    }
    if *model.links() == Links::All {
        let pool = graph.add_node("label = \"links: all\", shape = box, style = dashed ".into());
        (0..model.entity_count())
            .for_each(|entity| _ = graph.add_edge(NodeIndex::new(entity), pool, "dir = both "));
    }
    graph.extend_with_edges(model.links().listed().map(|(from, to)| (from, to, "")));
    let config = [Config::NodeNoLabel, Config::EdgeNoLabel];
    Ok(write!(
        out,
        "{}",
        Dot::with_attr_getters(
            &graph,
            &config,
            &|_, edge| (*edge.weight()).into(),
            &|_, (_, node)| node.clone()
        )
    )?)
}
