//! One commodity in a pool with no losses and no costs: a merit order.
//!
//! Terms: a *block* is an amount that can meet demand at one price. Free supply costs the sale that
//! it displaces. Plans give a *step* for each edge of their lower convex hull. A purchase is limited
//! to the buyer's own demand. The *clearing price* parts the blocks that are used from the rest.
//! Method: take blocks, cheapest first, until the total demand is met.
//! Cost: O(blocks) for each row, since their order does not depend on the rates.

use super::by_program::{Cheapest, LeastCost};
use crate::formulation::pool_flows;
use crate::model::{Flow, Model, PlanShare, Policy, Prices};
use crate::number::{ONE, Rational, ZERO};
use crate::proof::bounds::earnings;
use crate::proof::{Bounds, Market};

/// Among blocks of one price, those that need no trade come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Offer {
    SupplyForOwnDemand,
    SpareSupply,
    Step(usize),
    PurchaseOfLack,
    OtherPurchase,
}

/// A corner of an entity's hull, with the step that leads to it.
struct Corner {
    plan: usize,
    output: Rational,
    width: Rational,
    slope: Rational,
}

/// What one entity can do. It holds no demand and no supply.
struct Trader {
    hull: Vec<Corner>,
    buying: Option<Rational>,
    selling: Rational,
}

pub(crate) struct MeritOrder {
    pool: usize,
    traders: Vec<Trader>,
    /// Price, source and entity, in rising order.
    blocks: Vec<(Rational, Offer, usize)>,
}

/// Gift wrapping from the idle point.
fn hull(model: &Model, entity: usize) -> Vec<Corner> {
    let plans = model.plans(entity);
    let mut corners: Vec<Corner> = Vec::new();
    loop {
        let (output, cost) = corners.last().map_or((&ZERO, &ZERO), |corner| {
            (&corner.output, plans[corner.plan].cost())
        });
        let onward = plans
            .iter()
            .enumerate()
            .filter(|(_, plan)| plan.rate(0) > output)
            .map(|(position, plan)| {
                let width = plan.rate(0) - output;
                Corner {
                    plan: position,
                    output: plan.rate(0).clone(),
                    slope: (plan.cost() - cost) / &width,
                    width,
                }
            });

        match onward.min_by(|one, other| {
            one.slope
                .cmp(&other.slope)
                .then(other.width.cmp(&one.width))
        }) {
            Some(corner) => corners.push(corner),
            None => return corners,
        }
    }
}

impl Trader {
    /// The plans that make at least `needed`, and all that sells for more than it costs.
    fn plans(&self, entity: usize, needed: &Rational) -> impl Iterator<Item = PlanShare> {
        let worth_selling = self
            .hull
            .iter()
            .rfind(|corner| corner.slope < self.selling)
            .map_or(&ZERO, |corner| &corner.output);
        let output = needed.max(worth_selling);
        let at = self.hull.partition_point(|corner| corner.output < *output);

        let mix = self.hull.get(at).map(|upper| {
            let below = (&upper.output - output) / &upper.width;
            let lower = at
                .checked_sub(1)
                .map(|at| (self.hull[at].plan, below.clone()));
            lower
                .into_iter()
                .chain([(upper.plan, Rational::ONE - below)])
        });

        mix.into_iter()
            .flatten()
            .filter(|(_, share)| share.is_positive())
            .map(move |(plan, probability)| PlanShare {
                entity,
                plan,
                probability,
            })
    }
}

impl MeritOrder {
    /// `None` unless the model is such a pool. A relay that sells could sell what others make.
    pub fn new(model: &Model, market: Market<'_>) -> Option<Self> {
        let network = model.network();
        let entities = 0..model.entity_count();
        let pool = network.pools().find(|link| {
            *network.efficiency(*link, 0) == ONE && network.cost(*link, 0).is_zero()
        })?;

        if !matches!(market, Market::Open(_))
            || model.commodity_count() > 1
            || network.gains()
            || entities
                .clone()
                .any(|entity| model.relays(entity) && model.sells(entity))
        {
            return None;
        }

        let trader = |entity| Trader {
            hull: hull(model, entity),
            buying: market.purchase_price(model, entity).cloned(),
            selling: model.surplus_price(entity, 0).cloned().unwrap_or_default(),
        };
        let traders: Vec<_> = entities.map(trader).collect();

        let mut blocks = Vec::new();
        for (
            entity,
            Trader {
                hull,
                buying,
                selling,
            },
        ) in traders.iter().enumerate()
        {
            blocks.extend(
                [Offer::SupplyForOwnDemand, Offer::SpareSupply]
                    .map(|source| (selling.clone(), source, entity)),
            );
            blocks.extend(hull.iter().enumerate().map(|(step, corner)| {
                (
                    selling.max(&corner.slope).clone(),
                    Offer::Step(step),
                    entity,
                )
            }));
            blocks.extend(buying.iter().flat_map(|price| {
                [Offer::PurchaseOfLack, Offer::OtherPurchase]
                    .map(|source| (price.clone(), source, entity))
            }));
        }

        blocks.sort();
        Some(Self {
            pool,
            traders,
            blocks,
        })
    }

