//! A sparse matrix by lines, rows or columns, whose products each thread can take a part of.
//!
//! Its products are bound by memory and need only a few digits, so all is stored in single precision.

use std::ops::Range;

use super::Scaled;

/// Fewer lines than this are not worth another thread.
pub(super) const LINES_A_TASK: usize = 8192;
/// A longer line, such as the free column, is summed in double precision.
const LONG_LINE: usize = 64;

/// The nearest finite number in single precision.
#[inline]
pub(super) fn narrow(value: f64) -> f32 {
    (value as f32).clamp(f32::MIN, f32::MAX)
}

pub(super) fn widened(values: &[f32]) -> Vec<f64> {
    values.iter().copied().map(f64::from).collect()
}

/// The columns or the rows of a program.
pub(super) struct Lines {
    pub matrix: Sparse,
    /// The objective, or minus the bounds.
    pub linear: Vec<f32>,
    /// For each line, a step at which the two sides together converge.
    pub steps: Vec<f32>,
}

pub(super) struct Sparse {
    starts: Vec<u32>,
    /// Each entry's place in its line, and its value.
    entries: Vec<(u32, f32)>,
}

impl Sparse {
    pub fn by_columns(scaled: &Scaled<'_>, columns: Range<usize>) -> Self {
        let mut matrix = Self {
            starts: vec![0],
            entries: Vec::new(),
        };
        for column in columns.map(|column| scaled.column(column)) {
            let entries = column.iter().map(|(row, entry)| (*row, narrow(*entry)));
            matrix.entries.extend(entries);
            matrix.starts.push(matrix.entries.len() as u32);
        }
        matrix
    }

    /// `width` is the length of a line.
    pub fn transposed(&self, width: usize) -> Self {
        let places = self.entries.iter().map(|(place, _)| *place);
        let by_place = crate::adjacency::Adjacency::from_pairs(width, places.zip(0..));
        let mut line_of = Vec::with_capacity(self.entries.len());
        for (line, end) in self.starts[1..].iter().enumerate() {
            line_of.resize(*end as usize, line as u32);
        }

        let order = by_place.targets.iter().map(|at| *at as usize);
        Self {
            entries: order.map(|at| (line_of[at], self.entries[at].1)).collect(),
            starts: by_place.start,
        }
    }

    #[inline]
    pub fn line(&self, line: usize) -> &[(u32, f32)] {
        &self.entries[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    #[inline(always)]
    pub fn dot(&self, line: usize, vector: &[f32]) -> f32 {
        let term = |(place, entry): &(u32, f32)| entry * vector[*place as usize];
        match self.line(line) {
            // Most columns are arcs.
            [from, to] => term(from) + term(to),
            entries if entries.len() < LONG_LINE => entries.iter().map(term).sum(),
            entries => entries.iter().map(term).map(f64::from).sum::<f64>() as f32,
        }
    }
}
