//! Loops over floats that keep separate sums, so that the compiler may use vector instructions.

const LANES: usize = 8;

/// A float of either width. All arithmetic is in the wider.
pub(crate) trait Float: Copy + Into<f64> {}
impl Float for f32 {}
impl Float for f64 {}

#[inline]
pub(crate) fn dot(left: &[impl Float], right: &[f64]) -> f64 {
    sum_of_pairs(left, right, |left, right| left * right)
}

#[inline]
pub(crate) fn sum(values: &[f64]) -> f64 {
    sum_of_pairs(values, values, |value, _| value)
}

#[inline(always)]
fn sum_of_pairs(left: &[impl Float], right: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (left, left_rest) = left.as_chunks::<LANES>();
    let (right, right_rest) = right.as_chunks::<LANES>();

    let mut sums = [0.0; LANES];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + term(left[lane].into(), right[lane]));
    }

    let rest = left_rest
        .iter()
        .zip(right_rest)
        .map(|(left, right)| term((*left).into(), *right));
    sums.iter().sum::<f64>() + rest.sum::<f64>()
}

/// `target += factor * source`.
#[inline]
pub(crate) fn add_multiple(target: &mut [f64], factor: f64, source: &[impl Float]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * (*source).into();
    }
}

/// The least of `left - right`.
pub(crate) fn least_difference(left: &[f64], right: &[f64]) -> f64 {
    let lesser = |one: f64, other: f64| if one < other { one } else { other };
    let (whole_left, rest_left) = left.as_chunks::<LANES>();
    let (whole_right, rest_right) = right.as_chunks::<LANES>();

    let mut least = [f64::INFINITY; LANES];
    for (left, right) in whole_left.iter().zip(whole_right) {
        least = std::array::from_fn(|lane| lesser(left[lane] - right[lane], least[lane]));
    }
    rest_left
        .iter()
        .zip(rest_right)
        .map(|(left, right)| left - right)
        .chain(least)
        .fold(f64::INFINITY, lesser)
}
