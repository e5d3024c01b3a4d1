//! Reads the policies and prices of a saved result, and checks that they are valid for the model.

use std::collections::HashMap;

use super::flows::{self, Breach};
use super::{Checked, record, refute, require, shares};
use crate::error::quote;
use crate::model::ModeShare;
use crate::model::{Flow, Model, PlanShare, Policy, Prices, Service};
use crate::number::Rational;

/// The share by which a float that is shown may miss its exact number: a few units in the last place.
pub(super) const FLOAT_ERROR: f64 = 1e-15;

/// Checks that a displayed float is its exact number, to a few roundings.
pub(super) fn displayed(claim: &str, shown: f64, exact: &Rational) -> Checked {
    let value = exact.to_f64();
    require!(
        (shown - value).abs() <= FLOAT_ERROR * value.abs(),
        claim,
        "it shows {shown:?} for {value:?}"
    );
    Ok(())
}

pub(super) fn entity(model: &Model, claim: &str, name: &str) -> Checked<usize> {
    model
        .find_entity(name)
        .ok_or_else(|| refute(claim, format!("there is no entity {}", quote(name))))
}

pub(super) fn commodity(model: &Model, claim: &str, name: &str) -> Checked<usize> {
    model
        .find_commodity(name)
        .ok_or_else(|| refute(claim, format!("there is no commodity {}", quote(name))))
}

fn overworked(owner: &str) -> String {
    format!(
        "the probabilities of {} add up to more than 1",
        quote(owner)
    )
}

/// Adds a probability to its `total`, which must stay at most 1.
fn add_probability(
    claim: &str,
    shown: f64,
    exact: &Rational,
    total: &mut Rational,
    owner: &str,
) -> Checked {
    require!(exact.is_positive(), claim, "the probability is not above 0");
    *total += exact;
    require!(*total <= Rational::ONE, claim, "{}", overworked(owner));
    displayed(claim, shown, exact)
}

/// Runs `check` on each item of the list `field`, and names the item that fails.
pub(super) fn each<'a, T, U>(
    field: &str,
    items: &'a [T],
    mut check: impl FnMut(usize, &'a T) -> Checked<U>,
) -> Checked<Vec<U>> {
    let check = |(position, item)| {
        check(position, item).map_err(|failure| {
            refute(
                &format!("{field}[{position}]{}", failure.claim),
                failure.why,
            )
        })
    };
    items.iter().enumerate().map(check).collect()
}

