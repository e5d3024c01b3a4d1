//! The search of a strong tree for somewhere to send its surplus. The flow spends most of its time here.
//!
//! Invariant: labels never fall on the way from a root to a leaf. So the nodes that share the root's
//! label form a subtree, and a node may rise only after its children have.

use crate::adjacency::Adjacency;
use crate::flow::forest::ForestNode;

/// A producer with more consumers than this remembers where its last scan stopped.
const FEW: usize = 16;

/// How many of a producer's consumers are known not to have a label.
#[derive(Clone, Copy, Default)]
pub(super) struct Bookmark {
    label: u32,
    passed: u32,
}

impl Bookmark {
    /// A few consumers, from the first that has `label`.
    #[cold]
    fn unread<'a>(&mut self, consumers: &'a [u32], labels: &[u32], label: u32) -> &'a [u32] {
        let first = if std::mem::replace(&mut self.label, label) == label {
            self.passed as usize
        } else {
            0
        };
        let rest = &consumers[first..];
        let skipped = rest
            .iter()
            .take_while(|queue| labels[**queue as usize] != label)
            .count();
        self.passed = (first + skipped) as u32;
        &rest[skipped..rest.len().min(skipped + FEW)]
    }
}

/// Where one move of the search has led.
#[derive(PartialEq)]
enum Advance {
    /// To a child that has not been searched.
    Down,
    /// Back to the parent of a node that has risen.
    Up,
    /// The root has risen.
    Out,
}

/// A depth-first walk over the nodes that share the root's label.
pub(super) struct CutSearch<'a, I> {
    nodes: &'a [ForestNode<I>],
    labels: &'a mut [u32],
    consumers: &'a Adjacency,
    bookmarks: &'a mut [Bookmark],
    queues: usize,
    root: usize,
    label: u32,
    node: usize,
    /// The next child of `node` to look at.
    child: u32,
    risen: u32,
}

impl<'a, I: Ord> CutSearch<'a, I> {
    /// Looks for a producer with a consumer one label lower. The nodes searched in vain rise.
    /// Returns how many rose, and the producer's node with its consumer.
    #[inline(never)]
    pub fn run(
        nodes: &'a [ForestNode<I>],
        labels: &'a mut [u32],
        consumers: &'a Adjacency,
        bookmarks: &'a mut [Bookmark],
        root: u32,
    ) -> (u32, Option<(u32, u32)>) {
        let root = root as usize;
        let mut search = Self {
            label: labels[root],
            labels: &mut labels[..nodes.len()],
            queues: nodes.len() - bookmarks.len(),
            child: nodes[root].first_child,
            node: root,
            risen: 0,
            nodes,
            consumers,
            bookmarks,
            root,
        };
        let outlet = search
            .find_outlet()
            .map(|queue| (search.node as u32, queue));
        (search.risen, outlet)
    }

    /// Producers and queues alternate. With code of its own for each, more branches are predicted.
    #[inline(always)]
    fn find_outlet(&mut self) -> Option<u32> {
        if self.node < self.queues && self.advance() == Advance::Out {
            return None;
        }

        let mut is_new = true;
        loop {
            if is_new && let Some(queue) = self.outlet() {
                return Some(queue);
            }
            if self.advance() == Advance::Out {
                return None;
            }
            match self.advance() {
                Advance::Out => return None,
                moved => is_new = moved == Advance::Down,
            }
        }
    }

    /// Of the present producer's consumers one label lower, the one with the most flow to give up,
    /// which lets the most surplus through.
    #[inline(always)]
    fn outlet(&mut self) -> Option<u32> {
        let producer = self.node - self.queues;
        let mut consumers = self.consumers.of(producer);
        if consumers.len() > FEW {
            consumers = self.bookmarks[producer].unread(consumers, self.labels, self.label - 1);
        }

        let is_outlet = |queue: u32| self.labels[queue as usize] == self.label - 1;
        let surplus = |queue: u32| &self.nodes[queue as usize].surplus;
        let mut rest = consumers.iter();
        let mut best = *rest.find(|queue| is_outlet(**queue))?;
        for queue in rest {
            if is_outlet(*queue) && surplus(*queue) < surplus(best) {
                best = *queue;
            }
        }
        Some(best)
    }

    /// Goes down to the next child with the label, or else raises the node and goes up.
    #[inline(always)]
    fn advance(&mut self) -> Advance {
        while let Some(own) = self
            .labels
            .get(self.child as usize)
            .filter(|own| **own != self.label)
        {
            debug_assert!(*own > self.label, "a label falls away from its root");
            self.child = self.nodes[self.child as usize].next;
        }
        if let Some(below) = self.nodes.get(self.child as usize) {
            self.node = self.child as usize;
            self.child = below.first_child;
            return Advance::Down;
        }

        self.labels[self.node] = self.label + 1;
        self.risen += 1;
        if self.node == self.root {
            return Advance::Out;
        }
        self.child = self.nodes[self.node].next;
        self.node = self.nodes[self.node].parent as usize;
        Advance::Up
    }
}
