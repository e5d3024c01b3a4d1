//! Bounds on the long-run mean backlog of a stationary policy, with no simulation.
//!
//! Terms: in each slot a queue becomes max(X - M, 0) + A, where the service M and the arrivals A are
//! drawn afresh. Its *slack* s is the mean of M - A, and v is the variance of that.
//!
//! Method: squaring the update shows that the mean backlog is a + (v + s^2 - E U^2) / 2s, where a is
//! the demand and U the service that goes unused. U has the mean s and is at most the peak service
//! m, so s^2 <= E U^2 <= m s. Under any rule at all, the backlog weighted by prices is at least that
//! of one such queue, which is served with the worth of all output.
//!
//! Cost: one pass over the policy. Source: Kingman, Some inequalities for the queue GI/G/1 (1962).

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Bounds;
use super::bounds::{ENTITIES_A_TASK, dot, most_worth};
use super::shares::with_best_bids;
use crate::adjacency::Adjacency;
use crate::error::{Error, ErrorKind, Result, Setting, quote};
use crate::model::{Model, Policy, Price};
use crate::number::Rational;

/// A bound that is no short fraction is rounded outward to this many digits.
const DIGITS: i32 = 12;
/// The bounds of more queues than this are rounded before they are added, or the sum would have
/// the denominators of them all.
const FEW_QUEUES: usize = 64;

/// How an amount with a given mean varies from slot to slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Law {
    /// A Poisson count.
    Poisson,
    /// Exactly the mean.
    Constant,
    /// One batch, or nothing.
    Bernoulli,
}

/// What is random, beside the draws of a policy.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Randomness {
    /// The arrivals. The default is Poisson.
    pub arrivals: Law,
    /// The size of a batch of Bernoulli arrivals. The default is the least whole number above each rate.
    pub batch: Option<Rational>,
    /// The free supply. The default is constant.
    pub supply: Law,
}

impl Default for Randomness {
    fn default() -> Self {
        Self {
            arrivals: Law::Poisson,
            batch: None,
            supply: Law::Constant,
        }
    }
}

/// Proved bounds on the long-run mean backlog, when a policy's plans and service are drawn in every slot.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Backlog {
    /// The sum over the queues. `None` if any of them has no bounds.
    pub total: Option<Bounds>,
    /// No rule has a smaller sum, however it looks at the queues. `None` if none keeps it finite.
    pub any_policy: Option<Rational>,
    /// Each pair that has demand.
    pub queues: Vec<QueueBacklog>,
    /// What was taken to be random.
    pub randomness: Randomness,
    /// The prices that prove `any_policy`.
    pub(crate) prices: Vec<Price>,
}

/// The long-run mean backlog of one queue.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct QueueBacklog {
    /// The entity.
    pub entity: usize,
    /// The commodity.
    pub commodity: usize,
    /// `None` if it grows without limit.
    pub backlog: Option<Bounds>,
}

impl QueueBacklog {
    /// The mean wait in slots: by Little's law, the backlog over the demand.
    pub fn wait(&self, model: &Model) -> Option<Bounds> {
        let demand = model.demand(self.entity, self.commodity);
        let Bounds { lower, upper } = self.backlog.as_ref()?;
        Some(Bounds {
            lower: lower / demand,
            upper: upper / demand,
        })
    }

    /// The same in floats, for display.
    pub(crate) fn shown_wait(&self, model: &Model) -> Option<[f64; 2]> {
        let demand = model.demand(self.entity, self.commodity).to_f64();
        let Bounds { lower, upper } = self.backlog.as_ref()?;
        Some([lower, upper].map(|bound| bound.to_f64() / demand))
    }
}

/// A random amount from 0 up.
#[derive(Clone)]
struct Spread {
    mean: Rational,
    variance: Rational,
    /// `None` if it has no greatest value.
    peak: Option<Rational>,
}

impl Spread {
    fn constant(mean: Rational) -> Self {
        Self {
            peak: Some(mean.clone()),
            mean,
            variance: Rational::ZERO,
        }
    }

