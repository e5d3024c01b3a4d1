//! Chooses between one program for all rows and one for each.

use super::problem::{Operated, Problem, Solved};
use crate::Control;
use crate::error::Result;

impl Problem<'_> {
    /// It is unsettled if time ran out, or if no operations meet the demand.
    pub fn solve(self, control: &Control) -> Result<Solved> {
        if self.is_tied() {
            super::search::solve(self, control)
        } else {
            super::separate::solve(self, control)
        }
    }

    /// One try for a good design, where no bound is needed.
    pub fn solve_for_design(self, control: &Control) -> Result<Option<Operated>> {
        let mut solved = Solved::default();
        super::search::by_rounding(self, &mut solved, control)?;
        Ok(solved.operated)
    }
}
