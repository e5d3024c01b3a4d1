//! Models and answers to files. The writers lie above the questions.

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
