//! Files to models, scenarios and saved results. Nothing here asks a question.
//!
//! Bytes become text in `text`. Text becomes a tree in `document` or rows in `table`, and those
//! become a model in `structured`, `folder` and `import`.

mod demands;
mod document;
pub(super) mod folder;
mod import;
pub(super) mod links;
mod model;
mod options;
mod results;
pub(super) mod structured;
pub(super) mod table;
mod text;

use std::path::Path;

pub use demands::{DemandRow, DemandTable};
pub use import::{GraphFormat, ImportOptions, import_graph};
pub use model::{parse_model, read_model};
pub use options::{DecimalMark, Loaded, ReadOptions};
pub use results::{parse_result, read_result};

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
