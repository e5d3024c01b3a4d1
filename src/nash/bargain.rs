//! The terms of a bargain, and its outcome.

use super::standalone::Standalone;
use crate::Control;
use crate::model::{Multipliers, Policy};
use crate::number::{Rational, scientific};
use crate::proof::bounds::{costs, least_slack, received, side_by_side};
use crate::proof::flows::breach;
use crate::proof::goal::IdealProof;
use crate::proof::{BargainRule, Bounds};
use crate::proof::{Cause, Game, Status};

/// The terms of the bargain.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct NashOptions {
    /// Service that every queue must get beyond its demand. At 0 the policy sits on the boundary,
    /// where random demand is not stable, so give a simulator a policy with more.
    pub eps1: Rational,
    /// The least gain of every entity.
    pub eps2: Rational,
    /// The price at which an entity alone may buy outside, where the model gives none.
    pub shortage_price: Option<Rational>,
    /// Allows side payments.
    pub transfers: bool,
    /// What is made greatest. Only Nash's rule takes `transfers` and `slopes`.
    pub rule: BargainRule,
    /// Whether to give the objective as one rational. Nash's is as a rule irrational, so it refuses this.
    pub exact: bool,
    /// Whether to add the [slopes](crate::Slopes) of the log product.
    pub slopes: bool,
    /// Whether to bound the backlog of the deal's policy too, and what is then random. It is for plain models.
    pub backlog: Option<crate::proof::Randomness>,
    /// The time limit and the observer.
    pub control: Control,
}

/// The outcome of bargaining.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Bargain {
    /// Who can gain.
    pub status: Status,
    /// Each entity's least cost alone, per period.
    pub standalone_costs: Vec<Rational>,
    /// The deal. It is absent if infeasible; if undecided, it is the best one found, if any.
    pub deal: Option<Deal>,
    /// A proved upper bound on the log product.
    pub log_product_upper: Option<f64>,
    /// Why there is no deal, if infeasible.
    pub obstacle: Option<Obstacle>,
    /// Under any rule but Nash's: what it makes greatest. The deal earns the lower bound.
    pub objective: Option<Bounds>,
    /// Under Kalai and Smorodinsky's rule: the most that each entity could gain.
    pub ideals: Vec<Bounds>,
    /// How the log product moves with each number, if [that was asked for](NashOptions::slopes) and it is proved.
    pub slopes: Option<crate::Slopes>,
    /// Other policies, which show how much somebody can gain.
    pub(crate) witnesses: Vec<Policy>,
    pub(crate) ideal_proofs: Vec<IdealProof>,
    /// The mean backlog under the deal, if [that was asked for](NashOptions::backlog).
    pub backlog: Option<crate::proof::Backlog>,
    /// Where weights lie far apart, the product fixes a light entity's gain only loosely. This is then
    /// the loosest such entity, and the share of its gain by which that may be off.
    pub loosest_gain: Option<(usize, f64)>,
    pub(crate) options: NashOptions,
    pub(crate) alone: Vec<Standalone>,
    pub(crate) upper: Option<Multipliers>,
    pub(crate) no_gain: Option<Multipliers>,
}

/// A policy that meets every demand exactly, and what it leaves each entity.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Deal {
    /// The policy.
    pub policy: Policy,
    /// Each entity's cost per period under it.
    pub costs: Vec<Rational>,
    /// What each entity pays to others; negative if it is paid.
    pub payments: Vec<Rational>,
    /// Each entity's stand-alone cost, less its cost and its payment.
    pub gains: Vec<Rational>,
    /// One way to make the payments.
    pub transfers: Vec<Transfer>,
    /// The sum of weight times ln gain, over those who gain.
    pub log_product: f64,
}

/// A side payment per period.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Transfer {
    /// The entity that pays.
    pub from: usize,
    /// The entity that is paid.
    pub to: usize,
    /// The amount.
    pub amount: f64,
}

/// Why bargaining is infeasible.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Obstacle {
    /// Whether demand cannot be met or someone must lose.
    pub cause: Cause,
    /// Those whose demand cannot all be met, or among whom someone must lose.
    pub entities: Vec<usize>,
    pub(crate) multipliers: Multipliers,
    /// When someone must lose: a policy that meets the demand.
    pub(crate) policy: Option<Policy>,
}

impl Bargain {
    /// H*, the product of the gains to the power of the weights, to nine digits. It is text because
    /// it leaves the range of a float. `None` if infeasible or undecided.
    pub fn h_star(&self) -> Option<String> {
        match (self.status, &self.deal) {
            _ if self.options.rule != BargainRule::Nash => None,
            (Status::Agreement, Some(deal)) => Some(scientific(deal.log_product, 9)),
            (Status::Partial | Status::None, _) => Some("0".into()),
            _ => None,
        }
    }

    /// What the deal earns under its rule, for display: under Nash's, the log product.
    pub(crate) fn objective_value(&self) -> Option<f64> {
        match self.options.rule {
            BargainRule::Nash => self.deal.as_ref().map(|deal| deal.log_product),
            _ => self.objective.as_ref().map(Bounds::value),
        }
    }
}

impl Deal {
    /// The sum of the costs.
    pub fn total_cost(&self) -> Rational {
        self.costs.iter().sum()
    }

    pub(super) fn with_log_product(self, game: Game<'_>) -> Self {
        Self {
            log_product: game.log_product(&self.gains).0.to_f64(),
            ..self
        }
    }

    /// The deal with no payments, if the policy is valid and meets every demand. Gains may be negative.
    pub(super) fn of(game: Game<'_>, policy: Policy) -> Option<Self> {
        let (slack, breach) = side_by_side(
            game.model,
            || least_slack(game.model, &received(game.model, &policy)),
            || breach(game.model, &policy),
        );
        if slack.is_some_and(|slack| slack < *game.eps1) || breach.is_some() {
            return None;
        }

        let costs = costs(game.model, &policy);
        let gains: Vec<_> = game
            .standalone_costs
            .iter()
            .zip(&costs)
            .map(|(alone, cost)| alone - cost)
            .collect();
        let payments = vec![Rational::ZERO; costs.len()];

        Some(Self {
            policy,
            costs,
            payments,
            gains,
            transfers: Vec::new(),
            log_product: 0.0,
        })
    }
}
