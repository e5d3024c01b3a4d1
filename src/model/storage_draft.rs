//! Adds a store to a draft.

use super::{Draft, Term};
use super::{Store, StoreField};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::number::Rational;

impl Draft {
    /// `fields` are in the order of [`StoreField::ALL`]. The size says which commodities are stored.
    pub fn set_storage(&mut self, entity: usize, fields: &[Term; 6]) -> Result<()> {
        let owner = quote(self.entities.get(entity));
        let lacks = |field: StoreField, remedy: &str| {
            Error::invalid(
                format!("the store of {owner} has no {}", field.name()),
                remedy,
            )
        };
        if fields[0] == Term::Absent {
            return Err(lacks(StoreField::Size, "give the most that it can hold"));
        }

        for commodity in 0..self.commodities.len() {
            let [size, power, ..] = fields.each_ref().map(|term| term.of(commodity));
            let Some(size) = size else {
                if fields
                    .iter()
                    .any(|term| matches!(term, Term::Each(_)) && term.of(commodity).is_some())
                {
                    return Err(lacks(
                        StoreField::Size,
                        &format!("give one for {}", quote(self.commodities.get(commodity))),
                    ));
                }
                continue;
            };
            let power = power.ok_or_else(|| {
                lacks(
                    StoreField::Power,
                    "give the most that it can take in or give out for each unit of a row's weight",
                )
            })?;

            let mut store = Store {
                size: size.clone(),
                power: power.clone(),
                charge_efficiency: Rational::ONE,
                discharge_efficiency: Rational::ONE,
                retention: Rational::ONE,
                initial: None,
            };
            for (field, term) in StoreField::ALL.into_iter().zip(fields) {
                if let Some(value) = term.of(commodity) {
                    store.set(field, value.clone())?;
                }
            }

            if let Some(initial) = store.initial.as_ref().filter(|initial| *initial > size) {
                let cause = format!(
                    "the store of {owner} has the initial level {}, above its size of {}",
                    initial.to_typed(),
                    size.to_typed()
                );
                return Err(Error::new(
                    ErrorKind::Number,
                    cause,
                    "give a level, not a percentage, up to the size",
                ));
            }
            self.stores.insert(self.pair(entity, commodity), store);
        }
        Ok(())
    }
}
