//! The new links, and the capacities to lift, that cut the unserved demand most.
//!
//! Method: a change helps a row only if it would earn something at that row's prices. The prices
//! also bound how much, so one solve of each short row bounds every candidate. Candidates are then
//! confirmed by solving those rows again, highest bound first, until no bound can beat the list.
//! The prices of a trial are valid without its link too, so a link that earns nothing at them saves no more.
//! Cost: two solves of each short row, and one more for each candidate tried.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::row::Sums;
use super::spool::Spool;
use super::trials::{Candidate, PHASE, Rival, SHOWN, Trials, add_leads};
use super::{Remedies, ShortfallOptions};
use crate::error::Result;
use crate::model::Part;
use crate::model::{DemandRow, Model, Prices};
use crate::number::{Rational, ZERO};
use crate::proof::Bounds;
use crate::proof::Market;
use crate::proof::rents::{dearest_receiver, each_rent};
use crate::solve::shortlist::LinkChange;
use crate::solve::{Precision, Unserved, Workspace};

/// Senders, and receivers, whose links are all compared.
const MOST_ENDS: usize = 100;
/// Rates and arcs that the trials may go through, in flows: a few seconds of work.
const ALLOWANCE: usize = 60_000_000;
/// A linear program takes about this many times as long as a flow.
const PROGRAM_TIMES: usize = 10;
const MOST_TRIALS: usize = 2000;

/// Whether a link's capacity can be lifted on its own. In a schedule, what it lacks is time.
pub(super) fn can_be_lifted(model: &Model, link: usize) -> bool {
    !model.network().list().scheduled.contains_key(&link)
}

