//! An interior-point method that factorises its whole matrix, for programs over many rows of a table.
//!
//! Terms: a row with one column is a *limit* on that column, and is kept out of the matrix. A *border*
//! column, such as an investment, reaches so many rows that it would fill the factor.
//!
//! Method: Mehrotra's predictor-corrector steps with upper bounds, and Gondzio's correctors. Such
//! programs are long and thin, so a sparse Cholesky factor of the normal equations is cheap. The
//! border comes in by Woodbury's identity, and conjugate gradients mend the digits that this loses.
//!
//! Cost: 20 to 100 steps. With s stores, each takes O(s^3) for each row of the table.
//! Source: Wright, *Primal-Dual Interior-Point Methods* (1997), chapters 10 and 11; Gondzio,
//! *Multiple centrality corrections in a primal-dual method for linear programming* (1996).
//!
//! | module | job |
//! | --- | --- |
//! | `form` | The program with equations and limits, in the order of elimination |
//! | `equations` | The normal equations of one step |
//! | `step` | The path from the first point to the optimum |

mod equations;
mod form;
mod step;

pub(crate) use form::Form;
pub(crate) use step::DirectPath;
