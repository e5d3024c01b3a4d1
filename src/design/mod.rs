//! What to build or whom to hire, for the least money.
//!
//! ```
//! let model = coopnet::io::parse_model(
//!     "{entities: [{name: desk, demand: 2.5}],
//!       investments: [{name: agent, cost: 40, whole: true, adds: {desk.supply: 1}}]}",
//! )?;
//! let found = coopnet::design::design(&model, &Default::default())?;
//! assert_eq!(found.best.unwrap().amounts, [3.into()]);
//! assert_eq!(found.lower, Some(120.into()));
//! # Ok::<(), coopnet::Error>(())
//! ```
//!
//! | module | job |
//! | --- | --- |
//! | `question`, `answer` | The calls, and plain data out and in |
//! | `screen` | Sets aside the rows that need nothing built |
//! | `tree`, `improve` | Branch and bound, and the search for a good design to start it |
//! | `ties` | Which of the best designs is shown |
//! | `margins` | What would happen with nothing built, and the price at which each thing would pay |
//! | `optimum` | The best design of a problem, with the tree that proves it |

mod answer;
mod improve;
mod margins;
pub(crate) mod optimum;
mod question;
mod screen;
mod ties;
mod tree;

pub use crate::proof::DesignStatus;
pub use answer::{Baseline, BreakEven, Choice, Design, DesignOptions, Unservable};
pub use question::{design, design_over};
