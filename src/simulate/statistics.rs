//! From replications to a mean, its confidence interval and a trend.

use super::run::Replication;

/// Growth is a line that adds this share of the mean over the run,
const LEAST_RISE: f64 = 0.5;
/// and explains this share of the variation.
const LEAST_EXPLAINED: f64 = 0.8;

pub(super) struct Summary {
    pub mean: f64,
    /// Half the width of a 95% interval, if there is enough to estimate one.
    pub half_width: Option<f64>,
    /// Whether several replications all had one mean.
    pub is_repeated: bool,
    pub slope: f64,
    pub growing: bool,
}

pub(super) fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// The 97.5% point of Student's t. Past the table, two terms of its expansion about the normal.
fn student(freedom: usize) -> f64 {
    const TABLE: [f64; 9] = [
        12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262,
    ];
    let inverse = 1.0 / freedom as f64;
    TABLE
        .get(freedom - 1)
        .copied()
        .unwrap_or(1.96 + 2.372 * inverse + 2.823 * inverse * inverse)
}

fn half_width(samples: &[f64]) -> Option<f64> {
    let centre = mean(samples.iter().copied());
    let count = samples.len();
    let squares: f64 = samples.iter().map(|sample| (sample - centre).powi(2)).sum();
    (count > 1).then(|| student(count - 1) * (squares / (count * (count - 1)) as f64).sqrt())
}

/// The interval comes from the replications' means or, if there is only one, from its batches.
pub(super) fn summarise(runs: &[Replication]) -> Summary {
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

    let growing = slope * measured > LEAST_RISE * overall
        && slope * product(&times, &rises) > LEAST_EXPLAINED * product(&rises, &rises);
    Summary {
        mean: overall,
        is_repeated: means.len() > 1 && means.iter().all(|mean| *mean == means[0]),
        half_width: half_width(if runs.len() > 1 { &means } else { &levels }),
        slope,
        growing,
    }
}
