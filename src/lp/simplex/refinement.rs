//! From a basis that is optimal in floats to one that is optimal in rationals.
//!
//! Method: solve the basis exactly. If that breaks a bound or leaves a saving, however small, move the
//! origin to that solution and magnify the faults to about 1. Floats can then see them, and pivot
//! on from the same basis. What a few such rounds leave is done by exact pivots.
//!
//! Cost: one exact factor for each round, and as a rule one round.
//! Source: Gleixner, Steffy and Wolter, *Iterative refinement for linear programming* (2016).

use super::form::Coefficients;
use super::state::{RevisedSimplex, Stop};
use crate::Control;
use crate::lp::exact::{self, BasicSolution, Outcome, Start, Variable};
use crate::lp::{Program, Scaled};
use crate::number::{Rational, ZERO};

const MOST_ROUNDS: usize = 30;

/// After magnifying, a bound further away than this cannot matter, and no cost need be higher.
const FAR: f64 = 1e10;

/// The exact distances of a variable from its bounds, and its reduced cost.
struct Offset {
    to_lower: Option<Rational>,
    to_upper: Option<Rational>,
    cost: Rational,
    /// A unit of the variable is 2 to this power, in the program's units.
    unit: i32,
}

impl RevisedSimplex {
    /// The exact optimum of the program. `stop` is how the last pivots in floats ended.
    pub fn finish_exactly(
        &mut self,
        scaled: &Scaled<'_>,
        mut stop: Stop,
        control: &Control,
    ) -> Outcome {
        let program = scaled.program;
        let given = self.given.clone();
        let limits = self.tightest_limits(program);

        let mut outcome = None;
        for _ in 0..if program.is_small() { 0 } else { MOST_ROUNDS } {
            let suspect = match stop {
                Stop::Infeasible(variable) => Some(self.named(program, variable)),
                _ => None,
            };
            let solution = match exact::try_basis(
                program,
                self.exact_start(scaled, &limits),
                suspect,
                control,
            ) {
                Ok(ending) => {
                    outcome = Some(ending);
                    break;
                }
                Err(solution) => solution,
            };

            let before = (self.basis.clone(), self.work);
            self.magnify(scaled, &limits, &solution);
            stop = self.optimise(control);
            if before == (self.basis.clone(), self.work) {
                break;
            }
        }

        let outcome = outcome
            .unwrap_or_else(|| exact::solve(program, self.exact_start(scaled, &limits), control));
        self.set_numbers(given);
        outcome
    }

    fn named(&self, program: &Program, variable: usize) -> Variable {
        match variable
            .checked_sub(self.form.width)
            .map(|at| self.form.origins[at] as usize)
        {
            None => Variable::Column(variable),
            Some(row) if program.rows[row].is_equation => Variable::Filler(row),
            Some(row) => Variable::Slack(row),
        }
    }

    /// For each column, the row of its lowest limit and the height of that.
    fn tightest_limits(&self, program: &Program) -> Vec<Option<(usize, Rational)>> {
        let mut limits: Vec<Option<(usize, Rational)>> = vec![None; self.form.width];
        for &(row, column, _) in &self.form.limits {
            let (row, column) = (row as usize, column as usize);
            let entry = program.columns[column]
                .entries
                .iter()
                .find(|(own, _)| *own == row);
            let height = &program.rows[row].bound / entry.map_or(&ZERO, |(_, entry)| entry);
            if limits[column]
                .as_ref()
                .is_none_or(|(_, lowest)| height < *lowest)
            {
                limits[column] = Some((row, height));
            }
        }
        limits
    }

