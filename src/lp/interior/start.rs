//! A starting point at each variable's natural size. Newton's steps do not depend on units, so with
//! this start neither does the method.

use crate::lp::{Kind, Scaled};

/// Every slack starts at no less than this share of the amounts in its row.
const LEAST_SLACK_SHARE: f64 = 0.25;

/// The bounded columns and then the rows' slacks, each with its dual; and the free variable.
#[derive(Clone)]
pub(super) struct Iterate {
    pub primal: Vec<f64>,
    pub dual: Vec<f64>,
    pub free: f64,
}

impl Iterate {
    pub fn start(scaled: &Scaled<'_>) -> Self {
        let values = natural_values(scaled);
        let mut slacks = scaled.slacks(&values);

        let free_entries = scaled.free.map_or(&[][..], |free| scaled.column(free));
        let limits = free_entries
            .iter()
            .map(|(row, entry)| slacks[*row as usize] / entry);
        let free = limits.reduce(f64::min).unwrap_or(0.0);
        for (row, entry) in free_entries {
            slacks[*row as usize] -= entry * free;
        }
        for (slack, size) in slacks.iter_mut().zip(scaled.row_sizes(&values)) {
            *slack = slack.max(if size > 0.0 {
                LEAST_SLACK_SHARE * size
            } else {
                1.0
            });
        }

        let mu = match scaled.free {
            // The prices then meet the free column's equation.
            Some(column) => {
                scaled.objective[column]
                    / free_entries
                        .iter()
                        .map(|(row, entry)| entry / slacks[*row as usize])
                        .sum::<f64>()
            }
            None => mean_term(scaled, &values),
        };
        let prices = slacks
            .iter()
            .zip(&scaled.log_weight)
            .map(|(slack, weight)| (mu + weight) / slack);
        let dual = values
            .iter()
            .map(|value| mu / value)
            .chain(prices)
            .collect();

        Self {
            primal: [values, slacks].concat(),
            dual,
            free,
        }
    }

    /// The diagonal of the normal equations.
    pub fn weights(&self) -> Vec<f64> {
        self.primal
            .iter()
            .zip(&self.dual)
            .map(|(primal, dual)| primal / dual)
            .collect()
    }
}

/// The values of all columns, and the prices of the rows, at the start.
pub(in crate::lp) fn natural_point(scaled: &Scaled<'_>) -> (Vec<f64>, Vec<f64>) {
    let Iterate {
        mut primal,
        mut dual,
        free,
    } = Iterate::start(scaled);
    primal.truncate(scaled.bounded_count());
    primal.extend(scaled.free.map(|_| free));
    (primal, dual.split_off(scaled.bounded_count()))
}

/// The mean size of the terms of the objective.
fn mean_term(scaled: &Scaled<'_>, values: &[f64]) -> f64 {
    let costs = scaled
        .objective
        .iter()
        .zip(values)
        .map(|(gain, value)| (gain * value).abs());
    let terms: Vec<f64> = costs
        .chain(scaled.log_weight.iter().copied())
        .filter(|term| *term > 0.0)
        .collect();
    if terms.is_empty() {
        1.0
    } else {
        terms.iter().sum::<f64>() / terms.len() as f64
    }
}

/// Each column takes an even share of what its rows have.
fn natural_values(scaled: &Scaled<'_>) -> Vec<f64> {
    let columns = 0..scaled.bounded_count();
    let mut drains = vec![0.0_f64; scaled.row_count()];
    let mut feeds = vec![0.0_f64; scaled.row_count()];
    for (row, entry) in columns.clone().flat_map(|column| scaled.column(column)) {
        let counts = if *entry > 0.0 {
            &mut drains
        } else {
            &mut feeds
        };
        counts[*row as usize] += 1.0;
    }

    let share_of_bounds = |entries: &[(u32, f64)]| {
        let drawn = entries
            .iter()
            .filter(|(row, entry)| *entry > 0.0 && scaled.bound[*row as usize] > 0.0);
        drawn
            .map(|(row, entry)| scaled.bound[*row as usize] / entry / (drains[*row as usize] + 1.0))
            .fold(f64::INFINITY, f64::min)
    };

    let mut values = vec![0.0; columns.len()];
    let mut room = scaled.bound.clone();
    let arcs = columns
        .clone()
        .take_while(|column| scaled.kind(*column) == Kind::Arc)
        .count();
    for (column, value) in values.iter_mut().enumerate().skip(arcs) {
        *value = share_of_bounds(scaled.column(column)).min(1.0);
        scaled.add_column(column, -*value, &mut room);
    }

    // What passes through a node with nothing of its own is about as large as a need.
    let needs: Vec<f64> = room[..scaled.program.nodes]
        .iter()
        .map(|room| room.abs())
        .filter(|need| *need > 0.0)
        .collect();
    let usual = (needs.iter().map(|need| need.ln()).sum::<f64>() / needs.len().max(1) as f64).exp();

    let mut arrived = room.clone();
    for (column, value) in values[..arcs].iter_mut().enumerate() {
        let entries = scaled.column(column);
        let from = entries[0].0 as usize;
        let to = entries[1].0 as usize;
        let gain = -entries[1].1;

        let held = if feeds[from] > 0.0 && room[from] <= 0.0 {
            arrived[from].max(usual)
        } else {
            arrived[from]
        };
        let shortfall = if scaled.free.is_some() {
            0.0
        } else {
            -room[to] / feeds[to] / gain
        };
        *value = (held / (drains[from] + 1.0))
            .max(shortfall)
            .min(share_of_bounds(&entries[2..]))
            .max(f64::MIN_POSITIVE);
        arrived[to] += *value * gain;
    }
    values
}
