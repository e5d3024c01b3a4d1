//! Linear programs, and the methods that solve them. Nothing here knows what a model is.
//!
//! | module | job |
//! | --- | --- |
//! | `program` | The problem in rationals |
//! | `scaled`, `rescaling` | The same in floats, and what floats can estimate of its solution |
//! | `search` | The one way through the methods below, from floats to a proof and a chosen optimum |
//! | `interior`, `cholesky` | The interior-point method, which searches at any size |
//! | `direct` | The same with a whole factor, for the long and thin programs of stores and investments |
//! | `mehrotra` | What those two share |
//! | `first_order`, `polishing`, `sparse` | Cheap steps to a few digits, for the largest programs |
//! | `simplex` | The simplex method in floats: crossover, further goals, and warm starts |
//! | `exact` | The rational simplex method, which finishes what the others start |

mod cholesky;
mod direct;
pub(crate) mod exact;
mod first_order;
mod interior;
mod mehrotra;
mod polishing;
mod program;
mod rescaling;
mod scaled;
pub(crate) mod search;
mod simplex;
mod sparse;

pub(crate) use interior::HANDOVER_ERROR;
pub(crate) use program::{Column, Kind, Program, ProgramRow};
use rescaling::well_scaled;
pub(crate) use scaled::{Estimate, Scaled};
pub(crate) use simplex::{RevisedSimplex, Stop};
