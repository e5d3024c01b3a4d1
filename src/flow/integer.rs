//! The integers that a flow is counted in: 64 bits, 128 bits or unbounded.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use dashu_int::{IBig, UBig};

use crate::number::Rational;

pub(crate) trait Integer:
    Send
    + Sync
    + Clone
    + Ord
    + From<i64>
    + Into<IBig>
    + TryFrom<IBig>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    #[inline]
    fn zero() -> Self {
        Self::from(0)
    }

    #[inline]
    fn above_zero(&self) -> bool {
        *self > Self::zero()
    }

    fn approximate(&self) -> f64;

    fn narrow(big: IBig) -> Self {
        Self::try_from(big)
            .ok()
            .expect("the width was chosen to fit")
    }

    /// A number times `denominator`, which makes it whole. `word` is that denominator, if it fits.
    #[inline]
    fn times(number: &Rational, denominator: &UBig, word: Option<i64>) -> Self {
        if let (Some((top, bottom)), Some(word)) = (number.small(), word) {
            return Self::from(top) * Self::from(word / bottom as i64);
        }
        let (top, bottom) = number.parts();
        Self::narrow(top * (denominator / bottom))
    }

    /// Each of `numbers` times `denominator`.
    fn scaled(numbers: &[Rational], denominator: &UBig) -> Vec<Self> {
        let word = i64::try_from(denominator).ok();
        numbers
            .iter()
            .map(|number| Self::times(number, denominator, word))
            .collect()
    }

    /// The fraction `self / divisor`, for a positive divisor.
    fn over(self, divisor: Self) -> Rational {
        let (top, bottom): (IBig, IBig) = (self.into(), divisor.into());
        match (i64::try_from(&top), u64::try_from(&bottom)) {
            (Ok(top), Ok(bottom)) => Rational::new(top, bottom),
            _ => Rational::from_parts(top, bottom.into_parts().1),
        }
    }
}

impl Integer for i64 {
    fn approximate(&self) -> f64 {
        *self as f64
    }
}

impl Integer for i128 {
    fn approximate(&self) -> f64 {
        *self as f64
    }
}

impl Integer for IBig {
    fn approximate(&self) -> f64 {
        self.to_f64().value()
    }
}

/// Calls a generic function with the narrowest integers that hold numbers of `$bits` bits.
macro_rules! in_narrowest_integers {
    ($bits:expr, $function:ident($($argument:expr),*)) => {
        match $bits {
            ..64 => $function::<i64>($($argument),*),
            64..128 => $function::<i128>($($argument),*),
            _ => $function::<dashu_int::IBig>($($argument),*),
        }
    };
}
pub(crate) use in_narrowest_integers;

/// The memory that one such integer takes.
pub(super) fn bytes_of(bits: usize) -> usize {
    match bits {
        ..64 => size_of::<i64>(),
        64..128 => size_of::<i128>(),
        _ => size_of::<IBig>() + bits / 8,
    }
}

/// The common denominators of a problem.
pub(super) struct Units {
    pub rates: UBig,
    pub weights: UBig,
    /// Bits of the largest sum at any parameter.
    pub bits: usize,
}

impl Units {
    /// The worth of a parameter of 1 in whole numbers.
    pub fn parameter(&self) -> Rational {
        Rational::from_parts(self.weights.clone().into(), self.rates.clone())
    }
}

/// The parameter `value / scale`. Amounts at it are counted in units of 1 / `scale`.
#[derive(Clone)]
pub(super) struct Parameter<I> {
    pub value: I,
    pub scale: I,
}

impl<I: Integer> Parameter<I> {
    pub fn exact(&self) -> Rational {
        self.value.clone().over(self.scale.clone())
    }
}

/// The least common denominator of some numbers.
pub(crate) fn denominator<'a>(numbers: impl IntoIterator<Item = &'a Rational>) -> UBig {
    crate::number::common_denominator(numbers, usize::MAX).unwrap_or(UBig::ONE)
}

/// An upper bound on the sum of the magnitudes of `numbers`, times their `denominator`.
pub(crate) fn sum_bound(numbers: &[Rational], denominator: &UBig) -> IBig {
    let word = u64::try_from(denominator).ok().and_then(|denominator| {
        numbers.iter().try_fold(0_u128, |sum, number| {
            let (top, bottom) = number.small()?;
            sum.checked_add(u128::from(top.unsigned_abs()) * u128::from(denominator / bottom))
        })
    });
    let exactly = || {
        (numbers.iter().map(Rational::abs).sum::<Rational>()
            * Rational::from_parts(denominator.clone().into(), UBig::ONE))
        .floor()
    };
    word.map_or_else(exactly, IBig::from)
}
