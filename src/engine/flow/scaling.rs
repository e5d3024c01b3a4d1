//! A nearly balanced flow in floating point, for the exact method to start from.
//!
//! When supply only just covers need, flow must cross the whole graph and spread over many paths,
//! which pushing finds slowly. Method: give each queue a bid, and let each producer split its supply
//! in proportion to the bids. Bids rise where queues are short, with momentum. Where that converges
//! slowly, clusters of entities bid together on a coarser network, recursively.
//!
//! Cost: up to a few hundred passes over the arcs, with no branches, on all cores.
//! Source: Sinkhorn's matrix scaling, Polyak's heavy ball, and multigrid by aggregation.

use rayon::prelude::*;

use super::sliced::{LANES, Lanes, Sliced, slices};
use crate::Control;
use crate::model::Adjacency;

/// Bids stay within this factor of 1, so that their products stay in range.
const RANGE: f64 = 1e140;
/// Keeps divisions by 0 away.
const TINY: f64 = 1e-290;
/// Slices that are worth a thread.
const SHARE: usize = 3200;
/// Slices whose bids are adjusted in one vectorised loop.
const BLOCK: usize = 32;
/// The mean error that is close enough, and the cycles spent on reaching it.
const GOAL: f64 = 2e-4;
const CYCLES: usize = 3;
/// A network this small needs no coarser one.
const COARSEST: usize = 300;
const NONE: u32 = u32::MAX;

/// A network of entities, each a producer and a queue. Amounts are of about 1 an entity. The flow
/// on an arc is its entry, times its producer's offer, times its queue's bid.
pub(super) struct Level {
    by_producer: Sliced,
    by_queue: Sliced,
    supply: Vec<Lanes<f64>>,
    need: Vec<Lanes<f64>>,
    pub offers: Vec<Lanes<f64>>,
    pub bids: Vec<Lanes<f64>>,
    /// The last change in the logarithm of each bid.
    steps: Vec<Lanes<f64>>,
    /// The mean error of the queues, once there has been a round.
    error: Option<f64>,
    coarser: Option<Box<Coarser>>,
}

struct Coarser {
    level: Level,
    consumers: Adjacency,
    cluster_of: Vec<u32>,
    /// For each arc of the finer level, its coarse arc's place in `by_producer`.
    place_of: Vec<u32>,
    /// Each coarse arc's places in `by_producer` and `by_queue`.
    mirror: Vec<(u32, u32)>,
}

fn lanes(values: impl Iterator<Item = f64>, size: usize) -> Vec<Lanes<f64>> {
    let mut all = vec![[0.0; LANES]; slices(size)];
    all.as_flattened_mut().iter_mut().zip(values).for_each(|(lane, value)| *lane = value);
    all
}

/// Moves bids towards their needs. What is offered to each queue is replaced by its error.
fn adjust([bids, steps, offered]: [&mut [f64]; 3], need: &[f64], gain: f64, momentum: f64) {
    // Unlike `clamp`, these compile to one vector instruction each.
    let within = |value: f64, least: f64, most: f64| {
        Some(if value > least { value } else { least }).filter(|value| *value < most).unwrap_or(most)
    };
    for (((bid, step), offered), need) in bids.iter_mut().zip(steps).zip(offered).zip(need) {
        let received = *offered * *bid;
        *step = within(2.0 * gain * (need - received) / (need + received + TINY) + momentum * *step, -1.0, 1.0);
        *bid = within(*bid * (1.0 + *step * (1.0 + 0.5 * *step)), need * (1.0 / RANGE), RANGE);
        *offered = (need - received).abs();
    }
}

/// A producer none of whose consumers has a cluster makes one of them, and the entities left over
/// join a consumer's. Returns each entity's cluster and the number of clusters.
fn clusters(consumers: &Adjacency) -> (Vec<u32>, usize) {
    let (mut seeded, mut count) = (vec![NONE; consumers.node_count()], 0);
    for members in (0..consumers.node_count()).map(|producer| consumers.of(producer)) {
        if members.iter().all(|member| seeded[*member as usize] == NONE) {
            members.iter().for_each(|member| seeded[*member as usize] = count);
            count += 1;
        }
    }
    let cluster = |entity: usize| {
        let near = [entity].into_iter().chain(consumers.of(entity).iter().map(|member| *member as usize));
        near.map(|member| seeded[member]).find(|cluster| *cluster != NONE).unwrap_or(0)
    };
    ((0..seeded.len()).map(cluster).collect(), count as usize)
}

