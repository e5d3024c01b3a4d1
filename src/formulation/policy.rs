//! From a solution of the program to a policy: rates become probabilities.

use super::{ColumnRole, Program, RowRole};
use crate::model::{PlanShare, Policy, Service};
use crate::number::Rational;

/// Digits kept of a float. With these, a probability's denominator usually fits a word.
const DIGITS: i32 = 14;

/// Values of the columns in floating point. Shipments of one commodity share a unit.
pub(crate) type FloatSolution = [f64];

impl Program {
    /// The policy of an exact solution. Producers give all their output away, in proportion to
    /// their shipments, so every queue receives at least what the solution ships to it.
    pub fn exact_policy(&self, values: &[Rational]) -> Policy {
        let shares = |rates: &[&Rational]| {
            let total: Rational = rates.iter().copied().sum();
            rates.iter().map(|rate| *rate / &total).collect()
        };
        self.policy(values, Rational::is_positive, Rational::clone, shares)
    }

    /// A valid policy next to a floating-point solution.
    pub fn rounded_policy(&self, values: &FloatSolution) -> Policy {
        let shares = |rates: &[&f64]| {
            let total: f64 = rates.iter().copied().sum();
            let mut shares: Vec<_> = rates
                .iter()
                .map(|rate| Rational::decimal_near(*rate / total, DIGITS))
                .collect();
            let excess = shares.iter().sum::<Rational>() - Rational::ONE;
            if let Some(largest) = shares.iter_mut().max() {
                *largest -= excess;
            }
            shares
        };
        let used = |value: &f64| (1e-250..1e250).contains(value);
        let mut policy = self.policy(
            values,
            used,
            |share| Rational::decimal_near(share.min(1.0), DIGITS),
            shares,
        );
        for plans in policy
            .plans
            .chunk_by_mut(|first, second| first.entity == second.entity)
        {
            let total: Rational = plans.iter().map(|share| &share.probability).sum();
            if total > Rational::ONE {
                for share in plans {
                    share.probability = (&share.probability / &total).decimal_below(DIGITS);
                }
            }
        }
        policy
    }

    /// `shares` splits 1 in proportion to the rates that it is given.
    fn policy<T>(
        &self,
        values: &[T],
        used: impl Fn(&T) -> bool,
        probability: impl Fn(&T) -> Rational,
        shares: impl Fn(&[&T]) -> Vec<Rational>,
    ) -> Policy {
        let mut policy = Policy::default();
        let mut shipments = Vec::new();
        let mut pools = vec![(Vec::new(), Vec::new()); self.commodities];
        let split = |pair: usize| (pair / self.commodities, pair % self.commodities);
        for (column, value) in self
            .columns
            .iter()
            .zip(values)
            .filter(|(_, value)| used(value))
        {
            let role = |entry: usize| self.rows[column.entries[entry].0].role;
            match column.role {
                ColumnRole::Plan { entity, plan } => {
                    policy.plans.push(PlanShare {
                        entity,
                        plan,
                        probability: probability(value),
                    });
                }
                ColumnRole::Shipment => match (role(0), role(1)) {
                    (RowRole::Output(from), RowRole::Queue(to)) => {
                        shipments.push((from, to, value))
                    }
                    (RowRole::Output(from), RowRole::Pool(pool)) => {
                        pools[pool].0.push((split(from).0, value))
                    }
                    (RowRole::Pool(pool), RowRole::Queue(to)) => {
                        pools[pool].1.push((split(to).0, value))
                    }
                    _ => unreachable!("shipments run from outputs, through pools, to queues"),
                },
                ColumnRole::Level | ColumnRole::Other => {}
            }
        }
        for group in shipments.chunk_by(|first, second| first.0 == second.0) {
            let rates: Vec<_> = group.iter().map(|shipment| shipment.2).collect();
            for ((from, to, _), probability) in group.iter().zip(shares(&rates)) {
                let (from, commodity) = split(*from);
                policy.service.push(Service {
                    from,
                    to: split(*to).0,
                    commodity,
                    probability,
                });
            }
        }
        for (commodity, (givers, takers)) in pools.into_iter().enumerate() {
            let side = |members: Vec<(usize, &T)>| {
                let (entities, rates): (Vec<_>, Vec<_>) = members.into_iter().unzip();
                entities.into_iter().zip(shares(&rates)).collect()
            };
            policy
                .service
                .extend(north_west_corner(commodity, side(givers), side(takers)));
        }
        policy
            .service
            .retain(|service| service.probability.is_positive());
        policy.service.sort_by_key(|service| service.from);
        policy
    }
}

/// Pairs the givers to a pool with its takers, in fewer entries than there are of both together.
/// Each side lists entities with their parts of the pool, and the two sides have the same total.
pub(crate) fn north_west_corner(
    commodity: usize,
    givers: Vec<(usize, Rational)>,
    mut takers: Vec<(usize, Rational)>,
) -> Vec<Service> {
    let mut service = Vec::new();
    takers.retain(|(_, part)| part.is_positive());
    takers.reverse();
    for (from, part) in givers {
        let mut left = part.clone();
        while left.is_positive()
            && let Some((to, wanted)) = takers.last_mut()
        {
            let amount = wanted.clone().min(left.clone());
            service.push(Service {
                from,
                to: *to,
                commodity,
                probability: &amount / &part,
            });
            left -= &amount;
            *wanted -= amount;
            if wanted.is_zero() {
                takers.pop();
            }
        }
    }
    service
}
