//! Every number of a model that a row can set. Each list is shared until a row changes it.
//!
//! Whatever derives one set of values from another takes the struct apart field by field, so that
//! a new field cannot be dropped without a compile error.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Model, Network, Plan, Store};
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

fn same<T: PartialEq>(one: &Arc<T>, other: &Arc<T>) -> bool {
    Arc::ptr_eq(one, other) || one == other
}

impl Model {
    /// Whether two rows of one model agree in every number.
    pub(crate) fn has_values_of(&self, other: &Self) -> bool {
        self.values == other.values
    }

    /// Whether two rows of one model have the same links, with the same terms.
    pub(crate) fn has_links_of(&self, other: &Self) -> bool {
        same(&self.values.network, &other.values.network)
    }

    /// Whether two rows of one model differ only in amounts: demands, supplies and the sizes of
    /// capacities. Their programs then differ only in their bounds.
    pub(crate) fn has_coefficients_of(&self, other: &Self) -> bool {
        let Values {
            demand: _,
            supply: _,
            shortage_price,
            surplus_price,
            plans,
            network,
            stores: _,
            yields: _,
            built: _,
        } = &self.values;
        let others = &other.values;
        same(shortage_price, &others.shortage_price)
            && same(surplus_price, &others.surplus_price)
            && same(plans, &others.plans)
            && (Arc::ptr_eq(network, &others.network)
                || network.list().differs_in_sizes_from(others.network.list()))
    }

    /// The first of `rows` with the largest amounts of them all, which has room for any. They have
    /// one set of coefficients.
    pub(crate) fn envelope(rows: &[Self]) -> Self {
        let mut envelope = rows[0].clone();
        for row in &rows[1..] {
            let values = &mut envelope.values;
            for (own, others) in [
                (&mut values.demand, &row.values.demand),
                (&mut values.supply, &row.values.supply),
            ] {
                for (own, other) in Arc::make_mut(own)
                    .iter_mut()
                    .zip(others.iter())
                    .filter(|(own, other)| **own < **other)
                {
                    own.clone_from(other);
                }
            }
            if !Arc::ptr_eq(&values.network, &row.values.network) {
                Arc::make_mut(&mut values.network)
                    .list_mut()
                    .capacity
                    .raise_to(&row.network().list().capacity);
            }
        }
        envelope
    }
}
