//! A simulation that its caller advances, one slot at a time.

use super::question::generators;
use super::recorder::{Recorder, Replication};
use super::requests::Requests;
use super::routes::{Route, passes, routes};
use super::setup::Setup;
use super::study::Study;
use super::{Generator, SimulateOptions, Simulation};
use crate::error::{Error, Result, quote};
use crate::model::Model;
use std::sync::Arc;

/// What is done in one slot. [`Stepper::idle_action`] gives one of the right size.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Action {
    /// For each entity, the plan that it runs. It counts only when a [period starts](Stepper::starts_period).
    pub plans: Vec<Option<usize>>,
    /// For each schedule, the mode that is on.
    pub modes: Vec<Option<usize>>,
    /// For each [route](Stepper::routes) and commodity, what is sent.
    pub flows: Vec<f64>,
}

/// Runs a rule of your own on any model, with the arrivals that a built-in rule has under that seed.
///
/// An entity that does not relay may send no more than its output in that slot. A relay may send more.
/// It then owes the rest, which joins its own queue, and its output serves that queue by itself.
///
/// ```
/// use coopnet::simulate::Stepper;
/// let model = coopnet::io::parse_model("entities: [{name: a, demand: 0.8, supply: 1}]")?;
/// let mut run = Stepper::new(&model, &Default::default())?;
/// let mut action = run.idle_action();
/// while !run.is_finished() {
///     action.flows[0] = run.supply()[0].min(run.backlog()[0]);
///     run.step(&action)?;
/// }
/// assert!((run.result()?.mean_backlog - 2.4).abs() < 0.2);
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// A clone goes on from the same slot, with the same arrivals to come.
#[derive(Clone)]
pub struct Stepper {
    study: Arc<Study>,
    setup: Arc<Setup>,
    routes: Arc<[Route]>,
    seed: u64,
    /// By entity, what the last step cost.
    step_costs: Vec<f64>,
    generators: Vec<[Generator; 2]>,
    finished: Vec<Replication>,
    current: Current,
    /// Scratch: the output of this slot's plans, what each pair has left to send, and which links are on.
    planned: Vec<f64>,
    left: Vec<f64>,
    is_on: Vec<bool>,
}

/// The replication under way.
#[derive(Clone)]
struct Current {
    slot: u64,
    nature: Generator,
    requests: Requests,
    recorder: Recorder,
    supply: Vec<f64>,
    plans: Vec<Option<usize>>,
    spent: Vec<f64>,
}

impl Current {
    fn new(setup: &Setup, mut nature: Generator) -> Self {
        let model = &setup.model;
        let mut supply = vec![0.0; model.pair_count()];
        setup.supply.add(0, &mut nature, &mut supply);
        Self {
            slot: 0,
            nature,
            requests: Requests::new(model.pair_count(), model.stated_relays().any()),
            recorder: Recorder::new(setup),
            supply,
            plans: vec![None; model.entity_count()],
            spent: vec![0.0; model.entity_count()],
        }
    }
}

impl Stepper {
    /// Stands at the first slot of the first replication.
    ///
    /// # Errors
    /// If an option is out of range, or the routes would not fit in memory.
    pub fn new(model: &Model, options: &SimulateOptions) -> Result<Self> {
        let study = Study::new(model, None, options)?;
        let setup = study.setup()?;
        let generators = generators(options);
        Ok(Self {
            routes: routes(model)?.into(),
            seed: options.seed,
            step_costs: vec![0.0; model.entity_count()],
            current: Current::new(&setup, generators[0][0].clone()),
            finished: Vec::new(),
            planned: vec![0.0; model.pair_count()],
            left: vec![0.0; model.pair_count()],
            is_on: vec![true; model.network().list().ends.len()],
            generators,
            study: study.into(),
            setup: setup.into(),
        })
    }

