//! What an address means in a model, and the model with numbers set at some.

use super::{Address, LinkTerm, Rate};
use super::{EVERYONE, Model, StoreField, Term};
use crate::error::{Error, Result, quote};
use crate::number::Rational;
use std::sync::Arc;

impl Address {
    /// Whether the model has such a number, or a place for it.
    pub fn is_in(self, model: &Model) -> bool {
        let is_below = |position: u32, count: usize| (position as usize) < count;
        let is_commodity = |commodity: u32| is_below(commodity, model.commodity_count());
        match self {
            Self::Demand(pair)
            | Self::Supply(pair)
            | Self::ShortagePrice(pair)
            | Self::SurplusPrice(pair)
            | Self::Store(pair, _) => is_below(pair, model.pair_count()),
            Self::PlanCost(plan) => is_below(plan, model.all_plans().len()),
            Self::PlanOutput(plan, commodity) => {
                is_below(plan, model.all_plans().len()) && is_commodity(commodity)
            }
            Self::Link(link, _, commodity) => {
                is_below(link, model.network().list().ends.len())
                    && commodity.is_none_or(is_commodity)
            }
            Self::Yield(investment) => is_below(investment, model.investments().len()),
        }
    }

    /// Fails if a number here would make a link that no model may have.
    pub fn check(self, model: &Model) -> Result<()> {
        let Self::Link(link, term, commodity) = self else {
            return Ok(());
        };
        let list = model.network().list();
        let (from, to) = list.ends[link as usize];
        let is_capacity = term == LinkTerm::Capacity;

        let (cause, remedy) = if from == EVERYONE && is_capacity {
            (
                "the complete graph cannot have a capacity",
                "list the links that have one",
            )
        } else if from == to && from != EVERYONE {
            (
                "a link from an entity to itself has no terms",
                "remove it, since an entity serves itself freely",
            )
        } else if is_capacity
            && commodity.is_some()
            && list.capacity.for_all(link as usize).is_some()
        {
            (
                "the link has one capacity for all commodities together",
                "leave the commodity out of the address",
            )
        } else if is_capacity
            && commodity.is_none()
            && !list.capacity.for_each(link as usize).is_empty()
        {
            (
                "the link has a capacity for each commodity",
                "end the address in a commodity",
            )
        } else {
            return Ok(());
        };
        Err(Error::invalid(cause, remedy))
    }

    /// As a column would name it.
    pub fn name(self, model: &Model) -> String {
        let with = |start: String, commodity: Option<usize>| match commodity
            .filter(|_| model.commodity_count() > 1)
        {
            Some(commodity) => format!("{start}.{}", model.commodity_name(commodity)),
            None => start,
        };
        let of_pair = |pair: u32, field: &str| {
            let (entity, commodity) = model.split(pair as usize);
            with(
                format!("{}.{field}", model.entity_name(entity)),
                Some(commodity),
            )
        };
        let of_plan = |plan: u32, field: &str| {
            format!(
                "{}.{}.{field}",
                model.entity_name(model.owner_of_plan(plan)),
                model.all_plans()[plan as usize].name()
            )
        };

        match self {
            Self::Demand(pair) => of_pair(pair, "demand"),
            Self::Supply(pair) => of_pair(pair, "supply"),
            Self::ShortagePrice(pair) => of_pair(pair, "shortage_price"),
            Self::SurplusPrice(pair) => of_pair(pair, "surplus_price"),
            Self::Store(pair, field) => of_pair(pair, &format!("storage.{}", field.name())),
            Self::PlanCost(plan) => of_plan(plan, "cost"),
            Self::PlanOutput(plan, commodity) => {
                with(of_plan(plan, "output"), Some(commodity as usize))
            }
            Self::Link(link, term, commodity) => {
                let start = match model.link_name(link as usize) {
                    Some(name) => format!("{name}.{}", term.name()),
                    None => format!("#{}.{}", link + 1, term.name()),
                };
                with(start, commodity.map(|commodity| commodity as usize))
            }
            Self::Yield(investment) => {
                format!("{}.yield", model.investments()[investment as usize].name())
            }
        }
    }

    /// The name of the nearest number that an investment can add to.
    pub(super) fn nearest_addable(self, model: &Model) -> String {
        let nearest = match self {
            Self::Demand(pair)
            | Self::Supply(pair)
            | Self::ShortagePrice(pair)
            | Self::SurplusPrice(pair) => Self::Supply(pair),
            Self::Store(pair, _) => Self::Store(pair, StoreField::Size),
            Self::PlanCost(plan) | Self::PlanOutput(plan, _) => {
                Rate::Supply.of(model.pair(model.owner_of_plan(plan), 0))
            }
            Self::Link(link, ..) => Self::Link(link, LinkTerm::Capacity, None),
            Self::Yield(_) => Self::Supply(0),
        };
        nearest.name(model)
    }
}

