//! The bounds of a bargain.
//!
//! Terms: multipliers give each entity a *gain weight* w. *S* is the most that the gains can add up
//! to when each counts with its gain weight. The *log product* is the sum of bargaining weight
//! times the logarithm of the gain.

use rayon::prelude::*;

use super::bounds::{ENTITIES_A_TASK, charges};
use crate::model::{Model, Multipliers};
use crate::number::{Rational, ln_bounds};

/// Terms of the log product are rounded up this many bits below the weights, to keep their sum short.
const TERM_BITS: i32 = 80;

/// A bargaining problem: what each entity pays alone, and the two slacks.
#[derive(Clone, Copy)]
pub(crate) struct Game<'a> {
    pub model: &'a Model,
    pub standalone_costs: &'a [Rational],
    pub eps1: &'a Rational,
    pub eps2: &'a Rational,
}

impl Game<'_> {
    /// The terms of S, one for each entity; `None` if the prices are not valid.
    fn gain_terms(&self, multipliers: &Multipliers) -> Option<Vec<Rational>> {
        let weights = &multipliers.gain_weights;
        let charges = charges(self.model, &multipliers.prices, self.eps1, |entity| {
            &weights[entity]
        })
        .ok()?;
        let terms = charges.into_iter().zip(weights).zip(self.standalone_costs);
        Some(
            terms
                .map(|((charge, weight), alone)| weight * alone - charge)
                .collect(),
        )
    }

    /// S; `None` if the prices are not valid.
    pub fn most_weighted_gain(&self, multipliers: &Multipliers) -> Option<Rational> {
        Some(self.gain_terms(multipliers)?.iter().sum())
    }

    /// An upper bound on the log product over the entities that `may_gain`; `None` if one of them
    /// has no gain weight, or the prices are not valid.
    pub fn log_ceiling(&self, multipliers: &Multipliers, may_gain: &[bool]) -> Option<Rational> {
        let lightest = (0..self.model.entity_count())
            .map(|entity| self.model.weight(entity))
            .min()?;
        let bits = (TERM_BITS - lightest.exponent()).max(0) as usize;

        let term = |(entity, term): (usize, Rational)| {
            if !may_gain[entity] {
                return Some(term.round_up(bits));
            }
            let power = self.model.weight(entity);
            let weight = &multipliers.gain_weights[entity];
            let best = weight
                .is_positive()
                .then(|| (power / weight).max(self.eps2.clone()))?;
            Some((term + power * ln_bounds(&best).1 - weight * best).round_up(bits))
        };

        self.gain_terms(multipliers)?
            .into_par_iter()
            .with_min_len(ENTITIES_A_TASK)
            .enumerate()
            .map(term)
            .sum()
    }

    /// Bounds on the log product of the gains that are above 0.
    pub fn log_product(&self, gains: &[Rational]) -> (Rational, Rational) {
        let gainers = gains
            .iter()
            .enumerate()
            .filter(|(_, gain)| gain.is_positive());
        let term = |(entity, gain)| {
            let (low, high) = ln_bounds(gain);
            (
                low * self.model.weight(entity),
                high * self.model.weight(entity),
            )
        };
        let (lows, highs): (Vec<_>, Vec<_>) = gainers.map(term).unzip();
        (lows.iter().sum(), highs.iter().sum())
    }

    /// How far the upper bound may lie above the log product.
    pub fn tolerance(&self) -> Rational {
        let weights: Rational = (0..self.model.entity_count())
            .map(|entity| self.model.weight(entity))
            .sum();
        weights / Rational::from(100_000_000)
    }

    /// With side payments, the gain of `members` for each unit of weight, once those who would get
    /// less have `eps2` each.
    pub fn gain_per_weight(&self, members: &[usize], saving: &Rational) -> Rational {
        let mut weights: Vec<_> = members
            .iter()
            .map(|member| self.model.weight(*member))
            .collect();
        weights.sort();

        let mut left = saving.clone();
        let mut weight_left: Rational = weights.iter().copied().sum();
        for weight in &weights[..weights.len() - 1] {
            if self.eps2.is_zero() || &left * *weight >= self.eps2 * &weight_left {
                break;
            }
            left -= self.eps2;
            weight_left -= *weight;
        }
        left / weight_left
    }
}
