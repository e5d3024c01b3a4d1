//! The validated economy. It holds exact numbers and does no I/O.
//!
//! Entities, commodities and an entity's plans are numbered from 0 in model order. Inside the
//! crate a *pair* is the number `entity * commodities + commodity`. `docs/mathematics.md` maps
//! these names to the paper's symbols.

mod builder;
mod draft;
mod links;
mod names;
mod policy;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use builder::{EntityBuilder, ModelBuilder, PlanBuilder};
pub(crate) use draft::{Draft, checked_amount, parse_amount};
pub(crate) use links::Links;
pub(crate) use names::{Names, ShortName};
pub use policy::{PlanShare, Policy, Price, Service};

use crate::error::{Error, Result};
use crate::number::{ONE, Rational};

/// The commodity of a model that names none.
pub(crate) const DEFAULT_COMMODITY: &str = "resource";

/// An economy: entities on a directed graph, with demands, supplies and production plans.
///
/// Get one from [`io::read_model`](crate::io::read_model) or [`Model::builder`]. Clones share
/// their data. Methods that take a number panic if it is out of range, as slices do.
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    commodities: Arc<Names>,
    entities: Arc<Names>,
    demand: Arc<Vec<Rational>>,
    supply: Arc<Vec<Rational>>,
    plans: Arc<Vec<Plan>>,
    /// Where each entity's plans start in `plans`, and one more entry for the end.
    plan_start: Arc<Vec<u32>>,
    terms: Arc<BTreeMap<usize, Terms>>,
    links: Arc<Links>,
    variation: Variation,
}

/// One way for an entity to spend a period.
#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    name: Box<str>,
    cost: Rational,
    /// Positive rates, in commodity order.
    output: Box<[(usize, Rational)]>,
}

/// What an entity brings to bargaining. Most entities leave all of it unset.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Terms {
    pub shortage_price: BTreeMap<usize, Rational>,
    pub standalone_cost: Option<Rational>,
    pub weight: Option<Rational>,
}

/// How the question differs from the model as it was read. Results record it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Variation {
    pub all_pairs: bool,
    pub undirected: bool,
    pub demand_replaced: bool,
}

impl Plan {
    /// The plan's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The cost of running it for one period.
    pub fn cost(&self) -> &Rational {
        &self.cost
    }

    /// Each commodity that it makes, with the rate per slot.
    pub fn output(&self) -> impl Iterator<Item = (usize, &Rational)> + Clone {
        self.output
            .iter()
            .map(|(commodity, rate)| (*commodity, rate))
    }

    /// The rate of one commodity.
    pub(crate) fn rate(&self, commodity: usize) -> &Rational {
        let found = self
            .output
            .binary_search_by_key(&commodity, |entry| entry.0);
        found.map_or(&crate::number::ZERO, |position| &self.output[position].1)
    }
}

impl Model {
    /// Starts a model in code.
    pub fn builder() -> ModelBuilder {
        ModelBuilder::default()
    }

    /// The number of entities.
    pub fn entity_count(&self) -> usize {
        self.entities.len()
    }

    /// The number of commodities.
    pub fn commodity_count(&self) -> usize {
        self.commodities.len()
    }

    /// An entity's name.
    pub fn entity_name(&self, entity: usize) -> &str {
        self.entities.get(entity)
    }

    /// A commodity's name.
    pub fn commodity_name(&self, commodity: usize) -> &str {
        self.commodities.get(commodity)
    }

    /// The entity with this name.
    pub fn find_entity(&self, name: &str) -> Option<usize> {
        self.entities.find(name)
    }

    /// The commodity with this name.
    pub fn find_commodity(&self, name: &str) -> Option<usize> {
        self.commodities.find(name)
    }

    /// An entity's mean demand for a commodity, per slot.
    pub fn demand(&self, entity: usize, commodity: usize) -> &Rational {
        &self.demand[self.pair(entity, commodity)]
    }

