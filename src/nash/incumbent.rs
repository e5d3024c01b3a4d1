//! The best deal and the best upper bound found so far, for a known set of entities who cannot gain.

use super::{Deal, Obstacle};
use crate::model::Multipliers;
use crate::number::Rational;
use crate::proof::Game;

#[derive(Clone)]
pub(super) struct Incumbent {
    /// Its gain weights are above 0 for those who cannot gain.
    pub no_gain: Multipliers,
    pub may_gain: Vec<bool>,
    /// Each with the bound that it proves on the log product.
    pub deal: Option<(Rational, Deal)>,
    pub upper: Option<(Rational, Multipliers)>,
}

pub(super) enum Negotiation {
    Found(Box<Incumbent>),
    Blocked(Box<Obstacle>),
}

impl From<Incumbent> for Negotiation {
    fn from(incumbent: Incumbent) -> Self {
        Self::Found(incumbent.into())
    }
}

impl Incumbent {
    pub fn new(no_gain: Multipliers) -> Self {
        let may_gain = no_gain.gain_weights.iter().map(Rational::is_zero).collect();
        Self {
            no_gain,
            may_gain,
            deal: None,
            upper: None,
        }
    }

    /// Keeps the deal if all who may gain do, nobody gets less than `eps2`, and it is the best yet.
    /// Returns whether it was valid.
    pub fn improve_deal(&mut self, game: Game<'_>, deal: Option<Deal>) -> bool {
        let is_fair =
            |(gain, may): (&Rational, &bool)| gain >= game.eps2 && gain.is_positive() == *may;
        let Some(mut deal) = deal.filter(|deal| deal.gains.iter().zip(&self.may_gain).all(is_fair))
        else {
            return false;
        };

        let (low, high) = game.log_product(&deal.gains);
        if self.deal.as_ref().is_none_or(|(best, _)| low >= *best) {
            let has_sign = low.is_positive() || high.is_negative();
            deal.log_product = if has_sign {
                ((&low + high) / Rational::from(2)).to_f64()
            } else {
                0.0
            };
            self.deal = Some((low, deal));
        }
        true
    }

    pub fn improve_upper_bound(&mut self, game: Game<'_>, multipliers: Multipliers) {
        let ceiling = game.log_ceiling(&multipliers, &self.may_gain);
        if let Some(ceiling) =
            ceiling.filter(|ceiling| self.upper.as_ref().is_none_or(|(best, _)| ceiling < best))
        {
            self.upper = Some((ceiling, multipliers));
        }
    }

    /// Between the bounds, with the upper one as the float that a result shows.
    pub fn gap(&self) -> Option<Rational> {
        let ((low, _), (high, _)) = self.deal.as_ref().zip(self.upper.as_ref())?;
        Some(Rational::from_f64(float_above(high)) - low)
    }

    /// Whether the gap is within the tolerance divided by `margin`.
    pub fn is_within(&self, game: Game<'_>, margin: i64) -> bool {
        self.gap()
            .is_some_and(|gap| gap * Rational::from(margin) <= game.tolerance())
    }

    pub fn is_proved(&self, game: Game<'_>) -> bool {
        self.is_within(game, 1)
    }
}

pub(super) fn float_above(number: &Rational) -> f64 {
    let near = number.to_f64();
    if Rational::from_f64(near) >= *number {
        near
    } else {
        near.next_up()
    }
}
