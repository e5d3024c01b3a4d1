//! Chooses between one program for all rows, one for each run and one for each row, and proves it where there is no solution.

use super::problem::{Exactness, Preference, Priced, Problem, Solved};
use crate::Control;
use crate::error::{Error, Result};
use crate::lp::search::Ending;
use crate::number::ZERO;
use crate::proof::horizon::runs;
use crate::proof::investment::Goal;

impl Problem<'_> {
    /// It is unsettled only if time ran out, or if it is proved that no operations meet the demand.
    pub fn solve(self, control: &Control) -> Result<Solved> {
        let (mut solved, ending) = match self.is_tied() {
            true if !self.ties_runs() && runs(self.rows).nth(1).is_some() => {
                super::separate::solve_runs(self, control)?
            }
            true => super::tied::solve(self, control)?,
            false => super::separate::solve(self, control)?,
        };

        // Unmet demand can be too slight for rounded prices to show.
        for exactness in [self.exactness, Exactness::Always] {
            if ending == Ending::Infeasible && solved.unmet.is_none() {
                solved.unmet = Problem { exactness, ..self }.unmet(control)?;
            }
        }
        match ending {
            Ending::Infeasible if solved.unmet.is_none() && !control.expired() => {
                Err(Error::unproved("no prices show which demand cannot be met"))
            }
            Ending::Unbounded => Err(Error::unproved("the cost has no bound")),
            _ => Ok(solved),
        }
    }

    /// Prices that prove that the demand can be neither met nor bought, beyond any allowance.
    pub fn unmet(self, control: &Control) -> Result<Option<Priced>> {
        let Goal::Cost { price, allowance } = self.goal else {
            return Ok(None);
        };
        if self
            .rows
            .iter()
            .all(|row| self.goal.market().covers(&row.model))
        {
            return Ok(None);
        }

        // An allowance ties the rows together, so it is left out of the solve unless some may not use it.
        let (stated, beyond) = match self.rows.iter().any(|row| row.is_firm) {
            true => (allowance, None),
            false => (None, allowance),
        };
        let problem = Problem {
            goal: Goal::Unmet {
                price,
                allowance: stated,
            },
            preference: Preference::Any,
            ..self
        };
        let priced = problem.solve(control)?.priced;
        Ok(priced.filter(|priced| priced.lower > *beyond.unwrap_or(&ZERO)))
    }
}
