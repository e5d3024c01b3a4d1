//! The steps. Each variable has a distance from 0 with its dual, and each limit adds another such
//! *side*. At the optimum the product of every side is 0.

use super::Form;
use super::equations::Equations;
use crate::Control;
use crate::lanes::{add_multiple, dot};
use crate::lp::interior::Step;
use crate::lp::mehrotra::longest_step;
use crate::lp::{Estimate, Scaled};

const PHASE: &str = "solving all rows at once";

/// Digits of accuracy at which progress shows as done.
const DIGITS_SOUGHT: f64 = 8.0;

const MOST_STEPS: usize = 250;
/// The share of the way to the boundary that a step takes.
const STEP_SHARE: f64 = 0.9995;
/// Steps without a new least error after which the program is taken to have no optimum.
const PATIENCE: usize = 25;
/// Keeps the weight of a variable far from both its sides finite.
const REGULARISATION: f64 = 1e-11;
/// No row needs to be met more closely than this.
const LEAST_RESIDUAL: f64 = 2e-12;

/// A corrector aims this much further, and moves the products into this range round the target.
const MOST_CORRECTORS: usize = 2;
const AMBITION: f64 = 0.25;
const CENTRAL_RANGE: [f64; 2] = [0.1, 10.0];
const LONG_ENOUGH: f64 = 0.7;
/// A corrector is kept if it gains this share of what it aimed at.
const LEAST_GAIN: f64 = 0.1;

/// A solve may leave this share of the present residual or of the mean product, but never more than the second.
const SOLVE_SHARE: f64 = 0.01;
const MOST_RESIDUAL: f64 = 1e-6;
/// The predictor may leave this many times more.
const PREDICTOR_TIMES: f64 = 100.0;
/// A step aims at no less than this share of the mean product.
const LEAST_CENTRING: f64 = 1e-4;
/// A step is progress if it brings the best measure down to this share.
const PROGRESS_SHARE: f64 = 0.9;
/// The gap is relative to the objective's size plus this, since that may be 0.
const LEAST_SIZE: f64 = 1e-3;

/// The sides of all variables, and then those of the limits; and a dual for each row.
#[derive(Clone)]
struct BoxedPoint {
    primal: Vec<f64>,
    dual: Vec<f64>,
    rows: Vec<f64>,
}

/// How far a point is from meeting the rows, the limits and the dual equations.
struct BoxedResiduals {
    rows: Vec<f64>,
    limits: Vec<f64>,
    costs: Vec<f64>,
}

pub(crate) struct DirectPath<'f> {
    form: &'f Form,
    point: BoxedPoint,
    residuals: BoxedResiduals,
    steps: usize,
    /// The least error so far, and its step.
    best: (f64, usize),
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| {
        if value.abs() > largest {
            value.abs()
        } else {
            largest
        }
    })
}

impl BoxedPoint {
    fn reaches(&self, direction: &Self) -> [f64; 2] {
        [
            longest_step(&self.primal, &direction.primal, STEP_SHARE),
            longest_step(&self.dual, &direction.dual, STEP_SHARE),
        ]
    }

    /// The product of each side after a step.
    fn products<'a>(
        &'a self,
        direction: &'a Self,
        [primal, dual]: [f64; 2],
    ) -> impl Iterator<Item = f64> + 'a {
        let moved = |values: &'a [f64], changes: &'a [f64], length: f64| {
            values
                .iter()
                .zip(changes)
                .map(move |(value, change)| value + length * change)
        };
        moved(&self.primal, &direction.primal, primal)
            .zip(moved(&self.dual, &direction.dual, dual))
            .map(|(one, other)| one * other)
    }
}

impl BoxedResiduals {
    fn new(form: &Form, point: &BoxedPoint) -> Self {
        let count = form.cost.len();
        let mut rows = form.bound.clone();
        let mut costs = Vec::with_capacity(count);
        for variable in 0..count {
            form.add_column(variable, -point.primal[variable], &mut rows);
            costs
                .push(form.cost[variable] - form.dot(variable, &point.rows) - point.dual[variable]);
        }
        add_multiple(&mut costs, 1.0, &point.dual[count..]);

        let sides = point.primal.iter().zip(&point.primal[count..]);
        Self {
            rows,
            costs,
            limits: form
                .limit
                .iter()
                .zip(sides)
                .map(|(limit, (value, room))| limit - value - room)
                .collect(),
        }
    }
}

