//! The normal matrix `A D A'` on the unknowns: its products, and what it leaves on the nodes.
//!
//! For a product the columns are cut into parts, and each part is summed on its own thread. The size
//! alone sets the parts, so the product does not depend on the number of threads.

use rayon::prelude::*;

use super::blocks::Blocks;
use super::bundles::Bundles;
use super::layout::{ColumnLayout, Portion};
use super::nodes::{NodeMatrix, Shape};
use crate::lanes::add_multiple;
use crate::lp::Scaled;

/// Fewer columns than this are not worth a part, which has a whole vector to clear and to add.
const COLUMNS_A_PART: usize = 1 << 17;
const MOST_PARTS: usize = 8;

pub(super) struct NormalMatrix<'s> {
    pub layout: ColumnLayout,
    plain_arcs: &'s [(u32, u32)],
    pub bundles: Bundles,
    pub blocks: Blocks,
    /// The diagonal D, over bounded columns and then slacks.
    weights: Vec<f64>,
    /// Those of the unknowns' slacks, by place.
    slack_weights: Vec<f64>,
    /// The sums of all parts but the first.
    sums: Vec<Vec<f64>>,
}

impl<'s> NormalMatrix<'s> {
    pub fn new(scaled: &'s Scaled<'s>) -> Self {
        let layout = ColumnLayout::new(scaled);
        let parts = (scaled.bounded_count() / COLUMNS_A_PART)
            .next_power_of_two()
            .min(MOST_PARTS);
        Self {
            plain_arcs: &scaled.plain_arcs,
            bundles: Bundles::new(scaled, &layout),
            blocks: Blocks::new(scaled, &layout),
            weights: Vec::new(),
            slack_weights: Vec::new(),
            sums: vec![vec![0.0; layout.unknowns]; parts - 1],
            layout,
        }
    }

    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub fn weigh(&mut self, weights: Vec<f64>) {
        let (of_columns, of_slacks) = weights.split_at(weights.len() - self.layout.rows.len());
        self.bundles.weigh(of_columns, of_slacks);
        self.slack_weights = self.layout.first(self.layout.unknowns, of_slacks);
        self.weights = weights;
    }

    pub fn shape(&self) -> Shape {
        let mut shape = Shape {
            nodes: self.layout.nodes,
            pairs: self.plain_arcs.to_vec(),
            ..Shape::default()
        };
        self.bundles.add_shape(&mut shape);
        self.blocks.add_shape(&mut shape);
        shape.find_twins();
        shape
    }

    /// Eliminates the private rows, and sets `matrix` to what is left.
    pub fn reduce(&mut self, matrix: &mut NodeMatrix) {
        matrix.diagonal = self.slack_weights[..self.layout.nodes].to_vec();
        matrix.couplings.clear();
        matrix.member_diagonal.clear();

        for ((from, to), weight) in self.plain_arcs.iter().zip(&self.weights) {
            matrix.diagonal[*from as usize] += weight;
            matrix.diagonal[*to as usize] += weight;
            matrix.couplings.push(-weight);
        }
        self.bundles.add_values(matrix);
        self.blocks
            .add_values(&self.weights, &self.slack_weights, matrix);
    }

    pub fn multiply(&mut self, vector: &[f64], product: &mut [f64]) {
        for ((product, entry), weight) in product.iter_mut().zip(vector).zip(&self.slack_weights) {
            *product = entry * weight;
        }
        if self.sums.is_empty() {
            return self.add_part(Portion { index: 0, count: 1 }, vector, product);
        }

        let mut sums = std::mem::take(&mut self.sums);
        let count = sums.len() + 1;
        let portion = |index| Portion { index, count };
        let others = sums.par_iter_mut().enumerate();
        rayon::join(
            || self.add_part(portion(0), vector, product),
            || {
                others.for_each(|(before, sum)| {
                    sum.fill(0.0);
                    self.add_part(portion(before + 1), vector, sum);
                })
            },
        );
        sums.iter().for_each(|sum| add_multiple(product, 1.0, sum));
        self.sums = sums;
    }

    /// A plain arc counts through the difference of its two ends, which keeps the product accurate.
    fn add_part(&self, portion: Portion, vector: &[f64], sum: &mut [f64]) {
        let own = portion.of(self.plain_arcs.len());
        for ((from, to), weight) in self.plain_arcs[own.clone()].iter().zip(&self.weights[own]) {
            let flow = weight * (vector[*from as usize] - vector[*to as usize]);
            sum[*from as usize] += flow;
            sum[*to as usize] -= flow;
        }
        self.bundles.add_product(portion, vector, sum);
        self.blocks.add_product(portion, &self.weights, vector, sum);
    }
}
