//! The verdict, the margin and the policy, as plain data.

use super::parametric::{Bracket, Ending};
use crate::model::{Model, Policy, Price, Prices};
use crate::number::{Rational, remembering};
use crate::proof::{Bounds, Verdict};

/// Whether the demand is sustainable.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The sign of the margin.
    pub verdict: Verdict,
    /// How much every demand can rise. `None` if there is no queue.
    pub margin: Option<Bounds>,
    /// The queues that stop it, with the prices that prove the upper bound. They add up to 1.
    pub bottleneck: Vec<Price>,
    /// False if the time limit ended the search before the promised precision was reached.
    pub complete: bool,
    /// On a [network](Model::is_network): what a unit held is worth, on the scale of the bottleneck's prices.
    pub stock_prices: Vec<Price>,
    /// The [tolerance](super::SolveOptions::tolerance) that was asked for.
    pub tolerance: Option<Rational>,
}

/// A [`Check`] with the policy that proves its lower bound.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The verdict and the margin.
    pub check: Check,
    /// Gives every queue its demand plus the margin's lower bound.
    pub policy: Policy,
}

impl Check {
    pub(crate) fn prices(&self, model: &Model) -> Prices {
        let stock = if model.is_network() {
            Price::dense(model, &self.stock_prices)
        } else {
            Vec::new()
        };
        Prices {
            demand: Price::dense(model, &self.bottleneck),
            stock,
        }
    }
}

impl Solution {
    pub(super) fn without_queues() -> Self {
        let check = Check {
            verdict: Verdict::Sustainable,
            margin: None,
            bottleneck: Vec::new(),
            stock_prices: Vec::new(),
            complete: true,
            tolerance: None,
        };
        Self {
            check,
            policy: Policy::default(),
        }
    }

    pub(super) fn of_margin(model: &Model, bracket: Bracket, tolerance: Option<Rational>) -> Self {
        let margin = bracket
            .bounds()
            .expect("any policy and any prices bound the margin");
        let total = match margin.exact().filter(|exact| exact.small().is_none()) {
            // Long prices share the margin's denominator, and add up faster without it.
            Some(exact) => {
                let scale = exact.whole_factor();
                bracket
                    .prices
                    .demand
                    .iter()
                    .map(remembering(|price| price * &scale))
                    .sum::<Rational>()
                    / &scale
            }
            None => bracket.prices.demand.iter().sum(),
        };

        let check = Check {
            verdict: Verdict::of(&margin.lower, &margin.upper),
            margin: Some(margin),
            bottleneck: divided(Price::sparse(model, bracket.prices.demand), &total),
            stock_prices: divided(Price::sparse(model, bracket.prices.stock), &total),
            complete: bracket.ending == Ending::Settled,
            tolerance,
        };

        Self {
            check,
            policy: bracket.policy,
        }
    }
}

/// Scaling prices changes no bound.
fn divided(mut prices: Vec<Price>, total: &Rational) -> Vec<Price> {
    let mut divide = remembering(|price| price / total);
    for entry in &mut prices {
        entry.price = divide(&entry.price);
    }
    prices
}
