//! What an axis measures.

use crate::error::{Error, Result, quote};
use crate::model::Model;
use crate::number::Rational;

/// What one axis of a [`Region`](super::Region) measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axis {
    /// One entity's demand for one commodity.
    Queue {
        /// The entity.
        entity: usize,
        /// The commodity.
        commodity: usize,
    },
    /// The total demand for a commodity, shared among the entities as in the model.
    Total(usize),
}

impl Axis {
    /// Reads `ENTITY`, `ENTITY.COMMODITY` or `COMMODITY`.
    ///
    /// # Errors
    /// If the model has no such queue or commodity.
    pub fn named(model: &Model, name: &str) -> Result<Self> {
        let queue = model.find_pair(name).map(|pair| Self::of_pair(model, pair));
        queue
            .or_else(|| model.find_commodity(name).map(Self::Total))
            .ok_or_else(|| {
                let pairs: Vec<_> = (0..model.pair_count())
                    .map(|pair| model.pair_name(pair))
                    .collect();
                Error::unknown(
                    "axis",
                    name,
                    model
                        .commodity_names()
                        .iter()
                        .chain(pairs.iter().map(String::as_str)),
                )
            })
    }

    pub(crate) fn of_pair(model: &Model, pair: usize) -> Self {
        let (entity, commodity) = model.split(pair);
        Self::Queue { entity, commodity }
    }

    /// The name that [`Self::named`] reads.
    pub fn name(self, model: &Model) -> String {
        match self {
            Self::Queue { entity, commodity } => model.pair_name(model.pair(entity, commodity)),
            Self::Total(commodity) => model.commodity_name(commodity).into(),
        }
    }

    /// Each pair's share of one unit on this axis, and the model's own place on it.
    pub(super) fn shares(self, model: &Model) -> Result<(Vec<Rational>, Rational)> {
        let mut shares = vec![Rational::ZERO; model.pair_count()];
        let place = match self {
            Self::Queue { entity, commodity } => {
                shares[model.pair(entity, commodity)] = Rational::ONE;
                model.demand(entity, commodity).clone()
            }
            Self::Total(commodity) => {
                let pairs = (0..model.entity_count()).map(|entity| model.pair(entity, commodity));
                let total: Rational = pairs.clone().map(|pair| &model.demands()[pair]).sum();
                if total.is_zero() {
                    let cause = format!(
                        "nobody demands {}, so its total has no shares",
                        quote(&self.name(model))
                    );
                    return Err(Error::invalid(cause, "use ENTITY.COMMODITY for this axis"));
                }
                for pair in pairs {
                    shares[pair] = &model.demands()[pair] / &total;
                }
                total
            }
        };
        Ok((shares, place))
    }
}
