//! The two calls: a built-in rule, and a policy of the caller's own.

use rand::SeedableRng;
use rayon::prelude::*;

use super::backpressure::Backpressure;
use super::network::{Stocks, sends_at_once};
use super::recorder::Replication;
use super::rules::{Greedy, Scoring};
use super::study::Study;
use super::{
    DynamicPolicy, Generator, Rule, Sampler, SimulateOptions, Simulation, SteadySampler, theorems,
};
use crate::Aim;
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::model::Model;
use crate::nash::standalone::all_defined;

/// Runs a built-in policy.
///
/// ```
/// use coopnet::simulate::{Rule, simulate};
/// let model = coopnet::io::parse_model("entities: [{name: a, demand: 0.8, supply: 1}]")?;
/// let run = simulate(&model, &Rule::MaxWeight, &Default::default())?;
/// assert!((run.mean_backlog - 2.4).abs() < 0.2 && !run.growing);
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If an option is out of range, the rule is not defined for the model, or the time limit ends the run.
///
/// # Panics
/// If a given policy is not one of this model.
pub fn simulate(model: &Model, rule: &Rule, options: &SimulateOptions) -> Result<Simulation> {
    rule.check_defined(model)?;
    if options.aim != Aim::default() && *rule != Rule::Stationary {
        let settings = [Setting::to("policy", "stationary"), Setting::named("aim")];
        return Err(Error::needing(
            ErrorKind::Invalid,
            "only the stationary policy has an aim",
            "add {}, or leave out {}",
            &settings,
        ));
    }
    if options.steady && !matches!(rule, Rule::Stationary | Rule::Given(_)) {
        let settings = [
            Setting::to("policy", "stationary"),
            Setting::named("steady"),
        ];
        return Err(Error::needing(
            ErrorKind::Invalid,
            "only a stationary policy takes turns",
            "use {} or a saved policy, or leave out {}",
            &settings,
        ));
    }

    let study = Study::new(model, Some(rule), options)?;
    let model = &study.model;
    let setup = study.setup()?;

    let greedy = |scoring| {
        let terms = bargaining_terms(&study, scoring)?;
        let policy = Greedy::new(model, scoring, &setup.plans, options, &terms);
        replicate(options, |generators| {
            setup.run::<false>(policy.clone(), None, generators)
        })
    };

    let sampled = |policy| {
        let stocks = model
            .is_network()
            .then(|| Stocks::new(model, policy, options.period));
        if options.steady {
            let turns = SteadySampler::new(model, policy);
            return replicate(options, |generators| {
                setup.run::<false>(turns.clone(), stocks.clone(), generators)
            });
        }
        let sampler = Sampler::new(model, policy);
        replicate(options, |generators| {
            setup.run::<false>(&sampler, stocks.clone(), generators)
        })
    };
    let runs = match rule {
        Rule::Stationary => sampled(&study.solution.policy),
        Rule::Given(policy) => sampled(policy),
        Rule::Algorithm1 => greedy(Scoring::Algorithm1),
        Rule::Algorithm2 => greedy(Scoring::Algorithm2),
        Rule::Algorithm3 => greedy(Scoring::Algorithm3),
        Rule::MaxWeight => greedy(Scoring::MaxWeight),
        Rule::Nash => greedy(Scoring::Nash),
        Rule::Backpressure => {
            let rule = Backpressure::new(model)?;
            replicate(options, |[nature, _]| rule.run(&setup, nature))
        }
    }?;

    // The paper's theorems are of plain models, and of draws.
    let margin = study
        .solution
        .check
        .margin
        .as_ref()
        .filter(|_| !model.is_network() && !options.steady);

    // Under the aim of the load, the policy's least slack is not the margin.
    let own = (options.aim == Aim::Load).then(|| Rule::Given(study.solution.policy.clone()));
    let bounds = theorems::bounds(
        &setup,
        own.as_ref().unwrap_or(rule),
        margin.map(|margin| &margin.lower),
        &study.alone,
    )?;
    let stationary = match rule {
        Rule::Stationary => Some(&study.solution.policy),
        Rule::Given(policy) => Some(policy),
        _ => None,
    };
    let terms = crate::NashOptions {
        shortage_price: options.shortage_price.clone(),
        control: options.control.clone(),
        ..Default::default()
    };
    let utilitarian_gain = (*rule == Rule::Algorithm3)
        .then(|| crate::nash::most_total_gain(model, &terms))
        .transpose()?
        .flatten();
    Ok(Simulation {
        bounds,
        utilitarian_gain,
        ..study.report(&setup, &runs, stationary)
    })
}

/// Each entity's stand-alone cost and weight, if the scoring counts costs.
fn bargaining_terms(study: &Study, scoring: Scoring) -> Result<Vec<(f64, f64)>> {
    let model = &study.model;
    match scoring {
        Scoring::Algorithm1 if model.commodity_count() > 1 && !model.all_plans().is_empty() => {
            Err(Error::invalid(
                "algorithm1 cannot choose among plans for several commodities",
                "use max-weight",
            ))
        }
        Scoring::Algorithm3 | Scoring::Nash => {
            let alone = all_defined(model, study.alone.clone())?;
            Ok(alone
                .iter()
                .enumerate()
                .map(|(entity, cost)| (cost.to_f64(), model.weight(entity).to_f64()))
                .collect())
        }
        _ => Ok(Vec::new()),
    }
}

/// Runs a policy of your own. `new_policy` makes one for each replication.
///
/// ```
/// use coopnet::simulate::{DynamicPolicy, Generator, State, simulate_with};
/// struct Threshold;
/// impl DynamicPolicy for Threshold {
///     fn plan(&mut self, entity: usize, state: &State<'_>, _: &mut Generator) -> Option<usize> {
///         (state.backlog(entity, 0) >= 4.0).then_some(0)
///     }
/// }
/// let model = coopnet::io::parse_model("entities: [{name: a, demand: 1, plans: [{output: 4, cost: 8}]}]")?;
/// let run = simulate_with(&model, || Threshold, &Default::default())?;
/// assert!((run.mean_costs[0] - 2.0).abs() < 0.05);
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If an option is out of range, or the policy uses a plan or a link that the model does not have.
pub fn simulate_with<P: DynamicPolicy>(
    model: &Model,
    new_policy: impl Fn() -> P + Sync,
    options: &SimulateOptions,
) -> Result<Simulation> {
    if !sends_at_once(model) {
        let cause = "a dynamic policy is not defined for a model with capacities, link costs, \
                     relays or surplus prices";
        return Err(Error::invalid(cause, "step through it with a `Stepper`"));
    }

    let study = Study::new(model, None, options)?;
    let setup = study.setup()?;
    let runs = replicate(options, |generators| {
        setup.run::<true>(new_policy(), None, generators)
    })?;
    Ok(study.report(&setup, &runs, None))
}

fn replicate(
    options: &SimulateOptions,
    run: impl Fn([Generator; 2]) -> Result<Replication> + Sync,
) -> Result<Vec<Replication>> {
    generators(options).into_par_iter().map(&run).collect()
}

/// Nature and the policy draw from separate streams, so policies can be compared on equal arrivals.
pub(super) fn generators(options: &SimulateOptions) -> Vec<[Generator; 2]> {
    let mut source = Generator::seed_from_u64(options.seed);
    let mut stream = || {
        source.jump();
        source.clone()
    };
    (0..options.replications)
        .map(|_| [stream(), stream()])
        .collect()
}
