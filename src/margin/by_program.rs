//! The highest parameter as a linear program: search in floats, prove in rationals, and finish with
//! the exact solve if that is asked for or the proof is not reached.

use std::time::Instant;

use super::parametric::{Bracket, Ending, ParametricDemand};
use super::{SolveOptions, Solver};
use crate::Control;
use crate::error::Result;
use crate::formulation::{Formulation, Request, Rounding};
use crate::lp::exact::{self, Outcome, Start};
use crate::lp::{Estimate, HANDOVER_ERROR, InteriorPoint, Scaled, simplex, well_scaled};
use crate::model::Model;
use crate::number::{Rational, ZERO};

/// The error at which the first proof is tried, unless a tolerance allows more.
const FIRST_TARGET: f64 = 1e-7;
/// After a proof that fails, the error must fall by this before the next.
const NEXT_TARGET: f64 = 0.1;
/// The last proof takes about this many times as long as stating the program.
const PROOF_TIMES: u32 = 4;

struct Search<'a> {
    model: &'a Model,
    demand: &'a ParametricDemand<'a>,
    formulation: &'a Formulation,
    scaled: &'a Scaled<'a>,
    options: &'a SolveOptions,
    /// Ends early enough to leave time for a proof.
    control: Control,
    is_exact: bool,
    bracket: Bracket,
}

pub(super) fn search(
    model: &Model,
    demand: &ParametricDemand<'_>,
    options: &SolveOptions,
) -> Result<Bracket> {
    options.control.phase("stating the program");
    let started = Instant::now();
    let needs: Vec<_> = demand
        .base
        .iter()
        .zip(&demand.is_queue)
        .map(|(base, is_queue)| is_queue.then(|| base.clone()))
        .collect();
    let mut formulation = Formulation::new(model, Request::new(model, &needs))?;
    formulation.add_parameter_to_queues(|pair| demand.direction[pair].clone());

    let control = options.control.sooner_by(PROOF_TIMES * started.elapsed());
    let scaled = well_scaled(&formulation.program, &control);
    let is_exact = options.exact || formulation.program.is_small() || model.is_flow();
    let mut search = Search {
        model,
        demand,
        formulation: &formulation,
        scaled: &scaled,
        options,
        control,
        is_exact,
        bracket: Bracket::default(),
    };

    let start = if options.solver == Solver::Simplex {
        search.by_simplex()
    } else {
        search.by_interior_point()
    };
    if let Some(start) = start {
        search.finish_exactly(start);
    }
    Ok(search.bracket)
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        self.bracket.ending == Ending::Settled || self.control.expired()
    }

    fn try_values(&mut self, values: &[f64]) {
        self.control.phase("proving");
        let policy = self
            .formulation
            .rounded_policy(self.model, self.scaled, values);
        self.demand
            .improve_lower_bound(self.model, policy, &mut self.bracket);
    }

    /// Then decides whether the bounds are close enough.
    fn try_prices(&mut self, price: impl Fn(usize) -> f64) {
        let prices = self.formulation.prices(
            self.model,
            |row| self.scaled.exact_price(row, price(row)),
            |_| Some(&ZERO),
            Rounding::Up,
        );
        self.demand
            .improve_upper_bound(self.model, prices, &mut self.bracket);
        if !self.is_exact
            && self
                .demand
                .is_settled(&self.bracket, self.options.tolerance.as_ref())
        {
            self.bracket.ending = Ending::Settled;
        }
    }

    /// Far from the optimum, the guess at which rows are loose can do harm, so both are tried.
    fn try_estimate(&mut self, estimate: &Estimate, values: &[f64]) {
        self.try_values(values);
        self.try_prices(|row| estimate.tight_price(row));
        if self.bracket.ending != Ending::Settled {
            self.try_prices(|row| estimate.prices[row]);
        }
    }

    /// Returns where the exact solve should start, if it is needed.
    fn by_simplex(&mut self) -> Option<Start> {
        self.control.phase("simplex");
        let estimate = simplex::estimate(self.scaled, &self.control);
        if let Some(estimate) = &estimate {
            self.try_estimate(estimate, &estimate.values);
        }
        let cold = || Start::cold(&self.formulation.program);
        (!self.is_over())
            .then(|| estimate.map_or_else(cold, |estimate| self.scaled.start(&estimate)))
    }

    /// Returns where the exact solve should start, if it is needed.
    fn by_interior_point(&mut self) -> Option<Start> {
        let mut method = InteriorPoint::new(self.scaled);
        let mut target = match &self.options.tolerance {
            _ if self.is_exact => HANDOVER_ERROR,
            Some(tolerance) => (tolerance.to_f64() / 2.0).clamp(HANDOVER_ERROR, NEXT_TARGET),
            None => FIRST_TARGET,
        };

        while method.advance_to(target, &self.control) && method.error() > HANDOVER_ERROR {
            let estimate = method.estimate();
            let values = method.projected_values(&estimate, &self.control);
            self.try_estimate(&estimate, &values);
            if self.is_over() {
                return None;
            }
            target = (method.error() * NEXT_TARGET).max(HANDOVER_ERROR);
        }

        if !self.is_exact || self.control.can_expire() {
            let estimate = method.estimate();
            self.try_estimate(&estimate, &estimate.values);
        }
        (!self.is_over()).then(|| method.exact_start(&self.control))
    }

    fn finish_exactly(&mut self, start: Start) {
        match exact::solve(&self.formulation.program, start, &self.control) {
            Outcome::Optimal(optimum) => {
                self.control.phase("proving");
                let policy = self.formulation.exact_policy(self.model, &optimum.values);
                let prices = self.formulation.prices(
                    self.model,
                    |row| optimum.prices[row].clone(),
                    |_| Some(&ZERO),
                    Rounding::None,
                );
                self.demand
                    .improve_lower_bound(self.model, policy, &mut self.bracket);
                self.demand
                    .improve_upper_bound(self.model, prices, &mut self.bracket);

                if self.demand.is_settled(&self.bracket, Some(&Rational::ZERO)) {
                    self.bracket.ending = Ending::Settled;
                }
            }
            Outcome::Infeasible => {
                self.bracket = Bracket {
                    ending: Ending::Infeasible,
                    ..Bracket::default()
                }
            }
            Outcome::OutOfTime => {}
        }
    }
}
