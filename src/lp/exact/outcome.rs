//! What an exact solve starts from, and what it ends with.

use crate::lp::Program;
use crate::number::Rational;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variable {
    /// Stands in the basis for a row that the others do not span. It must be 0, and never returns.
    Filler(usize),
    Slack(usize),
    Column(usize),
}

/// A guess at the optimum.
#[derive(Clone)]
pub(crate) struct Start {
    /// The variables that are not 0, with their values. Earlier ones are preferred for the basis.
    pub in_use: Vec<(Variable, Rational)>,
    pub prices: Vec<Rational>,
}

impl Start {
    /// No guess: every row is slack.
    pub fn cold(program: &Program) -> Self {
        let rows = (0..program.rows.len()).filter(|row| !program.rows[*row].is_equation);
        Self {
            in_use: rows
                .map(|row| (Variable::Slack(row), Rational::ZERO))
                .collect(),
            prices: vec![Rational::ZERO; program.rows.len()],
        }
    }
}

#[derive(Clone)]
pub(crate) struct Optimum {
    pub values: Vec<Rational>,
    pub prices: Vec<Rational>,
    /// A start for the same program with more columns.
    pub restart: Start,
}

/// The values and prices of a basis that is not optimal.
pub(crate) struct BasicSolution {
    pub values: Vec<Rational>,
    pub slacks: Vec<Rational>,
    pub prices: Vec<Rational>,
}

pub(crate) enum Outcome {
    Optimal(Optimum),
    /// A Farkas certificate of that has been checked.
    Infeasible,
    Unbounded,
    /// The time or the pivots that were allowed ran out.
    Unfinished,
}

impl Outcome {
    pub fn optimum(self) -> Option<Optimum> {
        if let Self::Optimal(optimum) = self {
            Some(optimum)
        } else {
            None
        }
    }
}
