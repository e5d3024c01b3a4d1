//! The JSON form of results. `docs/results.md` describes each field.
//!
//! Names are borrowed when a result is written and owned when one is read.
//!
//! | module | job |
//! | --- | --- |
//! | `backlog` | The JSON form of the bounds on backlog |
//! | `bill` | The JSON form of a bill |
//! | `design` | The JSON form of a design |
//! | `rows` | The JSON form of rows and their evidence |
//! | `saved` | A result of any kind, as it is read from a file |
//! | `shortfall` | The JSON form of a shortfall |

mod backlog;
mod bill;
mod design;
mod rows;
mod saved;
mod shortfall;

use std::borrow::Cow;
use std::collections::BTreeMap;

pub(crate) use backlog::*;
pub(crate) use bill::*;
pub(crate) use design::*;
pub(crate) use rows::*;
pub(crate) use saved::Saved;
pub use saved::SavedResult;
pub(crate) use shortfall::*;

use serde::{Deserialize, Serialize};

use super::{Cause, Status, Verdict};
use crate::number::Rational;
use crate::proof::BargainRule;
use crate::proof::goal::IdealProof;

pub(crate) const CHECK_FORMAT: &str = "coopnet/check/1";
pub(crate) const POLICY_FORMAT: &str = "coopnet/policy/1";
pub(crate) const NASH_FORMAT: &str = "coopnet/nash/1";
pub(crate) const SHARE_FORMAT: &str = "coopnet/share/1";
pub(crate) const DESIGN_FORMAT: &str = "coopnet/design/1";

/// The last field of every result: the release that wrote it. It is no claim, and `verify` passes over it.
pub(crate) const RELEASE_FIELD: &str = "coopnet_version";

type Name<'a> = Cow<'a, str>;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Check<'a, Prices = Vec<Price<'a>>> {
    pub format: Name<'a>,
    pub verdict: Verdict,
    /// Absent, and not null, where a policy aims at the load.
    #[serde(
        default,
        skip_serializing_if = "Option::is_none",
        deserialize_with = "present"
    )]
    pub margin: Option<Option<Interval>>,
    pub complete: bool,
    #[serde(
        default,
        skip_serializing_if = "Option::is_none",
        deserialize_with = "present"
    )]
    pub max_scale: Option<Option<Interval>>,
    pub pairs_left_out: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub options: Option<Options>,
    pub bottleneck: Prices,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slopes: Option<Vec<Slope<'a>>>,
    /// Only on a network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock_prices: Option<Prices>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<Policy<'a>>,
    /// Only with a policy, and no relays.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub utilisation: Option<Vec<Utilisation<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backlog: Option<Backlog<'a>>,
}

/// Tells a field that is null from one that is absent.
fn present<'de, D: serde::Deserializer<'de>, T: Deserialize<'de>>(
    field: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(field).map(Some)
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Utilisation<'a> {
    pub entity: Name<'a>,
    pub commodity: Name<'a>,
    pub value: f64,
    pub exact: Option<Rational>,
}

/// What a policy aims at, where that changes what it claims.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Aim {
    Load,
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
    pub no_storage: bool,
    /// The amount of each investment.
    #[serde(skip_serializing_if = "is_default")]
    pub built: Option<Vec<Rational>>,
    #[serde(skip_serializing_if = "is_default")]
    pub demand: Option<Vec<Rational>>,
    #[serde(skip_serializing_if = "is_default")]
    pub supply: Option<Vec<Rational>>,
    #[serde(skip_serializing_if = "is_default")]
    pub load: Option<Rational>,
    #[serde(skip_serializing_if = "is_default")]
    pub tolerance: Option<Rational>,
    #[serde(skip_serializing_if = "is_default")]
    pub aim: Option<Aim>,
    #[serde(skip_serializing_if = "is_default")]
    pub eps1: Rational,
    #[serde(skip_serializing_if = "is_default")]
    pub eps2: Rational,
    #[serde(skip_serializing_if = "is_default")]
    pub shortage_price: Option<Rational>,
    #[serde(skip_serializing_if = "is_default")]
    pub transfers: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub margin: Rational,
    #[serde(skip_serializing_if = "is_default")]
    pub unserved: Option<Rational>,
    #[serde(skip_serializing_if = "is_default")]
    pub budget: Option<Rational>,
    /// The label of each period that has a peak of its own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub periods: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Price<'a, Number = Rational> {
    pub entity: Name<'a>,
    pub commodity: Name<'a>,
    pub price: Number,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Policy<'a> {
    pub plans: Vec<PlanShare<'a>>,
    pub service: Vec<Service<'a>>,
    /// Only on a network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flows: Option<Vec<Flow<'a>>>,
    /// Only with schedules.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modes: Option<Vec<ModeShare<'a>>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ModeShare<'a> {
    pub schedule: Name<'a>,
    /// From 1.
    pub mode: usize,
    pub probability: f64,
    pub exact: Rational,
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
    #[serde(default, skip_serializing_if = "is_default")]
    pub rule: BargainRule,
    /// Nash's rule has these two, if only as null, and the others have `objective`.
    #[serde(
        default,
        skip_serializing_if = "Option::is_none",
        deserialize_with = "present"
    )]
    pub h_star: Option<Option<String>>,
    #[serde(
        default,
        skip_serializing_if = "Option::is_none",
        deserialize_with = "present"
    )]
    pub log_product: Option<Option<LogProduct>>,
    #[serde(
        default,
        skip_serializing_if = "Option::is_none",
        deserialize_with = "present"
    )]
    pub objective: Option<Option<Interval>>,
    pub total_cost: Option<f64>,
    #[serde(default)]
    pub options: Options,
    pub entities: Vec<Entity<'a>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub transfers: Vec<Transfer<'a>>,
    pub policy: Option<Policy<'a>>,
    /// Only with a policy, and no relays.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub utilisation: Option<Vec<Utilisation<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backlog: Option<Backlog<'a>>,
    /// Only on a network: those that go with `proof.upper`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock_prices: Option<Vec<Price<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slopes: Option<Vec<Slope<'a>>>,
    /// In a sweep, the numbers of the row other than its rates, by address.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub set: BTreeMap<String, Rational>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ideal: Option<f64>,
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
    /// Other policies, which show how much somebody can gain.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub witnesses: Vec<Operation>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ideals: Vec<IdealProof>,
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
#[serde(deny_unknown_fields)]
pub(crate) struct Slope<'a> {
    pub address: Name<'a>,
    pub value: f64,
    pub slope: f64,
}
