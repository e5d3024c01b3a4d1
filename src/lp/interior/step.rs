//! The predictor-corrector step.

use super::newton::{NewtonSystem, Residuals};
use super::normal::NormalEquations;
use super::start::Iterate;
use super::stride::Stride;
use crate::Control;
use crate::lp::Scaled;

/// The error at which the method hands over to exact arithmetic.
pub(crate) const HANDOVER_ERROR: f64 = 1e-11;

pub(super) const PHASE: &str = "interior point";
/// No program that converges has needed half as many.
const MOST_STEPS: usize = 200;
/// A step is poor if it goes less than this share of the way. The method stalls after a run of them.
const POOR_LENGTH: f64 = 0.03;
const MOST_POOR_STEPS: usize = 6;
/// A start that is far under the solution, as on a long line of relays, allows only short steps. So a
/// stall with this much infeasibility left starts again, further out by this factor.
const FAR_FROM_FEASIBLE: f64 = 1e-4;
const FURTHER: f64 = 1e4;
const MOST_RESTARTS: i32 = 2;
/// A log term ties a price to its slack, so unequal primal and dual lengths can undo each other for
/// ever. They are quicker as a rule, so only after this many setbacks are both the shorter.
const MOST_SETBACKS: usize = 4;
/// A step goes this share of the way to the boundary.
const TO_BOUNDARY: f64 = 0.99;
/// Mu falls by no more than this in a step.
const LEAST_CENTRING: f64 = 1e-4;
/// A step aims no lower than this share of the target, where slacks would be too thin to round.
const OVERSHOOT: f64 = 0.3;
/// A predictor cut shorter than this says little about the curvature, and counts for less.
const TRUSTED_LENGTH: f64 = 0.25;
/// A point is kept each time mu has fallen by this, to see later which variables still move.
const MILESTONE_FALL: f64 = 0.1;
/// A slack under a logarithm has collapsed at this share of its bound.
const COLLAPSED: f64 = 1e-7;
/// Below this error, every step is a short one.
const LAST_LONG_ERROR: f64 = 1e-6;
/// Digits of accuracy at which progress shows as done.
const DIGITS_SOUGHT: f64 = 9.0;

/// How a step ended. The point is as it was unless it is `Taken`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Taken,
    OutOfTime,
    /// The steps have been too many, or too short.
    Stalled,
    /// Floats can resolve no more.
    Exhausted,
}

/// The lengths of a primal and a dual step.
#[derive(Clone, Copy)]
struct Lengths {
    primal: f64,
    dual: f64,
}

impl Lengths {
    const NONE: Self = Self {
        primal: 0.0,
        dual: 0.0,
    };

    fn shorter(self) -> f64 {
        self.primal.min(self.dual)
    }
}

pub(crate) struct InteriorPoint<'s> {
    pub(super) scaled: &'s Scaled<'s>,
    pub(super) normal: NormalEquations<'s>,
    pub(super) point: Iterate,
    /// The complementarity that each pair tends to: 0, or a log term's weight.
    pub(super) goal: Vec<f64>,
    /// The last two milestones, each with its mu.
    pub(super) milestones: [(f64, Iterate); 2],
    pub(super) first_weights: Vec<f64>,
    stride: Stride,
    /// The sum of the distances of the complementarities from their goals.
    gap: f64,
    /// The share of the starting infeasibility that is left.
    infeasibility: f64,
    error: f64,
    /// The size of the objective and of the worth of the needs, at the start and now.
    sizes: [f64; 2],
    steps: usize,
    poor_steps: usize,
    restarts: i32,
    /// Steps that have widened the gap of a program with log terms.
    setbacks: usize,
}

impl<'s> InteriorPoint<'s> {
    pub fn new(scaled: &'s Scaled<'s>) -> Self {
        Self::with_stride(scaled, Stride::Short)
    }

    pub fn with_stride(scaled: &'s Scaled<'s>, stride: Stride) -> Self {
        let point = Iterate::start(scaled);
        let mut method = Self {
            scaled,
            normal: NormalEquations::new(scaled),
            goal: [vec![0.0; scaled.bounded_count()], scaled.log_weight.clone()].concat(),
            milestones: [(); 2].map(|()| (f64::INFINITY, point.clone())),
            first_weights: point.weights(),
            point,
            stride,
            gap: 0.0,
            infeasibility: 1.0,
            error: 1.0,
            sizes: [0.0; 2],
            steps: 0,
            poor_steps: 0,
            restarts: 0,
            setbacks: 0,
        };
        method.measure();
        method
    }

