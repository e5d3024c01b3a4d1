//! Conversions between exact numbers and floats.

use dashu_int::UBig;

use super::{Rational, Repr};

impl Rational {
    /// The nearest float. A number beyond the range of floats gives the largest finite one.
    pub fn to_f64(&self) -> f64 {
        const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        match self.0 {
            Repr::Small(top, bottom) if top.unsigned_abs().max(bottom.get()) <= EXACT => {
                top as f64 / bottom.get() as f64
            }
            _ => self.big().to_f64().value().clamp(f64::MIN, f64::MAX),
        }
    }

    /// This number times 2^`exponent` as a float, even if the number itself is out of range.
    pub(crate) fn scaled_f64(&self, exponent: i32) -> f64 {
        match self.0 {
            Repr::Small(top, bottom) if exponent.abs() < 900 => {
                top as f64 / bottom.get() as f64 * 2_f64.powi(exponent)
            }
            _ => self.times_power_of_two(exponent).to_f64(),
        }
    }

    /// The exact value of a float; 0 for one that is not finite.
    pub(crate) fn from_f64(value: f64) -> Self {
        dashu_ratio::RBig::try_from(value).map_or(Self::ZERO, Self::from_big)
    }

    /// A decimal of about `digits` significant digits (15 at most) next to `value`.
    pub(crate) fn decimal_near(value: f64, digits: i32) -> Self {
        if !value.is_finite() || value.abs() < 1e-280 {
            return Self::ZERO;
        }
        let places = digits - 1 - value.abs().log10().floor() as i32;
        Self::from((value * 10_f64.powi(places)).round() as i64) * Self::power_of_ten(-places)
    }

    /// The largest decimal of about `digits` significant digits that is not above this number.
    pub(crate) fn decimal_below(&self, digits: i32) -> Self {
        let leading = (f64::from(self.exponent()) * std::f64::consts::LOG10_2).floor() as i32;
        let scale = Self::power_of_ten(digits - 1 - leading);
        Self::from_parts((self * &scale).floor(), UBig::ONE) / scale
    }

    /// The natural logarithm of a positive number of any size, as a float.
    pub(crate) fn ln(&self) -> f64 {
        let exponent = Some(self.exponent()).filter(|e| e.abs() > 900).unwrap_or(0);
        self.scaled_f64(-exponent).ln() + f64::from(exponent) * std::f64::consts::LN_2
    }
}
