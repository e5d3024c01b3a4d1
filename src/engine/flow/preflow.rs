//! Push-relabel on the bipartite network of Lemma 1.
//!
//! Method: supply is pushed from producers towards the queues that are short. A label is a lower
//! bound on the distance to such a queue. Links have no capacity, so an arc holds one number: a
//! producer can always push to a consumer, and a queue can push back what it has received.
//! Nodes that a global relabelling does not reach are *settled* for good: their queues are served
//! by producers that no other queue can use.
//!
//! Cost: O(n^3) at worst, and a few dozen passes over the arcs in practice. Nothing recurses.
//! Source: Goldberg and Tarjan's preflow method, with global relabelling.

use std::hint::select_unpredictable;

use super::integer::Integer;
use super::sliced::Sliced;
use crate::model::Adjacency;

const SETTLED: u32 = u32::MAX;
/// Out of play until the next global relabelling.
const PARKED: u32 = u32::MAX - 1;

/// Queues are nodes `0..queues`; producer `p` is node `queues + p`.
pub(super) struct Preflow<'a, I> {
    pub consumers: &'a Adjacency,
    /// Each queue's arcs, as positions in `consumers`, and the producer's node for each.
    arcs_in: Adjacency,
    suppliers: Vec<u32>,
    pub queues: usize,
    /// For a queue, received less needed. For a producer, what it has not sent.
    pub excess: Vec<I>,
    /// Each node's first arc not yet found useless at its label.
    current: Vec<u32>,
    labels: Vec<u32>,
    pub flow: Vec<I>,
    /// The nodes that are not settled, nearest to a shortage first.
    pub open: Vec<u32>,
}

impl<'a, I: Integer> Preflow<'a, I> {
    /// An empty flow, with no needs or supplies yet. An entity that is no queue takes no part as one.
    pub fn new(consumers: &'a Adjacency, is_queue: &[bool]) -> Self {
        let queues = is_queue.len();
        let arcs = consumers.targets.iter().zip(0..).map(|(queue, arc)| (*queue, arc));
        let (arcs_in, suppliers) = rayon::join(
            || Adjacency::from_pairs(queues, arcs),
            || Adjacency::from_pairs(queues, consumers.pairs().map(|(p, q)| (q, p + queues as u32))).targets,
        );
        let labels = is_queue.iter().map(|is_queue| if *is_queue { 1 } else { SETTLED });
        let labels: Vec<_> = labels.chain(std::iter::repeat_n(2, consumers.node_count())).collect();
        let open = (0..labels.len() as u32).filter(|node| labels[*node as usize] != SETTLED).collect();
        let (flow, excess, current) =
            (vec![I::zero(); consumers.targets.len()], vec![I::zero(); labels.len()], vec![0; labels.len()]);
        Self { consumers, arcs_in, suppliers, queues, excess, current, labels, flow, open }
    }

    /// Each producer in turn gives its consumers what they lack, while it has any.
    pub fn fill_greedily(&mut self) {
        for producer in self.queues..self.excess.len() {
            for arc in self.consumers.range(producer - self.queues) {
                let queue = self.consumers.targets[arc] as usize;
                let amount = (-self.excess[queue].clone()).min(self.excess[producer].clone()).max(I::zero());
                self.add_flow(arc, producer, queue, amount);
            }
        }
    }

    /// Whether any open node is short.
    pub fn is_short(&self) -> bool {
        self.excess.iter().zip(&self.labels).any(|(excess, label)| *excess < I::zero() && *label != SETTLED)
    }

    /// When nobody is short: for each queue, whether no excess can reach it.
    pub fn tight_queues(&mut self, is_queue: &[bool]) -> Vec<bool> {
        self.open = (0..self.labels.len() as u32).filter(|node| is_queue.get(*node as usize) != Some(&false)).collect();
        self.open.iter().for_each(|node| self.labels[*node as usize] = PARKED);
        self.search::<true>();
        self.labels[..self.queues].iter().map(|label| *label == PARKED).collect()
    }

    /// The open nodes by number, so queues come first.
    pub fn open_in_order(&self) -> Vec<u32> {
        if self.open.len() > self.excess.len() / 16 {
            return (0..self.excess.len() as u32).filter(|node| !self.is_settled(*node as usize)).collect();
        }
        let mut open = self.open.clone();
        open.sort_unstable();
        open
    }

