//! The highest parameter as a linear program: what its solutions prove, and which one is shown.
//!
//! Terms: an interior point leaves a small price, *dust*, on every row that is loose. Dust proves a
//! bound as well as any price, but it would name a queue or a link that holds nothing back. Prices
//! are *clean* if the point was near enough to the optimum to tell the loose rows, and those have none.

use super::demand::{Bracket, ParametricDemand, SearchEnd, Wanted};
use crate::error::Result;
use crate::formulation::{Formulation, Request, Rounding};
use crate::lp::exact::Optimum;
use crate::lp::search::{Depth, Ending, Evidence, Method, Point, Search, TieBreak, Ties};
use crate::lp::{HANDOVER_ERROR, RevisedSimplex, Scaled, Stop};
use crate::model::{Model, Policy, Prices};
use crate::number::{Rational, ZERO, remembering};
use crate::proof::bounds::side_by_side;
use crate::solve::{SolveOptions, Solver};

/// The error at which the first proof is tried, and prices are clean.
const FIRST_TARGET: f64 = 1e-7;

/// The error at which a point shows the optimal face well enough to break ties on it.
const FACE_TARGET: f64 = 1e-10;

/// However loose a tolerance is, no rougher point is tried.
const ROUGHEST_TARGET: f64 = 0.1;

/// Up to this many rows, a policy that has every level of slack gets them exactly.
const EXACT_LEVELS_ROWS: usize = 2000;

/// A chosen value under this share of the amounts in each of its rows is what the path left of 0.
const DUST_SHARE: f64 = 1e-8;

/// Prices are moved by a power of ten, up to the second, so that the dearest has this many whole digits.
const DEAREST_DIGITS: f64 = 13.0;
const MOST_SHIFT: f64 = 100.0;

struct ParameterEvidence<'a> {
    model: &'a Model,
    demand: &'a ParametricDemand<'a>,
    formulation: &'a Formulation,
    options: &'a SolveOptions,
    wanted: Wanted,
    bracket: Bracket,
    /// The best upper bound from prices that may hold dust. It is used only if time runs out.
    rough: Bracket,
}

pub(in crate::solve) fn by_program(
    model: &Model,
    demand: &ParametricDemand<'_>,
    wanted: Wanted,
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

    let mut evidence = ParameterEvidence::new(model, demand, &formulation, wanted, options);
    let search = Search {
        stating_time: Some(options.control.elapsed() - started),
        ..evidence.search(true)
    };
    let ending = search.run(&formulation.program, &mut evidence)?;
    Ok(evidence.close(ending))
}

