//! The least ratio (supply within reach - base need) / weight over all sets of queues.
//!
//! Method: Newton's steps on one preflow. Each global relabelling lists the open queues by
//! distance, every prefix of that list is a set whose ratio bounds the answer, and the level drops
//! to the best of them at once. Needs only fall, so the flow stays useful and settled nodes stay
//! out. The search keeps the level on a binary grid, strictly above the best ratio: that keeps the
//! whole of the largest minimising set open. A last flow at the exact ratio proves it.
//!
//! Cost: about that of one maximum flow.
//! Source: the parametric flow of Gallo, Grigoriadis and Tarjan, and Dinkelbach's iteration.

use super::integer::Integer;
use super::preflow::Preflow;
use crate::Control;
use crate::model::Adjacency;
use crate::number::Rational;

/// A network in whole numbers. At level t, queue i needs `base[i] + t * weight[i]`.
pub(super) struct Whole<'a, I> {
    pub consumers: &'a Adjacency,
    pub is_queue: &'a [bool],
    pub supply: Vec<I>,
    pub base: Vec<I>,
    pub weight: Vec<I>,
}

/// A set of queues, with the two parts of its ratio.
pub(super) struct Cut<I> {
    pub queues: Vec<u32>,
    pub surplus: I,
    pub weight: I,
}

/// Amounts are counted in units of 1 / `scale`, and so is `level`.
pub(super) struct Search<'a, I> {
    network: &'a Whole<'a, I>,
    pub preflow: Preflow<'a, I>,
    scale: I,
    level: I,
}

impl<I: Integer> Whole<'_, I> {
    fn need(&self, queue: usize, scale: &I, level: &I) -> I {
        self.base[queue].clone() * scale.clone() + self.weight[queue].clone() * level.clone()
    }

    /// The set of all queues.
    pub fn everyone(&self) -> Cut<I> {
        let queues: Vec<_> = (0..self.base.len() as u32).filter(|queue| self.is_queue[*queue as usize]).collect();
        let (mut surplus, mut weight) = (I::zero(), I::zero());
        for (producer, supply) in self.supply.iter().enumerate() {
            if self.consumers.of(producer).iter().any(|queue| self.is_queue[*queue as usize]) {
                surplus += supply.clone();
            }
        }
        for queue in &queues {
            surplus -= self.base[*queue as usize].clone();
            weight += self.weight[*queue as usize].clone();
        }
        Cut { queues, surplus, weight }
    }
}

impl<'a, I: Integer> Search<'a, I> {
    /// An empty flow at the level `level / scale`.
    pub fn new(network: &'a Whole<'a, I>, level: I, scale: I) -> Self {
        let needs =
            (0..network.base.len()).map(|queue| network.is_queue[queue].then(|| network.need(queue, &scale, &level)));
        let supplies = network.supply.iter().map(|supply| supply.clone() * scale.clone());
        Self { network, preflow: Preflow::new(network.consumers, needs, supplies), scale, level }
    }

    /// The first grid point above a ratio.
    fn above(&self, surplus: I, weight: I) -> I {
        (surplus * self.scale.clone()).floor_divide(weight) + I::from(1)
    }

    fn lower_to(&mut self, level: I) {
        let fall = self.level.clone() - level.clone();
        for position in 0..self.preflow.open.len() {
            let node = self.preflow.open[position] as usize;
            if let Some(weight) = self.network.weight.get(node) {
                *self.preflow.excess(node) += weight.clone() * fall.clone();
            }
        }
        self.level = level;
    }

    /// The best level that single queues show.
    fn level_of_singles(&self) -> Option<I> {
        let network = self.network;
        let queues =
            (0..network.base.len()).filter(|queue| network.is_queue[*queue] && network.weight[*queue].above_zero());
        let level = |queue: usize| {
            let reach = self.preflow.suppliers(queue).map(|producer| network.supply[producer].clone());
            self.above(reach.fold(-network.base[queue].clone(), I::add), network.weight[queue].clone())
        };
        queues.map(level).min()
    }

    /// The open set, and the best level among its prefixes.
    fn survey(&self) -> (I, I, Option<I>) {
        let (network, open) = (self.network, &self.preflow.open);
        let (mut surplus, mut weight, mut best) = (I::zero(), I::zero(), None::<I>);
        let queues = network.base.len();
        for (position, node) in open.iter().map(|node| *node as usize).enumerate() {
            let Some(producer) = node.checked_sub(queues) else {
                surplus -= network.base[node].clone();
                weight += network.weight[node].clone();
                continue;
            };
            surplus += network.supply[producer].clone();
            // A layer of producers is complete, so the queues before it reach nothing more.
            if open.get(position + 1).is_some_and(|next| (*next as usize) < queues) && weight.above_zero() {
                let level = self.above(surplus.clone(), weight.clone());
                best = best.into_iter().chain([level]).min();
            }
        }
        let whole = weight.above_zero().then(|| self.above(surplus.clone(), weight.clone()));
        (surplus, weight, best.into_iter().chain(whole).min())
    }

