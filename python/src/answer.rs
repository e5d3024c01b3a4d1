//! An answer of any kind. Its JSON and its text are made only when they are asked for.

use coopnet::{Check, Result};
use pyo3::prelude::*;

use crate::convert::Outcome;

type Headline = (String, Option<(String, String)>);
type Render<T> = Box<dyn Fn() -> T + Send + Sync>;

/// A result that the library holds.
#[pyclass(frozen, module = "coopnet._native")]
pub struct Answer {
    pub json: Render<Result<Vec<u8>>>,
    pub text: Render<String>,
    /// As SVG.
    #[pyo3(get)]
    pub picture: Option<String>,
    /// The verdict, and the bounds of the margin as text.
    #[pyo3(get)]
    pub headline: Option<Headline>,
    /// What the reader of a table remarked.
    #[pyo3(get)]
    pub notes: Vec<String>,
    /// A float for each row of a table.
    #[pyo3(get)]
    pub by_row: Vec<f64>,
}

impl Answer {
    pub fn new<T: Send + Sync + 'static>(
        found: T,
        json: impl Fn(&mut Vec<u8>, &T) -> Result<()> + Send + Sync + 'static,
        text: impl Fn(&T) -> String + Send + Sync + 'static,
    ) -> Self {
        let for_json = std::sync::Arc::new(found);
        let for_text = for_json.clone();
        let json = move || {
            let mut out = Vec::new();
            json(&mut out, &for_json).map(|()| out)
        };
        Self {
            json: Box::new(json),
            text: Box::new(move || text(&for_text)),
            picture: None,
            headline: None,
            notes: Vec::new(),
            by_row: Vec::new(),
        }
    }

    pub fn headline_of(check: &Check) -> Option<Headline> {
        Some((
            check.verdict.to_string(),
            check
                .margin
                .as_ref()
                .map(|margin| (margin.lower.to_string(), margin.upper.to_string())),
        ))
    }
}

#[pymethods]
impl Answer {
    /// The command's JSON.
    fn json(&self, py: Python<'_>) -> Outcome<String> {
        Ok(String::from_utf8_lossy(&py.detach(|| (self.json)())?).into())
    }

    /// The command's plain text.
    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| (self.text)())
    }
}
