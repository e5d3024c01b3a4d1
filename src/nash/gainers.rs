//! Decides exactly whether a deal exists, and who can gain in one.
//!
//! Method: raise the least gain of the candidates as far as it goes. If it is above 0 they can all
//! gain at once. If it is below 0, the prices prove infeasibility. If it is 0, the prices prove
//! that those with a priced budget cannot gain; they stop being candidates, and the solve is
//! repeated. The exact solver's prices lie inside the optimal face, so one round usually finds all.

use super::incumbent::{Incumbent, Negotiation};
use super::{Deal, Obstacle};
use crate::Control;
use crate::error::Result;
use crate::formulation::{Formulation, Request, Rounding, needs};
use crate::lp::{HANDOVER_ERROR, InteriorPoint, exact, well_scaled};
use crate::model::{Multipliers, Policy};
use crate::number::Rational;
use crate::proof::{Cause, Game};
use crate::solve::{ParametricDemand, SolveOptions, highest_parameter};

/// The error at which a clear loss, or a deal in which all gain, is sought in floats.
const CLEAR_ERROR: f64 = 1e-8;

pub(super) enum Serving {
    Possible(Policy),
    Impossible(Negotiation),
    OutOfTime,
}

/// Whether every queue can get its demand plus `eps1`, whatever it costs.
pub(super) fn service(game: Game<'_>, control: &Control) -> Result<Serving> {
    let model = game.model;
    if model.queues().next().is_none() {
        return Ok(Serving::Possible(Policy::default()));
    }

    let base = needs(model, game.eps1)
        .into_iter()
        .map(Option::unwrap_or_default)
        .collect();
    let options = SolveOptions {
        control: control.clone(),
        ..SolveOptions::default()
    };
    let bracket = highest_parameter(model, &ParametricDemand::even(model, base), true, &options)?;

    Ok(match bracket.bounds() {
        Some(bounds) if !bounds.lower.is_negative() => Serving::Possible(bracket.policy),
        Some(bounds) if bounds.upper.is_negative() => {
            let is_short = |entity: &usize| {
                bracket.prices.demand[model.pairs_of(*entity)]
                    .iter()
                    .any(Rational::is_positive)
            };
            let entities = (0..model.entity_count()).filter(is_short).collect();
            let multipliers = Multipliers {
                prices: bracket.prices,
                ..Multipliers::zero(model)
            };

            Serving::Impossible(Negotiation::Blocked(
                Obstacle {
                    cause: Cause::Demand,
                    entities,
                    multipliers,
                    policy: None,
                }
                .into(),
            ))
        }
        _ => Serving::OutOfTime,
    })
}

/// Someone with a gain weight must lose, though `policy` meets the demand.
pub(super) fn loss(multipliers: Multipliers, policy: Policy) -> Negotiation {
    let weights = &multipliers.gain_weights;
    let entities = (0..weights.len())
        .filter(|entity| weights[*entity].is_positive())
        .collect();
    Negotiation::Blocked(
        Obstacle {
            cause: Cause::Loss,
            entities,
            multipliers,
            policy: Some(policy),
        }
        .into(),
    )
}

/// `no_gain` proves that some cannot gain. What is found holds no deal only if time ran out.
pub(super) fn decide(
    game: Game<'_>,
    mut no_gain: Multipliers,
    control: &Control,
) -> Result<Negotiation> {
    let model = game.model;
    let served = match service(game, control)? {
        Serving::Possible(policy) => policy,
        Serving::Impossible(blocked) => return Ok(blocked),
        Serving::OutOfTime => return Ok(Incumbent::new(no_gain).into()),
    };

    // The first round covers everyone, since that is what proves a loss.
    let mut candidates = vec![true; model.entity_count()];
    loop {
        control.phase("finding who can gain");
        let mut formulation = Formulation::new(
            model,
            Request::new(model, &needs(model, game.eps1)).with_sales(),
        )?;
        let first = formulation.rows.len();
        for (entity, cost) in game.standalone_costs.iter().enumerate() {
            formulation.add_budget(entity, cost - game.eps2);
        }

        // Each gain is measured in its own entity's unit of cost.
        let raised = (0..candidates.len())
            .filter(|entity| candidates[*entity])
            .map(|entity| first + entity);

        let entries = raised
            .map(|row| {
                (
                    row,
                    Rational::ONE.times_power_of_two(formulation.program.rows[row].unit),
                )
            })
            .collect();
        let least_gain = formulation.add_parameter(entries);
        let multipliers = |price: &dyn Fn(usize) -> Rational, rounding| {
            let gain_weights: Vec<_> = (first..formulation.rows.len()).map(price).collect();
            let prices =
                formulation.prices(model, price, |entity| Some(&gain_weights[entity]), rounding);
            Multipliers {
                gain_weights,
                prices,
            }
        };

        // Only a least gain of exactly 0 needs the exact solve. Either sign survives rounding.
        let scaled = well_scaled(&formulation.program, control);
        let mut method = InteriorPoint::new(&scaled);
        if !formulation.program.is_small() && method.advance_to(CLEAR_ERROR, control) {
            let estimate = method.estimate();
            let proof = multipliers(
                &|row| scaled.exact_price(row, estimate.tight_price(row)),
                Rounding::Up,
            );
            if game
                .most_weighted_gain(&proof)
                .is_some_and(|most| most.is_negative())
            {
                return Ok(loss(proof, served));
            }
            let values = method.projected_values(&estimate, control);
            let deal = Deal::of(game, formulation.rounded_policy(model, &scaled, &values));
            let mut best = Incumbent::new(no_gain.clone());
            if best.improve_deal(game, deal) {
                return Ok(best.into());
            }
        }

        method.advance_to(HANDOVER_ERROR, control);
        let start = method.exact_start(control);
        let Some(optimum) = exact::solve(&formulation.program, start, control).optimum() else {
            return Ok(Incumbent::new(no_gain).into());
        };
        let proof = multipliers(&|row| optimum.prices[row].clone(), Rounding::None);
        if optimum.values[least_gain].is_negative() {
            return Ok(loss(proof, served));
        }

        let all_gain = optimum.values[least_gain].is_positive() || game.eps2.is_positive();
        if !all_gain {
            // S is convex and scales with its multipliers, so a sum of such proofs is one too.
            no_gain.add(&Rational::ONE, &proof);
            candidates = no_gain.gain_weights.iter().map(Rational::is_zero).collect();
        }
        if all_gain || !candidates.contains(&true) {
            let mut best = Incumbent::new(no_gain);
            best.improve_deal(
                game,
                Deal::of(game, formulation.exact_policy(model, &optimum.values)),
            );
            return Ok(best.into());
        }
    }
}
