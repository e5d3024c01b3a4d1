//! A sparse stand-in for the matrix on the nodes, to precondition conjugate gradients.
//!
//! Terms: a coupling's *strength* is its size times the prices of its two nodes, which does not
//! depend on units. It is *stiff* if that is above a threshold.
//!
//! Method: keep the whole diagonal, the couplings of a maximum spanning forest, and every stiff
//! coupling. Early on none is stiff, and the forest is enough. Near the optimum the stiff couplings
//! are those of the variables in use, a small share of all, and they carry the ill-conditioning.
//!
//! Cost: one sort, and a factor that is dense only in the core of the stiff couplings.
//! Source: Vaidya's augmented spanning trees, as in Chen and Toledo, *Vaidya's preconditioners:
//! implementation and experimental study* (2003); Ajiz and Jennings' compensation (1984).

use petgraph::unionfind::UnionFind;

use super::blocks::NodeMatrix;
use crate::lp::cholesky::{Cholesky, Ordering};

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

/// The couplings that are not 0.
fn ranked(matrix: &NodeMatrix, prices: &[f64]) -> Vec<Ranked> {
    let strength = |(coupling, (one, other)): (&f64, &(u32, u32))| {
        coupling * prices[*one as usize] * prices[*other as usize]
    };
    let strengths = matrix
        .couplings
        .iter()
        .zip(&matrix.pairs)
        .map(strength)
        .zip(0..);

    let mut ranked = Vec::with_capacity(matrix.pairs.len());
    ranked.extend(
        strengths
            .filter(|(strength, _)| *strength != 0.0)
            .map(|(strength, at)| Ranked::new(strength, at)),
    );
    ranked
}

/// `None` if the factor would take more than `most_multiplications`, or breaks down.
pub(super) fn factorise(
    matrix: &NodeMatrix,
    prices: &[f64],
    threshold: f64,
    most_multiplications: f64,
) -> Option<Cholesky> {
    let nodes = matrix.diagonal.len();
    let least_stiff = Ranked::new(threshold, 0);
    let mut trees = UnionFind::<u32>::new(nodes);
    let mut tied_members = UnionFind::<u32>::new(matrix.member_diagonal.len());

    let mut pairs = Vec::new();
    let mut couplings = Vec::new();
    let mut diagonal = matrix.diagonal.clone();

    // Stiff couplings are kept in any order. Of the rest, an arc inside a tree needs no rank.
    let (stiff, mut soft): (Vec<_>, Vec<_>) = ranked(matrix, prices)
        .into_iter()
        .partition(|ranked| *ranked < least_stiff);
    for ranked in &stiff {
        let (one, other) = matrix.pairs[ranked.position()];
        trees.union(one, other);
    }
    let roots = trees.clone().into_labeling();
    soft.retain(|ranked| {
        let (one, other) = matrix.pairs[ranked.position()];
        ranked.position() >= matrix.arcs || roots[one as usize] != roots[other as usize]
    });
    soft.sort_unstable();

    for ranked in stiff.into_iter().chain(soft) {
        let (one, other) = matrix.pairs[ranked.position()];
        let coupling = matrix.couplings[ranked.position()];
        let members = ranked
            .position()
            .checked_sub(matrix.arcs)
            .map(|at| matrix.members[at]);

        // Members that are tied already can be tied again with no fill.
        if ranked < least_stiff
            || trees.union(one, other)
            || members.is_some_and(|(one, other)| tied_members.equiv(one, other))
        {
            pairs.push((one, other));
            couplings.push(coupling);
            if let Some((one, other)) = members {
                tied_members.union(one, other);
            }
        } else if let Some((first, second)) = members {
            // Without this, what is left of a block could be indefinite.
            let ratio = (matrix.member_diagonal[first as usize]
                / matrix.member_diagonal[second as usize])
                .sqrt();
            let even = prices[other as usize] / prices[one as usize];
            let ratio = ratio.max(even / MOST_IMBALANCE).min(even * MOST_IMBALANCE);
            diagonal[one as usize] += coupling.abs() * ratio;
            diagonal[other as usize] += coupling.abs() / ratio;
        }
    }

    let ordering = Ordering::new(nodes, &pairs)?;
    if ordering.multiplications > most_multiplications || ordering.entries > MOST_ENTRIES {
        return None;
    }
    Cholesky::new(ordering, &diagonal, &pairs, &couplings)
}
