//! A model under construction. Every reader and the public builder go through it, so each rule
//! of validity is stated once. Callers add the place to its errors.

use super::amounts::check_denominators;
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::Store;
use super::economy::Topology;
use super::economy::{Details, Relays};
use super::provenance::Provenance;
use super::values::{PairPrices, Values};
use super::{DEFAULT_COMMODITY, EVERYONE, LinkList, LinkTerms, Model, Names, Network, Plan, Term};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::limits;
use crate::memory;
use crate::number::Rational;

pub(crate) struct Draft {
    pub commodities: Names,
    pub entities: Names,
    pub demand: Vec<Rational>,
    pub supply: Vec<Rational>,
    pub shortage_price: PairPrices,
    pub surplus_price: PairPrices,
    pub(super) stores: BTreeMap<usize, Store>,
    pub links: LinkList,
    /// Set before any link is added, as are the `relays`.
    pub undirected: bool,
    pub relays: Relays,
    /// By commodity, where it is stated.
    peak_prices: BTreeMap<usize, Rational>,
    plans: Vec<(usize, Plan)>,
    plan_counts: Vec<u32>,
    /// Positions in `plans`, keyed by entity and name.
    plan_index: HashTable<usize>,
    hasher: DefaultHashBuilder,
    details: BTreeMap<usize, Details>,
}

impl Draft {
    /// With no commodities named there is one.
    pub fn new(mut commodities: Names) -> Result<Self> {
        if commodities.len() == 0 {
            commodities.push("commodity", DEFAULT_COMMODITY)?;
        }

        Ok(Self {
            commodities,
            entities: Names::default(),
            demand: Vec::new(),
            supply: Vec::new(),
            shortage_price: PairPrices::default(),
            surplus_price: PairPrices::default(),
            stores: BTreeMap::new(),
            links: LinkList::default(),
            relays: Relays::default(),
            undirected: false,
            plans: Vec::new(),
            peak_prices: BTreeMap::new(),
            plan_counts: Vec::new(),
            plan_index: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            details: BTreeMap::new(),
        })
    }

    fn check_size(&self, entities: usize) -> Result<usize> {
        let pairs = entities.saturating_mul(self.commodities.len());
        if pairs > limits::PAIRS {
            let cause = format!(
                "entities times commodities passes the limit of {}",
                limits::PAIRS
            );
            return Err(Error::limit(cause, "split the economy"));
        }
        Ok(pairs)
    }

    /// Makes room for about this many entities.
    pub fn reserve(&mut self, entities: usize) -> Result<()> {
        let pairs = self.check_size(entities)?;
        memory::require(32 * pairs + 56 * entities, "the model")?;
        self.entities.reserve(entities);
        self.demand.reserve(pairs);
        self.supply.reserve(pairs);
        Ok(())
    }

    pub fn add_entity(&mut self, name: &str) -> Result<usize> {
        let pairs = self.check_size(self.entities.len() + 1)?;
        let entity = self.entities.push("entity", name)?;
        self.demand.resize(pairs, Rational::ZERO);
        self.supply.resize(pairs, Rational::ZERO);
        self.plan_counts.push(0);
        Ok(entity)
    }

    pub fn pair(&self, entity: usize, commodity: usize) -> usize {
        entity * self.commodities.len() + commodity
    }

    pub fn details(&mut self, entity: usize) -> &mut Details {
        self.details.entry(entity).or_default()
    }

    pub fn set_relay(&mut self, entity: usize, relays: bool) {
        self.relays
            .stated
            .resize(self.relays.stated.len().max(entity + 1), None);
        self.relays.stated[entity] = Some(relays);
    }

    pub fn set_owner(&mut self, entity: usize, owner: &str) -> Result<()> {
        if owner.is_empty() {
            return Err(Error::invalid(
                "the owner has no name",
                "give it one, or leave the field out",
            ));
        }
        self.details(entity).owner = Some(owner.into());
        Ok(())
    }

    pub fn set_weight(&mut self, entity: usize, weight: Rational) -> Result<()> {
        if !weight.is_positive() {
            let remedy = "use a number above 0, or leave it out for 1";
            return Err(Error::new(
                ErrorKind::Number,
                format!("the weight is {weight}"),
                remedy,
            ));
        }
        if weight != Rational::ONE {
            self.details(entity).weight = Some(weight);
        }
        Ok(())
    }

