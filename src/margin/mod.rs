//! Is the demand sustainable, by what margin, and under which policy?
//!
//! | module | job |
//! | --- | --- |
//! | `questions`, `batch`, `tiers` | The calls: one model, many rows, and the levels of the balanced policy |
//! | `idle` | Puts to work whoever a negative margin would leave idle |
//! | `answer` | Plain data |

mod answer;
mod batch;
mod idle;
mod questions;
mod tiers;

pub use crate::solve::{Aim, SolveOptions, Solver};
pub use answer::{Check, Solution};
pub use batch::{BatchSummary, check_demands};
pub use questions::{balanced_policy, check, policy};
pub(crate) use questions::{max_scale, solve, trial_margin};
pub(crate) use tiers::balance;
