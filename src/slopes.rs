//! How an answer moves with each number of the model.
//!
//! Method: the envelope theorem. At the optimum, the derivative in a number is that of the Lagrangian,
//! which the policy and the prices give at once. Where those are not unique, there may be no derivative.
//! The few slopes that matter most can be confirmed by solving again on both sides.
//! Cost: one pass over the model, in floats.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::error::Result;
use crate::model::{Address, LinkTerm, Model, Policy, Prices};
use crate::number::Rational;
use crate::proof::flows::spare;

/// This many slopes are confirmed.
const MOST_TRIALS: usize = 5;
/// Two sides whose changes differ by more than this share have a kink between them.
const KINK_SHARE: f64 = 0.1;
/// A change under this share of the largest is the rounding of a 0.
const NEGLIGIBLE_SHARE: f64 = 1e-4;

/// The derivatives of the margin, or of a bargain's log product. They are read from its own policy and
/// prices, and are not proved.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Slopes {
    /// Each number that has an address, is not 0, and plays a part.
    pub each: Vec<Slope>,
    /// In each demand, by entity and then commodity. It is 0 where there is none.
    pub demand: Vec<f64>,
    /// In each supply, in the same order, also where there is none.
    pub supply: Vec<f64>,
    /// Those that matter most, once they are confirmed: see [`Check::confirm_slopes`](crate::Check::confirm_slopes).
    pub trials: Vec<SlopeTrial>,
}

/// The derivative in one number.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Slope {
    /// Its address. A link with no name of its own is `#` and its number.
    pub address: String,
    /// The number.
    pub value: f64,
    /// The derivative.
    pub slope: f64,
}

/// What a change of 1% in one number does, by solving again.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SlopeTrial {
    /// The number.
    pub slope: Slope,
    /// The change with 1% less, and with 1% more. `None` where that has no answer of the same kind.
    pub changes: [Option<f64>; 2],
}

impl SlopeTrial {
    /// Whether the two sides disagree, so that the slope does not hold on both.
    pub fn has_kink(&self) -> bool {
        let [Some(less), Some(more)] = self.changes else {
            return true;
        };
        (less + more).abs() > KINK_SHARE * less.abs().max(more.abs())
    }
}

/// The derivatives, as they are added up.
pub(crate) struct Gradient<'m> {
    model: &'m Model,
    pub demand: Vec<f64>,
    pub supply: Vec<f64>,
    others: hashbrown::HashMap<Address, f64>,
    counts_costs: bool,
}

impl<'m> Gradient<'m> {
    /// Of what the policy delivers at these prices, less its costs, each times its entity's `cost_weights`.
    /// Those are empty if costs play no part.
    pub fn new(
        model: &'m Model,
        policy: &Policy,
        prices: &Prices,
        cost_weights: &[Rational],
    ) -> Self {
        let floats =
            |numbers: &[Rational]| numbers.iter().map(Rational::to_f64).collect::<Vec<_>>();
        let [of_demand, of_stock, cost_weights] =
            [&prices.demand, &prices.stock, cost_weights].map(floats);
        let mut gradient = Self {
            model,
            demand: of_demand.iter().map(|price| -price).collect(),
            supply: of_stock.clone(),
            others: Default::default(),
            counts_costs: !cost_weights.is_empty(),
        };
        let cost_weight = |entity: usize| cost_weights.get(entity).copied().unwrap_or(0.0);

        gradient.add_plans(policy, &of_stock, |entity| -cost_weight(entity), 1.0);
        if model.is_network() {
            gradient.add_links(policy, [&of_demand, &of_stock], cost_weight);
            let spare = spare(model, policy);
            for (pair, _) in model.surplus_prices() {
                gradient.add(
                    Address::SurplusPrice(pair as u32),
                    cost_weight(model.split(pair).0) * spare[pair].to_f64(),
                );
            }
        }
        gradient
    }

    pub fn add(&mut self, address: Address, slope: f64) {
        if slope != 0.0 {
            *self.others.entry(address).or_default() += slope;
        }
    }

    /// Each plan's share times what its cost counts, and times `sign` and the price of each output.
    pub fn add_plans(
        &mut self,
        policy: &Policy,
        of_stock: &[f64],
        of_cost: impl Fn(usize) -> f64,
        sign: f64,
    ) {
        let model = self.model;
        for share in &policy.plans {
            let plan = (model.plan_range(share.entity).start + share.plan) as u32;
            let probability = share.probability.to_f64();
            self.add(Address::PlanCost(plan), of_cost(share.entity) * probability);
            for (commodity, _) in model.plans(share.entity)[share.plan].output() {
                let worth = probability * of_stock[model.pair(share.entity, commodity)];
                self.add(Address::PlanOutput(plan, commodity as u32), sign * worth);
            }
        }
    }

