//! One primal-dual interior-point loop for every program.
//!
//! Method: Mehrotra's predictor-corrector steps from an infeasible start. Each variable and its
//! dual aim at a common product mu. A slack with a log term aims at its weight plus mu instead, so
//! the Nash objective needs no cone. The caller takes steps until a point can be proved.
//!
//! Cost: 15 to 30 steps, each with two or three solves of the normal equations (see `normal`).
//! Source: Mehrotra's method, as in Wright's *Primal-Dual Interior-Point Methods*.

mod blocks;

mod forest;
mod matrix;
mod normal;
mod start;

use super::exact::Start;
use super::scaled::{Estimate, Scaled};
use crate::Control;
use normal::Normal;

const MOST_STEPS: usize = 150;

/// The bounded columns and then the rows' slacks, each with its dual; and the free variable.
#[derive(Clone)]
struct Point {
    primal: Vec<f64>,
    dual: Vec<f64>,
    level: f64,
}

impl Point {
    fn weights(&self) -> Vec<f64> {
        self.primal
            .iter()
            .zip(&self.dual)
            .map(|(primal, dual)| primal / dual)
            .collect()
    }
}

/// How far a point is from meeting the equations.
struct Residuals {
    rows: Vec<f64>,
    columns: Vec<f64>,
    level: f64,
}

pub(crate) struct Path<'s> {
    scaled: &'s Scaled<'s>,
    normal: Normal<'s>,
    point: Point,
    /// The product that each pair tends to: 0, or a log term's weight.
    goal: Vec<f64>,
    /// The last two points at which mu had fallen tenfold, with their mu.
    milestones: [(f64, Point); 2],
    first_weights: Vec<f64>,
    /// The share of the starting infeasibility that is left.
    infeasibility: f64,
    steps: usize,
    poor_steps: usize,
}

impl<'s> Path<'s> {
    pub fn new(scaled: &'s Scaled<'s>) -> Self {
        let point = start::point(scaled);
        let goal = [vec![0.0; scaled.bounded_count()], scaled.log_weight.clone()].concat();
        let milestones = [(); 2].map(|()| (f64::INFINITY, point.clone()));
        let normal = Normal::new(scaled);
        let first_weights = point.weights();
        Self {
            scaled,
            normal,
            point,
            goal,
            milestones,
            first_weights,
            infeasibility: 1.0,
            steps: 0,
            poor_steps: 0,
        }
    }

    fn prices(&self) -> &[f64] {
        &self.point.dual[self.scaled.bounded_count()..]
    }

    /// The sum of the distances of the products from their goals, a step along `direction` away.
    fn gap_after(&self, direction: &Point, (primal_step, dual_step): (f64, f64)) -> f64 {
        let Point { primal, dual, .. } = &self.point;
        let distance = |at: usize| {
            let product = (primal[at] + primal_step * direction.primal[at])
                * (dual[at] + dual_step * direction.dual[at]);
            (product - self.goal[at]).abs()
        };
        (0..primal.len()).map(distance).sum()
    }

    fn gap(&self) -> f64 {
        self.gap_after(&self.point, (0.0, 0.0))
    }

    /// The linear objective, and the size that the gap is measured against.
    fn objective(&self) -> (f64, f64) {
        let scaled = self.scaled;
        let bounded = scaled.objective[..scaled.bounded_count()]
            .iter()
            .zip(&self.point.primal);
        let level = scaled
            .level
            .map_or(0.0, |level| scaled.objective[level] * self.point.level);
        let linear = bounded.map(|(gain, value)| gain * value).sum::<f64>() + level;
        let weights: f64 = scaled.log_weight.iter().sum();
        let needs = scaled
            .bound
            .iter()
            .zip(self.prices())
            .map(|(bound, price)| (-bound * price).max(0.0));
        (
            linear,
            if weights > 0.0 {
                weights
            } else {
                linear.abs() + needs.sum::<f64>()
            },
        )
    }

    /// An estimate of the objective's relative error.
    pub fn error(&self) -> f64 {
        (self.gap() / self.objective().1).max(self.infeasibility)
    }

    fn residuals(&self) -> Residuals {
        let scaled = self.scaled;
        let bounded = self.scaled.bounded_count();
        let mut rows = scaled.slacks(&self.point.primal[..bounded]);
        rows.iter_mut()
            .zip(&self.point.primal[bounded..])
            .for_each(|(residual, slack)| *residual -= slack);
        let reduced = |column: usize| scaled.objective[column] - scaled.dot(column, self.prices());
        if let Some(level) = scaled.level {
            scaled.add_column(level, -self.point.level, &mut rows);
        }
        let columns = (0..bounded)
            .map(|column| reduced(column) + self.point.dual[column])
            .collect();
        Residuals {
            rows,
            columns,
            level: scaled.level.map_or(0.0, reduced),
        }
    }

