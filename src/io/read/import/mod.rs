//! Graph files to models: the right graph, or an error that names what would settle it.
//!
//! `format` tells the formats apart, each has a reader that fills a `graph::Graph`, and `model`
//! turns that into a model.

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
