//! An operation as a table: what each entity makes, trades, stores and lacks in one row.
//!
//! A policy may deliver more than is needed where that is free. That is left out here, so that every
//! line balances with nothing thrown away.

use super::bounds::received;
use super::flows::{arrival, spare};
use super::horizon::Operation;
use super::{Market, Tariff};
use crate::model::{Flow, Model, Prices, pair_off};
use crate::number::Rational;

/// The rates of one commodity at one entity, in one row.
///
/// `made + received + bought + discharge + unserved = demand + sent + sold + charge`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct DispatchLine {
    /// Its demand.
    pub demand: Rational,
    /// Its supply and output, as far as they are used.
    pub made: Rational,
    /// What arrives over links, after any loss.
    pub received: Rational,
    /// What leaves over links, before any loss.
    pub sent: Rational,
    /// What it buys outside, for its demand or its store.
    pub bought: Rational,
    /// What it sells outside.
    pub sold: Rational,
    /// What goes into its store.
    pub charge: Rational,
    /// What comes out of it.
    pub discharge: Rational,
    /// Demand that goes without.
    pub unserved: Rational,
    /// The local price: of its demand if it has any, and else of what it holds.
    pub price: Rational,
}

/// One row of a solution.
pub(crate) struct Trading {
    /// By pair.
    pub lines: Vec<DispatchLine>,
    /// Only those over links.
    pub flows: Vec<Flow>,
}

impl DispatchLine {
    fn to_be_made(&self) -> Rational {
        &self.demand + &self.sent + &self.sold + &self.charge
            - &self.received
            - &self.bought
            - &self.discharge
            - &self.unserved
    }
}

impl Trading {
    /// `operation` is valid for `model`, or has no policy since the row needs no evidence.
    pub fn new(
        model: &Model,
        market: Market<'_>,
        operation: &Operation,
        prices: &Prices,
        conserves: bool,
    ) -> Self {
        let line = |(pair, demand): (usize, &Rational)| {
            let rebate = market
                .outside_price(model, pair)
                .filter(|price| price.is_negative() && !conserves);
            let price = if demand.is_positive() {
                rebate.unwrap_or(&prices.demand[pair])
            } else {
                &prices.stock[pair]
            };
            DispatchLine {
                demand: demand.clone(),
                price: price.clone(),
                ..DispatchLine::default()
            }
        };
        let mut trading = Self {
            lines: model.demands().iter().enumerate().map(line).collect(),
            flows: Vec::new(),
        };
        for (pair, turn) in model.stores().keys().zip(&operation.turns) {
            let line = &mut trading.lines[*pair];
            (line.charge, line.bought, line.discharge) = (
                &turn.taken + &turn.bought,
                turn.bought.clone(),
                turn.given.clone(),
            );
        }
        for (pair, amount) in &operation.unserved {
            trading.lines[*pair].unserved = amount.clone();
        }

        let seen = &operation.seen_model(model);
        match (&operation.policy, Tariff::of(model, market)) {
            (Some(policy), _) => {
                trading.add_outside(
                    seen,
                    market,
                    &received(seen, policy),
                    &spare(seen, policy),
                    conserves,
                );
                trading.flows = policy
                    .flows
                    .iter()
                    .filter(|flow| flow.link.is_some())
                    .cloned()
                    .collect();
            }
            (None, Some(tariff)) if tariff.trades() => trading.add_pool(seen, tariff),
            (None, Some(_)) => trading.add_outside(
                seen,
                market,
                &vec![Rational::ZERO; model.pair_count()],
                seen.supplies(),
                conserves,
            ),
            // In a row of weight 0 each may keep to itself.
            (None, None) => {
                let spare: Vec<_> = Tariff::nets(seen)
                    .map(|net| (-net).positive_part())
                    .collect();
                trading.add_outside(seen, market, seen.supplies(), &spare, conserves);
            }
        }
        trading.balance(model, conserves);
        trading
    }

