//! The one statement of the linear program. Every solver and every exporter reads it.
//!
//! Maximise `objective . x + sum of log_weight * ln(slack)` subject to `A x + slack = bound`, with
//! `slack >= 0` and `x >= 0` except for the level, which is free. The margin, the scale, the least
//! cost and the Nash program share these rows and columns, and each adds a few of its own.

mod policy;

use crate::error::Result;
use crate::memory;
use crate::model::{Links, Model, Plan};
use crate::number::Rational;

pub(crate) use policy::north_west_corner;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowRole {
    /// A pair ships no more than it puts out.
    Output(usize),
    /// With `links: all`, no more of a commodity leaves its pool than enters.
    Pool(usize),
    /// A pair receives its need.
    Queue(usize),
    /// An entity's plan shares add up to at most 1.
    Time(usize),
    /// An entity's cost stays within a budget.
    Budget(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnRole {
    /// A rate from the row of its first entry, +1, to the row of its second, -1.
    Shipment,
    /// The share of a plan, by position among its entity's plans.
    Plan { entity: usize, plan: usize },
    /// The one free variable.
    Level,
    /// Any other variable that touches the rows of one entity only.
    Other,
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub role: RowRole,
    pub bound: Rational,
    /// The row's amounts are of about 2^`unit`. Float solvers divide by it to stay in range.
    pub unit: i32,
    pub log_weight: Rational,
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub role: ColumnRole,
    pub objective: Rational,
    pub entries: Vec<(usize, Rational)>,
}

/// Rows of outputs, pools and queues come first; they are the `nodes`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Program {
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    pub nodes: usize,
    pub commodities: usize,
    /// The columns of each entity's plans.
    plan_columns: Vec<std::ops::Range<usize>>,
}

impl Program {
    /// The constraints of serving `needs`, which has an entry for each pair that is a queue, from
    /// `supply` and the plans that are `allowed`. Whatever can reach no queue is left out.
    pub fn serving(
        model: &Model,
        needs: &[Option<Rational>],
        supply: &[Rational],
        allowed: impl Fn(usize, &Plan) -> bool,
    ) -> Result<Self> {
        let entities = model.entity_count();
        let commodities = model.commodity_count();
        let links = model.links().listed().count() + 2 * entities;
        memory::require(links * commodities * 400, "the linear program")?;
        let mut program = Self {
            commodities,
            ..Self::default()
        };
        let mut units = vec![None; commodities];
        for (pair, need) in needs
            .iter()
            .enumerate()
            .filter_map(|(pair, need)| Some((pair, need.as_ref()?)))
        {
            let unit = &mut units[pair % commodities];
            *unit = (*unit).max(Some((need.is_positive(), need.exponent())));
        }
        let unit = |pair: usize| units[pair % commodities].map_or(0, |(_, unit)| unit);
        let mut queue_rows = vec![None; needs.len()];
        for (pair, need) in needs.iter().enumerate() {
            queue_rows[pair] = need
                .as_ref()
                .map(|need| program.add_row(RowRole::Queue(pair), -need, unit(pair)));
        }
        let mut pools = vec![None; commodities];
        let mut output_rows = vec![None; needs.len()];
        for pair in 0..needs.len() {
            let (entity, commodity) = model.split(pair);
            let makes = |plan: &Plan| plan.rate(commodity).is_positive() && allowed(entity, plan);
            if units[commodity].is_none()
                || supply[pair].is_zero() && !model.plans(entity).iter().any(makes)
            {
                continue;
            }
            let targets: Vec<_> = match model.links() {
                Links::Listed(_) => model
                    .consumers(entity)
                    .filter_map(|to| queue_rows[model.pair(to, commodity)])
                    .collect(),
                Links::All => vec![*pools[commodity].get_or_insert_with(|| {
                    program.add_row(RowRole::Pool(commodity), Rational::ZERO, unit(pair))
                })],
            };
            if !targets.is_empty() {
                let row = program.add_row(RowRole::Output(pair), supply[pair].clone(), unit(pair));
                output_rows[pair] = Some(row);
                targets
                    .into_iter()
                    .for_each(|target| program.add_shipment(row, target));
            }
        }
        for (pair, row) in queue_rows.iter().enumerate() {
            if let (Some(pool), Some(row)) = (pools[pair % commodities], row) {
                program.add_shipment(pool, *row);
            }
        }
        program.nodes = program.rows.len();
        for entity in 0..entities {
            program.add_plans(
                model,
                entity,
                &output_rows[model.pairs_of(entity)],
                &allowed,
            );
        }
        Ok(program)
    }

    /// The same, from the model's own supply and all its plans.
    pub fn of(model: &Model, needs: &[Option<Rational>]) -> Result<Self> {
        Self::serving(model, needs, model.supplies(), |_, _| true)
    }

    /// The program of the margin.
    pub fn margin(model: &Model) -> Result<Self> {
        let mut program = Self::of(model, &needs(model, &Rational::ZERO))?;
        program.add_level(
            program
                .queue_rows()
                .map(|(row, _)| (row, Rational::ONE))
                .collect(),
        );
        Ok(program)
    }

    fn add_plans(
        &mut self,
        model: &Model,
        entity: usize,
        output_rows: &[Option<usize>],
        allowed: impl Fn(usize, &Plan) -> bool,
    ) {
        let first = self.columns.len();
        let mut time_row = None;
        for (position, plan) in model
            .plans(entity)
            .iter()
            .enumerate()
            .filter(|(_, plan)| allowed(entity, plan))
        {
            let mut entries: Vec<_> = plan
                .output()
                .filter_map(|(made, rate)| Some((output_rows[made]?, -rate)))
                .collect();
            if !entries.is_empty() {
                let time = *time_row
                    .get_or_insert_with(|| self.add_row(RowRole::Time(entity), Rational::ONE, 0));
                entries.push((time, Rational::ONE));
                self.add_column(
                    ColumnRole::Plan {
                        entity,
                        plan: position,
                    },
                    Rational::ZERO,
                    entries,
                );
            }
        }
        self.plan_columns.push(first..self.columns.len());
    }

    pub fn add_row(&mut self, role: RowRole, bound: Rational, unit: i32) -> usize {
        self.rows.push(Row {
            role,
            bound,
            unit,
            log_weight: Rational::ZERO,
        });
        self.rows.len() - 1
    }

    pub fn add_column(
        &mut self,
        role: ColumnRole,
        objective: Rational,
        entries: Vec<(usize, Rational)>,
    ) -> usize {
        self.columns.push(Column {
            role,
            objective,
            entries,
        });
        self.columns.len() - 1
    }

    fn add_shipment(&mut self, from: usize, to: usize) {
        self.add_column(
            ColumnRole::Shipment,
            Rational::ZERO,
            vec![(from, Rational::ONE), (to, -Rational::ONE)],
        );
    }

    /// Adds the free variable, to be maximised.
    pub fn add_level(&mut self, mut entries: Vec<(usize, Rational)>) -> usize {
        entries.retain(|(_, entry)| !entry.is_zero());
        self.add_column(ColumnRole::Level, Rational::ONE, entries)
    }

    /// Adds the row that keeps an entity's cost at or under `budget`.
    pub fn add_budget(&mut self, model: &Model, entity: usize, budget: Rational) -> usize {
        let sizes = model.plans(entity).iter().map(Plan::cost).chain([&budget]);
        let unit = sizes.max().map_or(0, Rational::exponent);
        let row = self.add_row(RowRole::Budget(entity), budget, unit);
        self.each_plan(model, entity, |column, plan| {
            column.entries.extend(
                plan.cost()
                    .is_positive()
                    .then(|| (row, plan.cost().clone())),
            );
        });
        row
    }

    /// Visits the columns of an entity's plans.
    pub fn each_plan(
        &mut self,
        model: &Model,
        entity: usize,
        mut visit: impl FnMut(&mut Column, &Plan),
    ) {
        for column in &mut self.columns[self.plan_columns[entity].clone()] {
            if let ColumnRole::Plan { plan, .. } = column.role {
                visit(column, &model.plans(entity)[plan]);
            }
        }
    }

    /// The row and pair of each queue.
    pub fn queue_rows(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.rows
            .iter()
            .enumerate()
            .map_while(|(position, row)| match row.role {
                RowRole::Queue(pair) => Some((position, pair)),
                _ => None,
            })
    }

    /// One price for each pair, from one for each row.
    pub fn queue_prices(&self, model: &Model, price: impl Fn(usize) -> Rational) -> Vec<Rational> {
        let mut prices = vec![Rational::ZERO; model.pair_count()];
        self.queue_rows()
            .for_each(|(row, pair)| prices[pair] = price(row));
        prices
    }

    /// Whether an exact solve costs next to nothing.
    pub fn is_small(&self) -> bool {
        self.rows.len() <= 150 && self.columns.len() <= 600
    }
}

/// Each queue's demand plus `slack`.
pub(crate) fn needs(model: &Model, slack: &Rational) -> Vec<Option<Rational>> {
    let need = |(pair, demand)| model.is_queue(pair).then(|| slack + demand);
    model.demands().iter().enumerate().map(need).collect()
}
