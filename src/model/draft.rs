//! A model under construction. Every reader and the public builder go through it, so each rule
//! of validity is stated once. Callers add the place to its errors.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::{DEFAULT_COMMODITY, Links, Model, Names, Plan, Terms, Variation};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::limits;
use crate::memory;
use crate::number::{NumberError, Rational, common_denominator};

pub(crate) struct Draft {
    pub commodities: Names,
    pub entities: Names,
    pub demand: Vec<Rational>,
    pub supply: Vec<Rational>,
    /// (producer, consumer) pairs.
    pub links: Vec<(u32, u32)>,
    pub all_links: bool,
    pub undirected: bool,
    plans: Vec<(usize, Plan)>,
    plan_counts: Vec<u32>,
    /// Positions in `plans`, keyed by entity and name.
    plan_index: HashTable<usize>,
    hasher: DefaultHashBuilder,
    terms: BTreeMap<usize, Terms>,
}

/// Reads a rate, cost or price.
pub(crate) fn parse_amount(text: &str) -> Result<Rational> {
    let number = text.parse().map_err(|why| {
        let cause = format!("{} {why}", quote(text));
        match why {
            NumberError::TooManyDigits => {
                Error::limit(cause, format!("use at most {} digits", limits::DIGITS))
            }
            NumberError::ExponentTooLarge => Error::limit(cause, "use other units"),
            _ => Error::new(
                ErrorKind::Number,
                cause,
                "write it like 12, 0.25, 2.5e-3 or 1/3",
            ),
        }
    })?;
    checked_amount(number)
}

pub(crate) fn checked_amount(number: Rational) -> Result<Rational> {
    if number.is_negative() {
        let cause = format!("{} is negative", quote(&number.to_typed()));
        return Err(Error::new(
            ErrorKind::Number,
            cause,
            "use a number that is 0 or more",
        ));
    }
    Ok(number)
}

pub(super) fn check_denominators<'a>(rates: impl Iterator<Item = &'a Rational>) -> Result<()> {
    let most = limits::DENOMINATOR_DIGITS;
    match common_denominator(rates, most * 3322 / 1000) {
        Some(_) => Ok(()),
        None => Err(Error::limit(
            format!("the common denominator of the rates passes the limit of {most} digits"),
            "write the rates as decimals, or as fractions with fewer different denominators",
        )),
    }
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
            links: Vec::new(),
            all_links: false,
            undirected: false,
            plans: Vec::new(),
            plan_counts: Vec::new(),
            plan_index: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            terms: BTreeMap::new(),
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

    pub fn terms(&mut self, entity: usize) -> &mut Terms {
        self.terms.entry(entity).or_default()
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
            self.terms(entity).weight = Some(weight);
        }
        Ok(())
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

    pub fn add_link(&mut self, from: &str, to: &str) -> Result<()> {
        let find = |name| {
            self.entities
                .require("entity", name)
                .map(|entity| entity as u32)
        };
        self.links.push((find(from)?, find(to)?));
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
        check_denominators(self.demand.iter().chain(&self.supply).chain(outputs))?;
        let links = match self.all_links {
            true => Links::All,
            false => Links::from_pairs(count, self.links.iter().copied()),
        };
        self.plans.sort_by_key(|(entity, _)| *entity);
        let ends = self.plan_counts.iter().scan(0, |end, count| {
            *end += count;
            Some(*end)
        });
        Ok(Model {
            commodities: Arc::new(self.commodities),
            entities: Arc::new(self.entities),
            demand: Arc::new(self.demand),
            supply: Arc::new(self.supply),
            plan_start: Arc::new(std::iter::once(0).chain(ends).collect()),
            plans: Arc::new(self.plans.into_iter().map(|(_, plan)| plan).collect()),
            terms: Arc::new(self.terms),
            links: Arc::new(if self.undirected {
                links.both_ways()
            } else {
                links
            }),
            variation: Variation::default(),
        })
    }
}
