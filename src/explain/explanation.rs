//! An explanation, as plain data.

use super::{LinkPrice, LinkSearch, Upgrade};
use crate::margin::Check;
use crate::model::{Amount, Policy, Price};
use crate::number::Rational;
use crate::proof::Bounds;

/// The answer of [`check`](crate::check), in the model's own terms.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Explanation {
    /// The verdict and the margin.
    pub check: Check,
    /// The largest factor by which all demand can be multiplied. `None` if there is no demand.
    pub max_scale: Option<Bounds>,
    /// Each entity alone and in cooperation.
    pub entities: Vec<Standing>,
    /// The tiers, tightest first. With several commodities or losses, a large model gets the first few.
    pub tiers: Vec<Tier>,
    /// Which queues share their producers. It needs one commodity, no schedules, and all the tiers.
    pub pooling: Option<super::Pooling>,
    /// The policy that earns the tiers.
    pub policy: Policy,
    /// If the demand is unsustainable, the least of it that must be shed. As much supply, added at the
    /// same places, is enough too.
    pub shortfall: Option<Shortfall>,
    /// The least supply that must be added instead. That is the same, unless some efficiency is above 1.
    pub extra_supply: Option<Shortfall>,
    /// For each producer and commodity, the most that a unit more supply can add to the margin.
    pub supply_prices: Vec<Price>,
    /// One more unit at the first producer of the highest price, with the margin on solving again.
    pub supply_trial: Option<(Amount, Bounds)>,
    /// The new links that raise the margin most, among plain ones that work one way.
    pub links: LinkSearch,
    /// The links that are full under every policy that earns the margin, dearest first.
    pub full_links: Vec<LinkPrice>,
    /// Those of them whose capacity, if it were lifted, raises the margin most, best first.
    pub upgrades: Vec<Upgrade>,
    /// The schedules that have no time to spare under any such policy, dearest first.
    pub full_schedules: Vec<super::SchedulePrice>,
    /// False if the time limit cut any part short.
    pub complete: bool,
    /// False if it cut the tiers short, so that the policy is only the best one found.
    pub(crate) is_balanced: bool,
}

/// How one entity fares. Both numbers are `None` if it has no queue.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Standing {
    /// Its margin with no links.
    pub margin_alone: Option<Rational>,
    /// The least slack among its queues, under the balanced policy.
    pub slack: Option<Rational>,
}

impl Standing {
    /// Whether it can meet its own demand.
    pub fn stands_alone(&self) -> bool {
        !self
            .margin_alone
            .as_ref()
            .is_some_and(Rational::is_negative)
    }
}

/// Queues that can all get the same slack, and no more without cost to a tighter one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Tier {
    /// Service received less demand.
    pub slack: Bounds,
    /// The queues, as (entity, commodity).
    pub queues: Vec<(usize, usize)>,
}

/// Amounts to take from demand, or to add to supply.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The sum of the amounts, each in its commodity's own unit. No smaller sum is enough.
    pub total: Rational,
    /// Where, largest first.
    pub amounts: Vec<Amount>,
}
