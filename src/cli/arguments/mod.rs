//! The commands and their flags.

mod commands;
mod files;
mod questions;
mod shared;
mod values;

pub use commands::{Arguments, Command};
pub use files::{Export, Import, Target};
pub use questions::{
    Check, Design, Nash, Policy, Region, Report, Share, Shortfall, Simulate, Verify,
};
pub use shared::{Input, Limit, Output, Question, Reading, Scenarios, Shortage, Solving, Terms};
