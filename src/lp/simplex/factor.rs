//! The basis as `L R U`, with solves and changes of one column.
//!
//! Terms: a basic variable's *position* is the row that it was pivoted on. A change of basis puts the
//! new column, solved with `L R` only, at the end of `U`: the *spike*. What then lies under the
//! diagonal is cleared by one more row operation in `R`.
//! Source: Forrest and Tomlin, *Updated triangular factors of the basis to maintain sparsity in the
//! product form simplex method* (1972).

use super::agenda::{Agenda, Sweep};
use super::changes::Changes;
use super::lists::{Lists, Scattered, SparseLines};
use super::markowitz::{NONE, eliminate};

/// An entry of a solution under this is rounding.
const NEGLIGIBLE: f64 = 1e-14;

/// A new factor costs about as much as this many visits to each of its entries.
const FACTOR_VISITS: usize = 25;

/// Rounding errors grow with each change, whatever the work. In a long program they fall in different
/// places, so it may have one for every so many entries of its factor.
const MOST_CHANGES: usize = 2000;
const ENTRIES_A_CHANGE: usize = 16;

/// A matrix that is triangular in some order of its rows.
#[derive(Clone, Default)]
struct Triangle {
    columns: SparseLines,
    rows: SparseLines,
    /// Empty if it is all 1.
    diagonal: Vec<f64>,
    row_of_step: Vec<u32>,
    step_of_row: Vec<u32>,
}

#[derive(Clone, Default)]
pub(super) struct BasisFactor {
    lower: Triangle,
    upper: Triangle,
    changes: Changes,
    agenda: Agenda,
    spike: Vec<(u32, f64)>,
    /// A position, with its row of the inverse of `U`.
    inverse_row: (Option<usize>, Vec<(u32, f64)>),
    scratch: Scattered,
    /// The entries of the fresh factor, those that changes have added, and the visits that solves
    /// have paid to the latter.
    size: usize,
    growth: usize,
    wasted: usize,
}

impl Triangle {
    /// `entries` gives the column, the row and the value of each.
    fn new(order: &[u32], diagonal: Vec<f64>, entries: &[(u32, u32, f64)]) -> Self {
        let mut step_of_row = vec![0; order.len()];
        for (step, row) in (0..).zip(order) {
            step_of_row[*row as usize] = step;
        }
        let entries = entries.iter();
        Self {
            columns: Lists::new(order.len(), entries.clone().map(|e| (e.0, (e.1, e.2)))),
            rows: Lists::new(order.len(), entries.map(|e| (e.1, (e.0, e.2)))),
            diagonal,
            row_of_step: order.to_vec(),
            step_of_row,
        }
    }

    /// Substitution along `lines`, which are its columns or, for the transpose, its rows.
    #[inline(always)]
    fn solve(
        &self,
        lines: &SparseLines,
        sweep: Sweep,
        agenda: &mut Agenda,
        vector: &mut Scattered,
    ) {
        let Scattered { values, places } = vector;
        for place in places.drain(..) {
            agenda.insert(self.step_of_row[place as usize]);
        }
        agenda.drain(sweep, |agenda, step| {
            let row = self.row_of_step[step] as usize;
            let value = std::mem::take(&mut values[row]);
            if value.abs() < NEGLIGIBLE {
                return;
            }
            let value = self.diagonal.get(row).map_or(value, |pivot| value / pivot);
            values[row] = value;
            places.push(row as u32);
            for (other, entry) in lines.of(row) {
                let target = &mut values[*other as usize];
                if *target == 0.0 {
                    agenda.insert(self.step_of_row[*other as usize]);
                }
                *target -= entry * value;
            }
        });
    }
}

impl BasisFactor {
    /// Also returns each position's place in `offered`, or [`NONE`] where the row's own slack must serve.
    pub fn new(row_count: usize, offered: &[&[(u32, f64)]]) -> (Self, Vec<u32>) {
        let done = eliminate(row_count, offered);
        let mut chosen = vec![NONE; row_count];
        let mut position_of = vec![NONE; offered.len()];
        let mut diagonal = vec![1.0; row_count];
        for (row, column, pivot) in &done.pivots {
            chosen[*row as usize] = *column;
            position_of[*column as usize] = *row;
            diagonal[*row as usize] = *pivot;
        }

        let unspanned = (0..row_count as u32).filter(|row| chosen[*row as usize] == NONE);
        let order: Vec<_> = done
            .pivots
            .iter()
            .map(|pivot| pivot.0)
            .chain(unspanned)
            .collect();
        let placed = |&(row, column, entry): &(u32, u32, f64)| {
            let position = position_of[column as usize];
            (position != NONE).then_some((position, row, entry))
        };
        let upper: Vec<_> = done.upper.iter().filter_map(placed).collect();

        let mut factor = Self {
            lower: Triangle::new(&order, Vec::new(), &done.lower),
            upper: Triangle::new(&order, diagonal, &upper),
            scratch: Scattered::new(row_count),
            changes: Changes::new(row_count),
            size: row_count + done.lower.len() + upper.len(),
            ..Self::default()
        };
        factor.agenda.widen(row_count);
        (factor, chosen)
    }

