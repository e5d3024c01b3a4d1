//! How far demand can move along a ray and stay in the region.
//!
//! The margin is the ray from the demand along (1, ..., 1), and the scale is the ray from 0 through
//! the demand. Whatever an engine finds goes through the two bounds of `proof`.

use crate::error::Result;
use crate::formulation::Program;
use crate::lp::exact::{self, Outcome, Start};
use crate::lp::interior::Path;
use crate::lp::scaled::{Estimate, Scaled};
use crate::lp::{HANDOVER_ERROR, simplex};
use crate::model::{Model, Policy};
use crate::number::Rational;
use crate::proof::bounds::{close_enough, dot, most_worth, received};

use super::{SolveOptions, Solver, single};

/// At level t a queue needs `base + t * direction`. Each vector has an entry for every pair, which
/// is 0 where it is no queue. Some direction is above 0.
pub(crate) struct Ray {
    pub is_queue: Vec<bool>,
    pub base: Vec<Rational>,
    pub direction: Vec<Rational>,
}

/// What has been proved of the highest level. A bound is absent until it has its evidence.
#[derive(Default)]
pub(crate) struct Reach {
    pub lower: Option<Rational>,
    pub upper: Option<Rational>,
    /// Earns `lower`. The flow engine gives one only on request.
    pub policy: Policy,
    /// One for each pair. They prove `upper`.
    pub prices: Vec<Rational>,
    /// False if time ran out. If it did not and `lower` is absent, no level can be served.
    pub complete: bool,
}

impl Ray {
    /// From `base` along (1, ..., 1), over the model's queues.
    pub fn even(model: &Model, base: Vec<Rational>) -> Self {
        let is_queue: Vec<_> = (0..model.pair_count())
            .map(|pair| model.is_queue(pair))
            .collect();
        Self {
            base,
            direction: is_queue
                .iter()
                .map(|queue| Rational::from(i32::from(*queue)))
                .collect(),
            is_queue,
        }
    }

    /// Keeps `policy` if it proves a higher lower bound.
    pub fn offer_policy(&self, model: &Model, policy: Policy, reach: &mut Reach) {
        let slacks = received(model, &policy)
            .into_iter()
            .zip(&self.base)
            .map(|(received, base)| received - base);
        let mut levels = Vec::new();
        for (slack, direction) in slacks.zip(&self.direction) {
            match direction.is_positive() {
                true => levels.push(slack / direction),
                false if slack.is_negative() => return,
                false => {}
            }
        }
        let level = levels.into_iter().min();
        if level >= reach.lower {
            reach.lower = level;
            reach.policy = policy;
        }
    }

    /// Keeps `prices` if they prove a lower upper bound.
    pub fn offer_prices(&self, model: &Model, prices: Vec<Rational>, reach: &mut Reach) {
        let pace = dot(&prices, &self.direction);
        if pace.is_positive() {
            let level = (most_worth(model, &prices) - dot(&prices, &self.base)) / pace;
            if reach.upper.as_ref().is_none_or(|upper| level <= *upper) {
                reach.upper = Some(level);
                reach.prices = prices;
            }
        }
    }

    /// Whether the bounds are equal, or are close and share their sign.
    fn settles(&self, reach: &Reach) -> bool {
        let (Some(lower), Some(upper)) = (&reach.lower, &reach.upper) else {
            return false;
        };
        let demand = dot(&reach.prices, &self.base) / dot(&reach.prices, &self.direction);
        lower == upper
            || (lower.is_positive() || upper.is_negative()) && close_enough(lower, upper, &demand)
    }

    pub fn reach(&self, model: &Model, with_policy: bool, options: &SolveOptions) -> Result<Reach> {
        let mut reach = match model.commodity_count() == 1 && options.solver == Solver::Auto {
            true => single::reach(model, self, with_policy, &options.control)?,
            false => self.reach_by_program(model, options)?,
        };
        if !reach.complete {
            self.offer_prices(
                model,
                self.is_queue
                    .iter()
                    .map(|queue| Rational::from(i32::from(*queue)))
                    .collect(),
                &mut reach,
            );
            self.offer_policy(model, Policy::default(), &mut reach);
        }
        Ok(reach)
    }

    pub fn program(&self, model: &Model) -> Result<Program> {
        let needs: Vec<_> = self
            .base
            .iter()
            .zip(&self.is_queue)
            .map(|(base, queue)| queue.then(|| base.clone()))
            .collect();
        let mut program = Program::of(model, &needs)?;
        program.add_level(
            program
                .queue_rows()
                .map(|(row, pair)| (row, self.direction[pair].clone()))
                .collect(),
        );
        Ok(program)
    }

    fn reach_by_program(&self, model: &Model, options: &SolveOptions) -> Result<Reach> {
        let control = &options.control;
        control.phase("stating the program");
        let program = self.program(model)?;
        let scaled = Scaled::new(&program);
        let exactly = options.exact || program.is_small() || model.commodity_count() == 1;
        let mut reach = Reach::default();
        let offer = |estimate: &Estimate, values: &[f64], reach: &mut Reach| {
            control.phase("proving");
            self.offer_policy(model, program.rounded_policy(values), reach);
            self.offer_prices(model, unit_prices(model, &scaled, estimate), reach);
            reach.complete = !exactly && self.settles(reach);
        };
        let start = if options.solver == Solver::Simplex {
            control.phase("simplex");
            let estimate = simplex::estimate(&scaled, control);
            estimate
                .iter()
                .for_each(|estimate| offer(estimate, &estimate.values, &mut reach));
            estimate.map(|estimate| scaled.start(&estimate))
        } else {
            let mut path = Path::new(&scaled);
            let mut target = if exactly { HANDOVER_ERROR } else { 1e-7 };
            while path.advance_to(target, control) && path.error() > HANDOVER_ERROR {
                let estimate = path.estimate();
                offer(&estimate, &path.purified(&estimate, control), &mut reach);
                if reach.complete {
                    return Ok(reach);
                }
                target = (path.error() / 10.0).max(HANDOVER_ERROR);
            }
            let estimate = path.estimate();
            if !exactly || control.remaining().is_some() {
                offer(&estimate, &estimate.values, &mut reach);
                // Far from the optimum, the guess at which rows are loose can do harm.
                let all_tight = Estimate {
                    row_loose: vec![false; program.rows.len()],
                    ..estimate.clone()
                };
                if !reach.complete {
                    self.offer_prices(model, unit_prices(model, &scaled, &all_tight), &mut reach);
                }
            }
            (!reach.complete && !control.expired()).then(|| path.exact_start(control))
        };
        if reach.complete || control.expired() {
            return Ok(reach);
        }
        match exact::solve(
            &program,
            start.unwrap_or_else(|| Start::cold(&program)),
            control,
        ) {
            Outcome::Optimal(optimum) => {
                control.phase("proving");
                self.offer_policy(model, program.exact_policy(&optimum.values), &mut reach);
                self.offer_prices(
                    model,
                    program.queue_prices(model, |row| optimum.prices[row].clone()),
                    &mut reach,
                );
                reach.complete = reach.lower.is_some() && reach.lower == reach.upper;
            }
            Outcome::Infeasible => {
                reach = Reach {
                    complete: true,
                    ..Reach::default()
                }
            }
            Outcome::OutOfTime => {}
        }
        Ok(reach)
    }
}

/// The estimate's prices as decimals. The program makes them add up to about 1.
fn unit_prices(model: &Model, scaled: &Scaled<'_>, estimate: &Estimate) -> Vec<Rational> {
    scaled.program.queue_prices(model, |row| {
        scaled.exact_price(row, estimate.tight_price(row))
    })
}