    /// Starts again with empty queues, as a new stepper with this seed would, but solves nothing.
    /// With no seed it takes the next one, so that each episode has arrivals of its own.
    pub fn reset(&mut self, seed: Option<u64>) {
        self.seed = seed.unwrap_or(self.seed.wrapping_add(1));
        self.generators = generators(&SimulateOptions {
            seed: self.seed,
            ..self.setup.options.clone()
        });
        self.current = Current::new(&self.setup, self.generators[0][0].clone());
        self.finished.clear();
        self.step_costs.fill(0.0);
    }

    /// By entity, what the last step cost: its links less its sales, and the plan if a period started.
    /// Over a period they add up to that period's cost.
    pub fn step_costs(&self) -> &[f64] {
        &self.step_costs
    }

    /// Every way to send, in the order of senders and then of receivers. Each entity has one to itself.
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// An action that runs no plan and sends nothing.
    pub fn idle_action(&self) -> Action {
        let model = &self.setup.model;
        Action {
            plans: vec![None; model.entity_count()],
            modes: vec![None; model.schedules().len()],
            flows: vec![0.0; self.routes.len() * model.commodity_count()],
        }
    }

    /// The slot that comes next, from 0. Each replication starts again with empty queues.
    pub fn slot(&self) -> u64 {
        self.current.slot
    }

    /// Whether plans are chosen in this slot.
    pub fn starts_period(&self) -> bool {
        self.current.slot.is_multiple_of(self.setup.options.period)
    }

    /// What waits at each entity, for each commodity. At a relay that includes what it owes.
    pub fn backlog(&self) -> &[f64] {
        self.current.requests.waiting.as_slice()
    }

    /// This slot's free output of each entity, for each commodity.
    pub fn supply(&self) -> &[f64] {
        &self.current.supply
    }

    /// Whether every slot of every replication has been run.
    pub fn is_finished(&self) -> bool {
        self.finished.len() == self.generators.len()
    }

    /// What is wrong with an action. It leaves `planned` and `left` as the action would.
    fn fault(&mut self, action: &Action) -> Option<String> {
        let model = &self.setup.model;
        let commodities = model.commodity_count();
        if [action.plans.len(), action.modes.len(), action.flows.len()]
            != [
                model.entity_count(),
                model.schedules().len(),
                self.routes.len() * commodities,
            ]
        {
            return Some(
                "the action lacks an entry for some entity, schedule or route, or has one too many"
                    .into(),
            );
        }

        let plans = if self.starts_period() {
            &action.plans
        } else {
            &self.current.plans
        };
        self.planned.fill(0.0);
        for (entity, choice) in plans
            .iter()
            .enumerate()
            .filter_map(|(entity, choice)| Some((entity, (*choice)?)))
        {
            let Some(plan) = model.plan_range(entity).nth(choice) else {
                return Some(format!(
                    "{} has no plan at position {choice}",
                    quote(model.entity_name(entity))
                ));
            };
            for (commodity, rate) in &self.setup.plans.outputs[plan] {
                self.planned[entity * commodities + commodity] = *rate;
            }
        }
        crate::lanes::add_multiple(&mut self.planned, 1.0, &self.current.supply);

        model
            .network()
            .list()
            .scheduled
            .keys()
            .for_each(|link| self.is_on[*link] = false);
        for (schedule, mode) in model
            .schedules()
            .iter()
            .zip(&action.modes)
            .filter_map(|(schedule, mode)| Some((schedule, (*mode)?)))
        {
            let Some(links) = schedule.modes().get(mode) else {
                return Some(format!(
                    "the schedule {} has no mode at position {mode}",
                    quote(schedule.name())
                ));
            };
            links.iter().for_each(|link| self.is_on[*link] = true);
        }

        self.left.fill(0.0);
        for (route, amounts) in self
            .routes
            .iter()
            .zip(action.flows.chunks_exact(commodities))
            .filter(|(_, amounts)| amounts.iter().any(|amount| *amount != 0.0))
        {
            if let Some(fault) = route.fault(model, amounts, |link| self.is_on[link]) {
                return Some(fault);
            }
            crate::lanes::add_multiple(&mut self.left[route.from * commodities..], 1.0, amounts);
        }
        for (pair, (sent, output)) in self.left.iter_mut().zip(&self.planned).enumerate() {
            if passes(*sent, *output) && !model.relays(pair / commodities) {
                return Some(format!(
                    "{} sends {sent}, above its output of {output}",
                    quote(&model.pair_name(pair))
                ));
            }
            *sent = (output - *sent).max(0.0);
        }
        None
    }

