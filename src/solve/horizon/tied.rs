//! A horizon as one program, and what its solutions prove.

use super::problem::{Exactness, Operated, Preference, Priced, Problem, Solved};
use super::statement::Stages;
use crate::Control;
use crate::error::Result;
use crate::lanes::dot;
use crate::lp::Scaled;
use crate::lp::exact::Optimum;
use crate::lp::search::Fallback;
use crate::lp::search::{Depth, Ending, Evidence, Method, Point, Room, Search, Ties};
use crate::number::Rational;

use crate::proof::bounds::{lacks, within_share};

/// The error at which the first proof is tried.
const FIRST_TARGET: f64 = 1e-8;

/// Up to this many rows an exact solve takes about as long as the search.
const SMALL_ROWS: usize = 700;

/// An amount under this share of the largest demand may be what rounding has left of 0.
const DUST: f64 = 1e-7;

/// Bounds that are close beside the turnover, or a giant demand, can still be far apart beside
/// themselves. Up to so many rows, the search goes on until they agree to one part in the second.
const MODEST_ROWS: usize = 20_000;
const SHOWN_PARTS: u64 = 5_000_000;

/// Prices are worth breaking ties for once they are within this share of the point's own objective.
const CLOSE: f64 = 5e-8;

/// The simplex method is the faster once a factor takes this many multiplications for each pair of rows,
const PIVOTING_WORK: f64 = 0.02;
/// unless that is under this many in all.
const SLIGHT_WORK: f64 = 3e8;

struct HorizonEvidence<'a> {
    stages: &'a Stages<'a>,
    solved: Solved,
}

pub(super) fn solve(problem: Problem<'_>, control: &Control) -> Result<(Solved, Ending)> {
    control.phase("stating the program");
    let Some(stages) = &Stages::new(problem, control)? else {
        return Ok((Solved::default(), Ending::Open));
    };

    let model = &problem.rows[0].model;
    let rows_a_block =
        2 * model.pair_count() + model.network().arc_count() + 4 * model.stores().len();
    let is_small = problem.rows.len() * rows_a_block <= SMALL_ROWS;
    let depth = Depth::of(match problem.exactness {
        // Rounded amounts would not keep the equations.
        _ if stages.places.iter().any(|place| place.conserves) => true,
        Exactness::Always => true,
        Exactness::IfSmall => is_small,
        Exactness::IfNeeded => false,
    });

    let mut evidence = HorizonEvidence {
        stages,
        solved: Solved::default(),
    };
    // Many stores on a network with hubs fill the factor, while a basis stays as sparse as a flow.
    let rows = stages.program.rows.len() as f64;
    let fallback = Some(Fallback {
        most_multiplications: (PIVOTING_WORK * rows * rows).max(SLIGHT_WORK),
        method: Method::Simplex,
    });
    let ending = Search {
        fallback,
        ..Search::new(Method::Direct, depth, FIRST_TARGET, control)
    }
    .run(&stages.program, &mut evidence)?;
    // Operations that were never chosen, or that hold dust, are not the answer.
    evidence.solved.is_settled &= ending == Ending::Settled;
    Ok((evidence.solved, ending))
}

