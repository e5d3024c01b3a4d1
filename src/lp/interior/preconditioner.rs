//! A sparse stand-in for the matrix on the nodes, to precondition conjugate gradients.
//!
//! Terms: a coupling's *strength* is its size times the prices of its two nodes, which does not
//! depend on units. It is *stiff* if that is above a threshold.
//! A *plan* says which couplings are kept and how their factor is laid out. It serves for any values.
//!
//! Method: keep the whole diagonal, the couplings of a maximum spanning forest, and every stiff
//! coupling. Early on none is stiff, and the forest is enough. Near the optimum the stiff couplings
//! are those of the variables in use, a small share of all, and they carry the ill-conditioning.
//!
//! Cost: one sort, and a factor that is dense only in the core of the stiff couplings.
//! Source: Vaidya's augmented spanning trees, as in Chen and Toledo, *Vaidya's preconditioners:
//! implementation and experimental study* (2003); Ajiz and Jennings' compensation (1984).

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::blocks::{NodeMatrix, Shape};
use crate::lp::cholesky::{Analysis, Cholesky, Ordering};

/// A factor of more entries than this is not worth its memory.
const MOST_ENTRIES: f64 = 3e8;

/// A dropped coupling is made up for on its two diagonal entries, which at the nodes' prices get
/// parts within this factor of an even split. More uneven parts cost rounds.
const MOST_IMBALANCE: f64 = 3.0;

/// A coupling's place in the order of falling strength, and its position, in one word to sort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked(u64);

impl Ranked {
    /// Floats of one sign sort as their bits do, and the top half of the bits is precise enough.
    fn new(strength: f64, position: u32) -> Self {
        let falling = !strength.abs().to_bits() >> u32::BITS;
        Self(falling << u32::BITS | u64::from(position))
    }

    fn position(self) -> usize {
        self.0 as u32 as usize
    }
}

/// The strengths at one point: all that a plan is made from, so that another thread can make it.
pub(super) struct Ranking {
    shape: Arc<Shape>,
    /// The couplings that are not 0.
    couplings: Vec<Ranked>,
    least_stiff: Ranked,
    most_multiplications: f64,
}

pub(super) struct Plan {
    shape: Arc<Shape>,
    is_kept: Vec<bool>,
    pairs: Vec<(u32, u32)>,
    analysis: Analysis,
}

impl Ranking {
    pub fn new(
        shape: &Arc<Shape>,
        matrix: &NodeMatrix,
        prices: &[f64],
        threshold: f64,
        most_multiplications: f64,
    ) -> Self {
        debug_assert_eq!(matrix.couplings.len(), shape.pairs.len());
        let mut couplings = Vec::with_capacity(shape.pairs.len());
        for ((coupling, (one, other)), at) in matrix.couplings.iter().zip(&shape.pairs).zip(0..) {
            let strength = coupling * prices[*one as usize] * prices[*other as usize];
            if strength != 0.0 {
                couplings.push(Ranked::new(strength, at));
            }
        }

        Self {
            shape: Arc::clone(shape),
            couplings,
            least_stiff: Ranked::new(threshold, 0),
            most_multiplications,
        }
    }

    /// `None` if the factor would take too many multiplications or entries.
    pub fn plan(self) -> Option<Plan> {
        let is_kept = self.select();
        let pairs = kept(&self.shape.pairs, &is_kept);
        let ordering = Ordering::new(self.shape.nodes, &pairs)?;
        if ordering.multiplications > self.most_multiplications || ordering.entries > MOST_ENTRIES {
            return None;
        }

        Some(Plan {
            shape: self.shape,
            analysis: Analysis::new(&ordering, &pairs),
            is_kept,
            pairs,
        })
    }

    /// Kruskal's algorithm, from the forest that the stiff couplings make.
    fn select(&self) -> Vec<bool> {
        let shape = &*self.shape;
        let members = |at: usize| Some(shape.members[at.checked_sub(shape.arcs)?]);
        let mut trees = UnionFind::<u32>::new(shape.nodes);
        let mut tied_members = UnionFind::<u32>::new(shape.member_count);
        let mut is_kept = vec![false; shape.pairs.len()];

        let (stiff, mut soft): (Vec<Ranked>, Vec<Ranked>) = self
            .couplings
            .iter()
            .partition(|ranked| **ranked < self.least_stiff);
        for at in stiff.into_iter().map(Ranked::position) {
            is_kept[at] = true;
            trees.union(shape.pairs[at].0, shape.pairs[at].1);
            if let Some((one, other)) = members(at) {
                tied_members.union(one, other);
            }
        }

        // An arc inside a tree is never kept, and need not be sorted.
        let roots = trees.clone().into_labeling();
        soft.retain(|ranked| {
            let (one, other) = shape.pairs[ranked.position()];
            ranked.position() >= shape.arcs || roots[one as usize] != roots[other as usize]
        });
        soft.sort_unstable();

        for at in soft.into_iter().map(Ranked::position) {
            is_kept[at] = trees.union(shape.pairs[at].0, shape.pairs[at].1);
            match members(at) {
                Some((one, other)) if is_kept[at] => _ = tied_members.union(one, other),
                // Members that are tied already can be tied again with no fill.
                Some((one, other)) => is_kept[at] = tied_members.equiv(one, other),
                None => {}
            }
        }
        is_kept
    }
}

impl Plan {
    /// `None` if the factor breaks down.
    pub fn factorise(&self, matrix: &NodeMatrix, prices: &[f64]) -> Option<Cholesky> {
        let shape = &*self.shape;
        let mut diagonal = matrix.diagonal.clone();

        // Without this, what is left of a block could be indefinite.
        for (at, (first, second)) in (shape.arcs..).zip(&shape.members) {
            let coupling = matrix.couplings[at].abs();
            if self.is_kept[at] || coupling == 0.0 {
                continue;
            }

            let (one, other) = shape.pairs[at];
            let even = prices[other as usize] / prices[one as usize];
            let ratio = (matrix.member_diagonal[*first as usize]
                / matrix.member_diagonal[*second as usize])
                .sqrt()
                .max(even / MOST_IMBALANCE)
                .min(even * MOST_IMBALANCE);
            diagonal[one as usize] += coupling * ratio;
            diagonal[other as usize] += coupling / ratio;
        }

        let couplings = kept(&matrix.couplings, &self.is_kept);
        Cholesky::new(&self.analysis, &diagonal, &self.pairs, &couplings)
    }
}

/// Which are kept is hard to predict, so this has no branch on it.
fn kept<T: Copy>(all: &[T], is_kept: &[bool]) -> Vec<T> {
    let mut kept = all.to_vec();
    let mut count = 0;
    for (own, is_kept) in all.iter().zip(is_kept) {
        kept[count] = *own;
        count += usize::from(*is_kept);
    }
    kept.truncate(count);
    kept
}
