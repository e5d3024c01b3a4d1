//! Who serves a request: the policy as an event simulator needs it.

use std::collections::BTreeMap;

use rand::Rng;

use super::alias::{AliasTable, AliasTables};
use crate::model::{Model, Policy, Service};
use crate::number::Rational;
use crate::proof::bounds::output;
use crate::proof::flows::arrival;
use crate::proof::shares::with_flows;

/// The chance that a request at `to` is served by `from`: its share of all that `to` gets. They are in
/// the order of `to`, and add up to 1 for each entity that gets any of a commodity.
///
/// If `from` relays, the request may go on from there by that entity's own chances.
///
/// # Panics
/// If the policy is not one of this model.
pub fn routing(model: &Model, policy: &Policy) -> Vec<Service> {
    let policy = &*with_flows(model, policy);
    let mut received = BTreeMap::<(usize, usize), Rational>::new();
    let mut add = |from: usize, to: usize, commodity: usize, amount: Rational| {
        if amount.is_positive() {
            *received
                .entry((model.pair(to, commodity), from))
                .or_default() += amount;
        }
    };

    // A relay draws on all that it holds, whomever that is for.
    for flow in &policy.flows {
        if flow.link.is_some() || !model.relays(flow.to) {
            add(flow.from, flow.to, flow.commodity, arrival(model, flow));
        }
    }
    for (pair, own) in output(model, policy).into_iter().enumerate() {
        let (entity, commodity) = model.split(pair);
        if model.relays(entity) {
            add(entity, entity, commodity, own);
        }
    }

    let received: Vec<_> = received.into_iter().collect();
    let chances = received
        .chunk_by(|one, other| one.0.0 == other.0.0)
        .flat_map(|own| {
            let total: Rational = own.iter().map(|(_, amount)| amount).sum();
            own.iter().map(move |((pair, from), amount)| {
                let (to, commodity) = model.split(*pair);
                Service {
                    from: *from,
                    to,
                    commodity,
                    probability: amount / &total,
                }
            })
        });
    chances.collect()
}

/// By pair, the servers of its requests. A queue that gets nothing has none.
pub(super) fn servers(model: &Model, policy: &Policy) -> Vec<super::sampler::Outcomes> {
    let mut servers = vec![Vec::new(); model.pair_count()];
    for share in routing(model, policy) {
        servers[model.pair(share.to, share.commodity)]
            .push((share.from as u32, share.probability.to_f64()));
    }
    servers
}

/// Draws from a policy's [`routing`], in constant time a draw.
///
/// ```
/// use rand::SeedableRng;
/// let model = coopnet::io::parse_model("{entities: [{name: desk, supply: 2}, {name: calls, demand: 1}], links: all}")?;
/// let router = coopnet::simulate::Router::new(&model, &coopnet::policy(&model, &Default::default())?.policy);
/// assert_eq!(router.server(1, 0, &mut rand::rngs::StdRng::seed_from_u64(1)), Some(0));
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Router {
    tables: AliasTables,
    servers: Vec<Option<AliasTable>>,
    commodities: usize,
}

impl Router {
    /// Prepares the draws.
    ///
    /// # Panics
    /// If the policy is not one of this model.
    pub fn new(model: &Model, policy: &Policy) -> Self {
        let mut tables = AliasTables::default();
        let each = servers(model, policy).into_iter();
        let servers = each
            .map(|own| (!own.is_empty()).then(|| tables.add(own)))
            .collect();
        Self {
            tables,
            servers,
            commodities: model.commodity_count(),
        }
    }

    /// The entity that serves one request, or `None` if the policy gives that queue nothing.
    #[inline]
    pub fn server<R: Rng + ?Sized>(
        &self,
        entity: usize,
        commodity: usize,
        rng: &mut R,
    ) -> Option<usize> {
        assert!(commodity < self.commodities, "no such commodity");
        Some(self.tables.draw(
            self.servers[entity * self.commodities + commodity]?,
            rng.next_u64(),
        ) as usize)
    }
}
