//! A starting point at each variable's natural size. Newton's steps do not depend on units, so with
//! this start neither does the method.

use super::Point;
use crate::lp::scaled::Scaled;

pub(super) fn point(scaled: &Scaled<'_>) -> Point {
    let rows = scaled.row_count();
    let bounded = scaled.bounded_count();
    // How many columns draw on each row, and how many feed it.
    let mut drains = vec![0.0_f64; rows];
    let mut feeds = vec![0.0_f64; rows];
    for (row, entry) in (0..bounded).flat_map(|column| scaled.column(column)) {
        *if *entry > 0.0 {
            &mut drains[*row as usize]
        } else {
            &mut feeds[*row as usize]
        } += 1.0;
    }
    let mut values = vec![0.0; bounded];
    let mut room = scaled.bound.clone();
    for column in scaled.local_columns() {
        let limits = scaled.column(column).iter().map(|(row, entry)| {
            scaled.bound[*row as usize] / entry / (drains[*row as usize] + 1.0)
        });
        let limiting = limits
            .zip(scaled.column(column))
            .filter(|(limit, (_, entry))| *limit > 0.0 && *entry > 0.0);
        values[column] = limiting.map(|(limit, _)| limit).fold(1.0, f64::min);
        scaled.add_column(column, -values[column], &mut room);
    }
    // Outputs come before pools, so a pool is full by the time that it is shared out.
    let mut arrived = room.clone();
    for (value, (from, to)) in values.iter_mut().zip(&scaled.shipments) {
        let from = *from as usize;
        let to = *to as usize;
        let shortfall = if scaled.level.is_some() {
            0.0
        } else {
            -room[to] / feeds[to]
        };
        *value = (arrived[from] / (drains[from] + 1.0))
            .max(shortfall)
            .max(f64::MIN_POSITIVE);
        arrived[to] += *value;
    }
    let mut sizes: Vec<f64> = scaled.bound.iter().map(|bound| bound.abs()).collect();
    for (column, value) in values.iter().enumerate() {
        scaled
            .column(column)
            .iter()
            .for_each(|(row, entry)| sizes[*row as usize] += (entry * value).abs());
    }
    let mut slacks = scaled.slacks(&values);
    let level_entries = scaled.level.map_or(&[][..], |level| scaled.column(level));
    let levels = level_entries
        .iter()
        .map(|(row, entry)| slacks[*row as usize] / entry);
    let level = levels.reduce(f64::min).unwrap_or(0.0);
    for (row, entry) in level_entries {
        slacks[*row as usize] -= entry * level;
    }
    for (slack, size) in slacks.iter_mut().zip(sizes) {
        *slack = slack.max(if size > 0.0 { 0.25 * size } else { 1.0 });
    }
    let mu = match scaled.level {
        Some(level) => {
            scaled.objective[level]
                / level_entries
                    .iter()
                    .map(|(row, entry)| entry / slacks[*row as usize])
                    .sum::<f64>()
        }
        None => {
            let costs = scaled
                .objective
                .iter()
                .zip(&values)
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
    Point {
        primal: [values, slacks].concat(),
        dual,
        level,
    }
}
