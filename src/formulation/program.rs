//! The linear program of serving needs. The margin, the scale, the least cost and the bargain
//! share these rows and columns, and each adds a few of its own.

use std::collections::BTreeMap;

use super::arcs;
use crate::error::Result;
use crate::lp::{Kind, Program};
use crate::memory;
use crate::model::{Model, Plan};
use crate::number::Rational;

/// For an arc in the program, in floats, and in the interior-point method.
const BYTES_AN_ARC: usize = 400;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowRole {
    /// A pair receives its need.
    Queue(usize),
    /// A pair sends no more than it holds.
    Stock(usize),
    /// No more of a commodity leaves a pool than enters.
    Pool { link: usize, commodity: usize },
    /// One direction of a link keeps within its capacity: for one commodity, or for all together.
    Capacity {
        link: usize,
        from: usize,
        commodity: Option<usize>,
    },
    /// An entity's plan shares add up to at most 1.
    Time(usize),
    /// The shares of a schedule's modes add up to at most 1.
    Turns(usize),
    /// An entity's cost stays within a budget.
    Budget(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnRole {
    /// A rate from the row of its first entry to that of its second. On a network it has a link,
    /// unless an entity serves itself.
    Arc(Option<usize>),
    /// The share of a plan, by position among its entity's plans.
    Plan { entity: usize, plan: usize },
    /// The share of one mode of a schedule.
    Mode { schedule: usize, mode: usize },
    /// Any other amount of one entity, such as what it sells or buys.
    Amount,
    /// The one free variable.
    Parameter,
}

/// What an entity may spend on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Freedom {
    Anything,
    /// Plans and links that cost nothing.
    FreeOfCost,
    /// Links that cost nothing, and no plan.
    NoPlans,
}

impl Freedom {
    pub(super) fn allows_plan(self, plan: &Plan) -> bool {
        self == Self::Anything || self == Self::FreeOfCost && plan.cost().is_zero()
    }
}

/// What is to be served, and from what.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// An entry for each pair that is a queue.
    pub needs: &'a [Option<Rational>],
    pub supply: &'a [Rational],
    pub freedom: &'a dyn Fn(usize) -> Freedom,
    /// Whether what is sold counts.
    pub with_sales: bool,
    /// Whether a pair with a store counts as able to make and to use its commodity.
    pub with_stores: bool,
}

impl<'a> Request<'a> {
    /// From the model's own supply, with all its plans and links.
    pub fn new(model: &'a Model, needs: &'a [Option<Rational>]) -> Self {
        Self {
            needs,
            supply: model.supplies(),
            freedom: &|_| Freedom::Anything,
            with_sales: false,
            with_stores: false,
        }
    }

    pub fn with_sales(self) -> Self {
        Self {
            with_sales: true,
            ..self
        }
    }
}

/// A program, with what its rows and columns stand for. The queues are its first rows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Formulation {
    pub program: Program,
    pub rows: Vec<RowRole>,
    pub columns: Vec<ColumnRole>,
    /// Entity, column, and what a unit of the column costs that entity, in the order of entities.
    pub(super) spending: Vec<(usize, usize, Rational)>,
}

impl Formulation {
    /// The constraints of a request. Whatever can reach no queue and no sale is left out.
    pub fn new(model: &Model, request: Request<'_>) -> Result<Self> {
        let arcs = model
            .network()
            .arc_count()
            .saturating_add(2 * model.entity_count());
        memory::require(
            arcs.saturating_mul(model.commodity_count() * BYTES_AN_ARC),
            "the linear program",
        )?;

        let mut formulation = Self::default();
        let stock_rows = arcs::add_nodes_and_arcs(&mut formulation, model, request);
        for entity in 0..model.entity_count() {
            formulation.add_plans(
                model,
                entity,
                &stock_rows[model.pairs_of(entity)],
                (request.freedom)(entity),
            );
        }

        formulation.add_modes(model);
        for (pair, price) in model
            .surplus_prices()
            .filter(|(_, price)| request.with_sales && price.is_positive())
        {
            if let Some(row) = stock_rows[pair] {
                let column = formulation.add_column(
                    ColumnRole::Amount,
                    Rational::ZERO,
                    vec![(row, Rational::ONE)],
                );
                formulation
                    .spending
                    .push((model.split(pair).0, column, -price));
            }
        }
        formulation.spending.sort_by_key(|(entity, ..)| *entity);
        Ok(formulation)
    }

    /// The program of the margin.
    pub fn margin(model: &Model) -> Result<Self> {
        let mut formulation =
            Self::new(model, Request::new(model, &needs(model, &Rational::ZERO)))?;
        formulation.add_parameter_to_queues(|_| Rational::ONE);
        Ok(formulation)
    }

    fn add_plans(
        &mut self,
        model: &Model,
        entity: usize,
        stock_rows: &[Option<usize>],
        freedom: Freedom,
    ) {
        let mut time_row = None;
        for (position, plan) in model
            .plans(entity)
            .iter()
            .enumerate()
            .filter(|(_, plan)| freedom.allows_plan(plan))
        {
            let mut entries: Vec<_> = plan
                .output()
                .filter_map(|(made, rate)| Some((stock_rows[made]?, -rate)))
                .collect();
            if entries.is_empty() {
                continue;
            }
            let time = *time_row
                .get_or_insert_with(|| self.add_row(RowRole::Time(entity), Rational::ONE, 0));
            entries.push((time, Rational::ONE));

            let column = self.add_column(
                ColumnRole::Plan {
                    entity,
                    plan: position,
                },
                Rational::ZERO,
                entries,
            );
            if plan.cost().is_positive() {
                self.spending.push((entity, column, plan.cost().clone()));
            }
        }
    }

