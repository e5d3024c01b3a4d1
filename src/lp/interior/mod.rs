//! One primal-dual interior-point loop for every program.
//!
//! Terms: each bounded column and each row's slack has a dual, and the product of the two is its
//! *complementarity*. The mean of those is *mu*. The *central path* is where all of them are equal.
//!
//! Method: Mehrotra's predictor-corrector steps from an infeasible start. A slack with a log term
//! aims at its weight plus mu, so the Nash objective needs no cone. The caller takes steps until a
//! point can be proved.
//!
//! Cost: 15 to 50 steps, each with a few solves of the normal equations.
//! Source: Wright, *Primal-Dual Interior-Point Methods* (1997), chapter 10.
//!
//! | module | job |
//! | --- | --- |
//! | `start`, `step`, `stride` | The first point, and the way from each to the next |
//! | `projection` | From a point inside to an estimate on the optimal face |
//! | `newton`, `normal` | The linear system of a step, by conjugate gradients |
//! | `layout`, `matrix`, `bundles`, `blocks` | Its matrix, and the elimination of its private rows |
//! | `nodes`, `planner`, `preconditioner` | What that leaves, and an approximate inverse of it |

mod blocks;
mod bundles;
mod layout;
mod matrix;
mod newton;
mod nodes;
mod normal;
mod planner;
mod preconditioner;
mod projection;
mod start;
mod step;
mod stride;

pub(super) use start::natural_point;
pub(crate) use step::{HANDOVER_ERROR, InteriorPoint, Step};
pub(crate) use stride::Stride;
