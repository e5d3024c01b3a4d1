//! Finds the evidence for one of two objectives, and proves bounds from it. Every question is built
//! on these, except the bargain's own program.
//!
//! | module | job |
//! | --- | --- |
//! | `engine` | Chooses the engine for a model and an objective |
//! | `workspace` | Rows that stand alone: keeps the engine and its start from row to row |
//! | `parameter` | The highest parameter of a demand, such as the margin |
//! | `cost` | The least cost, and the least unserved demand |
//! | `components` | A model's components, each in its own workspace |
//! | `horizon` | Rows that stores or investments tie together |
//! | `options` | What a user asks of a search |
//! | `shortlist` | The search for the single changes to a network that help most |

mod components;
mod cost;
mod engine;
pub(crate) mod horizon;
mod options;
mod parameter;
pub(crate) mod shortlist;
mod workspace;

pub(crate) use components::Components;
pub(crate) use cost::{LeastCost, MeritOrder, Precision, Unserved, least_cost};

pub use options::{Aim, SolveOptions, Solver};
pub(crate) use parameter::{Bracket, ParametricDemand, SearchEnd, Wanted};
pub(crate) use workspace::{Costs, Margins, Workspace, highest_parameter};
