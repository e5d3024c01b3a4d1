//! The least cost over rows that stores, investments or a limit on unserved demand tie together.
//!
//! Method: state all rows as one program, follow its central path in floats, and round a point near
//! the end to operations and valuations that `proof::horizon` accepts. A small program, or one whose
//! bounds rounding cannot close, is finished in rationals.
//!
//! Cost: that of `lp::direct`, and about 400 bytes for each column of the program.
//!
//! | module | job |
//! | --- | --- |
//! | `problem` | The question and its bounds |
//! | `statement`, `node` | All rows as one program |
//! | `operations`, `valuations` | From its solution to the evidence of each bound |
//! | `search`, `separate`, `solving` | The way to a proof, for rows that are tied and for rows that are not |

mod node;
mod operations;
mod problem;
mod search;
mod separate;
mod solving;
mod statement;
mod valuations;

pub(crate) use problem::{Exactness, Operated, Priced, Problem, Solved};
