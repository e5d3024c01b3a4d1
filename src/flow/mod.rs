//! One commodity, exactly: parametric flows in whole numbers.
//!
//! | module | job |
//! | --- | --- |
//! | [`bipartite`] | Producers serve queues in one hop, over links with no limit |
//! | [`forest`], [`buckets`] | The trees of a pseudoflow, and its roots by label |
//! | [`integer`] | The integers that amounts are counted in |

pub(crate) mod bipartite;
mod buckets;
mod forest;
mod integer;
