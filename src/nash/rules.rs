//! The utilitarian, egalitarian and Kalai-Smorodinsky bargains, and the gains that two entities can reach.
//!
//! Terms: an entity's *ideal* is the most that it could gain. A *witness* is a deal that is kept only
//! to show that somebody can gain so much.
//! Source: Thomson, *Cooperative models of bargaining* (1994).

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::exclusions::Exclusions;
use super::frontier::{Enough, Frontier, Reach};
use super::incumbent::Negotiation;
use super::standalone::Standalone;
use super::{Bargain, Deal, NashOptions};
use crate::control::Control;
use crate::error::Result;
use crate::model::{Multipliers, Policy};
use crate::number::Rational;
use crate::proof::goal::{GainGoal, IdealProof, plain_ideal};
use crate::proof::{BargainRule, Bounds, Game, Status};

/// As close as a margin. An ideal counts twice in the bounds of the bargain, so it must be closer.
const OBJECTIVE: Enough = Enough::OnePartIn(10_000_000);
const IDEAL: Enough = Enough::OnePartIn(50_000_000);
/// Many entities can often be spared all their cost at once. One in each of these many is tried together.
const STRIDES: [usize; 3] = [2, 4, 8];
/// The most edges that are sought of what two entities can reach, exactly and in floats.
const MOST_EXACT_EDGES: usize = 400;
const MOST_ROUNDED_EDGES: usize = 12;

/// Bounds on each ideal, and their proof.
struct Ideals {
    bounds: Vec<Bounds>,
    witnesses: Vec<Policy>,
    proofs: Vec<IdealProof>,
}

