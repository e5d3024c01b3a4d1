//! What every replication of a run shares.

use super::SimulateOptions;
use super::network::Efficiencies;
use super::rules::Plans;
use super::sources::RateSource;
use crate::model::Model;
use std::sync::atomic::AtomicU64;

pub(super) struct Setup {
    pub model: Model,
    pub options: SimulateOptions,
    pub plans: Plans,
    pub efficiencies: Option<Efficiencies>,
    pub arrivals: RateSource,
    pub supply: RateSource,
    /// Slots before measuring starts: a whole number of periods.
    pub warmup: u64,
    pub followed: Vec<usize>,
    /// Slots run so far, in all replications.
    pub done: AtomicU64,
}