    fn of(law: Law, mean: &Rational, batch: Option<&Rational>) -> Self {
        let mean = mean.clone();
        match law {
            _ if mean.is_zero() => Self::constant(mean),
            Law::Constant => Self::constant(mean),
            Law::Poisson => Self {
                variance: mean.clone(),
                mean,
                peak: None,
            },
            Law::Bernoulli => {
                let size = batch
                    .cloned()
                    .unwrap_or_else(|| mean.floor_to_places(0) + Rational::ONE);
                Self {
                    variance: &mean * (&size - &mean),
                    mean,
                    peak: Some(size),
                }
            }
        }
    }

    /// The sum of two that are independent.
    fn plus(self, other: Self) -> Self {
        Self {
            mean: self.mean + other.mean,
            variance: self.variance + other.variance,
            peak: self.peak.zip(other.peak).map(|(one, other)| one + other),
        }
    }

    /// This amount with the given chance, and otherwise nothing.
    fn by_chance(&self, chance: &Rational) -> Self {
        let mean = chance * &self.mean;
        Self {
            variance: chance * &self.variance + &mean * (&self.mean - &mean),
            mean,
            peak: self.peak.clone(),
        }
    }
}

/// By pair, all that is put out in a slot: the free supply, and the plan that is drawn.
fn outputs(model: &Model, policy: &Policy, supply: Law) -> Vec<Spread> {
    let mut planned = std::collections::BTreeMap::<usize, [Rational; 3]>::new();
    for share in &policy.plans {
        for (commodity, rate) in model.plans(share.entity)[share.plan].output() {
            let [mean, square, peak] = planned
                .entry(model.pair(share.entity, commodity))
                .or_default();
            *mean += &share.probability * rate;
            *square += &share.probability * rate * rate;
            *peak = rate.max(peak).clone();
        }
    }

    let mut outputs: Vec<_> = model
        .supplies()
        .iter()
        .map(|rate| Spread::of(supply, rate, None))
        .collect();
    for (pair, [mean, square, peak]) in planned {
        let variance = square - &mean * &mean;
        outputs[pair] = outputs[pair].clone().plus(Spread {
            mean,
            variance,
            peak: Some(peak),
        });
    }
    outputs
}

/// The mean of what a queue still holds after its service. `None` if that is infinite.
fn left_waiting(arrivals: &Spread, service: &Spread) -> Option<Bounds> {
    let slack = &service.mean - &arrivals.mean;
    let variance = &arrivals.variance + &service.variance;
    if !slack.is_positive() {
        return (slack.is_zero() && variance.is_zero()).then(|| Bounds::exactly(Rational::ZERO));
    }

    let half = Rational::new(1, 2);
    let upper = variance / &slack * &half;
    let lower = service
        .peak
        .as_ref()
        .map(|peak| (&upper - (peak - slack) * half).positive_part());
    Some(Bounds {
        lower: lower.unwrap_or_default(),
        upper,
    })
}

fn rounded(Bounds { lower, upper }: &Bounds) -> Bounds {
    Bounds {
        lower: lower.decimal_below(DIGITS),
        upper: upper.decimal_above(DIGITS),
    }
}

fn shortened(bounds: Bounds) -> Bounds {
    match bounds.lower.small().and(bounds.upper.small()) {
        Some(_) => bounds,
        None => rounded(&bounds),
    }
}

impl Randomness {
    /// Refuses a model for which the bounds do not hold.
    pub(crate) fn check(&self, model: &Model) -> Result<()> {
        let refuse = |cause: String, remedy, settings: &[Setting]| {
            Err(Error::needing(ErrorKind::Invalid, cause, remedy, settings))
        };
        if model.is_network() {
            let cause =
                "the bounds on backlog do not hold with link terms, relays or surplus prices";
            return refuse(
                cause.into(),
                "leave out {}, and use simulate",
                &[Setting::named("backlog")],
            );
        }

        let Some(batch) = &self.batch else {
            return Ok(());
        };
        if self.arrivals != Law::Bernoulli {
            let cause = "a batch is the size of Bernoulli arrivals";
            return refuse(
                cause.into(),
                "add {}",
                &[Setting::to("arrivals", "bernoulli")],
            );
        }
        model
            .demands()
            .iter()
            .position(|demand| demand > batch)
            .map_or(Ok(()), |pair| {
                let cause = format!(
                    "the rate of {} is more than one batch a slot",
                    quote(&model.pair_name(pair))
                );
                refuse(cause, "raise {}", &[Setting::named("batch")])
            })
    }

