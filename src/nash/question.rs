//! The call, from stand-alone costs to a bargain.

use super::incumbent::{Negotiation, float_above};
use super::{Bargain, NashOptions, components, standalone};
use crate::Control;
use crate::error::Result;
use crate::model::{Model, checked_amount};
use crate::number::Rational;
use crate::proof::shares::as_shown;
use crate::proof::{Game, Market, Status};
use crate::solve::{Precision, least_cost};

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
    model.validate()?;
    options
        .backlog
        .iter()
        .try_for_each(|randomness| randomness.check(model))?;
    for amount in [&options.eps1, &options.eps2]
        .into_iter()
        .chain(&options.shortage_price)
    {
        checked_amount(amount.clone())?;
    }

    options.control.phase("stand-alone costs");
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
    let (ending, loosest_gain) = components::settle(game, &alone, options)?;

    let mut bargain = Bargain {
        status: Status::Undecided,
        standalone_costs: standalone_costs.clone(),
        deal: None,
        log_product_upper: None,
        obstacle: None,
        backlog: None,
        loosest_gain,
        options: NashOptions {
            control: Control::default(),
            ..options.clone()
        },
        alone,
        upper: None,
        no_gain: None,
    };

    match ending {
        Negotiation::Blocked(mut obstacle) => {
            obstacle.policy = obstacle.policy.map(|policy| as_shown(model, policy));
            bargain.status = Status::Infeasible;
            bargain.obstacle = Some(*obstacle);
        }
        Negotiation::Found(best) => {
            if let Some((_, deal)) = best.deal.as_ref().filter(|_| best.is_proved(game)) {
                bargain.status = Status::of(deal.gains.iter());
            }
            bargain.no_gain = best.may_gain.contains(&false).then_some(best.no_gain);
            bargain.deal = best.deal.map(|(_, deal)| super::Deal {
                policy: as_shown(model, deal.policy),
                ..deal
            });
            (bargain.log_product_upper, bargain.upper) = best
                .upper
                .map(|(bound, proof)| (float_above(&bound), proof))
                .unzip();
        }
    }
    if let Some((randomness, deal)) = options.backlog.as_ref().zip(bargain.deal.as_ref()) {
        // The prices of the margin bound every rule more tightly than those of the bargain.
        let solving = crate::SolveOptions {
            control: options.control.clone(),
            ..Default::default()
        };
        let prices = crate::check(model, &solving)?.bottleneck;
        bargain.backlog = Some(randomness.backlog(model, &deal.policy, &prices));
    }
    Ok(bargain)
}

impl Bargain {
    /// The least total cost of meeting the same demand, fair or not, which takes one more solve.
    /// `None` if there is no deal, if it has transfers and so costs least already, or if time ran out.
    ///
    /// # Errors
    /// If the solve would not fit in memory.
    pub fn least_total_cost(&self, model: &Model, control: &Control) -> Result<Option<Rational>> {
        if self.deal.is_none() || self.options.transfers {
            return Ok(None);
        }
        let cheapest = least_cost(
            model,
            Market::Closed(&self.options.eps1),
            Precision::Usual,
            control,
        )?;
        Ok(cheapest.found().map(|cheapest| cheapest.bounds.upper))
    }
}