    /// The open queues. After a relabelling they reach the open producers and no others.
    pub fn cut(&self) -> Cut<I> {
        let (surplus, weight, _) = self.survey();
        let is_queue = |node: &u32| (*node as usize) < self.network.base.len();
        Cut { queues: self.preflow.open.iter().copied().filter(is_queue).collect(), surplus, weight }
    }

    /// Finishes the flow at the present level. Returns false if time ran out.
    pub fn finish(&mut self, control: &Control) -> bool {
        loop {
            self.preflow.relabel_all();
            if !self.preflow.can_push() {
                return true;
            }
            if control.expired() {
                return false;
            }
            self.preflow.push();
        }
    }

    /// Lowers the level while the flow is found. Returns false if time ran out.
    fn descend(&mut self, unit: f64, control: &Control) -> bool {
        let mut best = self.level_of_singles();
        loop {
            if let Some(level) = best.filter(|level| *level < self.level) {
                self.lower_to(level);
                self.preflow.push();
            }
            self.preflow.relabel_all();
            best = self.survey().2;
            control.bounds(
                "maximum flow",
                f64::NEG_INFINITY,
                self.level.clone().over(self.scale.clone()).to_f64() * unit,
            );
            if control.expired() {
                return false;
            }
            if best.as_ref().is_none_or(|level| *level >= self.level) {
                if !self.preflow.can_push() {
                    return true;
                }
                self.preflow.push();
            }
        }
    }

    /// Moves the open part of the flow to the level `level / scale`, rounding flows down.
    fn rescale(&mut self, level: I, scale: I) {
        let (network, queues) = (self.network, self.network.base.len());
        let mut open = self.preflow.open.clone();
        open.sort_unstable();
        for node in open.into_iter().map(|node| node as usize) {
            let Some(producer) = node.checked_sub(queues) else {
                *self.preflow.excess(node) = -network.need(node, &scale, &level);
                continue;
            };
            let mut left = network.supply[producer].clone() * scale.clone();
            for arc in network.consumers.range(producer) {
                let old = self.preflow.flow[arc].clone();
                if old.above_zero() {
                    let (whole, part) = (old.clone() / self.scale.clone(), old % self.scale.clone());
                    let new = whole * scale.clone() + part * scale.clone() / self.scale.clone();
                    left -= new.clone();
                    *self.preflow.excess(network.consumers.targets[arc] as usize) += new.clone();
                    self.preflow.flow[arc] = new;
                }
            }
            *self.preflow.excess(node) = left;
        }
        (self.level, self.scale) = (level, scale);
    }

    /// Checks from the flows alone that those of `nodes` now settled keep within their supply and
    /// get their need. This is the lower bound's proof, in integers.
    fn audit(&self, nodes: impl Iterator<Item = usize> + Clone) {
        let (network, queues) = (self.network, self.network.base.len());
        let settled = nodes.filter(|node| self.preflow.is_settled(*node));
        let mut received = vec![I::zero(); queues];
        for producer in settled.clone().filter_map(|node| node.checked_sub(queues)) {
            let mut left = network.supply[producer].clone() * self.scale.clone();
            for arc in network.consumers.range(producer) {
                let flow = &self.preflow.flow[arc];
                assert!(*flow >= I::zero(), "a flow is negative");
                left -= flow.clone();
                received[network.consumers.targets[arc] as usize] += flow.clone();
            }
            assert!(left >= I::zero(), "a producer sends more than it has");
        }
        for queue in settled.filter(|node| *node < queues && network.is_queue[*node]) {
            assert!(received[queue] >= network.need(queue, &self.scale, &self.level), "a queue is short");
        }
    }
}

/// How a search for the least ratio ended.
pub(super) struct Outcome<I> {
    /// The largest minimising set, or if time ran out the best set so far.
    pub cut: Cut<I>,
    pub complete: bool,
    pub flow: Vec<I>,
}

/// `grid` is a power of two, at least the total weight. `unit` is the worth of level 1, for
/// progress reports. A cut of weight 0 means that no level is low enough.
pub(super) fn least_ratio<I: Integer>(
    network: &Whole<'_, I>,
    grid: I,
    unit: &Rational,
    control: &Control,
) -> Outcome<I> {
    let everyone = network.everyone();
    let start = (everyone.surplus.clone() * grid.clone()).floor_divide(everyone.weight.clone()) + I::from(1);
    let mut search = Search::new(network, start, grid.clone());
    let mut complete = search.descend(unit.to_f64(), control);
    search.audit(0..network.base.len() + network.supply.len());
    let mut cut = search.cut();
    while complete && cut.weight.above_zero() {
        let (open, spread) = (search.preflow.open.clone(), grid.clone() / cut.weight.clone());
        search.rescale(cut.surplus.clone() * spread.clone(), cut.weight.clone() * spread);
        complete = search.finish(control);
        search.audit(open.iter().map(|node| *node as usize));
        if search.preflow.open.is_empty() {
            break;
        }
        cut = search.cut();
    }
    Outcome { cut, complete, flow: search.preflow.flow }
}
