//! Sparse Cholesky factors, `P A P' = L L'`.
//!
//! Terms: a *supernode* is a run of columns of `L` that have the same rows below them, so that they
//! can be stored, and multiplied, as one dense *panel*.
//!
//! Method: `ordering` permutes the matrix, `symbolic` finds the supernodes, and `analysis` holds
//! both. `numeric` fills the supernodes from left to right, with dense products from ndarray for
//! large updates. `factor` holds the result as a preconditioner, and `precise` as it is.
//!
//! Cost: [`Ordering::multiplications`].
//! Source: Ng and Peyton, *Block sparse Cholesky algorithms on advanced uniprocessor computers*
//! (1993); Amestoy, Davis and Duff, *An approximate minimum degree ordering algorithm* (1996).

mod analysis;
mod factor;
mod numeric;
mod ordering;
mod precise;
mod symbolic;

pub(super) use analysis::Analysis;
pub(super) use factor::Cholesky;
pub(super) use ordering::Ordering;
pub(super) use precise::PreciseFactor;
