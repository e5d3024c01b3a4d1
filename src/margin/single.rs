//! One commodity: from the model to the flow engine, and from flows back to a policy.

use std::borrow::Cow;

use super::ray::{Ray, Reach};
use crate::Control;
use crate::adjacency::Adjacency;
use crate::error::Result;
use crate::flow::bipartite::{Network, Share};
use crate::formulation::north_west_corner;
use crate::model::{Links, Model, PlanShare, Policy, Service};
use crate::number::Rational;

/// The producers' side of the network. With `links: all` they act as one.
pub(crate) struct Producers<'m> {
    model: &'m Model,
    /// Each entity's supply plus its largest plan.
    pub capacity: Cow<'m, [Rational]>,
    pool: Option<(Adjacency, [Rational; 1])>,
}

impl<'m> Producers<'m> {
    pub fn new(model: &'m Model) -> Self {
        let count = model.entity_count();
        let capacity: Cow<'_, [Rational]> = match model.all_plans() {
            [] => model.supplies().into(),
            _ => (0..count).map(|entity| model.capacity(entity, 0)).collect(),
        };
        let everyone = || Adjacency {
            start: vec![0, count as u32],
            targets: (0..count as u32).collect(),
        };
        let pool = (*model.links() == Links::All).then(|| (everyone(), [capacity.iter().sum()]));
        Self {
            model,
            capacity,
            pool,
        }
    }

    pub fn network<'a>(&'a self, ray: &'a Ray) -> Network<'a> {
        let (consumers, supply) = match (&self.pool, self.model.links()) {
            (Some((everyone, total)), _) => (everyone, &total[..]),
            (None, Links::Listed(consumers)) => (consumers, &*self.capacity),
            (None, Links::All) => unreachable!("the complete graph has a pool"),
        };
        Network {
            consumers,
            supply,
            is_queue: &ray.is_queue,
            base: &ray.base,
            weight: &ray.direction,
        }
    }

    /// Every producer that serves runs its largest plan all the time.
    pub fn policy(&self, shares: Vec<Share>) -> Policy {
        let service: Vec<Service> = match &self.pool {
            Some((_, [total])) => {
                let takers = shares
                    .into_iter()
                    .map(|share| (share.consumer, share.share * total))
                    .collect();
                north_west_corner(
                    0,
                    self.capacity.iter().cloned().enumerate().collect(),
                    takers,
                )
            }
            None => (shares.into_iter())
                .map(|share| Service {
                    from: share.producer,
                    to: share.consumer,
                    commodity: 0,
                    probability: share.share,
                })
                .collect(),
        };
        let serving = service
            .chunk_by(|first, second| first.from == second.from)
            .map(|group| group[0].from);
        let run = |entity| {
            Some(PlanShare {
                entity,
                plan: self.model.largest_plan(entity)?,
                probability: Rational::ONE,
            })
        };
        Policy {
            plans: serving.filter_map(run).collect(),
            service,
        }
    }
}

pub(super) fn reach(
    model: &Model,
    ray: &Ray,
    with_policy: bool,
    control: &Control,
) -> Result<Reach> {
    control.phase("maximum flow");
    let producers = Producers::new(model);
    let highest = producers.network(ray).highest_level(with_policy, control)?;
    control.phase("proving");
    let mut reach = Reach::default();
    let mut prices = vec![Rational::ZERO; model.pair_count()];
    highest
        .bottleneck
        .iter()
        .for_each(|queue| prices[*queue as usize] = Rational::ONE);
    ray.offer_prices(model, prices, &mut reach);
    match highest.shares {
        Some(shares) => ray.offer_policy(model, producers.policy(shares), &mut reach),
        // The engine has audited its flow in integers.
        None => reach.lower = highest.level,
    }
    reach.complete = reach.lower == reach.upper && (reach.lower.is_some() || !control.expired());
    Ok(reach)
}
