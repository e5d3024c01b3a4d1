//! What a design is measured against: building nothing, and building a little of what it leaves out.

use super::{Baseline, BreakEven};
use crate::Control;
use crate::error::Result;
use crate::model::Address;
use crate::number::Rational;
use crate::proof::Bounds;
use crate::solve::horizon::Preference;

use crate::solve::horizon::{Operated, Priced, Problem};

/// Up to this many pairs times rows, every investment that is left out gets a solve of its own.
const SMALL_SIZE: usize = 2000;
const MOST_SOLVES: usize = 24;
/// Past that only a few stores do, since the worth of a store that is not there says little.
const MOST_LARGE_SOLVES: usize = 3;
/// The trial amount costs this share of the objective: enough to show above the bounds' gap, or in an
/// exact solve so little that the first rate holds.
const TRIAL_SHARES: [f64; 2] = [1e-3, 1e-9];

pub(super) fn baseline(problem: Problem<'_>, control: &Control) -> Result<Option<Baseline>> {
    let bare = Problem {
        ranges: &[],
        preference: Preference::Any,
        ..problem
    };

    // Showing that demand is unmet is quicker than failing to meet it.
    if bare.unmet(control)?.is_some() {
        return Ok(Some(Baseline::Infeasible));
    }
    Ok(bare.solve(control)?.settled().map(|(operated, priced)| {
        Baseline::Objective(Bounds {
            lower: priced.lower,
            upper: operated.upper,
        })
    }))
}

pub(super) fn break_even(
    problem: Problem<'_>,
    best: &Operated,
    priced: &Priced,
    control: &Control,
) -> Result<Vec<BreakEven>> {
    let model = &problem.rows[0].model;
    let is_small = model.pair_count() * problem.rows.len() <= SMALL_SIZE;
    let mut solves_left = if is_small {
        MOST_SOLVES
    } else {
        MOST_LARGE_SOLVES
    };
    let share = TRIAL_SHARES[usize::from(priced.lower == best.upper)];

    let mut found = Vec::new();
    for (at, (investment, worth)) in model
        .investments()
        .iter()
        .zip(&priced.appraisal.worths)
        .enumerate()
    {
        let has_store = investment
            .adds
            .iter()
            .any(|(address, _)| matches!(address, Address::Store(..)));
        let is_tried = best.amounts[at].is_zero()
            && worth.is_positive()
            && investment.cost().is_positive()
            && (is_small || has_store)
            && solves_left > 0;
        let amount = Rational::decimal_near(
            share * best.upper.to_f64().abs().max(1.0) / investment.cost().to_f64(),
            1,
        );

        let mut pays_below = None;
        if is_tried && amount.is_positive() && investment.most().is_none_or(|most| amount <= *most)
        {
            solves_left -= 1;
            let mut ranges = problem.ranges.to_vec();
            ranges[at] = (amount.clone(), Some(amount.clone()));

            // At a cost lower by what this design loses on each unit, it would match the best.
            let forced = Problem {
                ranges: &ranges,
                preference: Preference::Any,
                ..problem
            }
            .solve(control)?
            .operated;
            pays_below = forced.map(|forced| {
                (investment.cost() - (forced.upper - &priced.lower) / amount).positive_part()
            });
        }
        found.push(BreakEven {
            worth: worth.clone(),
            pays_below,
        });
    }
    Ok(found)
}
