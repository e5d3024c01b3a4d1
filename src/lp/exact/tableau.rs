//! A program of a few rows, such as one entity's own, exactly.
//!
//! Method: the dual simplex method on a dense rational tableau. If no column gains, the basis of
//! slacks starts dual feasible. After many pivots Bland's rule takes over, against cycling.
//!
//! Cost: about one pivot for each row, each over the tableau's entries that are not 0.

use super::{Optimum, Start};
use crate::Control;
use crate::lp::Program;
use crate::number::Rational;

/// Pivots for each row, before Bland's rule.
const QUICK_PIVOTS: usize = 4;

/// Row r says: `basic[r]` is the sum of entry times outside variable, less the last entry. The last
/// row says the same of the cost.
struct Tableau {
    rows: Vec<Vec<Rational>>,
    basic: Vec<usize>,
    outside: Vec<usize>,
}

/// The optimum of a bounded program with no free column; `None` if it is infeasible.
pub(crate) fn solve_tiny(program: &Program) -> Option<Optimum> {
    if program
        .columns
        .iter()
        .any(|column| column.objective.is_positive())
    {
        return super::solve(program, Start::cold(program), &Control::default()).optimum();
    }

    let width = program.columns.len();
    let height = program.rows.len();
    let mut tableau = Tableau::new(program);
    for pivots in 0.. {
        let rows = &tableau.rows;
        let unmet = (0..height).filter(|row| rows[*row][width].is_positive());
        let leaving = match pivots < QUICK_PIVOTS * height {
            true => unmet.max_by_key(|row| &rows[*row][width]),
            false => unmet.min_by_key(|row| tableau.basic[*row]),
        };
        let Some(row) = leaving else { break };

        let helping = (0..width).filter(|column| rows[row][*column].is_positive());
        let column = helping.min_by_key(|column| {
            (
                &rows[height][*column] / &rows[row][*column],
                tableau.outside[*column],
            )
        })?;
        tableau.pivot(row, column);
    }
    Some(tableau.optimum())
}

impl Tableau {
    fn new(program: &Program) -> Self {
        let width = program.columns.len();
        let height = program.rows.len();
        let mut rows = vec![vec![Rational::ZERO; width + 1]; height + 1];
        for (at, column) in program.columns.iter().enumerate() {
            rows[height][at] = -&column.objective;
            for (row, entry) in &column.entries {
                rows[*row][at] = -entry;
            }
        }

        for (entries, row) in rows.iter_mut().zip(&program.rows) {
            entries[width] = -&row.bound;
        }
        Self {
            rows,
            basic: (width..width + height).collect(),
            outside: (0..width).collect(),
        }
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let pivot = -std::mem::replace(&mut solved[column], -Rational::ONE);
        for entry in &mut solved {
            *entry = &*entry / &pivot;
        }

        for other in self
            .rows
            .iter_mut()
            .filter(|other| !other.is_empty() && !other[column].is_zero())
        {
            let multiple = std::mem::take(&mut other[column]);
            for (entry, term) in other
                .iter_mut()
                .zip(&solved)
                .filter(|(_, term)| !term.is_zero())
            {
                *entry += &multiple * term;
            }
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basic[row], &mut self.outside[column]);
    }

    fn optimum(self) -> Optimum {
        let width = self.outside.len();
        let height = self.basic.len();
        let mut values = vec![Rational::ZERO; width];
        for (row, variable) in self
            .basic
            .into_iter()
            .enumerate()
            .filter(|(_, variable)| *variable < width)
        {
            values[variable] = -&self.rows[row][width];
        }

        let mut prices = vec![Rational::ZERO; height];
        for (column, variable) in self
            .outside
            .into_iter()
            .enumerate()
            .filter(|(_, variable)| *variable >= width)
        {
            prices[variable - width] = self.rows[height][column].clone();
        }

        Optimum {
            values,
            prices,
            restart: Start {
                in_use: Vec::new(),
                prices: Vec::new(),
            },
        }
    }
}
