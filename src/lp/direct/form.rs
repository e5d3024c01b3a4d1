//! Minimise `cost . x` subject to `A x = bound` and `0 <= x <= limit`, where x includes the slacks.

use crate::adjacency::Adjacency;
use crate::error::{Error, Result};
use crate::lp::cholesky::{Analysis, Ordering};
use crate::lp::{Estimate, Scaled};

/// A column with more entries than this goes in the border.
const BORDER_ENTRIES: usize = 48;
const EQUILIBRATIONS: usize = 4;
/// The iterates, the directions and their parts.
const BYTES_A_VARIABLE: usize = 24 * size_of::<f64>();

/// What a variable stands for in the program.
#[derive(Clone, Copy)]
enum Origin {
    Column(u32),
    Slack(u32),
}

pub(crate) struct Form {
    starts: Vec<u32>,
    /// The place of a row, and the entry there.
    entries: Vec<(u32, f64)>,
    pub(super) cost: Vec<f64>,
    /// Those with a limit come first, and this has an entry for each of them.
    pub(super) limit: Vec<f64>,
    pub(super) bound: Vec<f64>,
    pub(super) border: Vec<usize>,
    pub(super) analysis: Analysis,
    /// For each product of two entries of a column outside the border, the coupling that it adds to.
    pub(super) products: Vec<u32>,
    pub(super) coupling_count: usize,
    origins: Vec<Origin>,
    /// What a unit of each variable is, in the units of [`Scaled`].
    units: Vec<f64>,
    /// For each place: the program's row, and what a unit of its price is.
    rows: Vec<(u32, f64)>,
    /// For each column of the program: the row of its tightest limit, and its entry there.
    limit_rows: Vec<Option<(u32, f64)>>,
}

/// Returns the limit of each column, and whether each row is a limit.
fn find_limits(scaled: &Scaled<'_>) -> (Vec<Option<(u32, f64)>>, Vec<bool>) {
    let is_limit = scaled.limit_rows();
    let height = |(row, entry): &(u32, f64)| scaled.bound[*row as usize] / entry;
    let tightest = |column: usize| {
        let limits = scaled
            .column(column)
            .iter()
            .filter(|(row, _)| is_limit[*row as usize]);
        limits
            .copied()
            .min_by(|one, other| height(one).total_cmp(&height(other)))
    };
    (
        (0..scaled.objective.len()).map(tightest).collect(),
        is_limit,
    )
}

/// The size of the usual entry that is not 0.
fn typical(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values
        .filter(|value| *value != 0.0)
        .fold((0.0, 0.0), |(sum, count), value| {
            (sum + value.abs(), count + 1.0)
        });
    if count > 0.0 { sum / count } else { 1.0 }
}

