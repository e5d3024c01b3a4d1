//! Means and confidence intervals of samples. Nothing here is proved.

pub(crate) fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// The 97.5% point of Student's t. Past the table, two terms of its expansion about the normal.
pub(crate) fn student(freedom: usize) -> f64 {
    const TABLE: [f64; 9] = [
        12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262,
    ];
    let inverse = 1.0 / freedom as f64;
    TABLE
        .get(freedom - 1)
        .copied()
        .unwrap_or(1.96 + 2.372 * inverse + 2.823 * inverse * inverse)
}

/// Half the width of Student's 95% interval for the mean, if there are two samples.
pub(crate) fn half_width(samples: &[f64]) -> Option<f64> {
    let centre = mean(samples.iter().copied());
    let count = samples.len();
    let squares: f64 = samples.iter().map(|sample| (sample - centre).powi(2)).sum();
    (count > 1).then(|| student(count - 1) * (squares / (count * (count - 1)) as f64).sqrt())
}
