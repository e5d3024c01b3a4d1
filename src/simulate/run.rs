//! One replication of X(t) = max(X(t-1) - M(t), 0) + A(t).

use std::sync::atomic::{AtomicU64, Ordering};

use super::network::{Efficiencies, Stocks};
use super::rules::{DynamicPolicy, Plans, State};
use super::sources::Source;
use super::{Generator, SimulateOptions};
use crate::error::{Error, Result, quote};
use crate::model::Model;

/// The measured slots are cut into this many batches, for the trend.
pub(super) const BATCHES: u64 = 10;
/// Points of the time series, at most.
const POINTS: u64 = 1000;
/// Entities whose cost the time series follows, at most.
pub(super) const FOLLOWED: usize = 6;
/// The clock is read after about this many updates of a queue.
const UPDATES_A_CHECK: usize = 1 << 20;

pub(super) struct Setup<'a> {
    pub model: &'a Model,
    pub options: &'a SimulateOptions,
    pub plans: &'a Plans,
    pub efficiencies: Option<Efficiencies>,
    pub arrivals: Source,
    pub supply: Source,
    /// Slots before measuring starts: a whole number of periods.
    pub warmup: u64,
    pub followed: Vec<usize>,
    /// Slots run so far, in all replications.
    pub done: AtomicU64,
}

#[derive(Default)]
pub(super) struct Replication {
    /// Each batch's slots, and its backlog summed over them.
    pub batches: Vec<(u64, f64)>,
    pub final_backlog: f64,
    pub mean_costs: Vec<f64>,
    /// If it is the only replication: the periods begun, and what each entity has spent, at the start of
    /// each batch and at the end.
    pub spending: Vec<(u64, Vec<f64>)>,
    /// For each pair.
    pub mean_backlogs: Vec<f64>,
    /// Slots so far, the backlog then, and each followed entity's mean cost so far.
    pub series: Vec<(u64, f64, Vec<f64>)>,
}

/// The slots between points of the series. It shares no factor with the period, so that the points
/// fall in every phase of it.
fn stride(slots: u64, period: u64) -> u64 {
    let is_coprime = |stride: &u64| dashu_base::Gcd::gcd(*stride, period) == 1;
    let least = slots.div_ceil(POINTS);
    (least..=slots).find(is_coprime).unwrap_or(least)
}

/// What changes from slot to slot.
struct Tally {
    /// By pair: the output of the plans that are running, all output of this slot, and its service.
    planned: Vec<f64>,
    output: Vec<f64>,
    served: Vec<f64>,
    spent: Vec<f64>,
}