/// The same with no policy, from a basis that is optimal in floats.
pub(super) fn from_vertex(
    model: &Model,
    demand: &ParametricDemand<'_>,
    formulation: &Formulation,
    (scaled, simplex): (&Scaled<'_>, &mut RevisedSimplex),
    options: &SolveOptions,
) -> Result<Bracket> {
    let mut evidence = ParameterEvidence::new(model, demand, formulation, Wanted::Bounds, options);
    let ending = evidence
        .search(false)
        .finish(scaled, simplex, Stop::Optimal, &mut evidence)?;
    Ok(evidence.close(ending))
}

impl<'a> ParameterEvidence<'a> {
    fn new(
        model: &'a Model,
        demand: &'a ParametricDemand<'a>,
        formulation: &'a Formulation,
        wanted: Wanted,
        options: &'a SolveOptions,
    ) -> Self {
        Self {
            model,
            demand,
            formulation,
            options,
            wanted,
            bracket: Bracket::default(),
            rough: Bracket::default(),
        }
    }

    /// A search that starts from a vertex has no method to choose.
    fn search(&self, chooses_method: bool) -> Search<'a> {
        let (options, program) = (self.options, &self.formulation.program);
        let has_every_level = self.wanted == Wanted::Balanced { levels: usize::MAX };
        let is_exact = options.exact
            || program.is_small()
            || self.model.is_flow()
            || has_every_level && program.rows.len() <= EXACT_LEVELS_ROWS;

        let first_target = match (&options.tolerance, self.wanted) {
            (Some(tolerance), _) if !options.needs_bottleneck && !has_every_level => {
                (tolerance.to_f64() / 2.0).clamp(HANDOVER_ERROR, ROUGHEST_TARGET)
            }
            (_, Wanted::Balanced { .. }) => FACE_TARGET,
            _ => FIRST_TARGET,
        };
        let wants_face = is_exact || matches!(self.wanted, Wanted::Balanced { .. });
        let (method, fallback) = match options.solver {
            Solver::Simplex => (Method::Simplex, None),
            Solver::Auto if chooses_method => {
                crate::solve::engine::first_method(self.model, program, wants_face)
            }
            _ => (Method::Striding, None),
        };
        Search {
            fallback,
            ..Search::new(method, Depth::of(is_exact), first_target, &options.control)
        }
    }

    fn close(mut self, ending: Ending) -> Bracket {
        match ending {
            Ending::Settled => self.bracket.ending = SearchEnd::Settled,
            Ending::Infeasible => {
                return Bracket {
                    ending: SearchEnd::Infeasible,
                    ..Bracket::default()
                };
            }
            // The bounds may be proved, and only the ties left unbroken.
            Ending::Open | Ending::Unbounded => {
                if !self.is_settled() {
                    self.bracket
                        .cap(self.rough.upper.map(|upper| (upper, self.rough.prices)));
                }
            }
        }
        self.bracket
    }

    fn is_settled(&self) -> bool {
        self.demand
            .is_settled(&self.bracket, self.options.tolerance.as_ref())
    }

    fn rounded_ceiling(
        &self,
        scaled: &Scaled<'_>,
        price: impl Fn(usize) -> f64,
    ) -> Option<(Rational, Prices)> {
        // Any multiple proves the same bound. With this one most prices are whole numbers, and short.
        let in_units = |row: usize| scaled.float_price(row, price(row));
        let dearest = (0..self.formulation.program.nodes)
            .map(in_units)
            .fold(0.0, f64::max);
        let shift =
            Some(DEAREST_DIGITS - dearest.log10().ceil()).filter(|shift| shift.abs() < MOST_SHIFT);
        let factor = 10_f64.powi(shift.unwrap_or(0.0) as i32);

        let price = |row| scaled.exact_price(row, factor * price(row));
        let prices = self
            .formulation
            .prices(self.model, price, |_| Some(&ZERO), Rounding::Up);
        self.demand.ceiling(self.model, prices)
    }

    fn rounded_floor(&self, scaled: &Scaled<'_>, values: &[f64]) -> Option<(Rational, Policy)> {
        let policy = self.formulation.rounded_policy(self.model, scaled, values);
        self.demand.floor(self.model, policy)
    }

    fn cap(&mut self, ceiling: Option<(Rational, Prices)>, is_clean: bool) {
        match is_clean || !self.options.needs_bottleneck {
            true => self.bracket.cap(ceiling),
            false => self.rough.cap(ceiling),
        }
    }

    fn exact_floor(&self, values: &[Rational], scale: &Rational) -> Option<(Rational, Policy)> {
        if self.wanted != Wanted::Bounds {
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

impl Evidence for ParameterEvidence<'_> {
    fn try_point(&mut self, point: &mut Point<'_>) -> Result<bool> {
        let (scaled, estimate, error) = (point.scaled, point.estimate, point.error);
        let values = point.values();
        let (floor, ceiling) = side_by_side(
            self.model,
            || self.rounded_floor(scaled, values),
            || self.rounded_ceiling(scaled, |row| estimate.tight_price(row)),
        );
        self.bracket.raise(floor);
        self.cap(ceiling, error <= FIRST_TARGET);

        // Far from the optimum, the guess at which rows are loose can do harm, so all prices are tried too.
        let may_be_used = !self.options.needs_bottleneck || self.options.control.can_expire();
        let has_dust = || {
            (0..estimate.prices.len()).any(|row| estimate.tight_price(row) != estimate.prices[row])
        };
        if !self.is_settled() && may_be_used && has_dust() {
            self.cap(
                self.rounded_ceiling(scaled, |row| estimate.prices[row]),
                false,
            );
        }
        Ok(self.is_settled())
    }

    /// Both bounds are worked out over the parameter's denominator, which most of the numbers share.
    fn take_optimum(&mut self, optimum: &Optimum) -> Result<bool> {
        let scale = optimum.values.last().unwrap_or(&ZERO).whole_factor();
        let (floor, ceiling) = side_by_side(
            self.model,
            || self.exact_floor(&optimum.values, &scale),
            || self.exact_ceiling(&optimum.prices, &scale),
        );
        self.bracket.raise(floor);
        self.bracket.cap(ceiling);
        Ok(self.bracket.lower.is_some() && self.bracket.lower == self.bracket.upper)
    }

    fn is_roughly_settled(&self) -> bool {
        let bounds = self.bracket.lower.as_ref().zip(self.rough.upper.as_ref());
        let tolerance = self.options.tolerance.as_ref();
        bounds.is_some_and(|(lower, upper)| {
            self.demand
                .is_close(lower, upper, &self.rough.prices, tolerance)
        })
    }

    fn ties(&self) -> Option<Ties> {
        let Wanted::Balanced { levels } = self.wanted else {
            return None;
        };
        let queues = self.formulation.queue_rows();
        let paces = queues
            .map(|(_, pair)| self.demand.direction[pair].clone())
            .collect();
        Some(Ties {
            goals: vec![TieBreak::Even { paces, levels }],
            ..Ties::default()
        })
    }

    /// The choice may earn a little less than the best point did, and still close the bounds.
    fn try_choice(&mut self, scaled: &Scaled<'_>, values: &[f64]) -> Result<bool> {
        let values = scaled.without_dust(values, DUST_SHARE);
        let Some(((lower, policy), upper)) = self
            .rounded_floor(scaled, &values)
            .zip(self.bracket.upper.as_ref())
        else {
            return Ok(false);
        };
        let is_close = self.demand.is_close(
            &lower,
            upper,
            &self.bracket.prices,
            self.options.tolerance.as_ref(),
        );
        if is_close {
            (self.bracket.lower, self.bracket.policy) = (Some(lower), policy);
        }
        Ok(is_close)
    }
}
