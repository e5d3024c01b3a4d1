//! Further goals, each on the optimal face of the one before.
//!
//! Method: split the face into pieces, and solve each for the next goal by crossover from the point
//! at hand. That gives a smaller face, and so on. The last solution is a vertex.
//! Cost: about one pivot for each column that the face leaves open, on all cores.

use rayon::prelude::*;

use super::face::{Arithmetic, Face, Piece};
use crate::Control;
use crate::error::Result;
use crate::lp::simplex::RevisedSimplex;
use crate::lp::{Estimate, Kind, Program, Scaled};
use crate::number::Rational;

/// The sum of some columns is at most this.
pub(crate) struct SumLimit {
    pub columns: Vec<usize>,
    pub most: Rational,
}

#[derive(Clone)]
pub(crate) enum TieBreak {
    /// Makes a linear goal greatest. It has a gain for each column.
    Most(Vec<Rational>),
    /// Makes the least slack greatest, then the next, where each row's is measured in its `paces`. A
    /// row of pace 0 plays no part. After `levels` of them, a large piece is only spread evenly.
    Even { paces: Vec<Rational>, levels: usize },
}

/// How to choose among the optima. With no goal, the choice is any vertex.
#[derive(Default)]
pub(crate) struct Ties {
    /// They are kept if some optimum keeps them all.
    pub limits: Vec<SumLimit>,
    pub goals: Vec<TieBreak>,
}

/// The goals that are left, in terms of one program.
#[derive(Clone, Copy)]
pub(super) struct Pursuit<'a> {
    pub goals: &'a [TieBreak],
    /// For each row, or empty.
    pub room: &'a [f64],
    pub control: &'a Control,
}

impl Ties {
    /// The chosen values. `None` if time ran out, or the face was only a guess and a wrong one.
    pub(super) fn choose<N: Arithmetic>(
        &self,
        program: &Program,
        face: Face<N>,
        is_guess: bool,
        room: &[f64],
        control: &Control,
    ) -> Result<Option<Vec<N>>> {
        control.phase("choosing among the optima");
        let pursuit = Pursuit {
            goals: &self.goals,
            room,
            control: &control.quiet(),
        };
        if !self.limits.is_empty() {
            let within = pursuit.on_face(program, face.clone(), &self.limits)?;
            // Only a face that is no guess shows that the limits cannot be kept.
            if within.is_some() || is_guess {
                return Ok(within);
            }
        }
        pursuit.on_face(program, face, &[])
    }
}

/// The entries of a list at some places, or 0 past its end.
fn picked<T: Clone + Default>(list: &[T], places: &[usize], count: usize) -> Vec<T> {
    let mut own: Vec<_> = places
        .iter()
        .map(|at| list.get(*at).cloned().unwrap_or_default())
        .collect();
    own.resize(count, T::default());
    own
}

impl TieBreak {
    /// `None` if it is all the same to this piece.
    fn of_piece(&self, piece: &Piece) -> Option<Self> {
        let rows = &piece.program.rows;
        match self {
            Self::Most(gains) => {
                let gains = picked(gains, &piece.columns, piece.columns.len());
                gains
                    .iter()
                    .any(|gain| !gain.is_zero())
                    .then_some(Self::Most(gains))
            }
            Self::Even { paces, levels } => {
                let mut paces = picked(paces, &piece.rows, rows.len());
                for (pace, _) in paces
                    .iter_mut()
                    .zip(rows)
                    .filter(|(_, row)| row.is_equation)
                {
                    *pace = Rational::ZERO;
                }
                paces
                    .iter()
                    .any(Rational::is_positive)
                    .then_some(Self::Even {
                        paces,
                        levels: *levels,
                    })
            }
        }
    }
}

