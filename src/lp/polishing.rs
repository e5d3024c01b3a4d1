//! Turns a point that is nearly feasible on the whole into one that is nearly feasible in every row.
//!
//! A policy is only as good as its worst queue, and first-order steps leave a few rows far off.
//!
//! Method: hold the free variable at a *target*, and take accelerated projected gradient steps on the
//! squared violations. The target sinks by a share of the worst violation, so it stops where they vanish.
//! The slower it sinks the higher it stops, so the share starts small and grows as the time runs out.
//! Cost: two products with the matrix for each step.
//! Source: Applegate et al., *PDLP: a practical first-order method for large-scale linear programming*
//! (2025), on feasibility polishing; Beck and Teboulle, *A fast iterative shrinkage-thresholding algorithm* (2009).

use rayon::prelude::*;

use super::Scaled;
use super::sparse::{LINES_A_TASK, Lines};
use crate::Control;

const PHASE: &str = "polishing";
/// Steps between two moves of the target.
const ROUND: usize = 20;
/// The target sinks by this many times the worst violation, spread over the rounds that are left;
const SINKING: f32 = 2.0;
/// and in one round by no more than this share of it.
const FASTEST_SINKING: f32 = 0.5;
/// A row's violation can cost a queue about this many times as much, once the policy is repaired.
const HARM: f32 = 2.0;

/// Steps from `values` until the time is up or nothing is violated, and returns the point that
/// promises the highest free variable.
pub(super) fn polish(
    scaled: &Scaled<'_>,
    columns: &Lines,
    rows: &Lines,
    mut values: Vec<f32>,
    control: &Control,
) -> Vec<f32> {
    let Some(free) = scaled.free else {
        return values;
    };
    let paces = columns.matrix.line(free).iter();
    let pace = paces.map(|(_, entry)| entry.abs()).fold(0.0, f32::max);

    control.phase(PHASE);
    let started = control.elapsed();
    let mut ahead = values.clone();
    let mut violations = vec![0.0; scaled.row_count()];
    let mut best = (f32::NEG_INFINITY, values.clone());
    for step in 0.. {
        let mut is_last = control.expired();
        if step % ROUND == 0 || is_last {
            measure(rows, &values, |_| 1.0, &mut violations);
            let worst = violations.iter().copied().fold(0.0, f32::max) / pace;

            let promise = values[free] - HARM * worst;
            if promise > best.0 {
                best.0 = promise;
                best.1.copy_from_slice(&values);
            }
            let spent = (control.elapsed() - started).as_secs_f32();
            let left = control.remaining().unwrap_or_default().as_secs_f32();
            let rounds_left = (step / ROUND + 1) as f32 * left / spent;
            values[free] -= (SINKING / rounds_left).min(FASTEST_SINKING) * worst;
            ahead[free] = values[free];
            is_last |= worst == 0.0;
        }
        if is_last {
            break;
        }

        measure(rows, &ahead, |row| rows.steps[row], &mut violations);
        let momentum = step as f32 / (step + 3) as f32;
        let tasks = values[..free]
            .par_chunks_mut(LINES_A_TASK)
            .zip(ahead.par_chunks_mut(LINES_A_TASK));
        tasks.enumerate().for_each(|(task, (values, ahead))| {
            for (column, (value, ahead)) in
                (task * LINES_A_TASK..).zip(values.iter_mut().zip(ahead))
            {
                let slope = columns.matrix.dot(column, &violations);
                let next = (*ahead - columns.steps[column] * slope).max(0.0);
                *ahead = next + momentum * (next - *value);
                *value = next;
            }
        });
        control.work(PHASE, 1, 0);
    }
    best.1
}

/// Sets each row's violation, times its `weight`.
fn measure(
    rows: &Lines,
    values: &[f32],
    weight: impl Fn(usize) -> f32 + Sync,
    violations: &mut [f32],
) {
    let tasks = violations.par_chunks_mut(LINES_A_TASK).enumerate();
    tasks.for_each(|(task, violations)| {
        for (row, violation) in (task * LINES_A_TASK..).zip(violations) {
            *violation = weight(row) * (rows.matrix.dot(row, values) + rows.linear[row]).max(0.0);
        }
    });
}
