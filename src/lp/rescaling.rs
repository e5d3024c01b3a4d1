//! Programs in which a few amounts dwarf the rest, so that floats would lose their differences.
//!
//! Method: solve once, and fix nearly all of each giant column at its estimate, in exact
//! arithmetic. What is left of the program has smaller numbers. Nothing rests on the estimate: a bad
//! one only leaves the exact solve more to do.
//!
//! Cost: one more run of the interior-point method for each six digits, and nothing for a program
//! without giants.
//! Source: Gleixner, Steffy and Wolter, *Iterative refinement for linear programming* (2016).

use std::collections::BTreeMap;

use super::interior::InteriorPoint;
use super::{Program, Scaled};
use crate::Control;

/// An amount is a giant if it is this many times the usual bound.
const GIANT: f64 = 1e6;
/// The least share of a giant that stays free, and how many times the estimate's error it must be.
const LEAST_FREE_SHARE: f64 = 1e-6;
const ERROR_TIMES: f64 = 30.0;
/// A round that can fix less than this share of the giants gains nothing.
const LEAST_FIXED_SHARE: f64 = 0.5;
/// The error that an estimate aims at, and the most with which it is used.
const ESTIMATE_ERROR: f64 = 1e-10;
const USABLE_ERROR: f64 = 1e-8;
const MOST_ROUNDS: usize = 12;

/// The program in floats, with its giants taken out.
pub(crate) fn well_scaled<'p>(program: &'p Program, control: &Control) -> Scaled<'p> {
    let mut scaled = Scaled::new(program);
    if program.is_small() {
        return scaled;
    }

    let usual = usual_needs(&scaled);
    let is_giant = |row: usize, amount: f64| {
        row < program.nodes
            && usual
                .get(&program.rows[row].unit)
                .is_some_and(|usual| amount > GIANT * usual)
    };

    for _ in 0..MOST_ROUNDS {
        // Only a giant need makes a giant flow.
        if !needs(&scaled)
            .into_iter()
            .any(|(row, need)| is_giant(row, need))
        {
            break;
        }

        let mut method = InteriorPoint::new(&scaled);
        method.advance_to(ESTIMATE_ERROR, control);
        if method.error() > USABLE_ERROR {
            break;
        }

        // A free variable far below 0 is only the estimate's error, or else makes no flow.
        let values = method.estimate().values;
        let giants: Vec<_> = (0..values.len())
            .filter(|column| {
                let mut entries = scaled.column(*column).iter();
                entries.any(|(row, entry)| is_giant(*row as usize, entry.abs() * values[*column]))
            })
            .collect();
        // A margin above the error stays free, so that the fixed part cannot pass the optimum.
        let fixed_share = 1.0 - free_share(&scaled, &values, &giants);
        if giants.is_empty() || fixed_share < LEAST_FIXED_SHARE {
            break;
        }

        scaled.raise_floor(
            giants
                .into_iter()
                .map(|column| (column, values[column] * fixed_share)),
        );
    }
    scaled
}

/// Rounding is worst in a giant's own rows. A floor above what they allow would leave no solution.
fn free_share(scaled: &Scaled<'_>, values: &[f64], giants: &[usize]) -> f64 {
    let slacks = scaled.slacks(values);
    let sizes = scaled.row_sizes(values);
    let rows = giants
        .iter()
        .flat_map(|column| scaled.column(*column))
        .map(|(row, _)| *row as usize);
    rows.map(|row| -ERROR_TIMES * slacks[row] / sizes[row])
        .fold(LEAST_FREE_SHARE, f64::max)
}

/// The negative bounds of the nodes, by row. A program with none has its needs in the free column.
fn needs(scaled: &Scaled<'_>) -> Vec<(usize, f64)> {
    let bounds = scaled.bound[..scaled.program.nodes].iter().enumerate();
    let stated: Vec<_> = bounds
        .filter(|(_, bound)| **bound < 0.0)
        .map(|(row, bound)| (row, -bound))
        .collect();

    match scaled.free {
        Some(free) if stated.is_empty() && !scaled.has_floor() => {
            let entries = scaled.column(free).iter();
            entries
                .map(|(row, entry)| (*row as usize, entry.abs()))
                .collect()
        }
        _ => stated,
    }
}

/// For each unit, the lower quartile of its rows' needs. Amounts in two units cannot be compared.
fn usual_needs(scaled: &Scaled<'_>) -> BTreeMap<i32, f64> {
    let mut by_unit = BTreeMap::<_, Vec<_>>::new();
    for (row, need) in needs(scaled) {
        by_unit
            .entry(scaled.program.rows[row].unit)
            .or_default()
            .push(need);
    }

    let quartile = |mut needs: Vec<f64>| {
        let place = needs.len() / 4;
        *needs.select_nth_unstable_by(place, f64::total_cmp).1
    };
    by_unit
        .into_iter()
        .map(|(unit, needs)| (unit, quartile(needs)))
        .collect()
}
