//! Reads the policies and prices of a saved result, and checks that they are valid for the model.

use std::collections::HashMap;

use super::{Checked, record, refute, require};
use crate::error::quote;
use crate::model::{Model, PlanShare, Policy, Service};
use crate::number::Rational;

/// Checks that a displayed float is its exact number, to a few roundings.
pub(super) fn displayed(claim: &str, shown: f64, exact: &Rational) -> Checked {
    let value = exact.to_f64();
    require!(
        (shown - value).abs() <= 1e-15 * value.abs(),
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

fn commodity(model: &Model, claim: &str, name: &str) -> Checked<usize> {
    model
        .find_commodity(name)
        .ok_or_else(|| refute(claim, format!("there is no commodity {}", quote(name))))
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
    require!(
        *total <= Rational::ONE,
        claim,
        "the probabilities of {} add up to more than 1",
        quote(owner)
    );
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

pub(super) fn policy(model: &Model, record: &record::Policy<'_>) -> Checked<Policy> {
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
    Ok(Policy { plans, service })
}

/// One price for each pair.
pub(super) fn prices(
    model: &Model,
    field: &str,
    entries: &[record::Price<'_>],
) -> Checked<Vec<Rational>> {
    let mut prices = vec![Rational::ZERO; model.pair_count()];
    each(field, entries, |_, entry| {
        let pair = model.pair(
            entity(model, "", &entry.entity)?,
            commodity(model, "", &entry.commodity)?,
        );
        require!(
            model.is_queue(pair),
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
