//! What the flows of a policy on a network come to, and whether the network can carry them.
//!
//! Terms: an entity *holds* its own output and, if it relays, what arrives. What it holds and does
//! not send or use is *spare*.

use crate::model::{Flow, Model, Policy, Service};
use crate::number::{Rational, ZERO};

/// A constraint that the flows break.
#[derive(Debug, PartialEq)]
pub(crate) enum Breach {
    /// This pair sends more than it holds.
    Stock(usize),
    /// This link carries more than its capacity.
    Capacity(usize),
    /// This schedule's modes are on for more than all the time.
    Schedule(usize),
}

#[inline]
pub(crate) fn arrival(model: &Model, flow: &Flow) -> Rational {
    let efficiency = flow
        .link
        .and_then(|link| model.network().list().efficiency.of(link, flow.commodity));
    efficiency.map_or_else(|| flow.rate.clone(), |efficiency| efficiency * &flow.rate)
}

pub(crate) fn held(model: &Model, policy: &Policy) -> Vec<Rational> {
    let mut held = output(model, policy);
    for flow in policy
        .flows
        .iter()
        .filter(|flow| flow.link.is_some() && model.relays(flow.to))
    {
        held[model.pair(flow.to, flow.commodity)] += arrival(model, flow);
    }
    held
}

pub(crate) fn spare(model: &Model, policy: &Policy) -> Vec<Rational> {
    let mut spare = held(model, policy);
    for flow in &policy.flows {
        spare[model.pair(flow.from, flow.commodity)] -= &flow.rate;
    }
    spare
}

/// The first constraint that is broken. A plain model's policy has no flows, and so breaks none.
pub(crate) fn breach(model: &Model, policy: &Policy) -> Option<Breach> {
    if !model.is_network() {
        return None;
    }
    if let Some(pair) = spare(model, policy).iter().position(Rational::is_negative) {
        return Some(Breach::Stock(pair));
    }

    let mut busy = vec![Rational::ZERO; model.schedules().len()];
    for share in &policy.modes {
        busy[share.schedule] += &share.probability;
    }
    if let Some(schedule) = busy.iter().position(|busy| *busy > Rational::ONE) {
        return Some(Breach::Schedule(schedule));
    }

    let capacities = &model.network().list().capacity;
    let limited = policy.flows.iter().filter_map(|flow| {
        let link = flow.link?;
        let capacity = capacities.of(link, flow.commodity)?;
        let own_commodity = capacities.for_all(link).is_none().then_some(flow.commodity);
        Some(((link, flow.from, own_commodity), &flow.rate, capacity))
    });
    let mut limited: Vec<_> = limited.collect();
    limited.sort_unstable_by_key(|(limit, ..)| *limit);

    let mut sharing = limited.chunk_by(|one, other| one.0 == other.0);
    let turns = policy.turns(model);
    let overloaded = sharing.find(|flows| {
        let ((link, ..), rate, capacity) = flows[0];
        let load = || flows.iter().map(|(_, rate, _)| *rate).sum::<Rational>();
        match flows.len() {
            _ if model.network().list().scheduled.contains_key(&link) => {
                load() > capacity * turns.get(&link).unwrap_or(&ZERO)
            }
            1 => rate > capacity,
            _ => load() > *capacity,
        }
    });
    overloaded.map(|flows| Breach::Capacity(flows[0].0.0))
}

/// The flows as shares of what each sender holds, with parallel links together.
pub(crate) fn service(model: &Model, policy: &Policy) -> Vec<Service> {
    let held = held(model, policy);
    let route = |flow: &Flow| (flow.from, flow.commodity, flow.to);
    let mut flows: Vec<_> = policy.flows.iter().collect();
    flows.sort_by_key(|flow| route(flow));

    let share = |parallel: &[&Flow]| {
        let (from, commodity, to) = route(parallel[0]);
        let sent: Rational = parallel.iter().map(|flow| &flow.rate).sum();
        Service {
            from,
            to,
            commodity,
            probability: sent / &held[model.pair(from, commodity)],
        }
    };
    flows
        .chunk_by(|one, other| route(one) == route(other))
        .map(share)
        .collect()
}

/// A policy as its user gets it: on a network, in order and with `service` beside the flows.
pub(crate) fn with_service(model: &Model, mut policy: Policy) -> Policy {
    if model.is_network() {
        policy.sort();
        policy.service = service(model, &policy);
    }
    policy
}

/// What each pair puts out per slot under a policy.
pub(crate) fn output(model: &Model, policy: &Policy) -> Vec<Rational> {
    let mut output = model.supplies().to_vec();
    for share in &policy.plans {
        for (commodity, rate) in model.plans(share.entity)[share.plan].output() {
            output[model.pair(share.entity, commodity)] += rate * &share.probability;
        }
    }
    output
}
