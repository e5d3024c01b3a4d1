//! The bounds of a bargain whose goal is linear in the gains.
//!
//! Any multipliers show that the gains u, each counted with its gain weight w, add up to at most S
//! (see `game`). With every gain at least eps2, that bounds a weighted sum of gains, and their least.

use serde::{Deserialize, Serialize};

use super::{BargainRule, Bounds, Game};
use crate::model::{Model, Multipliers};
use crate::number::{Rational, ZERO};

/// What is made greatest. Each list has an entry for each entity, which is 0 if it is left out.
pub(crate) enum GainGoal {
    /// The sum of the gains, each times its factor.
    Sum(Vec<Rational>),
    /// The least of the gains, each over its yardstick, of which only bounds may be known.
    Least(Vec<Bounds>),
}

impl GainGoal {
    /// `ideals` count only under Kalai and Smorodinsky's rule.
    pub fn of(rule: BargainRule, model: &Model, may_gain: &[bool], ideals: &[Bounds]) -> Self {
        let weight = |(entity, may): (usize, &bool)| {
            if *may {
                model.weight(entity).clone()
            } else {
                Rational::ZERO
            }
        };
        let weights = may_gain.iter().enumerate().map(weight);
        match rule {
            BargainRule::KalaiSmorodinsky => Self::Least(ideals.to_vec()),
            BargainRule::Egalitarian => Self::Least(weights.map(Bounds::exactly).collect()),
            _ => Self::Sum(weights.collect()),
        }
    }

    /// The sum of the gains of some entities.
    pub fn gains_of(model: &Model, counts: impl Fn(usize) -> bool) -> Self {
        Self::Sum(
            (0..model.entity_count())
                .map(|entity| i32::from(counts(entity)).into())
                .collect(),
        )
    }

    /// What these gains are proved to earn.
    pub fn floor(&self, gains: &[Rational]) -> Rational {
        match self {
            Self::Sum(factors) => super::bounds::dot(factors, gains),
            Self::Least(yardsticks) => {
                let counted = gains
                    .iter()
                    .zip(yardsticks)
                    .filter(|(_, own)| own.upper.is_positive());
                counted
                    .map(|(gain, own)| gain / &own.upper)
                    .min()
                    .unwrap_or_default()
            }
        }
    }

    /// What no deal can pass, if these multipliers prove anything.
    pub fn ceiling(&self, game: Game<'_>, multipliers: &Multipliers) -> Option<Rational> {
        let weights = &multipliers.gain_weights;
        // This much is left once everybody has eps2.
        let spare =
            game.most_weighted_gain(multipliers)? - game.eps2 * weights.iter().sum::<Rational>();
        let yardsticks = match self {
            Self::Sum(factors) => {
                let is_covered = weights
                    .iter()
                    .zip(factors)
                    .all(|(weight, factor)| weight >= factor);
                return is_covered.then(|| spare + game.eps2 * factors.iter().sum::<Rational>());
            }
            Self::Least(yardsticks) if yardsticks.iter().all(|own| own.upper.is_zero()) => {
                return Some(Rational::ZERO);
            }
            Self::Least(yardsticks) => yardsticks.iter().map(|own| &own.lower),
        };

        // Any set of entities gives a bound. The best holds those whose share passes eps2 first.
        let mut counted: Vec<_> = yardsticks
            .zip(weights)
            .filter(|(yardstick, weight)| yardstick.is_positive() && weight.is_positive())
            .collect();
        counted.sort_by(|one, other| other.0.cmp(one.0));
        let (mut available, mut pace, mut least) = (spare, Rational::ZERO, None);
        for (at, (yardstick, weight)) in counted.iter().enumerate() {
            available += game.eps2 * *weight;
            pace += *yardstick * *weight;
            if game.eps2.is_positive() || at + 1 == counted.len() {
                least = least.into_iter().chain([&available / &pace]).min();
            }
        }
        least
    }
}

/// The most that an entity could gain, if that needs no multipliers: unless it sells, all its cost alone.
pub(crate) fn plain_ideal<'a>(game: Game<'a>, entity: usize) -> Option<&'a Rational> {
    (!game.model.sells(entity)).then(|| &game.standalone_costs[entity])
}

/// The multipliers that bound one entity's ideal. They list only what is above 0, by position.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct IdealProof {
    pub entity: usize,
    w: Vec<(usize, Rational)>,
    y: Vec<(usize, Rational)>,
    pi: Vec<(usize, Rational)>,
}

impl IdealProof {
    pub fn new(
        entity: usize,
        Multipliers {
            gain_weights,
            prices,
        }: Multipliers,
    ) -> Self {
        let [w, y, pi] = [gain_weights, prices.demand, prices.stock].map(|dense| {
            dense
                .into_iter()
                .enumerate()
                .filter(|(_, own)| own.is_positive())
                .collect()
        });
        Self { entity, w, y, pi }
    }

    /// `None` if they do not fit the model, or prove nothing.
    pub fn ceiling(&self, game: Game<'_>) -> Option<Rational> {
        let model = game.model;
        let mut dense = Multipliers::zero(model);
        let lists = [
            (&self.w, &mut dense.gain_weights),
            (&self.y, &mut dense.prices.demand),
            (&self.pi, &mut dense.prices.stock),
        ];
        for (sparse, dense) in lists {
            for (at, own) in sparse {
                *dense.get_mut(*at).filter(|_| *own > ZERO)? = own.clone();
            }
        }
        let is_sound = self.entity < model.entity_count()
            && self.y.iter().all(|(pair, _)| model.is_queue(*pair));
        GainGoal::gains_of(model, |entity| entity == self.entity)
            .ceiling(game, &dense)
            .filter(|_| is_sound)
    }
}
