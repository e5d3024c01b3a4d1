//! Minimise `cost . x` subject to `A x = right` and `lower <= x <= upper`, where x ends in the slacks.
//!
//! A row of the program that has one column is a *limit* on that column. It becomes an upper bound,
//! and needs no place in the basis. Every scale is a power of two, so scaling rounds nothing.

use super::lists::{Lists, SparseLines};
use crate::lp::Scaled;

/// Each pass divides every row and column by the geometric mean of its largest and smallest entry.
const SCALING_PASSES: usize = 3;

/// A matrix whose entries all lie within this factor of 1 is left as it is.
const EVEN_ENOUGH: f64 = 16.0;

/// The bounds and costs of the variables, and the right-hand sides.
#[derive(Clone, Default)]
pub(super) struct Coefficients {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub cost: Vec<f64>,
    pub right: Vec<f64>,
}

pub(super) struct BoundedForm {
    /// One for each variable.
    pub columns: SparseLines,
    /// One for each row, with its slack.
    pub rows: SparseLines,
    /// The number of variables that are columns of the program.
    pub width: usize,
    /// The program's row for each of ours.
    pub origins: Vec<u32>,
    /// The program's row, the column that it limits, and the entry.
    pub limits: Vec<(u32, u32, f64)>,
    /// What a unit of each variable is, and a unit of cost, in the units of [`Scaled`].
    pub units: Vec<f64>,
    pub cost_unit: f64,
}

fn power_of_two_near(size: f64) -> f64 {
    if size.is_normal() {
        size.log2().round().exp2()
    } else {
        1.0
    }
}

/// Near the median of the sizes that are not 0, so that one giant does not set the tolerances.
fn usual(sizes: impl Iterator<Item = f64>) -> f64 {
    let mut sizes: Vec<_> = sizes
        .map(f64::abs)
        .filter(|size| size.is_normal())
        .collect();
    match sizes.len() {
        0 => 1.0,
        count => power_of_two_near(*sizes.select_nth_unstable_by(count / 2, f64::total_cmp).1),
    }
}

/// The unit of each column, and then of each row, in which the `entries` lie near 1.
fn equilibrate(entries: &[(u32, (u32, f64))], width: usize, height: usize) -> Vec<f64> {
    let mut units = vec![1.0; width + height];
    let is_even = |entry: f64| (EVEN_ENOUGH.recip()..=EVEN_ENOUGH).contains(&entry.abs());
    if entries.iter().all(|(_, (_, entry))| is_even(*entry)) {
        return units;
    }

    for by_rows in [true, false].into_iter().cycle().take(2 * SCALING_PASSES) {
        let mut ranges = vec![(f64::INFINITY, 0.0_f64); units.len()];
        for (column, (row, entry)) in entries {
            let (column, slack) = (*column as usize, width + *row as usize);
            let size = entry.abs() * units[column] / units[slack];
            let range = &mut ranges[if by_rows { slack } else { column }];
            *range = (range.0.min(size), range.1.max(size));
        }
        for (unit, (least, most)) in units.iter_mut().zip(ranges) {
            let mean = power_of_two_near((least * most).sqrt());
            *unit *= if by_rows { mean } else { mean.recip() };
        }
    }
    units
}

impl BoundedForm {
    pub fn new(scaled: &Scaled<'_>) -> Self {
        let width = scaled.objective.len();
        let is_limit = scaled.limit_rows();
        let origins: Vec<_> = (0..)
            .zip(&is_limit)
            .filter(|(_, is)| !**is)
            .map(|(row, _)| row)
            .collect();
        let mut places = vec![0; is_limit.len()];
        for (place, row) in (0..).zip(&origins) {
            places[*row as usize] = place;
        }

        let (mut entries, mut limits) = (Vec::new(), Vec::new());
        for column in 0..width as u32 {
            for &(row, entry) in scaled.column(column as usize) {
                match is_limit[row as usize] {
                    true => limits.push((row, column, entry)),
                    false => entries.push((column, (places[row as usize], entry))),
                }
            }
        }

        let mut units = equilibrate(&entries, width, origins.len());
        for (column, (row, entry)) in &mut entries {
            *entry *= units[*column as usize] / units[width + *row as usize];
        }
        entries.extend((0..origins.len() as u32).map(|row| (width as u32 + row, (row, 1.0))));

        let rights = origins.iter().zip(&units[width..]);
        let amount_unit = usual(rights.map(|(row, unit)| scaled.bound[*row as usize] / unit));
        units.iter_mut().for_each(|unit| *unit *= amount_unit);

        let by_row = entries
            .iter()
            .map(|(column, (row, entry))| (*row, (*column, *entry)));
        Self {
            columns: Lists::new(units.len(), entries.iter().copied()),
            rows: Lists::new(origins.len(), by_row),
            width,
            origins,
            limits,
            cost_unit: usual(
                scaled
                    .objective
                    .iter()
                    .zip(&units)
                    .map(|(gain, unit)| gain * unit),
            ),
            units,
        }
    }

    pub fn numbers(&self, scaled: &Scaled<'_>) -> Coefficients {
        let bounds = &scaled.bound;
        let count = self.units.len();
        let mut numbers = Coefficients {
            lower: vec![0.0; count],
            upper: vec![f64::INFINITY; count],
            cost: vec![0.0; count],
            right: Vec::with_capacity(self.origins.len()),
        };

        for (column, gain) in scaled.objective.iter().enumerate() {
            numbers.cost[column] = -gain * self.units[column] / self.cost_unit;
        }
        if let Some(free) = scaled.free {
            numbers.lower[free] = f64::NEG_INFINITY;
        }
        for (row, column, entry) in &self.limits {
            let height = bounds[*row as usize] / entry / self.units[*column as usize];
            let upper = &mut numbers.upper[*column as usize];
            *upper = upper.min(height);
        }

        for (slack, row) in (self.width..).zip(&self.origins) {
            numbers
                .right
                .push(bounds[*row as usize] / self.units[slack]);
            if scaled.program.rows[*row as usize].is_equation {
                numbers.upper[slack] = 0.0;
            }
        }
        numbers
    }
}
