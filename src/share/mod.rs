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
//!
//! | module | job |
//! | --- | --- |
//! | `bill` | The question and the answer, as plain data |
//! | `coalitions` | The exact cost of each group of players in one component, over all rows |
//! | `gather` | Settles the rows of a table, one by one or run by run, and gathers what a bill needs of them |
//! | `group_sums` | The sum of a list over any group, from two small tables |
//! | `nucleolus` | The nucleolus of a table of costs, exactly |
//! | `pooled` | The cost of every group in a pool, with no linear program |
//! | `question` | The calls: settle the rows, then split by the rule |
//! | `rules` | The four rules, a component at a time |
//! | `sampled` | The Shapley value from random orders of joining |
//! | `settle` | Settles every row on its own, together and alone, and keeps the books |
//! | `span` | The groups whose payments are already fixed: those in the linear span of some others |
//! | `stored` | Settles all rows of a run at once |
//! | `sums` | The sums behind the costs of a pool's groups, in any kind of number that adds exactly |
//! | `table` | A cooperative game as the cost of every group, with its Shapley value |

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
