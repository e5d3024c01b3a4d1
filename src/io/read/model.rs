//! Chooses the reader of a model.

use std::path::Path;

use super::document::Document;
use super::{DOCUMENT_GROWTH, Loaded, ReadOptions, extension, folder, structured, text};
use crate::error::{Error, Result};
use crate::model::Model;

/// Reads a YAML file, a JSON file, a workbook or a folder of tables. The path `-` is standard input.
///
/// # Errors
/// If a file cannot be read or is no valid model. The error has the file, place, cause and remedy.
pub fn read_model(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded> {
    let path = path.as_ref();
    let mut notes = Vec::new();
    let model = read(path, options, &mut notes).map_err(|error| error.in_file(path))?;
    let model = if options.plain_links {
        model.plain_links()
    } else {
        model
    };
    Ok(Loaded { model, notes })
}

fn read(path: &Path, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Model> {
    if path.is_dir() {
        return folder::from_folder(path, options, notes);
    }

    let kind = extension(path);
    match kind.as_str() {
        _ if !path.exists() => {}
        "csv" | "tsv" => {
            return Err(Error::invalid(
                "one table is not a model",
                "name its folder",
            ));
        }
        "graphml" | "gml" | "gexf" | "net" | "mtx" | "min" => {
            return Err(Error::invalid("a graph is not a model", "import it first"));
        }
        _ => {}
    }

    let bytes = text::read_bytes(path, DOCUMENT_GROWTH)?;
    if super::encoding::is_workbook(&bytes) {
        return folder::from_workbook(bytes, path, options, notes);
    }
    if ["xlsx", "xls", "ods"].contains(&kind.as_str()) {
        let cause = if bytes.is_empty() {
            "the workbook is an empty file"
        } else {
            "the file is named like a workbook, and is none"
        };
        return Err(Error::syntax(cause, "save it again as .xlsx, .xls or .ods"));
    }

    let text = text::decode(bytes, path, options, notes)?;
    if let Some(foreign) = (kind == "m")
        .then(|| super::import::foreign_text(&text))
        .flatten()
    {
        return Err(foreign);
    }
    if kind == "json" {
        structured::model(&Document::json(&text)?)
    } else {
        parse_model(&text)
    }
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
