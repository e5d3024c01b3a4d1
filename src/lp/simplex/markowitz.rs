//! Gaussian elimination that keeps the factors sparse, and picks a basis from the columns offered.
//!
//! Method: of the entries that are not small for their column, pivot on one whose row and column have
//! few others. A column of which nothing is left depends on those before, and is passed over. Long
//! columns wait until the short ones are done, since every pivot would have to search them.
//! Source: Markowitz, *The elimination form of the inverse* (1957); Suhl and Suhl, *Computing sparse
//! LU factorizations for large-scale linear programming bases* (1990).

use super::lists::{Lists, SparseLines};

pub(super) const NONE: u32 = u32::MAX;

/// A pivot is at least this share of the largest entry of its column.
const THRESHOLD: f64 = 0.1;

/// A column with no entry above the first is taken to be dependent, and an entry under the second to
/// have cancelled.
const LEAST_PIVOT: f64 = 1e-9;
const CANCELLED: f64 = 1e-14;

/// The rows and columns that are compared for each pivot.
const SEARCHED_LINES: usize = 4;

/// A column with more entries than this is long.
const LONG_COLUMN: usize = 64;

/// The factors, by the rows that were pivoted on.
#[derive(Default)]
pub(super) struct Eliminated {
    /// In the order of elimination: each row, its column's place in the offer, and the pivot.
    pub pivots: Vec<(u32, u32, f64)>,
    /// A pivot's row, a later row, and the multiple of the first that was taken from the second.
    pub lower: Vec<(u32, u32, f64)>,
    /// A pivot's row, a column's place in the offer, and the entry there.
    pub upper: Vec<(u32, u32, f64)>,
}

/// Lines in doubly linked lists, one for each count of entries.
struct ByCount {
    first: Vec<u32>,
    /// The line before, the line after, and the count.
    links: Vec<[u32; 3]>,
    listed: usize,
}

impl ByCount {
    fn new(lines: usize, most: usize) -> Self {
        Self {
            first: vec![NONE; most + 2],
            links: vec![[NONE; 3]; lines],
            listed: 0,
        }
    }

    fn remove(&mut self, line: usize) {
        let [before, after, count] = std::mem::replace(&mut self.links[line], [NONE; 3]);
        match (count, before) {
            (NONE, _) => return,
            (_, NONE) => self.first[count as usize] = after,
            _ => self.links[before as usize][1] = after,
        }
        if after != NONE {
            self.links[after as usize][0] = before;
        }
        self.listed -= 1;
    }

    /// A line with no entry is in no list.
    fn place(&mut self, line: usize, count: usize) {
        if self.links[line][2] == count as u32 {
            return;
        }
        self.remove(line);
        if count > 0 {
            let after = std::mem::replace(&mut self.first[count], line as u32);
            self.links[line] = [NONE, after, count as u32];
            if after != NONE {
                self.links[after as usize][0] = line as u32;
            }
            self.listed += 1;
        }
    }

    fn with(&self, count: usize) -> impl Iterator<Item = usize> + '_ {
        let line = |line: u32| (line != NONE).then_some(line as usize);
        let first = self.first.get(count).and_then(|first| line(*first));
        std::iter::successors(first, move |before| line(self.links[*before][1]))
    }
}

/// What is left of some columns, in the rows that have no pivot yet.
struct Submatrix<'e> {
    done: &'e mut Eliminated,
    is_pivoted: &'e mut [bool],
    columns: SparseLines,
    /// The columns of each row. It keeps those that have since lost their entry, since a long row
    /// would be slow to search.
    rows: Lists<u32>,
    row_counts: Vec<u32>,
    columns_by_count: ByCount,
    rows_by_count: ByCount,
    /// For one pivot: each row's multiplier, and the last column in which the row had an entry.
    multipliers: Vec<(f64, u32)>,
}

/// A basis from among `offered`. Rows that they do not span get no pivot.
pub(super) fn eliminate(row_count: usize, offered: &[&[(u32, f64)]]) -> Eliminated {
    let mut done = Eliminated::default();
    let mut is_pivoted = vec![false; row_count];

    // Most of a basis is slacks, which need no search.
    let mut short = Vec::new();
    let mut long = Vec::new();
    for (column, entries) in (0..).zip(offered) {
        match **entries {
            [(row, pivot)] if pivot.abs() > LEAST_PIVOT && !is_pivoted[row as usize] => {
                is_pivoted[row as usize] = true;
                done.pivots.push((row, column, pivot));
            }
            _ if entries.len() > LONG_COLUMN => long.push(column),
            _ => short.extend(entries.iter().map(|entry| (column, *entry))),
        }
    }
    Submatrix::new(&mut done, &mut is_pivoted, offered.len(), short).eliminate();

    // The long columns catch up with the elimination so far.
    let mut rest = Vec::new();
    for column in long {
        let mut dense = vec![0.0; row_count];
        for (row, entry) in offered[column as usize] {
            dense[*row as usize] = *entry;
        }
        for (pivoted, row, multiplier) in &done.lower {
            dense[*row as usize] -= multiplier * dense[*pivoted as usize];
        }
        let entries = (0..)
            .zip(dense)
            .filter(|(_, entry)| entry.abs() > CANCELLED);
        rest.extend(entries.map(|entry| (column, entry)));
    }
    if !rest.is_empty() {
        Submatrix::new(&mut done, &mut is_pivoted, offered.len(), rest).eliminate();
    }
    done
}

fn largest(entries: &[(u32, f64)]) -> f64 {
    entries
        .iter()
        .fold(0.0, |largest, (_, entry)| entry.abs().max(largest))
}

