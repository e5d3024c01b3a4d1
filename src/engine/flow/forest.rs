//! Cancels excesses against shortages along a spanning forest of the heaviest flows.
//!
//! Pushing moves each excess to its nearest shortage, and needs many rounds when both are tiny and
//! everywhere. One pass from the leaves to the roots settles them all, wherever the flows have
//! room. A graph that is a tree is solved outright.
//!
//! Cost: a few passes over the arcs to build, and one over the nodes to use.
//! Source: the normalised trees of Hochbaum's pseudoflow.

use petgraph::unionfind::UnionFind;

use super::integer::Integer;
use super::preflow::Preflow;

/// Arcs join in bands, by how many powers of two their flow lies under their producer's largest.
const BANDS: [u32; 4] = [1, 3, 8, u32::MAX];

/// Each node but the roots, with its parent and the arc between them. Children come first.
pub(super) struct Forest(Vec<[u32; 3]>);

/// What is left of a node in the forest: its arcs and neighbours, each combined by exclusive or.
/// A leaf can read its parent off them.
#[derive(Clone, Default)]
struct Twig {
    degree: u32,
    neighbours: u32,
    arcs: u32,
}

fn twigs<I: Integer>(preflow: &Preflow<'_, I>, producers: &[u32]) -> Vec<Twig> {
    let (consumers, nodes) = (preflow.consumers, preflow.excess.len());
    let (mut parts, mut twigs) = (UnionFind::<u32>::new(nodes), vec![Twig::default(); nodes]);
    let mut depths = vec![0_u8; preflow.flow.len()];
    for arcs in producers.iter().map(|node| consumers.range(*node as usize - preflow.queues)) {
        let largest = preflow.flow[arcs.clone()].iter().max().map_or(0, I::bits);
        depths[arcs.clone()]
            .iter_mut()
            .zip(&preflow.flow[arcs])
            .for_each(|(depth, flow)| *depth = (largest - flow.bits()).min(9) as u8);
    }
    let mut missing = preflow.open.len().saturating_sub(1);
    for (shallowest, deepest) in [0].into_iter().chain(BANDS.map(|band| band.saturating_add(1))).zip(BANDS) {
        for producer in producers.iter().copied().take(if missing > 0 { usize::MAX } else { 0 }) {
            for arc in consumers.range(producer as usize - preflow.queues) {
                let queue = consumers.targets[arc];
                if (shallowest..=deepest).contains(&depths[arc].into())
                    && !preflow.is_settled(queue as usize)
                    && parts.union(queue, producer)
                {
                    missing -= 1;
                    for (node, other) in [(producer, queue), (queue, producer)] {
                        let twig = &mut twigs[node as usize];
                        *twig = Twig {
                            degree: twig.degree + 1,
                            neighbours: twig.neighbours ^ other,
                            arcs: twig.arcs ^ arc as u32,
                        };
                    }
                }
            }
        }
    }
    twigs
}

impl Forest {
    /// A forest on the open nodes.
    pub fn heaviest<I: Integer>(preflow: &Preflow<'_, I>) -> Self {
        let open = preflow.open_in_order();
        let mut twigs = twigs(preflow, &open[open.partition_point(|node| (*node as usize) < preflow.queues)..]);
        let mut branches = Vec::with_capacity(open.len());
        for mut leaf in open {
            while let Twig { degree: 1, neighbours: parent, arcs: arc } = twigs[leaf as usize] {
                twigs[leaf as usize].degree = 0;
                let twig = &mut twigs[parent as usize];
                *twig = Twig { degree: twig.degree - 1, neighbours: twig.neighbours ^ leaf, arcs: twig.arcs ^ arc };
                branches.push([leaf, parent, arc]);
                leaf = parent;
            }
        }
        Self(branches)
    }

    /// The labels are stale afterwards.
    pub fn balance<I: Integer>(&self, preflow: &mut Preflow<'_, I>) {
        for [leaf, parent, arc] in self.0.iter().map(|branch| branch.map(|number| number as usize)) {
            if !preflow.is_settled(leaf) && !preflow.is_settled(parent) {
                let excess = preflow.excess[leaf].clone();
                preflow.add_flow(arc, leaf.max(parent), leaf.min(parent), if leaf > parent { excess } else { -excess });
            }
        }
        preflow.keep_within_supplies();
    }
}
