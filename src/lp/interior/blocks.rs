//! Eliminates the private rows from the normal equations, which leaves a matrix on the nodes.
//!
//! Terms: a *block* is a set of columns that private rows tie together, such as one producer's plans,
//! or the commodities that share a link. A *coupling* is an entry off the diagonal. A private row
//! that would make its block large, as a hub's budget does, is *promoted*: it counts as a node.
//!
//! Method: an arc alone in its block keeps its shape, with a lower weight if it has a limit. Any other
//! block's part of the matrix is G G', with G small and dense. Gram-Schmidt on the rows of G takes the
//! private ones out, and leaves a part that is positive semidefinite by construction.
//!
//! Cost: O(columns * rows^2) for each block.

use std::borrow::Cow;
use std::ops::Range;

use nalgebra::DMatrixViewMut;
use petgraph::unionfind::UnionFind;

use crate::adjacency::Adjacency;
use crate::lp::{Kind, Scaled};

/// A row with more columns is promoted. So are all that tie a block which still has more than twice as many.
const MOST_COLUMNS: usize = 32;
const PRIVATE: u32 = u32::MAX;

struct Block {
    /// In `Blocks::rows`: the private rows, then the nodes.
    rows: Range<usize>,
    private: usize,
    /// In `Blocks::columns`.
    columns: Range<usize>,
}

/// Where the matrix on the nodes has couplings: first those of single arcs, then those of blocks.
pub(super) struct Shape {
    pub nodes: usize,
    pub pairs: Vec<(u32, u32)>,
    pub arcs: usize,
    /// For each coupling of a block, its two nodes as members of that block.
    pub members: Vec<(u32, u32)>,
    pub member_count: usize,
}

/// The values of the normal matrix on the nodes.
#[derive(Default)]
pub(super) struct NodeMatrix {
    pub couplings: Vec<f64>,
    pub diagonal: Vec<f64>,
    /// What its block adds to the diagonal of each member.
    pub member_diagonal: Vec<f64>,
}

pub(super) struct Blocks {
    /// Each row's place among the nodes, or `PRIVATE`.
    places: Vec<u32>,
    /// The rows that follow the program's own nodes.
    promoted: Vec<u32>,
    /// The arcs past the plain ones that are alone in their block.
    single_arcs: Vec<u32>,
    blocks: Vec<Block>,
    rows: Vec<u32>,
    columns: Vec<u32>,
    pub matrix: NodeMatrix,
    /// Each elimination step: a private row, another row of its block, and the multiplier.
    steps: Vec<(u32, u32, f64)>,
    /// The inverse of each private row's pivot.
    inverse_pivots: Vec<f64>,
}

/// The columns past the plain arcs, grouped by the private rows that tie them.
fn groups(scaled: &Scaled<'_>, is_private: &[bool]) -> Adjacency {
    let nodes = scaled.program.nodes as u32;
    let private_count = scaled.row_count() - nodes as usize;
    let columns = scaled.plain_arcs.len()..scaled.bounded_count();
    let private = |column: usize| {
        let rows = scaled.column(column).iter().map(|(row, _)| *row);
        rows.filter(|row| is_private[*row as usize])
            .map(move |row| row - nodes)
    };

    let mut tied = UnionFind::<u32>::new(private_count);
    for column in columns.clone() {
        for (one, other) in private(column).zip(private(column).skip(1)) {
            tied.union(one, other);
        }
    }
    let roots = tied.into_labeling();
    let group = |column: usize| {
        let alone = (private_count + column - columns.start) as u32;
        private(column)
            .next()
            .map_or(alone, |row| roots[row as usize])
    };
    Adjacency::from_pairs(
        private_count + columns.len(),
        columns.clone().map(|column| (group(column), column as u32)),
    )
}

/// Whether each row stays private, and the groups that this leaves.
fn promote(scaled: &Scaled<'_>) -> (Vec<bool>, Adjacency) {
    let mut counts = vec![0; scaled.row_count()];
    for column in scaled.plain_arcs.len()..scaled.bounded_count() {
        for (row, _) in scaled.column(column) {
            counts[*row as usize] += 1;
        }
    }
    let stays =
        |(row, count): (usize, &usize)| row >= scaled.program.nodes && *count <= MOST_COLUMNS;
    let mut is_private: Vec<_> = counts.iter().enumerate().map(stays).collect();

    let first = groups(scaled, &is_private);
    let own_columns = (0..first.node_count()).map(|group| first.of(group));
    let large: Vec<_> = own_columns
        .filter(|columns| columns.len() > 2 * MOST_COLUMNS)
        .flatten()
        .collect();
    if large.is_empty() {
        return (is_private, first);
    }
    for (row, _) in large
        .into_iter()
        .flat_map(|column| scaled.column(*column as usize))
    {
        is_private[*row as usize] &= counts[*row as usize] == 1;
    }
    let second = groups(scaled, &is_private);
    (is_private, second)
}

