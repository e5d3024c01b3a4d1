//! All rows of a horizon as one program.
//!
//! Each row of the table is a *block*: the program of its own least cost, one node if it has a
//! tariff, or nothing if it is ample. A store is three columns and a balance in each block, and its level reaches into the next.
//! An investment is one column with an entry in every block.

use std::collections::HashMap;

use rayon::prelude::*;

use super::problem::{Problem, is_free};
use crate::Control;
use crate::error::Result;
use crate::formulation::ColumnRole;
use crate::formulation::RowRole;
use crate::lp::search::Room;
use crate::lp::{Kind, Program};
use crate::model::{Address, Model, StoreField};
use crate::number::Rational;
use crate::proof::Tariff;
use crate::proof::conservation::sells_all;
use crate::proof::horizon::RunPlace;
use crate::proof::horizon::Scenario;
use crate::proof::investment::{Goal, spending};
use crate::solve::cost::Statement;

/// A column in the program, in floats, and in the interior-point method.
const BYTES_A_COLUMN: usize = 700;
/// The blocks whose own programs are held at once.
pub(super) const BLOCKS_A_BATCH: usize = 256;

/// Floats raise demand that cannot be bought by the first share of itself, and by a little of the
/// largest. They make an investment with no limit cheaper by the third, so that its worth stays under
/// its cost. Each is a small part of the 1e-7 that the bounds may be apart.
const DEMAND_ROOM: f64 = 4e-9;
const FLAT_ROOM: f64 = 0.03;
const COST_ROOM: f64 = 2e-8;

pub(super) struct StorePlace {
    pub taken: usize,
    pub bought: Option<usize>,
    pub given: usize,
    pub level: usize,
    /// The row whose price is lambda.
    pub balance: usize,
}

pub(super) struct RowBlock {
    /// Where its own program starts.
    pub first_row: usize,
    pub first_column: usize,
    pub stores: Vec<StorePlace>,
    /// Pairs, with the columns of what they give up.
    pub given_up: Vec<(usize, usize)>,
    /// The columns of what it buys or lacks.
    pub lacks: Vec<usize>,
    /// The columns of what is bought outside, each with its commodity.
    pub purchases: Vec<(usize, usize)>,
    /// The row that keeps the purchases of a commodity under their peak.
    pub peaks: Vec<(usize, usize)>,
}

pub(super) struct Stages<'a> {
    pub problem: Problem<'a>,
    /// The rows with some of everything built that can be, which gives each program its shape.
    roomy: std::borrow::Cow<'a, [Scenario]>,
    pub is_ample: Vec<bool>,
    pub places: Vec<RunPlace>,
    pub control: Control,
    pub program: Program,
    pub blocks: Vec<RowBlock>,
    /// For each investment that is free to move, the column of what it adds to its least amount, and
    /// the row of its limit.
    pub investments: Vec<Option<(usize, Option<usize>)>>,
    /// That of the allowance or the budget.
    pub limit_row: Option<usize>,
    /// The largest demand, or failing that the largest supply or power.
    pub scale: f64,
    /// The rows whose demand must be met exactly after rounding, each with the room that it gets.
    rooms: Vec<(usize, f64)>,
}

fn scale_of(rows: &[Scenario]) -> f64 {
    let largest = |rates: fn(&Model) -> &[Rational]| {
        rows.iter()
            .flat_map(|row| rates(&row.model))
            .map(Rational::to_f64)
            .fold(0.0, f64::max)
    };
    [largest(Model::demands), largest(Model::supplies)]
        .into_iter()
        .find(|scale| *scale > 0.0)
        .unwrap_or(1.0)
}

