//! Flows on any graph, with capacities.
//!
//! | module | job |
//! | --- | --- |
//! | `graph` | Nodes and edges, which many problems can share |
//! | `problem` | Supplies and needs in rationals, and the three solves |
//! | `pseudoflow` | The flow at one parameter, on some of the nodes |
//! | `basis` | The start of a flow, from that of a like problem |
//! | `audit` | What a flow proves, worked out from its edges alone |

mod audit;
mod basis;
mod graph;
mod problem;
mod pseudoflow;
#[cfg(test)]
mod tests;

pub(crate) use basis::Basis;
pub(crate) use graph::EdgeGraph;
pub(crate) use problem::{EdgeFlow, GraphProblem};
