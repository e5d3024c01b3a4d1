//! From a solution of the horizon's program to operations that keep every limit exactly.
//!
//! Method: round every amount to one grid. Then go forwards through the rows: cut what a store gives
//! to what it has, repair the row's flows, and cut what it takes to what is there. Levels are rounded
//! down, so that they stay short under a retention.
//! Cost: one pass in rationals.

use super::problem::Operated;
use super::statement::{BLOCKS_A_BATCH, Stages};
use crate::error::Result;
use crate::lp::{Kind, Scaled};
use crate::number::Rational;
use crate::proof::bounds::lacks;
use crate::proof::flows::spare;
use crate::proof::horizon::RunPlace;
use crate::proof::horizon::runs;
use crate::proof::horizon::{Operation, Scenario, Turn};
use crate::proof::investment::{Goal, spending};
use crate::solve::cost::Statement;

/// The grid has this many digits below the largest demand, and a share of time this many in all.
const DIGITS: i32 = 13;
/// Repairing a row is expected to cut no more than this many steps of the grid from a store's charge.
const CUT_STEPS: i64 = 2000;

/// An amount within this share of its limit is at it.
const NEARLY_ALL: f64 = 1e-9;

/// Decimals with one number of places, whose sums stay in machine words.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    places: i32,
}

impl Grid {
    /// Keeps a power of ten within the range of a float.
    const MOST_DECADES: f64 = 200.0;
    /// More steps than this do not fit in 64 bits.
    const MOST_STEPS: f64 = 1e18;

    pub fn below(largest: f64, digits: i32) -> Self {
        Self {
            places: digits
                - largest
                    .log10()
                    .ceil()
                    .clamp(-Self::MOST_DECADES, Self::MOST_DECADES) as i32,
        }
    }

    pub fn near(self, value: f64) -> Rational {
        let steps = (value * 10_f64.powi(self.places)).round();
        match self.places {
            _ if steps.is_nan() || steps <= 0.0 => Rational::ZERO,
            _ if steps >= Self::MOST_STEPS => Rational::decimal_near(value, f64::DIGITS as i32),
            0..=18 => Rational::new(steps as i64, 10_u64.pow(self.places as u32)),
            _ => Rational::from(steps as i64) * Rational::power_of_ten(-self.places),
        }
    }

    fn floor(self, value: &Rational) -> Rational {
        value.floor_to_places(self.places)
    }
}

