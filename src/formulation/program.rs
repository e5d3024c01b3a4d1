//! The linear program of serving needs. The margin, the scale, the least cost and the bargain
//! share these rows and columns, and each adds a few of its own.

use crate::lp::{Kind, Program};
use crate::model::{Model, Plan};
use crate::number::Rational;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowRole {
    /// A pair receives its need.
    Queue(usize),
    /// A pair sends no more than it holds.
    Stock(usize),
    /// A pair leaves no more unused than its own supply and output.
    Unused(usize),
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
    /// A rate from the row of its first entry to that of its second. It has a link, unless an
    /// entity serves itself.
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
    /// Whether only an entity's own supply and output may go unused. Every pair must then have a need.
    pub conserves: bool,
    /// Whether on a plain model a producer that serves at all gives all its output away. That costs
    /// nothing there, and leaves the queues more slack.
    pub gives_all: bool,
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
            conserves: false,
            gives_all: true,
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
    /// Whether the model is plain, and [`Request::gives_all`] holds.
    pub(super) gives_all: bool,
}

impl Formulation {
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

    /// By column: what a unit of it takes off the total cost.
    pub fn savings(&self) -> Vec<Rational> {
        let mut savings = vec![Rational::ZERO; self.columns.len()];
        for (_, column, cost) in &self.spending {
            savings[*column] = -cost;
        }
        savings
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
                RowRole::Stock(pair) | RowRole::Unused(pair) => {
                    row.bound = model.supplies()[*pair].clone()
                }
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
