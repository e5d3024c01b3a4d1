//! A verified result as a certificate in the VIPR format, for a checker that shares no code with this one.
//!
//! Method: state the question's plain program. The result's operations are a solution of it, which proves one
//! bound. Its prices are dual multipliers, which prove the other by weak duality, or that there is no solution
//! by Farkas's lemma. A tree of branch and bound becomes assumptions that are discharged in pairs.
//! Cost: one pass over the program, and one more for each further leaf of a tree.
//! Source: Cheung, Gleixner and Steffy, *Verifying integer programming results* (2017).
//!
//! | module | job |
//! | --- | --- |
//! | `claims` | From each kind of result to its program and its evidence |
//! | `solution` | The value of each variable |
//! | `duals` | The multiplier of each constraint |
//! | `vipr` | The file |

mod claims;
mod duals;
mod solution;
mod vipr;

pub(in crate::proof) use claims::write;
