//! How many open nodes have each label, and which strong roots wait there, first come first served.

use super::forest::{ForestNode, NONE};
use super::integer::Integer;

/// A settled node's label is this plus the number of the stage that it was settled at.
pub(super) const SETTLED: u32 = 1 << 31;

#[derive(Clone)]
struct Bucket {
    count: u32,
    first: u32,
    last: u32,
}

const EMPTY: Bucket = Bucket {
    count: 0,
    first: NONE,
    last: NONE,
};

/// A root has no sibling, so its `next` links the roots of one bucket.
pub(super) struct Buckets {
    by_label: Vec<Bucket>,
    /// No root waits higher up.
    top: usize,
}

impl Buckets {
    /// Counts the `open` nodes and enlists their strong roots.
    pub fn new<I: Integer, E>(
        nodes: &mut [ForestNode<I, E>],
        labels: &[u32],
        open: impl Iterator<Item = u32>,
    ) -> Self {
        let mut buckets = Self {
            by_label: vec![EMPTY; 2],
            top: 0,
        };
        for node in open.filter(|node| labels[*node as usize] < SETTLED) {
            let label = labels[node as usize];
            if buckets.by_label.len() <= label as usize {
                buckets.by_label.resize(label as usize + 1, EMPTY);
            }
            buckets.by_label[label as usize].count += 1;
            if nodes[node as usize].is_root() & nodes[node as usize].surplus.above_zero() {
                buckets.enlist(nodes, node, label);
            }
        }
        buckets
    }

    #[inline]
    pub fn enlist<I, E>(&mut self, nodes: &mut [ForestNode<I, E>], root: u32, label: u32) {
        let bucket = &mut self.by_label[label as usize];
        match bucket.first {
            NONE => bucket.first = root,
            _ => nodes[bucket.last as usize].next = root,
        }
        bucket.last = root;
        nodes[root as usize].next = NONE;
        self.top = self.top.max(label as usize);
    }

    /// Removes the first root of the highest label.
    #[inline]
    pub fn take<I, E>(&mut self, nodes: &[ForestNode<I, E>]) -> Option<u32> {
        while self.by_label[self.top].first == NONE {
            self.top = self.top.checked_sub(1)?;
        }
        let root = self.by_label[self.top].first;
        self.by_label[self.top].first = nodes[root as usize].next;
        Some(root)
    }

    /// Whether nodes of this label are cut off from label 1, where every shortage is.
    #[inline]
    pub fn has_gap_under(&self, label: u32) -> bool {
        label > 1 && self.by_label[label as usize - 1].count == 0
    }

    /// Moves `count` nodes from `label` to the next.
    #[inline]
    pub fn raise(&mut self, label: u32, count: u32) {
        if self.by_label.len() == label as usize + 1 {
            self.by_label.push(EMPTY);
        }
        self.by_label[label as usize].count -= count;
        self.by_label[label as usize + 1].count += count;
    }

    pub fn remove(&mut self, label: u32) {
        self.by_label[label as usize].count -= 1;
    }
}
