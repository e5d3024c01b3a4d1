//! The optimal face of a program, as smaller programs that share nothing.
//!
//! By complementary slackness, a column that would lose at the optimal prices is 0 in every optimum,
//! and a row with a price has no slack. With those held, what is left falls apart into *pieces*.

use std::ops::{Add, Div, Mul, Sub};

use petgraph::unionfind::UnionFind;

use super::SumLimit;
use crate::Control;
use crate::lp::exact::Optimum;
use crate::lp::simplex::{RevisedSimplex, Stop};
use crate::lp::{Column, Estimate, Kind, Program, Scaled};
use crate::number::Rational;

/// In floats, a limit on columns that are all held may be missed by this share of it.
const ROUNDING: f64 = 1e-9;

/// Floats or rationals.
pub(super) trait Arithmetic:
    Clone
    + Default
    + PartialOrd
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    fn of(number: &Rational) -> Self;
    fn rational(&self) -> Rational;
    fn float(&self) -> f64;

    /// Whether it is above `bound` by more than this arithmetic can be off.
    fn passes(&self, bound: &Self) -> bool;

    /// The optimal face of a program, from where pivots in floats ended. `None` if none was found.
    fn optimal_face(
        scaled: &Scaled<'_>,
        simplex: &mut RevisedSimplex,
        stop: Stop,
        room: &[f64],
        control: &Control,
    ) -> Option<Face<Self>>;
}

impl Arithmetic for f64 {
    fn of(number: &Rational) -> Self {
        number.to_f64()
    }

    fn rational(&self) -> Rational {
        Rational::from_f64(if self.is_finite() { *self } else { 0.0 })
    }

    fn float(&self) -> f64 {
        *self
    }

    fn passes(&self, bound: &Self) -> bool {
        *self > bound + ROUNDING * bound.abs()
    }

    fn optimal_face(
        scaled: &Scaled<'_>,
        simplex: &mut RevisedSimplex,
        stop: Stop,
        room: &[f64],
        _: &Control,
    ) -> Option<Face<Self>> {
        let vertex = (stop == Stop::Optimal).then(|| simplex.estimate(scaled))?;
        let mut face = Face::near(scaled, &vertex, &vertex.values, true);
        if !room.is_empty() {
            face.roomy =
                Some(scaled.float_values(&simplex.values_with_room(&vertex, &scaled.by_row(room))));
        }
        Some(face)
    }
}

impl Arithmetic for Rational {
    fn of(number: &Rational) -> Self {
        number.clone()
    }

    fn rational(&self) -> Rational {
        self.clone()
    }

    fn float(&self) -> f64 {
        self.to_f64()
    }

    fn passes(&self, bound: &Self) -> bool {
        self > bound
    }

    fn optimal_face(
        scaled: &Scaled<'_>,
        simplex: &mut RevisedSimplex,
        stop: Stop,
        _: &[f64],
        control: &Control,
    ) -> Option<Face<Self>> {
        let optimum = simplex.finish_exactly(scaled, stop, control).optimum()?;
        Some(Face::of_optimum(scaled.program, &optimum))
    }
}

#[derive(Clone)]
pub(super) struct Face<N> {
    /// One of its points, in the program's own units.
    pub values: Vec<N>,
    /// The same with room for rounding, if that differs.
    pub roomy: Option<Vec<N>>,
    /// The columns that may move, and the rows that must keep their slack.
    pub is_open: Vec<bool>,
    pub is_tight: Vec<bool>,
    /// Whether that slack is 0. Otherwise it is whatever the point leaves, so that the face holds the
    /// point even if the guess at it is a little off.
    pub is_sharp: bool,
}

/// A part of a face, as a program of its own with no objective yet.
#[derive(Default)]
pub(super) struct Piece {
    pub program: Program,
    /// Where its columns and its rows come from. Rows that a [`SumLimit`] adds come last, and are not listed.
    pub columns: Vec<usize>,
    pub rows: Vec<usize>,
    /// The face's point.
    pub start: Vec<f64>,
}

impl Face<f64> {
    /// The face that an estimate suggests, through these scaled `values`.
    pub fn near(scaled: &Scaled<'_>, estimate: &Estimate, values: &[f64], is_sharp: bool) -> Self {
        let mut values = scaled.float_values(values);
        values[..scaled.bounded_count()]
            .iter_mut()
            .for_each(|value| *value = value.max(0.0));
        let is_open = |(column, is_used): (usize, &bool)| *is_used && scaled.free != Some(column);
        Self {
            is_open: estimate
                .column_used
                .iter()
                .enumerate()
                .map(is_open)
                .collect(),
            is_tight: estimate
                .row_loose
                .iter()
                .map(|is_loose| !is_loose)
                .collect(),
            values,
            roomy: None,
            is_sharp,
        }
    }
}

impl Face<Rational> {
    pub fn of_optimum(program: &Program, optimum: &Optimum) -> Self {
        let is_open = |(column, value): (&Column, &Rational)| {
            column.kind != Kind::Free
                && (value.is_positive() || column.reduced_gain(&optimum.prices).is_zero())
        };
        Self {
            is_open: program
                .columns
                .iter()
                .zip(&optimum.values)
                .map(is_open)
                .collect(),
            is_tight: optimum
                .prices
                .iter()
                .map(|price| !price.is_zero())
                .collect(),
            values: optimum.values.clone(),
            roomy: None,
            is_sharp: true,
        }
    }
}