impl Coarser {
    /// `None` if the clusters are too well connected to be worth it.
    fn new(arcs: &Adjacency) -> Option<Self> {
        let (cluster_of, count) = clusters(arcs);
        let members = Adjacency::from_pairs(count, cluster_of.iter().copied().zip(0..));
        let mut consumers = Adjacency { start: vec![0], targets: Vec::new() };
        let (mut place_of, mut latest) = (vec![0; arcs.targets.len()], vec![NONE; count]);
        for cluster in 0..count {
            let first = consumers.start[cluster];
            for producer in members.of(cluster) {
                for arc in arcs.range(*producer as usize) {
                    let target = cluster_of[arcs.targets[arc] as usize];
                    let latest = &mut latest[target as usize];
                    if *latest == NONE || *latest < first {
                        *latest = consumers.targets.len() as u32;
                        consumers.targets.push(target);
                    }
                    place_of[arc] = *latest;
                }
            }
            consumers.start.push(consumers.targets.len() as u32);
            if 2 * consumers.targets.len() > arcs.targets.len() {
                return None;
            }
        }
        let suppliers = Adjacency::from_pairs(count, consumers.pairs().map(|(from, to)| (to, from)));
        let (by_producer, by_queue) = (Sliced::with_entries(&consumers), Sliced::with_entries(&suppliers));
        let mut seen = vec![0; count];
        let places = |((from, to), arc): ((u32, u32), u32)| {
            seen[to as usize] += 1;
            let own = by_producer.place(from as usize, (arc - consumers.start[from as usize]) as usize);
            (own as u32, by_queue.place(to as usize, seen[to as usize] - 1) as u32)
        };
        let mirror: Vec<_> = consumers.pairs().zip(0..).map(places).collect();
        place_of.iter_mut().for_each(|arc| *arc = mirror[*arc as usize].0);
        let mut level = Level::new([by_producer, by_queue], count, std::iter::empty(), std::iter::empty());
        level.coarser = (count > COARSEST).then(|| Self::new(&consumers)).flatten().map(Box::new);
        Some(Self { level, consumers, cluster_of, place_of, mirror })
    }
}

impl Level {
    /// Every entity is one of its own consumers.
    pub fn new(
        [by_producer, by_queue]: [Sliced; 2],
        size: usize,
        supply: impl Iterator<Item = f64>,
        need: impl Iterator<Item = f64>,
    ) -> Self {
        let [offers, bids, steps] = [(); 3].map(|()| vec![[0.0; LANES]; slices(size)]);
        Self {
            by_producer,
            by_queue,
            supply: lanes(supply, size),
            need: lanes(need, size),
            offers,
            bids,
            steps,
            error: None,
            coarser: None,
        }
    }

    fn start(&mut self) {
        self.bids.iter_mut().zip(&self.need).for_each(|(bids, need)| *bids = need.map(|need| f64::from(need > 0.0)));
        self.share_out();
    }

    /// Sets the offers so that each producer sends its whole supply.
    fn share_out(&mut self) {
        let (matrix, bids) = (&self.by_producer, self.bids.as_flattened());
        self.offers.par_chunks_mut(SHARE).zip(self.supply.par_chunks(SHARE)).enumerate().for_each(
            |(part, (offers, supply))| {
                for ((offers, supply), slice) in offers.iter_mut().zip(supply).zip(part * SHARE..) {
                    let total = matrix.product(slice, bids);
                    for ((offer, supply), total) in offers.iter_mut().zip(supply).zip(total) {
                        *offer = if total > TINY { supply / total } else { 0.0 };
                    }
                }
            },
        );
    }

    /// Moves each bid once, and returns the sum of the queues' errors before that.
    fn rebid(&mut self, gain: f64, momentum: f64) -> f64 {
        let (matrix, offers) = (&self.by_queue, self.offers.as_flattened());
        let parts =
            self.bids.par_chunks_mut(SHARE).zip(self.steps.par_chunks_mut(SHARE)).zip(self.need.par_chunks(SHARE));
        let errors = parts.enumerate().map(|(part, ((bids, steps), need))| {
            let (mut errors, mut offered) = ([0.0; LANES], [[0.0; LANES]; BLOCK]);
            let blocks = bids.chunks_mut(BLOCK).zip(steps.chunks_mut(BLOCK)).zip(need.chunks(BLOCK));
            for (((bids, steps), need), first) in blocks.zip((part * SHARE..).step_by(BLOCK)) {
                offered[..bids.len()]
                    .iter_mut()
                    .zip(first..)
                    .for_each(|(offered, slice)| *offered = matrix.product(slice, offers));
                let amounts = [bids, steps, &mut offered].map(|lanes| lanes.as_flattened_mut());
                adjust(amounts, need.as_flattened(), gain, momentum);
                for own in &offered[..need.len()] {
                    errors.iter_mut().zip(own).for_each(|(sum, error)| *sum += error);
                }
            }
            errors.iter().sum::<f64>()
        });
        errors.collect::<Vec<_>>().iter().sum()
    }

