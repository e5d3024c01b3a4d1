//! The ways that a rule of the user's may send goods, and the limits on them.

use crate::error::{Result, quote};
use crate::model::{Arc, Model};

const BYTES_A_LANE: usize = 64;
/// An amount may pass its limit by this share of it, since a rule adds floats.
const LEEWAY: f64 = 1e-9;

/// One direction of a link, or an entity's way to its own queue.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The sender.
    pub from: usize,
    /// The receiver.
    pub to: usize,
    /// The link's position in the model, from 0. `None` if the entity serves itself.
    pub link: Option<usize>,
    /// The most that all commodities together may take of it. It may be infinite.
    pub capacity: f64,
    /// The most that each commodity may take.
    pub capacities: Vec<f64>,
    /// For each commodity, what arrives of a unit sent.
    pub efficiencies: Vec<f64>,
    /// For each commodity, what the sender pays for a unit sent.
    pub costs: Vec<f64>,
}

/// In the order of senders, and then of receivers. A pool is spelt out.
pub(super) fn routes(model: &Model) -> Result<Vec<Route>> {
    let (network, count) = (model.network(), model.entity_count());
    let total = network.arc_count() + count + network.pools().count() * count * count;
    crate::memory::require(
        total.saturating_mul((2 + model.commodity_count()) * BYTES_A_LANE),
        "the routes",
    )?;

    let pooled = network.pools().flat_map(|link| {
        (0..count * count).map(move |at| Arc {
            link,
            from: at / count,
            to: at % count,
        })
    });
    let arcs = network
        .arcs()
        .chain(pooled.filter(|arc| arc.from != arc.to));
    let mut ways: Vec<_> = arcs
        .map(|arc| (arc.from, arc.to, Some(arc.link)))
        .chain((0..count).map(|entity| (entity, entity, None)))
        .collect();
    ways.sort_unstable();

    let route = |(from, to, link): (usize, usize, Option<usize>)| {
        let terms = network.list();
        let each = |column: usize, default: f64| {
            let of = |commodity| {
                link.and_then(|link| terms.columns()[column].of(link, commodity))
                    .map_or(default, crate::Rational::to_f64)
            };
            (0..model.commodity_count()).map(of).collect()
        };
        let capacity = link
            .and_then(|link| terms.capacity.for_all(link))
            .map_or(f64::INFINITY, crate::Rational::to_f64);
        Route {
            from,
            to,
            link,
            capacity,
            capacities: each(0, f64::INFINITY),
            efficiencies: each(1, 1.0),
            costs: each(2, 0.0),
        }
    };
    Ok(ways.into_iter().map(route).collect())
}

pub(super) fn passes(amount: f64, limit: f64) -> bool {
    amount > limit * (1.0 + LEEWAY)
}

impl Route {
    /// What is wrong with sending these amounts, one for each commodity.
    #[inline]
    pub(super) fn fault(
        &self,
        model: &Model,
        amounts: &[f64],
        is_on: impl Fn(usize) -> bool,
    ) -> Option<String> {
        let total: f64 = amounts.iter().sum();
        let over = amounts
            .iter()
            .zip(&self.capacities)
            .position(|(amount, capacity)| passes(*amount, *capacity));
        let what = if !total.is_finite() || amounts.iter().any(|amount| *amount < 0.0) {
            "an amount that is negative or no number".into()
        } else if passes(total, self.capacity) {
            format!("{total}, above its capacity of {}", self.capacity)
        } else if let Some(commodity) = over {
            format!(
                "{} of {}, above its capacity of {}",
                amounts[commodity],
                quote(model.commodity_name(commodity)),
                self.capacities[commodity]
            )
        } else if let Some(link) = self.link.filter(|link| total > 0.0 && !is_on(*link)) {
            let schedule = &model.schedules()[model.network().list().scheduled[&link]];
            format!(
                "{total} while no mode of the schedule {} that holds it is on",
                quote(schedule.name())
            )
        } else {
            return None;
        };
        Some(format!(
            "the route from {} to {} carries {what}",
            quote(model.entity_name(self.from)),
            quote(model.entity_name(self.to))
        ))
    }
}
