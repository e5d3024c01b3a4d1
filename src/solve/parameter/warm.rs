//! The margin of one model under many rows of rates.
//!
//! Method: state one program that has room for every row, and follow its optimum from row to row
//! with the dual simplex method. Where several sets of prices are optimal, a vertex may name only part
//! of the bottleneck. Such a row is left to a search of its own, so that no row's bottleneck depends
//! on the row before.
//! Cost: a few pivots and one proof for most rows.

use super::by_program::from_vertex;
use super::demand::{Bracket, ParametricDemand, SearchEnd};
use crate::error::Result;
use crate::formulation::Formulation;
use crate::lp::{RevisedSimplex, Scaled, Stop};
use crate::model::Model;
use crate::solve::{SolveOptions, Solver};

/// With a basis of this size, the first vertex costs as much as one row's own search. At twice the
/// size it costs as much as four.
const EVEN_SIZE: usize = 300;

/// A row's own search takes as long as pivots through this many entries, for each variable of the basis.
const SEARCH_WORK: usize = 1000;

/// `rows` have one set of coefficients and of queues. The list may end early, and has `None` for each
/// row that is not settled.
pub(in crate::solve) fn warm_margins(
    rows: &[Model],
    options: &SolveOptions,
) -> Result<Vec<Option<Bracket>>> {
    let control = &options.control;
    if rows.len() < 2 || options.solver != Solver::Auto || control.expired() {
        return Ok(Vec::new());
    }
    let template = Formulation::margin(&Model::envelope(rows))?;
    let matrix = Scaled::new(&template.program);
    let mut simplex = RevisedSimplex::new(&matrix);
    if simplex.size().pow(2) > rows.len() * EVEN_SIZE.pow(2) {
        return Ok(Vec::new());
    }

    let queues = template.queue_rows().count();
    let mut formulation = template.clone();
    let mut solve = |simplex: &mut RevisedSimplex, row: &Model| -> Result<_> {
        formulation.set_rates(row);
        let scaled = matrix.under(&formulation.program);
        simplex.restate(&scaled);
        if simplex.optimise(control) != Stop::Optimal || !simplex.has_unique_prices(queues) {
            return Ok(None);
        }
        let demand = ParametricDemand::even(row, row.demands().into());
        let bracket = from_vertex(row, &demand, &formulation, (&scaled, simplex), options)?;
        Ok((bracket.ending == SearchEnd::Settled).then_some(bracket))
    };

    let mut found = vec![solve(&mut simplex, &rows[0])?];
    let first_work = simplex.work;
    for row in &rows[1..] {
        // Rows that lie far apart take so many pivots that searches of their own are quicker.
        let pays = simplex.work - first_work <= found.len() * simplex.size() * SEARCH_WORK;
        if !pays || control.expired() {
            break;
        }
        found.push(solve(&mut simplex, row)?);
    }
    Ok(found)
}
