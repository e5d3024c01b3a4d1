//! One replication of X(t) = max(X(t-1) - M(t), 0) + A(t).

use super::setup::Setup;

use super::network::Stocks;
use super::recorder::{Recorder, Replication};
use super::rules::{DynamicPolicy, State};
use super::{Generator, SimulateOptions};
use crate::error::{Error, Result, quote};

/// What changes from slot to slot.
struct Counts {
    /// By pair: the output of the plans that are running, and the service of this slot.
    planned: Vec<f64>,

    served: Vec<f64>,
    spent: Vec<f64>,
}

impl Setup {
    /// With `CHECKED`, a choice that the model does not allow is an error. With `stocks`, the policy
    /// chooses only plans.
    pub fn run<const CHECKED: bool>(
        &self,
        mut policy: impl DynamicPolicy,
        mut stocks: Option<Stocks>,
        [mut nature, mut choices]: [Generator; 2],
    ) -> Result<Replication> {
        let model = &self.model;
        let SimulateOptions { slots, period, .. } = self.options;
        let planners: Vec<_> = (0..model.entity_count())
            .filter(|entity| CHECKED || !model.plans(*entity).is_empty())
            .collect();
        let zeros = vec![0.0; model.pair_count()];

        let mut tally = Counts {
            planned: zeros.clone(),

            served: zeros,
            spent: vec![0.0; model.entity_count()],
        };

        let mut state = State::new(model, self.efficiencies.as_ref());
        let mut recorder = Recorder::new(self);
        let mut next_period = 0;

        for slot in 0..slots {
            state.slot = slot;
            state.find_leaders();
            recorder.open(self, slot, &tally.spent)?;
            if slot == next_period && !planners.is_empty() {
                next_period = slot.saturating_add(period);
                self.choose_plans(&planners, &mut policy, &state, &mut choices, &mut tally)?;
            }

            state.output.copy_from_slice(&tally.planned);
            self.supply.add(slot, &mut nature, &mut state.output);
            match &mut stocks {
                Some(stocks) => stocks.send(&state.output, &mut tally.served, &mut tally.spent),
                None => {
                    self.serve::<CHECKED>(&mut policy, &state, &mut choices, &mut tally.served)?
                }
            }
            for (backlog, served) in state.backlogs.iter_mut().zip(&mut tally.served) {
                let left = *backlog - std::mem::take(served);
                *backlog = if left > 0.0 { left } else { 0.0 };
            }
            self.arrivals.add(slot, &mut nature, &mut state.backlogs);

            recorder.close(self, slot, &state.backlogs, &tally.spent);
        }
        Ok(recorder.finish(self, &tally.spent))
    }

    #[inline]
    fn choose_plans(
        &self,
        planners: &[usize],
        policy: &mut impl DynamicPolicy,
        state: &State<'_>,
        choices: &mut Generator,
        tally: &mut Counts,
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

        served: &mut [f64],
    ) -> Result<()> {
        let entities = self.model.entity_count();
        let commodities = self.model.commodity_count();

        for commodity in 0..commodities {
            for producer in 0..entities {
                let pair = producer * commodities + commodity;
                let amount = state.output[pair];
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