    pub fn set_peak_prices(&mut self, prices: &Term) -> Result<()> {
        for commodity in 0..self.commodities.len() {
            if let Some(price) = prices.of(commodity) {
                self.set_peak_price(commodity, price.clone())?;
            }
        }
        Ok(())
    }

    /// A table may state it in every row, but the model has only one.
    pub fn set_peak_price(&mut self, commodity: usize, price: Rational) -> Result<()> {
        let price = super::checked_amount(price)?;
        match self.peak_prices.insert(commodity, price.clone()) {
            Some(earlier) if earlier != price => Err(Error::invalid(
                format!(
                    "peak_price is both {} and {}",
                    earlier.to_typed(),
                    price.to_typed()
                ),
                "give one for the whole model",
            )),
            _ => Ok(()),
        }
    }

    /// `output` names each commodity at most once. An unnamed plan is named by its position.
    pub fn add_plan(
        &mut self,
        entity: usize,
        name: Option<&str>,
        cost: Rational,
        mut output: Vec<(usize, Rational)>,
    ) -> Result<()> {
        self.plan_counts[entity] += 1;
        let name: Box<str> = match name {
            Some("") => {
                return Err(Error::invalid(
                    "a plan's name is empty",
                    "leave the name out",
                ));
            }
            Some(name) => name.into(),
            None => format!("p{}", self.plan_counts[entity]).into(),
        };

        let Self {
            plans,
            plan_index,
            hasher,
            ..
        } = self;
        let key = |position: &usize| (plans[*position].0, &*plans[*position].1.name);
        let hash = hasher.hash_one((entity, &*name));
        if plan_index
            .find(hash, |position| key(position) == (entity, &*name))
            .is_some()
        {
            return Err(Error::repeated("plan", &name));
        }

        plan_index.insert_unique(hash, plans.len(), |position| hasher.hash_one(key(position)));
        output.retain(|(_, rate)| !rate.is_zero());
        output.sort_by_key(|(commodity, _)| *commodity);
        plans.push((
            entity,
            Plan {
                name,
                cost,
                output: output.into(),
            },
        ));
        Ok(())
    }

    pub fn link_rules(&self) -> LinkRules<'_> {
        LinkRules {
            entities: &self.entities,
            commodities: self.commodities.len(),
            relays: &self.relays,
            undirected: self.undirected,
        }
    }

    pub fn add_link(&mut self, from: &str, to: &str, terms: LinkTerms) -> Result<()> {
        let ends = self.link_rules().ends(from, to)?;
        self.add_link_between(ends, terms)
    }

    pub fn add_link_between(&mut self, ends: (u32, u32), terms: LinkTerms) -> Result<()> {
        let terms = self.link_rules().checked(ends, terms)?;
        self.links.push(ends.0, ends.1, terms);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Model> {
        let count = self.entities.len();
        if count == 0 {
            return Err(Error::invalid(
                "the model has no entities",
                "list at least one",
            ));
        }
        let outputs = self
            .plans
            .iter()
            .flat_map(|(_, plan)| plan.output().map(|(_, rate)| rate));
        let rates = self.demand.iter().chain(&self.supply).chain(outputs);
        check_denominators(rates.chain(self.links.capacity.numbers()))?;

        self.plans.sort_by_key(|(entity, _)| *entity);
        let ends = self.plan_counts.iter().scan(0, |end, count| {
            *end += count;
            Some(*end)
        });

        let peak_price = |commodity| {
            self.peak_prices
                .get(&commodity)
                .cloned()
                .unwrap_or_default()
        };
        let peak_prices = match self.peak_prices.values().any(Rational::is_positive) {
            true => (0..self.commodities.len()).map(peak_price).collect(),
            false => Vec::new(),
        };
        let topology = Topology {
            peak_prices,
            commodities: Arc::new(self.commodities),
            entities: Arc::new(self.entities),
            plan_start: std::iter::once(0).chain(ends).collect(),
            details: self.details,
            relays: self.relays,
            all_pairs: false,
            investments: Vec::new(),
            dropped_stores: Vec::new(),
        };
        let values = Values {
            demand: Arc::new(self.demand),
            supply: Arc::new(self.supply),
            shortage_price: Arc::new(self.shortage_price),
            surplus_price: Arc::new(self.surplus_price),
            plans: Arc::new(self.plans.into_iter().map(|(_, plan)| plan).collect()),
            network: Arc::new(Network::new(count, self.links, self.undirected)),
            stores: Arc::new(self.stores),
            yields: Arc::default(),
            built: None,
            load: None,
        };
        Ok(Model {
            topology: Arc::new(topology),
            values,
            provenance: Provenance::default(),
        })
    }
}

