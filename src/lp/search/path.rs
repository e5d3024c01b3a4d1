//! The first rung: steps in floats, with a proof each time that the error meets its target.

use super::ladder::Reception;
use super::pacing::ProofClock;
use super::{Depth, Ending, Evidence, Method, Point, Search};
use crate::Control;
use crate::error::Result;
use crate::lp::direct::{DirectPath, Form};
use crate::lp::exact::Start;
use crate::lp::first_order::FirstOrder;
use crate::lp::interior::{InteriorPoint, Step, Stride};
use crate::lp::{Estimate, HANDOVER_ERROR, Scaled};

/// After a proof that fails, the error must fall by this before the next.
const NEXT_TARGET: f64 = 0.1;

/// The distance to an objective of 0 at which that is first tried.
const FIRST_FREE_TARGET: f64 = 1e-3;
/// A path that stops further out than the first has stalled, and past the second it has found no optimum.
const STALLED: f64 = 1e-7;
const LOST: f64 = 1e-4;

/// In a program of fewer rows, a long stride has no variable to pass over.
const LONG_STRIDE_ROWS: usize = 2000;

/// With an error above this at the end of its trial, the interior-point method would not finish.
const PROMISING_ERROR: f64 = 3e-3;

/// The share of the time for first-order steps that goes to polishing their point.
const POLISHING_SHARE: f64 = 0.55;

/// What the two interior-point methods have in common.
trait CentralPath: Send {
    fn step(&mut self, target: f64, control: &Control) -> Step;
    fn error(&self) -> f64;
    fn estimate(&self, scaled: &Scaled<'_>) -> Estimate;
    fn project(&mut self, estimate: &Estimate, control: &Control) -> Vec<f64>;
    fn exact_start(&mut self, scaled: &Scaled<'_>, control: &Control) -> Start;
    fn has_collapsed(&self) -> bool;
    fn distance_to_nothing(&self) -> f64;
}

impl CentralPath for InteriorPoint<'_> {
    fn step(&mut self, target: f64, control: &Control) -> Step {
        self.step(target, control)
    }

    fn error(&self) -> f64 {
        self.error()
    }

    fn estimate(&self, _: &Scaled<'_>) -> Estimate {
        self.estimate()
    }

    fn project(&mut self, estimate: &Estimate, control: &Control) -> Vec<f64> {
        self.projected_values(estimate, control)
    }

    fn exact_start(&mut self, _: &Scaled<'_>, control: &Control) -> Start {
        self.exact_start(control)
    }

    fn has_collapsed(&self) -> bool {
        self.has_collapsed()
    }

    fn distance_to_nothing(&self) -> f64 {
        self.distance_to_nothing()
    }
}

impl CentralPath for DirectPath<'_> {
    fn step(&mut self, _: f64, control: &Control) -> Step {
        self.step(control)
    }

    fn error(&self) -> f64 {
        self.error()
    }

    fn estimate(&self, scaled: &Scaled<'_>) -> Estimate {
        self.estimate(scaled)
    }

    /// Its steps are exact, so the other columns have next to nothing to make up for.
    fn project(&mut self, estimate: &Estimate, _: &Control) -> Vec<f64> {
        let columns = estimate.values.iter().zip(&estimate.column_used);
        columns
            .map(|(value, is_used)| if *is_used { *value } else { 0.0 })
            .collect()
    }

    fn exact_start(&mut self, scaled: &Scaled<'_>, _: &Control) -> Start {
        scaled.start(&self.estimate(scaled))
    }

    fn has_collapsed(&self) -> bool {
        false
    }

    fn distance_to_nothing(&self) -> f64 {
        f64::INFINITY
    }
}

/// How a run of steps ended.
#[derive(PartialEq)]
enum Steps {
    Proved,
    /// At the time limit, or the most that floats can resolve.
    Stopped,
    /// At this pace, first-order steps get further in the time left.
    TooSlow,
    /// At a choice among the optima that only an exact solve can finish.
    Chosen(Vec<f64>),
}

/// What the first rung hands on.
pub(super) enum Followed {
    Ended(Ending),
    /// The last point, and if it is worth a try, the start of an exact solve there.
    Near(Estimate, Option<Start>),
    /// The values of a choice among the optima, and the point that led to it.
    Chosen(Vec<f64>, Estimate),
    /// No step was taken, since this other method will be faster.
    TooDense(Method),
    Lost,
}

