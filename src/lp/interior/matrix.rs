//! Products with the normal matrix `A D A'`.
//!
//! The columns are cut into parts, and each part is summed on its own thread. The size alone sets
//! the parts, so the product does not depend on the number of threads.

use std::ops::Range;

use rayon::prelude::*;

use crate::lanes::add_multiple;
use crate::lp::Scaled;

/// Fewer columns than this are not worth a part, which has a whole vector to clear and to add.
const COLUMNS_A_PART: usize = 1 << 17;
const MOST_PARTS: usize = 8;

pub(super) struct NormalMatrix<'s> {
    scaled: &'s Scaled<'s>,
    /// The sums of all parts but the first.
    sums: Vec<Vec<f64>>,
}

impl<'s> NormalMatrix<'s> {
    pub fn new(scaled: &'s Scaled<'s>) -> Self {
        let parts = (scaled.bounded_count() / COLUMNS_A_PART)
            .next_power_of_two()
            .min(MOST_PARTS);
        Self {
            scaled,
            sums: vec![vec![0.0; scaled.row_count()]; parts - 1],
        }
    }

    /// `weights` is D, over the bounded columns and then the slacks.
    pub fn multiply(&mut self, weights: &[f64], vector: &[f64], product: &mut [f64]) {
        let scaled = self.scaled;
        let slack_weights = &weights[scaled.bounded_count()..];
        for ((product, entry), weight) in product.iter_mut().zip(vector).zip(slack_weights) {
            *product = entry * weight;
        }

        let parts = self.sums.len() + 1;
        let add =
            |part: usize, sum: &mut [f64]| add_part(scaled, [part, parts], weights, vector, sum);
        if parts == 1 {
            return add(0, product);
        }

        let others = self.sums.par_iter_mut().enumerate();
        rayon::join(
            || add(0, product),
            || {
                others.for_each(|(before, sum)| {
                    sum.fill(0.0);
                    add(before + 1, sum);
                })
            },
        );
        self.sums
            .iter()
            .for_each(|sum| add_multiple(product, 1.0, sum));
    }
}

/// A plain arc counts through the difference of its two ends, which keeps the product accurate.
fn add_part(
    scaled: &Scaled<'_>,
    [part, parts]: [usize; 2],
    weights: &[f64],
    vector: &[f64],
    sum: &mut [f64],
) {
    let own = |all: Range<usize>| {
        all.start + all.len() * part / parts..all.start + all.len() * (part + 1) / parts
    };

    let arcs = own(0..scaled.plain_arcs.len());
    for ((from, to), weight) in scaled.plain_arcs[arcs.clone()].iter().zip(&weights[arcs]) {
        let flow = weight * (vector[*from as usize] - vector[*to as usize]);
        sum[*from as usize] += flow;
        sum[*to as usize] -= flow;
    }

    for column in own(scaled.plain_arcs.len()..scaled.bounded_count()) {
        // With its length known, the loop over a short column unrolls.
        let weight = weights[column];
        match scaled.column(column) {
            entries @ [_, _] => add_outer_product(entries, weight, vector, sum),
            entries @ [_, _, _] => add_outer_product(entries, weight, vector, sum),
            entries => add_outer_product(entries, weight, vector, sum),
        }
    }
}

/// `sum += weight (column . vector) column`.
#[inline(always)]
fn add_outer_product(column: &[(u32, f64)], weight: f64, vector: &[f64], sum: &mut [f64]) {
    let mut dot = 0.0;
    for (row, entry) in column {
        dot += entry * vector[*row as usize];
    }
    for (row, entry) in column {
        sum[*row as usize] += weight * dot * entry;
    }
}
