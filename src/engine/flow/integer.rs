//! The integers that a flow is counted in: 64 bits, 128 bits or unbounded.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Rem, Sub, SubAssign};

use dashu_int::{IBig, UBig};

use crate::number::Rational;

pub(super) trait Integer:
    Clone
    + Ord
    + Send
    + Sync
    + From<i64>
    + Into<IBig>
    + TryFrom<IBig>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Rem<Output = Self>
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

    /// Close to the number, or infinite.
    fn to_f64(&self) -> f64;

    /// Close to a float that is in range.
    fn near(value: f64) -> Self;

    /// The binary digits of a number that is not negative.
    fn bits(&self) -> u32;

    fn narrow(big: IBig) -> Self {
        Self::try_from(big).ok().expect("the width was chosen to fit")
    }

    /// Division by a positive number, rounding down.
    fn floor_divide(self, divisor: Self) -> Self {
        let below = self.clone() % divisor.clone() < Self::zero();
        self / divisor - Self::from(i64::from(below))
    }

    /// Each of `numbers` times `denominator`, which makes them whole.
    fn whole(numbers: &[Rational], denominator: &UBig) -> Vec<Self> {
        let word = i64::try_from(denominator).ok();
        let convert = |number: &Rational| match (number.small(), word) {
            (Some((top, bottom)), Some(word)) => Self::from(top) * Self::from(word / bottom as i64),
            _ => {
                let (top, bottom) = number.parts();
                Self::narrow(top * (denominator / bottom))
            }
        };
        numbers.iter().map(convert).collect()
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

macro_rules! fixed_width {
    ($($integer:ty),*) => {$(
        impl Integer for $integer {
            #[inline]
            fn to_f64(&self) -> f64 {
                *self as f64
            }

            #[inline]
            fn near(value: f64) -> Self {
                value as Self
            }

            #[inline]
            fn bits(&self) -> u32 {
                Self::BITS - self.leading_zeros()
            }
        }
    )*};
}
fixed_width!(i64, i128);

impl Integer for IBig {
    fn to_f64(&self) -> f64 {
        Self::to_f64(self).value()
    }

    fn near(value: f64) -> Self {
        Rational::from_f64(value).floor()
    }

    fn bits(&self) -> u32 {
        dashu_base::BitTest::bit_len(self) as u32
    }
}
