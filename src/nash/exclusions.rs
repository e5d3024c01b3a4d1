//! Entities that plainly cannot gain, found without a solve and taken out of the program.
//!
//! One whose stand-alone cost is 0 has nothing to save, and may use only its free plans and links, unless it sells. One that
//! nobody else can supply must do what it does alone, and offers what that leaves over. Left in,
//! either would rob the program of its interior.

use super::standalone::Standalone;
use crate::error::Result;
use crate::formulation::{
    Formulation, Freedom, OwnProgram, Request, Rounding, can_hold, has_supplier,
    raise_stock_prices, use_spare,
};
use crate::lp::exact::solve_tiny;
use crate::model::{Arc, Model, Multipliers, Policy};
use crate::number::{Rational, ZERO};
use crate::proof::Game;
use crate::proof::bounds::{output, plan_worth};
use crate::proof::rents::{dearest_receiver, unit_earning};

pub(super) struct Exclusions<'a> {
    game: Game<'a>,
    alone: &'a [Standalone],
    /// For each entity, whether nobody else can supply it.
    apart: Vec<bool>,
    /// What each pair puts out if those apart run their own plans and nobody else runs any.
    output: Vec<Rational>,
}

impl<'a> Exclusions<'a> {
    pub fn find(game: Game<'a>, alone: &'a [Standalone]) -> Self {
        let model = game.model;
        let supplied = has_supplier(model);
        let is_apart = |(entity, alone): (usize, &Standalone)| {
            let is_unsupplied = model
                .pairs_of(entity)
                .all(|pair| !supplied[pair] || model.demands()[pair].is_zero());
            is_unsupplied
                && alone.self_sufficient
                && alone.cost.is_positive()
                && game.eps1.is_zero()
        };

        let mut found = Self {
            game,
            alone,
            apart: alone.iter().enumerate().map(is_apart).collect(),
            output: Vec::new(),
        };
        found.output = output(model, &found.own_plans());
        found
    }

