//! The normal equations of one interior-point step: `M y - e t = r` and `e . y = s`, where
//! `M = A D A'` and `e` is the free column, if there is one.
//!
//! Method: conjugate gradients, projected onto `e . y = s`. The preconditioner eliminates each
//! producer's private rows and then factorises either the whole matrix on the nodes, which makes
//! the iteration a refinement, or a spanning forest of it. Solves start with the forest, and switch
//! for good when they have cost more than the whole factorisation would. Graphs with small
//! separators switch early; random graphs, whose factor is dense, never do.
//!
//! Source: Gould, Hribar and Nocedal's projected conjugate gradients.

use super::blocks::Blocks;
use super::cholesky::Cholesky;
use super::forest;
use super::ordering::{Ordering, order};
use crate::Control;
use crate::engine::scaled::Scaled;

/// A factor of more entries than this is not worth its memory.
const MOST_ENTRIES: f64 = 4e8;

pub(super) struct Normal<'s> {
    scaled: &'s Scaled<'s>,
    blocks: Blocks,
    /// The shipments, then the blocks' pairs.
    pairs: Vec<(u32, u32)>,
    /// The diagonal D, over bounded columns and then slacks.
    pub weights: Vec<f64>,
    /// The matrix on the nodes: its diagonal and its entry for each of `pairs`.
    matrix: (Vec<f64>, Vec<f64>),
    factor: Option<Cholesky>,
    is_whole: bool,
    /// Found when first needed, and `Some(None)` once used or found to be of no use.
    ordering: Option<Option<Ordering>>,
    /// Rounds of conjugate gradients since the weights were set.
    pub rounds: usize,
    /// The preconditioner applied to the free column, and the product of the two.
    border: (Vec<f64>, f64),
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    // Separate sums, so that the compiler may use vector instructions.
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane]);
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

impl<'s> Normal<'s> {
    pub fn new(scaled: &'s Scaled<'s>) -> Self {
        let blocks = Blocks::new(scaled);
        let pairs = [&scaled.shipments[..], &blocks.pairs].concat();
        let (weights, matrix, border) = Default::default();
        Self {
            scaled,
            blocks,
            pairs,
            weights,
            matrix,
            factor: None,
            is_whole: false,
            ordering: None,
            rounds: 0,
            border,
        }
    }

    /// Sets D and builds the preconditioner. Returns false if that fails.
    pub fn prepare(&mut self, weights: Vec<f64>) -> bool {
        let scaled = self.scaled;
        let (block_diagonal, block_couplings) = self.blocks.eliminate(scaled, &weights);
        let mut diagonal = block_diagonal.clone();
        add_multiple(&mut diagonal, 1.0, &weights[scaled.bounded_count()..]);
        for ((from, to), weight) in scaled.shipments.iter().zip(&weights) {
            diagonal[*from as usize] += weight;
            diagonal[*to as usize] += weight;
        }
        let couplings = weights[..scaled.shipments.len()].iter().map(|weight| -weight).chain(block_couplings).collect();
        (self.matrix, self.weights) = ((diagonal, couplings), weights);
        let worth_switching = self.rounds as f64 >= self.break_even() || scaled.program.is_small();
        self.rounds = 0;
        let (diagonal, couplings) = &self.matrix;
        if self.is_whole {
            self.factor =
                self.factor.take().and_then(|mut factor| factor.factorise(diagonal, couplings).then_some(factor));
        } else if !(worth_switching && self.switch_to_whole()) {
            let (diagonal, couplings) = &self.matrix;
            self.factor = forest::factorise(&self.pairs, couplings, scaled.shipments.len(), diagonal, &block_diagonal);
        }
        self.prepare_border();
        self.factor.is_some()
    }

    /// How many rounds on the forest cost as much as one step on the whole factor.
    fn break_even(&mut self) -> f64 {
        // No factor is cheaper than this, so the ordering need not be found yet.
        const FEWEST_ROUNDS: usize = 25;
        if self.rounds < FEWEST_ROUNDS && self.ordering.is_none() {
            return f64::INFINITY;
        }
        let round = (self.pairs.len() + 4 * self.scaled.row_count()) as f64;
        self.ordering().as_ref().map_or(f64::INFINITY, |whole| {
            super::env("BE", 1.0) * (whole.multiplications / 40.0 + 5.0 * whole.entries) / round
        })
    }

    fn ordering(&mut self) -> &mut Option<Ordering> {
        let find = || order(self.scaled.program, &self.scaled.shipments).filter(|whole| whole.entries <= MOST_ENTRIES);
        self.ordering.get_or_insert_with(find)
    }