impl Search<'_> {
    pub(super) fn follow(
        self,
        scaled: &Scaled<'_>,
        mut clock: ProofClock,
        evidence: &mut dyn Evidence,
    ) -> Result<Followed> {
        let most = self
            .fallback
            .map_or(f64::INFINITY, |own| own.most_multiplications);
        let form = match (self.method == Method::Direct)
            .then(|| Form::new(scaled, most))
            .transpose()?
        {
            Some(None) => {
                return Ok(Followed::TooDense(
                    self.fallback.map_or(Method::Simplex, |own| own.method),
                ));
            }
            form => form.flatten(),
        };
        let is_striding = self.method == Method::Striding && scaled.row_count() >= LONG_STRIDE_ROWS;
        let mut path: Box<dyn CentralPath> = match &form {
            Some(form) => Box::new(DirectPath::new(form)),
            None if is_striding => Box::new(InteriorPoint::with_stride(scaled, Stride::Long)),
            None => Box::new(InteriorPoint::new(scaled)),
        };

        let mut steps = self.take_steps(&mut *path, scaled, &mut clock, evidence)?;
        // Long strides have no proof of convergence.
        if is_striding
            && steps == Steps::Stopped
            && path.error() > STALLED
            && !self.control.expired()
        {
            path = Box::new(InteriorPoint::new(scaled));
            steps = self.take_steps(&mut *path, scaled, &mut clock, evidence)?;
        }

        let is_lost = path.error().is_nan() || path.error() > LOST;
        // Solving exactly at an interior point pays where prices should lie inside their range.
        let tries_centre = self.method != Method::Direct || self.depth == Depth::Exact;
        Ok(match steps {
            Steps::Proved => Followed::Ended(Ending::Settled),
            Steps::TooSlow => {
                drop(path);
                Followed::Ended(self.hurry(scaled, &mut clock, evidence)?)
            }
            _ if self.depth == Depth::Attempt || self.control.expired() => {
                Followed::Ended(Ending::Open)
            }
            Steps::Chosen(values) => Followed::Chosen(values, path.estimate(scaled)),
            _ if is_lost && !scaled.program.has_logarithms() => Followed::Lost,
            _ => Followed::Near(
                path.estimate(scaled),
                tries_centre.then(|| path.exact_start(scaled, self.control)),
            ),
        })
    }

    fn take_steps(
        self,
        path: &mut dyn CentralPath,
        scaled: &Scaled<'_>,
        clock: &mut ProofClock,
        evidence: &mut dyn Evidence,
    ) -> Result<Steps> {
        let last_target = self.first_target.min(HANDOVER_ERROR);
        let mut target = if self.depth == Depth::Exact {
            last_target
        } else {
            self.first_target
        };
        let mut free_target = FIRST_FREE_TARGET;
        for steps in 1.. {
            let step = path.step(target, self.control);
            let error = path.error();
            let gives_up = self.depth == Depth::Attempt && path.has_collapsed();
            let is_last = step != Step::Taken || error <= last_target || gives_up;

            let is_rough = error > target && !is_last;

            // If nothing need be paid for, the error never falls. But any point inside is then optimal without its costly columns.
            if is_rough && self.depth != Depth::Exact && path.distance_to_nothing() <= free_target {
                free_target = path.distance_to_nothing() * NEXT_TARGET * NEXT_TARGET;
                let values = path
                    .estimate(scaled)
                    .values
                    .into_iter()
                    .zip(&scaled.objective);
                if evidence.try_for_nothing(
                    scaled,
                    &values
                        .map(|(value, gain)| if *gain == 0.0 { value } else { 0.0 })
                        .collect::<Vec<_>>(),
                )? {
                    return Ok(Steps::Proved);
                }
            }

            if is_rough
                && error > PROMISING_ERROR
                && self.depth != Depth::Exact
                && clock.is_too_slow(steps, self.control)
            {
                return Ok(Steps::TooSlow);
            }
            // Rounding a long program's point costs many steps, and one that is lost proves nothing.
            let is_hopeless =
                self.method == Method::Direct && error > LOST && step != Step::OutOfTime;
            if self.rounds() && !is_hopeless && (!is_rough || clock.is_proof_due(self.control)) {
                self.control.phase("proving");
                let started = self.control.elapsed();
                let point = Point {
                    scaled,
                    estimate: &path.estimate(scaled),
                    error,
                    is_last,
                    project: &mut |estimate| match is_rough {
                        true => estimate.values.clone(),
                        false => path.project(estimate, self.control),
                    },
                    values: None,
                };
                match self.offer(point, evidence)? {
                    Reception::Proved => return Ok(Steps::Proved),
                    Reception::Spoilt(values) => return Ok(Steps::Chosen(values)),
                    Reception::Unproved => {}
                }
                clock.proved(started, self.control);
                // A proof costs as much as several steps, so the next waits for a better point.
                target = target.min(error * NEXT_TARGET).max(last_target);
            }
            if is_last {
                break;
            }
        }
        Ok(Steps::Stopped)
    }

    /// First-order steps, until the time is up or the bounds are close enough.
    fn hurry(
        self,
        scaled: &Scaled<'_>,
        clock: &mut ProofClock,
        evidence: &mut dyn Evidence,
    ) -> Result<Ending> {
        let mut prove = |estimate: &Estimate| {
            self.control.phase("proving");
            let mut point = Point {
                scaled,
                estimate,
                error: f64::INFINITY,
                is_last: false,
                project: &mut |estimate| estimate.values.clone(),
                values: None,
            };
            // So rough a point shows no optimal face, on which ties could be broken.
            Ok::<_, crate::Error>(match evidence.try_point(&mut point)? {
                true if evidence.ties().is_none() => Some(Ending::Settled),
                is_proved => (is_proved || evidence.is_roughly_settled()).then_some(Ending::Open),
            })
        };

        let mut method = FirstOrder::new(scaled);
        let left = self.control.remaining().unwrap_or_default();
        let stepping = self.control.sooner_by(left.mul_f64(POLISHING_SHARE));
        let mut has_time = true;
        while has_time {
            has_time = method.advance(&stepping);
            if !has_time || clock.is_proof_due(&stepping) {
                let started = self.control.elapsed();
                if let Some(ending) = prove(&method.estimate())? {
                    return Ok(ending);
                }
                clock.proved(started, self.control);
            }
        }
        if self.control.expired() {
            return Ok(Ending::Open);
        }

        // The time set aside at the start was a guess. A proof has now been timed, and one like it is due.
        let last = method.estimate();
        let values = method.polished(&self.control.sooner_by(clock.proof_time));
        Ok(prove(&Estimate { values, ..last })?.unwrap_or(Ending::Open))
    }
}
