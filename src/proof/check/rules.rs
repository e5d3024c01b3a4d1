//! Checks who can gain, the ideals and the objective of a bargain under any rule but Nash's.

use rayon::prelude::*;

use super::rows::operations;
use crate::model::Multipliers;
use crate::number::Rational;
use crate::proof::bounds::{close_enough, costs, least_slack, received};
use crate::proof::evidence::each;
use crate::proof::flows::breach;
use crate::proof::goal::{GainGoal, plain_ideal};
use crate::proof::scenario::Scenario;
use crate::proof::{BargainRule, Bounds, Checked, Game, Status, record, refute, require};

/// The share by which each proved bound of an ideal may miss the float that is shown.
const IDEAL_PRECISION: f64 = 1e-7;

/// The gains under a witness, which must be a deal like any other.
fn witnessed_gains(
    game: Game<'_>,
    row: &Scenario,
    at: usize,
    witness: &record::Operation,
) -> Checked<Vec<Rational>> {
    let (model, claim) = (game.model, &format!("proof.witnesses[{at}]"));
    let operation = operations(
        std::slice::from_ref(row),
        claim,
        std::slice::from_ref(witness),
    )?
    .remove(0);
    let is_plain = operation.unserved.is_empty() && operation.policy.is_some();
    let policy = operation.policy.unwrap_or_default();

    let serves =
        least_slack(model, &received(model, &policy)).is_none_or(|slack| slack >= *game.eps1);
    let gains: Vec<_> = game
        .standalone_costs
        .iter()
        .zip(costs(model, &policy))
        .map(|(alone, cost)| alone - cost)
        .collect();
    require!(
        is_plain
            && serves
            && breach(model, &policy).is_none()
            && gains.iter().all(|gain| gain >= game.eps2),
        claim,
        "it breaks a limit, leaves a queue short, or lets somebody lose"
    );
    Ok(gains)
}

/// By entity, the most that it gains under the deal or any witness.
fn most_shown(
    game: Game<'_>,
    record: &record::Nash<'_>,
    gains: &[Rational],
) -> Checked<Vec<Rational>> {
    let row = Scenario::new(Rational::ONE, game.model.without_stores_of_row());
    let witnesses = record.proof.witnesses.par_iter().enumerate();
    witnesses
        .map(|(at, witness)| witnessed_gains(game, &row, at, witness))
        .try_reduce(
            || gains.to_vec(),
            |one, other| {
                Ok(one
                    .into_iter()
                    .zip(other)
                    .map(|(one, other)| one.max(other))
                    .collect())
            },
        )
}

fn ideals(
    game: Game<'_>,
    record: &record::Nash<'_>,
    shown: Vec<Rational>,
    may_gain: &[bool],
) -> Checked<Vec<Bounds>> {
    let plain = |(entity, may): (usize, &bool)| {
        if *may {
            plain_ideal(game, entity).cloned()
        } else {
            Some(Rational::ZERO)
        }
    };
    let mut uppers: Vec<_> = may_gain.iter().enumerate().map(plain).collect();
    let ceilings: Vec<_> = record
        .proof
        .ideals
        .par_iter()
        .map(|proof| proof.ceiling(game))
        .collect();
    each("proof.ideals", &record.proof.ideals, |at, proof| {
        require!(ceilings[at].is_some(), "", "its multipliers prove nothing");
        uppers[proof.entity] = uppers[proof.entity]
            .take()
            .into_iter()
            .chain(ceilings[at].clone())
            .min();
        Ok(())
    })?;

    each("entities", &record.entities, |entity, entry| {
        let (lower, upper) = (shown[entity].clone(), uppers[entity].clone());
        let upper = upper.ok_or_else(|| refute(".ideal", "nothing bounds it from above"))?;
        // The bargain may itself show more than the witness of that ideal did.
        let is_within = |ideal: f64| {
            [&lower, &upper]
                .iter()
                .all(|bound| (bound.to_f64() - ideal).abs() <= IDEAL_PRECISION * ideal)
        };
        require!(
            entry.ideal.is_some_and(is_within),
            ".ideal",
            "it is only proved to lie from {} to {}",
            lower.to_figure(17),
            upper.to_figure(17)
        );
        Ok(Bounds { lower, upper })
    })
}

/// Returns the bounds on the ideals, if the rule has any.
pub(super) fn verify(
    game: Game<'_>,
    record: &record::Nash<'_>,
    gains: Option<&[Rational]>,
    may_gain: &[bool],
    multipliers: Option<Multipliers>,
) -> Checked<Vec<Bounds>> {
    let is_settled = !matches!(record.status, Status::Infeasible | Status::Undecided);
    let claimed = record.objective.as_ref().and_then(Option::as_ref);
    require!(
        claimed.is_some() == multipliers.is_some()
            && (claimed.is_some() || !is_settled)
            && (claimed.is_none() || gains.is_some()),
        "objective",
        "it, its policy or its multipliers are missing"
    );

    let nothing = vec![Rational::ZERO; may_gain.len()];
    let shown = most_shown(game, record, gains.unwrap_or(&nothing))?;
    require!(
        !is_settled
            || shown
                .iter()
                .map(Rational::is_positive)
                .eq(may_gain.iter().copied())
                && record.status == Status::of(shown.iter()),
        "status",
        "the deal, its witnesses and `no_gain` do not make it {}",
        record.status
    );

    let is_of_ideals = record.rule == BargainRule::KalaiSmorodinsky;
    let has_ideals = !record.proof.ideals.is_empty()
        || record.entities.iter().any(|entry| entry.ideal.is_some());
    require!(
        is_of_ideals || !has_ideals,
        "rule",
        "only kalai-smorodinsky has ideals"
    );
    let ideals = match has_ideals || is_of_ideals && claimed.is_some() {
        true => ideals(game, record, shown, may_gain)?,
        false => Vec::new(),
    };

    let (Some(claimed), Some(gains), Some(multipliers)) = (claimed, gains, multipliers) else {
        return Ok(ideals);
    };
    let goal = GainGoal::of(record.rule, game.model, may_gain, &ideals);
    let floor = goal.floor(gains);
    require!(
        claimed.lower <= floor,
        "objective.lower",
        "the deal only earns {}",
        floor.to_figure(17)
    );
    let ceiling = goal.ceiling(game, &multipliers);
    require!(
        ceiling.is_some_and(|ceiling| claimed.upper >= ceiling),
        "objective.upper",
        "the multipliers do not prove it"
    );
    require!(
        (claimed.lower.to_f64()..=claimed.upper.to_f64()).contains(&claimed.value),
        "objective.value",
        "it is outside the bounds"
    );
    require!(
        !is_settled || close_enough(&claimed.lower, &claimed.upper, &Rational::ZERO),
        "objective",
        "its bounds are too far apart"
    );
    Ok(ideals)
}
