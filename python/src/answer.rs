//! An answer of any kind. Its JSON and its text are made only when they are asked for.

use crate::running::pooled;
use coopnet::simulate::Simulation;
use coopnet::{Check, Model, Result, io, report};
use pyo3::prelude::*;

use crate::convert::Outcome;

type Headline = (String, Option<(String, String)>);
pub type Render<T> = Box<dyn Fn() -> T + Send + Sync>;

/// A result that the library holds.
#[pyclass(frozen, module = "coopnet._native")]
pub struct Answer {
    pub json: Render<Result<Vec<u8>>>,
    pub text: Render<String>,
    /// As CSV: the schedule of the stores, or the trace of a run.
    pub table: Option<Render<Result<Vec<u8>>>>,
    pub dispatch: Option<io::DispatchTable>,
    /// As SVG.
    #[pyo3(get)]
    pub picture: Option<String>,
    /// The verdict, and the bounds of the margin as text.
    #[pyo3(get)]
    pub headline: Option<Headline>,
    /// What the reader of a table remarked.
    #[pyo3(get)]
    pub notes: Vec<String>,
    /// What the JSON does not hold: each row's unserved demand, or the slopes in all demands and then all supplies.
    #[pyo3(get)]
    pub floats: Vec<f64>,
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
            table: None,
            dispatch: None,
            picture: None,
            headline: None,
            notes: Vec::new(),
            floats: Vec::new(),
        }
    }

    pub fn of_run(model: &Model, run: Simulation) -> Self {
        let picture = Some(report::draw_simulation(model, &run));
        let shared = std::sync::Arc::new((model.clone(), run));
        let for_table = shared.clone();
        let table = move || {
            let mut out = Vec::new();
            io::write_series(&mut out, &for_table.0, &for_table.1).map(|()| out)
        };
        Self {
            picture,
            table: Some(Box::new(table)),
            ..Self::new(
                shared,
                |out, own| io::write_simulation(out, &own.0, &own.1),
                |own| report::describe_simulation(&own.0, &own.1),
            )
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
        Ok(String::from_utf8_lossy(&pooled(py, || Ok((self.json)()?))?).into())
    }

    /// Its table, as CSV.
    fn table(&self, py: Python<'_>) -> Outcome<Option<String>> {
        let table = self
            .table
            .as_ref()
            .map(|table| pooled(py, || Ok(table()?)))
            .transpose()?;
        Ok(table.map(|bytes| String::from_utf8_lossy(&bytes).into()))
    }

    /// The command's plain text.
    fn dispatch(&self, py: Python<'_>) -> Outcome<Option<String>> {
        let mut out = Vec::new();
        let written = py.detach(|| {
            self.dispatch
                .as_ref()
                .map(|table| table.write(&mut out))
                .transpose()
        })?;
        Ok(written.map(|()| String::from_utf8_lossy(&out).into()))
    }

    fn text(&self, py: Python<'_>) -> Outcome<String> {
        pooled(py, || Ok((self.text)()))
    }
}
