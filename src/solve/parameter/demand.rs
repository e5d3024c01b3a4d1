//! Demand that moves with a parameter, and what has been proved of how far it can go.
//!
//! The margin is the highest parameter from the demand along (1, ..., 1), and the scale is that from
//! 0 through the demand. Whatever an engine finds goes through the two bounds of `proof`.

use std::borrow::Cow;

use crate::formulation::{Needs, unit_prices, use_spare};
use crate::model::{Model, Policy, Prices};
use crate::number::{ONE, Rational};
use crate::proof::Bounds;
use crate::proof::bounds::{dot, is_precise, most_worth, received, side_by_side, within_share};
use crate::proof::flows::{breach_in_units, is_well_formed};

/// At the parameter t a queue needs `base + t * direction`. Each list has an entry for every pair,
/// which is 0 where it is no queue. Some direction is above 0.
pub(crate) struct ParametricDemand<'a> {
    pub is_queue: Vec<bool>,
    pub base: Cow<'a, [Rational]>,
    pub direction: Vec<Rational>,
    /// The parameter of the model's own demand. Close bounds lie on one side of it.
    pub present: Rational,
}

/// What a search must find besides the bounds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Bounds,
    /// Any policy that earns the lower one.
    Policy,
    /// One whose queues then get the highest parameters that they can, lowest first. Past this many
    /// `levels`, it is only sure that none could get more unless another got less.
    Balanced {
        levels: usize,
    },
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum SearchEnd {
    /// The bounds are as close as was asked.
    Settled,
    /// No parameter can be served.
    Infeasible,
    #[default]
    OutOfTime,
}

/// Bounds on the highest parameter. Each is absent until it has its evidence.
#[derive(Default)]
pub(crate) struct Bracket {
    pub lower: Option<Rational>,
    pub upper: Option<Rational>,
    /// Earns `lower`. An exact engine gives one only on request.
    pub policy: Policy,
    /// They prove `upper`.
    pub prices: Prices,
    pub ending: SearchEnd,
}

impl Bracket {
    /// Keeps a policy if it proves as high a lower bound.
    pub fn raise(&mut self, floor: Option<(Rational, Policy)>) {
        if let Some((floor, policy)) = floor
            && self.lower.as_ref().is_none_or(|lower| floor >= *lower)
        {
            self.lower = Some(floor);
            self.policy = policy;
        }
    }

    /// Keeps prices if they prove as low an upper bound.
    pub fn cap(&mut self, ceiling: Option<(Rational, Prices)>) {
        if let Some((ceiling, prices)) = ceiling
            && self.upper.as_ref().is_none_or(|upper| ceiling <= *upper)
        {
            self.upper = Some(ceiling);
            self.prices = prices;
        }
    }

    pub fn bounds(&self) -> Option<Bounds> {
        Some(Bounds {
            lower: self.lower.clone()?,
            upper: self.upper.clone()?,
        })
    }
}

impl<'a> ParametricDemand<'a> {
    /// From `base` along (1, ..., 1), over the model's queues.
    pub fn even(model: &Model, base: Cow<'a, [Rational]>) -> Self {
        let is_queue: Vec<_> = (0..model.pair_count())
            .map(|pair| model.is_queue(pair))
            .collect();
        let direction = is_queue
            .iter()
            .map(|is_queue| Rational::from(i32::from(*is_queue)))
            .collect();
        Self {
            is_queue,
            base,
            direction,
            present: Rational::ZERO,
        }
    }

    /// From 0 through the demand, so that the parameter is a factor on it.
    pub fn proportional(model: &Model) -> Self {
        Self {
            is_queue: model.demands().iter().map(Rational::is_positive).collect(),
            base: vec![Rational::ZERO; model.pair_count()].into(),
            direction: model.demands().to_vec(),
            present: Rational::ONE,
        }
    }

    pub fn needs(&self) -> Needs<'_> {
        Needs {
            is_queue: &self.is_queue,
            base: &self.base,
            direction: &self.direction,
        }
    }

    /// The lower bound that `policy` proves, if it is valid.
    pub fn floor(&self, model: &Model, policy: Policy) -> Option<(Rational, Policy)> {
        Some((self.floor_in_units(model, &policy, &ONE)?, policy))
    }

    /// The same for a policy whose every number has been multiplied by `scale`.
    pub fn floor_in_units(
        &self,
        model: &Model,
        policy: &Policy,
        scale: &Rational,
    ) -> Option<Rational> {
        let (breach, received) = side_by_side(
            model,
            || breach_in_units(model, policy, scale),
            || is_well_formed(model, policy).then(|| received(model, policy)),
        );
        let received = received?;
        if breach.is_some() {
            return None;
        }

        let mut least = None;
        for ((received, base), direction) in
            received.into_iter().zip(&*self.base).zip(&self.direction)
        {
            let slack = received - base * scale;
            if direction.is_positive() {
                least = least.into_iter().chain([slack / direction]).min();
            } else if slack.is_negative() {
                return None;
            }
        }
        Some(least? / scale)
    }

    /// The upper bound that `prices` prove, if they are valid.
    pub fn ceiling(&self, model: &Model, prices: Prices) -> Option<(Rational, Prices)> {
        let pace = Some(dot(&prices.demand, &self.direction)).filter(Rational::is_positive)?;
        let surplus = most_worth(model, &prices)? - dot(&prices.demand, &*self.base);
        Some((surplus / pace, prices))
    }

    /// Equal prices, and a policy in which nobody helps another, bound any model.
    pub fn add_simplest_bounds(&self, model: &Model, bracket: &mut Bracket) {
        if bracket.upper.is_none() {
            bracket.cap(self.ceiling(model, unit_prices(model, |pair| self.is_queue[pair])));
        }
        if bracket.lower.is_none() {
            let mut policy = Policy::default();
            use_spare(model, &mut policy, |_, pair| self.is_queue[pair]);
            bracket.raise(self.floor(model, policy));
        }
    }

    /// Whether the bounds are equal, or are close and lie on one side of the present demand.
    pub fn is_settled(&self, bracket: &Bracket, tolerance: Option<&Rational>) -> bool {
        let (Some(lower), Some(upper)) = (&bracket.lower, &bracket.upper) else {
            return false;
        };
        self.is_close(lower, upper, &bracket.prices, tolerance)
    }

    /// The same for bounds on their own. `prices` prove `upper`.
    pub fn is_close(
        &self,
        lower: &Rational,
        upper: &Rational,
        prices: &Prices,
        tolerance: Option<&Rational>,
    ) -> bool {
        let prices = &prices.demand;
        let is_close = || match tolerance {
            Some(tolerance) => within_share(lower, upper, tolerance),
            None => is_precise(
                lower,
                upper,
                &(dot(prices, &*self.base) / dot(prices, &self.direction)),
            ),
        };
        lower == upper || (*lower > self.present || *upper < self.present) && is_close()
    }
}
