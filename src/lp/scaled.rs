//! A program in floating point, scaled by powers of two so that it stays in range.

use std::ops::Range;

use super::exact::{Start, Variable};
use crate::formulation::{ColumnRole, Program};
use crate::number::Rational;

pub(crate) struct Scaled<'p> {
    pub program: &'p Program,
    pub bound: Vec<f64>,
    pub log_weight: Vec<f64>,
    pub objective: Vec<f64>,
    starts: Vec<u32>,
    entries: Vec<(u32, f64)>,
    /// The shipments, which are the first columns: the rows that each leaves and enters.
    pub shipments: Vec<(u32, u32)>,
    /// The free column, which is the last.
    pub level: Option<usize>,
    column_unit: Vec<i32>,
    objective_unit: i32,
}

/// A point near the optimum, in scaled units, with a guess at which variables are not 0 there.
#[derive(Clone)]
pub(crate) struct Estimate {
    pub values: Vec<f64>,
    pub slacks: Vec<f64>,
    pub prices: Vec<f64>,
    pub column_used: Vec<bool>,
    pub row_loose: Vec<bool>,
}

impl<'p> Scaled<'p> {
    pub fn new(program: &'p Program) -> Self {
        let rows = &program.rows;
        let column_unit: Vec<i32> = (program.columns.iter())
            .map(|column| match column.role {
                ColumnRole::Plan { .. } => 0,
                _ => column
                    .entries
                    .iter()
                    .map(|(row, entry)| rows[*row].unit - entry.exponent())
                    .min()
                    .unwrap_or(0),
            })
            .collect();
        let costs = program
            .columns
            .iter()
            .zip(&column_unit)
            .map(|(column, unit)| (&column.objective, *unit));
        let terms = costs
            .clone()
            .chain(rows.iter().map(|row| (&row.log_weight, 0)));
        let sizes = terms
            .filter(|(term, _)| !term.is_zero())
            .map(|(term, unit)| term.exponent() + unit);
        let objective_unit = sizes.max().unwrap_or(0);
        let mut starts = vec![0];
        let mut entries = Vec::new();
        let mut shipments = Vec::new();
        for (column, unit) in program.columns.iter().zip(&column_unit) {
            let scale = |(row, entry): &(usize, Rational)| {
                (*row as u32, entry.scaled_f64(unit - rows[*row].unit))
            };
            entries.extend(column.entries.iter().map(scale));
            starts.push(entries.len() as u32);
            if column.role == ColumnRole::Shipment {
                shipments.push((column.entries[0].0 as u32, column.entries[1].0 as u32));
            }
        }
        Self {
            program,
            bound: rows
                .iter()
                .map(|row| row.bound.scaled_f64(-row.unit))
                .collect(),
            log_weight: rows
                .iter()
                .map(|row| row.log_weight.scaled_f64(-objective_unit))
                .collect(),
            objective: costs
                .map(|(cost, unit)| cost.scaled_f64(unit - objective_unit))
                .collect(),
            starts,
            entries,
            shipments,
            level: program
                .columns
                .iter()
                .position(|column| column.role == ColumnRole::Level),
            column_unit,
            objective_unit,
        }
    }

    pub fn row_count(&self) -> usize {
        self.bound.len()
    }

    /// The number of columns that must not be negative. They come first.
    pub fn bounded_count(&self) -> usize {
        self.level.unwrap_or(self.objective.len())
    }

    /// The bounded columns that are not shipments.
    pub fn local_columns(&self) -> Range<usize> {
        self.shipments.len()..self.bounded_count()
    }

    #[inline]
    pub fn column(&self, column: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[column] as usize..self.starts[column + 1] as usize]
    }

    /// One column's dot product with a vector over the rows.
    #[inline]
    pub fn dot(&self, column: usize, by_row: &[f64]) -> f64 {
        self.column(column)
            .iter()
            .map(|(row, entry)| entry * by_row[*row as usize])
            .sum()
    }

    /// Adds `factor` times a column to a vector over the rows.
    #[inline]
    pub fn add_column(&self, column: usize, factor: f64, by_row: &mut [f64]) {
        self.column(column)
            .iter()
            .for_each(|(row, entry)| by_row[*row as usize] += factor * entry);
    }

    /// `bound - A values`. Columns past the end of `values` count as 0.
    pub fn slacks(&self, values: &[f64]) -> Vec<f64> {
        let mut slacks = self.bound.clone();
        values
            .iter()
            .enumerate()
            .for_each(|(column, value)| self.add_column(column, -value, &mut slacks));
        slacks
    }

    /// A scaled objective value in the program's own units.
    pub fn unscaled_objective(&self, value: f64) -> f64 {
        value * 2_f64.powi(self.objective_unit)
    }

    /// A column's value in the program's own units.
    pub fn exact_value(&self, column: usize, value: f64) -> Rational {
        near(value, self.column_unit[column])
    }

    /// A row's price in the program's own units.
    pub fn exact_price(&self, row: usize, price: f64) -> Rational {
        near(
            price.max(0.0),
            self.objective_unit - self.program.rows[row].unit,
        )
    }

    /// Where an exact solve should start: the variables in use, largest first.
    pub fn start(&self, estimate: &Estimate) -> Start {
        let mut columns: Vec<_> = (0..self.objective.len())
            .filter(|column| estimate.column_used[*column])
            .collect();
        columns
            .sort_by(|first, second| estimate.values[*second].total_cmp(&estimate.values[*first]));
        let rows = (0..self.row_count()).filter(|row| estimate.row_loose[*row]);
        let slacks = rows.map(|row| {
            (
                Variable::Slack(row),
                near(estimate.slacks[row], self.program.rows[row].unit),
            )
        });
        let columns = columns.into_iter().map(|column| {
            (
                Variable::Column(column),
                self.exact_value(column, estimate.values[column]),
            )
        });
        let price = |(row, price): (usize, &f64)| {
            let price = self.exact_price(row, *price);
            // A price that the optimum leaves open may as well be a simple one.
            match self.program.is_small() && price.is_positive() {
                true => price.simplest_within(&(&price / Rational::from(10_000))),
                false => price,
            }
        };
        Start {
            in_use: slacks.chain(columns).collect(),
            prices: estimate.prices.iter().enumerate().map(price).collect(),
        }
    }
}

impl Estimate {
    /// The same point, with no column taken for 0.
    pub fn with_every_column(&self) -> Self {
        Self {
            column_used: vec![true; self.values.len()],
            ..self.clone()
        }
    }

    /// A row's price, or 0 if the row is taken to be loose.
    pub fn tight_price(&self, row: usize) -> f64 {
        if self.row_loose[row] {
            0.0
        } else {
            self.prices[row]
        }
    }
}

/// A short decimal near `value` times 2^`unit`.
fn near(value: f64, unit: i32) -> Rational {
    match unit.abs() < 400 {
        true => Rational::decimal_near(value * 2_f64.powi(unit), 15),
        false => Rational::decimal_near(value, 15).times_power_of_two(unit),
    }
}
