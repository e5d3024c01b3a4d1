//! The least cost of a network, a component at a time.

use super::{Costs, LeastCost, Precision, Workspace};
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
    parts: Vec<(Part, Workspace<Costs<'a>>)>,
}

/// A policy and prices, or the entities of the components whose demand can be neither met nor bought.
pub(crate) type ComponentCosts = std::result::Result<(Policy, Prices), Vec<usize>>;

impl<'a> Components<'a> {
    pub fn new(
        model: &Model,
        market: Market<'a>,
        precision: Precision<'a>,
        control: &Control,
    ) -> Result<Self> {
        let (singles, groups): (Vec<_>, Vec<_>) = model
            .components()
            .into_iter()
            .partition(|members| members.len() == 1);
        let with_workspace = |part: Part| {
            let workspace = Workspace::for_costs(&part.model, market, precision, control)?;
            Ok((part, workspace))
        };
        Ok(Self {
            market,
            singles: singles.concat(),
            parts: model
                .parts(groups)
                .into_iter()
                .map(with_workspace)
                .collect::<Result<_>>()?,
        })
    }

    /// Under the numbers of `model`.
    pub fn settle(&self, model: &Model) -> Result<ComponentCosts> {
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

        for (part, workspace) in &self.parts {
            match workspace.cost(&part.under(model))? {
                LeastCost::Found(found) => {
                    part.lift_policy(found.policy, &mut policy);
                    part.lift_prices(found.prices, &mut prices);
                }
                LeastCost::Infeasible => stranded.extend(&part.members),
                LeastCost::OutOfTime => {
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
