//! The normal equations of one step: `M y - e t = r` and `e . y = s`, where `M = A D A'` and `e` is
//! the free column, if there is one.
//!
//! Method: conjugate gradients on the unknowns, projected onto `e . y = s`. The preconditioner eliminates
//! the private rows, and then takes a sparse Cholesky factor of the couplings that `planner` keeps.
//!
//! Source: Gould, Hribar and Nocedal, *On the solution of equality constrained quadratic programming
//! problems arising in optimization* (2001).

use super::matrix::NormalMatrix;
use super::nodes::NodeMatrix;
use super::planner::Planner;
use super::preconditioner::Ranking;
use crate::Control;
use crate::lanes::{add_multiple, dot};
use crate::lp::Scaled;
use crate::lp::cholesky::Cholesky;

const MOST_ROUNDS: usize = 2000;
/// In a small program, more rounds than this only stir the rounding error.
const MOST_REFINEMENTS: usize = 6;

pub(super) struct NormalEquations<'s> {
    matrix: NormalMatrix<'s>,
    on_nodes: NodeMatrix,
    pub planner: Planner,
    factor: Option<Cholesky>,
    /// Rounds of conjugate gradients since the weights were set, and the most for one solve.
    rounds: usize,
    most_rounds: usize,
    /// The free column, with an entry for every unknown.
    free_column: Option<Vec<f64>>,
    /// The preconditioner applied to the free column, and the product of the two.
    border: Vec<f64>,
    border_product: f64,
}

impl<'s> NormalEquations<'s> {
    pub fn new(scaled: &'s Scaled<'s>) -> Self {
        let matrix = NormalMatrix::new(scaled);
        let unknowns = matrix.layout.unknowns;
        let free_column = scaled.free.map(|free| {
            let mut column = vec![0.0; scaled.row_count()];
            scaled.add_column(free, 1.0, &mut column);
            matrix.layout.first(unknowns, &column)
        });

        let is_small = scaled.program.is_small();
        Self {
            planner: Planner::new(matrix.shape(), unknowns, is_small),
            matrix,
            on_nodes: NodeMatrix::default(),
            factor: None,
            rounds: 0,
            most_rounds: if is_small {
                MOST_REFINEMENTS
            } else {
                MOST_ROUNDS
            },
            free_column,
            border: Vec::new(),
            border_product: 0.0,
        }
    }

    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// The diagonal D, over bounded columns and then slacks.
    pub fn weights(&self) -> &[f64] {
        self.matrix.weights()
    }

    /// Gives some columns a weight of 0, and keeps the preconditioner.
    pub fn leave_out(&mut self, columns: &[usize]) {
        if !columns.is_empty() {
            let mut weights = self.weights().to_vec();
            columns.iter().for_each(|column| weights[*column] = 0.0);
            self.matrix.weigh(weights);
        }
    }

    fn at_nodes(&self, by_row: &[f64]) -> Vec<f64> {
        self.matrix.layout.first(self.matrix.layout.nodes, by_row)
    }

    /// Sets D and builds the preconditioner. Returns whether that worked.
    pub fn prepare(&mut self, weights: Vec<f64>, prices: &[f64], mu: f64) -> bool {
        self.matrix.weigh(weights);
        self.matrix.reduce(&mut self.on_nodes);

        // The old factor goes first, so that the two are never in memory together.
        self.factor = None;
        let rounds = std::mem::take(&mut self.rounds);
        let prices = self.at_nodes(prices);
        self.factor = self.planner.factorise(&self.on_nodes, &prices, mu, rounds);
        self.prepare_border();
        self.factor.is_some()
    }

    /// What another thread may make the next step's plan from.
    pub fn next_ranking(&self, prices: &[f64], mu: f64) -> Option<Ranking> {
        self.planner
            .next_ranking(&self.on_nodes, &self.at_nodes(prices), mu)
    }

    fn prepare_border(&mut self) {
        if let (Some(column), Some(factor)) = (&self.free_column, &mut self.factor) {
            self.border.clone_from(column);
            self.matrix
                .blocks
                .solve(&mut self.border, |nodes| factor.solve(nodes));
            self.border_product = dot(column, &self.border);
        }
    }

    /// Returns `y` and `t`, once each row's residual is within its `allowed` error or no longer improves.
    pub fn solve(
        &mut self,
        right: &[f64],
        sum: f64,
        allowed: &[f64],
        guess: Option<(&[f64], f64)>,
        control: &Control,
    ) -> (Vec<f64>, f64) {
        let layout = &self.matrix.layout;
        let at_unknowns = |by_row: &[f64]| layout.first(layout.unknowns, by_row);
        let mut folded = at_unknowns(right);
        self.matrix.bundles.fold(right, &mut folded);
        let start = match guess {
            Some((prices, free)) => (at_unknowns(prices), free),
            None => (vec![0.0; folded.len()], 0.0),
        };
        let allowed = at_unknowns(allowed);

        let (unknowns, free) = self.iterate(folded, sum, &allowed, start, control);
        let mut solution = vec![0.0; right.len()];
        for (row, value) in self.matrix.layout.rows.iter().zip(&unknowns) {
            solution[*row as usize] = *value;
        }
        self.matrix.bundles.unfold(right, &unknowns, &mut solution);
        (solution, free)
    }