    /// The prices at which any group's cost can have a corner.
    pub fn levels(&self) -> Vec<Rational> {
        let mut levels: Vec<_> = self
            .blocks
            .iter()
            .map(|(price, ..)| price.clone())
            .collect();
        levels.dedup();
        levels
    }

    /// An entity's prices of demand and of stock, at a clearing price.
    fn local_prices<'a>(&'a self, entity: usize, clearing: &'a Rational) -> [&'a Rational; 2] {
        let trader = &self.traders[entity];
        [
            trader
                .buying
                .as_ref()
                .map_or(clearing, |buying| buying.min(clearing)),
            clearing.max(&trader.selling),
        ]
    }

    /// What an entity pays at a clearing price. A group's least cost is the largest sum of these.
    pub fn charge(
        &self,
        model: &Model,
        market: Market<'_>,
        entity: usize,
        clearing: &Rational,
    ) -> Rational {
        let [demand, stock] = self.local_prices(entity, clearing);
        demand * model.demand(entity, 0)
            - earnings(model, entity, std::slice::from_ref(stock), &ONE)
            + market.rebate(model, entity).unwrap_or_default()
    }

    pub fn least_cost(&self, model: &Model, market: Market<'_>) -> LeastCost {
        let Some((policy, prices)) = self.clear(model) else {
            return LeastCost::Infeasible;
        };
        let charges = market.charges(model, &prices);
        let cost = charges.expect("a clearing price is valid").iter().sum();
        LeastCost::Found(Box::new(Cheapest {
            policy,
            prices,
            bounds: Bounds::exactly(cost),
        }))
    }

    /// `None` if the demand can be neither met nor bought.
    fn clear(&self, model: &Model) -> Option<(Policy, Prices)> {
        let demands = model.demands();
        let mut left: Rational = demands.iter().sum();
        let mut given = vec![Rational::ZERO; demands.len()];
        let mut wanted = demands.to_vec();
        let mut dearest_used = &ZERO;
        let mut cheapest_spare = None;

        for (price, source, entity) in &self.blocks {
            let demand = &demands[*entity];
            let supply = &model.supplies()[*entity];
            let amount = match source {
                Offer::SupplyForOwnDemand | Offer::OtherPurchase => demand.min(supply).clone(),
                Offer::SpareSupply => (supply - demand).positive_part(),
                Offer::PurchaseOfLack => (demand - supply).positive_part(),
                Offer::Step(step) => self.traders[*entity].hull[*step].width.clone(),
            };
            let used = (&amount).min(&left).clone();
            if used.is_positive() {
                dearest_used = price;
                left -= &used;
                match source {
                    Offer::PurchaseOfLack | Offer::OtherPurchase => wanted[*entity] -= &used,
                    _ => given[*entity] += &used,
                }
            }

            if used != amount {
                cheapest_spare = Some(price);
                break;
            }
        }

        // Where the price is not unique, the middle of its range favours neither side.
        let clearing = (dearest_used + cheapest_spare.unwrap_or(dearest_used)) / Rational::from(2);
        let (demand, stock) = (0..demands.len())
            .map(|entity| self.local_prices(entity, &clearing))
            .map(|[demand, stock]| (demand.clone(), stock.clone()))
            .unzip();
        left.is_zero()
            .then(|| (self.policy(model, given, wanted), Prices { demand, stock }))
    }

    /// Each entity puts in what is `given`, and gets what is `wanted`.
    fn policy(&self, model: &Model, given: Vec<Rational>, wanted: Vec<Rational>) -> Policy {
        let mut policy = Policy::default();
        let mut givers = Vec::new();
        let mut takers = Vec::new();

        for (entity, (given, wanted)) in given.into_iter().zip(wanted).enumerate() {
            if !self.traders[entity].hull.is_empty() {
                policy.plans.extend(
                    self.traders[entity].plans(entity, &(&given - model.supply(entity, 0))),
                );
            }

            let rate = if model.relays(entity) {
                wanted.clone()
            } else {
                (&given).min(&wanted).clone()
            };
            policy.flows.extend(rate.is_positive().then_some(Flow {
                link: None,
                from: entity,
                to: entity,
                commodity: 0,
                rate,
            }));

            match given - wanted {
                surplus if surplus.is_positive() => givers.push((entity, surplus)),
                surplus => takers.push((entity, -surplus)),
            }
        }

        policy
            .flows
            .extend(pool_flows(model, self.pool, 0, givers, takers));
        policy
    }
}
