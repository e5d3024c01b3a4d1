//! A sparse stand-in for the matrix on the nodes, to precondition conjugate gradients.
//!
//! Method: keep the whole diagonal, the couplings of a maximum spanning forest, and every coupling
//! that is stiff. Early on none is, and the forest is enough. Near the optimum the stiff couplings
//! are those of the variables in use, a small share of all, and they carry the ill-conditioning.
//!
//! Cost: one sort, and a factor that is dense only in the core of the stiff couplings.
//! Source: Vaidya's augmented spanning trees, with Ajiz and Jennings' compensation.

use petgraph::unionfind::UnionFind;

use super::matrix::Matrix;
use crate::lp::cholesky::{Cholesky, Ordering};

/// A coupling times the prices of its two nodes does not depend on units. Above `stiff` it is kept.
pub(super) fn factorise(
    matrix: &Matrix,
    prices: &[f64],
    stiff: f64,
    most_multiplications: f64,
) -> Option<Cholesky> {
    let nodes = matrix.diagonal.len();
    // Floats of one sign sort as their bits do, and the top half of the bits is precise enough.
    let rank = |tie: f64| !tie.abs().to_bits() >> 32 << 32;
    let ties = matrix
        .couplings
        .iter()
        .zip(&matrix.pairs)
        .map(|(coupling, (first, second))| {
            coupling * prices[*first as usize] * prices[*second as usize]
        });
    let mut heaviest: Vec<u64> = ties
        .zip(0..)
        .map(|(tie, position)| rank(tie) | position)
        .collect();
    heaviest.sort_unstable();
    let mut parts = UnionFind::<u32>::new(nodes);
    let mut within_block = UnionFind::<u32>::new(nodes);
    let mut kept_pairs = Vec::new();
    let mut kept = Vec::new();
    let mut diagonal = matrix.diagonal.clone();
    for key in heaviest {
        let position = key as u32 as usize;
        let (first, second) = matrix.pairs[position];
        let coupling = matrix.couplings[position];
        let in_block = position >= matrix.shipments;
        if parts.union(first, second)
            || key < rank(stiff)
            || in_block && within_block.equiv(first, second)
        {
            kept_pairs.push((first, second));
            kept.push(coupling);
            if in_block {
                within_block.union(first, second);
            }
        } else if in_block && coupling != 0.0 {
            // Without this, what is left of a block could be indefinite.
            let ratio = (matrix.blocks[first as usize] / matrix.blocks[second as usize]).sqrt();
            diagonal[first as usize] += coupling.abs() * ratio;
            diagonal[second as usize] += coupling.abs() / ratio;
        }
    }
    let ordering = Ordering::new(nodes, &kept_pairs).filter(|ordering| {
        ordering.multiplications <= most_multiplications && ordering.entries < 3e8
    })?;
    Cholesky::new(ordering, &diagonal, &kept_pairs, &kept)
}
