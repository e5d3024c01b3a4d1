//! Stores, which carry a commodity from one row to the next.

use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result};
use crate::number::Rational;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StoreField {
    Size,
    Power,
    ChargeEfficiency,
    DischargeEfficiency,
    Retention,
    Initial,
}

impl StoreField {
    pub const ALL: [Self; 6] = [
        Self::Size,
        Self::Power,
        Self::ChargeEfficiency,
        Self::DischargeEfficiency,
        Self::Retention,
        Self::Initial,
    ];
    pub const NAMES: [&str; 6] = [
        "size",
        "power",
        "charge_efficiency",
        "discharge_efficiency",
        "retention",
        "initial",
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|field| field.name().eq_ignore_ascii_case(name))
    }

    pub fn is_share(self) -> bool {
        matches!(
            self,
            Self::ChargeEfficiency | Self::DischargeEfficiency | Self::Retention
        )
    }
}

/// One entity's store of one commodity.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Store {
    pub size: Rational,
    /// The most that it takes in, and the most that it gives out, for each unit of time.
    pub power: Rational,
    pub charge_efficiency: Rational,
    pub discharge_efficiency: Rational,
    /// The share of its level that is left a row later.
    pub retention: Rational,
    /// The level before the first row. Without one, that is the level after the last.
    pub initial: Option<Rational>,
}

impl Store {
    pub fn get(&self, field: StoreField) -> Option<&Rational> {
        match field {
            StoreField::Size => Some(&self.size),
            StoreField::Power => Some(&self.power),
            StoreField::ChargeEfficiency => Some(&self.charge_efficiency),
            StoreField::DischargeEfficiency => Some(&self.discharge_efficiency),
            StoreField::Retention => Some(&self.retention),
            StoreField::Initial => self.initial.as_ref(),
        }
    }

    /// `value` is not negative.
    pub(super) fn set(&mut self, field: StoreField, value: Rational) -> Result<()> {
        if field.is_share() && (value.is_zero() || value > Rational::ONE) {
            let cause = format!("the store's {} is {}", field.name(), value.to_typed());
            return Err(Error::new(
                ErrorKind::Number,
                cause,
                "use a share above 0 and at most 1, such as 0.95",
            ));
        }

        match field {
            StoreField::Size => self.size = value,
            StoreField::Power => self.power = value,
            StoreField::ChargeEfficiency => self.charge_efficiency = value,
            StoreField::DischargeEfficiency => self.discharge_efficiency = value,
            StoreField::Retention => self.retention = value,
            StoreField::Initial => self.initial = Some(value),
        }
        Ok(())
    }
}
