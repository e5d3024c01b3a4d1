//! Chooses the engine: the fastest that is exact for the model, or else the linear program.
//!
//! An engine holds what it can keep from one row to the next. Whatever it finds is proved in the same
//! way, so a poor choice costs time and never the answer.

use super::Solver;
use super::cost::MeritOrder;
use crate::error::Result;
use crate::formulation::{FlowEngine, FlowGraph};
use crate::model::Model;
use crate::number::Rational;
use crate::proof::Market;

/// What searches for a highest parameter.
pub(crate) enum ParameterEngine {
    Flow(FlowEngine),
    Program,
}

/// What searches for a least cost.
pub(crate) enum CostEngine {
    /// Only what is lacking counts, at one price.
    Flow(FlowGraph, Rational),
    Merit(MeritOrder),
    Program,
}

impl ParameterEngine {
    /// `graph` states the model as a general flow, if it comes to that.
    pub fn new(
        model: &Model,
        solver: Solver,
        graph: impl FnOnce() -> Result<FlowGraph>,
    ) -> Result<Self> {
        Ok(if !model.is_flow() || solver != Solver::Auto {
            Self::Program
        } else if model.is_network() {
            Self::Flow(FlowEngine::General(graph()?.into()))
        } else {
            Self::Flow(FlowEngine::Bipartite)
        })
    }
}

impl CostEngine {
    pub fn new(model: &Model, market: Market<'_>) -> Result<Self> {
        if let Some(merit) = MeritOrder::new(model, market) {
            return Ok(Self::Merit(merit));
        }

        let has_costs = market.cost_weight().is_positive() && model.has_costs();
        let price = |pair: usize| market.purchase_price(model, pair);
        if model.is_flow()
            && !has_costs
            && let Some(first) = price(0).filter(|price| price.is_positive())
            && (1..model.pair_count()).all(|pair| price(pair) == Some(first))
        {
            return Ok(Self::Flow(
                FlowGraph::merged(model, |_| true)?,
                first.clone(),
            ));
        }
        Ok(Self::Program)
    }
}
