//! A bill over rows: what each row's policies and prices come to, summed by player.
//!
//! Terms: a *player* is an owner of entities. Each row is settled twice: *together*, and *alone*,
//! with only the links inside each player. The solver and the checker keep the same ledger.

use std::sync::Arc;

use super::bounds::is_precise;
use super::{Market, Tariff};
use crate::model::{Model, Players, Policy, Prices};
use crate::number::{Rational, Total, ZERO};

/// Sums over the rows, for each entity or pair.
#[derive(Clone)]
pub(crate) struct Ledger {
    /// The entities that links join.
    components: Arc<Vec<Vec<usize>>>,
    weight: Total,
    charges: Vec<Total>,
    outlays: Vec<Total>,
    alone: Vec<Total>,
    demand_prices: Vec<Total>,
    stock_prices: Vec<Total>,
}

/// Why a row cannot be entered.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Fault {
    Policy,
    Prices,
    /// The bounds on the cost of this entity's component are further apart than a least cost's may be.
    Gap(usize),
    /// The bounds on this player's cost alone differ.
    Alone(usize),
}

fn add_all(totals: &mut [Total], weight: &Rational, amounts: &[Rational]) {
    for (total, amount) in totals.iter_mut().zip(amounts) {
        total.add_product(weight, amount);
    }
}

impl Ledger {
    pub fn new(model: &Model) -> Self {
        let entities = vec![Total::default(); model.entity_count()];
        let pairs = vec![Total::default(); model.pair_count()];
        Self {
            components: model.components().into(),
            weight: Total::default(),
            charges: entities.clone(),
            outlays: entities.clone(),
            alone: entities,
            demand_prices: pairs.clone(),
            stock_prices: pairs,
        }
    }

    pub fn enter_together(
        &mut self,
        model: &Model,
        market: Market<'_>,
        weight: &Rational,
        policy: &Policy,
        prices: &Prices,
    ) -> Result<(), Fault> {
        let outlays = market.outlays(model, policy).ok_or(Fault::Policy)?;
        let charges = market.charges(model, prices).ok_or(Fault::Prices)?;

        // Any valid prices are stable, even prices of 0. They make a bill only if they cover the cost.
        for members in self.components.iter() {
            let [lower, upper] = [&charges, &outlays].map(|amounts| {
                members
                    .iter()
                    .map(|member| &amounts[*member])
                    .sum::<Rational>()
            });
            if lower != upper && !is_precise(&lower, &upper, &ZERO) {
                return Err(Fault::Gap(members[0]));
            }
        }

        add_all(&mut self.outlays, weight, &outlays);
        add_all(&mut self.charges, weight, &charges);
        add_all(&mut self.demand_prices, weight, &prices.demand);
        add_all(&mut self.stock_prices, weight, &prices.stock);
        self.weight.add(weight);
        Ok(())
    }

    /// `model` has only the links inside each player.
    pub fn enter_alone(
        &mut self,
        model: &Model,
        market: Market<'_>,
        players: &Players,
        weight: &Rational,
        policy: &Policy,
        prices: &Prices,
    ) -> Result<(), Fault> {
        let outlays = market.outlays(model, policy).ok_or(Fault::Policy)?;
        let charges = market.charges(model, prices).ok_or(Fault::Prices)?;
        if outlays != charges {
            let mut bounds = players
                .sums(outlays.iter().cloned())
                .into_iter()
                .zip(players.sums(charges));
            bounds
                .position(|(upper, lower)| upper != lower)
                .map_or(Ok(()), |player| Err(Fault::Alone(player)))?;
        }
        add_all(&mut self.alone, weight, &outlays);
        Ok(())
    }

    /// Both settlements of a row. As in the merit order, the first entities that lack buy outside,
    /// and the first with a surplus serve the pool, so that the last ones sell.
    pub fn enter_at_tariff(&mut self, model: &Model, tariff: &Tariff, weight: &Rational) {
        let nets: Vec<_> = Tariff::nets(model).collect();
        let mut untraded: Rational = nets.iter().sum();
        let price = weight * tariff.price(&untraded);
        let buying = weight * &tariff.buying;
        let selling = weight * &tariff.selling;

        for (entity, net) in nets.iter().enumerate() {
            self.charges[entity].add_product(&price, net);
            self.alone[entity].add_product(if net.is_positive() { &buying } else { &selling }, net);
            self.demand_prices[entity].add(&price);
            self.stock_prices[entity].add(&price);
        }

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
                self.outlays[entity].add_product(&price, &traded);
                untraded -= traded;
            }
        }
        self.weight.add(weight);
    }

    pub fn merge(&mut self, other: Self) {
        self.weight.add(&other.weight.value());
        let own = [
            &mut self.charges,
            &mut self.outlays,
            &mut self.alone,
            &mut self.demand_prices,
            &mut self.stock_prices,
        ];

        for (own, others) in own.into_iter().zip([
            other.charges,
            other.outlays,
            other.alone,
            other.demand_prices,
            other.stock_prices,
        ]) {
            for (own, other) in own.iter_mut().zip(others) {
                own.add(&other.value());
            }
        }
    }

    pub fn close(self, players: &Players) -> Accounts {
        let weight = Some(self.weight.value())
            .filter(Rational::is_positive)
            .unwrap_or(Rational::ONE);
        let by_player = |totals: Vec<Total>| players.sums(totals.iter().map(Total::value));
        let mean = |totals: Vec<Total>| {
            totals
                .into_iter()
                .map(|total| total.value() / &weight)
                .collect()
        };

        Accounts {
            charges: by_player(self.charges),
            outlays: by_player(self.outlays),
            alone: by_player(self.alone),
            mean_prices: Prices {
                demand: mean(self.demand_prices),
                stock: mean(self.stock_prices),
            },
        }
    }
}

/// A closed ledger, by player.
pub(crate) struct Accounts {
    /// They add up to a lower bound on the total cost.
    pub charges: Vec<Rational>,
    /// They add up to an upper bound.
    pub outlays: Vec<Rational>,
    pub alone: Vec<Rational>,
    pub mean_prices: Prices,
}

impl Accounts {
    /// Each player's cost alone, less its share by weight of its component's saving.
    pub fn split_by_weight(&self, model: &Model, players: &Players) -> Vec<Rational> {
        let weight = |player: usize| model.weight(players.entities[player][0]);
        let mut pays = self.alone.clone();
        for component in players.components(model) {
            let saving: Rational = component
                .iter()
                .map(|player| &self.alone[*player] - &self.charges[*player])
                .sum();
            let per_weight = saving
                / component
                    .iter()
                    .map(|player| weight(*player))
                    .sum::<Rational>();
            for player in component {
                pays[player] -= &per_weight * weight(player);
            }
        }
        pays
    }

    /// Payer, payee and amount, so that each player's own outlay turns into what it `pays`.
    pub fn transfers(
        &self,
        model: &Model,
        players: &Players,
        pays: &[Rational],
    ) -> Vec<(usize, usize, Rational)> {
        let settle = |component: Vec<usize>| {
            let owed = component
                .iter()
                .map(|player| (*player, &pays[*player] - &self.outlays[*player]));
            let (payers, payees): (Vec<_>, Vec<_>) = owed.partition(|(_, owed)| owed.is_positive());
            crate::model::pair_off(
                payers,
                payees
                    .into_iter()
                    .map(|(player, owed)| (player, -owed))
                    .collect(),
            )
        };

        players
            .components(model)
            .into_iter()
            .flat_map(settle)
            .collect()
    }
}
