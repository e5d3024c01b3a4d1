//! Graph files to models.

mod edge_list;
mod graphml;
mod node_link;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::document::Document;
use super::table::Table;
use super::{Loaded, ReadOptions, note, text};
use crate::error::{Error, Result, list, quote};
use crate::model::{Draft, Names, checked_amount};
use crate::number::Rational;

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
}

/// How [`import_graph`] fills in what a graph file does not say.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The format, if the extension and the content should not decide it.
    pub format: Option<GraphFormat>,
    /// The demand of a node that has no `demand` attribute.
    pub each_demand: Rational,
    /// The supply of a node that has no `supply` attribute.
    pub each_supply: Rational,
    /// A table like `entities.csv`. Its cells win over attributes and defaults.
    pub entities: Option<PathBuf>,
    /// Makes every link work both ways.
    pub undirected: bool,
    /// How to read the text of both files.
    pub read: ReadOptions,
}

/// What the formats have in common.
#[derive(Default)]
struct Graph {
    ids: Names,
    nodes: Vec<Attributes>,
    links: Vec<(u32, u32)>,
}

#[derive(Default, Clone)]
struct Attributes {
    label: Option<String>,
    demand: Option<Rational>,
    supply: Option<Rational>,
}

impl Graph {
    fn add_node(&mut self, id: &str, attributes: Attributes) -> Result<usize> {
        let node = self.ids.push("node", id)?;
        self.nodes.push(attributes);
        Ok(node)
    }

    fn add_edge(&mut self, from: usize, to: usize, directed: bool) {
        self.links.push((from as u32, to as u32));
        if !directed {
            self.links.push((to as u32, from as u32));
        }
    }

    /// An edge between nodes that must have been declared.
    fn connect(&mut self, from: &str, to: &str, directed: bool) -> Result<()> {
        self.add_edge(
            self.ids.require("node", from)?,
            self.ids.require("node", to)?,
            directed,
        );
        Ok(())
    }

    /// Each node's label where it is unique, or else its id.
    fn names(&self) -> Vec<&str> {
        let labels = self
            .nodes
            .iter()
            .map(|node| node.label.as_deref().filter(|label| !label.is_empty()));
        let mut seen = HashSet::new();
        let mut shared = HashSet::new();
        shared.extend(
            labels
                .clone()
                .flatten()
                .filter(|label| !seen.insert(*label)),
        );
        let chosen = labels.zip(self.ids.iter());
        let names: Vec<_> = chosen
            .map(|(label, id)| label.filter(|l| !shared.contains(l)).unwrap_or(id))
            .collect();
        let distinct = seen.is_empty() || names.iter().collect::<HashSet<_>>().len() == names.len();
        if distinct {
            names
        } else {
            self.ids.iter().collect()
        }
    }
}

fn detect(path: &Path, text: &str) -> GraphFormat {
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    let first = lines.next().unwrap_or("");
    let opens_gml = first.starts_with("Creator \"")
        || first
            .strip_prefix("graph")
            .is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with('['));
    match super::extension(path).as_str() {
        "graphml" | "xml" => GraphFormat::GraphMl,
        "gml" => GraphFormat::Gml,
        "json" => GraphFormat::NodeLink,
        _ if first.starts_with('<') => GraphFormat::GraphMl,
        _ if first.starts_with('{') => GraphFormat::NodeLink,
        _ if opens_gml => GraphFormat::Gml,
        _ => GraphFormat::EdgeList,
    }
}

/// Makes a model from a GraphML, GML, node-link JSON or edge-list file.
///
/// # Errors
/// If a file cannot be read or is not well formed.
pub fn import_graph(path: impl AsRef<Path>, options: &ImportOptions) -> Result<Loaded> {
    import(path.as_ref(), options).map_err(|error| error.in_file(path.as_ref()))
}

fn import(path: &Path, options: &ImportOptions) -> Result<Loaded> {
    let mut notes = Vec::new();
    let text = text::read(path, super::DOCUMENT_GROWTH, &options.read, &mut notes)?;
    let graph = match options.format.unwrap_or_else(|| detect(path, &text)) {
        GraphFormat::GraphMl => graphml::read(&text)?,
        GraphFormat::Gml => node_link::from_gml(&Document::gml(&text)?)?,
        GraphFormat::NodeLink => node_link::from_json(&Document::json(&text)?)?,
        GraphFormat::EdgeList => edge_list::read(&text, path, &options.read, &mut notes)?,
    };
    let table = options.entities.as_deref();
    let table = table
        .map(|table| Table::of_entities(table, &options.read, &mut notes))
        .transpose()?;
    let commodities = table
        .as_ref()
        .map(Table::commodities)
        .transpose()?
        .unwrap_or_default();
    let mut draft = Draft::new(commodities.names.clone())?;
    draft.reserve(graph.nodes.len())?;
    let names = graph.names();
    let renamed = graph
        .nodes
        .iter()
        .zip(&names)
        .filter(|(node, name)| node.label.as_ref().is_some_and(|label| label != *name));
    if let count @ 1.. = renamed.count() {
        notes.push(note(
            path,
            &format!("{count} nodes go by their ids, as their labels are not unique"),
        ));
    }
    for (node, name) in graph.nodes.iter().zip(names) {
        let entity = draft.add_entity(name)?;
        let demand = checked_amount(node.demand.as_ref().unwrap_or(&options.each_demand).clone())?;
        let supply = checked_amount(node.supply.as_ref().unwrap_or(&options.each_supply).clone())?;
        let pairs = draft.pair(entity, 0)..draft.pair(entity + 1, 0);
        draft.demand[pairs.clone()].fill(demand);
        draft.supply[pairs].fill(supply);
    }
    if let Some(table) = table {
        let mut listed = vec![false; graph.nodes.len()];
        table.fill_entities(&commodities, &mut draft, |draft, name| {
            let by_id = |error| graph.ids.find(name).ok_or(error);
            let entity = draft.entities.require("node", name).or_else(by_id)?;
            match std::mem::replace(&mut listed[entity], true) {
                true => Err(Error::repeated("node", name)),
                false => Ok(entity),
            }
        })?;
        let missing: Vec<_> = draft
            .entities
            .iter()
            .zip(listed)
            .filter(|(_, listed)| !listed)
            .collect();
        if !missing.is_empty() {
            let names = list(missing.into_iter().map(|(name, _)| quote(name)), 5);
            notes.push(note(
                path,
                &format!("the table of entities has no row for {names}"),
            ));
        }
    }
    draft.links = graph.links;
    draft.undirected = options.undirected;
    Ok(Loaded {
        model: draft.finish()?,
        notes,
    })
}
