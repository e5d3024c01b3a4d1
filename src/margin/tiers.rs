//! The lexicographically max-min slack of the queues: raise the least, then the next, and so on.
//!
//! A flow: every breakpoint of the parametric flow. Otherwise: a queue with a positive price
//! is tight under every optimal policy, so it is held at that level while the others rise.

use super::Solution;
use crate::error::Result;
use crate::formulation::{FlowEngine, FlowGraph};
use crate::model::Model;
use crate::number::Rational;
use crate::proof::Bounds;
use crate::proof::shares::as_shown;
use crate::solve::{
    ParameterEngine, ParametricDemand, SearchEnd, SolveOptions, Solver, highest_parameter,
};

/// Unless the model is a flow, each tier takes an exact solve, so only small models get them all.
const FIRST_FEW: usize = 3;
const FEW_QUEUES: usize = 40;

/// A policy as flows, with the tiers that it earns, lowest first. Each has its slack and its pairs.
pub(crate) struct Balance {
    pub solution: Solution,
    pub tiers: Vec<(Bounds, Vec<usize>)>,
    /// False if time ran out.
    pub complete: bool,
}

/// Like [`policy`](crate::policy), but the slack beyond the margin is spread as evenly as it can
/// be: over all tiers with one commodity and no losses, and otherwise over the first few.
///
/// # Errors
/// If the solve would not fit in memory.
pub fn balanced_policy(model: &Model, options: &SolveOptions) -> Result<Solution> {
    let Balance {
        mut solution,
        complete,
        ..
    } = balance(model, options)?;
    solution.check.complete &= complete;
    solution.policy = as_shown(model, solution.policy);
    Ok(solution)
}

pub(crate) fn balance(model: &Model, options: &SolveOptions) -> Result<Balance> {
    let solution = super::solve(model, true, &options.with_bottleneck())?;
    let check = &solution.check;
    let queues = model.queues().count();
    let first = check.margin.clone().filter(|_| check.complete);
    let first = first.map(|margin| {
        (
            margin,
            check
                .bottleneck
                .iter()
                .map(|queue| queue.pair(model))
                .collect(),
        )
    });
    let settled = !check.complete || check.bottleneck.len() == queues;

    let mut balance = Balance {
        tiers: first.into_iter().collect(),
        complete: check.complete,
        solution,
    };
    if !settled {
        options.control.phase("tiers");
        // A tier's slack can make a need negative, so no queue shares its stock's node.
        let graph = || FlowGraph::split(model, |pair| model.is_queue(pair));
        match ParameterEngine::new(model, Solver::Auto, graph)? {
            ParameterEngine::Flow(flow) => by_flow(&flow, model, options, &mut balance)?,
            ParameterEngine::Program => by_programs(model, options, &mut balance)?,
        }
    }
    Ok(balance)
}

fn by_flow(
    flow: &FlowEngine,
    model: &Model,
    options: &SolveOptions,
    balance: &mut Balance,
) -> Result<()> {
    let demand = ParametricDemand::even(model, model.demands().into());
    let found = flow.tiers(model, demand.needs(), &options.control)?;
    balance.complete = found.is_some();

    if let Some(found) = found {
        balance.tiers = found
            .tiers
            .into_iter()
            .map(|(slack, queues)| (Bounds::exactly(slack), queues))
            .collect();
        balance.solution.policy = found.policy;
    }
    Ok(())
}

fn by_programs(model: &Model, options: &SolveOptions, balance: &mut Balance) -> Result<()> {
    let exact = SolveOptions {
        exact: true,
        control: options.control.quiet(),
        ..SolveOptions::default()
    };
    let most = if model.queues().count() <= FEW_QUEUES {
        usize::MAX
    } else {
        FIRST_FEW
    };
    let mut demand = ParametricDemand::even(model, model.demands().into());
    let mut tiers: Vec<(Bounds, Vec<usize>)> = Vec::new();

    while demand.direction.iter().any(Rational::is_positive) {
        let bracket = highest_parameter(model, &demand, true, &exact)?;
        let Some(slack) = bracket
            .lower
            .clone()
            .filter(|_| bracket.ending == SearchEnd::Settled)
        else {
            balance.complete = false;
            break;
        };

        // Prices need not name a whole tier at once, so only a higher slack shows that it is whole.
        if tiers.last().is_none_or(|(last, _)| last.lower < slack) {
            if tiers.len() == most {
                balance.solution.policy = bracket.policy;
                break;
            }
            tiers.push((Bounds::exactly(slack.clone()), Vec::new()));
        }

        let is_tight = |pair: &usize| {
            bracket.prices.demand[*pair].is_positive() && demand.direction[*pair].is_positive()
        };
        let held: Vec<_> = model.queues().filter(is_tight).collect();
        for pair in &held {
            demand.base.to_mut()[*pair] += &slack;
            demand.direction[*pair] = Rational::ZERO;
        }

        let is_first = tiers.len() == 1 && tiers[0].1.is_empty();
        if let Some((_, pairs)) = tiers.last_mut() {
            pairs.extend(held);
            pairs.sort_unstable();
        }
        match is_first {
            true => balance.solution = Solution::of_margin(model, bracket, options),
            false => balance.solution.policy = bracket.policy,
        }
    }

    if !tiers.is_empty() {
        balance.tiers = tiers;
    }
    Ok(())
}
