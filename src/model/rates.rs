//! A model under other values, and which values two models share.

use super::Model;
use super::values::Values;
use std::sync::Arc;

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
            load: _,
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
