//! Sustainability, stationary policies and Nash bargaining for cooperative networks.
//!
//! Entities on a directed graph have demands, supplies and production plans, and may serve their
//! neighbours. Floating point may search for an answer, but only rational bounds decide it.
//!
//! ```
//! let model = coopnet::io::parse_model(
//!     "{entities: [{name: a, demand: 3, supply: 2}, {name: b, demand: 1.5, supply: 3}], links: all}",
//! )?;
//! let answer = coopnet::check(&model, &Default::default())?;
//! assert_eq!(answer.margin.unwrap().lower.to_string(), "1/4");
//! # Ok::<(), coopnet::Error>(())
//! ```
//!
//! | question | call |
//! | --- | --- |
//! | Is the demand sustainable, and by what margin? | [`check`], [`check_demands`] |
//! | Under which policy? | [`policy`] |
//! | What does bargaining give each entity? | [`nash()`], [`nash_over`] |
//! | How often, and how much, is unserved? | [`shortfall::shortfall`], [`shortfall::shortfall_over`] |
//! | Who pays what, so that no group would leave? | [`share::share`], [`share::share_over`] |
//! | What should be built? | [`design::design`], [`design::design_over`] |
//! | Is a saved result true? | [`verify`] |
//! | Who is short, and what would help? | [`explain::explain`], [`explain::region`] |
//! | How does a dynamic policy do? | [`simulate::simulate`] |
//!
//! [`io`] reads and writes files, and [`report`] turns answers into text and pictures.

#![deny(missing_docs, unsafe_code)]

mod adjacency;
mod control;
pub mod design;
mod dispatch;
mod error;
mod examples;
pub mod explain;
mod flow;
mod formulation;
pub mod io;
mod lanes;
mod limits;
mod lp;
mod margin;
mod memory;
mod model;
mod nash;
mod number;
mod proof;
mod region;
pub mod report;
mod rows;
pub mod share;
pub mod shortfall;
pub mod simulate;
mod slopes;
mod solve;
mod statistics;
mod storage;

pub use control::{Control, Progress};
pub use dispatch::{Dispatch, DispatchRow};
pub use error::{Error, ErrorKind, Result, Setting};
pub use examples::{Example, example, examples};
pub use margin::{
    Aim, BatchSummary, Check, Solution, SolveOptions, Solver, balanced_policy, check,
    check_demands, policy,
};
pub use memory::peak_memory;
pub use model::{
    EntityBuilder, Flow, Investment, InvestmentBuilder, LinkBuilder, ModeShare, Model,
    ModelBuilder, ModelColumns, Plan, PlanBuilder, PlanShare, Policy, Price, Schedule, Service,
    StorageBuilder, Variation,
};
pub use nash::{Bargain, Deal, NashOptions, Obstacle, Transfer, nash, nash_over};
pub use number::{NumberError, Rational};
pub use proof::{
    Backlog, BargainRule, Bounds, Cause, Law, QueueBacklog, Randomness, Refutation, SavedResult,
    Status, Utilisation, Verdict, verify,
};
pub use proof::{DispatchLine, Peak};

pub use slopes::{Slope, SlopeTrial, Slopes};
pub use storage::{ScheduleRow, StorageSchedule, StoreTurn};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
