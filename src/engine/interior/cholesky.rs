//! faer's sparse Cholesky factorisation, for a matrix given as a diagonal and a list of pairs.
//!
//! The matrix is scaled to a unit diagonal. Near the optimum it is singular to working precision,
//! so pivots that rounding has destroyed are replaced; conjugate gradients mend the difference.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::LltRegularization;
use faer::sparse::linalg::cholesky::{LltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

use crate::model::Adjacency;

pub(super) struct Cholesky {
    /// The upper triangle by columns, in the order of elimination if one was given.
    pattern: Adjacency,
    /// For each entry of `pattern`, the pair that it holds; past the pairs, the diagonal's entry.
    sources: Vec<u32>,
    /// Each node's place in `pattern`.
    place: Vec<u32>,
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<f64>,
    /// By place.
    scale: Vec<f64>,
    permuted: Vec<f64>,
    scratch: MemBuffer,
}

/// The upper triangle of a symmetric pattern, with the position in `entries` of each entry.
pub(super) fn upper_triangle(size: usize, entries: impl Iterator<Item = (u32, u32)> + Clone) -> (Adjacency, Vec<u32>) {
    let by_row = entries.zip(0..).map(|((first, second), source)| (first.min(second), first.max(second), source));
    let all: Vec<_> = by_row.collect();
    // Two counting sorts leave each column's rows in order.
    let rows = Adjacency::from_pairs(size, all.iter().map(|(row, _, source)| (*row, *source)));
    let columns = Adjacency::from_pairs(size, rows.targets.iter().map(|source| (all[*source as usize].1, *source)));
    let targets = columns.targets.iter().map(|source| all[*source as usize].0).collect();
    (Adjacency { start: columns.start, targets }, columns.targets)
}

pub(super) fn view(pattern: &Adjacency) -> SymbolicSparseColMatRef<'_, u32> {
    let size = pattern.node_count();
    SymbolicSparseColMatRef::new_checked(size, size, &pattern.start, None, &pattern.targets)
}

impl Cholesky {
    /// `pairs` are distinct. `place` is each node's turn to be eliminated, if already chosen.
    pub fn analyse(size: usize, pairs: &[(u32, u32)], place: Option<Vec<u32>>) -> Option<Self> {
        let ordering = if place.is_some() { SymmetricOrdering::Identity } else { SymmetricOrdering::Amd };
        let place = place.unwrap_or_else(|| (0..size as u32).collect());
        let placed = pairs.iter().map(|(first, second)| (place[*first as usize], place[*second as usize]));
        let (pattern, sources) = upper_triangle(size, placed.chain(place.iter().map(|at| (*at, *at))));
        let symbolic = factorize_symbolic_cholesky(view(&pattern), Side::Upper, ordering, Default::default()).ok()?;
        crate::memory::require(8 * symbolic.len_val(), "the factor").ok()?;
        let room = symbolic.factorize_numeric_llt_scratch::<f64>(parallelism(&symbolic), Default::default());
        let scratch = MemBuffer::try_new(room.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq))).ok()?;
        let factor = vec![0.0; symbolic.len_val()];
        Some(Self {
            pattern,
            sources,
            place,
            symbolic,
            factor,
            scale: vec![0.0; size],
            permuted: vec![0.0; size],
            scratch,
        })
    }

    /// `couplings` has one entry for each of the pairs analysed.
    pub fn factorise(&mut self, diagonal: &[f64], couplings: &[f64]) -> bool {
        for (at, entry) in self.place.iter().zip(diagonal) {
            self.scale[*at as usize] = 1.0 / entry.sqrt();
        }
        let entry = |((column, row), source): ((u32, u32), &u32)| match couplings.get(*source as usize) {
            Some(coupling) => coupling * self.scale[row as usize] * self.scale[column as usize],
            None => 1.0 + super::env("RG", 1e-14),
        };
        let values: Vec<f64> = self.pattern.pairs().zip(&self.sources).map(entry).collect();
        let repair = LltRegularization { dynamic_regularization_delta: 1e-8, dynamic_regularization_epsilon: 1e-15 };
        let (matrix, stack) = (SparseColMatRef::new(view(&self.pattern), &values), MemStack::new(&mut self.scratch));
        let threads = parallelism(&self.symbolic);
        self.symbolic
            .factorize_numeric_llt(&mut self.factor, matrix, Side::Upper, repair, threads, stack, Default::default())
            .is_ok()
    }

    pub fn solve(&mut self, vector: &mut [f64]) {
        for (at, entry) in self.place.iter().zip(&*vector) {
            self.permuted[*at as usize] = entry * self.scale[*at as usize];
        }
        let right = MatMut::from_column_major_slice_mut(&mut self.permuted, vector.len(), 1);
        LltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            right,
            Par::Seq,
            MemStack::new(&mut self.scratch),
        );
        for (at, entry) in self.place.iter().zip(vector) {
            *entry = self.permuted[*at as usize] * self.scale[*at as usize];
        }
    }
}

/// Threads pay only on large dense fronts.
fn parallelism(symbolic: &SymbolicCholesky<u32>) -> Par {
    if symbolic.len_val() > 2_000_000 && rayon::current_num_threads() > 1 { Par::rayon(0) } else { Par::Seq }
}
