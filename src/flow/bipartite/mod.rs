//! Flows from producers to queues, over links with no limit.
//!
//! This is the network of Lemma 1 in Iosifidis and Tassiulas. Queues are nodes `0..queues`, and
//! producer `p` is node `queues + p`.
//!
//! | module | job |
//! | --- | --- |
//! | `problem` | The problem in rationals, and its two solves |
//! | `integer_network` | The same in whole numbers |
//! | `ratio`, `tiers` | The least ratio of a cut, and every breakpoint |
//! | `pseudoflow`, `start`, `search` | The flow at one parameter |

mod integer_network;
mod problem;
mod pseudoflow;
mod ratio;
mod search;
mod start;
mod tiers;

pub(crate) use problem::{BipartiteProblem, OutputShare};
