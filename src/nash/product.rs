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
use crate::error::{Error, Result};
use crate::formulation::{Formulation, Freedom, Request, Rounding, RowRole, needs, use_spare};
use crate::lp::exact::{self, Optimum};
use crate::lp::search::{Depth, Evidence, Method, Point, Search, solve_exactly, thinned};
use crate::model::{Multipliers, Policy};
use crate::number::Rational;
use crate::proof::Game;
use crate::proof::bounds::{output, side_by_side};

/// The error at which the first proof is tried, just within the tolerance. A small model gets every
/// digit, so that its figures come out clean.
const FIRST_TARGET: f64 = 8e-9;
const SMALL_TARGET: f64 = 1e-13;

/// A projection that needs more pivots than this waits for a better point.
const PROJECTION_PIVOTS: usize = 30;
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
    let target = if program.is_small() {
        SMALL_TARGET
    } else {
        FIRST_TARGET
    };
    let depth = if exclusions.is_some() {
        Depth::Attempt
    } else {
        Depth::Proof
    };
    let mut evidence = ProductEvidence {
        statement: &statement,
        projects: exclusions.is_none() && !program.is_small(),
        best,
        control,
    };
    Search::new(Method::Interior, depth, target, control).run(program, &mut evidence)?;

    if program.is_small() && best.is_proved(game) {
        tidy(game, best, control)?;
    }
    Ok(())
}

struct ProductEvidence<'a> {
    statement: &'a BargainProgram<'a>,
    /// Whether the program is likely to have no interior, and too large to be solved exactly.
    projects: bool,
    best: &'a mut Incumbent,
    control: &'a Control,
}

impl ProductEvidence<'_> {
    /// Keeps the point where it can, and solves exactly for one basis of its columns. The rows that are tight in
    /// every deal then hold exactly, which no rounding achieves.
    fn try_projection(&mut self, point: &Point<'_>) -> bool {
        let (statement, game) = (self.statement, self.statement.game);
        let (scaled, estimate) = (point.scaled, point.estimate);

        let outcome = exact::solve_within(
            scaled.program,
            scaled.start(estimate),
            PROJECTION_PIVOTS,
            self.control,
        );
        let policy = outcome.optimum().map(|feasible| {
            statement
                .formulation
                .exact_policy(game.model, &feasible.values)
        });
        self.best
            .improve_deal(game, policy.and_then(|policy| statement.deal(policy)));

        let price = |row| scaled.exact_price(row, estimate.prices[row]);
        self.best
            .improve_upper_bound(game, statement.multipliers(price, Rounding::Up));
        self.best.is_proved(game)
    }
}

impl Evidence for ProductEvidence<'_> {
    /// At the last point, or if the deal is not valid, nothing is taken for 0.
    fn try_point(&mut self, point: &mut Point<'_>) -> Result<bool> {
        // A gain of exactly 0 never survives rounding, so there the projection comes first.
        let is_on_edge = self.projects && self.best.may_gain.contains(&false);
        if is_on_edge && (self.try_projection(point) || !point.is_last) {
            return Ok(self.best.is_proved(self.statement.game));
        }

        let (statement, best, control) = (self.statement, &mut *self.best, self.control);
        let (game, scaled, estimate) = (statement.game, point.scaled, point.estimate);
        let deal = |values: &[f64]| {
            statement.deal(
                statement
                    .formulation
                    .rounded_policy(game.model, scaled, values),
            )
        };
        let thin_deal = |values: &[f64]| {
            let thin = thinned(scaled, estimate, values, control)?;
            Ok::<_, Error>(thin.and_then(|thin| deal(&thin)).or_else(|| deal(values)))
        };
        let tight_price = |row: usize| match statement.formulation.rows[row] {
            RowRole::Budget(_) => estimate.prices[row],
            _ => estimate.tight_price(row),
        };

        let price = |row: usize| scaled.exact_price(row, tight_price(row));
        let (rounded, ()) = side_by_side(
            game.model,
            || thin_deal(point.values()),
            || best.improve_upper_bound(game, statement.multipliers(price, Rounding::Up)),
        );
        let is_valid = best.improve_deal(game, rounded?);

        if !best.is_proved(game) && (!is_valid || point.is_last) {
            let price = |row| scaled.exact_price(row, estimate.prices[row]);
            best.improve_upper_bound(game, statement.multipliers(price, Rounding::Up));
            if !scaled.program.is_small() {
                best.improve_deal(game, deal(&point.values_of_every_column()));
            }
        }
        Ok(best.is_proved(game)
            || !is_valid && self.projects && !is_on_edge && self.try_projection(point))
    }

    /// An exact solve passes over logarithms, so this is only a feasible point next to the last.
    fn take_optimum(&mut self, feasible: &Optimum) -> Result<bool> {
        let (statement, game) = (self.statement, self.statement.game);
        let policy = statement
            .formulation
            .exact_policy(game.model, &feasible.values);
        self.best.improve_deal(game, statement.deal(policy));
        if !self.best.is_proved(game) {
            grid::refine(
                self.best,
                statement.clone(),
                feasible.restart.clone(),
                self.control,
            );
        }
        Ok(self.best.is_proved(game) || self.control.expired())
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
    let Some(optimum) = solve_exactly(&formulation.program, control)? else {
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
