//! The one error type: what went wrong, where, and what to do about it.
//!
//! | module | job |
//! | --- | --- |
//! | `text` | Names and input as a message shows them |

mod text;

use std::fmt;
use std::path::{Path, PathBuf};

pub(crate) use text::{count, distance, is_unprintable, list, printable, quote, shorten};
use text::{is_hard_to_see, nearest};

/// A list of valid names is given whole up to this length.
const MOST_LISTED: usize = 14;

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
    /// The time limit or a cancellation ended work that has no partial answer.
    Interrupted,
}

/// An option of the failed call that a remedy asks for. Each front end has its own words for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// The option, such as `shortage_price`.
    pub name: &'static str,
    /// The value to give it, if the remedy has one.
    pub value: Option<&'static str>,
}

impl Setting {
    pub(crate) const fn named(name: &'static str) -> Self {
        Self { name, value: None }
    }

    pub(crate) const fn to(name: &'static str, value: &'static str) -> Self {
        Self {
            name,
            value: Some(value),
        }
    }

    /// The words of the command line, such as `--decimal comma`. An error uses them until it is
    /// [reworded](Error::worded).
    pub fn as_flag(&self) -> String {
        let value = self.value.map(|value| format!(" {value}"));
        format!(
            "--{}{}",
            self.name.replace('_', "-"),
            value.unwrap_or_default()
        )
    }
}

/// Bad input or a failed file operation. A negative answer is never an error.
#[derive(Debug)]
pub struct Error(Box<Particulars>);

#[derive(Debug)]
struct Particulars {
    kind: ErrorKind,
    file: Option<PathBuf>,
    place: Option<String>,
    cause: String,
    remedy: String,
    /// The remedy with a `{}` for each of the `settings`.
    template: &'static str,
    settings: Vec<Setting>,
}

impl Error {
    pub(crate) fn new(
        kind: ErrorKind,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        let cause = cause.into();
        let remedy = remedy.into();
        Self(Box::new(Particulars {
            kind,
            file: None,
            place: None,
            cause,
            remedy,
            template: "",
            settings: Vec::new(),
        }))
    }

    /// An error whose remedy is to set options. Each takes the place of one `{}`.
    pub(crate) fn needing(
        kind: ErrorKind,
        cause: impl Into<String>,
        remedy: &'static str,
        settings: &[Setting],
    ) -> Self {
        Self::new(kind, cause, "").with_remedy(remedy, settings)
    }

    pub(crate) fn with_remedy(mut self, remedy: &'static str, settings: &[Setting]) -> Self {
        self.0.template = remedy;
        self.0.settings = settings.to_vec();
        self.0.remedy = remedy.into();
        self.worded(Setting::as_flag)
    }

    pub(crate) fn interrupted(cause: impl Into<String>) -> Self {
        let settings = [Setting::named("time_limit")];
        Self::needing(
            ErrorKind::Interrupted,
            cause,
            "ask for less, or raise {}",
            &settings,
        )
    }

    /// A search has ended with no proof, and not for lack of time. That should never happen.
    pub(crate) fn unproved(cause: &str) -> Self {
        Self::new(
            ErrorKind::Interrupted,
            cause,
            "this is a fault in coopnet, so please report it with the model",
        )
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

    /// An unknown name. The remedy is a valid one that is near, or else the list of them.
    pub(crate) fn unknown<'a>(
        what: &str,
        name: &str,
        valid: impl IntoIterator<Item = &'a str, IntoIter: Clone>,
    ) -> Self {
        let valid = valid.into_iter();
        let first: Vec<_> = valid.clone().take(MOST_LISTED + 1).map(quote).collect();
        let remedy = match nearest(name, valid) {
            Some(near) if name.contains(is_hard_to_see) || near.contains(is_hard_to_see) => {
                let [wrong, right] =
                    [name, near].map(|text| quote(&text.escape_default().to_string()));
                format!("it is spelt {wrong}, and the nearest valid name is spelt {right}")
            }
            Some(near) => format!("the nearest valid name is {}", quote(near)),
            None if (1..=MOST_LISTED).contains(&first.len()) => {
                format!("use one of {}", first.join(", "))
            }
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

    /// Puts a scenario's number before the place, if one is set.
    pub(crate) fn in_row(mut self, row: usize) -> Self {
        let within = self.0.place.take().map(|place| format!(", {place}"));
        self.at(format!("row {row}{}", within.unwrap_or_default()))
    }

    /// Turns a table's line into the row of a workbook's sheet.
    pub(crate) fn in_sheet(mut self, sheet: &str) -> Self {
        if self.0.file.is_some() {
            return self;
        }

        let place = self
            .0
            .place
            .take()
            .map(|place| match place.strip_prefix("line ") {
                Some(rest) => format!(", row {rest}"),
                None => format!(", {place}"),
            });
        self.at(format!(
            "sheet {}{}",
            quote(sheet),
            place.unwrap_or_default()
        ))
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

    /// The options that the remedy asks for.
    pub fn settings(&self) -> &[Setting] {
        &self.0.settings
    }

    /// The same error, with its settings in the words of another front end.
    #[must_use]
    pub fn worded(mut self, word: impl Fn(&Setting) -> String) -> Self {
        if !self.0.settings.is_empty() {
            let words = self.0.settings.iter().map(word).chain([String::new()]);
            self.0.remedy = self
                .0
                .template
                .split("{}")
                .zip(words)
                .map(|(text, word)| format!("{text}{word}"))
                .collect();
        }
        self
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
