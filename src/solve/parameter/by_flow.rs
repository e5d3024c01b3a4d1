//! The highest parameter as a flow, whose cut and rates are proved like any other evidence.

use super::demand::{Bracket, ParametricDemand, SearchEnd};
use crate::Control;
use crate::error::Result;
use crate::flow::general::Basis;
use crate::formulation::{FlowEngine, FlowGraph};
use crate::model::Model;
use crate::number::Rational;
use crate::proof::bounds::side_by_side;

/// It starts from `basis`, and leaves its own there.
pub(in crate::solve) fn by_flow(
    engine: &FlowEngine,
    basis: &mut Basis,
    model: &Model,
    demand: &ParametricDemand<'_>,
    with_policy: bool,
    control: &Control,
) -> Result<Bracket> {
    control.phase("maximum flow");
    let highest = engine.highest_parameter(model, demand.needs(), basis, with_policy, control)?;

    control.phase("proving");
    let mut bracket = Bracket::default();
    let (ceiling, floor) = side_by_side(
        model,
        || demand.ceiling(model, highest.prices),
        || highest.policy.map(|policy| demand.floor(model, policy)),
    );
    bracket.cap(ceiling);
    match floor {
        Some(floor) => bracket.raise(floor),
        // The engine has audited its flow in integers.
        None => bracket.lower = highest.parameter.clone(),
    }

    bracket.ending = match highest.parameter {
        _ if bracket.lower.is_some() && bracket.lower == bracket.upper => SearchEnd::Settled,
        None if !control.expired() => SearchEnd::Infeasible,
        _ => SearchEnd::OutOfTime,
    };
    Ok(bracket)
}

/// Gives a settled bracket the policy of every breakpoint of the parametric flow.
pub(in crate::solve) fn balance_flow(
    model: &Model,
    demand: &ParametricDemand<'_>,
    bracket: &mut Bracket,
    control: &Control,
) -> Result<()> {
    let mut queues = demand.is_queue.iter().zip(&bracket.prices.demand);
    if queues.all(|(is_queue, price)| !is_queue || price.is_positive()) {
        return Ok(());
    }

    control.phase("tiers");
    // Only a negative level can make a need negative, and a queue must then not share its stock's node.
    let is_queue = |pair: usize| demand.is_queue[pair];
    let engine = match bracket.lower.as_ref().is_some_and(Rational::is_negative) {
        _ if !model.is_network() => FlowEngine::Bipartite,
        true => FlowEngine::General(FlowGraph::split(model, is_queue)?.into()),
        false => FlowEngine::General(FlowGraph::merged(model, is_queue)?.into()),
    };
    match engine.balanced_policy(model, demand.needs(), control)? {
        Some(policy) => bracket.raise(demand.floor(model, policy)),
        None => bracket.ending = SearchEnd::OutOfTime,
    }
    Ok(())
}
