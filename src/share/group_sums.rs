//! The sum of a list over any group, from two small tables.

use std::ops::Add;

/// The sum of `amounts` over any group, from one table for each half of the players.
pub(super) struct GroupSums<T> {
    pub low: Vec<T>,
    pub high: Vec<T>,
}

impl<T: Clone + Default + Add<Output = T>> GroupSums<T> {
    pub fn new(amounts: &[T]) -> Self {
        let (low, high) = amounts.split_at(amounts.len().div_ceil(2));
        Self {
            low: subset_sums(low),
            high: subset_sums(high),
        }
    }

    #[inline]
    pub fn of(&self, group: usize) -> T {
        self.low[group & (self.low.len() - 1)].clone()
            + self.high[group >> self.low.len().ilog2()].clone()
    }
}

/// The sum of `amounts` over each subset, with amount p at bit p.
pub(super) fn subset_sums<T: Clone + Default + Add<Output = T>>(amounts: &[T]) -> Vec<T> {
    let mut sums = Vec::with_capacity(1 << amounts.len());
    sums.push(T::default());
    for amount in amounts {
        let without = sums.len();
        sums.extend_from_within(..);
        for sum in &mut sums[without..] {
            *sum = sum.clone() + amount.clone();
        }
    }
    sums
}
