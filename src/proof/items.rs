//! The lines of a player's statement: what it traded, and for how much.
//!
//! They explain a payment and prove nothing, so they are summed in floats. Goods that pass between two
//! players are priced halfway between the two local prices, as the price rule splits a link's rent.

use serde::{Deserialize, Serialize};

use super::dispatch::Trading;
use super::flows::arrival;
use super::horizon::{Horizon, Operation, Valuation};
use super::{Market, Tariff};
use crate::model::{Model, Players, Policy};
use crate::number::Rational;

/// A line under this share of all that a player trades is the rounding of the others.
const ROUNDING: f64 = 1e-9;

/// What a line of a statement is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Item {
    /// Bought outside.
    Bought,
    /// Sold outside.
    Sold,
    /// Taken from other players.
    Taken,
    /// Given to other players.
    Given,
    /// Its part of the peaks: what it draws in their rows. It is negative if it relieves them.
    Peak,
    /// Its own plans and links.
    Running,
    /// Its part of what was built.
    Built,
    /// In a part of a bill: stock carried in, less stock carried out, at its price.
    Carried,
    /// What the rule, or an investment of several players, moves between them.
    Adjustment,
}

impl Item {
    pub(crate) const ALL: [Self; 9] = [
        Self::Bought,
        Self::Sold,
        Self::Taken,
        Self::Given,
        Self::Peak,
        Self::Running,
        Self::Built,
        Self::Carried,
        Self::Adjustment,
    ];

    fn has_amount(self) -> bool {
        self as usize <= Self::Peak as usize
    }
}

/// One line of a player's statement. The lines add up to what it pays.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StatementLine {
    /// What it is for.
    pub item: Item,
    /// The commodity and the weighted amount of it, if the line has one.
    pub goods: Option<(usize, f64)>,
    /// What it pays for that. A negative amount is paid to it.
    pub money: f64,
}

/// An amount and its money, for each item of each pair.
#[derive(Clone)]
pub(crate) struct Items(Vec<[[f64; 2]; Item::ALL.len()]>);

impl Items {
    pub fn new(model: &Model) -> Self {
        Self(vec![Default::default(); model.pair_count()])
    }

    fn add(&mut self, pair: usize, item: Item, amount: f64, money: f64) {
        let sums = &mut self.0[pair][item as usize];
        *sums = [sums[0] + amount, sums[1] + money];
    }

    pub fn add_money(&mut self, pair: usize, item: Item, money: &Rational) {
        self.add(pair, item, 0.0, money.to_f64());
    }

    pub fn merge(&mut self, other: &Self) {
        let sums = self.0.as_flattened_mut().as_flattened_mut().iter_mut();
        sums.zip(other.0.as_flattened().as_flattened())
            .for_each(|(sum, term)| *sum += term);
    }

    /// One row, under a valid operation and valuation.
    pub fn enter(
        &mut self,
        model: &Model,
        market: Market<'_>,
        players: &Players,
        weight: f64,
        (operation, valuation): (&Operation, &Valuation),
        conserves: bool,
    ) {
        let Trading { lines, flows } =
            Trading::new(model, market, operation, &valuation.prices, conserves);
        let surcharge = |commodity: usize| {
            valuation
                .surcharges
                .get(commodity)
                .map_or(0.0, Rational::to_f64)
        };
        let price = |price: Option<&Rational>| price.map_or(0.0, Rational::to_f64);
        for (pair, line) in lines.iter().enumerate() {
            let [bought, sold] = [&line.bought, &line.sold].map(|rate| weight * rate.to_f64());
            self.add(
                pair,
                Item::Bought,
                bought,
                bought * price(market.outside_price(model, pair)),
            );
            self.add(
                pair,
                Item::Sold,
                sold,
                -sold * price(model.stated_surplus_price(pair)),
            );
            self.add(
                pair,
                Item::Peak,
                0.0,
                bought * surcharge(model.split(pair).1),
            );
        }

        for flow in &flows {
            let [from, to] = [flow.from, flow.to].map(|entity| model.pair(entity, flow.commodity));
            let [sent, arrived] =
                [&flow.rate, &arrival(model, flow)].map(|rate| weight * rate.to_f64());
            let cost = sent
                * price(
                    flow.link
                        .map(|link| model.network().cost(link, flow.commodity)),
                );
            self.add(from, Item::Running, 0.0, cost);
            if players.of[flow.from] == players.of[flow.to] {
                continue;
            }
            let on_arrival = valuation
                .prices
                .on_arrival(model, flow.to, flow.commodity)
                .to_f64();
            let paid =
                (arrived * on_arrival + sent * valuation.prices.stock[from].to_f64() + cost) / 2.0;
            let for_peak = (arrived * surcharge(flow.commodity)).min(paid.max(0.0));
            self.add(to, Item::Taken, arrived, paid - for_peak);
            self.add(from, Item::Given, sent, for_peak - paid);
            self.add(to, Item::Peak, 0.0, for_peak);
            self.add(from, Item::Peak, 0.0, -for_peak);
        }

        for share in operation
            .policy
            .iter()
            .flat_map(|policy: &Policy| &policy.plans)
        {
            let cost = model.plans(share.entity)[share.plan].cost() * &share.probability;
            self.add(
                model.pair(share.entity, 0),
                Item::Running,
                0.0,
                weight * cost.to_f64(),
            );
        }
    }

