//! Runs a policy slot by slot, and sets the run beside the static answer.

mod alias;
mod rules;
mod run;
mod sampler;
mod sources;
mod statistics;
mod theorems;

pub use rules::{DynamicPolicy, State};
pub use sampler::Sampler;
pub use sources::{Process, Recording};
pub use theorems::BacklogBound;

use rand::SeedableRng;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::margin::{Check, Solution, SolveOptions};
use crate::model::{Model, Policy, checked_amount};
use crate::nash::standalone::{all_defined, each_alone};
use crate::number::{Rational, scientific};
use crate::{Bargain, Control, NashOptions, memory};
use rules::{Greedy, Plans, Scoring};
use run::{Replication, Setup};
use sources::Source;
use statistics::mean;

/// The random generator of a run. It implements `rand::Rng`.
pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// A built-in policy. The dynamic ones serve the longest queue, and differ in their plans.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// The stationary policy that earns the margin.
    Stationary,
    /// Any stationary policy of the model.
    Given(Policy),
    /// The paper's Algorithm 1: everyone always runs its largest plan.
    Algorithm1,
    /// The paper's Algorithm 2, as printed. It can be unstable inside the region.
    Algorithm2,
    /// The paper's Algorithm 3, as printed. It weighs the sum of the gains, not their product.
    Algorithm3,
    /// The plan worth most to the longest queues.
    MaxWeight,
    /// Max-weight with a virtual queue for each gain. It approaches H* as V grows.
    Nash,
}

/// How to run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// Slots in each replication. The default is 100,000.
    pub slots: u64,
    /// Slots for which a plan is held: the paper's T. The default is 1.
    pub period: u64,
    /// How much cost counts against backlog: the paper's V. The default is 100.
    pub v: f64,
    /// The arrivals. The default is Poisson.
    pub arrivals: Process,
    /// The free supply. The default is constant, as the output of plans always is.
    pub supply: Process,
    /// The same seed gives the same result on any number of threads. The default is 1.
    pub seed: u64,
    /// Independent runs. The default is 4.
    pub replications: usize,
    /// Slots left out of the means. The default is a tenth.
    pub warmup: Option<u64>,
    /// The price at which an entity alone may buy outside, where the model gives none.
    pub shortage_price: Option<Rational>,
    /// The observer, and the time limit of the static answer. The run itself is never cut short.
    pub control: Control,
}

impl Default for SimulateOptions {
    fn default() -> Self {
        let arrivals = Process::Poisson;
        let supply = Process::Constant;
        let control = Control::default();
        Self {
            slots: 100_000,
            period: 1,
            v: 100.0,
            arrivals,
            supply,
            seed: 1,
            replications: 4,
            warmup: None,
            shortage_price: None,
            control,
        }
    }
}

/// What a run measured. Every figure is a mean over the replications, and none is proved.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Simulation {
    /// The backlog summed over the queues, averaged over the slots after the warm-up.
    pub mean_backlog: f64,
    /// Half the width of a 95% confidence interval for it. `None` if the run is too short.
    pub half_width: Option<f64>,
    /// The backlog after the last slot.
    pub final_backlog: f64,
    /// The trend of the backlog, per slot.
    pub growth: f64,
    /// Whether that trend is clear.
    pub growing: bool,
    /// Each entity's mean cost per period.
    pub mean_costs: Vec<f64>,
    /// Each entity's stand-alone cost less its mean cost, where the first is defined.
    pub gains: Vec<Option<f64>>,
    /// The product of the gains, shaped like H*, if all are defined. It is 0 if anyone has none.
    pub h: Option<String>,
    /// The static verdict at the mean arrival rates.
    pub check: Check,
    /// The static bargain, if plans have costs and all stand-alone costs are defined.
    pub bargain: Option<Bargain>,
    /// The bounds of the paper's theorems, if the margin is above 0.
    pub bounds: Vec<BacklogBound>,
    /// The entities whose gains [`Self::series`] follows: the first few that have one.
    pub followed: Vec<usize>,
    /// Up to 1,000 evenly spaced moments.
    pub series: Vec<Moment>,
    /// The options of the run, with the warm-up filled in.
    pub options: SimulateOptions,
}

