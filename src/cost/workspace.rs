//! The least cost of rows that do not depend on each other. This is the one place that chooses their engine.

use super::dust::is_dust;
use super::least::{Cheapest, LeastCost, Precision, least_cost};
use super::merit::MeritOrder;
use super::warm::least_costs;
use crate::Control;
use crate::error::Result;
use crate::flow::general::Basis;
use crate::formulation::{FlowGraph, UnservedFlow};
use crate::model::{Model, Prices};
use crate::number::{Rational, ZERO};
use crate::proof::bounds::lacks;
use crate::proof::{Bounds, Market};

/// A lack that is rounding is under one part in this many, both of its demand and of the total.
const ROUNDING_PARTS: i64 = 1000;
/// Up to this size a program is quick, and its prices lie further inside their range than a flow's.
const CENTRED_ENTITIES: usize = 30;

/// A row's least unserved demand.
pub(crate) struct Unserved {
    pub total: Bounds,
    /// By pair.
    pub amounts: Vec<(usize, Rational)>,
    /// One or two sets of prices that prove the total, if it is above 0.
    pub prices: Vec<Prices>,
}

enum Engine {
    /// Only what is lacking counts, at one price.
    Flow(FlowGraph, Rational),
    Merit(MeritOrder),
    Program,
}

pub(crate) struct Workspace<'a> {
    /// A network. Rows that keep its prices and links share its engine.
    model: Model,
    engine: Engine,
    market: Market<'a>,
    precision: Precision<'a>,
    control: Control,
}

impl Engine {
    fn new(model: &Model, market: Market<'_>) -> Result<Self> {
        if let Some(merit) = MeritOrder::new(model, market) {
            return Ok(Self::Merit(merit));
        }

        let has_costs = market.cost_weight().is_positive() && model.has_costs();
        let price = market
            .purchase_price(model, 0)
            .filter(|price| price.is_positive() && model.is_flow() && !has_costs);
        match price.filter(|price| {
            (1..model.pair_count()).all(|pair| market.purchase_price(model, pair) == Some(price))
        }) {
            Some(price) => Ok(Self::Flow(
                FlowGraph::merged(model, |_| true)?,
                price.clone(),
            )),
            None => Ok(Self::Program),
        }
    }
}

impl<'a> Workspace<'a> {
    pub fn new(
        model: &Model,
        market: Market<'a>,
        precision: Precision<'a>,
        control: &Control,
    ) -> Result<Self> {
        Ok(Self {
            engine: Engine::new(model, market)?,
            model: model.clone(),
            market,
            precision,
            control: control.clone(),
        })
    }

    /// Sorts `rows` into groups that one engine and one warm start can serve, and gives back what
    /// `solve` makes of each, in the order of the rows.
    fn by_groups<T>(
        &self,
        rows: &[Model],
        solve: impl Fn(&Engine, &[Model]) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        // A flow's graph holds the capacities, while a program takes them as bounds.
        let is_alike = |one: &Model, other: &Model| {
            one.has_coefficients_of(other) && (!one.is_flow() || one.has_links_of(other))
        };
        if rows.iter().all(|row| is_alike(&self.model, row)) {
            return solve(&self.engine, rows);
        }

        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (at, row) in rows.iter().enumerate() {
            match groups
                .iter_mut()
                .find(|group| is_alike(&rows[group[0]], row))
            {
                Some(group) => group.push(at),
                None => groups.push(vec![at]),
            }
        }

        let mut answers = Vec::with_capacity(rows.len());
        for group in groups {
            let own: Vec<_> = group.iter().map(|at| rows[*at].clone()).collect();
            answers.extend(
                group
                    .into_iter()
                    .zip(solve(&Engine::new(&own[0], self.market)?, &own)?),
            );
        }
        answers.sort_by_key(|(at, _)| *at);
        Ok(answers.into_iter().map(|(_, answer)| answer).collect())
    }

