//! Who is short, what cooperation bought, and what would help.
//!
//! | module | job |
//! | --- | --- |
//! | `explanation` | An explanation, as plain data |
//! | `links` | The new links that raise the margin most |
//! | `pools` | Which queues share their producers, with one commodity |
//! | `question` | The solves behind an explanation |
//! | `supply` | What more supply would do |
//! | `upgrades` | The links that are full, and what more capacity would give |
//! | `ways` | Which ways some balanced policy uses, and on which some leaves room |

mod explanation;
mod links;
mod pools;
mod question;
mod supply;
mod upgrades;
mod ways;

pub use crate::model::Amount;
pub use crate::region::{Axis, GainRegion, Region, gain_region, region};
pub use explanation::{Explanation, Shortfall, Standing, Tier};
pub use links::{LinkSearch, NewLink};
pub use pools::{Pool, Pooling, UnusedLink};
pub use question::explain;
pub use upgrades::{LinkPrice, SchedulePrice, Upgrade};

pub(crate) use upgrades::full_links;
