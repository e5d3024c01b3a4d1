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
const BYTES_A_MODE_LINK: usize = 150;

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

        let modes = model
            .schedules()
            .iter()
            .flat_map(|schedule| schedule.modes());
        memory::require(
            modes.map(|links| links.len() * BYTES_A_MODE_LINK).sum(),
            "the modes of the schedules",
        )?;
        formulation.add_modes(model);
        for (pair, price) in model
            .surplus_prices()
            .filter_map(|(pair, _)| Some((pair, model.stated_surplus_price(pair)?)))
            .filter(|(_, price)| request.with_sales && (price.is_positive() || request.conserves))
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
        if request.conserves {
            formulation.conserve(model, &stock_rows);
        }
        formulation.spending.sort_by_key(|(entity, ..)| *entity);
        Ok(formulation)
    }

    /// Makes every node an equation. Each stock gets a column for what goes unused, within its own output.
    fn conserve(&mut self, model: &Model, stock_rows: &[Option<usize>]) {
        let nodes = self.program.nodes;
        self.program.rows[..nodes]
            .iter_mut()
            .for_each(|row| row.is_equation = true);

        let mut limits = vec![None; nodes];
        for (pair, stock) in stock_rows
            .iter()
            .enumerate()
            .filter_map(|(pair, row)| Some((pair, (*row)?)))
        {
            let limit = self.add_row(
                RowRole::Unused(pair),
                model.supplies()[pair].clone(),
                self.program.rows[stock].unit,
            );
            self.add_column(
                ColumnRole::Amount,
                Rational::ZERO,
                vec![(stock, Rational::ONE), (limit, Rational::ONE)],
            );
            limits[stock] = Some(limit);
        }
        for (column, _) in self
            .program
            .columns
            .iter_mut()
            .zip(&self.columns)
            .filter(|(_, role)| matches!(role, ColumnRole::Plan { .. }))
        {
            let outputs = column
                .entries
                .iter()
                .filter_map(|(row, entry)| Some(((*limits.get(*row)?)?, entry.clone())));
            column.entries.extend(outputs.collect::<Vec<_>>());
        }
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
