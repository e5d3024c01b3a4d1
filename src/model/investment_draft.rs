//! Adds investments to a model, and builds them.

use super::Investment;
use super::values::PairPrices;
use super::{Address, AddressBook, LinkTerm, Model, StoreField, checked_amount};
use crate::error::{Error, Result, quote};
use crate::number::Rational;
use std::sync::Arc;

/// Gathers the investments of a model that is otherwise finished, since they name its numbers.
pub(crate) struct InvestmentDraft<'m> {
    book: AddressBook<'m>,
    pub list: Vec<Investment>,
}

impl<'m> InvestmentDraft<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self {
            book: AddressBook::new(model),
            list: Vec::new(),
        }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.list.iter().rposition(|own| &*own.name == name)
    }

    pub fn add(
        &mut self,
        name: &str,
        cost: Option<Rational>,
        most: Option<Rational>,
        is_whole: bool,
    ) -> Result<usize> {
        if name.is_empty() {
            return Err(Error::invalid("the investment has no name", "give it one"));
        }
        if self.find(name).is_some() {
            return Err(Error::repeated("investment", name));
        }

        let cost = cost.ok_or_else(|| {
            Error::invalid(
                format!("investment {} has no cost", quote(name)),
                "give what a unit costs over the whole table",
            )
        })?;
        let most = most.map(checked_amount).transpose()?;
        self.list.push(Investment {
            name: name.into(),
            cost: checked_amount(cost)?,
            most,
            is_whole,
            adds: Vec::new(),
        });
        Ok(self.list.len() - 1)
    }

    /// Lets each unit add `amount` to the numbers that `name` stands for.
    pub fn add_to(&mut self, investment: usize, name: &str, amount: Rational) -> Result<()> {
        let model = self.book.model;
        let amount = checked_amount(amount)?;
        for address in self.book.require(name)? {
            address.check(model)?;
            let refusal = |why: &str, remedy: &str| {
                Err(Error::invalid(
                    format!("nothing can be added to {}, {why}", quote(name)),
                    remedy,
                ))
            };
            match address {
                Address::Link(link, LinkTerm::Capacity, _)
                    if model
                        .network()
                        .list()
                        .scheduled
                        .contains_key(&(link as usize)) =>
                {
                    return refusal(
                        "since the link is in a schedule",
                        "take it out of the schedule, or of the investment",
                    );
                }
                Address::Link(_, LinkTerm::Capacity, _) if model.value(address).is_none() => {
                    return refusal(
                        "since the link has no such limit",
                        "give the link that capacity, which is 0 if it is yet to be built",
                    );
                }
                Address::Supply(_)
                | Address::Link(_, LinkTerm::Capacity, _)
                | Address::Store(_, StoreField::Size | StoreField::Power) => {}
                _ => {
                    return refusal(
                        "which is no supply, capacity, or size or power of a store",
                        &format!(
                            "the nearest such address is {}",
                            quote(&address.nearest_addable(model))
                        ),
                    );
                }
            }

            let adds = &mut self.list[investment].adds;
            if adds.iter().any(|(other, _)| *other == address) {
                return Err(Error::repeated("address", name));
            }
            adds.push((address, amount.clone()));
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Model> {
        let mut model = self.book.model.clone();
        if let Some(idle) = self
            .list
            .iter()
            .find(|investment| investment.adds.is_empty())
        {
            return Err(Error::invalid(
                format!("investment {} adds nothing", quote(&idle.name)),
                "write it like adds: {north.supply: 1}",
            ));
        }

        model.values.yields = Arc::new(vec![Rational::ONE; self.list.len()]);
        Arc::make_mut(&mut model.topology).investments = self.list;
        Ok(model)
    }
}

impl Model {
    /// The same economy with these amounts of its [investments](Self::investments) built. Under a row,
    /// they add to the row's numbers.
    ///
    /// # Errors
    /// If the count is wrong, an amount is negative, or something is built already.
    pub fn with_built(&self, amounts: &[Rational]) -> Result<Self> {
        if amounts.len() != self.investments().len() {
            let cause = format!(
                "{} amounts are given for {} investments",
                amounts.len(),
                self.investments().len()
            );
            return Err(Error::invalid(cause, "give one for each"));
        }
        if self.values.built.is_some() {
            return Err(Error::invalid(
                "a design is built already",
                "start from the model as it was read",
            ));
        }
        for amount in amounts {
            checked_amount(amount.clone())?;
        }

        Ok(self.with_built_like(amounts, None))
    }

    /// The same for valid amounts. `earlier` is another row before and after they were built. If it had
    /// the same links, the two go on sharing them, and a solver can keep its graph.
    pub(crate) fn with_built_like(
        &self,
        amounts: &[Rational],
        earlier: Option<(&Self, &Self)>,
    ) -> Self {
        let mut built = self.clone();
        built.values.built = Some(
            earlier
                .and_then(|(_, after)| after.values.built.clone())
                .unwrap_or_else(|| amounts.into()),
        );
        let shared =
            earlier.filter(|(before, _)| Arc::ptr_eq(&before.values.network, &self.values.network));
        built.add_built(&Rational::ONE, shared.is_none());
        if let Some((_, after)) = shared {
            built.values.network = after.values.network.clone();
        }
        built
    }

    /// The same economy where nothing costs or earns anything, and only the pairs that `may_buy` can.
    pub(crate) fn free_of_charge(&self, may_buy: impl Fn(usize) -> bool) -> Self {
        let mut free = self.clone();
        let free_for = |may: &dyn Fn(usize) -> bool| {
            let mut prices = PairPrices::default();
            (0..self.pair_count())
                .filter(|pair| may(*pair))
                .for_each(|pair| prices.set(pair, Rational::ZERO));
            Arc::new(prices)
        };
        free.values.shortage_price = free_for(&may_buy);
        free.values.surplus_price = free_for(&|pair| self.values.surplus_price.get(pair).is_some());

        // Rows share their lists until one is changed.
        if self.all_plans().iter().any(|plan| plan.cost.is_positive()) {
            Arc::make_mut(&mut free.values.plans)
                .iter_mut()
                .for_each(|plan| plan.cost = Rational::ZERO);
        }
        if self
            .network()
            .list()
            .cost
            .numbers()
            .any(Rational::is_positive)
        {
            Arc::make_mut(&mut free.values.network)
                .list_mut()
                .cost
                .set_to_zero();
        }
        free
    }

    /// The same economy with nothing of its own, in which only investments can earn.
    pub(crate) fn emptied(&self) -> Self {
        let nothing = vec![Rational::ZERO; self.pair_count()];
        let mut empty = self.without_plans().with_rates(nothing.clone(), nothing);
        Arc::make_mut(&mut empty.values.network)
            .list_mut()
            .capacity
            .set_to_zero();
        for store in Arc::make_mut(&mut empty.values.stores).values_mut() {
            (store.size, store.power) = (Rational::ZERO, Rational::ZERO);
            store.initial = store.initial.as_ref().map(|_| Rational::ZERO);
        }
        empty
    }

    /// What has been built of the number at an address.
    pub(crate) fn built_part(&self, address: Address) -> Rational {
        let amounts = self.built().unwrap_or_default().iter().enumerate();
        let added = amounts.flat_map(|(investment, amount)| {
            self.additions(investment)
                .filter(|(own, _)| *own == address)
                .map(move |(_, each)| each * amount)
        });
        added.sum()
    }

    pub(crate) fn built(&self) -> Option<&[Rational]> {
        self.values.built.as_deref()
    }

    /// What a unit of an investment adds to each address in this row. A store that is left out gets nothing.
    pub(crate) fn additions(&self, investment: usize) -> impl Iterator<Item = (Address, Rational)> {
        let adds = self.investments()[investment]
            .adds
            .iter()
            .filter(|(address, _)| self.value(*address).is_some());
        adds.map(move |(address, amount)| match address {
            Address::Supply(_) => (*address, amount * &self.values.yields[investment]),
            _ => (*address, amount.clone()),
        })
    }

    /// Adds `sign` times all that is built.
    pub(super) fn add_built(&mut self, sign: &Rational, with_links: bool) {
        let Some(amounts) = self.values.built.clone() else {
            return;
        };
        for (investment, amount) in amounts
            .iter()
            .enumerate()
            .filter(|(_, amount)| amount.is_positive())
        {
            for (address, each) in self
                .additions(investment)
                .filter(|(address, _)| with_links || !matches!(address, Address::Link(..)))
                .collect::<Vec<_>>()
            {
                let sum = self.value(address).cloned().unwrap_or_default() + each * amount * sign;
                self.put(address, sum)
                    .expect("what can be added to has no range to leave");
            }
        }
    }
}