/// Solves the spooled rows, with any `change`. Returns whether there was time for all.
fn replay(
    model: &Model,
    change: Option<&Part>,
    spool: &mut Spool,
    options: &ShortfallOptions,
    mut each: impl FnMut(&Rational, &Model, Unserved),
) -> Result<bool> {
    let control = &options.control;
    let workspace = Workspace::for_costs(
        change.map_or(model, |part| &part.model),
        Market::Unserved,
        Precision::of(options.exact),
        &control.quiet(),
    )?;
    let changed = |row: Model| change.map_or(row.clone(), |part| part.under(&row));
    let solve = |rows: &[DemandRow]| {
        let models = rows
            .iter()
            .map(|row| row.apply(model).map(changed))
            .collect::<Result<Vec<_>>>()?;
        Ok(workspace
            .unserved(&models, false)?
            .into_iter()
            .zip(models)
            .collect())
    };

    let mut is_whole = true;
    crate::rows::stream(
        model,
        spool.replay()?,
        PHASE,
        &control.quiet(),
        solve,
        |row, (found, model): (Option<Unserved>, Model)| {
            is_whole = found
                .map(|found| each(&row.weight, &model, found))
                .is_some();
            Ok(if is_whole {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        },
    )?;
    Ok(is_whole)
}

/// The receiving end of a link.
#[derive(Clone, Copy)]
enum Receiver<'a> {
    Entity(usize),
    /// Anyone. This is the highest worth of each commodity on arrival, which passes 1 at a relay whose links gain.
    Any(&'a [Rational]),
}

/// The most that a plain link can save in one row, as one set of its prices shows. With no sender,
/// that holds for any.
fn most_saved(
    model: &Model,
    found: &Unserved,
    prices: &Prices,
    from: Option<usize>,
    receiver: Receiver<'_>,
) -> Rational {
    let to = match receiver {
        Receiver::Entity(to) => Some(to),
        Receiver::Any(_) => None,
    };
    let mut by_sender = Rational::ZERO;
    let mut by_receiver = Rational::ZERO;
    let mut earns = false;
    for commodity in 0..model.commodity_count() {
        let on_arrival = match receiver {
            Receiver::Entity(to) => prices.on_arrival(model, to, commodity),
            Receiver::Any(highest) => &highest[commodity],
        };
        let at_sender = from.map_or(&ZERO, |from| &prices.stock[model.pair(from, commodity)]);
        if on_arrival > at_sender {
            let earning = on_arrival - at_sender;
            earns = true;
            by_sender += from.map_or(Rational::ZERO, |from| {
                model.peak_output(from, commodity) * &earning
            });
            by_receiver += to.map_or(Rational::ZERO, |to| model.demand(to, commodity) * &earning);
        }
    }

    // A price can be moved at one end alone only if that end does not relay.
    let is_end = |entity: Option<usize>| entity.is_some_and(|entity| !model.relays(entity));
    let bounds = [
        (!earns).then_some(Rational::ZERO),
        is_end(from).then_some(by_sender),
        is_end(to).then_some(by_receiver),
    ];
    bounds
        .into_iter()
        .flatten()
        .fold(found.total.upper.clone(), Rational::min)
}

/// The same under all its prices.
fn bound(model: &Model, found: &Unserved, from: Option<usize>, to: usize) -> Rational {
    let bounds = found
        .prices
        .iter()
        .map(|prices| most_saved(model, found, prices, from, Receiver::Entity(to)));
    bounds.min().unwrap_or_default()
}

/// For each entity, the most that any plain link from it can save in one row.
fn sender_bounds(model: &Model, found: &Unserved) -> Vec<Rational> {
    let highest = |prices: &Prices| {
        let worth = |commodity| {
            prices
                .on_arrival(model, dearest_receiver(model, prices, commodity), commodity)
                .clone()
        };
        (0..model.commodity_count()).map(worth).collect::<Vec<_>>()
    };
    let highest: Vec<_> = found.prices.iter().map(highest).collect();

    let bound = |from: usize| {
        let sets = found.prices.iter().zip(&highest);
        let bounds = sets.map(|(prices, highest)| {
            most_saved(model, found, prices, Some(from), Receiver::Any(highest))
        });
        bounds.min().unwrap_or_default()
    };
    (0..model.entity_count()).map(bound).collect()
}

/// The ends with the highest bounds, and the highest bound of those left out.
pub(super) fn most_promising(bounds: Vec<Rational>) -> (Vec<usize>, Rational) {
    let mut ends: Vec<_> = (0..bounds.len())
        .filter(|end| bounds[*end].is_positive())
        .collect();
    ends.sort_by(|one, other| bounds[*other].cmp(&bounds[*one]));
    let rest = ends
        .get(MOST_ENDS)
        .map(|end| bounds[*end].clone())
        .unwrap_or_default();
    ends.truncate(MOST_ENDS);
    (ends, rest)
}

/// New links, and upgrades.
pub(super) fn search(
    model: &Model,
    spool: &mut Spool,
    total: &Bounds,
    options: &ShortfallOptions,
) -> Result<[Remedies; 2]> {
    let control = &options.control;
    control.phase(PHASE);
    let count = model.entity_count();
    let mut senders = vec![Rational::ZERO; count];
    let mut receivers = vec![Rational::ZERO; count];

    let mut full = BTreeMap::new();
    let mut is_whole = replay(model, None, spool, options, |weight, model, found| {
        for (entity, most) in sender_bounds(model, &found).into_iter().enumerate() {
            senders[entity] += weight * most;
            receivers[entity] += weight * bound(model, &found, None, entity);
        }

        let mut arcs = BTreeMap::new();
        if let Some(prices) = found.prices.first() {
            _ = each_rent(
                model,
                prices,
                |_| &ZERO,
                |arc, _| _ = arcs.insert(arc.link, arc),
            );
        }
        for (link, arc) in arcs
            .into_iter()
            .filter(|(link, _)| can_be_lifted(model, *link))
        {
            full.entry(link)
                .or_insert(Candidate {
                    link: Some(link),
                    from: arc.from,
                    to: arc.to,
                    most_saved: Rational::ZERO,
                })
                .most_saved += weight * &found.total.upper;
        }
    })?;

    let (senders, other_senders) = most_promising(senders);
    let (receivers, other_receivers) = most_promising(receivers);
    let pairs = senders.iter().flat_map(|from| {
        receivers.iter().map(|to| Candidate {
            link: None,
            from: *from,
            to: *to,
            most_saved: Rational::ZERO,
        })
    });

    let mut links: Vec<_> = pairs.collect();
    is_whole &= replay(model, None, spool, options, |weight, model, found| {
        let most = sender_bounds(model, &found);
        for from_one in links
            .chunks_mut(receivers.len().max(1))
            .filter(|own| most[own[0].from].is_positive())
        {
            for link in from_one.iter_mut().filter(|link| link.from != link.to) {
                link.most_saved += weight * bound(model, &found, Some(link.from), link.to);
            }
        }
    })?;

    let size = (model.pair_count() + model.network().arc_count())
        * if model.is_flow() { 1 } else { PROGRAM_TIMES };
    let allowed = (ALLOWANCE / (size * spool.rows).max(1)).clamp(SHOWN, MOST_TRIALS);
    let mut unserved = |change: LinkChange, rivals: &mut Vec<Rival>| {
        let mut sums = Sums::default();
        let is_whole = replay(
            model,
            Some(&change.applied(model)),
            spool,
            options,
            |weight, row, found| {
                sums.add(weight, &found.total.lower, &found.total.upper);
                add_leads(rivals, weight, row, &found, &total.upper);
            },
        )?;
        Ok(is_whole.then(|| sums.indices().unserved))
    };
    let mut trials = Trials {
        unserved: &mut unserved,
        allowed,
        total,
        control,
    };
    let mut ranked = [
        trials.rank(links, other_senders.max(other_receivers))?,
        trials.rank(full.into_values().collect(), Rational::ZERO)?,
    ];
    for remedies in &mut ranked {
        remedies.exhaustive &= is_whole;
    }
    Ok(ranked)
}