    fn add_links(
        &mut self,
        policy: &Policy,
        [of_demand, of_stock]: [&[f64]; 2],
        cost_weight: impl Fn(usize) -> f64,
    ) {
        let (model, network) = (self.model, self.model.network());
        let on_arrival = |to: usize, commodity| if model.relays(to) { of_stock } else { of_demand }[model.pair(to, commodity)];
        for flow in &policy.flows {
            let (Some(link), rate) = (flow.link, flow.rate.to_f64()) else {
                continue;
            };
            self.add(
                term(model, link, LinkTerm::Efficiency, flow.commodity),
                rate * on_arrival(flow.to, flow.commodity),
            );
            self.add(
                term(model, link, LinkTerm::Cost, flow.commodity),
                -rate * cost_weight(flow.from),
            );
        }

        // More capacity earns what a unit sent does, for as long as the link is on.
        let turns = policy.turns(model);
        for arc in network.arcs() {
            let time = match network.list().scheduled.contains_key(&arc.link) {
                true => turns.get(&arc.link).map_or(0.0, Rational::to_f64),
                false => 1.0,
            };
            let mut best = 0.0;
            for commodity in (0..model.commodity_count())
                .filter(|own| network.capacity(arc.link, *own).is_some())
            {
                let earning = network.efficiency(arc.link, commodity).to_f64()
                    * on_arrival(arc.to, commodity)
                    - of_stock[model.pair(arc.from, commodity)]
                    - network.cost(arc.link, commodity).to_f64() * cost_weight(arc.from);
                // A shared capacity goes to the commodity that earns most.
                self.add(
                    term(model, arc.link, LinkTerm::Capacity, commodity),
                    time * (earning - best).max(0.0),
                );
                if network.list().capacity.for_all(arc.link).is_some() {
                    best = earning.max(best);
                }
            }
        }
    }

    /// Every address that plays a part.
    fn addresses(&self) -> Vec<Address> {
        let model = self.model;
        let mut addresses = Vec::new();
        for entity in 0..model.entity_count() {
            for pair in model.pairs_of(entity).map(|pair| pair as u32) {
                addresses.extend(
                    [
                        Address::Demand,
                        Address::Supply,
                        Address::ShortagePrice,
                        Address::SurplusPrice,
                    ]
                    .map(|kind| kind(pair)),
                );
            }
            for plan in model.plan_range(entity) {
                addresses.push(Address::PlanCost(plan as u32));
                addresses.extend(
                    model.all_plans()[plan]
                        .output()
                        .map(|(commodity, _)| Address::PlanOutput(plan as u32, commodity as u32)),
                );
            }
        }
        for link in (0..model.network().list().ends.len()).filter(|_| model.is_network()) {
            for kind in LinkTerm::ALL {
                addresses.extend(
                    (0..model.commodity_count())
                        .map(|commodity| term(model, link, kind, commodity)),
                );
            }
        }
        addresses.extend((0..model.built().map_or(0, <[_]>::len) as u32).map(Address::Yield));

        let is_cost = |address: &Address| {
            address.is_price()
                || matches!(
                    address,
                    Address::PlanCost(_) | Address::Link(_, LinkTerm::Cost, _)
                )
        };
        addresses.retain(|address| self.counts_costs || !is_cost(address));
        addresses.dedup();
        addresses
    }

    fn slope(&self, address: Address) -> f64 {
        match address {
            Address::Demand(pair) => self.demand[pair as usize],
            Address::Supply(pair) => self.supply[pair as usize],
            // A yield multiplies the supply that was built.
            Address::Yield(investment) => {
                let model = self.model;
                let supplies = model
                    .additions(investment as usize)
                    .filter(|(own, _)| matches!(own, Address::Supply(_)));
                let each: f64 = supplies
                    .map(|(own, amount)| amount.to_f64() * self.slope(own))
                    .sum();
                each * model
                    .built()
                    .map_or(0.0, |built| built[investment as usize].to_f64())
                    / stated(model, address).to_f64()
            }
            _ => self.others.get(&address).copied().unwrap_or(0.0),
        }
    }

