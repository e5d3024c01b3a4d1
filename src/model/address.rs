//! The address of each number that a row can set or an investment add to.

use super::LinkTerm;

use serde::{Deserialize, Serialize};

use super::StoreField;

/// Pairs, plans, links and investments are counted from 0 over the whole model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Address {
    Demand(u32),
    Supply(u32),
    ShortagePrice(u32),
    SurplusPrice(u32),
    Store(u32, StoreField),
    PlanCost(u32),
    /// A plan and a commodity.
    PlanOutput(u32, u32),
    /// For one commodity, or for all.
    Link(u32, LinkTerm, Option<u32>),
    Yield(u32),
}

/// What a column that names only a pair sets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rate {
    Demand,
    Supply,
}

impl Rate {
    pub fn word(self) -> &'static str {
        match self {
            Self::Demand => "demand",
            Self::Supply => "supply",
        }
    }

    pub fn of(self, pair: usize) -> Address {
        match self {
            Self::Demand => Address::Demand(pair as u32),
            Self::Supply => Address::Supply(pair as u32),
        }
    }
}

impl Address {
    /// Whether a row may make it negative.
    pub fn is_price(self) -> bool {
        matches!(self, Self::ShortagePrice(_) | Self::SurplusPrice(_))
    }

    pub fn is_rate(self) -> bool {
        matches!(self, Self::Demand(_) | Self::Supply(_))
    }
}