    fn switch_to_whole(&mut self) -> bool {
        let Some(ordering) = self.ordering().take() else { return false };
        let Some(mut factor) = Cholesky::analyse(self.matrix.0.len(), &self.pairs, Some(ordering.place)) else {
            return false;
        };
        self.is_whole = factor.factorise(&self.matrix.0, &self.matrix.1);
        if self.is_whole {
            self.factor = Some(factor);
        }
        self.is_whole
    }

    fn prepare_border(&mut self) {
        if let Some(level) = self.scaled.level {
            let mut column = vec![0.0; self.scaled.row_count()];
            self.scaled.add_column(level, 1.0, &mut column);
            self.precondition(&mut column);
            let product = self.scaled.dot(level, &column);
            self.border = (column, product);
        }
    }

    fn precondition(&mut self, vector: &mut [f64]) {
        if let Some(factor) = &mut self.factor {
            self.blocks.solve(vector, self.scaled.program.nodes, |nodes| factor.solve(nodes));
        }
    }

    /// `product = M vector`, formed from differences, which keeps it accurate.
    fn multiply(&self, vector: &[f64], product: &mut [f64]) {
        let scaled = self.scaled;
        let slack_weights = &self.weights[scaled.bounded_count()..];
        product
            .iter_mut()
            .zip(vector)
            .zip(slack_weights)
            .for_each(|((product, entry), weight)| *product = entry * weight);
        for ((from, to), weight) in scaled.shipments.iter().zip(&self.weights) {
            let flow = weight * (vector[*from as usize] - vector[*to as usize]);
            product[*from as usize] += flow;
            product[*to as usize] -= flow;
        }
        for column in scaled.local_columns() {
            scaled.add_column(column, self.weights[column] * scaled.dot(column, vector), product);
        }
    }

    /// Solves until each row's residual is within its `allowed` error, or no longer improves.
    pub fn solve(
        &mut self,
        right: &[f64],
        sum: f64,
        allowed: &[f64],
        guess: Option<(&[f64], f64)>,
        control: &Control,
    ) -> (Vec<f64>, f64) {
        let (scaled, rows) = (self.scaled, right.len());
        let (mut solution, mut level) =
            guess.map_or((vec![0.0; rows], 0.0), |(prices, level)| (prices.to_vec(), level));
        let (mut residual, mut product) = (right.to_vec(), vec![0.0; rows]);
        if let Some(column) = scaled.level {
            let missing = sum - scaled.dot(column, &solution);
            add_multiple(&mut solution, missing / self.border.1, &self.border.0);
            scaled.add_column(column, level, &mut residual);
        }
        self.multiply(&solution, &mut product);
        add_multiple(&mut residual, -1.0, &product);
        let (mut direction, mut smoothed, mut last_energy) = (vec![0.0; rows], vec![0.0; rows], f64::INFINITY);
        let mut round = 0;
        loop {
            if let Some(column) = scaled.level {
                let shift = -dot(&self.border.0, &residual) / self.border.1;
                scaled.add_column(column, shift, &mut residual);
                level += shift;
            }
            let met = residual.iter().zip(allowed).all(|(residual, allowed)| residual.abs() <= *allowed);
            if met && round > 0 || round >= if self.is_whole { 6 } else { 4000 } || control.expired() {
                return (solution, level);
            }
            if !self.is_whole && round as f64 > 2.0 * self.break_even() && self.switch_to_whole() {
                self.prepare_border();
                return self.solve(right, sum, allowed, guess, control);
            }
            smoothed.copy_from_slice(&residual);
            self.precondition(&mut smoothed);
            if let Some(column) = scaled.level {
                let drift = scaled.dot(column, &smoothed) / self.border.1;
                add_multiple(&mut smoothed, -drift, &self.border.0);
            }
            let energy = dot(&residual, &smoothed);
            let kept = energy / last_energy;
            direction
                .iter_mut()
                .zip(&smoothed)
                .for_each(|(direction, smoothed)| *direction = smoothed + kept * *direction);
            self.multiply(&direction, &mut product);
            let step = energy / dot(&direction, &product);
            if !(step > 0.0 && step.is_finite()) {
                return (solution, level);
            }
            add_multiple(&mut solution, step, &direction);
            add_multiple(&mut residual, -step, &product);
            (last_energy, round) = (energy, round + 1);
            self.rounds += 1;
        }
    }
}
