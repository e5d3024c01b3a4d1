//! Files to models, scenarios and saved results. Nothing here asks a question.
//!
//! Bytes become text in `text`, `lines`, `encoding` and `workbook`. Text becomes a tree in `document` or rows in `table`, and those
//! become a model in `structured`, `folder` and `import`.
//!
//! | module | job |
//! | --- | --- |
//! | `assets` | Stores, schedules and investments in tables |
//! | `entities` | The tables of entities and of plans |
//! | `links` | The table of links, the largest of a model, read in parts side by side |
//! | `model` | Chooses the reader of a model |
//! | `options` | What a reader is told, and what it hands back |
//! | `results` | Saved results, read back in |
//! | `scenarios` | Tables with one scenario a row, read as a stream |
//! | `xml` | The elements of an XML file, through quick-xml's events |

mod assets;
mod document;
mod encoding;
mod entities;
pub(super) mod folder;
mod import;
mod lines;
mod links;
mod model;
mod options;
mod results;
mod scenarios;
mod structured;
pub(super) mod table;
mod text;
mod workbook;
mod xml;

use std::path::Path;

pub use crate::model::DemandRow;
pub use import::{GraphFormat, ImportOptions, import_graph};
pub use model::{parse_model, read_model};
pub use options::{DecimalMark, Loaded, ReadOptions};
pub use results::{parse_result, read_result};
pub use scenarios::{DemandTable, ScenarioFiles};

use crate::error::printable;

/// About how many times its own size a YAML or JSON file takes to parse.
const DOCUMENT_GROWTH: usize = 16;

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

fn note(path: &Path, remark: &str) -> String {
    format!("{}: {remark}", printable(&path.display().to_string()))
}

/// How Python, R and JSON write a capacity with no limit.
fn says_infinity(text: &str) -> bool {
    ["inf", "+inf", "infinity"]
        .iter()
        .any(|word| text.trim().eq_ignore_ascii_case(word))
}
