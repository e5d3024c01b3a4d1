//! Amounts that only rounding keeps from 0.
//!
//! A rounded solution proves its total, but its parts are shown too: who is short, and who pays. A
//! part that is tiny beside the others is suspect, and an exact solve then says whether it is 0.

use super::by_program::Cheapest;
use crate::model::Model;
use crate::number::Rational;
use crate::proof::Market;
use crate::proof::bounds::lacks;

/// An amount is dust if this many of it make no more than the largest of its kind.
const SPECKS: i64 = 10_000_000;

pub(crate) fn is_dust(amount: &Rational, largest: &Rational) -> bool {
    !amount.is_zero() && amount.abs() * Rational::from(SPECKS) <= *largest
}

impl Cheapest {
    pub(super) fn has_dust(&self, model: &Model, market: Market<'_>) -> bool {
        let (amounts, largest) = match market {
            // Only the total of a bargain's least cost is shown as it is.
            Market::Closed(_) | Market::Unmet(_) => return false,
            Market::Unserved if self.bounds.upper.is_zero() => return false,
            Market::Unserved => (
                lacks(model, &self.policy),
                model.demands().iter().max().cloned(),
            ),
            Market::Open(_) => {
                let charges = market.charges(model, &self.prices).unwrap_or_default();
                let outlays = market.outlays(model, &self.policy).unwrap_or_default();
                let largest = charges.iter().chain(&outlays).map(Rational::abs).max();
                let transfers: Vec<_> = charges
                    .iter()
                    .zip(outlays)
                    .map(|(charge, outlay)| charge - outlay)
                    .collect();
                ([charges, transfers].concat(), largest)
            }
        };
        let largest = largest.unwrap_or_default();
        amounts.iter().any(|amount| is_dust(amount, &largest))
    }
}
