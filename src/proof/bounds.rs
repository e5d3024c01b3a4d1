//! The bounds that prove every answer, each in one pass of rational arithmetic.
//!
//! A policy shows what can be had. Prices show what cannot: at prices y, no policy delivers more
//! worth than the stocks and links can earn, when each entity runs its best plan.
//! `docs/proofs.md` derives both.

pub(crate) use super::flows::output;
use rayon::prelude::*;

use super::rents::Mispriced;
use super::{flows, rents};
use crate::model::{Model, Plan, Policy, Prices};
use crate::number::{Rational, Total, ZERO};
use std::borrow::Cow;

/// Bounds agree to one part in the first beside the demand, and in the second beside themselves.
const SEVEN_DIGITS: i64 = 10_000_000;
const FOUR_DIGITS: u64 = 10_000;

/// Fewer entities than this are not worth another thread.
pub(super) const ENTITIES_A_TASK: usize = 128;

/// Runs two passes over a model: on two threads, if it is large enough to pay for the hand-over.
pub(crate) fn side_by_side<A: Send, B: Send>(
    model: &Model,
    one: impl FnOnce() -> A + Send,
    other: impl FnOnce() -> B + Send,
) -> (A, B) {
    match model.entity_count() > ENTITIES_A_TASK {
        true => rayon::join(one, other),
        false => (one(), other()),
    }
}

/// What each pair receives per slot under a policy.
pub(crate) fn received(model: &Model, policy: &Policy) -> Vec<Rational> {
    let mut received = vec![Rational::ZERO; model.pair_count()];
    for flow in &policy.flows {
        // What reaches a relay goes into its stock, from which it serves itself.
        if flow.link.is_none() || !model.relays(flow.to) {
            received[model.pair(flow.to, flow.commodity)] += flows::arrival(model, flow);
        }
    }
    received
}

/// What each pair's demand goes without under a policy.
pub(crate) fn lacks(model: &Model, policy: &Policy) -> Vec<Rational> {
    let pairs = model.demands().iter().zip(received(model, policy));
    pairs
        .map(|(demand, received)| (demand - received).positive_part())
        .collect()
}

/// The least `received - demand` over the queues: a lower bound on the margin.
pub(crate) fn least_slack(model: &Model, received: &[Rational]) -> Option<Rational> {
    model
        .queues()
        .map(|pair| &received[pair] - &model.demands()[pair])
        .min()
}

/// What each entity spends per period under a policy: on plans and links, less what it sells.
pub(crate) fn costs(model: &Model, policy: &Policy) -> Vec<Rational> {
    let mut costs = vec![Rational::ZERO; model.entity_count()];
    for share in &policy.plans {
        costs[share.entity] += model.plans(share.entity)[share.plan].cost() * &share.probability;
    }
    for flow in &policy.flows {
        if let Some(cost) = flow
            .link
            .and_then(|link| model.network().list().cost.of(link, flow.commodity))
        {
            costs[flow.from] += cost * &flow.rate;
        }
    }

    // Most models sell nothing, and need no pass to find what is spare.
    if model.surplus_prices().next().is_some() {
        let spare = flows::spare(model, policy);
        for (pair, price) in model.surplus_prices() {
            costs[model.split(pair).0] -= price * &spare[pair];
        }
    }
    costs
}

/// The worth of a plan's output at one price for each commodity.
pub(crate) fn plan_worth(plan: &Plan, bids: &[Rational]) -> Rational {
    plan.output()
        .map(|(commodity, rate)| rate * &bids[commodity])
        .sum()
}

/// The most that an entity's plans can earn at `bids`, one for each commodity, when a unit of cost
/// counts `cost_weight` against it.
fn best_profit(
    model: &Model,
    entity: usize,
    bids: &[Rational],
    cost_weight: &Rational,
) -> Rational {
    let profits = model
        .plans(entity)
        .iter()
        .map(|plan| plan_worth(plan, bids) - cost_weight * plan.cost());
    // A mix of plans earns no more than the best of them, and idling earns 0.
    profits.max().unwrap_or_default().positive_part()
}

