//! How busy each producer is when requests are routed by a policy.
//!
//! A queue sends each producer the share of its requests that the policy has that producer serve. So
//! of each flow, the producer needs only the queue's demand over all that the queue receives.

use rayon::prelude::*;

use super::bounds::{ENTITIES_A_TASK, output, received};

use crate::adjacency::Adjacency;
use crate::model::{Model, Policy};
use crate::number::Rational;

/// A producer with more loads than this among its queues gets no exact figure. Each may add its own
/// factor to the denominator, so that a hub's would run to a million digits.
const MOST_LOADS: usize = 300;

/// How busy one producer is.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Utilisation {
    /// The entity.
    pub entity: usize,
    /// The commodity.
    pub commodity: usize,
    /// The share of its output that it needs.
    pub value: f64,
    /// The same exactly, unless it serves queues of over 300 different loads.
    pub exact: Option<Rational>,
}

/// The sum of the products of shares and loads.
fn busy_share(mut terms: Vec<(&Rational, Rational)>) -> (f64, Option<Rational>) {
    if terms.len() > MOST_LOADS {
        terms.sort_by_key(|(load, _)| *load);
        terms.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            if is_same {
                kept.1 += &later.1;
            }
            is_same
        });
    }
    if terms.len() > MOST_LOADS {
        return (
            terms
                .iter()
                .map(|(load, share)| load.to_f64() * share.to_f64())
                .sum(),
            None,
        );
    }
    let products = terms.into_iter().map(|(load, share)| load * share);
    let exact = products.reduce(|sum, own| sum + own).unwrap_or_default();
    (exact.to_f64(), Some(exact))
}

impl Policy {
    /// For each entity and commodity with any output, the share of that which it needs when each request
    /// is [routed](crate::simulate::routing) by the policy. It is empty if the model has relays.
    ///
    /// # Panics
    /// If the policy is not one of this model.
    pub fn utilisation(&self, model: &Model) -> Vec<Utilisation> {
        if model.stated_relays().any() {
            return Vec::new();
        }
        // A plain model's policy is shown with no flows.
        let (output, mut received) = (output(model, self), received(model, self));
        for share in self.service.iter().filter(|_| self.flows.is_empty()) {
            received[model.pair(share.to, share.commodity)] +=
                &share.probability * &output[model.pair(share.from, share.commodity)];
        }

        let load = |(received, demand): (&Rational, &Rational)| match received.is_zero() {
            true => Rational::ZERO,
            false => demand / received,
        };
        let loads: Vec<_> = received
            .par_iter()
            .zip(model.demands())
            .with_min_len(ENTITIES_A_TASK)
            .map(load)
            .collect();

        let senders = self
            .service
            .iter()
            .map(|share| model.pair(share.from, share.commodity) as u32);
        let sent = Adjacency::from_pairs(model.pair_count(), senders.zip(0..));
        let of_producer = |(pair, _): (usize, &Rational)| {
            let shares = sent.of(pair).iter().map(|at| &self.service[*at as usize]);
            let terms = shares.map(|share| {
                (
                    &loads[model.pair(share.to, share.commodity)],
                    share.probability.clone(),
                )
            });
            let ((entity, commodity), (value, exact)) =
                (model.split(pair), busy_share(terms.collect()));
            Utilisation {
                entity,
                commodity,
                value,
                exact,
            }
        };
        let producers = output.par_iter().enumerate().with_min_len(ENTITIES_A_TASK);
        producers
            .filter(|(_, output)| output.is_positive())
            .map(of_producer)
            .collect()
    }
}
