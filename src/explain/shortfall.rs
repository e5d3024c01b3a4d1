//! The least extra supply that brings demand into the region.
//!
//! Supply does most good where it is lacking, so the same amounts are the least demand to shed.
//! With one commodity they are the negative slacks of the balanced policy, which minimises every
//! convex sum of slacks. With several they take one more linear program.

use crate::error::Result;
use crate::formulation::{ColumnRole, Program, needs};
use crate::lp::solve_exactly;
use crate::margin::{SolveOptions, check};
use crate::model::Model;
use crate::number::Rational;
use crate::proof::Verdict;

/// An amount per slot of one commodity at one entity.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Amount {
    /// The entity.
    pub entity: usize,
    /// The commodity.
    pub commodity: usize,
    /// The exact amount, above 0.
    pub amount: Rational,
}

/// Add these amounts to supply, or take them from demand. Both were confirmed by solving again.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The sum of the amounts, each in its commodity's own unit. No smaller sum is enough.
    pub total: Rational,
    /// Where, largest first.
    pub amounts: Vec<Amount>,
}

/// `received` is under the balanced policy. `None` if time ran out.
pub(super) fn least(
    model: &Model,
    received: &[Rational],
    options: &SolveOptions,
) -> Result<Option<Shortfall>> {
    let lacking = match model.commodity_count() {
        1 => Some(
            model
                .demands()
                .iter()
                .zip(received)
                .map(|(demand, received)| (demand - received).positive_part())
                .collect(),
        ),
        _ => by_program(model, options)?,
    };
    let Some(lacking) = lacking else {
        return Ok(None);
    };
    let supply = model
        .supplies()
        .iter()
        .zip(&lacking)
        .map(|(supply, lack)| supply + lack)
        .collect();
    let demand = model
        .demands()
        .iter()
        .zip(&lacking)
        .map(|(demand, lack)| demand - lack)
        .collect();
    for mended in [
        model.with_rates(model.demands().to_vec(), Some(supply)),
        model.with_rates(demand, None),
    ] {
        if !matches!(
            check(&mended, options)?.verdict,
            Verdict::Boundary | Verdict::Sustainable
        ) {
            return Ok(None);
        }
    }
    let total = lacking.iter().sum();
    let amount = |(pair, amount)| Amount {
        entity: model.split(pair).0,
        commodity: model.split(pair).1,
        amount,
    };
    let mut amounts: Vec<_> = lacking
        .into_iter()
        .enumerate()
        .filter(|(_, lack)| lack.is_positive())
        .map(amount)
        .collect();
    amounts.sort_by(|first, second| second.amount.cmp(&first.amount));
    Ok(Some(Shortfall { total, amounts }))
}

fn by_program(model: &Model, options: &SolveOptions) -> Result<Option<Vec<Rational>>> {
    let mut program = Program::of(model, &needs(model, &Rational::ZERO))?;
    let (first, queues): (_, Vec<_>) = (program.columns.len(), program.queue_rows().collect());
    for (row, _) in &queues {
        program.add_column(
            ColumnRole::Other,
            -Rational::ONE,
            vec![(*row, -Rational::ONE)],
        );
    }
    // Queues are the first rows, so a queue's row also counts its column from the first.
    let optimum = solve_exactly(&program, &options.control).optimum();
    Ok(optimum
        .map(|optimum| program.queue_prices(model, |row| optimum.values[first + row].clone())))
}