/// The best profit, and the worth of the entity's free output.
pub(crate) fn earnings(
    model: &Model,
    entity: usize,
    bids: &[Rational],
    cost_weight: &Rational,
) -> Rational {
    dot(&model.supplies()[model.pairs_of(entity)], bids)
        + best_profit(model, entity, bids, cost_weight)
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

/// The most worth that any policy delivers at `prices`; `None` if they are not valid.
pub(crate) fn most_worth(model: &Model, prices: &Prices) -> Option<Rational> {
    let rents = || {
        let mut rents = Total::default();
        rents::each_rent(model, prices, |_| &ZERO, |_, rent| rents.add(&rent)).ok()?;
        Some(rents.value())
    };

    let bids = &prices.stock;
    let outputs = || {
        let makers: Vec<_> = (0..model.entity_count())
            .filter(|entity| !model.plans(*entity).is_empty())
            .collect();
        let profit =
            |entity: usize| best_profit(model, entity, &bids[model.pairs_of(entity)], &ZERO);
        let profits = makers
            .into_par_iter()
            .with_min_len(ENTITIES_A_TASK)
            .map(profit);
        profits.sum::<Rational>() + dot(model.supplies(), bids)
    };

    let (rents, outputs) = side_by_side(model, rents, outputs);
    Some(rents? + outputs)
}

/// An upper bound on the margin; `None` if no queue has a price, or the prices are not valid.
pub(crate) fn margin_ceiling(model: &Model, prices: &Prices) -> Option<Rational> {
    // Weak duality: the least slack is at most the mean of the slacks, weighted by these prices.
    let total = Some(prices.demand.iter().sum::<Rational>()).filter(Rational::is_positive)?;
    Some((most_worth(model, prices)? - dot(&prices.demand, model.demands())) / total)
}

/// For each entity: the worth of its demand plus `slack`, less its earnings and half the rent of
/// each link at it. No policy that meets those needs has weighted costs under the sum of these.
pub(crate) fn charges<'w>(
    model: &Model,
    prices: &Prices,
    slack: &Rational,
    cost_weight: impl Fn(usize) -> &'w Rational + Sync,
) -> Result<Vec<Rational>, Mispriced> {
    // Supply and output may go unused, so they are never worth less than nothing.
    let bids: Cow<'_, [Rational]> = match prices.stock.iter().any(Rational::is_negative) {
        true => prices
            .stock
            .iter()
            .map(|price| price.clone().positive_part())
            .collect(),
        false => prices.stock[..].into(),
    };
    let charge = |entity: usize| {
        let pairs = model.pairs_of(entity);
        let needs = pairs
            .clone()
            .map(|pair| &prices.demand[pair] * (&model.demands()[pair] + slack));
        needs.sum::<Rational>() - earnings(model, entity, &bids[pairs], cost_weight(entity))
    };

    let entities = 0..model.entity_count();
    let mut charges: Vec<_> = match entities.len() > ENTITIES_A_TASK {
        true => entities
            .into_par_iter()
            .with_min_len(ENTITIES_A_TASK)
            .map(charge)
            .collect(),
        false => entities.map(charge).collect(),
    };

    rents::each_rent(model, prices, &cost_weight, |arc, rent| {
        // Any split between a link's two ends is stable, since a group keeps the link only with both.
        let half = rent / Rational::from(2);
        charges[arc.from] -= &half;
        charges[arc.to] -= half;
    })?;
    Ok(charges)
}

/// Whether bounds are within 1e-7 of their size plus the mean `demand`. Every complete result is.
pub(crate) fn close_enough(lower: &Rational, upper: &Rational, demand: &Rational) -> bool {
    (upper - lower) * Rational::from(SEVEN_DIGITS) <= lower.abs().min(upper.abs()) + demand
}

/// Whether bounds are within `share` of their size.
pub(crate) fn within_share(lower: &Rational, upper: &Rational, share: &Rational) -> bool {
    upper - lower <= lower.abs().min(upper.abs()) * share
}

/// The default precision: [`close_enough`], and four digits however large some demand is.
pub(crate) fn is_precise(lower: &Rational, upper: &Rational, demand: &Rational) -> bool {
    close_enough(lower, upper, demand) && within_share(lower, upper, &Rational::new(1, FOUR_DIGITS))
}
