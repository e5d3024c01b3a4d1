//! The dual simplex method: each pivot brings one basic variable back within its bounds.
//!
//! Source: Forrest and Goldfarb, *Steepest-edge simplex algorithms for linear programming* (1992);
//! Harris, *Pivot selection methods of the Devex LP code* (1973); Koberstein (2005), section 3.1.

use super::scores::Scores;
use super::state::{LEAST_PIVOT, MOST_STALLS, RevisedSimplex, Stop, TOLERANCE, perturbation};
use crate::Control;

/// A jump over a longer range would cost the other values their digits.
const LONGEST_FLIP: f64 = 1e5;

/// Rounding can take an updated edge weight to 0 or under.
const LEAST_WEIGHT: f64 = 1e-4;

/// A variable whose move would help the leaving one.
#[derive(Clone, Copy)]
struct Breakpoint {
    variable: usize,
    /// Its reduced cost and its entry in the pivot row, both in the direction of that move.
    cost: f64,
    rate: f64,
    /// The bound that it moves towards.
    end: f64,
}

impl RevisedSimplex {
    /// Ends at a feasible basis that is optimal for the shifted costs.
    pub(super) fn dual_pivots(&mut self, control: &Control) -> Stop {
        self.flip_to_cheaper_bounds();
        let mut scores = self.start_dual_pivots();
        let mut breakpoints = Vec::new();
        let mut stalls = 0;

        while let Some(position) = scores.best() {
            if let Some(stop) = self.must_stop(control) {
                return stop;
            }
            let leaving = self.basis[position] as usize;
            self.find_row(position);
            let (entering, flips) = self.dual_ratio_test(leaving, &mut breakpoints);
            if let Some(entering) = entering {
                self.find_column(entering.variable);
            }

            // Only a fresh factor is believed when it finds no pivot, or a doubtful one.
            let is_fresh = self.factor.is_fresh();
            let pivot =
                entering.filter(|own| is_fresh || self.is_pivot_sound(own.variable, position));
            match pivot {
                None if is_fresh => return Stop::Infeasible(leaving),
                Some(_) if self.column.values[position] == 0.0 => return Stop::Stuck,
                Some(entering) => {
                    stalls = if entering.cost > TOLERANCE {
                        0
                    } else {
                        stalls + 1
                    };
                    self.dual_pivot(position, entering, &breakpoints[..flips], &mut scores);
                }
                None => {}
            }

            // Ties among reduced costs of 0 can cycle, and small random costs part them.
            if stalls == MOST_STALLS {
                self.perturb_costs();
                stalls += 1;
            }
            // Updates gather rounding, so the values and costs are found anew with the factor.
            if pivot.is_none() || self.factor.is_worn() {
                self.refresh();
                self.find_reduced_costs();
                scores = self.start_dual_pivots();
            }
        }
        Stop::Optimal
    }

    fn flip_to_cheaper_bounds(&mut self) {
        let mut has_moved = false;
        for variable in 0..self.values.len() {
            let (lower, upper) = (self.shifted.lower[variable], self.shifted.upper[variable]);
            if self.saving(variable) > 0.0 && upper - lower < LONGEST_FLIP {
                self.values[variable] = if self.reduced_costs[variable] < 0.0 {
                    upper
                } else {
                    lower
                };
                has_moved = true;
            }
        }
        if has_moved {
            self.find_values();
        }
    }

    /// Shifts the cost of each variable that could save anything, so that the basis is dual feasible.
    fn start_dual_pivots(&mut self) -> Scores {
        for variable in 0..self.values.len() {
            // The method needs a dual feasible start. The true costs return once it is primal feasible.
            if self.saving(variable) > 0.0 {
                self.shift_cost(variable, -self.reduced_costs[variable]);
                self.perturb_cost(variable);
            }
        }
        Scores::new(
            (0..self.size())
                .map(|position| self.dual_score(position))
                .collect(),
        )
    }

    fn shift_cost(&mut self, variable: usize, shift: f64) {
        self.shifted.cost[variable] += shift;
        self.reduced_costs[variable] += shift;
    }

    /// Makes it a little dearer to leave its bound.
    fn perturb_cost(&mut self, variable: usize) {
        let value = self.values[variable];
        let is_low = value <= self.shifted.lower[variable];
        if is_low != (value >= self.shifted.upper[variable]) {
            let size = perturbation(variable, self.given.cost[variable]);
            self.shift_cost(variable, if is_low { size } else { -size });
        }
    }

    fn perturb_costs(&mut self) {
        for variable in 0..self.values.len() {
            if !self.is_basic(variable) && self.reduced_costs[variable].abs() <= TOLERANCE {
                self.perturb_cost(variable);
            }
        }
    }

    #[inline]
    fn dual_score(&self, position: usize) -> f64 {
        let variable = self.basis[position] as usize;
        self.excess(variable).powi(2) / self.edge_weights[variable]
    }

