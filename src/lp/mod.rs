//! Linear programs, and the methods that solve them. Nothing here knows what a model is.
//!
//! | module | job |
//! | --- | --- |
//! | `program` | The problem in rationals |
//! | `scaled`, `rescaling` | The same in floats, and what floats can estimate of its solution |
//! | `interior`, `cholesky` | The interior-point method, which searches at any size |
//! | `warm` | A dual simplex method, for one small program under many right-hand sides |
//! | `simplex` | microlp, as a second opinion |
//! | `exact` | The rational simplex method, which finishes what the others start |

mod cholesky;
pub(crate) mod exact;
mod interior;
mod program;
mod rescaling;
mod scaled;
pub(crate) mod simplex;
mod warm;

pub(crate) use interior::{HANDOVER_ERROR, InteriorPoint, Step};
pub(crate) use program::{Column, Kind, Program};
pub(crate) use rescaling::{solve_exactly, well_scaled};
pub(crate) use scaled::{Estimate, Scaled};
pub(crate) use warm::WarmSimplex;
