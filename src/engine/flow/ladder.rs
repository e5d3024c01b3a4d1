//! How many open nodes have each label, and which strong roots wait there, first come first served.

use super::forest::{NONE, Node};
use super::integer::Integer;

/// A settled node's label is this plus the number of the level that it was settled at.
pub(super) const SETTLED: u32 = 1 << 31;

#[derive(Clone)]
struct Rung {
    count: u32,
    first: u32,
    last: u32,
}

const EMPTY: Rung = Rung { count: 0, first: NONE, last: NONE };

/// A root has no sibling, so its `next` links the roots of one rung.
pub(super) struct Ladder {
    rungs: Vec<Rung>,
    /// No root waits higher up.
    top: usize,
}

impl Ladder {
    /// Counts the open nodes and enlists their strong roots.
    pub fn new<I: Integer>(nodes: &mut [Node<I>], labels: &[u32]) -> Self {
        let open = labels.iter().zip(0..).filter(|(label, _)| **label < SETTLED);
        let highest = open.clone().map(|(label, _)| *label).max().unwrap_or(0);
        let mut ladder = Self { rungs: vec![EMPTY; highest as usize + 1], top: 0 };
        for (label, node) in open {
            ladder.rungs[*label as usize].count += 1;
            if nodes[node as usize].is_root() & nodes[node as usize].surplus.above_zero() {
                ladder.enlist(nodes, node, *label);
            }
        }
        ladder
    }

    #[inline]
    pub fn enlist<I>(&mut self, nodes: &mut [Node<I>], root: u32, label: u32) {
        let rung = &mut self.rungs[label as usize];
        match rung.first {
            NONE => rung.first = root,
            _ => nodes[rung.last as usize].next = root,
        }
        (rung.last, nodes[root as usize].next) = (root, NONE);
        self.top = self.top.max(label as usize);
    }

    /// Removes the first root of the highest label.
    #[inline]
    pub fn take<I>(&mut self, nodes: &[Node<I>]) -> Option<u32> {
        while self.rungs[self.top].first == NONE {
            self.top = self.top.checked_sub(1)?;
        }
        let root = self.rungs[self.top].first;
        self.rungs[self.top].first = nodes[root as usize].next;
        Some(root)
    }

    /// Whether nodes of this label are cut off from label 1, where every shortage is.
    #[inline]
    pub fn has_gap_under(&self, label: u32) -> bool {
        label > 1 && self.rungs[label as usize - 1].count == 0
    }

    /// Moves `count` nodes from `label` to the next.
    #[inline]
    pub fn raise(&mut self, label: u32, count: u32) {
        if self.rungs.len() == label as usize + 1 {
            self.rungs.push(EMPTY);
        }
        self.rungs[label as usize].count -= count;
        self.rungs[label as usize + 1].count += count;
    }

    pub fn remove(&mut self, label: u32) {
        self.rungs[label as usize].count -= 1;
    }
}
