//! Exact rational numbers.
//!
//! A number whose two parts fit a machine word is stored inline, so a model of a million rates
//! allocates nothing for them. Anything larger widens to a big integer; nothing wraps or rounds.
//!
//! | module | job |
//! | --- | --- |
//! | `arithmetic` | Operators and ordering |
//! | `float` | Conversions between exact numbers and floats |
//! | `logarithm` | Rational bounds on a natural logarithm, with no floating point |
//! | `memo` | Long numbers repeat: the prices of an exact optimum are equal along each of its trees |
//! | `text` | Exact numbers to and from text, without passing through a float |

mod arithmetic;
mod float;
mod logarithm;
mod memo;
mod text;

use std::borrow::Cow;
use std::num::NonZeroU64;
use std::sync::Arc;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

pub(crate) use arithmetic::Total;
pub(crate) use logarithm::ln_bounds;
pub(crate) use memo::remembering;
pub use text::NumberError;
pub(crate) use text::scientific;

/// An exact rational number of any size.
///
/// ```
/// use coopnet::Rational;
/// let sum = "0.1".parse::<Rational>()? + "1/5".parse::<Rational>()?;
/// assert_eq!(sum.to_string(), "3/10");
/// # Ok::<(), coopnet::NumberError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// Always in lowest terms, and `Small` whenever it fits, so that equality is structural.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    /// Both magnitudes are at most `i64::MAX`.
    Small(i64, NonZeroU64),
    /// Shared, so that a copy costs nothing.
    Big(Arc<RBig>),
}

/// Zero with a static lifetime, for accessors that lend a default.
pub(crate) static ZERO: Rational = Rational::ZERO;
/// One with a static lifetime.
pub(crate) static ONE: Rational = Rational::ONE;

impl Rational {
    /// The number 0.
    pub const ZERO: Self = Self(Repr::Small(0, NonZeroU64::MIN));
    /// The number 1.
    pub const ONE: Self = Self(Repr::Small(1, NonZeroU64::MIN));

    /// The fraction `numerator / denominator`.
    ///
    /// # Panics
    /// If `denominator` is 0.
    pub fn new(numerator: i64, denominator: u64) -> Self {
        assert!(denominator != 0, "a fraction needs a denominator above 0");
        let common = gcd(numerator.unsigned_abs(), denominator);
        let magnitude = i128::from(numerator.unsigned_abs() / common);
        Self::reduced(
            magnitude * i128::from(numerator.signum()),
            (denominator / common).into(),
        )
    }

    /// Whether the number is 0.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether the number is above 0.
    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    /// Whether the number is below 0.
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(numerator, _) => *numerator < 0,
            Repr::Big(big) => *big.numerator() < IBig::ZERO,
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The larger of this number and 0.
    pub(crate) fn positive_part(self) -> Self {
        if self.is_negative() { Self::ZERO } else { self }
    }

    /// From parts that share no factor.
    #[inline]
    fn reduced(numerator: i128, denominator: u128) -> Self {
        const MOST: u128 = i64::MAX as u128;
        if numerator == 0 {
            return Self::ZERO;
        }
        match NonZeroU64::new(denominator as u64) {
            Some(small) if denominator <= MOST && numerator.unsigned_abs() <= MOST => {
                Self(Repr::Small(numerator as i64, small))
            }
            _ => Self::from_parts(numerator.into(), denominator.into()),
        }
    }

    pub(crate) fn from_parts(numerator: IBig, denominator: UBig) -> Self {
        Self::from_big(RBig::from_parts(numerator, denominator))
    }

    fn from_big(big: RBig) -> Self {
        match (
            i64::try_from(big.numerator()),
            i64::try_from(big.denominator()),
        ) {
            (Ok(numerator), Ok(denominator)) if numerator != i64::MIN => {
                Self::reduced(numerator.into(), denominator as u128)
            }
            _ => Self(Repr::Big(Arc::new(big))),
        }
    }

    fn big(&self) -> Cow<'_, RBig> {
        match &self.0 {
            Repr::Small(numerator, denominator) => Cow::Owned(RBig::from_parts(
                (*numerator).into(),
                denominator.get().into(),
            )),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }

    /// Numerator and denominator, when both fit a machine word.
    #[inline]
    pub(crate) fn small(&self) -> Option<(i64, u64)> {
        match self.0 {
            Repr::Small(numerator, denominator) => Some((numerator, denominator.get())),
            Repr::Big(_) => None,
        }
    }

    pub(crate) fn parts(&self) -> (IBig, UBig) {
        match &self.0 {
            Repr::Small(numerator, denominator) => ((*numerator).into(), denominator.get().into()),
            Repr::Big(big) => (big.numerator().clone(), big.denominator().clone()),
        }
    }

    /// The least positive whole number that makes this one whole.
    pub(crate) fn whole_factor(&self) -> Self {
        Self::from_parts(self.parts().1.into(), UBig::ONE)
    }

    pub(crate) fn floor(&self) -> IBig {
        self.big().floor()
    }

    /// The least multiple of 2^-`bits` that is not below this number.
    pub(crate) fn round_up(&self, bits: usize) -> Self {
        Self::from_parts(
            self.times_power_of_two(bits as i32).big().ceil(),
            UBig::ONE << bits,
        )
    }

