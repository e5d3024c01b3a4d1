//! A network with one commodity and no losses as a flow on its own graph.
//!
//! Node j is entity j's stock. A queue is a node of its own, fed by its stock, unless it is *merged*
//! with that stock, as a relay's may be. A pool is the last node.

use std::borrow::Cow;

use super::bipartite::{flat_out, peak_outputs};
use super::flow::{Highest, Needs, UnservedFlow};
use super::policy::{pool_flows, use_spare};
use crate::Control;
use crate::error::Result;
use crate::flow::general::{Basis, EdgeFlow, EdgeGraph, GraphProblem};
use crate::model::{Flow, Model, Policy, Prices};
use crate::number::Rational;

const NO_NODE: u32 = u32::MAX;

struct Nodes {
    /// Each entity's queue.
    queues: Vec<u32>,
    /// The entities whose queues are nodes of their own, in the order of those nodes.
    split: Vec<usize>,
    /// The link of the pool.
    pool: Option<usize>,
}

pub(crate) struct FlowGraph {
    graph: EdgeGraph,
    nodes: Nodes,
}

impl Nodes {
    fn count(&self) -> usize {
        self.queues.len() + self.split.len() + usize::from(self.pool.is_some())
    }

    /// The node that takes what arrives at an entity.
    #[inline]
    fn receiver(&self, model: &Model, entity: usize) -> Option<u32> {
        Some(if model.relays(entity) {
            entity as u32
        } else {
            self.queues[entity]
        })
        .filter(|node| *node != NO_NODE)
    }

    fn entity(&self, node: u32) -> Option<usize> {
        (node as usize)
            .checked_sub(self.queues.len())
            .map_or(Some(node as usize), |at| self.split.get(at).copied())
    }

    fn each_arc(&self, model: &Model, add: &mut dyn FnMut(u32, u32, Option<&Rational>)) {
        model.network().arcs().for_each(|arc| {
            if let Some(to) = self.receiver(model, arc.to) {
                add(arc.from as u32, to, model.network().capacity(arc.link, 0));
            }
        });
        for entity in &self.split {
            add(*entity as u32, self.queues[*entity], None);
        }

        let pool = self.count() as u32 - 1;
        for entity in (0..self.queues.len()).filter(|_| self.pool.is_some()) {
            add(entity as u32, pool, None);
            if let Some(to) = self.receiver(model, entity) {
                add(pool, to, None);
            }
        }
    }

    /// An amount for each node, from one for each entity's stock.
    fn at_stocks<'a>(&self, mut amounts: Cow<'a, [Rational]>) -> Cow<'a, [Rational]> {
        if self.count() > amounts.len() {
            amounts.to_mut().resize(self.count(), Rational::ZERO);
        }
        amounts
    }

    /// An amount for each node, from one for each entity's queue.
    fn at_queues<'a>(&self, amounts: &'a [Rational]) -> Cow<'a, [Rational]> {
        let mut placed = self.at_stocks(amounts.into());
        for entity in &self.split {
            placed.to_mut().swap(*entity, self.queues[*entity] as usize);
        }
        placed
    }

    fn queues_among(&self, nodes: Vec<u32>) -> Vec<usize> {
        let queue = |node: u32| {
            self.entity(node)
                .filter(|entity| self.queues[*entity] == node)
        };
        let mut queues: Vec<_> = nodes.into_iter().filter_map(queue).collect();
        queues.sort_unstable();
        queues
    }

    /// Prices of 1 on a cut.
    fn prices(&self, model: &Model, cut: impl Iterator<Item = u32>) -> Prices {
        let mut prices = Prices::zero(model);
        for (node, entity) in cut.filter_map(|node| Some((node, self.entity(node)?))) {
            if node as usize == entity {
                prices.stock[entity] = Rational::ONE;
            }
            if self.queues[entity] == node {
                prices.demand[entity] = Rational::ONE;
            }
        }
        prices
    }

    /// Deals each edge's flow out to its links, in their order.
    fn policy(&self, model: &Model, mut edges: Vec<EdgeFlow>) -> Policy {
        let mut starts = vec![0; self.count() + 1];
        for (from, ..) in &edges {
            starts[*from as usize + 1] += 1;
        }
        for node in 0..self.count() {
            starts[node + 1] += starts[node];
        }

        let mut flows = Vec::new();
        for arc in model.network().arcs() {
            let own = &mut edges[starts[arc.from]..starts[arc.from + 1]];
            let Some(at) = self
                .receiver(model, arc.to)
                .and_then(|to| own.binary_search_by_key(&to, |edge| edge.1).ok())
            else {
                continue;
            };

            let left = &mut own[at].2;
            let rate = model
                .network()
                .capacity(arc.link, 0)
                .map_or(&*left, |capacity| capacity.min(left))
                .clone();
            *left -= &rate;
            flows.extend(rate.is_positive().then_some(Flow {
                link: Some(arc.link),
                from: arc.from,
                to: arc.to,
                commodity: 0,
                rate,
            }));
        }

        if let Some(link) = self.pool {
            let pool = self.count() as u32 - 1;
            let givers = edges
                .iter()
                .filter(|edge| edge.1 == pool)
                .map(|(from, _, rate)| (*from as usize, rate.clone()));
            let takers = edges
                .iter()
                .filter(|edge| edge.0 == pool)
                .filter_map(|(_, to, rate)| Some((self.entity(*to)?, rate.clone())));

            flows.extend(pool_flows(
                model,
                link,
                0,
                givers.collect(),
                takers.collect(),
            ));
        }

        let mut is_at_work: Vec<_> = self.queues.iter().map(|queue| *queue != NO_NODE).collect();
        for flow in &flows {
            is_at_work[flow.from] = true;
        }
        let plans = flat_out(
            model,
            (0..is_at_work.len()).filter(|entity| is_at_work[*entity]),
        );
        let mut policy = Policy {
            plans,
            flows,
            ..Policy::default()
        };
        use_spare(model, &mut policy, |entity, _| {
            self.queues[entity] != NO_NODE
        });
        policy
    }
}

