//! The blocks' part of the normal matrix, and the elimination of their private rows.
//!
//! Method: a block's part of the matrix is G G', with G small and dense. Gram-Schmidt on the rows of G
//! takes the private ones out, and leaves a part that is positive semidefinite by construction.
//!
//! Cost: O(columns * rows^2) for each block.

use std::ops::Range;

use super::layout::{ColumnLayout, Portion};
use super::nodes::{NodeMatrix, Shape};
use crate::lanes::add_multiple;
use crate::lp::Scaled;

struct PrivateBlock {
    /// In `Blocks::places`: the private rows, then the nodes.
    rows: Range<usize>,
    private: usize,
    /// In `Blocks::columns`.
    columns: Range<usize>,
}

struct BlockColumn {
    index: u32,
    /// In `Blocks::entries`.
    entries: Range<u32>,
}

#[derive(Clone, Copy)]
struct BlockEntry {
    place: u32,
    /// Among the rows of its block.
    position: u32,
    value: f64,
}

#[derive(Default)]
pub(super) struct Blocks {
    blocks: Vec<PrivateBlock>,
    places: Vec<u32>,
    columns: Vec<BlockColumn>,
    entries: Vec<BlockEntry>,
    /// Each elimination step: a private row, another row of its block, and the multiplier.
    steps: Vec<(u32, u32, f64)>,
    /// The inverse of each private row's pivot.
    inverse_pivots: Vec<f64>,
}

impl Blocks {
    pub fn new(scaled: &Scaled<'_>, layout: &ColumnLayout) -> Self {
        let mut all = Self::default();
        for columns in &layout.blocks {
            all.add_block(scaled, layout, columns);
        }
        all
    }

    fn add_block(&mut self, scaled: &Scaled<'_>, layout: &ColumnLayout, columns: &[u32]) {
        let placed = |column: &u32| {
            let entries = scaled.column(*column as usize).iter();
            entries.map(|(row, value)| (layout.places[*row as usize], *value))
        };
        let key = |place: &u32| ((*place as usize) < layout.nodes, *place);
        let entries = columns.iter().flat_map(placed);
        let mut own: Vec<u32> = entries.map(|(place, _)| place).collect();
        own.sort_unstable_by_key(key);
        own.dedup();

        self.blocks.push(PrivateBlock {
            rows: self.places.len()..self.places.len() + own.len(),
            private: own.partition_point(|place| *place as usize >= layout.nodes),
            columns: self.columns.len()..self.columns.len() + columns.len(),
        });
        for column in columns {
            let first = self.entries.len() as u32;
            self.entries
                .extend(placed(column).map(|(place, value)| BlockEntry {
                    place,
                    position: own.partition_point(|other| key(other) < key(&place)) as u32,
                    value,
                }));
            self.columns.push(BlockColumn {
                index: *column,
                entries: first..self.entries.len() as u32,
            });
        }
        self.places.extend(own);
    }

    fn entries_of(&self, column: &BlockColumn) -> &[BlockEntry] {
        &self.entries[column.entries.start as usize..column.entries.end as usize]
    }

    pub fn add_shape(&self, shape: &mut Shape) {
        for PrivateBlock { rows, private, .. } in &self.blocks {
            shape.add_members(&self.places[rows.start + private..rows.end]);
        }
    }

    /// Takes the weights of the bounded columns, and those of the unknowns' slacks.
    pub fn add_values(&mut self, of_columns: &[f64], of_slacks: &[f64], matrix: &mut NodeMatrix) {
        let nodes = matrix.diagonal.len();
        self.steps.clear();
        self.inverse_pivots = of_slacks[nodes..].iter().map(|own| own.recip()).collect();

        let mut dense = Vec::new();
        for block in &self.blocks {
            // G, row after row. It has a column for each of the block's, and for each private slack.
            let places = &self.places[block.rows.clone()];
            let width = block.columns.len() + block.private;
            dense.clear();
            dense.resize(width * places.len(), 0.0);
            for (at, column) in self.columns[block.columns.clone()].iter().enumerate() {
                let root = of_columns[column.index as usize].sqrt();
                for entry in self.entries_of(column) {
                    dense[entry.position as usize * width + at] = entry.value * root;
                }
            }

            for (at, place) in places.iter().enumerate() {
                let (row, later) = dense[at * width..].split_at_mut(width);
                let later = later.chunks_exact_mut(width);
                if at >= block.private {
                    matrix.add_member(*place, dot(row, row));
                    matrix.couplings.extend(later.map(|other| dot(row, other)));
                    continue;
                }

                row[block.columns.len() + at] = of_slacks[*place as usize].sqrt();
                let inverse = dot(row, row).recip();
                self.inverse_pivots[*place as usize - nodes] = inverse;
                for (other, other_place) in later.zip(&places[at + 1..]) {
                    let multiplier = dot(row, other) * inverse;
                    if multiplier != 0.0 {
                        add_multiple(other, -multiplier, row);
                        self.steps.push((*place, *other_place, multiplier));
                    }
                }
            }
        }
    }

    /// Adds the product of a portion of the columns with a vector over the unknowns.
    pub fn add_product(&self, portion: Portion, weights: &[f64], vector: &[f64], sum: &mut [f64]) {
        for column in &self.columns[portion.of(self.columns.len())] {
            // With its length known, the loop over a short column unrolls.
            let weight = weights[column.index as usize];
            match self.entries_of(column) {
                entries @ [_, _] => add_outer_product(entries, weight, vector, sum),
                entries @ [_, _, _] => add_outer_product(entries, weight, vector, sum),
                entries => add_outer_product(entries, weight, vector, sum),
            }
        }
    }

    /// Solves for all unknowns in place, given a solver for the nodes.
    pub fn solve(&self, vector: &mut [f64], solve_nodes: impl FnOnce(&mut [f64])) {
        for (private, other, multiplier) in &self.steps {
            vector[*other as usize] -= multiplier * vector[*private as usize];
        }

        let (nodes, private) = vector.split_at_mut(vector.len() - self.inverse_pivots.len());
        solve_nodes(nodes);
        for (entry, inverse) in private.iter_mut().zip(&self.inverse_pivots) {
            *entry *= inverse;
        }

        for (private, other, multiplier) in self.steps.iter().rev() {
            vector[*private as usize] -= multiplier * vector[*other as usize];
        }
    }
}

/// The rows of a block are too short for separate sums to pay.
#[inline]
fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(one, other)| one * other).sum()
}

/// `sum += weight (column . vector) column`.
#[inline(always)]
fn add_outer_product(column: &[BlockEntry], weight: f64, vector: &[f64], sum: &mut [f64]) {
    let mut dot = 0.0;
    for entry in column {
        dot += entry.value * vector[entry.place as usize];
    }
    for entry in column {
        sum[entry.place as usize] += weight * dot * entry.value;
    }
}
