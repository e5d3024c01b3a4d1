//! The least unserved demand of each row: a flow on one graph for all rows, or a linear program.

use super::Indices;
use crate::Control;
use crate::cost::{Cheapest, Precision, is_dust, least_costs};
use crate::error::Result;
use crate::flow::general::Basis;
use crate::formulation::{FlowGraph, UnservedFlow, alone};
use crate::model::{Model, Prices};
use crate::number::{Rational, Total, ZERO};
use crate::proof::bounds::lacks;
use crate::proof::{Bounds, Market};

/// A lack that is rounding is under one part in this many, both of its demand and of the total.
const ROUNDING_PARTS: i64 = 1000;

pub(super) struct Unserved {
    pub total: Bounds,
    /// By pair.
    pub amounts: Vec<(usize, Rational)>,
    /// One or two sets of prices that prove the total, if it is above 0.
    pub prices: Vec<Prices>,
}

pub(super) struct RowSolver {
    /// A network.
    pub model: Model,
    graph: Option<FlowGraph>,
    exact: bool,
    control: Control,
}

impl RowSolver {
    pub fn new(model: &Model, exact: bool, control: &Control) -> Result<Self> {
        let model = model.as_network();
        let graph = model
            .is_flow()
            .then(|| FlowGraph::merged(&model, |_| true))
            .transpose()?;
        Ok(Self {
            model,
            graph,
            exact,
            control: control.quiet(),
        })
    }

    /// Each of `rows` is the model under other rates. An answer is `None` if time ran out.
    pub fn solve(&self, rows: &[Model]) -> Result<Vec<Option<Unserved>>> {
        let Some(graph) = &self.graph else {
            let endings = least_costs(
                rows,
                Market::Unserved,
                Precision::of(self.exact),
                &self.control,
            )?;
            return Ok(rows
                .iter()
                .zip(endings)
                .map(|(row, ending)| Some(of_program(row, ending.found()?)))
                .collect());
        };

        let of_flow = |UnservedFlow {
                           total,
                           amounts,
                           prices,
                           ..
                       }| Unserved {
            total: Bounds::exactly(total),
            amounts,
            prices,
        };

        let mut basis = Basis::default();
        let mut solve = |row| {
            if self.control.expired() {
                Ok(None)
            } else {
                graph.least_unserved(row, &mut basis, false, &self.control)
            }
        };
        rows.iter()
            .map(|row| Ok(solve(row)?.map(of_flow)))
            .collect()
    }
}

fn of_program(
    model: &Model,
    Cheapest {
        policy,
        prices,
        bounds,
    }: Cheapest,
) -> Unserved {
    if bounds.upper.is_zero() {
        return Unserved {
            total: bounds,
            amounts: Vec::new(),
            prices: Vec::new(),
        };
    }

    // Where no exact solve has cleared dust away, it is at least not listed.
    let largest = model.demands().iter().max().unwrap_or(&ZERO);
    let is_rounding = |pair: usize, lack: &Rational| {
        bounds.exact().is_none()
            && is_dust(lack, largest)
            && lack * Rational::from(ROUNDING_PARTS) < *(&model.demands()[pair]).min(&bounds.lower)
    };
    let lacks = lacks(model, &policy).into_iter().enumerate();
    let amounts = lacks
        .filter(|(pair, lack)| lack.is_positive() && !is_rounding(*pair, lack))
        .collect();
    Unserved {
        total: bounds,
        amounts,
        prices: vec![prices],
    }
}

/// What an entity goes without when it has no links.
pub(super) fn unserved_alone(model: &Model, entity: usize) -> Rational {
    let lack = |commodity| {
        (model.demand(entity, commodity) - model.peak_output(entity, commodity)).positive_part()
    };
    match (model.commodity_count(), model.plans(entity).len()) {
        (1, _) if model.demand(entity, 0) <= model.supply(entity, 0) => Rational::ZERO,
        (1, _) => lack(0),
        (commodities, 0 | 1) => (0..commodities).map(lack).sum(),
        _ => {
            alone(model, entity, Market::Unserved)
                .expect("anything may go unserved")
                .cost
        }
    }
}

/// Weighted sums of what is unserved.
#[derive(Default)]
pub(super) struct Sums {
    short_rows: Total,
    lower: Total,
    upper: Total,
}

impl Sums {
    pub fn add(&mut self, weight: &Rational, lower: &Rational, upper: &Rational) {
        if lower.is_positive() {
            self.short_rows.add(weight);
            self.lower.add_product(weight, lower);
            self.upper.add_product(weight, upper);
        }
    }

    pub fn indices(&self) -> Indices {
        Indices {
            short_rows: self.short_rows.value(),
            unserved: Bounds {
                lower: self.lower.value(),
                upper: self.upper.value(),
            },
        }
    }
}
