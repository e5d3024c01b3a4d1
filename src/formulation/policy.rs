//! From a solution of the program to a policy.
//!
//! On a plain model rates become shares: a producer gives all its output away, in proportion to its
//! arcs, so every queue receives at least what the solution sends it. On a network that could break
//! a capacity, so the rates are kept.

use std::collections::BTreeMap;

use super::program::{ColumnRole, Formulation, RowRole};
use crate::lp::Kind;
use crate::lp::Scaled;
use crate::model::ModeShare;
use crate::model::{Flow, Model, PlanShare, Policy, Service, pair_off};
use crate::number::Rational;
use crate::proof::flows::spare;

/// Digits kept of a float. With these, a probability's denominator usually fits a word.
const DIGITS: i32 = 14;
/// A float outside this range is taken for 0.
const USABLE: std::ops::Range<f64> = 1e-250..1e250;

/// The entities that give to a pool, and those that take from it, with their amounts.
type Sides<T> = [Vec<(usize, T)>; 2];

impl Formulation {
    /// The policy of an exact solution.
    pub fn exact_policy(&self, model: &Model, values: &[Rational]) -> Policy {
        if model.is_network() {
            return self.network_policy(model, values.to_vec());
        }
        let shares = |rates: &[&Rational]| {
            let total: Rational = rates.iter().copied().sum();
            rates.iter().map(|rate| *rate / &total).collect()
        };
        let plans = self.plan_shares(|column| values[column].clone());
        Policy {
            service: self.service(model, values, Rational::is_positive, shares),
            ..Policy::of_plans(plans)
        }
    }

    /// The plans and rates of a plain model's solution, times `scale`. `None` if they pass through a pool.
    pub fn scaled_rates(
        &self,
        model: &Model,
        values: &[Rational],
        scale: &Rational,
    ) -> Option<(Vec<PlanShare>, Vec<Flow>)> {
        let flow = |(column, link, from, to): (usize, _, _, _)| {
            let (RowRole::Stock(from), RowRole::Queue(to)) = (from, to) else {
                return None;
            };
            let (from, commodity) = model.split(from);
            Some(Flow {
                link,
                from,
                to: model.split(to).0,
                commodity,
                rate: &values[column] * scale,
            })
        };

        let used = self
            .arcs()
            .filter(|(column, ..)| values[*column].is_positive());
        let flows = used.map(flow).collect::<Option<_>>()?;
        Some((self.plan_shares(|column| &values[column] * scale), flows))
    }

    /// A valid policy next to a floating-point solution.
    pub fn rounded_policy(&self, model: &Model, scaled: &Scaled<'_>, values: &[f64]) -> Policy {
        if model.is_network() || scaled.has_floor() {
            let mut rounded = scaled.rounded_values(values, DIGITS);
            self.keep_within_time(&mut rounded);
            return self.exact_policy(model, &rounded);
        }

        let share_of_time = |(role, value): (&ColumnRole, &f64)| match role {
            ColumnRole::Plan { .. } if USABLE.contains(value) => {
                Rational::decimal_near(value.min(1.0), DIGITS)
            }
            _ => Rational::ZERO,
        };
        let mut rounded: Vec<_> = self.columns.iter().zip(values).map(share_of_time).collect();
        self.keep_within_time(&mut rounded);

        let plans = self.plan_shares(|column| rounded[column].clone());
        Policy {
            service: self.service(
                model,
                values,
                |value| USABLE.contains(value),
                rounded_shares,
            ),
            ..Policy::of_plans(plans)
        }
    }

    fn plan_columns(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        self.columns
            .iter()
            .enumerate()
            .filter_map(|(column, role)| match role {
                ColumnRole::Plan { entity, plan } => Some((column, *entity, *plan)),
                _ => None,
            })
    }

    fn plan_shares(&self, value: impl Fn(usize) -> Rational) -> Vec<PlanShare> {
        let shares = self.plan_columns().map(|(column, entity, plan)| PlanShare {
            entity,
            plan,
            probability: value(column),
        });
        shares
            .filter(|share| share.probability.is_positive())
            .collect()
    }

