//! Conversions between exact numbers and floats.

use dashu_int::UBig;

use super::{Rational, Repr};

impl Rational {
    /// The nearest float. A number beyond the range of floats gives the largest finite one.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        match self.0 {
            // A signed word becomes a float in one instruction.
            Repr::Small(top, bottom) if top.unsigned_abs().max(bottom.get()) <= EXACT => {
                top as f64 / bottom.get() as i64 as f64
            }
            _ => self.long_to_f64(),
        }
    }

    #[inline(never)]
    fn long_to_f64(&self) -> f64 {
        self.big().to_f64().value().clamp(f64::MIN, f64::MAX)
    }

    /// The shortest decimal that reads back as `value`, so that `0.1` is one tenth. `None` unless
    /// the value is finite.
    #[inline]
    pub fn from_shortest_decimal(value: f64) -> Option<Self> {
        /// Under 10^15, no two decimals share a float.
        const SHORT: f64 = 1e15;
        for (power, scale) in [(100, 1e2), (1_000_000, 1e6)] {
            let digits = (value * scale + 0.5_f64.copysign(value)) as i64;
            if value.abs() * scale < SHORT && digits as f64 / scale == value {
                return Some(Self::new(digits, power));
            }
        }

        let plain = (1e-3..SHORT).contains(&value);
        if plain {
            value.to_string()
        } else {
            format!("{value:e}")
        }
        .parse()
        .ok()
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
        self.floor_to_places(digits - 1 - leading)
    }

    /// The least decimal of about `digits` significant digits that is not below this number.
    pub(crate) fn decimal_above(&self, digits: i32) -> Self {
        -(-self).decimal_below(digits)
    }

    /// The largest decimal with this many places that is not above this number.
    pub(crate) fn floor_to_places(&self, places: i32) -> Self {
        if let (Some((top, bottom)), 0..=18) = (self.small(), places) {
            let power = 10_u64.pow(places as u32);
            let digits = (i128::from(top) * i128::from(power)).div_euclid(bottom.into());
            if let Ok(digits) = i64::try_from(digits) {
                return Self::new(digits, power);
            }
        }
        let scale = Self::power_of_ten(places);
        Self::from_parts((self * &scale).floor(), UBig::ONE) / scale
    }

    /// The natural logarithm of a positive number of any size, as a float.
    pub(crate) fn ln(&self) -> f64 {
        let exponent = Some(self.exponent()).filter(|e| e.abs() > 900).unwrap_or(0);
        self.scaled_f64(-exponent).ln() + f64::from(exponent) * std::f64::consts::LN_2
    }
}