    /// Returns the mean error near the end.
    fn smooth(&mut self, rounds: usize, momentum: f64) -> f64 {
        let mut error = 0.0;
        for round in 0..rounds {
            // Plain rounds damp the ripples that momentum leaves.
            let is_plain = round == 0 || round + 2 >= rounds;
            error = if is_plain { self.rebid(1.2, 0.0) } else { self.rebid(1.7 * (1.0 + momentum), momentum) };
            self.share_out();
        }
        error / (self.need.len() * LANES) as f64
    }

    /// Lets the clusters bid on the coarser network, and passes their bids on to their members.
    fn correct(&mut self, arcs: &Adjacency) {
        let Some(Coarser { level, consumers, cluster_of, place_of, mirror }) = self.coarser.as_deref_mut() else {
            return;
        };
        let (bids, own) = (self.bids.as_flattened_mut(), self.by_producer.entries.as_flattened());
        let sums = level.by_producer.entries.as_flattened_mut();
        sums.fill(0.0);
        for (producer, offer) in self.offers.as_flattened()[..cluster_of.len()].iter().enumerate() {
            for (position, (queue, place)) in arcs.of(producer).iter().zip(&place_of[arcs.range(producer)]).enumerate()
            {
                let entry = if own.is_empty() { 1.0 } else { own[self.by_producer.place(producer, position)] };
                sums[*place as usize] += entry * (offer * bids[*queue as usize]);
            }
        }
        mirror
            .iter()
            .for_each(|(from, to)| level.by_queue.entries.as_flattened_mut()[*to as usize] = sums[*from as usize]);
        for (sums, own) in [(&mut level.supply, &self.supply), (&mut level.need, &self.need)] {
            sums.fill([0.0; LANES]);
            cluster_of
                .iter()
                .zip(own.as_flattened())
                .for_each(|(cluster, amount)| sums.as_flattened_mut()[*cluster as usize] += amount);
        }
        level.start();
        level.smooth(8, 0.7);
        for _ in 0..2 {
            level.correct(consumers);
            level.smooth(8, 0.7);
        }
        // A change that is even across a cluster meets more resistance than a smooth one would,
        // so it is tripled.
        let factors: Vec<_> = level.bids.as_flattened().iter().map(|bid| bid.clamp(1e-9, 1e9).powi(3)).collect();
        bids.iter_mut()
            .zip(cluster_of)
            .for_each(|(bid, cluster)| *bid = (*bid * factors[*cluster as usize]).min(RANGE));
        self.share_out();
    }

    /// What each queue receives, as a share of its need.
    pub fn fullness(&self) -> Vec<f64> {
        let offered = (0..self.need.len()).flat_map(|slice| self.by_queue.product(slice, self.offers.as_flattened()));
        offered
            .zip(self.bids.as_flattened())
            .zip(self.need.as_flattened())
            .map(|((offered, bid), need)| offered * bid / (need + TINY))
            .collect()
    }

    /// Gives the `members` first call on every producer that they reach, and sets new needs.
    pub fn divide(&mut self, members: &[bool], need: impl Iterator<Item = f64>) {
        self.need.as_flattened_mut().iter_mut().zip(need).for_each(|(old, new)| *old = new);
        for (bid, _) in self.bids.as_flattened_mut().iter_mut().zip(members).filter(|(_, member)| !**member) {
            *bid *= 1e-12;
        }
        self.share_out();
    }

    /// Brings what each queue receives closer to its need. Returns whether it is close enough.
    pub fn balance(&mut self, arcs: &Adjacency, control: &Control) -> bool {
        let mut error = self.error.unwrap_or_else(|| {
            self.start();
            let error = self.smooth(10, 0.3);
            self.coarser = (error > 10.0 * GOAL).then(|| Coarser::new(arcs)).flatten().map(Box::new);
            error
        });
        for cycle in 0..CYCLES {
            if (error > GOAL || cycle == 0 && self.error.is_some()) && !control.expired() {
                self.correct(arcs);
                error = if self.coarser.is_some() { self.smooth(18, 0.8) } else { self.smooth(6, 0.3) };
            }
        }
        self.error = Some(error);
        error <= GOAL
    }
}
