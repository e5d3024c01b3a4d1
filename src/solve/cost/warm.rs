//! The least cost of one network under many rows of rates.
//!
//! Method: state one program that has room for every row, and follow its optimum from row to row
//! with the dual simplex method. Each vertex is rounded and proved, or handed to the exact solve.
//! Cost: a few pivots and one pass of rational arithmetic for most rows.

use super::by_program::{LeastCost, Precision, Statement, least_cost};
use crate::Control;
use crate::error::Result;
use crate::lp::{Scaled, WarmSimplex};
use crate::model::Model;
use crate::proof::Market;

/// A vertex is sought for needs this much higher, beside the largest, so that it still meets the
/// true ones once it is rounded.
const ROUNDING_ROOM: f64 = 1e-11;

/// `rows` have one set of coefficients.
pub(in crate::solve) fn least_costs(
    rows: &[Model],
    market: Market<'_>,
    precision: Precision<'_>,
    control: &Control,
) -> Result<Vec<LeastCost>> {
    let cold = |model| least_cost(model, market, precision, control);
    if rows.len() < 2 {
        return rows.iter().map(cold).collect();
    }

    let envelope = Model::envelope(rows);
    let template = Statement::new(&envelope, market)?;
    let scaled = Scaled::new(&template.formulation.program);
    let Some(mut simplex) = WarmSimplex::new(&scaled) else {
        return rows.iter().map(cold).collect();
    };

    let mut statement = template.clone();
    let is_small = template.formulation.program.is_small();
    let may_round = !matches!(precision, Precision::Exact);

    let mut solve = |model| {
        statement.formulation.set_rates(model);
        let bounds = statement.formulation.program.scaled_bounds();

        let roomy: Vec<_> = bounds
            .iter()
            .map(|bound| {
                if *bound < 0.0 {
                    bound - ROUNDING_ROOM
                } else {
                    *bound
                }
            })
            .collect();
        if let Some(estimate) = may_round.then(|| simplex.solve(&roomy)).flatten()
            && let Some(found) = statement.rounded(model, &scaled, &estimate, &estimate.values)
            && (if is_small {
                Precision::Exact
            } else {
                precision
            })
            .accepts(model, market, &found.bounds)
        {
            let start = || Some(scaled.start(&simplex.solve(&bounds)?));
            return Ok(statement.cleared(model, found, start, control));
        }

        match simplex.solve(&bounds) {
            Some(estimate) => Ok(statement.solve_exactly(model, scaled.start(&estimate), control)),
            None => cold(model),
        }
    };

    rows.iter()
        .map(|model| {
            if control.expired() {
                Ok(LeastCost::OutOfTime)
            } else {
                solve(model)
            }
        })
        .collect()
}
