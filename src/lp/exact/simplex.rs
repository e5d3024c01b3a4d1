//! The primal simplex method in rationals, from any guess.

use rayon::prelude::*;

use super::factor::Factor;
use super::{BasicSolution, Optimum, Outcome, Start, Variable};
use crate::Control;
use crate::lp::{Kind, Program};
use crate::number::Rational;

/// Past this many changes of basis, a new factor is cheaper than the product form.
const MOST_UPDATES: usize = 24;
/// After this many pivots that do not move, Bland's rule takes over.
const MOST_STALLS: usize = 50;

/// Maximises the linear objective; log terms are ignored.
pub(crate) fn solve(program: &Program, start: Start, control: &Control) -> Outcome {
    solve_within(program, start, usize::MAX, control)
}

/// The same with no more than `most_pivots`.
pub(crate) fn solve_within(
    program: &Program,
    start: Start,
    most_pivots: usize,
    control: &Control,
) -> Outcome {
    if control.expired() {
        return Outcome::Unfinished;
    }
    control.phase("exact solve");
    Simplex::new(program, start, control)
        .and_then(|simplex| simplex.run(most_pivots))
        .unwrap_or(Outcome::Unfinished)
}

/// The outcome, if the basis of `start` decides it with no pivot. It may show that the program is
/// infeasible by the row of a `suspect`, which is a basic variable out of its bounds.
pub(crate) fn try_basis(
    program: &Program,
    start: Start,
    suspect: Option<Variable>,
    control: &Control,
) -> Result<Outcome, BasicSolution> {
    control.phase("exact solve");
    let Some(mut simplex) = Simplex::new(program, start, control).filter(|_| !control.expired())
    else {
        return Ok(Outcome::Unfinished);
    };
    if let Some(suspect) = suspect {
        let way =
            |variable: &Variable| i32::from(*variable == suspect) * simplex.violation(suspect);
        let mut certificate: Vec<_> = simplex.basis.iter().map(way).map(Rational::from).collect();
        simplex.factor.solve_transposed(&mut certificate);
        if program.is_refuted_by(&certificate) {
            return Ok(Outcome::Infeasible);
        }
    }

    let prices = simplex
        .first_prices
        .take()
        .unwrap_or_else(|| simplex.prices(true));
    if simplex.is_feasible() && simplex.entering(&prices, true, false).is_none() {
        return Ok(Outcome::Optimal(simplex.into_optimum(prices)));
    }
    let rows = program.rows.len();
    let values = simplex.values.split_off(2 * rows);
    let (fillers, slacks) = simplex.values.split_at(rows);
    Err(BasicSolution {
        values,
        slacks: fillers
            .iter()
            .zip(slacks)
            .map(|(filler, slack)| filler + slack)
            .collect(),
        prices,
    })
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

        // What is in use but not in the basis keeps its value, so the start need not be a vertex.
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
            .filter(|row| !self.program.rows[*row].is_equation)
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
        let Some(&(first, _)) = column.entries.first() else {
            return Some((own, 0));
        };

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

    /// Moves a variable until it or a basic one meets a bound. Returns whether it moved at all, or
    /// `None` if none does or time runs out.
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

        // A variable that falls may reach 0 itself, and then no pivot is needed.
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

    fn is_feasible(&self) -> bool {
        self.basis
            .iter()
            .all(|variable| self.violation(*variable) == 0)
    }

    /// `None` if time runs out.
    fn run(mut self, mut pivots_left: usize) -> Option<Outcome> {
        let mut stalled = 0;
        let prices = loop {
            if self.control.expired() {
                return None;
            }
            // The two phases are one loop: until it is feasible, the objective is the sum of violations.
            let feasible = self.is_feasible();
            let known = self.first_prices.take().filter(|_| feasible);
            let prices = known.unwrap_or_else(|| self.prices(feasible));

            let Some((variable, rises)) = self.entering(&prices, feasible, stalled > MOST_STALLS)
            else {
                if feasible {
                    break prices;
                }
                // The prices of the violations are the certificate.
                return self
                    .program
                    .is_refuted_by(&prices)
                    .then_some(Outcome::Infeasible);
            };
            pivots_left = pivots_left.checked_sub(1)?;
            match self.pivot(variable, rises) {
                Some(true) => stalled = 0,
                Some(false) => stalled += 1,
                None => return (!self.control.expired()).then_some(Outcome::Unbounded),
            }
        };

        // A vertex has the simplest numbers. Moving to one changes neither objective nor prices.
        if self.program.is_small() && !self.program.has_logarithms() {
            let is_held = |variable: &Variable| {
                self.value(*variable).is_positive() && !self.is_free(*variable)
            };
            for variable in self.outside().filter(is_held).collect::<Vec<_>>() {
                self.pivot(variable, false)?;
            }
        }
        Some(Outcome::Optimal(self.into_optimum(prices)))
    }

    fn into_optimum(mut self, prices: Vec<Rational>) -> Optimum {
        debug_assert!(self.is_feasible(), "the optimum is not feasible");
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
        Optimum {
            values: self.values.split_off(2 * self.basis.len()),
            restart: Start {
                in_use,
                prices: prices.clone(),
            },
            prices,
        }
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
