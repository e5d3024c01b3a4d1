//! Draws from a stationary policy.

use rand::Rng;

use super::alias::{AliasTable, AliasTables};
use crate::model::{Model, Policy};
use crate::number::Rational;

const IDLE: u32 = u32::MAX;

/// The outcomes of one choice, with shares that add up to 1.
pub(super) type Outcomes = Vec<(u32, f64)>;

/// All that a policy leaves to choose: by entity, by pair and by schedule.
pub(super) struct Choices {
    pub plans: Vec<Outcomes>,
    pub consumers: Vec<Outcomes>,
    pub modes: Vec<Outcomes>,
}

/// The outcomes of each of `count` owners, from (owner, outcome, probability). The rest is idle.
fn outcomes<'p>(
    count: usize,
    shares: impl Iterator<Item = (usize, usize, &'p Rational)>,
) -> Vec<Outcomes> {
    let mut each = vec![Vec::new(); count];
    let mut idle = vec![Rational::ONE; count];
    for (owner, outcome, probability) in shares {
        each[owner].push((outcome as u32, probability.to_f64()));
        idle[owner] -= probability;
    }
    for (own, idle) in each.iter_mut().zip(idle) {
        own.push((IDLE, idle.to_f64()));
    }
    each
}

pub(super) fn mode_outcomes(model: &Model, policy: &Policy) -> Vec<Outcomes> {
    let shares = policy
        .modes
        .iter()
        .map(|share| (share.schedule, share.mode, &share.probability));
    outcomes(model.schedules().len(), shares)
}

impl Choices {
    pub fn of(model: &Model, policy: &Policy) -> Self {
        let plans = policy
            .plans
            .iter()
            .map(|share| (share.entity, share.plan, &share.probability));
        let consumers = policy.service.iter().map(|share| {
            (
                model.pair(share.from, share.commodity),
                share.to,
                &share.probability,
            )
        });
        Self {
            plans: outcomes(model.entity_count(), plans),
            consumers: outcomes(model.pair_count(), consumers),
            modes: mode_outcomes(model, policy),
        }
    }
}

/// An outcome as a position, or `None` for idling.
#[inline]
pub(super) fn chosen(outcome: u32) -> Option<usize> {
    (outcome != IDLE).then_some(outcome as usize)
}

/// Draws plans and service from a [`Policy`], in constant time a draw.
///
/// ```
/// use rand::SeedableRng;
/// let model = coopnet::io::parse_model("entities: [{name: a, demand: 1, plans: [{output: 2}]}]")?;
/// let policy = coopnet::policy(&model, &Default::default())?.policy;
/// let sampler = coopnet::simulate::Sampler::new(&model, &policy);
/// let mut rng = rand::rngs::StdRng::seed_from_u64(1);
/// assert_eq!(sampler.plan(0, &mut rng), Some(0));
/// assert_eq!(sampler.consumer(0, 0, &mut rng), Some(0));
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sampler {
    tables: AliasTables,
    plans: Vec<AliasTable>,
    consumers: Vec<AliasTable>,
    modes: Vec<AliasTable>,
    commodities: usize,
}

impl Sampler {
    /// Prepares the draws, in time linear in the policy.
    ///
    /// # Panics
    /// If the policy is not one of this model.
    pub fn new(model: &Model, policy: &Policy) -> Self {
        let Choices {
            plans,
            consumers,
            modes,
        } = Choices::of(model, policy);
        let mut tables = AliasTables::default();
        let [plans, consumers, modes] = [plans, consumers, modes]
            .map(|each| each.into_iter().map(|own| tables.add(own)).collect());
        Self {
            tables,
            plans,
            consumers,
            modes,
            commodities: model.commodity_count(),
        }
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(&self, table: AliasTable, rng: &mut R) -> Option<usize> {
        chosen(self.tables.draw(table, rng.next_u64()))
    }

    /// The plan that an entity runs for one period, or `None` to idle.
    #[inline]
    pub fn plan<R: Rng + ?Sized>(&self, entity: usize, rng: &mut R) -> Option<usize> {
        self.draw(self.plans[entity], rng)
    }

    /// The mode of a schedule that is on for one slot, or `None` if none is.
    #[inline]
    pub fn mode<R: Rng + ?Sized>(&self, schedule: usize, rng: &mut R) -> Option<usize> {
        self.draw(self.modes[schedule], rng)
    }

    /// The entity that gets one slot's whole output of a commodity, or `None` if nobody does.
    /// These are shares of time. To send each single request somewhere, use a [`Router`](super::Router).
    #[inline]
    pub fn consumer<R: Rng + ?Sized>(
        &self,
        producer: usize,
        commodity: usize,
        rng: &mut R,
    ) -> Option<usize> {
        assert!(commodity < self.commodities, "no such commodity");
        self.draw(self.consumers[producer * self.commodities + commodity], rng)
    }
}