    pub fn keep_within_time(&self, values: &mut [Rational]) {
        // The columns that share one entity's or one schedule's time are neighbours.
        let columns = self
            .program
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.kind == Kind::Share);
        let timed: Vec<_> = columns
            .map(|(at, column)| {
                let mut rows = column.entries.iter().map(|(row, _)| *row);
                (
                    at,
                    rows.find(|row| {
                        matches!(self.rows[*row], RowRole::Time(_) | RowRole::Turns(_))
                    }),
                )
            })
            .collect();
        for own in timed.chunk_by(|one, other| one.1 == other.1) {
            let shares = &mut values[own[0].0..][..own.len()];
            let total: Rational = shares.iter().sum();
            if total > Rational::ONE {
                shares
                    .iter_mut()
                    .for_each(|share| *share = (&*share / &total).decimal_below(DIGITS + 1));
            }
        }
    }

    /// The column, link and two rows of each arc.
    fn arcs(&self) -> impl Iterator<Item = (usize, Option<usize>, RowRole, RowRole)> + '_ {
        self.columns
            .iter()
            .zip(&self.program.columns)
            .enumerate()
            .map_while(|(at, (role, column))| match role {
                ColumnRole::Arc(link) => Some((
                    at,
                    *link,
                    self.rows[column.entries[0].0],
                    self.rows[column.entries[1].0],
                )),
                _ => None,
            })
    }

    /// `shares` splits 1 in proportion to the rates that it is given.
    fn service<T>(
        &self,
        model: &Model,
        values: &[T],
        is_used: impl Fn(&T) -> bool,
        shares: impl Fn(&[&T]) -> Vec<Rational>,
    ) -> Vec<Service> {
        let entity = |pair: usize| model.split(pair).0;
        let mut direct = Vec::new();
        let mut pools = BTreeMap::<usize, Sides<&T>>::new();
        for (column, _, from, to) in self.arcs().filter(|(column, ..)| is_used(&values[*column])) {
            match (from, to) {
                (RowRole::Stock(from), RowRole::Queue(to)) => {
                    direct.push((from, to, &values[column]))
                }
                (RowRole::Stock(from), RowRole::Pool { commodity, .. }) => {
                    pools.entry(commodity).or_default()[0].push((entity(from), &values[column]))
                }
                (RowRole::Pool { commodity, .. }, RowRole::Queue(to)) => {
                    pools.entry(commodity).or_default()[1].push((entity(to), &values[column]))
                }
                _ => unreachable!("a plain model's arcs run from stocks, through pools, to queues"),
            }
        }

        let mut service = Vec::new();
        for own in direct.chunk_by(|one, other| one.0 == other.0) {
            let rates: Vec<_> = own.iter().map(|(.., rate)| *rate).collect();
            let (from, commodity) = model.split(own[0].0);
            service.extend(
                own.iter()
                    .zip(shares(&rates))
                    .map(|((_, to, _), probability)| Service {
                        from,
                        to: entity(*to),
                        commodity,
                        probability,
                    }),
            );
        }

        for (commodity, sides) in pools {
            let [givers, takers] = sides.map(|members| {
                let (entities, rates): (Vec<_>, Vec<_>) = members.into_iter().unzip();
                entities.into_iter().zip(shares(&rates)).collect()
            });
            service.extend(pool_service(commodity, givers, takers));
        }

        service.retain(|service| service.probability.is_positive());
        service.sort_by_key(|service| service.from);
        service
    }

    fn network_policy(&self, model: &Model, mut values: Vec<Rational>) -> Policy {
        self.repair(&mut values);
        let mut policy = Policy::of_plans(self.plan_shares(|column| values[column].clone()));

        for (role, share) in self.columns.iter().zip(&values) {
            if let ColumnRole::Mode { schedule, mode } = *role
                && share.is_positive()
            {
                policy.modes.push(ModeShare {
                    schedule,
                    mode,
                    probability: share.clone(),
                });
            }
        }

        let mut pools = BTreeMap::<(usize, usize), Sides<Rational>>::new();
        for (column, link, from, to) in self.arcs() {
            let rate = std::mem::take(&mut values[column]);
            match (from, to) {
                _ if !rate.is_positive() => {}
                (RowRole::Stock(from), RowRole::Stock(to) | RowRole::Queue(to)) => {
                    let (from, commodity) = model.split(from);
                    policy.flows.push(Flow {
                        link,
                        from,
                        to: model.split(to).0,
                        commodity,
                        rate,
                    });
                }
                (RowRole::Stock(from), RowRole::Pool { link, commodity }) => {
                    pools.entry((link, commodity)).or_default()[0].push((model.split(from).0, rate))
                }
                (RowRole::Pool { link, commodity }, RowRole::Stock(to) | RowRole::Queue(to)) => {
                    pools.entry((link, commodity)).or_default()[1].push((model.split(to).0, rate))
                }
                _ => unreachable!("arcs leave stocks and pools"),
            }
        }

        for ((link, commodity), [givers, takers]) in pools {
            policy
                .flows
                .extend(pool_flows(model, link, commodity, givers, takers));
        }

        use_spare(model, &mut policy, |entity, pair| {
            model.is_queue(pair) && !model.sells(entity)
        });
        policy
    }
}

