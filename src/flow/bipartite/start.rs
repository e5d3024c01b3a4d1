//! The forest that a flow starts from.
//!
//! Each entity starts by serving itself. An economy is *level* if that nearly balances every entity.
//! Then any surplus can pass through any entity, and would have to travel far, one label at a time.
//! A spanning forest of the links carries all of them in one pass.

use std::hint::select_unpredictable;

use crate::adjacency::Adjacency;
use crate::flow::forest::{ForestNode, NONE, prepend};
use crate::flow::integer::Integer;

/// In a smaller economy no surplus has far to go.
const LEAST_LEVEL: u32 = 256;
/// The entities looked at to tell whether an economy is level.
const SAMPLE: usize = 64;

/// Surpluses that add up at random grow as the root of their count. Do the rates dwarf even that?
pub(super) fn is_level<I: Integer>(forest: &[ForestNode<I>], queues: u32) -> bool {
    if queues < LEAST_LEVEL {
        return false;
    }

    let (asked, made) = forest.split_at(queues as usize);
    let mut supply = 0.0;
    let mut imbalance = 0.0;
    for (asked, made) in asked.iter().zip(made).step_by(asked.len() / SAMPLE + 1) {
        supply += made.surplus.approximate();
        imbalance += (made.surplus.approximate() + asked.surplus.approximate()).abs();
    }
    supply > imbalance * f64::from(queues).sqrt()
}

/// Joins two roots. Returns the root of both: the producer if it has more than the queue asks.
#[inline]
pub(super) fn serve_itself<I: Integer>(
    forest: &mut [ForestNode<I>],
    queue: u32,
    producer: u32,
) -> u32 {
    let asked = forest[queue as usize].surplus.clone();
    let left = asked.clone() + forest[producer as usize].surplus.clone();
    let has_more = !asked.above_zero() & left.above_zero();

    let (child, root) = select_unpredictable(has_more, (queue, producer), (producer, queue));
    prepend(forest, child, root);
    forest[root as usize].surplus = left;
    root
}

/// Joins the entities that can serve themselves along a breadth-first forest, from the leaves up,
/// wherever a link runs the way that the surplus must go and no flow turns negative.
pub(super) fn span<I: Integer>(
    forest: &mut [ForestNode<I>],
    queues: u32,
    consumers: &Adjacency,
    self_serving: Vec<bool>,
) {
    for (entity, parent) in breadth_first(consumers, self_serving).into_iter().rev() {
        let root = serve_itself(forest, entity, queues + entity);
        if parent == NONE {
            continue;
        }

        let surplus = forest[root as usize].surplus.clone();
        let gives = root != entity;
        let host = if gives { parent } else { queues + parent };
        let left = forest[host as usize].surplus.clone() + surplus.clone();
        let fits = match gives {
            true => consumers.links(entity as usize, parent) && !left.above_zero(),
            false => !surplus.above_zero() && left.above_zero(),
        };
        if fits {
            prepend(forest, root, host);
            forest[host as usize].surplus = left;
        }
    }
}

/// The `waiting` entities, each after a parent that has a link to it.
fn breadth_first(consumers: &Adjacency, mut waiting: Vec<bool>) -> Vec<(u32, u32)> {
    let mut order = Vec::with_capacity(waiting.len());
    let mut visited = 0;
    for root in 0..waiting.len() {
        if std::mem::take(&mut waiting[root]) {
            order.push((root as u32, NONE));
        }
        while let Some(&(parent, _)) = order.get(visited) {
            visited += 1;
            for entity in consumers.of(parent as usize) {
                if waiting
                    .get_mut(*entity as usize)
                    .is_some_and(std::mem::take)
                {
                    order.push((*entity, parent));
                }
            }
        }
    }
    order
}
