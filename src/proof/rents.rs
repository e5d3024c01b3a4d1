//! What the links can earn at given prices.
//!
//! A unit sent over an arc earns its worth on arrival, less its worth at the sender and its cost.
//! The arc's *rent* is the most that it can earn within its capacity. Prices are *valid* if nothing
//! can earn without limit: not an arc with no capacity, nor serving oneself, nor selling outside.

use std::collections::BTreeMap;

use crate::model::{Arc, Model, Prices};
use crate::number::Rational;

/// Why prices are not valid.
#[derive(Debug, PartialEq)]
pub(crate) enum Mispriced {
    /// This pair's stock is priced under its own demand, or under what it would sell for.
    Stock(usize),
    /// This link would earn without limit.
    Link(usize),
}

/// What a unit of a commodity earns over an arc, if anything.
#[inline]
pub(crate) fn unit_earning(
    model: &Model,
    prices: &Prices,
    arc: Arc,
    commodity: usize,
    cost_weight: &Rational,
) -> Option<Rational> {
    let terms = model.network().list();
    let at_sender = &prices.stock[model.pair(arc.from, commodity)];
    let on_arrival = prices.on_arrival(model, arc.to, commodity);
    let delivered = match terms.efficiency.of(arc.link, commodity) {
        _ if on_arrival.is_zero() && !at_sender.is_negative() => return None,
        None if on_arrival <= at_sender => return None,
        None => on_arrival.clone(),
        Some(efficiency) => efficiency * on_arrival,
    };

    let cost = terms
        .cost
        .of(arc.link, commodity)
        .map(|cost| cost * cost_weight);
    Some(delivered - at_sender - cost.unwrap_or_default()).filter(Rational::is_positive)
}

/// The entity at which a commodity is worth most on arrival.
pub(crate) fn dearest_receiver(model: &Model, prices: &Prices, commodity: usize) -> usize {
    (0..model.entity_count())
        .max_by_key(|entity| prices.on_arrival(model, *entity, commodity))
        .unwrap_or(0)
}

/// Checks that the prices are valid, and calls `visit` with each arc that earns, and its rent.
/// `cost_weight` gives what a unit of each entity's cost counts.
pub(crate) fn each_rent<'w>(
    model: &Model,
    prices: &Prices,
    cost_weight: impl Fn(usize) -> &'w Rational,
    mut visit: impl FnMut(Arc, Rational),
) -> Result<(), Mispriced> {
    check_stocks(model, prices, &cost_weight)?;
    check_pools(model, prices, &cost_weight)?;

    let capacities = &model.network().list().capacity;
    let scheduled = &model.network().list().scheduled;
    let mut waiting = BTreeMap::<usize, Vec<(Arc, Rational)>>::new();
    let may_earn = senders_that_may_earn(model, prices);
    let mut arcs = model.network().arcs().filter(|arc| may_earn[arc.from]);
    arcs.try_for_each(|arc| {
        let mut rent = None;
        for commodity in 0..model.commodity_count() {
            let Some(earning) = unit_earning(model, prices, arc, commodity, cost_weight(arc.from))
            else {
                continue;
            };
            let most = earning
                * capacities
                    .of(arc.link, commodity)
                    .ok_or(Mispriced::Link(arc.link))?;
            // A shared capacity goes wholly to the commodity that earns most. Capacities of their own add up.
            let is_shared = capacities.for_all(arc.link).is_some();
            rent = if is_shared {
                rent.max(Some(most))
            } else {
                Some(most + rent.unwrap_or_default())
            };
        }

        match rent {
            Some(rent) if scheduled.contains_key(&arc.link) => {
                waiting.entry(arc.link).or_default().push((arc, rent))
            }
            Some(rent) => visit(arc, rent),
            None => {}
        }
        Ok(())
    })?;

    // A schedule earns what its best mode does, and its other links nothing.
    for schedule in model.schedules() {
        let earners = |mode: &'_ Vec<usize>| {
            mode.iter()
                .filter_map(|link| waiting.get(link))
                .flatten()
                .collect::<Vec<_>>()
        };
        let best = schedule
            .modes()
            .iter()
            .map(earners)
            .max_by_key(|arcs| arcs.iter().map(|(_, rent)| rent).sum::<Rational>());
        for (arc, rent) in best.into_iter().flatten() {
            visit(*arc, rent.clone());
        }
    }
    Ok(())
}

/// Unless a link gains, nothing is earned from an entity whose every stock has the highest price. At the
/// prices of a cut that is often nearly everyone, which spares looking up each arc's far end.
fn senders_that_may_earn(model: &Model, prices: &Prices) -> Vec<bool> {
    let mut may_earn = vec![model.network().gains(); model.entity_count()];
    for commodity in 0..model.commodity_count() {
        // No price on arrival is above that of the stock there, as `check_stocks` has seen.
        let stocks = prices.stock[commodity..]
            .iter()
            .step_by(model.commodity_count());
        let highest = stocks.clone().max();
        for (may_earn, price) in may_earn.iter_mut().zip(stocks) {
            // Under a negative price, a loss earns.
            *may_earn |= Some(price) != highest || price.is_negative();
        }
    }
    may_earn
}

fn check_stocks<'w>(
    model: &Model,
    prices: &Prices,
    cost_weight: impl Fn(usize) -> &'w Rational,
) -> Result<(), Mispriced> {
    let under_demand = prices
        .stock
        .iter()
        .zip(&prices.demand)
        .position(|(stock, demand)| stock != demand && stock < demand);
    let mut sales = model
        .surplus_prices()
        .filter_map(|(pair, _)| Some((pair, model.stated_surplus_price(pair)?)));
    let under_sale = sales
        .find(|(pair, price)| prices.stock[*pair] < *price * cost_weight(model.split(*pair).0));
    under_demand
        .or(under_sale.map(|(pair, _)| pair))
        .map_or(Ok(()), |pair| Err(Mispriced::Stock(pair)))
}

fn check_pools<'w>(
    model: &Model,
    prices: &Prices,
    cost_weight: impl Fn(usize) -> &'w Rational,
) -> Result<(), Mispriced> {
    for link in model.network().pools() {
        for commodity in 0..model.commodity_count() {
            let to = dearest_receiver(model, prices, commodity);
            let earns = |from: usize| {
                // Nobody may burn goods by sending them to itself.
                let on_arrival = |entity: &usize| prices.on_arrival(model, *entity, commodity);
                let to = match from == to && on_arrival(&to).is_negative() {
                    true => (0..model.entity_count())
                        .filter(|other| *other != from)
                        .max_by_key(on_arrival),
                    false => Some(to),
                };
                to.and_then(|to| {
                    unit_earning(
                        model,
                        prices,
                        Arc { link, from, to },
                        commodity,
                        cost_weight(from),
                    )
                })
                .is_some()
            };
            if (0..model.entity_count()).any(earns) {
                return Err(Mispriced::Link(link));
            }
        }
    }
    Ok(())
}
