//! What the flows of a policy come to, and whether the model can carry them.
//!
//! Terms: an entity *holds* its own output and, if it relays, what arrives. What it holds and does
//! not send or use is *spare*.

use crate::model::{Arc, Flow, Model, Policy};
use crate::number::{ONE, Rational, ZERO};

/// A constraint that the flows break.
#[derive(Debug, PartialEq)]
pub(crate) enum Breach {
    /// This entity's plans run for more than all the time.
    Time(usize),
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

/// Whether a flow runs along its link, or has none and stays where it is.
#[inline]
pub(super) fn follows_link(model: &Model, flow: &Flow) -> bool {
    let Flow { from, to, .. } = *flow;
    flow.link.map_or(from == to, |link| {
        model.network().has_arc(Arc { link, from, to })
    })
}

/// Whether no number is negative and every flow follows its link. [`breach`] takes that as given.
pub(crate) fn is_well_formed(model: &Model, policy: &Policy) -> bool {
    let plans = policy.plans.iter().map(|share| &share.probability);
    let modes = policy.modes.iter().map(|share| &share.probability);
    let is_possible = |flow: &Flow| !flow.rate.is_negative() && follows_link(model, flow);

    !plans.chain(modes).any(Rational::is_negative) && policy.flows.iter().all(is_possible)
}

/// The first constraint that is broken.
pub(crate) fn breach(model: &Model, policy: &Policy) -> Option<Breach> {
    breach_in_units(model, policy, &ONE)
}

/// The same for a policy whose every number has been multiplied by `scale`. With their common
/// denominator for that, sums of long fractions need no greatest common divisors.
pub(crate) fn breach_in_units(model: &Model, policy: &Policy, scale: &Rational) -> Option<Breach> {
    let plans = policy
        .plans
        .iter()
        .map(|share| (share.entity, &share.probability));
    if let Some(entity) = overworked(plans, scale) {
        return Some(Breach::Time(entity));
    }

    let mut spare = spare(model, policy);
    if *scale != ONE {
        // Each supply has been counted once so far.
        let more = scale - &ONE;
        for (spare, supply) in spare.iter_mut().zip(model.supplies()) {
            *spare += supply * &more;
        }
    }
    if let Some(pair) = spare.iter().position(Rational::is_negative) {
        return Some(Breach::Stock(pair));
    }

    let modes = policy
        .modes
        .iter()
        .map(|share| (share.schedule, &share.probability));
    if let Some(schedule) = overworked(modes, scale) {
        return Some(Breach::Schedule(schedule));
    }
    overloaded_link(model, policy, scale).map(Breach::Capacity)
}

/// The first owner whose shares of time add up to more than `whole`.
fn overworked<'a>(
    shares: impl Iterator<Item = (usize, &'a Rational)>,
    whole: &Rational,
) -> Option<usize> {
    let mut shares: Vec<_> = shares.collect();
    shares.sort_by_key(|(owner, _)| *owner);
    shares
        .chunk_by(|one, other| one.0 == other.0)
        .find(|own| own.iter().map(|(_, share)| *share).sum::<Rational>() > *whole)
        .map(|own| own[0].0)
}

fn overloaded_link(model: &Model, policy: &Policy, scale: &Rational) -> Option<usize> {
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
        let time = match model.network().list().scheduled.contains_key(&link) {
            true => turns.get(&link).unwrap_or(&ZERO),
            false => scale,
        };
        match flows {
            // Most limits are of this kind, which needs no arithmetic.
            [_] if *time == ONE => rate > capacity,
            _ => flows.iter().map(|(_, rate, _)| *rate).sum::<Rational>() > capacity * time,
        }
    });
    overloaded.map(|flows| flows[0].0.0)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{EntityBuilder, LinkBuilder, PlanBuilder, PlanShare};

    #[test]
    fn a_policy_must_keep_to_links_signs_and_limits_in_its_own_units() {
        let maker = EntityBuilder::new("a")
            .supply(1)
            .plan(PlanBuilder::default().output(4));
        let model = Model::builder()
            .entity(maker)
            .entity(EntityBuilder::new("b"))
            .entity(EntityBuilder::new("c"))
            .link_with(LinkBuilder::new("a", "b").capacity(4))
            .build()
            .unwrap();
        let policy = |time: i32, to: usize, rate: i32| {
            let mut policy = Policy::of_plans(vec![PlanShare {
                entity: 0,
                plan: 0,
                probability: time.into(),
            }]);
            policy.flows.push(Flow {
                link: Some(0),
                from: 0,
                to,
                commodity: 0,
                rate: rate.into(),
            });
            policy
        };
        let in_tenths = |time, rate| breach_in_units(&model, &policy(time, 1, rate), &10.into());

        assert_eq!([in_tenths(5, 30), in_tenths(10, 40)], [None, None]);
        assert_eq!(in_tenths(5, 31), Some(Breach::Stock(0)));
        assert_eq!(in_tenths(11, 30), Some(Breach::Time(0)));
        assert_eq!(in_tenths(10, 41), Some(Breach::Capacity(0)));

        assert!(is_well_formed(&model, &policy(5, 1, 30)));
        for (time, to, rate) in [(5, 2, 30), (5, 1, -1), (-1, 1, 1)] {
            assert!(!is_well_formed(&model, &policy(time, to, rate)));
        }
    }
}
