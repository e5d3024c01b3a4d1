//! Draws from a stationary policy.

use rand::Rng;

use super::alias::{AliasTable, AliasTables};
use crate::model::{Model, Policy};

const IDLE: u32 = u32::MAX;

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
        let mut plans = vec![Vec::new(); model.entity_count()];
        let mut consumers = vec![Vec::new(); model.pair_count()];
        policy
            .plans
            .iter()
            .for_each(|share| plans[share.entity].push((share.plan as u32, &share.probability)));
        policy.service.iter().for_each(|each| {
            consumers[model.pair(each.from, each.commodity)]
                .push((each.to as u32, &each.probability))
        });

        let mut modes = vec![Vec::new(); model.schedules().len()];
        for share in &policy.modes {
            modes[share.schedule].push((share.mode as u32, &share.probability));
        }

        let mut tables = AliasTables::default();
        let [plans, consumers, modes] = [plans, consumers, modes].map(|choices| {
            let table = |choices: Vec<(u32, &crate::Rational)>| {
                let idle = crate::Rational::ONE
                    - choices
                        .iter()
                        .map(|(_, probability)| *probability)
                        .sum::<crate::Rational>();
                tables.add(
                    choices
                        .into_iter()
                        .chain([(IDLE, &idle)])
                        .map(|(choice, probability)| (choice, probability.to_f64())),
                )
            };
            choices.into_iter().map(table).collect()
        });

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
        Some(self.tables.draw(table, rng.next_u64()))
            .filter(|choice| *choice != IDLE)
            .map(|choice| choice as usize)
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