impl Stages<'_> {
    /// The operations of an exact solution.
    pub fn exact_operations(&self, values: &[Rational]) -> Result<Option<Operated>> {
        let amounts = self.amounts(|column, _| values[column].clone());
        let rows = self.problem.rows_with(&amounts);
        let mut operations = self.planned_turns(|column| values[column].clone());
        self.each_statement(|at, own| {
            self.add_policy(
                at,
                &rows[at],
                own,
                |column| values[column].clone(),
                &mut operations[at],
            )
        })?;
        self.keep_levels(&rows, &mut operations);
        self.problem
            .serve_ample(&rows, &self.is_ample, &mut operations, &self.control)?;
        Ok(self.problem.operated(&rows, amounts, operations))
    }

    /// Where a unit in store is worth nothing, a solution may drop it. The schedule that is shown keeps it.
    fn keep_levels(&self, rows: &[Scenario], operations: &mut [Operation]) {
        for (at, (row, place)) in rows
            .iter()
            .zip(&self.places)
            .enumerate()
            .filter(|(_, (_, place))| !place.conserves)
        {
            for (own, store) in row.model.stores().values().enumerate() {
                let before = place
                    .opening(store)
                    .unwrap_or(&operations[place.before].turns[own].level);
                let reach = operations[at].turns[own]
                    .reach(store, before, &row.hours)
                    .min(store.size.clone());
                // Under a retention the exact level would grow longer in every row.
                let kept = if reach.small().is_some() {
                    reach
                } else {
                    reach.decimal_below(DIGITS + 2)
                };
                let level = &mut operations[at].turns[own].level;
                *level = kept.max(level.clone());
            }
        }
    }

    /// Operations next to scaled values.
    pub fn rounded_operations(
        &self,
        scaled: &Scaled<'_>,
        values: &[f64],
    ) -> Result<Option<Operated>> {
        let float = |column: usize| scaled.float_value(column, values[column]).max(0.0);
        let grid = Grid::below(self.scale, DIGITS);
        let value = |column: usize| match self.program.columns[column].kind {
            Kind::Share => Grid::below(1.0, DIGITS).near(float(column)),
            _ => grid.near(float(column)),
        };

        let amounts = self.within_budget(self.amounts(|column, limit| {
            let amount = Rational::decimal_near(float(column), DIGITS);
            match limit.map(|row| &self.program.rows[row].bound) {
                Some(most) if float(column) >= (1.0 - NEARLY_ALL) * most.to_f64() => most.clone(),
                _ => amount,
            }
        }));

        let rows = self.problem.rows_with(&amounts);
        let mut operations = self.planned_turns(value);
        let (mut starts, mut floors, mut levels) = (Vec::new(), Vec::new(), Vec::new());
        for run in runs(&rows) {
            let (start, own) =
                prepare_turns(run, &mut operations[floors.len()..][..run.len()], grid);
            starts.push(start);
            floors.extend(own);
        }
        starts.reverse();

        self.each_statement(|at, own| {
            let Scenario { hours, model, .. } = &rows[at];
            let operation = &mut operations[at];
            if self.places[at].is_first {
                levels = starts.pop().unwrap_or_default();
            }
            for (((store, turn), before), floor) in model
                .stores()
                .values()
                .zip(&mut operation.turns)
                .zip(&levels)
                .zip(&floors[at])
            {
                if turn.given.is_positive()
                    && hours.is_positive()
                    && let lacking = floor - turn.reach(store, before, hours)
                    && lacking.is_positive()
                {
                    turn.given = grid
                        .floor(&(&turn.given - lacking * &store.discharge_efficiency / hours))
                        .positive_part();
                }
            }

            self.add_policy(at, &rows[at], own, value, operation);
            for ((store, turn), level) in model
                .stores()
                .values()
                .zip(&mut operation.turns)
                .zip(&mut levels)
            {
                *level = grid
                    .floor(&turn.reach(store, level, hours))
                    .positive_part()
                    .min(store.size.clone());
                turn.level = level.clone();
            }
        })?;

        let mut first = 0;
        for run in runs(&rows) {
            close_cycles(run, &mut operations[first..][..run.len()]);
            first += run.len();
        }
        self.problem
            .serve_ample(&rows, &self.is_ample, &mut operations, &self.control)?;
        Ok(self.problem.operated(&rows, amounts, operations))
    }

    /// Goes through the blocks in order, each with its own program.
    pub fn each_statement(
        &self,
        mut visit: impl FnMut(usize, Option<Statement<'_>>),
    ) -> Result<()> {
        for batch in 0..self.blocks.len().div_ceil(BLOCKS_A_BATCH) {
            for (at, own) in self.batch_of_statements(batch)?.into_iter().enumerate() {
                visit(batch * BLOCKS_A_BATCH + at, own);
            }
        }
        Ok(())
    }

    /// `added` gives the value of an investment's column, and is told the row of its limit.
    fn amounts(&self, added: impl Fn(usize, Option<usize>) -> Rational) -> Vec<Rational> {
        let places = self.problem.ranges.iter().zip(&self.investments);
        places
            .map(|((least, _), place)| {
                least + place.map_or(Rational::ZERO, |(column, limit)| added(column, limit))
            })
            .collect()
    }

    fn within_budget(&self, mut amounts: Vec<Rational>) -> Vec<Rational> {
        let Goal::Unserved(budget) = self.problem.goal else {
            return amounts;
        };
        let investments = self.problem.rows[0].model.investments();
        let least = self.problem.least_amounts();
        let (spent, fixed) = (
            spending(investments, &amounts),
            spending(investments, &least),
        );

        if spent > *budget && spent > fixed {
            let kept = (budget - &fixed).positive_part() / (spent - &fixed);
            for (amount, least) in amounts
                .iter_mut()
                .zip(&least)
                .filter(|(amount, least)| **amount > **least)
            {
                *amount = least + ((&*amount - least) * &kept).decimal_below(DIGITS + 1);
            }
        }
        amounts
    }

    fn planned_turns(&self, value: impl Fn(usize) -> Rational) -> Vec<Operation> {
        let turns = |(block, in_run): (&super::statement::RowBlock, &RunPlace)| {
            let turns = block.stores.iter().map(|place| {
                // To take and give at once does no good unless a price is negative, and would hide what the store does.
                let (taken, given) = (value(place.taken), value(place.given));
                let both = if in_run.conserves {
                    Rational::ZERO
                } else {
                    (&taken).min(&given).clone()
                };
                Turn {
                    taken: taken - &both,
                    bought: place.bought.map(&value).unwrap_or_default(),
                    given: given - both,
                    level: value(place.level),
                }
            });
            Operation {
                turns: turns.collect(),
                ..Operation::default()
            }
        };
        self.blocks.iter().zip(&self.places).map(turns).collect()
    }

    /// Gives an operation whose turns are set its policy, and what it gives up.
    fn add_policy(
        &self,
        at: usize,
        Scenario { weight, model, .. }: &Scenario,
        own: Option<Statement<'_>>,
        value: impl Fn(usize) -> Rational,
        operation: &mut Operation,
    ) {
        let Some(Statement {
            mut formulation,
            market,
        }) = own
        else {
            if weight.is_positive()
                && !self.is_ample[at]
                && matches!(self.problem.goal, Goal::Unserved(_))
            {
                super::node::add_policy(model, operation);
            }
            return;
        };
        let block = &self.blocks[at];
        let mut values: Vec<_> = (0..formulation.columns.len())
            .map(|column| value(block.first_column + column))
            .collect();
        if self.places[at].conserves {
            let given_up = block
                .given_up
                .iter()
                .map(|(pair, column)| (*pair, value(*column)));
            operation.unserved = given_up
                .filter(|(_, amount)| amount.is_positive())
                .collect();
            operation.policy = Some(formulation.policy_of(model, values));
            return;
        }

        let seen = operation.seen_model(model);
        formulation.set_rates(&seen);
        formulation.keep_within_time(&mut values);
        let policy = formulation.exact_policy(&seen, &values);

        if !operation.turns.is_empty() {
            let spare = spare(&seen, &policy);
            for (pair, turn) in model
                .stores()
                .keys()
                .zip(&mut operation.turns)
                .filter(|(pair, _)| spare[**pair].is_negative())
            {
                turn.taken += &spare[*pair];
            }
        }

        if !block.given_up.is_empty() {
            let lacks = lacks(&seen, &policy);
            let given_up =
                |&(pair, column): &(usize, usize)| match market.purchase_price(model, pair) {
                    Some(_) => (pair, value(column).min(lacks[pair].clone())),
                    None => (pair, lacks[pair].clone()),
                };
            operation.unserved = block
                .given_up
                .iter()
                .map(given_up)
                .filter(|(_, amount)| amount.is_positive())
                .collect();
        }
        operation.policy = Some(policy);
    }
}

