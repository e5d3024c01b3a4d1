//! What a question gives to the search: the way from a solution to its proof, and its ties.

use super::Ties;
use crate::error::Result;
use crate::lp::exact::Optimum;
use crate::lp::{Estimate, Scaled};

/// Keeps the best bounds that it has been shown, in case time runs out.
pub(crate) trait Evidence {
    /// Rounds a point in floats. Returns whether the objective is now proved as closely as was asked.
    fn try_point(&mut self, point: &mut Point<'_>) -> Result<bool>;

    /// The same for an exact optimum, whose ties have been broken.
    fn take_optimum(&mut self, optimum: &Optimum) -> Result<bool>;

    /// Rounds scaled values that cost nothing. Returns whether they are a solution, and so prove an objective of 0.
    fn try_for_nothing(&mut self, _scaled: &Scaled<'_>, _values: &[f64]) -> Result<bool> {
        Ok(false)
    }

    /// Floats have found no solution. Returns whether the question can prove that there is none, which
    /// is as a rule far quicker than an exact solve that fails.
    fn is_infeasible(&mut self) -> Result<bool> {
        Ok(false)
    }

    /// Whether bounds that the time limit has hurried are close enough to stop at.
    fn is_roughly_settled(&self) -> bool {
        false
    }

    fn room(&self) -> Room {
        Room::default()
    }

    /// How to choose among the optima, if that matters. It is asked once the objective is proved.
    fn ties(&self) -> Option<Ties> {
        None
    }

    /// Rounds the scaled values that those ties lead to. Returns whether they prove the objective too.
    fn try_choice(&mut self, _scaled: &Scaled<'_>, _values: &[f64]) -> Result<bool> {
        Ok(true)
    }
}

/// How far floats bend the program, so that a rounded solution still proves its bounds.
#[derive(Default)]
pub(crate) struct Room {
    /// What each row has less to give, in the program's own units. Empty if none has.
    pub rows: Vec<f64>,
    /// Columns that count as cheaper, each by a share of its cost.
    pub discounts: Vec<(usize, f64)>,
}

/// A solution in floats.
pub(crate) struct Point<'a> {
    pub scaled: &'a Scaled<'a>,
    pub estimate: &'a Estimate,
    /// That of its objective. At a vertex it is 0.
    pub error: f64,
    /// Whether its method gets no further.
    pub is_last: bool,
    pub(super) project: &'a mut (dyn FnMut(&Estimate) -> Vec<f64> + Send),
    pub(super) values: Option<Vec<f64>>,
}

impl Point<'_> {
    /// The values to round: what the estimate takes for 0 is 0, and the others make up for that.
    pub fn values(&mut self) -> &[f64] {
        self.values
            .get_or_insert_with(|| (self.project)(self.estimate))
    }

    /// The same where nothing is taken for 0, in case that guess was wrong.
    pub fn values_of_every_column(&mut self) -> Vec<f64> {
        (self.project)(&self.estimate.with_every_column())
    }
}
