//! The calls, from stand-alone costs to a bargain.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::gainers::{Serving, service};
use super::incumbent::{Negotiation, float_above};
use super::standalone::{self, Standalone};
use super::{Bargain, NashOptions, components, rules};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::model::{DemandRow, Model, checked_amount};
use crate::number::Rational;
use crate::proof::shares::as_shown;
use crate::proof::{BargainRule, Bounds, Game, Market, Status};
use crate::solve::{Precision, least_cost};

impl NashOptions {
    fn check(&self, model: &Model) -> Result<()> {
        model.validate()?;
        for amount in [&self.eps1, &self.eps2]
            .into_iter()
            .chain(&self.shortage_price)
        {
            checked_amount(amount.clone())?;
        }
        self.backlog
            .iter()
            .try_for_each(|randomness| randomness.check(model))?;

        let is_nash = self.rule == BargainRule::Nash;
        let (cause, setting) = match () {
            () if !is_nash && self.transfers => {
                ("only Nash's rule takes side payments", "transfers")
            }
            () if !is_nash && self.slopes => ("only Nash's rule has slopes", "slopes"),
            () if is_nash && self.exact => ("the Nash point is as a rule irrational", "exact"),
            () => return Ok(()),
        };
        Err(Error::needing(
            ErrorKind::Invalid,
            cause,
            "leave out {}, or choose another {}",
            &[setting, "rule"].map(Setting::named),
        ))
    }

    /// Runs `work` on the game that these terms make of a model.
    fn play<T>(
        &self,
        model: &Model,
        work: impl FnOnce(Game<'_>, &[Standalone]) -> Result<T>,
    ) -> Result<T> {
        self.control.phase("stand-alone costs");
        let alone = standalone::all_defined(
            model,
            standalone::each_alone(model, self.shortage_price.as_ref()),
        )?;
        let costs: Vec<_> = alone.iter().map(|alone| alone.cost.clone()).collect();
        work(
            Game {
                model,
                standalone_costs: &costs,
                eps1: &self.eps1,
                eps2: &self.eps2,
            },
            &alone,
        )
    }
}

/// The policy that meets all demand and makes the product of the gains greatest, or the objective of
/// another [rule](NashOptions::rule).
///
/// ```
/// let model = coopnet::io::parse_model(coopnet::example("barter")?.text)?;
/// let bargain = coopnet::nash(&model, &Default::default())?;
/// assert_eq!(bargain.status, coopnet::Status::Agreement);
/// assert!(bargain.deal.unwrap().gains.iter().all(|gain| gain.is_positive()));
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If an entity cannot stand alone and has no price or stated cost, or a term is out of range.
pub fn nash(model: &Model, options: &NashOptions) -> Result<Bargain> {
    options.check(model)?;
    let mut bargain = options.play(model, |game, alone| negotiate(game, alone, options))?;

    if options.slopes && bargain.status != Status::Undecided {
        bargain.slopes = super::slopes::of(model, &bargain);
    }
    if let Some(deal) = &mut bargain.deal {
        deal.policy = as_shown(model, std::mem::take(&mut deal.policy));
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

fn negotiate(game: Game<'_>, alone: &[Standalone], options: &NashOptions) -> Result<Bargain> {
    let mut bargain = Bargain {
        status: Status::Undecided,
        standalone_costs: game.standalone_costs.into(),
        deal: None,
        log_product_upper: None,
        obstacle: None,
        objective: None,
        ideals: Vec::new(),
        slopes: None,
        backlog: None,
        loosest_gain: None,
        options: NashOptions {
            control: Control::default(),
            ..options.clone()
        },
        alone: alone.into(),
        upper: None,
        no_gain: None,
        witnesses: Vec::new(),
        ideal_proofs: Vec::new(),
    };

    // A flow finds at once that demand cannot be met, where the program would be slow to fail.
    let ending = match game
        .model
        .is_flow()
        .then(|| service(game, &options.control))
        .transpose()?
    {
        Some(Serving::Impossible(blocked)) => Some(blocked),
        _ if options.rule != BargainRule::Nash => {
            rules::settle(game, alone, options, &mut bargain)?
        }
        _ => {
            let (ending, loosest_gain) = components::settle(game, alone, options)?;
            bargain.loosest_gain = loosest_gain;
            Some(ending)
        }
    };

    match ending {
        Some(Negotiation::Blocked(mut obstacle)) => {
            obstacle.policy = obstacle.policy.map(|policy| as_shown(game.model, policy));
            bargain.status = Status::Infeasible;
            bargain.obstacle = Some(*obstacle);
        }
        Some(Negotiation::Found(best)) => {
            if let Some((_, deal)) = best.deal.as_ref().filter(|_| best.is_proved(game)) {
                bargain.status = Status::of(deal.gains.iter());
            }
            bargain.no_gain = best.may_gain.contains(&false).then_some(best.no_gain);
            bargain.deal = best.deal.map(|(_, deal)| deal);
            (bargain.log_product_upper, bargain.upper) = best
                .upper
                .map(|(bound, proof)| (float_above(&bound), proof))
                .unzip();
        }
        None => {}
    }
    Ok(bargain)
}

/// Bargains over each row of a table, on all cores. `each` gets the rows in order, each with its model.
///
/// ```
/// let model = coopnet::io::parse_model(coopnet::example("barter")?.text)?;
/// let rows = (1..3).map(|row| Ok(coopnet::io::DemandRow::new(row).demand(&model, 0, 0, 0)));
/// let mut statuses = Vec::new();
/// coopnet::nash_over(&model, rows, &Default::default(), |_, _, bargain| Ok(statuses.push(bargain.status)))?;
/// assert_eq!(statuses.len(), 2);
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// As [`nash()`], with the row named; or the first error of `rows` or `each`.
pub fn nash_over(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    options: &NashOptions,
    mut each: impl FnMut(&DemandRow, &Model, &Bargain) -> Result<()>,
) -> Result<()> {
    options.check(model)?;
    let quiet = NashOptions {
        control: options.control.quiet(),
        ..options.clone()
    };
    let solve = |row: &DemandRow| {
        let varied = row.apply(model)?;
        let bargain = nash(&varied, &quiet).map_err(|error| error.in_row(row.row))?;
        Ok((varied, bargain))
    };
    crate::rows::stream(
        model,
        rows,
        "bargaining over rows",
        &options.control,
        |rows| Ok(rows.par_iter().map(solve).collect()),
        |row, solved: Result<_>| {
            let (varied, bargain) = solved?;
            each(&row, &varied, &bargain).map(ControlFlow::Continue)
        },
    )
}

/// The most that all can gain together, whatever their weights.
pub(crate) fn most_total_gain(model: &Model, options: &NashOptions) -> Result<Option<Bounds>> {
    options.play(model, |game, alone| {
        rules::most_total_gain(game, alone, &options.control)
    })
}

/// Pairs of gains that two entities can reach, and whether they hold every corner of that frontier.
pub(crate) fn pairs_of_gains(
    model: &Model,
    entities: [usize; 2],
    options: &NashOptions,
) -> Result<(Vec<[Rational; 2]>, bool)> {
    options.play(model, |game, alone| {
        rules::pairs_of_gains(game, alone, entities, options)
    })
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
