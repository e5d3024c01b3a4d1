//! Every breakpoint of the parametric flow: the lexicographically max-min slack of each queue.
//!
//! Method: take a set of queues with the producers left to it, and find a flow at the set's own
//! ratio. If nobody is short the set is one tier. Otherwise no open queue lies above that parameter
//! and no settled one below it, and the two parts are solved apart.
//!
//! Cost: one flow on the whole network for each round of splitting, usually O(log n) rounds.
//! Source: Fujishige, *Lexicographically optimal base of a polymatroid with respect to a weight
//! vector* (1980).

use super::integer_network::{IntegerNetwork, OUTSIDE, chosen};
use super::pseudoflow::BipartiteFlow;
use crate::Control;
use crate::flow::integer::Integer;

/// Producer, queue and amount. `None` if time runs out.
pub(super) fn balanced_flows<I: Integer>(
    network: &IntegerNetwork<'_, I>,
    control: &Control,
) -> Option<Vec<(u32, u32, I)>> {
    let mut flows = Vec::new();
    let mut pending = vec![(
        chosen(&network.is_queue),
        (0..network.supply.len() as u32).collect::<Vec<_>>(),
    )];

    let mut scratch = vec![OUTSIDE; network.base.len()];
    while let Some((queues, producers)) = pending.pop() {
        let part = network.part(&queues, &producers, &mut scratch);
        let mut flow = BipartiteFlow::new(&part, part.everyone().ratio());
        if !flow.finish(control) {
            return None;
        }

        if flow.short_set().is_none() {
            flows.extend(
                flow.flows().map(|(from, to, amount)| {
                    (producers[from as usize], queues[to as usize], amount)
                }),
            );
            continue;
        }

        for open in [false, true] {
            let side = |members: &[u32], first: u32| {
                let kept = members
                    .iter()
                    .zip(first..)
                    .filter(|(_, node)| flow.is_open(*node) == open);
                kept.map(|(member, _)| *member).collect()
            };
            pending.push((side(&queues, 0), side(&producers, queues.len() as u32)));
        }
    }

    Some(flows)
}
