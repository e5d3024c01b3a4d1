//! A basis with its values and reduced costs, and what the primal and the dual method share.

use std::sync::Arc;

use super::factor::BasisFactor;
use super::form::{BoundedForm, Coefficients};
use super::lists::Scattered;
use super::markowitz::NONE;
use crate::Control;
use crate::lp::Scaled;

/// How far a value may pass its bound, and a reduced cost its sign.
pub(super) const TOLERANCE: f64 = 1e-9;

/// A smaller entry is not pivoted on.
pub(super) const LEAST_PIVOT: f64 = 1e-9;

/// After this many pivots in a row that gain nothing, the numbers are perturbed to break the ties.
pub(super) const MOST_STALLS: usize = 30;
const PERTURBATION: f64 = 5e-7;

/// A pivot whose row and column disagree by this share of it shows that the factor has decayed.
const DISAGREEMENT: f64 = 1e-7;

/// Each method may undo what the other has shifted, so they take turns this often at most.
const MOST_TURNS: usize = 8;

/// No program that converges needs this many pivots for each of its variables.
const PIVOTS_A_VARIABLE: usize = 30;

/// Why the pivots ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Optimal,
    /// Nothing can bring this basic variable within its bounds.
    Infeasible(usize),
    /// Floats get no further, or see no limit to the objective.
    Stuck,
    OutOfTime,
}

#[derive(Clone)]
pub(crate) struct RevisedSimplex {
    pub(super) form: Arc<BoundedForm>,
    pub(super) given: Coefficients,
    /// The same, with the shifts and perturbations of the present turn.
    pub(super) shifted: Coefficients,
    pub(super) values: Vec<f64>,
    pub(super) reduced_costs: Vec<f64>,
    /// The variable at each position, and the position of each variable or [`NONE`].
    pub(super) basis: Vec<u32>,
    pub(super) positions: Vec<u32>,
    pub(super) factor: BasisFactor,
    /// For each basic variable, about the squared length of its row of the inverse.
    pub(super) edge_weights: Vec<f64>,
    /// Of the present pivot: the entering column in terms of the basis, the leaving row of the
    /// inverse, and that row's product with each variable outside the basis.
    pub(super) column: Scattered,
    pub(super) inverse_row: Scattered,
    pub(super) row: Scattered,
    pub(super) scratch: Scattered,
    pivots_left: usize,
    /// The entries that all pivots have gone through.
    pub work: usize,
}

/// A different small amount for each variable. Multiples of the golden ratio spread evenly.
pub(super) fn perturbation(variable: usize, beside: f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    PERTURBATION * (1.0 + (GOLDEN * variable as f64).fract()) * (1.0 + beside.abs())
}

impl RevisedSimplex {
    /// With every column at 0, and the slacks for a basis.
    pub fn new(scaled: &Scaled<'_>) -> Self {
        let form = BoundedForm::new(scaled);
        let given = form.numbers(scaled);
        let (count, height) = (form.units.len(), form.origins.len());
        let mut simplex = Self {
            form: form.into(),
            shifted: given.clone(),
            given,
            values: vec![0.0; count],
            reduced_costs: vec![0.0; count],
            basis: Vec::new(),
            positions: vec![NONE; count],
            factor: BasisFactor::default(),
            edge_weights: vec![1.0; count],
            column: Scattered::new(height),
            inverse_row: Scattered::new(height),
            row: Scattered::new(count),
            scratch: Scattered::new(height),
            pivots_left: 0,
            work: 0,
        };
        simplex.factorise(&[]);
        simplex
    }

    /// The number of variables in a basis.
    pub fn size(&self) -> usize {
        self.basis.len()
    }

    /// Keeps the basis for a program that differs only in its bounds or its objective.
    pub fn restate(&mut self, scaled: &Scaled<'_>) {
        self.set_numbers(self.form.numbers(scaled));
    }

