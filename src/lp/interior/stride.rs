//! How far a step goes along its direction.
//!
//! In a large program a handful of variables cut every step short, and the more there are, the
//! shorter. A *long* stride passes over that handful and holds them back from the boundary instead.
//! That breaks a few equations, which the next steps mend. It about halves the steps, and has no
//! proof of convergence, so a caller falls back on the short stride.

use std::cmp::Reverse;

/// The share of the variables that a long stride passes over.
const PASSED_SHARE: f64 = 5e-3;
/// It is at most this many times the short stride.
const MOST_STRETCH: f64 = 4.0;
/// It leaves each variable at least this share of its value.
const KEPT_SHARE: f64 = 0.3;
/// The error that a solve may leave in a row, in multiples of its slack, for the predictor and the
/// corrector. The predictor only sets the aim of the corrector, so it may be rough.
const SHORT_LOOSENESS: [f64; 2] = [5.0, 0.5];
/// A long stride breaks equations anyway.
const LONG_LOOSENESS: [f64; 2] = [80.0, 2.0];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stride {
    Short,
    Long,
}

impl Stride {
    /// The error that the solves for the predictor and the corrector may leave.
    pub(super) fn looseness(self) -> [f64; 2] {
        match self {
            Self::Short => SHORT_LOOSENESS,
            Self::Long => LONG_LOOSENESS,
        }
    }

    /// The longest step, up to 1, that goes only `share` of the way to the boundary.
    pub(super) fn longest(self, values: &[f64], moves: &[f64], share: f64) -> f64 {
        if self == Self::Short {
            return crate::lp::mehrotra::longest_step(values, moves, share);
        }

        // Which variables fall that far is hard to predict, so this has no branch on it.
        let mut falling = vec![0_u32; values.len()];
        let mut count = 0;
        for (at, (value, change)) in values.iter().zip(moves).enumerate() {
            falling[count] = at as u32;
            count += usize::from(-change > share * value);
        }

        // Positive floats sort as their bits do.
        let fall = |at: &u32| (-moves[*at as usize] / values[*at as usize]).to_bits();
        let mut falls: Vec<_> = falling[..count].iter().map(fall).map(Reverse).collect();
        let mut nth_fastest = |passed: usize| match passed < falls.len() {
            true => f64::from_bits(falls.select_nth_unstable(passed).1.0),
            false => 0.0,
        };

        let fastest = nth_fastest(0);
        let binding =
            nth_fastest((PASSED_SHARE * values.len() as f64) as usize).max(fastest / MOST_STRETCH);
        (share / binding).min(1.0)
    }

    pub(super) fn advance(self, values: &mut [f64], length: f64, moves: &[f64]) {
        let kept = match self {
            Self::Short => 0.0,
            Self::Long => KEPT_SHARE,
        };
        for (value, change) in values.iter_mut().zip(moves) {
            *value = (*value + length * change).max(kept * *value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_stride_passes_over_one_variable_in_two_hundred() {
        let mut values = vec![1.0; 200];
        let mut moves = vec![-0.25; 200];
        moves[..2].copy_from_slice(&[-4.0, -1.0]);
        assert_eq!(Stride::Short.longest(&values, &moves, 0.5), 0.125);
        assert_eq!(Stride::Long.longest(&values, &moves, 0.5), 0.5);

        Stride::Long.advance(&mut values, 0.5, &moves);
        assert_eq!(values[..3], [KEPT_SHARE, 0.5, 0.875]);
    }
}
