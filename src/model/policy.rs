//! The two kinds of evidence: a stationary policy, and prices on the queues.

use super::Model;
use crate::number::Rational;

/// A stationary randomized policy. Entries of probability 0 are left out, and whatever
/// probability remains is spent idle.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Policy {
    /// How often each plan runs, in model order.
    pub plans: Vec<PlanShare>,
    /// Whom each producer serves, in the order of producers.
    pub service: Vec<Service>,
}

/// The probability that an entity runs a plan in a period: the paper's zeta.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PlanShare {
    /// The entity.
    pub entity: usize,
    /// The position among its plans.
    pub plan: usize,
    /// The exact probability.
    pub probability: Rational,
}

/// The probability that a slot's whole output of a commodity goes to one consumer: the paper's rho.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// The producer.
    pub from: usize,
    /// The consumer.
    pub to: usize,
    /// The commodity.
    pub commodity: usize,
    /// The exact probability.
    pub probability: Rational,
}

/// The price of one commodity at one entity.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Price {
    /// The entity.
    pub entity: usize,
    /// The commodity.
    pub commodity: usize,
    /// The exact price, above 0.
    pub price: Rational,
}

impl Price {
    /// The positive entries of a vector with one price for each pair.
    pub(crate) fn sparse(model: &Model, prices: Vec<Rational>) -> Vec<Self> {
        let positive = prices
            .into_iter()
            .enumerate()
            .filter(|(_, price)| price.is_positive());
        positive
            .map(|(pair, price)| Self::of_pair(model, pair, price))
            .collect()
    }

    pub(crate) fn of_pair(model: &Model, pair: usize, price: Rational) -> Self {
        let (entity, commodity) = model.split(pair);
        Self {
            entity,
            commodity,
            price,
        }
    }

    /// One price for each pair.
    pub(crate) fn dense(model: &Model, prices: &[Self]) -> Vec<Rational> {
        let mut dense = vec![Rational::ZERO; model.pair_count()];
        for entry in prices {
            dense[entry.pair(model)] += &entry.price;
        }
        dense
    }

    pub(crate) fn pair(&self, model: &Model) -> usize {
        model.pair(self.entity, self.commodity)
    }
}