    pub fn is_fresh(&self) -> bool {
        self.changes.len() == 0
    }

    /// Whether the changes have cost the solves as much as a new factor would.
    pub fn is_worn(&self) -> bool {
        self.changes.len() >= MOST_CHANGES.max(self.size / ENTRIES_A_CHANGE)
            || self.wasted > FACTOR_VISITS * self.size
    }

    /// Solves `B x = vector` in place. If it `may_enter`, the column is kept for [`Self::replace`].
    pub fn solve(&mut self, vector: &mut Scattered, may_enter: bool) {
        self.lower
            .solve(&self.lower.columns, Sweep::Rising, &mut self.agenda, vector);

        self.wasted += self.changes.apply(Sweep::Rising, vector);

        if may_enter {
            // Taking each value out lists it once, however often its place comes.
            self.spike.clear();
            for place in &vector.places {
                let value = std::mem::take(&mut vector.values[*place as usize]);
                self.spike
                    .extend((value.abs() >= NEGLIGIBLE).then_some((*place, value)));
            }
            self.spike
                .iter()
                .for_each(|(place, value)| vector.values[*place as usize] = *value);
        }
        self.upper.solve(
            &self.upper.columns,
            Sweep::Falling,
            &mut self.agenda,
            vector,
        );

        // A solve meets about as large a share of the new entries as of the rows.

        self.wasted += self.growth * vector.places.len() / vector.values.len().max(1);
    }

    /// Solves `B' y = vector` in place.
    pub fn solve_transposed(&mut self, vector: &mut Scattered) {
        self.upper
            .solve(&self.upper.rows, Sweep::Rising, &mut self.agenda, vector);
        self.finish_transposed(vector);
    }

    /// The same for the unit vector of a position, which gives that row of the inverse.
    pub fn solve_row(&mut self, position: usize, vector: &mut Scattered) {
        self.invert_upper_row(position, vector);
        self.finish_transposed(vector);
    }

    fn invert_upper_row(&mut self, position: usize, vector: &mut Scattered) {
        vector.clear();
        vector.add(position as u32, 1.0);
        self.upper
            .solve(&self.upper.rows, Sweep::Rising, &mut self.agenda, vector);

        let (known, entries) = &mut self.inverse_row;
        *known = Some(position);
        entries.clear();
        entries.extend(vector.entries().map(|(row, value)| (row as u32, value)));
    }

    fn finish_transposed(&mut self, vector: &mut Scattered) {
        self.changes.apply(Sweep::Falling, vector);
        self.lower
            .solve(&self.lower.rows, Sweep::Falling, &mut self.agenda, vector);
    }

    /// Puts the last column that may enter at `position`, where its solution has the entry `pivot`.
    pub fn replace(&mut self, position: usize, pivot: f64) {
        if self.inverse_row.0 != Some(position) {
            let mut scratch = std::mem::take(&mut self.scratch);
            self.invert_upper_row(position, &mut scratch);
            self.scratch = scratch;
        }
        self.inverse_row.0 = None;

        let (upper, place) = (&mut self.upper, position as u32);
        let old_pivot = upper.diagonal[position];
        let others = self.inverse_row.1.iter().filter(|(row, _)| *row != place);
        self.changes
            .push(place, others.map(|(row, value)| (*row, -value * old_pivot)));

        for (row, _) in upper.columns.of(position) {
            upper.rows.take(*row as usize, place);
        }
        upper.columns.clear(position);
        for (column, _) in upper.rows.of(position) {
            upper.columns.take(*column as usize, place);
        }
        upper.rows.clear(position);

        for (row, value) in self.spike.iter().filter(|(row, _)| *row != place) {
            upper.columns.push(position, (*row, *value));
            upper.rows.push(*row as usize, (place, *value));
        }
        upper.diagonal[position] = old_pivot * pivot;
        upper.step_of_row[position] = upper.row_of_step.len() as u32;
        upper.row_of_step.push(place);
        self.agenda.widen(upper.row_of_step.len());
        self.growth += self.spike.len();
    }
}
