//! The search of a strong tree for somewhere to send its surplus. The flow spends most of its time here.

use crate::adjacency::Adjacency;
use crate::flow::forest::Node;

/// A producer with more consumers than this remembers where its last scan stopped.
const FEW: usize = 16;

/// For one producer: a label, and how many of its consumers are known not to have it.
pub(super) type Bookmark = [u32; 2];

#[cold]
fn unread<'a>(
    consumers: &'a [u32],
    labels: &[u32],
    [sought, passed]: &mut Bookmark,
    label: u32,
) -> &'a [u32] {
    let first = if std::mem::replace(sought, label) == label {
        *passed as usize
    } else {
        0
    };
    let rest = &consumers[first..];
    let skipped = rest
        .iter()
        .take_while(|queue| labels[**queue as usize] != label)
        .count();
    *passed = (first + skipped) as u32;
    &rest[skipped..rest.len().min(skipped + FEW)]
}

/// Searches the nodes that share a root's label, depth first, for a producer with a consumer one
/// label lower. Those searched in vain rise, children first, so labels never fall away from a root.
/// Returns how many rose, and the producer's node with its consumer.
#[inline(never)]
pub(super) fn search<I: Ord>(
    nodes: &[Node<I>],
    labels: &mut [u32],
    (arcs, bookmarks): (&Adjacency, &mut [Bookmark]),
    root: u32,
) -> (u32, Option<(u32, u32)>) {
    let labels = &mut labels[..nodes.len()];
    let root = root as usize;
    let label = labels[root];
    let queues = nodes.len() - bookmarks.len();
    let start = &arcs.start[..];
    let targets = &arcs.targets[..];
    let mut node = root;
    let mut child = nodes[root].first_child;
    let mut risen = 0;
    macro_rules! try_producer {
        () => {
            let producer = node - queues;
            let mut consumers = &targets[start[producer] as usize..start[producer + 1] as usize];
            if consumers.len() > FEW {
                consumers = unread(consumers, labels, &mut bookmarks[producer], label - 1);
            }
            let is_outlet = |queue: &&u32| labels[**queue as usize] == label - 1;
            if consumers.iter().any(|queue| is_outlet(&queue)) {
                // The queue with the most flow to give up lets the most surplus through.
                let best = consumers
                    .iter()
                    .filter(is_outlet)
                    .min_by_key(|queue| &nodes[**queue as usize].surplus);
                return (risen, best.map(|queue| (node as u32, *queue)));
            }
        };
    }
    // Goes down to the next child with the label, which gives `true`, or else up.
    macro_rules! step {
        () => {{
            while labels.get(child as usize).is_some_and(|own| *own != label) {
                child = nodes[child as usize].next;
            }
            if let Some(below) = nodes.get(child as usize) {
                node = child as usize;
                child = below.first_child;
                true
            } else {
                labels[node] = label + 1;
                risen = risen + 1;
                if node == root {
                    return (risen, None);
                }
                (node, child) = (nodes[node].parent as usize, nodes[node].next);
                false
            }
        }};
    }
    // Producers and queues alternate. With code of its own for each, more branches are predicted.
    if node < queues {
        step!();
    }
    try_producer!();
    loop {
        step!();
        if step!() {
            try_producer!();
        }
    }
}
