//! Rows with no store between them: streams them through one workspace, and adds them up.

use std::ops::ControlFlow;

use super::row::unserved_alone;
use super::spool::Spool;
use super::tally::{SolvedRow, Tally};
use super::{Adequacy, EntityShortfall, RowShortfall, ShortfallOptions, remedies};
use crate::error::Result;
use crate::model::Prices;
use crate::model::{DemandRow, Model};
use crate::proof::Market;
use crate::proof::dispatch::Trading;
use crate::proof::horizon::{Operation, Valuation};
use crate::solve::{Precision, Workspace};

/// A row's model, and what proves its two bounds.
type RowProof = (Model, Operation, Valuation);

pub(super) fn shortfall(
    model: &Model,
    rows: &mut dyn Iterator<Item = Result<DemandRow>>,
    options: &ShortfallOptions,
    each: &mut dyn FnMut(&DemandRow, &RowShortfall) -> Result<()>,
) -> Result<Adequacy> {
    let workspace = Workspace::for_costs(
        model,
        Market::Unserved,
        Precision::of(options.exact),
        &options.control.quiet(),
    )?;
    let needs_evidence = options.dispatch.is_some() || options.proof;
    let solve = |rows: &[DemandRow]| {
        let models = rows
            .iter()
            .map(|row| row.apply(model))
            .collect::<Result<Vec<_>>>()?;
        let mut sums = vec![EntityShortfall::default(); model.entity_count()];
        let mut solved = Vec::with_capacity(rows.len());
        for ((row, model), mut found) in rows.iter().zip(&models).zip(
            workspace
                .unserved(&models, needs_evidence)?
                .into_iter()
                .map_while(|found| found),
        ) {
            let evidence = needs_evidence.then(|| {
                let prices = found
                    .prices
                    .first()
                    .cloned()
                    .unwrap_or_else(|| Prices::zero(model));
                (
                    model.clone(),
                    Operation::of(found.policy.take()),
                    Valuation::of(prices),
                )
            });
            solved.push(Some((
                SolvedRow::new(
                    model,
                    found,
                    |entity| unserved_alone(model, entity),
                    row.weight.to_f64(),
                    &mut sums,
                ),
                evidence,
            )));
        }

        if let Some(Some((last, _))) = solved.last_mut() {
            last.entities = sums;
        }
        solved.resize_with(rows.len(), || None);
        Ok(solved)
    };

    let mut tally = Tally::new(model, options);

    let mut spool = Spool::new();
    let mut complete = true;
    crate::rows::stream(
        model,
        rows,
        "solving rows",
        &options.control,
        solve,
        |row, solved: Option<(SolvedRow, Option<RowProof>)>| {
            let Some((solved, evidence)) = solved else {
                complete = false;
                return Ok(ControlFlow::Break(()));
            };
            each(&row, &solved.answer)?;
            if let Some((varied, operation, valuation)) = evidence {
                tally.record([model, &varied], &row, &operation, &valuation);
                if let Some(dispatch) = &options.dispatch {
                    dispatch.send(
                        &row,
                        Trading::new(
                            &varied,
                            Market::Unserved,
                            &operation,
                            &valuation.prices,
                            false,
                        ),
                    )?;
                }
            }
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
