//! Turns a point that is nearly feasible on the whole into one that is nearly feasible in every row.
//!
//! A policy is only as good as its worst queue, and first-order steps leave a few rows far off.
//!
//! Method: hold the free variable at a *target*, and take accelerated projected gradient steps on the
//! squared violations. The target sinks by a share of the worst violation, so it stops where they vanish.
//! Cost: two products with the matrix for each step.
//! Source: Applegate et al., *PDLP: a practical first-order method for large-scale linear programming*
//! (2025), on feasibility polishing; Beck and Teboulle, *A fast iterative shrinkage-thresholding algorithm* (2009).

use rayon::prelude::*;

use super::Scaled;
use super::sparse::{LINES_A_TASK, Sparse};
use crate::Control;

const PHASE: &str = "polishing";
/// Steps between two moves of the target.
const ROUND: usize = 20;
/// The share of the worst violation by which the target sinks.
const SINKING: f64 = 0.08;
/// A row's violation can cost a queue about this many times as much, once the policy is repaired.
const HARM: f64 = 2.0;

/// Lines of the matrix, each with a step at which the two sides together converge.
pub(super) struct Lines {
    pub matrix: Sparse,
    pub steps: Vec<f64>,
}

/// Steps from `values` until the time is up or nothing is violated, and returns the point that promises the highest free variable.
pub(super) fn polish(
    scaled: &Scaled<'_>,
    columns: &Lines,
    rows: &Lines,
    mut values: Vec<f64>,
    control: &Control,
) -> Vec<f64> {
    let Some(free) = scaled.free else {
        return values;
    };
    let paces = scaled.column(free).iter().map(|(_, entry)| entry.abs());
    let pace = paces.fold(0.0, f64::max);

    control.phase(PHASE);
    let mut ahead = values.clone();
    let mut violations = vec![0.0; scaled.row_count()];
    let mut best = (f64::NEG_INFINITY, values.clone());
    for step in 0.. {
        let mut is_last = control.expired();
        if step % ROUND == 0 || is_last {
            measure(scaled, rows, &values, |_| 1.0, &mut violations);
            let worst = violations.iter().copied().fold(0.0, f64::max) / pace;

            let promise = values[free] - HARM * worst;
            if promise > best.0 {
                best = (promise, values.clone());
            }
            values[free] -= SINKING * worst;
            ahead[free] = values[free];
            is_last |= worst == 0.0;
        }
        if is_last {
            break;
        }

        measure(scaled, rows, &ahead, |row| rows.steps[row], &mut violations);
        let momentum = step as f64 / (step + 3) as f64;
        let pairs = values[..free]
            .par_iter_mut()
            .zip(&mut ahead[..free])
            .enumerate();
        pairs
            .with_min_len(LINES_A_TASK)
            .for_each(|(column, (value, ahead))| {
                let slope = columns.matrix.dot(column, &violations);
                let next = (*ahead - columns.steps[column] * slope).max(0.0);
                *ahead = next + momentum * (next - *value);
                *value = next;
            });
        control.work(PHASE, 1, 0);
    }
    best.1
}

/// Sets each row's violation, times its `weight`.
fn measure(
    scaled: &Scaled<'_>,
    rows: &Lines,
    values: &[f64],
    weight: impl Fn(usize) -> f64 + Sync,
    violations: &mut [f64],
) {
    let each = violations
        .par_iter_mut()
        .enumerate()
        .with_min_len(LINES_A_TASK);
    each.for_each(|(row, violation)| {
        *violation = weight(row) * (rows.matrix.dot(row, values) - scaled.bound[row]).max(0.0);
    });
}
