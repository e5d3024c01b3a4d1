//! Splits the least total cost among the players, and says whether any group would leave.
//!
//! A *player* is an [owner](crate::Model::owner). A group's cost is the least at which its entities
//! meet their demand with their own supplies, plans and links, buying and selling outside at their
//! own prices.
//!
//! ```
//! let model = coopnet::io::parse_model(
//!     "{entities: [{name: sun, supply: 1}, {name: home, demand: 2, shortage_price: 3}], links: all}",
//! )?;
//! let bill = coopnet::share::share(&model, &Default::default())?;
//! assert_eq!(bill.players[0].pays, (-3).into());
//! assert_eq!(bill.stable, Some(true));
//! # Ok::<(), coopnet::Error>(())
//! ```
//!
//! [`CostTable`] has the Shapley value and the nucleolus of any table of costs.

mod bill;
mod coalitions;
mod gather;
mod group_sums;
mod nucleolus;
mod pooled;
mod question;
mod rules;
mod sampled;
mod settle;
mod span;
mod stored;
mod sums;
mod table;

pub use crate::proof::{Item, Rule, StatementLine};
pub use bill::{Bill, BillPart, Leavers, LocalPrice, Payment, Player, ShareOptions};
pub use question::{leavers_of_bargain, share, share_over};
pub use rules::groups_to_solve;
pub use table::CostTable;
