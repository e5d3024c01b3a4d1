//! The highest labels that a forest allows, found by one search back from the weak roots.
//!
//! A label may exceed by 1 that of a node that it can send to, and never exceeds a child's.

use crate::adjacency::Adjacency;
use crate::flow::forest::Node;
use crate::flow::integer::Integer;

/// One label for each node, or 0 if no weak root is in its reach. `suppliers` lists each queue's
/// producers as nodes.
pub(super) fn distances<I: Integer>(
    nodes: &[Node<I>],
    suppliers: &Adjacency,
    is_open: impl Fn(u32) -> bool,
) -> Vec<u32> {
    let mut labels = vec![0; nodes.len()];
    let mut label = 1;
    let mut next = Vec::new();
    let is_weak_root =
        |node: &u32| nodes[*node as usize].is_root() && !nodes[*node as usize].surplus.above_zero();
    let mut layer: Vec<_> = (0..suppliers.node_count() as u32)
        .filter(|queue| is_open(*queue))
        .filter(is_weak_root)
        .collect();
    layer.iter().for_each(|root| labels[*root as usize] = label);
    while !layer.is_empty() {
        for position in 0..layer.len() {
            let mut above = nodes[layer[position] as usize].parent;
            while let Some(own @ 0) = labels.get_mut(above as usize) {
                *own = label;
                layer.push(above);
                above = nodes[above as usize].parent;
            }
        }
        label += 1;
        let mut reach = |node: u32| {
            if labels[node as usize] == 0 && is_open(node) {
                labels[node as usize] = label;
                next.push(node);
            }
        };
        for node in layer.drain(..) {
            match (node as usize) < suppliers.node_count() {
                true => suppliers
                    .of(node as usize)
                    .iter()
                    .copied()
                    .for_each(&mut reach),
                false => crate::flow::forest::children(nodes, node).for_each(&mut reach),
            }
        }
        std::mem::swap(&mut layer, &mut next);
    }
    labels
}
