//! What the two interior-point methods share of Mehrotra's step. `search/path` runs both in one loop.

/// The longest step, up to 1, that goes only `share` of the way to the nearest boundary.
pub(super) fn longest_step(values: &[f64], moves: &[f64], share: f64) -> f64 {
    // Few values set a new record, so a product decides and the division is rare.
    let steeper = |steepest: f64, (value, change): (&f64, &f64)| {
        if -change > steepest * value {
            -change / value
        } else {
            steepest
        }
    };
    (share / values.iter().zip(moves).fold(0.0, steeper)).min(1.0)
}
