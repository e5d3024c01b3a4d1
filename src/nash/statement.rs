//! The program of the bargain: each entity's gain is the slack of its budget, under a logarithm.

use super::Deal;
use super::exclusions::Exclusions;
use crate::error::Result;
use crate::formulation::{Formulation, Request, Rounding, needs};
use crate::model::{Multipliers, Policy};
use crate::number::Rational;
use crate::proof::Game;

#[derive(Clone)]
pub(super) struct BargainProgram<'a> {
    pub game: Game<'a>,
    pub formulation: Formulation,
    /// The row of each entity's budget, unless it is excluded.
    pub budgets: Vec<Option<usize>>,
    exclusions: Option<&'a Exclusions<'a>>,
}

impl<'a> BargainProgram<'a> {
    pub fn new(
        game: Game<'a>,
        may_gain: &[bool],
        exclusions: Option<&'a Exclusions<'a>>,
    ) -> Result<Self> {
        let model = game.model;
        let needs = needs(model, game.eps1);
        let mut formulation = match exclusions {
            Some(exclusions) => exclusions.formulation(needs)?,
            None => Formulation::new(model, Request::new(model, &needs).with_sales())?,
        };

        let mut budgets = vec![None; model.entity_count()];
        for (entity, cost) in game.standalone_costs.iter().enumerate() {
            if exclusions.is_some_and(|exclusions| exclusions.excludes(entity)) {
                continue;
            }
            let row = formulation.add_budget(entity, cost.clone());
            if may_gain[entity] {
                formulation.program.rows[row].log_weight = model.weight(entity).clone();
            }
            if game.eps2.is_positive() {
                formulation.add_budget(entity, cost - game.eps2);
            }
            budgets[entity] = Some(row);
        }

        Ok(Self {
            game,
            formulation,
            budgets,
            exclusions,
        })
    }

    pub fn deal(&self, policy: Policy) -> Option<Deal> {
        Deal::of(
            self.game,
            self.exclusions
                .into_iter()
                .fold(policy, |policy, exclusions| {
                    exclusions.complete_policy(policy)
                }),
        )
    }

    /// From a price for each row. A gain's floor is a row of its own, whose price adds to the gain's weight.
    pub fn multipliers(
        &self,
        price: impl Fn(usize) -> Rational,
        rounding: Rounding,
    ) -> Multipliers {
        let rows = 1 + usize::from(self.game.eps2.is_positive());
        let weight = |budget: &Option<usize>| {
            budget.map_or(Rational::ZERO, |row| (row..row + rows).map(&price).sum())
        };
        let gain_weights: Vec<_> = self.budgets.iter().map(weight).collect();

        let cost_weight = |entity: usize| self.budgets[entity].map(|_| &gain_weights[entity]);
        let prices = self
            .formulation
            .prices(self.game.model, &price, cost_weight, rounding);
        self.exclusions.into_iter().fold(
            Multipliers {
                gain_weights,
                prices,
            },
            |found, exclusions| exclusions.complete_multipliers(found),
        )
    }
}
