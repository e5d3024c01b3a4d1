//! A finished factor, laid out for many solves.
//!
//! It is kept as `L D L'` with a unit diagonal in `L`, in the matrix's own numbering and scale, so
//! that a solve works in place. Most columns have one or two entries. They are kept as one flat list,
//! since a loop for each would spend its time on wrongly predicted branches.
//!
//! The tall columns are bound by memory, and are kept in single precision. An error e in `L` adds
//! only e^2 to the energy of a nearly null vector, which is about what the diagonal shift adds.

use super::analysis::Analysis;
use super::numeric::factorise;
use crate::lanes::{add_multiple, dot};

/// A supernode of no more rows than this goes into the flat list.
const FLAT_HEIGHT: usize = 12;
/// A panel with more entries than this is shared between two threads.
const SHARED_PANEL: usize = 1 << 15;

/// An entry of `L`.
#[derive(Clone, Copy)]
struct Multiplier {
    column: u32,
    row: u32,
    value: f64,
}

/// A tall supernode, which comes after the first `flat_before` of the flat list.
struct Panel {
    flat_before: usize,
    width: usize,
    /// In `Cholesky::rows`: its own columns, and then the rows below them.
    rows: std::ops::Range<usize>,
    values: std::ops::Range<usize>,
}

#[derive(Default)]
pub(crate) struct Cholesky {
    flat: Vec<Multiplier>,
    panels: Vec<Panel>,
    rows: Vec<u32>,
    values: Vec<f32>,
    inverse_pivots: Vec<f64>,
    gathered: Vec<f64>,
    pub multiplications: f64,
}

impl Cholesky {
    /// Each of the analysed `pairs` has one of the `couplings`, and repeated pairs add up. `None` if
    /// the factor would not fit in memory, or is not finite.
    pub fn new(
        analysis: &Analysis,
        diagonal: &[f64],
        pairs: &[(u32, u32)],
        couplings: &[f64],
    ) -> Option<Self> {
        let Analysis {
            order,
            lower,
            sources,
            pattern,
            ..
        } = analysis;
        let scale: Vec<f64> = diagonal.iter().map(|entry| entry.sqrt().recip()).collect();
        let entry = |source: &u32| {
            let (one, other) = pairs[*source as usize];
            couplings[*source as usize] * scale[one as usize] * scale[other as usize]
        };
        let entries: Vec<f64> = sources.iter().map(entry).collect();

        crate::memory::require(
            (size_of::<f64>() + size_of::<f32>()) * pattern.value_count(),
            "the factor",
        )
        .ok()?;
        let mut values = factorise(pattern, lower, &entries)?;
        let mut factor = Self {
            values: Vec::with_capacity(values.len()),
            inverse_pivots: vec![0.0; diagonal.len()],
            multiplications: analysis.multiplications,
            ..Self::default()
        };

        for node in &pattern.supernodes {
            let below = pattern.rows[node.below.clone()]
                .iter()
                .map(|row| order[*row as usize]);
            factor.lay_out(
                &mut values[node.panel()],
                order[node.columns()].iter().copied().chain(below),
                &scale,
            );
        }
        Some(factor)
    }

    /// Takes the pivots and the scale out of a supernode's panel.
    fn lay_out(&mut self, panel: &mut [f64], rows: impl Iterator<Item = u32>, scale: &[f64]) {
        let first = self.rows.len();
        self.rows.extend(rows);
        let rows = &self.rows[first..];
        let is_flat = rows.len() <= FLAT_HEIGHT;
        self.gathered.clear();
        self.gathered
            .extend(rows.iter().map(|row| scale[*row as usize].recip()));

        for (at, entries) in panel.chunks_exact_mut(rows.len()).enumerate() {
            let column = rows[at];
            let inverse_root = entries[at] * scale[column as usize];
            self.inverse_pivots[column as usize] = inverse_root * inverse_root;
            for (entry, size) in entries[at + 1..].iter_mut().zip(&self.gathered[at + 1..]) {
                *entry *= inverse_root * size;
            }
            if is_flat {
                let below = rows[at + 1..].iter().zip(&entries[at + 1..]);
                self.flat.extend(below.map(|(row, value)| Multiplier {
                    column,
                    row: *row,
                    value: *value,
                }));
            } else {
                self.values
                    .extend(entries.iter().map(|entry| *entry as f32));
            }
        }

        match is_flat {
            true => self.rows.truncate(first),
            false => self.panels.push(Panel {
                flat_before: self.flat.len(),
                width: panel.len() / rows.len(),
                rows: first..self.rows.len(),
                values: self.values.len() - panel.len()..self.values.len(),
            }),
        }
    }

