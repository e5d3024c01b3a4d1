//! Is the demand sustainable, by what margin, and under which policy?
//!
//! A `check` goes straight through these stages:
//!
//! | module | job |
//! | --- | --- |
//! | `questions`, `batch`, `tiers` | The calls: one model, many rows, and the balanced policy |
//! | `parametric` | The question as a parametric demand, and the bounds proved of it |
//! | `search` | Chooses the engine: a flow, or `by_program` |
//! | `schedule` | Spends a time limit |
//! | `idle` | Puts to work whoever a negative margin would leave idle |
//! | `answer`, `options` | Plain data out and in |

mod answer;
mod batch;
mod by_program;
mod idle;
mod options;
mod parametric;
mod questions;
mod schedule;
mod search;
mod tiers;

pub use answer::{Check, Solution};
pub use batch::{BatchSummary, check_demands};
pub use options::{SolveOptions, Solver};
pub(crate) use parametric::{ParametricDemand, SearchEnd};
pub use questions::{check, policy};
pub(crate) use questions::{max_scale, solve};
pub(crate) use search::highest_parameter;
pub(crate) use tiers::balance;
pub use tiers::balanced_policy;
