//! Linear programs in rational arithmetic, started from a floating-point answer.
//!
//! Method: among the variables that the estimate uses, pick a basis. Hold the others at their
//! rounded values, hold the prices of rows that the basis does not span at theirs, and solve for the
//! rest exactly. If the estimate guessed right, that is already optimal, and it lies inside the
//! optimal face, so every queue that can have a price has one. If not, the primal simplex method goes
//! on from there: first to remove infeasibility, then to optimise, with Bland's rule against cycling.
//!
//! Cost: one factorisation and two solves, and two more solves for each pivot needed.
//! Source: Ye, *On the finite convergence of interior-point algorithms* (1992); Applegate, Cook,
//! Dash and Espinoza, *Exact solutions to linear programming problems* (2007).
//!
//! | module | job |
//! | --- | --- |
//! | `factor` | A sparse LU factorisation in rational arithmetic that also picks a basis |
//! | `outcome` | What an exact solve starts from, and what it ends with |
//! | `simplex` | The primal simplex method in rationals, from any guess |
//! | `tableau` | A program of a few rows, such as one entity's own, exactly |

mod factor;
mod outcome;
mod simplex;
mod tableau;

pub(crate) use outcome::{BasicSolution, Optimum, Outcome, Start, Variable};
pub(crate) use simplex::{solve, solve_within, try_basis};
pub(crate) use tableau::solve_tiny;
