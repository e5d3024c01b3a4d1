//! The normal equations of one interior-point step: `M y - e t = r` and `e . y = s`, where
//! `M = A D A'` and `e` is the free column, if there is one.
//!
//! Method: conjugate gradients, projected onto `e . y = s`. The preconditioner eliminates each
//! producer's private rows, and then takes a sparse Cholesky factor of the stiff couplings (see
//! `forest`). What counts as stiff moves from step to step, to balance the cost of the factor with
//! that of the rounds. Graphs with small separators keep nearly everything, which makes the iteration
//! a refinement; random graphs, whose factor would be dense, keep little.
//!
//! Source: Gould, Hribar and Nocedal's projected conjugate gradients.

use super::blocks::Blocks;
use super::forest;
use super::matrix::Matrix;
use crate::Control;
use crate::lanes::{add_multiple, dot};
use crate::lp::cholesky::Cholesky;
use crate::lp::scaled::Scaled;

const MOST_ROUNDS: usize = 2000;
/// Where the stiffness starts.
const STIFFNESS: f64 = 1e3;
/// A dense factorisation does about this many in the time that a round takes to read one number.
const MULTIPLICATIONS_A_READ: f64 = 12.0;

pub(super) struct Normal<'s> {
    scaled: &'s Scaled<'s>,
    blocks: Blocks,
    /// The diagonal D, over bounded columns and then slacks.
    pub weights: Vec<f64>,
    matrix: Matrix,
    factor: Option<Cholesky>,
    /// Couplings above this many times mu are kept. At 0 the factor is that of the whole matrix.
    stiffness: f64,
    /// Rounds of conjugate gradients since the weights were set.
    rounds: usize,
    /// The preconditioner applied to the free column, and the product of the two.
    border: (Vec<f64>, f64),
}

impl<'s> Normal<'s> {
    pub fn new(scaled: &'s Scaled<'s>) -> Self {
        let blocks = Blocks::new(scaled);
        let pairs = [&scaled.shipments[..], &blocks.pairs].concat();
        let matrix = Matrix {
            pairs,
            shipments: scaled.shipments.len(),
            ..Matrix::default()
        };
        let (weights, border) = Default::default();
        let stiffness = if scaled.program.is_small() {
            0.0
        } else {
            STIFFNESS
        };
        Self {
            scaled,
            blocks,
            weights,
            matrix,
            factor: None,
            stiffness,
            rounds: 0,
            border,
        }
    }

    /// Sets D and builds the preconditioner. Returns false if that fails.
    pub fn prepare(&mut self, weights: Vec<f64>, prices: &[f64], mu: f64) -> bool {
        let scaled = self.scaled;
        self.matrix.set(
            &weights,
            &weights[scaled.bounded_count()..],
            self.blocks.eliminate(scaled, &weights),
        );
        self.weights = weights;
        let mut most = f64::INFINITY;
        if let Some(last) = self.factor.take().filter(|_| self.stiffness > 0.0) {
            // Both costs are in numbers read.
            let iterating = (self.rounds
                * (last.entries() + self.matrix.pairs.len() + 3 * scaled.row_count()))
                as f64;
            let factorising =
                last.multiplications / MULTIPLICATIONS_A_READ + 50.0 * last.entries() as f64;
            let least = if self.rounds > 30 || self.stiffness < STIFFNESS {
                1e-3
            } else {
                STIFFNESS
            };
            self.stiffness =
                (self.stiffness * (factorising / iterating).sqrt().clamp(0.4, 3.0)).max(least);
            most = 3.0 * MULTIPLICATIONS_A_READ * (iterating + factorising);
        }
        self.rounds = 0;
        for attempt in 0..12 {
            self.factor = forest::factorise(
                &self.matrix,
                prices,
                self.stiffness * mu,
                most * 2_f64.powi(attempt),
            );
            if self.factor.is_some() {
                self.prepare_border();
                return true;
            }
            self.stiffness *= 3.0;
        }
        false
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
            self.blocks
                .solve(vector, self.scaled.program.nodes, |nodes| {
                    factor.solve(nodes)
                });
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
            scaled.add_column(
                column,
                self.weights[column] * scaled.dot(column, vector),
                product,
            );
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
        let scaled = self.scaled;
        let rows = right.len();
        let (mut solution, mut level) = guess.map_or((vec![0.0; rows], 0.0), |(prices, level)| {
            (prices.to_vec(), level)
        });
        let mut residual = right.to_vec();
        let mut product = vec![0.0; rows];
        if let Some(column) = scaled.level {
            let missing = sum - scaled.dot(column, &solution);
            add_multiple(&mut solution, missing / self.border.1, &self.border.0);
            scaled.add_column(column, level, &mut residual);
        }
        self.multiply(&solution, &mut product);
        add_multiple(&mut residual, -1.0, &product);
        let mut direction = vec![0.0; rows];
        let mut smoothed = vec![0.0; rows];
        let mut last_energy = f64::INFINITY;
        let mut round = 0;
        let most_rounds = if self.stiffness > 0.0 { MOST_ROUNDS } else { 6 };
        loop {
            if let Some(column) = scaled.level {
                let shift = -dot(&self.border.0, &residual) / self.border.1;
                scaled.add_column(column, shift, &mut residual);
                level += shift;
            }
            let met = residual
                .iter()
                .zip(allowed)
                .all(|(residual, allowed)| residual.abs() <= *allowed);
            if met && round > 0 || round >= most_rounds || control.expired() {
                return (solution, level);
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
            last_energy = energy;
            round = round + 1;
            self.rounds += 1;
        }
    }
}
