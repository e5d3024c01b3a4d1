//! With one commodity and no losses: the queues that can get no more than the margin.
//!
//! A queue can get more exactly if the residual graph of an optimal policy has a path to it, from
//! output that is not used or from a queue that has more than it needs.

use crate::adjacency::Adjacency;
use crate::model::{Links, Model, Policy};
use crate::number::{Rational, ZERO};

/// Node j is entity j's stock, node `count + i` is entity i's queue, and the last node is the pool.
struct Residual<'m> {
    model: &'m Model,
    arcs: Vec<(u32, u32)>,
    /// What each entity could still send.
    spare: Vec<Rational>,
}

impl Residual<'_> {
    fn queue(&self, entity: usize) -> usize {
        self.model.entity_count() + entity
    }

    fn receiver(&self, entity: usize) -> usize {
        if self.model.relays(entity) {
            entity
        } else {
            self.queue(entity)
        }
    }

    fn add(&mut self, from: usize, to: usize) {
        self.arcs.push((from as u32, to as u32));
    }

    /// Each flow can be taken back, and each arc with room can carry more.
    fn add_links(&mut self, policy: &Policy) {
        let model = self.model;
        let mut loads = std::collections::HashMap::<_, Rational>::new();
        for flow in &policy.flows {
            let receiver = if flow.link.is_some() {
                self.receiver(flow.to)
            } else {
                self.queue(flow.to)
            };
            self.spare[flow.from] -= &flow.rate;
            if receiver == flow.to {
                self.spare[flow.to] += &flow.rate;
            }
            self.add(receiver, flow.from);
            if let Some(link) = flow.link
                && model.network().capacity(link, 0).is_some()
            {
                *loads.entry((link, flow.from)).or_default() += &flow.rate;
            }
        }

        for arc in model.network().arcs() {
            let load = || loads.get(&(arc.link, arc.from)).unwrap_or(&ZERO);
            let capacity = model.network().capacity(arc.link, 0);
            if capacity.is_none_or(|capacity| load() < capacity) {
                self.add(arc.from, self.receiver(arc.to));
            }
        }
    }
}

/// For each entity, whether it is such a queue.
pub(super) fn tight_queues(
    model: &Model,
    policy: &Policy,
    is_at_margin: impl Fn(usize) -> bool,
) -> Vec<bool> {
    let count = model.entity_count();
    let pool = 2 * count;
    let spare = (0..count)
        .map(|entity| model.peak_output(entity, 0))
        .collect();
    let mut residual = Residual {
        model,
        arcs: Vec::new(),
        spare,
    };
    residual.add_links(policy);

    let is_pooled = *model.links() == Links::All;
    for entity in 0..count {
        residual.add(entity, residual.queue(entity));
        if is_pooled {
            residual.add(entity, pool);
            residual.add(pool, residual.receiver(entity));
        }
    }

    let unused = (0..count).filter(|entity| residual.spare[*entity].is_positive());
    let mut pending: Vec<_> = unused
        .chain(
            (0..count)
                .filter(|queue| !is_at_margin(*queue))
                .map(|queue| count + queue),
        )
        .collect();

    let graph = Adjacency::from_pairs(pool + 1, residual.arcs.iter().copied());
    let mut reached = vec![false; pool + 1];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            pending.extend(graph.of(node).iter().map(|next| *next as usize));
        }
    }
    reached[count..pool]
        .iter()
        .map(|reached| !reached)
        .collect()
}
