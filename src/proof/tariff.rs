//! A pool under one tariff, whose least cost has a closed form.
//!
//! Terms: a *tariff* is one price at which every entity buys and one, no higher, at which every
//! entity sells. An entity's *net* is its demand less its supply.
//!
//! With one commodity, no plans and free links, a group buys its net or sells the opposite. Charging
//! every net at that same price is valid for the model, and adds up to the same cost. So the two
//! bounds of `market` meet, and a row needs no evidence besides its rates.

use super::Market;
use crate::model::{Model, Players};
use crate::number::{Rational, ZERO};

pub(crate) struct Tariff {
    pub buying: Rational,
    pub selling: Rational,
}

impl Tariff {
    /// `None` unless the model is such a pool, and each entity is a player of its own.
    pub fn of(model: &Model, market: Market<'_>, players: &Players) -> Option<Self> {
        let network = model.network();
        let is_pool = model.commodity_count() == 1
            && !network.list().has_terms()
            && network.pools().next().is_some();
        if !is_pool || players.count() != model.entity_count() {
            return None;
        }

        let prices = |entity: usize| {
            Some([
                market.purchase_price(model, entity)?,
                model.surplus_price(entity, 0).unwrap_or(&ZERO),
            ])
        };
        let [buying, selling] = prices(0)?;
        let is_alike = |entity: usize| {
            model.plans(entity).is_empty() && prices(entity) == Some([buying, selling])
        };
        (selling <= buying && (0..model.entity_count()).all(is_alike)).then(|| Self {
            buying: buying.clone(),
            selling: selling.clone(),
        })
    }

    pub fn nets(model: &Model) -> impl Iterator<Item = Rational> {
        model
            .demands()
            .iter()
            .zip(model.supplies())
            .map(|(demand, supply)| demand - supply)
    }

    /// The price of a group with this net. At 0 any between the two would do, and the middle favours neither side.
    pub fn price(&self, net: &Rational) -> Rational {
        if net.is_zero() {
            (&self.buying + &self.selling) / Rational::from(2)
        } else if net.is_positive() {
            self.buying.clone()
        } else {
            self.selling.clone()
        }
    }
}
