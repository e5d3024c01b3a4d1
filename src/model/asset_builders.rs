//! Building stores and investments in code.

use super::builder_amounts::{NamedAmounts, amount_setters, term};
use super::{Draft, InvestmentDraft, Term};
use crate::error::{Result, quote};
use crate::number::Rational;

/// The store of an [`EntityBuilder`](super::EntityBuilder). It needs a size and a power. A field that
/// names no commodity applies to all that are stored.
///
/// ```
/// use coopnet::{EntityBuilder, Model, StorageBuilder};
/// let battery = StorageBuilder::default().size(10).power(5);
/// assert!(Model::builder().entity(EntityBuilder::new("house").storage(battery)).build()?.has_storage());
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct StorageBuilder {
    size: NamedAmounts,
    power: NamedAmounts,
    charge_efficiency: NamedAmounts,
    discharge_efficiency: NamedAmounts,
    retention: NamedAmounts,
    initial: NamedAmounts,
}

impl StorageBuilder {
    amount_setters!(size, size_of, "the most that it holds", "of each commodity");
    amount_setters!(
        power,
        power_of,
        "the highest rate in or out",
        "of each commodity"
    );
    amount_setters!(
        charge_efficiency,
        charge_efficiency_of,
        "the share that is stored",
        "of each commodity"
    );
    amount_setters!(
        discharge_efficiency,
        discharge_efficiency_of,
        "the share that comes out",
        "of each commodity"
    );
    amount_setters!(
        retention,
        retention_of,
        "the share left a row later",
        "of each commodity"
    );
    amount_setters!(
        initial,
        initial_of,
        "the level before the first row",
        "of each commodity"
    );

    pub(super) fn add_to(self, entity: usize, draft: &mut Draft) -> Result<()> {
        let given = [
            self.size,
            self.power,
            self.charge_efficiency,
            self.discharge_efficiency,
            self.retention,
            self.initial,
        ];
        let mut fields: [Term; 6] = Default::default();
        for (field, amounts) in fields.iter_mut().zip(given) {
            *field = term(amounts, draft)?;
        }
        draft.set_storage(entity, &fields)
    }
}

/// One investment of a [`ModelBuilder`](super::ModelBuilder).
///
/// ```
/// use coopnet::{EntityBuilder, InvestmentBuilder, Model};
/// let hire = InvestmentBuilder::new("agent", 40).whole().adds("desk.supply", 1);
/// let model = Model::builder().entity(EntityBuilder::new("desk").demand(3)).investment(hire).build()?;
/// assert!(model.investments()[0].is_whole());
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct InvestmentBuilder {
    name: String,
    cost: Rational,
    most: Option<Rational>,
    is_whole: bool,
    adds: Vec<(String, Rational)>,
}

impl InvestmentBuilder {
    /// An investment whose unit has this cost, once for the whole table.
    pub fn new(name: impl Into<String>, cost: impl Into<Rational>) -> Self {
        Self {
            name: name.into(),
            cost: cost.into(),
            most: None,
            is_whole: false,
            adds: Vec::new(),
        }
    }

    /// Limits the units.
    pub fn most(mut self, units: impl Into<Rational>) -> Self {
        self.most = Some(units.into());
        self
    }

    /// Allows only whole units.
    pub fn whole(mut self) -> Self {
        self.is_whole = true;
        self
    }

    /// Lets each unit add to a supply, a capacity, or the size or power of a store, named by its
    /// [address](crate::io::DemandRow::set).
    pub fn adds(mut self, address: impl Into<String>, amount: impl Into<Rational>) -> Self {
        self.adds.push((address.into(), amount.into()));
        self
    }

    pub(super) fn add_to(self, draft: &mut InvestmentDraft<'_>) -> Result<()> {
        let add = || {
            let investment = draft.add(&self.name, Some(self.cost), self.most, self.is_whole)?;
            self.adds
                .into_iter()
                .try_for_each(|(address, amount)| draft.add_to(investment, &address, amount))
        };
        add().map_err(|error| error.at(format!("investment {}", quote(&self.name))))
    }
}
