//! Solves a stream of scenarios on all cores, in constant memory.
//!
//! Rows are cut into chunks whose length depends on the model alone. A solver that carries state
//! from one row to the next therefore gives the same answers on any number of threads.

use std::ops::ControlFlow;

use rayon::prelude::*;

use crate::Control;
use crate::error::{Error, Result};
use crate::error::{ErrorKind, Setting};
use crate::model::{DemandRow, Model};
use crate::proof::horizon::Scenario;

/// A chunk holds about this many rates, and at most this many rows.
const RATES_A_CHUNK: usize = 8192;
const MOST_ROWS_A_CHUNK: usize = 128;
const CHUNKS_A_THREAD: usize = 2;

pub(crate) fn chunk_length(model: &Model) -> usize {
    (RATES_A_CHUNK / model.pair_count()).clamp(1, MOST_ROWS_A_CHUNK)
}

/// `solve` gives an answer for each row of a chunk, and `each` gets them in order. While one batch
/// is solved, the last is handed over and the next is read. A bad row ends the stream when its turn comes.
pub(crate) fn stream<T: Send>(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    phase: &'static str,
    control: &Control,
    solve: impl Fn(&[DemandRow]) -> Result<Vec<T>> + Sync,
    mut each: impl FnMut(DemandRow, T) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let length = chunk_length(model);
    let mut rows = rows.into_iter().fuse();
    let mut fault = None;
    let mut read = || {
        let most = if fault.is_none() {
            length * CHUNKS_A_THREAD * rayon::current_num_threads()
        } else {
            0
        };
        rows.by_ref()
            .take(most)
            .map_while(|row| row.map_err(|error| fault = Some(error)).ok())
            .collect::<Vec<_>>()
    };

    let mut hand_over = |rows: Vec<DemandRow>, answers: Vec<Result<Vec<T>>>| {
        let mut rows = rows.into_iter();
        for chunk in answers {
            for (answer, row) in chunk?.into_iter().zip(&mut rows) {
                if each(row, answer)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok::<_, Error>(ControlFlow::Continue(()))
    };

    let mut batch = read();
    let mut solved = Vec::new();
    let mut answers = Vec::new();
    let mut done = 0;
    while !(batch.is_empty() && solved.is_empty()) {
        if control.is_cancelled() {
            return Err(Error::interrupted("the rows were not all solved"));
        }
        control.rows(phase, done);

        let last_answers = std::mem::take(&mut answers);
        let next = rayon::in_place_scope(|scope| {
            scope.spawn(|_| answers = batch.par_chunks(length).map(&solve).collect());
            hand_over(solved, last_answers).map(|flow| flow.is_continue().then(&mut read))
        })?;
        let Some(next) = next else {
            return Ok(());
        };

        done += batch.len();
        solved = std::mem::replace(&mut batch, next);
    }
    fault.map_or(Ok(()), Err)
}

/// The values of one label, in the order of their first rows.
#[derive(Default)]
pub(crate) struct Labels {
    pub names: Vec<String>,
    /// How many rows have each.
    pub rows: Vec<usize>,
    parts: std::collections::HashMap<String, usize>,
}

impl Labels {
    /// Counts a row under the value of its label at this place.
    pub fn part_of(&mut self, row: &DemandRow, label: usize) -> Result<usize> {
        let missing = || {
            Error::invalid(
                "it lacks the label to break the answer down by",
                "give every row that label",
            )
            .in_row(row.row)
        };
        let name = row.labels.get(label).ok_or_else(missing)?;
        let part = self.parts.get(name).copied().unwrap_or(self.names.len());
        if part == self.names.len() {
            self.parts.insert(name.clone(), part);
            self.names.push(name.clone());
            self.rows.push(0);
        }
        self.rows[part] += 1;
        Ok(part)
    }
}

/// Gives each row the period of its label at `peak_by`, and returns the periods' labels.
pub(crate) fn assign_periods(
    table: &[DemandRow],
    rows: &mut [Scenario],
    peak_by: Option<usize>,
) -> Result<Vec<String>> {
    let Some(label) = peak_by else {
        return Ok(Vec::new());
    };
    if !rows[0].model.has_peak_price() {
        return Err(Error::needing(
            ErrorKind::Invalid,
            "the model has no peak_price",
            "give it one, or leave out {}",
            &[Setting::named("peak_by")],
        ));
    }

    let mut labels = Labels::default();
    for (row, own) in table.iter().zip(rows) {
        own.period = labels.part_of(row, label)?;
    }
    Ok(labels.names)
}
