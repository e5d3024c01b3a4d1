//! From replications to a mean, its confidence interval and a trend.

use super::recorder::Replication;
use crate::statistics::{half_width, mean};

/// Growth is a line that adds this share of the mean over the run,
const LEAST_RISE: f64 = 0.5;
/// and explains this share of the variation.
const LEAST_EXPLAINED: f64 = 0.8;

/// The queues are still filling if the line adds this share of the mean, and explains this share.
/// With ten batches, chance alone does that in under one run in two hundred.
const FILLING_RISE: f64 = 0.05;
const FILLING_EXPLAINED: f64 = 0.6;

pub(super) struct BatchMeans {
    pub mean: f64,
    /// Half the width of a 95% interval, if there is enough to estimate one.
    pub half_width: Option<f64>,
    /// Whether several replications all had one mean.
    pub is_repeated: bool,
    pub slope: f64,
    pub growing: bool,
    pub filling: bool,
}

/// The interval comes from the replications' means or, if there is only one, from its batches.
pub(super) fn summarise(runs: &[Replication]) -> BatchMeans {
    let lengths: Vec<f64> = runs[0]
        .batches
        .iter()
        .map(|(slots, _)| *slots as f64)
        .collect();
    let measured: f64 = lengths.iter().sum();
    let means: Vec<f64> = runs
        .iter()
        .map(|run| run.batches.iter().map(|(_, sum)| sum).sum::<f64>() / measured)
        .collect();

    let levels: Vec<f64> = lengths
        .iter()
        .enumerate()
        .map(|(batch, slots)| mean(runs.iter().map(|run| run.batches[batch].1)) / slots)
        .collect();
    let times: Vec<f64> = lengths
        .iter()
        .enumerate()
        .map(|(batch, slots)| batch as f64 * lengths[0] + slots / 2.0)
        .collect();

    let centred = |values: &[f64]| {
        let centre = mean(values.iter().copied());
        values
            .iter()
            .map(|value| value - centre)
            .collect::<Vec<_>>()
    };
    let times = centred(&times);
    let rises = centred(&levels);

    let product = |left: &[f64], right: &[f64]| {
        left.iter()
            .zip(right)
            .map(|(left, right)| left * right)
            .sum::<f64>()
    };
    let slope = if times.len() > 1 {
        product(&times, &rises) / product(&times, &times)
    } else {
        0.0
    };
    let overall = mean(means.iter().copied());

    let rises_by = |share: f64, explained: f64| {
        slope * measured > share * overall
            && slope * product(&times, &rises) > explained * product(&rises, &rises)
    };
    BatchMeans {
        mean: overall,
        is_repeated: means.len() > 1 && means.iter().all(|mean| *mean == means[0]),
        half_width: half_width(if runs.len() > 1 { &means } else { &levels }),
        slope,
        growing: rises_by(LEAST_RISE, LEAST_EXPLAINED),
        filling: rises_by(FILLING_RISE, FILLING_EXPLAINED),
    }
}
