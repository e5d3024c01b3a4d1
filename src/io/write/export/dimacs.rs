//! Lemma 1's network as a DIMACS maximum-flow problem: source, consumers, producers, sink.

use std::io::Write;

use crate::error::{Error, Result, shorten};
use crate::model::{Links, Model};
use crate::number::{Rational, common_denominator};

pub(super) fn write(out: &mut dyn Write, model: &Model, notes: &mut Vec<String>) -> Result<()> {
    if model.commodity_count() > 1 {
        return Err(Error::invalid(
            "a flow network holds one commodity, and the model has several",
            "export to lp or mps",
        ));
    }
    if !model.is_flow() {
        return Err(Error::invalid(
            "a flow network cannot hold an efficiency or a schedule",
            "export to lp or mps",
        ));
    }

    let count = model.entity_count();
    let limits = model.network().list().capacity.numbers();
    let (demand, capacity): (_, Vec<_>) = (
        model.demands(),
        (0..count)
            .map(|entity| model.peak_output(entity, 0))
            .collect(),
    );

    let scale = common_denominator(
        demand
            .iter()
            .chain(&capacity)
            .chain(limits.collect::<Vec<_>>()),
        usize::MAX,
    )
    .unwrap_or(1_u8.into());
    let scale = Rational::from_parts(scale.into(), 1_u8.into());
    let total = demand.iter().sum::<Rational>() * &scale;

    if scale != Rational::ONE {
        notes.push(format!(
            "DIMACS holds whole numbers, so every rate is multiplied by {}",
            scale.to_typed()
        ));
    }

    if total.small().is_none()
        || capacity
            .iter()
            .any(|rate| (rate * &scale).small().is_none())
    {
        notes.push("some capacities pass 64 bits, which most solvers cannot hold exactly".into());
    }

    let source = 2 * count + 1;
    let sink = 2 * count + 2;
    let pool = 2 * count + 3;
    let pooled = *model.links() == Links::All;
    let all_demand: Rational = demand.iter().sum();
    let over_links = if model.is_network() && !pooled {
        model.network().arcs().collect()
    } else {
        Vec::new()
    };

    let middle = match (model.is_network(), pooled) {
        (_, true) => 2 * count,
        (true, false) => count + over_links.len(),
        (false, false) => count + model.links().listed().count(),
    };
    if !model.network().list().cost.is_empty() {
        notes.push("a maximum flow has no costs, so those of the links are left out".into());
    }

    writeln!(
        out,
        "c Node i is entity i as a consumer, and node {count} + i is the same as a producer."
    )?;
    writeln!(
        out,
        "c scale {scale}\nc The demand is in the region if the maximum flow is {total}."
    )?;

    model
        .entity_names()
        .iter()
        .zip(1..)
        .try_for_each(|(name, number): (_, usize)| {
            writeln!(out, "c entity {number}: {}", shorten(name, 50))
        })?;
    writeln!(
        out,
        "p max {} {}\nn {source} s\nn {sink} t",
        if pooled { pool } else { sink },
        2 * count + middle
    )?;

    let mut arc =
        |from: usize, to: usize, rate: &Rational| writeln!(out, "a {from} {to} {}", rate * &scale);
    for entity in 0..count {
        let consumer = entity + 1;
        let producer = count + entity + 1;
        arc(source, consumer, &demand[entity])?;
        if pooled {
            arc(consumer, pool, &demand[entity])?;
            arc(pool, producer, &capacity[entity])?;
        } else if model.is_network() {
            arc(consumer, producer, &demand[entity])?;
        } else {
            model
                .consumers(entity)
                .try_for_each(|served| arc(served + 1, producer, &demand[served]))?;
        }
        arc(producer, sink, &capacity[entity])?;
    }

    // Flow runs against the goods, and a relay asks of its suppliers as a producer.
    for link in over_links {
        let asker = if model.relays(link.to) {
            count + link.to + 1
        } else {
            link.to + 1
        };
        arc(
            asker,
            count + link.from + 1,
            model
                .network()
                .capacity(link.link, 0)
                .unwrap_or(&all_demand),
        )?;
    }
    Ok(())
}
