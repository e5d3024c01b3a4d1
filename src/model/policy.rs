//! The two kinds of evidence: a stationary policy as flows, and prices on queues and stocks.
//!
//! Solvers and bounds know only a policy's `flows`. `proof::shares` adds `service` on the way out.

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
    /// On a [network](Model::is_network): the mean rates, of which `service` gives the shares.
    /// What an entity with a surplus price does not send, it sells.
    pub flows: Vec<Flow>,
    /// How often each mode of a [schedule](Model::schedules) is on.
    pub modes: Vec<ModeShare>,
}

/// The share of the slots in which one mode of a schedule is on.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ModeShare {
    /// The schedule's position in the model.
    pub schedule: usize,
    /// The position among its modes, from 0.
    pub mode: usize,
    /// The exact share.
    pub probability: Rational,
}

impl Policy {
    /// A policy that serves nobody yet.
    pub(crate) fn of_plans(plans: Vec<PlanShare>) -> Self {
        Self {
            plans,
            ..Self::default()
        }
    }

    pub(crate) fn sort(&mut self) {
        self.plans.sort_by_key(|share| share.entity);
        self.flows.sort_by_key(|flow| flow.from);
        self.modes.sort_by_key(|share| (share.schedule, share.mode));
    }

    /// The share of the slots in which each link of a schedule is on, if it ever is.
    pub(crate) fn turns(&self, model: &Model) -> std::collections::BTreeMap<usize, Rational> {
        let mut turns = std::collections::BTreeMap::<_, Rational>::new();
        for share in &self.modes {
            for link in &model.schedules()[share.schedule].modes()[share.mode] {
                *turns.entry(*link).or_default() += &share.probability;
            }
        }
        turns
    }
}

/// The mean rate at which a commodity is sent over a link, or at which an entity serves itself.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// The link's position in the model, from 0. `None` if the entity serves its own demand.
    pub link: Option<usize>,
    /// The sender.
    pub from: usize,
    /// The receiver.
    pub to: usize,
    /// The commodity.
    pub commodity: usize,
    /// What is sent in a slot. What arrives is this times the link's efficiency.
    pub rate: Rational,
}

/// An amount per slot of one commodity at one entity.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Amount {
    /// The entity.
    pub entity: usize,
    /// The commodity.
    pub commodity: usize,
    /// The exact amount, above 0.
    pub amount: Rational,
}

/// The prices of a proof, one for each pair.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Prices {
    /// Of a unit of demand served: y.
    pub demand: Vec<Rational>,
    /// Of a unit held: pi.
    pub stock: Vec<Rational>,
}

impl Prices {
    pub fn zero(model: &Model) -> Self {
        Self {
            demand: vec![Rational::ZERO; model.pair_count()],
            stock: vec![Rational::ZERO; model.pair_count()],
        }
    }

    /// What a unit is worth on arriving at a pair.
    #[inline]
    pub fn on_arrival(&self, model: &Model, entity: usize, commodity: usize) -> &Rational {
        let prices = if model.relays(entity) {
            &self.stock
        } else {
            &self.demand
        };
        &prices[model.pair(entity, commodity)]
    }
}

/// Prices, with what a unit of each entity's cost counts against them: w.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Multipliers {
    pub gain_weights: Vec<Rational>,
    pub prices: Prices,
}

impl Multipliers {
    pub fn zero(model: &Model) -> Self {
        Self {
            gain_weights: vec![Rational::ZERO; model.entity_count()],
            prices: Prices::zero(model),
        }
    }

    /// Adds `factor` times the other multipliers.
    pub fn add(&mut self, factor: &Rational, other: &Self) {
        let own = self
            .gain_weights
            .iter_mut()
            .chain(&mut self.prices.demand)
            .chain(&mut self.prices.stock);
        let others = other
            .gain_weights
            .iter()
            .chain(&other.prices.demand)
            .chain(&other.prices.stock);
        for (own, other) in own.zip(others) {
            *own += factor * other;
        }
    }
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

/// Pairs givers with takers by the north-west corner rule, in fewer entries than there are of both
/// together. Returns giver, taker and amount, until one side runs out.
pub(crate) fn pair_off(
    givers: Vec<(usize, Rational)>,
    mut takers: Vec<(usize, Rational)>,
) -> Vec<(usize, usize, Rational)> {
    let mut pairs = Vec::new();
    takers.retain(|(_, wanted)| wanted.is_positive());
    takers.reverse();

    for (from, mut left) in givers {
        while left.is_positive()
            && let Some((to, wanted)) = takers.last_mut()
        {
            let amount = (&*wanted).min(&left).clone();
            left -= &amount;
            *wanted -= &amount;
            pairs.push((from, *to, amount));
            if wanted.is_zero() {
                takers.pop();
            }
        }
    }
    pairs
}
