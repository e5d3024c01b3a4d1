//! How goods move over links with terms.

use std::collections::BTreeMap;

use super::sampler::{chosen, mode_outcomes};
use super::turns::Turns;
use crate::error::Result;
use crate::model::{Arc, Model, Policy};
use crate::proof::flows::spare;

const BYTES_A_ROUTE: usize = 64;

/// Whether a slot's whole output can go to any consumer at once: the only terms are efficiencies.
pub(super) fn sends_at_once(model: &Model) -> bool {
    let terms = model.network().list();
    terms.capacity.is_empty()
        && terms.cost.is_empty()
        && !model.stated_relays().any()
        && model.surplus_prices().next().is_none()
}

/// For each pair, its consumers in model order, with the efficiency of the best link to each.
#[derive(Debug)]
pub(super) struct Efficiencies(Vec<Vec<(usize, f64)>>);

impl Efficiencies {
    /// `None` unless efficiencies are the model's only terms.
    pub fn new(model: &Model) -> Result<Option<Self>> {
        if !model.is_network() || !sends_at_once(model) {
            return Ok(None);
        }
        let network = model.network();
        let count = model.entity_count();
        let routes = network.arc_count() + network.pools().count() * count * count;
        crate::memory::require(
            routes.saturating_mul(model.commodity_count() * BYTES_A_ROUTE),
            "the links",
        )?;

        let mut best: Vec<_> = (0..model.pair_count())
            .map(|pair| BTreeMap::from([(model.split(pair).0, 1.0)]))
            .collect();
        let pooled = network.pools().flat_map(|link| {
            (0..count * count).map(move |at| Arc {
                link,
                from: at / count,
                to: at % count,
            })
        });

        for arc in network.arcs().chain(pooled) {
            for commodity in 0..model.commodity_count() {
                let known = best[model.pair(arc.from, commodity)]
                    .entry(arc.to)
                    .or_insert(0.0);
                *known = network.efficiency(arc.link, commodity).to_f64().max(*known);
            }
        }
        Ok(Some(Self(best.into_iter().map(Vec::from_iter).collect())))
    }

    pub fn consumers(&self, pair: usize) -> &[(usize, f64)] {
        &self.0[pair]
    }

    #[inline(never)]
    pub fn of(&self, pair: usize, consumer: usize) -> f64 {
        let own = &self.0[pair];
        own.binary_search_by_key(&consumer, |(to, _)| *to)
            .map_or(0.0, |at| own[at].1)
    }
}

#[derive(Clone, Copy)]
enum Destination {
    Queue(usize),
    Stock(usize),
    Sale,
}

/// One flow of a policy, for a slot in which the sender has enough.
#[derive(Clone)]
struct Shipment {
    sender: usize,
    payer: usize,
    destination: Destination,
    rate: f64,
    arrival: f64,
    cost: f64,
    /// The link, if it is in a schedule. Its amounts are then those of a slot in which it is on.
    turn: Option<usize>,
}

/// A stationary policy on a network. Goods wait in stock where they are. Each slot a pair sends all
/// its rates, or the same share of each if its stock does not last. What reaches a relay goes on
/// from the next slot.
#[derive(Clone)]
pub(super) struct Stocks {
    routes: Vec<Shipment>,
    /// For each pair: the sum of its rates, what it holds, and the share that it sends in this slot.
    rates: Vec<f64>,
    held: Vec<f64>,
    shares: Vec<f64>,
    /// The modes of each schedule, and whether each link is on.
    turns: Vec<(Turns, Vec<Vec<usize>>)>,
    is_on: Vec<bool>,
}

impl Stocks {
    pub fn new(model: &Model, policy: &Policy, period: u64) -> Self {
        let network = model.network();
        let zeros = vec![0.0; model.pair_count()];
        let mut stocks = Self {
            routes: Vec::new(),
            rates: zeros.clone(),
            held: zeros.clone(),
            shares: zeros,
            turns: mode_outcomes(model, policy)
                .into_iter()
                .zip(model.schedules())
                .map(|(shares, schedule)| (Turns::new(shares), schedule.modes().to_vec()))
                .collect(),
            is_on: vec![false; network.list().ends.len()],
        };
        let turns = policy.turns(model);
        let mut add = |sender: usize,
                       destination,
                       rate: f64,
                       efficiency: f64,
                       unit_cost: f64,
                       link: Option<usize>| {
            let turn = link.filter(|link| turns.contains_key(link));
            let rate = turn.map_or(rate, |link| rate / turns[&link].to_f64());
            stocks.rates[sender] += rate;
            // Costs are for a period of mean rate.
            stocks.routes.push(Shipment {
                sender,
                payer: model.split(sender).0,
                destination,
                rate,
                turn,
                arrival: rate * efficiency,
                cost: rate * unit_cost / period as f64,
            });
        };

        for flow in &policy.flows {
            let receiver = model.pair(flow.to, flow.commodity);
            let destination = if flow.link.is_some() && model.relays(flow.to) {
                Destination::Stock(receiver)
            } else {
                Destination::Queue(receiver)
            };

            let efficiency = flow.link.map_or(1.0, |link| {
                network.efficiency(link, flow.commodity).to_f64()
            });
            let cost = flow
                .link
                .map_or(0.0, |link| network.cost(link, flow.commodity).to_f64());
            add(
                model.pair(flow.from, flow.commodity),
                destination,
                flow.rate.to_f64(),
                efficiency,
                cost,
                flow.link,
            );
        }

        let spare = spare(model, policy);
        for (pair, price) in model.surplus_prices() {
            add(
                pair,
                Destination::Sale,
                spare[pair].to_f64(),
                0.0,
                -price.to_f64(),
                None,
            );
        }
        stocks
    }

    /// Switches on one mode of each schedule, and adds up the rates of the links that are then on.
    fn take_turns(&mut self) {
        self.is_on.fill(false);
        for (turns, modes) in &mut self.turns {
            for link in chosen(turns.next(1.0))
                .iter()
                .flat_map(|mode| &modes[*mode])
            {
                self.is_on[*link] = true;
            }
        }

        self.rates.fill(0.0);
        for route in self
            .routes
            .iter()
            .filter(|route| route.turn.is_none_or(|link| self.is_on[link]))
        {
            self.rates[route.sender] += route.rate;
        }
    }

    pub fn send(&mut self, output: &[f64], served: &mut [f64], spent: &mut [f64]) {
        if !self.turns.is_empty() {
            self.take_turns();
        }
        for (((held, share), rate), output) in self
            .held
            .iter_mut()
            .zip(&mut self.shares)
            .zip(&self.rates)
            .zip(output)
        {
            let sent = rate.min(*held + output);
            *held += output - sent;
            *share = if sent > 0.0 { sent / rate } else { 0.0 };
        }

        for route in self
            .routes
            .iter()
            .filter(|route| route.turn.is_none_or(|link| self.is_on[link]))
        {
            let share = self.shares[route.sender];
            spent[route.payer] += share * route.cost;
            match route.destination {
                Destination::Queue(pair) => served[pair] += share * route.arrival,
                Destination::Stock(pair) => self.held[pair] += share * route.arrival,
                Destination::Sale => {}
            }
        }
    }
}
