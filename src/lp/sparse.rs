//! A sparse matrix by lines, rows or columns, whose products each thread can take a part of.

use std::ops::Range;

use super::Scaled;

/// Fewer lines than this are not worth another thread.
pub(super) const LINES_A_TASK: usize = 8192;

pub(super) struct Sparse {
    starts: Vec<u32>,
    places: Vec<u32>,
    entries: Vec<f64>,
}

impl Sparse {
    pub fn by_columns(scaled: &Scaled<'_>, columns: Range<usize>) -> Self {
        let mut matrix = Self {
            starts: vec![0],
            places: Vec::new(),
            entries: Vec::new(),
        };
        for column in columns.map(|column| scaled.column(column)) {
            matrix.places.extend(column.iter().map(|(row, _)| row));
            matrix.entries.extend(column.iter().map(|(_, entry)| entry));
            matrix.starts.push(matrix.places.len() as u32);
        }
        matrix
    }

    /// `width` is the length of a line.
    pub fn transposed(&self, width: usize) -> Self {
        let by_place =
            crate::adjacency::Adjacency::from_pairs(width, self.places.iter().copied().zip(0..));
        let mut line_of = Vec::with_capacity(self.places.len());
        for (line, end) in self.starts[1..].iter().enumerate() {
            line_of.resize(*end as usize, line as u32);
        }

        let order = by_place.targets.iter().map(|at| *at as usize);
        Self {
            places: order.clone().map(|at| line_of[at]).collect(),
            entries: order.map(|at| self.entries[at]).collect(),
            starts: by_place.start,
        }
    }

    #[inline]
    pub fn line(&self, line: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let range = self.starts[line] as usize..self.starts[line + 1] as usize;
        self.places[range.clone()]
            .iter()
            .map(|place| *place as usize)
            .zip(self.entries[range].iter().copied())
    }

    #[inline]
    pub fn dot(&self, line: usize, vector: &[f64]) -> f64 {
        self.line(line)
            .fold(0.0, |sum, (place, entry)| sum + entry * vector[place])
    }
}
