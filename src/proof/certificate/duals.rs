//! From a result's prices to a multiplier for every constraint.
//!
//! Terms: a variable's *reduced cost* is its cost, less what the multipliers so far credit it. A limit gets
//! the least multiplier, its *rent*, that leaves none of its variables a negative reduced cost. What is then
//! left is the multiplier of the variable's lower bound. Everything here is for a least objective, so that of
//! a greatest is negated.

use crate::number::Rational;
use crate::proof::horizon::Valuation;
use crate::proof::program::{Constraint, PlainProgram, Quantity, Requirement, Segment};

/// The prices that do not belong to a row.
#[derive(Default)]
pub(super) struct SharedPrices {
    /// Of the allowance or the budget.
    pub limit: Rational,
    /// By entity, in a bargain.
    pub gains: Vec<Rational>,
    pub least_gains: Vec<Rational>,
    /// Whether they prove that there is no solution, so that the objective plays no part.
    pub is_farkas: bool,
}

pub(super) struct Duals<'a> {
    program: &'a PlainProgram<'a>,
    prices: &'a SharedPrices,
    /// Of the shared variables, and of those of the last section that was priced.
    pub shared: Vec<Rational>,
    pub own: Vec<Rational>,
    first: usize,
}

impl<'a> Duals<'a> {
    pub fn new(program: &'a PlainProgram<'a>, prices: &'a SharedPrices) -> Self {
        let mut duals = Self {
            program,
            prices,
            shared: Vec::new(),
            own: Vec::new(),
            first: 0,
        };
        duals.shared = duals.costs(&program.shared);
        duals
    }

    fn costs(&self, section: &Segment) -> Vec<Rational> {
        let cost = |(variable, objective): &(Quantity, Rational)| match (variable, section.row) {
            // The allowance comes last, when this section is gone, so its price is counted now.
            (Quantity::Unserved(_), Some(row)) if self.program.allowance().is_some() => {
                &self.program.rows[row].weight * &self.prices.limit
            }
            _ if self.prices.is_farkas => Rational::ZERO,
            _ if self.program.maximises() => -objective,
            _ => objective.clone(),
        };
        section.variables.iter().map(cost).collect()
    }

    fn reduced_cost(&mut self, variable: usize) -> &mut Rational {
        match variable.checked_sub(self.first) {
            Some(own) => &mut self.own[own],
            None => &mut self.shared[variable],
        }
    }

    fn rent(&mut self, limit: &Constraint) -> Rational {
        let limited = limit
            .terms
            .iter()
            .filter(|(_, factor)| factor.is_positive());
        let rent = limited
            .map(|(variable, factor)| -(&*self.reduced_cost(*variable) / factor))
            .max()
            .unwrap_or_default();
        if limit.is_equation {
            rent
        } else {
            rent.positive_part()
        }
    }

    /// The multiplier of each constraint of a section. Without a valuation, the row's prices are 0.
    pub fn of_section(
        &mut self,
        section: &Segment,
        valuation: Option<&Valuation>,
    ) -> Vec<Rational> {
        (self.first, self.own) = (section.first, self.costs(section));
        let weight = section.row.map(|row| &self.program.rows[row].weight);
        let weighted = |price: Option<&Rational>| {
            price
                .zip(weight)
                .map(|(price, weight)| price * weight)
                .unwrap_or_default()
        };

        let multiplier = |constraint: &Constraint| {
            let price = match constraint.line {
                Requirement::Queue(pair) => weighted(valuation.map(|own| &own.prices.demand[pair])),
                Requirement::Stock(pair) => weighted(valuation.map(|own| &own.prices.stock[pair])),
                Requirement::UnderPeak(commodity) => {
                    weighted(valuation.and_then(|own| own.surcharges.get(commodity)))
                }
                Requirement::Store(_, store) => valuation
                    .map(|own| own.levels[store].clone())
                    .unwrap_or_default(),
                Requirement::Gain(entity) => self.prices.gains[entity].clone(),
                Requirement::LeastGain(entity) => self
                    .prices
                    .least_gains
                    .get(entity)
                    .cloned()
                    .unwrap_or_default(),
                Requirement::Budget => self.prices.limit.clone(),
                Requirement::Allowance => return -&self.prices.limit,
                // A leaf of a tree may have a tighter limit, so this one is left to its box.
                Requirement::Most(_) => Rational::ZERO,
                _ => self.rent(constraint),
            };
            let multiplier = if constraint.is_floor() { price } else { -price };
            for (variable, factor) in constraint.terms.iter().filter(|_| !multiplier.is_zero()) {
                *self.reduced_cost(*variable) -= &multiplier * factor;
            }
            multiplier
        };
        section.constraints.iter().map(multiplier).collect()
    }
}
