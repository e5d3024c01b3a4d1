//! Eliminates each producer's private rows (its time and budgets) from the normal equations.
//!
//! Method: a producer's plans touch only its own rows, so its part of the matrix is G G', with G
//! small and dense. Gram-Schmidt on the rows of G takes the private ones out and leaves a block on
//! the output rows that is positive semidefinite by construction, with no cancellation.
//!
//! Cost: O(plans * outputs^2) for each producer.

use std::ops::Range;

use nalgebra::DMatrixViewMut;

use crate::formulation::ColumnRole;
use crate::lp::scaled::Scaled;

struct Block {
    /// In `Blocks::rows`: the private rows, then the nodes.
    rows: Range<usize>,
    private: usize,
    columns: Range<usize>,
}

pub(super) struct Blocks {
    blocks: Vec<Block>,
    rows: Vec<u32>,
    /// The pairs of nodes that some block couples.
    pub pairs: Vec<(u32, u32)>,
    /// Each elimination step: a private row, another row of its block, and the multiplier.
    steps: Vec<(u32, u32, f64)>,
    /// For each row, the inverse of its pivot. Only those of private rows are used.
    inverse_pivots: Vec<f64>,
}

impl Blocks {
    pub fn new(scaled: &Scaled<'_>) -> Self {
        let nodes = scaled.program.nodes as u32;
        let local = scaled.local_columns();
        let same_entity = |first: &usize, second: &usize| {
            let roles = [*first, *second].map(|column| scaled.program.columns[column].role);
            matches!(roles, [ColumnRole::Plan { entity: one, .. }, ColumnRole::Plan { entity: other, .. }] if one == other)
        };
        let mut blocks = Vec::new();
        let mut rows = Vec::new();
        let mut pairs = Vec::new();
        for columns in local.collect::<Vec<_>>().chunk_by(same_entity) {
            let mut own: Vec<u32> = columns
                .iter()
                .flat_map(|column| scaled.column(*column))
                .map(|(row, _)| *row)
                .collect();
            own.sort_unstable_by_key(|row| (*row < nodes, *row));
            own.dedup();
            let private = own.partition_point(|row| *row >= nodes);
            for (position, first) in own.iter().enumerate().skip(private) {
                pairs.extend(own[position + 1..].iter().map(|second| (*first, *second)));
            }
            let columns = columns[0]..columns[0] + columns.len();
            blocks.push(Block {
                rows: rows.len()..rows.len() + own.len(),
                private,
                columns,
            });
            rows.extend(own);
        }
        Self {
            blocks,
            rows,
            pairs,
            steps: Vec::new(),
            inverse_pivots: Vec::new(),
        }
    }

    /// Returns the blocks' diagonal over the nodes, and their entry for each of `pairs`.
    pub fn eliminate(&mut self, scaled: &Scaled<'_>, weights: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let slack_weights = &weights[scaled.bounded_count()..];
        let mut diagonal = vec![0.0; scaled.program.nodes];
        let mut couplings = Vec::with_capacity(self.pairs.len());
        self.steps.clear();
        self.inverse_pivots = slack_weights.iter().map(|weight| 1.0 / weight).collect();
        let mut storage = Vec::new();
        for block in &self.blocks {
            let rows = &self.rows[block.rows.clone()];
            let length = block.columns.len() + block.private;
            storage.clear();
            storage.resize(length * rows.len(), 0.0);
            // Column r of this matrix is row r of G.
            let mut factor = DMatrixViewMut::from_slice(&mut storage, length, rows.len());
            for (position, column) in block.columns.clone().enumerate() {
                let root = weights[column].sqrt();
                for (row, entry) in scaled.column(column) {
                    let at = rows.iter().position(|own| own == row).unwrap_or(0);
                    factor[(position, at)] = entry * root;
                }
            }
            for (at, row) in rows[..block.private].iter().enumerate() {
                factor[(block.columns.len() + at, at)] = slack_weights[*row as usize].sqrt();
                let inverse = 1.0 / factor.column(at).norm_squared();
                self.inverse_pivots[*row as usize] = inverse;
                for (later, other) in rows.iter().enumerate().skip(at + 1) {
                    let (pivot, mut target) = factor.columns_range_pair_mut(at, later);
                    let multiplier = pivot.dot(&target) * inverse;
                    target.axpy(-multiplier, &pivot, 1.0);
                    self.steps.push((*row, *other, multiplier));
                }
            }
            for (at, row) in rows.iter().enumerate().skip(block.private) {
                diagonal[*row as usize] += factor.column(at).norm_squared();
                couplings.extend(
                    (at + 1..rows.len()).map(|later| factor.column(at).dot(&factor.column(later))),
                );
            }
        }
        (diagonal, couplings)
    }

    /// Solves for all rows in place, given a solver for the nodes.
    pub fn solve(&self, vector: &mut [f64], nodes: usize, solve_nodes: impl FnOnce(&mut [f64])) {
        for (private, other, multiplier) in &self.steps {
            vector[*other as usize] -= multiplier * vector[*private as usize];
        }
        solve_nodes(&mut vector[..nodes]);
        vector
            .iter_mut()
            .zip(&self.inverse_pivots)
            .skip(nodes)
            .for_each(|(entry, inverse)| *entry *= inverse);
        for (private, other, multiplier) in self.steps.iter().rev() {
            vector[*private as usize] -= multiplier * vector[*other as usize];
        }
    }
}