    /// Changes a flow by `change`, or as far towards it as leaves the flow at 0 or more.
    #[inline]
    pub fn add_flow(&mut self, arc: usize, producer: usize, queue: usize, change: I) {
        let change = change.max(-self.flow[arc].clone());
        self.excess[producer] -= change.clone();
        self.excess[queue] += change.clone();
        self.flow[arc] += change;
    }

    /// Where a producer sends more than it has, passes the shortage on to its consumers.
    pub fn keep_within_supplies(&mut self) {
        for producer in self.queues..self.excess.len() {
            if self.excess[producer] < I::zero() {
                for arc in self.consumers.range(producer - self.queues) {
                    self.add_flow(arc, producer, self.consumers.targets[arc] as usize, self.excess[producer].clone());
                }
            }
        }
    }

    /// The links as a matrix by producer and as one by queue.
    pub fn matrices(&self) -> [Sliced; 2] {
        let by_producer = || Sliced::new(&self.consumers.start, &self.consumers.targets, 0);
        rayon::join(by_producer, || Sliced::new(&self.arcs_in.start, &self.suppliers, self.queues as u32)).into()
    }

    pub fn is_settled(&self, node: usize) -> bool {
        self.labels[node] == SETTLED
    }

    /// The producers that may serve a queue.
    pub fn suppliers(&self, queue: usize) -> impl Iterator<Item = usize> + '_ {
        self.suppliers[self.arcs_in.range(queue)].iter().map(|node| *node as usize - self.queues)
    }

    /// Whether any open node has something to push.
    pub fn can_push(&self) -> bool {
        self.open.iter().any(|node| self.excess[*node as usize].above_zero())
    }

    /// What a node has to pass on: its excess or, when pulling, its shortage.
    #[inline]
    fn load<const PULL: bool>(&self, node: usize) -> I {
        if PULL { -self.excess[node].clone() } else { self.excess[node].clone() }
    }

    /// Labels each open node with its distance to one that can take a load, and lists those reached.
    fn search<const PULL: bool>(&mut self) -> Vec<u32> {
        let mut reached = vec![0; self.open.len() + 1];
        let mut count = 0;
        for node in self.open_in_order() {
            let takes = self.load::<PULL>(node as usize) < I::zero();
            self.current[node as usize] = 0;
            self.labels[node as usize] = if takes { 1 } else { PARKED };
            reached[count] = node;
            count += usize::from(takes);
        }
        let (mut next, mut layer_end) = (0, count);
        while next < count {
            if next == layer_end {
                layer_end = count;
                // In node order a wide layer reads its arcs in one sweep of memory.
                if count - next > 2048 {
                    reached[next..count].sort_unstable();
                }
            }
            let node = reached[next] as usize;
            next += 1;
            let label = self.labels[node] + 1;
            // Whether a neighbour is new is a coin toss, so there is no branch on it.
            let mut reach = |other: u32, is_open: bool| {
                let own = &mut self.labels[other as usize];
                let is_new = (*own == PARKED) & is_open;
                *own = select_unpredictable(is_new, label, *own);
                reached[count] = other;
                count += usize::from(is_new);
            };
            match node.checked_sub(self.queues) {
                None => {
                    let entries = self.arcs_in.range(node);
                    for (other, arc) in self.suppliers[entries.clone()].iter().zip(&self.arcs_in.targets[entries]) {
                        reach(*other, !PULL || self.flow[*arc as usize].above_zero());
                    }
                }
                Some(producer) => {
                    let arcs = self.consumers.range(producer);
                    for (queue, flow) in self.consumers.targets[arcs.clone()].iter().zip(&self.flow[arcs]) {
                        reach(*queue, PULL || flow.above_zero());
                    }
                }
            }
        }
        reached.truncate(count);
        reached
    }

    /// Sets each label to the true distance, and settles the nodes that reach no shortage.
    pub fn relabel_all(&mut self) {
        let reached = self.search::<false>();
        if reached.len() < self.open.len() {
            for node in &self.open {
                let label = &mut self.labels[*node as usize];
                *label = if *label == PARKED { SETTLED } else { *label };
            }
        }
        self.open = reached;
    }

    /// Pushes excesses until nothing can move or the labels have gone stale.
    pub fn push(&mut self) {
        let open = std::mem::take(&mut self.open);
        self.drain::<false>(&open);
        self.open = open;
    }

    /// Moves shortages towards excesses instead. The labels are stale afterwards.
    pub fn pull(&mut self) -> Vec<u32> {
        let reached = self.search::<true>();
        self.drain::<true>(&reached);
        self.keep_within_supplies();
        let open = self.open_in_order();
        let queues = &open[..open.partition_point(|node| (*node as usize) < self.queues)];
        let rank = |queue: u32| (1000 - self.labels[queue as usize].min(1000), queue);
        let mut remote = Adjacency::from_pairs(1001, queues.iter().copied().map(rank)).targets;
        remote.truncate(remote.len() / 4);
        remote
    }

    fn drain<const PULL: bool>(&mut self, nearest_first: &[u32]) {
        let depth = nearest_first.last().map_or(0, |node| self.labels[*node as usize]);
        let ceiling = 2 * depth + 20;
        // Farthest first, so that loads gather on their way and each node pushes once.
        let mut woken = Vec::new();
        for node in nearest_first.iter().rev() {
            if self.is_active::<PULL>(*node) {
                self.discharge::<PULL>(*node as usize, ceiling, &mut woken);
            }
        }
        woken.clear();
        let mut active: Vec<u32> =
            nearest_first.iter().rev().copied().filter(|node| self.is_active::<PULL>(*node)).collect();
        // Where all distances are short, labels go stale at once and a new search is the better buy.
        let mut budget = nearest_first.len() as i64 * i64::from(depth.clamp(8, 128)) / 64 + 16;
        while !active.is_empty() && budget > 0 {
            for node in active.drain(..) {
                budget -= 1 + self.discharge::<PULL>(node as usize, ceiling, &mut woken);
            }
            std::mem::swap(&mut active, &mut woken);
        }
    }

    fn is_active<const PULL: bool>(&self, node: u32) -> bool {
        self.load::<PULL>(node as usize).above_zero() && self.labels[node as usize] < PARKED
    }

    /// Empties a node, and returns how often it had to be relabelled.
    #[inline]
    fn discharge<const PULL: bool>(&mut self, node: usize, ceiling: u32, woken: &mut Vec<u32>) -> i64 {
        let mut relabellings = 0;
        while self.labels[node] < PARKED {
            let lowest = match node >= self.queues {
                true => self.send::<PULL, true>(node, woken),
                false => self.send::<PULL, false>(node, woken),
            };
            let Some(lowest) = lowest else { break };
            relabellings += 1;
            self.current[node] = 0;
            self.labels[node] = if lowest >= ceiling { PARKED } else { lowest + 1 };
        }
        relabellings
    }

    /// Moves a node's load downhill. If some is left, returns the lowest label that it could go to.
    #[inline]
    fn send<const PULL: bool, const PRODUCER: bool>(&mut self, node: usize, woken: &mut Vec<u32>) -> Option<u32> {
        let entries = if PRODUCER { self.consumers.range(node - self.queues) } else { self.arcs_in.range(node) };
        let (below, adds_flow) = (self.labels[node] - 1, PRODUCER != PULL);
        let end = |preflow: &Self, entry: usize| match PRODUCER {
            true => (preflow.consumers.targets[entry] as usize, entry),
            false => (preflow.suppliers[entry] as usize, preflow.arcs_in.targets[entry] as usize),
        };
        for entry in entries.start + self.current[node] as usize..entries.end {
            let (other, arc) = end(self, entry);
            if self.labels[other] != below || !adds_flow && !self.flow[arc].above_zero() {
                continue;
            }
            let (mut amount, held) = (self.load::<PULL>(node), self.load::<PULL>(other));
            // A taker gets only what it lacks, so that the rest need not bounce back.
            if held < I::zero() {
                amount = amount.min(-held.clone());
            }
            let (producer, queue) = if PRODUCER { (node, other) } else { (other, node) };
            self.add_flow(arc, producer, queue, if adds_flow { amount } else { -amount });
            if held == I::zero() {
                woken.push(other as u32);
            }
            if !self.load::<PULL>(node).above_zero() {
                self.current[node] = (entry - entries.start) as u32;
                return None;
            }
        }
        let label = |(other, arc): (usize, usize)| {
            select_unpredictable(adds_flow || self.flow[arc].above_zero(), self.labels[other], PARKED)
        };
        Some(entries.map(|entry| label(end(self, entry))).fold(PARKED, u32::min))
    }
}
