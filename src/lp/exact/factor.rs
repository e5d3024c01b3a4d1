//! A sparse LU factorisation in rational arithmetic that also picks a basis.
//!
//! Method: Gaussian elimination on the columns offered. Slacks and arcs go first, in the order
//! given: eliminating an arc merges two rows, the shorter into the longer, with no growth of
//! digits. The few columns left go by fewest entries (Markowitz). A column that has become zero
//! depends on the others and is passed over. Later changes of basis are kept in product form.
//!
//! Cost: O(n log n) word operations for the network part; the rest depends on how many producers
//! mix plans.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::{HashMap, HashSet};

use crate::Control;
use crate::number::Rational;

type SparseVector = Vec<(usize, Rational)>;

struct Pivoting {
    row: usize,
    pivot: Rational,
    /// The multiple of this row taken from each other row.
    lower: SparseVector,
    /// The rest of this row, by the rows that later columns were pivoted on.
    upper: SparseVector,
}

/// A basis has one variable for each row. A row that no column was pivoted on keeps a unit column.
pub(super) struct Factor {
    steps: Vec<Pivoting>,
    /// Each later change: the row, and the entering column in terms of the basis before it.
    updates: Vec<(usize, Rational, SparseVector)>,
}

struct Elimination {
    rows: Vec<HashMap<usize, Rational>>,
    columns: Vec<HashSet<usize>>,
    steps: Vec<Pivoting>,
    pivot_rows: Vec<Option<usize>>,
}

impl Elimination {
    fn pivot(&mut self, column: usize) {
        let members = std::mem::take(&mut self.columns[column]);
        let Some(row) = members
            .iter()
            .copied()
            .min_by_key(|row| (self.rows[*row].len(), *row))
        else {
            return;
        };

        let mut entries = std::mem::take(&mut self.rows[row]);
        let pivot = entries.remove(&column).unwrap_or_default();
        let upper: SparseVector = entries.into_iter().collect();
        upper
            .iter()
            .for_each(|(other, _)| _ = self.columns[*other].remove(&row));

        let mut lower = Vec::with_capacity(members.len() - 1);
        for target in members.into_iter().filter(|target| *target != row) {
            let multiplier = self.rows[target].remove(&column).unwrap_or_default() / &pivot;
            for (other, entry) in &upper {
                let cell = self.rows[target].entry(*other).or_default();
                *cell -= &multiplier * entry;
                if cell.is_zero() {
                    self.rows[target].remove(other);
                    self.columns[*other].remove(&target);
                } else {
                    self.columns[*other].insert(target);
                }
            }
            lower.push((target, multiplier));
        }

        self.pivot_rows[column] = Some(row);
        self.steps.push(Pivoting {
            row,
            pivot,
            lower,
            upper,
        });
    }
}

impl Factor {
    /// Each column comes with whether it is a slack or an arc. Returns the row that each
    /// was pivoted on, or `None` in all if time ran out.
    pub fn new(
        row_count: usize,
        offered: Vec<(bool, SparseVector)>,
        control: &Control,
    ) -> Option<(Self, Vec<Option<usize>>)> {
        let mut state = Elimination {
            rows: vec![HashMap::new(); row_count],
            columns: offered
                .iter()
                .map(|(_, entries)| entries.iter().map(|(row, _)| *row).collect())
                .collect(),
            steps: Vec::new(),
            pivot_rows: vec![None; offered.len()],
        };
        let (network, others): (Vec<_>, Vec<_>) =
            (0..offered.len()).partition(|column| offered[*column].0);

        for (column, (_, entries)) in offered.into_iter().enumerate() {
            entries
                .into_iter()
                .for_each(|(row, entry)| _ = state.rows[row].insert(column, entry));
        }
        network.into_iter().for_each(|column| state.pivot(column));

        // A column alone in its row must be in the basis, and costs no fill.
        let cost = |state: &Elimination, column: usize| {
            let shortest = state.columns[column]
                .iter()
                .map(|row| state.rows[*row].len())
                .min()
                .unwrap_or(1);
            (shortest - 1) * state.columns[column].len().saturating_sub(1)
        };

        let mut cheapest: BinaryHeap<_> = others
            .into_iter()
            .map(|column| Reverse((cost(&state, column), column)))
            .collect();
        while let Some(Reverse((known, column))) = cheapest.pop() {
            match cost(&state, column) {
                _ if control.expired() => return None,
                now if now > known => cheapest.push(Reverse((now, column))),
                _ => state.pivot(column),
            }
        }

        let Elimination {
            mut steps,
            pivot_rows,
            ..
        } = state;
        for step in &mut steps {
            let upper = std::mem::take(&mut step.upper).into_iter();
            step.upper = upper
                .filter_map(|(column, entry)| Some((pivot_rows[column]?, entry)))
                .collect();
        }

        Some((
            Self {
                steps,
                updates: Vec::new(),
            },
            pivot_rows,
        ))
    }

    pub fn update_count(&self) -> usize {
        self.updates.len()
    }

    /// Replaces the variable of `row` by one whose column, solved for, is `column`.
    pub fn update(&mut self, row: usize, mut column: Vec<Rational>) {
        let pivot = std::mem::take(&mut column[row]);
        self.updates.push((
            row,
            pivot,
            column
                .into_iter()
                .enumerate()
                .filter(|(_, entry)| !entry.is_zero())
                .collect(),
        ));
    }

    /// Solves `B x = vector` in place.
    pub fn solve(&self, vector: &mut [Rational]) {
        for step in &self.steps {
            scatter(vector, step.row, &step.lower);
        }
        for step in self.steps.iter().rev() {
            vector[step.row] = gather(vector, step.row, &step.upper) / &step.pivot;
        }
        for (row, pivot, others) in &self.updates {
            vector[*row] = &vector[*row] / pivot;
            scatter(vector, *row, others);
        }
    }

    /// Solves `B' y = vector` in place.
    pub fn solve_transposed(&self, vector: &mut [Rational]) {
        for (row, pivot, others) in self.updates.iter().rev() {
            vector[*row] = gather(vector, *row, others) / pivot;
        }
        for step in &self.steps {
            vector[step.row] = &vector[step.row] / &step.pivot;
            scatter(vector, step.row, &step.upper);
        }
        for step in self.steps.iter().rev() {
            vector[step.row] = gather(vector, step.row, &step.lower);
        }
    }
}

/// Takes multiples of one entry from the others.
fn scatter(vector: &mut [Rational], source: usize, multiples: &SparseVector) {
    if !vector[source].is_zero() {
        let value = vector[source].clone();
        multiples
            .iter()
            .for_each(|(target, multiple)| vector[*target] -= multiple * &value);
    }
}

/// One entry less multiples of the others.
fn gather(vector: &[Rational], target: usize, multiples: &SparseVector) -> Rational {
    multiples
        .iter()
        .fold(vector[target].clone(), |rest, (source, multiple)| {
            rest - multiple * &vector[*source]
        })
}
