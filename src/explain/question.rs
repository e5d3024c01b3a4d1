//! The solves behind an explanation.

use rayon::prelude::*;

use super::{Explanation, Shortfall, Standing, Tier, links, upgrades};
use crate::error::Result;
use crate::formulation::OwnProgram;
use crate::lp::Kind;
use crate::lp::exact::solve_tiny;
use crate::margin::{Ending, ParametricDemand, SolveOptions, balance, check, highest_parameter};
use crate::model::{Amount, Model, Policy, Price};
use crate::number::Rational;
use crate::proof::bounds::{received, stock_prices};
use crate::proof::{Bounds, Verdict};
use crate::shortfall::{ShortfallOptions, shortfall};

const ENTITIES_A_TASK: usize = 256;

/// Explains the verdict.
///
/// ```
/// let model = coopnet::io::parse_model(coopnet::example("paper-figure2")?.text)?;
/// let explanation = coopnet::explain::explain(&model, &Default::default())?;
/// assert_eq!(explanation.max_scale.unwrap().lower.to_string(), "10/9");
/// assert!(!explanation.entities[0].stands_alone());
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If a solve would not fit in memory.
pub fn explain(model: &Model, options: &SolveOptions) -> Result<Explanation> {
    let balance = balance(model, options)?;
    let check = balance.solution.check;
    let quiet = options.quiet();

    options.control.phase("scale");
    let scale = through_the_demand(model)
        .map(|demand| highest_parameter(model, &demand, false, &quiet))
        .transpose()?;
    let is_scale_known = scale
        .as_ref()
        .is_none_or(|scale| scale.ending != Ending::OutOfTime);

    options.control.phase("remedies");
    let is_short = check.verdict == Verdict::Unsustainable && balance.complete;
    let shortfall = if is_short {
        least_shortfall(model, &quiet)?
    } else {
        None
    };

    let supply_prices = Price::sparse(
        model,
        stock_prices(model, &check.prices(model))
            .into_iter()
            .cloned()
            .collect(),
    );
    let supply_trial = try_supply(model, &supply_prices, &quiet)?;
    let links = links::search(model, &check, &quiet)?;
    let full_links = upgrades::full_links(model, &check);
    let upgrades = upgrades::search(model, &check, &full_links, &quiet)?;

    let tier = |(slack, pairs): (_, Vec<_>)| Tier {
        slack,
        queues: pairs.into_iter().map(|pair| model.split(pair)).collect(),
    };

    Ok(Explanation {
        complete: balance.complete && is_scale_known && !options.control.expired(),
        max_scale: scale.and_then(|scale| scale.bounds()),
        tiers: balance.tiers.into_iter().map(tier).collect(),
        entities: standings(model, &balance.solution.policy),
        policy: balance.solution.policy,
        check,
        shortfall,
        supply_prices,
        supply_trial,
        links,
        full_links,
        upgrades,
    })
}

fn standings(model: &Model, policy: &Policy) -> Vec<Standing> {
    let received = received(model, policy);
    let standing = |entity| {
        let queues = model.pairs_of(entity).filter(|pair| model.is_queue(*pair));
        Standing {
            margin_alone: margin_alone(model, entity),
            slack: queues
                .map(|pair| &received[pair] - &model.demands()[pair])
                .min(),
        }
    };
    (0..model.entity_count())
        .into_par_iter()
        .with_min_len(ENTITIES_A_TASK)
        .map(standing)
        .collect()
}

/// `None` if time ran out.
fn least_shortfall(model: &Model, options: &SolveOptions) -> Result<Option<Shortfall>> {
    let exactly = ShortfallOptions {
        exact: true,
        new_links: false,
        control: options.control.clone(),
    };
    let worst = shortfall(model, &exactly)?.worst.pop();
    Ok(worst.map(|(_, row)| Shortfall {
        total: row.unserved.upper,
        amounts: row.amounts,
    }))
}

fn try_supply(
    model: &Model,
    prices: &[Price],
    options: &SolveOptions,
) -> Result<Option<(Amount, Bounds)>> {
    let Some(dearest) = prices.iter().rev().max_by_key(|each| &each.price) else {
        return Ok(None);
    };
    let mut supply = model.supplies().to_vec();
    supply[dearest.pair(model)] += Rational::ONE;

    let answer = check(
        &model.with_rates(model.demands().to_vec(), Some(supply)),
        options,
    )?;
    let added = Amount {
        entity: dearest.entity,
        commodity: dearest.commodity,
        amount: Rational::ONE,
    };
    Ok(answer
        .margin
        .filter(|_| answer.complete)
        .map(|margin| (added, margin)))
}

/// From 0 through the demand, if there is any.
fn through_the_demand(model: &Model) -> Option<ParametricDemand<'static>> {
    let is_queue: Vec<_> = model.demands().iter().map(Rational::is_positive).collect();
    let base = vec![Rational::ZERO; is_queue.len()].into();
    is_queue.contains(&true).then(|| ParametricDemand {
        is_queue,
        base,
        direction: model.demands().to_vec(),
    })
}

fn margin_alone(model: &Model, entity: usize) -> Option<Rational> {
    let wanted: Vec<_> = (0..model.commodity_count())
        .filter(|commodity| model.is_queue(model.pair(entity, *commodity)))
        .collect();
    let ceiling = wanted
        .iter()
        .map(|commodity| model.peak_output(entity, *commodity) - model.demand(entity, *commodity))
        .min()?;
    if wanted.len() == 1 || model.plans(entity).len() <= 1 {
        return Some(ceiling);
    }

    // One more variable says how far the margin lies under its ceiling.
    let OwnProgram {
        mut program,
        wanted,
    } = OwnProgram::new(model, entity, wanted, |_| Rational::ZERO);
    program.rows[..wanted.len()]
        .iter_mut()
        .for_each(|row| row.bound -= &ceiling);
    let under = program.add_column(
        Kind::Amount,
        -Rational::ONE,
        (0..wanted.len()).map(|row| (row, -Rational::ONE)).collect(),
    );
    solve_tiny(&program).map(|optimum| &ceiling - &optimum.values[under])
}
