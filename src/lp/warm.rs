//! One small program under many right-hand sides, in floating point.
//!
//! Terms: a private row with one column is a *limit* on that column, and needs no place in the
//! basis. A variable outside the basis rests at 0 or at its limit. The free column starts far above
//! its optimum, and stays in the basis once it has entered.
//!
//! Method: the dual simplex method with bounded variables and a dense inverse of the basis. A new
//! right-hand side leaves the last basis dual feasible, so a few pivots usually follow. Costs are
//! perturbed, since most are 0 and the method would stall on the ties.
//!
//! Cost: rows^2 for each right-hand side, and at most as much for each pivot.
//! Source: Koberstein, *The dual simplex method, techniques for a fast and stable implementation*
//! (2005), chapters 3 and 6.

use super::{Estimate, Scaled};
use crate::lanes::{add_multiple, dot};

/// A dense inverse is slower than the interior-point method past about this many rows.
const MOST_ROWS: usize = 1200;
/// The size of the perturbation, beside costs of about 1.
const PERTURBATION: f64 = 1e-9;
/// A basic variable this far out of its range must leave.
const INFEASIBLE: f64 = 1e-13;
/// One this near an end of its range may lie at it.
const DEGENERATE: f64 = 1e-9;
/// A smaller entry is not pivoted on.
const LEAST_PIVOT: f64 = 1e-9;
const MOST_PIVOTS_A_ROW: usize = 20;
/// A column that gains and has no limit starts at this many times the sum of the bounds.
const ROOM: f64 = 4.0;

/// Variables are the columns, and then the slacks of the rows that are not limits.
pub(crate) struct WarmSimplex<'s> {
    scaled: &'s Scaled<'s>,
    /// The program's row for each of ours.
    rows: Vec<usize>,
    entries: Vec<Vec<(usize, f64)>>,
    /// For each column, the row of its limit and its entry there.
    limits: Vec<Option<(usize, f64)>>,
    /// What a unit more of each variable would cost, with the perturbation.
    reduced_costs: Vec<f64>,
    at_limit: Vec<bool>,
    in_basis: Vec<bool>,
    basis: Vec<usize>,
    /// By rows.
    inverse: Vec<f64>,
    /// For the present right-hand side: each variable's highest value, and the basic ones' values.
    ceilings: Vec<f64>,
    values: Vec<f64>,
    /// The multiplications that pivots have spent on the inverse.
    pub work: usize,
}

impl<'s> WarmSimplex<'s> {
    /// `None` if the program is too large.
    pub fn new(scaled: &'s Scaled<'s>) -> Option<Self> {
        let columns = scaled.objective.len();
        let mut counts = vec![0; scaled.row_count()];
        for (row, _) in (0..columns).flat_map(|column| scaled.column(column)) {
            counts[*row as usize] += 1;
        }
        let limit = |column: usize| {
            let entries = scaled
                .column(column)
                .iter()
                .map(|(row, entry)| (*row as usize, *entry));
            entries.into_iter().find(|(row, entry)| {
                *row >= scaled.program.nodes && counts[*row] == 1 && *entry > 0.0
            })
        };
        let limits: Vec<_> = (0..columns).map(limit).collect();

        let mut is_limit = vec![false; scaled.row_count()];
        for (row, _) in limits.iter().flatten() {
            is_limit[*row] = true;
        }
        let rows: Vec<_> = (0..scaled.row_count())
            .filter(|row| !is_limit[*row])
            .collect();
        if rows.len() > MOST_ROWS || rows.is_empty() {
            return None;
        }

        let own =
            |(row, entry): &(u32, f64)| Some((rows.binary_search(&(*row as usize)).ok()?, *entry));
        let entries =
            (0..columns).map(|column| scaled.column(column).iter().filter_map(own).collect());
        let entries = entries
            .chain((0..rows.len()).map(|row| vec![(row, 1.0)]))
            .collect();

        let mut simplex = Self {
            scaled,
            rows,
            entries,
            limits,
            reduced_costs: Vec::new(),
            at_limit: Vec::new(),
            in_basis: Vec::new(),
            basis: Vec::new(),
            inverse: Vec::new(),
            ceilings: Vec::new(),
            values: Vec::new(),
            work: 0,
        };
        simplex.start_from_slacks();
        Some(simplex)
    }

    /// The number of variables in a basis.
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    fn start_from_slacks(&mut self) {
        /// Multiples of the golden ratio spread evenly, and need no generator.
        const GOLDEN: f64 = 0.618_033_988_749_895;
        let size = self.rows.len();
        let columns = self.limits.len();
        let cost = |(column, gain): (usize, &f64)| {
            PERTURBATION * (1.0 + (GOLDEN * column as f64).fract()) - gain
        };

        self.reduced_costs = self
            .scaled
            .objective
            .iter()
            .enumerate()
            .map(cost)
            .chain(vec![0.0; size])
            .collect();

        self.at_limit = self.reduced_costs.iter().map(|cost| *cost < 0.0).collect();
        self.in_basis = (0..columns + size)
            .map(|variable| variable >= columns)
            .collect();
        self.basis = (columns..columns + size).collect();
        self.inverse = (0..size * size)
            .map(|at| f64::from(at / size == at % size))
            .collect();
    }

