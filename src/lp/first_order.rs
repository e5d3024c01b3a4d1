//! A first-order method, for a few digits of a program that is too large to factorise in the time.
//!
//! Terms: an *epoch* runs from an *anchor*, and ends when the distance that one step moves has
//! fallen enough. The *primal weight* trades the size of primal steps against that of dual ones.
//! Method: reflected Halpern iterations of the primal-dual hybrid gradient step, with restarts. Each
//! variable has its own step, from its natural size, so that the method does not depend on units.
//! Cost: two products with the matrix for each iteration, on all cores. Every sum is taken in one
//! order, so the answer does not depend on the threads.
//! Source: Lu and Yang, *Restarted Halpern PDHG for linear programming* (2024); Pock and Chambolle,
//! *Diagonal preconditioning for first order primal-dual algorithms* (2011).

use rayon::prelude::*;

use super::interior::natural_point;
use super::polishing::polish;
use super::sparse::{LINES_A_TASK, Lines, Sparse, narrow, widened};
use super::{Estimate, Scaled};
use crate::Control;

/// The free column is sized at this share of the harmonic mean of what its rows would allow it.
const FREE_SIZE_SHARE: f64 = 0.25;

const PHASE: &str = "first-order steps";
/// Iterations between two looks at the residual and the clock.
const ROUND: usize = 40;
/// Steps are this share of the largest that converge.
const STEP: f64 = 0.99;
/// An epoch ends when the residual has fallen to this share; or to the second, and then rises; or
/// when it is this share of all iterations.
const SUFFICIENT_FALL: f64 = 0.2;
const NECESSARY_FALL: f64 = 0.8;
const LONGEST_SHARE: f64 = 0.36;

/// The primal or the dual variables.
struct Side {
    lines: Lines,
    now: Vec<f32>,
    anchor: Vec<f32>,
    /// The plain step from `now`, and its mirror image, which the other side sees.
    stepped: Vec<f32>,
    reflected: Vec<f32>,
}

impl Side {
    /// `own` and `other` are the natural sizes of this side's variables and of the other's.
    fn new(matrix: Sparse, linear: &[f64], own: &[f64], other: &[f64], start: &[f64]) -> Self {
        let step = |line: usize| {
            let entries = matrix.line(line).iter();
            let sizes = entries.map(|(at, entry)| f64::from(entry.abs()) * other[*at as usize]);
            narrow(STEP * own[line] / sizes.sum::<f64>()).max(f32::MIN_POSITIVE)
        };
        let start: Vec<f32> = start.iter().copied().map(narrow).collect();

        Self {
            lines: Lines {
                steps: (0..own.len()).map(step).collect(),
                linear: linear.iter().copied().map(narrow).collect(),
                matrix,
            },
            now: start.clone(),
            anchor: start.clone(),
            stepped: start.clone(),
            reflected: start,
        }
    }

    /// Steps along `linear + sign * lines . other`. The first `bounded` variables stay at 0 or above.
    fn step(&mut self, other: &[f32], sign: f32, weight: f32, bounded: usize, to_anchor: f32) {
        let Self {
            lines:
                Lines {
                    matrix,
                    linear,
                    steps,
                },
            now,
            anchor,
            stepped,
            reflected,
        } = self;
        let tasks = now
            .par_chunks_mut(LINES_A_TASK)
            .zip(stepped.par_chunks_mut(LINES_A_TASK))
            .zip(reflected.par_chunks_mut(LINES_A_TASK));

        tasks
            .enumerate()
            .for_each(|(task, ((now, stepped), reflected))| {
                for (line, ((now, stepped), reflected)) in
                    (task * LINES_A_TASK..).zip(now.iter_mut().zip(stepped).zip(reflected))
                {
                    let free = *now
                        + weight * steps[line] * (linear[line] + sign * matrix.dot(line, other));
                    *stepped = if line < bounded && free < 0.0 {
                        0.0
                    } else {
                        free
                    };
                    *reflected = 2.0 * *stepped - *now;
                    *now = *reflected + to_anchor * (anchor[line] - *reflected);
                }
            });
    }

    /// The square of the distance from the plain step to a point, in the norm of the steps.
    fn distance_to(&self, point: &[f32]) -> f64 {
        self.stepped
            .iter()
            .zip(point)
            .zip(&self.lines.steps)
            .map(|((one, other), step)| f64::from(one - other).powi(2) / f64::from(*step))
            .sum()
    }

    fn restart(&mut self) {
        self.now.copy_from_slice(&self.stepped);
        self.anchor.copy_from_slice(&self.stepped);
    }
}

