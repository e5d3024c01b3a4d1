//! Amounts by commodity, as the builders gather them.

use super::{Draft, Term, checked_amount};
use crate::error::{Error, Result};
use crate::number::Rational;
use std::collections::BTreeMap;

/// Amounts by commodity name. `None` stands for the only commodity.
pub(super) type NamedAmounts = Vec<(Option<String>, Rational)>;

macro_rules! amount_setters {
    ($field:ident, $named:ident, $what:literal) => {
        amount_setters!($field, $named, $what, "in a model with one commodity");
    };
    ($field:ident, $named:ident, $what:literal, $scope:literal) => {
        #[doc = concat!("Sets ", $what, ", ", $scope, ".")]
        pub fn $field(mut self, amount: impl Into<Rational>) -> Self {
            self.$field.push((None, amount.into()));
            self
        }

        #[doc = concat!("Sets ", $what, ", for the named commodity.")]
        pub fn $named(mut self, commodity: impl Into<String>, amount: impl Into<Rational>) -> Self {
            self.$field.push((Some(commodity.into()), amount.into()));
            self
        }
    };
}

pub(super) use amount_setters;

pub(super) fn term(amounts: NamedAmounts, draft: &Draft) -> Result<Term> {
    match &amounts[..] {
        [] => Ok(Term::Absent),
        [(None, number)] => Ok(Term::All(checked_amount(number.clone())?)),
        _ => Ok(Term::Each(resolve(amounts, draft)?.into_iter().collect())),
    }
}

pub(super) fn resolve(amounts: NamedAmounts, draft: &Draft) -> Result<BTreeMap<usize, Rational>> {
    let mut resolved = BTreeMap::new();
    for (name, amount) in amounts {
        let commodity = match name {
            Some(name) => draft.commodities.require("commodity", &name)?,
            None if draft.commodities.len() == 1 => 0,
            None => {
                let remedy = "name one, with a method that ends in `_of`";
                return Err(Error::invalid("the model has several commodities", remedy));
            }
        };

        if resolved
            .insert(commodity, checked_amount(amount)?)
            .is_some()
        {
            return Err(Error::repeated(
                "commodity",
                draft.commodities.get(commodity),
            ));
        }
    }
    Ok(resolved)
}
