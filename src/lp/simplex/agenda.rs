//! The steps of a triangular solve that are still due, as a set of bits.
//!
//! A solve that takes its next step from here skips every entry that is 0, those that have cancelled
//! too. In a network most do cancel, which a search of the matrix's pattern would not see.

const BITS: usize = u64::BITS as usize;

/// The order in which a solve goes through the steps.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sweep {
    Rising,
    Falling,
}

#[derive(Clone, Default)]
pub(super) struct Agenda {
    words: Vec<u64>,
    /// A bit for each word that is not 0.
    summary: Vec<u64>,
}

impl Sweep {
    /// How a step that is still to come compares with the present one.
    pub fn ahead(self) -> std::cmp::Ordering {
        match self {
            Self::Rising => std::cmp::Ordering::Greater,
            Self::Falling => std::cmp::Ordering::Less,
        }
    }

    #[inline(always)]
    fn first_bit(self, word: u64) -> usize {
        match self {
            Self::Rising => word.trailing_zeros() as usize,
            Self::Falling => word.ilog2() as usize,
        }
    }
}

impl Agenda {
    /// Makes room for steps under `count`.
    pub fn widen(&mut self, count: usize) {
        self.words.resize(count.div_ceil(BITS), 0);
        self.summary.resize(self.words.len().div_ceil(BITS), 0);
    }

    #[inline(always)]
    pub fn insert(&mut self, step: u32) {
        let (word, bit) = (step as usize / BITS, step as usize % BITS);
        self.words[word] |= 1 << bit;
        self.summary[word / BITS] |= 1 << (word % BITS);
    }

    /// Takes out every step in order. `visit` may insert those that come later.
    #[inline(always)]
    pub fn drain(&mut self, sweep: Sweep, mut visit: impl FnMut(&mut Self, usize)) {
        let groups = self.summary.len();
        for turn in 0..groups {
            let group = match sweep {
                Sweep::Rising => turn,
                Sweep::Falling => groups - 1 - turn,
            };
            while self.summary[group] != 0 {
                let word = group * BITS + sweep.first_bit(self.summary[group]);
                while self.words[word] != 0 {
                    let bit = sweep.first_bit(self.words[word]);
                    self.words[word] ^= 1 << bit;
                    visit(self, word * BITS + bit);
                }
                self.summary[group] ^= 1 << (word % BITS);
            }
        }
    }
}