    /// An optimal vertex under these bounds, one for each row of the program. `None` if none was found.
    pub fn solve(&mut self, bounds: &[f64]) -> Option<Estimate> {
        self.set_bounds(bounds);
        for _ in 0..MOST_PIVOTS_A_ROW * self.rows.len() {
            let Some((row, excess)) = self.leaving() else {
                return Some(self.estimate(bounds));
            };
            if !self.pivot(row, excess) {
                break;
            }
        }
        self.start_from_slacks();
        None
    }

    fn set_bounds(&mut self, bounds: &[f64]) {
        let made: f64 = self
            .entries
            .iter()
            .flatten()
            .map(|(_, entry)| entry.abs())
            .sum();
        let far = ROOM * (made + self.rows.iter().map(|row| bounds[*row].abs()).sum::<f64>());
        let ceiling = |(limit, gain): (&Option<(usize, f64)>, &f64)| match limit {
            Some((row, entry)) => bounds[*row] / entry,
            None if *gain > 0.0 => far,
            None => f64::INFINITY,
        };
        self.ceilings = self
            .limits
            .iter()
            .zip(&self.scaled.objective)
            .map(ceiling)
            .collect();
        self.ceilings.resize(self.entries.len(), f64::INFINITY);
        self.values = self.basic_values(bounds);
    }

    fn basic_values(&self, bounds: &[f64]) -> Vec<f64> {
        let mut rest: Vec<f64> = self.rows.iter().map(|row| bounds[*row]).collect();
        for variable in (0..self.limits.len()).filter(|variable| self.at_limit[*variable]) {
            for (row, entry) in &self.entries[variable] {
                rest[*row] -= entry * self.ceilings[variable];
            }
        }
        self.inverse
            .chunks_exact(rest.len())
            .map(|row| dot(row, &rest))
            .collect()
    }

    fn is_free(&self, variable: usize) -> bool {
        self.scaled.free == Some(variable)
    }

    /// Whether every optimum has the last one's prices on the first `nodes` rows. Prices can move only
    /// along the inverse's row of a basic variable that lies at an end of its range.
    pub fn has_unique_prices(&self, nodes: usize) -> bool {
        let inverse = self.inverse.chunks_exact(self.rows.len());
        let mut basics = self.basis.iter().zip(&self.values).zip(inverse);
        basics.all(|((variable, value), inverse)| {
            self.is_free(*variable)
                || value.min(self.ceilings[*variable] - value) > DEGENERATE
                || inverse[..nodes]
                    .iter()
                    .all(|entry| entry.abs() < LEAST_PIVOT)
        })
    }

    /// The row whose variable is furthest out of its range, and by how much it is above or below.
    fn leaving(&self) -> Option<(usize, f64)> {
        let excess = |(value, variable): (&f64, &usize)| match self.is_free(*variable) {
            true => 0.0,
            false => value.min(0.0) + (value - self.ceilings[*variable]).max(0.0),
        };
        let excesses = self.values.iter().zip(&self.basis).map(excess).enumerate();
        excesses
            .filter(|(_, excess)| excess.abs() > INFEASIBLE)
            .max_by(|one, other| one.1.abs().total_cmp(&other.1.abs()))
    }

    /// Returns whether some variable could take the place of the one in `row`.
    fn pivot(&mut self, row: usize, excess: f64) -> bool {
        let size = self.rows.len();
        let mut pivot_row = self.inverse[row * size..][..size].to_vec();
        let against = |entries: &[(usize, f64)], vector: &[f64]| {
            entries
                .iter()
                .map(|(at, entry)| entry * vector[*at])
                .sum::<f64>()
        };
        let outside = (0..self.entries.len()).filter(|variable| !self.in_basis[*variable]);
        let rates: Vec<_> = outside
            .map(|variable| (variable, against(&self.entries[variable], &pivot_row)))
            .filter(|(_, rate)| *rate != 0.0)
            .collect();

        let helps = |(variable, rate): &&(usize, f64)| {
            rate.abs() > LEAST_PIVOT
                && ((*rate > 0.0) == (excess > 0.0)) != self.at_limit[*variable]
        };
        let ratio = |(variable, rate): &(usize, f64)| (self.reduced_costs[*variable] / rate).abs();
        let Some(&(entering, rate)) = rates
            .iter()
            .filter(helps)
            .min_by(|one, other| ratio(one).total_cmp(&ratio(other)))
        else {
            return false;
        };

        let leaving = self.basis[row];
        let dual_step = self.reduced_costs[entering] / rate;
        for (variable, rate) in rates {
            self.reduced_costs[variable] -= dual_step * rate;
        }
        self.reduced_costs[entering] = 0.0;
        self.reduced_costs[leaving] = -dual_step;

        let primal_step = excess / rate;
        pivot_row.iter_mut().for_each(|entry| *entry /= rate);
        for (other, value) in self.inverse.chunks_exact_mut(size).zip(&mut self.values) {
            let multiple = against(&self.entries[entering], other);
            if multiple != 0.0 {
                add_multiple(other, -multiple, &pivot_row);
                *value -= multiple * primal_step;
                self.work += size;
            }
        }

        self.inverse[row * size..][..size].copy_from_slice(&pivot_row);
        self.values[row] = primal_step
            + if self.at_limit[entering] {
                self.ceilings[entering]
            } else {
                0.0
            };

        self.basis[row] = entering;
        self.in_basis[entering] = true;
        self.in_basis[leaving] = false;
        self.at_limit[entering] = false;
        self.at_limit[leaving] = excess > 0.0;
        true
    }