    /// `None` for a row that the time limit cuts off.
    fn flows(
        &self,
        graph: &FlowGraph,
        rows: &[Model],
        with_policy: bool,
    ) -> Result<Vec<Option<UnservedFlow>>> {
        let mut basis = Basis::default();
        let mut solve = |row| {
            if self.control.expired() {
                Ok(None)
            } else {
                graph.least_unserved(row, &mut basis, with_policy, &self.control)
            }
        };
        rows.iter().map(&mut solve).collect()
    }

    fn costs_by(&self, engine: &Engine, rows: &[Model]) -> Result<Vec<LeastCost>> {
        match engine {
            Engine::Program => least_costs(rows, self.market, self.precision, &self.control),
            Engine::Merit(merit) => Ok(rows.iter().map(|row| self.by_merit(merit, row)).collect()),
            Engine::Flow(graph, price) => {
                let found = rows.iter().zip(self.flows(graph, rows, true)?);
                Ok(found
                    .map(|(row, flow)| {
                        flow.map_or(LeastCost::OutOfTime, |flow| self.of_flow(row, flow, price))
                    })
                    .collect())
            }
        }
    }

    fn by_merit(&self, merit: &MeritOrder, row: &Model) -> LeastCost {
        let Some((policy, prices)) = merit.clear(row) else {
            return LeastCost::Infeasible;
        };
        let cost = self
            .market
            .charges(row, &prices)
            .expect("a clearing price is valid")
            .iter()
            .sum();
        LeastCost::Found(Box::new(Cheapest {
            policy,
            prices,
            bounds: Bounds::exactly(cost),
        }))
    }

    /// The mean of the lowest and the highest prices favours neither side of a cut.
    fn of_flow(&self, row: &Model, flow: UnservedFlow, price: &Rational) -> LeastCost {
        let mut prices = Prices::zero(row);
        let half = price / Rational::from(2);
        for cut in &flow.prices {
            let own = prices.demand.iter_mut().chain(&mut prices.stock);
            for (own, _) in own
                .zip(cut.demand.iter().chain(&cut.stock))
                .filter(|(_, is_in_cut)| is_in_cut.is_positive())
            {
                *own += &half;
            }
        }
        LeastCost::Found(Box::new(Cheapest {
            policy: flow.policy.unwrap_or_default(),
            prices,
            bounds: Bounds::exactly(flow.total * price),
        }))
    }

    /// Each of `rows` is the model under other numbers. Prices may lie at a corner of their range.
    pub fn costs(&self, rows: &[Model]) -> Result<Vec<LeastCost>> {
        self.by_groups(rows, |engine, rows| self.costs_by(engine, rows))
    }

    /// One row, with prices inside their range.
    pub fn cost(&self, row: &Model) -> Result<LeastCost> {
        let is_centred =
            self.market.cost_weight().is_positive() && row.entity_count() <= CENTRED_ENTITIES;
        let solve = |engine: &Engine, rows: &[Model]| match engine {
            Engine::Flow(..) if is_centred => Ok(vec![least_cost(
                &rows[0],
                self.market,
                self.precision,
                &self.control,
            )?]),
            _ => self.costs_by(engine, rows),
        };
        Ok(self.by_groups(std::slice::from_ref(row), solve)?.remove(0))
    }

    /// The market is [`Market::Unserved`]. An answer is `None` if time ran out.
    pub fn unserved(&self, rows: &[Model]) -> Result<Vec<Option<Unserved>>> {
        self.by_groups(rows, |engine, rows| {
            let Engine::Flow(graph, _) = engine else {
                let endings = rows.iter().zip(self.costs_by(engine, rows)?);
                return Ok(endings
                    .map(|(row, ending)| Some(of_program(row, ending.found()?)))
                    .collect());
            };
            let of_flow = |flow: UnservedFlow| Unserved {
                total: Bounds::exactly(flow.total),
                amounts: flow.amounts,
                prices: flow.prices,
            };
            Ok(self
                .flows(graph, rows, false)?
                .into_iter()
                .map(|flow| flow.map(of_flow))
                .collect())
        })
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
