//! The least cost of meeting demand, with the prices that prove it. The least unserved demand is
//! the same problem in another [`Market`](crate::proof::Market).
//!
//! | module | job |
//! | --- | --- |
//! | `by_program`, `warm`, `dust` | A linear program: once, under many rows, and cleared of rounding |
//! | `by_flow` | One commodity with no losses, where only what is lacking counts |
//! | `merit` | One pooled commodity, which needs no program |
//! | `unserved` | Who is short, as either engine shows it |

pub(super) mod by_flow;
mod by_program;
mod dust;
mod merit;
mod unserved;
pub(super) mod warm;

pub(super) use by_program::Statement;
pub(crate) use by_program::{LeastCost, Precision, least_cost};
pub(crate) use merit::MeritOrder;
pub(crate) use unserved::Unserved;
