//! Programs in which a few amounts dwarf the rest, so that floats would lose their differences.
//!
//! Method: solve once, and fix nearly all of each giant column at its estimate, in exact
//! arithmetic. What is left of the program has smaller numbers. Nothing rests on the estimate: a bad
//! one only leaves the exact solve more to do.
//!
//! Cost: one more run of the interior-point method for each six digits, and nothing for a program
//! without giants.
//! Source: Gleixner, Steffy and Wolter, *Iterative refinement for linear programming* (2016).

use super::{HANDOVER_ERROR, InteriorPoint, Program, Scaled, exact};
use crate::Control;

/// An amount is a giant if it is this many times the usual bound.
const GIANT: f64 = 1e6;
/// The share of a giant that stays free. It is far more than the error of an estimate.
const FREE_SHARE: f64 = 1e-6;
/// The error that an estimate must reach to be used.
const ESTIMATE_ERROR: f64 = 1e-10;
const MOST_ROUNDS: usize = 12;

/// The program in floats, with its giants taken out.
pub(crate) fn well_scaled<'p>(program: &'p Program, control: &Control) -> Scaled<'p> {
    let mut scaled = Scaled::new(program);
    let Some(usual) = usual_amount(&scaled).filter(|_| !program.is_small()) else {
        return scaled;
    };

    for _ in 0..MOST_ROUNDS {
        let free_entries = scaled
            .free
            .iter()
            .flat_map(|free| scaled.column(*free))
            .filter(|_| !scaled.has_floor());
        let amounts = scaled.bound[..program.nodes]
            .iter()
            .chain(free_entries.map(|(_, entry)| entry));
        let has_needs = scaled.bound[..program.nodes]
            .iter()
            .any(|bound| *bound < 0.0);
        // Only a giant need makes a giant flow. Without needs, the free column is the need.
        if !amounts
            .into_iter()
            .any(|amount| if has_needs { -amount } else { *amount } > GIANT * usual)
        {
            break;
        }

        let mut method = InteriorPoint::new(&scaled);
        if !method.advance_to(ESTIMATE_ERROR, control) {
            break;
        }
        let values = method.estimate().values;
        let is_giant = |column: &usize| {
            let nodes = scaled
                .column(*column)
                .iter()
                .filter(|(row, _)| (*row as usize) < program.nodes);
            nodes
                .into_iter()
                .any(|(_, entry)| (entry * values[*column]).abs() > GIANT * usual)
        };
        let giants: Vec<_> = (0..values.len()).filter(is_giant).collect();
        if giants.is_empty() {
            break;
        }
        scaled.raise_floor(
            giants
                .into_iter()
                .map(|column| (column, values[column] * (1.0 - FREE_SHARE))),
        );
    }
    scaled
}

/// The lower quartile of the needs among rows of one unit, for the unit where that is least. The
/// needs are the negative bounds of the nodes, or else the free column.
fn usual_amount(scaled: &Scaled<'_>) -> Option<f64> {
    let unit = |row: usize| scaled.program.rows[row].unit;
    let bounds = scaled.bound[..scaled.program.nodes].iter().enumerate();
    let mut needs: Vec<_> = bounds
        .filter(|(_, bound)| **bound < 0.0)
        .map(|(row, bound)| (unit(row), -bound))
        .collect();
    if needs.is_empty() {
        needs.extend(
            scaled
                .column(scaled.free?)
                .iter()
                .map(|(row, entry)| (unit(*row as usize), entry.abs())),
        );
    }

    needs.sort_unstable_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
    needs
        .chunk_by(|one, other| one.0 == other.0)
        .map(|alike| alike[alike.len() / 4].1)
        .reduce(f64::min)
}

/// Solves a linear program exactly: in floating point first, and from there in rationals.
pub(crate) fn solve_exactly(program: &Program, control: &Control) -> exact::Outcome {
    let scaled = well_scaled(program, control);
    let mut method = InteriorPoint::new(&scaled);
    method.advance_to(HANDOVER_ERROR, control);
    exact::solve(program, method.exact_start(control), control)
}
