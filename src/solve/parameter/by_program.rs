//! The highest parameter as a linear program: search in floats, prove in rationals, and finish with
//! the exact solve if that is asked for or the proof is not reached.
//!
//! Terms: an interior point leaves a small price, *dust*, on every row that is loose. Dust proves a
//! bound as well as any price, but it would name a queue or a link that holds nothing back. Prices
//! are *clean* if the point was near enough to the optimum to tell the loose rows, and those have none.

use std::time::Duration;

use super::demand::{Bracket, ParametricDemand, SearchEnd};
use super::schedule::ProofClock;
use crate::Control;
use crate::error::Result;
use crate::formulation::{Formulation, Request, Rounding};
use crate::lp::exact::{self, Optimum, Outcome, Start};
use crate::lp::{
    Estimate, FirstOrder, HANDOVER_ERROR, InteriorPoint, Scaled, Step, Stride, simplex, well_scaled,
};
use crate::model::{Model, Policy, Prices};
use crate::number::{Rational, ZERO, remembering};
use crate::proof::bounds::side_by_side;
use crate::solve::{SolveOptions, Solver};

/// The error at which the first proof is tried, unless a tolerance allows more.
const FIRST_TARGET: f64 = 1e-7;
/// After a proof that fails, the error must fall by this before the next.
const NEXT_TARGET: f64 = 0.1;
/// In a program of fewer rows, a long stride has no variable to pass over.
const LONG_STRIDE_ROWS: usize = 2000;
/// With an error above this at the end of its trial, the interior-point method would not finish.
const PROMISING_ERROR: f64 = 3e-3;

/// Prices are moved by a power of ten, up to the second, so that the dearest has this many whole digits.
const DEAREST_DIGITS: f64 = 13.0;
const MOST_SHIFT: f64 = 100.0;

/// The share of the time for first-order steps that goes to polishing their policy.
const POLISHING_SHARE: f64 = 0.55;

/// How a run of interior-point steps ended.
#[derive(PartialEq)]
enum Path {
    /// At a proof, the time limit, or the most that floats can resolve.
    Ended,
    /// Far from the optimum.
    Stalled,
    /// At this pace, first-order steps get further in the time left.
    TooSlow,
}

struct ProgramSearch<'a> {
    model: &'a Model,
    demand: &'a ParametricDemand<'a>,
    formulation: &'a Formulation,
    scaled: &'a Scaled<'a>,
    options: &'a SolveOptions,
    /// Ends early enough to leave time for a proof.
    control: Control,
    schedule: ProofClock,
    is_exact: bool,
    with_policy: bool,
    bracket: Bracket,
    /// The best upper bound from prices that may hold dust. It is used only if time runs out.
    rough: Bracket,
}

pub(in crate::solve) fn by_program(
    model: &Model,
    demand: &ParametricDemand<'_>,
    with_policy: bool,
    options: &SolveOptions,
) -> Result<Bracket> {
    options.control.phase("stating the program");
    let started = options.control.elapsed();
    let needs: Vec<_> = demand
        .base
        .iter()
        .zip(&demand.is_queue)
        .map(|(base, is_queue)| is_queue.then(|| base.clone()))
        .collect();
    let mut formulation = Formulation::new(model, Request::new(model, &needs))?;
    formulation.add_parameter_to_queues(|pair| demand.direction[pair].clone());

    let clock = ProofClock::new(&options.control, options.control.elapsed() - started);
    let scaled = well_scaled(&formulation.program, &clock.1);
    let mut search = ProgramSearch::new(
        model,
        demand,
        &formulation,
        &scaled,
        with_policy,
        options,
        clock,
    );

    let start = if options.solver == Solver::Simplex {
        search.by_simplex()
    } else {
        search.by_interior_point()
    };
    Ok(search.finish(start))
}

/// The same from a `vertex` that is optimal in floats. `scaled` may have other bounds than `formulation`.
pub(super) fn from_vertex(
    model: &Model,
    demand: &ParametricDemand<'_>,
    formulation: &Formulation,
    scaled: &Scaled<'_>,
    vertex: &Estimate,
    with_policy: bool,
    options: &SolveOptions,
) -> Bracket {
    let clock = ProofClock::new(&options.control, Duration::ZERO);
    let mut search = ProgramSearch::new(
        model,
        demand,
        formulation,
        scaled,
        with_policy,
        options,
        clock,
    );
    let start = search.try_vertex(vertex);
    search.finish(start)
}

impl<'a> ProgramSearch<'a> {
    fn new(
        model: &'a Model,
        demand: &'a ParametricDemand<'a>,
        formulation: &'a Formulation,
        scaled: &'a Scaled<'a>,
        with_policy: bool,
        options: &'a SolveOptions,
        (schedule, control): (ProofClock, Control),
    ) -> Self {
        Self {
            model,
            demand,
            formulation,
            scaled,
            options,
            control,
            schedule,
            is_exact: options.exact || formulation.program.is_small() || model.is_flow(),
            with_policy,
            bracket: Bracket::default(),
            rough: Bracket::default(),
        }
    }

