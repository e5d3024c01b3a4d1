//! The one error type: what went wrong, where, and what to do about it.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io(std::io::ErrorKind),
    /// A file is not well formed.
    Syntax,
    /// A field, column or name is not known.
    Unknown,
    /// A name, key or column appears twice.
    Repeated,
    /// A number is malformed or out of its range.
    Number,
    /// A cell can be read in two ways.
    Ambiguous,
    /// The input is past a documented limit, or needs more memory than there is.
    Limit,
    /// Bargaining needs a stand-alone cost that the model does not define.
    CannotStandAlone,
    /// The parts of the request do not fit together.
    Invalid,
}

/// Bad input or a failed file operation. A negative answer is never an error.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    file: Option<PathBuf>,
    place: Option<String>,
    cause: String,
    remedy: String,
}

impl Error {
    pub(crate) fn new(
        kind: ErrorKind,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        let cause = cause.into();
        let remedy = remedy.into();
        Self(Box::new(Details {
            kind,
            file: None,
            place: None,
            cause,
            remedy,
        }))
    }

    pub(crate) fn invalid(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, cause, remedy)
    }

    pub(crate) fn syntax(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, cause, remedy)
    }

    pub(crate) fn limit(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, cause, remedy)
    }

    pub(crate) fn repeated(what: &str, name: &str) -> Self {
        let cause = format!("{what} {} is repeated", quote(name));
        Self::new(
            ErrorKind::Repeated,
            cause,
            "rename or remove one of the two",
        )
    }

    /// An unknown name, with the nearest of the valid ones as the remedy.
    pub(crate) fn unknown<'a>(
        what: &str,
        name: &str,
        valid: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let remedy = match nearest(name, valid) {
            Some(near) if name.contains(is_hard_to_see) || near.contains(is_hard_to_see) => {
                let [wrong, right] =
                    [name, near].map(|text| quote(&text.escape_default().to_string()));
                format!("it is spelt {wrong}, and the nearest valid name is spelt {right}")
            }
            Some(near) => format!("the nearest valid name is {}", quote(near)),
            None => "declare it first".into(),
        };
        Self::new(
            ErrorKind::Unknown,
            format!("unknown {what} {}", quote(name)),
            remedy,
        )
    }

    /// Sets the place, unless a more precise one is already set.
    pub(crate) fn at(mut self, place: impl Into<String>) -> Self {
        self.0.place.get_or_insert_with(|| place.into());
        self
    }

    /// Puts a table's line before the column, if one is set.
    pub(crate) fn on_line(mut self, line: usize) -> Self {
        let column = self.0.place.take().map(|column| format!(", {column}"));
        self.at(format!("line {line}{}", column.unwrap_or_default()))
    }

    /// Names the file at fault, unless one is already named.
    #[must_use]
    pub fn in_file(mut self, file: &Path) -> Self {
        let file = if file == Path::new("-") {
            Path::new("standard input")
        } else {
            file
        };
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, if there is one.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The place in the file or model, such as `line 3, column 12`.
    pub fn place(&self) -> Option<&str> {
        self.0.place.as_deref()
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What would put it right.
    pub fn remedy(&self) -> &str {
        &self.0.remedy
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let remedy = "check the path, its permissions and the free space";
        Self::new(ErrorKind::Io(error.kind()), error.to_string(), remedy)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file().map(|file| file.display().to_string());
        for part in file.iter().chain(&self.0.place) {
            write!(out, "{}: ", printable(part))?;
        }
        write!(
            out,
            "{}; {}",
            printable(self.cause()),
            printable(self.remedy())
        )
    }
}

impl std::error::Error for Error {}

/// Whether a terminal would act on this character, or reorder the line because of it.
pub(crate) fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// Combining accents and unusual spaces, which make different names look the same.
fn is_hard_to_see(character: char) -> bool {
    matches!(character, '\u{a0}' | '\u{300}'..='\u{36f}' | '\u{2000}'..='\u{200c}' | '\u{202f}' | '\u{feff}')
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

fn nearest<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Enough for any list a person could have meant, and quick on ten million names.
    valid
        .into_iter()
        .take(1_000_000)
        .min_by_key(|candidate| distance(name, candidate))
}
