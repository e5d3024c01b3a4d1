//! Opt_ind: each entity's least cost of meeting its own demand alone, exactly and with its proof.

use rayon::prelude::*;

use crate::error::{Error, ErrorKind, Result, list, quote};
use crate::lp::exact::tableau;
use crate::model::{Model, PlanShare, Price};
use crate::number::Rational;

/// How one entity fares alone.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Alone {
    pub cost: Rational,
    pub plans: Vec<PlanShare>,
    pub prices: Vec<Price>,
    /// Whether the cost is that of `plans` alone: not given by the model, and with nothing bought.
    pub self_sufficient: bool,
}

/// `None` if the entity cannot stand alone and nothing says what that costs it.
pub(crate) fn alone(
    model: &Model,
    entity: usize,
    default_price: Option<&Rational>,
) -> Option<Alone> {
    if let Some(cost) = model.given_standalone_cost(entity) {
        return Some(Alone {
            cost: cost.clone(),
            ..Alone::default()
        });
    }
    let plans = model.plans(entity);
    let lacking = |commodity| {
        Some((
            commodity,
            model.demand(entity, commodity) - model.supply(entity, commodity),
        ))
    };
    let lacks: Vec<_> = (0..model.commodity_count())
        .filter_map(lacking)
        .filter(|(_, lack)| lack.is_positive())
        .collect();
    let offered = |(commodity, _): &(usize, _)| {
        Some((
            *commodity,
            model.shortage_price(entity, *commodity).or(default_price)?,
        ))
    };
    let offers: Vec<_> = lacks.iter().filter_map(offered).collect();
    let row = |(commodity, lack): &(usize, Rational)| {
        let bought = offers
            .iter()
            .map(|(offered, _)| Rational::from(i32::from(offered == commodity)));
        plans
            .iter()
            .map(|plan| plan.rate(*commodity).clone())
            .chain(bought)
            .chain([lack.clone()])
            .collect()
    };
    let time = [
        vec![-Rational::ONE; plans.len()],
        vec![Rational::ZERO; offers.len()],
        vec![-Rational::ONE],
    ]
    .concat();
    let costs = plans
        .iter()
        .map(|plan| plan.cost())
        .chain(offers.iter().map(|(_, price)| *price));
    let cheapest = tableau::minimise(
        costs.cloned().collect(),
        lacks.iter().map(row).chain([time]).collect(),
    )?;
    let (shares, bought) = cheapest.values.split_at(plans.len());
    let shares = shares
        .iter()
        .cloned()
        .enumerate()
        .filter(|(_, share)| share.is_positive());
    let prices = lacks
        .iter()
        .zip(cheapest.prices)
        .filter(|(_, price)| price.is_positive());
    Some(Alone {
        cost: cheapest.cost,
        plans: shares
            .map(|(plan, probability)| PlanShare {
                entity,
                plan,
                probability,
            })
            .collect(),
        prices: prices
            .map(|((commodity, _), price)| Price {
                entity,
                commodity: *commodity,
                price,
            })
            .collect(),
        self_sufficient: bought.iter().all(Rational::is_zero),
    })
}

pub(crate) fn each_alone(model: &Model, default_price: Option<&Rational>) -> Vec<Option<Alone>> {
    (0..model.entity_count())
        .into_par_iter()
        .map(|entity| alone(model, entity, default_price))
        .collect()
}

/// The values, or an error that names the entities without one.
pub(crate) fn all_defined<T>(model: &Model, each: Vec<Option<T>>) -> Result<Vec<T>> {
    let stranded: Vec<_> = (0..each.len())
        .filter(|entity| each[*entity].is_none())
        .collect();
    each.into_iter().collect::<Option<_>>().ok_or_else(|| {
        let names = list(
            stranded
                .into_iter()
                .map(|entity| quote(model.entity_name(entity))),
            10,
        );
        Error::new(
            ErrorKind::CannotStandAlone,
            format!("{names} cannot stand alone, so there is no cost to bargain from"),
            "give each a standalone_cost or a shortage_price, or pass --shortage-price",
        )
    })
}