impl Blocks {
    pub fn new(scaled: &Scaled<'_>) -> Self {
        let (is_private, groups) = promote(scaled);
        let rows = 0..scaled.row_count() as u32;
        let nodes = rows.filter(|row| !is_private[*row as usize]);
        let mut places = vec![PRIVATE; scaled.row_count()];
        for (row, place) in nodes.clone().zip(0..) {
            places[row as usize] = place;
        }

        let mut all = Self {
            places,
            promoted: nodes.skip(scaled.program.nodes).collect(),
            single_arcs: Vec::new(),
            blocks: Vec::new(),
            rows: Vec::new(),
            columns: Vec::new(),
            matrix: NodeMatrix::default(),
            steps: Vec::new(),
            inverse_pivots: Vec::new(),
        };

        let is_single_arc = |column: usize| {
            let others = scaled.column(column).iter().skip(2);
            scaled.kind(column) == Kind::Arc
                && others.len() <= 1
                && others.into_iter().all(|(row, _)| is_private[*row as usize])
        };
        for group in 0..groups.node_count() {
            match groups.of(group) {
                [] => {}
                [only] if is_single_arc(*only as usize) => {
                    all.single_arcs.push(*only);
                }
                columns => all.add_block(scaled, columns),
            }
        }
        all
    }

    pub fn shape(&self, scaled: &Scaled<'_>) -> Shape {
        let mut pairs = scaled.plain_arcs.clone();
        for arc in &self.single_arcs {
            let entries = scaled.column(*arc as usize);
            pairs.push((entries[0].0, entries[1].0));
        }
        let arcs = pairs.len();

        let mut members = Vec::new();
        for Block { rows, private, .. } in &self.blocks {
            for first in rows.start + private..rows.end {
                for second in first + 1..rows.end {
                    members.push((first as u32, second as u32));
                    let [one, other] =
                        [first, second].map(|at| self.places[self.rows[at] as usize]);
                    pairs.push((one, other));
                }
            }
        }
        Shape {
            nodes: scaled.program.nodes + self.promoted.len(),
            pairs,
            arcs,
            members,
            member_count: self.rows.len(),
        }
    }

    fn add_block(&mut self, scaled: &Scaled<'_>, columns: &[u32]) {
        let is_node = |row: &u32| self.places[*row as usize] != PRIVATE;
        let mut own: Vec<u32> = columns
            .iter()
            .flat_map(|column| scaled.column(*column as usize))
            .map(|(row, _)| *row)
            .collect();
        own.sort_unstable_by_key(|row| (is_node(row), *row));
        own.dedup();

        let private = own.partition_point(|row| !is_node(row));
        let rows = self.rows.len()..self.rows.len() + own.len();
        self.blocks.push(Block {
            rows,
            private,
            columns: self.columns.len()..self.columns.len() + columns.len(),
        });
        self.rows.extend(own);
        self.columns.extend(columns);
    }

    /// Sets the matrix for these weights, which are those of the bounded columns and then the slacks.
    pub fn eliminate(&mut self, scaled: &Scaled<'_>, weights: &[f64]) {
        let of_rows = &weights[scaled.bounded_count()..];
        let of_private = &of_rows[scaled.program.nodes..];
        self.steps.clear();
        self.inverse_pivots = of_private.iter().map(|weight| weight.recip()).collect();
        self.matrix.diagonal = self.at_nodes(of_rows).into_owned();
        self.matrix.couplings.clear();
        self.matrix.member_diagonal.resize(self.rows.len(), 0.0);

        for ((from, to), weight) in scaled.plain_arcs.iter().zip(weights) {
            self.matrix.diagonal[*from as usize] += weight;
            self.matrix.diagonal[*to as usize] += weight;
            self.matrix.couplings.push(-weight);
        }
        for at in 0..self.single_arcs.len() {
            self.eliminate_arc(scaled, self.single_arcs[at] as usize, weights);
        }
        let mut storage = Vec::new();
        for at in 0..self.blocks.len() {
            self.eliminate_block(scaled, at, weights, &mut storage);
        }
    }

