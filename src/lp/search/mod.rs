//! The one way from a program to a proof, and on to the optimum that is shown.
//!
//! Terms: a question's *evidence* turns a solution into a policy and prices, and judges the bounds
//! that they prove. The *optimal face* is the set of all optimal solutions.
//!
//! Method: a ladder, each rung of which starts from the last. It ends when the evidence is satisfied.
//!
//! 1. Follow the central path in floats, and round a point each time that the error has fallen tenfold.
//! 2. Solve exactly on the basis that the last point suggests. Its prices lie inside their range.
//! 3. Cross over to a vertex by the simplex method, and round that.
//! 4. Refine the basis until it is optimal in rationals, at the last by exact pivots.
//!
//! The last rung cannot fail, so only a time limit leaves a question open. Whichever rung proves the
//! objective, the question's ties are then broken on the optimal face, and that choice is proved too.
//!
//! Source: Gleixner and Steffy, *Linear programming using limited-precision oracles* (2020).
//!
//! | module | job |
//! | --- | --- |
//! | `evidence` | What a question gives to the search |
//! | `ladder`, `method` | The rungs, and the choice of the first |
//! | `path`, `pacing` | The first rung, and how it spends a time limit |
//! | `face`, `ties`, `balance` | The optimal face in pieces, and the further goals on it |

mod balance;
mod evidence;
mod face;
mod ladder;
mod method;
mod pacing;
mod path;
mod ties;

pub(crate) use evidence::{Evidence, Point, Room};
pub(crate) use ladder::{Depth, Ending, Search, solve_exactly};
pub(crate) use method::{Fallback, Method};
pub(crate) use ties::{SumLimit, TieBreak, Ties, thinned};
