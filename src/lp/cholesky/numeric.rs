//! The values of a factor, and solves with it.
//!
//! The matrix is scaled to a unit diagonal. Near the optimum it is singular to working precision,
//! so pivots that rounding has destroyed are replaced; conjugate gradients mend the difference.

use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, ShapeBuilder, s};

use super::symbolic::{NONE, Ordering, Pattern, Supernode};
use crate::adjacency::Adjacency;
use crate::lanes::{add_multiple, dot};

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

pub(crate) struct Cholesky {
    pattern: Pattern,
    /// The panels. Each diagonal entry is stored as its inverse.
    values: Vec<f64>,
    /// For each row of the matrix: its place in the order, and its scale.
    place: Vec<u32>,
    scale: Vec<f64>,
    permuted: Vec<f64>,
    gathered: Vec<f64>,
    pub multiplications: f64,
}

impl Cholesky {
    /// Each of `pairs` has one of the `couplings`, and repeated pairs add up. `None` if the factor
    /// would not fit in memory, or is not finite.
    pub fn new(
        ordering: Ordering,
        diagonal: &[f64],
        pairs: &[(u32, u32)],
        couplings: &[f64],
    ) -> Option<Self> {
        let Ordering {
            place,
            multiplications,
            ..
        } = ordering;
        let size = diagonal.len();
        let scale: Vec<f64> = diagonal.iter().map(|entry| entry.sqrt().recip()).collect();

        let places = |pair: &(u32, u32)| [place[pair.0 as usize], place[pair.1 as usize]];
        let columns = pairs.iter().map(places).map(|[one, other]| one.min(other));
        let mut lower = Adjacency::from_pairs(size, columns.zip(0..));
        let mut entries = Vec::with_capacity(pairs.len());
        for target in &mut lower.targets {
            let pair = pairs[*target as usize];
            entries.push(
                couplings[*target as usize] * scale[pair.0 as usize] * scale[pair.1 as usize],
            );
            let [one, other] = places(&pair);
            *target = one.max(other);
        }

        let pattern = Pattern::new(&lower);
        crate::memory::require(size_of::<f64>() * pattern.value_count(), "the factor").ok()?;
        let values = factorise(&pattern, &lower, &entries)?;
        Some(Self {
            pattern,
            values,
            place,
            scale,
            permuted: vec![0.0; size],
            gathered: Vec::new(),
            multiplications,
        })
    }

    pub fn entries(&self) -> usize {
        self.values.len()
    }

    /// Solves `A x = vector` in place.
    pub fn solve(&mut self, vector: &mut [f64]) {
        for ((entry, place), scale) in vector.iter().zip(&self.place).zip(&self.scale) {
            self.permuted[*place as usize] = entry * scale;
        }
        self.substitute_forward();
        self.substitute_back();
        for ((entry, place), scale) in vector.iter_mut().zip(&self.place).zip(&self.scale) {
            *entry = self.permuted[*place as usize] * scale;
        }
    }

    fn substitute_forward(&mut self) {
        let Self {
            pattern,
            values,
            permuted,
            gathered,
            ..
        } = self;
        for node in &pattern.supernodes {
            let rows = &pattern.rows[node.below.clone()];
            let panel = &values[node.panel()];
            if node.width == 1 {
                let solved = permuted[node.first_column as usize] * panel[0];
                permuted[node.first_column as usize] = solved;
                for (row, entry) in rows.iter().zip(&panel[1..]) {
                    permuted[*row as usize] -= entry * solved;
                }
                continue;
            }

            gathered.clear();
            gathered.extend(&permuted[node.columns()]);
            gathered.resize(node.height(), 0.0);
            for (at, column) in panel.chunks_exact(node.height()).enumerate() {
                let solved = gathered[at] * column[at];
                permuted[node.first_column as usize + at] = solved;
                add_multiple(&mut gathered[at + 1..], -solved, &column[at + 1..]);
            }
            for (row, change) in rows.iter().zip(&gathered[node.width as usize..]) {
                permuted[*row as usize] += change;
            }
        }
    }

