//! The JSON form of a design.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Name, Operation, Options, Policy, Row, Valuation};
use crate::number::Rational;
use crate::proof::DesignStatus;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Design<'a> {
    pub format: Name<'a>,
    pub status: DesignStatus,
    pub objective: Option<Objective>,
    pub investment_cost: Option<f64>,
    pub operating_cost: Option<f64>,
    pub unserved: Option<f64>,
    pub options: Options,
    pub rows: usize,
    pub build: Vec<Build<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peaks: Option<Vec<super::Peak<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<Policy<'a>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cannot_serve: Vec<Unservable<'a>>,
    pub proof: Cow<'a, DesignProof>,
}

/// A search that is cut short may lack either bound.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Objective {
    pub value: Option<f64>,
    pub lower: Option<Rational>,
    pub upper: Option<Rational>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Build<'a> {
    pub name: Name<'a>,
    pub amount: f64,
    pub exact: Rational,
    /// What a unit earns at the prices of the proof.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worth: Option<f64>,
    /// A cost under which some would be built. It takes a solve of its own, and is not checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pays_below: Option<f64>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Unservable<'a> {
    pub entity: Name<'a>,
    pub commodity: Name<'a>,
    /// From 1.
    pub rows: Vec<usize>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DesignProof {
    pub rows: Vec<Row>,
    /// Whether goods are conserved where a price is negative. Results before version 0.4 do not say so.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub conserves: bool,

    /// One for each row, if a design was found.
    pub operations: Vec<Operation>,
    pub prices: Vec<LeafPrices>,
    /// Each branch is followed by its lower side, and then by its upper.
    pub tree: Vec<TreeNode>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LeafPrices {
    pub valuations: Vec<Valuation>,
    /// Of the allowance or the budget.
    pub limit_price: Rational,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum TreeNode {
    /// An investment, and the most of it on the lower side.
    Branch(usize, Rational),
    /// The prices that bound the objective in this box.
    Bound(usize),
    /// The prices that show that no design in this box meets the demand.
    Infeasible(usize),
    /// Its least amounts cost more than the budget.
    OverBudget,
    /// Nothing is proved of it.
    Open,
}

impl<'a> Build<'a> {
    pub fn new(investment: &'a crate::model::Investment, amount: &Rational) -> Self {
        Self {
            name: investment.name().into(),
            amount: amount.to_f64(),
            exact: amount.clone(),
            worth: None,
            pays_below: None,
        }
    }
}
