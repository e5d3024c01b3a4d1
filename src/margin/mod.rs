//! Is the demand sustainable, by what margin, and under which policy?

mod batch;
pub(crate) mod ray;
pub(crate) mod single;
pub(crate) mod tiers;

pub use batch::{BatchSummary, check_demands};
pub use tiers::balanced_policy;

use crate::Control;
use crate::error::Result;
use crate::model::{Model, Policy, Price};
use crate::number::Rational;
use crate::proof::{Bounds, Verdict};
use ray::{Ray, Reach};

/// The method that searches for the answer. The proof is the same for all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// Maximum flows for one commodity, and the interior-point method for several.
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
}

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

/// Decides whether the model's demand is sustainable, and by what margin.
///
/// ```
/// let model = coopnet::io::parse_model("entities: [{name: a, demand: 0.8, supply: 1}]")?;
/// let answer = coopnet::check(&model, &Default::default())?;
/// assert_eq!(answer.verdict, coopnet::Verdict::Sustainable);
/// assert_eq!(answer.margin.unwrap().lower.to_string(), "1/5");
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If the solve would not fit in memory.
pub fn check(model: &Model, options: &SolveOptions) -> Result<Check> {
    solve(model, false, options).map(|solution| solution.check)
}

/// Like [`check`], with a stationary policy that earns the margin.
///
/// # Errors
/// If the solve would not fit in memory.
pub fn policy(model: &Model, options: &SolveOptions) -> Result<Solution> {
    solve(model, true, options)
}

pub(crate) fn solve(model: &Model, with_policy: bool, options: &SolveOptions) -> Result<Solution> {
    if model.queues().next().is_none() {
        let check = Check {
            verdict: Verdict::Sustainable,
            margin: None,
            bottleneck: Vec::new(),
            complete: true,
        };
        return Ok(Solution {
            check,
            policy: Policy::default(),
        });
    }
    let ray = Ray::even(model, model.demands().to_vec());
    let mut reach = ray.reach(model, with_policy, options)?;
    if model.commodity_count() == 1 && options.solver != Solver::Auto && reach.complete {
        // A program's prices need not name the largest bottleneck.
        let largest = single::reach(model, &ray, false, &options.control)?;
        reach.complete = largest.complete;
        ray.offer_prices(model, largest.prices, &mut reach);
    }
    Ok(reach.into_solution(model))
}

impl Reach {
    /// For the ray of the margin.
    fn into_solution(self, model: &Model) -> Solution {
        let margin = self
            .bounds()
            .expect("any policy and any prices bound the margin");
        let check = Check {
            verdict: Verdict::of(&margin.lower, &margin.upper),
            margin: Some(margin),
            bottleneck: normalised(Price::sparse(model, self.prices)),
            complete: self.complete,
        };
        Solution {
            check,
            policy: self.policy,
        }
    }

    pub(crate) fn bounds(&self) -> Option<Bounds> {
        Some(Bounds {
            lower: self.lower.clone()?,
            upper: self.upper.clone()?,
        })
    }
}

/// Scaling prices changes no bound.
fn normalised(mut prices: Vec<Price>) -> Vec<Price> {
    let total: Rational = prices.iter().map(|entry| &entry.price).sum();
    for alike in prices.chunk_by_mut(|first, second| first.price == second.price) {
        let price = &alike[0].price / &total;
        alike
            .iter_mut()
            .for_each(|entry| entry.price = price.clone());
    }
    prices
}
