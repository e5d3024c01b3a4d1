//! A minimum cut among some of the nodes, at a parameter that may fall.
//!
//! Method: an edge outside a forest is empty or full, so the forest fixes the flow: each of its edges
//! carries the surplus of the subtree under it, and each root keeps its tree's. A tree with a surplus
//! is *strong*. It hangs itself under a node one label lower and passes the surplus up that node's
//! tree, which breaks wherever an edge fills. If there is no such node its labels rise. A strong tree
//! above a label that no node has can reach no shortage, and is *settled*.
//!
//! Cost: polynomial, and close to linear on the networks measured.

use super::EdgeGraph;
use crate::Control;
use crate::flow::buckets::{Buckets, SETTLED};
use crate::flow::forest::{ForestNode, NONE, append, bring_to_front, descend, detach, prepend};
use crate::flow::integer::{Integer, Parameter};
use crate::flow::labels::{BURST, PATIENCE, relabel};

/// A problem in whole numbers. At the parameter t, a node has `spare - t * weight` left over.
pub(super) struct NodeAmounts<I> {
    pub spare: Vec<I>,
    pub weight: Vec<I>,
    /// What turns the graph's capacities into these units.
    pub capacity_factor: I,
}

/// The edge from a node to its parent.
#[derive(Clone)]
pub(super) struct Branch<I> {
    pub half: u32,
    /// Its capacity at the present scale, or a negative number if it has none.
    limit: I,
}

pub(super) struct Pseudoflow<'a, I> {
    pub graph: &'a EdgeGraph,
    pub amounts: &'a NodeAmounts<I>,
    pub forest: Vec<ForestNode<I, Branch<I>>>,
    /// A node that is not being worked on is settled, at the stage whose units it is counted in.
    pub labels: Vec<u32>,
    /// Whether each half carries all that it can. Those of the forest are marked as if empty.
    pub is_full: Vec<bool>,
    /// For each node, the first half that may still lead one label down.
    next_half: Vec<u32>,
    buckets: Buckets,
    /// The parameter of each stage so far.
    pub stages: Vec<Parameter<I>>,
    /// What turns the graph's capacities into the units of the last stage.
    pub capacity_scale: I,
    /// The nodes that were open when last counted.
    pub open: Vec<u32>,
    /// Steps along the forest since the labels were set.
    steps: usize,
    scratch: Vec<u32>,
}

impl<'a, I: Integer> Pseudoflow<'a, I> {
    /// No edge carries anything, and no node is open.
    pub fn new(graph: &'a EdgeGraph, amounts: &'a NodeAmounts<I>) -> Self {
        let nodes = graph.node_count();
        let mut forest = vec![
            ForestNode::alone(
                I::zero(),
                Branch {
                    half: NONE,
                    limit: I::zero()
                }
            );
            nodes
        ];

        Self {
            graph,
            amounts,
            buckets: Buckets::new(&mut forest, &[], std::iter::empty()),
            forest,
            labels: vec![SETTLED; nodes],
            is_full: (0..graph.head.len())
                .map(|half| graph.is_closed(half))
                .collect(),
            next_half: vec![0; nodes],
            stages: Vec::new(),
            capacity_scale: I::zero(),
            open: Vec::new(),
            steps: 0,
            scratch: Vec::new(),
        }
    }

    pub fn is_open(&self, node: u32) -> bool {
        self.labels[node as usize] < SETTLED
    }

    fn settled_label(&self) -> u32 {
        SETTLED + self.stages.len() as u32 - 1
    }

    /// What a node has at a parameter of 0, with what the full edges bring and take.
    pub fn spare_with_full_edges(&self, node: u32) -> I {
        let unit = &self.amounts.capacity_factor;
        let mut spare = self.amounts.spare[node as usize].clone();
        for half in self.graph.halves(node) {
            let reverse = self.graph.reverse[half] as usize;
            if self.is_full[half] {
                spare -= self.graph.capacity(half, unit).unwrap_or_else(I::zero);
            }
            if self.is_full[reverse] {
                spare += self.graph.capacity(reverse, unit).unwrap_or_else(I::zero);
            }
        }
        spare
    }

    fn begin_stage(&mut self, parameter: Parameter<I>) {
        self.capacity_scale = self.amounts.capacity_factor.clone() * parameter.scale.clone();
        self.stages.push(parameter);
    }

    fn surplus(&self, node: u32, spare: I) -> I {
        let Parameter { value, scale } = &self.stages[self.stages.len() - 1];
        spare * scale.clone() - self.amounts.weight[node as usize].clone() * value.clone()
    }

    pub fn branch(&self, half: u32) -> Branch<I> {
        let limit = self.graph.capacity(half as usize, &self.capacity_scale);
        Branch {
            half,
            limit: limit.unwrap_or_else(|| I::from(-1)),
        }
    }

