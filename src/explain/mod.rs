//! Who is short, what cooperation bought, and what would help.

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
