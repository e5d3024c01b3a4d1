//! Backpressure, on demand that travels against the links.
//!
//! Terms: a *node* is an entity's queue, its stock, or a pool. A relay's stock is its queue. An arc's
//! *weight* for a commodity is its efficiency times what waits at its receiver, less what waits at its sender.
//!
//! Method: each link sends the commodity of greatest weight, each schedule runs the mode of greatest
//! capacity times weight, and each entity runs the plan that makes most of what waits at its stock. No
//! arc takes more than its share of what waits, and one with no capacity only evens its two ends out.
//!
//! Cost: O(arcs * commodities) a slot.
//! Source: Tassiulas and Ephremides, *Stability properties of constrained queueing systems and
//! scheduling policies for maximum throughput in multihop radio networks* (1992).
//!
//! **Why it is stable.** Let Q be what waits.
//! L = ½ ΣQ² drifts by at most a constant, plus ΣQ·(arrivals − output), less the sum of
//! each link's rate times its weight. The rule makes that least. With a margin above 0, some stationary policy
//! leaves every place a slack of ε > 0, and so makes it at most −ε ΣQ. The drift is then negative outside a
//! bounded set, and the mean backlog is finite (Tassiulas and Ephremides, 1992). Sending less where little
//! waits changes only the constant.

use super::Generator;
use super::recorder::{Recorder, Replication};
use super::requests::Requests;
use super::setup::Setup;
use crate::error::Result;
use crate::formulation::can_hold;
use crate::model::Model;

const BYTES_A_LANE: usize = 5 * size_of::<f64>();

struct Channel {
    /// The places of the first commodity.
    sender: usize,
    receiver: usize,
    /// Its capacity, if all commodities share one.
    shared: Option<f64>,
    /// The entity that bears its cost, and its link.
    owner: Option<(usize, usize)>,
}

pub(super) struct Backpressure {
    commodities: usize,
    places: usize,
    /// The place of each entity's stock of the first commodity.
    stocks: Vec<usize>,
    channels: Vec<Channel>,
    /// For each channel and commodity. The efficiency is 0 where its sender can never have any.
    efficiencies: Vec<f64>,
    capacities: Vec<f64>,
    costs: Vec<f64>,
    /// For each node, the channels into it, and all those at it.
    degrees: Vec<[f64; 2]>,
    /// The channels of each mode of each schedule, and those in none.
    schedules: Vec<Vec<Vec<usize>>>,
    unscheduled: Vec<usize>,
}

impl Backpressure {
    pub fn new(model: &Model) -> Result<Self> {
        let (network, commodities) = (model.network(), model.commodity_count());
        crate::memory::require(
            (network.arc_count() + model.entity_count()).saturating_mul(commodities * BYTES_A_LANE),
            "the links",
        )?;

        // An entity that does not relay needs a stock apart from its queue, unless it never sends.
        let mut sends = vec![network.pools().next().is_some(); model.entity_count()];
        network.arcs().for_each(|arc| sends[arc.from] = true);
        let mut places = model.pair_count();
        let mut new_node = || {
            places += commodities;
            places - commodities
        };
        let stocks: Vec<_> = (0..sends.len())
            .map(|entity| {
                if sends[entity] && !model.relays(entity) {
                    new_node()
                } else {
                    entity * commodities
                }
            })
            .collect();
        let pools: Vec<_> = network.pools().map(|link| (link, new_node())).collect();

        let mut rule = Self {
            commodities,
            places,
            degrees: vec![[0.0; 2]; places / commodities],
            stocks,
            channels: Vec::new(),
            efficiencies: Vec::new(),
            capacities: Vec::new(),
            costs: Vec::new(),
            schedules: Vec::new(),
            unscheduled: Vec::new(),
        };

        // Demand that went to a node with no way to a supply would wait there for ever.
        let holds = can_hold(model);
        let holds = |entity: usize, commodity: usize| holds[model.pair(entity, commodity)];
        for entity in (0..sends.len())
            .filter(|entity| rule.stocks[*entity] != entity * commodities)
            .collect::<Vec<_>>()
        {
            rule.add(
                model,
                [rule.stocks[entity], entity * commodities],
                None,
                |commodity| holds(entity, commodity),
            );
        }
        for arc in network.arcs() {
            rule.add(
                model,
                [rule.stocks[arc.from], arc.to * commodities],
                Some((arc.from, arc.link)),
                |commodity| holds(arc.from, commodity),
            );
        }
        for (link, pool) in pools {
            let is_fed: Vec<_> = (0..commodities)
                .map(|own| {
                    network.carries(link, own) && (0..sends.len()).any(|entity| holds(entity, own))
                })
                .collect();
            for entity in 0..sends.len() {
                rule.add(
                    model,
                    [rule.stocks[entity], pool],
                    Some((entity, link)),
                    |commodity| holds(entity, commodity),
                );
                rule.add(model, [pool, entity * commodities], None, |commodity| {
                    is_fed[commodity]
                });
            }
        }

        rule.sort_into_modes(model);
        Ok(rule)
    }

