//! The JSON form of results. `docs/results.md` describes each field.
//!
//! Names are borrowed when a result is written and owned when one is read.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Cause, Rule, Status, Verdict};
use crate::number::Rational;

pub(crate) const CHECK_FORMAT: &str = "coopnet/check/1";
pub(crate) const POLICY_FORMAT: &str = "coopnet/policy/1";
pub(crate) const NASH_FORMAT: &str = "coopnet/nash/1";
pub(crate) const SHARE_FORMAT: &str = "coopnet/share/1";

type Name<'a> = Cow<'a, str>;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Check<'a, Prices = Vec<Price<'a>>> {
    pub format: Name<'a>,
    pub verdict: Verdict,
    pub margin: Option<Interval>,
    pub complete: bool,
    pub pairs_left_out: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub options: Option<Options>,
    pub bottleneck: Prices,
    /// Only on a network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock_prices: Option<Prices>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<Policy<'a>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Interval {
    pub value: f64,
    pub lower: Rational,
    pub upper: Rational,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The options that change the question. Those left at their defaults are not written.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Options {
    #[serde(skip_serializing_if = "is_default")]
    pub all_pairs: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub undirected: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub relay: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub plain_links: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub demand: Option<Vec<Rational>>,
    #[serde(skip_serializing_if = "is_default")]
    pub supply: Option<Vec<Rational>>,
    #[serde(skip_serializing_if = "is_default")]
    pub tolerance: Option<Rational>,
    #[serde(skip_serializing_if = "is_default")]
    pub eps1: Rational,
    #[serde(skip_serializing_if = "is_default")]
    pub eps2: Rational,
    #[serde(skip_serializing_if = "is_default")]
    pub shortage_price: Option<Rational>,
    #[serde(skip_serializing_if = "is_default")]
    pub transfers: bool,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Price<'a> {
    pub entity: Name<'a>,
    pub commodity: Name<'a>,
    pub price: Rational,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Policy<'a> {
    pub plans: Vec<PlanShare<'a>>,
    pub service: Vec<Service<'a>>,
    /// Only on a network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flows: Option<Vec<Flow<'a>>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Flow<'a> {
    /// From 1. `None` for what an entity serves itself.
    pub link: Option<usize>,
    pub from: Name<'a>,
    pub to: Name<'a>,
    pub commodity: Name<'a>,
    pub rate: f64,
    pub exact: Rational,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlanShare<'a> {
    pub entity: Name<'a>,
    pub plan: Name<'a>,
    pub probability: f64,
    pub exact: Rational,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Service<'a> {
    pub from: Name<'a>,
    pub to: Name<'a>,
    pub commodity: Name<'a>,
    pub probability: f64,
    pub exact: Rational,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Nash<'a> {
    pub format: Name<'a>,
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub h_star: Option<String>,
    pub log_product: Option<LogProduct>,
    pub total_cost: Option<f64>,
    #[serde(default)]
    pub options: Options,
    pub entities: Vec<Entity<'a>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub transfers: Vec<Transfer<'a>>,
    pub policy: Option<Policy<'a>>,
    /// Only on a network: those that go with `proof.upper`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock_prices: Option<Vec<Price<'a>>>,
    pub proof: Evidence<'a>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LogProduct {
    pub value: Option<f64>,
    pub upper: Option<f64>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entity<'a> {
    pub name: Name<'a>,
    pub standalone_cost: f64,
    pub cost: Option<f64>,
    pub payment: Option<f64>,
    pub gain: Option<f64>,
    pub exact: ExactAmounts,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ExactAmounts {
    pub standalone_cost: Rational,
    pub cost: Option<Rational>,
    pub payment: Option<Rational>,
    pub gain: Option<Rational>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Transfer<'a> {
    pub from: Name<'a>,
    pub to: Name<'a>,
    pub amount: f64,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Evidence<'a> {
    /// What each entity runs alone, and its own prices: they bound its stand-alone cost.
    pub alone_plans: Vec<PlanShare<'a>>,
    pub alone_prices: Vec<Price<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper: Option<Multipliers<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_gain: Option<Multipliers<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub obstacle: Option<Obstacle<'a>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Multipliers<'a> {
    /// One for each entity.
    pub w: Vec<Rational>,
    pub y: Vec<Price<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pi: Option<Vec<Price<'a>>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Obstacle<'a> {
    pub cause: Cause,
    pub entities: Vec<Name<'a>>,
    pub multipliers: Multipliers<'a>,
    /// When someone must lose: shows that the demand itself can be met.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<Policy<'a>>,
}

impl Obstacle<'_> {
    /// The `reason` field. Its words are part of the format, since the checker compares them.
    pub fn reason(&self) -> String {
        let start = match self.cause {
            Cause::Demand => "demand cannot be met for",
            Cause::Loss => "someone must lose, or gain less than eps2, among",
        };
        format!("{start}: {}", self.entities.join(", "))
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Share<'a> {
    pub format: Name<'a>,
    pub rule: Rule,
    pub rows: usize,
    pub total_cost: Interval,
    pub options: Options,
    pub entities: Vec<Player<'a>>,
    pub stable: Option<bool>,
    pub leavers: Option<Leavers<'a>>,
    pub transfers: Vec<Transfer<'a>>,
    pub prices: Vec<MeanPrice<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<usize>,
    /// One for each row.
    pub proof: Cow<'a, [Row]>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Player<'a> {
    pub name: Name<'a>,
    pub alone: f64,
    pub pays: f64,
    /// Of a sampled `pays`, at 95%.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<[f64; 2]>,
    pub exact: ExactBill,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ExactBill {
    pub alone: Rational,
    pub pays: Rational,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Leavers<'a> {
    pub members: Vec<Name<'a>>,
    pub saving: f64,
    pub exact: Rational,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct MeanPrice<'a> {
    pub entity: Name<'a>,
    pub commodity: Name<'a>,
    pub demand: f64,
    pub stock: f64,
}

/// One row's rates, where they are not the model's, and what settles its costs.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Row {
    pub weight: Rational,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand: Option<Vec<Rational>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supply: Option<Vec<Rational>>,
    /// A pool under one tariff needs neither, nor does a row of weight 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub together: Option<Box<Settlement>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alone: Option<Box<Settlement>>,
}

/// A policy and prices by position, from 0, since a year of them would be long by name.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Settlement {
    /// Entity, plan and probability.
    pub plans: Vec<(usize, usize, Rational)>,
    /// Link, sender, receiver, commodity and rate.
    pub flows: Vec<(Option<usize>, usize, usize, usize, Rational)>,
    pub y: Vec<Rational>,
    pub pi: Vec<Rational>,
}

/// A result read from a file, for [`verify`](crate::verify).
#[derive(Debug)]
pub struct SavedResult {
    pub(crate) record: Saved,
    /// Its top-level fields that the format does not have.
    pub(crate) foreign_fields: Vec<String>,
    /// Whether [`Self::verify_rows`] has found its rows to be those of some tables.
    pub(crate) rows_compared: std::sync::atomic::AtomicBool,
}

#[derive(Debug)]
pub(crate) enum Saved {
    Policy(Box<Check<'static>>),
    Nash(Box<Nash<'static>>),
    Share(Box<Share<'static>>),
}

impl Saved {
    pub fn fields(&self) -> &'static [&'static str] {
        match self {
            Self::Policy(_) => &[
                "format",
                "verdict",
                "margin",
                "complete",
                "pairs_left_out",
                "options",
                "bottleneck",
                "stock_prices",
                "policy",
            ],
            Self::Nash(_) => &[
                "format",
                "status",
                "reason",
                "h_star",
                "log_product",
                "total_cost",
                "options",
                "entities",
                "transfers",
                "policy",
                "stock_prices",
                "proof",
            ],
            Self::Share(_) => &[
                "format",
                "rule",
                "rows",
                "total_cost",
                "options",
                "entities",
                "stable",
                "leavers",
                "transfers",
                "prices",
                "samples",
                "proof",
            ],
        }
    }

    pub fn options(&self) -> Option<&Options> {
        match self {
            Self::Policy(record) => record.options.as_ref(),
            Self::Nash(record) => Some(&record.options),
            Self::Share(record) => Some(&record.options),
        }
    }

    /// Whether it has the form of a plain model's result, as all of the first release have.
    pub fn is_plain(&self) -> bool {
        match self {
            Self::Policy(record) => record.stock_prices.is_none(),
            Self::Nash(record) => record.stock_prices.is_none(),
            Self::Share(_) => false,
        }
    }
}
