//! A stationary policy by turns, in place of draws. It still looks at no queue.

use super::sampler::{Choices, chosen};
use super::turns::Turns;
use super::{DynamicPolicy, Generator, State};
use crate::model::{Model, Policy};
use crate::proof::bounds::output;

/// Takes the plans, consumers and modes of a [`Policy`] in turn, in logarithmic time each.
///
/// Each goes to the choice that is furthest behind its share. Over any stretch of slots, what a queue
/// gets is then within a constant of its rate, so it waits less than under a [`Sampler`](super::Sampler).
///
/// ```
/// let model = coopnet::io::parse_model("{entities: [{name: a, demand: 1, supply: 3}, {name: b, demand: 1}], links: all}")?;
/// let policy = coopnet::policy(&model, &Default::default())?.policy;
/// let mut turns = coopnet::simulate::SteadySampler::new(&model, &policy);
/// assert_ne!(turns.consumer(0, 0), turns.consumer(0, 0));
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SteadySampler {
    model: Model,
    plans: Vec<Turns>,
    consumers: Vec<Turns>,
    modes: Vec<Turns>,
    /// By pair: what is put out under the plan that was last taken, or on average before any is.
    output: Vec<f64>,
}

impl SteadySampler {
    /// Prepares the turns, in time linear in the policy.
    ///
    /// # Panics
    /// If the policy is not one of this model.
    pub fn new(model: &Model, policy: &Policy) -> Self {
        let Choices {
            plans,
            consumers,
            modes,
        } = Choices::of(model, policy);
        let [plans, consumers, modes] =
            [plans, consumers, modes].map(|each| each.into_iter().map(Turns::new).collect());
        let output = output(model, policy)
            .iter()
            .map(crate::Rational::to_f64)
            .collect();
        Self {
            model: model.clone(),
            plans,
            consumers,
            modes,
            output,
        }
    }

    /// The plan that an entity runs for one period, or `None` to idle.
    pub fn plan(&mut self, entity: usize) -> Option<usize> {
        let model = &self.model;
        let plan = chosen(self.plans[entity].next(1.0));
        for pair in model.pairs_of(entity) {
            self.output[pair] = model.supplies()[pair].to_f64();
        }
        for (commodity, rate) in plan
            .iter()
            .flat_map(|plan| model.plans(entity)[*plan].output())
        {
            self.output[model.pair(entity, commodity)] += rate.to_f64();
        }
        plan
    }

    /// The mode of a schedule that is on for one slot, or `None` if none is.
    pub fn mode(&mut self, schedule: usize) -> Option<usize> {
        chosen(self.modes[schedule].next(1.0))
    }

    /// The entity that gets one slot's whole output of a commodity, or `None` if nobody does.
    ///
    /// The turn counts for what the producer puts out under its last [plan](Self::plan). Counted
    /// alike, the turns of plans and consumers could fall in step, and starve a queue.
    pub fn consumer(&mut self, producer: usize, commodity: usize) -> Option<usize> {
        // What a relay holds in a slot is not known here, so its turns count alike.
        let amount = match self.model.relays(producer) {
            true => 1.0,
            false => self.output[self.model.pair(producer, commodity)],
        };
        self.consumer_of(producer, commodity, amount)
    }

    /// The same, where the producer holds this `amount`: a random supply, or a relay's stock. Give
    /// one producer's amount in every slot or in none.
    pub fn consumer_of(&mut self, producer: usize, commodity: usize, amount: f64) -> Option<usize> {
        assert!(
            commodity < self.model.commodity_count(),
            "no such commodity"
        );
        chosen(self.consumers[self.model.pair(producer, commodity)].next(amount))
    }
}

impl DynamicPolicy for SteadySampler {
    fn plan(&mut self, entity: usize, _: &State<'_>, _: &mut Generator) -> Option<usize> {
        chosen(self.plans[entity].next(1.0))
    }

    fn consumer(
        &mut self,
        producer: usize,
        commodity: usize,
        state: &State<'_>,
        _: &mut Generator,
    ) -> Option<usize> {
        self.consumer_of(
            producer,
            commodity,
            state.output[self.model.pair(producer, commodity)],
        )
    }
}

/// Sends the requests of each queue to its servers in turn, in the shares of [`routing`](super::routing).
#[derive(Debug, Clone)]
pub struct SteadyRouter {
    servers: Vec<Option<Turns>>,
    commodities: usize,
}

impl SteadyRouter {
    /// Prepares the turns.
    ///
    /// # Panics
    /// If the policy is not one of this model.
    pub fn new(model: &Model, policy: &Policy) -> Self {
        let each = super::router::servers(model, policy).into_iter();
        Self {
            servers: each
                .map(|own| (!own.is_empty()).then(|| Turns::new(own)))
                .collect(),
            commodities: model.commodity_count(),
        }
    }

    /// The entity that serves the next request, or `None` if the policy gives that queue nothing.
    pub fn server(&mut self, entity: usize, commodity: usize) -> Option<usize> {
        assert!(commodity < self.commodities, "no such commodity");
        let turns = self.servers[entity * self.commodities + commodity].as_mut()?;
        Some(turns.next(1.0) as usize)
    }
}