/// Brings a run's planned turns within the stores' powers. Returns each store's level before the first
/// row, and for each row the level under which it could not be back there after the last.
fn prepare_turns(
    rows: &[Scenario],
    operations: &mut [Operation],
    grid: Grid,
) -> (Vec<Rational>, Vec<Vec<Rational>>) {
    for (row, operation) in rows.iter().zip(&mut *operations) {
        for (store, turn) in row.model.stores().values().zip(&mut operation.turns) {
            let power = if row.weight.is_zero() {
                Rational::ZERO
            } else {
                store.power.clone()
            };
            turn.taken = (&turn.taken).min(&power).clone();
            turn.bought = (&power - &turn.taken).min(turn.bought.clone());
            turn.given = power.min(turn.given.clone());
        }
    }

    let cut = Rational::from(CUT_STEPS) * Rational::power_of_ten(-grid.places);
    let last = rows.len() - 1;
    let mut starts = Vec::new();
    let mut floors = vec![vec![Rational::ZERO; operations[0].turns.len()]; rows.len()];
    for (at, (pair, store)) in rows[0].model.stores().iter().enumerate() {
        if let Some(initial) = &store.initial {
            starts.push(initial.clone());
            continue;
        }

        // Backwards, as if it gave nothing: it can always do that instead.
        let planned =
            (&operations[last].turns[at].level).min(&rows[last].model.stores()[pair].size);
        let start = grid.floor(&(planned - &cut).positive_part());
        let mut floor = start.clone();
        for (row, (operation, floors)) in rows.iter().zip(operations.iter().zip(&mut floors)).rev()
        {
            if floor.is_zero() {
                break;
            }
            let (store, turn) = (&row.model.stores()[pair], &operation.turns[at]);
            let gain = &row.hours
                * &store.charge_efficiency
                * ((&turn.taken - &cut).positive_part() + &turn.bought);
            floors[at] = floor.clone();
            floor = -grid.floor(&-((floor - gain) / &store.retention).positive_part());
        }
        starts.push(start);
    }
    (starts, floors)
}

/// A cycle may end a little under its start, if the store leaks or was nearly empty. A lower start only
/// lowers the levels, which is harmless until the store first gives.
fn close_cycles(rows: &[Scenario], operations: &mut [Operation]) {
    for (at, (pair, _)) in rows[0]
        .model
        .stores()
        .iter()
        .enumerate()
        .filter(|(_, (_, store))| store.initial.is_none())
    {
        let is_idle = operations
            .iter()
            .all(|operation| operation.turns[at].given.is_zero());
        let first = &operations[0].turns[at];
        let end = &operations[operations.len() - 1].turns[at].level;
        if is_idle && first.level > first.reach(&rows[0].model.stores()[pair], end, &rows[0].hours)
        {
            for operation in operations.iter_mut() {
                operation.turns[at].level = Rational::ZERO;
            }
        }
    }
}
