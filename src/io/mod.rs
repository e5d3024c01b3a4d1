//! Files to models, and models and results to files.

mod atomic;
mod demands;
mod document;
mod export;
mod folder;
mod import;
mod json;
mod links;
mod results;
mod structured;
mod studies;
pub(crate) mod table;
mod text;

use std::path::Path;

pub use atomic::OutputFiles;
pub use demands::{DemandRow, DemandTable};
pub use export::{ExportFormat, export, write_tables};
pub use import::{GraphFormat, ImportOptions, import_graph};
pub use results::{
    RowTable, parse_result, read_result, write_bargain, write_check, write_policy_tables, write_row, write_solution,
    write_verification,
};
pub use studies::{write_explanation, write_region, write_series, write_simulation};

use crate::error::{Error, Result, printable};
use crate::model::Model;
use document::Document;

/// A JSON Schema of the model format, for editors.
pub const MODEL_SCHEMA: &str = include_str!("model.schema.json");

/// About how many times its own size a YAML or JSON file takes to parse.
const DOCUMENT_GROWTH: usize = 16;

/// The mark between the whole and the fractional part of a number in a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Settles what a file leaves open. The default detects both.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The decimal mark of tables.
    pub decimal: Option<DecimalMark>,
    /// The encoding of files without a byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
}

/// A model, with what its user should know about how it was read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The model.
    pub model: Model,
    /// Remarks such as the columns that were ignored.
    pub notes: Vec<String>,
}

/// Reads a YAML file, a JSON file or a folder of CSV tables. The path `-` is standard input.
///
/// # Errors
/// If a file cannot be read or is no valid model. The error has the file, place, cause and remedy.
pub fn read_model(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded> {
    let (path, mut notes) = (path.as_ref(), Vec::new());
    let mut read = || match extension(path).as_str() {
        _ if path.is_dir() => folder::model(path, options, &mut notes),
        "csv" | "tsv" if path.exists() => Err(Error::invalid("one table is not a model", "name its folder")),
        "graphml" | "gml" if path.exists() => Err(Error::invalid("a graph is not a model", "run coopnet import on it")),
        kind => {
            let text = text::read(path, DOCUMENT_GROWTH, options, &mut notes)?;
            if kind == "json" { structured::model(&Document::json(&text)?) } else { parse_model(&text) }
        }
    };
    let model = read().map_err(|error| error.in_file(path))?;
    Ok(Loaded { model, notes })
}

/// Reads a model from YAML or JSON text.
///
/// # Errors
/// If the text is no valid model.
pub fn parse_model(text: &str) -> Result<Model> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let json = text.trim_start().starts_with('{').then(|| Document::json(text).ok()).flatten();
    structured::model(&json.map_or_else(|| Document::yaml(text), Ok)?)
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn note(path: &Path, remark: &str) -> String {
    format!("{}: {remark}", printable(&path.display().to_string()))
}
