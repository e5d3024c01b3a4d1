//! Chooses the engine: the fastest that is exact for the model, or else the linear program.
//!
//! An engine holds what it can keep from one row to the next. Whatever it finds is proved in the same
//! way, so a poor choice costs time and never the answer.

use super::Solver;
use super::cost::MeritOrder;
use crate::error::Result;
use crate::formulation::{FlowEngine, FlowGraph};
use crate::lp::Program;
use crate::lp::search::{Fallback, Method};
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

/// From this many modes on, their columns are most of a program.
const MANY_MODES: usize = 300;
/// With this many columns to a row, few of them ever enter a basis.
const COLUMNS_A_ROW: usize = 3;
/// From this many commodities on, the links that they share couple too much to be eliminated one by one.
const MANY_COMMODITIES: usize = 16;
/// A whole factor pays up to this many multiplications for each column.
const MULTIPLICATIONS_A_COLUMN: f64 = 1e5;
/// Where the quartiles of the needs are this far apart, the central path bends at each order of magnitude.
const WIDE_RANGE: f64 = 1e3;

/// Whether a program's needs span so many orders of magnitude that pivots beat interior steps.
pub(super) fn is_wide(program: &Program) -> bool {
    let bounds = program.scaled_bounds();
    let mut needs: Vec<_> = bounds[..program.nodes]
        .iter()
        .filter(|bound| **bound < 0.0)
        .map(|bound| -bound)
        .collect();
    if program.is_small() || needs.is_empty() {
        return false;
    }
    let count = needs.len();
    let [low, high] = [1, 3].map(|quarters| {
        *needs
            .select_nth_unstable_by(quarters * count / 4, f64::total_cmp)
            .1
    });
    high > WIDE_RANGE * low
}

/// The method that suits the program of a highest parameter. One that `wants_face` needs the sharper point of
/// the usual method, or a vertex.
pub(super) fn first_method(
    model: &Model,
    program: &Program,
    wants_face: bool,
) -> (Method, Option<Fallback>) {
    let modes: usize = model
        .schedules()
        .iter()
        .map(|schedule| schedule.modes().len())
        .sum();
    let has_many_modes = modes >= MANY_MODES;
    let is_traffic =
        model.commodity_count() >= MANY_COMMODITIES && !model.network().list().capacity.is_empty();

    if is_wide(program)
        || has_many_modes && program.columns.len() >= COLUMNS_A_ROW * program.rows.len()
    {
        (Method::Simplex, None)
    } else if (has_many_modes || is_traffic) && !wants_face {
        let most_multiplications = MULTIPLICATIONS_A_COLUMN * program.columns.len() as f64;
        (
            Method::Direct,
            Some(Fallback {
                most_multiplications,
                method: Method::Striding,
            }),
        )
    } else {
        (Method::Striding, None)
    }
}
