//! A preflow at a level: how it is finished, lowered, rescaled and audited.

use super::forest::Forest;
use super::integer::Integer;
use super::preflow::Preflow;
use super::whole::{Cut, Whole};
use crate::Control;

/// Amounts are counted in units of 1 / `scale`, and so is `level`.
pub(super) struct Search<'a, I> {
    pub network: &'a Whole<'a, I>,
    pub preflow: Preflow<'a, I>,
    pub scale: I,
    level: I,
    forest: Option<Forest>,
}

/// A cut's ratio as a level and a scale, with the scale as fine as `grid` allows.
fn on_grid<I: Integer>(cut: &Cut<I>, grid: &I) -> (I, I) {
    let spread = grid.clone() / cut.weight.clone();
    (cut.surplus.clone() * spread.clone(), cut.weight.clone() * spread)
}

impl<'a, I: Integer> Search<'a, I> {
    /// An empty flow at the level `level / scale`.
    pub fn new(network: &'a Whole<'a, I>, level: I, scale: I) -> Self {
        let preflow = Preflow::new(&network.consumers, &network.is_queue);
        let mut search = Self { network, preflow, scale, level, forest: None };
        search.fill();
        search
    }

    fn fill(&mut self) {
        let (network, scale) = (self.network, &self.scale);
        let (queues, producers) = self.preflow.excess.split_at_mut(network.base.len());
        queues.iter_mut().enumerate().for_each(|(queue, excess)| {
            *excess = if network.is_queue[queue] { -network.need(queue, scale, &self.level) } else { I::zero() }
        });
        producers.iter_mut().zip(&network.supply).for_each(|(excess, supply)| *excess = supply.clone() * scale.clone());
    }

    /// Moves a flow that is still empty to a cut's ratio.
    pub fn restart(&mut self, cut: &Cut<I>, grid: &I) {
        (self.level, self.scale) = on_grid(cut, grid);
        self.fill();
    }

    /// Lowers the level to the first grid point above a ratio. Returns whether that is lower.
    fn lower_to(&mut self, ratio: Option<(I, I)>) -> bool {
        let level = ratio.map(|(surplus, weight)| (surplus * self.scale.clone()).floor_divide(weight) + I::from(1));
        let Some(level) = level.filter(|level| *level < self.level) else { return false };
        let fall = std::mem::replace(&mut self.level, level) - self.level.clone();
        for queue in self
            .preflow
            .open_in_order()
            .into_iter()
            .map(|node| node as usize)
            .take_while(|node| *node < self.network.base.len())
        {
            self.preflow.excess[queue] += self.network.weight[queue].clone() * fall.clone();
        }
        true
    }

    /// The best prefix of a list of queues.
    pub fn best_prefix(&self, mut queues: Vec<u32>) -> Option<Cut<I>> {
        let (network, mut counted) =
            (self.network, vec![false; if queues.is_empty() { 0 } else { self.network.supply.len() }]);
        let mut prefixes = Prefixes::default();
        for queue in queues.iter().map(|queue| *queue as usize) {
            for producer in self.preflow.suppliers(queue) {
                prefixes.surplus += network.supply[producer].clone()
                    * I::from(i64::from(!std::mem::replace(&mut counted[producer], true)));
            }
            prefixes.add_queue(network, queue);
            prefixes.offer();
        }
        queues.truncate(prefixes.best_size);
        prefixes.best.map(|(surplus, weight)| Cut { queues, surplus, weight })
    }

    /// The prefixes of the open nodes, nearest to a shortage first.
    fn survey(&self) -> Prefixes<I> {
        let (network, open, queues) = (self.network, &self.preflow.open, self.network.base.len());
        let mut prefixes = Prefixes::default();
        for (position, node) in open.iter().map(|node| *node as usize).enumerate() {
            let Some(producer) = node.checked_sub(queues) else {
                prefixes.add_queue(network, node);
                continue;
            };
            prefixes.surplus += network.supply[producer].clone();
            // A layer of producers is complete, so the queues before it reach nothing more.
            if open.get(position + 1).is_some_and(|next| (*next as usize) < queues) {
                prefixes.offer();
            }
        }
        prefixes.offer();
        prefixes
    }

    /// The open queues. After a relabelling they reach the open producers and no others.
    pub fn cut(&self) -> Cut<I> {
        let Prefixes { surplus, weight, .. } = self.survey();
        let is_queue = |node: &u32| (*node as usize) < self.network.base.len();
        Cut { queues: self.preflow.open.iter().copied().filter(is_queue).collect(), surplus, weight }
    }