impl HorizonEvidence<'_> {
    /// Keeps the bounds. Returns whether these operations are proved and fit to show, and then keeps
    /// them in place of any that cost a rounding less.
    fn offer(&mut self, operated: Option<Operated>, priced: Option<Priced>) -> bool {
        let problem = self.stages.problem;
        self.solved.improve(problem, None, priced);
        if operated.as_ref().is_some_and(|own| self.is_fit(own)) {
            (self.solved.operated, self.solved.is_settled) = (operated, true);
            return true;
        }
        self.solved.improve(problem, operated, None);
        false
    }

    fn is_fit(&self, operated: &Operated) -> bool {
        let problem = self.stages.problem;
        let is_shown = problem.exactness != Exactness::IfNeeded;
        let has_digits = |priced: &Priced| {
            self.stages.program.rows.len() > MODEST_ROWS
                || within_share(
                    &priced.lower,
                    &operated.upper,
                    &Rational::new(1, SHOWN_PARTS),
                )
        };
        self.solved.is_proved(problem, operated)
            && (!is_shown
                || self.solved.priced.as_ref().is_some_and(has_digits) && !self.has_dust(operated))
    }

    /// Whether something is built, given up or lacking in an amount that may be only rounding.
    fn has_dust(&self, operated: &Operated) -> bool {
        let problem = self.stages.problem;
        let is_dust = |amount: f64| amount > 0.0 && amount < DUST * self.stages.scale;

        let investments = problem.rows[0]
            .model
            .investments()
            .iter()
            .zip(&operated.amounts);
        let mut added = investments.map(|(investment, amount)| {
            let largest = investment
                .adds
                .iter()
                .map(|(_, each)| each.to_f64())
                .fold(0.0, f64::max);
            largest * amount.to_f64()
        });
        let mut given_up = operated.operations.iter().flat_map(|own| &own.unserved);
        // A shortage that the row has with no stores too is no rounding, however small.
        let ceilings = if let Preference::Earliest(ceilings) = problem.preference {
            ceilings
        } else {
            &[]
        };
        let mut rows = problem.rows.iter().zip(&operated.operations).zip(ceilings);
        let is_short_by_dust = rows.any(|((row, operation), ceiling)| {
            let lacks: Vec<_> = operation
                .policy
                .iter()
                .flat_map(|policy| lacks(&row.model, policy))
                .collect();
            let total: Rational = lacks.iter().sum();
            let is_rounded = |amount: &Rational| is_dust(amount.to_f64());
            total != *ceiling && (is_rounded(&total) || is_rounded(&(&total - ceiling)))
        });
        added.any(is_dust)
            || given_up.any(|(_, amount)| is_dust(amount.to_f64()))
            || is_short_by_dust
    }

    /// The operations wait for the ties, so the prices are set against the point's objective in floats.
    fn try_prices(&mut self, point: &mut Point<'_>) -> Result<bool> {
        let (stages, scaled) = (self.stages, point.scaled);
        let priced = stages.rounded_valuations(scaled, point.estimate, true)?;
        self.solved.improve(stages.problem, None, priced);

        // The point pays for the room that it leaves in its rows, which the prices do not.
        let room = scaled.by_row(&stages.room().rows);
        let earned =
            dot(&scaled.objective, &point.estimate.values) + dot(&room, &point.estimate.prices);
        let cost = -scaled.unscaled_objective(earned);
        let lower = self
            .solved
            .priced
            .as_ref()
            .map(|priced| priced.lower.to_f64());

        Ok(lower.is_some_and(|lower| cost - lower <= CLOSE * (cost + stages.scale)))
    }
}

impl Evidence for HorizonEvidence<'_> {
    fn try_point(&mut self, point: &mut Point<'_>) -> Result<bool> {
        let stages = self.stages;
        if let Preference::Earliest(_) = stages.problem.preference {
            return self.try_prices(point);
        }
        let (scaled, estimate) = (point.scaled, point.estimate);

        // Evidence with no dust reads better, so it is tried first.
        let clean = point.values();
        let (operated, priced) = rayon::join(
            || stages.rounded_operations(scaled, clean),
            || stages.rounded_valuations(scaled, estimate, true),
        );
        let operated = operated?;
        self.solved.improve(stages.problem, None, priced?);
        if point.error == 0.0 || operated.as_ref().is_some_and(|own| self.is_fit(own)) {
            return Ok(self.offer(operated, None));
        }

        // The guess at what is 0 may be wrong on either side. New prices may prove the clean operations.
        let (whole, priced) = rayon::join(
            || stages.rounded_operations(scaled, &estimate.values),
            || stages.rounded_valuations(scaled, estimate, false),
        );
        Ok(self.offer(operated, priced?) || self.offer(whole?, None))
    }

    /// What is exact is no dust, however small.
    fn take_optimum(&mut self, optimum: &Optimum) -> Result<bool> {
        let operated = self.stages.exact_operations(&optimum.values)?;
        let priced = self.stages.exact_valuations(&optimum.prices)?;
        // Rounded evidence may have the same bounds, but this is the solution that was chosen.
        self.solved = Solved::default();
        self.solved.improve(self.stages.problem, operated, priced);
        Ok(self.solved.is_settled)
    }

    fn is_infeasible(&mut self) -> Result<bool> {
        self.solved.unmet = self.stages.problem.unmet(&self.stages.control)?;
        Ok(self.solved.unmet.is_some())
    }

    fn room(&self) -> Room {
        self.stages.room()
    }

    fn ties(&self) -> Option<Ties> {
        self.stages.ties(
            self.solved
                .priced
                .as_ref()
                .map(|priced| &priced.valuations[..]),
        )
    }

    fn try_choice(&mut self, scaled: &Scaled<'_>, values: &[f64]) -> Result<bool> {
        let operated = self.stages.rounded_operations(scaled, values)?;
        Ok(self.offer(operated, None))
    }
}
