//! What Nash bargaining gives each entity.
//!
//! Most economies need one solve: `exclusions` sets aside those who plainly cannot gain, and
//! `product` maximises the product for the rest. If that is not proved, `gainers` decides exactly
//! who can gain, and `product` runs again.

mod exclusions;
mod gainers;
mod grid;
mod product;
pub(crate) mod standalone;
mod transfers;

use crate::Control;
use crate::error::Result;
use crate::model::{Model, Policy, checked_amount};
use crate::number::{Rational, scientific};
use crate::proof::bounds::{Game, costs, least_slack, received};
use crate::proof::{Cause, Status};
use standalone::Alone;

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
    pub(crate) options: NashOptions,
    pub(crate) alone: Vec<Alone>,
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

/// The contract's w, one for each entity, and y, one for each pair.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Multipliers {
    pub gain_weights: Vec<Rational>,
    pub prices: Vec<Rational>,
}

impl Bargain {
    /// H*, the product of the gains to the power of the weights, to nine digits. It is text because
    /// it leaves the range of a float. `None` if infeasible or undecided.
    pub fn h_star(&self) -> Option<String> {
        match (self.status, &self.deal) {
            (Status::Agreement, Some(deal)) => Some(scientific(deal.log_product, 9)),
            (Status::Partial | Status::None, _) => Some("0".into()),
            _ => None,
        }
    }

    /// The least total cost of meeting the same demand, fair or not, which takes one more solve.
    /// `None` if there is no deal, if it has transfers and so costs least already, or if time ran out.
    ///
    /// # Errors
    /// If the solve would not fit in memory.
    pub fn least_total_cost(&self, model: &Model, control: &Control) -> Result<Option<Rational>> {
        if self.deal.is_none() || self.options.transfers {
            return Ok(None);
        }
        let game = Game {
            model,
            standalone_costs: &self.standalone_costs,
            eps1: &self.options.eps1,
            eps2: &Rational::ZERO,
        };
        Ok(match transfers::settle(game, control)? {
            Ending::Found(findings) if findings.is_proved() => {
                findings.deal.map(|(_, deal)| deal.total_cost())
            }
            _ => None,
        })
    }
}

impl Deal {
    /// The sum of the costs.
    pub fn total_cost(&self) -> Rational {
        self.costs.iter().sum()
    }

