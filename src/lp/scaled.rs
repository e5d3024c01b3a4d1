//! A program in floating point, scaled by powers of two so that it stays in range.

use super::exact::{Start, Variable};
use super::{Kind, Program};
use crate::number::Rational;

/// Digits kept when a float becomes a decimal.
const DIGITS: i32 = 15;
/// In a small program, a price that the optimum leaves open moves by up to this share of itself,
/// to the simplest fraction in reach.
const SIMPLE_PRICE_SHARE: i64 = 10_000;

#[derive(Clone)]
pub(crate) struct Scaled<'p> {
    pub program: &'p Program,
    pub bound: Vec<f64>,
    pub log_weight: Vec<f64>,
    pub objective: Vec<f64>,
    starts: Vec<u32>,
    entries: Vec<(u32, f64)>,
    /// The first columns, as long as they are plain arcs: the nodes that each leaves and enters.
    pub plain_arcs: Vec<(u32, u32)>,
    /// The free column, which is the last.
    pub free: Option<usize>,
    column_unit: Vec<i32>,
    objective_unit: i32,
    /// What has been taken out of each column, so that floats see only the rest. Usually empty.
    floor: Vec<Rational>,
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
        let unit = |column: &super::Column| match column.kind {
            Kind::Arc => rows[column.entries[0].0].unit,
            Kind::Share => 0,
            Kind::Amount | Kind::Free => column
                .entries
                .iter()
                .map(|(row, entry)| rows[*row].unit - entry.exponent())
                .min()
                .unwrap_or(0),
        };
        let column_unit: Vec<i32> = program.columns.iter().map(unit).collect();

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
        for (column, unit) in program.columns.iter().zip(&column_unit) {
            let scale = |(row, entry): &(usize, Rational)| {
                (*row as u32, entry.scaled_f64(unit - rows[*row].unit))
            };
            entries.extend(column.entries.iter().map(scale));
            starts.push(entries.len() as u32);
        }

        let plain = program
            .columns
            .iter()
            .take_while(|column| column.is_plain_arc());

        Self {
            program,
            bound: program.scaled_bounds(),
            log_weight: rows
                .iter()
                .map(|row| row.log_weight.scaled_f64(-objective_unit))
                .collect(),
            objective: costs
                .map(|(cost, unit)| cost.scaled_f64(unit - objective_unit))
                .collect(),
            starts,
            entries,
            plain_arcs: plain
                .map(|arc| (arc.entries[0].0 as u32, arc.entries[1].0 as u32))
                .collect(),
            free: program
                .columns
                .iter()
                .position(|column| column.kind == Kind::Free),
            column_unit,
            objective_unit,
            floor: Vec::new(),
        }
    }

    /// Takes more out of some columns, and moves the bounds to match in exact arithmetic.
    pub(super) fn raise_floor(&mut self, amounts: impl Iterator<Item = (usize, f64)>) {
        self.floor.resize(self.objective.len(), Rational::ZERO);
        for (column, amount) in amounts {
            self.floor[column] += near(amount, self.column_unit[column], DIGITS);
        }

        let mut bounds: Vec<_> = self
            .program
            .rows
            .iter()
            .map(|row| row.bound.clone())
            .collect();
        for (column, floor) in self.program.columns.iter().zip(&self.floor) {
            for (row, entry) in &column.entries {
                bounds[*row] -= entry * floor;
            }
        }

        self.bound = bounds
            .iter()
            .zip(&self.program.rows)
            .map(|(bound, row)| bound.scaled_f64(-row.unit))
            .collect();
    }

    /// The same matrix, for a program that differs only in its bounds.
    pub fn under<'q>(&self, program: &'q Program) -> Scaled<'q> {
        Scaled {
            program,
            bound: program.scaled_bounds(),
            ..self.clone()
        }
    }

    /// Whether each row only limits one column from above.
    pub fn limit_rows(&self) -> Vec<bool> {
        // A free column, or a negative entry, rules its row out as a second column would.
        let mut counts = vec![0_u32; self.row_count()];
        for column in 0..self.objective.len() {
            for (row, entry) in self.column(column) {
                counts[*row as usize] += if *entry > 0.0 && self.free != Some(column) {
                    1
                } else {
                    2
                };
            }
        }
        let rows = counts.into_iter().zip(&self.bound).zip(&self.program.rows);
        rows.map(|((count, bound), row)| count == 1 && *bound >= 0.0 && !row.is_equation)
            .collect()
    }

    /// A unit of the column, or of the objective, is 2 to this power in the program's own units.
    pub fn column_unit(&self, column: usize) -> i32 {
        self.column_unit[column]
    }

    pub fn objective_unit(&self) -> i32 {
        self.objective_unit
    }

    /// Amounts by row, from the program's own units.
    pub fn by_row(&self, amounts: &[f64]) -> Vec<f64> {
        let rows = amounts.iter().zip(&self.program.rows);
        rows.map(|(amount, row)| amount * 2_f64.powi(-row.unit))
            .collect()
    }

    /// The same for values of the columns.
    pub fn by_column(&self, values: &[f64]) -> Vec<f64> {
        let columns = values.iter().zip(&self.column_unit);
        columns
            .map(|(value, unit)| value * 2_f64.powi(-unit))
            .collect()
    }

    /// Scaled values of all columns, in the program's own units.
    pub fn float_values(&self, values: &[f64]) -> Vec<f64> {
        let floor = |column: usize| self.floor.get(column).map_or(0.0, Rational::to_f64);
        values
            .iter()
            .enumerate()
            .map(|(column, value)| floor(column) + self.float_value(column, *value))
            .collect()
    }

    pub fn has_floor(&self) -> bool {
        !self.floor.is_empty()
    }

    /// Measures the free column from a value that it has with all others at 0, so that it is positive at the optimum.
    pub(super) fn shift_free_column(&mut self) {
        /// Further down by this factor, that value is inside the region and not on its edge.
        const FURTHER: f64 = 1.5;
        let Some(free) = self.free else { return };
        let limits = self
            .column(free)
            .iter()
            .map(|(row, entry)| self.bound[*row as usize] / entry);
        let idle = limits.fold(0.0, f64::min);
        if idle < 0.0 {
            self.raise_floor([(free, FURTHER * idle)].into_iter());
        }
    }

    pub fn row_count(&self) -> usize {
        self.bound.len()
    }

    /// The number of columns that must not be negative. They come first.
    pub fn bounded_count(&self) -> usize {
        self.free.unwrap_or(self.objective.len())
    }

    pub fn kind(&self, column: usize) -> Kind {
        self.program.columns[column].kind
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
        for (row, entry) in self.column(column) {
            by_row[*row as usize] += factor * entry;
        }
    }

    /// Each bounded column's dot product with a vector over the rows. There is room to append the rows.
    pub fn bounded_dots(&self, by_row: &[f64]) -> Vec<f64> {
        let across = |(from, to): &(u32, u32)| by_row[*from as usize] - by_row[*to as usize];
        let others = self.plain_arcs.len()..self.bounded_count();

        let mut dots = Vec::with_capacity(self.bounded_count() + self.row_count());
        dots.extend(self.plain_arcs.iter().map(across));
        dots.extend(others.map(|column| self.dot(column, by_row)));
        dots
    }

    /// Adds `factor * A values` to a vector over the rows.
    pub fn add_columns(&self, factor: f64, values: &[f64], by_row: &mut [f64]) {
        for ((from, to), value) in self.plain_arcs.iter().zip(values) {
            by_row[*from as usize] += factor * value;
            by_row[*to as usize] -= factor * value;
        }
        for (column, value) in values.iter().enumerate().skip(self.plain_arcs.len()) {
            self.add_column(column, factor * value, by_row);
        }
    }

    /// `bound - A values`. Columns past the end of `values` count as 0.
    pub fn slacks(&self, values: &[f64]) -> Vec<f64> {
        let mut slacks = self.bound.clone();
        self.add_columns(-1.0, values, &mut slacks);
        slacks
    }

    /// For each row, the sum of the magnitudes in it.
    pub fn row_sizes(&self, values: &[f64]) -> Vec<f64> {
        let mut sizes: Vec<f64> = self.bound.iter().map(|bound| bound.abs()).collect();
        for (column, value) in values.iter().enumerate() {
            for (row, entry) in self.column(column) {
                sizes[*row as usize] += (entry * value).abs();
            }
        }
        sizes
    }

    /// The values, with 0 for each that is under this share of the amounts in every row that it has.
    pub fn without_dust(&self, values: &[f64], share: f64) -> Vec<f64> {
        // All that passes through a row with nothing of its own may be dust, so its unit is the measure.
        let mut sizes = self.row_sizes(values);
        for (size, _) in sizes
            .iter_mut()
            .zip(&self.bound)
            .filter(|(_, bound)| **bound == 0.0)
        {
            *size = size.max(1.0);
        }

        let cleared = |(column, value): (usize, &f64)| {
            let mut entries = self.column(column).iter();
            let is_dust =
                entries.all(|(row, entry)| (entry * value).abs() < share * sizes[*row as usize]);
            if is_dust { 0.0 } else { *value }
        };
        values.iter().enumerate().map(cleared).collect()
    }

    /// A scaled objective value in the program's own units.
    pub fn unscaled_objective(&self, value: f64) -> f64 {
        let free_part = self
            .free
            .and_then(|free| self.floor.get(free))
            .map_or(0.0, Rational::to_f64);
        value * 2_f64.powi(self.objective_unit) + free_part
    }

    /// A column's value in the program's own units, to this many digits.
    pub fn exact_value(&self, column: usize, value: f64, digits: i32) -> Rational {
        let rest = near(value, self.column_unit[column], digits);
        match self.floor.get(column) {
            Some(floor) => floor + rest,
            None => rest,
        }
    }

    /// The bounded columns as decimals. One that is small beside its rows gets fewer digits, so
    /// that the sums of a row stay within machine words.
    pub fn rounded_values(&self, values: &[f64], digits: i32) -> Vec<Rational> {
        let values = &values[..self.bounded_count()];
        let sizes = self.row_sizes(values);
        let round = |(column, value): (usize, &f64)| {
            if !(*value > 0.0 && value.is_finite()) {
                return self.exact_value(column, 0.0, digits);
            }
            let shares = self
                .column(column)
                .iter()
                .map(|(row, entry)| (entry * value).abs() / sizes[*row as usize]);
            let kept = digits
                + shares
                    .fold(0.0, f64::max)
                    .log10()
                    .ceil()
                    .max(-f64::from(digits)) as i32;
            self.exact_value(column, if kept > 0 { *value } else { 0.0 }, kept)
        };
        values.iter().enumerate().map(round).collect()
    }

    /// A column's value, and a row's price, as floats in the program's own units.
    pub fn float_value(&self, column: usize, value: f64) -> f64 {
        value * 2_f64.powi(self.column_unit[column])
    }

    pub fn float_price(&self, row: usize, price: f64) -> f64 {
        price * 2_f64.powi(self.objective_unit - self.program.rows[row].unit)
    }

    /// A row's price in the program's own units.
    pub fn exact_price(&self, row: usize, price: f64) -> Rational {
        self.rounded_price(row, price, DIGITS)
    }

    pub fn rounded_price(&self, row: usize, price: f64, digits: i32) -> Rational {
        let price = if self.program.rows[row].is_equation {
            price
        } else {
            price.max(0.0)
        };
        near(
            price,
            self.objective_unit - self.program.rows[row].unit,
            digits,
        )
    }

    /// Where an exact solve should start: the variables in use, largest first.
    pub fn start(&self, estimate: &Estimate) -> Start {
        let has_floor = |column: usize| self.floor.get(column).is_some_and(Rational::is_positive);
        let mut columns: Vec<_> = (0..self.objective.len())
            .filter(|column| estimate.column_used[*column] || has_floor(*column))
            .collect();
        columns
            .sort_by(|first, second| estimate.values[*second].total_cmp(&estimate.values[*first]));
        let columns = columns.into_iter().map(|column| {
            (
                Variable::Column(column),
                self.exact_value(column, estimate.values[column], DIGITS),
            )
        });

        let rows = (0..self.row_count()).filter(|row| estimate.row_loose[*row]);
        let slacks = rows.map(|row| {
            (
                Variable::Slack(row),
                near(estimate.slacks[row], self.program.rows[row].unit, DIGITS),
            )
        });

        let price = |(row, price): (usize, &f64)| {
            let price = self.exact_price(row, *price);
            match self.program.is_small() && price.is_positive() && !estimate.row_loose[row] {
                true => price.simplest_within(&(&price / Rational::from(SIMPLE_PRICE_SHARE))),
                false => price,
            }
        };
        // An exact solve passes over logarithms. With no prices it has no reason to leave the first feasible point.
        let is_projection = !self.program.is_small() && self.program.has_logarithms();
        Start {
            in_use: slacks.chain(columns).collect(),
            prices: match is_projection {
                true => vec![Rational::ZERO; self.row_count()],
                false => estimate.prices.iter().enumerate().map(price).collect(),
            },
        }
    }
}

impl Estimate {
    /// A point of which only the values are known.
    pub fn at(scaled: &Scaled<'_>, values: Vec<f64>) -> Self {
        /// A slack under this share of the amounts in its row is rounding.
        const TIGHT: f64 = 1e-11;

        let slacks = scaled.slacks(&values);
        let rows = slacks
            .iter()
            .zip(scaled.row_sizes(&values))
            .zip(&scaled.program.rows);
        Self {
            row_loose: rows
                .map(|((slack, size), row)| *slack > TIGHT * size && !row.is_equation)
                .collect(),
            column_used: values.iter().map(|value| *value != 0.0).collect(),
            prices: vec![0.0; slacks.len()],
            slacks,
            values,
        }
    }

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

/// A decimal of `digits` digits near `value` times 2^`unit`.
fn near(value: f64, unit: i32, digits: i32) -> Rational {
    /// Within this many powers of two, the product stays a normal float.
    const IN_RANGE: i32 = 400;
    match unit.abs() < IN_RANGE {
        _ if value == 0.0 => Rational::ZERO,
        true => Rational::decimal_near(value * 2_f64.powi(unit), digits),
        false => Rational::decimal_near(value, digits).times_power_of_two(unit),
    }
}
