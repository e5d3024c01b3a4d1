//! How much of the matrix on the nodes each step's factor keeps.
//!
//! Method: where the graph is narrow, as a map of one commodity is, one plan keeps everything for all
//! steps, and conjugate gradients only refine. Elsewhere what counts as stiff moves from step to step,
//! to balance the cost of the factor with that of the rounds. While a factor is cheap beside its plan,
//! another thread may plan the next step's from this step's strengths.
//!
//! Costs are counted in *reads*: the time that a round takes to read one number.

use std::sync::Arc;

use super::nodes::{NodeMatrix, Shape};
use super::preconditioner::{Budget, FactorPlan, Ranking};
use crate::lp::cholesky::Cholesky;

/// The whole matrix is factorised if that takes no more than this many multiplications a coupling.
const WHOLE_MULTIPLICATIONS: f64 = 600.0;
/// A factor of a grid takes about this many for each cube of the grid's width.
const MULTIPLICATIONS_A_CUBE: f64 = 5.0;

/// Where the threshold starts, in multiples of mu. It goes lower only once the rounds are many.
const FIRST_THRESHOLD: f64 = 1e3;
const MANY_ROUNDS: usize = 30;
const LEAST_THRESHOLD: f64 = 1e-3;
/// The threshold moves by a factor in this range from one step to the next.
const THRESHOLD_FALL: f64 = 0.4;
const THRESHOLD_RISE: f64 = 3.0;
/// Where many solutions are optimal, strengths outgrow that rise and the factor fills. So once a dense
/// factor costs this many times the rounds, the chords are counted, until it costs less than they do.
const LOPSIDED: f64 = 6.0;
/// Their number moves by this power of the imbalance's excess over the second. It errs on the side
/// of the factor, since a chord too few can cost hundreds of rounds.
const CHORD_POWER: f64 = -0.15;
const SAFE_IMBALANCE: f64 = 3.0;
const CHORD_FALL: f64 = 0.5;

/// A dense factorisation does about this many in a read.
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

/// What the last factor took.
#[derive(Clone, Copy)]
struct Expense {
    entries: usize,
    multiplications: f64,
    chords: usize,
}

impl Expense {
    fn is_sparse(self) -> bool {
        self.multiplications < SPARSE_MULTIPLICATIONS * self.entries as f64
    }
}

pub(super) struct Planner {
    shape: Arc<Shape>,
    unknowns: usize,
    whole: Option<FactorPlan>,
    /// For the next weights, made from the present ones.
    pub next_plan: Option<FactorPlan>,
    /// Couplings above this many times mu are kept.
    threshold: f64,
    budget: Budget,
    last: Option<Expense>,
}

impl Planner {
    /// A program that `is_small` is factorised whole at any cost.
    pub fn new(shape: Shape, unknowns: usize, is_small: bool) -> Self {
        let shape = Arc::new(shape);
        let most = WHOLE_MULTIPLICATIONS * shape.pairs.len() as f64;
        // The width is far cheaper to find than an order, and rules out most graphs.
        let whole = if is_small {
            FactorPlan::whole(&shape, f64::INFINITY)
        } else if shape.is_narrower_than((most / MULTIPLICATIONS_A_CUBE).cbrt() as usize) {
            FactorPlan::whole(&shape, most)
        } else {
            None
        };

        Self {
            shape,
            unknowns,
            whole,
            next_plan: None,
            threshold: FIRST_THRESHOLD,
            budget: Budget {
                multiplications: f64::INFINITY,
                chords: usize::MAX,
            },
            last: None,
        }
    }

    /// `prices` are those of the nodes, and `rounds` those that the last factor served for.
    pub fn factorise(
        &mut self,
        matrix: &NodeMatrix,
        prices: &[f64],
        mu: f64,
        rounds: usize,
    ) -> Option<Cholesky> {
        if let Some(whole) = &self.whole {
            return whole.factorise(matrix, prices);
        }
        if let Some(last) = self.last.take() {
            self.balance(last, rounds);
        }

        for attempt in 0..MOST_ATTEMPTS {
            let budget = Budget {
                multiplications: self.budget.multiplications * 2_f64.powi(attempt),
                ..self.budget
            };
            let plan = self.next_plan.take().or_else(|| {
                Ranking::new(&self.shape, matrix, prices, self.threshold * mu, budget).plan()
            });
            if let Some(plan) = plan
                && let Some(factor) = plan.factorise(matrix, prices)
            {
                self.last = Some(Expense {
                    entries: factor.entries(),
                    multiplications: factor.multiplications,
                    chords: plan.chords,
                });
                return Some(factor);
            }
            self.threshold *= THRESHOLD_RISE;
        }
        None
    }

    /// What to make `next_plan` from. An old plan costs more rounds, so there is none where the
    /// factor is dense and they are dear.
    pub fn next_ranking(&self, matrix: &NodeMatrix, prices: &[f64], mu: f64) -> Option<Ranking> {
        let threshold = self.threshold * EXPECTED_FALL * mu;
        self.last?
            .is_sparse()
            .then(|| Ranking::new(&self.shape, matrix, prices, threshold, self.budget))
    }

    /// Moves the threshold and the budget, to even the last step's two costs.
    fn balance(&mut self, last: Expense, rounds: usize) {
        let reads_a_round = last.entries + self.shape.pairs.len() + READS_A_ROW * self.unknowns;
        let iterating = (rounds * reads_a_round) as f64;
        let factorising =
            last.multiplications / MULTIPLICATIONS_A_READ + READS_AN_ENTRY * last.entries as f64;
        let imbalance = factorising / iterating;

        let may_fall = rounds > MANY_ROUNDS || self.threshold < FIRST_THRESHOLD;
        let least = if may_fall {
            LEAST_THRESHOLD
        } else {
            FIRST_THRESHOLD
        };
        let change = imbalance.sqrt().clamp(THRESHOLD_FALL, THRESHOLD_RISE);
        self.threshold = (self.threshold * change).max(least);

        let is_counted = self.budget.chords != usize::MAX && imbalance > 1.0;
        let growth = (imbalance / SAFE_IMBALANCE)
            .powf(CHORD_POWER)
            .max(CHORD_FALL);
        self.budget = Budget {
            multiplications: ALLOWANCE * MULTIPLICATIONS_A_READ * (iterating + factorising),
            chords: if is_counted || imbalance > LOPSIDED && !last.is_sparse() {
                (last.chords as f64 * growth) as usize
            } else {
                usize::MAX
            },
        };
    }
}
