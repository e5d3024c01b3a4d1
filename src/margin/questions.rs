//! The margin of one model.

use super::{Check, Solution, idle};
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::model::{Model, checked_amount};
use crate::number::Rational;
use crate::proof::shares::as_shown;
use crate::slopes::Gradient;
use crate::solve::{Aim, ParametricDemand, SearchEnd, SolveOptions, Wanted, highest_parameter};

/// Unless the model is a flow, each level of slack takes a solve, so only so few queues get them all.
pub(super) const FEW_QUEUES: usize = 40;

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
    let wanted = if options.slopes {
        Wanted::Policy
    } else {
        Wanted::Bounds
    };
    let Solution {
        mut check, policy, ..
    } = solve(model, wanted, options)?;
    if options.slopes && check.complete {
        check.slopes = Some(Gradient::new(model, &policy, &check.prices(model), &[]).finish());
    }
    with_scale(model, check, options)
}

/// The margin alone, for a model that was changed to see what that does. `None` if time runs out.
pub(crate) fn trial_margin(
    changed: &Model,
    options: &SolveOptions,
) -> Result<Option<crate::Bounds>> {
    let answer = solve(changed, Wanted::Bounds, &options.quiet())?.check;
    Ok(answer.margin.filter(|_| answer.complete))
}

impl Check {
    /// Solves again with 1% less and 1% more of the few numbers whose [slopes](Self::slopes) matter most.
    ///
    /// # Errors
    /// If a changed model does not fit in memory.
    pub fn confirm_slopes(&mut self, model: &Model, options: &SolveOptions) -> Result<()> {
        let Some((slopes, margin)) = self.slopes.as_mut().zip(self.margin.as_ref()) else {
            return Ok(());
        };
        slopes.confirm(model, |changed| {
            Ok(trial_margin(changed, options)?
                .map(|other| (other.middle() - margin.middle()).to_f64()))
        })?;
        if options.control.expired() {
            slopes.trials.clear();
        }
        Ok(())
    }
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
    let demand = ParametricDemand::proportional(model);
    if !demand.is_queue.contains(&true) {
        return Ok((None, true));
    }
    options.control.phase("scale");
    let bracket = highest_parameter(model, &demand, Wanted::Bounds, &options.quiet())?;
    Ok((bracket.bounds(), bracket.ending != SearchEnd::OutOfTime))
}

/// Like [`check`], with a stationary policy that earns the margin. [`SolveOptions::aim`] says which.
/// If demand cannot be met, it leaves no producer idle that could serve a queue that is short.
///
/// ```
/// let model = coopnet::io::parse_model(coopnet::example("call-centre")?.text)?;
/// let mut options = coopnet::SolveOptions::default();
/// options.aim = coopnet::Aim::Load;
/// let solution = coopnet::policy(&model, &options)?;
/// let busiest = solution.policy.utilisation(&model).into_iter().filter_map(|own| own.exact).max();
/// assert_eq!(busiest.unwrap() * solution.check.max_scale.unwrap().lower, 1.into());
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If the solve would not fit in memory, or the aim is the load and every pair counts as a queue.
pub fn policy(model: &Model, options: &SolveOptions) -> Result<Solution> {
    let levels = if model.queues().count() <= FEW_QUEUES {
        usize::MAX
    } else {
        0
    };
    options
        .backlog
        .iter()
        .try_for_each(|randomness| randomness.check(model))?;
    let mut solution = match options.aim {
        Aim::Margin => solve(model, Wanted::Policy, options)?,
        Aim::Balanced => solve(model, Wanted::Balanced { levels }, options)?,
        Aim::Load => balance_load(model, levels, options)?,
    };
    solution.check.aim = options.aim;
    solution.policy = as_shown(model, solution.policy);
    solution.backlog = options
        .backlog
        .as_ref()
        .map(|randomness| randomness.backlog(model, &solution.policy, &solution.check.bottleneck));
    Ok(solution)
}

/// [`policy`] with the default aim, whatever `options` have.
///
/// # Errors
/// If the solve would not fit in memory.
pub fn balanced_policy(model: &Model, options: &SolveOptions) -> Result<Solution> {
    policy(
        model,
        &SolveOptions {
            aim: Aim::Balanced,
            ..options.clone()
        },
    )
}

fn balance_load(model: &Model, levels: usize, options: &SolveOptions) -> Result<Solution> {
    if model.has_all_pairs() {
        let cause = "a pair with no demand has no load to balance";
        let settings = [Setting::named("all_pairs"), Setting::to("aim", "load")];
        return Err(Error::needing(
            ErrorKind::Invalid,
            cause,
            "leave out {} or {}",
            &settings,
        ));
    }
    model.validate()?;
    let options = &for_margins(options)?;

    let demand = ParametricDemand::proportional(model);
    let search = || highest_parameter(model, &demand, Wanted::Balanced { levels }, options);
    let bracket = demand.is_queue.contains(&true).then(search).transpose()?;
    Ok(Solution::new(model, bracket, options).of_scale())
}

/// The policy is evidence still, with flows and no shares.
pub(crate) fn solve(model: &Model, wanted: Wanted, options: &SolveOptions) -> Result<Solution> {
    model.validate()?;
    let options = &for_margins(options)?;
    let demand = ParametricDemand::even(model, model.demands().into());
    if !demand.is_queue.contains(&true) {
        return Ok(Solution::new(model, None, options));
    }

    let mut bracket = highest_parameter(model, &demand, wanted, options)?;
    let is_balanced =
        matches!(wanted, Wanted::Balanced { .. }) && bracket.ending == SearchEnd::Settled;
    let may_idle = wanted != Wanted::Bounds && !is_balanced && !options.slopes;
    if may_idle && bracket.lower.as_ref().is_some_and(Rational::is_negative) {
        let busier = idle::put_to_work(model, bracket.policy.clone(), &options.control)?;
        bracket.raise(demand.floor(model, busier));
    }
    Ok(Solution::new(model, Some(bracket), options))
}

/// The options once checked. A margin names its bottleneck unless a tolerance lets it stop short.
pub(super) fn for_margins(options: &SolveOptions) -> Result<SolveOptions> {
    options.tolerance.clone().map(checked_amount).transpose()?;
    Ok(SolveOptions {
        needs_bottleneck: options.needs_bottleneck || options.tolerance.is_none(),
        ..options.clone()
    })
}
