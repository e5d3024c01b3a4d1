//! The solves behind an explanation.

use rayon::prelude::*;

use super::{Explanation, LinkSearch, Standing, Tier, links, supply, upgrades};
use crate::error::Result;
use crate::formulation::OwnProgram;
use crate::lp::Kind;
use crate::lp::exact::solve_tiny;
use crate::margin::{SolveOptions, balance, max_scale};
use crate::model::{Model, Policy, Price};
use crate::number::Rational;
use crate::proof::Verdict;
use crate::proof::bounds::received;
use crate::proof::shares::as_shown;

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

    let (max_scale, is_scale_known) = max_scale(model, options)?;

    let ranked: usize = balance.tiers.iter().map(|(_, pairs)| pairs.len()).sum();
    let pooling = match balance.complete && ranked == model.queues().count() {
        true => super::pools::pooling(model, &balance.solution.policy, &quiet)?,
        false => None,
    };
    let tier = |(slack, pairs): (_, Vec<_>)| Tier {
        slack,
        queues: pairs.into_iter().map(|pair| model.split(pair)).collect(),
    };

    let mut found = Explanation {
        complete: balance.complete && is_scale_known,
        is_balanced: balance.complete,
        pooling,
        max_scale,
        tiers: balance.tiers.into_iter().map(tier).collect(),
        entities: standings(model, &balance.solution.policy),
        policy: as_shown(model, balance.solution.policy),
        check,
        shortfall: None,
        extra_supply: None,
        supply_prices: Vec::new(),
        supply_trial: None,
        links: LinkSearch {
            best: Vec::new(),
            exhaustive: false,
        },
        full_links: Vec::new(),
        upgrades: Vec::new(),
        full_schedules: Vec::new(),
    };

    // The prices of a search that was cut short bound no remedy.
    if found.check.names_bottleneck() {
        options.control.phase("remedies");
        add_remedies(model, &mut found, &quiet)?;
    }
    found.complete &= !options.control.expired();
    Ok(found)
}

fn add_remedies(model: &Model, found: &mut Explanation, options: &SolveOptions) -> Result<()> {
    // A trial is set against the margin, so a loose one could hide a link that helps.
    let options = &SolveOptions {
        tolerance: None,
        ..options.clone()
    };
    let check = &found.check;

    if check.verdict == Verdict::Unsustainable {
        found.shortfall = supply::least_to_shed(model, options)?;
    }
    if let Some(shed) = &found.shortfall {
        found.extra_supply = supply::least_to_add(model, shed, options)?;
    }
    found.supply_prices = Price::sparse(model, check.prices(model).stock);
    found.supply_trial = supply::try_a_unit(model, &found.supply_prices, options)?;

    found.links = links::search(model, check, options)?;
    (found.full_links, found.full_schedules) = upgrades::full_links(model, check);
    found.upgrades = upgrades::search(model, check, &found.full_links, options)?;
    Ok(())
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
    for row in &mut program.rows[..wanted.len()] {
        row.bound -= &ceiling;
    }
    let under = program.add_column(
        Kind::Amount,
        -Rational::ONE,
        (0..wanted.len()).map(|row| (row, -Rational::ONE)).collect(),
    );
    solve_tiny(&program).map(|optimum| &ceiling - &optimum.values[under])
}
