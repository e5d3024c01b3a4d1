//! Models and answers to files. The writers lie above the questions.

mod atomic;
mod export;
mod json;
mod results;
mod studies;
mod table;

pub use atomic::OutputFiles;
pub use export::{ExportFormat, export, write_tables};
pub use results::{
    RowTable, write_bargain, write_check, write_policy_tables, write_row, write_solution,
    write_verification,
};
pub use studies::{write_explanation, write_region, write_series, write_simulation};
