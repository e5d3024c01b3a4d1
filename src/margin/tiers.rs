//! The lexicographically max-min slack of the queues: raise the least, then the next, and so on.
//!
//! One commodity: every breakpoint of the parametric flow. Several: a queue with a positive price
//! is tight under every optimal policy, so it is held at that level while the others rise.

use super::ray::Ray;
use super::single::Producers;
use super::{Solution, SolveOptions, Solver};
use crate::error::Result;
use crate::model::Model;
use crate::number::Rational;
use crate::proof::Bounds;

/// With several commodities each tier takes an exact solve, so only small models get them all.
const FIRST_FEW: usize = 3;
const FEW_QUEUES: usize = 40;

/// A policy, with the tiers that it earns, lowest first. Each has its slack and its pairs.
pub(crate) struct Balance {
    pub solution: Solution,
    pub tiers: Vec<(Bounds, Vec<usize>)>,
    /// False if time ran out.
    pub complete: bool,
}

/// Like [`policy`](crate::policy), but the slack beyond the margin is spread as evenly as it can
/// be: over all tiers with one commodity, and over the first few with several.
///
/// # Errors
/// If the solve would not fit in memory.
pub fn balanced_policy(model: &Model, options: &SolveOptions) -> Result<Solution> {
    let Balance {
        mut solution,
        complete,
        ..
    } = balance(model, options)?;
    solution.check.complete &= complete;
    Ok(solution)
}

pub(crate) fn balance(model: &Model, options: &SolveOptions) -> Result<Balance> {
    let solution = super::policy(model, options)?;
    let check = &solution.check;
    let queues = model.queues().count();
    let first = check.margin.clone().filter(|_| check.complete);
    let first = first.map(|margin| {
        (
            margin,
            check
                .bottleneck
                .iter()
                .map(|queue| queue.pair(model))
                .collect(),
        )
    });
    let settled = !check.complete || check.bottleneck.len() == queues;
    let mut balance = Balance {
        tiers: first.into_iter().collect(),
        complete: check.complete,
        solution,
    };
    if !settled {
        options.control.phase("tiers");
        match model.commodity_count() {
            1 => by_flow(model, options, &mut balance)?,
            _ => by_programs(model, options, &mut balance)?,
        }
    }
    Ok(balance)
}

fn exactly(level: Rational) -> Bounds {
    Bounds {
        lower: level.clone(),
        upper: level,
    }
}

fn by_flow(model: &Model, options: &SolveOptions, balance: &mut Balance) -> Result<()> {
    let producers = Producers::new(model);
    let ray = Ray::even(model, model.demands().to_vec());
    let found = producers.network(&ray).tiers(&options.control)?;
    balance.complete = found.complete;
    if found.complete {
        let tier = |(level, queues): (_, Vec<u32>)| {
            (
                exactly(level),
                queues.into_iter().map(|queue| queue as usize).collect(),
            )
        };
        balance.tiers = found.tiers.into_iter().map(tier).collect();
        balance.solution.policy = producers.policy(found.shares);
    }
    Ok(())
}

fn by_programs(model: &Model, options: &SolveOptions, balance: &mut Balance) -> Result<()> {
    let exact = SolveOptions {
        exact: true,
        solver: Solver::Auto,
        control: options.control.quiet(),
    };
    let most = if model.queues().count() <= FEW_QUEUES {
        usize::MAX
    } else {
        FIRST_FEW
    };
    let mut ray = Ray::even(model, model.demands().to_vec());
    let mut tiers: Vec<(Bounds, Vec<usize>)> = Vec::new();
    while ray.direction.iter().any(Rational::is_positive) {
        let reach = ray.reach(model, true, &exact)?;
        let Some(level) = reach.lower.clone().filter(|_| reach.complete) else {
            balance.complete = false;
            break;
        };
        // Prices need not name a whole tier at once, so only a higher level shows that it is whole.
        if tiers.last().is_none_or(|(last, _)| last.lower < level) {
            if tiers.len() == most {
                balance.solution.policy = reach.policy;
                break;
            }
            tiers.push((exactly(level.clone()), Vec::new()));
        }
        let held =
            |pair: &usize| reach.prices[*pair].is_positive() && ray.direction[*pair].is_positive();
        let held: Vec<_> = model.queues().filter(held).collect();
        for pair in &held {
            ray.base[*pair] += &level;
            ray.direction[*pair] = Rational::ZERO;
        }
        let is_first = tiers.len() == 1 && tiers[0].1.is_empty();
        if let Some((_, pairs)) = tiers.last_mut() {
            pairs.extend(held);
            pairs.sort_unstable();
        }
        match is_first {
            true => balance.solution = reach.into_solution(model),
            false => balance.solution.policy = reach.policy,
        }
    }
    if !tiers.is_empty() {
        balance.tiers = tiers;
    }
    Ok(())
}
