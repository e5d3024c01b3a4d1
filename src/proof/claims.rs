//! The kinds of answer, and what each means in terms of proved bounds.

use serde::{Deserialize, Serialize};

use crate::number::Rational;

/// Two proved bounds on a number.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The number is at least this.
    pub lower: Rational,
    /// The number is at most this.
    pub upper: Rational,
}

impl Bounds {
    pub(crate) fn add(&mut self, other: &Self) {
        self.lower += &other.lower;
        self.upper += &other.upper;
    }

    pub(crate) fn exactly(number: Rational) -> Self {
        Self {
            lower: number.clone(),
            upper: number,
        }
    }

    /// The number itself, if the bounds are equal.
    pub fn exact(&self) -> Option<&Rational> {
        (self.lower == self.upper).then_some(&self.lower)
    }

    /// The midpoint, as a float.
    pub fn value(&self) -> f64 {
        self.middle().to_f64()
    }

    pub(crate) fn middle(&self) -> Rational {
        self.exact()
            .cloned()
            .unwrap_or_else(|| (&self.lower + &self.upper) / Rational::from(2))
    }
}

/// The sign of the margin.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// The margin is above 0, or there is no queue.
    Sustainable,
    /// The margin is below 0.
    Unsustainable,
    /// The margin is 0: in the closed region, but random demand is not strongly stable.
    Boundary,
    /// A limit ended the proof with the sign open.
    Undecided,
}

impl Verdict {
    /// From bounds on the largest factor by which all demand can be multiplied.
    pub(crate) fn of_scale(Bounds { lower, upper }: &Bounds) -> Self {
        Self::of(&(lower - Rational::ONE), &(upper - Rational::ONE))
    }

    pub(crate) fn of(lower: &Rational, upper: &Rational) -> Self {
        match () {
            () if lower.is_positive() => Self::Sustainable,
            () if upper.is_negative() => Self::Unsustainable,
            () if lower.is_zero() && upper.is_zero() => Self::Boundary,
            () => Self::Undecided,
        }
    }
}

/// Who can gain from cooperation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// Every entity gains.
    Agreement,
    /// Some cannot gain under any feasible policy, and the others do.
    Partial,
    /// Nobody can gain.
    None,
    /// Demand cannot be met, or not without someone losing.
    Infeasible,
    /// A limit ended the solve.
    Undecided,
}

impl Status {
    /// The status of a settled bargain with these gains.
    pub(crate) fn of<'a>(gains: impl Iterator<Item = &'a Rational> + Clone) -> Self {
        Self::of_gainers(gains.map(Rational::is_positive))
    }

    /// The status of a bargain in which exactly these entities can gain.
    pub(crate) fn of_gainers(mut can_gain: impl Iterator<Item = bool> + Clone) -> Self {
        match (can_gain.clone().any(|can| can), can_gain.any(|can| !can)) {
            (true, false) => Self::Agreement,
            (true, true) => Self::Partial,
            (false, _) => Self::None,
        }
    }
}

/// Why bargaining is infeasible.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Cause {
    /// No policy meets the demand.
    Demand,
    /// Under every policy that meets it, someone gains less than `eps2`.
    Loss,
}

/// How a total cost is split among the players.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rule {
    /// Each pays for its demand, and is paid for its output, at the local prices. No group would leave.
    #[default]
    Prices,
    /// Each pays its cost alone, less a share of the saving by weight.
    Nash,
    /// Each pays its mean marginal cost over all orders of joining.
    Shapley,
    /// The least saving of any group is made largest, then the next.
    Nucleolus,
}

/// How the search for a design ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DesignStatus {
    /// No other design does better, to the precision of the bounds.
    Optimal,
    /// Demand cannot be met, even with everything built.
    Infeasible,
    /// A limit ended the search.
    Undecided,
}

/// What a bargain makes greatest. Those who cannot gain are left out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BargainRule {
    /// The product of the gains, each to the power of its weight.
    #[default]
    Nash,
    /// The sum of weight times gain.
    Utilitarian,
    /// The least gain over weight, and then the sum of the gains.
    Egalitarian,
    /// The least gain over the most that its entity could gain, and then the sum of the gains.
    KalaiSmorodinsky,
}

impl BargainRule {
    pub(crate) const ALL: [Self; 4] = [
        Self::Nash,
        Self::Utilitarian,
        Self::Egalitarian,
        Self::KalaiSmorodinsky,
    ];
}

impl std::fmt::Display for BargainRule {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(out)
    }
}

macro_rules! display_in_lower_case {
    ($($kind:ty),*) => {$(
        impl std::fmt::Display for $kind {
            /// The word that JSON results use.
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.write_str(&format!("{self:?}").to_lowercase())
            }
        }
    )*};
}
display_in_lower_case!(Verdict, Status, Rule, DesignStatus);
