//! Numbers in, and errors out.

use coopnet::{ErrorKind, Rational, Setting};
use pyo3::exceptions::{PyOSError, PyTimeoutError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

pyo3::import_exception!(coopnet._errors, InputError);

/// An error on its way to Python.
pub struct Failure(PyErr);

pub type Outcome<T> = Result<T, Failure>;

impl Failure {
    pub fn input(place: &str, cause: impl Into<String>, remedy: &str) -> Self {
        Self(InputError::new_err((
            cause.into(),
            remedy.to_owned(),
            place.to_owned(),
        )))
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

fn as_keyword(setting: &Setting) -> String {
    match (setting.name, setting.value) {
        ("no_header", _) => "header=False".into(),
        (
            "header" | "plain_links" | "undirected" | "relay" | "all_pairs" | "exact"
            | "no_storage",
            None,
        ) => {
            format!("{}=True", setting.name)
        }
        (name, Some(value)) if value.parse::<u64>().is_ok() => format!("{name}={value}"),
        (name, Some(value)) => format!("{name}=\"{value}\""),
        (name, None) => format!("{name}=..."),
    }
}

impl From<coopnet::Error> for Failure {
    fn from(error: coopnet::Error) -> Self {
        let error = error.worded(as_keyword);
        let file = error.file().map(|file| file.display().to_string());
        Self(match error.kind() {
            ErrorKind::Interrupted => PyTimeoutError::new_err(error.to_string()),
            ErrorKind::Io(_) if file.is_none() => PyOSError::new_err(error.to_string()),
            _ => InputError::new_err((
                error.cause().to_owned(),
                error.remedy().to_owned(),
                error.place().map(String::from),
                file,
            )),
        })
    }
}

/// A column of numbers: the bytes of 64-bit floats, or exact text.
#[derive(FromPyObject)]
pub enum Numbers {
    Floats(PyBackedBytes),
    Texts(Vec<String>),
}

impl Numbers {
    pub fn len(&self) -> usize {
        match self {
            Self::Floats(bytes) => bytes.len() / size_of::<f64>(),
            Self::Texts(texts) => texts.len(),
        }
    }

    /// `None` for infinity, which stands for no limit and no price.
    #[inline]
    pub fn optional(&self, at: usize) -> Result<Option<Rational>, String> {
        match self {
            Self::Floats(bytes) => match f64::from_ne_bytes(bytes.as_chunks().0[at]) {
                f64::INFINITY => Ok(None),
                value => Rational::from_shortest_decimal(value)
                    .map(Some)
                    .ok_or_else(|| format!("it is {value}")),
            },
            Self::Texts(texts) if ["inf", "None"].contains(&texts[at].as_str()) => Ok(None),
            Self::Texts(texts) => texts[at]
                .parse()
                .map(Some)
                .map_err(|_| format!("{:?} is not a number", texts[at])),
        }
    }

    #[inline]
    pub fn finite(&self, at: usize) -> Result<Rational, String> {
        self.optional(at)?
            .ok_or_else(|| "it is infinite or missing".into())
    }

    /// Every number, in rows of `width`, of the argument `name`.
    pub fn all<T>(
        &self,
        name: &str,
        width: usize,
        read: impl Fn(&Self, usize) -> Result<T, String>,
    ) -> Outcome<Vec<T>> {
        let mut all = Vec::with_capacity(self.len());
        for at in 0..self.len() {
            all.push(read(self, at).map_err(|cause| not_a_number(name, at / width, cause))?);
        }
        Ok(all)
    }
}

pub fn not_a_number(name: &str, row: usize, cause: String) -> Failure {
    Failure::input(
        &format!("{name}[{row}]"),
        cause,
        "give a finite number from 0 up",
    )
}
