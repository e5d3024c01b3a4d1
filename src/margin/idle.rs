//! Puts to work whoever the margin alone would leave idle.
//!
//! Under a negative margin each queue needs less than its demand, so an optimal policy can leave
//! one short beside a producer with nothing to do. This adds service, and takes none away.

use crate::Control;
use crate::error::Result;
use crate::formulation::{unit_prices, use_spare};
use crate::model::{EVERYONE, Flow, LinkList, Links, Model, PlanShare, Policy, Term};
use crate::number::{Rational, ZERO};
use crate::proof::Market;
use crate::proof::bounds::{lacks, plan_worth};
use crate::proof::flows::spare;
use crate::solve::{Precision, Workspace};

pub(super) fn put_to_work(model: &Model, mut policy: Policy, control: &Control) -> Result<Policy> {
    let lacks = lacks(model, &policy);
    fill_time(model, &lacks, &mut policy);
    // With one hop and no limits, each producer can choose alone, and no solve is needed.
    match model.is_network() {
        true => send_spare(model, &mut policy, control)?,
        false => serve_short_queues(model, &lacks, &mut policy),
    }

    policy.sort();
    Ok(policy)
}

/// Each entity with time to spare runs the plan that makes most for the short queues in its reach.
fn fill_time(model: &Model, lacks: &[Rational], policy: &mut Policy) {
    if model.all_plans().is_empty() {
        return;
    }

    let bids = unit_prices(model, |pair| lacks[pair].is_positive()).stock;

    let mut shares: Vec<Vec<Rational>> = (0..model.entity_count())
        .map(|entity| vec![Rational::ZERO; model.plans(entity).len()])
        .collect();
    for share in policy.plans.drain(..) {
        shares[share.entity][share.plan] += share.probability;
    }

    for (entity, mut own) in shares.into_iter().enumerate() {
        let worths = model
            .plans(entity)
            .iter()
            .map(|plan| plan_worth(plan, &bids[model.pairs_of(entity)]));
        if let Some((best, _)) = worths
            .enumerate()
            .filter(|(_, worth)| worth.is_positive())
            .max_by(|one, other| one.1.cmp(&other.1))
        {
            let idle = Rational::ONE - own.iter().sum::<Rational>();
            own[best] += idle;
        }

        let run = own
            .into_iter()
            .enumerate()
            .filter(|(_, share)| share.is_positive());
        policy
            .plans
            .extend(run.map(|(plan, probability)| PlanShare {
                entity,
                plan,
                probability,
            }));
    }
}

/// Output that nobody gets goes to the consumer that then lacks most.
fn serve_short_queues(model: &Model, lacks: &[Rational], policy: &mut Policy) {
    let mut left: Vec<f64> = lacks.iter().map(Rational::to_f64).collect();
    let mut turns = vec![0; model.commodity_count()];
    let spare = spare(model, policy).into_iter().enumerate();
    for (pair, rate) in spare.filter(|(_, rate)| rate.is_positive()) {
        let (from, commodity) = model.split(pair);
        let is_short = |to: &usize| lacks[model.pair(*to, commodity)].is_positive();
        let neediest = match model.links() {
            Links::Listed(_) => model.consumers(from).filter(is_short).max_by(|one, other| {
                left[model.pair(*one, commodity)].total_cmp(&left[model.pair(*other, commodity)])
            }),
            // In a pool the short queues take turns, which needs no search for each producer.
            Links::All => (turns[commodity]..model.entity_count())
                .chain(0..turns[commodity])
                .find(is_short),
        };

        if let Some(to) = neediest {
            turns[commodity] = to + 1;
            left[model.pair(to, commodity)] -= rate.to_f64();
            policy.flows.push(Flow {
                link: model.network().link_between(from, to),
                from,
                to,
                commodity,
                rate,
            });
        }
    }
}

/// Serves what is still lacking from what is spare, within the capacity that is left.
fn send_spare(model: &Model, policy: &mut Policy, control: &Control) -> Result<()> {
    let route = |flow: &Flow| (flow.link, flow.from, flow.to, flow.commodity);
    policy.flows.sort_by_key(route);

    let mut residual = LinkList::default();
    let mut links = Vec::new();
    let turns = policy.turns(model);
    for (link, from, to) in model.network().directed_links() {
        let [mut capacity, efficiency, cost] = model.network().list().terms(link);
        if let Term::All(most) = &mut capacity
            && model.network().list().scheduled.contains_key(&link)
        {
            *most = &*most * turns.get(&link).unwrap_or(&ZERO);
        }
        let first = policy
            .flows
            .partition_point(|flow| (flow.link, flow.from) < (Some(link), from as usize));
        for flow in policy.flows[first..].iter().take_while(|flow| {
            from != EVERYONE && (flow.link, flow.from) == (Some(link), from as usize)
        }) {
            match &mut capacity {
                Term::All(shared) => *shared -= &flow.rate,
                Term::Each(limits) => limits
                    .iter_mut()
                    .filter(|(commodity, _)| *commodity == flow.commodity)
                    .for_each(|(_, own)| *own -= &flow.rate),
                Term::Absent => {}
            }
        }
        residual.push(from, to, [capacity, efficiency, cost]);
        links.push(link);
    }

    let lacks = lacks(model, policy);
    let residual = model
        .with_directed_links(residual)
        .without_plans()
        .with_rates(lacks, spare(model, policy));
    let more = Workspace::for_costs(&residual, Market::Unserved, Precision::Usual, control)?
        .cost(&residual)?
        .found();
    let more = more.map(|found| found.policy).unwrap_or_default();
    policy.flows.extend(more.flows.into_iter().map(|flow| Flow {
        link: flow.link.map(|link| links[link]),
        ..flow
    }));

    policy.flows.sort_by_key(route);
    policy.flows.dedup_by(|later, kept| {
        let is_same = route(later) == route(kept);
        if is_same {
            kept.rate += &later.rate;
        }
        is_same
    });
    use_spare(model, policy, |_, pair| model.is_queue(pair));
    Ok(())
}
