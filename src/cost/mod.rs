//! The least cost of meeting demand, with the prices that prove it. The least unserved demand is
//! the same problem in another [`Market`](crate::proof::Market).
//!
//! | module | job |
//! | --- | --- |
//! | `least` | One model, by a linear program |
//! | `warm` | One model under many rows of rates |
//! | `dust` | Amounts that only rounding keeps from 0 |
//! | `merit` | One pooled commodity, which needs no program |
//! | `components` | A model's components, each by the method that suits it |

mod components;
mod dust;
mod least;
mod merit;
mod warm;

pub(crate) use components::Components;
pub(crate) use dust::is_dust;
pub(crate) use least::{Cheapest, Ending, Precision, least_cost, least_unserved_policy};
pub(crate) use merit::MeritOrder;
pub(crate) use warm::least_costs;
