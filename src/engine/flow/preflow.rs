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

use super::integer::Integer;
use crate::model::Adjacency;

const SETTLED: u32 = u32::MAX;
/// Out of play until the next global relabelling.
const PARKED: u32 = u32::MAX - 1;

#[derive(Clone)]
struct Node<I> {
    /// For a queue, received less needed. For a producer, what it has not sent.
    excess: I,
    /// The first arc not yet found useless at this label.
    current: u32,
}

/// Queues are nodes `0..queues`; producer `p` is node `queues + p`.
pub(super) struct Preflow<'a, I> {
    consumers: &'a Adjacency,
    /// Each queue's arcs, as positions in `consumers`, and the producer's node for each.
    arcs_in: Adjacency,
    suppliers: Vec<u32>,
    queues: usize,
    nodes: Vec<Node<I>>,
    labels: Vec<u32>,
    pub flow: Vec<I>,
    /// The nodes that are not settled, nearest to a shortage first.
    pub open: Vec<u32>,
}

impl<'a, I: Integer> Preflow<'a, I> {
    /// An empty flow. A queue whose need is `None` takes no part.
    pub fn new(
        consumers: &'a Adjacency,
        needs: impl ExactSizeIterator<Item = Option<I>>,
        supplies: impl Iterator<Item = I>,
    ) -> Self {
        let queues = needs.len();
        let arcs = consumers.targets.iter().zip(0..).map(|(queue, arc)| (*queue, arc));
        let (arcs_in, suppliers) = rayon::join(
            || Adjacency::from_pairs(queues, arcs),
            || Adjacency::from_pairs(queues, consumers.pairs().map(|(p, q)| (q, p + queues as u32))).targets,
        );
        let excesses = needs.map(|need| need.map(|need| -need)).chain(supplies.map(Some));
        let (labels, nodes): (Vec<_>, Vec<_>) = excesses
            .map(|excess| {
                let label = if excess.is_some() { 0 } else { SETTLED };
                (label, Node { excess: excess.unwrap_or_else(I::zero), current: 0 })
            })
            .unzip();
        let open = (0..nodes.len() as u32).filter(|node| labels[*node as usize] != SETTLED).collect();
        let flow = vec![I::zero(); consumers.targets.len()];
        Self { consumers, arcs_in, suppliers, queues, nodes, labels, flow, open }
    }

    pub fn excess(&mut self, node: usize) -> &mut I {
        &mut self.nodes[node].excess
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
        self.open.iter().any(|node| self.nodes[*node as usize].excess.above_zero())
    }

    /// Sets each label to the true distance, and settles the nodes that reach no shortage.
    pub fn relabel_all(&mut self) {
        let before = std::mem::take(&mut self.open);
        let mut open = Vec::with_capacity(before.len());
        // In node order while most are open, which is far kinder to the cache.
        let dense = before.len() > self.nodes.len() / 8;
        let candidates = if dense { self.nodes.len() } else { before.len() };
        let candidates = || (0..candidates).map(|at| if dense { at } else { before[at] as usize });
        for node in candidates() {
            if self.labels[node] != SETTLED {
                let short = self.nodes[node].excess < I::zero();
                self.nodes[node].current = 0;
                self.labels[node] = if short { 0 } else { PARKED };
                open.extend(short.then_some(node as u32));
            }
        }
        let mut next = 0;
        while let Some(node) = open.get(next).map(|node| *node as usize) {
            next += 1;
            let label = self.labels[node] + 1;
            let mut reach = |other: u32| {
                if self.labels[other as usize] == PARKED {
                    self.labels[other as usize] = label;
                    open.push(other);
                }
            };
            match node.checked_sub(self.queues) {
                None => self.suppliers[self.arcs_in.range(node)].iter().for_each(|other| reach(*other)),
                Some(producer) => {
                    let arcs = self.consumers.range(producer);
                    for (queue, flow) in self.consumers.targets[arcs.clone()].iter().zip(&self.flow[arcs]) {
                        if flow.above_zero() {
                            reach(*queue);
                        }
                    }
                }
            }
        }
        for node in candidates() {
            if self.labels[node] == PARKED {
                self.labels[node] = SETTLED;
            }
        }
        self.open = open;
    }

