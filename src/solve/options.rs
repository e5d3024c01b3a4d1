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
    /// The simplex method, for small models.
    Simplex,
}

/// Which of the policies that earn the answer is shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Aim {
    /// The least slack is greatest, then the next, and so on. With several commodities or efficiencies
    /// that is exact up to 40 queues. Beyond, no queue could get more unless another got less.
    #[default]
    Balanced,
    /// Any policy that earns the margin. It is the fastest.
    Margin,
    /// The same as balanced, for what each queue gets over its demand. When each request is routed by
    /// the policy, the busiest producer is then least busy.
    Load,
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
    /// Whether [`check`](crate::check) adds the [slopes](crate::Slopes) of the margin.
    pub slopes: bool,
    /// Which policy [`policy`](crate::policy) gives.
    pub aim: Aim,
    /// Whether [`policy`](crate::policy) also bounds its backlog, and what is then random. It is for plain models.
    pub backlog: Option<crate::proof::Randomness>,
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
