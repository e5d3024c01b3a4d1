//! Models and answers to files. The writers lie above the questions.
//!
//! | module | job |
//! | --- | --- |
//! | `atomic` | Writing files so that a failure leaves the old ones whole, and no input is overwritten |
//! | `design` | The JSON of `design` |
//! | `dispatch` | The solution behind an answer, as CSV |
//! | `export` | A model in the forms that other tools read |
//! | `json` | Writes JSON on one line, safe for a terminal |
//! | `policy_tables` | A policy as CSV tables |
//! | `records` | Answers by position to records by name |
//! | `results` | The JSON of `check`, `policy`, `nash` and `verify` |
//! | `rows` | The answers of `check` for a table of scenarios, a row at a time |
//! | `share` | The JSON and CSV of `share` |
//! | `shortfall` | The JSON and CSV of `shortfall` |
//! | `simulation` | The JSON and CSV of `simulate` |
//! | `staging` | A file that has no name while it is written, so that an interrupted run leaves nothing behind |
//! | `storage` | What the stores do, as CSV |
//! | `studies` | Explanations and regions to JSON |
//! | `sweep` | The bargains of a table of scenarios, a row at a time |
//! | `table` | Writes CSV that pandas, R and our own reader take with default options |

mod atomic;
mod design;
mod dispatch;
mod export;
mod json;
mod policy_tables;
mod records;
mod results;
mod rows;
mod share;
mod shortfall;
mod simulation;
mod staging;
mod storage;
mod studies;
mod sweep;
mod table;

pub use atomic::OutputFiles;
pub use design::write_design;
pub use dispatch::DispatchTable;
pub use export::{ExportFormat, ProgramOf, ProgramOptions, export, export_program, write_tables};
pub use policy_tables::{write_policy_tables, write_policy_turns};
pub use results::{write_bargain, write_check, write_solution, write_verification, write_verified};
pub use rows::{RowTable, write_row};
pub use share::{write_bill, write_bill_table};
pub use shortfall::{ShortfallTable, write_shortfall};
pub use simulation::{write_series, write_simulation};
pub use storage::write_storage_schedule;
pub use studies::{write_explanation, write_gain_region, write_region};
pub use sweep::{BargainTable, write_bargain_row};
