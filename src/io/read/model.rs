//! Chooses the reader of a model.

use std::path::Path;

use super::document::Document;
use super::{DOCUMENT_GROWTH, Loaded, ReadOptions, extension, folder, structured, text};
use crate::error::{Error, Result};
use crate::model::Model;

/// Reads a YAML file, a JSON file or a folder of CSV tables. The path `-` is standard input.
///
/// # Errors
/// If a file cannot be read or is no valid model. The error has the file, place, cause and remedy.
pub fn read_model(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded> {
    let (path, mut notes) = (path.as_ref(), Vec::new());
    let mut read = || match extension(path).as_str() {
        _ if path.is_dir() => folder::model(path, options, &mut notes),
        "csv" | "tsv" if path.exists() => Err(Error::invalid(
            "one table is not a model",
            "name its folder",
        )),
        "graphml" | "gml" if path.exists() => Err(Error::invalid(
            "a graph is not a model",
            "run coopnet import on it",
        )),
        kind => {
            let text = text::read(path, DOCUMENT_GROWTH, options, &mut notes)?;
            if kind == "json" {
                structured::model(&Document::json(&text)?)
            } else {
                parse_model(&text)
            }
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
    let json = text
        .trim_start()
        .starts_with('{')
        .then(|| Document::json(text).ok())
        .flatten();
    structured::model(&json.map_or_else(|| Document::yaml(text), Ok)?)
}
