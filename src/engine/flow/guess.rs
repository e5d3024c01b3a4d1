//! A good first level, and for a large tight network a good first flow. Neither affects the answer.
//!
//! Method: small sets around the neediest queues give a level. If that leaves little slack,
//! `scaling` balances the flow in floating point. Its bids suggest large sets. Its dearest queues
//! are solved apart, in case they hold the bottleneck; or its most oversupplied, in case the
//! bottleneck is everyone else. The flow is then balanced again on each side of the best set.

use std::collections::HashSet;

use super::integer::Integer;
use super::ratio::least_ratio;
use super::scaling::Level;
use super::search::Search;
use super::whole::{Cut, OUTSIDE, Whole, chosen};
use crate::Control;

/// Entities from which a start in floating point pays.
const LARGE: usize = 2000;
/// Sets are grown around this many queues, to this size.
const SEEDS: usize = 128;
const GROWTH: usize = 12;
/// A network is tight if its slack at the first level is under this share of its supply.
const TIGHT: f64 = 0.05;

/// A flow under this share of its supply is dropped, or it would keep its queue open for nothing.
const TRICKLE: f64 = 1e-3;

type Flows<I> = Vec<(usize, usize, I)>;

/// The set of least ratio among `best` and those grown around the queues with the least in reach.
fn small_sets<I: Integer>(search: &Search<'_, I>, mut best: Cut<I>) -> Cut<I> {
    let (network, preflow) = (search.network, &search.preflow);
    let single = |queue: usize| {
        preflow
            .suppliers(queue)
            .map(|producer| network.supply[producer].clone())
            .fold(-network.base[queue].clone(), I::add)
    };
    let weighty = best.queues.iter().map(|queue| *queue as usize).filter(|queue| network.weight[*queue].above_zero());
    let mut seeds: Vec<_> =
        weighty.map(|queue| ((single(queue).to_f64() / network.weight[queue].to_f64()) as f32, queue as u32)).collect();
    let count = (1 + seeds.len() / 64).min(SEEDS);
    seeds.select_nth_unstable_by(count - 1, |one, other| one.0.total_cmp(&other.0));
    for (_, seed) in &seeds[..count] {
        let (mut queues, mut reached, mut surplus, mut weight) = (vec![*seed], HashSet::new(), I::zero(), I::zero());
        for size in 1..=GROWTH {
            let Some(queue) = queues.get(size - 1).map(|queue| *queue as usize) else { break };
            for producer in preflow.suppliers(queue).filter(|producer| reached.insert(*producer)) {
                surplus += network.supply[producer].clone();
                for other in network.consumers.of(producer).iter().take(GROWTH) {
                    queues.extend(
                        (queues.len() < GROWTH && network.is_queue[*other as usize] && !queues.contains(other))
                            .then_some(*other),
                    );
                }
            }
            surplus -= network.base[queue].clone();
            weight += network.weight[queue].clone();
            let cut = Cut { queues: queues[..size].to_vec(), surplus: surplus.clone(), weight: weight.clone() };
            best = best.or_lower(Some(cut));
            // A hub's suppliers would be counted again for every seed.
            if reached.len() > 50 * GROWTH {
                break;
            }
        }
    }
    best
}

/// The queues with the highest scores, one in `ratio` of all.
fn highest(scores: &[f64], is_queue: &[bool], ratio: usize) -> Vec<bool> {
    let mut sample: Vec<_> = scores[..is_queue.len()].iter().step_by(1 + is_queue.len() / 4000).collect();
    let rank = sample.len() / ratio;
    let least = **sample.select_nth_unstable_by(rank, |one, other| other.total_cmp(one)).1;
    scores.iter().zip(is_queue).map(|(score, is_queue)| *is_queue && *score > least).collect()
}

/// The best set of the queues with the highest bids.
fn dearest<I: Integer>(search: &Search<'_, I>, bids: &[f64]) -> Option<Cut<I>> {
    let key = |queue: u32| !bids[queue as usize].to_bits() >> 32 << 32 | u64::from(queue);
    let mut ranked: Vec<_> = chosen(&search.network.is_queue).into_iter().map(key).collect();
    ranked.sort_unstable();
    search.best_prefix(ranked.into_iter().map(|key| key as u32).collect())
}

/// The subset of `members` of least ratio, with a flow that serves it: (producer, arc, amount).
fn tightest_within<I: Integer>(
    network: &Whole<'_, I>,
    members: &[bool],
    grid: &I,
    control: &Control,
) -> Option<(Cut<I>, Flows<I>)> {
    let (queues, producers) = (chosen(members), chosen(&network.reach(members)));
    let part = network.part(&queues, &producers, &mut vec![OUTSIDE; members.len()]);
    let outcome = part
        .network
        .weight
        .iter()
        .any(I::above_zero)
        .then(|| least_ratio(&part.network, grid, 0.0, &control.quiet()))?;
    let cut = Cut { queues: outcome.cut.queues.iter().map(|queue| queues[*queue as usize]).collect(), ..outcome.cut };
    let owners = part.network.consumers.pairs().map(|(producer, _)| producers[producer as usize] as usize);
    outcome.complete.then(|| {
        (cut, owners.zip(part.arcs).zip(outcome.flow).map(|((producer, arc), flow)| (producer, arc, flow)).collect())
    })
}

