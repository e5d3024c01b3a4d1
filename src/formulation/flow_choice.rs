//! Chooses the flow: bipartite if the model is plain, and else on its graph.

use super::bipartite::Producers;
use super::flow::{Highest, Needs, Tiers};
use super::graph::FlowGraph;
use crate::Control;
use crate::error::Result;
use crate::model::Model;
use crate::number::Rational;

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
