//! Each weakly connected component bargains on its own.
//!
//! The log product is a sum over the components, so their deals and multipliers join into those of
//! the whole. Solved together, a heavy component would use up the tolerance of all the others.

use rayon::prelude::*;

use super::exclusions::Exclusions;
use super::gainers::{self, Serving};
use super::incumbent::{Incumbent, Negotiation};
use super::standalone::Standalone;
use super::{Deal, NashOptions, Transfer, product, transfers};
use crate::Control;
use crate::error::Result;
use crate::model::{Multipliers, Part, PlanShare, Policy};
use crate::number::Rational;
use crate::proof::Game;

/// A gain is called loose if it may be off by this share,
const LOOSE_SHARE: f64 = 1e-3;
/// and its weight is under this share of the mean of its component.
const LIGHT_SHARE: f64 = 0.1;

/// An entity, and the share of its gain by which that may be off.
type LooseGain = Option<(usize, f64)>;

pub(super) fn settle(
    game: Game<'_>,
    alone: &[Standalone],
    options: &NashOptions,
) -> Result<(Negotiation, LooseGain)> {
    let groups = game.model.components();
    if groups.len() == 1 {
        return settle_one(game, alone, options.transfers, &options.control);
    }

    options.control.phase("bargaining");
    let parts = game.model.parts(groups);
    let settle_part = |part: &Part| {
        let own = |(entity, member): (usize, &usize)| {
            let mut own = alone[*member].clone();
            own.plans = own
                .plans
                .into_iter()
                .map(|share| PlanShare { entity, ..share })
                .collect();
            own
        };
        let alone: Vec<_> = part.members.iter().enumerate().map(own).collect();
        let costs: Vec<_> = alone.iter().map(|alone| alone.cost.clone()).collect();

        let is_main = 2 * alone.len() > game.model.entity_count();
        let control = if is_main {
            options.control.clone()
        } else {
            options.control.quiet()
        };

        settle_one(
            Game {
                model: &part.model,
                standalone_costs: &costs,
                ..game
            },
            &alone,
            options.transfers,
            &control,
        )
    };

    let (endings, loose): (Vec<_>, Vec<_>) = parts
        .par_iter()
        .map(settle_part)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .unzip();

    let loose = parts
        .iter()
        .zip(loose)
        .filter_map(|(part, loose)| loose.map(|(entity, share)| (part.members[entity], share)));
    Ok((
        join(game, &parts, endings, &options.control)?,
        loose.max_by(|one, other| one.1.total_cmp(&other.1)),
    ))
}

fn settle_one(
    game: Game<'_>,
    alone: &[Standalone],
    with_transfers: bool,
    control: &Control,
) -> Result<(Negotiation, LooseGain)> {
    if with_transfers {
        return Ok((transfers::settle(game, control)?, None));
    }

    let exclusions = Exclusions::find(game, alone);
    let mut best = Incumbent::new(exclusions.proof());
    if exclusions.leave_room() {
        product::maximise(game, &mut best, Some(&exclusions), control)?;
    }
    if !best.is_proved(game) && !control.expired() && !control.is_hasty(game.model.pair_count()) {
        match gainers::decide(game, exclusions.proof(), control)? {
            Negotiation::Found(decided) if decided.deal.is_some() => {
                best = *decided;
                product::maximise(game, &mut best, None, control)?;
            }
            Negotiation::Found(_) => {}
            blocked => return Ok((blocked, None)),
        }
    }

    let loose = loosest_gain(game, &best);
    Ok((best.into(), loose))
}

/// A gain off by the share d costs the log product about weight * d^2 / 2.
fn loosest_gain(game: Game<'_>, best: &Incumbent) -> LooseGain {
    let entities = 0..game.model.entity_count();
    let weight = |entity: usize| game.model.weight(entity).to_f64();
    let mean_weight = entities.clone().map(weight).sum::<f64>() / entities.len() as f64;

    let lightest = entities
        .filter(|entity| best.may_gain[*entity])
        .min_by_key(|entity| game.model.weight(*entity))?;
    let share = (2.0 * best.gap()?.to_f64() / weight(lightest)).sqrt();
    (share > LOOSE_SHARE && weight(lightest) < LIGHT_SHARE * mean_weight)
        .then_some((lightest, share))
}

fn lift(part: &Part, own: Multipliers, whole: &mut Multipliers) {
    part.lift(own.gain_weights, &mut whole.gain_weights);
    part.lift_prices(own.prices, &mut whole.prices);
}

fn lift_deal(part: &Part, own: Deal, whole: &mut Deal) {
    part.lift_policy(own.policy, &mut whole.policy);
    part.lift(own.costs, &mut whole.costs);
    part.lift(own.payments, &mut whole.payments);
    part.lift(own.gains, &mut whole.gains);
    let lifted = own.transfers.into_iter().map(|each| Transfer {
        from: part.members[each.from],
        to: part.members[each.to],
        ..each
    });
    whole.transfers.extend(lifted);
}

fn join(
    game: Game<'_>,
    parts: &[Part],
    endings: Vec<Negotiation>,
    control: &Control,
) -> Result<Negotiation> {
    let zeros = vec![Rational::ZERO; game.model.entity_count()];
    let mut no_gain = Multipliers::zero(game.model);
    let mut losing = None;
    let mut upper = Some(no_gain.clone());
    let mut deal = Some(Deal {
        policy: Policy::default(),
        costs: zeros.clone(),
        payments: zeros.clone(),
        gains: zeros,
        transfers: Vec::new(),
        log_product: 0.0,
    });

    for (part, ending) in parts.iter().zip(endings) {
        match ending {
            Negotiation::Blocked(obstacle) => lift(
                part,
                obstacle.multipliers,
                losing.get_or_insert_with(|| Multipliers::zero(game.model)),
            ),
            Negotiation::Found(best) => {
                lift(part, best.no_gain, &mut no_gain);
                upper = upper.zip(best.upper).map(|(mut whole, (_, own))| {
                    lift(part, own, &mut whole);
                    whole
                });
                deal = deal.zip(best.deal).map(|(mut whole, (_, own))| {
                    lift_deal(part, own, &mut whole);
                    whole
                });
            }
        }
    }

    let mut best = Incumbent::new(no_gain);
    if let Some(losing) = losing {
        // A loss is the cause only if all demand can be met.
        return Ok(match gainers::service(game, control)? {
            Serving::Possible(policy) => gainers::loss(losing, policy),
            Serving::Impossible(blocked) => blocked,
            Serving::OutOfTime => best.into(),
        });
    }

    if let Some(deal) = &mut deal {
        deal.policy.sort();
    }
    best.improve_deal(game, deal);
    if let Some(upper) = upper {
        best.improve_upper_bound(game, upper);
    }
    Ok(best.into())
}
