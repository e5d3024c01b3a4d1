//! Opt_ind: each entity's least cost of meeting its own demand alone, exactly and with its proof.

use rayon::prelude::*;

use crate::error::{Error, ErrorKind, Result, Setting, list, quote};
use crate::formulation;
use crate::model::{Model, PlanShare};
use crate::number::Rational;
use crate::proof::Market;

const MOST_NAMED: usize = 10;

/// How one entity fares alone.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Standalone {
    pub cost: Rational,
    pub plans: Vec<PlanShare>,
    /// One for each commodity, or none if the model gives the cost.
    pub prices: Vec<Rational>,
    /// Whether the cost is that of `plans` alone: not given by the model, and with nothing bought or sold.
    pub self_sufficient: bool,
}

/// `None` if the entity cannot stand alone and nothing says what that costs it.
fn alone(model: &Model, entity: usize, default_price: Option<&Rational>) -> Option<Standalone> {
    if let Some(cost) = model.given_standalone_cost(entity) {
        return Some(Standalone {
            cost: cost.clone(),
            ..Standalone::default()
        });
    }

    let formulation::Alone {
        cost,
        plans,
        bought,
        mut prices,
    } = formulation::alone(model, entity, Market::Open(default_price))?;
    for (price, _) in prices
        .iter_mut()
        .zip(model.pairs_of(entity))
        .filter(|(_, pair)| !model.is_queue(*pair))
    {
        *price = Rational::ZERO;
    }

    let self_sufficient = bought.iter().all(Rational::is_zero) && !model.sells(entity);
    Some(Standalone {
        cost,
        plans,
        prices,
        self_sufficient,
    })
}

pub(crate) fn each_alone(
    model: &Model,
    default_price: Option<&Rational>,
) -> Vec<Option<Standalone>> {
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
            MOST_NAMED,
        );
        let cause = format!("{names} cannot stand alone, so there is no cost to bargain from");
        let remedy = "give each a standalone_cost or a shortage_price, or pass {}";
        Error::needing(
            ErrorKind::CannotStandAlone,
            cause,
            remedy,
            &[Setting::named("shortage_price")],
        )
    })
}
