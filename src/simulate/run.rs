//! One replication of X(t) = max(X(t-1) - M(t), 0) + A(t).

use std::sync::atomic::{AtomicU64, Ordering};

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

pub(super) struct Setup<'a> {
    pub model: &'a Model,
    pub options: &'a SimulateOptions,
    pub plans: &'a Plans,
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
    /// Slots so far, the backlog then, and each followed entity's mean cost so far.
    pub series: Vec<(u64, f64, Vec<f64>)>,
}

impl Setup<'_> {
    /// With `CHECKED`, a choice that the model does not allow is an error.
    pub fn run<const CHECKED: bool>(
        &self,
        mut policy: impl DynamicPolicy,
        [mut nature, mut choices]: [Generator; 2],
    ) -> Result<Replication> {
        let model = self.model;
        let SimulateOptions { slots, period, .. } = self.options;
        let entities = model.entity_count();
        let commodities = model.commodity_count();
        let planners: Vec<_> = (0..entities)
            .filter(|entity| CHECKED || !model.plans(*entity).is_empty())
            .collect();
        let [mut planned, mut output, mut served] = [(); 3].map(|()| vec![0.0; model.pair_count()]);
        let mut spent = vec![0.0; entities];
        let mut spent_in_warmup = vec![0.0; entities];
        let mut state = State::new(model);
        let mut result = Replication::default();
        let stride = slots.div_ceil(POINTS);
        let batch_length = (slots - self.warmup).div_ceil(BATCHES);
        let mut next_period = 0;
        let mut next_point = stride;
        let mut next_batch = self.warmup;
        for slot in 0..*slots {
            state.slot = slot;
            state.find_leaders();
            if slot == next_batch {
                if slot == self.warmup {
                    spent_in_warmup.copy_from_slice(&spent);
                }
                result.batches.push((batch_length.min(slots - slot), 0.0));
                next_batch = slot.saturating_add(batch_length);
            }
            if slot == next_period && !planners.is_empty() {
                next_period = slot.saturating_add(*period);
                planned.fill(0.0);
                for entity in planners.iter().copied() {
                    let Some(choice) = policy.plan(entity, &state, &mut choices) else {
                        continue;
                    };
                    let plan = model.plan_range(entity).nth(choice).ok_or_else(|| {
                        self.forbidden(entity, "runs a plan that it does not have")
                    })?;
                    spent[entity] += self.plans.costs[plan];
                    self.plans.outputs[plan]
                        .iter()
                        .for_each(|(commodity, rate)| {
                            planned[entity * commodities + commodity] = *rate
                        });
                }
            }
            output.copy_from_slice(&planned);
            self.supply.add(slot, &mut nature, &mut output);
            for commodity in 0..commodities {
                for producer in 0..entities {
                    let amount = output[producer * commodities + commodity];
                    if amount > 0.0
                        && let Some(consumer) =
                            policy.consumer(producer, commodity, &state, &mut choices)
                    {
                        if CHECKED && (consumer >= entities || !model.may_serve(producer, consumer))
                        {
                            return Err(
                                self.forbidden(producer, "serves an entity that it has no link to")
                            );
                        }
                        served[consumer * commodities + commodity] += amount;
                    }
                }
            }
            for (backlog, served) in state.backlogs.iter_mut().zip(&mut served) {
                let left = *backlog - std::mem::take(served);
                *backlog = if left > 0.0 { left } else { 0.0 };
            }
            self.arrivals.add(slot, &mut nature, &mut state.backlogs);
            result.final_backlog = crate::lanes::sum(&state.backlogs);
            if let Some((_, sum)) = result.batches.last_mut() {
                *sum += result.final_backlog;
            }
            if slot + 1 == next_point {
                next_point = next_point.saturating_add(stride).min(*slots);
                let costs = self
                    .followed
                    .iter()
                    .map(|entity| spent[*entity] / (slot + 1).div_ceil(*period) as f64);
                result
                    .series
                    .push((slot + 1, result.final_backlog, costs.collect()));
                let done = self.done.fetch_add(stride, Ordering::Relaxed) as f64;
                self.options.control.share(
                    "simulating",
                    done / (*slots as f64 * self.options.replications as f64),
                );
            }
        }
        let periods = (slots - self.warmup).div_ceil(*period) as f64;
        result.mean_costs = spent
            .iter()
            .zip(spent_in_warmup)
            .map(|(all, early)| (all - early) / periods)
            .collect();
        Ok(result)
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