    /// The same in closed form, for a pool in which each entity is a player and has this net.
    pub fn enter_at_tariff(
        &mut self,
        nets: &[Rational],
        total: &Rational,
        tariff: Tariff<'_>,
        weight: f64,
    ) {
        let price = tariff.price(total).to_f64();
        let mut inside: Vec<_> = nets.iter().map(Rational::to_f64).collect();
        Tariff::each_trade(nets, total.clone(), |entity, traded| {
            let (item, rate) = (
                if traded.is_positive() {
                    Item::Bought
                } else {
                    Item::Sold
                },
                traded.to_f64(),
            );
            inside[entity] -= rate;
            if item == Item::Bought || price > 0.0 {
                self.add(entity, item, weight * rate.abs(), weight * rate * price);
            }
        });
        for (entity, rate) in inside.into_iter().enumerate() {
            let item = if rate > 0.0 { Item::Taken } else { Item::Given };
            self.add(entity, item, weight * rate.abs(), weight * rate * price);
        }
    }

    /// The worth of what the stores carry into a row, less that of what they carry out.
    pub fn enter_carried(
        &mut self,
        horizon: &Horizon<'_>,
        at: usize,
        operations: &[Operation],
        valuations: &[Valuation],
    ) {
        let place = horizon.places[at];
        for (own, pair) in horizon.rows[at].model.stores().keys().enumerate() {
            let into = |row: usize| {
                let (store, place) = (&horizon.rows[row].model.stores()[pair], horizon.places[row]);
                let factors = [
                    &store.retention,
                    &valuations[row].levels[own],
                    &operations[place.before].turns[own].level,
                ];
                if place.opening(store).is_some() {
                    0.0
                } else {
                    factors.into_iter().map(Rational::to_f64).product()
                }
            };
            self.add(*pair, Item::Carried, 0.0, into(at) - into(place.after));
        }
    }

    /// The statement of the player who holds these entities, and pays this much.
    pub fn statement(
        &self,
        model: &Model,
        entities: &[usize],
        pays: &Rational,
    ) -> Vec<StatementLine> {
        let sum = |item: Item, commodities: std::ops::Range<usize>, side: usize| -> f64 {
            let pairs = entities.iter().flat_map(|entity| {
                commodities
                    .clone()
                    .map(|commodity| model.pair(*entity, commodity))
            });
            pairs.map(|pair| self.0[pair][item as usize][side]).sum()
        };
        let mut lines = Vec::new();
        for item in Item::ALL {
            if !item.has_amount() {
                lines.push(StatementLine {
                    item,
                    goods: None,
                    money: sum(item, 0..model.commodity_count(), 1),
                });
            }
            for commodity in (0..model.commodity_count()).filter(|_| item.has_amount()) {
                let [mut amount, money] =
                    [0, 1].map(|side| sum(item, commodity..commodity + 1, side));
                if item == Item::Peak && money != 0.0 {
                    amount = money / model.peak_price(commodity).to_f64();
                }
                lines.push(StatementLine {
                    item,
                    goods: Some((commodity, amount)),
                    money,
                });
            }
        }

        let rest = pays.to_f64() - lines.iter().map(|line| line.money).sum::<f64>();
        lines.push(StatementLine {
            item: Item::Adjustment,
            goods: None,
            money: rest,
        });
        let least = ROUNDING * lines.iter().map(|line| line.money.abs()).sum::<f64>();
        lines.retain(|line| {
            line.money.abs() > least
                || line.item != Item::Peak && line.goods.is_some_and(|(_, amount)| amount > 0.0)
        });
        lines
    }
}
