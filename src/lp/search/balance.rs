//! Even slacks on a piece of the optimal face.
//!
//! Method: raise all slacks together as far as they go. A row with a price then rises in no optimum, so
//! it keeps that level while the others go on: the lexicographic max-min order.
//!
//! That takes a solve for each level. So a large piece makes the sum of the logarithms of its slacks
//! greatest, which in a pure network is the same order. It keeps nearly all of each slack so found, and
//! makes their weighted sum greatest. No slack can then rise unless another falls.
//! Source: Nace and Pióro, *Max-min fairness and its applications to routing and load-balancing in
//! communication networks* (2008); Fujishige, *Lexicographically optimal base of a polymatroid with
//! respect to a weight vector* (1980).

use rayon::prelude::*;

use super::TieBreak;
use super::face::{Arithmetic, Face, Piece};
use super::ties::Pursuit;
use crate::Control;
use crate::error::Result;
use crate::lp::interior::InteriorPoint;
use crate::lp::{Kind, Scaled};
use crate::number::Rational;

/// A piece of up to this many rows gets every level.
const SMALL_PIECE: usize = 150;

/// The error that the logarithms are solved to, and the most with which the result is used.
const SPREAD_ERROR: f64 = 1e-8;
const USABLE_ERROR: f64 = 1e-6;

/// The share of each spread slack that is kept, cut to so many digits. To keep all would leave the
/// last goal only crumbs to move, and those would show as dust.
const KEPT_SHARE: f64 = 0.999;
const KEPT_DIGITS: i32 = 5;

/// No slack counts in the last goal for more than this many times the largest.
const WEIGHT_RANGE: f64 = 1e4;
const WEIGHT_DIGITS: i32 = 12;

impl Pursuit<'_> {
    /// The first goal is that of these `paces` and `levels`.
    pub fn balance<N: Arithmetic>(
        self,
        mut piece: Piece,
        paces: &[Rational],
        levels: usize,
    ) -> Result<Option<Vec<N>>> {
        let rising = || {
            paces
                .iter()
                .enumerate()
                .filter(|(_, pace)| pace.is_positive())
        };
        if levels == 0 && piece.program.rows.len() > SMALL_PIECE {
            spread(&mut piece, paces, self.control);
            keep_slacks(&mut piece, paces);
            let rest = Pursuit {
                goals: &self.goals[1..],
                ..self
            };
            return self
                .optimal_face(&piece)
                .map_or(Ok(None), |face| rest.beyond_vertex(&piece.program, face));
        }

        // One new column takes the same from every rising row, so its optimum is the next level.
        let entries = rising().map(|(row, pace)| (row, pace.clone())).collect();
        let level = piece
            .program
            .add_column(Kind::Amount, Rational::ONE, entries);
        piece.start.push(0.0);
        let Some(mut face) = self.optimal_face::<N>(&piece) else {
            return Ok(None);
        };
        // Later goals must not give this level up.
        face.is_open[level] = false;

        // Some row always has a price, unless floats have lost it.
        let is_stuck = !rising().any(|(row, _)| face.is_tight[row]);
        let has_risen = face.values[level] > N::default();
        let mut goals = self.goals.to_vec();
        goals[0] = TieBreak::Even {
            paces: paces.to_vec(),
            levels: levels.saturating_sub(usize::from(has_risen)),
        };
        let rest = Pursuit {
            goals: &goals[usize::from(is_stuck)..],
            ..self
        };
        rest.beyond_vertex(&piece.program, face)
    }
}

/// Moves the start to the greatest sum of logarithms. The interior-point method takes no equation, so
/// the columns that touch one stay where they are.
fn spread(piece: &mut Piece, paces: &[Rational], control: &Control) {
    let program = &piece.program;
    let is_loose = |entries: &[(usize, Rational)]| {
        entries
            .iter()
            .all(|(row, _)| !program.rows[*row].is_equation)
    };
    let mut loose = Face {
        values: piece.start.clone(),
        roomy: None,
        is_open: program
            .columns
            .iter()
            .map(|column| is_loose(&column.entries))
            .collect(),
        is_tight: vec![false; program.rows.len()],
        is_sharp: false,
    };

    let solve = |mut part: Piece| {
        for (row, origin) in part.program.rows.iter_mut().zip(&part.rows) {
            // Slacks of different commodities count alike, whatever their units.
            row.log_weight.clone_from(&paces[*origin]);
        }
        let scaled = part
            .program
            .has_logarithms()
            .then(|| Scaled::new(&part.program))?;
        let mut method = InteriorPoint::new(&scaled);
        method.advance_to(SPREAD_ERROR, control);
        let values = (method.error() <= USABLE_ERROR)
            .then(|| method.projected_values(&method.estimate(), control))?;
        Some(
            part.columns
                .iter()
                .copied()
                .zip(scaled.float_values(&values))
                .collect::<Vec<_>>(),
        )
    };
    let parts = loose.pieces(program, &[], &[]).unwrap_or_default();
    let moved: Vec<_> = parts.into_par_iter().filter_map(solve).collect();
    for (column, value) in moved.into_iter().flatten() {
        piece.start[column] = value.max(0.0);
    }
}

/// Takes most of each slack at the start off its row's bound, and makes the objective their sum, each
/// weighted as the logarithms would.
fn keep_slacks(piece: &mut Piece, paces: &[Rational]) {
    let program = &mut piece.program;
    let mut slacks: Vec<_> = program.rows.iter().map(|row| row.bound.to_f64()).collect();
    for (column, value) in program.columns.iter().zip(&piece.start) {
        for (row, entry) in &column.entries {
            slacks[*row] -= entry.to_f64() * value;
        }
    }

    // A level is measured in its row's own unit, so that no commodity's weights drown another's.
    let rising: Vec<_> = (0..slacks.len())
        .filter(|row| paces[*row].is_positive())
        .collect();
    let size = |row: usize| f64::from(program.rows[row].unit).exp2();
    let highest = rising
        .iter()
        .map(|row| slacks[*row] / size(*row))
        .fold(f64::MIN_POSITIVE, f64::max);
    let mut weights = vec![0.0; slacks.len()];
    for row in rising.iter().copied() {
        let least = size(row) * highest.max(WEIGHT_RANGE.recip()) / WEIGHT_RANGE;
        weights[row] = paces[row].to_f64() / slacks[row].max(least);
        // Less than that may be the error of the start.
        slacks[row] = if slacks[row] > least {
            KEPT_SHARE * slacks[row]
        } else {
            0.0
        };
    }

    for row in rising {
        program.rows[row].bound -= Rational::decimal_near(slacks[row], KEPT_DIGITS);
    }
    let weights: Vec<_> = weights
        .into_iter()
        .map(|weight| Rational::decimal_near(weight, WEIGHT_DIGITS))
        .collect();
    for column in &mut program.columns {
        column.objective = -column.worth(&weights);
    }
}
