//! The same economy, asked another question.

use std::sync::Arc;

use super::draft::{check_denominators, check_gains};
use super::economy::Relays;
use super::{LinkList, Model, Network, checked_amount};
use crate::error::{Error, Result};
use crate::number::Rational;

/// How the question differs from the model as it was read. Results record it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Options {
    pub all_pairs: bool,
    pub undirected: bool,
    pub relay: bool,
    pub plain_links: bool,
    pub demand_replaced: bool,
    pub supply_replaced: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Variation {
    pub options: Options,
    /// Whether the replaced demand, or supply, is other than the one that was read.
    pub demand_differs: bool,
    pub supply_differs: bool,
    /// Whether it was read from tables, whose link terms the first release ignored.
    pub from_tables: bool,
}

impl Model {
    /// The same economy with other demands, in entity order and then commodity order.
    ///
    /// # Errors
    /// If the count is wrong or a demand is negative.
    pub fn with_demand(&self, demand: Vec<Rational>) -> Result<Self> {
        let mut varied = self.clone();
        varied.demand = self.checked_rates("demands", demand)?;
        varied.variation.options.demand_replaced = true;
        varied.variation.demand_differs |= varied.demand != self.demand;
        Ok(varied)
    }

    /// The same economy with other supplies, in entity order and then commodity order.
    ///
    /// # Errors
    /// If the count is wrong or a supply is negative.
    pub fn with_supply(&self, supply: Vec<Rational>) -> Result<Self> {
        self.clone().into_supplied(supply)
    }

    pub(super) fn into_supplied(mut self, supply: Vec<Rational>) -> Result<Self> {
        let supply = self.checked_rates("supplies", supply)?;
        self.variation.options.supply_replaced = true;
        self.variation.supply_differs |= supply != self.supply;
        self.supply = supply;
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

        // Even the product of so few words is within the limit.
        const FEW: usize = crate::limits::DENOMINATOR_DIGITS / (u64::MAX.ilog10() as usize + 1);
        if rates.len() > FEW || rates.iter().any(|rate| rate.small().is_none()) {
            check_denominators(rates.iter())?;
        }
        Ok(Arc::new(rates))
    }

    /// The same economy with every link working both ways.
    ///
    /// That can turn a link with a gain towards a relay. [`Self::validate`] says so, as does any
    /// question that is then asked.
    #[must_use]
    pub fn undirected(&self) -> Self {
        let mut varied = Self {
            network: Arc::new(self.network.both_ways()),
            ..self.clone()
        };
        varied.variation.options.undirected = true;
        varied
    }

    /// The same economy where every pair of entity and commodity is a queue, even with no demand.
    #[must_use]
    pub fn all_pairs(&self) -> Self {
        let mut varied = self.clone();
        varied.variation.options.all_pairs = true;
        varied
    }

    /// The same economy where every entity relays, unless it says that it does not.
    ///
    /// # Errors
    /// If a link with an efficiency above 1 would then lead into a relay.
    pub fn relaying(&self) -> Result<Self> {
        let relays = Relays {
            by_default: true,
            stated: self.relays.stated.clone(),
        };
        let mut varied = Self {
            relays: Arc::new(relays),
            is_network: true,
            ..self.clone()
        };
        varied.variation.options.relay = true;
        varied.validate().map(|()| varied)
    }

    /// The same economy with no link terms, relays or surplus prices.
    #[must_use]
    pub fn plain_links(&self) -> Self {
        let mut varied = self.with_links(self.network.list().without_terms());
        varied.relays = Arc::default();
        Arc::make_mut(&mut varied.details)
            .values_mut()
            .for_each(|details| details.surplus_price.clear());
        varied.variation.options.plain_links = true;
        varied.classified()
    }

    /// Checks the one rule that [`Self::undirected`] can break.
    ///
    /// # Errors
    /// If a link with an efficiency above 1 leads into a relay.
    pub fn validate(&self) -> Result<()> {
        check_gains(self)
    }

    pub(crate) fn variation(&self) -> Variation {
        self.variation
    }

    pub(crate) fn read_from_tables(mut self) -> Self {
        self.variation.from_tables = true;
        self
    }

    /// The same economy, whose evidence is flows and stock prices even if it is plain.
    pub(crate) fn as_network(&self) -> Self {
        Self {
            is_network: true,
            ..self.clone()
        }
    }

    pub(crate) fn with_rates(&self, demand: Vec<Rational>, supply: Option<Vec<Rational>>) -> Self {
        let supply = supply.map_or_else(|| self.supply.clone(), Arc::new);
        Self {
            demand: Arc::new(demand),
            supply,
            ..self.clone()
        }
    }

    /// The same economy under the demands and supplies of another with the same pairs.
    pub(crate) fn with_rates_of(&self, other: &Self) -> Self {
        Self {
            demand: other.demand.clone(),
            supply: other.supply.clone(),
            ..self.clone()
        }
    }

    /// The links work both ways if this model's do.
    pub(crate) fn with_links(&self, list: LinkList) -> Self {
        let network = Network::new(self.entity_count(), list, self.network.is_undirected());
        Self {
            network: Arc::new(network),
            ..self.clone()
        }
    }

    /// The links work one way each.
    pub(crate) fn with_directed_links(&self, list: LinkList) -> Self {
        Self {
            network: Arc::new(Network::new(self.entity_count(), list, false)),
            ..self.clone()
        }
    }

    /// The same economy with one more plain link, which works one way.
    pub(crate) fn with_new_link(&self, from: usize, to: usize) -> Self {
        let mut list = LinkList::default();
        for (link, from, to) in self.network.directed_links() {
            list.push(from, to, self.network.list().terms(link));
        }
        list.push_plain(from as u32, to as u32);
        self.with_directed_links(list)
    }

    /// The same economy with no limit on one link.
    pub(crate) fn with_unlimited_link(&self, link: usize) -> Self {
        let mut list = self.network.list().clone();
        list.capacity.set(link, super::Term::Absent);
        self.with_links(list)
    }

    /// The same economy in which nobody has a plan.
    pub(crate) fn without_plans(&self) -> Self {
        Self {
            plans: Arc::default(),
            plan_start: Arc::new(vec![0; self.plan_start.len()]),
            ..self.clone()
        }
    }
}