    pub fn finish(mut self) -> Slopes {
        let model = self.model;
        let load = model.load().map_or(1.0, Rational::to_f64);
        // Adding 0 turns -0 into 0.
        self.demand
            .iter_mut()
            .for_each(|slope| *slope = *slope * load + 0.0);

        let slope = |address: Address| {
            let value = Some(stated(model, address))
                .filter(|value| !value.is_zero())?
                .to_f64();
            Some((
                address,
                Slope {
                    address: address.name(model),
                    value,
                    slope: self.slope(address),
                },
            ))
        };
        let slopes = self.addresses().into_par_iter().filter_map(slope).collect();
        Slopes {
            each: merged(model, slopes),
            demand: self.demand,
            supply: self.supply,
            trials: Vec::new(),
        }
    }
}

/// The address of a link's term for a commodity. It names none if one number holds for all.
fn term(model: &Model, link: usize, kind: LinkTerm, commodity: usize) -> Address {
    let is_by_commodity = !model.network().list().columns()[kind as usize]
        .for_each(link)
        .is_empty();
    Address::Link(
        link as u32,
        kind,
        is_by_commodity.then_some(commodity as u32),
    )
}

/// A number as a row would set it: before the load, and before anything is built.
pub(crate) fn stated(model: &Model, address: Address) -> Rational {
    let value = model.value(address).cloned().unwrap_or_default();
    match address {
        Address::Demand(_) => model.unloaded(&value),
        _ if model.built().is_some() => value - model.built_part(address),
        _ => value,
    }
}

/// One name sets all the links that bear it. If they agree, their slopes add up; if not, each goes by its number.
fn merged(model: &Model, slopes: Vec<(Address, Slope)>) -> Vec<Slope> {
    let names = &model.network().list().names;
    let mut bearers = HashMap::<&str, usize>::new();
    names
        .values()
        .for_each(|name| *bearers.entry(name).or_default() += 1);
    let shared_name = |address: &Address| match address {
        Address::Link(link, ..) => names
            .get(&(*link as usize))
            .filter(|name| bearers[&***name] > 1)
            .map(|name| (*link, name)),
        _ => None,
    };

    let mut sums = HashMap::<_, (usize, f64)>::new();
    for (_, own) in slopes
        .iter()
        .filter(|(address, _)| shared_name(address).is_some())
    {
        let (count, sum) = sums
            .entry((own.address.clone(), own.value.to_bits()))
            .or_default();
        (*count, *sum) = (*count + 1, *sum + own.slope);
    }
    let merge = |(address, own): (Address, Slope)| {
        let Some((link, name)) = shared_name(&address) else {
            return Some(own);
        };
        let key = (own.address.clone(), own.value.to_bits());
        match *sums.get(&key)? {
            (count, slope) if count == bearers[&**name] => {
                sums.remove(&key).map(|_| Slope { slope, ..own })
            }
            _ => Some(Slope {
                address: format!("#{}{}", link + 1, &own.address[name.len()..]),
                ..own
            }),
        }
    };
    slopes.into_iter().filter_map(merge).collect()
}

impl Slopes {
    /// Fills in the trials. `change` solves a changed model, and gives how far its answer is from this one.
    pub(crate) fn confirm(
        &mut self,
        model: &Model,
        change: impl Fn(&Model) -> Result<Option<f64>> + Sync,
    ) -> Result<()> {
        let effect = |slope: &Slope| (slope.value * slope.slope).abs();
        let mut chosen: Vec<_> = self.each.iter().collect();
        chosen.sort_by(|one, other| effect(other).total_cmp(&effect(one)));
        chosen.truncate(MOST_TRIALS);
        let least = NEGLIGIBLE_SHARE * chosen.first().map_or(0.0, |slope| effect(slope));
        chosen.retain(|slope| effect(slope) > least);

        let book = crate::model::AddressBook::new(model);
        let addresses: Vec<_> = chosen
            .iter()
            .map(|slope| book.require(&slope.address))
            .collect::<Result<_>>()?;
        let trial = |(slope, addresses): (&Slope, Vec<Address>)| {
            let side = |percent: i64| {
                let factor = Rational::new(percent, 100);
                let changes: Vec<_> = addresses
                    .iter()
                    .map(|own| (*own, stated(model, *own) * &factor))
                    .collect();
                // One percent more may be out of range, as for an efficiency of 1 into a relay.
                model
                    .patched(&changes)
                    .map_or(Ok(None), |changed| change(&changed))
            };
            Ok(SlopeTrial {
                slope: slope.clone(),
                changes: [side(99)?, side(101)?],
            })
        };
        self.trials = chosen
            .into_par_iter()
            .zip(addresses)
            .map(trial)
            .collect::<Result<_>>()?;
        Ok(())
    }
}
