//! A linear program by the simplex method of microlp, through good_lp.
//!
//! microlp reports no prices, so the dual is solved as a second program. Its tolerance is absolute
//! and it can fail on badly scaled input; whatever it returns is only an estimate.
//! Cost: grows much faster than the interior-point method's, from a few hundred entities on.

use good_lp::{
    Expression, ProblemVariables, Solution, SolverModel, WithTimeLimit, microlp, variable,
};

use super::{Estimate, Scaled};
use crate::Control;

/// Below this, a value of microlp's is taken for 0.
const NOISE: f64 = 1e-11;
/// microlp is given no number this large.
const OUT_OF_RANGE: f64 = 1e100;
/// How often the clock is looked at while microlp runs.
const POLL: std::time::Duration = std::time::Duration::from_millis(20);

pub(crate) fn estimate(scaled: &Scaled<'_>, control: &Control) -> Option<Estimate> {
    let columns = 0..scaled.objective.len();
    let in_range = |number: f64| number.abs() < OUT_OF_RANGE;
    let entries = columns
        .clone()
        .flat_map(|column| scaled.column(column))
        .map(|(_, entry)| entry);
    if !entries.chain(&scaled.bound).all(|number| in_range(*number)) {
        return None;
    }

    let is_free = |column| Some(column) == scaled.free;
    let mut rows: Vec<_> = scaled
        .bound
        .iter()
        .map(|bound| Inequality {
            terms: Vec::new(),
            bound: *bound,
            equal: false,
        })
        .collect();

    for column in columns.clone() {
        scaled
            .column(column)
            .iter()
            .for_each(|(row, entry)| rows[*row as usize].terms.push((column, *entry)));
    }

    let values = maximise(&scaled.objective, scaled.free, rows, control)?;
    let dual_row = |column| Inequality {
        terms: scaled
            .column(column)
            .iter()
            .map(|(row, entry)| (*row as usize, -entry))
            .collect(),
        bound: -scaled.objective[column],
        equal: is_free(column),
    };

    let dual_objective: Vec<_> = scaled.bound.iter().map(|bound| -bound).collect();
    let prices = maximise(
        &dual_objective,
        None,
        columns.clone().map(dual_row).collect(),
        control,
    )?;

    Some(Estimate {
        column_used: columns
            .map(|column| is_free(column) || values[column] > NOISE)
            .collect(),
        row_loose: prices.iter().map(|price| *price <= NOISE).collect(),
        slacks: scaled
            .slacks(&values)
            .into_iter()
            .map(|slack| slack.max(0.0))
            .collect(),
        values,
        prices,
    })
}

struct Inequality {
    terms: Vec<(usize, f64)>,
    bound: f64,
    equal: bool,
}

/// microlp looks at the clock only every 1,000 pivots, so it runs on a thread that can be left behind.
fn maximise(
    objective: &[f64],
    free: Option<usize>,
    constraints: Vec<Inequality>,
    control: &Control,
) -> Option<Vec<f64>> {
    let (sender, receiver) = std::sync::mpsc::channel();
    let objective = objective.to_vec();
    let own_control = control.quiet();
    let run = move || sender.send(run_microlp(&objective, free, constraints, &own_control));
    std::thread::Builder::new().spawn(run).ok()?;

    while !control.expired() {
        match receiver.recv_timeout(POLL) {
            Err(std::sync::mpsc::RecvTimeoutError::Timeout) => {}
            ended => return ended.ok().flatten(),
        }
    }
    None
}

fn run_microlp(
    objective: &[f64],
    free: Option<usize>,
    constraints: Vec<Inequality>,
    control: &Control,
) -> Option<Vec<f64>> {
    let mut problem = ProblemVariables::new();
    let define = |position| {
        if Some(position) == free {
            variable()
        } else {
            variable().min(0)
        }
    };

    let variables: Vec<_> = (0..objective.len())
        .map(|position| problem.add(define(position)))
        .collect();
    let goal: Expression = variables
        .iter()
        .zip(objective)
        .map(|(variable, gain)| *variable * *gain)
        .sum();

    let mut model = problem.maximise(goal).using(microlp);
    for Inequality {
        terms,
        bound,
        equal,
    } in constraints
    {
        let left: Expression = terms
            .into_iter()
            .map(|(position, factor)| variables[position] * factor)
            .sum();
        model.add_constraint(if equal {
            left.eq(bound)
        } else {
            left.leq(bound)
        });
    }

    if let Some(left) = control.remaining() {
        model = model.with_time_limit(left.as_secs_f64());
    }

    let solution = model.solve().ok()?;
    Some(
        variables
            .into_iter()
            .map(|variable| solution.value(variable))
            .collect(),
    )
}