pub(crate) struct FirstOrder<'s> {
    scaled: &'s Scaled<'s>,
    primal: Side,
    dual: Side,
    primal_weight: f64,
    iterations: usize,
    in_epoch: usize,
    /// The residual at the epoch's start, and at the last look.
    residuals: [f64; 2],
}

impl<'s> FirstOrder<'s> {
    pub fn new(scaled: &'s Scaled<'s>) -> Self {
        let (start, prices) = natural_point(scaled);
        let mut sizes = start.clone();
        if let Some(free) = scaled.free {
            // It can be as large as the other amounts of its rows.
            let rows = scaled.row_sizes(&start[..free]);
            let entries = scaled.column(free);
            sizes[free] = entries.len() as f64
                / entries
                    .iter()
                    .map(|(row, entry)| entry.abs() / rows[*row as usize].max(f64::MIN_POSITIVE))
                    .sum::<f64>()
                * FREE_SIZE_SHARE;
        }

        let columns = Sparse::by_columns(scaled, 0..start.len());
        let rows = columns.transposed(scaled.row_count());
        let needs: Vec<f64> = scaled.bound.iter().map(|bound| -bound).collect();
        Self {
            scaled,
            primal: Side::new(columns, &scaled.objective, &sizes, &prices, &start),
            dual: Side::new(rows, &needs, &prices, &sizes, &prices),
            primal_weight: 1.0,
            iterations: 0,
            in_epoch: 0,
            residuals: [f64::INFINITY; 2],
        }
    }

    /// Takes a round of iterations. Returns false if time ran out.
    pub fn advance(&mut self, control: &Control) -> bool {
        control.phase(PHASE);

        for _ in (0..ROUND).take_while(|_| !control.expired()) {
            let to_anchor = 1.0 / (self.in_epoch + 2) as f32;
            self.primal.step(
                &self.dual.now,
                -1.0,
                narrow(1.0 / self.primal_weight),
                self.scaled.bounded_count(),
                to_anchor,
            );

            self.dual.step(
                &self.primal.reflected,
                1.0,
                narrow(self.primal_weight),
                usize::MAX,
                to_anchor,
            );

            self.in_epoch += 1;
            self.iterations += 1;
        }

        control.work(PHASE, ROUND, 0);
        self.restart_if_due();
        !control.expired()
    }

    fn restart_if_due(&mut self) {
        let [primal, dual] =
            [&self.primal, &self.dual].map(|side| side.distance_to(&side.reflected));
        let residual = (primal * self.primal_weight + dual / self.primal_weight).sqrt();
        let [first, last] = self.residuals;
        self.residuals[1] = residual;

        let has_fallen = residual <= SUFFICIENT_FALL * first
            || residual <= NECESSARY_FALL * first && residual > last;
        if !has_fallen && (self.in_epoch as f64) < LONGEST_SHARE * self.iterations as f64 {
            return;
        }

        // Half-way, in logarithms, to the weight at which both sides would have moved as far.
        let [primal, dual] =
            [&self.primal, &self.dual].map(|side| side.distance_to(&side.anchor).sqrt());
        if (dual / primal).is_normal() {
            self.primal_weight = (self.primal_weight * dual / primal).sqrt();
        }
        self.primal.restart();
        self.dual.restart();
        self.in_epoch = 0;
        self.residuals = [residual, f64::INFINITY];
    }

    /// Spends the time that is left on the values alone.
    pub fn polished(self, control: &Control) -> Vec<f64> {
        let Self {
            scaled,
            primal,
            dual,
            ..
        } = self;
        widened(&polish(
            scaled,
            &primal.lines,
            &dual.lines,
            primal.stepped,
            control,
        ))
    }

    pub fn estimate(&self) -> Estimate {
        let values = widened(&self.primal.stepped);
        let prices = widened(&self.dual.stepped);
        Estimate {
            slacks: self.scaled.slacks(&values),
            column_used: values.iter().map(|value| *value != 0.0).collect(),
            row_loose: prices.iter().map(|price| *price == 0.0).collect(),
            values,
            prices,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::program::lossy_line;

    #[test]
    fn nears_a_known_optimum() {
        for (limit, optimum) in [(5, 2.0), (100, 6.0)] {
            let program = lossy_line(limit);
            let scaled = Scaled::new(&program);
            let mut method = FirstOrder::new(&scaled);
            assert!((0..20).all(|_| method.advance(&Control::default())));

            let free = method.estimate().values[scaled.free.unwrap()];
            assert!((free - optimum).abs() < 1e-6, "{free}");
        }
    }
}
