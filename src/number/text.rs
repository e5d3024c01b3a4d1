//! Exact numbers to and from text, without passing through a float.

use std::fmt;
use std::str::FromStr;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::{Rational, Repr};
use crate::limits;

/// Why a text is not a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It is no integer, decimal or fraction.
    #[error("is not a number")]
    Malformed,
    /// It is a fraction over 0.
    #[error("divides by 0")]
    ZeroDenominator,
    /// It has more digits than the limit.
    #[error("has more digits than the limit")]
    TooManyDigits,
    /// Its exponent is beyond the limit.
    #[error("has an exponent beyond the limit of {}", limits::EXPONENT)]
    ExponentTooLarge,
}

impl FromStr for Rational {
    type Err = NumberError;

    /// Reads `12`, `-0.1`, `2.5e-3` or `1/3`.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        Self::parse(text, limits::DIGITS)
    }
}

/// A look-up has no loop whose end is hard to predict.
const POWERS_OF_FIVE: [u64; 18] = {
    let mut powers = [1; 18];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = 5 * powers[at - 1];
        at += 1;
    }
    powers
};

impl Rational {
    pub(crate) fn parse(text: &str, most_digits: usize) -> Result<Self, NumberError> {
        if let Some(number) = Self::short_decimal(text) {
            return Ok(number);
        }

        let (negative, text) = split_sign(text.trim());
        let magnitude = match text.split_once('/') {
            None => decimal(text, most_digits)?,
            Some((top, bottom)) => {
                let top = decimal(top.trim(), most_digits)?;
                let bottom = decimal(bottom.trim(), most_digits)?;
                if bottom.is_zero() {
                    return Err(NumberError::ZeroDenominator);
                }
                top / bottom
            }
        };
        Ok(if negative { -magnitude } else { magnitude })
    }

    /// The usual cell of a table: up to 18 digits and at most one point.
    #[inline(always)]
    pub(crate) fn short_decimal(text: &str) -> Option<Self> {
        if text.len() > 18 || text.is_empty() || text == "." {
            return None;
        }
        let mut digits = 0_u64;
        let mut places = None;
        for (position, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
                b'.' if places.is_none() => places = Some((text.len() - position - 1) as u32),
                _ => return None,
            }
        }