    /// Pushes until nothing can move or the labels have gone stale.
    pub fn push(&mut self) {
        // Farthest first, so that excess gathers on its way and each node pushes once.
        let mut woken = Vec::new();
        for position in (0..self.open.len()).rev() {
            let node = self.open[position];
            if self.is_active(node) {
                self.discharge(node as usize, &mut woken);
            }
        }
        woken.clear();
        let mut active: Vec<u32> = self.open.iter().rev().copied().filter(|node| self.is_active(*node)).collect();
        let mut budget = self.open.len() as i64 / 2 + 16;
        while !active.is_empty() && budget > 0 {
            for node in active.drain(..) {
                budget -= 1 + self.discharge(node as usize, &mut woken);
            }
            std::mem::swap(&mut active, &mut woken);
        }
    }

    fn is_active(&self, node: u32) -> bool {
        self.nodes[node as usize].excess.above_zero() && self.labels[node as usize] < PARKED
    }

    /// Empties a node, and returns how often it had to be relabelled.
    #[inline]
    fn discharge(&mut self, node: usize, woken: &mut Vec<u32>) -> i64 {
        let mut relabellings = 0;
        loop {
            let lowest = match node.checked_sub(self.queues) {
                Some(producer) => self.send(node, producer, woken),
                None => self.send_back(node, woken),
            };
            let Some(lowest) = lowest else { return relabellings };
            relabellings += 1;
            self.nodes[node].current = 0;
            if lowest as usize >= self.open.len() {
                self.labels[node] = PARKED;
                return relabellings;
            }
            self.labels[node] = lowest + 1;
        }
    }

    #[inline]
    fn transfer(&mut self, from: usize, to: usize, amount: I, woken: &mut Vec<u32>) {
        self.nodes[from].excess -= amount.clone();
        let excess = &mut self.nodes[to].excess;
        let was_active = excess.above_zero();
        *excess += amount;
        if !was_active && excess.above_zero() {
            woken.push(to as u32);
        }
    }

    /// Pushes a producer's excess downhill. If some is left, returns its lowest neighbour's label.
    #[inline]
    fn send(&mut self, node: usize, producer: usize, woken: &mut Vec<u32>) -> Option<u32> {
        let arcs = self.consumers.range(producer);
        let below = self.labels[node] - 1;
        for arc in arcs.start + self.nodes[node].current as usize..arcs.end {
            let queue = self.consumers.targets[arc] as usize;
            if self.labels[queue] != below {
                continue;
            }
            let mut amount = self.nodes[node].excess.clone();
            // A short queue takes only what it lacks, so that the rest need not bounce back.
            if below == 0 && self.nodes[queue].excess < I::zero() {
                amount = amount.min(-self.nodes[queue].excess.clone());
            }
            self.flow[arc] += amount.clone();
            self.transfer(node, queue, amount, woken);
            if !self.nodes[node].excess.above_zero() {
                self.nodes[node].current = (arc - arcs.start) as u32;
                return None;
            }
        }
        let labels = self.consumers.targets[arcs].iter().map(|queue| self.labels[*queue as usize]);
        Some(labels.min().unwrap_or(PARKED))
    }

    /// The same for a queue that has more than it needs.
    #[inline]
    fn send_back(&mut self, queue: usize, woken: &mut Vec<u32>) -> Option<u32> {
        let entries = self.arcs_in.range(queue);
        let below = self.labels[queue].wrapping_sub(1);
        for entry in entries.start + self.nodes[queue].current as usize..entries.end {
            let (producer, arc) = (self.suppliers[entry] as usize, self.arcs_in.targets[entry] as usize);
            if self.labels[producer] != below || !self.flow[arc].above_zero() {
                continue;
            }
            let amount = self.nodes[queue].excess.clone().min(self.flow[arc].clone());
            self.flow[arc] -= amount.clone();
            self.transfer(queue, producer, amount, woken);
            if !self.nodes[queue].excess.above_zero() {
                self.nodes[queue].current = (entry - entries.start) as u32;
                return None;
            }
        }
        let used = entries.filter(|entry| self.flow[self.arcs_in.targets[*entry] as usize].above_zero());
        Some(used.map(|entry| self.labels[self.suppliers[entry] as usize]).min().unwrap_or(PARKED))
    }
}