impl Model {
    fn owner_of_plan(&self, plan: u32) -> usize {
        self.topology
            .plan_start
            .partition_point(|start| *start <= plan)
            - 1
    }

    /// The number at an address, if the model states one.
    pub(crate) fn value(&self, address: Address) -> Option<&Rational> {
        let values = &self.values;
        match address {
            Address::Demand(pair) => values.demand.get(pair as usize),
            Address::Supply(pair) => values.supply.get(pair as usize),
            Address::ShortagePrice(pair) => values.shortage_price.get(pair as usize),
            Address::SurplusPrice(pair) => values.surplus_price.get(pair as usize),
            Address::Store(pair, field) => values.stores.get(&(pair as usize))?.get(field),
            Address::PlanCost(plan) => Some(values.plans[plan as usize].cost()),
            Address::PlanOutput(plan, commodity) => {
                Some(values.plans[plan as usize].rate(commodity as usize))
            }
            Address::Link(link, term, commodity) => {
                let column = values.network.list().columns()[term as usize];
                commodity.map_or(column.for_all(link as usize), |commodity| {
                    column.of(link as usize, commodity as usize)
                })
            }
            Address::Yield(investment) => values.yields.get(investment as usize),
        }
    }

    /// Sets the number at an address, which has passed [`Address::check`].
    pub(super) fn put(&mut self, address: Address, value: Rational) -> Result<()> {
        let commodities = self.commodity_count();
        let values = &mut self.values;
        match address {
            Address::Demand(pair) => Arc::make_mut(&mut values.demand)[pair as usize] = value,
            Address::Supply(pair) => Arc::make_mut(&mut values.supply)[pair as usize] = value,
            Address::ShortagePrice(pair) => {
                Arc::make_mut(&mut values.shortage_price).set(pair as usize, value)
            }

            Address::SurplusPrice(pair) => {
                Arc::make_mut(&mut values.surplus_price).set(pair as usize, value)
            }
            Address::Store(pair, field) => {
                // Where the stores are left out, their columns still read.
                if let Some(store) = Arc::make_mut(&mut values.stores).get_mut(&(pair as usize)) {
                    store.set(field, value)?;
                }
            }
            Address::PlanCost(plan) => Arc::make_mut(&mut values.plans)[plan as usize].cost = value,
            Address::PlanOutput(plan, commodity) => {
                Arc::make_mut(&mut values.plans)[plan as usize].set_rate(commodity as usize, value)
            }
            Address::Link(link, term, commodity) => {
                let column = Arc::make_mut(&mut values.network)
                    .list_mut()
                    .column_mut(term);
                let term = match commodity {
                    None => Term::All(value),
                    Some(commodity) => {
                        column
                            .term(link as usize)
                            .with(commodity as usize, value, commodities)
                    }
                };
                column.set(link as usize, term);
            }
            Address::Yield(investment) => {
                Arc::make_mut(&mut values.yields)[investment as usize] = value
            }
        }
        Ok(())
    }

    /// The model with these numbers. A later one wins.
    pub(crate) fn patched(&self, changes: &[(Address, Rational)]) -> Result<Self> {
        let mut varied = self.clone();
        let sets_links = changes
            .iter()
            .any(|(address, _)| matches!(address, Address::Link(..)));

        // What is built adds to the row's numbers, so it is taken off first and put back after.
        varied.add_built(&-Rational::ONE, sets_links);
        for run in changes.chunk_by(|one, other| {
            std::mem::discriminant(&one.0) == std::mem::discriminant(&other.0)
        }) {
            let blame = |address: Address, error: Error| error.at(quote(&address.name(self)));
            let negative = run.iter().find(|(_, value)| value.is_negative());
            if let Some((address, value)) = negative.filter(|(address, _)| !address.is_price()) {
                super::checked_amount(value.clone()).map_err(|error| blame(*address, error))?;
            }

            // Rates are most of every table, so their list is unshared once for the whole run.
            let rates = match run[0].0 {
                Address::Demand(_) => &mut varied.values.demand,
                Address::Supply(_) => &mut varied.values.supply,
                _ => {
                    for (address, value) in run {
                        varied
                            .put(*address, value.clone())
                            .map_err(|error| blame(*address, error))?;
                    }
                    continue;
                }
            };
            let rates = Arc::make_mut(rates);
            for (address, value) in run {
                match *address {
                    Address::Demand(pair) => rates[pair as usize] = self.loaded(value),
                    Address::Supply(pair) => rates[pair as usize].clone_from(value),
                    _ => {}
                }
            }
        }

        varied.add_built(&Rational::ONE, sets_links);
        if sets_links {
            varied.validate()?;
        }
        Ok(varied)
    }
}
