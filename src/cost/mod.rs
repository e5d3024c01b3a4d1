//! The least cost of meeting demand, with the prices that prove it. The least unserved demand is
//! the same problem in another [`Market`](crate::proof::Market).
//!
//! | module | job |
//! | --- | --- |
//! | `workspace` | Rows that stand alone: chooses the engine, and keeps its start from row to row |
//! | `least`, `warm`, `dust` | A linear program: once, under many rows, and cleared of rounding |
//! | `merit` | One pooled commodity, which needs no program |
//! | `components` | A model's components, each in its own workspace |
//! | `horizon` | Rows that stores or investments tie together |

mod components;
mod dust;
pub(crate) mod horizon;
mod least;
mod merit;
mod warm;
mod workspace;

pub(crate) use components::Components;
pub(crate) use least::{LeastCost, Precision, least_cost};
pub(crate) use merit::MeritOrder;
pub(crate) use workspace::{Unserved, Workspace};