    fn add(
        &mut self,
        model: &Model,
        [sender, receiver]: [usize; 2],
        owner: Option<(usize, usize)>,
        is_held: impl Fn(usize) -> bool,
    ) {
        let (network, link) = (model.network(), owner.map(|(_, link)| link));
        let is_used = |commodity: usize| {
            is_held(commodity) && link.is_none_or(|link| network.carries(link, commodity))
        };
        if !(0..self.commodities).any(is_used) {
            return;
        }

        for commodity in 0..self.commodities {
            let efficiency = link.map_or(1.0, |link| network.efficiency(link, commodity).to_f64());
            self.efficiencies
                .push(if is_used(commodity) { efficiency } else { 0.0 });
            self.capacities.push(
                link.and_then(|link| network.capacity(link, commodity))
                    .map_or(f64::INFINITY, crate::Rational::to_f64),
            );
            self.costs
                .push(link.map_or(0.0, |link| network.cost(link, commodity).to_f64()));
        }
        self.degrees[receiver / self.commodities][0] += 1.0;
        for end in [sender, receiver] {
            self.degrees[end / self.commodities][1] += 1.0;
        }
        let shared = link
            .and_then(|link| network.list().capacity.for_all(link))
            .map(crate::Rational::to_f64);
        self.channels.push(Channel {
            sender,
            receiver,
            shared,
            owner,
        });
    }

    fn sort_into_modes(&mut self, model: &Model) {
        let mut of_link = std::collections::HashMap::<usize, Vec<usize>>::new();
        for (at, channel) in self.channels.iter().enumerate() {
            match channel
                .owner
                .filter(|(_, link)| model.network().list().scheduled.contains_key(link))
            {
                Some((_, link)) => of_link.entry(link).or_default().push(at),
                None => self.unscheduled.push(at),
            }
        }
        let channels = |links: &Vec<usize>| {
            links
                .iter()
                .filter_map(|link| of_link.get(link))
                .flatten()
                .copied()
                .collect()
        };
        self.schedules = model
            .schedules()
            .iter()
            .map(|schedule| schedule.modes().iter().map(channels).collect())
            .collect();
    }

    /// The first commodity of greatest weight on a channel, with that weight, or a weight of 0.
    #[inline]
    fn heaviest(&self, at: usize, waiting: &[f64]) -> (usize, f64) {
        let (channel, count) = (&self.channels[at], self.commodities);
        let ends = waiting[channel.receiver..][..count]
            .iter()
            .zip(&waiting[channel.sender..][..count]);
        let weights = self.efficiencies[at * count..][..count]
            .iter()
            .zip(ends)
            .map(|(efficiency, (beyond, before))| efficiency * beyond - before);

        // Positive floats order as their bits do, and integers need no branch.
        let step = |best: (usize, i64), (commodity, weight): (usize, f64)| {
            let bits = weight.to_bits() as i64;
            std::hint::select_unpredictable(bits > best.1, (commodity, bits), best)
        };
        let (commodity, bits) = weights.enumerate().fold((0, 0), step);
        (commodity, f64::from_bits(bits as u64))
    }

    /// Sends one commodity whose weight is above 0.
    #[inline]
    fn send(
        &self,
        at: usize,
        commodity: usize,
        weight: f64,
        requests: &mut Requests,
        mut pay: impl FnMut(usize, f64),
    ) {
        let (channel, lane) = (&self.channels[at], at * self.commodities + commodity);
        let (sender, receiver) = (channel.sender + commodity, channel.receiver + commodity);
        let (efficiency, capacity) = (self.efficiencies[lane], self.capacities[lane]);
        let [entering, at_receiver] = self.degrees[channel.receiver / self.commodities];

        let amount = match capacity.is_finite() {
            true => capacity.min(requests.waiting[receiver] / (efficiency * entering)),
            false => {
                weight
                    / (efficiency * efficiency * at_receiver
                        + self.degrees[channel.sender / self.commodities][1])
            }
        };
        requests.send(Some(sender), receiver, amount, efficiency);
        if let Some((payer, _)) = channel.owner.filter(|_| self.costs[lane] > 0.0) {
            pay(payer, amount * self.costs[lane]);
        }
    }

