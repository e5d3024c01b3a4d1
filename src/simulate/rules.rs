//! What a policy sees, and the built-in policies.

use std::hint::select_unpredictable;

use super::network::Efficiencies;
use super::{Generator, Sampler, SimulateOptions};
use crate::model::{Links, Model};

/// A policy of your own, for [`simulate_with`](super::simulate_with).
pub trait DynamicPolicy {
    /// The plan that an entity runs for the period now starting, or `None` to idle.
    fn plan(&mut self, entity: usize, state: &State<'_>, rng: &mut Generator) -> Option<usize>;

    /// Who gets this slot's output of a commodity. By default the longest queue does.
    #[inline(always)]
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
    efficiencies: Option<&'m Efficiencies>,
    pub(super) backlogs: Vec<f64>,
    /// By pair: all output of this slot, once its plans are chosen.
    pub(super) output: Vec<f64>,
    /// With `links: all`, the entity with the longest queue of each commodity.
    leaders: Vec<usize>,
    pub(super) slot: u64,
}

impl<'m> State<'m> {
    pub(super) fn new(model: &'m Model, efficiencies: Option<&'m Efficiencies>) -> Self {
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
            efficiencies,
            backlogs: vec![0.0; model.pair_count()],
            output: vec![0.0; model.pair_count()],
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
    /// Each queue counts times the efficiency of its link.
    #[inline(always)]
    pub fn longest_queue(&self, producer: usize, commodity: usize) -> usize {
        if let Some(efficiencies) = self.efficiencies {
            return self.heaviest(efficiencies, producer, commodity).0;
        }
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

    #[inline(always)]
    fn longest(&self, consumers: impl Iterator<Item = usize>, commodity: usize) -> usize {
        // Backlogs are never negative, so their bits order as they do, and integers need no branch.
        let step = |best: (usize, i64), consumer| {
            let length = self.backlog(consumer, commodity).to_bits() as i64;
            select_unpredictable(length > best.1, (consumer, length), best)
        };
        consumers.fold((0, -1), step).0
    }

    /// Out of line, so that the loop over plain links stays small.
    #[inline(never)]
    fn heaviest(
        &self,
        efficiencies: &Efficiencies,
        producer: usize,
        commodity: usize,
    ) -> (usize, f64) {
        let consumers = efficiencies
            .consumers(producer * self.commodities + commodity)
            .iter();
        let weights = consumers.map(|(consumer, efficiency)| {
            (*consumer, efficiency * self.backlog(*consumer, commodity))
        });
        weights.fold(
            (producer, -1.0),
            |best, next| if next.1 > best.1 { next } else { best },
        )
    }

    /// What a unit of a producer's output is worth to the queues.
    #[inline]
    fn pressure(&self, producer: usize, commodity: usize) -> f64 {
        match self.efficiencies {
            Some(efficiencies) => self.heaviest(efficiencies, producer, commodity).1,
            None => self.backlog(self.longest_queue(producer, commodity), commodity),
        }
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
    scoring: Scoring,
    plans: &'a Plans,
    period: f64,
    v: f64,
    /// Each entity's stand-alone cost and bargaining weight, for the two rules that count costs.
    terms: &'a [(f64, f64)],
    /// Each entity's virtual queue: Y of Algorithm 3, or Z of the Nash rule.
    virtual_queues: Vec<f64>,
    /// What a unit of each commodity is worth to the entity that is choosing.
    pressures: Vec<f64>,
    /// The slot in which a pool was last weighed.
    weighed_at: Option<u64>,
}

impl<'a> Greedy<'a> {
    pub fn new(
        model: &Model,
        scoring: Scoring,
        plans: &'a Plans,
        options: &SimulateOptions,
        terms: &'a [(f64, f64)],
    ) -> Self {
        let virtual_queues = vec![0.0; model.entity_count()];
        let pressures = vec![0.0; model.commodity_count()];
        Self {
            scoring,
            plans,
            period: options.period as f64,
            v: options.v,
            terms,
            virtual_queues,
            pressures,
            weighed_at: None,
        }
    }

    fn weigh(&mut self, entity: usize, state: &State<'_>) {
        if matches!(self.scoring, Scoring::MaxWeight | Scoring::Nash) {
            for (commodity, pressure) in self.pressures.iter_mut().enumerate() {
                *pressure = state.pressure(entity, commodity);
            }
            return;
        }

        // A pool is the same for everyone, so it is weighed once a slot.
        if *state.links == Links::All && self.weighed_at.replace(state.slot) == Some(state.slot) {
            return;
        }

        // As printed: each consumer counts with its one longest queue.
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

    /// Drift plus penalty: what serving the queues is worth, less what the plan's cost counts.
    #[inline]
    fn score(&self, entity: usize, plan: usize) -> f64 {
        let worth: f64 = self.plans.outputs[plan]
            .iter()
            .map(|(commodity, rate)| rate * self.pressures[*commodity])
            .sum();
        let cost = self.plans.costs[plan];
        match self.scoring {
            Scoring::Algorithm3 => {
                2.0 * self.period * worth - (self.v + 2.0 * self.virtual_queues[entity]) * cost
            }
            Scoring::Nash => self.period * worth - self.virtual_queues[entity] * cost,
            _ => worth,
        }
    }

    #[inline]
    fn charge(&mut self, entity: usize, cost: f64) {
        let Some((alone, weight)) = self.terms.get(entity) else {
            return;
        };
        let queue = &mut self.virtual_queues[entity];
        *queue = match self.scoring {
            Scoring::Algorithm3 => (*queue - alone).max(0.0) + cost,
            _ => {
                let gain_wanted = alone.min(self.v * weight / *queue);
                (*queue + gain_wanted - (alone - cost)).max(0.0)
            }
        };
    }
}

impl DynamicPolicy for Greedy<'_> {
    fn plan(&mut self, entity: usize, state: &State<'_>, _: &mut Generator) -> Option<usize> {
        if self.scoring == Scoring::Algorithm1 {
            return state.model.largest_plan(entity);
        }
        self.weigh(entity, state);

        // Idling scores 0, and a tie goes to the first.
        let plans = state.model.plan_range(entity);
        let mut best_score = 0.0;
        let mut chosen = None;
        for plan in plans.clone() {
            let score = self.score(entity, plan);
            if score > best_score {
                best_score = score;
                chosen = Some(plan);
            }
        }

        self.charge(entity, chosen.map_or(0.0, |plan| self.plans.costs[plan]));
        chosen.map(|plan| plan - plans.start)
    }
}