impl<'f> DirectPath<'f> {
    /// Starts with every product at the same size, and every limit met.
    pub fn new(form: &'f Form) -> Self {
        const START: f64 = 3.0;

        let mut primal = vec![START; form.cost.len()];
        for (value, limit) in primal.iter_mut().zip(&form.limit) {
            *value = START.min(limit / 2.0);
        }
        primal.extend(
            form.limit
                .iter()
                .map(|limit| limit - START.min(limit / 2.0)),
        );

        let mut dual: Vec<_> = primal.iter().map(|value| START * START / value).collect();
        for (dual, cost) in dual.iter_mut().zip(&form.cost) {
            *dual += cost.max(0.0);
        }
        let point = BoxedPoint {
            primal,
            dual,
            rows: vec![0.0; form.bound.len()],
        };
        Self {
            form,
            residuals: BoxedResiduals::new(form, &point),
            point,
            steps: 0,
            best: (f64::INFINITY, 0),
        }
    }

    /// The largest of the relative gap and the residuals.
    pub fn error(&self) -> f64 {
        let terms = self.form.cost.iter().zip(&self.point.primal);
        let size: f64 = terms.map(|(cost, value)| (cost * value).abs()).sum();
        let gap = dot(&self.point.primal, &self.point.dual) / (size + LEAST_SIZE);

        let costs = self
            .residuals
            .costs
            .iter()
            .zip(&self.form.cost)
            .map(|(residual, cost)| residual.abs() / (1.0 + cost.abs()));
        costs.fold(gap.max(largest(&self.residuals.rows)), f64::max)
    }

    /// Newton's direction that changes each product by `change`, and with `residuals` removes those too.
    fn direction(
        &self,
        equations: &Equations<'_>,
        change: Vec<f64>,
        residuals: Option<&BoxedResiduals>,
        allowed: Option<f64>,
    ) -> BoxedPoint {
        let (form, point) = (self.form, &self.point);
        let count = form.cost.len();

        // Each variable moves by its weight times (its price - `pull`).
        let mut pull = residuals.map_or_else(|| vec![0.0; count], |own| own.costs.clone());
        for ((pull, change), value) in pull.iter_mut().zip(&change).zip(&point.primal) {
            *pull -= change / value;
        }
        let limit_residual = |at: usize| residuals.map_or(0.0, |own| own.limits[at]);
        for (at, pull) in pull[..form.limit.len()].iter_mut().enumerate() {
            *pull += (change[count + at] - point.dual[count + at] * limit_residual(at))
                / point.primal[count + at];
        }

        let mut right =
            residuals.map_or_else(|| vec![0.0; form.bound.len()], |own| own.rows.clone());
        for (variable, (weight, pull)) in equations.weights.iter().zip(&pull).enumerate() {
            form.add_column(variable, weight * pull, &mut right);
        }
        let rows = equations.solve(right, allowed);

        let mut primal = Vec::with_capacity(change.len());
        primal.extend(
            equations
                .weights
                .iter()
                .zip(&pull)
                .enumerate()
                .map(|(variable, (weight, pull))| weight * (form.dot(variable, &rows) - pull)),
        );
        for at in 0..form.limit.len() {
            primal.push(limit_residual(at) - primal[at]);
        }
        let mut dual = change;
        for (((own, moved), value), price) in dual
            .iter_mut()
            .zip(&primal)
            .zip(&point.primal)
            .zip(&point.dual)
        {
            *own = (*own - price * moved) / value;
        }
        BoxedPoint { primal, dual, rows }
    }

    fn weights(&self) -> Vec<f64> {
        let mut stiffness: Vec<_> = self
            .point
            .dual
            .iter()
            .zip(&self.point.primal)
            .map(|(dual, value)| dual / value)
            .collect();
        let of_limits = stiffness.split_off(self.form.cost.len());
        add_multiple(&mut stiffness, 1.0, &of_limits);
        stiffness
            .into_iter()
            .map(|own| (own + REGULARISATION).recip())
            .collect()
    }

    pub fn step(&mut self, control: &Control) -> Step {
        if control.expired() {
            return Step::OutOfTime;
        }
        if !self.try_step() {
            return Step::Stalled;
        }
        control.share(
            PHASE,
            (-self.error().log10() / DIGITS_SOUGHT).clamp(0.0, 1.0),
        );
        Step::Taken
    }

