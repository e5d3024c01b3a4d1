//! The way from a tied horizon to its two bounds.

use super::problem::{Exactness, Operated, Problem, Solved};
use super::statement::{Room, Stages};
use crate::Control;
use crate::error::Result;
use crate::lp::exact::{self, Outcome};
use crate::lp::{DirectPath, Estimate, Form, Scaled};
use crate::proof::investment::Goal;

const NO_ROOM: Room = Room {
    demand: 0.0,
    cost: 0.0,
};
/// Each is a small part of the 1e-7 that the bounds may be apart.
const ROOM: Room = Room {
    demand: 4e-9,
    cost: 2e-8,
};

/// The errors at which a proof is tried.
const TARGETS: [f64; 4] = [1e-8, 1e-9, 1e-10, 1e-12];
/// A path that ends further out than this has found no optimum.
const LOST: f64 = 1e-4;
/// Up to this many rows an exact solve takes about as long as the search.
const SMALL_ROWS: usize = 700;
/// Up to this many it is tried unasked where rounding fails, for so many pivots.
const RESCUE_ROWS: usize = 30_000;
const RESCUE_PIVOTS: usize = 300;
/// A shortage under this share of the largest demand may be rounding.
const DUST: f64 = 1e-7;

pub(super) fn solve(problem: Problem<'_>, control: &Control) -> Result<Solved> {
    let mut solved = Solved::default();
    let model = &problem.rows[0].model;
    let rows_a_block =
        2 * model.pair_count() + model.network().arc_count() + 4 * model.stores().len();
    let is_small = problem.rows.len() * rows_a_block <= SMALL_ROWS;

    if problem.exactness == Exactness::IfNeeded
        || problem.exactness == Exactness::IfSmall && !is_small
    {
        by_rounding(problem, &mut solved, control)?;
        if solved.is_settled || control.expired() {
            return Ok(solved);
        }
    }

    // The room itself can make a tight program infeasible, or leave a row short.
    control.phase("stating the program");
    let Some(stages) = Stages::new(problem, NO_ROOM, control)? else {
        return Ok(solved);
    };
    let scaled = Scaled::new(&stages.program);
    let form = Form::new(&scaled)?;
    let mut path = DirectPath::new(&form);
    advance(&mut path, TARGETS[2], control);
    let estimate = path.estimate(&scaled);

    let most_pivots = if is_small || problem.exactness == Exactness::Always {
        usize::MAX
    } else {
        RESCUE_PIVOTS
    };
    let may_try = most_pivots == usize::MAX
        || stages.program.rows.len() <= RESCUE_ROWS && path.error() < LOST;
    if may_try
        && let Outcome::Optimal(optimum) = exact::solve_within(
            &stages.program,
            scaled.start(&estimate),
            most_pivots,
            control,
        )
    {
        control.phase("proving");
        solved.improve(
            problem,
            stages.exact_operations(&optimum.values)?,
            stages.exact_valuations(&optimum.prices)?,
        );
    } else if path.error() < LOST || control.expired() {
        prove(&stages, &scaled, &estimate, &mut solved)?;
    }
    Ok(solved)
}

/// Returns whether the target was reached.
fn advance(path: &mut DirectPath<'_>, target: f64, control: &Control) -> bool {
    const PHASE: &str = "solving all rows at once";

    while path.error() > target {
        if control.expired() || !path.step() {
            return false;
        }
        control.share(PHASE, (path.error().ln() / TARGETS[0].ln()).clamp(0.0, 1.0));
    }
    true
}

pub(super) fn by_rounding(
    problem: Problem<'_>,
    solved: &mut Solved,
    control: &Control,
) -> Result<()> {
    control.phase("stating the program");
    let Some(stages) = Stages::new(problem, ROOM, control)? else {
        return Ok(());
    };
    let scaled = Scaled::new(&stages.program);
    let form = Form::new(&scaled)?;
    let mut path = DirectPath::new(&form);

    for target in TARGETS {
        let is_reached = advance(&mut path, target, control);
        if path.error() < LOST || control.expired() {
            control.phase("proving");
            prove(&stages, &scaled, &path.estimate(&scaled), solved)?;
        }

        solved.is_settled &= !solved
            .operated
            .as_ref()
            .is_some_and(|operated| is_short_by_rounding(&stages, operated));
        if solved.is_settled || !is_reached {
            break;
        }
    }
    Ok(())
}

/// Evidence with no dust reads better, so it is tried first.
fn prove(
    stages: &Stages<'_>,
    scaled: &Scaled<'_>,
    estimate: &Estimate,
    solved: &mut Solved,
) -> Result<()> {
    for is_clean in [true, false] {
        let (operated, priced) = rayon::join(
            || stages.rounded_operations(scaled, estimate, is_clean),
            || stages.rounded_valuations(scaled, estimate, is_clean),
        );
        let (operated, priced) = (operated?, priced?);

        // New prices may close the gap to the clean operations, which are then kept.
        solved.improve(stages.problem, None, priced);
        if is_clean || !solved.is_settled {
            solved.improve(stages.problem, operated, None);
        }
        if solved.is_settled {
            break;
        }
    }
    Ok(())
}

fn is_short_by_rounding(stages: &Stages<'_>, operated: &Operated) -> bool {
    let counts_rows =
        matches!(stages.problem.goal, Goal::Unserved(_)) && stages.problem.ranges.is_empty();
    let rows = stages.problem.rows.iter().zip(&operated.outlays);
    let mut totals = rows.map(|(row, outlays)| {
        outlays.iter().map(|outlay| outlay.to_f64()).sum::<f64>() / row.weight.to_f64()
    });
    counts_rows && totals.any(|total| total > 0.0 && total < DUST * stages.scale)
}
