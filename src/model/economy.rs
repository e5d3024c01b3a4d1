//! A model, and what can be asked of it without solving.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::variation::Variation;
use super::{Links, ModelBuilder, Names, Network, Plan};
use crate::number::{ONE, Rational};

/// The commodity of a model that names none.
pub(crate) const DEFAULT_COMMODITY: &str = "resource";

/// An economy: entities on a directed graph, with demands, supplies and production plans.
///
/// Get one from [`io::read_model`](crate::io::read_model) or [`Model::builder`]. Clones share
/// their data. Methods that take a number panic if it is out of range, as slices do.
#[derive(Debug, Clone)]
pub struct Model {
    pub(super) commodities: Arc<Names>,
    pub(super) entities: Arc<Names>,
    pub(super) demand: Arc<Vec<Rational>>,
    pub(super) supply: Arc<Vec<Rational>>,
    pub(super) plans: Arc<Vec<Plan>>,
    /// Where each entity's plans start in `plans`, and one more entry for the end.
    pub(super) plan_start: Arc<Vec<u32>>,
    pub(super) details: Arc<BTreeMap<usize, Details>>,
    pub(super) network: Arc<Network>,
    pub(super) relays: Arc<Relays>,
    pub(super) is_network: bool,
    pub(super) variation: Variation,
}

/// The fields of an entity that most leave unset.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Details {
    pub shortage_price: BTreeMap<usize, Rational>,
    pub surplus_price: BTreeMap<usize, Rational>,
    pub standalone_cost: Option<Rational>,
    pub weight: Option<Rational>,
    pub owner: Option<Box<str>>,
    /// Its `x` and `y`, for pictures.
    pub position: [Option<Rational>; 2],
}

/// Who may pass on what it receives.
#[derive(Debug, Clone, Default)]
pub(crate) struct Relays {
    pub by_default: bool,
    /// What each entity says of itself. Those past the end say nothing.
    pub stated: Vec<Option<bool>>,
}

impl Relays {
    #[inline]
    pub fn of(&self, entity: usize) -> bool {
        self.stated
            .get(entity)
            .copied()
            .flatten()
            .unwrap_or(self.by_default)
    }

    pub fn any(&self) -> bool {
        self.by_default || self.stated.contains(&Some(true))
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        let same_relays =
            || (0..self.entity_count()).all(|entity| self.relays(entity) == other.relays(entity));
        (&self.commodities, &self.entities) == (&other.commodities, &other.entities)
            && (&self.demand, &self.supply) == (&other.demand, &other.supply)
            && (&self.plans, &self.plan_start) == (&other.plans, &other.plan_start)
            && (&self.details, &self.network) == (&other.details, &other.network)
            && self.variation.options == other.variation.options
            && same_relays()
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
        self.details(entity)
            .and_then(|details| details.weight.as_ref())
            .unwrap_or(&ONE)
    }