    /// The base-2 logarithm of the magnitude, to within 1. It is 0 for 0.
    pub(crate) fn exponent(&self) -> i32 {
        match &self.0 {
            Repr::Small(0, _) => 0,
            Repr::Small(top, bottom) => top.unsigned_abs().ilog2() as i32 - bottom.ilog2() as i32,
            Repr::Big(big) => {
                big.numerator().unsigned_abs().bit_len() as i32 - big.denominator().bit_len() as i32
            }
        }
    }

    pub(crate) fn times_power_of_two(&self, exponent: i32) -> Self {
        let shift = exponent.unsigned_abs() as usize;
        match exponent {
            0 => self.clone(),
            1..=62 => self * Self::from(1_i64 << shift),
            -62..=-1 => self / Self::from(1_i64 << shift),
            63.. => self * Self::from_parts(IBig::ONE << shift, UBig::ONE),
            _ => self * Self::from_parts(IBig::ONE, UBig::ONE << shift),
        }
    }

    pub(crate) fn power_of_ten(exponent: i32) -> Self {
        let size = exponent.unsigned_abs();
        match (10_u64.checked_pow(size).filter(|_| size < 19), exponent < 0) {
            (Some(power), true) => Self::reduced(1, power.into()),
            (Some(power), false) => Self::from(power as i64),
            (None, true) => Self::from_parts(IBig::ONE, UBig::from(10_u8).pow(size as usize)),
            (None, false) => Self::from_parts(IBig::from(10).pow(size as usize), UBig::ONE),
        }
    }

    /// The fraction with the smallest denominator within `radius` of this number.
    pub(crate) fn simplest_within(&self, radius: &Self) -> Self {
        let low = self - radius;
        let high = self + radius;
        Self::from_big(RBig::simplest_in(
            low.big().into_owned(),
            high.big().into_owned(),
        ))
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_integer {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Rational {
            #[inline]
            fn from(value: $integer) -> Self {
                Self::reduced(value as i128, 1)
            }
        }
    )*};
}
from_integer!(i32, i64, u32, u64, usize);

/// The least common denominator of `numbers`, or `None` once it passes `most_bits`.
pub(crate) fn common_denominator<'a>(
    numbers: impl IntoIterator<Item = &'a Rational>,
    most_bits: usize,
) -> Option<UBig> {
    let mut common = UBig::ONE;
    // A divisor of `common` that fits a word, which settles nearly every number in one division.
    let mut word = 1_u64;

    for number in numbers {
        if number
            .small()
            .is_some_and(|(_, bottom)| bottom == 1 || word.is_multiple_of(bottom))
        {
            continue;
        }
        if let Some((_, bottom)) = number.small()
            && common == word.into()
            && let Some(multiple) = word.checked_mul(bottom / gcd(word, bottom))
        {
            word = multiple;
            common = word.into();
            continue;
        }

        let bottom = number.parts().1;
        common *= &bottom / (&common).gcd(&bottom);
        word = u64::try_from(&common).unwrap_or(word);
        if common.bit_len() > most_bits {
            return None;
        }
    }
    Some(common)
}

/// Numbers under this include the denominators of all decimals with two places.
const SMALL: usize = 128;

/// A look-up has no branch to predict wrongly.
static SMALL_GCDS: [[u8; SMALL]; SMALL] = {
    let mut table = [[0; SMALL]; SMALL];
    let mut at = 0;
    while at < SMALL * SMALL {
        let [one, other] = [at / SMALL, at % SMALL];
        table[one][other] = match other {
            0 => one as u8,
            _ if other < one => table[other][one % other],
            _ => 0,
        };
        at += 1;
    }
    table
};

/// By its leading zeros, the power of five of each length that has one.
static POWERS_OF_FIVE: [u64; u64::BITS as usize] = {
    let mut table = [0; u64::BITS as usize];
    let mut power = Some(1_u64);
    while let Some(own) = power {
        table[own.leading_zeros() as usize] = own;
        power = own.checked_mul(5);
    }
    table
};

/// The gcd of two odd numbers, if the second is a power of five.
#[inline]
fn common_fives(mut first: u64, second: u64) -> Option<u64> {
    let is_power = |odd: u64| POWERS_OF_FIVE[odd.leading_zeros() as usize] == odd;
    if !is_power(second) {
        return None;
    }
    if is_power(first) {
        return Some(first.min(second));
    }
    let mut common = 1;
    while common < second && first.is_multiple_of(5) {
        first /= 5;
        common *= 5;
    }
    Some(common)
}

/// Stein's algorithm, after one division to bring the operands to the same size. It is quickest
/// when `second` is the denominator of a decimal.
#[inline]
fn gcd(first: u64, second: u64) -> u64 {
    let mut low = first.min(second);
    let mut high = first.max(second);
    if low <= 1 {
        return if low == 0 { high } else { 1 };
    }
    if let Some(row) = SMALL_GCDS.get(low as usize) {
        return match high % low {
            0 => low,
            rest => row[rest as usize].into(),
        };
    }

    let twos = (low | high).trailing_zeros();
    let odd = |number: u64| number >> number.trailing_zeros();
    if let Some(fives) = common_fives(odd(first), odd(second)) {
        return fives << twos;
    }
    high %= low;
    low >>= low.trailing_zeros();
    while high != 0 {
        high >>= high.trailing_zeros();
        (low, high) = (low.min(high), low.abs_diff(high));
    }
    low << twos
}
