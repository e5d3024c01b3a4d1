//! The JSON form of results. `docs/results.md` describes each field.
//!
//! Names are borrowed when a result is written and owned when one is read.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Cause, Status, Verdict};
use crate::number::Rational;

pub(crate) const CHECK_FORMAT: &str = "coopnet/check/1";
pub(crate) const POLICY_FORMAT: &str = "coopnet/policy/1";
pub(crate) const NASH_FORMAT: &str = "coopnet/nash/1";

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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<Policy<'a>>,
}

#[derive(Debug, Serialize, Deserialize)]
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
    pub demand: Option<Vec<Rational>>,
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
pub(crate) struct Price<'a> {
    pub entity: Name<'a>,
    pub commodity: Name<'a>,
    pub price: Rational,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Policy<'a> {
    pub plans: Vec<PlanShare<'a>>,
    pub service: Vec<Service<'a>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PlanShare<'a> {
    pub entity: Name<'a>,
    pub plan: Name<'a>,
    pub probability: f64,
    pub exact: Rational,
}

#[derive(Debug, Serialize, Deserialize)]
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
    pub proof: Evidence<'a>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct LogProduct {
    pub value: Option<f64>,
    pub upper: Option<f64>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Entity<'a> {
    pub name: Name<'a>,
    pub standalone_cost: f64,
    pub cost: Option<f64>,
    pub payment: Option<f64>,
    pub gain: Option<f64>,
    pub exact: ExactAmounts,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct ExactAmounts {
    pub standalone_cost: Rational,
    pub cost: Option<Rational>,
    pub payment: Option<Rational>,
    pub gain: Option<Rational>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Transfer<'a> {
    pub from: Name<'a>,
    pub to: Name<'a>,
    pub amount: f64,
}

#[derive(Debug, Serialize, Deserialize)]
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
pub(crate) struct Multipliers<'a> {
    /// One for each entity.
    pub w: Vec<Rational>,
    pub y: Vec<Price<'a>>,
}

#[derive(Debug, Serialize, Deserialize)]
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

/// A result read from a file, for [`verify`](crate::verify).
#[derive(Debug)]
pub struct SavedResult(pub(crate) Saved);

#[derive(Debug)]
pub(crate) enum Saved {
    Policy(Box<Check<'static>>),
    Nash(Box<Nash<'static>>),
}