/// One point of a run's time series.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// The slots run so far.
    pub slot: u64,
    /// The backlog then.
    pub backlog: f64,
    /// The mean gain so far of each followed entity.
    pub gains: Vec<f64>,
}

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
/// If an option is out of range, or the rule needs what the model does not have.
///
/// # Panics
/// If a given policy is not one of this model.
pub fn simulate(model: &Model, rule: &Rule, options: &SimulateOptions) -> Result<Simulation> {
    let study = Study::new(model, *rule == Rule::Stationary, options)?;
    let model = &study.model;
    let setup = study.setup()?;
    let greedy = |scoring| {
        if scoring == Scoring::Algorithm1
            && model.commodity_count() > 1
            && !model.all_plans().is_empty()
        {
            return Err(Error::invalid(
                "algorithm1 cannot choose among plans for several commodities",
                "use max-weight",
            ));
        }
        let mut terms = Vec::new();
        if matches!(scoring, Scoring::Algorithm3 | Scoring::Nash) {
            let alone = all_defined(model, study.alone.clone())?;
            terms.extend(
                alone
                    .iter()
                    .enumerate()
                    .map(|(entity, cost)| (cost.to_f64(), model.weight(entity).to_f64())),
            );
        }
        let debts = vec![0.0; model.entity_count()];
        let pressures = vec![0.0; model.commodity_count()];
        let plans = &study.plans;
        let period = options.period as f64;
        let v = options.v;
        let policy = Greedy {
            scoring,
            plans,
            period,
            v,
            terms: &terms,
            debts,
            pressures,
            weighed_at: None,
        };
        replicate(options, |generators| {
            setup.run::<false>(policy.clone(), generators)
        })
    };
    let sampled = |policy| {
        let sampler = Sampler::new(model, policy);
        replicate(options, |generators| {
            setup.run::<false>(&sampler, generators)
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
    }?;
    let margin = study
        .solution
        .check
        .margin
        .as_ref()
        .map(|margin| &margin.lower);
    Ok(Simulation {
        bounds: theorems::bounds(&setup, rule, margin, &study.alone)?,
        ..study.report(&setup, &runs)
    })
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
    let study = Study::new(model, false, options)?;
    let setup = study.setup()?;
    let runs = replicate(options, |generators| {
        setup.run::<true>(new_policy(), generators)
    })?;
    Ok(study.report(&setup, &runs))
}

/// Nature and the policy draw from separate streams, so policies can be compared on equal arrivals.
fn replicate(
    options: &SimulateOptions,
    run: impl Fn([Generator; 2]) -> Result<Replication> + Sync,
) -> Result<Vec<Replication>> {
    let mut source = Generator::seed_from_u64(options.seed);
    let mut stream = || {
        source.jump();
        source.clone()
    };
    let generators: Vec<_> = (0..options.replications)
        .map(|_| [stream(), stream()])
        .collect();
    generators.into_par_iter().map(&run).collect()
}

/// The static side of a run.
struct Study<'o> {
    model: Model,
    options: &'o SimulateOptions,
    plans: Plans,
    solution: Solution,
    alone: Vec<Option<Rational>>,
    bargain: Option<Bargain>,
}

fn check_options(model: &Model, options: &SimulateOptions) -> Result<()> {
    let amounts = model.demands().iter().chain(model.supplies());
    let planned = model
        .all_plans()
        .iter()
        .flat_map(|plan| plan.output().map(|(_, rate)| rate).chain([plan.cost()]));
    let faults = [
        (
            options.slots == 0 || options.period == 0,
            "the slots or the period are 0",
            "use at least 1",
        ),
        (
            !(1..=10_000).contains(&options.replications),
            "the number of replications is out of range",
            "use 1 to 10,000",
        ),
        (
            options.warmup.is_some_and(|warmup| warmup >= options.slots),
            "the warm-up leaves no slot",
            "shorten it",
        ),
        (
            !(options.v > 0.0 && options.v < 1e100),
            "V is out of range",
            "use a number above 0 and under 1e100",
        ),
        (
            matches!(options.supply, Process::Recorded(_)),
            "supply cannot be recorded",
            "use a constant or random supply",
        ),
        (
            amounts.chain(planned).any(|amount| amount.exponent() > 330),
            "a rate or cost is past 1e99",
            "use a larger unit",
        ),
    ];
    options
        .shortage_price
        .clone()
        .map(checked_amount)
        .transpose()?;
    faults
        .into_iter()
        .find(|fault| fault.0)
        .map_or(Ok(()), |(_, cause, remedy)| {
            Err(Error::invalid(cause, remedy))
        })
}

impl<'o> Study<'o> {
    fn new(model: &Model, with_policy: bool, options: &'o SimulateOptions) -> Result<Self> {
        let model = match &options.arrivals {
            Process::Recorded(recording) => model.with_demand(recording.means.clone())?,
            _ => model.clone(),
        };
        check_options(&model, options)?;
        memory::require(
            options.replications * (8 * model.entity_count() + 120_000),
            "the replications",
        )?;
        let solve = SolveOptions {
            control: options.control.clone(),
            ..SolveOptions::default()
        };
        let solution = crate::margin::solve(&model, with_policy, &solve)?;
        let alone: Vec<_> = each_alone(&model, options.shortage_price.as_ref())
            .into_iter()
            .map(|alone| Some(alone?.cost))
            .collect();
        let terms = NashOptions {
            shortage_price: options.shortage_price.clone(),
            control: solve.control,
            ..NashOptions::default()
        };
        let can_bargain = model.has_costs() && alone.iter().all(Option::is_some);
        let bargain = can_bargain
            .then(|| crate::nash(&model, &terms))
            .transpose()?;
        Ok(Self {
            plans: Plans::new(&model),
            model,
            options,
            solution,
            alone,
            bargain,
        })
    }

    fn setup(&self) -> Result<Setup<'_>> {
        let model = &self.model;
        let options = self.options;
        let has_gain = |entity: &usize| {
            self.alone[*entity]
                .as_ref()
                .is_some_and(Rational::is_positive)
        };
        let costly = if model.has_costs() {
            0..model.entity_count()
        } else {
            0..0
        };
        options.control.phase("simulating");
        Ok(Setup {
            model,
            options,
            plans: &self.plans,
            arrivals: Source::new(model, &options.arrivals, model.demands())?,
            supply: Source::new(model, &options.supply, model.supplies())?,
            warmup: options.warmup.unwrap_or(options.slots / 10) / options.period * options.period,
            followed: costly.filter(has_gain).take(run::FOLLOWED).collect(),
            done: 0.into(),
        })
    }

    fn report(&self, setup: &Setup<'_>, runs: &[Replication]) -> Simulation {
        let model = &self.model;
        let summary = statistics::summarise(runs);
        let gain = |entity: usize, cost: f64| {
            self.alone[entity]
                .as_ref()
                .map(|alone| alone.to_f64() - cost)
        };
        let mean_costs: Vec<_> = (0..model.entity_count())
            .map(|entity| mean(runs.iter().map(|run| run.mean_costs[entity])))
            .collect();
        let gains: Vec<_> = mean_costs
            .iter()
            .enumerate()
            .map(|(entity, cost)| gain(entity, *cost))
            .collect();
        let logs = gains
            .iter()
            .enumerate()
            .map(|(entity, gain)| Some(model.weight(entity).to_f64() * gain.as_ref()?.ln()));
        let moment = |point: usize| {
            let cost = |position: usize| mean(runs.iter().map(|run| run.series[point].2[position]));
            let gains = setup
                .followed
                .iter()
                .enumerate()
                .filter_map(|(position, entity)| gain(*entity, cost(position)));
            Moment {
                slot: runs[0].series[point].0,
                backlog: mean(runs.iter().map(|run| run.series[point].1)),
                gains: gains.collect(),
            }
        };
        Simulation {
            mean_backlog: summary.mean,
            half_width: summary.half_width,
            final_backlog: mean(runs.iter().map(|run| run.final_backlog)),
            growth: summary.slope,
            growing: summary.growing,
            h: logs.sum::<Option<f64>>().map(|log| {
                if log.is_finite() {
                    scientific(log, 9)
                } else {
                    "0".into()
                }
            }),
            check: self.solution.check.clone(),
            bargain: self.bargain.clone(),
            bounds: Vec::new(),
            series: (0..runs[0].series.len()).map(moment).collect(),
            followed: setup.followed.clone(),
            options: SimulateOptions {
                warmup: Some(setup.warmup),
                control: Control::default(),
                ..self.options.clone()
            },
            mean_costs,
            gains,
        }
    }
}