    pub fn entries(&self) -> usize {
        self.flat.len() + self.values.len() + self.inverse_pivots.len()
    }

    /// Solves `A x = vector` in place.
    pub fn solve(&mut self, vector: &mut [f64]) {
        self.substitute_forward(vector);
        for (entry, inverse) in vector.iter_mut().zip(&self.inverse_pivots) {
            *entry *= inverse;
        }
        self.substitute_back(vector);
    }

    fn substitute_forward(&mut self, vector: &mut [f64]) {
        let eliminate = |flat: &[Multiplier], vector: &mut [f64]| {
            for Multiplier { column, row, value } in flat {
                vector[*row as usize] -= value * vector[*column as usize];
            }
        };

        let mut done = 0;
        for panel in &self.panels {
            eliminate(&self.flat[done..panel.flat_before], vector);
            done = panel.flat_before;

            let rows = &self.rows[panel.rows.clone()];
            self.gathered.clear();
            self.gathered
                .extend(rows.iter().map(|row| vector[*row as usize]));
            panel_forward(
                &self.values[panel.values.clone()],
                panel.width,
                &mut self.gathered,
            );
            rows.iter()
                .zip(&self.gathered)
                .for_each(|(row, entry)| vector[*row as usize] = *entry);
        }
        eliminate(&self.flat[done..], vector);
    }

    fn substitute_back(&mut self, vector: &mut [f64]) {
        let eliminate = |flat: &[Multiplier], vector: &mut [f64]| {
            for Multiplier { column, row, value } in flat.iter().rev() {
                vector[*column as usize] -= value * vector[*row as usize];
            }
        };

        let mut left = self.flat.len();
        for panel in self.panels.iter().rev() {
            eliminate(&self.flat[panel.flat_before..left], vector);
            left = panel.flat_before;

            let rows = &self.rows[panel.rows.clone()];
            self.gathered.clear();
            self.gathered
                .extend(rows.iter().map(|row| vector[*row as usize]));
            panel_back(
                &self.values[panel.values.clone()],
                panel.width,
                &mut self.gathered,
            );
            rows.iter()
                .zip(&self.gathered[..panel.width])
                .for_each(|(row, entry)| vector[*row as usize] = *entry);
        }
        eliminate(&self.flat[..left], vector);
    }
}

fn panel_forward(values: &[f32], width: usize, vector: &mut [f64]) {
    let height = vector.len();
    let top = if values.len() < SHARED_PANEL {
        height
    } else {
        width
    };
    for (at, column) in values.chunks_exact(height).enumerate() {
        let solved = vector[at];
        add_multiple(&mut vector[at + 1..top], -solved, &column[at + 1..]);
    }
    if top == height {
        return;
    }

    let (solved, below) = vector.split_at_mut(width);
    let update = |first: usize, part: &mut [f64]| {
        for (column, solved) in values.chunks_exact(height).zip(&*solved) {
            add_multiple(part, -solved, &column[first..]);
        }
    };
    let middle = below.len() / 2;
    let (upper, lower) = below.split_at_mut(middle);
    rayon::join(|| update(width, upper), || update(width + middle, lower));
}

fn panel_back(values: &[f32], width: usize, vector: &mut [f64]) {
    let height = vector.len();
    let top = if values.len() < SHARED_PANEL {
        height
    } else {
        width
    };
    if top < height {
        let (own, below) = vector.split_at_mut(width);
        let update = |columns: &[f32], part: &mut [f64]| {
            for (entry, column) in part.iter_mut().zip(columns.chunks_exact(height)) {
                *entry -= dot(&column[width..], below);
            }
        };
        let (left, right) = own.split_at_mut(width / 2);
        rayon::join(
            || update(values, left),
            || update(&values[width / 2 * height..], right),
        );
    }

    for (at, column) in values.chunks_exact(height).enumerate().rev() {
        vector[at] -= dot(&column[at + 1..top], &vector[at + 1..top]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::cholesky::Ordering;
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
            Cholesky::new(
                &Analysis::new(&ordering, &pairs),
                &diagonal,
                &pairs,
                &couplings,
            )
            .unwrap()
            .solve(&mut vector);
            assert!(
                vector
                    .iter()
                    .zip(&wanted)
                    .all(|(got, wanted)| (got - wanted).abs() < 1e-5),
                "{size}"
            );
        }
    }
}
