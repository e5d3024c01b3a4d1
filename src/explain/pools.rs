//! Which queues share their producers, with one commodity.
//!
//! Terms: a *node* is an entity's stock or its queue, and a *way* is one direction of a link, or an
//! entity's way to its own queue. A way *joins* its ends if some balanced policy uses it, and some
//! leaves it room. The *pools* are the queues that are joined.
//!
//! Method: all balanced policies give each queue the same amount. Where nothing is lost, they differ
//! by cycles of the residual graph of any one, so its strong components say which ways can change.
//! With efficiencies, one linear program finds a policy that uses, and leaves room on, all that it can.
//!
//! Cost: linear in the links, or one exact solve.
//! Source: Harrison and López, Heavy traffic resource pooling in parallel-server systems (1999).

use std::collections::{BTreeMap, HashMap};

use petgraph::unionfind::UnionFind;

use super::ways::Ways;
use crate::error::Result;
use crate::margin::{SolveOptions, balance, solve};
use crate::model::{Model, Policy};
use crate::number::Rational;
use crate::proof::Bounds;
use crate::proof::bounds::received;
use crate::solve::Wanted;

/// With efficiencies the pools take an exact solve, so a model with more links than this gets none.
const MOST_LOSSY_LINKS: usize = 5000;

/// How the queues of one commodity share their producers.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Pooling {
    /// The pools, tightest first.
    pub pools: Vec<Pool>,
    /// The links that end at a queue, and that no balanced policy uses.
    pub unused_links: Vec<UnusedLink>,
    /// Where several pools are tightest: the one or two new links, as (from, to), that join two of them.
    pub joining_links: Vec<(usize, usize)>,
}

/// Queues that can take each other's service. Under heavy load they behave as one queue.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Pool {
    /// The entities whose queues these are.
    pub queues: Vec<usize>,
    /// The entities whose output they share.
    pub producers: Vec<usize>,
    /// What each queue gets beyond its demand.
    pub slack: Bounds,
}

/// A link that no balanced policy uses.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct UnusedLink {
    /// Its position in the model.
    pub link: usize,
    /// Its sender.
    pub from: usize,
    /// Its receiver.
    pub to: usize,
}

impl Pooling {
    /// The pools that have the least slack.
    pub fn tightest(&self) -> &[Pool] {
        let count = self
            .pools
            .partition_point(|pool| pool.slack == self.pools[0].slack);
        &self.pools[..count]
    }
}

/// The pools of a model whose tiers are all known. `policy` earns them, exactly if the model is a flow.
pub(super) fn pooling(
    model: &Model,
    policy: &Policy,
    options: &SolveOptions,
) -> Result<Option<Pooling>> {
    if model.commodity_count() > 1 || !model.schedules().is_empty() {
        return Ok(None);
    }
    let Some(mut found) = pooling_of(model, policy, options)? else {
        return Ok(None);
    };
    if model.is_flow() || found.joining_links.is_empty() {
        return Ok(Some(found));
    }

    // With efficiencies a cycle may lose goods, so the links are tried.
    let links = found.joining_links.iter();
    let linked = links.fold(model.clone(), |linked, (from, to)| {
        linked.with_new_link(*from, *to).model
    });
    let trial = pooling_of(
        &linked,
        &balance(&linked, options)?.solution.policy,
        options,
    )?;
    let pool_count = found.pools.len();
    if trial.is_none_or(|trial| trial.pools.len() >= pool_count) {
        found.joining_links.clear();
    }
    Ok(Some(found))
}

fn pooling_of(model: &Model, policy: &Policy, options: &SolveOptions) -> Result<Option<Pooling>> {
    let mut ways = Ways::of(model);
    if model.is_flow() {
        ways.judge_by_cycles(policy);
        return Ok(Some(gather(model, &ways, &received(model, policy))));
    }
    if ways.list.len() > MOST_LOSSY_LINKS + 2 * model.entity_count().min(MOST_LOSSY_LINKS) {
        return Ok(None);
    }

    let exactly = SolveOptions {
        exact: true,
        tolerance: None,
        ..options.clone()
    };
    let balanced = solve(model, Wanted::Balanced { levels: usize::MAX }, &exactly)?;
    let amounts = received(model, &balanced.policy);
    let is_judged = balanced.check.complete && ways.judge_by_program(&amounts, &options.control)?;
    Ok(is_judged.then(|| gather(model, &ways, &amounts)))
}

fn gather(model: &Model, ways: &Ways<'_>, received: &[Rational]) -> Pooling {
    let mut joined = UnionFind::new(ways.node_count);
    for way in ways.list.iter().filter(|way| way.is_used && way.has_room) {
        joined.union(way.tail, way.head);
    }
    let roots = joined.into_labeling();

    let mut places = HashMap::new();
    let mut pools: Vec<Pool> = Vec::new();
    for entity in model.queues() {
        let place = *places
            .entry(roots[ways.queue(entity)])
            .or_insert(pools.len());
        if place == pools.len() {
            let slack = Bounds::exactly(&received[entity] - &model.demands()[entity]);
            pools.push(Pool {
                queues: Vec::new(),
                producers: Vec::new(),
                slack,
            });
        }
        pools[place].queues.push(entity);
    }
    let pool_of = |node: usize| places.get(&roots[node]).copied();
    for entity in (0..model.entity_count()).filter(|entity| ways.peaks[*entity].is_positive()) {
        if let Some(place) = pool_of(entity) {
            pools[place].producers.push(entity);
        }
    }

    let joining_links = joining_links(&pools, ways, pool_of);
    pools.sort_by(|one, other| one.slack.lower.cmp(&other.slack.lower));
    Pooling {
        pools,
        unused_links: unused_links(ways),
        joining_links,
    }
}

/// Two tight pools are joined once each can serve the other. An idle link may give one direction.
fn joining_links(
    pools: &[Pool],
    ways: &Ways<'_>,
    pool_of: impl Fn(usize) -> Option<usize>,
) -> Vec<(usize, usize)> {
    let least = pools.iter().map(|pool| &pool.slack.lower).min();
    let can_serve = |place: &usize| {
        Some(&pools[*place].slack.lower) == least && !pools[*place].producers.is_empty()
    };
    let link = |from: usize, to: usize| (pools[from].producers[0], pools[to].queues[0]);

    let mut idle = ways.list.iter().filter(|way| !way.is_used);
    let one_way = idle.find_map(|way| {
        let [from, to] = [way.tail, way.head].map(|node| pool_of(node).filter(can_serve));
        from.zip(to).filter(|(from, to)| from != to)
    });
    let mut tight = (0..pools.len()).filter(can_serve);
    match (one_way, tight.next().zip(tight.next())) {
        (Some((from, to)), _) => vec![link(to, from)],
        (None, Some((one, other))) => vec![link(one, other), link(other, one)],
        (None, None) => Vec::new(),
    }
}

fn unused_links(ways: &Ways<'_>) -> Vec<UnusedLink> {
    let model = ways.model;
    let ends_at_queue = |to: usize| model.is_queue(to) && !model.relays(to);
    let mut unused = BTreeMap::new();
    let mut is_used = vec![false; model.network().list().ends.len()];
    for way in ways.list.iter().filter(|way| way.is_used) {
        way.link.into_iter().for_each(|link| is_used[link] = true);
    }

    for arc in model
        .network()
        .arcs()
        .filter(|arc| ends_at_queue(arc.to) && !is_used[arc.link])
    {
        unused.entry(arc.link).or_insert(UnusedLink {
            link: arc.link,
            from: arc.from,
            to: arc.to,
        });
    }
    unused.into_values().collect()
}