    /// Runs one slot.
    ///
    /// # Errors
    /// If the action breaks a limit, the run is finished, or its time limit has passed. Nothing has then changed.
    pub fn step(&mut self, action: &Action) -> Result<()> {
        if self.is_finished() {
            return Err(Error::invalid(
                "the run has no slot left",
                "ask for more slots",
            ));
        }
        if let Some(fault) = self.fault(action) {
            return Err(
                Error::invalid(fault, "mend the rule").at(format!("slot {}", self.current.slot))
            );
        }

        let starts_period = self.starts_period();
        let (setup, run) = (&self.setup, &mut self.current);
        let model = &setup.model;
        run.recorder.open(setup, run.slot, &run.spent)?;
        let costs = &mut self.step_costs;
        costs.fill(0.0);
        if starts_period {
            run.plans.clone_from(&action.plans);
            for (entity, plan) in action
                .plans
                .iter()
                .enumerate()
                .filter_map(|(entity, plan)| Some((entity, (*plan)?)))
            {
                costs[entity] += setup.plans.costs[model.plan_range(entity).start + plan];
            }
        }

        // Costs and sales are for a period of mean rate.
        let (commodities, period) = (model.commodity_count(), setup.options.period as f64);
        for (route, amounts) in self
            .routes
            .iter()
            .zip(action.flows.chunks_exact(commodities))
        {
            for (commodity, amount) in amounts
                .iter()
                .enumerate()
                .filter(|(_, amount)| **amount > 0.0)
            {
                let debtor = model
                    .relays(route.from)
                    .then_some(route.from * commodities + commodity);
                if debtor.is_none() || route.link.is_some() {
                    run.requests.send(
                        debtor,
                        route.to * commodities + commodity,
                        *amount,
                        route.efficiencies[commodity],
                    );
                    costs[route.from] += amount * route.costs[commodity] / period;
                }
            }
        }

        for (pair, output) in run.requests.output.iter_mut().enumerate() {
            *output = if model.relays(pair / commodities) {
                self.planned[pair]
            } else {
                0.0
            };
        }
        run.requests.settle(setup, run.slot, &mut run.nature);
        for (pair, price) in model.surplus_prices() {
            let unused = if model.relays(pair / commodities) {
                run.requests.output[pair]
            } else {
                self.left[pair]
            };
            costs[pair / commodities] -= price.to_f64() * unused / period;
        }

        crate::lanes::add_multiple(&mut run.spent, 1.0, costs);
        run.recorder
            .close(setup, run.slot, run.requests.backlog(), &run.spent);
        self.advance();
        Ok(())
    }

    fn advance(&mut self) {
        let run = &mut self.current;
        run.slot += 1;
        if run.slot < self.setup.options.slots {
            run.supply.fill(0.0);
            return self
                .setup
                .supply
                .add(run.slot, &mut run.nature, &mut run.supply);
        }

        self.finished
            .push(run.recorder.clone().finish(&self.setup, &run.spent));
        // After the last replication, its queues stay to be seen.
        if let Some([nature, _]) = self.generators.get(self.finished.len()) {
            *run = Current::new(&self.setup, nature.clone());
        }
    }

    /// The statistics of a built-in rule, for this run.
    ///
    /// # Errors
    /// Unless the run [is finished](Self::is_finished).
    pub fn result(&self) -> Result<Simulation> {
        match self.is_finished() {
            true => {
                let mut run = self.study.report(&self.setup, &self.finished, None);
                run.options.seed = self.seed;
                Ok(run)
            }
            false => Err(Error::invalid(
                "the run is not finished",
                "step until it is, or ask for fewer slots and replications",
            )),
        }
    }
}
