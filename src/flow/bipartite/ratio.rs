//! The least ratio (supply within reach - base need) / weight over all sets of queues.
//!
//! Method: Newton's steps on one pseudoflow. The queues left open at a parameter form a set of lower
//! ratio, which is the next parameter. Needs only fall, so the forest and its labels are kept and settled
//! nodes stay out. A settled queue has slack at every later parameter, so the last set is the largest
//! minimising one.
//!
//! Cost: little more than that of one maximum flow.
//! Source: Dinkelbach, *On nonlinear fractional programming* (1967).

use super::integer_network::{IntegerNetwork, QueueSet};
use super::pseudoflow::BipartiteFlow;
use crate::Control;
use crate::flow::integer::Integer;

/// How a search for the least ratio ended.
pub(super) struct LeastRatio<'a, I> {
    /// The largest minimising set, or if time ran out the best set so far.
    pub cut: QueueSet<I>,
    pub complete: bool,
    pub flow: BipartiteFlow<'a, I>,
}

/// `unit` is the worth of parameter 1, for progress reports. A cut of weight 0 means that no parameter is
/// low enough.
pub(super) fn least_ratio<'a, I: Integer>(
    network: &'a IntegerNetwork<'a, I>,
    unit: f64,
    control: &Control,
) -> LeastRatio<'a, I> {
    let mut cut = network.everyone();
    let mut flow = BipartiteFlow::new(network, cut.ratio());
    let lower = network.ratio_alone() * unit;

    loop {
        control.bounds("maximum flow", lower, cut.ratio().exact().to_f64() * unit);
        control.work("maximum flow", 1, 0);
        if !flow.finish(control) {
            return LeastRatio {
                cut,
                complete: false,
                flow,
            };
        }

        match flow.short_set() {
            Some(short) if short.weight.above_zero() => cut = short,
            Some(hopeless) => {
                return LeastRatio {
                    cut: hopeless,
                    complete: true,
                    flow,
                };
            }
            None => {
                flow.audit();
                return LeastRatio {
                    cut,
                    complete: true,
                    flow,
                };
            }
        }
        flow.lower_to(cut.ratio());
    }
}