pub(super) fn plans(
    model: &Model,
    field: &str,
    shares: &[record::PlanShare<'_>],
) -> Checked<Vec<PlanShare>> {
    let named = |entity| {
        model
            .plans(entity)
            .iter()
            .enumerate()
            .map(move |(position, plan)| ((entity, plan.name()), position))
    };
    let positions: HashMap<_, _> = (0..model.entity_count()).flat_map(named).collect();

    let mut totals = vec![Rational::ZERO; model.entity_count()];
    each(field, shares, |_, share| {
        let entity = entity(model, "", &share.entity)?;
        let Some(plan) = positions.get(&(entity, &*share.plan)) else {
            return Err(refute(
                "",
                format!(
                    "{} has no plan {}",
                    quote(&share.entity),
                    quote(&share.plan)
                ),
            ));
        };

        add_probability(
            "",
            share.probability,
            &share.exact,
            &mut totals[entity],
            &share.entity,
        )?;
        Ok(PlanShare {
            entity,
            plan: *plan,
            probability: share.exact.clone(),
        })
    })
}

/// The flows of a policy, in whichever form the model's results have.
pub(super) fn policy(model: &Model, record: &record::Policy<'_>) -> Checked<Policy> {
    let mut policy = written_policy(model, record, model.is_network())?;
    if !model.is_network() {
        policy.flows = shares::flows_of_service(model, &policy);
    }
    Ok(policy)
}

/// A policy as it was written. `has_flows` says whether those should stand beside its shares.
pub(super) fn written_policy(
    model: &Model,
    record: &record::Policy<'_>,
    has_flows: bool,
) -> Checked<Policy> {
    let plans = plans(model, "policy.plans", &record.plans)?;
    let mut totals = vec![Rational::ZERO; model.pair_count()];
    let service = each("policy.service", &record.service, |_, entry| {
        let from = entity(model, "", &entry.from)?;
        let to = entity(model, "", &entry.to)?;
        let commodity = commodity(model, "", &entry.commodity)?;
        require!(
            model.may_serve(from, to),
            "",
            "there is no link from {} to {}",
            quote(&entry.from),
            quote(&entry.to)
        );

        add_probability(
            "",
            entry.probability,
            &entry.exact,
            &mut totals[model.pair(from, commodity)],
            &entry.from,
        )?;

        Ok(Service {
            from,
            to,
            commodity,
            probability: entry.exact.clone(),
        })
    })?;

    require!(
        record.flows.is_some() == has_flows,
        "policy.flows",
        "a policy has them exactly if its model has link terms, relays or surplus prices"
    );

    let flows = each(
        "policy.flows",
        record.flows.as_deref().unwrap_or_default(),
        |_, entry| flow(model, entry),
    )?;
    let schedules: HashMap<_, _> = model
        .schedules()
        .iter()
        .enumerate()
        .map(|(at, schedule)| (schedule.name(), at))
        .collect();
    let modes = each(
        "policy.modes",
        record.modes.as_deref().unwrap_or_default(),
        |_, share| {
            let schedule = *schedules.get(&*share.schedule).ok_or_else(|| {
                refute(
                    "",
                    format!("there is no schedule {}", quote(&share.schedule)),
                )
            })?;
            let own = ModeShare {
                schedule,
                mode: share.mode.wrapping_sub(1),
                probability: share.exact.clone(),
            };
            has_mode(model, &own)?;
            displayed("", share.probability, &share.exact).map(|()| own)
        },
    )?;

    let policy = Policy {
        plans,
        service,
        flows,
        modes,
    };
    if has_flows {
        within_limits(model, "policy.flows", &policy)?;
        let mut listed = policy.service.clone();
        listed.sort_by_key(|service| (service.from, service.commodity, service.to));
        require!(
            listed == shares::service(model, &policy),
            "policy.service",
            "it does not give the flows as shares of what is held"
        );
    }
    Ok(policy)
}

fn flow(model: &Model, entry: &record::Flow<'_>) -> Checked<Flow> {
    let flow = Flow {
        link: entry.link.map(|link| link.wrapping_sub(1)),
        from: entity(model, "", &entry.from)?,
        to: entity(model, "", &entry.to)?,
        commodity: commodity(model, "", &entry.commodity)?,
        rate: entry.exact.clone(),
    };
    has_route(model, &flow)?;
    displayed("", entry.rate, &entry.exact).map(|()| flow)
}

pub(super) fn has_route(model: &Model, flow: &Flow) -> Checked {
    require!(
        flows::follows_link(model, flow),
        "",
        "its link does not run from {} to {}",
        quote(model.entity_name(flow.from)),
        quote(model.entity_name(flow.to))
    );
    require!(flow.rate.is_positive(), "", "the rate is not above 0");
    Ok(())
}

pub(super) fn has_mode(model: &Model, share: &ModeShare) -> Checked {
    require!(
        model
            .schedules()
            .get(share.schedule)
            .is_some_and(|schedule| share.mode < schedule.modes().len()),
        "",
        "there is no such mode"
    );
    require!(
        share.probability.is_positive(),
        "",
        "the probability is not above 0"
    );
    Ok(())
}

fn within_limits(model: &Model, claim: &str, policy: &Policy) -> Checked {
    match flows::breach(model, policy) {
        None => Ok(()),
        Some(Breach::Time(entity)) => Err(refute(
            "policy.plans",
            overworked(model.entity_name(entity)),
        )),
        Some(Breach::Stock(pair)) => Err(refute(
            claim,
            format!("{} sends more than it holds", quote(&model.pair_name(pair))),
        )),
        Some(Breach::Schedule(schedule)) => Err(refute(
            "policy.modes",
            overworked(model.schedules()[schedule].name()),
        )),
        Some(Breach::Capacity(link)) => Err(refute(
            claim,
            format!("link {} carries more than its capacity", link + 1),
        )),
    }
}

/// The prices of demand and of stock, which a plain model's result leaves out. Each list comes with the name of its field.
pub(super) fn prices(
    model: &Model,
    demand: (&str, &[record::Price<'_>]),
    stock: (&str, Option<&[record::Price<'_>]>),
) -> Checked<Prices> {
    require!(
        stock.1.is_some() == model.is_network(),
        stock.0,
        "only a model with link terms, relays or surplus prices has them, and it needs them"
    );
    let demand = demand_prices(model, demand.0, demand.1)?;
    Ok(match stock {
        (field, Some(entries)) => Prices {
            demand,
            stock: price_list(model, field, entries, |_| true)?,
        },
        (_, None) => shares::with_best_bids(model, demand),
    })
}

pub(super) fn demand_prices(
    model: &Model,
    field: &str,
    entries: &[record::Price<'_>],
) -> Checked<Vec<Rational>> {
    price_list(model, field, entries, |pair| model.is_queue(pair))
}

/// One price for each pair.
fn price_list(
    model: &Model,
    field: &str,
    entries: &[record::Price<'_>],
    may_have_price: impl Fn(usize) -> bool,
) -> Checked<Vec<Rational>> {
    let mut prices = vec![Rational::ZERO; model.pair_count()];
    each(field, entries, |_, entry| {
        let pair = model.pair(
            entity(model, "", &entry.entity)?,
            commodity(model, "", &entry.commodity)?,
        );
        require!(
            may_have_price(pair),
            "",
            "{} is not a queue",
            quote(&model.pair_name(pair))
        );

        require!(
            prices[pair].is_zero(),
            "",
            "{} is listed twice",
            quote(&model.pair_name(pair))
        );
        require!(entry.price.is_positive(), "", "the price is not above 0");
        prices[pair] = entry.price.clone();
        Ok(())
    })?;
    Ok(prices)
}

/// Checks the utilisation of a policy, if the result has it. Results from before that field have none.
pub(super) fn utilisation(
    model: &Model,
    policy: &Policy,
    listed: Option<&[record::Utilisation<'_>]>,
) -> Checked {
    let Some(listed) = listed else {
        return Ok(());
    };
    let due = policy.utilisation(model);
    require!(
        due.len() == listed.len(),
        "utilisation",
        "it should have {} entries",
        due.len()
    );

    let checked = each("utilisation", listed, |at, entry| {
        let own = &due[at];
        let place = (
            entity(model, "", &entry.entity)?,
            commodity(model, "", &entry.commodity)?,
        );
        require!(
            place == (own.entity, own.commodity)
                && (entry.value, &entry.exact) == (own.value, &own.exact),
            "",
            "the policy makes it {} at {}",
            own.value,
            quote(&model.pair_name(model.pair(own.entity, own.commodity)))
        );
        Ok(())
    });
    checked.map(drop)
}
