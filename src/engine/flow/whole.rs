//! A network in whole numbers, its parts, and the ratios of its sets of queues.

use super::integer::Integer;
use crate::model::Adjacency;

/// At level t, queue i needs `base[i] + t * weight[i]`.
pub(super) struct Whole<'a, I> {
    pub consumers: std::borrow::Cow<'a, Adjacency>,
    pub is_queue: std::borrow::Cow<'a, [bool]>,
    pub supply: Vec<I>,
    pub base: Vec<I>,
    pub weight: Vec<I>,
}

/// A set of queues, with the two parts of its ratio: the supply within reach less the base need,
/// and the weight. The ratio is the highest level at which the set can be served.
pub(super) struct Cut<I> {
    pub queues: Vec<u32>,
    pub surplus: I,
    pub weight: I,
}

impl<I: Integer> Cut<I> {
    pub fn is_below(&self, other: &Self) -> bool {
        let ratio = |cut: &Self| cut.surplus.clone().over(cut.weight.clone());
        self.weight.above_zero() && (!other.weight.above_zero() || ratio(self) < ratio(other))
    }

    pub fn or_lower(self, other: Option<Self>) -> Self {
        other.filter(|other| other.is_below(&self)).unwrap_or(self)
    }

    pub fn ratio(&self) -> f64 {
        self.surplus.to_f64() / self.weight.to_f64()
    }
}

/// A network of its own, with where each of its arcs lies in the one that it was cut from.
pub(super) struct Part<I> {
    pub network: Whole<'static, I>,
    pub arcs: Vec<usize>,
}

/// Marks a queue that is not in the part being cut out.
pub(super) const OUTSIDE: u32 = u32::MAX;

impl<I: Integer> Whole<'_, I> {
    /// What a queue needs at the level `level / scale`, in units of 1 / `scale`.
    #[inline]
    pub fn need(&self, queue: usize, scale: &I, level: &I) -> I {
        self.base[queue].clone() * scale.clone() + self.weight[queue].clone() * level.clone()
    }

    /// For each producer, whether it may serve one of the `members`.
    pub fn reach(&self, members: &[bool]) -> Vec<bool> {
        (0..self.supply.len())
            .map(|producer| self.consumers.of(producer).iter().any(|queue| members[*queue as usize]))
            .collect()
    }

    pub fn cut(&self, members: &[bool]) -> Cut<I> {
        let queues = chosen(members);
        let reached = self.supply.iter().zip(self.reach(members)).filter(|(_, reached)| *reached);
        let sum = |amounts: &[I]| queues.iter().map(|queue| amounts[*queue as usize].clone()).fold(I::zero(), I::add);
        let surplus = reached.map(|(supply, _)| supply.clone()).fold(-sum(&self.base), I::add);
        Cut { surplus, weight: sum(&self.weight), queues }
    }

    /// The network on some queues and producers. `scratch` holds [`OUTSIDE`] for every queue.
    pub fn part(&self, queues: &[u32], producers: &[u32], scratch: &mut [u32]) -> Part<I> {
        queues.iter().zip(0..).for_each(|(queue, position)| scratch[*queue as usize] = position);
        let (mut consumers, mut arcs) = (Adjacency { start: vec![0], targets: Vec::new() }, Vec::new());
        for producer in producers {
            for arc in self.consumers.range(*producer as usize) {
                let queue = scratch[self.consumers.targets[arc] as usize];
                if queue != OUTSIDE {
                    consumers.targets.push(queue);
                    arcs.push(arc);
                }
            }
            consumers.start.push(arcs.len() as u32);
        }
        queues.iter().for_each(|queue| scratch[*queue as usize] = OUTSIDE);
        let pick = |all: &[I], chosen: &[u32]| chosen.iter().map(|at| all[*at as usize].clone()).collect();
        let (supply, base, weight) =
            (pick(&self.supply, producers), pick(&self.base, queues), pick(&self.weight, queues));
        let (consumers, is_queue) = (std::borrow::Cow::Owned(consumers), vec![true; queues.len()].into());
        Part { network: Whole { consumers, is_queue, supply, base, weight }, arcs }
    }
}

/// The positions that are true.
pub(super) fn chosen(flags: &[bool]) -> Vec<u32> {
    (0..flags.len() as u32).filter(|at| flags[*at as usize]).collect()
}