    /// The capacity of a link in a schedule comes from the modes that hold it, and not from its bound.
    fn add_modes(&mut self, model: &Model) {
        let mut limits = BTreeMap::<usize, Vec<(usize, Rational)>>::new();
        for (row, role) in self
            .rows
            .iter()
            .enumerate()
            .filter(|_| !model.schedules().is_empty())
        {
            if let RowRole::Capacity { link, .. } = role
                && model.network().list().scheduled.contains_key(link)
            {
                limits
                    .entry(*link)
                    .or_default()
                    .push((row, -std::mem::take(&mut self.program.rows[row].bound)));
            }
        }

        for (schedule, own) in model.schedules().iter().enumerate() {
            let mut time_row = None;
            for (mode, links) in own.modes().iter().enumerate() {
                let mut entries: Vec<_> = links
                    .iter()
                    .filter_map(|link| limits.get(link))
                    .flatten()
                    .cloned()
                    .collect();
                if !entries.is_empty() {
                    let time = *time_row.get_or_insert_with(|| {
                        self.add_row(RowRole::Turns(schedule), Rational::ONE, 0)
                    });
                    entries.push((time, Rational::ONE));
                    self.add_column(ColumnRole::Mode { schedule, mode }, Rational::ZERO, entries);
                }
            }
        }
    }

    pub fn add_row(&mut self, role: RowRole, bound: Rational, unit: i32) -> usize {
        self.rows.push(role);
        self.program.add_row(bound, unit)
    }

    pub fn add_column(
        &mut self,
        role: ColumnRole,
        objective: Rational,
        entries: Vec<(usize, Rational)>,
    ) -> usize {
        let kind = match role {
            ColumnRole::Arc(_) => Kind::Arc,
            ColumnRole::Plan { .. } | ColumnRole::Mode { .. } => Kind::Share,
            ColumnRole::Amount => Kind::Amount,
            ColumnRole::Parameter => Kind::Free,
        };
        self.columns.push(role);
        self.program.add_column(kind, objective, entries)
    }

    /// Adds the free variable, to be maximised.
    pub fn add_parameter(&mut self, entries: Vec<(usize, Rational)>) -> usize {
        self.add_column(ColumnRole::Parameter, Rational::ONE, entries)
    }

    /// The same, where each queue needs `pace` more for each unit of it.
    pub fn add_parameter_to_queues(&mut self, pace: impl Fn(usize) -> Rational) -> usize {
        self.add_parameter(
            self.queue_rows()
                .map(|(row, pair)| (row, pace(pair)))
                .collect(),
        )
    }

    /// Adds the row that keeps an entity's cost at or under `budget`.
    pub fn add_budget(&mut self, entity: usize, budget: Rational) -> usize {
        let first = self.spending.partition_point(|(other, ..)| *other < entity);
        let own = first
            ..self
                .spending
                .partition_point(|(other, ..)| *other <= entity);

        let size = |(_, column, cost): &(usize, usize, Rational)| match self.columns[*column] {
            ColumnRole::Plan { .. } => cost.exponent(),
            _ => {
                cost.exponent() + self.program.rows[self.program.columns[*column].entries[0].0].unit
            }
        };
        let unit = self.spending[own.clone()]
            .iter()
            .map(size)
            .chain((!budget.is_zero()).then(|| budget.exponent()))
            .max();

        let row = self.add_row(RowRole::Budget(entity), budget, unit.unwrap_or(0));
        for (_, column, cost) in &self.spending[own] {
            self.program.columns[*column]
                .entries
                .push((row, cost.clone()));
        }
        row
    }

    /// Makes the objective the total cost, to be least.
    pub fn count_costs(&mut self) {
        for (_, column, cost) in &self.spending {
            self.program.columns[*column].objective = -cost;
        }
    }

    /// Lets each queue that has a price buy at it.
    pub fn add_purchases<'p>(&mut self, price: impl Fn(usize) -> Option<&'p Rational>) {
        for (row, pair) in self.queue_rows().collect::<Vec<_>>() {
            if let Some(price) = price(pair) {
                self.add_column(ColumnRole::Amount, -price, vec![(row, -Rational::ONE)]);
            }
        }
    }

    /// Takes the demands, supplies and capacities of `model`, which has none where this program has no row.
    pub fn set_rates(&mut self, model: &Model) {
        for (row, role) in self.program.rows.iter_mut().zip(&self.rows) {
            match role {
                RowRole::Queue(pair) => row.bound = -&model.demands()[*pair],
                RowRole::Stock(pair) => row.bound = model.supplies()[*pair].clone(),
                RowRole::Capacity {
                    link, commodity, ..
                } if !model.network().list().scheduled.contains_key(link) => {
                    row.bound = model
                        .network()
                        .capacity(*link, commodity.unwrap_or(0))
                        .cloned()
                        .unwrap_or_default();
                }
                _ => {}
            }
        }
    }

    /// The row of each pair's stock, where it has one.
    pub fn stock_rows(&self, model: &Model) -> Vec<Option<usize>> {
        let mut rows = vec![None; model.pair_count()];
        for (row, role) in self.rows.iter().enumerate() {
            if let RowRole::Stock(pair) = role {
                rows[*pair] = Some(row);
            }
        }
        rows
    }

    /// The row and pair of each queue.
    pub fn queue_rows(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.rows
            .iter()
            .enumerate()
            .map_while(|(row, role)| match role {
                RowRole::Queue(pair) => Some((row, *pair)),
                _ => None,
            })
    }
}

/// Each queue's demand plus `slack`.
pub(crate) fn needs(model: &Model, slack: &Rational) -> Vec<Option<Rational>> {
    let need = |(pair, demand)| model.is_queue(pair).then(|| slack + demand);
    model.demands().iter().enumerate().map(need).collect()
}
