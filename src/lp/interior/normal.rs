//! The normal equations of one step: `M y - e t = r` and `e . y = s`, where `M = A D A'` and `e` is
//! the free column, if there is one.
//!
//! Method: conjugate gradients, projected onto `e . y = s`. The preconditioner eliminates the private
//! rows, and then takes a sparse Cholesky factor of the stiff couplings. What counts as stiff moves
//! from step to step, to balance the cost of the factor with that of the rounds. Graphs with small
//! separators keep nearly everything, which makes the iteration a refinement; random graphs, whose
//! factor would be dense, keep little. While a factor is cheap beside its plan, another thread may
//! plan the next step's from this step's strengths.
//!
//! Source: Gould, Hribar and Nocedal, *On the solution of equality constrained quadratic programming
//! problems arising in optimization* (2001).

use std::sync::Arc;

use super::blocks::{Blocks, Shape};
use super::matrix::NormalMatrix;
use super::preconditioner::{FactorPlan, Ranking};
use crate::Control;
use crate::lanes::{add_multiple, dot};
use crate::lp::Scaled;
use crate::lp::cholesky::Cholesky;

const MOST_ROUNDS: usize = 2000;
/// With a factor of the whole matrix, more rounds than this only stir the rounding error.
const MOST_REFINEMENTS: usize = 6;
/// Where the threshold starts, in multiples of mu. It goes lower only once the rounds are many.
const FIRST_THRESHOLD: f64 = 1e3;
const MANY_ROUNDS: usize = 30;
const LEAST_THRESHOLD: f64 = 1e-3;
/// The threshold moves by a factor in this range from one step to the next.
const THRESHOLD_FALL: f64 = 0.4;
const THRESHOLD_RISE: f64 = 3.0;
/// Where many solutions are optimal, strengths outgrow that rise and the factor fills. So once a dense
/// factor costs this many times the rounds, the threshold leaps by a power of the excess, up to a limit.
const LOPSIDED: f64 = 4.0;
const LEAP_POWER: i32 = 4;
const LONGEST_LEAP: f64 = 100.0;
/// A dense factorisation does about this many in the time that a round takes to read one number.
const MULTIPLICATIONS_A_READ: f64 = 12.0;
/// Ordering and assembling a factor costs about this many reads for each of its entries.
const READS_AN_ENTRY: f64 = 50.0;
/// A round reads each row about this often.
const READS_A_ROW: usize = 3;
/// A factor may cost this many times what the last step did. If it is refused, fewer couplings are
/// kept and the allowance doubles.
const ALLOWANCE: f64 = 3.0;
const MOST_ATTEMPTS: i32 = 12;
/// A plan for the next step expects mu to fall to this share.
const EXPECTED_FALL: f64 = 0.1;
/// A factor is sparse below this many multiplications for each of its entries.
const SPARSE_MULTIPLICATIONS: f64 = 60.0;

fn is_sparse(factor: &Cholesky) -> bool {
    factor.multiplications < SPARSE_MULTIPLICATIONS * factor.entries() as f64
}

pub(super) struct NormalEquations<'s> {
    scaled: &'s Scaled<'s>,
    matrix: NormalMatrix<'s>,
    blocks: Blocks,
    shape: Arc<Shape>,
    /// For the next weights, made from the present ones.
    pub next_plan: Option<FactorPlan>,
    /// The diagonal D, over bounded columns and then slacks.
    pub weights: Vec<f64>,
    factor: Option<Cholesky>,
    /// Couplings above this many times mu are kept. At 0 the factor is that of the whole matrix.
    threshold: f64,
    /// The multiplications that a factor may take.
    allowance: f64,
    /// Rounds of conjugate gradients since the weights were set.
    rounds: usize,
    /// The free column, with an entry for every row.
    free_column: Option<Vec<f64>>,
    /// The preconditioner applied to the free column, and the product of the two.
    border: Vec<f64>,
    border_product: f64,
}

