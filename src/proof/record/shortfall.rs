//! The JSON form of a shortfall.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Interval, Name, Operation, Options, Row, Valuation};
use crate::number::Rational;

pub(crate) const SHORTFALL_FORMAT: &str = "coopnet/shortfall/1";

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Shortfall<'a> {
    pub format: Name<'a>,
    pub rows: usize,
    pub weight: f64,
    pub demand: f64,
    pub complete: bool,
    pub options: Options,
    pub together: Indices,
    pub alone: Indices,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub without_storage: Option<Indices>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub starting_empty: Option<Interval>,
    pub entities: Vec<EntityShortfall<'a>>,
    pub worst_rows: Vec<WorstRow>,
    pub full_links: Vec<FullLink<'a>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by: Vec<AdequacyPart<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_links: Option<Vec<Remedy<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_links_exhaustive: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upgrades: Option<Vec<Remedy<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upgrades_exhaustive: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<Cow<'a, ShortfallProof>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Indices {
    pub short_rows: f64,
    pub unserved: Interval,
    pub exact: ExactIndices,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ExactIndices {
    pub short_rows: Rational,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct EntityShortfall<'a> {
    pub name: Name<'a>,
    pub demand: f64,
    pub unserved: f64,
    pub unserved_alone: f64,
    pub short_rows: f64,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WorstRow {
    pub row: usize,
    pub labels: serde_json::Map<String, serde_json::Value>,
    pub weight: f64,
    pub unserved: Interval,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FullLink<'a> {
    pub link: usize,
    pub from: Name<'a>,
    pub to: Name<'a>,
    pub rows: f64,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct AdequacyPart<'a> {
    pub label: Name<'a>,
    pub rows: usize,
    pub demand: f64,
    pub together: Indices,
    pub alone: Indices,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Remedy<'a> {
    pub from: Name<'a>,
    pub to: Name<'a>,
    pub unserved: Interval,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<usize>,
}

/// One of each for every row.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ShortfallProof {
    pub rows: Vec<Row>,
    pub operations: Vec<Operation>,
    pub valuations: Vec<Valuation>,
}
