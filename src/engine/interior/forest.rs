//! A sparse stand-in for the matrix on the nodes, to precondition conjugate gradients.
//!
//! Method: keep the couplings of a maximum spanning forest, and the whole diagonal. Near the
//! optimum the heavy couplings are the program's basis, which is close to a forest, so this gets
//! the ill-conditioned part right. The cycles that it drops lie in large, well-connected parts,
//! where the diagonal alone does well. Small parts keep their cycles.
//!
//! Cost: one sort, and a factor about as sparse as the forest.
//! Source: Vaidya's spanning-tree preconditioners, with Ajiz and Jennings' compensation.

use petgraph::unionfind::UnionFind;

use super::cholesky::Cholesky;

/// The first `shipments` of the `pairs` are shipments, and the rest couple a producer's outputs.
/// `block_diagonal` is the blocks' part of `diagonal`.
pub(super) fn factorise(
    pairs: &[(u32, u32)],
    couplings: &[f64],
    shipments: usize,
    diagonal: &[f64],
    block_diagonal: &[f64],
) -> Option<Cholesky> {
    let small_part = super::env("SM", 32.0) as u32;
    // Floats of one sign sort as their bits do, and the top half of the bits is precise enough.
    let key = |(position, coupling): (usize, &f64)| (!coupling.abs().to_bits()) >> 32 << 32 | position as u64;
    let mut heaviest: Vec<u64> = couplings.iter().enumerate().map(key).collect();
    heaviest.sort_unstable();
    let (mut parts, mut within_block) = (UnionFind::<u32>::new(diagonal.len()), UnionFind::<u32>::new(diagonal.len()));
    let mut sizes = vec![1_u32; diagonal.len()];
    let (mut kept_pairs, mut kept, mut diagonal) = (Vec::new(), Vec::new(), diagonal.to_vec());
    for position in heaviest.into_iter().map(|key| key as u32 as usize) {
        let ((first, second), coupling) = (pairs[position], couplings[position]);
        let (one, other, in_block) = (parts.find_mut(first), parts.find_mut(second), position >= shipments);
        if one != other {
            parts.union(one, other);
            sizes[parts.find_mut(one) as usize] = sizes[one as usize] + sizes[other as usize];
        } else if sizes[one as usize] > small_part && !(in_block && within_block.equiv(first, second)) {
            // Without this, what is left of a block could be indefinite.
            if in_block && coupling != 0.0 {
                let ratio = (block_diagonal[first as usize] / block_diagonal[second as usize]).sqrt();
                diagonal[first as usize] += coupling.abs() * ratio;
                diagonal[second as usize] += coupling.abs() / ratio;
            }
            continue;
        }
        if in_block {
            within_block.union(first, second);
        }
        kept_pairs.push((first, second));
        kept.push(coupling);
    }
    let mut factor = Cholesky::analyse(diagonal.len(), &kept_pairs, None)?;
    factor.factorise(&diagonal, &kept).then_some(factor)
}
