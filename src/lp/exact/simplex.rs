//! The primal simplex method in rationals, from any guess.

use rayon::prelude::*;

use super::factor::Factor;
use crate::Control;
use crate::lp::{Kind, Program};
use crate::number::Rational;

/// Past this many changes of basis, a new factor is cheaper than the product form.
const MOST_UPDATES: usize = 24;
/// After this many pivots that do not move, Bland's rule takes over.
const MOST_STALLS: usize = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variable {
    /// Stands in the basis for a row that the others do not span. It must be 0, and never returns.
    Filler(usize),
    Slack(usize),
    Column(usize),
}

/// A guess at the optimum.
pub(crate) struct Start {
    /// The variables that are not 0, with their values. Earlier ones are preferred for the basis.
    pub in_use: Vec<(Variable, Rational)>,
    pub prices: Vec<Rational>,
}

impl Start {
    /// No guess: every row is slack.
    pub fn cold(program: &Program) -> Self {
        let rows = 0..program.rows.len();
        Self {
            in_use: rows
                .clone()
                .map(|row| (Variable::Slack(row), Rational::ZERO))
                .collect(),
            prices: rows.map(|_| Rational::ZERO).collect(),
        }
    }
}

pub(crate) struct Optimum {
    pub values: Vec<Rational>,
    pub prices: Vec<Rational>,
    /// A start for the same program with more columns.
    pub restart: Start,
}

pub(crate) enum Outcome {
    Optimal(Optimum),
    Infeasible,
    OutOfTime,
}

impl Outcome {
    pub fn optimum(self) -> Option<Optimum> {
        if let Self::Optimal(optimum) = self {
            Some(optimum)
        } else {
            None
        }
    }
}

/// Maximises the linear objective; log terms are ignored. An unbounded program counts as out of time.
pub(crate) fn solve(program: &Program, start: Start, control: &Control) -> Outcome {
    solve_within(program, start, usize::MAX, control)
}

/// The same, where time counts as run out after `most_pivots`.
pub(crate) fn solve_within(
    program: &Program,
    start: Start,
    most_pivots: usize,
    control: &Control,
) -> Outcome {
    if control.expired() {
        return Outcome::OutOfTime;
    }
    control.phase("exact solve");
    Simplex::new(program, start, control)
        .and_then(|simplex| simplex.run(most_pivots))
        .unwrap_or(Outcome::OutOfTime)
}

struct Simplex<'p> {
    program: &'p Program,
    control: &'p Control,
    factor: Factor,
    /// The variable of each row.
    basis: Vec<Variable>,
    /// By `Self::index`.
    values: Vec<Rational>,
    in_basis: Vec<bool>,
    filler_prices: Vec<Rational>,
    /// The prices of the first basis, in case it is feasible.
    first_prices: Option<Vec<Rational>>,
}

fn entries(program: &Program, variable: Variable) -> Vec<(usize, Rational)> {
    match variable {
        Variable::Filler(row) | Variable::Slack(row) => vec![(row, Rational::ONE)],
        Variable::Column(column) => program.columns[column].entries.clone(),
    }
}

/// A basis from among `offered`, completed by fillers.
fn factorise(
    program: &Program,
    offered: &[Variable],
    control: &Control,
) -> Option<(Factor, Vec<Variable>)> {
    let in_network = |variable| match variable {
        Variable::Column(column) => program.columns[column].kind == Kind::Arc,
        _ => true,
    };
    let columns = offered
        .iter()
        .map(|variable| (in_network(*variable), entries(program, *variable)));
    let (factor, rows) = Factor::new(program.rows.len(), columns.collect(), control)?;
    let mut basis: Vec<_> = (0..program.rows.len()).map(Variable::Filler).collect();
    offered
        .iter()
        .zip(rows)
        .filter_map(|(variable, row)| Some((row?, variable)))
        .for_each(|(row, variable)| basis[row] = *variable);
    Some((factor, basis))
}

impl<'p> Simplex<'p> {
    fn new(program: &'p Program, start: Start, control: &'p Control) -> Option<Self> {
        let offered: Vec<_> = start.in_use.iter().map(|(variable, _)| *variable).collect();
        let (factor, basis) = factorise(program, &offered, control)?;
        let count = 2 * program.rows.len() + program.columns.len();
        let values = vec![Rational::ZERO; count];
        let in_basis = vec![false; count];
        let mut simplex = Self {
            program,
            control,
            factor,
            basis,
            values,
            in_basis,
            filler_prices: start.prices,
            first_prices: None,
        };

        for row in 0..program.rows.len() {
            let index = simplex.index(simplex.basis[row]);
            simplex.in_basis[index] = true;
        }

        let mut rest: Vec<_> = program.rows.iter().map(|row| row.bound.clone()).collect();
        for (variable, value) in start.in_use {
            let index = simplex.index(variable);
            if !simplex.in_basis[index] && (value.is_positive() || simplex.is_free(variable)) {
                entries(program, variable)
                    .into_iter()
                    .for_each(|(row, entry)| rest[row] -= entry * &value);
                simplex.values[index] = value;
            }
        }

        if program.is_small() {
            simplex.factor.solve(&mut rest);
        } else {
            let ((), prices) =
                rayon::join(|| simplex.factor.solve(&mut rest), || simplex.prices(true));
            simplex.first_prices = Some(prices);
        }
        for (row, value) in rest.into_iter().enumerate() {
            let index = simplex.index(simplex.basis[row]);
            simplex.values[index] = value;
        }
        Some(simplex)
    }

