//! Tables as people save them.
//!
//! | module | job |
//! | --- | --- |
//! | `file` | A table's text, from a file or a sheet |
//! | `records`, `layout` | Text to cells; the delimiter and the header |
//! | `columns`, `numbers` | What each column means, and the number in a cell |

mod columns;
mod file;
mod layout;
mod numbers;
mod records;

pub(crate) use columns::{Columns, Commodities, Field, field_name};
pub(crate) use file::{Source, Table, TableText};
pub(crate) use layout::Layout;
pub(crate) use numbers::Notation;
pub(crate) use records::{Cell, Records, SHEET_DELIMITER, guard_formula};
