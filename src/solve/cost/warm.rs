//! The least cost of one network under many rows of rates.
//!
//! Method: state one program that has room for every row, and follow its optimum from row to row
//! with the dual simplex method. Each vertex is rounded and proved, or handed to the exact solve.
//! Cost: a few pivots and one pass of rational arithmetic for most rows.

use super::by_program::{CostEvidence, FIRST_TARGET, LeastCost, Precision, Statement, least_cost};
use crate::Control;
use crate::error::Result;
use crate::lp::search::{Depth, Method, Search};
use crate::lp::{RevisedSimplex, Scaled};
use crate::model::Model;
use crate::proof::Market;

/// Past a basis of this size, a row's own search is quicker than its pivots.
const MOST_WARM_ROWS: usize = 3000;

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
    // Only bounds change from row to row, so each basis stays dual feasible for the next.
    let template = Statement::new(&Model::envelope(rows), market)?;
    let matrix = Scaled::new(&template.formulation.program);
    let mut simplex = RevisedSimplex::new(&matrix);
    if simplex.size() > MOST_WARM_ROWS {
        return rows.iter().map(cold).collect();
    }

    let depth = Depth::of(precision.is_exact());
    let search = Search::new(Method::Simplex, depth, FIRST_TARGET, control);
    let mut statement = template.clone();
    let solve = |model| {
        if control.expired() {
            return Ok(LeastCost::OutOfTime);
        }
        statement.formulation.set_rates(model);
        let scaled = matrix.under(&statement.formulation.program);
        simplex.restate(&scaled);
        let stop = simplex.optimise(control);

        let mut evidence = CostEvidence {
            model,
            statement: &statement,
            precision,
            control,
            found: None,
            is_unmet: false,
        };
        let ending = search.finish(&scaled, &mut simplex, stop, &mut evidence)?;
        evidence.close(ending)
    };
    rows.iter().map(solve).collect()
}