impl<'a> Stages<'a> {
    /// `None` if time runs out.
    pub fn new(problem: Problem<'a>, control: &Control) -> Result<Option<Self>> {
        let model = &problem.rows[0].model;
        let network_columns = (model.network().arc_count() + 3 * model.entity_count())
            * model.commodity_count()
            + model.all_plans().len();
        let is_one_node = super::node::tariff(model, problem.goal.market()).is_some();
        let least = problem.least_amounts();
        let rows = problem.rows_with(&least);
        let is_ample = problem.ample_rows(&rows, control)?;
        let networks = is_ample.iter().filter(|is_ample| !**is_ample).count();
        let columns = networks.saturating_mul(if is_one_node { 2 } else { network_columns })
            + 4 * model.stores().len() * rows.len();
        crate::memory::require(
            columns.saturating_mul(BYTES_A_COLUMN),
            "solving all rows at once",
        )?;

        let some: Vec<_> = problem
            .ranges
            .iter()
            .map(|range| &range.0 + Rational::from(i32::from(is_free(range))))
            .collect();
        let mut stages = Self {
            is_ample,
            places: RunPlace::of_rows(&rows, problem.goal.market()),
            control: control.quiet(),
            problem,
            roomy: problem.rows_with(&some),
            program: Program::default(),
            blocks: Vec::with_capacity(rows.len()),
            investments: Vec::new(),
            limit_row: None,
            scale: scale_of(&rows),
            rooms: Vec::new(),
        };
        stages.add_investments(&least);

        for (batch, rows) in rows.chunks(BLOCKS_A_BATCH).enumerate() {
            if control.expired() {
                return Ok(None);
            }
            for (row, own) in rows.iter().zip(stages.batch_of_statements(batch)?) {
                stages.add_block(row, own);
            }
        }
        stages.chain_levels(&rows);
        stages.add_peaks();
        Ok(Some(stages))
    }

    pub fn room(&self) -> Room {
        let mut rows = vec![0.0; self.program.rows.len()];
        for (row, room) in &self.rooms {
            rows[*row] = *room;
        }
        let unlimited = self
            .investments
            .iter()
            .flatten()
            .filter(|(_, limit)| limit.is_none());
        Room {
            rows,
            discounts: unlimited.map(|(column, _)| (*column, COST_ROOM)).collect(),
        }
    }

    fn room_for(&self, demand: f64) -> f64 {
        DEMAND_ROOM * (demand + FLAT_ROOM * self.scale)
    }

    pub fn roomy_model(&self, at: usize) -> &Model {
        &self.roomy[at].model
    }

