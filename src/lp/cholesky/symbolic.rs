//! Where the entries of a factor lie.

use std::ops::Range;

use crate::adjacency::Adjacency;

/// Wider panels waste memory above their diagonal, and multiply no faster.
const MOST_WIDTH: usize = 96;
/// A column joins a supernode if it adds at most one row for this many that are there. The zeros
/// that this stores cost less than many thin updates would.
const ROWS_FOR_A_NEW_ROW: usize = 24;

pub(super) const NONE: u32 = u32::MAX;

pub(super) struct Supernode {
    pub first_column: u32,
    pub width: u32,
    /// In [`Pattern::rows`]: the rows below its own columns, in rising order.
    pub below: Range<usize>,
    /// Where its panel starts among the values. A panel is stored by columns.
    pub offset: usize,
}

impl Supernode {
    pub fn columns(&self) -> Range<usize> {
        self.first_column as usize..(self.first_column + self.width) as usize
    }

    pub fn height(&self) -> usize {
        self.width as usize + self.below.len()
    }

    pub fn panel(&self) -> Range<usize> {
        self.offset..self.offset + self.height() * self.width as usize
    }
}

#[derive(Default)]
pub(super) struct Pattern {
    pub supernodes: Vec<Supernode>,
    pub rows: Vec<u32>,
}

impl Pattern {
    /// `lower` lists each column's rows below the diagonal. A column of the factor has those, and
    /// the rows of each supernode whose first row it is.
    pub fn new(lower: &Adjacency) -> Self {
        let size = lower.node_count();
        let mut pattern = Self::default();
        let mut first_child = vec![NONE; size];
        let mut next_sibling: Vec<u32> = Vec::new();

        // The supernode being built: where it starts, its rows, and a mark on each of them.
        let mut start = 0;
        let mut open: Vec<u32> = Vec::new();
        let mut marks = vec![NONE; size];
        let mut own: Vec<u32> = Vec::new();

        for column in 0..=size {
            own.clear();
            if column < size {
                own.extend(lower.of(column));
                let mut child = first_child[column];
                while child != NONE {
                    own.extend(
                        &pattern.rows[pattern.supernodes[child as usize].below.clone()][1..],
                    );
                    child = next_sibling[child as usize];
                }
            }

            let is_parent = marks.get(column) == Some(&(start as u32));
            let new_rows = || {
                own.iter()
                    .filter(|row| marks[**row as usize] != start as u32)
                    .count()
            };
            let joins = is_parent
                && column - start < MOST_WIDTH
                && new_rows() * ROWS_FOR_A_NEW_ROW <= open.len();

            if !joins && column > 0 {
                open.retain(|row| *row as usize >= column);
                open.sort_unstable();
                let node = pattern.close(start..column, &open);
                match open.first() {
                    Some(parent) => next_sibling
                        .push(std::mem::replace(&mut first_child[*parent as usize], node)),
                    None => next_sibling.push(NONE),
                }
                if is_parent {
                    own.extend(&open[1..]);
                }
                open.clear();
                start = column;
            }

            for row in &own {
                if std::mem::replace(&mut marks[*row as usize], start as u32) != start as u32 {
                    open.push(*row);
                }
            }
        }
        pattern
    }

    fn close(&mut self, columns: Range<usize>, rows: &[u32]) -> u32 {
        let node = Supernode {
            first_column: columns.start as u32,
            width: columns.len() as u32,
            below: self.rows.len()..self.rows.len() + rows.len(),
            offset: self.value_count(),
        };
        self.rows.extend(rows);
        self.supernodes.push(node);
        self.supernodes.len() as u32 - 1
    }

    pub fn value_count(&self) -> usize {
        self.supernodes.last().map_or(0, |last| last.panel().end)
    }
}
