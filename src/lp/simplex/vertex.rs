//! From an estimate of the optimum to a basis, and from a basis to an estimate.

use super::state::{LEAST_PIVOT, RevisedSimplex, Stop, TOLERANCE};
use crate::Control;
use crate::lp::{Estimate, Scaled};

/// A basic value or a reduced cost under this is what rounding has left of 0.
const NOISE: f64 = 1e-12;

impl RevisedSimplex {
    /// Crossover: to an optimal vertex, from the `values` of an estimate's columns.
    pub fn cross_over(
        &mut self,
        scaled: &Scaled<'_>,
        estimate: &Estimate,
        control: &Control,
    ) -> Stop {
        let form = self.form.clone();
        let mut in_use = estimate.column_used.clone();
        in_use.extend(
            form.origins
                .iter()
                .map(|row| estimate.row_loose[*row as usize]),
        );
        let slacks = scaled.slacks(&estimate.values);
        let values = estimate
            .values
            .iter()
            .chain(form.origins.iter().map(|row| &slacks[*row as usize]));
        for (variable, value) in values.enumerate() {
            let value = if in_use[variable] {
                value / form.units[variable]
            } else {
                0.0
            };
            self.values[variable] = value
                .min(self.given.upper[variable])
                .max(self.given.lower[variable]);
        }
        for (row, column, _) in &form.limits {
            if !estimate.row_loose[*row as usize] {
                self.values[*column as usize] = self.given.upper[*column as usize];
            }
        }

        // What rests at a bound is held there during the pushes, which so stay on the optimal face.
        let mut inside = Vec::new();
        for (variable, value) in (0..).zip(&self.values) {
            let at = variable as usize;
            if self.given.lower[at] < *value && *value < self.given.upper[at] {
                inside.push(variable);
            } else {
                (self.shifted.lower[at], self.shifted.upper[at]) = (*value, *value);
            }
        }

        // The basis prefers slacks, and then the values that are furthest from their bounds.
        let depth = |variable: &u32| {
            let (at, given) = (*variable as usize, &self.given);
            (
                at >= form.width,
                (self.values[at] - given.lower[at]).min(given.upper[at] - self.values[at]),
            )
        };
        inside.sort_by(|one, other| {
            depth(other)
                .partial_cmp(&depth(one))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        self.factorise(&inside);
        self.find_values();
        inside.reverse();
        let is_pushed = self.push_to_vertex(&inside, control);

        self.shifted.clone_from(&self.given);
        if is_pushed {
            self.optimise(control)
        } else {
            Stop::OutOfTime
        }
    }

    fn is_off_zero(&self, variable: usize) -> bool {
        self.values[variable].abs() > NOISE && self.values[variable] > self.given.lower[variable]
    }

    /// The present vertex. It counts as used, and as loose, whatever some optimum might use.
    pub fn estimate(&self, scaled: &Scaled<'_>) -> Estimate {
        let (form, bounds) = (&self.form, &scaled.bound);
        let value = |variable: usize| match self.is_off_zero(variable) {
            true => self.values[variable].min(self.given.upper[variable]) * form.units[variable],
            false => 0.0,
        };
        let cost = |variable: usize| match self.reduced_costs[variable] {
            cost if cost.abs() > NOISE => cost * form.cost_unit / form.units[variable],
            _ => 0.0,
        };

        let mut estimate = Estimate {
            values: (0..form.width).map(value).collect(),
            slacks: vec![0.0; bounds.len()],
            prices: vec![0.0; bounds.len()],
            column_used: (0..form.width)
                .map(|own| self.reduced_costs[own] <= TOLERANCE || self.is_off_zero(own))
                .collect(),
            row_loose: vec![true; bounds.len()],
        };
        for (slack, row) in (form.width..).zip(form.origins.iter().map(|row| *row as usize)) {
            let is_equation = scaled.program.rows[row].is_equation;
            estimate.slacks[row] = value(slack);
            estimate.prices[row] = if is_equation {
                cost(slack)
            } else {
                cost(slack).max(0.0)
            };
            estimate.row_loose[row] = !is_equation && self.reduced_costs[slack] <= TOLERANCE;
        }

        // What a column would still gain is the price of the first of its tightest limits.
        let mut priced = None;
        for &(row, column, entry) in &form.limits {
            let (row, column) = (row as usize, column as usize);
            estimate.slacks[row] = (bounds[row] - entry * estimate.values[column]).max(0.0);
            let is_tightest = bounds[row] / entry / form.units[column] <= self.given.upper[column];
            if self.reduced_costs[column] < -TOLERANCE && is_tightest && priced != Some(column) {
                estimate.prices[row] = -cost(column) / entry;
                estimate.row_loose[row] = false;
                priced = Some(column);
            }
        }
        estimate
    }

    /// The columns of the same basis, if each row had less to give by its `room`. What is 0 stays 0.
    pub fn values_with_room(&mut self, estimate: &Estimate, room: &[f64]) -> Vec<f64> {
        let form = &self.form;
        let mut values = estimate.values.clone();
        // The solve drops tiny entries, so it is made on a larger scale.
        self.scratch.clear();
        for (position, row) in (0..).zip(&form.origins) {
            let own = room[*row as usize] / form.units[form.width + position as usize];
            if own != 0.0 {
                self.scratch.add(position, own / NOISE);
            }
        }

        // A column that rests at its limit moves with it.
        for &(row, column, entry) in &form.limits {
            let (row, column) = (row as usize, column as usize);
            if room[row] != 0.0
                && estimate.slacks[row] == 0.0
                && values[column] != 0.0
                && !self.is_basic(column)
            {
                let change = -room[row] / entry;
                values[column] += change;
                for (position, own) in form.columns.of(column) {
                    self.scratch
                        .add(*position, own * change / form.units[column] / NOISE);
                }
            }
        }
        self.factor.solve(&mut self.scratch, false);

        for (position, change) in self.scratch.entries() {
            let variable = self.basis[position] as usize;
            if let Some(value) = values.get_mut(variable).filter(|value| **value != 0.0) {
                *value -= change * NOISE * form.units[variable];
            }
        }
        values
    }

    /// Whether every optimum has this one's prices on the first `rows` rows. Prices can move only along
    /// the inverse's row of a basic variable that lies at a bound.
    pub fn has_unique_prices(&mut self, rows: usize) -> bool {
        (0..self.size()).all(|position| {
            let variable = self.basis[position] as usize;
            let value = self.values[variable];
            if (value - self.given.lower[variable]).min(self.given.upper[variable] - value)
                > TOLERANCE
            {
                return true;
            }
            self.factor.solve_row(position, &mut self.inverse_row);
            let mut entries = self.inverse_row.entries();
            entries.all(|(row, entry)| {
                self.form.origins[row] as usize >= rows || entry.abs() < LEAST_PIVOT
            })
        })
    }
}