        let places = places.unwrap_or(0);
        let twos = digits.trailing_zeros().min(places);
        let mut fives = places;
        while fives > 0 && digits.is_multiple_of(5) {
            digits /= 5;
            fives -= 1;
        }
        let bottom = POWERS_OF_FIVE[fives as usize] << (places - twos);
        Some(Self(Repr::Small(
            (digits >> twos) as i64,
            bottom.try_into().ok()?,
        )))
    }

    /// The number as a decimal that ends, if it has one.
    pub(crate) fn to_decimal(&self) -> Option<String> {
        let (top, bottom) = self.parts();
        let twos = bottom.trailing_zeros().unwrap_or(0);
        let mut rest = &bottom >> twos;
        let fives = rest.remove(&UBig::from(5_u8)).unwrap_or(0);
        if !rest.is_one() {
            return None;
        }

        let places = twos.max(fives);
        let digits = (top.unsigned_abs() * UBig::from(10_u8).pow(places) / bottom).to_string();
        let sign = if self.is_negative() { "-" } else { "" };
        let significant = digits.trim_end_matches('0');
        let zeros = digits.len() - significant.len();
        if zeros > 20 || places > digits.len() + 20 {
            // The reader bounds exponents, so the excess stays in the digits.
            let exponent = zeros as i64 - places as i64;
            let kept = exponent.clamp(-i64::from(limits::EXPONENT), limits::EXPONENT.into());
            let mantissa = self.abs() * Self::power_of_ten(-kept as i32);
            return Some(match kept == exponent {
                true => format!("{sign}{significant}e{exponent}"),
                false => format!("{sign}{}e{kept}", mantissa.to_decimal()?),
            });
        }

        let padded = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = padded.split_at(padded.len() - places);
        Some(format!(
            "{sign}{whole}{}{fraction}",
            if places > 0 { "." } else { "" }
        ))
    }

    /// Exact text as a person would type it: a decimal if there is one, or else a fraction.
    pub(crate) fn to_typed(&self) -> String {
        let decimal = self
            .to_decimal()
            .filter(|text| text.len() <= limits::DIGITS);
        decimal.unwrap_or_else(|| self.to_string())
    }

    /// A figure that is not above the number, or with `upward` not below it, so that a sentence
    /// about a bound stays true.
    pub(crate) fn to_safe_figure(&self, digits: usize, upward: bool) -> String {
        if self.is_zero() {
            return "0".into();
        }
        let mut leading = (self.abs().ln() / std::f64::consts::LN_10).floor() as i32;
        leading += i32::from(self.abs() >= Self::power_of_ten(leading + 1));
        leading -= i32::from(self.abs() < Self::power_of_ten(leading));

        let places = digits as i32 - 1 - leading;
        let rounded = if upward {
            -(-self).floor_to_places(places)
        } else {
            self.floor_to_places(places)
        };
        rounded.to_figure(digits)
    }

    /// The number rounded to `digits` significant digits, for people to read.
    pub(crate) fn to_figure(&self, digits: usize) -> String {
        if self.exponent().abs() > 900 {
            let sign = if self.is_negative() { "-" } else { "" };
            return format!(
                "{sign}{}",
                trim_mantissa(&scientific(self.abs().ln(), digits))
            );
        }
        let value = self.to_f64();
        let rounded = format!("{value:.*e}", digits - 1);
        match value.abs() {
            0.0 => "0".into(),
            size if !(1e-5..1e15).contains(&size) => trim_mantissa(&rounded),
            size if size >= 10_f64.powi(digits as i32) => format!("{value:.0}"),
            _ => rounded.parse::<f64>().unwrap_or(value).to_string(),
        }
    }
}

fn trim_mantissa(text: &str) -> String {
    match text.split_once('e') {
        Some((mantissa, exponent)) if mantissa.contains('.') => {
            format!(
                "{}e{exponent}",
                mantissa.trim_end_matches('0').trim_end_matches('.')
            )
        }
        _ => text.into(),
    }
}