/// All queues but those of `members` that producers with no other consumers can serve at `level`.
fn without_the_rich<I: Integer>(
    network: &Whole<'_, I>,
    members: &[bool],
    level: f64,
    grid: &I,
    control: &Control,
) -> Cut<I> {
    let mut others: Vec<_> =
        members.iter().zip(&*network.is_queue).map(|(member, is_queue)| *is_queue && !member).collect();
    let (queues, captive): (_, Vec<_>) =
        (chosen(members), network.reach(&others).into_iter().map(|reached| !reached).collect());
    let part = network.part(&queues, &chosen(&captive), &mut vec![OUTSIDE; members.len()]);
    let mut search = Search::new(&part.network, I::near(level * grid.to_f64()), grid.clone());
    search.finish(control);
    queues.iter().enumerate().for_each(|(node, queue)| others[*queue as usize] = !search.preflow.is_settled(node));
    network.cut(&others)
}

/// A search at the ratio of the set returned, with a flow to start from.
pub(super) fn start<'a, I: Integer>(network: &'a Whole<'a, I>, grid: &I, control: &Control) -> (Search<'a, I>, Cut<I>) {
    let mut search = Search::new(network, I::zero(), I::from(1));
    let (everyone, count) = (network.cut(&network.is_queue), network.base.len());
    let (surplus, weight) = (everyone.surplus.to_f64(), everyone.weight.to_f64());
    let mut best = small_sets(&search, everyone);
    let supply: f64 = network.supply.iter().map(I::to_f64).sum();
    let is_tight = supply.is_normal() && surplus - best.ratio() * weight < TIGHT * supply;
    if count < LARGE || network.supply.len() != count || !is_tight {
        search.restart(&best, grid);
        search.preflow.fill_greedily();
        return (search, best);
    }
    let unit = supply / count as f64;
    let need = |queue: usize, level: f64| match network.is_queue[queue] {
        true => (network.base[queue].to_f64() + level * network.weight[queue].to_f64()).max(0.0) / unit,
        false => 0.0,
    };
    let supplies = network.supply.iter().map(|supply| supply.to_f64() / unit);
    let mut scaling =
        Level::new(search.preflow.matrices(), count, supplies, (0..count).map(|queue| need(queue, surplus / weight)));
    let mut known = Vec::new();
    if scaling.balance(&network.consumers, control) {
        best = best.or_lower(Some(without_the_rich(
            network,
            &highest(&scaling.fullness(), &network.is_queue, 50),
            surplus / weight,
            grid,
            control,
        )));
    } else {
        let bids = scaling.bids.as_flattened();
        let (large, small) = rayon::join(
            || dearest(&search, bids),
            || tightest_within(network, &highest(bids, &network.is_queue, 16), grid, control),
        );
        best = best.or_lower(large);
        if let Some(found) = small.filter(|(cut, _)| !best.is_below(cut) && cut.weight.above_zero()) {
            (best, known) = found;
        }
    }
    let mut members = vec![false; count];
    best.queues.iter().for_each(|queue| members[*queue as usize] = true);
    let levels = [(surplus - best.surplus.to_f64()) / (weight - best.weight.to_f64()).max(1.0), best.ratio()];
    scaling.divide(&members, (0..count).map(|queue| need(queue, levels[usize::from(members[queue])])));
    scaling.balance(&network.consumers, control);
    search.restart(&best, grid);
    adopt(&mut search, &scaling, unit, &members, known);
    drop(scaling);
    search.balance_on_forest();
    (search, best)
}

/// Rounds the floating-point flow down. The `members` take the `known` flows instead, if any.
fn adopt<I: Integer>(search: &mut Search<'_, I>, scaling: &Level, unit: f64, members: &[bool], known: Flows<I>) {
    let (consumers, count, unit) = (&*search.network.consumers, members.len(), unit * search.scale.to_f64());
    let (offers, bids, preflow) = (scaling.offers.as_flattened(), scaling.bids.as_flattened(), &mut search.preflow);
    for (producer, offer) in offers[..count].iter().enumerate() {
        let (mut left, arcs) = (preflow.excess[count + producer].clone(), consumers.range(producer));
        let trickle = TRICKLE * left.to_f64();
        for (flow, queue) in preflow.flow[arcs.clone()].iter_mut().zip(&consumers.targets[arcs]) {
            let amount = offer * bids[*queue as usize] * unit;
            *flow = I::near(if amount > trickle { amount } else { 0.0 }).min(left.clone());
            left -= flow.clone();
            preflow.excess[*queue as usize] += flow.clone();
        }
        preflow.excess[count + producer] = left;
    }
    for (producer, arc, flow) in known.into_iter().filter(|(_, arc, _)| members[consumers.targets[*arc] as usize]) {
        preflow.add_flow(arc, count + producer, consumers.targets[arc] as usize, flow - preflow.flow[arc].clone());
    }
}
