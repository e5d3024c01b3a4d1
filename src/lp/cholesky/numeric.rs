//! The values of a factor.
//!
//! The matrix is scaled to a unit diagonal. Near the optimum it is singular to working precision,
//! so pivots that rounding has destroyed are replaced; conjugate gradients mend the difference.

use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, ShapeBuilder, s};

use super::symbolic::{NONE, Pattern, Supernode};
use crate::adjacency::Adjacency;
use crate::lanes::add_multiple;

/// Keeps a matrix that is singular in exact arithmetic just definite.
const DIAGONAL_SHIFT: f64 = 1e-14;
/// A pivot under this is rounding error, and [`REPLACED_PIVOT`] takes its place.
const LEAST_PIVOT: f64 = 1e-15;
const REPLACED_PIVOT: f64 = 1e-8;
/// With fewer multiplications than this, a product is not worth packing for the dense kernel.
const DENSE_PRODUCT: usize = 4096;
/// A product with more multiplications than this is shared between two threads.
const SHARED_PRODUCT: usize = 1 << 20;
/// Columns of a panel that are eliminated between two dense products.
const STRIP: usize = 16;
const COLUMNS_AT_ONCE: usize = 4;

/// Fills each panel from the matrix, subtracts what earlier panels give it, and eliminates it.
/// Each diagonal entry is stored as its inverse.
pub(super) fn factorise(pattern: &Pattern, lower: &Adjacency, entries: &[f64]) -> Option<Vec<f64>> {
    let nodes = &pattern.supernodes;
    let owner: Vec<u32> = nodes
        .iter()
        .zip(0..)
        .flat_map(|(node, at)| node.columns().map(move |_| at))
        .collect();
    let mut values = vec![0.0; pattern.value_count()];

    // A finished supernode waits in the list of the next one that it updates.
    let mut first_waiting = vec![NONE; nodes.len()];
    let mut next_waiting = vec![NONE; nodes.len()];
    let mut rows_used = vec![0; nodes.len()];
    let mut update = Update {
        row_in_panel: vec![0; owner.len()],
        product: Vec::new(),
    };

    for (at, node) in nodes.iter().enumerate() {
        let (finished, rest) = values.split_at_mut(node.offset);
        let panel = &mut rest[..node.panel().len()];
        let below = pattern.rows[node.below.clone()]
            .iter()
            .map(|row| *row as usize);
        for (row, position) in node.columns().chain(below).zip(0..) {
            update.row_in_panel[row] = position;
        }
        for (column, target) in node.columns().zip(panel.chunks_exact_mut(node.height())) {
            target[update.row_in_panel[column] as usize] = 1.0 + DIAGONAL_SHIFT;
            for (row, entry) in lower.of(column).iter().zip(&entries[lower.range(column)]) {
                target[update.row_in_panel[*row as usize] as usize] += entry;
            }
        }

        let mut waiting = first_waiting[at];
        let mut wait = |source: usize, row: Option<&u32>| {
            let next = row.map_or(NONE, |row| {
                std::mem::replace(
                    &mut first_waiting[owner[*row as usize] as usize],
                    source as u32,
                )
            });
            std::mem::replace(&mut next_waiting[source], next)
        };

        while waiting != NONE {
            let source = &nodes[waiting as usize];
            let rows = &pattern.rows[source.below.clone()][rows_used[waiting as usize]..];
            let inside = rows
                .iter()
                .take_while(|row| (**row as usize) < node.columns().end)
                .count();
            update.subtract(
                &finished[source.panel()],
                source,
                rows,
                inside,
                panel,
                node.height(),
            );
            rows_used[waiting as usize] += inside;
            waiting = wait(waiting as usize, rows.get(inside));
        }

        eliminate(panel, node.height())?;
        wait(at, pattern.rows[node.below.clone()].first());
    }
    Some(values)
}

struct Update {
    /// Where each row of the matrix lies in the panel being filled.
    row_in_panel: Vec<u32>,
    product: Vec<f64>,
}

impl Update {
    /// Subtracts the product of the source's last `rows` with the first `inside` of them.
    fn subtract(
        &mut self,
        source: &[f64],
        shape: &Supernode,
        rows: &[u32],
        inside: usize,
        panel: &mut [f64],
        height: usize,
    ) {
        let skipped = shape.height() - rows.len();
        if shape.width == 1 {
            return self.subtract_column(&source[skipped..], rows, inside, panel, height);
        }
        let is_dense = shape.width > 2
            && inside > 2
            && rows.len() * inside * shape.width as usize >= DENSE_PRODUCT;
        self.product
            .resize(self.product.len().max(rows.len() * inside), 0.0);

        if is_dense {
            let left = by_columns(source, shape.height()).slice_move(s![skipped.., ..]);
            let [first, last] =
                [rows[0], rows[rows.len() - 1]].map(|row| self.row_in_panel[row as usize] as usize);
            if last - first + 1 == rows.len() {
                let target = by_columns_mut(panel, height)
                    .slice_move(s![first..=last, first..first + inside]);
                return multiply(-1.0, left, left.slice(s![..inside, ..]), 1.0, target);
            }

            let product = by_columns_mut(&mut self.product[..rows.len() * inside], rows.len());
            multiply(1.0, left, left.slice(s![..inside, ..]), 0.0, product);
        }

        for (at, column) in rows[..inside].iter().enumerate() {
            let product = &mut self.product[at * rows.len()..][at..rows.len()];
            if !is_dense {
                product.fill(0.0);
                add_column_products(product, 1.0, source, shape.height(), skipped + at);
            }
            let target =
                &mut panel[self.row_in_panel[*column as usize] as usize * height..][..height];
            for (row, change) in rows[at..].iter().zip(product) {
                target[self.row_in_panel[*row as usize] as usize] -= *change;
            }
        }
    }

