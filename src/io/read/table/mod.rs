//! Tables as people save them.
//!
//! | module | job |
//! | --- | --- |
//! | `file` | A table's text, from a file or a sheet |
//! | `records`, `layout`, `header` | Text to cells; the delimiter and the header |
//! | `extent`, `summary`, `skipped` | Which lines are rows, and which sum up others |
//! | `columns`, `numbers`, `times` | What each column means, and the number or the time in a cell |
//! | `axis`, `steps` | The times of a whole table, and how they follow each other |
//! | `fields` | One of a model's tables, with all of that worked out |

mod axis;
mod columns;
mod extent;
mod fields;
mod file;
mod header;
mod layout;
mod numbers;
mod records;
mod skipped;
mod steps;
mod summary;
mod times;

pub(crate) use super::lines::SHEET_DELIMITER;
pub(crate) use axis::{TimeAxis, looks_like_time};
pub(crate) use columns::{Columns, Commodities, Field, field_name};
pub(crate) use extent::{Extent, Line, is_time_word};
pub(crate) use fields::Table;
pub(crate) use file::{Source, TableText};
pub(crate) use layout::Layout;
pub(crate) use numbers::Notation;
pub(crate) use records::{Cell, Records, guard_formula, starts_like_number};
pub(crate) use skipped::Skipped;
pub(crate) use steps::StepWatch;
pub(crate) use summary::{ColumnSums, Summary};
pub(crate) use times::Timestamp;