    /// A variable that rests at a bound moves with it.
    pub(super) fn set_numbers(&mut self, numbers: Coefficients) {
        let (old, new) = (&self.shifted, &numbers);
        for (variable, value) in self.values.iter_mut().enumerate() {
            if self.positions[variable] != NONE {
                continue;
            }
            // One that was fixed goes to the side that its reduced cost prefers.
            let was_low = *value <= old.lower[variable];
            let is_high =
                *value >= old.upper[variable] && (!was_low || self.reduced_costs[variable] < 0.0);
            *value = match (new.lower[variable], new.upper[variable]) {
                (_, upper) if is_high && upper.is_finite() => upper,
                (lower, _) if (was_low || is_high) && lower.is_finite() => lower,
                (lower, upper) => value.min(upper).max(lower),
            };
        }
        self.shifted.clone_from(&numbers);
        self.given = numbers;
    }

    #[inline]
    pub(super) fn is_basic(&self, variable: usize) -> bool {
        self.positions[variable] != NONE
    }

    /// Makes a basis of as many of `offered` as it can, and of slacks.
    pub(super) fn factorise(&mut self, offered: &[u32]) {
        let form = &self.form;
        let columns: Vec<_> = offered
            .iter()
            .map(|own| form.columns.of(*own as usize))
            .collect();
        let (factor, chosen) = BasisFactor::new(form.origins.len(), &columns);
        self.factor = factor;

        let variable =
            |(slack, place): (u32, u32)| offered.get(place as usize).map_or(slack, |own| *own);
        self.basis = (form.width as u32..).zip(chosen).map(variable).collect();
        self.positions.fill(NONE);
        for (position, variable) in (0..).zip(&self.basis) {
            self.positions[*variable as usize] = position;
        }
    }

    /// A new factor of the same basis, and the values that it gives.
    pub(super) fn refresh(&mut self) {
        let before = std::mem::take(&mut self.basis);
        self.factorise(&before);
        // A basis that has become singular loses some variables, which must then keep their bounds.
        for variable in before.into_iter().map(|variable| variable as usize) {
            let Coefficients { lower, upper, .. } = &self.shifted;
            if !self.is_basic(variable) {
                self.values[variable] = self.values[variable]
                    .max(lower[variable])
                    .min(upper[variable]);
            }
        }
        self.find_values();
    }

    /// The basic values, from those of the other variables.
    pub(super) fn find_values(&mut self) {
        let rest = &mut self.scratch;
        rest.values.copy_from_slice(&self.shifted.right);
        rest.places.clear();
        rest.places.extend(0..self.basis.len() as u32);
        for (variable, value) in self.values.iter().enumerate() {
            if *value != 0.0 && self.positions[variable] == NONE {
                for (row, entry) in self.form.columns.of(variable) {
                    rest.values[*row as usize] -= entry * value;
                }
            }
        }

        self.factor.solve(rest, false);
        for (variable, value) in self.basis.iter().zip(&rest.values) {
            self.values[*variable as usize] = *value;
        }
    }

    pub(super) fn find_reduced_costs(&mut self) {
        let prices = &mut self.scratch;
        prices.clear();
        for (position, variable) in (0..).zip(&self.basis) {
            let cost = self.shifted.cost[*variable as usize];
            if cost != 0.0 {
                prices.add(position, cost);
            }
        }
        self.factor.solve_transposed(prices);

        self.reduced_costs.copy_from_slice(&self.shifted.cost);
        for (row, price) in prices.entries() {
            for (variable, entry) in self.form.rows.of(row) {
                self.reduced_costs[*variable as usize] -= entry * price;
            }
        }
        for variable in &self.basis {
            self.reduced_costs[*variable as usize] = 0.0;
        }
    }

    pub(super) fn find_column(&mut self, entering: usize) {
        self.column.clear();
        for (row, entry) in self.form.columns.of(entering) {
            self.column.add(*row, *entry);
        }
        self.factor.solve(&mut self.column, true);
        self.work += self.column.places.len();
    }

    pub(super) fn find_row(&mut self, position: usize) {
        self.factor.solve_row(position, &mut self.inverse_row);
        self.row.clear();
        for (row, multiple) in self.inverse_row.entries() {
            for (variable, entry) in self.form.rows.of(row) {
                if self.positions[*variable as usize] == NONE {
                    self.row.add(*variable, entry * multiple);
                    // A sum that cancels must not be 0, or its place would be listed again.
                    let sum = &mut self.row.values[*variable as usize];
                    if *sum == 0.0 {
                        *sum = f64::MIN_POSITIVE;
                    }
                }
            }
        }
        self.work += self.inverse_row.places.len() + self.row.places.len();
    }

