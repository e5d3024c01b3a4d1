//! The least ratio (supply within reach - base need) / weight over all sets of queues.
//!
//! Method: Newton's steps on one preflow, from the ratio of a guessed set. If that level can be
//! served it is the answer. If not, each global relabelling lists the open queues by distance, every
//! prefix of that list is a set whose ratio bounds the answer, and the level drops to the best of
//! them at once. Needs only fall, so the flow stays useful and settled nodes stay out. The level
//! stays on a grid, strictly above the best ratio, which keeps the whole of the largest minimising
//! set open. A last flow at the exact ratio proves it.
//!
//! Cost: about that of one maximum flow.
//! Source: the parametric flow of Gallo, Grigoriadis and Tarjan, and Dinkelbach's iteration.

use super::guess;
use super::integer::Integer;
use super::whole::{Cut, Whole};
use crate::Control;

/// How a search for the least ratio ended.
pub(super) struct Outcome<I> {
    /// The largest minimising set, or if time ran out the best set so far.
    pub cut: Cut<I>,
    pub complete: bool,
    /// On the arcs into `cut`, it is in the units of a search restarted at that cut.
    pub flow: Vec<I>,
}

/// `grid` is at least the total weight. `unit` is the worth of level 1, for progress reports. A cut
/// of weight 0 means that no level is low enough.
pub(super) fn least_ratio<I: Integer>(network: &Whole<'_, I>, grid: &I, unit: f64, control: &Control) -> Outcome<I> {
    let (mut search, guess) = guess::start(network, grid, control);
    let mut complete = search.descend(unit, control);
    search.audit(0..network.base.len() + network.supply.len());
    if search.preflow.open.is_empty() {
        let cut = if guess.queues.len() == network.base.len() {
            guess
        } else {
            network.cut(&search.preflow.tight_queues(&network.is_queue))
        };
        return Outcome { cut, complete, flow: search.preflow.flow };
    }
    let mut cut = search.cut();
    while complete && cut.weight.above_zero() {
        let open = search.preflow.open.clone();
        search.rescale(&cut, grid);
        complete = search.finish(control);
        search.audit(open.iter().map(|node| *node as usize));
        if search.preflow.open.is_empty() {
            break;
        }
        cut = search.cut();
    }
    Outcome { cut, complete, flow: search.preflow.flow }
}