    /// Adds what is bought, sold or lacking.
    fn add_outside(
        &mut self,
        seen: &Model,
        market: Market<'_>,
        served: &[Rational],
        spare: &[Rational],
        conserves: bool,
    ) {
        for (pair, line) in self.lines.iter_mut().enumerate() {
            let demand = &seen.demands()[pair];
            let lack = (demand - &served[pair]).positive_part();
            match market.outside_price(seen, pair) {
                // Whoever is paid to buy buys all, unless goods must be conserved.
                Some(price) if price.is_negative() && !conserves => line.bought += demand,
                Some(_) => line.bought += lack,
                None => line.unserved += lack,
            }
            if market.cost_weight().is_positive()
                && seen
                    .stated_surplus_price(pair)
                    .is_some_and(Rational::is_positive)
            {
                line.sold = spare[pair].clone();
            }
        }
    }

    fn add_pool(&mut self, seen: &Model, tariff: Tariff<'_>) {
        let mut nets: Vec<_> = Tariff::nets(seen).collect();
        Tariff::each_trade(&nets.clone(), nets.iter().sum(), |entity, traded| {
            nets[entity] -= traded;
            match traded.is_positive() {
                true => self.lines[entity].bought += traded,
                false if tariff.selling.is_positive() => self.lines[entity].sold -= traded,
                false => {}
            }
        });

        let side = |sign: Rational| {
            nets.iter()
                .map(|net| net * &sign)
                .enumerate()
                .filter(|(_, net)| net.is_positive())
                .collect()
        };
        let link = seen.network().pools().next();
        let pairs = pair_off(side(-Rational::ONE), side(Rational::ONE)).into_iter();
        self.flows = pairs
            .map(|(from, to, rate)| Flow {
                link,
                from,
                to,
                commodity: 0,
                rate,
            })
            .collect();
    }

    /// Enters the flows, and takes what nobody uses back to where it was made.
    fn balance(&mut self, model: &Model, conserves: bool) {
        let Self { lines, flows } = self;
        let mut inflows = vec![Vec::new(); lines.len()];
        for (at, flow) in flows.iter().enumerate() {
            let to = model.pair(flow.to, flow.commodity);
            lines[model.pair(flow.from, flow.commodity)].sent += &flow.rate;
            lines[to].received += arrival(model, flow);
            inflows[to].push(at);
        }

        // A cycle with losses would give back less and less without end, so the turns are counted.
        let mut pending: Vec<_> = (0..lines.len())
            .filter(|pair| !conserves && !inflows[*pair].is_empty())
            .collect();
        for _ in 0..lines.len().saturating_mul(lines.len()).max(64) {
            let Some(pair) = pending.pop() else { break };
            let line = &lines[pair];
            let mut excess = match model.relays(model.split(pair).0) {
                true => -line.to_be_made(),
                false => {
                    &line.received
                        - (&line.demand
                            - &line.unserved
                            - (&line.bought - &line.charge).positive_part())
                }
            };
            for at in &inflows[pair] {
                let (flow, arrived) = (flows[*at].clone(), arrival(model, &flows[*at]));
                let cut = (&excess).min(&arrived).clone();
                if cut.is_positive() {
                    let (from, unsent) = (
                        model.pair(flow.from, flow.commodity),
                        &flow.rate * &cut / arrived,
                    );
                    flows[*at].rate -= &unsent;
                    lines[from].sent -= unsent;
                    lines[pair].received -= &cut;
                    excess -= cut;
                    pending.push(from);
                }
            }
        }
        flows.retain(|flow| flow.rate.is_positive());

        for (pair, line) in lines.iter_mut().enumerate() {
            line.made = line.to_be_made();
            // What is still over is sold at a price of 0 or less, or need not have left the store.
            let over = (-&line.made).positive_part();
            match model.stated_surplus_price(pair) {
                Some(_) if conserves => line.sold += &over,
                _ if over <= line.discharge => line.discharge -= &over,
                _ => line.sold += &over,
            }
            line.made += over;
        }
    }
}
