//! The least cost of a network, a component at a time.

use super::{Ending, MeritOrder, Precision, least_cost};
use crate::Control;
use crate::error::{Error, Result};
use crate::formulation::alone;
use crate::model::{Flow, Model, Part, Policy, Prices};
use crate::number::ZERO;
use crate::proof::Market;

/// What stays the same from one row of rates to the next.
pub(crate) struct Components<'a> {
    market: Market<'a>,
    /// Entities with no links.
    singles: Vec<usize>,
    parts: Vec<Part>,
    /// A pool joins everyone, so there is then nothing else.
    merit: Option<MeritOrder>,
}

/// A policy and prices, or the entities of the components whose demand can be neither met nor bought.
pub(crate) type Settlement = std::result::Result<(Policy, Prices), Vec<usize>>;

impl<'a> Components<'a> {
    pub fn new(model: &Model, market: Market<'a>) -> Self {
        let (singles, groups): (Vec<_>, Vec<_>) = model
            .components()
            .into_iter()
            .partition(|members| members.len() == 1);
        Self {
            market,
            singles: singles.concat(),
            parts: model.parts(groups),
            merit: MeritOrder::new(model, market),
        }
    }

    /// Under the rates of `model`.
    pub fn settle(
        &self,
        model: &Model,
        precision: Precision<'_>,
        control: &Control,
    ) -> Result<Settlement> {
        if let Some(merit) = &self.merit {
            return Ok(merit
                .clear(model)
                .ok_or_else(|| (0..model.entity_count()).collect()));
        }

        let mut policy = Policy::default();
        let mut prices = Prices::zero(model);
        let mut stranded = Vec::new();
        for entity in &self.singles {
            if self
                .settle_single(model, *entity, &mut policy, &mut prices)
                .is_none()
            {
                stranded.push(*entity);
            }
        }

        for part in &self.parts {
            match least_cost(&part.with_rates_of(model), self.market, precision, control)? {
                Ending::Found(found) => {
                    part.lift_policy(found.policy, &mut policy);
                    part.lift_prices(found.prices, &mut prices);
                }
                Ending::Infeasible => stranded.extend(&part.members),
                Ending::OutOfTime => {
                    return Err(Error::interrupted("the least cost was not found in time"));
                }
            }
        }

        Ok(if stranded.is_empty() {
            Ok((policy, prices))
        } else {
            Err(stranded)
        })
    }

    fn settle_single(
        &self,
        model: &Model,
        entity: usize,
        policy: &mut Policy,
        prices: &mut Prices,
    ) -> Option<()> {
        let found = alone(model, entity, self.market)?;
        policy.plans.extend(found.plans);

        for (commodity, (bought, price)) in found.bought.into_iter().zip(found.prices).enumerate() {
            let pair = model.pair(entity, commodity);
            let rate = &model.demands()[pair] - bought;
            policy.flows.extend(rate.is_positive().then_some(Flow {
                link: None,
                from: entity,
                to: entity,
                commodity,
                rate,
            }));
            prices.stock[pair] = model
                .surplus_price(entity, commodity)
                .unwrap_or(&ZERO)
                .max(&price)
                .clone();
            prices.demand[pair] = price;
        }
        Some(())
    }
}
