//! Settles the rows of a table, one by one or run by run, and gathers what a bill needs of them.

use rayon::prelude::*;

use super::settle::{Case, settle};
use super::{Rule, ShareOptions, stored};
use crate::error::Result;
use crate::model::{DemandRow, Model, Players};
use crate::number::Rational;
use crate::proof::horizon::Horizon;
use crate::proof::horizon::Scenario;
use crate::proof::investment::built;
use crate::proof::ledger::Books;
use crate::proof::settling::{ties_rows, ties_runs};
use crate::proof::{Bounds, Market, record};
use crate::rows::Labels;
use crate::solve::Precision;
use crate::{Control, StorageSchedule};
use std::borrow::Cow;

pub(super) struct Gathered<'a> {
    model: &'a Model,
    players: &'a Players,
    options: &'a ShareOptions,
    pub books: Books,
    pub labels: Labels,
    pub count: usize,
    /// All rows, if the rule must solve them again for groups.
    pub rows: Vec<Scenario>,
    pub proof: Vec<record::Row>,
    pub storage_proof: Option<record::StorageProof>,
    pub schedule: Option<StorageSchedule>,
    pub cost_without_storage: Option<Bounds>,
    pub cost_starting_empty: Option<Bounds>,
    pub peaks: Vec<crate::Peak>,
    /// The label of each period that has a peak.
    pub periods: Vec<String>,
    /// What is built.
    pub amounts: Vec<Rational>,
}

fn parts_of(
    labels: &mut Labels,
    table: &[DemandRow],
    by: Option<usize>,
) -> Result<Vec<Option<usize>>> {
    table
        .iter()
        .map(|row| by.map(|label| labels.part_of(row, label)).transpose())
        .collect()
}

/// A total is unknown once one of its terms is.
fn add_known(total: &mut Option<Bounds>, term: Option<Bounds>) {
    match (total, term) {
        (Some(total), Some(term)) => total.add(&term),
        (total, _) => *total = None,
    }
}

impl<'a> Gathered<'a> {
    pub fn new(
        model: &'a Model,
        players: &'a Players,
        rows: impl IntoIterator<Item = Result<DemandRow>>,
        has_table: bool,
        options: &'a ShareOptions,
    ) -> Result<Self> {
        let nothing = model.has_storage().then(|| Bounds::exactly(Rational::ZERO));
        let mut gathered = Self {
            model,
            players,
            options,
            books: Books::new(model),
            labels: Labels::default(),
            count: 0,
            rows: Vec::new(),
            proof: Vec::new(),
            storage_proof: None,
            schedule: None,
            cost_without_storage: nothing.clone(),
            cost_starting_empty: nothing,
            peaks: Vec::new(),
            periods: Vec::new(),
            amounts: Vec::new(),
        };
        match ties_rows(model, options.build) || options.peak_by.is_some() {
            true => gathered.settle_runs(rows)?,
            false => gathered.settle_rows(rows, has_table)?,
        }
        Ok(gathered)
    }

    /// Counts and records some rows, and returns the part of each.
    fn enter(&mut self, table: &[DemandRow], rows: &[Scenario]) -> Result<Vec<Option<usize>>> {
        let parts = parts_of(&mut self.labels, table, self.options.by)?;
        self.count += table.len();
        if !self.options.without_proof {
            let records = table.par_iter().zip(rows).zip(&parts);
            self.proof
                .par_extend(records.map(|((row, own), part)| record::Row {
                    part: *part,
                    ..record::Row::of(self.model, row, own)
                }));
        }
        Ok(parts)
    }

