//! The highest of many scores, of which a pivot changes few.
//!
//! Each level holds an upper bound for every block of the level below. A score that rises lifts the
//! bounds above it at once. One that falls is noticed only when its block seems to be the best.

const BLOCK: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Scores {
    /// The scores come first, and one bound on them all last.
    levels: Vec<Vec<f64>>,
}

impl Scores {
    pub fn new(scores: Vec<f64>) -> Self {
        let mut levels = vec![scores];
        while let Some(last) = levels.last().filter(|last| last.len() > 1) {
            let highest = |block: &[f64]| block.iter().copied().fold(0.0, f64::max);
            levels.push(last.chunks(BLOCK).map(highest).collect());
        }
        Self { levels }
    }

    #[inline]
    pub fn set(&mut self, mut at: usize, score: f64) {
        self.levels[0][at] = score;
        for level in &mut self.levels[1..] {
            at /= BLOCK;
            if level[at] >= score || score.is_nan() {
                break;
            }
            level[at] = score;
        }
    }

    /// The place of the highest score, if that is above 0.
    pub fn best(&mut self) -> Option<usize> {
        let top = self.levels.len() - 1;
        let (mut level, mut at) = (top, 0);
        while level > 0 {
            let block = self.levels[level - 1]
                .iter()
                .enumerate()
                .skip(at * BLOCK)
                .take(BLOCK);
            let (place, highest) = block.fold((0, 0.0), |best, (place, score)| {
                if *score > best.1 {
                    (place, *score)
                } else {
                    best
                }
            });

            let bound = std::mem::replace(&mut self.levels[level][at], highest);
            if highest < bound && level < top {
                // The bound was stale, so another block may be better.
                (level, at) = (level + 1, at / BLOCK);
            } else if highest > 0.0 {
                (level, at) = (level - 1, place);
            } else {
                return None;
            }
        }
        self.levels[0]
            .get(at)
            .filter(|score| **score > 0.0)
            .map(|_| at)
    }
}