/// What a link is checked against. Threads that read a table in parts can share it.
#[derive(Clone, Copy)]
pub(crate) struct LinkRules<'d> {
    pub entities: &'d Names,
    commodities: usize,
    relays: &'d Relays,
    undirected: bool,
}

impl LinkRules<'_> {
    /// From `*` to `*` is a pool, unless an entity has that name.
    #[inline]
    pub fn ends(&self, from: &str, to: &str) -> Result<(u32, u32)> {
        if from == "*" && to == "*" && self.entities.find("*").is_none() {
            return Ok((EVERYONE, EVERYONE));
        }
        let find = |name| {
            self.entities
                .require("entity", name)
                .map(|entity| entity as u32)
        };
        Ok((find(from)?, find(to)?))
    }

    /// The terms in their normal form, if this link may have them.
    #[inline]
    pub fn checked(&self, ends: (u32, u32), mut terms: LinkTerms) -> Result<LinkTerms> {
        for term in &mut terms {
            if let Term::Each(numbers) = term {
                numbers.sort_by_key(|(commodity, _)| *commodity);
                if numbers.is_empty() || self.commodities == 1 {
                    *term = numbers.pop().map(|(_, number)| number).into();
                }
            }
        }

        let [capacity, efficiency, _] = &terms;
        if ends.0 == EVERYONE && *capacity != Term::Absent {
            return Err(Error::invalid(
                "the complete graph cannot have a capacity",
                "list the links that have one",
            ));
        }

        if ends.0 != EVERYONE && ends.0 == ends.1 && terms.iter().any(|term| *term != Term::Absent)
        {
            let cause = format!(
                "the link from {} to itself has terms",
                quote(self.entities.get(ends.0 as usize))
            );
            return Err(Error::invalid(
                cause,
                "remove it, since an entity serves itself freely",
            ));
        }

        let gains = match efficiency {
            Term::Absent => false,
            Term::All(number) => *number > Rational::ONE,
            Term::Each(numbers) => numbers.iter().any(|(_, number)| *number > Rational::ONE),
        };
        if gains {
            self.refuse_relay(ends)?;
        }
        Ok(terms)
    }

    /// Fails if a link with a gain would lead into a relay.
    fn refuse_relay(&self, (from, to): (u32, u32)) -> Result<()> {
        let relays = |entity: &usize| self.relays.of(*entity);
        let relay = match (from, self.undirected) {
            (EVERYONE, _) => (0..self.entities.len()).find(relays),
            (_, true) => [to as usize, from as usize].into_iter().find(relays),
            (_, false) => Some(to as usize).filter(relays),
        };
        let Some(relay) = relay else { return Ok(()) };
        let name = quote(self.entities.get(relay));
        Err(Error::invalid(
            format!(
                "an efficiency above 1 leads into {name}, which relays, so a cycle could make \
                 something from nothing"
            ),
            format!("use at most 1, or give {name} `relay: false`"),
        ))
    }
}

pub(super) fn check_gains(model: &Model) -> Result<()> {
    let list = model.values.network.list();
    if list.efficiency.is_empty() {
        return Ok(());
    }

    let rules = LinkRules {
        entities: &model.topology.entities,
        commodities: model.commodity_count(),
        relays: &model.topology.relays,
        undirected: model.values.network.is_undirected(),
    };
    for link in (0..list.ends.len()).filter(|link| list.gains(*link)) {
        rules
            .refuse_relay(list.ends[link])
            .map_err(|error| error.at(format!("link {}", link + 1)))?;
    }
    Ok(())
}
