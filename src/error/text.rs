//! Names and input as a message shows them.

/// Whether a terminal would act on this character, or reorder the line because of it.
pub(crate) fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// Combining accents and unusual spaces, which make different names look the same.
pub(super) fn is_hard_to_see(character: char) -> bool {
    matches!(character, '\u{300}'..='\u{36f}' | '\u{2000}'..='\u{200c}')
        || matches!(character, '\u{a0}' | '\u{202f}' | '\u{feff}')
}

/// The text with unprintable characters written as escapes.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match is_unprintable(character) {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    shown
}

/// The printable start of a text, at most `most` characters of it.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

/// Input text as a message shows it.
pub(crate) fn quote(text: &str) -> String {
    format!("`{}`", shorten(text, 60))
}

/// "a, b and c", or "a, b, c and 7 more" for a long list.
pub(crate) fn list(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let count = items.len();
    let mut shown: Vec<_> = items.take(most).collect();
    if count > most {
        shown.push(format!("{} more", count - most));
    }
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}

/// Edit distance, ignoring case and all but the start of long names.
pub(crate) fn distance(first: &str, second: &str) -> usize {
    let start = |name: &str| name.chars().take(32).collect::<String>().to_lowercase();
    strsim::osa_distance(&start(first), &start(second))
}

/// The valid name that `name` may be a slip for: one that it shares a start with, or one that a
/// third of its letters would turn it into.
pub(super) fn nearest<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Enough for any list a person could have meant, and quick on ten million names.
    const MOST_COMPARED: usize = 1_000_000;
    const LEAST_SHARED_START: usize = 3;

    let slips = (name.chars().count() + 1) / 3;
    let starts =
        |long: &str, short: &str| short.len() >= LEAST_SHARED_START && long.starts_with(short);
    let scored = valid
        .into_iter()
        .take(MOST_COMPARED)
        .map(|other| (distance(name, other), other));
    let near = scored.filter(|(apart, other)| {
        *apart <= slips.max(1) || starts(name, other) || starts(other, name)
    });
    near.min_by_key(|(apart, _)| *apart).map(|(_, other)| other)
}

/// "1 row", or "2 rows".
pub(crate) fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}
