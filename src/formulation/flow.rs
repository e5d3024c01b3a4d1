//! One commodity with no losses as a flow: bipartite if the model is plain, and else on its graph.

use super::bipartite::Producers;
use super::graph::FlowGraph;
use crate::Control;
use crate::error::Result;
use crate::model::{Model, Policy, Prices};
use crate::number::Rational;

/// At the parameter t a queue needs `base + t * direction`. Each list has an entry for every pair,
/// which is 0 where it is no queue.
#[derive(Clone, Copy)]
pub(crate) struct Needs<'a> {
    pub is_queue: &'a [bool],
    pub base: &'a [Rational],
    pub direction: &'a [Rational],
}

/// What a flow shows of the highest parameter that can be served.
pub(crate) struct Highest {
    /// `None` if there is none, or time ran out. The engine has audited its flow in integers.
    pub parameter: Option<Rational>,
    /// They are 1 on the largest cut that stops it, or on the tightest found in time.
    pub prices: Prices,
    /// Only if asked for, or if time ran out.
    pub policy: Option<Policy>,
}

/// Parameters in rising order, each with its queues, and the policy that earns them.
pub(crate) struct Tiers {
    pub tiers: Vec<(Rational, Vec<usize>)>,
    pub policy: Policy,
}

/// The least unserved demand of a flow. The lists are empty if there is none.
#[derive(Default)]
pub(crate) struct UnservedFlow {
    pub total: Rational,
    /// By entity, spread so that the largest share of any demand is least, then the next.
    pub amounts: Vec<(usize, Rational)>,
    /// The lowest and the highest prices that prove it.
    pub prices: Vec<Prices>,
    pub policy: Option<Policy>,
}

impl Needs<'_> {
    pub fn highest_parameter(
        self,
        model: &Model,
        with_policy: bool,
        control: &Control,
    ) -> Result<Highest> {
        if !model.is_network() {
            return Producers::new(model).highest_parameter(self, with_policy, control);
        }

        // One node can be a relay's stock and its queue, unless its need turns negative and counts as supply.
        let found = FlowGraph::merged(model, |entity| self.is_queue[entity])?.highest_parameter(
            model,
            self,
            with_policy,
            control,
        )?;

        let turns_negative = |parameter: &Rational| {
            let mut needs = self.base.iter().zip(self.direction);
            parameter.is_negative()
                && needs.any(|(base, direction)| (base + parameter * direction).is_negative())
        };
        if found.parameter.as_ref().is_some_and(turns_negative) {
            return FlowGraph::split(model, |entity| self.is_queue[entity])?.highest_parameter(
                model,
                self,
                with_policy,
                control,
            );
        }
        Ok(found)
    }

    /// Every queue has a positive direction. `None` if time ran out.
    pub fn tiers(self, model: &Model, control: &Control) -> Result<Option<Tiers>> {
        match model.is_network() {
            true => {
                FlowGraph::split(model, |entity| self.is_queue[entity])?.tiers(model, self, control)
            }
            false => Producers::new(model).tiers(self, control),
        }
    }
}
