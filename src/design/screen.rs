//! Sets aside the rows that cost nothing as they are. More capacity cannot make them worse, and unless
//! something can be sold it cannot make them better. In a study of adequacy that is nearly all rows.

use crate::Control;
use crate::error::Result;
use crate::model::Prices;
use crate::number::Rational;
use crate::proof::horizon::{Operation, Scenario, Valuation};
use crate::solve::horizon::Problem;

/// This many rows, spread over the table, decide whether to try them all.
const SAMPLE_ROWS: usize = 24;

pub(super) struct Screen {
    /// For each row, its operation if it is set aside.
    aside: Vec<Option<Operation>>,
    /// The others.
    pub rows: Vec<Scenario>,
}

/// Whether anything can bring in money.
pub(super) fn can_earn(problem: Problem<'_>) -> bool {
    let market = problem.goal.market();
    let earns = |row: &Scenario| {
        let model = &row.model;
        model.surplus_prices().any(|(_, price)| price.is_positive())
            || row.has_negative_price(market)
    };
    market.cost_weight().is_positive() && problem.rows.iter().any(earns)
}

fn free_operations(
    problem: Problem<'_>,
    rows: &[Scenario],
    control: &Control,
) -> Result<Vec<Option<Operation>>> {
    let market = problem.goal.market();
    let is_free = |row: &Scenario, operation: &Operation| {
        let outlays = operation
            .policy
            .as_ref()
            .and_then(|policy| market.outlays(&row.model, policy));
        row.weight.is_zero() || outlays.is_some_and(|outlays| outlays.iter().all(Rational::is_zero))
    };
    let found = rows.iter().zip(problem.solve_each(rows, control)?);
    Ok(found
        .map(|(row, found)| {
            found
                .map(|(operation, _)| operation)
                .filter(|operation| is_free(row, operation))
        })
        .collect())
}

impl Screen {
    pub fn new(problem: Problem<'_>, control: &Control) -> Result<Self> {
        let rows = problem.rows;
        let mut aside = vec![None; rows.len()];

        if rows.len() > SAMPLE_ROWS
            && problem.is_tied()
            && !rows[0].model.has_storage()
            && !rows[0].model.has_peak_price()
            && !can_earn(problem)
        {
            control.phase("solving rows");
            let sample: Vec<_> = rows
                .iter()
                .step_by(rows.len() / SAMPLE_ROWS)
                .cloned()
                .collect();
            if 4 * free_operations(problem, &sample, control)?
                .iter()
                .flatten()
                .count()
                >= sample.len()
            {
                aside = free_operations(problem, rows, control)?;
            }
        }

        // A program needs a row.
        if aside.iter().all(Option::is_some) {
            aside[0] = None;
        }
        Ok(Self {
            rows: rows
                .iter()
                .zip(&aside)
                .filter(|(_, aside)| aside.is_none())
                .map(|(row, _)| row.clone())
                .collect(),
            aside,
        })
    }

    /// Valuations of all rows, from those of the rows that were kept.
    pub fn all_valuations(&self, kept: &[Valuation]) -> Vec<Valuation> {
        let zero = Valuation::of(Prices::zero(&self.rows[0].model));
        let mut kept = kept.iter();
        self.aside
            .iter()
            .map(|aside| {
                aside
                    .as_ref()
                    .map_or_else(|| kept.next(), |_| None)
                    .unwrap_or(&zero)
                    .clone()
            })
            .collect()
    }

    pub fn all_operations(self, kept: Vec<Operation>) -> Vec<Operation> {
        let mut kept = kept.into_iter();
        self.aside
            .into_iter()
            .filter_map(|aside| aside.or_else(|| kept.next()))
            .collect()
    }
}
