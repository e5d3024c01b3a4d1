//! Places a few dozen nodes on a grid, one to a cell, so that their labels cannot overlap.
//!
//! Method: seeded annealing over swaps. A link costs its squared length, and more for each node
//! that it passes behind.

use rand::{RngExt, SeedableRng};

pub(super) struct Grid {
    pub columns: usize,
    pub rows: usize,
    /// Each node's column and row.
    pub cells: Vec<[f64; 2]>,
}

fn cost(cells: &[[f64; 2]], links: &[(usize, usize)]) -> f64 {
    let link = |(from, to): &(usize, usize)| {
        let [x, y] = cells[*from];
        let end = cells[*to];
        let across = end[0] - x;
        let down = end[1] - y;
        let square = across * across + down * down;
        let hides = |cell: &&[f64; 2]| {
            let along = ((cell[0] - x) * across + (cell[1] - y) * down) / square;
            along > 0.01
                && along < 0.99
                && (x + along * across - cell[0]).abs() < 0.42
                && (y + along * down - cell[1]).abs() < 0.25
        };
        square
            + if square > 2.0 {
                12.0 * cells.iter().filter(hides).count() as f64
            } else {
                0.0
            }
    };
    links.iter().map(link).sum()
}

pub(super) fn place(nodes: usize, links: &[(usize, usize)]) -> Grid {
    const ROUNDS: usize = 20_000;
    let columns = (nodes.isqrt() + 1).min(5).min(nodes);
    let count = columns * (nodes + nodes / 3).div_ceil(columns);
    // The first cells are the nodes', and the rest are empty.
    let mut cells: Vec<_> = (0..count)
        .map(|cell| [(cell % columns) as f64, (cell / columns) as f64])
        .collect();
    let mut rng = crate::simulate::Generator::seed_from_u64(1);
    let mut present = cost(&cells[..nodes], links);
    for round in 0..if links.is_empty() { 0 } else { ROUNDS } {
        let one = rng.random_range(0..nodes);
        let other = rng.random_range(0..count);
        cells.swap(one, other);
        let changed = cost(&cells[..nodes], links);
        let heat = 6.0 * (1.0 - round as f64 / ROUNDS as f64).powi(2);
        match changed - present < -heat * rng.random::<f64>().ln() {
            true => present = changed,
            false => cells.swap(one, other),
        }
    }
    cells.truncate(nodes);
    let [columns, rows] = [0, 1].map(|axis| {
        let mut used: Vec<_> = cells.iter().map(|cell| cell[axis] as usize).collect();
        used.sort_unstable();
        used.dedup();
        cells.iter_mut().for_each(|cell| {
            cell[axis] = used.partition_point(|line| (*line as f64) < cell[axis]) as f64
        });
        used.len()
    });
    Grid {
        columns,
        rows,
        cells,
    }
}
