//! Solves rows that do not depend on each other, for either objective. A single model is one such row.
//!
//! Rows are *alike* if one engine can serve them all. The engine of the workspace's own model is made
//! once. A warm start lasts for one call, so that threads can share a workspace and the answers do
//! not depend on their number.

use super::cost::{self, LeastCost, Precision, Unserved, least_cost};
use super::engine::{CostEngine, ParameterEngine};
use super::parameter::{self, Bracket, ParametricDemand, SearchEnd, Wanted};
use super::{SolveOptions, Solver};
use crate::Control;
use crate::error::Result;
use crate::flow::general::Basis;
use crate::formulation::FlowGraph;
use crate::model::Model;
use crate::proof::Market;

/// Up to this size a program is quick, and its prices lie further inside their range than a flow's.
const CENTRED_ENTITIES: usize = 30;

/// What rows are solved for.
pub(crate) trait Objective {
    type Engine;

    fn engine(&self, model: &Model) -> Result<Self::Engine>;

    /// Whether it asks the same of two rows that differ only in amounts.
    fn asks_same_of(&self, _one: &Model, _other: &Model) -> bool {
        true
    }
}

pub(crate) struct Workspace<O: Objective> {
    objective: O,
    model: Model,
    engine: O::Engine,
}

impl<O: Objective> Workspace<O> {
    pub fn new(model: &Model, objective: O) -> Result<Self> {
        Ok(Self {
            engine: objective.engine(model)?,
            model: model.clone(),
            objective,
        })
    }

    /// Sorts `rows` into groups that are alike, and gives back what `solve` makes of each, in the
    /// order of the rows.
    fn by_groups<T>(
        &self,
        rows: &[Model],
        solve: impl Fn(&O::Engine, &[Model]) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        // A flow's graph holds the capacities, while a program takes them as bounds.
        let is_alike = |one: &Model, other: &Model| {
            one.has_coefficients_of(other)
                && (!one.is_flow() || one.has_links_of(other))
                && self.objective.asks_same_of(one, other)
        };
        if rows.iter().all(|row| is_alike(&self.model, row)) {
            return solve(&self.engine, rows);
        }

        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (at, row) in rows.iter().enumerate() {
            match groups
                .iter_mut()
                .find(|group| is_alike(&rows[group[0]], row))
            {
                Some(group) => group.push(at),
                None => groups.push(vec![at]),
            }
        }

        let mut answers = Vec::with_capacity(rows.len());
        for group in groups {
            let own: Vec<_> = group.iter().map(|at| rows[*at].clone()).collect();
            let found = solve(&self.objective.engine(&own[0])?, &own)?;
            answers.extend(group.into_iter().zip(found));
        }
        answers.sort_by_key(|(at, _)| *at);
        Ok(answers.into_iter().map(|(_, answer)| answer).collect())
    }
}

/// The margin of each row.
pub(crate) struct Margins<'a> {
    pub options: &'a SolveOptions,
}

impl Objective for Margins<'_> {
    type Engine = ParameterEngine;

    fn engine(&self, model: &Model) -> Result<ParameterEngine> {
        let graph = || FlowGraph::merged(model, |pair| model.is_queue(pair));
        ParameterEngine::new(model, self.options.solver, graph)
    }

    /// A demand that falls to 0 takes its queue out of the question.
    fn asks_same_of(&self, one: &Model, other: &Model) -> bool {
        one.queues().eq(other.queues())
    }
}

impl Workspace<Margins<'_>> {
    /// Each of `rows` is the model under other numbers. `None` for one that has no queue.
    pub fn margins(&self, rows: &[Model]) -> Result<Vec<Option<Bracket>>> {
        let options = self.objective.options;
        self.by_groups(rows, |engine, rows| {
            if rows.first().is_none_or(|row| row.queues().next().is_none()) {
                return Ok(rows.iter().map(|_| None).collect());
            }

            // A flow keeps its forest from row to row. A program settles what rows it can from one
            // basis, and each of the others gets a search of its own.
            let mut basis = Basis::default();
            let mut warm = match engine {
                ParameterEngine::Program => parameter::warm_margins(rows, options)?,
                ParameterEngine::Flow(_) => Vec::new(),
            }
            .into_iter();

            let solve = |row: &Model| {
                if let Some(Some(bracket)) = warm.next() {
                    return Ok(Some(bracket));
                }
                let demand = ParametricDemand::even(row, row.demands().into());
                search(engine, &mut basis, row, &demand, Wanted::Bounds, options).map(Some)
            };
            rows.iter().map(solve).collect()
        })
    }
}

/// The highest parameter of any demand, for one model.
pub(crate) fn highest_parameter(
    model: &Model,
    demand: &ParametricDemand<'_>,
    wanted: Wanted,
    options: &SolveOptions,
) -> Result<Bracket> {
    let graph = || FlowGraph::merged(model, |pair| demand.is_queue[pair]);
    let engine = ParameterEngine::new(model, options.solver, graph)?;
    search(
        &engine,
        &mut Basis::default(),
        model,
        demand,
        wanted,
        options,
    )
}

