//! The primal simplex method, and the pushes of crossover: each pivot keeps the basis feasible.
//!
//! Source: Harris, *Pivot selection methods of the Devex LP code* (1973).

use super::scores::Scores;
use super::state::{LEAST_PIVOT, MOST_STALLS, RevisedSimplex, Stop, TOLERANCE, perturbation};
use crate::Control;

/// Devex weights only grow. Past this they say little, and all start again from 1.
const STALE_WEIGHT: f64 = 1e8;

/// How far the entering variable can go, and the position that blocks it unless its own bound does.
#[derive(Clone, Copy)]
struct Blocking {
    step: f64,
    position: Option<usize>,
}

impl RevisedSimplex {
    /// Ends at a basis that is optimal within the perturbed bounds.
    pub(super) fn primal_pivots(&mut self, control: &Control) -> Stop {
        let mut weights = vec![1.0; self.values.len()];
        let mut scores = self.primal_scores(&weights);
        let mut stalls = 0;

        while let Some(entering) = scores.best() {
            if let Some(stop) = self.must_stop(control) {
                return stop;
            }
            self.find_column(entering);
            let block = self.primal_ratio_test(entering, self.reduced_costs[entering] < 0.0);
            if let Some(position) = block.position {
                self.find_row(position);
            }

            // Only a fresh factor is believed when it finds no block, or a doubtful pivot.
            let is_sound = block.step.is_finite()
                && block
                    .position
                    .is_none_or(|position| self.is_pivot_sound(entering, position));
            if !is_sound && self.factor.is_fresh() {
                return Stop::Stuck;
            }
            if is_sound {
                stalls = if block.step.abs() > TOLERANCE {
                    0
                } else {
                    stalls + 1
                };
                self.primal_pivot(entering, block, &mut weights, &mut scores);
            }

            // At a degenerate vertex no step moves. Wider bounds part the ties.
            if stalls == MOST_STALLS {
                self.perturb_bounds();
                stalls = 0;
            }
            if !is_sound || self.factor.is_worn() {
                self.refresh();
                self.find_reduced_costs();
                // Devex weights only grow, so they start again when they have drifted too far.
                if weights.iter().any(|weight| *weight > STALE_WEIGHT) {
                    weights.fill(1.0);
                }
                scores = self.primal_scores(&weights);
            }
        }
        Stop::Optimal
    }

    fn primal_scores(&self, weights: &[f64]) -> Scores {
        let score = |(variable, weight)| self.saving(variable).powi(2) / weight;
        Scores::new(weights.iter().enumerate().map(score).collect())
    }

    /// Gives each basic variable that lies at a bound a little room. A fixed one needs none, since it
    /// leaves for good.
    fn perturb_bounds(&mut self) {
        for variable in self.basis.iter().map(|variable| *variable as usize) {
            let value = self.values[variable];
            let (lower, upper) = (
                &mut self.shifted.lower[variable],
                &mut self.shifted.upper[variable],
            );
            if lower < upper && value < *lower + TOLERANCE {
                *lower = value.min(*lower) - perturbation(variable, value);
            } else if lower < upper && value > *upper - TOLERANCE {
                *upper = value.max(*upper) + perturbation(variable, value);
            }
        }
    }

    /// Harris's two passes: the longest step that keeps every bound within the tolerance, and then
    /// the largest pivot among those that block sooner.
    fn primal_ratio_test(&self, entering: usize, rises: bool) -> Blocking {
        let room = |variable: usize, rises: bool| match rises {
            true => self.shifted.upper[variable] - self.values[variable],
            false => self.values[variable] - self.shifted.lower[variable],
        };
        let blockers = || {
            let entries = self
                .column
                .entries()
                .filter(|(_, rate)| rate.abs() > LEAST_PIVOT);
            entries.map(|(position, rate)| {
                let own = room(self.basis[position] as usize, (rate < 0.0) == rises);
                (position, rate.abs(), own)
            })
        };

        // Harris's two passes: find how far the tolerance lets the step go, then the largest pivot within it.
        let reaches = blockers().map(|(_, rate, room)| (room + TOLERANCE).max(0.0) / rate);
        let longest = reaches.fold(f64::INFINITY, f64::min);
        let sooner = blockers().filter(|(_, rate, room)| room / rate <= longest);
        let (length, position) = match sooner.max_by(|one, other| one.1.total_cmp(&other.1)) {
            Some((position, rate, own)) if longest < room(entering, rises) => {
                (own.max(0.0) / rate, Some(position))
            }
            _ => (room(entering, rises), None),
        };
        Blocking {
            step: if rises { length } else { -length },
            position,
        }
    }

    /// Takes the step, and puts the variable that blocks it exactly at its bound.
    fn step_to(&mut self, entering: usize, block: Blocking) {
        self.move_by(entering, block.step);
        let resting = block
            .position
            .map_or(entering, |position| self.basis[position] as usize);
        let (lower, upper) = (self.shifted.lower[resting], self.shifted.upper[resting]);
        let value = &mut self.values[resting];
        *value = if *value - lower <= upper - *value {
            lower
        } else {
            upper
        };
    }

    fn primal_pivot(
        &mut self,
        entering: usize,
        block: Blocking,
        weights: &mut [f64],
        scores: &mut Scores,
    ) {
        self.step_to(entering, block);
        scores.set(entering, 0.0);
        // If it only crossed to its other bound, the basis stays.
        let Some(position) = block.position else {
            return;
        };

        let leaving = self.basis[position] as usize;
        self.reprice(entering, leaving);
        self.exchange(entering, position);

        let weight = weights[entering] / self.row.values[entering].powi(2);
        weights[leaving] = 1.0;
        for (variable, rate) in self.row.entries().chain([(leaving, 1.0)]) {
            weights[variable] = weights[variable].max(weight * rate * rate);
            scores.set(variable, self.saving(variable).powi(2) / weights[variable]);
        }
    }

    /// Moves each superbasic variable towards its nearer bound, until it gets there or enters the basis.
    /// Returns whether there was time for all.
    pub(super) fn push_to_vertex(&mut self, superbasic: &[u32], control: &Control) -> bool {
        for variable in superbasic.iter().map(|variable| *variable as usize) {
            let value = self.values[variable];
            let below = value - self.shifted.lower[variable];
            let above = self.shifted.upper[variable] - value;
            if self.is_basic(variable) || below <= 0.0 || above <= 0.0 {
                continue;
            }
            if control.expired() {
                return false;
            }

            self.find_column(variable);
            // Either way keeps the objective, and the nearer bound is the more likely to be reached with no pivot.
            let block = self.primal_ratio_test(variable, above <= below);
            if block.step.is_finite() {
                self.step_to(variable, block);
                if let Some(position) = block.position {
                    self.exchange(variable, position);
                }
            }
            if self.factor.is_worn() {
                self.refresh();
            }
        }
        true
    }
}
