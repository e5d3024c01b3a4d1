//! A pool of one commodity as one node, where only the unserved demand counts.
//!
//! Nothing can be bought then, so the checker takes no tariff for evidence. The program is stated
//! as if a unit that is lacking cost 1, and each row's flows are written out here.

use crate::formulation::pool_flows;
use crate::model::{Flow, Model, Policy};
use crate::number::{ONE, Rational, ZERO};
use crate::proof::horizon::Operation;
use crate::proof::{Market, Tariff};

/// The tariff of a row whose entities act as one node.
pub(super) fn tariff<'m>(model: &'m Model, market: Market<'m>) -> Option<Tariff<'m>> {
    match market {
        Market::Unserved => Tariff::is_one_node(model).then_some(Tariff {
            buying: &ONE,
            selling: &ZERO,
        }),
        _ => Tariff::of_one_node(model, market),
    }
}

/// Cuts what the stores take to what there is, and serves as much demand as the rest allows.
pub(super) fn add_policy(model: &Model, operation: &mut Operation) {
    let turns = operation.turns.iter().map(|turn| &turn.given - &turn.taken);
    let mut held = model.supplies().iter().sum::<Rational>() + turns.sum::<Rational>();
    for turn in &mut operation.turns {
        let cut = (-&held).positive_part().min(turn.taken.clone());
        turn.taken -= &cut;
        held += cut;
    }

    // Those who lack go without first, and others only so that a store can be filled.
    let seen = operation.seen_model(model);
    let mut served = seen.demands().to_vec();
    let mut lacking = (served.iter().sum::<Rational>() - held).positive_part();
    for keeps_its_own in [true, false] {
        for (served, supply) in served.iter_mut().zip(seen.supplies()) {
            let kept = if keeps_its_own {
                supply.max(&ZERO)
            } else {
                &ZERO
            };
            let cut = (&*served - kept).positive_part().min(lacking.clone());
            *served -= &cut;
            lacking -= cut;
        }
    }

    let mut flows = Vec::new();
    let (mut givers, mut takers) = (Vec::new(), Vec::new());
    for (entity, (served, supply)) in served.into_iter().zip(seen.supplies()).enumerate() {
        match supply - &served {
            spare if spare.is_positive() => givers.push((entity, spare)),
            spare if spare.is_negative() => takers.push((entity, -spare)),
            _ => {}
        }
        // What reaches an entity that does not relay goes straight to its queue.
        let rate = if model.relays(entity) {
            served
        } else {
            served.min(supply.clone())
        };
        flows.extend(rate.is_positive().then_some(Flow {
            link: None,
            from: entity,
            to: entity,
            commodity: 0,
            rate,
        }));
    }
    if let Some(pool) = model.network().pools().next() {
        flows.extend(pool_flows(model, pool, 0, givers, takers));
    }
    operation.policy = Some(Policy {
        flows,
        ..Policy::default()
    });
}
