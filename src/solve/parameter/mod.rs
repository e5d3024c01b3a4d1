//! The highest parameter at which a demand can be served.
//!
//! | module | job |
//! | --- | --- |
//! | `demand` | The question, and the bounds proved of it |
//! | `by_flow` | One commodity with no losses |
//! | `by_program`, `warm` | A linear program: once, and under many rows |

mod by_flow;
mod by_program;
mod demand;

mod warm;

pub(super) use by_flow::{balance_flow, by_flow};
pub(super) use by_program::by_program;
pub(crate) use demand::{Bracket, ParametricDemand, SearchEnd, Wanted};
pub(super) use warm::warm_margins;