impl<N: Arithmetic> Face<N> {
    /// What the open columns take of each row, or the others.
    fn taken(&self, program: &Program, by_open: bool) -> Vec<N> {
        let mut taken = vec![N::default(); program.rows.len()];
        for ((column, value), is_open) in
            program.columns.iter().zip(&self.values).zip(&self.is_open)
        {
            for (row, entry) in column
                .entries
                .iter()
                .filter(|_| *is_open == by_open && *value != N::default())
            {
                taken[*row] = std::mem::take(&mut taken[*row]) + N::of(entry) * value.clone();
            }
        }
        taken
    }

    /// What each row leaves to the open columns.
    fn bounds(&self, program: &Program) -> Vec<N> {
        let rows = program.rows.iter().zip(self.taken(program, false));
        let mut bounds: Vec<_> = rows.map(|(row, held)| N::of(&row.bound) - held).collect();
        if !self.is_sharp {
            for ((bound, taken), is_tight) in bounds
                .iter_mut()
                .zip(self.taken(program, true))
                .zip(&self.is_tight)
            {
                if *is_tight || taken > *bound {
                    *bound = taken;
                }
            }
        }
        bounds
    }

    /// Holds each column that is alone in a tight row, such as one at its limit. A row with `room`
    /// keeps its column open, which must pass that room on.
    fn hold_lone_columns(&mut self, program: &Program, room: &[f64]) {
        let mut counts = vec![0_u32; program.rows.len()];
        for (column, _) in program
            .columns
            .iter()
            .zip(&self.is_open)
            .filter(|(_, is_open)| **is_open)
        {
            column.entries.iter().for_each(|(row, _)| counts[*row] += 1);
        }
        let bounds = self.bounds(program);

        for (at, column) in program.columns.iter().enumerate() {
            let fixes = |row: usize| {
                self.is_tight[row]
                    && counts[row] == 1
                    && room.get(row).is_none_or(|room| *room == 0.0)
            };
            if let Some((row, entry)) = column
                .entries
                .iter()
                .find(|(row, _)| self.is_open[at] && fixes(*row))
            {
                self.values[at] = bounds[*row].clone() / N::of(entry);
                self.is_open[at] = false;
            }
        }
    }

    /// The pieces of the face within `limits`. `None` if the held columns alone break one of those.
    pub fn pieces(
        &mut self,
        program: &Program,
        limits: &[SumLimit],
        room: &[f64],
    ) -> Option<Vec<Piece>> {
        for (is_tight, row) in self.is_tight.iter_mut().zip(&program.rows) {
            *is_tight |= row.is_equation;
        }
        self.hold_lone_columns(program, room);
        let open: Vec<_> = (0..program.columns.len())
            .filter(|column| self.is_open[*column])
            .collect();

        // Each open column belongs with its first row.
        let first_row =
            |column: usize| program.columns[column].entries.first().map(|(row, _)| *row);
        let mut groups = UnionFind::new(program.rows.len());
        let mut is_used = vec![false; program.rows.len()];
        for entries in open.iter().map(|column| &program.columns[*column].entries) {
            for (row, _) in entries {
                is_used[*row] = true;
                groups.union(entries[0].0, *row);
            }
        }
        for limit in limits {
            let mut rows = limit
                .columns
                .iter()
                .filter(|own| self.is_open[**own])
                .filter_map(|own| first_row(*own));
            if let Some(first) = rows.next() {
                rows.for_each(|row| _ = groups.union(first, row));
            }
        }

        // Rows and columns keep their order, on which the interior-point method relies.
        let mut pieces: Vec<Piece> = Vec::new();
        let mut piece_of = vec![usize::MAX; program.rows.len()];
        let mut places = vec![0; program.rows.len()];
        for (row, bound) in self
            .bounds(program)
            .iter()
            .enumerate()
            .filter(|(row, _)| is_used[*row])
        {
            let root = groups.find_mut(row);
            if piece_of[root] == usize::MAX {
                piece_of[root] = pieces.len();
                pieces.push(Piece::default());
            }
            piece_of[row] = piece_of[root];
            let piece = &mut pieces[piece_of[row]];
            places[row] = piece
                .program
                .add_row(bound.rational(), program.rows[row].unit);
            piece.program.rows[places[row]].is_equation = self.is_tight[row];
            piece.program.nodes += usize::from(row < program.nodes);
            piece.rows.push(row);
        }

        let mut homes = vec![None; program.columns.len()];
        for (column, row) in open
            .into_iter()
            .filter_map(|column| Some((column, first_row(column)?)))
        {
            let (piece, own) = (&mut pieces[piece_of[row]], &program.columns[column]);
            let entries = own
                .entries
                .iter()
                .map(|(row, entry)| (places[*row], entry.clone()));
            homes[column] = Some((
                piece_of[row],
                piece
                    .program
                    .add_column(own.kind, Rational::ZERO, entries.collect()),
            ));
            piece.columns.push(column);
            piece.start.push(self.values[column].float());
        }

        for limit in limits {
            let held = limit
                .columns
                .iter()
                .filter(|column| homes[**column].is_none());
            let held = held.fold(N::default(), |sum, column| {
                sum + self.values[*column].clone()
            });
            let (most, places) = (
                N::of(&limit.most),
                limit.columns.iter().filter_map(|column| homes[*column]),
            );
            if held.passes(&most) {
                return None;
            }
            if let Some((piece, _)) = places.clone().next() {
                let own = &mut pieces[piece].program;
                let row = own.add_row((most - held).rational().positive_part(), 0);
                places
                    .for_each(|(_, column)| own.columns[column].entries.push((row, Rational::ONE)));
            }
        }
        Some(pieces)
    }
}
