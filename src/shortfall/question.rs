//! Streams the rows through their solver, and adds them up.

use std::ops::ControlFlow;

use super::row::unserved_alone;
use super::spool::Spool;
use super::tally::{Solved, Tally};
use super::{Adequacy, EntityShortfall, RowShortfall, ShortfallOptions, remedies, stored};
use crate::cost::{Precision, Workspace};
use crate::error::Result;
use crate::model::{DemandRow, Model};
use crate::proof::Market;

/// The least unserved demand of the model as it is.
///
/// # Errors
/// If a solve would not fit in memory.
pub fn shortfall(model: &Model, options: &ShortfallOptions) -> Result<Adequacy> {
    shortfall_over(model, [Ok(DemandRow::new(1))], options, |_, _| Ok(()))
}

/// The least unserved demand of each row, on all cores. `each` gets the rows in their order.
/// Memory does not grow with their number, unless the model has stores. The answer does not depend on
/// the threads.
///
/// # Errors
/// The first error of a row, a solve or `each`.
pub fn shortfall_over(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    options: &ShortfallOptions,
    mut each: impl FnMut(&DemandRow, &RowShortfall) -> Result<()>,
) -> Result<Adequacy> {
    model.validate()?;
    if model.has_storage() {
        return stored::shortfall(of_table, model, &mut rows.into_iter(), options, &mut each);
    }

    let workspace = Workspace::new(
        model,
        Market::Unserved,
        Precision::of(options.exact),
        &options.control.quiet(),
    )?;
    let solve = |rows: &[DemandRow]| {
        let models = rows
            .iter()
            .map(|row| row.apply(model))
            .collect::<Result<Vec<_>>>()?;
        let mut sums = vec![EntityShortfall::default(); model.entity_count()];
        let mut solved = Vec::with_capacity(rows.len());
        for ((row, model), found) in rows.iter().zip(&models).zip(
            workspace
                .unserved(&models)?
                .into_iter()
                .map_while(|found| found),
        ) {
            solved.push(Some(Solved::new(
                model,
                found,
                |entity| unserved_alone(model, entity),
                row.weight.to_f64(),
                &mut sums,
            )));
        }

        if let Some(Some(last)) = solved.last_mut() {
            last.entities = sums;
        }
        solved.resize_with(rows.len(), || None);
        Ok(solved)
    };

    let mut tally = Tally::new(model, options.by);

    let mut spool = Spool::new();
    let mut complete = true;
    crate::rows::stream(
        model,
        rows,
        "solving rows",
        &options.control,
        solve,
        |row, solved: Option<Solved>| {
            let Some(solved) = solved else {
                complete = false;
                return Ok(ControlFlow::Break(()));
            };
            each(&row, &solved.answer)?;
            if options.new_links && solved.answer.is_short() && row.weight.is_positive() {
                spool.push(&row)?;
            }
            tally.add(row, solved)?;
            Ok(ControlFlow::Continue(()))
        },
    )?;

    let mut adequacy = tally.close(complete);
    if options.new_links {
        let mut found = remedies::search(model, &mut spool, &adequacy.together.unserved, options)?;
        // The rows that were not reached could rank the links otherwise.
        for remedies in &mut found {
            remedies.exhaustive &= complete;
        }
        let [new_links, upgrades] = found;
        adequacy.new_links = Some(new_links);
        adequacy.upgrades = (!model.network().list().capacity.is_empty()).then_some(upgrades);
    }
    Ok(adequacy)
}

fn of_table(model: &Model, table: &[DemandRow], options: &ShortfallOptions) -> Result<Adequacy> {
    shortfall_over(model, table.iter().cloned().map(Ok), options, |_, _| Ok(()))
}
