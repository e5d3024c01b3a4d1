//! What could be built, and the model once it is.

use super::Address;
use crate::number::Rational;

/// Something that can be built or hired, in any amount up to a limit.
#[derive(Debug, Clone, PartialEq)]
pub struct Investment {
    pub(super) name: Box<str>,
    pub(super) cost: Rational,
    pub(super) most: Option<Rational>,
    pub(super) is_whole: bool,
    /// What a unit adds to each of some supplies, capacities and stores.
    pub(crate) adds: Vec<(Address, Rational)>,
}

impl Investment {
    /// The investment's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What a unit costs, once for the whole table.
    pub fn cost(&self) -> &Rational {
        &self.cost
    }

    /// The most units that can be had.
    pub fn most(&self) -> Option<&Rational> {
        self.most.as_ref()
    }

    /// Whether only whole units can be had.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }
}
