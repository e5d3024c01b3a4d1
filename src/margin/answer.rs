//! The verdict, the margin and the policy, as plain data.

use crate::model::{Model, Policy, Price, Prices};
use crate::number::{Rational, remembering};
use crate::proof::shares::with_best_bids;
use crate::proof::{Bounds, Verdict};
use crate::solve::{Aim, Bracket, SearchEnd, SolveOptions};

/// Whether the demand is sustainable.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The sign of the margin.
    pub verdict: Verdict,
    /// How much every demand can rise. `None` if there is no queue, or the policy [aims at the load](Aim::Load).
    pub margin: Option<Bounds>,
    /// The queues that stop it, with the prices that prove the upper bound. They add up to 1.
    /// Unless [`Self::names_bottleneck`], other queues may have a price too.
    pub bottleneck: Vec<Price>,
    /// False if the time limit ended the search before the promised precision was reached.
    pub complete: bool,
    /// On a [network](Model::is_network): what a unit held is worth, on the scale of the bottleneck's prices.
    pub stock_prices: Vec<Price>,
    /// The [tolerance](SolveOptions::tolerance) that was asked for.
    pub tolerance: Option<Rational>,
    /// The largest factor by which all demand can be multiplied, if it was [asked for](SolveOptions::scale)
    /// or is what the policy earns, and there is demand.
    pub max_scale: Option<Bounds>,
    /// How the margin moves with each number, if [that was asked for](SolveOptions::slopes) and the search ended.
    pub slopes: Option<crate::Slopes>,
    pub(crate) aim: Aim,
    has_clean_prices: bool,
}

/// A [`Check`] with the policy that proves its lower bound.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The verdict and the margin.
    pub check: Check,
    /// Gives every queue its demand plus the margin's lower bound.
    pub policy: Policy,
    /// Its mean backlog, if [that was asked for](SolveOptions::backlog).
    pub backlog: Option<crate::proof::Backlog>,
}

impl Check {
    /// Whether the search went far enough to tell which queues and links are tight. A time
    /// limit or a tolerance can end it sooner, and the prices then only prove the upper bound.
    pub fn names_bottleneck(&self) -> bool {
        self.has_clean_prices
    }

    pub(crate) fn prices(&self, model: &Model) -> Prices {
        let demand = Price::dense(model, &self.bottleneck);
        match model.is_network() {
            true => Prices {
                demand,
                stock: Price::dense(model, &self.stock_prices),
            },
            false => with_best_bids(model, demand),
        }
    }
}

impl Solution {
    /// `bracket` is absent if the model has no queue.
    pub(super) fn new(model: &Model, bracket: Option<Bracket>, options: &SolveOptions) -> Self {
        bracket.map_or_else(Self::without_queues, |bracket| {
            Self::of_margin(model, bracket, options)
        })
    }

    /// The same, where the bounds are those of a factor on the demand.
    pub(super) fn of_scale(mut self) -> Self {
        let check = &mut self.check;
        check.max_scale = check.margin.take();
        check.verdict = check
            .max_scale
            .as_ref()
            .map_or(Verdict::Sustainable, Verdict::of_scale);
        self
    }

    fn without_queues() -> Self {
        let check = Check {
            verdict: Verdict::Sustainable,
            margin: None,
            bottleneck: Vec::new(),
            stock_prices: Vec::new(),
            complete: true,
            tolerance: None,
            max_scale: None,
            slopes: None,
            aim: Aim::default(),
            has_clean_prices: true,
        };
        Self {
            check,
            policy: Policy::default(),
            backlog: None,
        }
    }

    fn of_margin(model: &Model, bracket: Bracket, options: &SolveOptions) -> Self {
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

        // A plain model's stock prices follow from the others, and are not shown.
        let stock_prices = match model.is_network() {
            true => Price::sparse(model, bracket.prices.stock),
            false => Vec::new(),
        };

        let complete = bracket.ending == SearchEnd::Settled;
        let check = Check {
            verdict: Verdict::of(&margin.lower, &margin.upper),
            // Prices that prove an exact margin are optimal, so no loose queue has one.
            has_clean_prices: complete && (options.needs_bottleneck || margin.exact().is_some()),
            margin: Some(margin),
            bottleneck: divided(Price::sparse(model, bracket.prices.demand), &total),
            stock_prices: divided(stock_prices, &total),
            complete,
            tolerance: options.tolerance.clone(),
            max_scale: None,
            slopes: None,
            aim: Aim::default(),
        };

        Self {
            check,
            policy: bracket.policy,
            backlog: None,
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
