//! Maximise `objective . x + sum of log_weight * ln(slack)` subject to `A x + slack = bound`, with
//! `slack >= 0`, and `x >= 0` except in a free column.
//!
//! Terms: the first rows are *nodes*, which arcs join. Each later row is *private*: it ties a few
//! columns together, as a limit on their sum does.

use crate::number::Rational;

/// Up to this size an exact solve costs next to nothing.
const SMALL_ROWS: usize = 150;
const SMALL_COLUMNS: usize = 600;

/// Columns come in this order: arcs, shares and amounts, and at most one free column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Its first entry is 1, at the node that it leaves. Its second is minus its gain, at the node
    /// that it enters. Any others are in private rows.
    Arc,
    /// A number from 0 to about 1.
    Share,
    /// A number in the units of its rows.
    Amount,
    Free,
}

#[derive(Debug, Clone)]
pub(crate) struct ProgramRow {
    pub bound: Rational,
    /// The row's amounts are of about 2^`unit`. Float solvers divide by it to stay in range.
    pub unit: i32,
    pub log_weight: Rational,
    /// Whether its slack must be 0. Its price may then be negative.
    pub is_equation: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub kind: Kind,
    pub objective: Rational,
    pub entries: Vec<(usize, Rational)>,
}

impl Column {
    /// What a unit of it adds to the objective, beyond what it costs at these prices.
    pub fn reduced_gain(&self, prices: &[Rational]) -> Rational {
        &self.objective - self.worth(prices)
    }

    pub fn worth(&self, prices: &[Rational]) -> Rational {
        self.entries
            .iter()
            .map(|(row, entry)| entry * &prices[*row])
            .sum()
    }

    /// Whether it is an arc with no gain and no private row.
    pub fn is_plain_arc(&self) -> bool {
        self.kind == Kind::Arc
            && matches!(&self.entries[..], [_, (_, gain)] if gain.small() == Some((-1, 1)))
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Program {
    pub rows: Vec<ProgramRow>,
    pub columns: Vec<Column>,
    pub nodes: usize,
}

impl Program {
    pub fn add_row(&mut self, bound: Rational, unit: i32) -> usize {
        self.rows.push(ProgramRow {
            bound,
            unit,
            log_weight: Rational::ZERO,
            is_equation: false,
        });
        self.rows.len() - 1
    }

    pub fn add_column(
        &mut self,
        kind: Kind,
        objective: Rational,
        mut entries: Vec<(usize, Rational)>,
    ) -> usize {
        entries.retain(|(_, entry)| !entry.is_zero());
        self.columns.push(Column {
            kind,
            objective,
            entries,
        });
        self.columns.len() - 1
    }

    /// The bounds as floats, each in its row's unit.
    pub fn scaled_bounds(&self) -> Vec<f64> {
        let rows = self.rows.iter();
        rows.map(|row| row.bound.scaled_f64(-row.unit)).collect()
    }

    pub fn has_logarithms(&self) -> bool {
        self.rows.iter().any(|row| row.log_weight.is_positive())
    }

    /// Whether `prices` are a Farkas certificate: at them no column brings anything in, and yet the
    /// bounds are worth less than nothing.
    pub fn is_refuted_by(&self, prices: &[Rational]) -> bool {
        let mut rows = self.rows.iter().zip(prices);
        let is_harmless = |column: &Column| match column.worth(prices) {
            worth if column.kind == Kind::Free => worth.is_zero(),
            worth => !worth.is_negative(),
        };
        rows.clone()
            .map(|(row, price)| &row.bound * price)
            .sum::<Rational>()
            .is_negative()
            && rows.all(|(row, price)| row.is_equation || !price.is_negative())
            && self.columns.iter().all(is_harmless)
    }

    pub fn is_small(&self) -> bool {
        self.rows.len() <= SMALL_ROWS && self.columns.len() <= SMALL_COLUMNS
    }
}

/// A source of 10 feeds a need of 2 plus the free variable, over an arc that loses a fifth.
#[cfg(test)]
pub(super) fn lossy_line(limit: i32) -> Program {
    let mut program = Program::default();
    let [need, source] = [-2, 10].map(|bound| program.add_row(bound.into(), 0));
    program.nodes = 2;

    let limit = program.add_row(limit.into(), 0);
    let arc = vec![
        (source, Rational::ONE),
        (need, Rational::new(-4, 5)),
        (limit, Rational::ONE),
    ];
    program.add_column(Kind::Arc, Rational::ZERO, arc);
    program.add_column(Kind::Free, Rational::ONE, vec![(need, Rational::ONE)]);
    program
}