    /// The same on the unknowns alone, from a given start.
    fn iterate(
        &mut self,
        right: Vec<f64>,
        sum: f64,
        allowed: &[f64],
        (mut solution, mut free): (Vec<f64>, f64),
        control: &Control,
    ) -> (Vec<f64>, f64) {
        let rows = right.len();
        let mut residual = right;
        if let Some(column) = &self.free_column {
            let missing = sum - dot(column, &solution);
            add_multiple(&mut solution, missing / self.border_product, &self.border);
            add_multiple(&mut residual, free, column);
        }
        let mut product = vec![0.0; rows];
        self.matrix.multiply(&solution, &mut product);
        add_multiple(&mut residual, -1.0, &product);

        let mut direction = vec![0.0; rows];
        let mut smoothed = vec![0.0; rows];
        let mut last_energy = f64::INFINITY;

        for round in 0.. {
            if let Some(column) = &self.free_column {
                let shift = -dot(&self.border, &residual) / self.border_product;
                add_multiple(&mut residual, shift, column);
                free += shift;
            }
            let is_met = residual
                .iter()
                .zip(allowed)
                .all(|(residual, allowed)| residual.abs() <= *allowed);
            if is_met && round > 0 || round >= self.most_rounds || control.expired() {
                break;
            }

            smoothed.copy_from_slice(&residual);
            if let Some(factor) = &mut self.factor {
                self.matrix
                    .blocks
                    .solve(&mut smoothed, |nodes| factor.solve(nodes));
            }
            if let Some(column) = &self.free_column {
                let drift = dot(column, &smoothed) / self.border_product;
                add_multiple(&mut smoothed, -drift, &self.border);
            }

            let energy = dot(&residual, &smoothed);
            let kept = energy / last_energy;
            for (direction, smoothed) in direction.iter_mut().zip(&smoothed) {
                *direction = smoothed + kept * *direction;
            }
            self.matrix.multiply(&direction, &mut product);
            let length = energy / dot(&direction, &product);
            if !(length > 0.0 && length.is_finite()) {
                break;
            }

            add_multiple(&mut solution, length, &direction);
            add_multiple(&mut residual, -length, &product);
            last_energy = energy;
            self.rounds += 1;
        }
        (solution, free)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::{Kind, Program};
    use crate::number::Rational;
    use rand::{RngExt, SeedableRng};

    /// Arcs alone, in bundles, and in blocks where they share an end or the free variable.
    fn random_program(nodes: usize, rng: &mut impl RngExt) -> Program {
        let mut program = Program::default();
        (0..nodes).for_each(|_| _ = program.add_row(Rational::ONE, 0));
        program.nodes = nodes;

        let mut free = vec![(0, Rational::ONE)];
        for _ in 0..3 * nodes {
            let limit = rng
                .random_bool(0.8)
                .then(|| program.add_row(Rational::ONE, 0));
            free.extend(
                limit
                    .filter(|_| rng.random_bool(0.1))
                    .map(|row| (row, Rational::ONE)),
            );
            for _ in 0..rng.random_range(1..=4) {
                let from = rng.random_range(0..nodes);
                let to = (from + rng.random_range(1..nodes)) % nodes;
                let gain = Rational::new(rng.random_range(5..10), 10);
                let mut entries = vec![(from, Rational::ONE), (to, -gain)];
                entries.extend(limit.map(|row| (row, rng.random_range(1..4).into())));
                program.add_column(Kind::Arc, Rational::ZERO, entries);
            }
        }
        program.add_column(Kind::Free, Rational::ONE, free);
        program
    }

    #[test]
    fn the_solution_meets_the_equations_as_they_were_before_any_elimination() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for nodes in [3, 20, 100, 1500] {
            let program = random_program(nodes, &mut rng);
            let scaled = Scaled::new(&program);
            let (columns, rows) = (scaled.bounded_count(), scaled.row_count());
            let mut draw = |count: usize| -> Vec<f64> {
                (0..count)
                    .map(|_| 10_f64.powf(rng.random_range(-2.0..2.0)))
                    .collect()
            };
            let (weights, right) = (draw(columns + rows), draw(rows));

            let mut normal = NormalEquations::new(&scaled);
            assert!(normal.prepare(weights.clone(), &vec![1.0; rows], 1.0));
            let (prices, free) =
                normal.solve(&right, 2.0, &vec![1e-9; rows], None, &Control::default());
            // With every coupling kept, the preconditioner is the matrix.
            assert!(
                nodes > 100 || normal.rounds() <= 3,
                "{nodes}: {}",
                normal.rounds()
            );

            let mut residual = right;
            scaled.add_column(columns, free, &mut residual);
            for (column, weight) in weights[..columns].iter().enumerate() {
                scaled.add_column(column, -weight * scaled.dot(column, &prices), &mut residual);
            }
            for (row, weight) in weights[columns..].iter().enumerate() {
                assert!(
                    (residual[row] - weight * prices[row]).abs() < 1e-7,
                    "{nodes}: row {row}"
                );
            }
            assert!((scaled.dot(columns, &prices) - 2.0).abs() < 1e-7);
        }
    }
}
