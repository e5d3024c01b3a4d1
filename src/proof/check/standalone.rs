//! Checks each entity's cost alone: its plans bound it from above, and its own prices from below.

use crate::error::quote;
use crate::model::{Model, Policy};
use crate::number::{ONE, Rational, ZERO};
use crate::proof::bounds::{dot, earnings, output};
use crate::proof::evidence::{self, displayed, each};
use crate::proof::{Checked, Market, record, require};

const CLAIM: &str = ".standalone_cost";

pub(super) fn standalone_costs(model: &Model, record: &record::Nash<'_>) -> Checked<Vec<Rational>> {
    require!(
        record.entities.len() == model.entity_count(),
        "entities",
        "the model has {}",
        model.entity_count()
    );
    let market = Market::Open(record.options.shortage_price.as_ref());
    let alone = Policy::of_plans(evidence::plans(
        model,
        "proof.alone_plans",
        &record.proof.alone_plans,
    )?);
    let prices = evidence::demand_prices(model, "proof.alone_prices", &record.proof.alone_prices)?;

    let made = output(model, &alone);
    let mut spent = vec![Rational::ZERO; model.entity_count()];
    for share in &alone.plans {
        spent[share.entity] += model.plans(share.entity)[share.plan].cost() * &share.probability;
    }

    each("entities", &record.entities, |entity, entry| {
        let claimed = &entry.exact.standalone_cost;
        require!(
            entry.name == model.entity_name(entity),
            ".name",
            "it should be {}",
            quote(model.entity_name(entity))
        );

        displayed(CLAIM, entry.standalone_cost, claimed)?;
        if let Some(given) = model.given_standalone_cost(entity) {
            require!(
                claimed == given,
                CLAIM,
                "the model gives {}",
                given.to_figure(17)
            );
            return Ok(given.clone());
        }

        let most = &spent[entity] + trade(model, market, entity, &made)?;
        let least = least_cost(model, market, entity, &prices)?;
        require!(
            *claimed == most && most == least,
            CLAIM,
            "it is only proved to lie from {} to {}",
            least.to_figure(17),
            most.to_figure(17)
        );
        Ok(most)
    })
}

/// What an entity pays for what it buys, less what it gets for what it sells.
fn trade(model: &Model, market: Market<'_>, entity: usize, made: &[Rational]) -> Checked<Rational> {
    let mut paid = Rational::ZERO;
    for (commodity, pair) in model.pairs_of(entity).enumerate() {
        let demand = &model.demands()[pair];
        let buying = market.purchase_price(model, pair);
        let selling = model.surplus_price(entity, commodity).unwrap_or(&ZERO);
        let used = if buying.is_some_and(|buying| buying < selling) {
            &ZERO
        } else {
            demand.min(&made[pair])
        };

        require!(
            buying.is_some() || used == demand,
            CLAIM,
            "its plans alone do not meet its demand"
        );
        paid += buying.unwrap_or(&ZERO) * (demand - used) - selling * (&made[pair] - used);
    }
    Ok(paid)
}

fn least_cost(
    model: &Model,
    market: Market<'_>,
    entity: usize,
    prices: &[Rational],
) -> Checked<Rational> {
    let pairs = model.pairs_of(entity);
    let is_allowed = |pair: usize| {
        market
            .purchase_price(model, pair)
            .is_none_or(|outside| prices[pair] <= *outside)
    };
    require!(
        pairs.clone().all(is_allowed),
        CLAIM,
        "its own price passes the shortage price"
    );

    let own = &prices[pairs.clone()];
    let of_stock: Vec<_> = own
        .iter()
        .enumerate()
        .map(|(commodity, price)| {
            price
                .max(model.surplus_price(entity, commodity).unwrap_or(&ZERO))
                .clone()
        })
        .collect();
    Ok(dot(own, &model.demands()[pairs]) - earnings(model, entity, &of_stock, &ONE))
}
