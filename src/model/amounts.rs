//! Numbers and flags as a model takes them.

use crate::error::{Error, ErrorKind, Result, quote};
use crate::limits;
use crate::number::{NumberError, Rational, common_denominator};

/// Reads a number of either sign.
pub(crate) fn parse_number(text: &str) -> Result<Rational> {
    text.parse().map_err(|why| {
        let cause = format!("{} {why}", quote(text));
        match why {
            NumberError::TooManyDigits => {
                Error::limit(cause, format!("use at most {} digits", limits::DIGITS))
            }
            NumberError::ExponentTooLarge => Error::limit(cause, "use other units"),
            _ => Error::new(
                ErrorKind::Number,
                cause,
                "write it like 12, 0.25, 2.5e-3 or 1/3",
            ),
        }
    })
}

/// Reads a rate, cost or price.
pub(crate) fn parse_amount(text: &str) -> Result<Rational> {
    checked_amount(parse_number(text)?)
}

pub(crate) fn parse_flag(text: &str) -> Result<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "1" | "1.0" => Ok(true),
        "false" | "no" | "0" | "0.0" => Ok(false),
        _ => Err(Error::syntax(
            format!("expected true or false, found {}", quote(text)),
            "write it like true",
        )),
    }
}

#[inline]
pub(crate) fn checked_amount(number: Rational) -> Result<Rational> {
    /// A negative number smaller than this is likely what a subtraction of floats left.
    const NOISE: f64 = 1e-9;
    if !number.is_negative() {
        return Ok(number);
    }
    let remedy = if -number.to_f64() < NOISE {
        "it looks like rounding noise, so write 0"
    } else {
        "use a number that is 0 or more"
    };
    Err(Error::new(
        ErrorKind::Number,
        format!("{} is negative", quote(&number.to_typed())),
        remedy,
    ))
}

pub(super) fn check_denominators<'a>(rates: impl Iterator<Item = &'a Rational>) -> Result<()> {
    let most = limits::DENOMINATOR_DIGITS;
    match common_denominator(rates, most * 3322 / 1000) {
        Some(_) => Ok(()),
        None => Err(Error::limit(
            format!("the common denominator of the rates passes the limit of {most} digits"),
            "write the rates as decimals, or as fractions with fewer different denominators",
        )),
    }
}
