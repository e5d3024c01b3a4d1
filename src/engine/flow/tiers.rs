//! Every breakpoint of the parametric flow: the lexicographically max-min slack of each queue.
//!
//! Method: take a set of queues with the producers left to it, and find a flow at the set's own
//! ratio. If nobody is short the set is one tier. Otherwise the open queues lie below that level
//! and the settled ones do not, and the two parts are solved apart.
//!
//! Cost: one flow on the whole network for each level of splitting, usually O(log n) levels.
//! Source: Fujishige's decomposition for the lexicographically optimal base of a polymatroid.

use super::integer::Integer;
use super::search::Search;
use super::whole::{OUTSIDE, Part, Whole, chosen};
use crate::Control;
use crate::number::Rational;

/// The tiers found, lowest first, each with its level, and the flow that earns them.
pub(super) struct Outcome<I> {
    pub tiers: Vec<(Rational, Vec<u32>)>,
    pub complete: bool,
    pub flow: Vec<I>,
}

pub(super) fn tiers<I: Integer>(network: &Whole<'_, I>, control: &Control) -> Outcome<I> {
    let mut flow = vec![I::zero(); network.consumers.targets.len()];
    let mut tiers = Vec::new();
    let mut pending = vec![(chosen(&network.is_queue), (0..network.supply.len() as u32).collect::<Vec<_>>())];
    let mut scratch = vec![OUTSIDE; network.base.len()];
    while let Some((queues, producers)) = pending.pop() {
        let Part { network: part, arcs } = network.part(&queues, &producers, &mut scratch);
        let all = part.cut(&part.is_queue);
        let mut search = Search::new(&part, all.surplus.clone(), all.weight.clone());
        if !search.finish(control) {
            return Outcome { tiers, complete: false, flow };
        }
        let preflow = search.preflow;
        if preflow.open.is_empty() {
            arcs.into_iter().zip(preflow.flow).for_each(|(arc, amount)| flow[arc] = amount);
            tiers.push((all.surplus.over(all.weight), queues));
            continue;
        }
        for settled in [true, false] {
            let side = |members: &[u32], first: usize| {
                let kept = members.iter().zip(first..).filter(|(_, node)| preflow.is_settled(*node) == settled);
                kept.map(|(member, _)| *member).collect()
            };
            pending.push((side(&queues, 0), side(&producers, queues.len())));
        }
    }
    Outcome { tiers, complete: true, flow }
}
