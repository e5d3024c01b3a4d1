//! Graph files to models: the right graph, or an error that names what would settle it.
//!
//! `format` tells the formats apart, each has a reader that fills a `graph::Graph`, and `model`
//! turns that into a model.
//!
//! | module | job |
//! | --- | --- |
//! | `dimacs` | A DIMACS minimum-cost flow problem |
//! | `early_edges` | Edges of an XML file that come before their nodes |
//! | `edge_header` | Whether an edge list has a header, and which of its columns hold the two ends |
//! | `edge_list` | Edge lists: one edge a row, with or without a header |
//! | `edge_rows` | Splits an edge list into rows of cells, without its comments |
//! | `gexf` | Gephi's GEXF |
//! | `graph` | What the graph formats have in common: nodes and edges with named attributes |
//! | `graphml` | GraphML, with the labels, arrows and groups that yEd keeps in its own namespace |
//! | `matrix_market` | A sparse matrix in the Matrix Market format |
//! | `node_link` | The two formats that list nodes and edges as maps: node-link JSON and GML |
//! | `options` | What a graph file does not say |
//! | `pajek` | Pajek networks: numbered vertices, then sections of arcs, edges, lists or a matrix |
//! | `traffic` | A traffic matrix as commodities |

mod dimacs;
mod early_edges;
mod edge_header;
mod edge_list;
mod edge_rows;
mod format;
mod gexf;
mod graph;
mod graphml;
mod matrix_market;
mod model;
mod node_link;
mod options;
mod pajek;
mod traffic;

pub use format::GraphFormat;
pub(super) use format::{foreign_folder, foreign_text};
pub use model::import_graph;
pub use options::ImportOptions;
