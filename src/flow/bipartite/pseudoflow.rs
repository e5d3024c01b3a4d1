//! A minimum cut between producers and queues, at a parameter that may fall.
//!
//! Method: flow runs only on the arcs of a forest, so the forest fixes it: each arc carries the
//! surplus of the subtree under it, and each root keeps its tree's. A tree with a surplus is
//! *strong*. It hangs itself under a queue one label lower and passes the surplus up that queue's
//! tree, which breaks wherever a flow would turn negative. If there is no such queue its labels rise.
//! A strong tree above a label that no node has can reach no shortage, and is *settled* for good.
//!
//! Cost: polynomial. With no slack a node is relabelled twice on a random graph, and about 15 times
//! on a grid of 100,000. The strong tree of highest label goes first.

use super::integer_network::{IntegerNetwork, QueueSet, chosen};
use super::search::{Bookmark, CutSearch};
use super::start;
use crate::Control;
use crate::adjacency::Adjacency;
use crate::flow::buckets::{Buckets, SETTLED};
use crate::flow::forest::{ForestNode, NONE, append, bring_to_front, descend, detach, prepend};
use crate::flow::integer::{Integer, Parameter};
use crate::flow::labels::{BURST, PATIENCE, relabel};

/// Queues are nodes `0..queues`; producer `p` is node `queues + p`.
pub(super) struct BipartiteFlow<'a, I> {
    network: &'a IntegerNetwork<'a, I>,
    queues: u32,
    forest: Vec<ForestNode<I>>,
    labels: Vec<u32>,
    buckets: Buckets,
    bookmarks: Vec<Bookmark>,
    /// Steps along the forest since the labels were set.
    steps: usize,
    /// Every parameter so far. A node's amounts are in the units of its own.
    parameters: Vec<Parameter<I>>,
    /// The queues that were open when last counted.
    open: Vec<u32>,
    scratch: Vec<u32>,
}

impl<'a, I: Integer> BipartiteFlow<'a, I> {
    /// Each entity starts by serving itself, which keeps the flow from drifting one way.
    pub fn new(network: &'a IntegerNetwork<'a, I>, parameter: Parameter<I>) -> Self {
        let queues = network.base.len() as u32;
        let producers = network.supply.len() as u32;
        let mut forest: Vec<_> = (0..queues + producers)
            .map(|node| ForestNode::alone(network.own_surplus(node as usize, &parameter), ()))
            .collect();

        let mut labels: Vec<_> = (network
            .is_queue
            .iter()
            .map(|is_queue| if *is_queue { 1 } else { SETTLED }))
        .chain(
            network
                .supply
                .iter()
                .map(|supply| if supply.above_zero() { 2 } else { SETTLED }),
        )
        .collect();

        let is_open = |node: u32| labels[node as usize] < SETTLED;
        let serves_itself = |entity: u32| {
            is_open(entity)
                && is_open(queues + entity)
                && network.consumers.links(entity as usize, entity)
        };
        let self_serving: Vec<bool> = (0..queues.min(producers)).map(serves_itself).collect();

        let is_level = start::is_level(&forest, queues);
        if is_level {
            start::span(&mut forest, queues, &network.consumers, self_serving);
        } else {
            for entity in chosen(&self_serving) {
                let root = start::serve_itself(&mut forest, entity, queues + entity);
                labels[entity as usize] = 1 + u32::from(root != entity);
            }
        }

        let buckets = Buckets::new(&mut forest, &labels, 0..queues + producers);
        let open = chosen(&network.is_queue);
        let bookmarks = vec![Bookmark::default(); producers as usize];
        let mut flow = Self {
            network,
            queues,
            forest,
            labels,
            buckets,
            bookmarks,
            steps: 0,
            parameters: vec![parameter],
            open,
            scratch: Vec::new(),
        };
        if is_level {
            flow.relabel_all();
        }
        flow
    }

    pub fn is_open(&self, node: u32) -> bool {
        self.labels[node as usize] < SETTLED
    }