    /// Whether the present row and column give the same pivot.
    pub(super) fn is_pivot_sound(&self, entering: usize, position: usize) -> bool {
        let (by_row, by_column) = (self.row.values[entering], self.column.values[position]);
        (by_row - by_column).abs() <= DISAGREEMENT * by_column.abs()
    }

    /// Moves the variable of the present column, and the basic ones with it.
    pub(super) fn move_by(&mut self, entering: usize, step: f64) {
        self.values[entering] += step;
        for (position, rate) in self.column.entries() {
            self.values[self.basis[position] as usize] -= rate * step;
        }
    }

    /// Brings the reduced costs up to date for the pivot of the present row.
    pub(super) fn reprice(&mut self, entering: usize, leaving: usize) {
        let step = self.reduced_costs[entering] / self.row.values[entering];
        for (variable, rate) in self.row.entries() {
            self.reduced_costs[variable] -= step * rate;
        }
        self.reduced_costs[entering] = 0.0;
        self.reduced_costs[leaving] = -step;
    }

    pub(super) fn exchange(&mut self, entering: usize, position: usize) {
        self.factor.replace(position, self.column.values[position]);
        let leaving = std::mem::replace(&mut self.basis[position], entering as u32);
        self.positions[leaving as usize] = NONE;
        self.positions[entering] = position as u32;
    }

    /// By how much a variable is above its upper bound, or if negative under its lower.
    #[inline]
    pub(super) fn excess(&self, variable: usize) -> f64 {
        let value = self.values[variable];
        let over = value - self.shifted.upper[variable];
        let under = value - self.shifted.lower[variable];
        match () {
            () if over > TOLERANCE => over,
            () if under < -TOLERANCE => under,
            () => 0.0,
        }
    }

    /// What moving a variable outside the basis would save for each unit, if it has room to move.
    #[inline]
    pub(super) fn saving(&self, variable: usize) -> f64 {
        let (value, cost) = (self.values[variable], self.reduced_costs[variable]);
        let rises = cost < -TOLERANCE && value < self.shifted.upper[variable];
        let falls = cost > TOLERANCE && value > self.shifted.lower[variable];
        if rises || falls { cost.abs() } else { 0.0 }
    }

    /// Books a pivot, or says why there must be no more.
    pub(super) fn must_stop(&mut self, control: &Control) -> Option<Stop> {
        self.pivots_left = self.pivots_left.saturating_sub(1);
        match self.pivots_left {
            _ if control.expired() => Some(Stop::OutOfTime),
            0 => Some(Stop::Stuck),
            _ => None,
        }
    }

    /// Goes back to the given numbers, and works out all values and reduced costs afresh.
    fn settle(&mut self) {
        let given = std::mem::take(&mut self.given);
        self.set_numbers(given);
        match self.factor.is_worn() {
            true => self.refresh(),
            false => self.find_values(),
        }
        self.find_reduced_costs();
    }

    /// Pivots from the present basis to an optimal one.
    pub fn optimise(&mut self, control: &Control) -> Stop {
        self.pivots_left = PIVOTS_A_VARIABLE * (self.values.len() + 1);
        for _ in 0..MOST_TURNS {
            self.settle();
            if self
                .values
                .iter()
                .chain(&self.reduced_costs)
                .any(|value| !value.is_finite())
            {
                return Stop::Stuck;
            }

            let is_feasible = self
                .basis
                .iter()
                .all(|own| self.excess(*own as usize) == 0.0);
            let stop = if !is_feasible {
                self.dual_pivots(control)
            } else if (0..self.values.len()).any(|variable| self.saving(variable) > 0.0) {
                self.primal_pivots(control)
            } else {
                return Stop::Optimal;
            };
            if stop != Stop::Optimal {
                self.settle();
                return stop;
            }
        }
        self.settle();
        Stop::Stuck
    }
}