    /// Solves exactly from `start`, if there is one, and gives the best bounds.
    fn finish(mut self, start: Option<Start>) -> Bracket {
        if let Some(start) = start {
            self.finish_exactly(start);
        }
        if self.bracket.ending == SearchEnd::OutOfTime {
            let Bracket { upper, prices, .. } = self.rough;
            self.bracket.cap(upper.map(|upper| (upper, prices)));
        }
        self.bracket
    }

    fn is_over(&self) -> bool {
        self.bracket.ending == SearchEnd::Settled || self.control.expired()
    }

    fn rounded_prices(&self, price: impl Fn(usize) -> f64) -> Prices {
        // Any multiple proves the same bound. With this one most prices are whole numbers, and short.
        let in_units = |row: usize| self.scaled.float_price(row, price(row));
        let dearest = (0..self.formulation.program.nodes)
            .map(in_units)
            .fold(0.0, f64::max);
        let shift =
            Some(DEAREST_DIGITS - dearest.log10().ceil()).filter(|shift| shift.abs() < MOST_SHIFT);
        let factor = 10_f64.powi(shift.unwrap_or(0.0) as i32);

        self.formulation.prices(
            self.model,
            |row| self.scaled.exact_price(row, factor * price(row)),
            |_| Some(&ZERO),
            Rounding::Up,
        )
    }

    fn rounded_floor(&self, values: &[f64]) -> Option<(Rational, Policy)> {
        let policy = self
            .formulation
            .rounded_policy(self.model, self.scaled, values);
        self.demand.floor(self.model, policy)
    }

    /// Proves a lower bound from `values` and an upper one from the prices, side by side.
    fn try_both(&mut self, values: &[f64], price: impl Fn(usize) -> f64 + Send, is_clean: bool) {
        self.control.phase("proving");
        let started = self.control.elapsed();
        let (floor, ceiling) = side_by_side(
            self.model,
            || self.rounded_floor(values),
            || self.demand.ceiling(self.model, self.rounded_prices(price)),
        );
        self.bracket.raise(floor);
        self.cap(ceiling, is_clean);
        self.schedule.proved(started, &self.control);
    }

    /// Keeps an upper bound, and ends the search if the bounds are then close enough.
    fn cap(&mut self, ceiling: Option<(Rational, Prices)>, is_clean: bool) {
        if is_clean || !self.options.needs_bottleneck {
            self.bracket.cap(ceiling);
        } else {
            self.rough.cap(ceiling);
        }
        let tolerance = self.options.tolerance.as_ref();
        if !self.is_exact && self.demand.is_settled(&self.bracket, tolerance) {
            self.bracket.ending = SearchEnd::Settled;
        }
    }

    /// `error` is that of the estimate's objective.
    fn try_estimate(&mut self, estimate: &Estimate, values: &[f64], error: f64) {
        self.try_both(
            values,
            |row| estimate.tight_price(row),
            error <= FIRST_TARGET,
        );

        // Far from the optimum, the guess at which rows are loose can do harm, so all prices are tried too.
        let may_be_used = !self.options.needs_bottleneck || self.control.can_expire();
        if self.bracket.ending != SearchEnd::Settled && may_be_used {
            let prices = self.rounded_prices(|row| estimate.prices[row]);
            self.cap(self.demand.ceiling(self.model, prices), false);
        }
    }

    /// Returns where the exact solve should start, if it is needed.
    fn by_simplex(&mut self) -> Option<Start> {
        self.control.phase("simplex");
        match simplex::estimate(self.scaled, &self.control) {
            Some(vertex) => self.try_vertex(&vertex),
            None => (!self.is_over()).then(|| Start::cold(&self.formulation.program)),
        }
    }

    /// Returns where the exact solve should start, if it is needed.
    fn try_vertex(&mut self, vertex: &Estimate) -> Option<Start> {
        // Rounded bounds cannot end an exact search, so they are of use only if time runs out.
        if !self.is_exact || self.control.can_expire() {
            // A vertex has no dust.
            self.try_estimate(vertex, &vertex.values, 0.0);
        }
        (!self.is_over()).then(|| self.scaled.start(vertex))
    }

    /// Returns where the exact solve should start, if it is needed.
    fn by_interior_point(&mut self) -> Option<Start> {
        let is_large = self.scaled.row_count() >= LONG_STRIDE_ROWS;
        let mut method = InteriorPoint::with_stride(
            self.scaled,
            if is_large {
                Stride::Long
            } else {
                Stride::Short
            },
        );
        let mut ending = self.follow(&mut method);
        if is_large && ending == Path::Stalled {
            self.try_point(&method);
            method = InteriorPoint::new(self.scaled);
            ending = self.follow(&mut method);
        }

        if self.bracket.ending == SearchEnd::Settled {
            return None;
        }
        if ending == Path::TooSlow {
            drop(method);
            self.by_first_order();
            return None;
        }
        if !self.is_exact || self.control.can_expire() {
            self.try_point(&method);
        }
        (!self.is_over()).then(|| method.exact_start(&self.control))
    }

    fn try_point(&mut self, method: &InteriorPoint<'_>) {
        let estimate = method.estimate();
        self.try_estimate(&estimate, &estimate.values, method.error());
    }