    fn settle_rows(
        &mut self,
        rows: impl IntoIterator<Item = Result<DemandRow>>,
        has_table: bool,
    ) -> Result<()> {
        let Self {
            model,
            players,
            options,
            ..
        } = *self;
        let (table, rows) = crate::storage::whole_table(model, rows, &options.control)?;
        let parts = &self.enter(&table, &rows)?;

        // A rule that looks at groups adds up their exact costs.
        let precision =
            Precision::of(options.exact || matches!(options.rule, Rule::Shapley | Rule::Nucleolus));
        let case = Case {
            model,
            players,
            rows: &rows,
            parts,
            options,
        };
        let (books, evidence) = settle(case, &table, precision, |error, at| {
            if has_table {
                error.in_row(table[at].row)
            } else {
                error
            }
        })?;
        for (row, [together, alone]) in self
            .proof
            .iter_mut()
            .zip(evidence)
            .filter_map(|(row, evidence)| Some((row, evidence?)))
        {
            (row.together, row.alone) = (Some(together), Some(alone));
        }

        (self.books, self.rows) = (books, rows);
        rayon::spawn(move || drop(table));
        Ok(())
    }

    fn settle_runs(&mut self, rows: impl IntoIterator<Item = Result<DemandRow>>) -> Result<()> {
        let Self {
            model,
            players,
            options,
            ..
        } = *self;
        let market = Market::Open(options.shortage_price.as_ref());
        let solve = |table: &[DemandRow], rows: &[Scenario], control: &Control| {
            let rows: Vec<_> = rows
                .iter()
                .map(|row| row.clone().made_firm(market))
                .collect();
            let parts = parts_of(&mut Labels::default(), table, options.by)?;
            let settled = stored::settle(
                Case {
                    model,
                    players,
                    rows: &rows,
                    parts: &parts,
                    options,
                },
                control,
            )?;
            Ok((rows, parts, settled))
        };

        let mut starts_full = false;
        let mut whole = None;
        let mut rows = rows.into_iter();
        if ties_runs(model, options.build) || options.peak_by.is_some() {
            let (table, mut given) =
                crate::storage::whole_table(model, rows.by_ref(), &options.control)?;
            self.periods = crate::rows::assign_periods(&table, &mut given, options.peak_by)?;
            whole = Some((table, given));
        }

        let mut gather = |table: &[DemandRow],
                          given: &[Scenario],
                          (rows, parts_in_run, run): (
            Vec<Scenario>,
            Vec<Option<usize>>,
            stored::Settled,
        )| {
            let parts = self.enter(table, given)?;
            let numbers: std::collections::HashMap<_, _> = parts_in_run
                .into_iter()
                .flatten()
                .zip(parts.into_iter().flatten())
                .collect();
            self.books.merge_as(&run.books, |part| {
                numbers.get(&part).copied().unwrap_or(part)
            });

            starts_full |= run.starts_full;
            add_known(&mut self.cost_without_storage, run.cost_without_storage);
            add_known(&mut self.cost_starting_empty, run.cost_starting_empty);
            if let Some(proof) = run.proof {
                self.storage_proof.get_or_insert_default().append(proof);
            }
            let stored::GroupCost {
                operated, priced, ..
            } = run.together;
            if !options.without_schedule {
                StorageSchedule::append(
                    &mut self.schedule,
                    StorageSchedule::new(model, table, &operated.operations),
                );
            }
            let as_built = |rows| match &operated.amounts[..] {
                [] => Cow::Borrowed(rows),
                amounts => built(rows, amounts).into(),
            };
            let (firm, given) = (as_built(&rows), as_built(given));
            let horizon = Horizon::new(&firm, market);
            self.peaks = horizon.peaks(&operated.operations, &self.periods);
            if let Some(dispatch) = &options.dispatch {
                dispatch.send_all(
                    table,
                    &horizon,
                    |at| &given[at].model,
                    &operated.operations,
                    Some(&priced.valuations),
                )?;
            }
            self.amounts.clone_from(&operated.amounts);
            if options.rule != Rule::Prices {
                self.rows.extend(rows);
            }
            Ok(())
        };
        match whole {
            Some((table, given)) => {
                gather(&table, &given, solve(&table, &given, &options.control)?)
            }
            None => crate::storage::each_run(model, rows, &options.control, solve, gather),
        }?;

        self.cost_starting_empty.take_if(|_| !starts_full);
        Ok(())
    }
}
