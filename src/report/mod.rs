//! Answers as text and pictures for people. The wording and layout may change between releases;
//! programs should read the JSON that [`io`](crate::io) writes.

mod bargain;
mod bill;
mod chart;
mod contents;
mod design;
mod explanation;
mod markup;
mod money;
mod network;
mod opening;
mod page;
mod pictures;
mod queues;
mod remedies;
mod shortfall;
mod simulation;
mod slopes;
mod statement;
mod storage;
mod story;
mod timeline;
mod verdict;
mod words;

pub use bargain::{describe_bargain, describe_bargain_row, describe_gain_region, describe_leavers};
pub use bill::describe_bill;
pub use contents::Report;
pub use design::describe_design;
pub use explanation::{describe_explanation, describe_region};
pub use pictures::{draw_gain_region, draw_region, draw_simulation};
pub use shortfall::describe_shortfall;
pub use simulation::describe_simulation;
pub use story::Planning;
pub use verdict::{describe_batch, describe_check, describe_solution, describe_verification};
