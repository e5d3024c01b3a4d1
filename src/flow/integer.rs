//! The integers that a flow is counted in: 64 bits, 128 bits or unbounded.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use dashu_int::{IBig, UBig};

use crate::number::Rational;

pub(super) trait Integer:
    Clone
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

    fn narrow(big: IBig) -> Self {
        Self::try_from(big)
            .ok()
            .expect("the width was chosen to fit")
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

impl Integer for i64 {}
impl Integer for i128 {}
impl Integer for IBig {}