    /// An entity's free output of a commodity, per slot.
    pub fn supply(&self, entity: usize, commodity: usize) -> &Rational {
        &self.supply[self.pair(entity, commodity)]
    }

    /// An entity's plans.
    pub fn plans(&self, entity: usize) -> &[Plan] {
        &self.plans[self.plan_range(entity)]
    }

    /// An entity's bargaining power.
    pub fn weight(&self, entity: usize) -> &Rational {
        self.terms(entity)
            .and_then(|terms| terms.weight.as_ref())
            .unwrap_or(&ONE)
    }

    /// The entities that `producer` may serve, itself included, in model order.
    pub fn consumers(&self, producer: usize) -> impl Iterator<Item = usize> + '_ {
        let (listed, all) = match &*self.links {
            Links::All => (&[][..], 0..self.entity_count()),
            Links::Listed(consumers) => (consumers.of(producer), 0..0),
        };
        listed.iter().map(|consumer| *consumer as usize).chain(all)
    }

    /// Whether `producer` may serve `consumer`.
    pub fn may_serve(&self, producer: usize, consumer: usize) -> bool {
        match &*self.links {
            Links::All => true,
            Links::Listed(all) => all.links(producer, consumer as u32),
        }
    }

    /// The same economy with other demands, in entity order and then commodity order.
    ///
    /// # Errors
    /// If the count is wrong or a demand is negative.
    pub fn with_demand(&self, demand: Vec<Rational>) -> Result<Self> {
        if demand.len() != self.pair_count() {
            return Err(Error::invalid(
                format!(
                    "{} demands are given for {} pairs",
                    demand.len(),
                    self.pair_count()
                ),
                "give one for each entity and commodity, in entity order and then commodity order",
            ));
        }
        let demand = demand
            .into_iter()
            .map(checked_amount)
            .collect::<Result<Vec<_>>>()?;
        draft::check_denominators(demand.iter())?;
        let mut varied = self.with_rates(demand, None);
        varied.variation.demand_replaced = true;
        Ok(varied)
    }

    /// The same economy with every link working both ways.
    #[must_use]
    pub fn undirected(&self) -> Self {
        let mut varied = self.with_links(self.links.both_ways());
        varied.variation.undirected = true;
        varied
    }

    /// The same economy where every pair of entity and commodity is a queue, even with no demand.
    #[must_use]
    pub fn all_pairs(&self) -> Self {
        Self {
            variation: Variation {
                all_pairs: true,
                ..self.variation
            },
            ..self.clone()
        }
    }

    /// Whether any plan costs anything, so that there is something to bargain over.
    pub fn has_costs(&self) -> bool {
        self.plans.iter().any(|plan| plan.cost.is_positive())
    }

    /// For each entity, a sum of `amount` over those that may serve it.
    pub(crate) fn sum_over_suppliers(&self, amount: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums: Vec<f64> = (0..self.entity_count()).map(amount).collect();
        let own = sums.clone();
        if *self.links == Links::All {
            sums.fill(own.iter().sum());
        }
        self.links
            .listed()
            .for_each(|(from, to)| sums[to as usize] += own[from as usize]);
        sums
    }

    pub(crate) fn with_rates(&self, demand: Vec<Rational>, supply: Option<Vec<Rational>>) -> Self {
        let supply = supply.map_or_else(|| self.supply.clone(), Arc::new);
        Self {
            demand: Arc::new(demand),
            supply,
            ..self.clone()
        }
    }

    pub(crate) fn with_links(&self, links: Links) -> Self {
        Self {
            links: Arc::new(links),
            ..self.clone()
        }
    }

    pub(crate) fn variation(&self) -> Variation {
        self.variation
    }

    pub(crate) fn links(&self) -> &Links {
        &self.links
    }

    pub(crate) fn entity_names(&self) -> &Names {
        &self.entities
    }

    /// The names of all entities, commodities and plans.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.entities
            .iter()
            .chain(self.commodities.iter())
            .chain(self.plans.iter().map(Plan::name))
    }

    pub(crate) fn commodity_names(&self) -> &Names {
        &self.commodities
    }

    fn terms(&self, entity: usize) -> Option<&Terms> {
        self.terms.get(&entity)
    }

    pub(crate) fn given_standalone_cost(&self, entity: usize) -> Option<&Rational> {
        self.terms(entity)?.standalone_cost.as_ref()
    }

    pub(crate) fn shortage_price(&self, entity: usize, commodity: usize) -> Option<&Rational> {
        self.terms(entity)?.shortage_price.get(&commodity)
    }

    /// The members of each weakly connected component, in model order.
    pub(crate) fn components(&self) -> Vec<Vec<usize>> {
        self.links.components(self.entity_count())
    }

    /// Where an entity's plans lie when all plans are numbered in model order.
    pub(crate) fn plan_range(&self, entity: usize) -> std::ops::Range<usize> {
        self.plan_start[entity] as usize..self.plan_start[entity + 1] as usize
    }

    pub(crate) fn all_plans(&self) -> &[Plan] {
        &self.plans
    }

    pub(crate) fn pair_count(&self) -> usize {
        self.demand.len()
    }

    #[inline]
    pub(crate) fn pair(&self, entity: usize, commodity: usize) -> usize {
        assert!(commodity < self.commodity_count(), "no such commodity");
        entity * self.commodity_count() + commodity
    }

    /// The entity and commodity of a pair.
    #[inline]
    pub(crate) fn split(&self, pair: usize) -> (usize, usize) {
        (pair / self.commodity_count(), pair % self.commodity_count())
    }

    /// An entity's pairs.
    pub(crate) fn pairs_of(&self, entity: usize) -> std::ops::Range<usize> {
        entity * self.commodity_count()..(entity + 1) * self.commodity_count()
    }

    pub(crate) fn demands(&self) -> &[Rational] {
        &self.demand
    }

    pub(crate) fn supplies(&self) -> &[Rational] {
        &self.supply
    }

    #[inline]
    pub(crate) fn is_queue(&self, pair: usize) -> bool {
        self.variation.all_pairs || !self.demand[pair].is_zero()
    }

    /// The pairs that are queues.
    pub(crate) fn queues(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.pair_count()).filter(|pair| self.is_queue(*pair))
    }

    /// The most of a commodity that an entity can put out in a slot.
    pub(crate) fn capacity(&self, entity: usize, commodity: usize) -> Rational {
        let best = self
            .plans(entity)
            .iter()
            .map(|plan| plan.rate(commodity))
            .max();
        self.supply(entity, commodity) + best.unwrap_or(&crate::number::ZERO)
    }

    /// The first of an entity's plans that makes the most of commodity 0, if any makes some.
    pub(crate) fn largest_plan(&self, entity: usize) -> Option<usize> {
        let plans = self.plans(entity).iter().enumerate().rev();
        let (position, plan) = plans.max_by_key(|(_, plan)| plan.rate(0))?;
        plan.rate(0).is_positive().then_some(position)
    }

    /// The pair that `ENTITY.COMMODITY` names, or `ENTITY` alone when there is one commodity.
    pub(crate) fn find_pair(&self, name: &str) -> Option<usize> {
        let whole = self
            .find_entity(name)
            .filter(|_| self.commodity_count() == 1);
        whole.or_else(|| {
            name.rmatch_indices('.').find_map(|(dot, _)| {
                let commodity = self.find_commodity(&name[dot + 1..])?;
                Some(self.pair(self.find_entity(&name[..dot])?, commodity))
            })
        })
    }

    /// The name that [`Self::find_pair`] reads.
    pub(crate) fn pair_name(&self, pair: usize) -> String {
        let (entity, commodity) = self.split(pair);
        match self.commodity_count() {
            1 => self.entity_name(entity).into(),
            _ => format!(
                "{}.{}",
                self.entity_name(entity),
                self.commodity_name(commodity)
            ),
        }
    }
}