    fn use_links(
        &self,
        requests: &mut Requests,
        best: &mut [(usize, f64)],
        mut pay: impl FnMut(usize, f64),
    ) {
        for (at, best) in best.iter_mut().enumerate() {
            *best = self.heaviest(at, &requests.waiting);
        }

        let worth = |mode: &[usize]| {
            mode.iter()
                .map(|at| self.channels[*at].shared.unwrap_or(0.0) * best[*at].1)
                .sum::<f64>()
        };
        let modes = self.schedules.iter().map(|modes| {
            let scored = modes.iter().map(|mode| (worth(mode), &mode[..]));
            scored
                .fold(
                    (0.0, &[][..]),
                    |best, next| if next.0 > best.0 { next } else { best },
                )
                .1
        });

        for at in self
            .unscheduled
            .iter()
            .chain(modes.flatten())
            .copied()
            .filter(|at| best[*at].1 > 0.0)
        {
            let channel = &self.channels[at];
            if channel.shared.is_some() {
                self.send(at, best[at].0, best[at].1, requests, &mut pay);
                continue;
            }
            for commodity in 0..self.commodities {
                let weight = self.efficiencies[at * self.commodities + commodity]
                    * requests.waiting[channel.receiver + commodity]
                    - requests.waiting[channel.sender + commodity];
                if weight > 0.0 {
                    self.send(at, commodity, weight, requests, &mut pay);
                }
            }
        }
    }

    fn choose_plans(&self, setup: &Setup, waiting: &[f64], planned: &mut [f64], spent: &mut [f64]) {
        planned.fill(0.0);
        for (entity, stock) in self.stocks.iter().enumerate() {
            let worth = |plan: usize| {
                setup.plans.outputs[plan]
                    .iter()
                    .map(|(commodity, rate)| rate * waiting[stock + commodity])
                    .sum::<f64>()
            };
            let scored = setup
                .model
                .plan_range(entity)
                .map(|plan| (worth(plan), Some(plan)));
            if let (_, Some(plan)) =
                scored.fold(
                    (0.0, None),
                    |best, next| if next.0 > best.0 { next } else { best },
                )
            {
                spent[entity] += setup.plans.costs[plan];
                for (commodity, rate) in &setup.plans.outputs[plan] {
                    planned[entity * self.commodities + commodity] = *rate;
                }
            }
        }
    }

    pub fn run(&self, setup: &Setup, mut nature: Generator) -> Result<Replication> {
        let model = &setup.model;
        let period = setup.options.period;
        let sales: Vec<_> = model
            .surplus_prices()
            .map(|(pair, price)| (model.split(pair), price.to_f64()))
            .collect();
        let mut requests = Requests::new(self.places, !model.network().conserves());
        let mut recorder = Recorder::new(setup);
        let mut best = vec![(0, 0.0); self.channels.len()];
        let mut spent = vec![0.0; model.entity_count()];
        let mut planned = vec![0.0; model.pair_count()];
        let mut output = planned.clone();

        for slot in 0..setup.options.slots {
            recorder.open(setup, slot, &spent)?;
            if !model.all_plans().is_empty() && slot % period == 0 {
                self.choose_plans(setup, &requests.waiting, &mut planned, &mut spent);
            }

            output.copy_from_slice(&planned);
            setup.supply.add(slot, &mut nature, &mut output);
            if self.places == output.len() {
                std::mem::swap(&mut output, &mut requests.output);
            } else {
                for (own, stock) in output.chunks_exact(self.commodities).zip(&self.stocks) {
                    requests.output[*stock..][..self.commodities].copy_from_slice(own);
                }
            }

            // Costs and sales are for a period of mean rate.
            self.use_links(&mut requests, &mut best, |payer, cost| {
                spent[payer] += cost / period as f64
            });
            requests.settle(setup, slot, &mut nature);
            for ((entity, commodity), price) in &sales {
                spent[*entity] -=
                    price * requests.output[self.stocks[*entity] + commodity] / period as f64;
            }
            recorder.close(setup, slot, requests.backlog(), &spent);
        }
        Ok(recorder.finish(setup, &spent))
    }
}