    /// The deal with no payments, if the policy meets every demand. Gains may be negative.
    fn of(game: Game<'_>, policy: Policy) -> Option<Self> {
        let slack = least_slack(game.model, &received(game.model, &policy));
        if slack.is_some_and(|slack| slack < *game.eps1) {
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

impl Multipliers {
    fn zero(model: &Model) -> Self {
        Self {
            gain_weights: vec![Rational::ZERO; model.entity_count()],
            prices: vec![Rational::ZERO; model.pair_count()],
        }
    }
}

/// The best deal and the best upper bound so far, for a known set of entities who cannot gain.
struct Findings<'g> {
    game: Game<'g>,
    /// Its gain weights are above 0 for those who cannot gain.
    no_gain: Multipliers,
    may_gain: Vec<bool>,
    /// Each with the bound that it proves.
    deal: Option<(Rational, Deal)>,
    upper: Option<(Rational, Multipliers)>,
}

impl<'g> Findings<'g> {
    fn new(game: Game<'g>, no_gain: Multipliers) -> Self {
        let may_gain = no_gain.gain_weights.iter().map(Rational::is_zero).collect();
        Self {
            game,
            no_gain,
            may_gain,
            deal: None,
            upper: None,
        }
    }

    /// Keeps the deal if all who may gain do, nobody gets less than `eps2`, and it is the best yet.
    /// Returns whether it was valid.
    fn offer_deal(&mut self, deal: Option<Deal>) -> bool {
        let fair =
            |(gain, may): (&Rational, &bool)| gain >= self.game.eps2 && gain.is_positive() == *may;
        let Some(mut deal) = deal.filter(|deal| deal.gains.iter().zip(&self.may_gain).all(fair))
        else {
            return false;
        };
        let (low, high) = self.game.log_product(&deal.gains);
        if self.deal.as_ref().is_none_or(|(best, _)| low >= *best) {
            deal.log_product = if low.is_positive() || high.is_negative() {
                ((&low + high) / Rational::from(2)).to_f64()
            } else {
                0.0
            };
            self.deal = Some((low, deal));
        }
        true
    }

    fn offer_multipliers(&mut self, multipliers: Multipliers) {
        if let Some(ceiling) = self.game.log_ceiling(
            &multipliers.gain_weights,
            &multipliers.prices,
            &self.may_gain,
        ) && self.upper.as_ref().is_none_or(|(best, _)| ceiling < *best)
        {
            self.upper = Some((ceiling, multipliers));
        }
    }

    /// Whether the bounds are within the tolerance divided by `margin`.
    fn within(&self, margin: i64) -> bool {
        let gap = self
            .deal
            .as_ref()
            .zip(self.upper.as_ref())
            .map(|((low, _), (high, _))| Rational::from_f64(float_above(high)) - low);
        gap.is_some_and(|gap| gap * Rational::from(margin) <= self.game.tolerance())
    }

    fn is_proved(&self) -> bool {
        self.within(1)
    }
}

fn float_above(number: &Rational) -> f64 {
    let near = number.to_f64();
    if Rational::from_f64(near) >= *number {
        near
    } else {
        near.next_up()
    }
}

enum Ending<'g> {
    Found(Box<Findings<'g>>),
    Blocked(Obstacle),
}

/// Solves the Nash bargaining problem.
///
/// ```
/// let model = coopnet::io::parse_model(coopnet::example("barter")?.text)?;
/// let bargain = coopnet::nash(&model, &Default::default())?;
/// assert_eq!(bargain.h_star().unwrap(), "6.00000000e1");
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If an entity cannot stand alone and has no `standalone_cost` or shortage price, an option is
/// negative, or the solve would not fit in memory.
pub fn nash(model: &Model, options: &NashOptions) -> Result<Bargain> {
    for amount in [&options.eps1, &options.eps2]
        .into_iter()
        .chain(&options.shortage_price)
    {
        checked_amount(amount.clone())?;
    }
    let control = &options.control;
    control.phase("stand-alone costs");
    let alone = standalone::all_defined(
        model,
        standalone::each_alone(model, options.shortage_price.as_ref()),
    )?;
    let standalone_costs: Vec<_> = alone.iter().map(|alone| alone.cost.clone()).collect();
    let game = Game {
        model,
        standalone_costs: &standalone_costs,
        eps1: &options.eps1,
        eps2: &options.eps2,
    };
    let ending = if options.transfers {
        transfers::settle(game, control)?
    } else {
        settle(game, &alone, control)?
    };
    let mut bargain = Bargain {
        status: Status::Undecided,
        standalone_costs: standalone_costs.clone(),
        deal: None,
        log_product_upper: None,
        obstacle: None,
        options: NashOptions {
            control: Control::default(),
            ..options.clone()
        },
        alone,
        upper: None,
        no_gain: None,
    };
    match ending {
        Ending::Blocked(obstacle) => {
            (bargain.status, bargain.obstacle) = (Status::Infeasible, Some(obstacle))
        }
        Ending::Found(findings) => {
            if let Some((_, deal)) = findings.deal.as_ref().filter(|_| findings.is_proved()) {
                bargain.status = Status::of(deal.gains.iter());
            }
            bargain.no_gain = findings
                .may_gain
                .contains(&false)
                .then_some(findings.no_gain);
            bargain.deal = findings.deal.map(|(_, deal)| deal);
            (bargain.log_product_upper, bargain.upper) = findings
                .upper
                .map(|(bound, proof)| (float_above(&bound), proof))
                .unzip();
        }
    }
    Ok(bargain)
}

fn settle<'g>(game: Game<'g>, alone: &[Alone], control: &Control) -> Result<Ending<'g>> {
    let exclusions = exclusions::Exclusions::find(game, alone);
    let mut hopeful = Findings::new(game, exclusions.proof());
    if exclusions.leave_room() {
        product::maximise(&mut hopeful, Some(&exclusions), control)?;
    }
    if hopeful.is_proved() || control.expired() {
        return Ok(Ending::Found(hopeful.into()));
    }
    Ok(match gainers::decide(game, exclusions.proof(), control)? {
        Ending::Found(mut findings) if findings.deal.is_some() => {
            product::maximise(&mut findings, None, control)?;
            Ending::Found(findings)
        }
        Ending::Found(_) => Ending::Found(hopeful.into()),
        blocked => blocked,
    })
}
