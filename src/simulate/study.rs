//! The static side of a run, and the report that sets the two side by side.

use super::gains::Gains;
use super::network::Efficiencies;
use super::options::check_options;
use super::recorder::{FOLLOWED, Replication};
use super::rules::Plans;
use super::setup::Setup;
use super::sources::RateSource;
use super::statistics;
use super::{Moment, Process, QueueMeans, SimulateOptions, Simulation};
use crate::error::Result;
use crate::margin::{Solution, SolveOptions};
use crate::model::{Model, Policy};
use crate::nash::standalone::each_alone;
use crate::number::{Rational, scientific};
use crate::proof::Backlog;
use crate::proof::bounds::{least_slack, received};
use crate::proof::shares::with_flows;
use crate::solve::Wanted;
use crate::statistics::mean;
use crate::{Aim, Bargain, Control, NashOptions, Verdict, memory};

/// What a replication keeps, besides a float for each entity and pair.
const SERIES_BYTES: usize = 120_000;

/// A run's ln H may pass the bargain's by this through the rounding of its sums alone.
const LOG_ROUNDING: f64 = 1e-9;

/// The static side of a run.
pub(super) struct Study {
    pub model: Model,
    options: SimulateOptions,
    pub solution: Solution,
    pub alone: Vec<Option<Rational>>,
    bargain: Option<Bargain>,
}

impl Study {
    /// With no `rule`, the run is the caller's own.
    pub fn new(
        model: &Model,
        rule: Option<&super::Rule>,
        options: &SimulateOptions,
    ) -> Result<Self> {
        let with_policy = rule == Some(&super::Rule::Stationary);
        let aims_at_bargain = matches!(rule, Some(super::Rule::Nash | super::Rule::Algorithm3));
        let model = match &options.arrivals {
            Process::Recorded(recording) => model.with_demand(recording.means.clone())?,
            _ => model.clone(),
        };
        check_options(&model, options)?;
        memory::require(
            options.replications
                * (size_of::<f64>() * (model.entity_count() + model.pair_count()) + SERIES_BYTES),
            "the replications",
        )?;

        let solve = SolveOptions {
            control: options.control.clone(),
            aim: options.aim,
            ..SolveOptions::default()
        };
        let mut solution = match with_policy {
            true => crate::margin::policy(&model, &solve)?,
            false => crate::margin::solve(&model, Wanted::Bounds, &solve)?,
        };
        // A run is set beside the margin, whatever its policy aims at.
        if with_policy && options.aim == Aim::Load {
            solution.check = crate::check(&model, &solve)?;
        }
        let alone: Vec<_> = each_alone(&model, options.shortage_price.as_ref())
            .into_iter()
            .map(|alone| Some(alone?.cost))
            .collect();
        let terms = NashOptions {
            shortage_price: options.shortage_price.clone(),
            eps1: options.eps1.clone(),
            eps2: options.eps2.clone(),
            // Only a rule that aims at the bargain is worth a long wait for it.
            control: if aims_at_bargain {
                solve.control
            } else {
                solve.control.aside()
            },
            ..NashOptions::default()
        };

        let can_bargain = model.has_costs() && alone.iter().all(Option::is_some);
        let bargain = can_bargain
            .then(|| crate::nash(&model, &terms))
            .transpose()?;
        // A deal that was only found on the way is no benchmark.
        let bargain = bargain.map(|own| match own.status {
            crate::Status::Undecided => Bargain { deal: None, ..own },
            _ => own,
        });
        Ok(Self {
            model,
            options: options.clone(),
            solution,
            alone,
            bargain,
        })
    }

