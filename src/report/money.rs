//! Money as on a bill: a fixed number of decimals, and rounded lines that add up.

use crate::number::Rational;

/// How the amounts of one bill are written.
#[derive(Clone, Copy)]
pub(super) struct Money {
    places: i32,
}

impl Money {
    const LEAST_PLACES: i32 = 2;

    /// Two decimals, or as many as give two digits of the smallest amount that they would hide.
    pub fn showing(amounts: impl IntoIterator<Item = Rational>) -> Self {
        let smallest = amounts
            .into_iter()
            .filter(|own| !own.is_zero())
            .map(|own| own.abs())
            .min();
        let hidden = smallest.filter(|own| *own < Rational::power_of_ten(-Self::LEAST_PLACES));
        let places = hidden.map_or(Self::LEAST_PLACES, |own| {
            1 - (own.ln() / std::f64::consts::LN_10).floor() as i32
        });
        Self { places }
    }

    pub fn round(self, amount: &Rational) -> Rational {
        (amount + Rational::power_of_ten(-self.places) / Rational::from(2))
            .floor_to_places(self.places)
    }

    /// Rounds amounts so that they add up to a rounded `total`, by the method of largest remainders.
    pub fn apportion(self, amounts: &[Rational], total: &Rational) -> Vec<Rational> {
        let mut rounded: Vec<_> = amounts.iter().map(|own| self.round(own)).collect();
        let mut left = total - rounded.iter().sum::<Rational>();
        let sign = if left.is_negative() {
            -Rational::ONE
        } else {
            Rational::ONE
        };
        let step = &sign * Rational::power_of_ten(-self.places);

        let mut order: Vec<_> = (0..amounts.len())
            .filter(|at| !amounts[*at].is_zero())
            .collect();
        order.sort_by_cached_key(|at| (&rounded[*at] - &amounts[*at]) * &sign);
        for at in &order {
            if !left.is_zero() {
                rounded[*at] += &step;
                left -= &step;
            }
        }
        // More is left only where the amounts were not known to so many places.
        if let Some(largest) = order.into_iter().max_by_key(|at| amounts[*at].abs()) {
            rounded[largest] += left;
        }
        rounded
    }

    pub fn text(self, amount: &Rational) -> String {
        /// Past so many digits, an exponent reads better.
        const MOST_DIGITS: usize = 24;

        let (rounded, places) = (self.round(amount), self.places as usize);
        let digits = (rounded.abs() * Rational::power_of_ten(self.places))
            .floor()
            .to_string();
        if digits.len().max(places) > MOST_DIGITS {
            return super::words::figure(&rounded);
        }
        let digits = format!("{digits:0>width$}", width = places + 1);
        let (whole, part) = digits.split_at(digits.len() - places);
        format!(
            "{}{whole}.{part}",
            if rounded.is_negative() { "-" } else { "" }
        )
    }
}
