//! Production plans.

use crate::number::Rational;

/// One way for an entity to spend a period.
#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub(super) name: Box<str>,
    pub(super) cost: Rational,
    /// Positive rates, in commodity order.
    pub(super) output: Box<[(usize, Rational)]>,
}

impl Plan {
    /// The plan's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The cost of running it for one period.
    pub fn cost(&self) -> &Rational {
        &self.cost
    }

    /// Each commodity that it makes, with the rate per slot.
    pub fn output(&self) -> impl Iterator<Item = (usize, &Rational)> + Clone {
        self.output
            .iter()
            .map(|(commodity, rate)| (*commodity, rate))
    }

    pub(super) fn set_rate(&mut self, commodity: usize, rate: Rational) {
        let mut output = std::mem::take(&mut self.output).into_vec();
        output.retain(|(made, _)| *made != commodity);
        if rate.is_positive() {
            output.insert(
                output.partition_point(|(made, _)| *made < commodity),
                (commodity, rate),
            );
        }
        self.output = output.into();
    }

    /// The rate of one commodity.
    pub(crate) fn rate(&self, commodity: usize) -> &Rational {
        let found = self
            .output
            .binary_search_by_key(&commodity, |entry| entry.0);
        found.map_or(&crate::number::ZERO, |position| &self.output[position].1)
    }
}
