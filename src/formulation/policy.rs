//! From a solution of the program to a policy: its shares of time, and its arcs as flows.

use std::collections::BTreeMap;

use super::program::{ColumnRole, Formulation, RowRole};
use crate::lp::Kind;
use crate::lp::Scaled;
use crate::model::ModeShare;
use crate::model::{Flow, Model, PlanShare, Policy, pair_off};
use crate::number::Rational;
use crate::proof::flows::{output, spare};

/// Digits kept of a float. With these, a rate's denominator usually fits a word.
const DIGITS: i32 = 14;

/// An amount under this share of what is held is no reason for a flow of its own.
const CRUMB_SHARE: f64 = 1e-9;

/// The entities that give to a pool, and those that take from it, with their amounts.
type Sides = [Vec<(usize, Rational)>; 2];

impl Formulation {
    /// The policy of an exact solution.
    pub fn exact_policy(&self, model: &Model, values: &[Rational]) -> Policy {
        self.repaired_policy(model, values.to_vec(), false)
    }

    /// A valid policy next to a floating-point solution.
    pub fn rounded_policy(&self, model: &Model, scaled: &Scaled<'_>, values: &[f64]) -> Policy {
        let mut rounded = scaled.rounded_values(values, DIGITS);
        self.keep_within_time(&mut rounded);
        // Over a floor, what decides lies in digits that a float does not hold.
        self.repaired_policy(model, rounded, !scaled.has_floor())
    }

    fn repaired_policy(&self, model: &Model, mut values: Vec<Rational>, may_round: bool) -> Policy {
        self.repair(&mut values, may_round);
        let mut policy = self.policy_of(model, values);
        if may_round && model.network().pools().next().is_some() {
            drop_pool_crumbs(model, &mut policy);
        }
        if !self.gives_all {
            let crumbs = if may_round {
                crumbs(model, &policy)
            } else {
                Vec::new()
            };
            let uses = |entity, pair| {
                model.is_queue(pair) && !model.sells(entity) && crumbs.get(pair) != Some(&true)
            };
            use_spare(model, &mut policy, uses);
        }
        policy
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
                for share in shares.iter_mut() {
                    *share = (&*share / &total).decimal_below(DIGITS + 1);
                }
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

    /// The values just as they are, in whatever unit.
    pub fn policy_of(&self, model: &Model, mut values: Vec<Rational>) -> Policy {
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

        let mut pools = BTreeMap::<(usize, usize), Sides>::new();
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
        policy
    }
}

/// Where a pool's givers and takers are paired off, two sums that differ only by rounding leave a flow
/// of that difference. A relay that loses one sends as much less.
fn drop_pool_crumbs(model: &Model, policy: &mut Policy) {
    let ends = |flow: &Flow| [flow.from, flow.to].map(|entity| model.pair(entity, flow.commodity));
    let mut passing = vec![0.0; model.pair_count()];
    for flow in &policy.flows {
        ends(flow)
            .into_iter()
            .for_each(|pair| passing[pair] += flow.rate.to_f64());
    }
    let is_crumb = |flow: &mut Flow| {
        ends(flow)
            .into_iter()
            .all(|pair| flow.rate.to_f64() < CRUMB_SHARE * passing[pair])
    };
    let crumbs: Vec<_> = policy.flows.extract_if(.., is_crumb).collect();

    let mut is_overdrawn = crumbs.iter().any(|flow| model.relays(flow.to));
    while std::mem::take(&mut is_overdrawn) {
        let mut spare = spare(model, policy);
        for flow in &mut policy.flows {
            let lack = &mut spare[model.pair(flow.from, flow.commodity)];
            if lack.is_negative() && (&flow.rate + &*lack).is_positive() {
                flow.rate += std::mem::take(lack);
                is_overdrawn = true;
            }
        }
    }
}

/// For each pair, whether it serves itself nothing and sends all it holds, but for what rounding cut off.
fn crumbs(model: &Model, policy: &Policy) -> Vec<bool> {
    let mut held: Vec<_> = output(model, policy).iter().map(Rational::to_f64).collect();
    let mut sent = vec![0.0; held.len()];
    for flow in &policy.flows {
        let rate = flow.rate.to_f64();
        sent[model.pair(flow.from, flow.commodity)] += if flow.link.is_some() {
            rate
        } else {
            f64::NEG_INFINITY
        };
        if let Some(link) = flow.link.filter(|_| model.relays(flow.to)) {
            held[model.pair(flow.to, flow.commodity)] +=
                rate * model.network().efficiency(link, flow.commodity).to_f64();
        }
    }
    held.iter()
        .zip(sent)
        .map(|(held, sent)| sent > (1.0 - CRUMB_SHARE) * held)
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