    /// The entities that `producer` may serve, itself included, in model order.
    pub fn consumers(&self, producer: usize) -> impl Iterator<Item = usize> + '_ {
        let (listed, all) = match self.links() {
            Links::All => (&[][..], 0..self.entity_count()),
            Links::Listed(consumers) => (consumers.of(producer), 0..0),
        };
        listed.iter().map(|consumer| *consumer as usize).chain(all)
    }

    /// Whether `producer` may serve `consumer`.
    pub fn may_serve(&self, producer: usize, consumer: usize) -> bool {
        match self.links() {
            Links::All => true,
            Links::Listed(all) => all.links(producer, consumer as u32),
        }
    }

    /// Whether any plan or link costs anything, or anything can be sold, so that there is something
    /// to bargain over.
    pub fn has_costs(&self) -> bool {
        self.plans.iter().any(|plan| plan.cost.is_positive())
            || self
                .network
                .list()
                .cost
                .numbers()
                .any(Rational::is_positive)
            || self.details.keys().any(|entity| self.sells(*entity))
    }

    /// Whether the model has link terms, relays or surplus prices. Its policies then have
    /// [flows](super::Policy::flows).
    pub fn is_network(&self) -> bool {
        self.is_network
    }

    /// Whether an entity may pass on what it receives.
    #[inline]
    pub fn relays(&self, entity: usize) -> bool {
        self.relays.of(entity)
    }

    /// The player that an entity belongs to: its owner, or else itself.
    pub fn owner(&self, entity: usize) -> &str {
        let owner = self
            .details(entity)
            .and_then(|details| details.owner.as_deref());
        owner.unwrap_or_else(|| self.entity_name(entity))
    }

    /// An entity's place on a map, if it has both `x` and `y`.
    pub fn position(&self, entity: usize) -> Option<[f64; 2]> {
        let [x, y] = &self.details(entity)?.position;
        Some([x.as_ref()?.to_f64(), y.as_ref()?.to_f64()])
    }

    /// For each entity, a sum of `amount` over those that may serve it.
    pub(crate) fn sum_over_suppliers(&self, amount: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums: Vec<f64> = (0..self.entity_count()).map(amount).collect();
        let own = sums.clone();
        if *self.links() == Links::All {
            sums.fill(own.iter().sum());
        }
        self.links()
            .listed()
            .for_each(|(from, to)| sums[to as usize] += own[from as usize]);
        sums
    }

    pub(crate) fn links(&self) -> &Links {
        self.network.neighbours()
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

    pub(crate) fn details(&self, entity: usize) -> Option<&Details> {
        self.details.get(&entity)
    }

    pub(crate) fn network(&self) -> &Network {
        &self.network
    }

    pub(crate) fn stated_relays(&self) -> &Relays {
        &self.relays
    }

    /// Whether the model is a flow problem: it has one commodity, which no link loses or multiplies.
    pub(crate) fn is_flow(&self) -> bool {
        self.commodity_count() == 1 && self.network.conserves()
    }

    pub(crate) fn surplus_price(&self, entity: usize, commodity: usize) -> Option<&Rational> {
        self.details(entity)?.surplus_price.get(&commodity)
    }

    /// Each pair that has a surplus price, with that price.
    pub(crate) fn surplus_prices(&self) -> impl Iterator<Item = (usize, &Rational)> {
        self.details.iter().flat_map(move |(entity, details)| {
            details
                .surplus_price
                .iter()
                .map(move |(commodity, price)| (self.pair(*entity, *commodity), price))
        })
    }

    /// Whether an entity earns anything for what it has left over.
    pub(crate) fn sells(&self, entity: usize) -> bool {
        self.details(entity)
            .is_some_and(|details| details.surplus_price.values().any(Rational::is_positive))
    }

    /// Whether a field of a later version than the first is in use.
    pub(crate) fn has_later_fields(&self) -> bool {
        let is_later = |details: &Details| {
            details.owner.is_some() || details.position.iter().any(Option::is_some)
        };
        self.is_network || self.details.values().any(is_later)
    }

    /// Sets [`Self::is_network`] from the fields.
    pub(super) fn classified(mut self) -> Self {
        let sells = self
            .details
            .values()
            .any(|details| !details.surplus_price.is_empty());
        self.is_network = sells || self.relays.any() || self.network.list().has_terms();
        self
    }

    pub(crate) fn given_standalone_cost(&self, entity: usize) -> Option<&Rational> {
        self.details(entity)?.standalone_cost.as_ref()
    }

    pub(crate) fn shortage_price(&self, entity: usize, commodity: usize) -> Option<&Rational> {
        self.details(entity)?.shortage_price.get(&commodity)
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
        self.variation.options.all_pairs || !self.demand[pair].is_zero()
    }

    /// The pairs that are queues.
    pub(crate) fn queues(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.pair_count()).filter(|pair| self.is_queue(*pair))
    }

    /// The most of a commodity that an entity can put out in a slot.
    pub(crate) fn peak_output(&self, entity: usize, commodity: usize) -> Rational {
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