impl<'e> Submatrix<'e> {
    fn new(
        done: &'e mut Eliminated,
        is_pivoted: &'e mut [bool],
        column_count: usize,
        mut entries: Vec<(u32, (u32, f64))>,
    ) -> Self {
        entries.retain(|&(column, (row, entry))| {
            if is_pivoted[row as usize] {
                done.upper.push((row, column, entry));
            }
            !is_pivoted[row as usize]
        });

        let row_count = is_pivoted.len();
        let by_row = entries.iter().map(|(column, (row, _))| (*row, *column));
        let mut matrix = Self {
            done,
            is_pivoted,
            columns: Lists::new(column_count, entries.iter().copied()),
            rows: Lists::new(row_count, by_row),
            row_counts: vec![0; row_count],
            columns_by_count: ByCount::new(column_count, row_count),
            rows_by_count: ByCount::new(row_count, column_count),
            multipliers: vec![(0.0, NONE); row_count],
        };

        // Each list is built from its end, so that of equals the first offered is taken.
        for column in (0..column_count).rev() {
            matrix
                .columns_by_count
                .place(column, matrix.columns.of(column).len());
        }
        for row in (0..row_count).rev() {
            matrix.row_counts[row] = matrix.rows.of(row).len() as u32;
            matrix
                .rows_by_count
                .place(row, matrix.row_counts[row] as usize);
        }
        matrix
    }

    fn eliminate(mut self) {
        while self.columns_by_count.listed > 0 {
            let (row, column) = self.choose();
            if largest(self.columns.of(column)) > LEAST_PIVOT {
                self.pivot(row, column);
            } else {
                self.take_column(column);
            }
        }
    }

    /// The row and column of the cheapest pivot among the first few lines, shortest first.
    fn choose(&self) -> (u32, usize) {
        let mut best = (usize::MAX, NONE, 0);
        let mut searched = 0;
        let compare = |best: &mut (usize, u32, usize), column: usize, only_row: Option<usize>| {
            let entries = self.columns.of(column);
            let least = THRESHOLD * largest(entries);
            for (row, entry) in entries {
                let fill = (entries.len() - 1) * (self.row_counts[*row as usize] as usize - 1);
                let is_small = entry.abs() < least;
                if fill < best.0 && !is_small && only_row.is_none_or(|only| only == *row as usize) {
                    *best = (fill, *row, column);
                }
            }
        };

        for count in 1.. {
            // No line that is still to come can do better than this.
            let ideal = (count - 1) * (count - 1);
            let columns = self
                .columns_by_count
                .with(count)
                .map(|column| (Some(column), 0));
            let rows = self.rows_by_count.with(count).map(|row| (None, row));
            for line in columns.chain(rows) {
                match line {
                    (Some(column), _) => compare(&mut best, column, None),
                    (None, row) => (self.rows.of(row).iter())
                        .for_each(|column| compare(&mut best, *column as usize, Some(row))),
                }
                searched += 1;
                if best.0 <= ideal || searched >= SEARCHED_LINES && best.1 != NONE {
                    return (best.1, best.2);
                }
            }
            if best.0 <= count * count {
                break;
            }
        }
        (best.1, best.2)
    }

    fn take_column(&mut self, column: usize) {
        for (row, _) in self.columns.of(column) {
            let count = &mut self.row_counts[*row as usize];
            *count -= 1;
            self.rows_by_count.place(*row as usize, *count as usize);
        }
        self.columns.clear(column);
        self.columns_by_count.remove(column);
    }

    fn pivot(&mut self, row: u32, column: usize) {
        let pivot = self.columns.take(column, row).expect("a pivot is an entry");
        self.is_pivoted[row as usize] = true;
        self.rows_by_count.remove(row as usize);
        self.done.pivots.push((row, column as u32, pivot));

        let first = self.done.lower.len();
        for (other, entry) in self.columns.of(column) {
            self.done.lower.push((row, *other, entry / pivot));
            self.multipliers[*other as usize] = (entry / pivot, NONE);
        }
        self.take_column(column);

        for at in 0..self.rows.of(row as usize).len() {
            let target = self.rows.of(row as usize)[at];
            if let Some(entry) = self.columns.take(target as usize, row) {
                self.done.upper.push((row, target, entry));
                if first < self.done.lower.len() {
                    self.subtract(target, entry, first);
                }
                let count = self.columns.of(target as usize).len();
                self.columns_by_count.place(target as usize, count);
            }
        }

        for (_, other, _) in &self.done.lower[first..] {
            let other = *other as usize;
            self.multipliers[other] = (0.0, NONE);
            self.rows_by_count
                .place(other, self.row_counts[other] as usize);
        }
    }

    /// Takes `factor` times the multipliers, which start at `first` in the lower factor, off a column.
    fn subtract(&mut self, target: u32, factor: f64, first: usize) {
        let column = target as usize;
        for at in (0..self.columns.of(column).len()).rev() {
            let (row, entry) = &mut self.columns.of_mut(column)[at];
            let (multiplier, seen_in) = &mut self.multipliers[*row as usize];
            *seen_in = target;
            *entry -= factor * *multiplier;
            if entry.abs() < CANCELLED {
                let row = *row as usize;
                self.row_counts[row] -= 1;
                self.rows_by_count.place(row, self.row_counts[row] as usize);
                self.columns.swap_remove(column, at);
            }
        }

        for (_, row, multiplier) in &self.done.lower[first..] {
            let fill = -factor * multiplier;
            if self.multipliers[*row as usize].1 != target && fill.abs() >= CANCELLED {
                self.columns.push(column, (*row, fill));
                self.rows.push(*row as usize, target);
                self.row_counts[*row as usize] += 1;
            }
        }
    }
}
