//! The bounds that prove every answer, each in one pass of rational arithmetic.
//!
//! A policy shows what can be had. Prices show what cannot: at prices y, no policy delivers more
//! worth than the producers can make when each sells to its highest bidder and runs its best plan.
//! `docs/proofs.md` derives both.

use rayon::prelude::*;

use crate::model::{Links, Model, Plan, Policy};
use crate::number::{Rational, ZERO, ln_bounds};

/// What each pair puts out per slot under a policy.
pub(crate) fn output(model: &Model, policy: &Policy) -> Vec<Rational> {
    let mut output = model.supplies().to_vec();
    for share in &policy.plans {
        for (commodity, rate) in model.plans(share.entity)[share.plan].output() {
            output[model.pair(share.entity, commodity)] += rate * &share.probability;
        }
    }
    output
}

/// What each pair receives per slot under a policy.
pub(crate) fn received(model: &Model, policy: &Policy) -> Vec<Rational> {
    let output = output(model, policy);
    let mut received = vec![Rational::ZERO; model.pair_count()];
    for service in &policy.service {
        let sent = &output[model.pair(service.from, service.commodity)] * &service.probability;
        received[model.pair(service.to, service.commodity)] += sent;
    }
    received
}

/// The least `received - demand` over the queues: a lower bound on the margin.
pub(crate) fn least_slack(model: &Model, received: &[Rational]) -> Option<Rational> {
    model
        .queues()
        .map(|pair| &received[pair] - &model.demands()[pair])
        .min()
}

/// What each entity spends per period under a policy.
pub(crate) fn costs(model: &Model, policy: &Policy) -> Vec<Rational> {
    let mut costs = vec![Rational::ZERO; model.entity_count()];
    for share in &policy.plans {
        costs[share.entity] += model.plans(share.entity)[share.plan].cost() * &share.probability;
    }
    costs
}

/// For each pair, the highest price among the consumers that it may serve.
pub(crate) fn best_bids<'p>(model: &Model, prices: &'p [Rational]) -> Vec<&'p Rational> {
    let entities = model.entity_count();
    let commodities = model.commodity_count();
    let price = |consumer: usize, commodity| &prices[consumer * commodities + commodity];
    let Links::Listed(consumers) = model.links() else {
        let highest = |commodity| {
            (0..entities)
                .map(|consumer| price(consumer, commodity))
                .max()
                .unwrap_or(&ZERO)
        };
        return (0..commodities)
            .map(highest)
            .collect::<Vec<_>>()
            .repeat(entities);
    };
    let mut bids = Vec::with_capacity(model.pair_count());
    for own in (0..entities).map(|entity| consumers.of(entity)) {
        let highest = |commodity| {
            own.iter()
                .map(|consumer| price(*consumer as usize, commodity))
                .max()
        };
        bids.extend((0..commodities).map(|commodity| highest(commodity).unwrap_or(&ZERO)));
    }
    bids
}

/// The worth of a plan's output at one price for each commodity.
pub(crate) fn plan_worth(plan: &Plan, bids: &[&Rational]) -> Rational {
    plan.output()
        .map(|(commodity, rate)| rate * bids[commodity])
        .sum()
}

/// The most that an entity's plans can earn at `bids`, one for each commodity, when a unit of cost
/// counts `cost_weight` against it.
fn best_profit(
    model: &Model,
    entity: usize,
    bids: &[&Rational],
    cost_weight: &Rational,
) -> Rational {
    let profits = model
        .plans(entity)
        .iter()
        .map(|plan| plan_worth(plan, bids) - cost_weight * plan.cost());
    profits.max().unwrap_or_default().positive_part()
}

/// The best profit, and the worth of the entity's free output.
pub(crate) fn earnings(
    model: &Model,
    entity: usize,
    bids: &[&Rational],
    cost_weight: &Rational,
) -> Rational {
    dot(
        &model.supplies()[model.pairs_of(entity)],
        bids.iter().copied(),
    ) + best_profit(model, entity, bids, cost_weight)
}

pub(crate) fn dot<'a>(
    left: &[Rational],
    right: impl IntoIterator<Item = &'a Rational>,
) -> Rational {
    left.iter()
        .zip(right)
        .map(|(left, right)| left * right)
        .sum()
}

