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
//! Cost: a sort of the strongest couplings, and a factor that is dense only in the core of the stiff couplings.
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

/// A coupling's place in the order of strength, and its position, in one word to sort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked(u64);

impl Ranked {
    /// Floats of one sign sort as their bits do, and the top half of the bits is precise enough.
    fn new(strength: f64, position: u32) -> Self {
        let rank = strength.to_bits() >> u32::BITS;
        Self(rank << u32::BITS | u64::from(position))
    }

    fn position(self) -> usize {
        self.0 as u32 as usize
    }
}

/// The strengths at one point: all that a plan is made from, so that another thread can make it.
pub(super) struct Ranking {
    shape: Arc<Shape>,
    /// The positions of the stiff couplings.
    stiff: Vec<u32>,
    /// The others that are not 0.
    soft: Vec<Ranked>,
    most_multiplications: f64,
}

pub(super) struct FactorPlan {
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
        let mut stiff = Vec::new();
        let mut soft = Vec::with_capacity(shape.pairs.len());
        for ((coupling, (one, other)), at) in matrix.couplings.iter().zip(&shape.pairs).zip(0..) {
            let strength = (coupling * prices[*one as usize] * prices[*other as usize]).abs();
            if strength > threshold {
                stiff.push(at);
            } else if strength > 0.0 {
                soft.push(Ranked::new(strength, at));
            }
        }

        Self {
            shape: Arc::clone(shape),
            stiff,
            soft,
            most_multiplications,
        }
    }

    /// `None` if the factor would take too many multiplications or entries.
    pub fn plan(mut self) -> Option<FactorPlan> {
        let is_kept = self.select();
        let pairs = kept(&self.shape.pairs, &is_kept);
        let ordering = Ordering::new(self.shape.nodes, &pairs)?;
        if ordering.multiplications > self.most_multiplications || ordering.entries > MOST_ENTRIES {
            return None;
        }

        Some(FactorPlan {
            shape: self.shape,
            analysis: Analysis::new(&ordering, &pairs),
            is_kept,
            pairs,
        })
    }

    /// Kruskal's algorithm, from the forest that the stiff couplings make. It sorts a batch at a
    /// time, since most couplings come to lie inside a tree, and those need no order.
    fn select(&mut self) -> Vec<bool> {
        let shape = &*self.shape;
        let mut trees = UnionFind::<u32>::new(shape.nodes);
        let mut tied_members = UnionFind::<u32>::new(shape.member_count);
        let mut is_kept = vec![false; shape.pairs.len()];
        let mut keep = |at: usize| {
            is_kept[at] = true;
            if let Some(in_block) = at.checked_sub(shape.arcs) {
                let (one, other) = shape.members[in_block];
                tied_members.union(one, other);
            }
        };

        for at in self.stiff.iter().map(|at| *at as usize) {
            trees.union(shape.pairs[at].0, shape.pairs[at].1);
            keep(at);
        }

        let soft = &mut self.soft;
        let mut batch = shape.nodes;
        while !soft.is_empty() {
            let roots = trees.clone().into_labeling();
            retain(soft, |_, ranked| {
                let (one, other) = shape.pairs[ranked.position()];
                roots[one as usize] != roots[other as usize]
            });

            batch *= 2;
            let rest = soft.len().saturating_sub(batch);
            if rest > 0 {
                soft.select_nth_unstable(rest);
            }
            soft[rest..].sort_unstable();
            for at in soft.drain(rest..).rev().map(Ranked::position) {
                if trees.union(shape.pairs[at].0, shape.pairs[at].1) {
                    keep(at);
                }
            }
        }

        // Members that are tied already can be tied again with no fill.
        let ties = tied_members.into_labeling();
        for (is_kept, (one, other)) in is_kept[shape.arcs..].iter_mut().zip(&shape.members) {
            *is_kept = ties[*one as usize] == ties[*other as usize];
        }
        is_kept
    }
}

impl FactorPlan {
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

fn kept<T: Copy>(all: &[T], is_kept: &[bool]) -> Vec<T> {
    let mut kept = all.to_vec();
    retain(&mut kept, |at, _| is_kept[at]);
    kept
}

/// Which are kept is hard to predict, so this has no branch on it.
fn retain<T: Copy>(list: &mut Vec<T>, is_kept: impl Fn(usize, T) -> bool) {
    let mut count = 0;
    for at in 0..list.len() {
        let own = list[at];
        list[count] = own;
        count += usize::from(is_kept(at, own));
    }
    list.truncate(count);
}