    /// The same basis in the program's own terms, where a column at its limit is basic in that row.
    fn exact_start(&self, scaled: &Scaled<'_>, limits: &[Option<(usize, Rational)>]) -> Start {
        let program = scaled.program;
        let is_at_limit = |column: usize| {
            let value = self.values[column];
            let is_fixed = value <= self.shifted.lower[column];
            !self.is_basic(column)
                && value >= self.shifted.upper[column]
                && (!is_fixed || self.reduced_costs[column] < 0.0)
        };
        let is_tight = |row: usize, column: usize| {
            is_at_limit(column) && limits[column].as_ref().is_some_and(|(own, _)| *own == row)
        };

        let all_limits = self
            .form
            .limits
            .iter()
            .map(|(row, column, _)| (*row as usize, *column as usize));
        let loose = all_limits
            .filter(|(row, column)| !is_tight(*row, *column))
            .map(|(row, _)| Variable::Slack(row));
        let width = self.form.width;
        let slacks = (width..self.values.len()).filter(|slack| self.is_basic(*slack));
        let columns = (0..width).filter(|column| self.is_basic(*column) || is_at_limit(*column));
        let others = slacks
            .chain(columns)
            .map(|variable| self.named(program, variable));
        Start {
            in_use: loose
                .chain(others)
                .map(|variable| (variable, Rational::ZERO))
                .collect(),
            prices: vec![Rational::ZERO; program.rows.len()],
        }
    }

    fn offsets(
        &self,
        scaled: &Scaled<'_>,
        limits: &[Option<(usize, Rational)>],
        solution: &BasicSolution,
    ) -> Vec<Offset> {
        let (program, form) = (scaled.program, &self.form);
        let unit =
            |variable: usize, scaled_unit: i32| scaled_unit + form.units[variable].log2() as i32;
        let mut prices = solution.prices.clone();
        for (row, ..) in &form.limits {
            prices[*row as usize] = Rational::ZERO;
        }

        let columns = program
            .columns
            .iter()
            .enumerate()
            .map(|(at, column)| Offset {
                to_lower: (scaled.free != Some(at)).then(|| -&solution.values[at]),
                to_upper: limits[at]
                    .as_ref()
                    .map(|(_, height)| height - &solution.values[at]),
                cost: -column.reduced_gain(&prices),
                unit: unit(at, scaled.column_unit(at)),
            });
        let slacks = (form.width..).zip(&form.origins).map(|(slack, row)| {
            let row = *row as usize;
            Offset {
                to_lower: Some(-&solution.slacks[row]),
                to_upper: program.rows[row]
                    .is_equation
                    .then(|| -&solution.slacks[row]),
                cost: prices[row].clone(),
                unit: unit(slack, program.rows[row].unit),
            }
        });
        columns.chain(slacks).collect()
    }

    /// States the same program around an exact solution of its basis, with its worst faults at about 1.
    fn magnify(
        &mut self,
        scaled: &Scaled<'_>,
        limits: &[Option<(usize, Rational)>],
        solution: &BasicSolution,
    ) {
        let offsets = self.offsets(scaled, limits, solution);
        let breaches = offsets.iter().filter_map(|own| {
            let under = own
                .to_lower
                .as_ref()
                .filter(|distance| distance.is_positive());
            let over = own
                .to_upper
                .as_ref()
                .filter(|distance| distance.is_negative());
            Some(under.or(over)?.exponent() - own.unit)
        });
        let savings = offsets.iter().filter_map(|own| {
            let end = if own.cost.is_negative() {
                &own.to_upper
            } else {
                &own.to_lower
            };
            let saves = !own.cost.is_zero() && !end.as_ref().is_some_and(Rational::is_zero);
            saves.then(|| own.cost.exponent() + own.unit)
        });
        let breach = breaches.max().unwrap_or(0);
        let saving = savings
            .max()
            .unwrap_or(scaled.objective_unit() + self.form.cost_unit.log2() as i32);

        let mut numbers = Coefficients {
            right: vec![0.0; self.size()],
            ..Coefficients::default()
        };
        for own in &offsets {
            let bound = |distance: &Option<Rational>, none: f64| {
                let near = distance
                    .as_ref()
                    .map(|distance| distance.scaled_f64(-own.unit - breach));
                near.map_or(none, |near| near.clamp(-FAR, FAR))
            };
            numbers.lower.push(bound(&own.to_lower, f64::NEG_INFINITY));
            numbers.upper.push(bound(&own.to_upper, f64::INFINITY));
            numbers
                .cost
                .push(own.cost.scaled_f64(own.unit - saving).clamp(-FAR, FAR));
        }
        self.values.fill(0.0);
        self.shifted.clone_from(&numbers);
        self.given = numbers;
    }
}