    pub fn balance_on_forest(&mut self) {
        self.forest.insert(Forest::heaviest(&self.preflow)).balance(&mut self.preflow);
    }

    /// One round of work after a relabelling. Returns the queues most remote from any excess, if
    /// they came to light.
    fn advance(&mut self, round: usize) -> Vec<u32> {
        self.preflow.push();
        // Pushing alone always ends. The other two steps only hasten it, so they come ever more seldom.
        if round >= 8 && round.is_power_of_two() {
            self.balance_on_forest();
        }
        let is_due = round < 256 && (round > 3 || self.forest.is_some()) || round.is_power_of_two() && round > 3;
        if is_due && self.preflow.is_short() { self.preflow.pull() } else { Vec::new() }
    }

    /// Finishes the flow at the present level. Returns false if time ran out.
    pub fn finish(&mut self, control: &Control) -> bool {
        for round in 1.. {
            self.preflow.relabel_all();
            if !self.preflow.can_push() || control.expired() {
                break;
            }
            self.advance(round);
        }
        !self.preflow.can_push()
    }

    /// Lowers the level while the flow is found. Returns false if time ran out.
    pub fn descend(&mut self, unit: f64, control: &Control) -> bool {
        if self.forest.is_some() && self.preflow.is_short() {
            self.preflow.pull();
        }
        for round in 1.. {
            self.preflow.relabel_all();
            control.bounds(
                "maximum flow",
                f64::NEG_INFINITY,
                self.level.clone().over(self.scale.clone()).to_f64() * unit,
            );
            if control.expired() {
                return false;
            }
            if !self.lower_to(self.survey().best) && !self.preflow.can_push() {
                break;
            }
            let remote = self.advance(round);
            self.lower_to(self.best_prefix(remote).map(|cut| (cut.surplus, cut.weight)));
        }
        true
    }

    /// Moves the open part of the flow to a cut's ratio, rounding flows down.
    pub fn rescale(&mut self, cut: &Cut<I>, grid: &I) {
        let (network, queues, (level, scale)) = (self.network, self.network.base.len(), on_grid(cut, grid));
        for node in self.preflow.open_in_order().into_iter().map(|node| node as usize) {
            let Some(producer) = node.checked_sub(queues) else {
                self.preflow.excess[node] = -network.need(node, &scale, &level);
                continue;
            };
            self.preflow.excess[node] = network.supply[producer].clone() * scale.clone();
            for arc in network.consumers.range(producer) {
                let old = std::mem::replace(&mut self.preflow.flow[arc], I::zero());
                if old.above_zero() {
                    let (whole, part) = (old.clone() / self.scale.clone(), old % self.scale.clone());
                    let new = whole * scale.clone() + part * scale.clone() / self.scale.clone();
                    self.preflow.add_flow(arc, node, network.consumers.targets[arc] as usize, new);
                }
            }
        }
        (self.level, self.scale) = (level, scale);
        self.balance_on_forest();
    }

    /// Checks from the flows alone that those of `nodes` now settled keep within their supply and
    /// get their need. This is the lower bound's proof, in integers.
    pub fn audit(&self, nodes: impl Iterator<Item = usize> + Clone) {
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

/// Running totals over a growing set, and the best ratio that they have had.
struct Prefixes<I> {
    surplus: I,
    weight: I,
    size: usize,
    best: Option<(I, I)>,
    best_size: usize,
    least: f64,
}

impl<I: Integer> Default for Prefixes<I> {
    fn default() -> Self {
        Self { surplus: I::zero(), weight: I::zero(), size: 0, best: None, best_size: 0, least: f64::INFINITY }
    }
}

impl<I: Integer> Prefixes<I> {
    #[inline]
    fn add_queue(&mut self, network: &Whole<'_, I>, queue: usize) {
        self.size += 1;
        self.surplus -= network.base[queue].clone();
        self.weight += network.weight[queue].clone();
    }

    /// Any set gives a true bound, so floats may choose among them.
    #[inline]
    fn offer(&mut self) {
        let ratio = self.surplus.to_f64() / self.weight.to_f64();
        if self.weight.above_zero() && (ratio < self.least || !ratio.is_finite()) {
            (self.least, self.best_size, self.best) =
                (ratio, self.size, Some((self.surplus.clone(), self.weight.clone())));
        }
    }
}