/// The most worth that any policy delivers at `prices`.
pub(crate) fn most_worth(model: &Model, prices: &[Rational]) -> Rational {
    let bids = best_bids(model, prices);
    let makers: Vec<_> = (0..model.entity_count())
        .filter(|entity| !model.plans(*entity).is_empty())
        .collect();
    let profit = |entity: usize| best_profit(model, entity, &bids[model.pairs_of(entity)], &ZERO);
    makers
        .into_par_iter()
        .with_min_len(256)
        .map(profit)
        .sum::<Rational>()
        + dot(model.supplies(), bids.iter().copied())
}

/// An upper bound on the margin; `None` if no queue has a price.
pub(crate) fn margin_ceiling(model: &Model, prices: &[Rational]) -> Option<Rational> {
    let total: Rational = prices.iter().sum();
    total
        .is_positive()
        .then(|| (most_worth(model, prices) - dot(prices, model.demands())) / total)
}

/// Whether bounds are as close as promised: within 1e-7 of their size plus the mean `demand`.
pub(crate) fn close_enough(lower: &Rational, upper: &Rational, demand: &Rational) -> bool {
    (upper - lower) * Rational::from(10_000_000) <= lower.abs().min(upper.abs()) + demand
}

/// A bargaining problem: what each entity pays alone, and the two slacks.
#[derive(Clone, Copy)]
pub(crate) struct Game<'a> {
    pub model: &'a Model,
    pub standalone_costs: &'a [Rational],
    pub eps1: &'a Rational,
    pub eps2: &'a Rational,
}

impl Game<'_> {
    /// The terms, one for each entity, of S: the most that the gains can add up to when each
    /// counts with its `gain_weights` entry.
    pub fn gain_terms(&self, gain_weights: &[Rational], prices: &[Rational]) -> Vec<Rational> {
        let model = self.model;
        let bids = best_bids(self.model, prices);
        let term = |(entity, weight): (usize, &Rational)| {
            let owed: Rational = model
                .pairs_of(entity)
                .map(|pair| &prices[pair] * (&model.demands()[pair] + self.eps1))
                .sum();
            earnings(model, entity, &bids[model.pairs_of(entity)], weight) - owed
                + weight * &self.standalone_costs[entity]
        };
        gain_weights
            .par_iter()
            .with_min_len(64)
            .enumerate()
            .map(term)
            .collect()
    }

    /// An upper bound on the log product over the entities that `may_gain`; `None` if one of them
    /// has no gain weight.
    pub fn log_ceiling(
        &self,
        gain_weights: &[Rational],
        prices: &[Rational],
        may_gain: &[bool],
    ) -> Option<Rational> {
        let model = self.model;
        // Terms are rounded up, far below the tolerance, so that their sum stays short.
        let bits = (80 - model.weight(0).exponent()).max(0) as usize;
        let term = |(entity, term): (usize, Rational)| {
            let power = model.weight(entity);
            let weight = &gain_weights[entity];
            if !may_gain[entity] {
                return Some(term.round_up(bits));
            }
            let best = weight
                .is_positive()
                .then(|| (power / weight).max(self.eps2.clone()))?;
            Some((term + power * ln_bounds(&best).1 - weight * best).round_up(bits))
        };
        self.gain_terms(gain_weights, prices)
            .into_par_iter()
            .with_min_len(64)
            .enumerate()
            .map(term)
            .sum()
    }

    /// Bounds on the log product of the gains that are above 0.
    pub fn log_product(&self, gains: &[Rational]) -> (Rational, Rational) {
        let gainers = gains
            .iter()
            .enumerate()
            .filter(|(_, gain)| gain.is_positive());
        let term = |(entity, gain)| {
            let (low, high) = ln_bounds(gain);
            (
                low * self.model.weight(entity),
                high * self.model.weight(entity),
            )
        };
        let (lows, highs): (Vec<_>, Vec<_>) = gainers.map(term).unzip();
        (lows.iter().sum(), highs.iter().sum())
    }

    /// How far the upper bound may lie above the log product.
    pub fn tolerance(&self) -> Rational {
        let weights: Rational = (0..self.model.entity_count())
            .map(|entity| self.model.weight(entity))
            .sum();
        weights / Rational::from(100_000_000)
    }
}
