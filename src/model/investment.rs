//! What could be built, and the price of a peak, which is an investment that any group may make.

use super::Address;
use super::Model;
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

impl Investment {
    /// The entities that it adds to, and the ends of its links. A group needs them all to make it.
    pub(crate) fn entities(&self, model: &Model) -> Vec<usize> {
        let of_address = |(address, _): &(Address, Rational)| match *address {
            Address::Link(link, ..) => {
                let (from, to) = model.network().list().ends[link as usize];
                vec![from as usize, to as usize]
            }
            Address::Supply(pair) | Address::Store(pair, _) => vec![model.split(pair as usize).0],
            _ => Vec::new(),
        };
        self.adds.iter().flat_map(of_address).collect()
    }
}

impl Model {
    /// What a group pays for each unit of its highest total rate of purchase of a commodity.
    pub fn peak_price(&self, commodity: usize) -> &Rational {
        self.topology
            .peak_prices
            .get(commodity)
            .unwrap_or(&crate::number::ZERO)
    }

    pub(crate) fn has_peak_price(&self) -> bool {
        !self.topology.peak_prices.is_empty()
    }

    /// The model with each price of buying outside raised by its commodity's surcharge.
    pub(crate) fn surcharged<'p>(
        &self,
        surcharges: &[Rational],
        price: impl Fn(usize) -> Option<&'p Rational>,
    ) -> Self {
        let mut raised = self.clone();
        if surcharges.iter().all(Rational::is_zero) {
            return raised;
        }
        let prices = std::sync::Arc::make_mut(&mut raised.values.shortage_price);
        for pair in 0..self.pair_count() {
            if let Some(price) = price(pair) {
                prices.set(pair, price + &surcharges[self.split(pair).1]);
            }
        }
        raised
    }
}
