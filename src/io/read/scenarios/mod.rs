//! Tables with one scenario a row, read as a stream.
//!
//! `header` says what each column sets, `stream` reads the rows of one table, `extras` finds the
//! rows that are no scenarios, and `table` joins a table of demands with one of supplies.

mod extras;
mod header;
mod stream;
mod table;

pub(super) use extras::says_total;
pub use table::{DemandTable, ScenarioFiles};
