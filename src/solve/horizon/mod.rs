//! The least cost over rows that stores, investments or a limit on unserved demand tie together.
//!
//! Method: state all rows as one program, and let the search turn its solutions into operations and
//! valuations that `proof::horizon` accepts.
//!
//! Cost: that of `lp::direct`, and about 400 bytes for each column of the program.
//!
//! | module | job |
//! | --- | --- |
//! | `problem` | The question and its bounds |
//! | `statement`, `links` | All rows as one program |
//! | `node`, `ample` | Rows that need no network in it |
//! | `operations`, `valuations` | From its solution to the evidence of each bound |
//! | `tied`, `separate`, `solving` | The way to a proof, for rows that are tied and for rows that are not |
//! | `ties` | Which of the optimal operations are shown |

mod ample;
mod links;
mod node;
mod operations;
mod problem;

mod separate;
mod solving;
mod statement;
mod tied;
mod ties;
mod valuations;

pub(crate) use problem::{Exactness, Operated, Preference, Priced, Problem, Solved};