fn rounded_shares(rates: &[&f64]) -> Vec<Rational> {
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
}

/// Each side lists entities, in model order, with their parts of the pool. The sides have one total.
pub(super) fn pool_service(
    commodity: usize,
    givers: Vec<(usize, Rational)>,
    takers: Vec<(usize, Rational)>,
) -> Vec<Service> {
    let service = |(from, to, amount): (usize, usize, Rational)| {
        let (_, part) = &givers[givers.partition_point(|(giver, _)| *giver < from)];
        Service {
            from,
            to,
            commodity,
            probability: amount / part,
        }
    };
    pair_off(givers.clone(), takers)
        .into_iter()
        .map(service)
        .collect()
}

/// `givers` have what they send, and `takers` what arrives.
pub(crate) fn pool_flows(
    model: &Model,
    link: usize,
    commodity: usize,
    givers: Vec<(usize, Rational)>,
    takers: Vec<(usize, Rational)>,
) -> Vec<Flow> {
    let efficiency = model.network().efficiency(link, commodity);
    let takers = takers
        .into_iter()
        .map(|(to, arrival)| (to, arrival / efficiency))
        .collect();

    let flow = |(from, to, rate): (usize, usize, Rational)| match from == to {
        true => (!model.relays(to)).then(|| Flow {
            link: None,
            from,
            to,
            commodity,
            rate: rate * efficiency,
        }),
        false => Some(Flow {
            link: Some(link),
            from,
            to,
            commodity,
            rate,
        }),
    };

    pair_off(givers, takers)
        .into_iter()
        .filter_map(flow)
        .collect()
}

/// Lets each pair that `uses` it serve itself all that it has spare, in one flow with what it served before.
pub(crate) fn use_spare(model: &Model, policy: &mut Policy, uses: impl Fn(usize, usize) -> bool) {
    let mut own = spare(model, policy);
    for (pair, amount) in own.iter_mut().enumerate() {
        if !uses(model.split(pair).0, pair) || amount.is_negative() {
            *amount = Rational::ZERO;
        }
    }
    for flow in policy.flows.extract_if(.., |flow| flow.link.is_none()) {
        own[model.pair(flow.from, flow.commodity)] += flow.rate;
    }

    for (pair, rate) in own
        .into_iter()
        .enumerate()
        .filter(|(_, rate)| rate.is_positive())
    {
        let (entity, commodity) = model.split(pair);
        policy.flows.push(Flow {
            link: None,
            from: entity,
            to: entity,
            commodity,
            rate,
        });
    }
}
