//! Decides exactly whether a deal exists, and who can gain in one.
//!
//! Method: raise the least gain of the candidates as far as it goes. If it is above 0 they can all
//! gain at once. If it is below 0, the prices prove infeasibility. If it is 0, the prices prove
//! that those with a priced budget cannot gain; they stop being candidates, and the solve is
//! repeated. The exact solver's prices lie inside the optimal face, so one round usually finds all.

use super::{Deal, Ending, Findings, Multipliers, Obstacle};
use crate::Control;
use crate::error::Result;
use crate::formulation::{Program, needs};
use crate::lp::solve_exactly;
use crate::margin::SolveOptions;
use crate::margin::ray::Ray;
use crate::model::Policy;
use crate::number::Rational;
use crate::proof::Cause;
use crate::proof::bounds::Game;

pub(super) enum Service {
    Possible(Policy),
    Impossible(Obstacle),
    OutOfTime,
}

/// Whether every queue can get its demand plus `eps1`, whatever it costs.
pub(super) fn service(game: Game<'_>, control: &Control) -> Result<Service> {
    let model = game.model;
    if model.queues().next().is_none() {
        return Ok(Service::Possible(Policy::default()));
    }
    let base = needs(model, game.eps1)
        .into_iter()
        .map(Option::unwrap_or_default)
        .collect();
    let reach = Ray::even(model, base).reach(
        model,
        true,
        &SolveOptions {
            control: control.clone(),
            ..SolveOptions::default()
        },
    )?;
    Ok(match reach.bounds() {
        Some(bounds) if !bounds.lower.is_negative() => Service::Possible(reach.policy),
        Some(bounds) if bounds.upper.is_negative() => {
            let short = |entity: &usize| {
                reach.prices[model.pairs_of(*entity)]
                    .iter()
                    .any(Rational::is_positive)
            };
            let entities = (0..model.entity_count()).filter(short).collect();
            let multipliers = Multipliers {
                prices: reach.prices,
                ..Multipliers::zero(model)
            };
            Service::Impossible(Obstacle {
                cause: Cause::Demand,
                entities,
                multipliers,
                policy: None,
            })
        }
        _ => Service::OutOfTime,
    })
}

/// Someone with a gain weight must lose, though `policy` meets the demand.
pub(super) fn loss(multipliers: Multipliers, policy: Policy) -> Obstacle {
    let entities = (0..multipliers.gain_weights.len())
        .filter(|entity| multipliers.gain_weights[*entity].is_positive());
    Obstacle {
        cause: Cause::Loss,
        entities: entities.collect(),
        multipliers,
        policy: Some(policy),
    }
}

/// `no_gain` proves that some cannot gain. The findings hold no deal only if time ran out.
pub(super) fn decide<'g>(
    game: Game<'g>,
    mut no_gain: Multipliers,
    control: &Control,
) -> Result<Ending<'g>> {
    let model = game.model;
    let served = match service(game, control)? {
        Service::Possible(policy) => policy,
        Service::Impossible(obstacle) => return Ok(Ending::Blocked(obstacle)),
        Service::OutOfTime => return Ok(Ending::Found(Findings::new(game, no_gain).into())),
    };
    // The first round covers everyone, since that is what proves a loss.
    let mut candidates = vec![true; model.entity_count()];
    loop {
        control.phase("finding who can gain");
        let mut program = Program::of(model, &needs(model, game.eps1))?;
        let first = program.rows.len();
        for (entity, cost) in game.standalone_costs.iter().enumerate() {
            program.add_budget(model, entity, cost - game.eps2);
        }
        // Each gain is measured in its own entity's unit of cost.
        let raised = (0..candidates.len())
            .filter(|entity| candidates[*entity])
            .map(|entity| first + entity);
        let level = program.add_level(
            raised
                .map(|row| {
                    (
                        row,
                        Rational::ONE.times_power_of_two(program.rows[row].unit),
                    )
                })
                .collect(),
        );
        let Some(optimum) = solve_exactly(&program, control).optimum() else {
            return Ok(Ending::Found(Findings::new(game, no_gain).into()));
        };
        let prices = program.queue_prices(model, |row| optimum.prices[row].clone());
        let proof = Multipliers {
            gain_weights: optimum.prices[first..].to_vec(),
            prices,
        };
        if optimum.values[level].is_negative() {
            return Ok(Ending::Blocked(loss(proof, served)));
        }
        let all_gain = optimum.values[level].is_positive() || game.eps2.is_positive();
        if !all_gain {
            // S is convex and scales with its multipliers, so a sum of such proofs is one too.
            no_gain
                .gain_weights
                .iter_mut()
                .zip(proof.gain_weights)
                .for_each(|(sum, weight)| *sum += weight);
            no_gain
                .prices
                .iter_mut()
                .zip(proof.prices)
                .for_each(|(sum, price)| *sum += price);
            candidates = no_gain.gain_weights.iter().map(Rational::is_zero).collect();
        }
        if all_gain || !candidates.contains(&true) {
            let mut findings = Findings::new(game, no_gain);
            findings.offer_deal(Deal::of(game, program.exact_policy(&optimum.values)));
            return Ok(Ending::Found(findings.into()));
        }
    }
}
