//! All that can be known of a factor before the matrix has values.

use super::ordering::Ordering;
use super::symbolic::Pattern;
use crate::adjacency::Adjacency;

pub(crate) struct Analysis {
    /// The row that goes in each place.
    pub(super) order: Vec<u32>,
    /// For each column of the permuted matrix, its rows below the diagonal.
    pub(super) lower: Adjacency,
    /// For each entry of `lower`, its position among the pairs.
    pub(super) sources: Vec<u32>,
    pub(super) pattern: Pattern,
    pub(super) multiplications: f64,
}

impl Analysis {
    /// `pairs` are the entries off the diagonal, for which the ordering was made.
    pub fn new(ordering: &Ordering, pairs: &[(u32, u32)]) -> Self {
        let place = &ordering.place;
        let mut order = vec![0; place.len()];
        for (place, row) in place.iter().zip(0..) {
            order[*place as usize] = row;
        }

        let places = |pair: &(u32, u32)| [place[pair.0 as usize], place[pair.1 as usize]];
        let columns = pairs.iter().map(places).map(|[one, other]| one.min(other));
        let mut lower = Adjacency::from_pairs(place.len(), columns.zip(0..));
        let sources = lower.targets.clone();
        for target in &mut lower.targets {
            let [one, other] = places(&pairs[*target as usize]);
            *target = one.max(other);
        }

        Self {
            order,
            pattern: Pattern::new(&lower),
            lower,
            sources,
            multiplications: ordering.multiplications,
        }
    }
}
