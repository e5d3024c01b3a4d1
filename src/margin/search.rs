//! Chooses the engine that searches for the highest parameter.

use super::parametric::{Bracket, ParametricDemand, SearchEnd};
use super::{SolveOptions, Solver, by_program};
use crate::Control;
use crate::error::Result;
use crate::formulation::{unit_prices, use_spare};
use crate::model::{Model, Policy};

pub(crate) fn highest_parameter(
    model: &Model,
    demand: &ParametricDemand<'_>,
    with_policy: bool,
    options: &SolveOptions,
) -> Result<Bracket> {
    let mut bracket = match model.is_flow() && options.solver == Solver::Auto {
        true => by_flow(model, demand, with_policy, &options.control)?,
        false => by_program::search(model, demand, with_policy, options)?,
    };

    if bracket.ending == SearchEnd::OutOfTime {
        add_simplest_bounds(model, demand, &mut bracket);
    }
    Ok(bracket)
}

fn by_flow(
    model: &Model,
    demand: &ParametricDemand<'_>,
    with_policy: bool,
    control: &Control,
) -> Result<Bracket> {
    control.phase("maximum flow");
    let highest = demand
        .needs()
        .highest_parameter(model, with_policy, control)?;

    control.phase("proving");
    let mut bracket = Bracket::default();
    bracket.cap(demand.ceiling(model, highest.prices));
    match highest.policy {
        Some(policy) => bracket.raise(demand.floor(model, policy)),
        None => bracket.lower = highest.parameter.clone(),
    }

    bracket.ending = match highest.parameter {
        _ if bracket.lower.is_some() && bracket.lower == bracket.upper => SearchEnd::Settled,
        None if !control.expired() => SearchEnd::Infeasible,
        _ => SearchEnd::OutOfTime,
    };
    Ok(bracket)
}

/// Equal prices, and a policy in which nobody helps another, bound any model.
fn add_simplest_bounds(model: &Model, demand: &ParametricDemand<'_>, bracket: &mut Bracket) {
    if bracket.upper.is_none() {
        let prices = unit_prices(model, |pair| demand.is_queue[pair]);
        bracket.cap(demand.ceiling(model, prices));
    }

    if bracket.lower.is_none() {
        let mut policy = Policy::default();
        use_spare(model, &mut policy, |_, pair| demand.is_queue[pair]);
        bracket.raise(demand.floor(model, policy));
    }
}
