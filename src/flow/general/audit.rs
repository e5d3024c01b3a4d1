//! What a flow proves. Nothing here trusts the labels or the surpluses of the roots.

use super::pseudoflow::Pseudoflow;
use crate::flow::buckets::SETTLED;
use crate::flow::integer::{Integer, Parameter};

impl<I: Integer> Pseudoflow<'_, I> {
    fn stage_of(&self, node: u32) -> usize {
        self.labels[node as usize]
            .checked_sub(SETTLED)
            .map_or(self.stages.len() - 1, |stage| stage as usize)
    }

    /// The parameter that a node is served at.
    pub fn parameter_of(&self, node: u32) -> &Parameter<I> {
        &self.stages[self.stage_of(node)]
    }

    /// The flow on each edge of the forest, as (from, to, amount) in the units of both its ends.
    pub fn tree_flows(&self) -> impl Iterator<Item = (u32, u32, I)> + '_ {
        let branches = self
            .forest
            .iter()
            .zip(0..)
            .filter(|(own, _)| !own.is_root());

        branches.map(|(own, node)| {
            let mut half = own.edge.half as usize;
            let mut flow = (node, own.parent, own.surplus.clone());
            if flow.2 < I::zero() {
                half = self.graph.reverse[half] as usize;
                flow = (own.parent, node, -flow.2);
            }

            let scale =
                self.amounts.capacity_factor.clone() * self.parameter_of(node).scale.clone();
            let is_within = self
                .graph
                .capacity(half, &scale)
                .is_none_or(|capacity| flow.2 <= capacity);

            let is_counted_once = [half, self.graph.reverse[half] as usize]
                .iter()
                .all(|half| !self.is_full[*half] || self.graph.is_closed(*half));
            assert!(
                self.graph.head[half] == flow.1 && self.graph.halves(flow.0).contains(&half),
                "a flow has no edge"
            );
            assert!(is_within && is_counted_once, "a flow passes its capacity");
            assert!(
                self.stage_of(node) == self.stage_of(own.parent),
                "a flow joins two units"
            );
            flow
        })
    }

    /// The flow on each full edge, in the units of the amounts.
    pub fn full_flows(&self) -> impl Iterator<Item = (u32, u32, I)> + '_ {
        (0..self.is_full.len())
            .filter(|half| self.is_full[*half] && !self.graph.is_closed(*half))
            .map(|half| {
                let node = self.graph.head[self.graph.reverse[half] as usize];
                let capacity = self.graph.capacity(half, &self.amounts.capacity_factor);
                (
                    node,
                    self.graph.head[half],
                    capacity.expect("only a limited edge fills"),
                )
            })
    }

    /// What each node has left over at its own parameter. If none is negative, the flows serve them all.
    pub fn balances(&self) -> Vec<I> {
        let mut balances = self.amounts.spare.clone();
        for (from, to, flow) in self.full_flows() {
            balances[from as usize] -= flow.clone();
            balances[to as usize] += flow;
        }
        for ((balance, weight), node) in balances.iter_mut().zip(&self.amounts.weight).zip(0..) {
            let Parameter { value, scale } = self.parameter_of(node);
            *balance = balance.clone() * scale.clone() - weight.clone() * value.clone();
        }
        for (from, to, flow) in self.tree_flows() {
            balances[from as usize] -= flow.clone();
            balances[to as usize] += flow;
        }
        balances
    }

    pub fn assert_all_are_served(&self) {
        assert!(
            self.balances().iter().all(|balance| *balance >= I::zero()),
            "a node is short"
        );
    }

    /// The nodes that can send more to one of `seeds` or, going `forward`, that one of those can send
    /// more to.
    pub fn in_reach(&self, mut seeds: Vec<u32>, forward: bool) -> Vec<bool> {
        let has_room = |from: u32, half: usize| {
            let to = self.graph.head[half];
            let branch = |node: u32| {
                Some(&self.forest[node as usize]).filter(|own| own.parent == from + to - node)
            };
            let flow = branch(from)
                .map(|own| own.surplus.clone())
                .or_else(|| branch(to).map(|own| -own.surplus.clone()));
            let scale =
                self.amounts.capacity_factor.clone() * self.parameter_of(from).scale.clone();

            match flow {
                Some(flow) => self
                    .graph
                    .capacity(half, &scale)
                    .is_none_or(|capacity| flow < capacity),
                None => !self.is_full[half],
            }
        };

        let mut reached = vec![false; self.graph.node_count()];
        seeds.iter().for_each(|seed| reached[*seed as usize] = true);
        while let Some(node) = seeds.pop() {
            for half in self.graph.halves(node) {
                let other = self.graph.head[half];
                let is_passable = || {
                    if forward {
                        has_room(node, half)
                    } else {
                        has_room(other, self.graph.reverse[half] as usize)
                    }
                };
                if !reached[other as usize] && is_passable() {
                    reached[other as usize] = true;
                    seeds.push(other);
                }
            }
        }
        reached
    }

    /// What a set of nodes lacks at a parameter of 1, even with every edge into it full.
    pub fn cut_shortage(&self, in_cut: &[bool]) -> I {
        let mut shortage = I::zero();
        for node in (0..in_cut.len() as u32).filter(|node| in_cut[*node as usize]) {
            shortage += self.amounts.weight[node as usize].clone()
                - self.amounts.spare[node as usize].clone();
            for half in self
                .graph
                .halves(node)
                .filter(|half| !in_cut[self.graph.head[*half] as usize])
            {
                let inward = self.graph.capacity(
                    self.graph.reverse[half] as usize,
                    &self.amounts.capacity_factor,
                );
                shortage -= inward.expect("no unlimited edge enters a minimum cut");
            }
        }
        shortage
    }
}