impl Setup<'_> {
    /// With `CHECKED`, a choice that the model does not allow is an error. With `stocks`, the policy
    /// chooses only plans.
    pub fn run<const CHECKED: bool>(
        &self,
        mut policy: impl DynamicPolicy,
        mut stocks: Option<Stocks>,
        [mut nature, mut choices]: [Generator; 2],
    ) -> Result<Replication> {
        let model = self.model;
        let SimulateOptions { slots, period, .. } = *self.options;
        let planners: Vec<_> = (0..model.entity_count())
            .filter(|entity| CHECKED || !model.plans(*entity).is_empty())
            .collect();
        let zeros = vec![0.0; model.pair_count()];

        let mut tally = Tally {
            planned: zeros.clone(),
            output: zeros.clone(),
            served: zeros.clone(),
            spent: vec![0.0; model.entity_count()],
        };
        let mut spent_in_warmup = tally.spent.clone();
        let mut state = State::new(model, self.efficiencies.as_ref());
        let mut result = Replication {
            mean_backlogs: zeros,
            ..Replication::default()
        };

        let stride = stride(slots, period);
        let batch_length = (slots - self.warmup).div_ceil(BATCHES);
        let mut next_period = 0;
        let mut next_point = stride;
        let mut next_batch = self.warmup;
        let mut next_check = 0;

        for slot in 0..slots {
            state.slot = slot;
            state.find_leaders();
            if slot == next_check {
                next_check += UPDATES_A_CHECK.div_ceil(model.pair_count()) as u64;
                if self.options.control.expired() {
                    return Err(Error::interrupted(format!(
                        "the run was ended after {slot} of its {slots} slots"
                    )));
                }
            }

            if slot == next_batch {
                if slot == self.warmup {
                    spent_in_warmup.copy_from_slice(&tally.spent);
                }
                result.batches.push((batch_length.min(slots - slot), 0.0));
                self.note_spending(slot, &tally.spent, &mut result);
                next_batch = slot.saturating_add(batch_length);
            }
            if slot == next_period && !planners.is_empty() {
                next_period = slot.saturating_add(period);
                self.choose_plans(&planners, &mut policy, &state, &mut choices, &mut tally)?;
            }

            tally.output.copy_from_slice(&tally.planned);
            self.supply.add(slot, &mut nature, &mut tally.output);
            match &mut stocks {
                Some(stocks) => stocks.send(&tally.output, &mut tally.served, &mut tally.spent),
                None => self.serve::<CHECKED>(
                    &mut policy,
                    &state,
                    &mut choices,
                    &tally.output,
                    &mut tally.served,
                )?,
            }
            for (backlog, served) in state.backlogs.iter_mut().zip(&mut tally.served) {
                let left = *backlog - std::mem::take(served);
                *backlog = if left > 0.0 { left } else { 0.0 };
            }
            self.arrivals.add(slot, &mut nature, &mut state.backlogs);

            result.final_backlog = crate::lanes::sum(&state.backlogs);
            if let Some((_, sum)) = result.batches.last_mut() {
                *sum += result.final_backlog;
                crate::lanes::add_multiple(&mut result.mean_backlogs, 1.0, &state.backlogs);
            }
            if slot + 1 == next_point {
                next_point = next_point.saturating_add(stride).min(slots);
                self.add_point(slot + 1, stride, &tally.spent, &mut result);
            }
        }

        self.note_spending(slots, &tally.spent, &mut result);
        let measured = slots - self.warmup;
        result
            .mean_backlogs
            .iter_mut()
            .for_each(|sum| *sum /= measured as f64);
        result.mean_costs = tally
            .spent
            .iter()
            .zip(spent_in_warmup)
            .map(|(all, early)| (all - early) / measured.div_ceil(period) as f64)
            .collect();
        Ok(result)
    }

    #[inline]
    fn choose_plans(
        &self,
        planners: &[usize],
        policy: &mut impl DynamicPolicy,
        state: &State<'_>,
        choices: &mut Generator,
        tally: &mut Tally,
    ) -> Result<()> {
        let commodities = self.model.commodity_count();
        tally.planned.fill(0.0);

        for entity in planners.iter().copied() {
            let Some(choice) = policy.plan(entity, state, choices) else {
                continue;
            };
            let plan = self
                .model
                .plan_range(entity)
                .nth(choice)
                .ok_or_else(|| self.forbidden(entity, "runs a plan that it does not have"))?;
            tally.spent[entity] += self.plans.costs[plan];
            for (commodity, rate) in &self.plans.outputs[plan] {
                tally.planned[entity * commodities + commodity] = *rate;
            }
        }
        Ok(())
    }

    /// Each producer gives a slot's whole output of a commodity to one consumer. Out of line, so
    /// that the compiler knows that writing to `served` changes nothing else.
    #[inline(never)]
    fn serve<const CHECKED: bool>(
        &self,
        policy: &mut impl DynamicPolicy,
        state: &State<'_>,
        choices: &mut Generator,
        output: &[f64],
        served: &mut [f64],
    ) -> Result<()> {
        let entities = self.model.entity_count();
        let commodities = self.model.commodity_count();

        for commodity in 0..commodities {
            for producer in 0..entities {
                let pair = producer * commodities + commodity;
                let amount = output[pair];
                if amount > 0.0
                    && let Some(consumer) = policy.consumer(producer, commodity, state, choices)
                {
                    if CHECKED
                        && (consumer >= entities || !self.model.may_serve(producer, consumer))
                    {
                        return Err(
                            self.forbidden(producer, "serves an entity that it has no link to")
                        );
                    }
                    let arrival = self.efficiencies.as_ref().map_or(amount, |efficiencies| {
                        amount * efficiencies.of(pair, consumer)
                    });
                    served[consumer * commodities + commodity] += arrival;
                }
            }
        }
        Ok(())
    }

    fn note_spending(&self, slots_run: u64, spent: &[f64], result: &mut Replication) {
        if self.options.replications == 1 {
            result
                .spending
                .push((slots_run.div_ceil(self.options.period), spent.to_vec()));
        }
    }

    fn add_point(&self, slots_run: u64, stride: u64, spent: &[f64], result: &mut Replication) {
        let periods = slots_run.div_ceil(self.options.period) as f64;
        let costs = self.followed.iter().map(|entity| spent[*entity] / periods);
        result
            .series
            .push((slots_run, result.final_backlog, costs.collect()));

        let done = self.done.fetch_add(stride, Ordering::Relaxed) as f64;
        self.options.control.share(
            "simulating",
            done / (self.options.slots as f64 * self.options.replications as f64),
        );
    }

    #[cold]
    fn forbidden(&self, entity: usize, what: &str) -> Error {
        Error::invalid(
            format!(
                "under this policy {} {what}",
                quote(self.model.entity_name(entity))
            ),
            "mend the policy",
        )
    }
}
