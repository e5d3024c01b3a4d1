//! An order of elimination that keeps the factor sparse.
//!
//! Method: a row with at most two neighbours can go first and adds no entry on balance. Our matrices
//! are forests with a few more edges, so nearly all rows go that way, in constant time each. The amd
//! crate orders the *core* that is left.

use super::symbolic::NONE;
use crate::adjacency::Adjacency;

pub(crate) struct Ordering {
    /// Each row's place in the order.
    pub(super) place: Vec<u32>,
    /// Multiplications that the factorisation takes.
    pub multiplications: f64,
    /// Entries of the factor.
    pub entries: f64,
}

/// A row's neighbours, with repeats. Two numbers are known by their sum and their sum of squares,
/// so no list is kept.
#[derive(Clone, Copy, Default)]
struct Neighbours {
    count: u32,
    sum: u32,
    squares: u64,
}

impl Neighbours {
    fn insert(&mut self, row: u32) {
        self.count += 1;
        self.sum = self.sum.wrapping_add(row);
        self.squares = self.squares.wrapping_add(u64::from(row).pow(2));
    }

    fn remove(&mut self, row: u32) {
        self.count -= 1;
        self.sum = self.sum.wrapping_sub(row);
        self.squares = self.squares.wrapping_sub(u64::from(row).pow(2));
    }

    /// When there are at most two: the higher one first, and 0 for any that is missing.
    fn both(self) -> [u32; 2] {
        let difference = (2 * self.squares - u64::from(self.sum).pow(2)).isqrt() as u32;
        let lower = (self.sum - difference) / 2;
        [lower + difference, lower]
    }
}

impl Ordering {
    /// For a matrix of fewer than 2^31 rows, whose entries off the diagonal are `pairs`.
    pub fn new(size: usize, pairs: &[(u32, u32)]) -> Option<Self> {
        let mut ordering = Self {
            place: vec![NONE; size],
            multiplications: 0.0,
            entries: 0.0,
        };
        let fill = ordering.peel(pairs);
        let core: Vec<usize> = (0..size)
            .filter(|row| ordering.place[*row] == NONE)
            .collect();
        if core.is_empty() {
            return Some(ordering);
        }

        let mut in_core = vec![NONE; size];
        core.iter()
            .zip(0..)
            .for_each(|(row, number)| in_core[*row] = number);
        let mut upper: Vec<_> = (0..core.len() as u32).map(|row| (row, row)).collect();
        for (one, other) in pairs.iter().chain(&fill) {
            let [one, other] = [in_core[*one as usize], in_core[*other as usize]];
            if one.max(other) != NONE {
                upper.push((one.max(other), one.min(other)));
            }
        }
        let pattern =
            Adjacency::from_pairs(core.len(), upper.iter().copied()).sorted_without_repeats();

        let settings = amd::Control::default();
        let (_, places, cost) = amd::order(
            core.len() as u32,
            &pattern.start,
            &pattern.targets,
            &settings,
        )
        .ok()?;
        for (row, place) in core.iter().zip(places) {
            ordering.place[*row] = (size - core.len()) as u32 + place;
        }
        ordering.multiplications += cost.n_mult_subs_ldl as f64;
        ordering.entries += cost.lnz as f64;
        Some(ordering)
    }

    /// Places every row that comes to have at most two neighbours. Returns the pairs that this joins.
    fn peel(&mut self, pairs: &[(u32, u32)]) -> Vec<(u32, u32)> {
        let mut rows = vec![Neighbours::default(); self.place.len()];
        for (one, other) in pairs {
            rows[*one as usize].insert(*other);
            rows[*other as usize].insert(*one);
        }

        let mut order: Vec<u32> = (0..rows.len() as u32)
            .filter(|row| rows[*row as usize].count <= 2)
            .collect();
        let mut fill = Vec::new();

        let mut placed = 0;
        while let Some(&row) = order.get(placed) {
            self.place[row as usize] = placed as u32;
            placed += 1;
            let count = rows[row as usize].count;
            self.entries += f64::from(count);
            self.multiplications += f64::from(count * (count + 1) / 2);

            let ends = rows[row as usize].both();
            let are_joined = count == 2 && ends[0] != ends[1];
            if are_joined {
                fill.push((ends[0], ends[1]));
                rows[ends[0] as usize].insert(ends[1]);
                rows[ends[1] as usize].insert(ends[0]);
            }
            for end in &ends[..count as usize] {
                rows[*end as usize].remove(row);
                if !are_joined && rows[*end as usize].count == 2 {
                    order.push(*end);
                }
            }
        }
        fill
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_and_a_ring_need_no_core() {
        let star: Vec<_> = (1..9).map(|leaf| (0, leaf)).collect();
        assert_eq!(Ordering::new(9, &star).unwrap().entries, 8.0);

        let ring: Vec<_> = (0..9).map(|row| (row, (row + 1) % 9)).collect();
        let mut places = Ordering::new(9, &ring).unwrap().place;
        places.sort_unstable();
        assert!(places.into_iter().eq(0..9));
    }
}
