//! A model, and what can be asked of it without solving.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::provenance::Provenance;
use super::values::Values;
use super::{Investment, Schedule, Store};
use super::{Links, Names, Network, Plan};
use crate::number::ZERO;
use crate::number::{ONE, Rational};

/// The commodity of a model that names none.
pub(crate) const DEFAULT_COMMODITY: &str = "resource";

/// An economy: entities on a directed graph, with demands, supplies and production plans.
///
/// Get one from [`io::read_model`](crate::io::read_model) or [`Model::builder`]. Clones share
/// their data. Methods that take a number panic if it is out of range, as slices do.
#[derive(Debug, Clone)]
pub struct Model {
    pub(super) topology: Arc<Topology>,
    pub(super) values: Values,
    pub(super) provenance: Provenance,
}

/// What no row of a table can change.
#[derive(Debug, Clone)]
pub(super) struct Topology {
    pub commodities: Arc<Names>,
    pub entities: Arc<Names>,
    /// Where each entity's plans start among all plans, and one more entry for the end.
    pub plan_start: Vec<u32>,
    pub details: BTreeMap<usize, Details>,
    pub relays: Relays,
    /// Whether a pair with no demand is a queue too.
    pub all_pairs: bool,
    pub investments: Vec<Investment>,
    /// The pairs whose stores are left out of the question.
    pub dropped_stores: Vec<usize>,
    /// By commodity. It is empty if none is above 0.
    pub peak_prices: Vec<Rational>,
}

/// The fields of an entity that most leave unset.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Details {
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
        let Topology {
            commodities,
            entities,
            plan_start,
            details,
            relays: _,
            all_pairs,
            investments,
            dropped_stores: _,
            peak_prices,
        } = &*self.topology;
        let others = &*other.topology;

        // Relays can be stated in several ways, so their effect is compared.
        let same_relays =
            || (0..self.entity_count()).all(|entity| self.relays(entity) == other.relays(entity));
        (commodities, entities, plan_start)
            == (&others.commodities, &others.entities, &others.plan_start)
            && (details, investments) == (&others.details, &others.investments)
            && *all_pairs == others.all_pairs
            && *peak_prices == others.peak_prices
            && self.values == other.values
            && self.provenance.applied == other.provenance.applied
            && same_relays()
    }
}

impl Model {
    /// The number of entities.
    pub fn entity_count(&self) -> usize {
        self.topology.entities.len()
    }

    /// The number of commodities.
    pub fn commodity_count(&self) -> usize {
        self.topology.commodities.len()
    }

    /// An entity's name.
    pub fn entity_name(&self, entity: usize) -> &str {
        self.topology.entities.get(entity)
    }

    /// A commodity's name.
    pub fn commodity_name(&self, commodity: usize) -> &str {
        self.topology.commodities.get(commodity)
    }

    /// The entity with this name.
    pub fn find_entity(&self, name: &str) -> Option<usize> {
        self.topology.entities.find(name)
    }

    /// The commodity with this name.
    pub fn find_commodity(&self, name: &str) -> Option<usize> {
        self.topology.commodities.find(name)
    }

    /// An entity's mean demand for a commodity, per slot.
    pub fn demand(&self, entity: usize, commodity: usize) -> &Rational {
        &self.values.demand[self.pair(entity, commodity)]
    }

    /// An entity's free output of a commodity, per slot.
    pub fn supply(&self, entity: usize, commodity: usize) -> &Rational {
        &self.values.supply[self.pair(entity, commodity)]
    }

    /// An entity's plans.
    pub fn plans(&self, entity: usize) -> &[Plan] {
        &self.values.plans[self.plan_range(entity)]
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
        self.values.plans.iter().any(|plan| plan.cost.is_positive())
            || self
                .values
                .network
                .list()
                .cost
                .numbers()
                .any(Rational::is_positive)
            || self.surplus_prices().any(|(_, price)| price.is_positive())
    }

    /// Whether the model has link terms, relays or surplus prices. Its policies then have
    /// [flows](super::Policy::flows).
    pub fn is_network(&self) -> bool {
        self.network().list().has_terms()
            || !self.values.surplus_price.is_empty()
            || self.topology.relays.any()
    }

    /// Whether an entity may pass on what it receives.
    #[inline]
    pub fn relays(&self, entity: usize) -> bool {
        self.topology.relays.of(entity)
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
        for (from, to) in self.links().listed() {
            sums[to as usize] += own[from as usize];
        }
        sums
    }

    pub(crate) fn links(&self) -> &Links {
        self.values.network.neighbours()
    }

