//! What the stores do over a table, as plain data; and what a table must be like to have stores.

use crate::error::{Error, Result, Setting, quote};
use crate::model::Misstep;
use crate::model::{Address, StoreField};
use crate::model::{DemandRow, Model};
use crate::number::Rational;
use crate::proof::horizon::runs;
use crate::proof::horizon::{Operation, Scenario};
use crate::{Control, ErrorKind};
use rayon::prelude::*;

/// A row as it is kept: its patch, and the model under it.
const BYTES_A_PAIR: usize = 160;
/// Short runs are solved at least this many rows at a time.
const LEAST_BATCH: usize = 4096;

/// Memory is checked each time that the table has grown by this many rows.
const ROWS_A_CHECK: usize = 4096;

/// What every store does in every row. The whole table is taken as known in advance.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StorageSchedule {
    /// The entity and the commodity of each store.
    pub stores: Vec<(usize, usize)>,
    /// One for each row of the table.
    pub rows: Vec<ScheduleRow>,
}

/// One row of a [`StorageSchedule`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ScheduleRow {
    /// The row's number, from 1.
    pub row: usize,
    /// Its labels.
    pub labels: Vec<String>,
    /// One for each store.
    pub turns: Vec<StoreTurn>,
}

/// What one store does in one row.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StoreTurn {
    /// The rate at which it is filled, before any loss.
    pub charge: Rational,
    /// The rate at which it gives back, after any loss.
    pub discharge: Rational,
    /// What it holds after the row.
    pub level: Rational,
}

impl StorageSchedule {
    /// Puts a later run's schedule after `whole`.
    pub(crate) fn append(whole: &mut Option<Self>, later: Option<Self>) {
        match (whole, later) {
            (Some(whole), Some(later)) => whole.rows.extend(later.rows),
            (whole, later) => *whole = later,
        }
    }

    /// `None` if the model has no store.
    pub(crate) fn new(model: &Model, rows: &[DemandRow], operations: &[Operation]) -> Option<Self> {
        let row = |(row, operation): (&DemandRow, &Operation)| {
            let turns = operation.turns.iter().map(|turn| StoreTurn {
                charge: &turn.taken + &turn.bought,
                discharge: turn.given.clone(),
                level: turn.level.clone(),
            });
            ScheduleRow {
                row: row.row,
                labels: row.labels.clone(),
                turns: turns.collect(),
            }
        };
        model.has_storage().then(|| Self {
            stores: model
                .stores()
                .keys()
                .map(|pair| model.split(*pair))
                .collect(),
            rows: rows.iter().zip(operations).map(row).collect(),
        })
    }
}

fn refuse_misstep(row: &DemandRow) -> Result<()> {
    let (cause, remedy) = match row.misstep.filter(|_| !row.starts_run) {
        None => return Ok(()),
        Some(Misstep::Earlier) => (
            "its time is earlier than that of the row before",
            "sort the rows by time, since a store carries each into the next; or name the label of separate runs with {}; or leave the stores out with {}",
        ),
        Some(Misstep::Repeated) => (
            "its time repeats that of the row before",
            "give each time one row, since a store carries each into the next; or name the label of separate runs with {}; or leave the stores out with {}",
        ),
    };
    Err(Error::needing(
        ErrorKind::Invalid,
        cause,
        remedy,
        &["restart_by", "no_storage"].map(Setting::named),
    )
    .in_row(row.row))
}

/// Solves the runs of a table on all cores, and gives them to `each` in order. Only a few are held at once.
pub(crate) fn each_run<T: Send>(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    control: &Control,
    solve: impl Fn(&[DemandRow], &[Scenario], &Control) -> Result<T> + Sync,
    mut each: impl FnMut(&[DemandRow], &[Scenario], T) -> Result<()>,
) -> Result<()> {
    let mut rows = rows.into_iter().peekable();
    let mut done = 0;
    loop {
        // A batch ends before a run, once it has work for every thread.
        let (mut count, mut run_count) = (0, 0);
        let batch = std::iter::from_fn(|| {
            let starts_run = count == 0 || matches!(rows.peek(), Some(Ok(row)) if row.starts_run);
            if starts_run && run_count >= rayon::current_num_threads() && count >= LEAST_BATCH {
                return None;
            }
            (count, run_count) = (count + 1, run_count + usize::from(starts_run));
            rows.next()
        });
        let (table, scenarios) = whole_table(
            model,
            batch,
            &if done == 0 {
                control.clone()
            } else {
                control.quiet()
            },
        )?;

        let batch: Vec<_> = table
            .chunk_by(|_, later| !later.starts_run)
            .zip(runs(&scenarios))
            .collect();
        let is_only = done == 0 && batch.len() == 1;
        if !is_only {
            control.rows("solving runs", done);
        }
        let control = if is_only {
            control.clone()
        } else {
            control.quiet()
        };
        let answers: Vec<_> = batch
            .par_iter()
            .with_max_len(1)
            .map(|(table, rows)| solve(table, rows, &control))
            .collect();
        for ((table, rows), answer) in batch.into_iter().zip(answers) {
            each(table, rows, answer?)?;
        }

        done += table.len();
        if rows.peek().is_none() {
            return Ok(());
        }
    }
}

