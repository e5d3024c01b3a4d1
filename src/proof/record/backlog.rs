//! The JSON form of the bounds on backlog.

use serde::{Deserialize, Serialize};

use super::{Name, Price};
use crate::number::Rational;
use crate::proof::Randomness;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Backlog<'a> {
    pub lower: Option<Rational>,
    pub upper: Option<Rational>,
    pub any_policy: Option<Rational>,
    pub randomness: Randomness,
    pub queues: Vec<QueueBacklog<'a>>,
    /// What proves `any_policy`, where the result has no `bottleneck`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prices: Option<Vec<Price<'a>>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct QueueBacklog<'a> {
    pub entity: Name<'a>,
    pub commodity: Name<'a>,
    pub lower: Option<Rational>,
    pub upper: Option<Rational>,
    pub wait: Option<[f64; 2]>,
}
