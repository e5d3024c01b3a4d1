//! One row of a table of scenarios: the numbers of an hour, or of a draw, as a patch to the model.

use super::{Address, AddressBook, Model, Rate, checked_amount};
use crate::error::Result;
use crate::number::Rational;

/// One scenario. A [`DemandTable`](crate::io::DemandTable) reads them, or they can be made in code:
///
/// ```
/// let model = coopnet::io::parse_model("entities: [{name: a, demand: 1, supply: 2}]")?;
/// let storm = coopnet::io::DemandRow::new(1).demand(&model, 0, 0, 5).supply(&model, 0, 0, 1);
/// assert_eq!(*storm.apply(&model)?.demand(0, 0), 5.into());
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DemandRow {
    /// The row's number, from 1.
    pub row: usize,
    /// Its cells under [`label_names`](crate::io::DemandTable::label_names).
    pub labels: Vec<String>,
    /// Its hours or its probability. The default is 1.
    pub weight: Rational,
    /// How long it lasts, for the stores. The default is its weight.
    pub hours: Option<Rational>,
    /// Whether it begins a new run, into which the stores carry nothing. The first row always does.
    pub starts_run: bool,
    /// The numbers that it sets. A later one wins.
    pub(crate) values: Vec<(Address, Rational)>,
    /// How its table's time for it fails to come after that of the row before.
    pub(crate) misstep: Option<Misstep>,
}

/// An order of times that stores cannot follow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Misstep {
    Earlier,
    Repeated,
}

impl DemandRow {
    /// A row that keeps the model's own numbers.
    pub fn new(row: usize) -> Self {
        Self {
            row,
            labels: Vec::new(),
            weight: Rational::ONE,
            values: Vec::new(),
            hours: None,
            starts_run: false,
            misstep: None,
        }
    }

    /// Sets one demand.
    #[must_use]
    #[inline]
    pub fn demand(
        mut self,
        model: &Model,
        entity: usize,
        commodity: usize,
        amount: impl Into<Rational>,
    ) -> Self {
        self.values.push((
            Rate::Demand.of(model.pair(entity, commodity)),
            amount.into(),
        ));
        self
    }

    /// Sets one supply.
    #[must_use]
    #[inline]
    pub fn supply(
        mut self,
        model: &Model,
        entity: usize,
        commodity: usize,
        amount: impl Into<Rational>,
    ) -> Self {
        self.values.push((
            Rate::Supply.of(model.pair(entity, commodity)),
            amount.into(),
        ));
        self
    }

    /// Sets any number by its address, which may end in `.COMMODITY`. A later call wins.
    ///
    /// | of | addresses |
    /// | --- | --- |
    /// | an entity, or `*` for all | `ENTITY.demand`, `.supply`, `.shortage_price`, `.surplus_price`, `.storage.FIELD` |
    /// | a plan | `ENTITY.PLAN.cost`, `.output` |
    /// | all links of one name | `LINK.capacity`, `.efficiency`, `.cost` |
    /// | an investment | `INVESTMENT.yield` |
    ///
    /// # Errors
    /// If the address names no number of the model.
    pub fn set(mut self, model: &Model, address: &str, value: impl Into<Rational>) -> Result<Self> {
        let value = value.into();
        for address in AddressBook::new(model).require(address)? {
            address.check(model)?;
            self.values.push((address, value.clone()));
        }
        Ok(self)
    }

    /// What it sets other than demands and supplies.
    pub(crate) fn other_values(&self) -> impl Iterator<Item = &(Address, Rational)> {
        self.values.iter().filter(|(address, _)| !address.is_rate())
    }

    /// The model with this row's numbers. An empty cell keeps the model's own.
    ///
    /// # Errors
    /// If a number is out of its range, or the row's common denominator passes the limit.
    pub fn apply(&self, model: &Model) -> Result<Model> {
        let apply = || {
            checked_amount(self.weight.clone())?;
            self.hours.clone().map(checked_amount).transpose()?;
            model.patched(&self.values)?.into_row_of(model)
        };
        apply().map_err(|error| error.in_row(self.row))
    }
}

impl Model {
    /// The model with numbers set at addresses that are given by name.
    pub(crate) fn with_numbers(
        &self,
        numbers: &std::collections::BTreeMap<String, Rational>,
    ) -> Result<Self> {
        let set = |row: DemandRow, (address, value): (&String, &Rational)| {
            row.set(self, address, value.clone())
        };
        self.patched(&numbers.iter().try_fold(DemandRow::new(1), set)?.values)
    }
}
