//! The constraints that a request makes: nodes and arcs, then plans, modes and sales.

use super::arcs;
use super::program::{ColumnRole, Formulation, Freedom, Request, RowRole, needs};
use crate::error::Result;
use crate::memory;
use crate::model::Model;
use crate::number::Rational;
use std::collections::BTreeMap;

/// For an arc in the program, in floats, and in the interior-point method.
const BYTES_AN_ARC: usize = 400;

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

        let mut formulation = Self {
            gives_all: request.gives_all && !model.is_network(),
            ..Self::default()
        };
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
}
