//! Backlog and pools, in words.

use super::words::{self, Block, ShownTable, proved};
use crate::explain::Pooling;
use crate::model::Model;
use crate::proof::{Backlog, Bounds, Law, QueueBacklog, Randomness};

const DIGITS: usize = 4;

/// Rounded outward, so that it stays true.
fn range(bounds: &Bounds) -> String {
    match (
        bounds.lower.to_safe_figure(DIGITS, false),
        bounds.upper.to_safe_figure(DIGITS, true),
    ) {
        (lower, upper) if lower == upper => lower,
        (lower, upper) => format!("{lower} to {upper}"),
    }
}

fn randomness(randomness: &Randomness) -> String {
    let name = |law| match law {
        Law::Poisson => "Poisson",
        Law::Constant => "constant",
        Law::Bernoulli => "Bernoulli",
    };
    match randomness.supply {
        Law::Constant => format!("{} arrivals", name(randomness.arrivals)),
        supply => format!(
            "{} arrivals and {} supply",
            name(randomness.arrivals),
            name(supply)
        ),
    }
}

pub(super) fn backlog_totals(backlog: &Backlog) -> Vec<Block> {
    let randomness = randomness(&backlog.randomness);
    let own = match &backlog.total {
        Some(total) => format!(
            "With {randomness}, this policy by draws has a long-run mean backlog of {}, proved.",
            range(total)
        ),
        None => format!(
            "With {randomness}, this policy's backlog by draws grows without limit, since a queue has no slack."
        ),
    };
    let any = match &backlog.any_policy {
        Some(least) => format!(
            "No rule can have less than {}, even one that looks at the queues.",
            least.to_safe_figure(DIGITS, false)
        ),
        None => "So does that of every other rule.".into(),
    };
    vec![own.into(), any.into()]
}

pub(super) fn backlog_blocks(model: &Model, backlog: &Backlog, most: usize) -> Vec<Block> {
    let mut queues: Vec<_> = backlog.queues.iter().collect();
    if queues.len() > most {
        let longest = |queue: &QueueBacklog| {
            queue
                .shown_wait(model)
                .map_or(f64::INFINITY, |[_, upper]| upper)
        };
        // The bits of a float from 0 up are in its order.
        queues.sort_by_cached_key(|queue| std::cmp::Reverse(longest(queue).to_bits()));
    }
    let shown = |bounds: Option<&Bounds>| bounds.map_or("no limit".into(), range);
    let rows = queues.into_iter().map(|queue| {
        vec![
            words::queue(model, queue.entity, queue.commodity),
            shown(queue.backlog.as_ref()),
            shown(queue.wait(model).as_ref()),
        ]
    });

    let table = ShownTable::new(
        &["demand of", "mean backlog", "mean wait, slots"],
        1..3,
        rows,
        most,
    );
    let table = (!table.rows.is_empty()).then_some(Block::Table(table));
    ["".into()]
        .into_iter()
        .chain(backlog_totals(backlog))
        .chain(table)
        .collect()
}

pub(super) fn pool_blocks(model: &Model, pooling: &Pooling, most: usize) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    match (&pooling.pools[..], pooling.tightest()) {
        ([only], _) if only.queues.len() > 1 => blocks.push("All queues are one pool: they share their producers.".into()),
        ([] | [_], _) => {}
        (_, [_]) => blocks.push("The bottleneck is one pool of queues that share their producers.".into()),
        (_, several) => blocks.push(
            format!("The bottleneck is {} pools that do not share producers, so each builds up a backlog of its own.", several.len()).into(),
        ),
    }
    if pooling.pools.len() > 1 {
        let rows = pooling.pools.iter().map(|pool| {
            let producers = if pool.producers.is_empty() {
                "-".into()
            } else {
                words::entities(model, &pool.producers)
            };
            vec![
                proved(&pool.slack),
                words::entities(model, &pool.queues),
                producers,
            ]
        });
        blocks.push(Block::Table(ShownTable::new(
            &["slack", "pool of", "shares the output of"],
            0..1,
            rows,
            most,
        )));
    }

    let link = |(from, to): &(usize, usize)| words::link(model, *from, *to);
    let joined = if pooling.tightest().len() == 2 {
        "them"
    } else {
        "two of them"
    };
    match &pooling.joining_links[..] {
        [only] => blocks.push(format!("A link from {} would join {joined}.", link(only)).into()),
        [one, other] => blocks.push(
            format!(
                "Links from {} and from {} would together join {joined}.",
                link(one),
                link(other)
            )
            .into(),
        ),
        _ => {}
    }
    if !pooling.unused_links.is_empty() {
        let links = pooling
            .unused_links
            .iter()
            .map(|own| words::link(model, own.from, own.to));
        blocks.push(
            format!(
                "Links that no balanced policy uses: {}.",
                words::names(links)
            )
            .into(),
        );
    }
    blocks
}