    /// The same for a source of one column, as most are, which needs no product to be stored.
    fn subtract_column(
        &self,
        source: &[f64],
        rows: &[u32],
        inside: usize,
        panel: &mut [f64],
        height: usize,
    ) {
        for (at, column) in rows[..inside].iter().enumerate() {
            let target = &mut panel[self.row_in_panel[*column as usize] as usize * height..];
            for (row, entry) in rows[at..].iter().zip(&source[at..]) {
                target[self.row_in_panel[*row as usize] as usize] -= source[at] * entry;
            }
        }
    }
}

/// Adds each column of a panel from row `first` down, times its entry in that row and `sign`.
#[inline]
fn add_column_products(target: &mut [f64], sign: f64, panel: &[f64], height: usize, first: usize) {
    // Several columns at once, since a short loop costs more to start than to run.
    let mut groups = panel.chunks_exact(COLUMNS_AT_ONCE * height);
    for group in &mut groups {
        let columns: [&[f64]; COLUMNS_AT_ONCE] =
            std::array::from_fn(|at| &group[at * height + first..][..target.len()]);
        let factors = columns.map(|column| sign * column[0]);
        for (row, entry) in target.iter_mut().enumerate() {
            let terms: [f64; COLUMNS_AT_ONCE] =
                std::array::from_fn(|at| factors[at] * columns[at][row]);
            *entry += (terms[0] + terms[1]) + (terms[2] + terms[3]);
        }
    }
    for column in groups.remainder().chunks_exact(height) {
        add_multiple(target, sign * column[first], &column[first..]);
    }
}

/// Dense Cholesky steps on one panel, a strip of columns at a time.
fn eliminate(panel: &mut [f64], height: usize) -> Option<()> {
    let width = panel.len() / height;
    for first in (0..width).step_by(STRIP) {
        let count = STRIP.min(width - first);
        let (earlier, rest) = panel.split_at_mut(first * height);
        let strip = &mut rest[..count * height];
        if first > 0 {
            let left = by_columns(earlier, height).slice_move(s![first.., ..]);
            let target = by_columns_mut(strip, height).slice_move(s![first.., ..]);
            multiply(-1.0, left, left.slice(s![..count, ..]), 1.0, target);
        }

        for at in 0..count {
            let (earlier, rest) = strip.split_at_mut(at * height);
            let column = &mut rest[first + at..height];
            add_column_products(column, -1.0, earlier, height, first + at);
            if !column[0].is_finite() {
                return None;
            }

            let pivot = if column[0] > LEAST_PIVOT {
                column[0]
            } else {
                REPLACED_PIVOT
            };
            let inverse = pivot.sqrt().recip();
            column.iter_mut().for_each(|entry| *entry *= inverse);
            column[0] = inverse;
        }
    }
    Some(())
}

/// `target = factor left right' + kept target`. The split does not depend on the threads at hand.
fn multiply(
    factor: f64,
    left: ArrayView2<'_, f64>,
    right: ArrayView2<'_, f64>,
    kept: f64,
    mut target: ArrayViewMut2<'_, f64>,
) {
    if left.len() * right.nrows() < SHARED_PRODUCT {
        return general_mat_mul(factor, &left, &right.t(), kept, &mut target);
    }
    let middle = left.nrows() / 2;
    let (top, bottom) = left.split_at(ndarray::Axis(0), middle);
    let (mut upper, mut lower) = target.split_at(ndarray::Axis(0), middle);
    rayon::join(
        || general_mat_mul(factor, &top, &right.t(), kept, &mut upper),
        || general_mat_mul(factor, &bottom, &right.t(), kept, &mut lower),
    );
}

fn by_columns(values: &[f64], height: usize) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape((height, values.len() / height).f(), values)
        .expect("a panel is whole columns")
}

fn by_columns_mut(values: &mut [f64], height: usize) -> ArrayViewMut2<'_, f64> {
    ArrayViewMut2::from_shape((height, values.len() / height).f(), values)
        .expect("a panel is whole columns")
}