    pub fn setup(&self) -> Result<Setup> {
        let model = &self.model;
        let options = &self.options;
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
            model: model.clone(),
            options: options.clone(),
            plans: Plans::new(model),
            efficiencies: Efficiencies::new(model)?,
            arrivals: RateSource::new(model, &options.arrivals, model.demands())?,
            supply: RateSource::new(model, &options.supply, model.supplies())?,
            warmup: options.warmup.unwrap_or(options.slots / 10) / options.period * options.period,
            followed: costly.filter(has_gain).take(FOLLOWED).collect(),
            done: 0.into(),
        })
    }

    pub fn report(
        &self,
        setup: &Setup,
        runs: &[Replication],
        stationary: Option<&Policy>,
    ) -> Simulation {
        let model = &self.model;
        let summary = statistics::summarise(runs);
        let gain = |entity: usize, cost: f64| {
            self.alone[entity]
                .as_ref()
                .map(|alone| alone.to_f64() - cost)
        };

        let found = Gains::new(model, &self.alone, runs);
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

        let queue = |pair: usize| {
            let (entity, commodity) = model.split(pair);
            let backlog = mean(runs.iter().map(|run| run.mean_backlogs[pair]));
            QueueMeans {
                entity,
                commodity,
                backlog,
                wait: backlog / model.demands()[pair].to_f64(),
            }
        };
        let is_replay = matches!(self.options.arrivals, Process::Recorded(_));
        let has_interval = !(is_replay && summary.is_repeated);
        let product = |log: f64| {
            if log.is_finite() {
                scientific(log, 9)
            } else {
                "0".into()
            }
        };

        // No policy that serves all demand beats H*. One that seems to has left its work in the queues.
        let best = self
            .bargain
            .as_ref()
            .and_then(|bargain| bargain.log_product_upper);
        let lowest = found
            .log_h_interval
            .map(|[lowest, _]| lowest)
            .or(found.log_h);
        let beats_bargain = lowest
            .zip(best)
            .is_some_and(|(lowest, best)| lowest > best + LOG_ROUNDING);
        let policy_slack = stationary
            .and_then(|policy| least_slack(model, &received(model, &with_flows(model, policy))));
        let could_settle = self.solution.check.verdict == Verdict::Sustainable
            && policy_slack.as_ref().is_none_or(Rational::is_positive);
        // A stationary policy pays for its plans whatever waits, so its gains say nothing of the queues.
        let owes_work = beats_bargain && stationary.is_none();

        Simulation {
            mean_backlog: summary.mean,
            half_width: summary.half_width.filter(|_| has_interval),
            queues: (0..model.pair_count())
                .filter(|pair| model.demands()[*pair].is_positive())
                .map(queue)
                .collect(),
            final_backlog: mean(runs.iter().map(|run| run.final_backlog)),
            growth: summary.slope,
            growing: summary.growing,
            too_short: could_settle && (summary.filling || owes_work),
            h: found.log_h.map(product),
            h_interval: found
                .log_h_interval
                .filter(|_| has_interval)
                .map(|ends| ends.map(product)),
            gain_half_widths: found
                .half_widths
                .into_iter()
                .map(|half| half.filter(|_| has_interval))
                .collect(),
            check: self.solution.check.clone(),
            bargain: self.bargain.clone(),
            bounds: Vec::new(),
            utilitarian_gain: None,
            backlog: stationary.and_then(|policy| self.backlog(policy)),
            policy_slack,
            series: (0..runs[0].series.len()).map(moment).collect(),
            followed: setup.followed.clone(),
            options: SimulateOptions {
                warmup: Some(setup.warmup),
                control: Control::default(),
                ..self.options.clone()
            },
            mean_costs: found.mean_costs,
            gains: found.gains,
        }
    }

    /// The bounds of a stationary policy, where they hold: on a plain model, with fresh draws in every slot.
    fn backlog(&self, policy: &Policy) -> Option<Backlog> {
        let holds_plans = self.options.period > 1 && !policy.plans.is_empty();
        let randomness = self
            .options
            .randomness()
            .filter(|_| !self.options.steady && !holds_plans)?;
        randomness.check(&self.model).ok()?;
        Some(randomness.backlog(&self.model, policy, &self.solution.check.bottleneck))
    }
}
