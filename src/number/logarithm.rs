//! Rational bounds on a natural logarithm, with no floating point.
//!
//! Method: write x = m 2^e with 1 <= m < 2. Then ln x = e ln 2 + ln m, and
//! ln m = 2 (z + z^3/3 + z^5/5 + ...) with z = (m - 1)/(m + 1) <= 1/3. The series is summed in
//! fixed point, always rounding down, so it gives a lower bound; `LOSS` covers the roundings and
//! the tail. Cost: 20 multiplications of 128-bit integers.

use super::Rational;

const BITS: u32 = 62;
const UNIT: u128 = 1 << BITS;
/// In units of 2^-62. Each of the 20 terms loses under 3 before it is doubled, cutting m and z
/// loses under 4, and the tail is under 1.
const LOSS: i64 = 128;

/// A lower bound on ln(`mantissa` / UNIT), in units of 1 / UNIT.
const fn series(mantissa: u128) -> i64 {
    let z = ((mantissa - UNIT) << BITS) / (mantissa + UNIT);
    let square = (z * z) >> BITS;
    let mut power = z;
    let mut sum = 0;
    let mut odd = 1;
    while odd < 40 {
        sum += power as u64 / odd;
        power = (power * square) >> BITS;
        odd += 2;
    }
    2 * sum as i64
}

/// Numbers below and above ln `value`, about 3e-17 apart for each factor 2 between it and 1.
///
/// # Panics
/// If `value` is not above 0.
pub(crate) fn ln_bounds(value: &Rational) -> (Rational, Rational) {
    assert!(
        value.is_positive(),
        "only a positive number has a logarithm"
    );
    const LN_TWO: i128 = series(2 * UNIT) as i128;
    let mut exponent = value.exponent();
    if value.times_power_of_two(-exponent) < Rational::ONE {
        exponent -= 1;
    }

    let mantissa = u128::try_from(value.times_power_of_two(BITS as i32 - exponent).floor())
        .expect("a mantissa lies between 1 and 2");
    let exponent = i128::from(exponent);
    let loss = i128::from(LOSS);
    let middle = exponent * LN_TWO + i128::from(series(mantissa));
    let fixed = |units: i128| Rational::from_parts(units.into(), UNIT.into());
    (
        fixed(middle + exponent.min(0) * loss),
        fixed(middle + (exponent.max(0) + 1) * loss),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encloses_known_logarithms() {
        let cases = [
            ("1", "0"),
            ("2", "0.693147180559945309417232121458"),
            ("3", "1.098612288668109691395245236922"),
            ("1/7", "-1.945910149055313305105352743443"),
            ("1e200", "460.517018598809136803598290936872"),
            ("1e-9", "-20.723265836946411156161923092159"),
        ];
        for (value, logarithm) in cases {
            let (low, high) = ln_bounds(&value.parse().unwrap());
            let logarithm: Rational = logarithm.parse().unwrap();
            assert!(low <= logarithm && logarithm <= high, "{value}");
            assert!((high - low).to_f64() < 1e-13);
        }
    }
}