    /// Works until every strong tree is settled. Returns false if time ran out.
    pub fn finish(&mut self, control: &Control) -> bool {
        let mut turns = 0;
        while let Some(root) = self.buckets.take(&self.forest) {
            if turns % BURST == 0 && control.expired() {
                return false;
            }
            turns += 1;
            let label = self.labels[root as usize];
            // The gap heuristic: no path to a shortage leads past a label that no node has.
            if self.buckets.has_gap_under(label) {
                self.settle(root);
                continue;
            }

            let (risen, outlet) = CutSearch::run(
                &self.forest,
                &mut self.labels,
                &self.network.consumers,
                &mut self.bookmarks,
                root,
            );
            self.buckets.raise(label, risen);
            match outlet {
                Some((producer, queue)) => self.merge(root, producer, queue),
                None => self.buckets.enlist(&mut self.forest, root, label + 1),
            }

            self.steps += risen as usize;
            // Labels that rise one at a time lag behind the true distances, which one search restores.
            if self.steps > PATIENCE * self.forest.len() {
                self.relabel_all();
            }
        }
        true
    }

    fn settled_label(&self) -> u32 {
        SETTLED + self.parameters.len() as u32 - 1
    }

    #[cold]
    fn relabel_all(&mut self) {
        let links = self
            .network
            .consumers
            .pairs()
            .map(|(producer, queue)| (queue, self.queues + producer));
        let suppliers = Adjacency::from_pairs(self.queues as usize, links);
        let all: Vec<u32> = (0..self.forest.len() as u32).collect();

        let settled = self.settled_label();
        relabel(
            &self.forest,
            &mut self.labels,
            &all,
            settled,
            |node, reach| {
                if node < self.queues {
                    suppliers.of(node as usize).iter().copied().for_each(reach);
                }
            },
        );
        self.buckets = Buckets::new(&mut self.forest, &self.labels, all.into_iter());
        self.steps = 0;
    }

    fn settle(&mut self, root: u32) {
        self.scratch.push(root);
        descend(&self.forest, &mut self.scratch);
        let settled = self.settled_label();
        for node in self.scratch.drain(..) {
            let label = std::mem::replace(&mut self.labels[node as usize], settled);
            self.buckets.remove(label);
        }
    }

    /// Turns a strong tree over so that it hangs by `producer` under `queue`, and passes its surplus up.
    fn merge(&mut self, root: u32, producer: u32, queue: u32) {
        debug_assert_eq!(
            self.labels[producer as usize],
            self.labels[queue as usize] + 1,
            "a merger must lead one label down"
        );
        let nodes = &mut self.forest[..];
        // A search is shortest when it meets the oldest branches first.
        let hang = |nodes: &mut [ForestNode<I>], node, parent| match node == producer {
            true => append(nodes, node, parent),
            false => prepend(nodes, node, parent),
        };

        // The tree is turned to hang from the producer, so each arc on the way to the old root is reversed.
        let mut node = producer;
        let mut parent = queue;
        let mut surplus = I::zero();
        while node != root {
            let above = nodes[node as usize].parent;
            // The next search need not pass the siblings that this one has raised.
            bring_to_front(nodes, node);
            detach(nodes, node);
            hang(nodes, node, parent);
            surplus = -std::mem::replace(&mut nodes[node as usize].surplus, surplus);
            parent = node;
            node = above;
        }

        hang(nodes, root, parent);
        let mut amount = std::mem::replace(&mut nodes[root as usize].surplus, surplus);
        let mut steps = 0;

        loop {
            steps += 1;
            let own = &mut nodes[node as usize];
            let parent = own.parent;
            own.surplus += amount.clone();
            if parent == NONE {
                if own.surplus.above_zero() && own.surplus <= amount {
                    self.buckets.enlist(nodes, node, self.labels[node as usize]);
                }
                break;
            }

            // A queue cannot send to its producer, so it breaks off with what it cannot hand back.
            if (node < self.queues) & own.surplus.above_zero() {
                amount -= own.surplus.clone();
                detach(nodes, node);
                self.buckets.enlist(nodes, node, self.labels[node as usize]);
                if !amount.above_zero() {
                    break;
                }
            }
            node = parent;
        }
        self.steps += steps;
    }