/// Reads a whole table, with the model under each of its rows. Unless there are stores, which are
/// also solved without, only those models keep the demands and supplies.
pub(crate) fn whole_table(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    control: &Control,
) -> Result<(Vec<DemandRow>, Vec<Scenario>)> {
    let (mut table, mut scenarios) = (Vec::new(), Vec::new());
    let apply = |rows: &[DemandRow]| rows.iter().map(|row| row.apply(model)).collect();

    crate::rows::stream(
        model,
        rows,
        "reading",
        control,
        apply,
        |mut row: DemandRow, model: Model| {
            if model.has_storage() {
                refuse_misstep(&row)?;
            }
            if table.len() % ROWS_A_CHECK == 0 {
                crate::memory::require(
                    ROWS_A_CHECK.min(8 * table.len() + 1) * model.pair_count() * BYTES_A_PAIR,
                    "holding the whole table",
                )?;
            }

            if !model.has_storage() {
                row.values = row.other_values().cloned().collect();
            }
            scenarios.push(Scenario::of_row(&row, model));
            table.push(row);
            Ok(std::ops::ControlFlow::Continue(()))
        },
    )?;

    if table.is_empty() {
        return Err(Error::invalid(
            "there are no rows",
            "give one row for each scenario",
        ));
    }
    Ok((table, scenarios))
}

pub(crate) fn without_stores(rows: &[Scenario]) -> Vec<Scenario> {
    rows.iter()
        .map(|row| row.with_model(row.model.without_stores_of_row()))
        .collect()
}

/// A run whose stores all start empty. `None` if they do already.
pub(crate) fn starting_empty(run: &[Scenario]) -> Option<Vec<Scenario>> {
    let stores = run[0]
        .model
        .stores()
        .iter()
        .filter(|(_, store)| store.initial.as_ref().is_some_and(Rational::is_positive));
    let changes: Vec<_> = stores
        .map(|(pair, _)| {
            (
                Address::Store(*pair as u32, StoreField::Initial),
                Rational::ZERO,
            )
        })
        .collect();
    if changes.is_empty() {
        return None;
    }
    let mut run = run.to_vec();
    run[0].model = run[0].model.patched(&changes).ok()?;
    Some(run)
}

impl Model {
    /// Remarks on the stores and the peak price, for a question that `uses_them` or one that does not.
    pub fn storage_notes(&self, uses_them: bool) -> Vec<String> {
        let of_peak = (self.has_peak_price() && !uses_them)
            .then(|| "peak_price counts only in share and design".to_owned());
        of_peak
            .into_iter()
            .chain(self.remarks_on_stores(uses_them))
            .collect()
    }

    fn remarks_on_stores(&self, uses_them: bool) -> Vec<String> {
        if !self.has_storage() {
            return Vec::new();
        }
        if !uses_them {
            return vec![
                "storage changes no long-run rate, so this answer does not use it; shortfall, \
                 share and design do"
                    .into(),
            ];
        }

        let receives = self.sum_over_suppliers(|_| 1.0);
        let mut owners: Vec<_> = self
            .stores()
            .keys()
            .map(|pair| self.split(*pair).0)
            .filter(|entity| !self.relays(*entity) && receives[*entity] > 1.0)
            .collect();
        owners.dedup();
        let names = crate::error::list(
            owners.iter().map(|entity| quote(self.entity_name(*entity))),
            5,
        );
        let remark = format!(
            "the store of {names} cannot be filled from its neighbours, since its entity does not \
             relay; give it `relay: true` if it should be"
        );
        (!owners.is_empty()).then_some(remark).into_iter().collect()
    }
}