    fn start_further_out(&mut self) {
        let restarts = self.restarts + 1;
        *self = Self {
            restarts,
            ..Self::with_stride(self.scaled, self.stride)
        };
        self.point
            .primal
            .iter_mut()
            .for_each(|value| *value *= FURTHER.powi(restarts));
        self.measure();
    }

    pub(super) fn prices(&self) -> &[f64] {
        &self.point.dual[self.scaled.bounded_count()..]
    }

    pub(super) fn mu(&self) -> f64 {
        self.gap / self.goal.len() as f64
    }

    fn gap_after(&self, direction: &Iterate, lengths: Lengths) -> f64 {
        let primal = self
            .point
            .primal
            .iter()
            .zip(&direction.primal)
            .map(|(value, change)| value + lengths.primal * change);
        let dual = self
            .point
            .dual
            .iter()
            .zip(&direction.dual)
            .map(|(value, change)| value + lengths.dual * change);

        primal
            .zip(dual)
            .zip(&self.goal)
            .map(|((primal, dual), goal)| (primal * dual - goal).abs())
            .sum()
    }

    fn linear_objective(&self) -> f64 {
        let bounded = self.scaled.bounded_count();
        let free = self
            .scaled
            .free
            .map_or(0.0, |free| self.scaled.objective[free] * self.point.free);
        crate::lanes::dot(
            &self.scaled.objective[..bounded],
            &self.point.primal[..bounded],
        ) + free
    }

    /// An estimate of the objective's error: beside the weights of its logarithms, or else beside
    /// its own size and the worth of the needs.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// Sets the gap and the error of a new point.
    fn measure(&mut self) {
        self.gap = self.gap_after(&self.point, Lengths::NONE);

        let weights: f64 = self.scaled.log_weight.iter().sum();
        let needs = self
            .scaled
            .bound
            .iter()
            .zip(self.prices())
            .map(|(bound, price)| (-bound * price).max(0.0));
        let size = if weights > 0.0 {
            weights
        } else {
            self.linear_objective().abs() + needs.sum::<f64>()
        };
        self.error = (self.gap / size).max(self.infeasibility);
        self.sizes = [if self.steps == 0 { size } else { self.sizes[0] }, size];
    }

    /// The longest steps, up to 1, that go only `share` of the way to the boundary.
    fn lengths(&self, direction: &Iterate, share: f64) -> Lengths {
        let stride = self.present_stride();
        let mut primal = stride.longest(&self.point.primal, &direction.primal, share);
        let mut dual = stride.longest(&self.point.dual, &direction.dual, share);
        if self.setbacks >= MOST_SETBACKS {
            primal = primal.min(dual);
            dual = primal;
        }
        Lengths { primal, dual }
    }

    /// The last steps are short ones, which mend the equations that long ones have broken.
    fn present_stride(&self) -> Stride {
        if self.error() > LAST_LONG_ERROR {
            self.stride
        } else {
            Stride::Short
        }
    }

    /// Takes one step towards an error of `target`.
    pub fn step(&mut self, target: f64, control: &Control) -> Step {
        let is_far = self.infeasibility > FAR_FROM_FEASIBLE && !self.scaled.program.is_small();
        if self.poor_steps >= MOST_POOR_STEPS && is_far && self.restarts < MOST_RESTARTS {
            self.start_further_out();
        }

        let mu = self.mu();
        if control.expired() {
            return Step::OutOfTime;
        }
        if self.steps >= MOST_STEPS || self.poor_steps >= MOST_POOR_STEPS {
            return Step::Stalled;
        }
        if !mu.is_normal() {
            return Step::Exhausted;
        }

        self.steps += 1;
        control.phase(PHASE);
        if mu < MILESTONE_FALL * self.milestones[1].0 {
            self.milestones.swap(0, 1);
            self.milestones[1] = (mu, self.point.clone());
        }
        let Some(direction) = self.direction(target, control) else {
            return Step::Exhausted;
        };
        control.work(PHASE, 1, self.normal.rounds());
        if control.expired() {
            return Step::OutOfTime;
        }

        let lengths = self.lengths(&direction, TO_BOUNDARY);
        if !(self.gap_after(&direction, lengths) + direction.free).is_finite() {
            return Step::Exhausted;
        }

        self.advance(&direction, lengths);
        self.report(control);
        Step::Taken
    }

