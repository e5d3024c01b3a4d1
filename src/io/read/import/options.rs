//! What a graph file does not say.

use std::path::PathBuf;

use super::GraphFormat;
use crate::io::read::ReadOptions;
use crate::number::Rational;

/// How [`import_graph`](super::import_graph) fills in what a graph file does not say.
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
    /// Whether the first row of an edge list names its columns, if its content should not decide that.
    pub header: Option<bool>,
    /// The columns of an edge list that hold the two ends: names in its header, or numbers from 1.
    pub columns: Option<[String; 2]>,
    /// The attribute of an edge that is its capacity.
    pub capacity_from: Option<String>,
    /// The attribute of an edge that is its efficiency.
    pub efficiency_from: Option<String>,
    /// The attribute of an edge that is its cost.
    pub cost_from: Option<String>,
    /// The capacity of an edge that has none.
    pub each_capacity: Option<Rational>,
    /// A table `from,to,rate`, or a square matrix. Each source becomes a commodity, and everyone relays.
    pub traffic: Option<PathBuf>,
    /// The same from this attribute of a node-link graph, such as `demands`.
    pub traffic_from: Option<String>,
}
