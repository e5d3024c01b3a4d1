//! What a policy sees, and the built-in policies.

use std::hint::select_unpredictable;

use super::{Generator, Sampler};
use crate::model::{Links, Model};

/// A policy of your own, for [`simulate_with`](super::simulate_with).
pub trait DynamicPolicy {
    /// The plan that an entity runs for the period now starting, or `None` to idle.
    fn plan(&mut self, entity: usize, state: &State<'_>, rng: &mut Generator) -> Option<usize>;

    /// Who gets this slot's output of a commodity. By default the longest queue does.
    #[inline]
    fn consumer(
        &mut self,
        producer: usize,
        commodity: usize,
        state: &State<'_>,
        rng: &mut Generator,
    ) -> Option<usize> {
        let _ = rng;
        Some(state.longest_queue(producer, commodity))
    }
}

/// The queues at the start of a slot.
#[derive(Debug)]
pub struct State<'m> {
    pub(super) model: &'m Model,
    commodities: usize,
    links: &'m Links,
    pub(super) backlogs: Vec<f64>,
    /// With `links: all`, the entity with the longest queue of each commodity.
    leaders: Vec<usize>,
    pub(super) slot: u64,
}

impl<'m> State<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        let commodities = model.commodity_count();
        let links = model.links();
        let leaders = if *links == Links::All {
            vec![0; commodities]
        } else {
            Vec::new()
        };
        Self {
            model,
            commodities,
            links,
            backlogs: vec![0.0; model.pair_count()],
            leaders,
            slot: 0,
        }
    }

    /// The slot's number, from 0.
    pub fn slot(&self) -> u64 {
        self.slot
    }

    /// An entity's backlog of a commodity.
    #[inline]
    pub fn backlog(&self, entity: usize, commodity: usize) -> f64 {
        self.backlogs[entity * self.commodities + commodity]
    }

    /// The consumer of `producer` with the longest queue of a commodity, or the first of them.
    #[inline]
    pub fn longest_queue(&self, producer: usize, commodity: usize) -> usize {
        match self.links {
            Links::All => self.leaders[commodity],
            Links::Listed(consumers) => self.longest(
                consumers
                    .of(producer)
                    .iter()
                    .map(|consumer| *consumer as usize),
                commodity,
            ),
        }
    }

    #[inline]
    fn longest(&self, consumers: impl Iterator<Item = usize>, commodity: usize) -> usize {
        // Backlogs are never negative, so their bits order as they do, and integers need no branch.
        let step = |best: (usize, i64), consumer| {
            let length = self.backlog(consumer, commodity).to_bits() as i64;
            select_unpredictable(length > best.1, (consumer, length), best)
        };
        consumers.fold((0, -1), step).0
    }

    pub(super) fn find_leaders(&mut self) {
        for commodity in 0..self.leaders.len() {
            self.leaders[commodity] = self.longest(0..self.model.entity_count(), commodity);
        }
    }
}

impl DynamicPolicy for &Sampler {
    #[inline]
    fn plan(&mut self, entity: usize, _: &State<'_>, rng: &mut Generator) -> Option<usize> {
        Sampler::plan(self, entity, rng)
    }

    #[inline]
    fn consumer(
        &mut self,
        producer: usize,
        commodity: usize,
        _: &State<'_>,
        rng: &mut Generator,
    ) -> Option<usize> {
        Sampler::consumer(self, producer, commodity, rng)
    }
}

/// The model's plans in floating point, in model order.
pub(super) struct Plans {
    pub costs: Vec<f64>,
    pub outputs: Vec<Vec<(usize, f64)>>,
}

impl Plans {
    pub fn new(model: &Model) -> Self {
        let output = |plan: &crate::Plan| {
            plan.output()
                .map(|(commodity, rate)| (commodity, rate.to_f64()))
                .collect()
        };
        let all = model.all_plans();
        Self {
            costs: all.iter().map(|plan| plan.cost().to_f64()).collect(),
            outputs: all.iter().map(output).collect(),
        }
    }
}

/// The dynamic rules differ only in how they choose a plan.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scoring {
    Algorithm1,
    Algorithm2,
    Algorithm3,
    MaxWeight,
    Nash,
}

#[derive(Clone)]
pub(super) struct Greedy<'a> {
    pub scoring: Scoring,
    pub plans: &'a Plans,
    pub period: f64,
    pub v: f64,
    /// Each entity's stand-alone cost and bargaining weight, for the two rules that count costs.
    pub terms: &'a [(f64, f64)],
    /// Each entity's virtual queue: Y of Algorithm 3, or Z of the Nash rule.
    pub debts: Vec<f64>,
    /// Scratch: the weight of a unit of each commodity.
    pub pressures: Vec<f64>,
    pub weighed_at: Option<u64>,
}

impl Greedy<'_> {
    fn weigh(&mut self, entity: usize, state: &State<'_>) {
        if matches!(self.scoring, Scoring::MaxWeight | Scoring::Nash) {
            for (commodity, pressure) in self.pressures.iter_mut().enumerate() {
                *pressure = state.backlog(state.longest_queue(entity, commodity), commodity);
            }
        } else if *state.links != Links::All
            || self.weighed_at.replace(state.slot) != Some(state.slot)
        {
            // As printed: each consumer counts with its one longest queue. A pool is weighed once.
            self.pressures.fill(0.0);
            for consumer in state.model.consumers(entity) {
                let queues = (0..self.pressures.len())
                    .map(|commodity| (commodity, state.backlog(consumer, commodity)));
                let (commodity, length) =
                    queues.fold(
                        (0, 0.0),
                        |best, queue| if queue.1 > best.1 { queue } else { best },
                    );
                self.pressures[commodity] += length;
            }
        }
    }
}

impl DynamicPolicy for Greedy<'_> {
    fn plan(&mut self, entity: usize, state: &State<'_>, _: &mut Generator) -> Option<usize> {
        if self.scoring == Scoring::Algorithm1 {
            return state.model.largest_plan(entity);
        }
        self.weigh(entity, state);
        let range = state.model.plan_range(entity);
        let debt = self.debts[entity];
        let (per_unit, per_cost) = match self.scoring {
            Scoring::Algorithm3 => (2.0 * self.period, self.v + 2.0 * debt),
            Scoring::Nash => (self.period, debt),
            _ => (1.0, 0.0),
        };
        let mut best = 0.0;
        let mut chosen = None;
        let mut cost = 0.0;
        for (position, plan) in range.enumerate() {
            let worth: f64 = self.plans.outputs[plan]
                .iter()
                .map(|(commodity, rate)| rate * self.pressures[*commodity])
                .sum();
            let score = per_unit * worth - per_cost * self.plans.costs[plan];
            if score > best {
                best = score;
                chosen = Some(position);
                cost = self.plans.costs[plan];
            }
        }
        if let Some((alone, weight)) = self.terms.get(entity) {
            self.debts[entity] = match self.scoring {
                Scoring::Algorithm3 => (debt - alone).max(0.0) + cost,
                _ => (debt + alone.min(self.v * weight / debt) - (alone - cost)).max(0.0),
            };
        }
        chosen
    }
}