impl FlowGraph {
    /// No need may be negative.
    pub fn merged(model: &Model, is_queue: impl Fn(usize) -> bool) -> Result<Self> {
        Self::new(model, is_queue, true)
    }

    pub fn split(model: &Model, is_queue: impl Fn(usize) -> bool) -> Result<Self> {
        Self::new(model, is_queue, false)
    }

    fn new(model: &Model, is_queue: impl Fn(usize) -> bool, merges: bool) -> Result<Self> {
        let count = model.entity_count();
        let mut nodes = Nodes {
            queues: vec![NO_NODE; count],
            split: Vec::new(),
            pool: model.network().pools().next(),
        };
        for entity in (0..count).filter(|entity| is_queue(*entity)) {
            if merges && model.relays(entity) {
                nodes.queues[entity] = entity as u32;
            } else {
                nodes.queues[entity] = (count + nodes.split.len()) as u32;
                nodes.split.push(entity);
            }
        }

        let graph = EdgeGraph::new(
            nodes.count(),
            model.network().list().capacity.numbers(),
            |add| nodes.each_arc(model, add),
        )?;
        Ok(Self { graph, nodes })
    }

    fn with_problem<T>(
        &self,
        model: &Model,
        base: &[Rational],
        direction: &[Rational],
        solve: impl FnOnce(GraphProblem<'_>) -> T,
    ) -> T {
        let supply = self.nodes.at_stocks(peak_outputs(model));
        let base = if base.is_empty() {
            base.into()
        } else {
            self.nodes.at_queues(base)
        };
        solve(GraphProblem {
            graph: &self.graph,
            supply: &supply,
            base: &base,
            weight: &self.nodes.at_queues(direction),
        })
    }

    pub(super) fn highest_parameter(
        &self,
        model: &Model,
        needs: Needs<'_>,
        basis: &mut Basis,
        with_policy: bool,
        control: &Control,
    ) -> Result<Highest> {
        let found = self.with_problem(model, needs.base, needs.direction, |problem| {
            problem.highest_parameter(basis, with_policy, control)
        })?;
        Ok(Highest {
            parameter: found.parameter,
            prices: self.nodes.prices(model, found.cut.into_iter()),
            policy: found.flows.map(|flows| self.nodes.policy(model, flows)),
        })
    }

    pub(super) fn balanced_policy(
        &self,
        model: &Model,
        needs: Needs<'_>,
        control: &Control,
    ) -> Result<Option<Policy>> {
        let found = self.with_problem(model, needs.base, needs.direction, |problem| {
            problem.balanced_flows(control)
        })?;
        Ok(found.map(|flows| self.nodes.policy(model, flows)))
    }

    /// Under the rates of `model`, which has this graph. `None` if time ran out.
    pub fn least_unserved(
        &self,
        model: &Model,
        basis: &mut Basis,
        with_policy: bool,
        control: &Control,
    ) -> Result<Option<UnservedFlow>> {
        let Some(found) = self.with_problem(model, &[], model.demands(), |problem| {
            problem.shortage(basis, with_policy, control)
        })?
        else {
            return Ok(None);
        };
        let mut unserved = UnservedFlow {
            policy: found.flows.map(|flows| self.nodes.policy(model, flows)),
            ..UnservedFlow::default()
        };
        if found.total.is_zero() && (!with_policy || found.has_spare.is_empty()) {
            return Ok(Some(unserved));
        }

        for (served, nodes) in found.tiers {
            let share = Rational::ONE - served;
            let short = self
                .nodes
                .queues_among(nodes)
                .into_iter()
                .filter(|entity| model.demands()[*entity].is_positive());
            unserved
                .amounts
                .extend(short.map(|entity| (entity, &share * &model.demands()[entity])));
        }

        let nodes = 0..self.nodes.count() as u32;
        unserved.prices = vec![
            self.nodes.prices(
                model,
                nodes.clone().filter(|node| found.is_short[*node as usize]),
            ),
            self.nodes
                .prices(model, nodes.filter(|node| !found.has_spare[*node as usize])),
        ];
        Ok(Some(UnservedFlow {
            total: found.total,
            ..unserved
        }))
    }
}