    /// The Newton direction that changes each product by `change`. The solve may leave an error
    /// of `looseness` times each row's slack.
    fn direction(
        &mut self,
        residuals: &Residuals,
        change: &[f64],
        looseness: f64,
        guess: Option<&Point>,
        control: &Control,
    ) -> Point {
        let scaled = self.scaled;
        let bounded = self.scaled.bounded_count();
        let Point { primal, dual, .. } = &self.point;
        let mut moves: Vec<f64> = change
            .iter()
            .zip(dual)
            .map(|(change, dual)| change / dual)
            .collect();
        let mut right: Vec<f64> = moves[bounded..]
            .iter()
            .zip(&residuals.rows)
            .map(|(slack, row)| slack - row)
            .collect();
        for (column, (own, residual)) in moves.iter_mut().zip(&residuals.columns).enumerate() {
            *own += self.normal.weights[column] * residual;
            scaled.add_column(column, *own, &mut right);
        }
        let allowed = primal[bounded..].iter().zip(&residuals.rows);
        let allowed: Vec<_> = allowed
            .map(|(slack, row)| looseness * (slack + 0.1 * row.abs()))
            .collect();
        let guess = guess.map(|guess| (&guess.dual[bounded..], guess.level));
        let (prices, level) = self
            .normal
            .solve(&right, residuals.level, &allowed, guess, control);
        let mut duals = Vec::with_capacity(moves.len());
        for (column, residual) in residuals.columns.iter().enumerate() {
            let priced = scaled.dot(column, &prices);
            moves[column] -= self.normal.weights[column] * priced;
            duals.push(priced - residual);
        }
        for (row, price) in prices.iter().enumerate() {
            moves[bounded + row] -= self.normal.weights[bounded + row] * price;
        }
        duals.extend(prices);
        Point {
            primal: moves,
            dual: duals,
            level,
        }
    }

    /// The longest steps, up to 1, that go only `share` of the way to the boundary.
    fn step_lengths(&self, direction: &Point, share: f64) -> (f64, f64) {
        let longest = |values: &[f64], moves: &[f64]| {
            let fastest = values
                .iter()
                .zip(moves)
                .map(|(value, change)| -change / value)
                .fold(0.0, f64::max);
            (share / fastest).min(1.0)
        };
        (
            longest(&self.point.primal, &direction.primal),
            longest(&self.point.dual, &direction.dual),
        )
    }

    /// Takes one step. Returns false, leaving the point as it was, when no more can be gained.
    ///
    /// It does not aim far past an error of `target`, where slacks would be too thin to round.
    pub fn step(&mut self, target: f64, control: &Control) -> bool {
        let gap = self.gap();
        let mu = gap / self.goal.len() as f64;
        self.steps += 1;
        if self.steps > MOST_STEPS || self.poor_steps >= 6 || !mu.is_normal() || control.expired() {
            return false;
        }
        if mu < 0.1 * self.milestones[1].0 {
            self.milestones.swap(0, 1);
            self.milestones[1] = (mu, self.point.clone());
        }
        let residuals = self.residuals();
        let pairs = self.point.primal.iter().zip(&self.point.dual);
        if !self.normal.prepare(
            self.point.weights(),
            &self.point.dual[self.scaled.bounded_count()..],
            mu,
        ) {
            return false;
        }
        let mut change: Vec<f64> = pairs
            .zip(&self.goal)
            .map(|((primal, dual), goal)| goal - primal * dual)
            .collect();
        let predictor = self.direction(&residuals, &change, 5.0, None, control);
        let reach = self.step_lengths(&predictor, 1.0);
        let centring = (self.gap_after(&predictor, reach) / gap)
            .powi(2)
            .max(0.3 * target / self.error())
            .clamp(1e-4, 1.0);
        // A predictor that is cut very short says little about the curvature.
        let trust = (4.0 * reach.0.min(reach.1)).min(1.0);
        for (at, change) in change.iter_mut().enumerate() {
            *change += centring * mu - trust * predictor.primal[at] * predictor.dual[at];
        }
        let direction = self.direction(&residuals, &change, 0.5, Some(&predictor), control);
        let (primal_step, dual_step) = self.step_lengths(&direction, 0.99);
        let after = self.gap_after(&direction, (primal_step, dual_step));
        if !(after + direction.level).is_finite() {
            return false;
        }
        let advance = |values: &mut [f64], moves: &[f64], step: f64| {
            values
                .iter_mut()
                .zip(moves)
                .for_each(|(value, change)| *value += step * change);
        };
        advance(&mut self.point.primal, &direction.primal, primal_step);
        advance(&mut self.point.dual, &direction.dual, dual_step);
        self.point.level += primal_step * direction.level;
        let shortest = primal_step.min(dual_step);
        self.infeasibility *= 1.0 - shortest;
        self.poor_steps = if shortest < 0.03 {
            self.poor_steps + 1
        } else {
            self.poor_steps.saturating_sub(1)
        };
        let value = self.objective().0;
        match self.scaled.level {
            Some(_) => control.bounds(
                "interior point",
                self.scaled.unscaled_objective(value),
                self.scaled.unscaled_objective(value + after),
            ),
            None => control.share(
                "interior point",
                (self.error().log10() / -9.0).clamp(0.0, 1.0),
            ),
        }
        true
    }