impl Pursuit<'_> {
    fn on_face<N: Arithmetic>(
        self,
        program: &Program,
        face: Face<N>,
        limits: &[SumLimit],
    ) -> Result<Option<Vec<N>>> {
        self.on_pieces(program, face, limits, |_| true)
    }

    /// A piece with no goal left is solved only if it `needs_vertex`.
    fn on_pieces<N: Arithmetic>(
        self,
        program: &Program,
        mut face: Face<N>,
        limits: &[SumLimit],
        needs_vertex: fn(&Piece) -> bool,
    ) -> Result<Option<Vec<N>>> {
        // Once the fixed columns are gone the face falls apart, and small pieces pivot far faster.
        let Some(pieces) = face.pieces(program, limits, self.room) else {
            return Ok(None);
        };
        let solve = |mut piece: Piece| {
            let goals: Vec<_> = self
                .goals
                .iter()
                .filter_map(|goal| goal.of_piece(&piece))
                .collect();
            if goals.is_empty() && !needs_vertex(&piece) {
                return Ok(Some(Vec::new()));
            }
            let room = match self.room {
                [] => Vec::new(),
                room => picked(room, &piece.rows, piece.program.rows.len()),
            };
            let columns = std::mem::take(&mut piece.columns);
            let values = Pursuit {
                goals: &goals,
                room: &room,
                ..self
            }
            .on_piece::<N>(piece)?;
            Ok(values.map(|values| columns.into_iter().zip(values).collect()))
        };
        let solved: Result<Option<Vec<Vec<_>>>> = pieces.into_par_iter().map(solve).collect();

        let mut values = face.roomy.unwrap_or(face.values);
        Ok(solved?.map(|solved| {
            for (column, value) in solved.into_iter().flatten() {
                values[column] = value;
            }
            values
        }))
    }

    fn on_piece<N: Arithmetic>(self, mut piece: Piece) -> Result<Option<Vec<N>>> {
        if let Some(TieBreak::Even { paces, levels }) = self.goals.first() {
            return self.balance(piece, paces, *levels);
        }
        if let Some(TieBreak::Most(gains)) = self.goals.first() {
            for (column, gain) in piece.program.columns.iter_mut().zip(gains) {
                column.objective.clone_from(gain);
            }
        }
        let rest = Pursuit {
            goals: self.goals.get(1..).unwrap_or_default(),
            ..self
        };
        self.optimal_face(&piece)
            .map_or(Ok(None), |face| rest.beyond_vertex(&piece.program, face))
    }

    /// For the piece's own objective.
    pub fn optimal_face<N: Arithmetic>(self, piece: &Piece) -> Option<Face<N>> {
        let scaled = Scaled::new(&piece.program);
        let mut simplex = RevisedSimplex::new(&scaled);
        let start = Estimate::at(&scaled, scaled.by_column(&piece.start));
        let stop = simplex.cross_over(&scaled, &start, self.control);
        N::optimal_face(&scaled, &mut simplex, stop, self.room, self.control)
    }

    /// The same as on any face, where its point is a vertex already.
    pub fn beyond_vertex<N: Arithmetic>(
        self,
        program: &Program,
        face: Face<N>,
    ) -> Result<Option<Vec<N>>> {
        match self.goals {
            [] => Ok(Some(face.roomy.unwrap_or(face.values))),
            _ => self.on_pieces(program, face, &[], |_| false),
        }
    }
}

/// Scaled values that give every row the same as `values` do, over as few arcs as a vertex has. Only
/// arcs move, which is quick at any size. `None` if they hold no cycle, or floats do not get there.
pub(crate) fn thinned(
    scaled: &Scaled<'_>,
    estimate: &Estimate,
    values: &[f64],
    control: &Control,
) -> Result<Option<Vec<f64>>> {
    let program = scaled.program;
    let mut face = Face::near(scaled, estimate, values, false);

    // Most arcs lie in trees, which are thin already.
    let is_arc =
        |column: &usize| program.columns[*column].kind == Kind::Arc && values[*column] > 0.0;
    let ends = |column: usize| [0, 1].map(|end| program.columns[column].entries[end].0);
    let arcs: Vec<_> = (0..values.len()).filter(is_arc).collect();
    let mut groups = petgraph::unionfind::UnionFind::new(program.nodes);
    let closing: Vec<_> = arcs
        .iter()
        .filter(|arc| !groups.union(ends(**arc)[0], ends(**arc)[1]))
        .collect();
    if closing.is_empty() || scaled.has_floor() {
        return Ok(None);
    }
    let mut has_cycle = vec![false; program.nodes];
    for arc in closing {
        has_cycle[groups.find_mut(ends(*arc)[0])] = true;
    }
    face.is_open.fill(false);
    for arc in arcs {
        face.is_open[arc] = has_cycle[groups.find_mut(ends(arc)[0])];
    }

    // A private row with room to spare may use it, unless its slack counts in the objective.
    for (row, is_tight) in face.is_tight.iter_mut().enumerate() {
        *is_tight |= row < program.nodes || scaled.log_weight[row] > 0.0;
    }
    let pursuit = Pursuit {
        goals: &[],
        room: &[],
        control: &control.quiet(),
    };
    Ok(pursuit
        .on_face(program, face, &[])?
        .map(|values| scaled.by_column(&values)))
}
