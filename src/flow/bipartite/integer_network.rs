//! A network in whole numbers, its parts, and the ratios of its sets of queues.

use std::borrow::Cow;

use crate::adjacency::Adjacency;
use crate::flow::integer::{Integer, Parameter};

/// At the parameter t, queue i needs `base[i] + t * weight[i]`. Both are 0 for an entity that is no queue.
pub(super) struct IntegerNetwork<'a, I> {
    pub consumers: Cow<'a, Adjacency>,
    pub is_queue: Cow<'a, [bool]>,
    pub supply: Vec<I>,
    pub base: Vec<I>,
    pub weight: Vec<I>,
}

/// A set of queues in rising order, with the supply within reach less the base need, and the weight.
pub(super) struct QueueSet<I> {
    pub queues: Vec<u32>,
    pub surplus: I,
    pub weight: I,
}

impl<I: Integer> QueueSet<I> {
    /// The set's ratio: the highest parameter at which it can be served.
    pub fn ratio(&self) -> Parameter<I> {
        Parameter {
            value: self.surplus.clone(),
            scale: self.weight.clone(),
        }
    }
}

/// Marks a queue that is not in the part being cut out.
pub(super) const OUTSIDE: u32 = u32::MAX;

impl<I: Integer> IntegerNetwork<'_, I> {
    /// Supply less need for one node. Queues are numbered first, then producers.
    #[inline]
    pub fn own_surplus(&self, node: usize, Parameter { value, scale }: &Parameter<I>) -> I {
        match node.checked_sub(self.base.len()) {
            Some(producer) => self.supply[producer].clone() * scale.clone(),
            None => {
                -(self.base[node].clone() * scale.clone()
                    + self.weight[node].clone() * value.clone())
            }
        }
    }

    /// A parameter that every queue reaches on its own supply, as a float for progress reports.
    pub fn ratio_alone(&self) -> f64 {
        let serves_itself = self.supply.len() == self.base.len();
        let own = |queue: usize| {
            if serves_itself {
                self.supply[queue].approximate()
            } else {
                0.0
            }
        };
        let ratio = |queue: usize| {
            (own(queue) - self.base[queue].approximate()) / self.weight[queue].approximate()
        };
        (0..self.base.len())
            .filter(|queue| self.weight[*queue].above_zero())
            .map(ratio)
            .fold(f64::INFINITY, f64::min)
    }

    /// The set of all queues.
    pub fn everyone(&self) -> QueueSet<I> {
        let serves = |producer: &usize| {
            self.consumers
                .of(*producer)
                .iter()
                .any(|queue| self.is_queue[*queue as usize])
        };
        let sum = |amounts: &[I]| amounts.iter().cloned().fold(I::zero(), I::add);
        let reached = (0..self.supply.len())
            .filter(serves)
            .map(|producer| self.supply[producer].clone());
        QueueSet {
            queues: chosen(&self.is_queue),
            surplus: reached.fold(-sum(&self.base), I::add),
            weight: sum(&self.weight),
        }
    }

    /// The network on some queues and producers. `scratch` holds [`OUTSIDE`] for every queue.
    pub fn part(
        &self,
        queues: &[u32],
        producers: &[u32],
        scratch: &mut [u32],
    ) -> IntegerNetwork<'static, I> {
        queues
            .iter()
            .zip(0..)
            .for_each(|(queue, position)| scratch[*queue as usize] = position);

        let mut consumers = Adjacency {
            start: vec![0],
            targets: Vec::new(),
        };
        for producer in producers {
            let all = self
                .consumers
                .of(*producer as usize)
                .iter()
                .map(|queue| scratch[*queue as usize]);
            consumers
                .targets
                .extend(all.filter(|queue| *queue != OUTSIDE));
            consumers.start.push(consumers.targets.len() as u32);
        }

        queues
            .iter()
            .for_each(|queue| scratch[*queue as usize] = OUTSIDE);
        let pick =
            |all: &[I], chosen: &[u32]| chosen.iter().map(|at| all[*at as usize].clone()).collect();
        let supply = pick(&self.supply, producers);
        let base = pick(&self.base, queues);
        let weight = pick(&self.weight, queues);
        IntegerNetwork {
            consumers: Cow::Owned(consumers),
            is_queue: vec![true; queues.len()].into(),
            supply,
            base,
            weight,
        }
    }
}

/// The positions that are true.
pub(super) fn chosen(flags: &[bool]) -> Vec<u32> {
    (0..flags.len() as u32)
        .filter(|at| flags[*at as usize])
        .collect()
}
