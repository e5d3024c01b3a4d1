//! Every number of a model that a row can set. Each list is shared until a row changes it.
//!
//! Whatever derives one set of values from another takes the struct apart field by field, so that
//! a new field cannot be dropped without a compile error.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Network, Plan, Store};
use crate::number::Rational;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Values {
    pub demand: Arc<Vec<Rational>>,
    pub supply: Arc<Vec<Rational>>,
    pub shortage_price: Arc<PairPrices>,
    pub surplus_price: Arc<PairPrices>,
    pub plans: Arc<Vec<Plan>>,
    /// The links, since their terms decide which arcs there are.
    pub network: Arc<Network>,
    /// By pair.
    pub stores: Arc<BTreeMap<usize, Store>>,
    /// For each investment, what multiplies the supply that it adds.
    pub yields: Arc<Vec<Rational>>,
    /// For each investment, the amount that the other lists include. Empty if nothing is built.
    pub built: Option<Arc<[Rational]>>,
    /// What `demand` has been multiplied by, as the demand of every row will be.
    pub load: Option<Rational>,
}

/// A price for some pairs. The list ends at the last one that has one.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct PairPrices(Vec<Option<Rational>>);

impl PairPrices {
    #[inline]
    pub fn get(&self, pair: usize) -> Option<&Rational> {
        self.0.get(pair)?.as_ref()
    }

    #[inline]
    pub fn set(&mut self, pair: usize, price: Rational) {
        if pair >= self.0.len() {
            self.0.resize(pair + 1, None);
        }
        self.0[pair] = Some(price);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, &Rational)> {
        self.0
            .iter()
            .enumerate()
            .filter_map(|(pair, price)| Some((pair, price.as_ref()?)))
    }
}