    /// Whether the slack under some logarithm has all but vanished. That suggests it must be 0.
    pub fn has_collapsed(&self) -> bool {
        let slacks = self.point.primal[self.scaled.bounded_count()..]
            .iter()
            .zip(&self.scaled.bound);
        slacks
            .zip(&self.scaled.log_weight)
            .any(|((slack, bound), weight)| *weight > 0.0 && *slack < 1e-7 * bound)
    }

    /// Steps until the error is at most `target`. Returns false if it cannot get there.
    pub fn advance_to(&mut self, target: f64, control: &Control) -> bool {
        while self.step(target, control) {
            if self.error() <= target {
                return true;
            }
        }
        false
    }

    /// The present point. A variable is in use if it has grown far above its dual since the start.
    /// Where neither has left the other that far behind, it is the one that has lately changed less
    /// (Tapia's indicator). Neither test depends on units.
    pub fn estimate(&self) -> Estimate {
        let now = &self.point;
        let before = &self.milestones[0].1;
        let bounded = self.scaled.bounded_count();
        let change = |now: f64, before: f64| now.max(before) / now.min(before);
        let far = self.error().powf(-0.75).max(1e3);
        let in_use = |at: usize| match now.primal[at] / now.dual[at] / self.first_weights[at] {
            lead if lead > far => true,
            lead if lead * far < 1.0 => false,
            _ => change(now.primal[at], before.primal[at]) < change(now.dual[at], before.dual[at]),
        };
        let level = self.scaled.level;
        Estimate {
            values: now.primal[..bounded]
                .iter()
                .copied()
                .chain(level.map(|_| now.level))
                .collect(),
            slacks: now.primal[bounded..].to_vec(),
            prices: self.prices().to_vec(),
            column_used: (0..bounded)
                .map(in_use)
                .chain(level.map(|_| true))
                .collect(),
            row_loose: (bounded..now.primal.len())
                .map(|at| self.goal[at] > 0.0 || in_use(at))
                .collect(),
        }
    }

    /// The values with the unused columns at 0, and the others moved to make up for them and for
    /// the error of inexact steps. A column far larger than the slack of its rows stays, since it
    /// may be needed after all.
    pub fn purified(&mut self, estimate: &Estimate, control: &Control) -> Vec<f64> {
        let scaled = self.scaled;
        let mut values = estimate.values.clone();
        let mut weights = self.point.weights();
        let bounded = scaled.bounded_count();
        for column in (0..bounded).filter(|column| !estimate.column_used[*column]) {
            let is_slight = |(row, entry): &(u32, f64)| {
                (entry * values[column]).abs() < 300.0 * estimate.slacks[*row as usize]
            };
            if scaled.column(column).iter().all(is_slight) {
                values[column] = 0.0;
                weights[column] = 0.0;
            }
        }
        if !self.normal.prepare(
            weights,
            &estimate.prices,
            self.gap() / self.goal.len() as f64,
        ) {
            return estimate.values.clone();
        }
        // Every need keeps some room for the rounding of probabilities.
        let mut wanted: Vec<_> = estimate
            .slacks
            .iter()
            .zip(&scaled.bound)
            .map(|(slack, bound)| slack.max(-1e-12 * bound))
            .collect();
        let allowed: Vec<_> = wanted.iter().map(|slack| 0.3 * slack).collect();
        // Large weights magnify the rounding of one pass, and the next takes that out.
        for _ in 0..3 {
            let right: Vec<_> = wanted
                .iter()
                .zip(scaled.slacks(&values))
                .map(|(wanted, slack)| wanted - slack)
                .collect();
            if right
                .iter()
                .zip(&allowed)
                .all(|(error, allowed)| *error <= 2.0 * allowed)
            {
                break;
            }
            let (prices, level) = self.normal.solve(&right, 0.0, &allowed, None, control);
            let (columns, slacks) = self.normal.weights.split_at(bounded);
            for (column, (value, weight)) in values.iter_mut().zip(columns).enumerate() {
                *value -= weight * scaled.dot(column, &prices);
            }
            values[bounded..]
                .iter_mut()
                .for_each(|value| *value += level);
            wanted
                .iter_mut()
                .zip(slacks)
                .zip(prices)
                .for_each(|((wanted, weight), price)| *wanted -= weight * price);
        }
        values
    }

    /// Where an exact solve should start. Inexact steps leave each row off by a share of its slack,
    /// and purifying mends that, unless the program has no interior.
    pub fn exact_start(&mut self, control: &Control) -> Start {
        let mut estimate = self.estimate();
        if !self.scaled.program.is_small() {
            let purified = self.purified(&estimate, control);
            let faults = |values: &[f64]| {
                let slacks = self
                    .scaled
                    .slacks(values)
                    .into_iter()
                    .zip(&estimate.row_loose);
                let columns = values[..self.scaled.bounded_count()]
                    .iter()
                    .copied()
                    .zip(&estimate.column_used);
                columns
                    .chain(slacks)
                    .filter(|(value, in_use)| **in_use && (*value < 0.0 || value.is_nan()))
                    .count()
            };
            if faults(&purified) < faults(&estimate.values) {
                estimate.values = purified;
            }
        }
        self.scaled.start(&estimate)
    }
}