    /// The vertex, with the prices that its basis has under the true costs.
    fn estimate(&self, bounds: &[f64]) -> Estimate {
        let columns = self.limits.len();
        let resting = |column: usize| {
            if self.at_limit[column] {
                self.ceilings[column]
            } else {
                0.0
            }
        };

        let mut estimate = Estimate {
            values: (0..columns).map(resting).collect(),
            slacks: vec![0.0; bounds.len()],
            prices: vec![0.0; bounds.len()],
            column_used: (0..columns)
                .map(|column| self.in_basis[column] || self.at_limit[column])
                .collect(),
            row_loose: vec![false; bounds.len()],
        };

        let mut prices = vec![0.0; self.rows.len()];
        for ((variable, value), inverse) in self
            .basis
            .iter()
            .zip(&self.values)
            .zip(self.inverse.chunks_exact(self.rows.len()))
        {
            if let Some(row) = variable.checked_sub(columns) {
                estimate.slacks[self.rows[row]] = *value;
                estimate.row_loose[self.rows[row]] = true;
                continue;
            }
            let is_in_use = *value > INFEASIBLE || self.is_free(*variable);
            estimate.values[*variable] = if is_in_use { *value } else { 0.0 };
            if self.scaled.objective[*variable] != 0.0 {
                add_multiple(&mut prices, self.scaled.objective[*variable], inverse);
            }
        }

        for (row, price) in self.rows.iter().zip(prices) {
            estimate.prices[*row] = if price > INFEASIBLE { price } else { 0.0 };
        }

        for (column, (row, entry)) in self
            .limits
            .iter()
            .enumerate()
            .filter_map(|(column, limit)| Some((column, (*limit)?)))
        {
            estimate.row_loose[row] = !self.at_limit[column];
            estimate.slacks[row] = bounds[row] - entry * estimate.values[column];
            if self.at_limit[column] {
                estimate.prices[row] = (self.scaled.objective[column]
                    - self.scaled.dot(column, &estimate.prices))
                    / entry;
            }
        }
        estimate
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control;
    use crate::lp::{Kind, Program, exact};
    use crate::number::Rational;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn follows_the_exact_optimum_from_one_bound_to_the_next() {
        const NODES: usize = 8;
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut program = Program {
            nodes: NODES,
            ..Program::default()
        };
        (0..NODES).for_each(|_| _ = program.add_row(Rational::ZERO, 0));

        for arc in 0..20 {
            let limit = program.add_row(rng.random_range(1..6).into(), 0);
            let ends = [
                (arc % NODES, Rational::ONE),
                ((arc + 1 + arc / NODES) % NODES, Rational::new(-9, 10)),
            ];
            program.add_column(
                Kind::Arc,
                Rational::ZERO,
                ends.into_iter().chain([(limit, Rational::ONE)]).collect(),
            );
        }

        for node in 0..NODES {
            program.add_column(Kind::Amount, -Rational::ONE, vec![(node, -Rational::ONE)]);
        }

        let scaled = Scaled::new(&program);
        let mut simplex = WarmSimplex::new(&scaled).unwrap();
        for _ in 0..50 {
            let mut varied = program.clone();
            varied.rows[..NODES]
                .iter_mut()
                .for_each(|row| row.bound = rng.random_range(-9..9).into());
            let estimate = simplex.solve(&Scaled::new(&varied).bound).unwrap();
            let optimum = exact::solve(&varied, exact::Start::cold(&varied), &Control::default())
                .optimum()
                .unwrap();

            let wanted: Rational = optimum.values[20..].iter().sum();
            assert!((estimate.values[20..].iter().sum::<f64>() - wanted.to_f64()).abs() < 1e-9);
        }
    }
}
