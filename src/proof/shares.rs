//! Evidence as users and results have it, and the way back.
//!
//! A policy is shown with *shares of service*: each flow as a share of what its sender holds. A plain
//! model's result has only those, and no stock prices, since its flows and *best bids* follow from
//! the rest.

use std::borrow::Cow;

use super::bounds::side_by_side;
use super::flows::{held, output};
use crate::model::{Flow, Links, Model, Policy, Prices, Service};
use crate::number::{Rational, ZERO};

/// The flows as shares of what each sender holds, with parallel links together.
pub(super) fn service(model: &Model, policy: &Policy) -> Vec<Service> {
    let held = held(model, policy);
    let route = |flow: &Flow| (flow.from, flow.commodity, flow.to);
    let mut flows: Vec<_> = policy.flows.iter().collect();
    flows.sort_by_key(|flow| route(flow));

    let share = |parallel: &[&Flow]| {
        let (from, commodity, to) = route(parallel[0]);
        let others = parallel[1..].iter();
        let sent = others.fold(parallel[0].rate.clone(), |sent, flow| sent + &flow.rate);
        Service {
            from,
            to,
            commodity,
            probability: sent / &held[model.pair(from, commodity)],
        }
    };
    let shares = |flows: &[&Flow]| -> Vec<_> {
        let routes = flows.chunk_by(|one, other| route(one) == route(other));
        routes.map(share).collect()
    };

    // The halves part between two senders, so that no route is split.
    let middle = flows.partition_point(|flow| flow.from < model.entity_count() / 2);
    let (first, second) = flows.split_at(middle);
    let (mut first, second) = side_by_side(model, || shares(first), || shares(second));
    first.extend(second);
    first
}

/// The policy in order, with its shares of service beside its flows.
pub(crate) fn with_service(model: &Model, mut policy: Policy) -> Policy {
    policy.sort();
    policy.service = service(model, &policy);
    policy
}

/// The policy as its user gets it.
pub(crate) fn as_shown(model: &Model, policy: Policy) -> Policy {
    let mut policy = with_service(model, policy);
    if !model.is_network() {
        policy.flows = Vec::new();
    }
    policy
}

/// A user's policy with the flows that [`as_shown`] leaves out. Its shares must follow links.
pub(crate) fn with_flows<'a>(model: &Model, policy: &'a Policy) -> Cow<'a, Policy> {
    if model.is_network() || !policy.flows.is_empty() {
        return Cow::Borrowed(policy);
    }
    Cow::Owned(Policy {
        flows: flows_of_service(model, policy),
        ..policy.clone()
    })
}

/// The flows that a plain model's shares of service come to.
pub(super) fn flows_of_service(model: &Model, policy: &Policy) -> Vec<Flow> {
    let output = output(model, policy);
    let flows = policy.service.iter().map(|share| Flow {
        link: model.network().link_between(share.from, share.to),
        from: share.from,
        to: share.to,
        commodity: share.commodity,
        rate: &output[model.pair(share.from, share.commodity)] * &share.probability,
    });
    flows.filter(|flow| flow.rate.is_positive()).collect()
}

/// The prices of a plain model's `demand`, with the lowest stock prices that are valid: for each pair,
/// the highest price among the consumers that it may serve.
pub(crate) fn with_best_bids(model: &Model, demand: Vec<Rational>) -> Prices {
    let commodities = model.commodity_count();
    let mut stock = Vec::with_capacity(demand.len());
    let price = |consumer: usize, commodity: usize| &demand[consumer * commodities + commodity];

    for entity in 0..model.entity_count() {
        for commodity in 0..commodities {
            let best = match model.links() {
                Links::Listed(consumers) => {
                    let own = consumers.of(entity).iter();
                    own.map(|to| price(*to as usize, commodity)).max()
                }
                // In a pool everyone has the first entity's consumers.
                Links::All if entity > 0 => stock.get(commodity),
                Links::All => (0..model.entity_count())
                    .map(|to| price(to, commodity))
                    .max(),
            };
            stock.push(best.unwrap_or(&ZERO).clone());
        }
    }
    Prices { demand, stock }
}
