//! The same economy, asked another question.

use super::amounts::check_denominators;
use super::provenance::Provenance;
use std::sync::Arc;

use super::draft::check_gains;
use super::economy::Relays;
use super::{LinkList, Model, Network, checked_amount};
use crate::error::{Error, Result};
use crate::number::Rational;

fn check_size_of_denominator(rates: &[Rational]) -> Result<()> {
    // Even the product of so few words is within the limit.
    const FEW: usize = crate::limits::DENOMINATOR_DIGITS / (u64::MAX.ilog10() as usize + 1);

    if rates.len() <= FEW && rates.iter().all(|rate| rate.small().is_some()) {
        return Ok(());
    }
    check_denominators(rates.iter())
}

/// Every option that changes a model before a question is asked of it.
///
/// ```
/// let model = coopnet::io::parse_model("{entities: [{name: a, demand: 1}, {name: b, supply: 3}], links: [[a, b]]}")?;
/// let mut variation = coopnet::Variation::default();
/// variation.undirected = true;
/// assert!(model.varied(&variation)?.may_serve(1, 0));
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Variation {
    /// See [`Model::plain_links`].
    pub plain_links: bool,
    /// See [`Model::undirected`].
    pub undirected: bool,
    /// See [`Model::relaying`].
    pub relay: bool,
    /// See [`Model::all_pairs`].
    pub all_pairs: bool,
    /// See [`Model::with_demand`].
    pub demand: Option<Vec<Rational>>,
    /// See [`Model::with_supply`].
    pub supply: Option<Vec<Rational>>,
    /// See [`Model::without_storage`].
    pub no_storage: bool,
    /// Multiplies every demand, after `demand`, and that of every row too.
    pub load: Option<Rational>,
    /// See [`Model::with_built`]. What is built comes on top of the supply.
    pub built: Option<Vec<Rational>>,
}

impl Model {
    /// The model under these options, which are applied in the order of their fields.
    ///
    /// # Errors
    /// If one of them does not fit the model.
    pub fn varied(&self, variation: &Variation) -> Result<Self> {
        self.varied_in_steps(variation).map_err(|(_, error)| error)
    }

    /// The same, where an error comes with the name of its option.
    pub(crate) fn varied_in_steps(
        &self,
        variation: &Variation,
    ) -> Result<Self, (&'static str, Error)> {
        let blame = |option: &'static str| move |error: Error| (option, error);
        let mut model = self.clone();
        if variation.plain_links {
            model = model.plain_links();
        }
        if variation.undirected {
            model = model.undirected();
        }
        if variation.relay {
            model = model.relaying().map_err(blame("relay"))?;
        }
        if variation.all_pairs {
            model = model.all_pairs();
        }

        if let Some(demand) = &variation.demand {
            model = model.with_demand(demand.clone()).map_err(blame("demand"))?;
        }
        if let Some(load) = &variation.load {
            model = model.with_load(load).map_err(blame("load"))?;
        }
        if let Some(supply) = &variation.supply {
            model = model.with_supply(supply.clone()).map_err(blame("supply"))?;
        }
        if variation.no_storage {
            model = model.without_storage();
        }
        if let Some(amounts) = &variation.built {
            model = model.with_built(amounts).map_err(blame("built"))?;
        }
        model.validate().map_err(blame("undirected"))?;
        Ok(model)
    }

    /// The same economy with other demands, in entity order and then commodity order.
    ///
    /// # Errors
    /// If the count is wrong or a demand is negative.
    pub fn with_demand(&self, demand: Vec<Rational>) -> Result<Self> {
        let mut varied = self.clone();
        varied.values.demand = self.checked_rates("demands", demand)?;
        varied.provenance.applied.demand_replaced = true;
        varied.provenance.demand_differs |= varied.values.demand != self.values.demand;
        Ok(varied)
    }

    /// The same economy with other supplies, in entity order and then commodity order.
    ///
    /// # Errors
    /// If the count is wrong or a supply is negative.
    pub fn with_supply(&self, supply: Vec<Rational>) -> Result<Self> {
        let mut varied = self.clone();
        varied.values.supply = self.checked_rates("supplies", supply)?;
        varied.provenance.applied.supply_replaced = true;
        varied.provenance.supply_differs |= varied.values.supply != self.values.supply;
        Ok(varied)
    }

    /// Marks the rates of a patched `model` as replaced, so that a result records them.
    pub(super) fn into_row_of(mut self, model: &Self) -> Result<Self> {
        check_size_of_denominator(self.demands())?;
        self.provenance.applied.demand_replaced = true;
        self.provenance.demand_differs |= self.values.demand != model.values.demand;

        if !Arc::ptr_eq(&self.values.supply, &model.values.supply) {
            check_size_of_denominator(self.supplies())?;
            self.provenance.applied.supply_replaced = true;
            self.provenance.supply_differs |= self.values.supply != model.values.supply;
        }
        Ok(self)
    }

