//! faer's sparse Cholesky factorisation, for a matrix given as a diagonal and a list of pairs.
//!
//! The matrix is scaled to a unit diagonal. Near the optimum it is singular to working precision,
//! so pivots that rounding has destroyed are replaced; conjugate gradients mend the difference.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::LltRegularization;
use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, amd};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

use crate::model::Adjacency;

/// A factor of more entries than this is not worth its memory.
const MOST_ENTRIES: f64 = 3e8;

pub(super) struct Cholesky {
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<f64>,
    scale: Vec<f64>,
    scratch: MemBuffer,
    pub multiplications: f64,
}

/// The upper triangle of a symmetric pattern by columns, with the position in `entries` of each.
fn upper_triangle(size: usize, entries: impl Iterator<Item = (u32, u32)>) -> (Adjacency, Vec<u32>) {
    let all: Vec<_> = entries.map(|(first, second)| (first.min(second), first.max(second))).collect();
    // Two counting sorts leave each column's rows in order.
    let rows = Adjacency::from_pairs(size, all.iter().map(|(row, _)| *row).zip(0..));
    let columns = Adjacency::from_pairs(size, rows.targets.iter().map(|source| (all[*source as usize].1, *source)));
    let targets = columns.targets.iter().map(|source| all[*source as usize].0).collect();
    (Adjacency { start: columns.start, targets }, columns.targets)
}

impl Cholesky {
    /// Each of the distinct `pairs` has one of the `couplings`. `None` if the factor would take
    /// more than `most_multiplications`, or too much memory, or if it breaks down.
    pub fn new(diagonal: &[f64], pairs: &[(u32, u32)], couplings: &[f64], most_multiplications: f64) -> Option<Self> {
        let size = diagonal.len();
        let (upper, sources) =
            upper_triangle(size, pairs.iter().copied().chain((0..size as u32).map(|node| (node, node))));
        let pattern = SymbolicSparseColMatRef::new_checked(size, size, &upper.start, None, &upper.targets);
        let (mut order, mut inverse) = (vec![0; size], vec![0; size]);
        let mut scratch = MemBuffer::try_new(amd::order_scratch::<u32>(size, sources.len())).ok()?;
        let cost =
            amd::order(&mut order, &mut inverse, pattern, Default::default(), MemStack::new(&mut scratch)).ok()?;
        let multiplications = cost.n_mult_subs_ldl;
        if multiplications > most_multiplications || cost.n_div > MOST_ENTRIES {
            return None;
        }
        let ordering = SymmetricOrdering::Custom(PermRef::new_checked(&order, &inverse, size));
        // Supernodes and threads pay only on large dense fronts.
        let supernodal_flop_ratio_threshold = if multiplications > 1000.0 * size as f64 {
            SupernodalThreshold::FORCE_SUPERNODAL
        } else {
            SupernodalThreshold::FORCE_SIMPLICIAL
        };
        let threads = if multiplications > 5e8 && rayon::current_num_threads() > 1 { Par::rayon(0) } else { Par::Seq };
        let parameters = CholeskySymbolicParams { supernodal_flop_ratio_threshold, ..Default::default() };
        let symbolic = factorize_symbolic_cholesky(pattern, Side::Upper, ordering, parameters).ok()?;
        crate::memory::require(8 * symbolic.len_val(), "the factor").ok()?;
        let room = symbolic.factorize_numeric_llt_scratch::<f64>(threads, Default::default());
        let mut scratch = MemBuffer::try_new(room.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq))).ok()?;
        let scale: Vec<f64> = diagonal.iter().map(|entry| 1.0 / entry.sqrt()).collect();
        let entry = |((column, row), source): ((u32, u32), &u32)| match couplings.get(*source as usize) {
            Some(coupling) => coupling * scale[row as usize] * scale[column as usize],
            None => 1.0 + 1e-14,
        };
        let values: Vec<f64> = upper.pairs().zip(&sources).map(entry).collect();
        let repair = LltRegularization { dynamic_regularization_delta: 1e-8, dynamic_regularization_epsilon: 1e-15 };
        let (matrix, mut factor) = (SparseColMatRef::new(pattern, &values), vec![0.0; symbolic.len_val()]);
        symbolic
            .factorize_numeric_llt(
                &mut factor,
                matrix,
                Side::Upper,
                repair,
                threads,
                MemStack::new(&mut scratch),
                Default::default(),
            )
            .ok()?;
        Some(Self { symbolic, factor, scale, scratch, multiplications })
    }

    pub fn entries(&self) -> usize {
        self.factor.len()
    }

    pub fn solve(&mut self, vector: &mut [f64]) {
        let rescale =
            |vector: &mut [f64]| vector.iter_mut().zip(&self.scale).for_each(|(entry, scale)| *entry *= scale);
        rescale(vector);
        let right = MatMut::from_column_major_slice_mut(vector, self.scale.len(), 1);
        LltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            right,
            Par::Seq,
            MemStack::new(&mut self.scratch),
        );
        rescale(vector);
    }
}