    /// `None` if the normal equations have no factor.
    fn direction(&mut self, target: f64, control: &Control) -> Option<Iterate> {
        let mu = self.mu();
        let prices = &self.point.dual[self.scaled.bounded_count()..];
        if !self.normal.prepare(self.point.weights(), prices, mu) {
            return None;
        }

        let ranking = match self.stride {
            Stride::Long => self.normal.next_ranking(prices, mu),
            Stride::Short => None,
        };
        let Some(ranking) = ranking else {
            return Some(self.predict_and_correct(target, control));
        };
        let (direction, plan) = rayon::join(
            || self.predict_and_correct(target, control),
            || ranking.plan(),
        );
        self.normal.planner.next_plan = plan;
        Some(direction)
    }

    /// The affine step shows how far mu can fall, and the curvature on the way.
    fn predict_and_correct(&mut self, target: f64, control: &Control) -> Iterate {
        let scaled = self.scaled;
        let point = &self.point;
        let residuals = Residuals::new(scaled, point);
        let [rough, fine] = self.stride.looseness();
        let pairs = point.primal.iter().zip(&point.dual).zip(&self.goal);
        let to_goal = pairs.map(|((primal, dual), goal)| goal - primal * dual);

        let predictor = NewtonSystem::new(scaled, point, &residuals, to_goal.clone(), rough);
        let affine = predictor.solve(scaled, &mut self.normal, &residuals, None, control);
        let lengths = self.lengths(&affine, 1.0);
        let mehrotra = (self.gap_after(&affine, lengths) / self.gap).powi(2);
        let centring = mehrotra
            .max(OVERSHOOT * target / self.error())
            .clamp(LEAST_CENTRING, 1.0);
        let trust = (lengths.shorter() / TRUSTED_LENGTH).min(1.0);

        let aim = centring * self.mu();
        let curvature = affine.primal.iter().zip(&affine.dual);
        let change = to_goal
            .zip(curvature)
            .map(|(change, (primal, dual))| change + aim - trust * primal * dual);
        let corrector = NewtonSystem::new(scaled, point, &residuals, change, fine);
        corrector.solve(scaled, &mut self.normal, &residuals, Some(&affine), control)
    }

    fn advance(&mut self, direction: &Iterate, lengths: Lengths) {
        let stride = self.present_stride();
        stride.advance(&mut self.point.primal, lengths.primal, &direction.primal);
        stride.advance(&mut self.point.dual, lengths.dual, &direction.dual);
        self.point.free += lengths.primal * direction.free;
        debug_assert!(
            self.point
                .primal
                .iter()
                .chain(&self.point.dual)
                .all(|value| *value >= 0.0),
            "a step left the orthant"
        );

        self.infeasibility *= 1.0 - lengths.shorter();
        let last_gap = self.gap;
        self.measure();
        if self.gap > last_gap && self.scaled.log_weight.iter().any(|weight| *weight > 0.0) {
            self.setbacks += 1;
        }
        self.poor_steps = if lengths.shorter() < POOR_LENGTH {
            self.poor_steps + 1
        } else {
            self.poor_steps.saturating_sub(1)
        };
    }

    fn report(&self, control: &Control) {
        let value = self.linear_objective();
        match self.scaled.free {
            Some(_) => control.bounds(
                PHASE,
                self.scaled.unscaled_objective(value),
                self.scaled.unscaled_objective(value + self.gap),
            ),
            None => control.share(
                PHASE,
                (-self.error().log10() / DIGITS_SOUGHT).clamp(0.0, 1.0),
            ),
        }
    }

    /// How nearly the point is feasible with an objective of 0, where no error beside that objective could fall.
    pub fn distance_to_nothing(&self) -> f64 {
        (self.sizes[1] / self.sizes[0]).max(self.infeasibility)
    }

    /// Whether the slack under some logarithm has all but vanished. That suggests it must be 0.
    pub fn has_collapsed(&self) -> bool {
        let slacks = self.point.primal[self.scaled.bounded_count()..]
            .iter()
            .zip(&self.scaled.bound);
        slacks
            .zip(&self.scaled.log_weight)
            .any(|((slack, bound), weight)| *weight > 0.0 && *slack < COLLAPSED * bound.abs())
    }

    /// Steps until the error is at most `target`. Returns whether it got there.
    pub fn advance_to(&mut self, target: f64, control: &Control) -> bool {
        while self.step(target, control) == Step::Taken {
            if self.error() <= target {
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::program::lossy_line;

    #[test]
    fn finds_a_known_optimum_with_a_gain_and_a_limit() {
        for (limit, optimum) in [(5, 2.0), (100, 6.0)] {
            let program = lossy_line(limit);
            let scaled = Scaled::new(&program);
            let mut method = InteriorPoint::new(&scaled);
            assert!(method.advance_to(1e-10, &Control::default()) && method.steps <= 12);
            assert!((method.point.free - optimum).abs() < 1e-8);
        }
    }
}
