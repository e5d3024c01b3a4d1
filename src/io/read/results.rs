//! Saved results, read back in.

use std::path::Path;

use serde::Deserialize;

use super::document::json_error;
use super::{ReadOptions, text};
use crate::error::{Error, Result, quote};
use crate::proof::SavedResult;
use crate::proof::record::{NASH_FORMAT, POLICY_FORMAT, Saved};

/// Reads the saved JSON of `policy` or `nash`. The path `-` is standard input.
///
/// # Errors
/// If the file cannot be read, or is not such a result.
pub fn read_result(path: impl AsRef<Path>) -> Result<SavedResult> {
    let text = text::read(path.as_ref(), 4, &ReadOptions::default(), &mut Vec::new());
    text.and_then(|text| parse_result(&text))
        .map_err(|error| error.in_file(path.as_ref()))
}

/// Like [`read_result`], from text.
///
/// # Errors
/// If the text is not such a result.
pub fn parse_result(text: &str) -> Result<SavedResult> {
    const REMEDY: &str = "use the output of coopnet policy --json or coopnet nash --json";
    #[derive(Deserialize)]
    struct Header {
        format: String,
    }
    let fail = |error| json_error(&error, REMEDY);
    let saved = match serde_json::from_str::<Header>(text)
        .map_err(fail)?
        .format
        .as_str()
    {
        POLICY_FORMAT => Saved::Policy(serde_json::from_str(text).map_err(fail)?),
        NASH_FORMAT => Saved::Nash(serde_json::from_str(text).map_err(fail)?),
        other => {
            let cause = format!(
                "the format is {}, not {POLICY_FORMAT} or {NASH_FORMAT}",
                quote(other)
            );
            return Err(Error::invalid(cause, REMEDY));
        }
    };
    Ok(SavedResult(saved))
}
