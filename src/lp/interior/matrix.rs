//! The normal matrix on the nodes, once each producer's private rows have been eliminated.

#[derive(Default)]
pub(super) struct Matrix {
    /// The nodes that each coupling ties: first the shipments, then those inside producers' blocks.
    pub pairs: Vec<(u32, u32)>,
    pub shipments: usize,
    pub couplings: Vec<f64>,
    pub diagonal: Vec<f64>,
    /// The part of the diagonal that comes from the blocks.
    pub blocks: Vec<f64>,
}

impl Matrix {
    /// `weights` start with those of the shipments.
    pub fn set(
        &mut self,
        weights: &[f64],
        slacks: &[f64],
        (blocks, block_couplings): (Vec<f64>, Vec<f64>),
    ) {
        self.diagonal = blocks
            .iter()
            .zip(slacks)
            .map(|(block, slack)| block + slack)
            .collect();
        for ((from, to), weight) in self.pairs[..self.shipments].iter().zip(weights) {
            self.diagonal[*from as usize] += weight;
            self.diagonal[*to as usize] += weight;
        }
        self.couplings.clear();
        self.couplings.extend(
            weights[..self.shipments]
                .iter()
                .map(|weight| -weight)
                .chain(block_couplings),
        );
        self.blocks = blocks;
    }
}
