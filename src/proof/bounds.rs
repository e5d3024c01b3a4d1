//! The bounds that prove every answer, each in one pass of rational arithmetic.
//!
//! A policy shows what can be had. Prices show what cannot: at prices y, no policy delivers more
//! worth than the producers can make when each sells to its highest bidder and runs its best plan.
//! `docs/proofs.md` derives both.

pub(crate) use super::flows::output;
use rayon::prelude::*;

use super::rents::Mispriced;
use super::{flows, rents};
use crate::model::{Links, Model, Plan, Policy, Prices};
use crate::number::{Rational, Total, ZERO};

/// Fewer entities than this are not worth another thread.
pub(super) const ENTITIES_A_TASK: usize = 128;

/// What each pair receives per slot under a policy.
pub(crate) fn received(model: &Model, policy: &Policy) -> Vec<Rational> {
    let mut received = vec![Rational::ZERO; model.pair_count()];
    if model.is_network() {
        for flow in policy
            .flows
            .iter()
            .filter(|flow| flow.link.is_none() || !model.relays(flow.to))
        {
            received[model.pair(flow.to, flow.commodity)] += flows::arrival(model, flow);
        }
        return received;
    }

    let output = output(model, policy);
    for service in &policy.service {
        let sent = &output[model.pair(service.from, service.commodity)] * &service.probability;
        received[model.pair(service.to, service.commodity)] += sent;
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
    if !model.is_network() {
        return costs;
    }

    for flow in &policy.flows {
        if let Some(cost) = flow
            .link
            .and_then(|link| model.network().list().cost.of(link, flow.commodity))
        {
            costs[flow.from] += cost * &flow.rate;
        }
    }
    let spare = flows::spare(model, policy);
    for (pair, price) in model.surplus_prices() {
        costs[model.split(pair).0] -= price * &spare[pair];
    }
    costs
}

/// What a unit held is worth at each pair: pi.
pub(crate) fn stock_prices<'p>(model: &Model, prices: &'p Prices) -> Vec<&'p Rational> {
    match model.is_network() {
        true => prices.stock.iter().collect(),
        false => best_bids(model, &prices.demand),
    }
}

/// For each pair, the highest price among the consumers that it may serve.
fn best_bids<'p>(model: &Model, prices: &'p [Rational]) -> Vec<&'p Rational> {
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

/// The most worth that any policy delivers at `prices`; `None` if they are not valid for a network.
pub(crate) fn most_worth(model: &Model, prices: &Prices) -> Option<Rational> {
    let mut rents = Total::default();
    rents::each_rent(model, prices, |_| &ZERO, |_, rent| rents.add(&rent)).ok()?;

    let bids = stock_prices(model, prices);
    let makers: Vec<_> = (0..model.entity_count())
        .filter(|entity| !model.plans(*entity).is_empty())
        .collect();
    let profit = |entity: usize| best_profit(model, entity, &bids[model.pairs_of(entity)], &ZERO);
    let profits: Rational = makers
        .into_par_iter()
        .with_min_len(ENTITIES_A_TASK)
        .map(profit)
        .sum();
    Some(profits + dot(model.supplies(), bids.iter().copied()) + rents.value())
}

/// An upper bound on the margin; `None` if no queue has a price, or the prices are not valid.
pub(crate) fn margin_ceiling(model: &Model, prices: &Prices) -> Option<Rational> {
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
    let bids = stock_prices(model, prices);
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
        let half = rent / Rational::from(2);
        charges[arc.from] -= &half;
        charges[arc.to] -= half;
    })?;
    Ok(charges)
}

/// Whether bounds are within 1e-7 of their size plus the mean `demand`. Every complete result is.
pub(crate) fn close_enough(lower: &Rational, upper: &Rational, demand: &Rational) -> bool {
    (upper - lower) * Rational::from(10_000_000) <= lower.abs().min(upper.abs()) + demand
}

/// Whether bounds are within `share` of their size.
pub(crate) fn within_share(lower: &Rational, upper: &Rational, share: &Rational) -> bool {
    upper - lower <= lower.abs().min(upper.abs()) * share
}

/// The default precision: [`close_enough`], and four digits however large some demand is.
pub(crate) fn is_precise(lower: &Rational, upper: &Rational, demand: &Rational) -> bool {
    close_enough(lower, upper, demand) && within_share(lower, upper, &Rational::new(1, 10_000))
}
