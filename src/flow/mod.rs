//! One commodity with no losses, exactly: parametric flows in whole numbers.
//!
//! Terms: at the *parameter* t, a node needs `base + t * weight`. A *pseudoflow* keeps within the
//! capacities but may leave a node with a surplus or a shortage. A *cut* is a set of nodes, and its
//! *ratio* is the highest parameter at which what it has and can be sent meets its needs. A node's
//! *label* is a lower bound on its distance from a shortage, plus 1.
//!
//! Source: Hochbaum, *The pseudoflow algorithm* (2008); Gallo, Grigoriadis and Tarjan, *A fast
//! parametric maximum flow algorithm and applications* (1989).
//!
//! | module | job |
//! | --- | --- |
//! | `bipartite` | Producers serve queues in one hop, over links with no limit |
//! | `general` | Any graph, with capacities |
//! | `forest`, `buckets`, `labels` | The trees of a pseudoflow, its roots by label, and exact labels |
//! | `integer` | The integers that amounts are counted in |

pub(crate) mod bipartite;
mod buckets;
mod forest;
pub(crate) mod general;
pub(crate) mod integer;
mod labels;
