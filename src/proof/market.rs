//! The bounds of a least cost, and of the least unserved demand.
//!
//! Terms: an entity's *outlay* is what a policy makes it spend itself, with what it must buy to
//! meet its demand. Its *charge* is what prices make it pay. The outlays add up to no less than the
//! least cost, and the charges of any group to no more than that group's own least cost.
//! Source: Owen, *On the core of linear production games* (1975).

use super::bounds::{charges, costs, received};
use super::flows::breach;
use crate::model::{Model, Policy, Prices};
use crate::number::{ONE, Rational, ZERO};

/// What counts, and what can be bought.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Market<'a> {
    /// Each unit unserved counts 1, and nothing else counts.
    Unserved,
    /// The same, of the demand that cannot be bought at its shortage price or else at this one.
    Unmet(Option<&'a Rational>),
    /// Costs and sales count. Nothing can be bought, and each queue needs this much over its demand.
    Closed(&'a Rational),
    /// Costs and sales count. An entity may buy at its shortage price, or else at this one.
    Open(Option<&'a Rational>),
}

impl<'a> Market<'a> {
    pub fn cost_weight(self) -> &'static Rational {
        if matches!(self, Self::Unserved | Self::Unmet(_)) {
            &ZERO
        } else {
            &ONE
        }
    }

    pub fn slack(self) -> &'a Rational {
        if let Self::Closed(slack) = self {
            slack
        } else {
            &ZERO
        }
    }

    /// The price at which a pair can buy outside, for its demand or its store. It may be negative.
    pub fn outside_price(self, model: &'a Model, pair: usize) -> Option<&'a Rational> {
        let (entity, commodity) = model.split(pair);
        match self {
            Self::Unserved | Self::Closed(_) => None,
            Self::Unmet(default) => model
                .shortage_price(entity, commodity)
                .or(default)
                .map(|_| &ZERO),
            Self::Open(default) => model.shortage_price(entity, commodity).or(default),
        }
    }

    /// What each unit that a queue lacks counts. A negative price counts 0 here, and earns a [rebate](Self::rebate).
    pub fn purchase_price(self, model: &'a Model, pair: usize) -> Option<&'a Rational> {
        match self.outside_price(model, pair) {
            Some(price) => Some(if price.is_negative() { &ZERO } else { price }),
            None => matches!(self, Self::Unserved | Self::Unmet(_)).then_some(&ONE),
        }
    }

    /// Whether every demand can be bought, or may go unserved.
    pub fn covers(self, model: &Model) -> bool {
        let mut demands = model.demands().iter().enumerate();
        demands.all(|(pair, demand)| demand.is_zero() || self.purchase_price(model, pair).is_some())
    }

    /// At a negative price a pair buys all its demand, whatever else it gets. This is what that costs.
    pub fn rebate(self, model: &Model, pair: usize) -> Option<Rational> {
        self.outside_price(model, pair)
            .filter(|price| price.is_negative())
            .map(|price| price * &model.demands()[pair])
    }

    fn add_rebates(self, model: &Model, mut amounts: Vec<Rational>) -> Vec<Rational> {
        for (pair, rebate) in
            (0..model.pair_count()).filter_map(|pair| Some((pair, self.rebate(model, pair)?)))
        {
            amounts[model.split(pair).0] += rebate;
        }
        amounts
    }

    /// `None` if the policy breaks a constraint, or leaves short a queue that cannot buy.
    pub fn outlays(self, model: &Model, policy: &Policy) -> Option<Vec<Rational>> {
        if breach(model, policy).is_some() {
            return None;
        }
        let mut outlays = match self {
            Self::Unserved | Self::Unmet(_) => vec![Rational::ZERO; model.entity_count()],
            _ => costs(model, policy),
        };

        let received = received(model, policy);
        for pair in model.queues() {
            let need = &model.demands()[pair] + self.slack();
            if need > received[pair] {
                outlays[model.split(pair).0] +=
                    self.purchase_price(model, pair)? * (need - &received[pair]);
            }
        }
        Some(self.add_rebates(model, outlays))
    }

    /// `None` if the prices are not valid, or one is above the price of buying.
    pub fn charges(self, model: &Model, prices: &Prices) -> Option<Vec<Rational>> {
        let is_too_high = |(pair, price): (usize, &Rational)| {
            self.purchase_price(model, pair)
                .is_some_and(|most| price > most)
        };
        if prices.demand.iter().enumerate().any(is_too_high) {
            return None;
        }
        let charges = charges(model, prices, self.slack(), |_| self.cost_weight()).ok()?;
        Some(self.add_rebates(model, charges))
    }
}