    /// The variable that enters, and how many of the first `breakpoints` jump to their other bounds.
    ///
    /// Breakpoints are taken in groups that tie within the tolerance. A group jumps if the leaving
    /// variable would then still be out of its bounds. Otherwise its largest entry is the pivot.
    fn dual_ratio_test(
        &self,
        leaving: usize,
        breakpoints: &mut Vec<Breakpoint>,
    ) -> (Option<Breakpoint>, usize) {
        let excess = self.excess(leaving);
        breakpoints.clear();
        for (variable, entry) in self
            .row
            .entries()
            .filter(|(_, entry)| entry.abs() > LEAST_PIVOT)
        {
            let (end, cost) = match (entry > 0.0) == (excess > 0.0) {
                true => (self.shifted.upper[variable], self.reduced_costs[variable]),
                false => (self.shifted.lower[variable], -self.reduced_costs[variable]),
            };
            if end != self.values[variable] {
                breakpoints.push(Breakpoint {
                    variable,
                    cost: cost.max(0.0),
                    rate: entry.abs(),
                    end,
                });
            }
        }

        // Bound flipping: pass each breakpoint whose flip leaves some of the excess still to remove.
        let mut left = excess.abs();
        let mut passed = 0;
        while passed < breakpoints.len() {
            let rest = &mut breakpoints[passed..];
            // Harris's two passes: of the breakpoints within the tolerance, the largest pivot is the safest.
            let reach = |own: &Breakpoint| (own.cost + TOLERANCE) / own.rate;
            let longest = rest.iter().map(reach).fold(f64::INFINITY, f64::min);
            let mut tied = 0;
            for at in 0..rest.len() {
                if rest[at].cost / rest[at].rate <= longest {
                    left -= rest[at].rate * (rest[at].end - self.values[rest[at].variable]).abs();
                    rest.swap(tied, at);
                    tied += 1;
                }
            }

            if left <= TOLERANCE || left.is_nan() || tied == 0 {
                let steepest = rest[..tied]
                    .iter()
                    .max_by(|one, other| one.rate.total_cmp(&other.rate));
                return (steepest.copied(), passed);
            }
            passed += tied;
        }
        (None, 0)
    }

    fn dual_pivot(
        &mut self,
        position: usize,
        entering: Breakpoint,
        flips: &[Breakpoint],
        scores: &mut Scores,
    ) {
        let leaving = self.basis[position] as usize;
        let bound = match self.excess(leaving) > 0.0 {
            true => self.shifted.upper[leaving],
            false => self.shifted.lower[leaving],
        };
        if !flips.is_empty() {
            self.flip(flips, scores);
        }
        self.update_edge_weights(position, entering.variable);

        // A reduced cost on the wrong side, though within the tolerance, would take the step backwards.
        if entering.cost == 0.0 {
            self.shift_cost(entering.variable, -self.reduced_costs[entering.variable]);
        }
        self.move_by(
            entering.variable,
            (self.values[leaving] - bound) / self.column.values[position],
        );
        self.values[leaving] = bound;
        self.reprice(entering.variable, leaving);
        self.exchange(entering.variable, position);

        for (position, _) in self.column.entries() {
            scores.set(position, self.dual_score(position));
        }
    }

    fn flip(&mut self, flips: &[Breakpoint], scores: &mut Scores) {
        self.scratch.clear();
        for flip in flips {
            let step = flip.end - std::mem::replace(&mut self.values[flip.variable], flip.end);
            for (row, entry) in self.form.columns.of(flip.variable) {
                self.scratch.add(*row, entry * step);
            }
        }
        self.factor.solve(&mut self.scratch, false);
        for (position, change) in self.scratch.entries() {
            self.values[self.basis[position] as usize] -= change;
            scores.set(position, self.dual_score(position));
        }
    }

    /// Each row of the inverse loses a multiple of the leaving one. One more solve gives their products.
    fn update_edge_weights(&mut self, position: usize, entering: usize) {
        self.scratch.clear();
        let mut length = 0.0;
        for (row, entry) in self.inverse_row.entries() {
            self.scratch.add(row as u32, entry);
            length += entry * entry;
        }
        self.factor.solve(&mut self.scratch, false);

        // The exact update of the squared norms of the inverse's rows. Rounding could take one below 0.
        let pivot = self.column.values[position];
        for (other, rate) in self.column.entries() {
            let multiple = rate / pivot;
            let weight = &mut self.edge_weights[self.basis[other] as usize];
            *weight += multiple * (multiple * length - 2.0 * self.scratch.values[other]);
            *weight = weight.max(LEAST_WEIGHT);
        }
        self.edge_weights[entering] = (length / (pivot * pivot)).max(LEAST_WEIGHT);
    }
}
