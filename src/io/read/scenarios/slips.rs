//! Labels that were surely meant as addresses. As a label, such a column would leave the model's own
//! number in place without a word.

use std::collections::HashSet;

use super::matcher::Matcher;
use crate::error::{Error, ErrorKind, Result, Setting, distance, quote};
use crate::model::{Address, Model, Rate};

/// Labels past this many are not compared with the model's names.
const MOST_COMPARED: usize = 200;

fn misspelt(cause: String, remedy: &'static str) -> Error {
    Error::needing(
        ErrorKind::Unknown,
        cause,
        remedy,
        &[Setting::named("label")],
    )
}

pub(super) fn refuse<'l>(
    matcher: &Matcher<'_>,
    labels: impl Iterator<Item = &'l str>,
    taken: &HashSet<Address>,
) -> Result<()> {
    let model = matcher.book.model;
    let labels: Vec<_> = labels
        .filter(|label| !matcher.is_declared(label))
        .take(MOST_COMPARED)
        .collect();
    if labels.is_empty() {
        return Ok(());
    }

    let is_missing = |pair: &usize| !taken.contains(&matcher.usual.of(*pair));
    let missing: Vec<_> = (0..model.pair_count())
        .filter(is_missing)
        .map(|pair| model.pair_name(pair))
        .collect();
    for label in labels {
        let near_pair = || {
            missing
                .iter()
                .find(|name| is_near_miss(label, name))
                .cloned()
        };
        if let Some(meant) = matcher
            .book
            .nearly(label)
            .or_else(|| slip_after_entity(model, label))
            .or_else(near_pair)
        {
            let cause = format!(
                "column {} looks like a misspelt {}",
                quote(label),
                quote(&meant)
            );
            return Err(misspelt(
                cause,
                "correct it, or say that it is a label with {}",
            ));
        }

        let sets_link = [".capacity", ".efficiency"]
            .iter()
            .any(|term| label.ends_with(term));
        if sets_link && model.network().list().names.is_empty() {
            let cause = format!(
                "column {} looks like the address of a link, and no link has a name",
                quote(label)
            );
            return Err(misspelt(
                cause,
                "give the link that `name` in the model, or say that the column is a label with {}",
            ));
        }
        if label.contains(".storage.") {
            let cause = format!("column {} names no store of the model", quote(label));
            return Err(misspelt(
                cause,
                "give the entity `storage` in the model, or say that the column is a label with {}",
            ));
        }
    }
    Ok(())
}

/// The column that was meant by `north.braed`, `north.suply`, `north supply`, or a bare `north`
/// among several commodities.
fn slip_after_entity(model: &Model, label: &str) -> Option<String> {
    if let Some(entity) = model.find_entity(label) {
        return Some(model.pair_name(model.pair(entity, 0)));
    }

    let is_separator = |character: char| !character.is_alphanumeric();
    let is_slip = |text: &str, name: &str| {
        text.split(is_separator)
            .any(|word| distance(word, name) <= 1)
    };
    label
        .match_indices(is_separator)
        .find_map(|(at, separator)| {
            let (start, end) = (&label[..at], &label[at + separator.len()..]);
            let (entity, rest) = [(start, end), (end, start)]
                .into_iter()
                .find(|(entity, _)| model.find_entity(entity).is_some())?;

            let rate = [Rate::Demand, Rate::Supply]
                .into_iter()
                .find(|rate| is_slip(rest, rate.word()));
            let commodity = model
                .commodity_names()
                .iter()
                .find(|name| is_slip(rest, name));
            let commodity = commodity
                .or((rate.is_some() && model.commodity_count() > 1)
                    .then(|| model.commodity_name(0)));
            let parts: Vec<_> = [Some(entity), rate.map(Rate::word), commodity]
                .into_iter()
                .flatten()
                .collect();
            (parts.len() > 1).then(|| parts.join("."))
        })
}

/// Whether `label` is `name` with a slip, other punctuation, or a word such as a unit beside it.
fn is_near_miss(label: &str, name: &str) -> bool {
    let words = |text: &str| -> Vec<String> {
        let words = text.split(|character: char| !character.is_alphanumeric());
        words
            .filter(|word| !word.is_empty())
            .map(str::to_lowercase)
            .collect()
    };
    let label_words = words(label);
    let name_words = words(name);
    if name_words.is_empty() {
        return false;
    }

    let slips = match name.chars().count() {
        0..=2 => 0,
        3..=7 => 1,
        _ => 2,
    };
    let wraps =
        label_words.starts_with(&name_words) || slips > 0 && label_words.ends_with(&name_words);
    let is_same_number = label
        .parse::<f64>()
        .is_ok_and(|number| name.parse() == Ok(number));
    wraps
        || is_same_number
        || label_words.concat() == name_words.concat()
        || distance(label, name) <= slips
}
