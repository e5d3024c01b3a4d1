//! Carries the shape of one flow over to the next problem on the same graph.
//!
//! Terms: a *basis* is the forest and the full edges. It fixes a pseudoflow for any amounts.
//! Method: add up the surpluses from the leaves, and cut each edge that cannot carry its own.
//! Cost: one pass. Consecutive hours are so alike that few merges are then left.

use super::pseudoflow::Pseudoflow;
use crate::flow::forest::{descend, prepend};
use crate::flow::integer::{Integer, Parameter};

/// Empty until a flow has been found.
#[derive(Default)]
pub(crate) struct Basis {
    /// Each node of the forest but the roots, after its parent, with the half that leads there.
    branches: Vec<(u32, u32)>,
    is_full: Vec<bool>,
}

impl<I: Integer> Pseudoflow<'_, I> {
    pub fn basis(&self) -> Basis {
        let mut nodes: Vec<_> = (0..self.forest.len() as u32).collect();
        nodes.retain(|node| self.forest[*node as usize].is_root());
        let roots = nodes.len();
        descend(&self.forest, &mut nodes);

        let branch = |node: &u32| (*node, self.forest[*node as usize].edge.half);
        Basis {
            branches: nodes[roots..].iter().map(branch).collect(),
            is_full: self.is_full.clone(),
        }
    }

    /// Opens every node of a new flow.
    pub fn start_from(&mut self, basis: &Basis, parameter: Parameter<I>) {
        let nodes: Vec<_> = (0..self.forest.len() as u32).collect();
        self.cut_apart(&nodes, parameter);

        if !basis.is_full.is_empty() {
            self.is_full.clone_from(&basis.is_full);
            let scale = self.parameter_of(0).scale.clone();
            for (from, to, amount) in self.full_flows().collect::<Vec<_>>() {
                self.send(from, to, amount * scale.clone());
            }
        }
        for (node, half) in basis.branches.iter().rev() {
            self.hang(*node, *half);
        }

        for (label, own) in self.labels.iter_mut().zip(&self.forest) {
            *label = 1 + u32::from(own.surplus.above_zero());
        }
        for (node, _) in &basis.branches {
            let own = &self.forest[*node as usize];
            if !own.is_root() {
                self.labels[*node as usize] = self.labels[own.parent as usize];
            }
        }
        self.reopen(nodes);
    }

    fn send(&mut self, from: u32, to: u32, amount: I) {
        self.forest[from as usize].surplus -= amount.clone();
        self.forest[to as usize].surplus += amount;
    }

    /// Hangs a root under the head of `half`, or fills the edge if it cannot carry the root's surplus.
    fn hang(&mut self, node: u32, half: u32) {
        let parent = self.graph.head[half as usize];
        let surplus = self.forest[node as usize].surplus.clone();
        let (way, from, amount) = match surplus.above_zero() {
            true => (half as usize, node, surplus.clone()),
            false => (
                self.graph.reverse[half as usize] as usize,
                parent,
                -surplus.clone(),
            ),
        };

        match self.graph.capacity(way, &self.capacity_scale) {
            Some(capacity) if amount > capacity => {
                self.is_full[way] = true;
                self.is_full[self.graph.reverse[way] as usize] = false;
                self.send(from, self.graph.head[way], capacity);
            }
            _ => {
                self.forest[node as usize].edge = self.branch(half);
                prepend(&mut self.forest, node, parent);
                self.forest[parent as usize].surplus += surplus;
            }
        }
    }
}
