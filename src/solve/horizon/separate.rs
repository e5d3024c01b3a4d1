//! A horizon whose rows, or whose runs, do not depend on each other.

use rayon::prelude::*;

use super::problem::Preference;
use super::problem::{Exactness, Problem, Solved};
use crate::Control;
use crate::error::{Error, Result};
use crate::lp::search::Ending;
use crate::model::{Model, Prices};
use crate::number::Rational;
use crate::proof::Tariff;
use crate::proof::horizon::runs;
use crate::proof::horizon::{Operation, Scenario, Valuation};
use crate::solve::{Precision, Workspace};

pub(super) fn at_one_price(model: &Model, price: &Rational) -> Prices {
    Prices {
        demand: vec![price.clone(); model.pair_count()],
        stock: vec![price.clone(); model.pair_count()],
    }
}

impl Problem<'_> {
    /// The evidence of each of `rows` alone, with no store. `None` for a row whose demand cannot be
    /// met, or that the time limit cuts off.
    pub fn solve_each(
        self,
        rows: &[Scenario],
        control: &Control,
    ) -> Result<Vec<Option<(Operation, Valuation)>>> {
        let market = self.goal.market();
        let control = if rows.len() > 1 {
            control.quiet()
        } else {
            control.clone()
        };
        let exact = self.exactness == Exactness::Always;
        let precision = if self.needs_policies {
            Precision::Shown { exact }
        } else {
            Precision::of(exact)
        };
        let workspace = Workspace::for_costs(&rows[0].model, market, precision, &control)?;

        // A row that counts for nothing, or is one node under one tariff, has its prices with no solve.
        let closed_form = |row: &Scenario| match Tariff::of_one_node(&row.model, market) {
            _ if row.weight.is_zero() => Some(Prices::zero(&row.model)),
            Some(tariff) if !self.needs_policies => Some(tariff.prices(&row.model)),
            _ => None,
        };
        let solve_chunk = |rows: &[Scenario]| {
            let known: Vec<_> = rows.iter().map(closed_form).collect();
            let open: Vec<_> = rows
                .iter()
                .zip(&known)
                .filter(|(_, prices)| prices.is_none())
                .map(|(row, _)| row.model.clone())
                .collect();
            let mut endings = workspace.costs(&open)?.into_iter();

            let evidence = |prices: Option<Prices>| {
                let (policy, prices) = match prices {
                    Some(prices) => (None, prices),
                    None => endings
                        .next()?
                        .found()
                        .map(|found| (Some(found.policy), found.prices))?,
                };
                Some((Operation::of(policy), Valuation::of(prices)))
            };
            Ok(known.into_iter().map(evidence).collect::<Vec<_>>())
        };

        let chunks = rows.par_chunks(crate::rows::chunk_length(&rows[0].model));
        Ok(chunks
            .map(solve_chunk)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    }
}

type PartsEvidence = Option<Vec<(Operation, Valuation)>>;

pub(super) fn solve(problem: Problem<'_>, control: &Control) -> Result<(Solved, Ending)> {
    join(problem, control, &|problem, built| {
        Ok(problem.solve_each(built, control)?.into_iter().collect())
    })
}

/// Each run as a program of its own, on all cores.
pub(super) fn solve_runs(problem: Problem<'_>, control: &Control) -> Result<(Solved, Ending)> {
    join(problem, control, &|problem, _| {
        let mut first = 0;
        let of_run = |rows: &'_ [Scenario]| {
            first += rows.len();
            first - rows.len()..first
        };
        let solve_run = |run: std::ops::Range<usize>| {
            let preference = match problem.preference {
                Preference::Earliest(ceilings) => Preference::Earliest(&ceilings[run.clone()]),
                other => other,
            };
            let own = Problem {
                rows: &problem.rows[run],
                preference,
                ..problem
            };
            let found = super::tied::solve(own, &control.quiet())?.0.settled();
            Ok(found
                .map(|(operated, priced)| operated.operations.into_iter().zip(priced.valuations)))
        };
        control.phase("solving runs");
        let spans: Vec<_> = runs(problem.rows).map(of_run).collect();
        let solved: Result<Option<Vec<_>>> = spans
            .into_par_iter()
            .with_max_len(1)
            .map(solve_run)
            .collect();
        Ok(solved?.map(|runs| runs.into_iter().flatten().collect()))
    })
}

/// `solve_apart` is also given the rows with the least amounts built.
fn join(
    problem: Problem<'_>,
    control: &Control,
    solve_apart: &dyn Fn(Problem<'_>, &[Scenario]) -> Result<PartsEvidence>,
) -> Result<(Solved, Ending)> {
    let amounts = problem.least_amounts();
    let rows = problem.rows_with(&amounts);
    let mut solved = Solved::default();
    let Some(evidence) = solve_apart(problem, &rows)? else {
        return Ok((
            solved,
            if control.expired() {
                Ending::Open
            } else {
                Ending::Infeasible
            },
        ));
    };
    let (operations, valuations) = evidence.into_iter().unzip();
    solved.improve(
        problem,
        problem.operated(&rows, amounts, operations),
        problem.priced(valuations, Rational::ZERO),
    );

    // Each part's bounds are close beside its own cost, and those costs may cancel.
    match solved.is_settled {
        true => Ok((solved, Ending::Settled)),
        false if problem.exactness == Exactness::Always => {
            Err(Error::unproved("the rows' costs do not add up"))
        }
        false => join(
            Problem {
                exactness: Exactness::Always,
                ..problem
            },
            control,
            solve_apart,
        ),
    }
}
