//! The two bounds of a row in which only an entity's own supply and output may go unused.
//!
//! Every balance is then an equation, so prices may be negative. Supply and output are worth their
//! price only where it is above 0.

use super::Market;
use super::bounds::{charges, costs, received};
use super::flows::{breach, output, spare};
use crate::model::{Model, Policy, Prices};
use crate::number::{ONE, Rational, ZERO};

/// For each pair, what it has left beyond its own supply and output. `seen` is `model` with the stores'
/// rates in its supply.
fn excess(model: &Model, seen: &Model, policy: &Policy) -> Vec<Rational> {
    spare(seen, policy)
        .into_iter()
        .zip(output(model, policy))
        .map(|(spare, own)| spare - own)
        .collect()
}

impl Market<'_> {
    /// `None` if the policy breaks a constraint, throws goods away, or leaves short a queue that cannot buy.
    pub fn conserving_outlays(
        self,
        model: &Model,
        seen: &Model,
        policy: &Policy,
    ) -> Option<Vec<Rational>> {
        if breach(seen, policy).is_some() {
            return None;
        }

        let mut outlays = costs(seen, policy);
        for (pair, (excess, received)) in excess(model, seen, policy)
            .into_iter()
            .zip(received(seen, policy))
            .enumerate()
        {
            let outlay = &mut outlays[model.split(pair).0];
            // The costs have every sale at a price above 0. Any other is made only if it must be.
            if excess.is_positive() {
                *outlay -= model.stated_surplus_price(pair)?.min(&ZERO) * excess;
            }
            match &seen.demands()[pair] - received {
                bought if bought.is_negative() => return None,
                bought if bought.is_positive() => {
                    *outlay += self.outside_price(model, pair)? * bought
                }
                _ => {}
            }
        }
        Some(outlays)
    }

    /// `None` if the prices are not valid, or one is above the price of buying.
    pub fn conserving_charges(self, model: &Model, prices: &Prices) -> Option<Vec<Rational>> {
        let is_too_high = |(pair, price): (usize, &Rational)| {
            self.outside_price(model, pair)
                .is_some_and(|most| price > most)
        };
        if prices.demand.iter().enumerate().any(is_too_high) {
            return None;
        }
        charges(model, prices, &ZERO, |_| &ONE).ok()
    }

    /// The rate at which a policy throws goods away, where it buys all demand that has a negative price.
    pub fn waste(self, model: &Model, seen: &Model, policy: &Policy) -> Rational {
        let of_pair = |(pair, (excess, received)): (usize, (Rational, Rational))| {
            let unneeded = match self.rebate(seen, pair) {
                Some(_) => received,
                None => (received - &seen.demands()[pair]).positive_part(),
            };
            let is_sold = model
                .stated_surplus_price(pair)
                .is_some_and(|price| !price.is_negative());
            if is_sold {
                Rational::ZERO
            } else {
                (excess + unneeded).positive_part()
            }
        };
        excess(model, seen, policy)
            .into_iter()
            .zip(received(seen, policy))
            .enumerate()
            .map(of_pair)
            .sum()
    }
}

/// Whether whatever is left over can be sold at no loss, so that nothing need be thrown away.
pub(crate) fn sells_all(model: &Model) -> bool {
    (0..model.pair_count()).all(|pair| {
        model
            .stated_surplus_price(pair)
            .is_some_and(|price| !price.is_negative())
    })
}