    fn substitute_back(&mut self) {
        let Self {
            pattern,
            values,
            permuted,
            gathered,
            ..
        } = self;
        for node in pattern.supernodes.iter().rev() {
            let rows = &pattern.rows[node.below.clone()];
            let panel = &values[node.panel()];
            if node.width == 1 {
                let mut rest = permuted[node.first_column as usize];
                for (row, entry) in rows.iter().zip(&panel[1..]) {
                    rest -= entry * permuted[*row as usize];
                }
                permuted[node.first_column as usize] = rest * panel[0];
                continue;
            }

            gathered.clear();
            gathered.extend(&permuted[node.columns()]);
            gathered.extend(rows.iter().map(|row| permuted[*row as usize]));
            for (at, column) in panel.chunks_exact(node.height()).enumerate().rev() {
                gathered[at] =
                    (gathered[at] - dot(&column[at + 1..], &gathered[at + 1..])) * column[at];
                permuted[node.first_column as usize + at] = gathered[at];
            }
        }
    }
}

/// Fills each panel from the matrix, subtracts what earlier panels give it, and eliminates it.
fn factorise(pattern: &Pattern, lower: &Adjacency, entries: &[f64]) -> Option<Vec<f64>> {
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
        let is_dense = shape.width > 2
            && inside > 2
            && rows.len() * inside * shape.width as usize >= DENSE_PRODUCT;
        self.product
            .resize(self.product.len().max(rows.len() * inside), 0.0);
        if is_dense {
            let left = by_columns(source, shape.height()).slice_move(s![skipped.., ..]);
            let product = by_columns_mut(&mut self.product[..rows.len() * inside], rows.len());
            multiply(1.0, left, left.slice(s![..inside, ..]), 0.0, product);
        }

        for (at, column) in rows[..inside].iter().enumerate() {
            let product = &mut self.product[at * rows.len()..][at..rows.len()];
            if !is_dense {
                product.fill(0.0);
                for own in source.chunks_exact(shape.height()) {
                    add_multiple(product, own[skipped + at], &own[skipped + at..]);
                }
            }
            let target =
                &mut panel[self.row_in_panel[*column as usize] as usize * height..][..height];
            for (row, change) in rows[at..].iter().zip(product) {
                target[self.row_in_panel[*row as usize] as usize] -= *change;
            }
        }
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
            for other in earlier.chunks_exact(height) {
                add_multiple(column, -other[first + at], &other[first + at..]);
            }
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

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn solves_random_laplacians() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        // From a forest to a factor that is dense over several panels.
        for (size, count) in [(1, 0), (7, 3), (60, 70), (300, 500), (700, 5000)] {
            let drawn = (0..count).map(|_| (rng.random_range(0..size), rng.random_range(0..size)));
            let pairs: Vec<(u32, u32)> = drawn.filter(|(one, other)| one != other).collect();
            let couplings: Vec<f64> = pairs.iter().map(|_| -rng.random::<f64>()).collect();
            let wanted: Vec<f64> = (0..size).map(|_| rng.random()).collect();

            let mut diagonal = vec![0.1; size as usize];
            let mut vector: Vec<f64> = wanted.iter().map(|entry| 0.1 * entry).collect();
            for (&(one, other), coupling) in pairs.iter().zip(&couplings) {
                for (own, far) in [
                    (one as usize, other as usize),
                    (other as usize, one as usize),
                ] {
                    diagonal[own] -= coupling;
                    vector[own] += coupling * (wanted[far] - wanted[own]);
                }
            }

            let ordering = Ordering::new(diagonal.len(), &pairs).unwrap();
            Cholesky::new(ordering, &diagonal, &pairs, &couplings)
                .unwrap()
                .solve(&mut vector);
            assert!(
                vector
                    .iter()
                    .zip(&wanted)
                    .all(|(got, wanted)| (got - wanted).abs() < 1e-9),
                "{size}"
            );
        }
    }
}
