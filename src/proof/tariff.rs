//! A pool under one tariff, whose least cost has a closed form.
//!
//! Terms: a *tariff* is one price at which every entity buys and one at which every entity sells.
//! An entity's *net* is its demand less its supply.
//!
//! With one commodity, no plans and free links, a group buys its net or sells the opposite. Charging
//! every net at that same price is valid for the model, and adds up to the same cost. So the two
//! bounds of `market` meet, and a row needs no evidence besides its numbers. Where selling pays more
//! than buying costs, nobody trades: each buys all its demand and sells all its supply.

use super::Market;
use crate::model::Model;
use crate::model::Prices;
use crate::number::{Rational, ZERO};

#[derive(Clone, Copy)]
pub(crate) struct Tariff<'m> {
    pub buying: &'m Rational,
    pub selling: &'m Rational,
}

impl<'m> Tariff<'m> {
    /// `None` unless the model is such a pool, or such an entity alone.
    pub fn of(model: &'m Model, market: Market<'m>) -> Option<Self> {
        Self::of_prices(model, market).filter(|_| Self::is_free_pool(model))
    }

    fn is_free_pool(model: &Model) -> bool {
        let network = model.network();
        !network.list().has_terms()
            && (network.pools().next().is_some() || model.entity_count() == 1)
    }

    /// Whether the model is a pool of one commodity with no plans, from which every store can take.
    pub fn is_one_node(model: &Model) -> bool {
        let is_joined = || {
            model.entity_count() == 1 || model.stores().keys().all(|entity| model.relays(*entity))
        };
        model.commodity_count() == 1
            && model.all_plans().is_empty()
            && Self::is_free_pool(model)
            && is_joined()
    }

    /// The same, whatever the links are.
    pub fn of_prices(model: &'m Model, market: Market<'m>) -> Option<Self> {
        if model.commodity_count() > 1
            || !model.all_plans().is_empty()
            || !matches!(market, Market::Open(_))
        {
            return None;
        }

        let prices = |entity: usize| {
            Some([
                market.outside_price(model, entity)?,
                model.surplus_price(entity, 0).unwrap_or(&ZERO),
            ])
        };
        let [buying, selling] = prices(0)?;
        (1..model.entity_count())
            .all(|entity| prices(entity) == Some([buying, selling]))
            .then_some(Self { buying, selling })
    }

    /// The same, if the entities trade and their stores can take from the pool, so that all act as one.
    pub fn of_one_node(model: &'m Model, market: Market<'m>) -> Option<Self> {
        Self::of_prices(model, market).filter(|tariff| Self::is_one_node(model) && tariff.trades())
    }

    pub fn trades(self) -> bool {
        self.selling <= self.buying
    }

    pub fn nets(model: &Model) -> impl Iterator<Item = Rational> {
        model
            .demands()
            .iter()
            .zip(model.supplies())
            .map(|(demand, supply)| demand - supply)
    }

    /// The prices that prove a row's cost.
    pub fn prices(self, model: &Model) -> Prices {
        let [demand, stock] = match self.trades() {
            true => [(); 2].map(|()| self.price(&Self::nets(model).sum())),
            false => [self.buying.clone(), self.selling.clone()],
        };
        Prices {
            demand: vec![demand; model.pair_count()],
            stock: vec![stock; model.pair_count()],
        }
    }

    /// What each entity pays where nobody trades.
    pub fn costs_apart(self, model: &Model) -> Vec<Rational> {
        model
            .demands()
            .iter()
            .zip(model.supplies())
            .map(|(demand, supply)| self.buying * demand - self.selling * supply)
            .collect()
    }

    /// The price of a group with this net. At 0 any between the two would do, and the middle favours neither side.
    pub fn price(self, net: &Rational) -> Rational {
        if net.is_zero() {
            (self.buying + self.selling) / Rational::from(2)
        } else if net.is_positive() {
            self.buying.clone()
        } else {
            self.selling.clone()
        }
    }

    /// Calls `visit` with each entity that trades outside, and what it buys there. As in the merit order,
    /// the first entities that lack buy, and the first with a surplus serve the pool, so that the last sell.
    pub fn each_trade(
        nets: &[Rational],
        mut untraded: Rational,
        mut visit: impl FnMut(usize, &Rational),
    ) {
        let is_selling = untraded.is_negative();
        for turn in 0..nets.len() {
            let entity = if is_selling {
                nets.len() - 1 - turn
            } else {
                turn
            };
            let net = &nets[entity];
            if !untraded.is_zero() && net.is_positive() == untraded.is_positive() {
                let traded = if net.is_positive() {
                    net.min(&untraded)
                } else {
                    net.max(&untraded)
                }
                .clone();
                visit(entity, &traded);
                untraded -= traded;
            }
        }
    }
}