    /// The predictor and its corrector, with the mean product that they aim at.
    fn mehrotra_direction(
        &self,
        equations: &Equations<'_>,
        mu: f64,
        allowed: f64,
    ) -> (BoxedPoint, f64) {
        let point = &self.point;

        // The predictor only sets the target, so it needs few digits unless a border has spoilt them.
        let rough = (!self.form.border.is_empty()).then_some(PREDICTOR_TIMES * allowed);
        let mut change: Vec<_> = point
            .primal
            .iter()
            .zip(&point.dual)
            .map(|(value, dual)| -value * dual)
            .collect();
        let predictor = self.direction(equations, change.clone(), Some(&self.residuals), rough);
        let reached = point
            .products(&predictor, point.reaches(&predictor))
            .sum::<f64>()
            / point.primal.len() as f64;
        // Mehrotra's rule: a predictor that gets far needs little centring.
        let target = mu * (reached / mu).powi(3).clamp(LEAST_CENTRING, 1.0);

        // The corrector also makes up for the second-order term that the predictor left out.
        for ((change, primal), dual) in change
            .iter_mut()
            .zip(&predictor.primal)
            .zip(&predictor.dual)
        {
            *change += target - primal * dual;
        }
        drop(predictor);
        (
            self.direction(equations, change, Some(&self.residuals), Some(allowed)),
            target,
        )
    }

    /// A few sides near their boundary cut a step short, and a corrector moves just those. Returns the lengths too.
    fn with_gondzio_correctors(
        &self,
        equations: &Equations<'_>,
        mut direction: BoxedPoint,
        target: f64,
        allowed: f64,
    ) -> (BoxedPoint, [f64; 2]) {
        let point = &self.point;
        let [low, high] = CENTRAL_RANGE.map(|share| share * target);
        let mut lengths = point.reaches(&direction);
        for _ in 0..MOST_CORRECTORS {
            if lengths[0].min(lengths[1]) >= LONG_ENOUGH {
                break;
            }

            // A large product does no harm, so the pull on it is limited.
            let products = point.products(
                &direction,
                lengths.map(|length| (length + AMBITION).min(1.0)),
            );
            let change = products.map(|product| (product.clamp(low, high) - product).max(-high));
            let mut corrected = self.direction(equations, change.collect(), None, Some(allowed));
            add_multiple(&mut corrected.primal, 1.0, &direction.primal);
            add_multiple(&mut corrected.dual, 1.0, &direction.dual);
            add_multiple(&mut corrected.rows, 1.0, &direction.rows);

            let longer = point.reaches(&corrected);
            if longer[0] + longer[1] < lengths[0] + lengths[1] + LEAST_GAIN * AMBITION {
                break;
            }
            (direction, lengths) = (corrected, longer);
        }
        (direction, lengths)
    }

    /// Returns whether a step could be taken.
    fn try_step(&mut self) -> bool {
        if self.steps >= MOST_STEPS.min(self.best.1 + PATIENCE) || self.form.bound.is_empty() {
            return false;
        }
        let Some(equations) = Equations::new(self.form, self.weights()) else {
            return false;
        };
        let mu = dot(&self.point.primal, &self.point.dual) / self.point.primal.len() as f64;
        let allowed = (SOLVE_SHARE * largest(&self.residuals.rows).max(mu))
            .clamp(LEAST_RESIDUAL, MOST_RESIDUAL);

        let (direction, target) = self.mehrotra_direction(&equations, mu, allowed);
        let (direction, lengths) =
            self.with_gondzio_correctors(&equations, direction, target, allowed);
        if !(dot(&direction.primal, &direction.dual) + mu).is_finite() {
            return false;
        }
        add_multiple(&mut self.point.primal, lengths[0], &direction.primal);
        add_multiple(&mut self.point.dual, lengths[1], &direction.dual);
        add_multiple(&mut self.point.rows, lengths[1], &direction.rows);
        self.residuals = BoxedResiduals::new(self.form, &self.point);
        self.steps += 1;

        // The gap can stay put for long while the residuals fall, so both count as progress.
        let progress = mu * (largest(&self.residuals.rows) + LEAST_RESIDUAL);
        if progress < PROGRESS_SHARE * self.best.0 {
            self.best = (progress, self.steps);
        }

        true
    }

    pub fn estimate(&self, scaled: &Scaled<'_>) -> Estimate {
        let BoxedPoint { primal, dual, rows } = &self.point;
        let count = self.form.cost.len();
        let is_open = |side: usize| primal.get(side).is_none_or(|value| *value > dual[side]);
        self.form
            .estimate(scaled, primal, rows, is_open, |variable| {
                is_open(count + variable)
            })
    }
}