    /// Takes steps, and tries a proof each time that the error meets its target.
    fn follow(&mut self, method: &mut InteriorPoint<'_>) -> Path {
        let mut target = match &self.options.tolerance {
            _ if self.is_exact => HANDOVER_ERROR,
            Some(tolerance) if !self.options.needs_bottleneck => {
                (tolerance.to_f64() / 2.0).clamp(HANDOVER_ERROR, NEXT_TARGET)
            }
            _ => FIRST_TARGET,
        };

        let mut steps = 0;
        loop {
            let step = method.step(target, &self.control);
            steps += 1;
            let error = method.error();
            if step == Step::OutOfTime || error <= HANDOVER_ERROR {
                return Path::Ended;
            }
            if step != Step::Taken {
                return if error > FIRST_TARGET {
                    Path::Stalled
                } else {
                    Path::Ended
                };
            }

            if error <= target {
                let estimate = method.estimate();
                let values = method.projected_values(&estimate, &self.control);
                self.try_estimate(&estimate, &values, error);
                if self.is_over() {
                    return Path::Ended;
                }
                target = (error * NEXT_TARGET).max(HANDOVER_ERROR);
            } else if error > PROMISING_ERROR
                && (self.schedule.is_past_trial(&self.control)
                    || self.schedule.is_hopeless(steps, &self.control))
                && !self.is_exact
            {
                return Path::TooSlow;
            } else if self.schedule.is_proof_due(&self.control) {
                self.try_point(method);
            }
        }
    }

    /// Whether the bounds would be close enough, if prices with dust could be used.
    fn is_roughly_settled(&self) -> bool {
        let (Some(lower), Some(upper)) = (&self.bracket.lower, &self.rough.upper) else {
            return false;
        };
        self.demand.is_close(
            lower,
            upper,
            &self.rough.prices,
            self.options.tolerance.as_ref(),
        )
    }

    /// Steps until the time is up or the bounds are close enough.
    fn by_first_order(&mut self) {
        let mut method = FirstOrder::new(self.scaled);
        let left = self.control.remaining().unwrap_or_default();

        let stepping = self.control.sooner_by(left.mul_f64(POLISHING_SHARE));
        let mut has_time = true;
        while has_time && self.bracket.ending != SearchEnd::Settled && !self.is_roughly_settled() {
            has_time = method.advance(&stepping);
            if !has_time || self.schedule.is_proof_due(&stepping) {
                let estimate = method.estimate();
                self.try_both(&estimate.values, |row| estimate.prices[row], false);
            }
        }
        if !has_time && !self.is_over() && !self.is_roughly_settled() {
            // The time set aside at the start was a guess. A proof has now been timed, and one like it is due.
            let values = method.polished(&self.control.sooner_by(self.schedule.proof_time));
            self.control.phase("proving");
            self.bracket.raise(self.rounded_floor(&values));
        }
    }

    fn finish_exactly(&mut self, start: Start) {
        match exact::solve(&self.formulation.program, start, &self.control) {
            Outcome::Optimal(optimum) => self.prove_optimum(&optimum),
            Outcome::Infeasible => {
                self.bracket = Bracket {
                    ending: SearchEnd::Infeasible,
                    ..Bracket::default()
                }
            }
            Outcome::OutOfTime => {}
        }
    }

    /// Both bounds are worked out over the parameter's denominator, which most of the numbers share.
    fn prove_optimum(&mut self, optimum: &Optimum) {
        self.control.phase("proving");
        let parameter = self.scaled.free.map_or(&ZERO, |free| &optimum.values[free]);
        let scale = parameter.whole_factor();
        let (floor, ceiling) = side_by_side(
            self.model,
            || self.exact_floor(&optimum.values, &scale),
            || self.exact_ceiling(&optimum.prices, &scale),
        );
        self.bracket.raise(floor);
        self.bracket.cap(ceiling);

        if self.demand.is_settled(&self.bracket, Some(&Rational::ZERO)) {
            self.bracket.ending = SearchEnd::Settled;
        }
    }

    fn exact_floor(&self, values: &[Rational], scale: &Rational) -> Option<(Rational, Policy)> {
        if self.with_policy {
            let policy = self.formulation.exact_policy(self.model, values);
            return self.demand.floor(self.model, policy);
        }

        let values = values.iter().map(|value| value * scale).collect();
        let policy = self.formulation.policy_of(self.model, values);
        let floor = self.demand.floor_in_units(self.model, &policy, scale)?;
        Some((floor, Policy::default()))
    }

    /// Any multiple of the prices proves the same bound.
    fn exact_ceiling(&self, prices: &[Rational], scale: &Rational) -> Option<(Rational, Prices)> {
        let times = |factor: &Rational| {
            let scaled: Vec<_> = prices
                .iter()
                .map(remembering(|price| price * factor))
                .collect();
            self.formulation.prices(
                self.model,
                |row| scaled[row].clone(),
                |_| Some(&ZERO),
                Rounding::None,
            )
        };
        let (ceiling, _) = self.demand.ceiling(self.model, times(scale))?;
        Some((ceiling, times(&Rational::ONE)))
    }
}
