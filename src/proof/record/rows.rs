//! The JSON form of rows and their evidence. It counts by position, from 0, since a year of it would
//! be long by name.

use serde::{Deserialize, Serialize};

use crate::model::{Address, DemandRow, Model, Policy, Prices};
use crate::number::Rational;
use crate::proof::horizon;

/// One row's numbers, where they are not the model's, and for a bill without stores what settles it.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Row {
    pub weight: Rational,
    /// How long it lasts, if that is not its weight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hours: Option<Rational>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub starts_run: bool,
    /// The rows of one period share a peak.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub period: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand: Option<Vec<Rational>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supply: Option<Vec<Rational>>,
    /// Its other numbers.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub set: Vec<(Address, Rational)>,
    /// Its part of a bill that is broken down.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<usize>,
    /// A pool under one tariff needs neither, nor does a row of weight 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub together: Option<Box<Settlement>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alone: Option<Box<Settlement>>,
}

impl Row {
    pub fn of(model: &Model, row: &DemandRow, own: &horizon::Scenario) -> Self {
        Self {
            period: own.period,
            ..Self::new(model, row, &own.model)
        }
    }

    /// `varied` is `model` under `row`.
    pub fn new(model: &Model, row: &DemandRow, varied: &Model) -> Self {
        let own = |rates: fn(&Model) -> &[Rational]| {
            (rates(varied) != rates(model)).then(|| rates(varied).to_vec())
        };
        Self {
            weight: row.weight.clone(),
            hours: row.hours.clone().filter(|hours| *hours != row.weight),
            starts_run: row.starts_run,
            period: 0,
            demand: own(Model::demands),
            supply: own(Model::supplies),
            set: row.other_values().cloned().collect(),
            part: None,
            together: None,
            alone: None,
        }
    }
}

/// Entity, plan and probability; or schedule, mode and probability.
pub(crate) type ShareOfTime = (usize, usize, Rational);
/// Link, sender, receiver, commodity and rate.
pub(crate) type FlowEntry = (Option<usize>, usize, usize, usize, Rational);

fn plans(policy: &Policy) -> Vec<ShareOfTime> {
    policy
        .plans
        .iter()
        .map(|share| (share.entity, share.plan, share.probability.clone()))
        .collect()
}

fn flows(policy: &Policy) -> Vec<FlowEntry> {
    policy
        .flows
        .iter()
        .map(|flow| {
            (
                flow.link,
                flow.from,
                flow.to,
                flow.commodity,
                flow.rate.clone(),
            )
        })
        .collect()
}

/// A policy and prices.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Settlement {
    pub plans: Vec<ShareOfTime>,
    pub flows: Vec<FlowEntry>,
    pub y: Vec<Rational>,
    pub pi: Vec<Rational>,
}

impl Settlement {
    pub fn new(policy: &Policy, prices: Prices) -> Self {
        Self {
            plans: plans(policy),
            flows: flows(policy),
            y: prices.demand,
            pi: prices.stock,
        }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Operation {
    /// Whether it has no policy, since the row has one tariff.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub at_tariff: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub plans: Vec<ShareOfTime>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub modes: Vec<ShareOfTime>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub flows: Vec<FlowEntry>,
    /// For each store: what it takes from its entity, what it buys, what it gives back, and its level.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stores: Vec<[Rational; 4]>,
    /// Pair and amount.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unserved: Vec<(usize, Rational)>,
}

impl From<&horizon::Operation> for Operation {
    fn from(operation: &horizon::Operation) -> Self {
        let policy = operation.policy.as_ref();
        let modes = policy.iter().flat_map(|policy| &policy.modes);
        Self {
            at_tariff: policy.is_none(),
            plans: policy.map(plans).unwrap_or_default(),
            modes: modes
                .map(|share| (share.schedule, share.mode, share.probability.clone()))
                .collect(),
            flows: policy.map(flows).unwrap_or_default(),
            stores: operation
                .turns
                .iter()
                .map(|turn| [&turn.taken, &turn.bought, &turn.given, &turn.level].map(Clone::clone))
                .collect(),
            unserved: operation.unserved.clone(),
        }
    }
}

/// A list of prices with one entry gives every pair that price.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Valuation {
    pub y: Vec<Rational>,
    pub pi: Vec<Rational>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lambda: Vec<Rational>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mu: Vec<Rational>,
}

impl From<&horizon::Valuation> for Valuation {
    fn from(valuation: &horizon::Valuation) -> Self {
        let short = |prices: &[Rational]| {
            if prices.iter().all(|price| *price == prices[0]) {
                prices[..1].to_vec()
            } else {
                prices.to_vec()
            }
        };
        Self {
            y: short(&valuation.prices.demand),
            pi: short(&valuation.prices.stock),
            lambda: valuation.levels.clone(),
            mu: if valuation.surcharges.iter().all(Rational::is_zero) {
                Vec::new()
            } else {
                valuation.surcharges.clone()
            },
        }
    }
}

/// One operation and one valuation for each row.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Horizon {
    pub operations: Vec<Operation>,
    pub valuations: Vec<Valuation>,
    /// If the group builds, the amount of each investment that it may make.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub built: Vec<Rational>,
    /// With whole amounts, the search over them and the prices of its leaves.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tree: Vec<super::TreeNode>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub prices: Vec<super::LeafPrices>,
}

impl Horizon {
    pub fn append(&mut self, later: Self) {
        self.operations.extend(later.operations);
        self.valuations.extend(later.valuations);
        // Runs are apart only if nothing is built, so one that builds is the only one.
        (self.built, self.tree, self.prices) = (later.built, later.tree, later.prices);
    }

    pub fn new(operations: &[horizon::Operation], valuations: &[horizon::Valuation]) -> Self {
        Self {
            operations: operations.iter().map(Into::into).collect(),
            valuations: valuations.iter().map(Into::into).collect(),
            ..Self::default()
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Peak<'a> {
    pub label: Option<super::Name<'a>>,
    pub commodity: super::Name<'a>,
    pub rate: f64,
    pub cost: f64,
}

impl<'a> Peak<'a> {
    pub fn list(model: &'a Model, peaks: &'a [crate::proof::Peak]) -> Option<Vec<Self>> {
        let record = |peak: &'a crate::proof::Peak| Self {
            label: peak.label.as_deref().map(Into::into),
            commodity: model.commodity_name(peak.commodity).into(),
            rate: peak.rate.to_f64(),
            cost: peak.cost.to_f64(),
        };
        model
            .has_peak_price()
            .then(|| peaks.iter().map(record).collect())
    }
}
