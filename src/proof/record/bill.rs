//! The JSON form of a bill.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Horizon, Interval, Name, Options, Row, Transfer};
use crate::number::Rational;
use crate::proof::Rule;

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
    pub build: Option<Vec<super::Build<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peaks: Option<Vec<super::Peak<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by: Vec<BillPart<'a>>,
    /// One for each row.
    pub proof: Cow<'a, [Row]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub storage_proof: Option<Cow<'a, StorageProof>>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub balance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub statement: Option<Vec<StatementLine<'a>>>,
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

/// A bill broken down by a label of its rows.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct BillPart<'a> {
    pub label: Name<'a>,
    pub rows: usize,
    pub total_cost: Interval,
    pub entities: Vec<Player<'a>>,
}

/// With stores, the rows are settled all at once.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StorageProof {
    /// Whether goods are conserved where a price is negative. Results before version 0.4 do not say so.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub conserves: bool,
    pub together: Horizon,
    /// For each player, on its own entities and links.
    pub alone: Vec<Horizon>,
}

impl StorageProof {
    pub fn append(&mut self, later: Self) {
        self.conserves |= later.conserves;
        self.together.append(later.together);
        self.alone.resize_with(later.alone.len(), Horizon::default);
        for (own, later) in self.alone.iter_mut().zip(later.alone) {
            own.append(later);
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StatementLine<'a> {
    pub item: crate::proof::Item,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commodity: Option<Name<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amount: Option<f64>,
    pub money: f64,
}