impl Form {
    /// The program has no free column and no log term.
    /// `None` if a factor would take more than `most_multiplications`.
    pub fn new(scaled: &Scaled<'_>, most_multiplications: f64) -> Result<Option<Self>> {
        let (limit_rows, is_limit) = find_limits(scaled);
        let height = |column: usize| {
            limit_rows[column].map(|(row, entry)| scaled.bound[row as usize] / entry)
        };

        // A column that is limited to 0 is left out, since it has no interior.
        let columns = 0..scaled.objective.len();
        let limited = columns
            .clone()
            .filter(|column| height(*column).is_some_and(|height| height > 0.0));
        let kept: Vec<_> = limited
            .chain(columns.filter(|column| height(*column).is_none()))
            .collect();
        let rows: Vec<u32> = (0..scaled.row_count() as u32)
            .filter(|row| !is_limit[*row as usize])
            .collect();
        crate::memory::require(
            (kept.len() + rows.len()) * BYTES_A_VARIABLE,
            "solving all rows at once",
        )?;

        let mut numbers = vec![u32::MAX; is_limit.len()];
        for (row, number) in rows.iter().zip(0..) {
            numbers[*row as usize] = number;
        }
        let mut starts = vec![0];
        let mut entries = Vec::new();
        for column in &kept {
            let own = scaled
                .column(*column)
                .iter()
                .filter(|(row, _)| !is_limit[*row as usize]);
            entries.extend(own.map(|(row, entry)| (numbers[*row as usize], *entry)));
            starts.push(entries.len() as u32);
        }

        // Rows, columns, bounds and costs all come to about 1, so that one tolerance fits them all.
        let (row_scales, mut units) = equilibrate(&starts, &mut entries, rows.len());
        let amount_unit = typical(
            rows.iter()
                .zip(&row_scales)
                .map(|(row, scale)| scaled.bound[*row as usize] * scale),
        );
        let cost_unit = typical(
            kept.iter()
                .zip(&units)
                .filter(|(column, _)| scaled.column(**column).len() <= BORDER_ENTRIES)
                .map(|(column, unit)| scaled.objective[*column] * unit),
        );
        let mut cost: Vec<_> = kept
            .iter()
            .zip(&units)
            .map(|(column, unit)| -scaled.objective[*column] * unit / cost_unit)
            .collect();
        let limit = kept
            .iter()
            .zip(&units)
            .map_while(|(column, unit)| Some(height(*column)? / (unit * amount_unit)))
            .collect();

        let mut origins: Vec<_> = kept
            .iter()
            .map(|column| Origin::Column(*column as u32))
            .collect();
        // A slack makes each inequality an equation.
        let has_slack = |row: u32| !scaled.program.rows[row as usize].is_equation;
        for ((row, scale), number) in rows
            .iter()
            .zip(&row_scales)
            .zip(0..)
            .filter(|((row, _), _)| has_slack(**row))
        {
            entries.push((number, 1.0));
            starts.push(entries.len() as u32);
            origins.push(Origin::Slack(*row));
            units.push(scale.recip());
            cost.push(0.0);
        }
        units.iter_mut().for_each(|unit| *unit *= amount_unit);

        // The pattern of the normal equations never changes, so it is ordered once.
        let is_border =
            |variable: &usize| (starts[variable + 1] - starts[*variable]) as usize > BORDER_ENTRIES;
        let border: Vec<_> = (0..origins.len()).filter(is_border).collect();
        let (pairs, products) = couplings(&starts, &entries, rows.len());
        let ordering = Ordering::new(rows.len(), &pairs)
            .ok_or_else(|| Error::limit("the rows are too many to solve at once", "use fewer"))?;
        if ordering.multiplications > most_multiplications {
            return Ok(None);
        }
        crate::memory::require(
            (ordering.entries as usize + border.len() * rows.len()) * size_of::<f64>(),
            "solving all rows at once",
        )?;
        let analysis = Analysis::new(&ordering, &pairs);
        crate::memory::require(analysis.factor_bytes(), "solving all rows at once")?;

        // From here on a row goes by its place, so that no vector needs permuting.
        let places = analysis.places();
        entries
            .iter_mut()
            .for_each(|(row, _)| *row = places[*row as usize]);
        let mut bound = vec![0.0; rows.len()];
        let mut placed = vec![(0, 0.0); rows.len()];
        for ((row, scale), place) in rows.iter().zip(&row_scales).zip(&places) {
            bound[*place as usize] = scaled.bound[*row as usize] * scale / amount_unit;
            placed[*place as usize] = (*row, scale * cost_unit);
        }

        let coupling_count = pairs.len();
        Ok(Some(Self {
            starts,
            entries,
            cost,
            limit,
            bound,
            border,
            analysis,
            products,
            coupling_count,
            origins,
            units,
            rows: placed,
            limit_rows,
        }))
    }

