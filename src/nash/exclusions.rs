//! Entities that plainly cannot gain, found without a solve and taken out of the program.
//!
//! One whose stand-alone cost is 0 has nothing to save, and may run only its free plans. One that
//! nobody else can supply must do what it does alone, and offers what that leaves over. Left in,
//! either would rob the program of its interior.

use super::Multipliers;
use super::standalone::Alone;
use crate::Control;
use crate::formulation::{ColumnRole, Program, RowRole};
use crate::lp::exact::{self, Start};
use crate::model::{Links, Model, Plan, Policy, Service};
use crate::number::Rational;
use crate::proof::bounds::{Game, best_bids, output, plan_worth};

pub(super) struct Exclusions<'a> {
    game: Game<'a>,
    alone: &'a [Alone],
    /// For each entity, whether nobody else can supply it.
    apart: Vec<bool>,
    /// What each pair puts out if those apart run their own plans and nobody else runs any.
    output: Vec<Rational>,
}

/// For each pair, whether another entity can serve it.
fn has_supplier(model: &Model) -> Vec<bool> {
    let makes = |pair| {
        model
            .capacity(model.split(pair).0, model.split(pair).1)
            .is_positive()
    };
    let makes: Vec<_> = (0..model.pair_count()).map(makes).collect();
    let commodities = model.commodity_count();
    if *model.links() == Links::All {
        let makers: Vec<_> = (0..commodities)
            .map(|first| {
                makes[first..]
                    .iter()
                    .step_by(commodities)
                    .filter(|makes| **makes)
                    .count()
            })
            .collect();
        return makes
            .iter()
            .enumerate()
            .map(|(pair, own)| makers[pair % commodities] > usize::from(*own))
            .collect();
    }
    let mut supplied = vec![false; makes.len()];
    for (from, to) in model.links().listed() {
        model
            .pairs_of(from as usize)
            .zip(model.pairs_of(to as usize))
            .for_each(|(from, to)| supplied[to] |= makes[from]);
    }
    supplied
}

impl<'a> Exclusions<'a> {
    pub fn find(game: Game<'a>, alone: &'a [Alone]) -> Self {
        let model = game.model;
        let supplied = has_supplier(game.model);
        let is_apart = |(entity, alone): (usize, &Alone)| {
            let unsupplied = model
                .pairs_of(entity)
                .all(|pair| !supplied[pair] || model.demands()[pair].is_zero());
            unsupplied && alone.self_sufficient && alone.cost.is_positive() && game.eps1.is_zero()
        };
        let apart: Vec<_> = alone.iter().enumerate().map(is_apart).collect();
        let mut found = Self {
            game,
            alone,
            apart,
            output: Vec::new(),
        };
        found.output = output(model, &found.own_plans());
        found
    }

    fn entities_apart(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.apart.len()).filter(|entity| self.apart[*entity])
    }

    fn own_plans(&self) -> Policy {
        Policy {
            plans: self
                .entities_apart()
                .flat_map(|entity| self.alone[entity].plans.clone())
                .collect(),
            service: Vec::new(),
        }
    }

    pub fn excludes(&self, entity: usize) -> bool {
        self.apart[entity] || self.alone[entity].cost.is_zero()
    }

    /// Whether a deal is possible at all: nobody excluded is promised a gain.
    pub fn leave_room(&self) -> bool {
        self.game.eps2.is_zero() || !(0..self.apart.len()).any(|entity| self.excludes(entity))
    }

    /// Multipliers with S = 0: weight 1 on each, and the stand-alone prices of those apart.
    pub fn proof(&self) -> Multipliers {
        let mut proof = Multipliers::zero(self.game.model);
        for entity in (0..self.apart.len()).filter(|entity| self.excludes(*entity)) {
            proof.gain_weights[entity] = Rational::ONE;
        }
        for price in self
            .entities_apart()
            .flat_map(|entity| &self.alone[entity].prices)
        {
            proof.prices[price.pair(self.game.model)] = price.price.clone();
        }
        proof
    }

    /// The constraints of serving everyone else.
    pub fn program(&self, mut needs: Vec<Option<Rational>>) -> crate::Result<Program> {
        let model = self.game.model;
        let mut supply = self.output.clone();
        for pair in self
            .entities_apart()
            .flat_map(|entity| model.pairs_of(entity))
        {
            supply[pair] -= needs[pair].take().unwrap_or_default();
        }
        let allowed = |entity: usize, plan: &Plan| {
            !self.apart[entity] && (plan.cost().is_zero() || !self.excludes(entity))
        };
        Program::serving(model, &needs, &supply, allowed)
    }

    /// Adds to a policy of [`Self::program`] what those apart do for themselves.
    pub fn complete_policy(&self, mut policy: Policy) -> Policy {
        let model = self.game.model;
        let own_share = |pair: usize| &model.demands()[pair] / &self.output[pair];
        for service in policy
            .service
            .iter_mut()
            .filter(|service| self.apart[service.from])
        {
            service.probability = &service.probability
                * (Rational::ONE - own_share(model.pair(service.from, service.commodity)));
        }
        for pair in self
            .entities_apart()
            .flat_map(|entity| model.pairs_of(entity))
            .filter(|pair| model.demands()[*pair].is_positive())
        {
            let (entity, commodity) = model.split(pair);
            policy.service.push(Service {
                from: entity,
                to: entity,
                commodity,
                probability: own_share(pair),
            });
        }
        policy.plans.extend(self.own_plans().plans);
        policy.plans.sort_by_key(|share| share.entity);
        policy.service.sort_by_key(|service| service.from);
        policy
    }

    /// Gives the excluded the multipliers that make their terms of S least.
    pub fn complete_multipliers(&self, mut multipliers: Multipliers) -> Multipliers {
        let model = self.game.model;
        let others = multipliers.prices.clone();
        let excluded: Vec<_> = (0..self.apart.len())
            .filter(|entity| self.excludes(*entity))
            .collect();
        let bids = if excluded.is_empty() {
            Vec::new()
        } else {
            best_bids(model, &others)
        };
        for entity in excluded {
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
        }
        multipliers
    }

    /// Solves for the most that an entity apart could earn from its leftovers within its budget.
    /// The prices of that program are its multipliers.
    fn price_apart(&self, entity: usize, bids: &[&Rational], multipliers: &mut Multipliers) {
        let model = self.game.model;
        let mut program = Program::default();
        let wanted: Vec<_> = model
            .pairs_of(entity)
            .filter(|pair| model.demands()[*pair].is_positive())
            .collect();
        for pair in &wanted {
            program.add_row(
                RowRole::Queue(*pair),
                &model.supplies()[*pair] - &model.demands()[*pair],
                0,
            );
        }
        let time = program.add_row(RowRole::Time(entity), Rational::ONE, 0);
        let budget = program.add_row(RowRole::Budget(entity), self.alone[entity].cost.clone(), 0);
        for plan in model.plans(entity) {
            let made = wanted
                .iter()
                .map(|pair| -plan.rate(model.split(*pair).1))
                .enumerate();
            let entries = made.chain([(time, Rational::ONE), (budget, plan.cost().clone())]);
            program.add_column(
                ColumnRole::Other,
                plan_worth(plan, bids),
                entries.filter(|(_, entry)| !entry.is_zero()).collect(),
            );
        }
        if let Some(optimum) =
            exact::solve(&program, Start::cold(&program), &Control::default()).optimum()
        {
            multipliers.gain_weights[entity] = optimum.prices[budget].clone();
            for (pair, price) in wanted.into_iter().zip(optimum.prices) {
                multipliers.prices[pair] = price + bids[model.split(pair).1];
            }
        }
    }
}
