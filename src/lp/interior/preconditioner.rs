//! A sparse stand-in for the matrix on the nodes, to precondition conjugate gradients.
//!
//! Terms: a coupling's *strength* is its size times the prices of its two nodes, which does not
//! depend on units. It is *stiff* if that is above a threshold. A *chord* is one that closes a cycle.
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

use super::nodes::{NodeMatrix, Shape};
use crate::lp::cholesky::{Analysis, Cholesky, Ordering};

/// A factor of more entries than this is not worth its memory.
const MOST_ENTRIES: f64 = 3e8;

const DROPPED: u32 = u32::MAX;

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
    stiff: Vec<Ranked>,
    /// The others that are not 0.
    soft: Vec<Ranked>,
    budget: Budget,
}

/// What a plan may cost.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub multiplications: f64,
    /// Past this many, only the strongest chords stay.
    pub chords: usize,
}

pub(super) struct FactorPlan {
    shape: Arc<Shape>,
    /// For each coupling, its position among the pairs, or `DROPPED`. Twins share one.
    slots: Vec<u32>,
    pairs: Vec<(u32, u32)>,
    analysis: Analysis,
    pub chords: usize,
}

impl Ranking {
    pub fn new(
        shape: &Arc<Shape>,
        matrix: &NodeMatrix,
        prices: &[f64],
        threshold: f64,
        budget: Budget,
    ) -> Self {
        debug_assert_eq!(matrix.couplings.len(), shape.pairs.len());
        let mut stiff = Vec::new();
        let mut soft = Vec::with_capacity(shape.pairs.len());
        for ((coupling, (one, other)), at) in matrix.couplings.iter().zip(&shape.pairs).zip(0..) {
            let strength = (coupling * prices[*one as usize] * prices[*other as usize]).abs();
            if strength > threshold {
                stiff.push(Ranked::new(strength, at));
            } else if strength > 0.0 {
                soft.push(Ranked::new(strength, at));
            }
        }

        Self {
            shape: Arc::clone(shape),
            stiff,
            soft,
            budget,
        }
    }

    /// `None` if the factor would take too many multiplications or entries.
    pub fn plan(mut self) -> Option<FactorPlan> {
        let (is_kept, chords) = self.select();
        FactorPlan::new(self.shape, is_kept, chords, self.budget.multiplications)
    }

    /// Kruskal's algorithm, from the forest that the stiff couplings make. It sorts a batch at a
    /// time, since most couplings come to lie inside a tree, and those need no order. Returns whether each
    /// coupling is kept, and the number of chords.
    fn select(&mut self) -> (Vec<bool>, usize) {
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

        if self.budget.chords < self.stiff.len() {
            self.stiff.sort_unstable_by(|one, other| other.cmp(one));
        }
        let mut chords = 0;
        for at in self.stiff.iter().map(|ranked| ranked.position()) {
            if trees.union(shape.pairs[at].0, shape.pairs[at].1) {
                keep(at);
            } else if chords < self.budget.chords {
                chords += 1;
                keep(at);
            }
        }

        let soft = &mut self.soft;
        let mut batch = shape.nodes;
        while !soft.is_empty() {
            let roots = trees.clone().into_labeling();
            retain(soft, |ranked| {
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
        (is_kept, chords)
    }
}

impl FactorPlan {
    fn new(
        shape: Arc<Shape>,
        mut is_kept: Vec<bool>,
        chords: usize,
        most_multiplications: f64,
    ) -> Option<Self> {
        // The twin of a coupling that is kept adds no fill, so it is kept too.
        for (at, twin) in shape.twins.iter().enumerate() {
            is_kept[*twin as usize] |= is_kept[at];
        }
        let mut pairs = Vec::new();
        let mut slots = vec![DROPPED; is_kept.len()];
        for (at, twin) in shape.twins.iter().enumerate() {
            if at != *twin as usize {
                slots[at] = slots[*twin as usize];
            } else if is_kept[at] {
                slots[at] = pairs.len() as u32;
                pairs.push(shape.pairs[at]);
            }
        }
        let ordering = Ordering::new(shape.nodes, &pairs)?;
        if ordering.multiplications > most_multiplications || ordering.entries > MOST_ENTRIES {
            return None;
        }

        Some(Self {
            shape,
            analysis: Analysis::new(&ordering, &pairs),
            slots,
            pairs,
            chords,
        })
    }

    /// The plan that keeps every coupling. It serves for all steps.
    pub fn whole(shape: &Arc<Shape>, most_multiplications: f64) -> Option<Self> {
        let is_kept = vec![true; shape.pairs.len()];
        Self::new(Arc::clone(shape), is_kept, usize::MAX, most_multiplications)
    }

    /// `None` if the factor breaks down.
    pub fn factorise(&self, matrix: &NodeMatrix, prices: &[f64]) -> Option<Cholesky> {
        let shape = &*self.shape;
        let mut diagonal = matrix.diagonal.clone();

        // Without this, what is left of a block could be indefinite.
        for (at, (first, second)) in (shape.arcs..).zip(&shape.members) {
            if self.slots[at] != DROPPED || matrix.couplings[at] == 0.0 {
                continue;
            }

            let coupling = matrix.couplings[at].abs();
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

        // What is dropped goes to a spare last place, which saves a branch that is hard to predict.
        let mut couplings = vec![0.0; self.pairs.len() + 1];
        for (slot, coupling) in self.slots.iter().zip(&matrix.couplings) {
            couplings[(*slot as usize).min(self.pairs.len())] += coupling;
        }
        Cholesky::new(&self.analysis, &diagonal, &self.pairs, &couplings)
    }
}

/// Which are kept is hard to predict, so this has no branch on it.
fn retain<T: Copy>(list: &mut Vec<T>, is_kept: impl Fn(T) -> bool) {
    let mut count = 0;
    for at in 0..list.len() {
        let own = list[at];
        list[count] = own;
        count += usize::from(is_kept(own));
    }
    list.truncate(count);
}
