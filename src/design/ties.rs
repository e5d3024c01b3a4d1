//! Which of the best designs is shown: under a budget the cheapest, and under an allowance one that
//! gives up no demand for nothing.

use std::sync::Arc;

use super::tree::SearchTree;
use crate::Control;
use crate::error::Result;
use crate::number::Rational;
use crate::proof::bounds::lacks;
use crate::proof::investment::{Goal, given_up, spending};
use crate::solve::horizon::{Operated, Preference, Priced, Problem};

/// A design may be called the cheapest if none costs less by one part in this many.
const SPENDING_PARTS: i64 = 1_000_000;

/// Where the least unserved demand is only bounded, the cheapest design may pass the lower bound by one
/// part in this many. That is within the promised precision, and leaves its program an interior.
const UNSERVED_PARTS: i64 = 12_000_000;

/// The design to show in place of `best`, with the part of its unserved demand that it could serve.
/// `lower` and `prices` are those of the search that found it.
pub(super) fn choose(
    problem: Problem<'_>,
    best: Operated,
    lower: Option<&Rational>,
    prices: &[Arc<Priced>],
    control: &Control,
) -> Result<(Operated, Rational)> {
    let Some(lower) = lower.filter(|_| !control.expired()) else {
        return Ok((best, Rational::ZERO));
    };
    let is_proved = |own: &Operated| {
        own.upper <= best.upper
            || best.upper != *lower
                && problem
                    .goal
                    .is_settled(lower, &own.upper, problem.rows, &own.outlays)
    };

    let (other, needed) = match problem.goal {
        Goal::Unserved(budget) if !is_budget_spent(problem, &best, budget, lower, prices) => {
            (cheapest(problem, &best, lower, control)?, None)
        }
        Goal::Cost { price, .. } if given_up(problem.rows, &best.operations).is_positive() => {
            fullest(problem, &best, price, control)?
        }
        _ => (None, None),
    };
    let chosen = other.filter(is_proved).unwrap_or(best);
    let servable =
        needed.map(|needed| (given_up(problem.rows, &chosen.operations) - needed).positive_part());
    Ok((chosen, servable.unwrap_or_default()))
}

/// Whether no design that serves as much can cost less. With one set of prices, each unit of the budget
/// that is left over leaves its price more unserved.
fn is_budget_spent(
    problem: Problem<'_>,
    best: &Operated,
    budget: &Rational,
    lower: &Rational,
    prices: &[Arc<Priced>],
) -> bool {
    let spent = spending(problem.rows[0].model.investments(), &best.amounts);
    let is_binding = |priced: &Arc<Priced>| {
        priced.limit_price.is_positive()
            && (&best.upper - lower) * Rational::from(SPENDING_PARTS)
                <= &priced.limit_price * budget
    };
    spent.is_zero() || prices.iter().all(is_binding)
}

/// The same search again, for the least investment that leaves no more unserved.
fn cheapest(
    problem: Problem<'_>,
    best: &Operated,
    lower: &Rational,
    control: &Control,
) -> Result<Option<Operated>> {
    control.phase("finding the cheapest");
    let allowance = match best.upper == *lower {
        true => lower.clone(),
        false => (lower + lower / Rational::from(UNSERVED_PARTS)).max(best.upper.clone()),
    };
    let free =
        |row: &crate::proof::horizon::Scenario| row.with_model(row.model.free_of_charge(|_| false));
    let rows: Vec<_> = problem.rows.iter().map(free).collect();
    let goal = Goal::Cost {
        price: None,
        allowance: Some(&allowance).filter(|own| own.is_positive()),
    };
    let second = Problem {
        rows: &rows,
        goal,
        ..problem
    };

    // What is lacking under one goal is given up under the other.
    let mut operations = best.operations.clone();
    for (operation, row) in operations.iter_mut().zip(&rows) {
        let lacks = operation
            .policy
            .iter()
            .flat_map(|policy| lacks(&row.model, policy));
        operation.unserved = lacks
            .enumerate()
            .filter(|(_, lack)| lack.is_positive())
            .collect();
    }
    let known = second.operated(
        &second.rows_with(&best.amounts),
        best.amounts.clone(),
        operations,
    );

    let found = SearchTree::search(second, known, &control.quiet())?.incumbent;
    Ok(found.and_then(
        |Operated {
             amounts,
             mut operations,
             ..
         }| {
            operations
                .iter_mut()
                .for_each(|operation| operation.unserved.clear());
            problem.operated(&problem.rows_with(&amounts), amounts, operations)
        },
    ))
}

/// With the amounts of `best`: the cheapest operations that give up least, if they may give up less than
/// it does; and a bound from above on the demand that cannot be served at any cost.
fn fullest(
    problem: Problem<'_>,
    best: &Operated,
    price: Option<&Rational>,
    control: &Control,
) -> Result<(Option<Operated>, Option<Rational>)> {
    let ranges: Vec<_> = best
        .amounts
        .iter()
        .map(|amount| (amount.clone(), Some(amount.clone())))
        .collect();
    let fixed = Problem {
        ranges: &ranges,
        ..problem
    };
    let unmet = Problem {
        goal: Goal::Unmet {
            price,
            allowance: None,
        },
        ..fixed
    };
    let Some((needed, _)) = unmet.solve(&control.quiet())?.settled() else {
        return Ok((None, None));
    };

    let given_up = given_up(problem.rows, &best.operations);
    if (&given_up - &needed.upper) * Rational::from(SPENDING_PARTS) <= given_up {
        return Ok((None, None));
    }
    let chosen = Problem {
        preference: Preference::Fullest,
        ..fixed
    }
    .solve(&control.quiet())?;
    Ok((
        chosen.settled().map(|(operated, _)| operated),
        Some(needed.upper),
    ))
}