    /// After a finish: the open queues, if any of them is short. They reach no settled supply.
    pub fn short_set(&mut self) -> Option<QueueSet<I>> {
        self.open
            .retain(|queue| self.labels[*queue as usize] < SETTLED);
        let Parameter { value, scale } = self.parameters.last()?.clone();
        let mut shortage = I::zero();
        let mut weight = I::zero();
        for queue in &self.open {
            weight += self.network.weight[*queue as usize].clone();
            if self.forest[*queue as usize].is_root() {
                shortage -= self.forest[*queue as usize].surplus.clone();
            }
        }

        let surplus = (value * weight.clone() - shortage.clone()) / scale;
        shortage.above_zero().then(|| QueueSet {
            queues: self.open.clone(),
            surplus,
            weight,
        })
    }

    /// After a finish: lowers the needs of the open queues. The forest and the labels stay valid.
    pub fn lower_to(&mut self, parameter: Parameter<I>) {
        let mut nodes = std::mem::take(&mut self.scratch);
        nodes.extend(
            self.open
                .iter()
                .filter(|queue| self.forest[**queue as usize].is_root()),
        );
        descend(&self.forest, &mut nodes);
        nodes.iter().for_each(|node| {
            self.forest[*node as usize].surplus =
                self.network.own_surplus(*node as usize, &parameter)
        });

        for node in nodes.drain(..).rev() {
            let parent = self.forest[node as usize].parent;
            let surplus = self.forest[node as usize].surplus.clone();
            if node < self.queues && surplus.above_zero() {
                if parent != NONE {
                    detach(&mut self.forest, node);
                }
                self.buckets
                    .enlist(&mut self.forest, node, self.labels[node as usize]);
            } else if parent != NONE {
                self.forest[parent as usize].surplus += surplus;
            }
        }
        self.scratch = nodes;
        self.parameters.push(parameter);
    }

    /// Each arc of the forest as (producer, queue, flow). A producer's flows share their unit.
    pub fn flows(&self) -> impl Iterator<Item = (u32, u32, I)> {
        self.forest
            .iter()
            .zip(0..)
            .filter(|(own, _)| !own.is_root())
            .map(|(own, node)| match node < self.queues {
                true => (own.parent - self.queues, node, -own.surplus.clone()),
                false => (node - self.queues, own.parent, own.surplus.clone()),
            })
    }

    /// Checks from the flows alone that every queue is served at the last parameter, or at a higher one.
    /// This is the lower bound's proof, in integers.
    pub fn audit(&self) {
        let network = self.network;
        let last = self.parameters.len() as u32 - 1;
        assert!(
            self.parameters
                .is_sorted_by(|higher, lower| higher.exact() >= lower.exact()),
            "a parameter rose"
        );

        let stages: Vec<_> = self
            .labels
            .iter()
            .map(|label| label.checked_sub(SETTLED).unwrap_or(last))
            .collect();

        let own = |(node, stage): (usize, &u32)| {
            network.own_surplus(node, &self.parameters[*stage as usize])
        };
        let mut left: Vec<_> = stages.iter().enumerate().map(own).collect();
        for (producer, queue, flow) in self.flows() {
            assert!(
                network.consumers.links(producer as usize, queue),
                "a flow has no link"
            );
            let producer = (self.queues + producer) as usize;
            let queue = queue as usize;
            assert!(
                flow >= I::zero() && stages[producer] == stages[queue],
                "a flow is negative or in another unit"
            );
            left[producer] -= flow.clone();
            left[queue] += flow;
        }

        assert!(
            left.iter().all(|left| *left >= I::zero()),
            "a queue is short or a producer sends more than it has"
        );
    }
}