    fn arrivals_at(&self, model: &Model, pair: usize) -> Spread {
        Spread::of(self.arrivals, &model.demands()[pair], self.batch.as_ref())
    }

    /// The least total backlog of any rule, as far as these prices of the queues show it.
    fn least_backlog(&self, model: &Model, prices: &[Price]) -> Option<Rational> {
        let demand: Rational = model.demands().iter().sum();
        let Some(highest) = prices.iter().map(|entry| &entry.price).max() else {
            return Some(demand);
        };
        let dense = with_best_bids(model, Price::dense(model, prices));

        let mut work = Spread::constant(dot(&dense.demand, model.demands()));
        let noise = |entry: &Price| {
            self.arrivals_at(model, entry.pair(model)).variance * &entry.price * &entry.price
        };
        work.variance = prices.iter().map(noise).sum();

        // Every entity runs the plan of most worth, and only its free supply varies.
        let mut worth = Spread::constant(most_worth(model, &dense)?);
        for (rate, bid) in model.supplies().iter().zip(&dense.stock) {
            if self.supply != Law::Constant && bid.is_positive() {
                let own = Spread::of(self.supply, rate, None);
                let above = own.peak.map(|peak| (peak - rate) * bid);
                worth = worth.plus(Spread {
                    mean: Rational::ZERO,
                    variance: own.variance * bid * bid,
                    peak: above,
                });
            }
        }

        let least = demand + left_waiting(&work, &worth)?.lower / highest;
        Some(shortened(Bounds::exactly(least)).lower)
    }

    /// The bounds of a policy that has its shares of service, on a model that passes [`Self::check`].
    pub(crate) fn backlog(&self, model: &Model, policy: &Policy, prices: &[Price]) -> Backlog {
        let outputs = outputs(model, policy, self.supply);
        let receivers = policy
            .service
            .iter()
            .map(|share| model.pair(share.to, share.commodity) as u32);
        let servers = Adjacency::from_pairs(model.pair_count(), receivers.zip(0..));

        let of_queue = |(pair, demand): (usize, &Rational)| {
            let shares = servers
                .of(pair)
                .iter()
                .map(|at| &policy.service[*at as usize]);
            let parts = shares.map(|share| {
                outputs[model.pair(share.from, share.commodity)].by_chance(&share.probability)
            });
            let service = parts
                .reduce(Spread::plus)
                .unwrap_or_else(|| Spread::constant(Rational::ZERO));

            // A slot's arrivals are counted before they can be served.
            let backlog = left_waiting(&self.arrivals_at(model, pair), &service).map(|left| {
                shortened(Bounds {
                    lower: left.lower + demand,
                    upper: left.upper + demand,
                })
            });
            let (entity, commodity) = model.split(pair);
            QueueBacklog {
                entity,
                commodity,
                backlog,
            }
        };
        let demands = model
            .demands()
            .par_iter()
            .enumerate()
            .with_min_len(ENTITIES_A_TASK);
        let queues: Vec<_> = demands
            .filter(|(_, demand)| demand.is_positive())
            .map(of_queue)
            .collect();

        let add = |mut total: Bounds, queue: &QueueBacklog| {
            match queue.backlog.as_ref()? {
                own if queues.len() <= FEW_QUEUES => total.add(own),
                own => total.add(&rounded(own)),
            }
            Some(total)
        };
        let (total, any_policy) = super::bounds::side_by_side(
            model,
            || {
                queues
                    .iter()
                    .try_fold(Bounds::exactly(Rational::ZERO), add)
                    .map(shortened)
            },
            || self.least_backlog(model, prices),
        );
        Backlog {
            total,
            any_policy,
            queues,
            randomness: self.clone(),
            prices: prices.into(),
        }
    }
}