impl<'s> NormalEquations<'s> {
    pub fn new(scaled: &'s Scaled<'s>) -> Self {
        let blocks = Blocks::new(scaled);
        Self {
            scaled,
            matrix: NormalMatrix::new(scaled),
            shape: Arc::new(blocks.shape(scaled)),
            blocks,
            next_plan: None,
            weights: Vec::new(),
            factor: None,
            threshold: if scaled.program.is_small() {
                0.0
            } else {
                FIRST_THRESHOLD
            },
            allowance: f64::INFINITY,
            rounds: 0,
            free_column: scaled.free.map(|free| {
                let mut column = vec![0.0; scaled.row_count()];
                scaled.add_column(free, 1.0, &mut column);
                column
            }),
            border: Vec::new(),
            border_product: 0.0,
        }
    }

    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// Sets D and builds the preconditioner. Returns whether that worked.
    pub fn prepare(&mut self, weights: Vec<f64>, prices: &[f64], mu: f64) -> bool {
        self.blocks.eliminate(self.scaled, &weights);

        self.weights = weights;
        self.allowance = self.move_threshold();
        self.rounds = 0;

        for attempt in 0..MOST_ATTEMPTS {
            let allowance = self.allowance * 2_f64.powi(attempt);
            let plan = self
                .next_plan
                .take()
                .or_else(|| self.ranking(prices, mu, allowance).plan());
            self.factor = plan.and_then(|plan| {
                plan.factorise(&self.blocks.matrix, &self.blocks.at_nodes(prices))
            });
            if self.factor.is_some() {
                self.prepare_border();
                return true;
            }
            self.threshold *= THRESHOLD_RISE;
        }
        false
    }

    fn ranking(&self, prices: &[f64], mu: f64, allowance: f64) -> Ranking {
        Ranking::new(
            &self.shape,
            &self.blocks.matrix,
            &self.blocks.at_nodes(prices),
            self.threshold * mu,
            allowance,
        )
    }

    /// What to make `next_plan` from. An old plan costs more rounds, so there is none where the
    /// factor is dense and they are dear.
    pub fn next_ranking(&self, prices: &[f64], mu: f64) -> Option<Ranking> {
        is_sparse(self.factor.as_ref()?)
            .then(|| self.ranking(prices, EXPECTED_FALL * mu, self.allowance))
    }

    /// Moves it to even the last step's two costs. Returns the multiplications that a factor may take.
    fn move_threshold(&mut self) -> f64 {
        let Some(last) = self.factor.take().filter(|_| self.threshold > 0.0) else {
            return f64::INFINITY;
        };
        let reads_a_round =
            last.entries() + self.shape.pairs.len() + READS_A_ROW * self.scaled.row_count();
        let iterating = (self.rounds * reads_a_round) as f64;
        let factorising =
            last.multiplications / MULTIPLICATIONS_A_READ + READS_AN_ENTRY * last.entries() as f64;

        let may_fall = self.rounds > MANY_ROUNDS || self.threshold < FIRST_THRESHOLD;
        let least = if may_fall {
            LEAST_THRESHOLD
        } else {
            FIRST_THRESHOLD
        };
        let imbalance = factorising / iterating;
        let mut change = imbalance.sqrt().clamp(THRESHOLD_FALL, THRESHOLD_RISE);
        if !is_sparse(&last) {
            let leap = (imbalance / LOPSIDED).powi(LEAP_POWER);
            change = change.max(leap.min(LONGEST_LEAP));
        }
        self.threshold = (self.threshold * change).max(least);
        ALLOWANCE * MULTIPLICATIONS_A_READ * (iterating + factorising)
    }

    fn prepare_border(&mut self) {
        if let (Some(column), Some(factor)) = (&self.free_column, &mut self.factor) {
            self.border.clone_from(column);
            self.blocks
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
        let rows = right.len();
        let (mut solution, mut free) = guess.map_or((vec![0.0; rows], 0.0), |(prices, free)| {
            (prices.to_vec(), free)
        });

        let mut residual = right.to_vec();
        if let Some(column) = &self.free_column {
            let missing = sum - dot(column, &solution);
            add_multiple(&mut solution, missing / self.border_product, &self.border);
            add_multiple(&mut residual, free, column);
        }
        let mut product = vec![0.0; rows];
        self.matrix.multiply(&self.weights, &solution, &mut product);
        add_multiple(&mut residual, -1.0, &product);

        let mut direction = vec![0.0; rows];
        let mut smoothed = vec![0.0; rows];
        let mut last_energy = f64::INFINITY;
        let most_rounds = if self.threshold > 0.0 {
            MOST_ROUNDS
        } else {
            MOST_REFINEMENTS
        };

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
            if is_met && round > 0 || round >= most_rounds || control.expired() {
                break;
            }

            smoothed.copy_from_slice(&residual);
            if let Some(factor) = &mut self.factor {
                self.blocks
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
            self.matrix
                .multiply(&self.weights, &direction, &mut product);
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
