//! The two flows behind one interface.

use super::bipartite::Producers;
use super::flow::{Highest, Needs};
use super::graph::FlowGraph;
use crate::Control;
use crate::error::Result;
use crate::flow::general::Basis;
use crate::model::{Model, Policy};
use crate::number::Rational;

pub(crate) enum FlowEngine {
    /// For a plain model. It needs no graph but the model's own lists of neighbours.
    Bipartite,
    General(Box<FlowGraph>),
}

impl FlowEngine {
    /// A general flow starts from `basis`, and leaves its own there.
    pub fn highest_parameter(
        &self,
        model: &Model,
        needs: Needs<'_>,
        basis: &mut Basis,
        with_policy: bool,
        control: &Control,
    ) -> Result<Highest> {
        let Self::General(graph) = self else {
            return Producers::new(model).highest_parameter(needs, with_policy, control);
        };
        let found = graph.highest_parameter(model, needs, basis, with_policy, control)?;

        // One node can be a relay's stock and its queue, unless its need turns negative and counts as supply.
        let turns_negative = |parameter: &Rational| {
            let mut needs = needs.base.iter().zip(needs.direction);
            parameter.is_negative()
                && needs.any(|(base, direction)| (base + parameter * direction).is_negative())
        };
        if found.parameter.as_ref().is_some_and(turns_negative) {
            let split = FlowGraph::split(model, |entity| needs.is_queue[entity])?;
            return split.highest_parameter(
                model,
                needs,
                &mut Basis::default(),
                with_policy,
                control,
            );
        }
        Ok(found)
    }

    /// Every queue has a positive direction, and a node of its own if its need can be negative. `None` if time ran out.
    pub fn balanced_policy(
        &self,
        model: &Model,
        needs: Needs<'_>,
        control: &Control,
    ) -> Result<Option<Policy>> {
        match self {
            Self::Bipartite => Producers::new(model).balanced_policy(needs, control),
            Self::General(graph) => graph.balanced_policy(model, needs, control),
        }
    }
}
