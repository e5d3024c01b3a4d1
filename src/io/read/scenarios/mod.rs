//! Tables with one scenario a row, read as a stream.
//!
//! | module | job |
//! | --- | --- |
//! | `header`, `matcher`, `slips` | What each column sets, and which labels look like mistakes |
//! | `long` | A table with one reading a line, turned into one with a scenario a line |
//! | `stream`, `rows`, `totals` | One table's text, its lines as scenarios, and those that sum up others |
//! | `table`, `pairing` | Several tables, row for row |

mod header;
mod long;
mod matcher;
mod pairing;
mod rows;
mod slips;
mod stream;
mod table;
mod totals;

pub use table::{DemandTable, ScenarioFiles};
