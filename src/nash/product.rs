//! Opt_N: the greatest log product for the entities that may gain.
//!
//! The interior-point method searches. Its answer is rounded to a policy that must meet every
//! constraint exactly. Where the program has no interior, rounding cannot do that, and the answer is
//! projected onto the constraints in rational arithmetic. What is still not proved goes to `grid`.

use super::exclusions::Exclusions;
use super::incumbent::Incumbent;
use super::statement::BargainProgram;
use super::{Deal, grid};
use crate::Control;
use crate::error::Result;
use crate::formulation::{Formulation, Freedom, Request, Rounding, RowRole, needs, use_spare};
use crate::lp::{Estimate, HANDOVER_ERROR, InteriorPoint, Scaled, Step, exact, solve_exactly};
use crate::model::{Multipliers, Policy};
use crate::number::Rational;
use crate::proof::Game;
use crate::proof::bounds::{output, side_by_side};

/// The errors at which a proof is tried. The first is just within the tolerance.
const TARGETS: [f64; 3] = [8e-9, 3e-10, HANDOVER_ERROR];
/// A small model gets every digit, so that its figures come out clean.
const SMALL_TARGETS: [f64; 1] = [1e-13];
/// A plan's share may move by one part in each of these, in turn, to a simple fraction.
const CLOSENESS: [i64; 3] = [10_000, 10_000_000, 10_000_000_000];

/// With `exclusions` this is a first attempt, which gives up when someone else seems unable to gain.
/// Without, `best` holds a deal in which all who can gain do.
pub(super) fn maximise(
    game: Game<'_>,
    best: &mut Incumbent,
    exclusions: Option<&Exclusions<'_>>,
    control: &Control,
) -> Result<()> {
    if !best.may_gain.contains(&true) {
        best.improve_upper_bound(game, Multipliers::zero(game.model));
        return Ok(());
    }

    control.phase("stating the program");
    let statement = BargainProgram::new(game, &best.may_gain, exclusions)?;
    let program = &statement.formulation.program;
    let scaled = Scaled::new(program);
    let mut method = InteriorPoint::new(&scaled);

    for target in if program.is_small() {
        &SMALL_TARGETS[..]
    } else {
        &TARGETS
    } {
        let mut is_moving = true;
        while is_moving && method.error() > *target {
            is_moving = method.step(*target, control) == Step::Taken
                && !(exclusions.is_some() && method.has_collapsed());
        }

        try_point(
            &statement,
            &scaled,
            &mut method,
            best,
            !is_moving || *target <= HANDOVER_ERROR,
            control,
        );
        if best.is_proved(game) || !is_moving {
            break;
        }
    }

    if !best.is_proved(game) && exclusions.is_none() {
        let Some(feasible) = exact::solve(program, method.exact_start(control), control).optimum()
        else {
            return Ok(());
        };
        best.improve_deal(
            game,
            statement.deal(
                statement
                    .formulation
                    .exact_policy(game.model, &feasible.values),
            ),
        );
        if !best.is_proved(game) {
            grid::refine(best, statement.clone(), feasible.restart, control);
        }
    }

    if program.is_small() && best.is_proved(game) {
        tidy(game, best, control)?;
    }
    Ok(())
}

/// Rounds the method's point. At its `last` point, or if that fails, nothing is taken for 0.
fn try_point(
    statement: &BargainProgram<'_>,
    scaled: &Scaled<'_>,
    method: &mut InteriorPoint<'_>,
    best: &mut Incumbent,
    is_last: bool,
    control: &Control,
) {
    control.phase("proving");
    let game = statement.game;
    let estimate = method.estimate();
    let mut deal = |estimate: &Estimate| {
        statement.deal(statement.formulation.rounded_policy(
            game.model,
            scaled,
            &method.projected_values(estimate, control),
        ))
    };

    let is_budget = |row: usize| matches!(statement.formulation.rows[row], RowRole::Budget(_));
    let tight_price = |row: usize| {
        if is_budget(row) {
            estimate.prices[row]
        } else {
            estimate.tight_price(row)
        }
    };

    let price = |row: usize| scaled.exact_price(row, tight_price(row));
    let (rounded, ()) = side_by_side(
        game.model,
        || deal(&estimate),
        || best.improve_upper_bound(game, statement.multipliers(price, Rounding::Up)),
    );
    let is_valid = best.improve_deal(game, rounded);

    if !best.is_proved(game) && (!is_valid || is_last) {
        best.improve_upper_bound(
            game,
            statement.multipliers(
                |row| scaled.exact_price(row, estimate.prices[row]),
                Rounding::Up,
            ),
        );
        if !scaled.program.is_small() {
            best.improve_deal(game, deal(&estimate.with_every_column()));
        }
    }
}

/// Swaps the deal for one in simple fractions, if that is feasible and no worse.
fn tidy(game: Game<'_>, best: &mut Incumbent, control: &Control) -> Result<()> {
    for closeness in CLOSENESS {
        let Some((_, deal)) = &best.deal else { break };
        let mut plans = deal.policy.plans.clone();
        for share in &mut plans {
            share.probability = share
                .probability
                .simplest_within(&(&share.probability / Rational::from(closeness)));
        }

        let mut by_entity = plans.chunk_by(|one, other| one.entity == other.entity);
        let is_over_time = by_entity.any(|own| {
            own.iter().map(|share| &share.probability).sum::<Rational>() > Rational::ONE
        });
        if !is_over_time && let Some(policy) = serve_from(game, Policy::of_plans(plans), control)? {
            best.improve_deal(game, Deal::of(game, policy.clone()));
            if best
                .deal
                .as_ref()
                .is_some_and(|(_, kept)| kept.policy == policy)
            {
                break;
            }
        }
    }
    Ok(())
}

/// Completes a choice of plans with free service that meets every need, if there is any.
fn serve_from(game: Game<'_>, plans: Policy, control: &Control) -> Result<Option<Policy>> {
    let model = game.model;
    let needs = needs(model, game.eps1);
    let request = Request {
        supply: &output(model, &plans),
        freedom: &|_| Freedom::NoPlans,
        ..Request::new(model, &needs)
    };
    let formulation = Formulation::new(model, request)?;
    let Some(optimum) = solve_exactly(&formulation.program, control).optimum() else {
        return Ok(None);
    };

    let mut policy = Policy {
        plans: plans.plans,
        ..formulation.exact_policy(model, &optimum.values)
    };
    use_spare(model, &mut policy, |entity, pair| {
        model.is_queue(pair) && !model.sells(entity)
    });
    Ok(Some(policy))
}