/// e^`logarithm` in scientific notation, however far outside the range of a float.
pub(crate) fn scientific(logarithm: f64, digits: usize) -> String {
    let decades = logarithm / std::f64::consts::LN_10;
    let mantissa = format!("{:.*e}", digits - 1, 10_f64.powf(decades - decades.floor()));
    let (mantissa, carry) = mantissa.split_once('e').unwrap_or((&mantissa, "0"));
    format!(
        "{mantissa}e{:.0}",
        decades.floor() + f64::from(carry == "1") + 0.0
    )
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn decimal(text: &str, most_digits: usize) -> Result<Rational, NumberError> {
    if let Some(number) = Rational::short_decimal(text) {
        return Ok(number);
    }
    let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (negative, exponent) = split_sign(exponent);
    let count = whole.len() + fraction.len();
    if count == 0 || exponent.is_empty() || ![whole, fraction, exponent].into_iter().all(all_digits)
    {
        return Err(NumberError::Malformed);
    }
    if count > most_digits {
        return Err(NumberError::TooManyDigits);
    }

    let exponent = exponent
        .parse::<i32>()
        .ok()
        .filter(|size| *size <= limits::EXPONENT);
    let exponent = exponent.ok_or(NumberError::ExponentTooLarge)?;
    let digits: IBig = [whole, fraction]
        .concat()
        .parse()
        .map_err(|_| NumberError::Malformed)?;
    let shift = if negative { -exponent } else { exponent } - fraction.len() as i32;
    Ok(Rational::from_parts(digits, UBig::ONE) * Rational::power_of_ten(shift))
}

impl fmt::Display for Rational {
    /// An integer, or a fraction in lowest terms.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(top, bottom) if bottom.get() == 1 => write!(out, "{top}"),
            Repr::Small(top, bottom) => write!(out, "{top}/{bottom}"),
            Repr::Big(big) if big.denominator().is_one() => write!(out, "{}", big.numerator()),
            Repr::Big(big) => write!(out, "{}/{}", big.numerator(), big.denominator()),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Returns the length written.
fn put(buffer: &mut [u8], text: &str) -> usize {
    buffer[..text.len()].copy_from_slice(text.as_bytes());
    text.len()
}

impl serde::Serialize for Rational {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Some((top, bottom)) = self.small() else {
            return serializer.collect_str(self);
        };
        let mut digits = itoa::Buffer::new();
        if bottom == 1 {
            return serializer.serialize_str(digits.format(top));
        }

        // A year's result holds so many numbers that `fmt` would take most of its time.
        let mut text = [b'/'; 2 * <u64 as itoa::Integer>::MAX_STR_LEN + 1];
        let slash = put(&mut text, digits.format(top));
        let end = slash + 1 + put(&mut text[slash + 1..], digits.format(bottom));
        serializer.serialize_str(str::from_utf8(&text[..end]).expect("digits are ASCII"))
    }
}

impl<'de> serde::Deserialize<'de> for Rational {
    /// Reads a string. Answers may have far more digits than the numbers of a model.
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct ExactText;
        impl serde::de::Visitor<'_> for ExactText {
            type Value = Rational;
            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("an exact number in a string")
            }
            fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<Rational, E> {
                Rational::parse(text, limits::RESULT_DIGITS)
                    .map_err(|why| E::custom(format!("{} {why}", crate::error::quote(text))))
            }
        }
        deserializer.deserialize_str(ExactText)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_numbers_as_typed() {
        let read = |text: &str| text.parse::<Rational>().map(|number| number.to_string());
        for (text, value) in [
            ("0.1", "1/10"),
            ("2.5e-3", "1/400"),
            ("-6/4", "-3/2"),
            (".5", "1/2"),
            ("0.00", "0"),
        ] {
            assert_eq!(read(text).unwrap(), value);
        }

        for text in [
            "", ".", "1e", "e5", "1/", "1/2/3", "--1", "0x10", "nan", "1_000", "1/-2",
        ] {
            assert_eq!(read(text), Err(NumberError::Malformed), "{text}");
        }
        assert_eq!(read("1/0"), Err(NumberError::ZeroDenominator));
        assert_eq!(read("1e999999999999"), Err(NumberError::ExponentTooLarge));
    }

    #[test]
    fn typed_text_reads_back() {
        for text in [
            "0",
            "12.5",
            "1/3",
            "1e200",
            "-25e-41",
            "0.001",
            "1000e1000",
            "0.001e-1000",
        ] {
            assert_eq!(text.parse::<Rational>().unwrap().to_typed(), text);
        }
    }

    #[test]
    fn figures_are_clean() {
        let figure = |text: &str| text.parse::<Rational>().unwrap().to_figure(6);
        assert_eq!(figure("11.99999993"), "12");
        assert_eq!(figure("-1e-25"), "-1e-25");
        assert_eq!(figure("3e900"), "3e900");
        let thirds = Rational::new(-2, 3);
        assert_eq!(
            [false, true].map(|upward| thirds.to_safe_figure(3, upward)),
            ["-0.667", "-0.666"]
        );

        for text in [
            "0.1",
            "12.34",
            "-0.000007",
            "0.30000000000000004",
            "1e300",
            "25e-324",
            "123456789012345.6",
        ] {
            assert_eq!(
                Rational::from_shortest_decimal(text.parse().unwrap()),
                text.parse().ok(),
                "{text}"
            );
        }

        assert_eq!(Rational::from_shortest_decimal(f64::NAN), None);
        assert_eq!(scientific(1000_f64.ln(), 3), "1.00e3");
        assert_eq!(scientific(0.0, 3), "1.00e0");
    }
}
