//! The least cost of a flow in which every lack has one price.

use super::by_program::{Cheapest, LeastCost};
use crate::Control;
use crate::error::Result;
use crate::flow::general::Basis;
use crate::formulation::{FlowGraph, UnservedFlow};
use crate::model::{Model, Prices};
use crate::number::Rational;
use crate::proof::Bounds;

/// Each row starts from the forest of the last. `None` for one that the time limit cuts off.
pub(in crate::solve) fn least_unserved(
    graph: &FlowGraph,
    rows: &[Model],
    with_policy: bool,
    control: &Control,
) -> Result<Vec<Option<UnservedFlow>>> {
    let mut basis = Basis::default();
    let solve = |row| match control.expired() {
        true => Ok(None),
        false => graph.least_unserved(row, &mut basis, with_policy, control),
    };
    rows.iter().map(solve).collect()
}

/// The cost of a row's flow, if each unit unserved has this `price`.
pub(in crate::solve) fn cost(
    row: &Model,
    flow: Option<UnservedFlow>,
    price: &Rational,
) -> LeastCost {
    let Some(flow) = flow else {
        return LeastCost::OutOfTime;
    };

    // The mean of the lowest and the highest prices favours neither side of a cut.
    let mut prices = Prices::zero(row);
    let half = price / Rational::from(2);
    for cut in &flow.prices {
        let own = prices.demand.iter_mut().chain(&mut prices.stock);
        for (own, in_cut) in own.zip(cut.demand.iter().chain(&cut.stock)) {
            if in_cut.is_positive() {
                *own += &half;
            }
        }
    }
    LeastCost::Found(Box::new(Cheapest {
        policy: flow.policy.unwrap_or_default(),
        prices,
        bounds: Bounds::exactly(flow.total * price),
    }))
}
