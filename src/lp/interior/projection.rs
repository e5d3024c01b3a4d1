//! From a point inside the region to an estimate on the optimal face.
//!
//! Source: Mehrotra and Ye, *Finding an interior point in the optimal face of linear programs*
//! (1993); El-Bakry, Tapia and Zhang, *A study of indicators for identifying zero variables* (1994).

use super::step::{InteriorPoint, PHASE};
use crate::Control;
use crate::lp::Estimate;
use crate::lp::exact::Start;

/// A variable has clearly left its dual behind once it leads by the error to this power,
const LEAD_EXPONENT: f64 = -0.75;
/// and by at least this.
const LEAST_LEAD: f64 = 1e3;
/// An unused column stays if it is this many times the slack of a row, since it may be needed after all.
const NEEDED_SLACKS: f64 = 300.0;
/// Every need keeps this share of itself as room for the rounding of probabilities.
const ROUNDING_ROOM: f64 = 1e-12;
/// A projection may use up this share of each slack.
const SLACK_SHARE: f64 = 0.3;
/// Large weights magnify the rounding of one pass, or it takes a column below 0. The next mends that.
const MOST_PASSES: usize = 3;

impl InteriorPoint<'_> {
    /// The present point. A variable is in use if it has grown far above its dual since the start.
    /// Where neither has left the other that far behind, it is the one that has lately changed less
    /// (Tapia's indicator). Neither test depends on units.
    pub fn estimate(&self) -> Estimate {
        let now = &self.point;
        let before = &self.milestones[0].1;
        let change = |now: f64, before: f64| now.max(before) / now.min(before);
        let far = self.error().powf(LEAD_EXPONENT).max(LEAST_LEAD);
        let in_use = |at: usize| match now.primal[at] / now.dual[at] / self.first_weights[at] {
            lead if lead > far => true,
            lead if lead * far < 1.0 => false,
            _ => change(now.primal[at], before.primal[at]) < change(now.dual[at], before.dual[at]),
        };

        let bounded = self.scaled.bounded_count();
        let free = self.scaled.free;
        Estimate {
            values: now.primal[..bounded]
                .iter()
                .copied()
                .chain(free.map(|_| now.free))
                .collect(),
            slacks: now.primal[bounded..].to_vec(),
            prices: self.prices().to_vec(),
            column_used: (0..bounded).map(in_use).chain(free.map(|_| true)).collect(),
            row_loose: (bounded..now.primal.len())
                .map(|at| self.goal[at] > 0.0 || in_use(at))
                .collect(),
        }
    }

    /// The values with the unused columns at 0, and the others moved to make up for them and for
    /// the error of inexact steps.
    pub fn projected_values(&mut self, estimate: &Estimate, control: &Control) -> Vec<f64> {
        let scaled = self.scaled;
        let bounded = scaled.bounded_count();
        let mut values = estimate.values.clone();
        let mut weights = self.point.weights();
        for column in (0..bounded).filter(|column| !estimate.column_used[*column]) {
            let is_slight = |(row, entry): &(u32, f64)| {
                (entry * values[column]).abs() < NEEDED_SLACKS * estimate.slacks[*row as usize]
            };
            if scaled.column(column).iter().all(is_slight) {
                values[column] = 0.0;
                weights[column] = 0.0;
            }
        }

        if control.expired() || !self.normal.prepare(weights, &estimate.prices, self.mu()) {
            return estimate.values.clone();
        }

        let slacks = estimate.slacks.iter().zip(&scaled.bound);
        let mut wanted: Vec<_> = slacks
            .map(|(slack, bound)| slack.max(-ROUNDING_ROOM * bound))
            .collect();
        let allowed: Vec<_> = wanted.iter().map(|slack| SLACK_SHARE * slack).collect();

        for _ in 0..MOST_PASSES {
            // So few columns leave this way that the factor still serves.
            let negative: Vec<_> = (0..bounded).filter(|at| values[*at] < 0.0).collect();
            negative.iter().for_each(|column| values[*column] = 0.0);
            self.normal.leave_out(&negative);

            let right: Vec<_> = wanted
                .iter()
                .zip(scaled.slacks(&values))
                .map(|(wanted, slack)| wanted - slack)
                .collect();
            if right
                .iter()
                .zip(&allowed)
                .all(|(error, allowed)| *error <= 2.0 * allowed)
            {
                break;
            }

            let (prices, free) = self.normal.solve(&right, 0.0, &allowed, None, control);
            let (columns, slacks) = self.normal.weights().split_at(bounded);
            for (column, (value, weight)) in values.iter_mut().zip(columns).enumerate() {
                *value -= weight * scaled.dot(column, &prices);
            }
            if let Some(value) = values.get_mut(bounded) {
                *value += free;
            }
            for ((wanted, weight), price) in wanted.iter_mut().zip(slacks).zip(prices) {
                *wanted -= weight * price;
            }
        }
        control.work(PHASE, 0, self.normal.rounds());
        values
    }

    /// Where an exact solve should start. Inexact steps leave each row off by a share of its slack,
    /// and a projection mends that, unless the program has no interior.
    pub fn exact_start(&mut self, control: &Control) -> Start {
        let mut estimate = self.estimate();
        if !self.scaled.program.is_small() {
            let projected = self.projected_values(&estimate, control);
            let faults = |values: &[f64]| {
                let slacks = self
                    .scaled
                    .slacks(values)
                    .into_iter()
                    .zip(&estimate.row_loose);
                let columns = values[..self.scaled.bounded_count()]
                    .iter()
                    .copied()
                    .zip(&estimate.column_used);
                columns
                    .chain(slacks)
                    .filter(|(value, in_use)| **in_use && (*value < 0.0 || value.is_nan()))
                    .count()
            };
            if faults(&projected) < faults(&estimate.values) {
                estimate.values = projected;
            }
        }
        self.scaled.start(&estimate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::program::lossy_line;
    use crate::lp::{Kind, Scaled};
    use crate::number::Rational;

    #[test]
    fn a_column_that_falls_below_zero_leaves_and_the_rows_still_hold() {
        // A second arc from the source to the need loses half, so it is not used.
        let mut program = lossy_line(100);
        let free = program.columns.pop().unwrap();
        let wasteful = vec![(1, Rational::ONE), (0, Rational::new(-1, 2))];
        program.add_column(Kind::Arc, Rational::ZERO, wasteful);
        program.columns.push(free);

        let scaled = Scaled::new(&program);
        let control = Control::default();
        let mut method = InteriorPoint::new(&scaled);
        assert!(method.advance_to(1e-8, &control));
        let mut estimate = method.estimate();
        estimate.column_used[1] = true;
        estimate.values[1] = -1e-3;
        estimate.values[0] += 1e-3;

        let values = method.projected_values(&estimate, &control);
        assert_eq!(values[1], 0.0);
        assert!((values[2] - 6.0).abs() < 1e-6, "{values:?}");
        assert!(scaled.slacks(&values).iter().all(|slack| *slack >= 0.0));
    }
}
