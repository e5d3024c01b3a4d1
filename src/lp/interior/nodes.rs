//! What is left of the normal matrix on the nodes, once every private row is eliminated.
//!
//! Terms: a *coupling* is an entry off the diagonal. The nodes of a block or a bundle are its *members*.

use crate::adjacency::Adjacency;

/// From the middle of a grid, levels are up to this many times as wide as from a corner.
const WIDER_FROM_INSIDE: usize = 4;

/// Where the matrix has couplings: first those of arcs that are alone, then those between members.
#[derive(Default)]
pub(super) struct Shape {
    pub nodes: usize,
    pub pairs: Vec<(u32, u32)>,
    pub arcs: usize,
    /// For each coupling past the arcs, the numbers of its two members.
    pub members: Vec<(u32, u32)>,
    pub member_count: usize,
    /// For each coupling, the first between the same two nodes, such as the arc the other way.
    pub twins: Vec<u32>,
}

impl Shape {
    /// Couples each of these nodes with each later one.
    pub fn add_members(&mut self, nodes: &[u32]) {
        let numbered = nodes.iter().copied().zip(self.member_count as u32..);
        for (at, (one, first)) in numbered.clone().enumerate() {
            for (other, second) in numbered.clone().skip(at + 1) {
                self.pairs.push((one, other));
                self.members.push((first, second));
            }
        }
        self.member_count += nodes.len();
    }

    pub fn find_twins(&mut self) {
        let lower = self.pairs.iter().map(|(one, other)| *one.min(other));
        let by_lower = Adjacency::from_pairs(self.nodes, lower.zip(0..));
        self.twins = vec![0; self.pairs.len()];

        // For each higher node: the last lower one that it was met with, and their first coupling.
        let mut met = vec![(u32::MAX, 0); self.nodes];
        for (lower, at) in by_lower.pairs() {
            let (one, other) = self.pairs[at as usize];
            let last = &mut met[one.max(other) as usize];
            if last.0 != lower {
                *last = (lower, at);
            }
            self.twins[at as usize] = last.1;
        }
    }

    /// Whether a breadth-first search from a far end of each component has no level wider than `most`.
    /// Each level is a separator, so the factor is then sparse. Leaves add no fill, and do not count.
    pub fn is_narrower_than(&self, most: usize) -> bool {
        let firsts = (0..).zip(&self.twins).filter(|(at, twin)| at == *twin);
        let pairs = firsts.map(|(at, _)| self.pairs[at as usize]);
        let both_ways = pairs.flat_map(|(one, other)| [(one, other), (other, one)]);
        let graph = Adjacency::from_pairs(self.nodes, both_ways);

        let is_leaf = |node: usize| graph.of(node).len() <= 1;
        let mut is_reached = [(); 2].map(|()| (0..self.nodes).map(is_leaf).collect::<Vec<_>>());
        let [first, second] = &mut is_reached;
        (0..self.nodes).all(|root| {
            first[root]
                || farthest(&graph, root as u32, first, WIDER_FROM_INSIDE * most)
                    .and_then(|end| farthest(&graph, end, second, most))
                    .is_some()
        })
    }
}

/// A node of the last level of a breadth-first search. `None` once a level has more than `most`.
fn farthest(graph: &Adjacency, root: u32, is_reached: &mut [bool], most: usize) -> Option<u32> {
    is_reached[root as usize] = true;
    let mut level = vec![root];
    loop {
        let neighbours = level.iter().flat_map(|node| graph.of(*node as usize));
        let is_new = |node: &u32| !std::mem::replace(&mut is_reached[*node as usize], true);
        let next: Vec<u32> = neighbours.copied().filter(is_new).collect();
        match next.len() {
            0 => return Some(level[0]),
            width if width > most => return None,
            _ => level = next,
        }
    }
}

/// The values, in the order of the shape.
#[derive(Default)]
pub(super) struct NodeMatrix {
    pub couplings: Vec<f64>,
    pub diagonal: Vec<f64>,
    /// What its block adds to the diagonal of each member.
    pub member_diagonal: Vec<f64>,
}

impl NodeMatrix {
    pub fn add_member(&mut self, node: u32, diagonal: f64) {
        self.diagonal[node as usize] += diagonal;
        self.member_diagonal.push(diagonal);
    }
}
