//! How to solve.

use crate::Control;
use crate::number::Rational;

/// The method that searches for the answer. The proof is the same for all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// Maximum flows for one commodity with no losses, and otherwise the interior-point method.
    #[default]
    Auto,
    /// The interior-point method.
    Interior,
    /// The simplex method of microlp, for small models.
    Simplex,
}

/// How to solve.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// Gives the answer as one rational, with an exactly optimal policy and prices.
    pub exact: bool,
    /// The method.
    pub solver: Solver,
    /// The time limit and the observer.
    pub control: Control,
    /// Asks only for bounds that share their sign, and are within this share of the margin.
    pub tolerance: Option<Rational>,
    /// Also finds the [largest factor](crate::Check::max_scale) by which all demand can be multiplied.
    pub scale: bool,
    /// Whether the prices must name the bottleneck, and not only prove a bound. The margin asks for
    /// that by itself, unless it has a tolerance.
    pub(crate) needs_bottleneck: bool,
}

impl SolveOptions {
    /// The same, where the search goes on until the bottleneck is known, whatever the tolerance.
    pub(crate) fn with_bottleneck(&self) -> Self {
        Self {
            needs_bottleneck: true,
            ..self.clone()
        }
    }

    /// The same with no observer, for the many small solves inside one phase.
    pub(crate) fn quiet(&self) -> Self {
        Self {
            control: self.control.quiet(),
            ..self.clone()
        }
    }
}
