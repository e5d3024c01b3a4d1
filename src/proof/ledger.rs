//! A bill over rows: what each row's policies and prices come to, summed by player.
//!
//! Terms: a *player* is an owner of entities. Each row is settled twice: *together*, and *alone*,
//! with only the links inside each player. The solver and the checker keep the same ledger.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::horizon::{Operation, Valuation};
use super::items::Items;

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
    pub(super) charges: Vec<Total>,
    pub(super) outlays: Vec<Total>,
    pub(super) alone: Vec<Total>,
    pub(super) items: Items,
    players: Arc<Players>,
    demand_prices: Vec<Total>,
    stock_prices: Vec<Total>,
}

/// A ledger for each part of a bill. A bill that is not broken down has the one part 0.
#[derive(Clone)]
pub(crate) struct Books {
    pub(super) players: Arc<Players>,
    blank: Ledger,
    parts: BTreeMap<usize, Ledger>,
}

impl Books {
    pub fn new(model: &Model) -> Self {
        let blank = Ledger::new(model);
        Self {
            players: blank.players.clone(),
            blank,
            parts: BTreeMap::new(),
        }
    }

    pub fn of(&mut self, part: Option<usize>) -> &mut Ledger {
        self.parts
            .entry(part.unwrap_or(0))
            .or_insert_with(|| self.blank.clone())
    }

    pub fn merge(&mut self, other: &Self) {
        self.merge_as(other, |part| part);
    }

    /// `own_part` gives the number here of each of the other's parts.
    pub fn merge_as(&mut self, other: &Self, own_part: impl Fn(usize) -> usize) {
        for (part, ledger) in &other.parts {
            self.of(Some(own_part(*part))).merge(ledger);
        }
    }

    /// The accounts of the whole, and of each part.
    pub fn close(self, players: &Players) -> (Accounts, Vec<Accounts>) {
        let mut whole = self.blank;
        for ledger in self.parts.values() {
            whole.merge(ledger);
        }
        (
            whole.close(players),
            self.parts
                .into_values()
                .map(|ledger| ledger.close(players))
                .collect(),
        )
    }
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

pub(super) fn add_all(totals: &mut [Total], weight: &Rational, amounts: &[Rational]) {
    for (total, amount) in totals.iter_mut().zip(amounts) {
        total.add_product(weight, amount);
    }
}

impl Ledger {
    fn new(model: &Model) -> Self {
        let entities = vec![Total::default(); model.entity_count()];
        let pairs = vec![Total::default(); model.pair_count()];
        Self {
            components: model.components().into(),
            items: Items::new(model),
            players: Players::new(model).into(),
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
        self.enter_prices(weight, prices);
        self.enter_rebates(model, market, weight);
        self.enter_items(model, market, weight, Some(policy), prices);
        Ok(())
    }

    fn enter_items(
        &mut self,
        model: &Model,
        market: Market<'_>,
        weight: &Rational,
        policy: Option<&Policy>,
        prices: &Prices,
    ) {
        let evidence = (
            &Operation::of(policy.cloned()),
            &Valuation::of(prices.clone()),
        );
        self.items.enter(
            model,
            market,
            &self.players,
            weight.to_f64(),
            evidence,
            false,
        );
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

    /// Both settlements of a row, where each entity is a player.
    pub fn enter_at_tariff(&mut self, model: &Model, tariff: Tariff<'_>, weight: &Rational) {
        self.weight.add(weight);
        let buying = weight * tariff.buying;
        let selling = weight * tariff.selling;
        if !tariff.trades() {
            let costs = tariff.costs_apart(model);
            self.enter_items(
                model,
                Market::Open(Some(tariff.buying)),
                weight,
                None,
                &tariff.prices(model),
            );
            for totals in [&mut self.charges, &mut self.outlays, &mut self.alone] {
                add_all(totals, weight, &costs);
            }
            for (demand, stock) in self.demand_prices.iter_mut().zip(&mut self.stock_prices) {
                demand.add(&buying);
                stock.add(&selling);
            }
            return;
        }

        let nets: Vec<_> = Tariff::nets(model).collect();
        let total: Rational = nets.iter().sum();
        let price = weight * tariff.price(&total);
        self.items
            .enter_at_tariff(&nets, &total, tariff, weight.to_f64());
        for (entity, net) in nets.iter().enumerate() {
            self.charges[entity].add_product(&price, net);
            self.alone[entity].add_product(if net.is_positive() { &buying } else { &selling }, net);
            self.demand_prices[entity].add(&price);
            self.stock_prices[entity].add(&price);
        }
        Tariff::each_trade(&nets, total, |entity, traded| {
            self.outlays[entity].add_product(&price, traded)
        });
    }

    pub(super) fn enter_prices(&mut self, weight: &Rational, prices: &Prices) {
        add_all(&mut self.demand_prices, weight, &prices.demand);
        add_all(&mut self.stock_prices, weight, &prices.stock);
        self.weight.add(weight);
    }

    /// The proof's price of demand stops at 0, and the rebate makes up the rest.
    pub(super) fn enter_rebates(&mut self, model: &Model, market: Market<'_>, weight: &Rational) {
        for (pair, total) in self.demand_prices.iter_mut().enumerate() {
            if let Some(price) = market
                .outside_price(model, pair)
                .filter(|price| price.is_negative())
            {
                total.add_product(weight, price);
            }
        }
    }

    fn merge(&mut self, other: &Self) {
        self.weight.add(&other.weight.value());
        self.items.merge(&other.items);
        let own = [
            &mut self.charges,
            &mut self.outlays,
            &mut self.alone,
            &mut self.demand_prices,
            &mut self.stock_prices,
        ];

        for (own, others) in own.into_iter().zip([
            &other.charges,
            &other.outlays,
            &other.alone,
            &other.demand_prices,
            &other.stock_prices,
        ]) {
            for (own, other) in own.iter_mut().zip(others) {
                own.add(&other.value());
            }
        }
    }

    fn close(self, players: &Players) -> Accounts {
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
            items: self.items,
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
    pub items: Items,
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
