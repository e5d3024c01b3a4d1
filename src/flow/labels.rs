//! The highest labels that a forest allows, found by one search back from the weak roots.
//!
//! A label may exceed by 1 that of a node that it can send to, and never exceeds a child's.

use super::buckets::SETTLED;
use super::forest::{ForestNode, children};
use super::integer::Integer;

/// Steps a node after which labels are set anew. Long paths need that, and most networks finish sooner.
pub(super) const PATIENCE: usize = 72;
/// Strong trees handled between two looks at the clock.
pub(super) const BURST: usize = 1 << 10;

/// Sets the labels of the `open` nodes anew. One with no weak root in its reach gets `settled`.
/// `senders` calls back with each node that can send to a given one over an edge outside the forest.
pub(super) fn relabel<I: Integer, E>(
    nodes: &[ForestNode<I, E>],
    labels: &mut [u32],
    open: &[u32],
    settled: u32,
    senders: impl Fn(u32, &mut dyn FnMut(u32)),
) {
    const UNSEEN: u32 = 0;
    let open: Vec<u32> = open
        .iter()
        .copied()
        .filter(|node| labels[*node as usize] < SETTLED)
        .collect();
    let mut layer = Vec::new();
    for node in &open {
        let own = &nodes[*node as usize];
        let is_weak_root = own.is_root() && !own.surplus.above_zero();
        labels[*node as usize] = u32::from(is_weak_root);
        layer.extend(is_weak_root.then_some(*node));
    }

    let mut label = 1;
    let mut next = Vec::new();
    while !layer.is_empty() {
        for position in 0..layer.len() {
            let mut above = nodes[layer[position] as usize].parent;
            while let Some(own @ &mut UNSEEN) = labels.get_mut(above as usize) {
                *own = label;
                layer.push(above);
                above = nodes[above as usize].parent;
            }
        }

        label += 1;
        let mut reach = |node: u32| {
            if labels[node as usize] == UNSEEN {
                labels[node as usize] = label;
                next.push(node);
            }
        };
        for node in layer.drain(..) {
            senders(node, &mut reach);
            children(nodes, node).for_each(&mut reach);
        }
        std::mem::swap(&mut layer, &mut next);
    }

    for node in open {
        if labels[node as usize] == UNSEEN {
            labels[node as usize] = settled;
        }
    }
}