    /// Opens `nodes`, which are whole trees, and cuts those trees apart. Full edges stay full.
    pub fn restart(&mut self, nodes: Vec<u32>, parameter: Parameter<I>) {
        self.cut_apart(&nodes, parameter);
        self.reopen(nodes);
    }

    /// Begins a stage, with each of `nodes` a tree of its own.
    pub fn cut_apart(&mut self, nodes: &[u32], parameter: Parameter<I>) {
        let is_first = self.stages.is_empty();
        self.begin_stage(parameter);
        for node in nodes.iter().copied() {
            let spare = if is_first {
                self.amounts.spare[node as usize].clone()
            } else {
                self.spare_with_full_edges(node)
            };
            let surplus = self.surplus(node, spare);
            self.labels[node as usize] = 1 + u32::from(surplus.above_zero());
            self.forest[node as usize] = ForestNode::alone(
                surplus,
                Branch {
                    half: NONE,
                    limit: I::zero(),
                },
            );
            self.next_half[node as usize] = self.graph.halves(node).start as u32;
        }
    }

    /// Enlists the strong roots among `nodes`, whose labels are set.
    pub fn reopen(&mut self, nodes: Vec<u32>) {
        self.buckets = Buckets::new(&mut self.forest, &self.labels, nodes.iter().copied());
        self.open = nodes;
        self.steps = 0;
    }

    /// Works until every strong tree is settled. Returns false if time ran out.
    pub fn finish(&mut self, control: &Control) -> bool {
        let mut turns = 0;
        while let Some(root) = self.buckets.take(&self.forest) {
            if turns % BURST == 0 && control.expired() {
                return false;
            }
            turns += 1;

            let label = self.labels[root as usize];
            // The gap heuristic: labels fall by one at most along an edge with room, so no path leads past a gap.
            if self.buckets.has_gap_under(label) {
                self.settle(root);
                continue;
            }
            let (risen, outlet) = self.search(root, label);
            self.buckets.raise(label, risen);
            match outlet {
                Some((node, half)) => self.merge(root, node, half),
                None => self.buckets.enlist(&mut self.forest, root, label + 1),
            }

            self.steps += risen as usize;
            // Labels that rise one at a time lag behind the true distances, which one search restores.
            if self.steps > PATIENCE * self.open.len() {
                self.relabel_all();
            }
        }

        self.open
            .retain(|node| self.labels[*node as usize] < SETTLED);
        true
    }

    /// Searches the nodes that share the root's label, depth first, for a half with room that leads
    /// one label down. Those searched in vain rise, children first. Returns how many rose.
    fn search(&mut self, root: u32, label: u32) -> (u32, Option<(u32, u32)>) {
        let mut node = root;
        let mut risen = 0;
        loop {
            // An edge that led nowhere cannot do so until this label rises, so the scan goes on from where it stopped.
            let halves = self.next_half[node as usize] as usize..self.graph.halves(node).end;
            let leads_down = |half: &usize| {
                (self.labels[self.graph.head[*half] as usize] == label - 1) & !self.is_full[*half]
            };
            let found = halves.clone().find(leads_down);
            self.next_half[node as usize] = found.unwrap_or(halves.end) as u32;
            if let Some(half) = found {
                return (risen, Some((node, half as u32)));
            }

            let mut child = self.forest[node as usize].first_child;
            loop {
                while child != NONE && self.labels[child as usize] != label {
                    debug_assert!(
                        self.labels[child as usize] > label,
                        "a label falls away from its root"
                    );
                    child = self.forest[child as usize].next;
                }
                if child != NONE {
                    break;
                }

                // A node rises only after its children, which keeps labels from falling away from the root.
                self.labels[node as usize] = label + 1;
                self.next_half[node as usize] = self.graph.halves(node).start as u32;
                risen += 1;
                if node == root {
                    return (risen, None);
                }
                child = self.forest[node as usize].next;
                node = self.forest[node as usize].parent;
            }
            node = child;
        }
    }

    /// Turns a strong tree over so that it hangs by `half` from `outlet`, and passes its surplus up.
    fn merge(&mut self, root: u32, outlet: u32, half: u32) {
        let reverse = self.graph.reverse[half as usize] as usize;
        let mut flow = I::zero();
        // An edge that was full the other way joins the forest with that flow on it.
        if self.is_full[reverse] && !self.graph.is_closed(reverse) {
            flow = -self
                .graph
                .capacity(reverse, &self.capacity_scale)
                .unwrap_or_else(I::zero);
            self.is_full[reverse] = false;
            self.is_full[half as usize] = self.graph.is_closed(half as usize);
        }

        // The tree is turned to hang from the outlet, so each edge on the way to the old root is reversed.
        let mut node = outlet;
        let mut parent = self.graph.head[half as usize];
        let mut half = half;

        loop {
            let above = self.forest[node as usize].parent;
            if node != root {
                // The next search need not pass the siblings that this one has raised.
                bring_to_front(&mut self.forest, node);
                detach(&mut self.forest, node);
            }
            // A search is shortest when it meets the oldest branches first.
            match node == outlet {
                true => append(&mut self.forest, node, parent),
                false => prepend(&mut self.forest, node, parent),
            }

            let branch = self.branch(half);
            let own = &mut self.forest[node as usize];
            let old_branch = std::mem::replace(&mut own.edge, branch);
            let old_flow = std::mem::replace(&mut own.surplus, flow);
            if node == root {
                return self.push_up(root, old_flow);
            }
            flow = -old_flow;
            half = self.graph.reverse[old_branch.half as usize];
            parent = node;
            node = above;
        }
    }