    fn index(&self, variable: Variable) -> usize {
        match variable {
            Variable::Filler(row) => row,
            Variable::Slack(row) => self.basis.len() + row,
            Variable::Column(column) => 2 * self.basis.len() + column,
        }
    }

    fn value(&self, variable: Variable) -> &Rational {
        &self.values[self.index(variable)]
    }

    fn is_free(&self, variable: Variable) -> bool {
        let columns = &self.program.columns;
        matches!(variable, Variable::Column(column) if columns[column].kind == Kind::Free)
    }

    /// The slacks and columns outside the basis, in Bland's order.
    fn outside(&self) -> impl Iterator<Item = Variable> + '_ {
        let all = (0..self.basis.len())
            .map(Variable::Slack)
            .chain((0..self.program.columns.len()).map(Variable::Column));
        all.filter(|variable| !self.in_basis[self.index(*variable)])
    }

    /// The way that a variable must move to be within its bounds: 1, -1 or 0.
    fn violation(&self, variable: Variable) -> i32 {
        let value = self.value(variable);
        i32::from(value.is_negative() && !self.is_free(variable))
            - i32::from(value.is_positive() && matches!(variable, Variable::Filler(_)))
    }

    /// Prices for the objective or, while the point is not feasible, for the sum of violations.
    fn prices(&self, feasible: bool) -> Vec<Rational> {
        let gain = |variable: &Variable| match *variable {
            _ if !feasible => Rational::from(self.violation(*variable)),
            Variable::Filler(row) => self.filler_prices[row].clone(),
            Variable::Slack(_) => Rational::ZERO,
            Variable::Column(column) => self.program.columns[column].objective.clone(),
        };
        let mut prices: Vec<_> = self.basis.iter().map(gain).collect();
        self.factor.solve_transposed(&mut prices);
        prices
    }

    /// What a unit more of a variable adds to the objective, and the unit that it is measured in.
    /// `None` if a comparison shows that it should stay at 0.
    fn reduced_gain(
        &self,
        variable: Variable,
        prices: &[Rational],
        feasible: bool,
        may_fall: bool,
    ) -> Option<(Rational, i32)> {
        let column = match variable {
            Variable::Filler(row) | Variable::Slack(row) => {
                return Some((-&prices[row], self.program.rows[row].unit));
            }
            Variable::Column(column) => &self.program.columns[column],
        };
        let own = if feasible {
            column.objective.clone()
        } else {
            Rational::ZERO
        };
        let first = column.entries.first()?.0;

        // A comparison is far cheaper than a subtraction, and settles most arcs.
        if column.is_plain_arc()
            && !may_fall
            && !own.is_positive()
            && prices[column.entries[1].0] <= prices[first]
        {
            return None;
        }

        let paid: Rational = column
            .entries
            .iter()
            .map(|(row, entry)| entry * &prices[*row])
            .sum();
        Some((
            own - paid,
            if column.kind == Kind::Arc {
                self.program.rows[first].unit
            } else {
                0
            },
        ))
    }

    /// A variable whose move improves the objective, and whether it should rise.
    fn entering(
        &self,
        prices: &[Rational],
        feasible: bool,
        take_first: bool,
    ) -> Option<(Variable, bool)> {
        let improving = |variable: Variable| {
            let may_fall = self.value(variable).is_positive() || self.is_free(variable);
            let (gain, unit) = self.reduced_gain(variable, prices, feasible, may_fall)?;
            let improves = gain.is_positive() || gain.is_negative() && may_fall;
            let size = || gain.abs().ln() + f64::from(unit) * std::f64::consts::LN_2;
            improves.then(|| (size(), variable, gain.is_positive()))
        };
        let by_size = |one: &(f64, _, _), other: &(f64, _, _)| one.0.total_cmp(&other.0);

        let best = if take_first {
            self.outside().find_map(improving)
        } else if self.program.is_small() {
            self.outside().filter_map(improving).max_by(by_size)
        } else {
            // Of equals the last is taken, on any number of threads.
            let outside: Vec<_> = self.outside().collect();
            outside
                .into_par_iter()
                .filter_map(improving)
                .max_by(by_size)
        };
        best.map(|(_, variable, rises)| (variable, rises))
    }

    /// Moves a variable until it or a basic one meets a bound. Returns whether it moved at all.
    fn pivot(&mut self, entering: Variable, rises: bool) -> Option<bool> {
        let mut column = vec![Rational::ZERO; self.basis.len()];
        entries(self.program, entering)
            .into_iter()
            .for_each(|(row, entry)| column[row] = entry);
        self.factor.solve(&mut column);

        let limits =
            self.basis
                .iter()
                .zip(&column)
                .enumerate()
                .filter_map(|(row, (variable, rate))| {
                    let value = self.value(*variable);
                    let falls = rate.is_positive() == rises;
                    let blocks = match variable {
                        _ if rate.is_zero() || self.is_free(*variable) => false,
                        Variable::Filler(_) if value.is_zero() => true,
                        _ => falls != value.is_negative(),
                    };
                    blocks.then(|| ((value / rate).abs(), *variable, Some(row)))
                });

        let own = (!rises && !self.is_free(entering))
            .then(|| (self.value(entering).clone(), entering, None));
        let (distance, leaving, row) = limits.chain(own).min()?;
        let step = if rises { distance } else { -distance };
        for (row, rate) in column
            .iter()
            .enumerate()
            .filter(|(_, rate)| !rate.is_zero())
        {
            let index = self.index(self.basis[row]);
            self.values[index] -= rate * &step;
        }

        let entering_index = self.index(entering);
        let leaving_index = self.index(leaving);
        self.values[entering_index] += &step;
        if let Some(row) = row {
            self.in_basis[entering_index] = true;
            self.in_basis[leaving_index] = false;
            self.basis[row] = entering;
            self.factor.update(row, column);
        }
        if self.factor.update_count() >= MOST_UPDATES {
            (self.factor, self.basis) = factorise(self.program, &self.basis, self.control)?;
        }
        Some(!step.is_zero())
    }

    /// `None` if time runs out.
    fn run(mut self, mut pivots_left: usize) -> Option<Outcome> {
        let mut stalled = 0;
        let prices = loop {
            if self.control.expired() {
                return None;
            }

            let feasible = self
                .basis
                .iter()
                .all(|variable| self.violation(*variable) == 0);
            let known = self.first_prices.take().filter(|_| feasible);
            let prices = known.unwrap_or_else(|| self.prices(feasible));

            match self.entering(&prices, feasible, stalled > MOST_STALLS) {
                Some((variable, rises)) => {
                    pivots_left = pivots_left.checked_sub(1)?;
                    stalled = if self.pivot(variable, rises)? {
                        0
                    } else {
                        stalled + 1
                    }
                }
                None if feasible => break prices,
                None => return Some(Outcome::Infeasible),
            }
        };

        // A vertex has the simplest numbers. Moving to one changes neither objective nor prices.
        if self.program.is_small() && self.program.rows.iter().all(|row| row.log_weight.is_zero()) {
            let held: Vec<_> = self
                .outside()
                .filter(|variable| self.value(*variable).is_positive() && !self.is_free(*variable))
                .collect();
            for variable in held {
                self.pivot(variable, false)?;
            }
        }

        debug_assert!(
            self.basis
                .iter()
                .all(|variable| self.violation(*variable) == 0),
            "the optimum is not feasible"
        );

        let held = self
            .outside()
            .filter(|variable| !self.value(*variable).is_zero());
        let basic = self
            .basis
            .iter()
            .copied()
            .filter(|variable| !matches!(variable, Variable::Filler(_)));
        let in_use = basic
            .chain(held)
            .map(|variable| (variable, self.value(variable).clone()))
            .collect();

        let values = self.values.split_off(2 * self.basis.len());
        Some(Outcome::Optimal(Optimum {
            values,
            restart: Start {
                in_use,
                prices: prices.clone(),
            },
            prices,
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program(bounds: [i32; 2]) -> Program {
        let mut program = Program::default();
        let rows = bounds.map(|bound| program.add_row(bound.into(), 0));
        for (gain, entries) in [(3, [3, 1]), (2, [1, 4])] {
            program.add_column(
                Kind::Amount,
                gain.into(),
                rows.into_iter().zip(entries.map(Rational::from)).collect(),
            );
        }
        program
    }

    #[test]
    fn finds_a_vertex_with_its_prices_or_that_there_is_none() {
        let feasible = program([5, 6]);
        let optimum = solve(&feasible, Start::cold(&feasible), &Control::default())
            .optimum()
            .unwrap();
        assert_eq!(optimum.values, [14, 13].map(|top| Rational::new(top, 11)));
        assert_eq!(optimum.prices, [10, 3].map(|top| Rational::new(top, 11)));

        let infeasible = program([5, -1]);
        assert!(matches!(
            solve(&infeasible, Start::cold(&infeasible), &Control::default()),
            Outcome::Infeasible
        ));
    }
}