    fn checked_rates(&self, what: &str, rates: Vec<Rational>) -> Result<Arc<Vec<Rational>>> {
        if rates.len() != self.pair_count() {
            return Err(Error::invalid(
                format!(
                    "{} {what} are given for {} pairs",
                    rates.len(),
                    self.pair_count()
                ),
                "give one for each entity and commodity, in entity order and then commodity order",
            ));
        }
        if let Some(negative) = rates.iter().find(|rate| rate.is_negative()) {
            checked_amount(negative.clone())?;
        }

        check_size_of_denominator(&rates)?;
        Ok(Arc::new(rates))
    }

    /// The same economy with every link working both ways.
    ///
    /// That can turn a link with a gain towards a relay. [`Self::validate`] says so, as does any
    /// question that is then asked.
    #[must_use]
    pub fn undirected(&self) -> Self {
        let mut varied = self.clone();
        varied.values.network = Arc::new(self.values.network.both_ways());
        varied.provenance.applied.undirected = true;
        varied
    }

    /// The same economy where every pair of entity and commodity is a queue, even with no demand.
    #[must_use]
    pub fn all_pairs(&self) -> Self {
        let mut varied = self.clone();
        Arc::make_mut(&mut varied.topology).all_pairs = true;
        varied
    }

    /// The same economy where every entity relays, unless it says that it does not.
    ///
    /// # Errors
    /// If a link with an efficiency above 1 would then lead into a relay.
    pub fn relaying(&self) -> Result<Self> {
        let mut varied = self.clone();
        Arc::make_mut(&mut varied.topology).relays.by_default = true;
        varied.provenance.applied.relay = true;
        varied.validate().map(|()| varied)
    }

    /// The same economy with no link terms, relays or surplus prices.
    #[must_use]
    pub fn plain_links(&self) -> Self {
        let mut varied = self.with_links(self.values.network.list().without_terms());
        let topology = Arc::make_mut(&mut varied.topology);
        topology.relays = Relays::default();
        varied.values.surplus_price = Arc::default();
        varied.provenance.applied.plain_links = true;
        varied
    }

    /// The same economy with no stores. Rows may still name their numbers, to no effect.
    #[must_use]
    pub fn without_storage(&self) -> Self {
        let mut varied = self.clone();
        if self.has_storage() {
            Arc::make_mut(&mut varied.topology).dropped_stores =
                self.stores().keys().copied().collect();
            varied.values.stores = Arc::default();
            varied.provenance.applied.no_storage = true;
        }
        varied
    }

    /// The same for a row, which needs no record of it.
    pub(crate) fn without_stores_of_row(&self) -> Self {
        let mut varied = self.clone();
        varied.values.stores = Arc::default();
        varied
    }

    /// Whether a pair has a store, or had one before [`Self::without_storage`].
    pub(super) fn had_store(&self, pair: usize) -> bool {
        self.stores().contains_key(&pair)
            || self.topology.dropped_stores.binary_search(&pair).is_ok()
    }

    /// Checks the one rule that [`Self::undirected`] can break.
    ///
    /// # Errors
    /// If a link with an efficiency above 1 leads into a relay.
    pub fn validate(&self) -> Result<()> {
        check_gains(self)
    }

    fn with_load(&self, load: &Rational) -> Result<Self> {
        checked_amount(load.clone())?;
        let mut varied = self.clone();
        varied.values.demand = self.checked_rates(
            "demands",
            self.demands().iter().map(|demand| demand * load).collect(),
        )?;
        varied.values.load = Some(self.loaded(load));
        Ok(varied)
    }

    pub(crate) fn load(&self) -> Option<&Rational> {
        self.values.load.as_ref()
    }

    /// A demand as it is stated, times the load.
    pub(crate) fn loaded(&self, demand: &Rational) -> Rational {
        self.load()
            .map_or_else(|| demand.clone(), |load| demand * load)
    }

    /// The way back. A load of 0 leaves 0.
    pub(crate) fn unloaded(&self, demand: &Rational) -> Rational {
        self.load()
            .filter(|load| load.is_positive())
            .map_or_else(|| demand.clone(), |load| demand / load)
    }

    pub(crate) fn provenance(&self) -> Provenance {
        self.provenance
    }

    pub(crate) fn read_from_tables(mut self) -> Self {
        self.provenance.from_tables = true;
        self
    }

    pub(crate) fn with_rates(&self, demand: Vec<Rational>, supply: Vec<Rational>) -> Self {
        let mut varied = self.clone();
        varied.values.demand = Arc::new(demand);
        varied.values.supply = Arc::new(supply);
        varied
    }

    /// The links work both ways if this model's do.
    pub(crate) fn with_links(&self, list: LinkList) -> Self {
        let mut varied = self.clone();
        varied.values.network = Arc::new(Network::new(
            self.entity_count(),
            list,
            self.values.network.is_undirected(),
        ));
        varied
    }

    /// The links work one way each.
    pub(crate) fn with_directed_links(&self, list: LinkList) -> Self {
        let mut varied = self.clone();
        varied.values.network = Arc::new(Network::new(self.entity_count(), list, false));
        varied
    }

    /// The same economy in which nobody has a plan.
    pub(crate) fn without_plans(&self) -> Self {
        let mut varied = self.clone();
        varied.values.plans = Arc::default();
        Arc::make_mut(&mut varied.topology).plan_start.fill(0);
        varied
    }
}