fn search(
    engine: &ParameterEngine,
    basis: &mut Basis,
    model: &Model,
    demand: &ParametricDemand<'_>,
    wanted: Wanted,
    options: &SolveOptions,
) -> Result<Bracket> {
    // A flow has its own way to every level, whatever found the first.
    let balances_flow = model.is_flow() && matches!(wanted, Wanted::Balanced { .. });
    let wanted = if balances_flow {
        Wanted::Policy
    } else {
        wanted
    };
    let mut bracket = match engine {
        ParameterEngine::Flow(flow) => parameter::by_flow(
            flow,
            basis,
            model,
            demand,
            wanted != Wanted::Bounds,
            &options.control,
        )?,
        ParameterEngine::Program => parameter::by_program(model, demand, wanted, options)?,
    };
    if bracket.ending == SearchEnd::OutOfTime {
        demand.add_simplest_bounds(model, &mut bracket);
    }
    name_largest_bottleneck(model, demand, options, &mut bracket)?;
    if balances_flow && bracket.ending == SearchEnd::Settled {
        parameter::balance_flow(model, demand, &mut bracket, &options.control)?;
    }
    Ok(bracket)
}

/// A flow's bottleneck is its largest cut, which the prices of a program need not name.
fn name_largest_bottleneck(
    model: &Model,
    demand: &ParametricDemand<'_>,
    options: &SolveOptions,
    bracket: &mut Bracket,
) -> Result<()> {
    if model.is_flow() && options.solver != Solver::Auto && bracket.ending == SearchEnd::Settled {
        let options = SolveOptions {
            solver: Solver::Auto,
            ..options.clone()
        };
        let by_flow = highest_parameter(model, demand, Wanted::Bounds, &options)?;
        bracket.ending = by_flow.ending;
        bracket.cap(demand.ceiling(model, by_flow.prices));
    }
    Ok(())
}

/// The least cost of each row, in one market.
pub(crate) struct Costs<'a> {
    market: Market<'a>,
    precision: Precision<'a>,
    control: Control,
}

impl Objective for Costs<'_> {
    type Engine = CostEngine;

    fn engine(&self, model: &Model) -> Result<CostEngine> {
        CostEngine::new(model, self.market)
    }
}

impl<'a> Workspace<Costs<'a>> {
    pub fn for_costs(
        model: &Model,
        market: Market<'a>,
        precision: Precision<'a>,
        control: &Control,
    ) -> Result<Self> {
        let control = control.clone();
        Self::new(
            model,
            Costs {
                market,
                precision,
                control,
            },
        )
    }

    fn costs_by(&self, engine: &CostEngine, rows: &[Model]) -> Result<Vec<LeastCost>> {
        let Costs {
            market,
            precision,
            control,
        } = &self.objective;
        Ok(match engine {
            CostEngine::Program => cost::warm::least_costs(rows, *market, *precision, control)?,
            CostEngine::Merit(merit) => rows
                .iter()
                .map(|row| merit.least_cost(row, *market))
                .collect(),
            CostEngine::Flow(graph, price) => {
                let found = rows
                    .iter()
                    .zip(cost::by_flow::least_unserved(graph, rows, true, control)?);
                found
                    .map(|(row, flow)| cost::by_flow::cost(row, flow, price))
                    .collect()
            }
        })
    }

    /// Each of `rows` is the model under other numbers. Prices may lie at a corner of their range.
    pub fn costs(&self, rows: &[Model]) -> Result<Vec<LeastCost>> {
        self.by_groups(rows, |engine, rows| self.costs_by(engine, rows))
    }

    /// One row, with prices inside their range.
    pub fn cost(&self, row: &Model) -> Result<LeastCost> {
        let Costs {
            market,
            precision,
            control,
        } = &self.objective;
        let is_centred =
            market.cost_weight().is_positive() && row.entity_count() <= CENTRED_ENTITIES;
        let solve = |engine: &CostEngine, rows: &[Model]| match engine {
            CostEngine::Flow(..) if is_centred => {
                Ok(vec![least_cost(row, *market, *precision, control)?])
            }
            _ => self.costs_by(engine, rows),
        };
        Ok(self.by_groups(std::slice::from_ref(row), solve)?.remove(0))
    }

    /// The market is [`Market::Unserved`]. An answer is `None` if time ran out.
    pub fn unserved(&self, rows: &[Model], with_policies: bool) -> Result<Vec<Option<Unserved>>> {
        self.by_groups(rows, |engine, rows| {
            // A flow says who is short without a policy, which saves most of a row's time.
            if let CostEngine::Flow(graph, _) = engine {
                let flows = cost::by_flow::least_unserved(
                    graph,
                    rows,
                    with_policies,
                    &self.objective.control,
                )?;
                return Ok(flows
                    .into_iter()
                    .map(|flow| flow.map(Unserved::of_flow))
                    .collect());
            }
            let costs = rows.iter().zip(self.costs_by(engine, rows)?);
            Ok(costs
                .map(|(row, cost)| Some(Unserved::of_program(row, cost.found()?)))
                .collect())
        })
    }
}
