//! Newton's equations at a point, reduced to the normal equations and back.

use super::normal::NormalEquations;
use super::start::Iterate;
use crate::Control;
use crate::lanes::add_multiple;
use crate::lp::Scaled;

/// A row that is still infeasible may keep this share of its residual.
const RESIDUAL_SHARE: f64 = 0.1;

/// How far a point is from meeting the equations.
pub(super) struct Residuals {
    rows: Vec<f64>,
    columns: Vec<f64>,
    free: f64,
}

impl Residuals {
    pub fn new(scaled: &Scaled<'_>, point: &Iterate) -> Self {
        let (values, slacks) = point.primal.split_at(scaled.bounded_count());
        let (duals, prices) = point.dual.split_at(scaled.bounded_count());

        let mut rows = scaled.slacks(values);
        add_multiple(&mut rows, -1.0, slacks);
        let mut free = 0.0;
        if let Some(column) = scaled.free {
            scaled.add_column(column, -point.free, &mut rows);
            free = scaled.objective[column] - scaled.dot(column, prices);
        }

        let mut columns = scaled.bounded_dots(prices);
        for ((own, objective), dual) in columns.iter_mut().zip(&scaled.objective).zip(duals) {
            *own = objective - *own + dual;
        }
        Self {
            rows,
            columns,
            free,
        }
    }
}

/// The equations of the direction that makes a given change to each complementarity.
pub(super) struct NewtonSystem {
    /// How each column and slack would move if the prices stayed.
    moves: Vec<f64>,
    right: Vec<f64>,
    /// The error that the solve may leave in each row.
    allowed: Vec<f64>,
}

impl NewtonSystem {
    /// The solve may leave an error of `looseness` times each row's slack.
    pub fn new(
        scaled: &Scaled<'_>,
        point: &Iterate,
        residuals: &Residuals,
        change: impl Iterator<Item = f64>,
        looseness: f64,
    ) -> Self {
        let mut moves: Vec<f64> = change.collect();
        for ((own, value), residual) in moves.iter_mut().zip(&point.primal).zip(&residuals.columns)
        {
            *own += value * residual;
        }
        for (own, dual) in moves.iter_mut().zip(&point.dual) {
            *own /= dual;
        }

        let (of_columns, of_slacks) = moves.split_at(scaled.bounded_count());
        let mut right = of_slacks.to_vec();
        add_multiple(&mut right, -1.0, &residuals.rows);
        scaled.add_columns(1.0, of_columns, &mut right);

        let slacks = &point.primal[scaled.bounded_count()..];
        let allowed = slacks
            .iter()
            .zip(&residuals.rows)
            .map(|(slack, row)| looseness * (slack + RESIDUAL_SHARE * row.abs()))
            .collect();
        Self {
            moves,
            right,
            allowed,
        }
    }

    /// `guess` is a direction near the one sought.
    pub fn solve(
        self,
        scaled: &Scaled<'_>,
        normal: &mut NormalEquations<'_>,
        residuals: &Residuals,
        guess: Option<&Iterate>,
        control: &Control,
    ) -> Iterate {
        let guess = guess.map(|guess| (&guess.dual[scaled.bounded_count()..], guess.free));
        let (prices, free) =
            normal.solve(&self.right, residuals.free, &self.allowed, guess, control);

        let mut dual = scaled.bounded_dots(&prices);
        dual.extend(prices);
        let mut primal = self.moves;
        for ((own, weight), priced) in primal.iter_mut().zip(normal.weights()).zip(&dual) {
            *own -= weight * priced;
        }
        add_multiple(&mut dual, -1.0, &residuals.columns);
        Iterate { primal, dual, free }
    }
}
