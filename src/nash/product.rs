//! Opt_N: the greatest log product for the entities that may gain.
//!
//! The interior-point method searches. Its answer is rounded to a policy that must meet every
//! constraint exactly. Where the program has no interior, rounding cannot do that, and the answer is
//! projected onto the constraints in rational arithmetic. What is still not proved goes to `grid`.

use super::exclusions::Exclusions;
use super::{Deal, Findings, Multipliers, grid};
use crate::Control;
use crate::error::Result;
use crate::formulation::{Program, needs};
use crate::lp::interior::Path;
use crate::lp::scaled::{Estimate, Scaled};
use crate::lp::{exact, solve_exactly};
use crate::model::{Model, Policy};
use crate::number::Rational;
use crate::proof::bounds::output;

/// The program, with the row of each entity's budget.
pub(super) struct Statement {
    pub program: Program,
    pub budgets: Vec<Option<usize>>,
}

impl Statement {
    fn new(findings: &Findings<'_>, exclusions: Option<&Exclusions<'_>>) -> Result<Self> {
        let game = findings.game;
        let model = findings.game.model;
        let needs = needs(model, game.eps1);
        let mut program = exclusions.map_or_else(
            || Program::of(model, &needs),
            |exclusions| exclusions.program(needs.clone()),
        )?;
        let mut budgets = vec![None; model.entity_count()];
        for (entity, cost) in game.standalone_costs.iter().enumerate() {
            if exclusions.is_some_and(|exclusions| exclusions.excludes(entity)) {
                continue;
            }
            let row = program.add_budget(model, entity, cost.clone());
            if findings.may_gain[entity] {
                program.rows[row].log_weight = model.weight(entity).clone();
            }
            if game.eps2.is_positive() {
                program.add_budget(model, entity, cost - game.eps2);
            }
            budgets[entity] = Some(row);
        }
        Ok(Self { program, budgets })
    }

    /// The multipliers, from a price for each row. A gain's floor is a row of its own, whose price
    /// adds to the gain's weight.
    pub fn multipliers(
        &self,
        findings: &Findings<'_>,
        price: impl Fn(usize) -> Rational,
    ) -> Multipliers {
        let rows = 1 + usize::from(findings.game.eps2.is_positive());
        let weight = |budget: &Option<usize>| {
            budget.map_or(Rational::ZERO, |row| (row..row + rows).map(&price).sum())
        };
        Multipliers {
            gain_weights: self.budgets.iter().map(weight).collect(),
            prices: self.program.queue_prices(findings.game.model, &price),
        }
    }
}

/// With `exclusions` this is a first attempt, which gives up when someone else seems unable to
/// gain. Without, `findings` holds a deal in which all who can gain do.
pub(super) fn maximise(
    findings: &mut Findings<'_>,
    exclusions: Option<&Exclusions<'_>>,
    control: &Control,
) -> Result<()> {
    let game = findings.game;
    if !findings.may_gain.contains(&true) {
        findings.offer_multipliers(Multipliers::zero(game.model));
        return Ok(());
    }
    control.phase("stating the program");
    let statement = Statement::new(findings, exclusions)?;
    let program = &statement.program;
    let scaled = Scaled::new(&statement.program);
    let deal = |policy: Policy| match exclusions {
        Some(exclusions) => Deal::of(game, exclusions.complete_policy(policy)),
        None => Deal::of(game, policy),
    };
    let multipliers = |findings: &Findings<'_>, estimate: &Estimate, tight_only: bool| {
        let price = |row: usize| {
            if tight_only && row < program.nodes {
                estimate.tight_price(row)
            } else {
                estimate.prices[row]
            }
        };
        let found = statement.multipliers(findings, |row| scaled.exact_price(row, price(row)));
        match exclusions {
            Some(exclusions) => exclusions.complete_multipliers(found),
            None => found,
        }
    };
    let mut path = Path::new(&scaled);
    // Small models get every digit, so that their figures come out clean.
    let targets: &[f64] = if program.is_small() {
        &[1e-13]
    } else {
        &[8e-9, 3e-10, 1e-11]
    };
    for target in targets {
        let mut moving = true;
        while moving && path.error() > *target {
            moving = path.step(*target, control) && !(exclusions.is_some() && path.has_collapsed());
        }
        control.phase("proving");
        let estimate = path.estimate();
        findings.offer_multipliers(multipliers(findings, &estimate, true));
        let is_valid = findings.offer_deal(deal(
            program.rounded_policy(&path.purified(&estimate, control)),
        ));
        if !findings.is_proved() && (!is_valid || !moving || *target <= 1e-11) {
            findings.offer_multipliers(multipliers(findings, &estimate, false));
            if !program.is_small() {
                let values = path.purified(&estimate.with_every_column(), control);
                findings.offer_deal(deal(program.rounded_policy(&values)));
            }
        }
        if findings.is_proved() || !moving {
            break;
        }
    }
    if !findings.is_proved() && exclusions.is_none() {
        let Some(feasible) = exact::solve(program, path.exact_start(control), control).optimum()
        else {
            return Ok(());
        };
        findings.offer_deal(deal(program.exact_policy(&feasible.values)));
        if !findings.is_proved() {
            grid::refine(
                findings,
                Statement {
                    program: program.clone(),
                    budgets: statement.budgets.clone(),
                },
                feasible.restart,
                control,
            );
        }
    }
    if program.is_small() && findings.is_proved() {
        tidy(findings, control)?;
    }
    Ok(())
}

/// Swaps the deal for one in simple fractions, if that is feasible and no worse.
fn tidy(findings: &mut Findings<'_>, control: &Control) -> Result<()> {
    let game = findings.game;
    for closeness in [10_000, 10_000_000, 10_000_000_000_i64] {
        let Some((_, deal)) = &findings.deal else {
            break;
        };
        let mut plans = deal.policy.plans.clone();
        plans.iter_mut().for_each(|share| {
            share.probability = share
                .probability
                .simplest_within(&(&share.probability / Rational::from(closeness)))
        });
        let over_time = plans
            .chunk_by(|first, second| first.entity == second.entity)
            .any(|own| {
                own.iter().map(|share| &share.probability).sum::<Rational>() > Rational::ONE
            });
        if !over_time
            && let Some(policy) = serve_from(
                game.model,
                Policy {
                    plans,
                    service: Vec::new(),
                },
                game.eps1,
                control,
            )?
        {
            findings.offer_deal(Deal::of(game, policy.clone()));
            if findings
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

/// Completes a choice of plans with service that meets every need, if there is any.
fn serve_from(
    model: &Model,
    plans: Policy,
    slack: &Rational,
    control: &Control,
) -> Result<Option<Policy>> {
    let program = Program::serving(
        model,
        &needs(model, slack),
        &output(model, &plans),
        |_, _| false,
    )?;
    let optimum = solve_exactly(&program, control).optimum();
    Ok(optimum.map(|optimum| Policy {
        plans: plans.plans,
        service: program.exact_policy(&optimum.values).service,
    }))
}
