//! The graph for Graphviz. The bottleneck has a double outline and says so, besides its colour.

use std::io::Write;

use petgraph::dot::{Config, Dot};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::error::{Result, printable};
use crate::margin::Check;
use crate::model::{EVERYONE, Links, Model, TERM_NAMES, Term};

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

/// A link's terms, one to a line.
fn terms(model: &Model, link: usize) -> String {
    let lines = TERM_NAMES
        .into_iter()
        .zip(model.network().list().terms(link))
        .flat_map(|(name, term)| match term {
            Term::Absent => Vec::new(),
            Term::All(number) => vec![format!("{name} {}", number.to_typed())],
            Term::Each(numbers) => numbers
                .iter()
                .map(|(commodity, number)| {
                    format!(
                        "{name}.{} {}",
                        model.commodity_name(*commodity),
                        number.to_typed()
                    )
                })
                .collect(),
        });
    let name = model.link_name(link).map(String::from);
    let schedule = model
        .network()
        .list()
        .scheduled
        .get(&link)
        .map(|at| format!("schedule {}", model.schedules()[*at].name()));
    name.into_iter()
        .chain(lines)
        .chain(schedule)
        .collect::<Vec<_>>()
        .join("\n")
}

pub(super) fn write(out: &mut dyn Write, model: &Model, answer: &Check) -> Result<()> {
    let mut graph = DiGraph::<String, String>::new();
    let mut tight = vec![false; model.entity_count()];
    for queue in &answer.bottleneck {
        tight[queue.entity] = true;
    }

    for (entity, (name, tight)) in model.entity_names().iter().zip(tight).enumerate() {
        let shape = if model.relays(entity) {
            ", shape = hexagon, tooltip = relay"
        } else {
            ""
        };
        let mark =
            ", xlabel = \"bottleneck\", peripheries = 2, style = filled, fillcolor = \"#ffd9b3\"";
        graph.add_node(format!(
            "label = \"{}\"{shape}{} ",
            label(name),
            if tight { mark } else { "" }
        ));
    }

    let ends = |from: u32, to: u32| [from, to].map(|entity| NodeIndex::new(entity as usize));
    let links: Vec<_> = match (model.is_network(), model.links()) {
        (true, _) => model
            .network()
            .directed_links()
            .map(|(link, from, to)| (from, to, terms(model, link)))
            .collect(),
        (false, Links::All) => vec![(EVERYONE, EVERYONE, String::new())],
        (false, links) => links
            .listed()
            .map(|(from, to)| (from, to, String::new()))
            .collect(),
    };

    for (from, to, terms) in links {
        if from == EVERYONE {
            let pool = graph.add_node(format!(
                "label = \"{}\", shape = box, style = dashed ",
                label(format!("links: all\n{terms}").trim_end())
            ));
            for entity in 0..model.entity_count() {
                graph.add_edge(NodeIndex::new(entity), pool, "dir = both ".into());
            }
        } else {
            let [from, to] = ends(from, to);
            graph.add_edge(
                from,
                to,
                if terms.is_empty() {
                    terms
                } else {
                    format!("label = \"{}\" ", label(&terms))
                },
            );
        }
    }

    let config = [Config::NodeNoLabel, Config::EdgeNoLabel];
    Ok(write!(
        out,
        "{}",
        Dot::with_attr_getters(
            &graph,
            &config,
            &|_, edge| edge.weight().clone(),
            &|_, (_, node)| node.clone()
        )
    )?)
}
