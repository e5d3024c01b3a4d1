//! Saved results, read back in.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::value::RawValue;

use super::document::json_error;
use super::{ReadOptions, text};
use crate::error::{Error, Result, quote};
use crate::error::{ErrorKind, Setting};
use crate::proof::SavedResult;
use crate::proof::record::{DESIGN_FORMAT, NASH_FORMAT, POLICY_FORMAT, SHARE_FORMAT, Saved};

/// About how many times its own size a result takes to parse.
const GROWTH: usize = 4;
const REMEDY: &str = "use the JSON output of coopnet policy, nash, shortfall, share or design";

/// Reads the saved JSON of `policy`, `nash`, `share` or `design`. The path `-` is standard input.
///
/// # Errors
/// If the file cannot be read, or is not such a result.
pub fn read_result(path: impl AsRef<Path>) -> Result<SavedResult> {
    let path = path.as_ref();
    let text = text::read_bytes(path, GROWTH)
        .and_then(|bytes| text::decode(bytes, path, &ReadOptions::default(), &mut Vec::new()));
    text.and_then(|text| parse_result(&text))
        .map_err(|error| error.in_file(path))
}

/// Like [`read_result`], from text.
///
/// # Errors
/// If the text is not such a result.
pub fn parse_result(text: &str) -> Result<SavedResult> {
    let fail = |error| json_error(&error, REMEDY);
    let fields: BTreeMap<String, &RawValue> = serde_json::from_str(text).map_err(fail)?;
    let format = fields
        .get("format")
        .and_then(|format| serde_json::from_str::<String>(format.get()).ok());

    let record = match format.as_deref() {
        Some(POLICY_FORMAT) => Saved::Policy(serde_json::from_str(text).map_err(fail)?),
        Some(NASH_FORMAT) => Saved::Nash(serde_json::from_str(text).map_err(fail)?),
        Some(SHARE_FORMAT) => Saved::Share(serde_json::from_str(text).map_err(fail)?),
        Some(DESIGN_FORMAT) => Saved::Design(serde_json::from_str(text).map_err(fail)?),
        Some(crate::proof::record::SHORTFALL_FORMAT) if fields.contains_key("proof") => {
            Saved::Shortfall(serde_json::from_str(text).map_err(fail)?)
        }
        Some(crate::proof::record::SHORTFALL_FORMAT) => {
            return Err(Error::needing(
                ErrorKind::Invalid,
                "this shortfall holds no evidence",
                "ask for it again with {}",
                &[Setting::named("proof")],
            ));
        }
        Some(crate::proof::record::CHECK_FORMAT) => {
            return Err(Error::invalid(
                "a result of check holds no policy, so nothing in it proves its lower bound",
                "save the result of policy, which has the same margin",
            ));
        }
        Some(other) => {
            return Err(Error::invalid(
                format!(
                    "the format is {}, not {POLICY_FORMAT}, {NASH_FORMAT}, {SHARE_FORMAT} or \
                     {DESIGN_FORMAT}",
                    quote(other)
                ),
                REMEDY,
            ));
        }
        None => return Err(Error::syntax("missing field `format`", REMEDY)),
    };
    let foreign_fields = fields
        .into_keys()
        .filter(|field| {
            !record.fields().contains(&field.as_str())
                && field != crate::proof::record::RELEASE_FIELD
        })
        .collect();

    Ok(SavedResult {
        record,
        foreign_fields,
        rows_compared: Default::default(),
        found: Default::default(),
    })
}
