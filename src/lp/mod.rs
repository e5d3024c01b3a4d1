//! Numerical methods. They read no files and print nothing.

mod cholesky;
pub(crate) mod exact;

pub(crate) mod interior;
pub(crate) mod scaled;
pub(crate) mod simplex;

use crate::Control;
use crate::formulation::Program;

/// The error at which the interior-point method hands over to exact arithmetic.
pub(crate) const HANDOVER_ERROR: f64 = 1e-11;

/// Solves a linear program exactly: in floating point first, and from there in rationals.
pub(crate) fn solve_exactly(program: &Program, control: &Control) -> exact::Outcome {
    let scaled = scaled::Scaled::new(program);
    let mut path = interior::Path::new(&scaled);
    path.advance_to(HANDOVER_ERROR, control);
    exact::solve(program, path.exact_start(control), control)
}