    fn push_up(&mut self, mut node: u32, mut amount: I) {
        while amount.above_zero() {
            self.steps += 1;
            let own = &mut self.forest[node as usize];
            let parent = own.parent;
            own.surplus += amount.clone();
            if parent == NONE {
                // A root that was strong before is listed already.
                if own.surplus.above_zero() && own.surplus <= amount {
                    self.buckets
                        .enlist(&mut self.forest, node, self.labels[node as usize]);
                }
                return;
            }
            if let Some(overflow) = self.split_if_full(node) {
                amount -= overflow;
            }
            node = parent;
        }
    }

    /// If the edge to a node's parent cannot carry its surplus, the node becomes a strong root with
    /// the overflow, which is returned.
    #[inline(always)]
    fn split_if_full(&mut self, node: u32) -> Option<I> {
        let own = &mut self.forest[node as usize];
        if own.surplus <= own.edge.limit || own.edge.limit < I::zero() {
            return None;
        }
        own.surplus -= own.edge.limit.clone();
        let overflow = own.surplus.clone();
        self.is_full[own.edge.half as usize] = true;
        // Even along a one-way arc, what was sent can now be sent back.
        self.is_full[self.graph.reverse[own.edge.half as usize] as usize] = false;

        detach(&mut self.forest, node);
        self.buckets
            .enlist(&mut self.forest, node, self.labels[node as usize]);
        Some(overflow)
    }

    fn settle(&mut self, root: u32) {
        self.scratch.push(root);
        descend(&self.forest, &mut self.scratch);
        let settled = self.settled_label();
        for node in self.scratch.drain(..) {
            self.buckets
                .remove(std::mem::replace(&mut self.labels[node as usize], settled));
        }
    }

    /// Closes the open nodes at the present stage.
    pub fn settle_all(&mut self) -> Vec<u32> {
        let settled = self.settled_label();
        self.open
            .iter()
            .for_each(|node| self.labels[*node as usize] = settled);
        std::mem::take(&mut self.open)
    }

    #[cold]
    fn relabel_all(&mut self) {
        let graph = self.graph;
        let settled = self.settled_label();
        relabel(
            &self.forest,
            &mut self.labels,
            &self.open,
            settled,
            |node, reach| {
                let with_room = graph
                    .halves(node)
                    .filter(|half| !self.is_full[graph.reverse[*half] as usize]);
                with_room.for_each(|half| reach(graph.head[half]));
            },
        );

        for node in &self.open {
            self.next_half[*node as usize] = graph.halves(*node).start as u32;
        }
        self.buckets = Buckets::new(&mut self.forest, &self.labels, self.open.iter().copied());
        self.steps = 0;
    }

    /// After a finish: what the open nodes lack, in the units of the last stage.
    pub fn shortage(&self) -> I {
        let roots = self
            .open
            .iter()
            .map(|node| &self.forest[*node as usize])
            .filter(|own| own.is_root());
        roots.fold(I::zero(), |shortage, root| shortage - root.surplus.clone())
    }

    /// After a finish: lowers the needs of the open nodes. The forest and the labels stay valid.
    pub fn lower_to(&mut self, parameter: Parameter<I>) {
        self.begin_stage(parameter);
        let mut nodes = std::mem::take(&mut self.scratch);
        nodes.extend(
            self.open
                .iter()
                .filter(|node| self.forest[**node as usize].is_root()),
        );
        descend(&self.forest, &mut nodes);
        for node in self.open.iter().copied() {
            self.forest[node as usize].surplus =
                self.surplus(node, self.spare_with_full_edges(node));
        }

        // Children come before parents, so that each edge gets the surplus of its whole subtree.
        for node in nodes.drain(..).rev() {
            let parent = self.forest[node as usize].parent;
            if parent == NONE {
                if self.forest[node as usize].surplus.above_zero() {
                    self.buckets
                        .enlist(&mut self.forest, node, self.labels[node as usize]);
                }
                continue;
            }
            self.forest[node as usize].edge = self.branch(self.forest[node as usize].edge.half);
            let surplus = self.forest[node as usize].surplus.clone();
            let overflow = self.split_if_full(node).unwrap_or_else(I::zero);
            self.forest[parent as usize].surplus += surplus - overflow;
        }
        self.scratch = nodes;
    }
}