/// `None` if time runs out.
fn ideals(frontier: &Frontier<'_>, enough: Enough, control: &Control) -> Result<Option<Ideals>> {
    let (game, quiet) = (frontier.game, control.quiet());
    let count = game.model.entity_count();
    let mut found = Ideals {
        bounds: vec![Bounds::exactly(Rational::ZERO); count],
        witnesses: Vec::new(),
        proofs: Vec::new(),
    };
    let mut pending = frontier.gainers.may_gain.clone();
    let left = |pending: &[bool]| pending.iter().filter(|is_pending| **is_pending).count();

    control.phase("ideals");
    for stride in STRIDES {
        if left(&pending) <= stride * stride * 2 {
            break;
        }
        let together = |part: usize| {
            let goal = GainGoal::gains_of(game.model, |entity| {
                pending[entity] && entity % stride == part
            });
            frontier.best(&goal, enough, false, &quiet)
        };
        let reaches: Vec<_> = (0..stride)
            .into_par_iter()
            .map(together)
            .collect::<Result<_>>()?;
        for (_, deal) in reaches.into_iter().filter_map(|reach| reach.deal) {
            let before = left(&pending);
            for (entity, gain) in deal.gains.iter().enumerate() {
                if plain_ideal(game, entity) == Some(gain) && std::mem::take(&mut pending[entity]) {
                    found.bounds[entity] = Bounds::exactly(gain.clone());
                }
            }
            found
                .witnesses
                .extend((left(&pending) < before).then_some(deal.policy));
        }
    }

    let done = AtomicUsize::new(count - left(&pending));
    let alone = |entity: usize| {
        if control.expired() {
            return Ok(None);
        }
        let reach = frontier.best(
            &GainGoal::gains_of(game.model, |other| other == entity),
            enough,
            false,
            &quiet,
        )?;
        control.share(
            "ideals",
            (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / count as f64,
        );
        let Reach {
            deal: Some((lower, deal)),
            upper: Some((upper, multipliers)),
            is_settled: true,
        } = reach
        else {
            return Ok(None);
        };
        let (upper, proof) = match plain_ideal(game, entity) {
            Some(plain) if *plain <= upper => (plain.clone(), None),
            _ => (upper, Some(IdealProof::new(entity, multipliers))),
        };
        Ok(Some((entity, Bounds { lower, upper }, deal.policy, proof)))
    };
    let each = (0..count)
        .into_par_iter()
        .filter(|entity| pending[*entity])
        .map(alone);
    let Some(each) = each.collect::<Result<Option<Vec<_>>>>()? else {
        return Ok(None);
    };
    for (entity, bounds, witness, proof) in each {
        found.bounds[entity] = bounds;
        found.witnesses.push(witness);
        found.proofs.extend(proof);
    }
    Ok(Some(found))
}

/// Fills in a bargain under any rule but Nash's. Returns the ending instead if there is no deal to fill in.
pub(super) fn settle(
    game: Game<'_>,
    alone: &[Standalone],
    options: &NashOptions,
    bargain: &mut Bargain,
) -> Result<Option<Negotiation>> {
    let NashOptions {
        rule,
        exact,
        control,
        ..
    } = options;
    let [enough, of_ideals] =
        [OBJECTIVE, IDEAL].map(|usual| if *exact { Enough::Exact } else { usual });
    let exclusions = Exclusions::find(game, alone);

    // An egalitarian deal shows by itself who can gain.
    let hopeful: Vec<_> = (0..alone.len())
        .map(|entity| !exclusions.excludes(entity))
        .collect();
    let first =
        (*rule == BargainRule::Egalitarian).then(|| GainGoal::of(*rule, game.model, &hopeful, &[]));
    let (frontier, mut reach) = match Frontier::open(
        game,
        &exclusions,
        first.as_ref().map(|goal| (goal, enough)),
        control,
    )? {
        Ok(opened) => opened,
        Err(ending) => return Ok(Some(ending)),
    };
    let may_gain = &frontier.gainers.may_gain;
    let shown = frontier.gainers.deal.clone().map(|(_, deal)| deal);

    let mut has_goal = true;
    if *rule == BargainRule::KalaiSmorodinsky {
        match ideals(&frontier, of_ideals, control)? {
            Some(found) => {
                (bargain.ideals, bargain.witnesses, bargain.ideal_proofs) =
                    (found.bounds, found.witnesses, found.proofs)
            }
            None => has_goal = false,
        }
    }
    if !may_gain.contains(&true) {
        let deal = shown.clone().map(|deal| (Rational::ZERO, deal));
        reach = Reach {
            deal,
            upper: Some((Rational::ZERO, Multipliers::zero(game.model))),
            is_settled: true,
        };
    } else if has_goal && !reach.is_settled {
        control.phase("bargaining");
        reach = frontier.best(
            &GainGoal::of(*rule, game.model, may_gain, &bargain.ideals),
            enough,
            true,
            control,
        )?;
    }

    if reach.is_settled {
        bargain.status = Status::of_gainers(may_gain.iter().copied());
    }
    bargain.objective = reach.bounds();
    bargain.upper = reach
        .upper
        .map(|(_, multipliers)| multipliers)
        .filter(|_| bargain.objective.is_some());
    bargain.deal = reach
        .deal
        .map(|(_, deal)| deal)
        .or(shown.clone())
        .map(|deal| deal.with_log_product(game));
    // A sum may leave nothing to somebody who could gain.
    let hides_a_gain = |deal: &Deal| {
        deal.gains
            .iter()
            .zip(may_gain)
            .any(|(gain, may)| *may && gain.is_zero())
    };
    if bargain.deal.as_ref().is_some_and(hides_a_gain) {
        bargain.witnesses.extend(shown.map(|deal| deal.policy));
    }
    bargain.no_gain = may_gain
        .contains(&false)
        .then_some(frontier.gainers.no_gain);
    Ok(None)
}

/// The most that all can gain together, whatever their weights. `None` if there is no deal, or no time.
pub(super) fn most_total_gain(
    game: Game<'_>,
    alone: &[Standalone],
    control: &Control,
) -> Result<Option<Bounds>> {
    let exclusions = Exclusions::find(game, alone);
    let Ok((frontier, _)) = Frontier::open(game, &exclusions, None, control)? else {
        return Ok(None);
    };
    let goal = GainGoal::gains_of(game.model, |entity| frontier.gainers.may_gain[entity]);
    let reach = frontier.best(&goal, OBJECTIVE, false, control)?;
    Ok(reach.bounds().filter(|_| reach.is_settled))
}

/// Pairs of gains that two entities can reach, and whether every corner of their frontier is among them.
///
/// Between two known pairs, the best deal across the line that joins them is a new pair, or shows that
/// line to be an edge (Aneja and Nair, *Bicriteria transportation problem*, 1979).
pub(super) fn pairs_of_gains(
    game: Game<'_>,
    alone: &[Standalone],
    entities: [usize; 2],
    options: &NashOptions,
) -> Result<(Vec<[Rational; 2]>, bool)> {
    let control = &options.control.quiet();
    let exclusions = Exclusions::find(game, alone);
    let frontier = match Frontier::open(game, &exclusions, None, control)? {
        Ok((frontier, _)) => frontier,
        Err(ending) => return Ok((Vec::new(), matches!(ending, Negotiation::Blocked(_)))),
    };
    let (enough, most) = if options.exact {
        (Enough::Exact, MOST_EXACT_EDGES)
    } else {
        (OBJECTIVE, MOST_ROUNDED_EDGES)
    };
    let furthest = |direction: &[Rational; 2]| {
        let mut factors = vec![Rational::ZERO; alone.len()];
        for (entity, factor) in entities
            .iter()
            .zip(direction)
            .filter(|(entity, _)| frontier.gainers.may_gain[**entity])
        {
            factors[*entity] = factor.clone();
        }
        let reach = frontier.best(&GainGoal::Sum(factors), enough, false, control)?;
        let deal = reach.deal.filter(|_| reach.is_settled);
        Ok::<_, crate::Error>(
            deal.map(|(_, deal)| entities.map(|entity| deal.gains[entity].clone())),
        )
    };

    let ends = furthest(&[Rational::ZERO, Rational::ONE])?
        .zip(furthest(&[Rational::ONE, Rational::ZERO])?);
    let Some((top, right)) = ends else {
        return Ok((Vec::new(), false));
    };
    let mut pairs = vec![top.clone(), right.clone()];
    let mut open = std::collections::VecDeque::from([(top, right)]);
    for _ in 0..most {
        let Some((top, right)) = open.pop_front() else {
            return Ok((pairs, options.exact));
        };
        let across = [&top[1] - &right[1], &right[0] - &top[0]];
        if !across.iter().all(Rational::is_positive) {
            continue;
        }
        let Some(found) = furthest(&across)? else {
            break;
        };
        if crate::proof::bounds::dot(&across, &found) > crate::proof::bounds::dot(&across, &top) {
            open.extend([(top, found.clone()), (found.clone(), right)]);
            pairs.push(found);
        }
    }
    Ok((pairs, false))
}