    fn entities_apart(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.apart.len()).filter(|entity| self.apart[*entity])
    }

    fn excluded(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.apart.len()).filter(|entity| self.excludes(*entity))
    }

    fn own_plans(&self) -> Policy {
        Policy::of_plans(
            self.entities_apart()
                .flat_map(|entity| self.alone[entity].plans.clone())
                .collect(),
        )
    }

    pub fn excludes(&self, entity: usize) -> bool {
        self.apart[entity] || self.alone[entity].cost.is_zero() && !self.game.model.sells(entity)
    }

    /// Whether a deal is possible at all: nobody excluded is promised a gain.
    pub fn leave_room(&self) -> bool {
        self.game.eps2.is_zero() || self.excluded().next().is_none()
    }

    /// Multipliers with S = 0: weight 1 on each, and the stand-alone prices of those apart.
    pub fn proof(&self) -> Multipliers {
        let mut proof = Multipliers::zero(self.game.model);
        for entity in self.excluded() {
            self.add_own_proof(entity, &Rational::ONE, &mut proof);
        }
        self.make_valid(&mut proof);
        proof
    }

    fn add_own_proof(&self, entity: usize, factor: &Rational, multipliers: &mut Multipliers) {
        multipliers.gain_weights[entity] += factor;
        for (pair, price) in self
            .game
            .model
            .pairs_of(entity)
            .zip(&self.alone[entity].prices)
            .filter(|_| self.apart[entity])
        {
            multipliers.prices.demand[pair] += factor * price;
        }
    }

    /// Nothing can reach those apart, so the prices that this raises are of stocks that stay empty.
    fn make_valid(
        &self,
        Multipliers {
            gain_weights,
            prices,
        }: &mut Multipliers,
    ) {
        let model = self.game.model;
        if self.apart.contains(&true) {
            let holds = can_hold(model);
            raise_stock_prices(
                model,
                prices,
                |entity| Some(&gain_weights[entity]),
                |arc, commodity| holds[model.pair(arc.from, commodity)],
                Rounding::None,
            );
        }
    }

    /// The constraints of serving everyone else.
    pub fn formulation(&self, mut needs: Vec<Option<Rational>>) -> Result<Formulation> {
        let model = self.game.model;
        let mut supply = self.output.clone();
        for pair in self
            .entities_apart()
            .flat_map(|entity| model.pairs_of(entity))
        {
            supply[pair] -= needs[pair].take().unwrap_or_default();
        }

        let freedom = |entity: usize| match self.excludes(entity) {
            true if self.apart[entity] => Freedom::NoPlans,
            true => Freedom::FreeOfCost,
            false => Freedom::Anything,
        };
        Formulation::new(
            model,
            Request {
                supply: &supply,
                freedom: &freedom,
                ..Request::new(model, &needs).with_sales()
            },
        )
    }

    /// Adds to a policy of [`Self::formulation`] what those apart do for themselves.
    pub fn complete_policy(&self, mut policy: Policy) -> Policy {
        let model = self.game.model;
        policy.plans.extend(self.own_plans().plans);

        if self.apart.contains(&true) {
            use_spare(model, &mut policy, |entity, pair| {
                self.apart[entity] && model.is_queue(pair)
            });
        }
        policy.sort();
        policy
    }

    /// Gives the excluded the multipliers that make their terms of S least.
    pub fn complete_multipliers(&self, mut multipliers: Multipliers) -> Multipliers {
        let model = self.game.model;
        if self.excluded().next().is_none() {
            return multipliers;
        }

        let bids = multipliers.prices.stock.clone();
        let for_links = weights_against_links(model, &multipliers);
        for entity in self.excluded() {
            let bids = &bids[model.pairs_of(entity)];
            if self.apart[entity] {
                self.price_apart(entity, bids, &mut multipliers);
            } else {
                let costly = model
                    .plans(entity)
                    .iter()
                    .filter(|plan| plan.cost().is_positive());
                multipliers.gain_weights[entity] = costly
                    .map(|plan| plan_worth(plan, bids) / plan.cost())
                    .max()
                    .unwrap_or_default();
            }

            let missing = (&for_links[entity] - &multipliers.gain_weights[entity]).positive_part();
            self.add_own_proof(entity, &missing, &mut multipliers);
        }

        self.make_valid(&mut multipliers);
        multipliers
    }

    /// Solves for the most that an entity apart could earn from its leftovers within its budget.
    /// The prices of that program are its multipliers.
    fn price_apart(&self, entity: usize, bids: &[Rational], multipliers: &mut Multipliers) {
        let model = self.game.model;
        let wanted = (0..model.commodity_count())
            .filter(|commodity| model.demand(entity, *commodity).is_positive())
            .collect();
        let OwnProgram {
            mut program,
            wanted,
        } = OwnProgram::new(model, entity, wanted, |plan| plan_worth(plan, bids));

        let budget = program.add_row(self.alone[entity].cost.clone(), 0);
        for (column, plan) in program
            .columns
            .iter_mut()
            .zip(model.plans(entity))
            .filter(|(_, plan)| plan.cost().is_positive())
        {
            column.entries.push((budget, plan.cost().clone()));
        }

        if let Some(optimum) = solve_tiny(&program) {
            multipliers.gain_weights[entity] = optimum.prices[budget].clone();
            for (commodity, price) in wanted.into_iter().zip(optimum.prices) {
                multipliers.prices.demand[model.pair(entity, commodity)] = price + &bids[commodity];
            }
        }
    }
}

/// For each entity, the least gain weight at which none of its costly links earns anything.
fn weights_against_links(model: &Model, multipliers: &Multipliers) -> Vec<Rational> {
    let network = model.network();
    let mut weights = vec![Rational::ZERO; model.entity_count()];

    for commodity in (0..model.commodity_count()).filter(|_| !network.list().cost.is_empty()) {
        let to = dearest_receiver(model, &multipliers.prices, commodity);
        let pooled = network
            .pools()
            .flat_map(|link| (0..model.entity_count()).map(move |from| Arc { link, from, to }));
        for arc in network
            .arcs()
            .chain(pooled)
            .filter(|arc| network.cost(arc.link, commodity).is_positive())
        {
            let earning =
                unit_earning(model, &multipliers.prices, arc, commodity, &ZERO).unwrap_or_default();
            weights[arc.from] =
                (earning / network.cost(arc.link, commodity)).max(weights[arc.from].clone());
        }
    }
    weights
}
