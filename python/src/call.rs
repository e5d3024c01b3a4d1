//! What every question starts from: the model under its keywords, the limits, and the rows.

use coopnet::io::{DemandRow, DemandTable};
use coopnet::simulate::{Process, Recording, SimulateOptions};
use coopnet::{Control, Rational};
use pyo3::prelude::*;

use crate::convert::{Failure, Numbers, Outcome, not_a_number};
use crate::model::Model;
use crate::options::Keywords;
use crate::running::interruptibly;

/// A table in memory: the pair of each column, and its cells row by row.
type Block = (Vec<usize>, Numbers);

/// The number of rows, their demands and supplies, and their weights.
#[derive(FromPyObject)]
pub struct Arrays(usize, Option<Block>, Option<Block>, Option<Numbers>);

impl Arrays {
    fn fill(&self, model: &coopnet::Model, mut row: DemandRow) -> Outcome<DemandRow> {
        let Self(_, demands, supplies, weights) = self;
        let at = row.row - 1;
        let cell = |name: &str, numbers: &Numbers, position: usize| {
            let number = numbers.finite(position).and_then(|number| {
                if number.is_negative() {
                    Err("it is negative".into())
                } else {
                    Ok(number)
                }
            });
            number.map_err(|cause| not_a_number(name, at, cause))
        };

        for (name, block, set) in [
            (
                "demands",
                demands,
                DemandRow::demand as fn(_, _, _, _, Rational) -> _,
            ),
            ("supplies", supplies, DemandRow::supply),
        ] {
            let Some((pairs, numbers)) = block else {
                continue;
            };
            for (column, pair) in pairs.iter().enumerate() {
                let commodities = model.commodity_count();
                row = set(
                    row,
                    model,
                    pair / commodities,
                    pair % commodities,
                    cell(name, numbers, at * pairs.len() + column)?,
                );
            }
        }

        if let Some(weights) = weights {
            row.weight = cell("row_weight", weights, at)?;
        }
        Ok(row)
    }
}

/// The scenarios of a call. A bad cell of an array ends them, and is kept to be raised.
pub struct Rows {
    model: coopnet::Model,
    table: Option<DemandTable>,
    arrays: Option<Arrays>,
    next: usize,
    fault: Option<Failure>,
}

impl Iterator for Rows {
    type Item = coopnet::Result<DemandRow>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next += 1;
        // Beside arrays, a table has the rows' times and labels.
        let row = match &mut self.table {
            Some(table) => table.next()?,
            None => (self.next <= self.arrays.as_ref().map_or(1, |arrays| arrays.0))
                .then(|| Ok(DemandRow::new(self.next)))?,
        };
        match (row, &self.arrays) {
            (Ok(row), Some(arrays)) => arrays
                .fill(&self.model, row)
                .map_err(|fault| self.fault = Some(fault))
                .ok()
                .map(Ok),
            (row, _) => Some(row),
        }
    }
}

pub struct Call {
    pub model: coopnet::Model,
    pub keywords: Keywords,
    pub control: Control,
    pub rows: Rows,
}

pub fn run<T: Send + 'static>(
    py: Python<'_>,
    model: &Model,
    keywords: &str,
    arrays: Option<Arrays>,
    work: impl FnOnce(&mut Call) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let keywords = Keywords::parse(keywords)?;
    let model = model.0.clone();
    interruptibly(py, keywords.threads, move |control| {
        let model = keywords.vary(&model)?;
        let reading = keywords.reading()?;
        let table = keywords
            .files()
            .map(|files| DemandTable::open_all(&files, &model, &reading))
            .transpose()?;
        let rows = Rows {
            model: model.clone(),
            table,
            arrays,
            next: 0,
            fault: None,
        };

        let mut call = Call {
            control: keywords.limited(control)?,
            model,
            keywords,
            rows,
        };

        let found = work(&mut call);
        call.rows.fault.map_or(found, Err)
    })
}

impl Call {
    pub fn has_rows(&self) -> bool {
        self.rows.table.is_some() || self.rows.arrays.is_some()
    }

    pub fn label_names(&self) -> Vec<String> {
        self.rows
            .table
            .as_ref()
            .map(DemandTable::label_names)
            .unwrap_or_default()
    }

    /// The place of the label that a keyword names.
    pub fn label(&self, name: &Option<String>) -> Outcome<Option<usize>> {
        let named = name.as_ref().zip(self.rows.table.as_ref());
        Ok(named
            .map(|(name, table)| table.find_label(name))
            .transpose()?)
    }

    /// What the reader of the tables has remarked.
    pub fn take_notes(&mut self) -> Vec<String> {
        self.rows
            .table
            .as_mut()
            .map(DemandTable::take_notes)
            .unwrap_or_default()
    }

    pub fn simulate_options(&mut self) -> Outcome<SimulateOptions> {
        let mut options = self.keywords.simulating(&self.control)?;
        if self.has_rows() {
            let recording = Recording::new(&self.model, &mut self.rows)?;
            options.slots = self.keywords.slots.unwrap_or(recording.slots());
            options.arrivals = Process::Recorded(recording);
        }
        Ok(options)
    }
}
