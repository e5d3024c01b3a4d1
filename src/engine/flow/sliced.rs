//! A sparse matrix stored eight rows at a time, so that its products have no branch to mispredict.
//!
//! Source: the sliced ELLPACK format.

use crate::model::Adjacency;

pub(super) const LANES: usize = 8;
pub(super) type Lanes<T> = [T; LANES];

/// Short rows are padded with a column past the last, where every vector holds 0.
pub(super) struct Sliced {
    start: Vec<u32>,
    columns: Vec<Lanes<u32>>,
    /// Empty if every entry is 1.
    pub entries: Vec<Lanes<f64>>,
}

/// The slices that a vector of `size` numbers and its padding take.
pub(super) fn slices(size: usize) -> usize {
    size / LANES + 1
}

impl Sliced {
    /// A square matrix. Each row lists its columns plus `offset`.
    pub fn new(start: &[u32], targets: &[u32], offset: u32) -> Self {
        let size = start.len() - 1;
        let rows = |slice: usize| start[slice * LANES..(slice * LANES + LANES).min(size) + 1].windows(2);
        let mut starts = vec![0];
        for slice in 0..slices(size) {
            starts.push(starts[slice] + rows(slice).map(|row| row[1] - row[0]).max().unwrap_or(0));
        }
        let mut columns = vec![[size as u32; LANES]; starts[slices(size)] as usize];
        for (slice, first) in starts[..slices(size)].iter().enumerate() {
            for (lane, row) in rows(slice).enumerate() {
                let own = &targets[row[0] as usize..row[1] as usize];
                columns[*first as usize..]
                    .iter_mut()
                    .zip(own)
                    .for_each(|(lanes, target)| lanes[lane] = target - offset);
            }
        }
        Self { start: starts, columns, entries: Vec::new() }
    }

    pub fn with_entries(rows: &Adjacency) -> Self {
        let pattern = Self::new(&rows.start, &rows.targets, 0);
        Self { entries: vec![[0.0; LANES]; pattern.columns.len()], ..pattern }
    }

    /// Where the entry at `position` of a row is kept, counting every lane.
    #[inline]
    pub fn place(&self, row: usize, position: usize) -> usize {
        (self.start[row / LANES] as usize + position) * LANES + row % LANES
    }

    /// Eight rows of the product with `vector`.
    #[inline(always)]
    pub fn product(&self, slice: usize, vector: &[f64]) -> Lanes<f64> {
        let range = self.start[slice] as usize..self.start[slice + 1] as usize;
        let mut sums = [0.0; LANES];
        if self.entries.is_empty() {
            for columns in &self.columns[range] {
                for (sum, column) in sums.iter_mut().zip(columns) {
                    *sum += vector[*column as usize];
                }
            }
        } else {
            for (columns, entries) in self.columns[range.clone()].iter().zip(&self.entries[range]) {
                for ((sum, column), entry) in sums.iter_mut().zip(columns).zip(entries) {
                    *sum += entry * vector[*column as usize];
                }
            }
        }
        sums
    }
}