    /// An arc and the slack of its limit act as two resistors in series.
    fn eliminate_arc(&mut self, scaled: &Scaled<'_>, column: usize, weights: &[f64]) {
        let (ends, limit) = scaled.column(column).split_at(2);
        let mut weight = weights[column];
        if let [(row, entry)] = *limit {
            let slack_weight = weights[scaled.bounded_count() + row as usize];
            let inverse = (weight * entry * entry + slack_weight).recip();
            self.inverse_pivots[row as usize - scaled.program.nodes] = inverse;
            self.steps.extend(
                ends.iter()
                    .map(|(node, own)| (row, *node, weight * entry * own * inverse)),
            );
            weight *= slack_weight * inverse;
        }

        for (node, entry) in ends {
            self.matrix.diagonal[*node as usize] += weight * entry * entry;
        }
        self.matrix.couplings.push(weight * ends[0].1 * ends[1].1);
    }

    fn eliminate_block(
        &mut self,
        scaled: &Scaled<'_>,
        at: usize,
        weights: &[f64],
        storage: &mut Vec<f64>,
    ) {
        let block = &self.blocks[at];
        let rows = &self.rows[block.rows.clone()];
        let columns = &self.columns[block.columns.clone()];
        let length = columns.len() + block.private;
        storage.clear();
        storage.resize(length * rows.len(), 0.0);

        // Column r of this matrix is row r of G.
        let mut factor = DMatrixViewMut::from_slice(storage, length, rows.len());
        for (position, column) in columns.iter().enumerate() {
            let root = weights[*column as usize].sqrt();
            for (row, entry) in scaled.column(*column as usize) {
                factor[(
                    position,
                    rows.iter().position(|own| own == row).unwrap_or(0),
                )] = entry * root;
            }
        }

        for (at, row) in rows[..block.private].iter().enumerate() {
            factor[(columns.len() + at, at)] =
                weights[scaled.bounded_count() + *row as usize].sqrt();
            let inverse = factor.column(at).norm_squared().recip();
            self.inverse_pivots[*row as usize - scaled.program.nodes] = inverse;
            for (later, other) in rows.iter().enumerate().skip(at + 1) {
                let (pivot, mut target) = factor.columns_range_pair_mut(at, later);
                let multiplier = pivot.dot(&target) * inverse;
                if multiplier != 0.0 {
                    target.axpy(-multiplier, &pivot, 1.0);
                    self.steps.push((*row, *other, multiplier));
                }
            }
        }

        for (at, row) in rows.iter().enumerate().skip(block.private) {
            let own = factor.column(at).norm_squared();
            self.matrix.diagonal[self.places[*row as usize] as usize] += own;
            self.matrix.member_diagonal[block.rows.start + at] = own;
            self.matrix.couplings.extend(
                (at + 1..rows.len()).map(|later| factor.column(at).dot(&factor.column(later))),
            );
        }
    }

    /// The entries of a vector over the rows that belong to nodes, in their order.
    pub fn at_nodes<'v>(&self, by_row: &'v [f64]) -> Cow<'v, [f64]> {
        let mut nodes = Cow::from(&by_row[..by_row.len() - self.inverse_pivots.len()]);
        for row in &self.promoted {
            nodes.to_mut().push(by_row[*row as usize]);
        }
        nodes
    }

    /// Solves for all rows in place, given a solver for the nodes.
    pub fn solve(&self, vector: &mut [f64], solve_nodes: impl FnOnce(&mut [f64])) {
        for (private, other, multiplier) in &self.steps {
            vector[*other as usize] -= multiplier * vector[*private as usize];
        }

        let own_nodes = vector.len() - self.inverse_pivots.len();
        let mut of_promoted = Vec::new();
        if self.promoted.is_empty() {
            solve_nodes(&mut vector[..own_nodes]);
        } else {
            let mut nodes = self.at_nodes(vector).into_owned();
            solve_nodes(&mut nodes);
            of_promoted = nodes.split_off(own_nodes);
            vector[..own_nodes].copy_from_slice(&nodes);
        }
        for (entry, inverse) in vector[own_nodes..].iter_mut().zip(&self.inverse_pivots) {
            *entry *= inverse;
        }
        for (row, entry) in self.promoted.iter().zip(of_promoted) {
            vector[*row as usize] = entry;
        }

        for (private, other, multiplier) in self.steps.iter().rev() {
            vector[*private as usize] -= multiplier * vector[*other as usize];
        }
    }
}
