//! The row operations that changes of the basis have added to its factor.
//!
//! Each subtracts multiples of some rows from one *position*. A solve visits only the operations that its
//! entries reach, so on a long program thousands can gather before a new factor pays.

use super::agenda::{Agenda, Sweep};
use super::lists::{Lists, Scattered};

#[derive(Clone, Default)]
pub(super) struct Changes {
    /// Each one's position, and the end of its multiples.
    ends: Vec<(u32, usize)>,
    multiples: Vec<(u32, f64)>,
    /// For each row, the operations that take a multiple of it, and those whose position it is.
    readers: Lists<u32>,
    writers: Lists<u32>,
    due: Agenda,
}

impl Changes {
    pub fn new(row_count: usize) -> Self {
        let none = || Lists::new(row_count, std::iter::empty());
        Self {
            readers: none(),
            writers: none(),
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn push(&mut self, position: u32, multiples: impl Iterator<Item = (u32, f64)>) {
        let change = self.ends.len() as u32;
        for (row, multiple) in multiples {
            self.multiples.push((row, multiple));
            self.readers.push(row as usize, change);
        }
        self.ends.push((position, self.multiples.len()));
        self.writers.push(position as usize, change);
        self.due.widen(self.ends.len());
    }

    /// Applies them in order, or with `Sweep::Falling` their transposes. Returns the entries visited.
    pub fn apply(&mut self, sweep: Sweep, vector: &mut Scattered) -> usize {
        let Self {
            ends,
            multiples,
            readers,
            writers,
            due,
        } = self;
        let moved_by = if sweep == Sweep::Rising {
            readers
        } else {
            writers
        };
        if !ends.is_empty() {
            vector
                .places
                .iter()
                .flat_map(|place| moved_by.of(*place as usize))
                .for_each(|change| due.insert(*change));
        }

        let mut visits = 0;
        due.drain(sweep, |due, change| {
            let start = change.checked_sub(1).map_or(0, |before| ends[before].1);
            let (position, terms) = (ends[change].0, &multiples[start..ends[change].1]);
            visits += 1 + terms.len();

            let mut add = |vector: &mut Scattered, row: u32, amount: f64| {
                if vector.values[row as usize] == 0.0 {
                    let is_ahead = |other: &&u32| (**other as usize).cmp(&change) == sweep.ahead();
                    moved_by
                        .of(row as usize)
                        .iter()
                        .filter(is_ahead)
                        .for_each(|other| due.insert(*other));
                }
                vector.add(row, amount);
            };
            if sweep == Sweep::Rising {
                let sum: f64 = terms
                    .iter()
                    .map(|(row, multiple)| multiple * vector.values[*row as usize])
                    .sum();
                if sum != 0.0 {
                    add(vector, position, -sum);
                }
            } else {
                let value = vector.values[position as usize];
                terms
                    .iter()
                    .filter(|_| value != 0.0)
                    .for_each(|(row, multiple)| add(vector, *row, -multiple * value));
            }
        });
        visits
    }
}
