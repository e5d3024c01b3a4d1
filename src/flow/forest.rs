//! A forest whose trees can be cut and joined in time that does not depend on their size.

use std::hint::select_unpredictable;

pub(super) const NONE: u32 = u32::MAX;

/// The children of a node form a list that runs both ways, so that a hub loses one in a single step.
/// The first child's `previous` is the last.
#[derive(Clone)]
pub(super) struct ForestNode<I, E = ()> {
    pub parent: u32,
    pub first_child: u32,
    pub next: u32,
    previous: u32,
    /// Supply less need, over the node and all below it.
    pub surplus: I,
    /// What an engine keeps of the edge to the parent.
    pub edge: E,
}

impl<I, E> ForestNode<I, E> {
    pub fn alone(surplus: I, edge: E) -> Self {
        Self {
            parent: NONE,
            first_child: NONE,
            next: NONE,
            previous: NONE,
            surplus,
            edge,
        }
    }

    pub fn is_root(&self) -> bool {
        self.parent == NONE
    }
}

/// Hangs a root under `parent`, as its first child.
#[inline(always)]
pub(super) fn prepend<I, E>(nodes: &mut [ForestNode<I, E>], node: u32, parent: u32) {
    let next = std::mem::replace(&mut nodes[parent as usize].first_child, node);
    nodes[node as usize].previous = node;
    let last = std::mem::replace(
        &mut nodes[select_unpredictable(next == NONE, node, next) as usize].previous,
        node,
    );
    let own = &mut nodes[node as usize];
    own.parent = parent;
    own.next = next;
    own.previous = last;
}

/// Hangs a root under `parent`, as its last child.
#[inline(always)]
pub(super) fn append<I, E>(nodes: &mut [ForestNode<I, E>], node: u32, parent: u32) {
    let first = nodes[parent as usize].first_child;
    if first == NONE {
        return prepend(nodes, node, parent);
    }
    let last = std::mem::replace(&mut nodes[first as usize].previous, node);
    nodes[last as usize].next = node;
    let own = &mut nodes[node as usize];
    own.parent = parent;
    own.next = NONE;
    own.previous = last;
}

/// Makes a root of a node that has a parent.
#[inline(always)]
pub(super) fn detach<I, E>(nodes: &mut [ForestNode<I, E>], node: u32) {
    let ForestNode {
        parent,
        next,
        previous,
        ..
    } = nodes[node as usize];
    let first = nodes[parent as usize].first_child;
    let ForestNode {
        first_child,
        next: sibling,
        ..
    } = &mut nodes[select_unpredictable(node == first, parent, previous) as usize];
    *select_unpredictable(node == first, first_child, sibling) = next;
    nodes[select_unpredictable(next == NONE, first, next) as usize].previous = previous;
    nodes[node as usize].parent = NONE;
}

/// Moves the siblings before a node to the end of their list.
#[inline(always)]
pub(super) fn bring_to_front<I, E>(nodes: &mut [ForestNode<I, E>], node: u32) {
    let ForestNode {
        parent, previous, ..
    } = nodes[node as usize];
    let first = std::mem::replace(&mut nodes[parent as usize].first_child, node);
    let last = nodes[first as usize].previous;
    nodes[last as usize].next = first;
    nodes[previous as usize].next = NONE;
}

pub(super) fn children<I, E>(nodes: &[ForestNode<I, E>], node: u32) -> impl Iterator<Item = u32> {
    let present = |child: u32| (child != NONE).then_some(child);
    std::iter::successors(present(nodes[node as usize].first_child), move |child| {
        present(nodes[*child as usize].next)
    })
}

/// Extends a list of nodes with all below them. Parents come before their children.
pub(super) fn descend<I, E>(nodes: &[ForestNode<I, E>], list: &mut Vec<u32>) {
    let mut visited = 0;
    while let Some(node) = list.get(visited) {
        list.extend(children(nodes, *node));
        visited += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn children_keep_their_order_through_every_change() {
        let mut nodes = vec![ForestNode::alone(0, ()); 5];
        append(&mut nodes, 2, 0);
        append(&mut nodes, 3, 0);
        prepend(&mut nodes, 1, 0);
        append(&mut nodes, 4, 0);
        assert!(children(&nodes, 0).eq([1, 2, 3, 4]));

        bring_to_front(&mut nodes, 3);
        assert!(children(&nodes, 0).eq([3, 4, 1, 2]));

        detach(&mut nodes, 3);
        detach(&mut nodes, 2);
        append(&mut nodes, 3, 4);
        let mut all = vec![0];
        descend(&nodes, &mut all);
        assert!(all == [0, 4, 1, 3] && nodes[2].is_root());
    }
}