    #[inline]
    pub(super) fn column(&self, variable: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[variable] as usize..self.starts[variable + 1] as usize]
    }

    #[inline]
    pub(super) fn is_border(&self, variable: usize) -> bool {
        self.column(variable).len() > BORDER_ENTRIES
    }

    #[inline]
    pub(super) fn dot(&self, variable: usize, by_row: &[f64]) -> f64 {
        self.column(variable)
            .iter()
            .map(|(row, entry)| entry * by_row[*row as usize])
            .sum()
    }

    #[inline]
    pub(super) fn add_column(&self, variable: usize, factor: f64, by_row: &mut [f64]) {
        for (row, entry) in self.column(variable) {
            by_row[*row as usize] += factor * entry;
        }
    }

    /// A point in the program's own terms. `is_above_zero` and `is_below_limit` guess at each variable.
    pub(super) fn estimate(
        &self,
        scaled: &Scaled<'_>,
        values: &[f64],
        duals: &[f64],
        is_above_zero: impl Fn(usize) -> bool,
        is_below_limit: impl Fn(usize) -> bool,
    ) -> Estimate {
        let columns = scaled.objective.len();
        let mut estimate = Estimate {
            values: vec![0.0; columns],
            slacks: Vec::new(),
            prices: vec![0.0; scaled.row_count()],
            column_used: vec![false; columns],
            row_loose: vec![true; scaled.row_count()],
        };
        for ((row, unit), dual) in self.rows.iter().zip(duals) {
            let (row, price) = (*row as usize, -dual * unit);
            let is_equation = scaled.program.rows[row].is_equation;
            estimate.prices[row] = if is_equation { price } else { price.max(0.0) };
            estimate.row_loose[row] = !is_equation;
        }

        let mut is_at_limit = vec![true; columns];
        for (variable, origin) in self.origins.iter().enumerate() {
            match *origin {
                Origin::Slack(row) => estimate.row_loose[row as usize] = is_above_zero(variable),
                Origin::Column(column) => {
                    estimate.values[column as usize] = values[variable] * self.units[variable];
                    estimate.column_used[column as usize] = is_above_zero(variable);
                    is_at_limit[column as usize] = !is_below_limit(variable);
                }
            }
        }

        // A limit's price is what its column would still gain.
        for (column, (row, entry)) in self
            .limit_rows
            .iter()
            .enumerate()
            .filter_map(|(column, limit)| Some((column, (*limit)?)))
        {
            let gain = scaled.objective[column] - scaled.dot(column, &estimate.prices);
            if is_at_limit[column] && gain > 0.0 {
                estimate.prices[row as usize] = gain / entry;
                estimate.row_loose[row as usize] = false;
            }
        }
        estimate.slacks = scaled.slacks(&estimate.values);
        estimate
    }
}

/// Ruiz's scaling, which brings the largest entry of each row and column near 1. Returns the scale of
/// each row and of each column.
fn equilibrate(starts: &[u32], entries: &mut [(u32, f64)], rows: usize) -> (Vec<f64>, Vec<f64>) {
    let mut row_scales = vec![1.0; rows];
    let mut column_scales = vec![1.0; starts.len() - 1];
    let shrink = |largest: f64| {
        if largest > 0.0 {
            largest.sqrt().recip()
        } else {
            1.0
        }
    };

    for _ in 0..EQUILIBRATIONS {
        let mut largest = vec![0.0_f64; rows];
        for (row, entry) in &*entries {
            largest[*row as usize] = largest[*row as usize].max(entry.abs());
        }
        let by_row: Vec<_> = largest.into_iter().map(shrink).collect();

        for (ends, scale) in starts.windows(2).zip(&mut column_scales) {
            let own = &mut entries[ends[0] as usize..ends[1] as usize];
            let by_column = shrink(own.iter().map(|(_, entry)| entry.abs()).fold(0.0, f64::max));
            own.iter_mut()
                .for_each(|(row, entry)| *entry *= by_column * by_row[*row as usize]);
            *scale *= by_column;
        }
        row_scales
            .iter_mut()
            .zip(by_row)
            .for_each(|(scale, change)| *scale *= change);
    }
    (row_scales, column_scales)
}

/// The distinct pairs of rows that columns outside the border join, and the pair of each product.
fn couplings(starts: &[u32], entries: &[(u32, f64)], rows: usize) -> (Vec<(u32, u32)>, Vec<u32>) {
    let mut joined = Vec::new();
    for own in starts
        .windows(2)
        .map(|ends| &entries[ends[0] as usize..ends[1] as usize])
        .filter(|own| own.len() <= BORDER_ENTRIES)
    {
        for (at, (one, _)) in own.iter().enumerate() {
            joined.extend(
                own[..at]
                    .iter()
                    .map(|(other, _)| (*one.min(other), *one.max(other))),
            );
        }
    }

    let distinct = Adjacency::from_pairs(rows, joined.iter().copied()).sorted_without_repeats();
    let position = |(one, other): (u32, u32)| {
        distinct.start[one as usize]
            + distinct
                .of(one as usize)
                .partition_point(|row| *row < other) as u32
    };
    (
        distinct.pairs().collect(),
        joined.into_iter().map(position).collect(),
    )
}
