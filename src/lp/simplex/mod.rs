//! The revised simplex method in floating point: from a point or an old basis to an optimal vertex.
//!
//! Terms: the *variables* are the columns and the slacks of the rows, each between two bounds. A
//! *basis* has one variable for each row, and the others rest at a bound. One that rests between its
//! bounds, as at an interior point, is *superbasic*. A variable's *reduced cost* is what a unit more
//! of it would cost, once the basic ones have made room.
//!
//! Method: the dual simplex method restores feasibility, on costs that are shifted to suit it. The
//! primal method then optimises the true costs, so neither needs a first phase. *Crossover* pushes
//! each superbasic variable to a bound or into the basis. Like every float, the result proves nothing.
//!
//! Cost: a pivot takes time in proportion to the entries that it changes.
//! Source: Koberstein, *The dual simplex method, techniques for a fast and stable implementation*
//! (2005); Megiddo, *On finding primal- and dual-optimal bases* (1991).
//!
//! | module | job |
//! | --- | --- |
//! | `form` | The program with bounds on its variables, scaled |
//! | `state`, `dual`, `primal` | The basis with its values, and the two ways to improve it |
//! | `vertex` | From an estimate to a basis, and back |
//! | `refinement` | From a basis to the exact optimum |
//! | `factor`, `markowitz`, `changes` | The LU factor of the basis |
//! | `lists`, `agenda`, `scores` | Containers that let a pivot touch only what it changes |

mod agenda;
mod changes;
mod dual;
mod factor;
mod form;
mod lists;
mod markowitz;
mod primal;
mod refinement;
mod scores;
mod state;
mod vertex;

pub(crate) use state::{RevisedSimplex, Stop};

#[cfg(test)]
mod tests;