    /// The tariff of a block that is one node.
    pub fn tariff(&self, at: usize) -> Option<Tariff<'a>> {
        let needs_queues = self.problem.needs_policies || self.problem.goal.allowance().is_some();
        let model = &self.problem.rows[at].model;
        let may_sell = !self.places[at].conserves || sells_all(model);
        super::node::tariff(model, self.problem.goal.market()).filter(|_| may_sell && !needs_queues)
    }

    /// The programs of some blocks on their own, where they have one. They are stated anew when a
    /// solution is read, since keeping them all would double the memory.
    pub fn batch_of_statements(&self, batch: usize) -> Result<Vec<Option<Statement<'a>>>> {
        let blocks = batch * BLOCKS_A_BATCH..self.roomy.len().min((batch + 1) * BLOCKS_A_BATCH);
        let state = |at: usize| {
            let has_own = self.roomy[at].weight.is_positive()
                && !self.is_ample[at]
                && self.tariff(at).is_none();
            let (model, market) = (self.roomy_model(at), self.problem.goal.market());
            has_own
                .then(|| match self.places[at].conserves {
                    true => Statement::conserving(model, market),
                    false => Statement::with_stores(model, market, true),
                })
                .transpose()
        };
        blocks.into_par_iter().with_min_len(16).map(state).collect()
    }

    fn add_investments(&mut self, least: &[Rational]) {
        let investments = self.problem.rows[0].model.investments();
        let bound = match self.problem.goal {
            Goal::Unserved(budget) if self.problem.ranges.iter().any(is_free) => {
                Some(budget - spending(investments, least))
            }
            goal => goal.allowance().cloned(),
        };
        self.limit_row = bound.map(|bound| self.program.add_row(bound, 0));
        if let Some((row, allowance)) = self.limit_row.zip(self.problem.goal.allowance()) {
            self.rooms.push((row, DEMAND_ROOM * allowance.to_f64()));
        }

        for (investment, range) in investments.iter().zip(self.problem.ranges) {
            let place = is_free(range).then(|| {
                let (cost, entry) = match self.problem.goal {
                    Goal::Cost { .. } => (investment.cost().clone(), None),
                    Goal::Unserved(_) => (
                        Rational::ZERO,
                        self.limit_row.map(|row| (row, investment.cost().clone())),
                    ),
                    Goal::Unmet { .. } => (Rational::ZERO, None),
                };
                let column =
                    self.program
                        .add_column(Kind::Amount, -cost, entry.into_iter().collect());
                (
                    column,
                    range
                        .1
                        .as_ref()
                        .map(|most| self.add_limit(&[column], most - &range.0)),
                )
            });
            self.investments.push(place);
        }
    }

    pub(super) fn add_limit(&mut self, columns: &[usize], most: Rational) -> usize {
        let row = self.program.add_row(most, 0);
        for column in columns {
            self.program.columns[*column]
                .entries
                .push((row, Rational::ONE));
        }
        row
    }

    fn add_block(&mut self, row: &Scenario, own: Option<Statement<'_>>) {
        let Scenario {
            weight,
            hours,
            model,
            ..
        } = row;
        let mut block = RowBlock {
            first_row: self.program.rows.len(),
            first_column: self.program.columns.len(),
            stores: Vec::new(),
            given_up: Vec::new(),
            lacks: Vec::new(),
            purchases: Vec::new(),
            peaks: Vec::new(),
        };

        // The rows whose bounds each address gives.
        let mut bounded = HashMap::<Address, Vec<usize>>::new();
        let tariff = self.tariff(self.blocks.len());
        let stocks = match (own, tariff) {
            (Some(own), _) => self.add_network(row, own, &mut block, &mut bounded),
            (None, Some(tariff)) if weight.is_positive() => {
                let node = self
                    .program
                    .add_row(-Tariff::nets(model).sum::<Rational>(), 0);
                let bought = self.program.add_column(
                    Kind::Amount,
                    -(weight * tariff.buying),
                    vec![(node, -Rational::ONE)],
                );
                block.purchases.push((0, bought));
                // What is lacking cannot fill a store.
                if matches!(self.problem.goal, Goal::Unserved(_)) {
                    let demand: Rational = model.demands().iter().sum();
                    let (room, limit) = (
                        self.room_for(demand.to_f64()),
                        self.add_limit(&[bought], demand),
                    );
                    self.rooms.extend([(node, room), (limit, -room)]);
                    block.lacks.push(bought);
                }
                if tariff.selling.is_positive() {
                    self.program.add_column(
                        Kind::Amount,
                        weight * tariff.selling,
                        vec![(node, Rational::ONE)],
                    );
                }
                vec![Some(node); model.pair_count()]
            }
            (None, _) => vec![None; model.pair_count()],
        };

        let builds = self.investments.iter().any(Option::is_some);
        for (pair, store) in model.stores() {
            let balance = self.program.add_row(Rational::ZERO, 0);
            self.program.rows[balance].is_equation = self.places[self.blocks.len()].conserves;
            let mut add = |cost: Rational, entries: &[Option<(usize, Rational)>]| {
                let mut own = Vec::with_capacity(entries.len() + 1);
                own.extend(entries.iter().flatten().cloned());
                self.program.add_column(Kind::Amount, -cost, own)
            };
            let filling = Some((balance, -(hours * &store.charge_efficiency)));
            let emptying = Some((balance, hours / &store.discharge_efficiency));

            let taken = add(
                Rational::ZERO,
                &[
                    stocks[*pair].map(|stock| (stock, Rational::ONE)),
                    filling.clone(),
                ],
            );
            let outside = self
                .problem
                .goal
                .market()
                .outside_price(model, *pair)
                .filter(|_| tariff.is_none());
            let bought = outside.map(|price| add(weight * price, &[filling]));
            let given = add(
                Rational::ZERO,
                &[stocks[*pair].map(|stock| (stock, -Rational::ONE)), emptying],
            );
            let level = add(Rational::ZERO, &[Some((balance, Rational::ONE))]);

            let charging: Vec<_> = [taken].into_iter().chain(bought).collect();
            let powers = [
                self.add_limit(&charging, store.power.clone()),
                self.add_limit(&[given], store.power.clone()),
            ];
            let size = self.add_limit(&[level], store.size.clone());
            if builds {
                bounded.insert(
                    Address::Store(*pair as u32, StoreField::Power),
                    powers.into(),
                );
                bounded.insert(Address::Store(*pair as u32, StoreField::Size), vec![size]);
            }
            block
                .purchases
                .extend(bought.map(|column| (model.split(*pair).1, column)));
            block.stores.push(StorePlace {
                taken,
                bought,
                given,
                level,
                balance,
            });
        }

        for (investment, (column, _)) in self
            .investments
            .iter()
            .enumerate()
            .filter_map(|(at, place)| Some((at, (*place)?)))
        {
            let entries = &mut self.program.columns[column].entries;
            let first = entries.len();
            for (address, amount) in model
                .additions(investment)
                .filter(|(_, amount)| amount.is_positive())
            {
                let stock = if let Address::Supply(pair) = address {
                    stocks[pair as usize].as_ref()
                } else {
                    None
                };
                for row in bounded.get(&address).into_iter().flatten().chain(stock) {
                    // At a tariff, the supplies of all entities share one row.
                    match entries[first..].iter_mut().find(|(own, _)| own == row) {
                        Some((_, entry)) => *entry -= &amount,
                        None => entries.push((*row, -&amount)),
                    }
                }
            }
        }
        self.blocks.push(block);
    }

    /// Returns the row of each pair's stock.
    fn add_network(
        &mut self,
        Scenario {
            weight,
            model,
            is_firm,
            ..
        }: &Scenario,
        own: Statement<'_>,
        block: &mut RowBlock,
        bounded: &mut HashMap<Address, Vec<usize>>,
    ) -> Vec<Option<usize>> {
        let mut formulation = own.formulation;
        formulation.set_rates(model);
        let first = block.first_row;
        let stocks = formulation
            .stock_rows(model)
            .into_iter()
            .map(|row| Some(first + row?))
            .collect();

        for (row, role) in formulation.program.rows.into_iter().zip(&formulation.rows) {
            match *role {
                RowRole::Queue(pair)
                    if row.bound.is_negative()
                        && own.market.outside_price(model, pair).is_none() =>
                {
                    self.rooms
                        .push((self.program.rows.len(), self.room_for(-row.bound.to_f64())));
                }
                RowRole::Capacity {
                    link, commodity, ..
                } if !self.investments.is_empty() => {
                    let address = Address::Link(
                        link as u32,
                        crate::model::LinkTerm::Capacity,
                        commodity.map(|own| own as u32),
                    );
                    bounded
                        .entry(address)
                        .or_default()
                        .push(self.program.rows.len());
                }
                RowRole::Unused(pair) => {
                    _ = bounded.insert(Address::Supply(pair as u32), vec![self.program.rows.len()])
                }
                _ => {}
            }
            let added = self.program.add_row(row.bound, 0);
            self.program.rows[added].is_equation = row.is_equation;
        }
        for (mut column, role) in formulation
            .program
            .columns
            .into_iter()
            .zip(&formulation.columns)
        {
            if *role == ColumnRole::Amount
                && let [(row, _)] = column.entries[..]
                && let RowRole::Queue(pair) = formulation.rows[row]
            {
                block
                    .purchases
                    .push((model.split(pair).1, self.program.columns.len()));
            }
            if column.kind == Kind::Amount && column.objective.is_negative() {
                block.lacks.push(self.program.columns.len());
            }
            for (row, _) in &mut column.entries {
                *row += first;
            }
            column.objective = column.objective * weight;
            self.program.columns.push(column);
        }

        if let Some(limit) = self
            .limit_row
            .filter(|_| self.problem.goal.allowance().is_some() && !is_firm)
        {
            for (row, role) in formulation.rows.iter().enumerate() {
                // What is free to buy, or pays to, is never given up, unless it would raise a peak.
                if let RowRole::Queue(pair) = role
                    && (model.has_peak_price()
                        || own
                            .market
                            .purchase_price(model, *pair)
                            .is_none_or(Rational::is_positive))
                {
                    let entries = vec![(first + row, -Rational::ONE), (limit, weight.clone())];
                    block.given_up.push((
                        *pair,
                        self.program
                            .add_column(Kind::Amount, Rational::ZERO, entries),
                    ));
                }
            }
        }
        stocks
    }
}