    pub(crate) fn entity_names(&self) -> &Names {
        &self.topology.entities
    }

    /// The names of everything that has one.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.topology
            .entities
            .iter()
            .chain(self.topology.commodities.iter())
            .chain(self.values.plans.iter().map(Plan::name))
            .chain(self.network().list().names.values().map(|name| &**name))
            .chain(self.schedules().iter().map(Schedule::name))
            .chain(self.investments().iter().map(Investment::name))
    }

    pub(crate) fn commodity_names(&self) -> &Names {
        &self.topology.commodities
    }

    pub(crate) fn details(&self, entity: usize) -> Option<&Details> {
        self.topology.details.get(&entity)
    }

    pub(crate) fn network(&self) -> &Network {
        &self.values.network
    }

    pub(crate) fn stated_relays(&self) -> &Relays {
        &self.topology.relays
    }

    /// Whether the model is a flow problem: it has one commodity, which no link loses or multiplies,
    /// and no schedule.
    pub(crate) fn is_flow(&self) -> bool {
        self.commodity_count() == 1
            && self.values.network.conserves()
            && self.schedules().is_empty()
    }

    pub(crate) fn surplus_price(&self, entity: usize, commodity: usize) -> Option<&Rational> {
        self.stated_surplus_price(self.pair(entity, commodity))
            .map(|price| price.max(&ZERO))
    }

    /// In a row it may be negative.
    pub(crate) fn stated_surplus_price(&self, pair: usize) -> Option<&Rational> {
        self.values.surplus_price.get(pair)
    }

    /// Each pair that has a surplus price, with that price. Nobody has to sell, so a negative one counts as 0.
    pub(crate) fn surplus_prices(&self) -> impl Iterator<Item = (usize, &Rational)> {
        self.values
            .surplus_price
            .iter()
            .map(|(pair, price)| (pair, price.max(&ZERO)))
    }

    /// Whether an entity earns anything for what it has left over.
    pub(crate) fn sells(&self, entity: usize) -> bool {
        self.pairs_of(entity).any(|pair| {
            self.values
                .surplus_price
                .get(pair)
                .is_some_and(Rational::is_positive)
        })
    }

    /// The first version of the model format that has all the fields in use.
    pub(crate) fn format_version(&self) -> u32 {
        if self.has_peak_price() {
            return 4;
        }

        if self.has_storage()
            || !self.investments().is_empty()
            || !self.network().list().names.is_empty()
        {
            return 3;
        }
        let is_later = |details: &Details| {
            details.owner.is_some() || details.position.iter().any(Option::is_some)
        };
        1 + u32::from(self.is_network() || self.topology.details.values().any(is_later))
    }

    /// Whether any entity has a store.
    pub fn has_storage(&self) -> bool {
        !self.values.stores.is_empty()
    }

    /// By pair.
    pub(crate) fn stores(&self) -> &BTreeMap<usize, Store> {
        &self.values.stores
    }

    /// The sets of links that take turns.
    pub fn schedules(&self) -> &[Schedule] {
        &self.network().list().schedules
    }

    /// What could be built.
    pub fn investments(&self) -> &[Investment] {
        &self.topology.investments
    }

    /// The name of the link at this position, if it has one.
    pub fn link_name(&self, link: usize) -> Option<&str> {
        self.network().list().names.get(&link).map(|name| &**name)
    }

    pub(crate) fn given_standalone_cost(&self, entity: usize) -> Option<&Rational> {
        self.details(entity)?.standalone_cost.as_ref()
    }

    /// In a row it may be negative.
    pub(crate) fn shortage_price(&self, entity: usize, commodity: usize) -> Option<&Rational> {
        self.values.shortage_price.get(self.pair(entity, commodity))
    }

    /// Where an entity's plans lie when all plans are numbered in model order.
    pub(crate) fn plan_range(&self, entity: usize) -> std::ops::Range<usize> {
        self.topology.plan_start[entity] as usize..self.topology.plan_start[entity + 1] as usize
    }

    pub(crate) fn all_plans(&self) -> &[Plan] {
        &self.values.plans
    }

    pub(crate) fn pair_count(&self) -> usize {
        self.values.demand.len()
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
        &self.values.demand
    }

    pub(crate) fn supplies(&self) -> &[Rational] {
        &self.values.supply
    }

    #[inline]
    pub(crate) fn is_queue(&self, pair: usize) -> bool {
        !self.values.demand[pair].is_zero() || self.topology.all_pairs
    }

    /// Whether every pair is a queue, even with no demand.
    pub(crate) fn has_all_pairs(&self) -> bool {
        self.topology.all_pairs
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
