//! Linear programs, and the methods that solve them. Nothing here knows what a model is.
//!
//! | module | job |
//! | --- | --- |
//! | `program` | The problem in rationals |
//! | `scaled`, `rescaling` | The same in floats, and what floats can estimate of its solution |
//! | `interior`, `cholesky` | The interior-point method, which searches at any size |
//! | `direct` | The same with a whole factor, for the long and thin programs of stores and investments |
//! | `first_order`, `polishing`, `sparse` | Cheap steps to a few digits, for the largest programs |
//! | `warm` | A dual simplex method, for one small program under many right-hand sides |
//! | `simplex` | microlp, as a second opinion |
//! | `exact` | The rational simplex method, which finishes what the others start |

mod cholesky;
mod direct;
pub(crate) mod exact;
mod first_order;
mod interior;
mod polishing;
mod program;
mod rescaling;
mod scaled;
pub(crate) mod simplex;
mod sparse;
mod warm;

pub(crate) use direct::{DirectPath, Form};
pub(crate) use first_order::FirstOrder;
pub(crate) use interior::{HANDOVER_ERROR, InteriorPoint, Step, Stride};
pub(crate) use program::{Column, Kind, Program};
pub(crate) use rescaling::{solve_exactly, well_scaled};
pub(crate) use scaled::{Estimate, Scaled};
pub(crate) use warm::WarmSimplex;
