//! Many small discrete distributions, stored end to end, each drawn from in constant time.
//!
//! Method: Walker's alias method, with Vose's construction. One 64-bit word picks the cell and
//! tosses its coin. `benches/engines.rs` sets it beside the Poisson sampler of rand_distr.

use std::hint::select_unpredictable;

#[derive(Debug, Clone, Copy)]
struct AliasCell {
    threshold: u64,
    below: u32,
    above: u32,
}

/// One distribution of a set of [`AliasTables`].
#[derive(Debug, Clone, Copy)]
pub(super) struct AliasTable {
    start: u32,
    length: u32,
}

#[derive(Debug, Clone, Default)]
pub(super) struct AliasTables(Vec<AliasCell>);

impl AliasTables {
    pub fn cell_count(&self) -> usize {
        self.0.len()
    }

    /// Adds a distribution, from outcomes with their weights. Some weight is above 0.
    pub fn add(&mut self, outcomes: impl IntoIterator<Item = (u32, f64)>) -> AliasTable {
        let (outcomes, mut mass): (Vec<u32>, Vec<f64>) = outcomes
            .into_iter()
            .filter(|(_, weight)| *weight > 0.0)
            .unzip();
        let start = self.0.len();
        let scale = mass.len() as f64 / mass.iter().sum::<f64>();
        mass.iter_mut().for_each(|mass| *mass *= scale);
        self.0.extend(outcomes.iter().map(|outcome| AliasCell {
            threshold: 0,
            below: *outcome,
            above: *outcome,
        }));

        let (mut light, mut heavy): (Vec<_>, Vec<_>) =
            (0..mass.len()).partition(|cell| mass[*cell] < 1.0);
        while let (Some(small), Some(large)) = (light.pop(), heavy.last().copied()) {
            let cell = &mut self.0[start + small];
            cell.threshold = (mass[small] * 2_f64.powi(64)) as u64;
            cell.above = outcomes[large];
            mass[large] = (mass[large] + mass[small]) - 1.0;
            if mass[large] < 1.0 {
                light.extend(heavy.pop());
            }
        }

        AliasTable {
            start: start as u32,
            length: mass.len() as u32,
        }
    }

    #[inline]
    pub fn draw(&self, table: AliasTable, word: u64) -> u32 {
        let product = u128::from(word) * u128::from(table.length);
        let cell = &self.0[table.start as usize + (product >> 64) as usize];
        select_unpredictable((product as u64) < cell.threshold, cell.below, cell.above)
    }
}
