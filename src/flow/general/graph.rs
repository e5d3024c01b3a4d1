//! A graph in which all the arcs between two nodes are one *edge*, seen from each end as a *half*.

use std::ops::Range;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use crate::error::Result;
use crate::flow::integer::{Integer, denominator};
use crate::memory;
use crate::number::Rational;

/// The capacity of a half with no limit.
const UNLIMITED: i64 = -1;
/// For its head, its reverse, its capacity and its state, and the room to sort it.
const BYTES_A_HALF: usize = 4 + 4 + 8 + 1 + 8;

/// Whole numbers, in units of 1 / [`EdgeGraph::denominator`].
enum Capacities {
    Words(Vec<i64>),
    Big(Vec<IBig>),
}

pub(crate) struct EdgeGraph {
    /// Where the halves of each node start. They are in the order of their heads.
    start: Vec<u32>,
    pub(super) head: Vec<u32>,
    pub(super) reverse: Vec<u32>,
    capacities: Capacities,
    pub(super) denominator: UBig,
    /// The sum of the capacities that are limited.
    pub(super) total_capacity: IBig,
}

impl EdgeGraph {
    /// `arcs` calls back with each arc's ends and capacity. It is called twice. `capacities` includes
    /// every capacity that an arc has.
    pub fn new<'a>(
        nodes: usize,
        capacities: impl Iterator<Item = &'a Rational> + Clone,
        arcs: impl Fn(&mut dyn FnMut(u32, u32, Option<&Rational>)),
    ) -> Result<Self> {
        let mut start = vec![0_u32; nodes + 1];
        arcs(&mut |from, to, _| {
            start[from as usize + 1] += 1;
            start[to as usize + 1] += 1;
        });
        for node in 0..nodes {
            start[node + 1] += start[node];
        }
        let halves = start[nodes] as usize;
        memory::require(halves * BYTES_A_HALF, "the graph")?;

        let denominator = denominator(capacities.clone());
        let scale = Rational::from_parts(denominator.clone().into(), UBig::ONE);
        let largest = (capacities.max().cloned().unwrap_or_default() * scale).floor() * halves;

        let mut graph = Self {
            start,
            head: Vec::new(),
            reverse: Vec::new(),
            capacities: Capacities::Words(Vec::new()),
            denominator,
            total_capacity: IBig::ZERO,
        };
        graph.capacities = match largest.bit_len() < i64::BITS as usize - 1
            && i64::try_from(&graph.denominator).is_ok()
        {
            true => Capacities::Words(graph.fill(arcs)),
            false => Capacities::Big(graph.fill(arcs)),
        };
        graph.pair_halves();
        Ok(graph)
    }

    /// Sets the heads, and returns the capacities.
    fn fill<I: Integer>(
        &mut self,
        arcs: impl Fn(&mut dyn FnMut(u32, u32, Option<&Rational>)),
    ) -> Vec<I> {
        let count = self.start[self.node_count()] as usize;
        let mut heads = vec![0; count];
        let mut capacities = vec![I::zero(); count];
        let mut next = self.start.clone();
        let word = i64::try_from(&self.denominator).ok();
        arcs(&mut |from, to, capacity| {
            heads[next[from as usize] as usize] = to;
            heads[next[to as usize] as usize] = from;
            capacities[next[from as usize] as usize] = capacity
                .map_or(UNLIMITED.into(), |capacity| {
                    I::times(capacity, &self.denominator, word)
                });
            next[from as usize] += 1;
            next[to as usize] += 1;
        });

        // Each node's halves are sorted, and those with one head become one.
        let mut kept = 0;
        let mut own: Vec<(u32, I)> = Vec::new();

        for node in 0..self.node_count() {
            own.extend(
                self.halves(node as u32)
                    .map(|half| (heads[half], capacities[half].clone())),
            );
            own.sort_unstable_by_key(|(head, _)| *head);
            self.start[node] = kept as u32;

            for parallel in own.chunk_by(|one, other| one.0 == other.0) {
                let is_limited = parallel.iter().all(|(_, capacity)| *capacity >= I::zero());
                heads[kept] = parallel[0].0;
                capacities[kept] = if is_limited {
                    parallel
                        .iter()
                        .map(|(_, capacity)| capacity.clone())
                        .fold(I::zero(), I::add)
                } else {
                    UNLIMITED.into()
                };
                kept += 1;
            }
            own.clear();
        }

        let nodes = self.node_count();
        self.start[nodes] = kept as u32;
        heads.truncate(kept);
        heads.shrink_to_fit();
        capacities.truncate(kept);
        capacities.shrink_to_fit();
        self.head = heads;
        self.total_capacity = capacities
            .iter()
            .filter(|capacity| capacity.above_zero())
            .cloned()
            .fold(I::zero(), I::add)
            .into();
        capacities
    }

    /// Going through the nodes in order meets the halves of each head in their own order.
    fn pair_halves(&mut self) {
        let mut next = self.start.clone();
        let reverse = |head: &u32| {
            next[*head as usize] += 1;
            next[*head as usize] - 1
        };
        self.reverse = self.head.iter().map(reverse).collect();
    }

    pub fn node_count(&self) -> usize {
        self.start.len() - 1
    }

    #[inline]
    pub(super) fn halves(&self, node: u32) -> Range<usize> {
        self.start[node as usize] as usize..self.start[node as usize + 1] as usize
    }

    /// What a half can carry, times `scale`. `None` if there is no limit.
    #[inline]
    pub(super) fn capacity<I: Integer>(&self, half: usize, scale: &I) -> Option<I> {
        let capacity = match &self.capacities {
            Capacities::Words(words) => (words[half] != UNLIMITED).then(|| I::from(words[half])),
            Capacities::Big(big) => (big[half] >= IBig::ZERO).then(|| I::narrow(big[half].clone())),
        };
        capacity.map(|capacity| capacity * scale.clone())
    }

    /// Whether a half can carry nothing, as the way back along a one-way arc.
    #[inline]
    pub(super) fn is_closed(&self, half: usize) -> bool {
        match &self.capacities {
            Capacities::Words(words) => words[half] == 0,
            Capacities::Big(big) => big[half].is_zero(),
        }
    }
}
