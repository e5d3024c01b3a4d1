//! The margin of one model.

use super::{Check, Solution, idle};
use crate::error::Result;
use crate::model::{Model, checked_amount};
use crate::number::Rational;
use crate::proof::shares::as_shown;
use crate::solve::{
    Bracket, Margins, ParametricDemand, SearchEnd, SolveOptions, Workspace, highest_parameter,
};

/// Decides whether the model's demand is sustainable, and by what margin.
///
/// ```
/// let model = coopnet::io::parse_model("entities: [{name: a, demand: 0.8, supply: 1}]")?;
/// let answer = coopnet::check(&model, &Default::default())?;
/// assert_eq!(answer.verdict, coopnet::Verdict::Sustainable);
/// assert_eq!(answer.margin.unwrap().lower.to_string(), "1/5");
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If the solve would not fit in memory.
pub fn check(model: &Model, options: &SolveOptions) -> Result<Check> {
    with_scale(model, solve(model, false, options)?.check, options)
}

/// Adds the largest factor, if that is asked for.
pub(super) fn with_scale(
    model: &Model,
    mut answer: Check,
    options: &SolveOptions,
) -> Result<Check> {
    if options.scale {
        let (scale, is_known) = max_scale(model, options)?;
        answer.max_scale = scale;
        answer.complete &= is_known;
    }
    Ok(answer)
}

/// Bounds on the highest parameter from 0 through the demand, if there is any demand; and whether there
/// was time to close them.
pub(crate) fn max_scale(
    model: &Model,
    options: &SolveOptions,
) -> Result<(Option<crate::Bounds>, bool)> {
    let is_queue: Vec<_> = model.demands().iter().map(Rational::is_positive).collect();
    if !is_queue.contains(&true) {
        return Ok((None, true));
    }

    options.control.phase("scale");
    let demand = ParametricDemand {
        base: vec![Rational::ZERO; is_queue.len()].into(),
        is_queue,
        direction: model.demands().to_vec(),
    };
    let bracket = highest_parameter(model, &demand, false, &options.quiet())?;
    Ok((bracket.bounds(), bracket.ending != SearchEnd::OutOfTime))
}

/// Like [`check`], with a stationary policy that earns the margin. If demand cannot be met, it also
/// leaves no producer idle that could serve a queue that is short.
///
/// # Errors
/// If the solve would not fit in memory.
pub fn policy(model: &Model, options: &SolveOptions) -> Result<Solution> {
    let mut solution = solve(model, true, options)?;
    solution.policy = as_shown(model, solution.policy);
    Ok(solution)
}

/// The policy is evidence still, with flows and no shares.
pub(crate) fn solve(model: &Model, with_policy: bool, options: &SolveOptions) -> Result<Solution> {
    model.validate()?;
    let options = &for_margins(options)?;
    let margins = Margins {
        with_policy,
        options,
    };
    let found = Workspace::new(model, margins)?.margins(std::slice::from_ref(model))?;
    let mut bracket: Option<Bracket> = found.into_iter().next().flatten();

    if let Some(bracket) = &mut bracket
        && with_policy
        && bracket.lower.as_ref().is_some_and(Rational::is_negative)
    {
        let busier = idle::put_to_work(model, bracket.policy.clone(), &options.control)?;
        let demand = ParametricDemand::even(model, model.demands().into());
        bracket.raise(demand.floor(model, busier));
    }
    Ok(Solution::new(model, bracket, options))
}

/// The options once checked. A margin names its bottleneck unless a tolerance lets it stop short.
pub(super) fn for_margins(options: &SolveOptions) -> Result<SolveOptions> {
    options.tolerance.clone().map(checked_amount).transpose()?;
    Ok(SolveOptions {
        needs_bottleneck: options.needs_bottleneck || options.tolerance.is_none(),
        ..options.clone()
    })
}
