//! From the prices of a program's rows to prices that are valid for the model.
//!
//! A rounded price, or one of a pair that the program left out, can let a link earn without limit.
//! Method: raise each sender's stock price until it does not, dearest first. No link into a relay
//! gains, so that is Dijkstra's algorithm, and each price is final when its turn comes.
//! Cost: one pass over the arcs, and O(log n) for each price raised.

use std::collections::BinaryHeap;

use hashbrown::HashSet;

use super::program::{Formulation, RowRole};
use crate::adjacency::Adjacency;
use crate::model::{Arc, Model, Prices};
use crate::number::{Rational, ZERO};
use crate::proof::rents::{dearest_receiver, unit_earning};
use crate::proof::shares::with_best_bids;

const RAISED_DIGITS: i32 = 16;

/// Whether a price that is raised may be rounded up, to keep it short.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rounding {
    None,
    Up,
}

impl Formulation {
    /// The prices of the rows as they are, where every pair has both.
    pub fn own_prices(&self, model: &Model, price: impl Fn(usize) -> Rational) -> Prices {
        let mut prices = Prices::zero(model);
        for (row, role) in self.rows.iter().enumerate() {
            match *role {
                RowRole::Queue(pair) => prices.demand[pair] = price(row),
                RowRole::Stock(pair) => prices.stock[pair] = price(row),
                _ => {}
            }
        }
        prices
    }

    /// `price` gives that of each row. `cost_weight` gives what a unit of an entity's cost counts,
    /// or `None` where the caller will make that high enough for its costly links to earn nothing.
    pub fn prices<'w>(
        &self,
        model: &Model,
        price: impl Fn(usize) -> Rational,
        cost_weight: impl Fn(usize) -> Option<&'w Rational>,
        rounding: Rounding,
    ) -> Prices {
        let mut prices = Prices::zero(model);
        for (row, pair) in self.queue_rows() {
            prices.demand[pair] = price(row);
        }
        // The best bids are the lowest valid prices, and a plain model's result is checked at them.
        if self.gives_all {
            return with_best_bids(model, prices.demand);
        }

        let mut has_row = vec![false; model.pair_count()];
        let mut full = HashSet::new();
        for (row, role) in self.rows.iter().enumerate() {
            match *role {
                RowRole::Stock(pair) => {
                    prices.stock[pair] = price(row);
                    has_row[pair] = true;
                }
                RowRole::Capacity { link, from, .. } if price(row).is_positive() => {
                    _ = full.insert((link, from))
                }
                _ => {}
            }
        }

        let earns_rent = |arc: Arc, commodity: usize| {
            has_row[model.pair(arc.from, commodity)] && full.contains(&(arc.link, arc.from))
        };
        raise_stock_prices(model, &mut prices, cost_weight, earns_rent, rounding);
        prices
    }
}

/// A price of 1 on the chosen queues, and the lowest stock prices at which no link earns.
pub(crate) fn unit_prices(model: &Model, is_chosen: impl Fn(usize) -> bool) -> Prices {
    let mut prices = Prices::zero(model);
    for pair in (0..model.pair_count()).filter(|pair| is_chosen(*pair)) {
        prices.demand[pair] = Rational::ONE;
    }
    raise_stock_prices(
        model,
        &mut prices,
        |_| Some(&ZERO),
        |_, _| false,
        Rounding::Up,
    );
    prices
}

/// Raises stock prices as little as makes them valid. An arc with a capacity may earn if `earns_rent` says so.
pub(crate) fn raise_stock_prices<'w>(
    model: &Model,
    prices: &mut Prices,
    cost_weight: impl Fn(usize) -> Option<&'w Rational>,
    earns_rent: impl Fn(Arc, usize) -> bool,
    rounding: Rounding,
) {
    for (stock, demand) in prices
        .stock
        .iter_mut()
        .zip(&prices.demand)
        .filter(|(stock, demand)| **stock < **demand)
    {
        stock.clone_from(demand);
    }
    for (pair, price) in model.surplus_prices() {
        let sale = price * cost_weight(model.split(pair).0).unwrap_or(&ZERO);
        prices.stock[pair] = sale.max(std::mem::take(&mut prices.stock[pair]));
    }

    let network = model.network();
    let mut raised = BinaryHeap::new();
    let relax = |prices: &mut Prices, raised: &mut BinaryHeap<_>, arc: Arc, commodity: usize| {
        let weight = cost_weight(arc.from)
            .or_else(|| network.cost(arc.link, commodity).is_zero().then_some(&ZERO))?;
        let earning = unit_earning(model, prices, arc, commodity, weight)?;
        if network
            .capacity(arc.link, commodity)
            .is_some_and(|capacity| capacity.is_zero() || earns_rent(arc, commodity))
        {
            return None;
        }

        let pair = model.pair(arc.from, commodity);
        let mut price = &prices.stock[pair] + earning;
        if rounding == Rounding::Up && price.small().is_none() {
            // Never past the receiver's own price, or a cycle could raise its prices for ever.
            let most = prices.on_arrival(model, arc.to, commodity).max(&price);
            price = price.decimal_above(RAISED_DIGITS).min(most.clone());
        }
        raised.extend(model.relays(arc.from).then(|| (price.clone(), pair)));
        prices.stock[pair] = price;
        Some(())
    };

    for commodity in 0..model.commodity_count() {
        network
            .arcs()
            .for_each(|arc| _ = relax(prices, &mut raised, arc, commodity));
        for link in network.pools() {
            let to = dearest_receiver(model, prices, commodity);
            for from in 0..model.entity_count() {
                relax(prices, &mut raised, Arc { link, from, to }, commodity);
            }
        }
    }
    if raised.is_empty() {
        return;
    }

    let arcs: Vec<_> = network.arcs().collect();
    let entering = Adjacency::from_pairs(
        model.entity_count(),
        arcs.iter().zip(0..).map(|(arc, at)| (arc.to as u32, at)),
    );
    while let Some((price, pair)) = raised.pop() {
        let (entity, commodity) = model.split(pair);
        if price == prices.stock[pair] {
            for at in entering.of(entity) {
                relax(prices, &mut raised, arcs[*at as usize], commodity);
            }
        }
    }
}
