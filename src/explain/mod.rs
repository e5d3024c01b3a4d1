//! Who is short, what cooperation bought, and what would help.

mod links;

mod shortfall;

pub use crate::region::{Axis, Region, region};
pub use links::{LinkSearch, NewLink};
pub use shortfall::{Amount, Shortfall};

use rayon::prelude::*;

use crate::error::Result;
use crate::lp::exact::tableau;
use crate::margin::ray::Ray;
use crate::margin::tiers::balance;
use crate::margin::{Check, SolveOptions};
use crate::model::{Model, Policy, Price};
use crate::number::Rational;
use crate::proof::bounds::{best_bids, received};
use crate::proof::{Bounds, Verdict};

/// The answer of [`check`](crate::check), in the model's own terms.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Explanation {
    /// The verdict and the margin.
    pub check: Check,
    /// The largest factor by which all demand can be multiplied. `None` if there is no demand.
    pub max_scale: Option<Bounds>,
    /// Each entity alone and in cooperation.
    pub entities: Vec<Standing>,
    /// The tiers, tightest first. With several commodities, a large model gets the first few.
    pub tiers: Vec<Tier>,
    /// The policy that earns the tiers.
    pub policy: Policy,
    /// If the demand is unsustainable, the least that must be added or shed.
    pub shortfall: Option<Shortfall>,
    /// For each producer and commodity, the most that a unit more supply can add to the margin.
    pub supply_prices: Vec<Price>,
    /// One more unit at the first producer of the highest price, with the margin on solving again.
    pub supply_trial: Option<(Amount, Bounds)>,
    /// The new links that raise the margin most.
    pub links: LinkSearch,
    /// False if the time limit cut any part short.
    pub complete: bool,
}

/// How one entity fares. Both numbers are `None` if it has no queue.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Standing {
    /// Its margin with no links.
    pub margin_alone: Option<Rational>,
    /// The least slack among its queues, under the balanced policy.
    pub slack: Option<Rational>,
}

impl Standing {
    /// Whether it can meet its own demand.
    pub fn stands_alone(&self) -> bool {
        !self
            .margin_alone
            .as_ref()
            .is_some_and(Rational::is_negative)
    }
}

/// Queues that can all get the same slack, and no more without cost to a tighter one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Tier {
    /// Service received less demand.
    pub slack: Bounds,
    /// The queues, as (entity, commodity).
    pub queues: Vec<(usize, usize)>,
}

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
    let policy = balance.solution.policy;
    let quiet = SolveOptions {
        control: options.control.quiet(),
        ..options.clone()
    };
    options.control.phase("scale");
    let scale = scale_ray(model)
        .map(|ray| ray.reach(model, false, &quiet))
        .transpose()?;
    let received = received(model, &policy);
    let standing = |entity| {
        let queues = model.pairs_of(entity).filter(|pair| model.is_queue(*pair));
        Standing {
            margin_alone: margin_alone(model, entity),
            slack: queues
                .map(|pair| &received[pair] - &model.demands()[pair])
                .min(),
        }
    };
    let entities = (0..model.entity_count())
        .into_par_iter()
        .with_min_len(256)
        .map(standing)
        .collect();
    options.control.phase("remedies");
    let is_short = check.verdict == Verdict::Unsustainable && balance.complete;
    let shortfall = if is_short {
        shortfall::least(model, &received, &quiet)?
    } else {
        None
    };
    let prices = Price::dense(model, &check.bottleneck);
    let supply_prices = Price::sparse(
        model,
        best_bids(model, &prices).into_iter().cloned().collect(),
    );
    let supply_trial = try_supply(model, &supply_prices, &quiet)?;
    let links = links::search(model, &check, &quiet)?;
    let tier = |(slack, pairs): (_, Vec<_>)| Tier {
        slack,
        queues: pairs.into_iter().map(|pair| model.split(pair)).collect(),
    };
    Ok(Explanation {
        complete: balance.complete
            && scale.as_ref().is_none_or(|scale| scale.complete)
            && !options.control.expired(),
        max_scale: scale.and_then(|scale| scale.bounds()),
        tiers: balance.tiers.into_iter().map(tier).collect(),
        check,
        entities,
        policy,
        shortfall,
        supply_prices,
        supply_trial,
        links,
    })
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
    let answer = crate::check(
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

/// The ray from 0 through the demand, if there is any.
fn scale_ray(model: &Model) -> Option<Ray> {
    let is_queue: Vec<_> = model.demands().iter().map(Rational::is_positive).collect();
    let base = vec![Rational::ZERO; is_queue.len()];
    is_queue.contains(&true).then(|| Ray {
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
        .map(|commodity| model.capacity(entity, *commodity) - model.demand(entity, *commodity))
        .min()?;
    let plans = model.plans(entity);
    if wanted.len() == 1 || plans.len() <= 1 {
        return Some(ceiling);
    }
    // The variables are the plans' shares, and how far the margin lies under its ceiling.
    let row = |commodity: &usize| {
        let need = model.demand(entity, *commodity) - model.supply(entity, *commodity) + &ceiling;
        plans
            .iter()
            .map(|plan| plan.rate(*commodity).clone())
            .chain([Rational::ONE, need])
            .collect()
    };
    let time = [
        vec![-Rational::ONE; plans.len()],
        vec![Rational::ZERO, -Rational::ONE],
    ]
    .concat();
    let cost = [vec![Rational::ZERO; plans.len()], vec![Rational::ONE]].concat();
    tableau::minimise(cost, wanted.iter().map(row).chain([time]).collect())
        .map(|least| &ceiling - least.cost)
}
