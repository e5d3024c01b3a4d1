//! The graph with its flows and its bottleneck, as SVG.

use std::collections::{BTreeMap, HashMap};

use super::chart::{escape, fitted, label, picture, text_width};
use super::layout;
use super::words::{self, Table, count, float};
use crate::explain::Explanation;
use crate::model::{Links, Model};
use crate::proof::bounds::output;

const MOST_NODES: usize = 24;
const MOST_LINKS: usize = 70;
const CELL: [f64; 2] = [190.0, 110.0];
/// Half the width and half the height of a node.
const NODE: [f64; 2] = [60.0, 21.0];

pub(super) struct Drawing {
    pub svg: String,
    pub caption: String,
    pub flows: Table,
}

/// The bottleneck's dearest entities, then their neighbours by distance, then any others.
fn choose(model: &Model, explanation: &Explanation) -> Vec<usize> {
    let mut queues: Vec<_> = explanation.check.bottleneck.iter().collect();
    queues.sort_by(|first, second| second.price.cmp(&first.price));
    let links = model.links().both_ways();
    let mut chosen = Vec::new();
    let mut next = 0;
    let add = |chosen: &mut Vec<usize>, entity| {
        chosen.extend((chosen.len() < MOST_NODES && !chosen.contains(&entity)).then_some(entity))
    };
    // A large bottleneck is entered at one place, so that what is drawn hangs together.
    let seeds = if queues.len() <= MOST_NODES / 2 {
        queues.len()
    } else {
        1
    };
    queues[..seeds]
        .iter()
        .for_each(|queue| add(&mut chosen, queue.entity));
    let mut others = queues
        .iter()
        .map(|queue| queue.entity)
        .chain(0..model.entity_count());
    while chosen.len() < MOST_NODES {
        match (chosen.get(next), &links) {
            (Some(entity), Links::Listed(neighbours)) => {
                neighbours
                    .of(*entity)
                    .iter()
                    .for_each(|neighbour| add(&mut chosen, *neighbour as usize));
                next += 1;
            }
            _ if model.entity_count() > MOST_NODES
                && chosen.len() >= MOST_NODES / 3
                && links != Links::All =>
            {
                break;
            }
            _ => match others.next() {
                Some(entity) => add(&mut chosen, entity),
                None => break,
            },
        }
    }
    chosen.sort_unstable();
    chosen
}

/// A box, by its centre and half its size.
type Area = ([f64; 2], [f64; 2]);

fn overlap((one, size): &Area, (other, other_size): &Area) -> bool {
    (0..2).all(|axis| (one[axis] - other[axis]).abs() < size[axis] + other_size[axis])
}

/// An arrow from one node's edge to another's, set to the right so that both directions show.
fn arrow(
    from: [f64; 2],
    to: [f64; 2],
    rate: f64,
    largest: f64,
    taken: &mut Vec<Area>,
) -> (String, String) {
    let span = [to[0] - from[0], to[1] - from[1]];
    let length = span[0].hypot(span[1]);
    let aside = [-span[1] / length, span[0] / length];
    let at = |share: f64, offset: f64| {
        [0, 1].map(|axis| from[axis] + share * span[axis] + offset * aside[axis])
    };
    let inside =
        |share: f64| (0..2).all(|axis| (at(share, 6.0)[axis] - to[axis]).abs() < NODE[axis] + 3.0);
    let tip = (0..200)
        .map(|step| 1.0 - f64::from(step) / 200.0)
        .find(|share| !inside(*share))
        .unwrap_or(1.0);
    let (colour, style) = match rate > 0.0 {
        true => (
            "#0072b2",
            format!("stroke-width='{:.1}'", 1.5 + 4.0 * rate / largest),
        ),
        false => ("#999", "stroke-dasharray='3 4'".into()),
    };
    let neck = tip - 11.0 / length;
    let wing = if rate > 0.0 { 6.0 } else { 3.0 };
    let [start, end, point, left, right] = [
        (0.0, 6.0),
        (neck, 6.0),
        (tip, 6.0),
        (neck, 6.0 - wing),
        (neck, 6.0 + wing),
    ]
    .map(|(share, offset)| {
        let [x, y] = at(share, offset);
        format!("{x:.1} {y:.1}")
    });
    let line = format!(
        "<path d='M{start}L{end}' stroke='{colour}' {style}/><path d='M{point}L{left}L{right}Z' fill='{colour}'/>\n"
    );
    let text = float(rate, 3);
    let size = [text_width(&text) / 2.0 + 1.0, 9.0];
    let offset = 10.0 + (size[0] * aside[0]).abs() + (size[1] * aside[1]).abs();
    // Long and slanting arrows tend to cross at their middles.
    let shares = if length > 1.05 * CELL[0] {
        [0.36, 0.64, 0.28, 0.72, 0.5]
    } else {
        [0.5, 0.4, 0.6, 0.3, 0.7]
    };
    let spots = shares.map(|share| (at(share, offset), size));
    let spot = spots
        .into_iter()
        .find(|spot| rate > 0.0 && !taken.iter().any(|area| overlap(spot, area)));
    taken.extend(spot);
    (
        line,
        spot.map(|([x, y], _)| label(x, y + 4.5, "middle", &text))
            .unwrap_or_default(),
    )
}

fn node(
    model: &Model,
    explanation: &Explanation,
    entity: usize,
    is_tight: bool,
    [x, y]: [f64; 2],
) -> String {
    let style = if is_tight {
        "fill='#ffe3cc' stroke='#8a3b00' stroke-width='3.5'"
    } else {
        "fill='#f4f6f8' stroke='#555'"
    };
    let slack = explanation.entities[entity]
        .slack
        .as_ref()
        .map_or("no demand".into(), |slack| {
            format!("slack {}", slack.to_figure(3))
        });
    let name = model.entity_name(entity);
    let [half_width, half_height] = NODE;
    let shown = fitted(
        &format!("{}{name}", if is_tight { "▲ " } else { "" }),
        2.0 * half_width - 6.0,
    );
    format!(
        "<g class='node'><title>{}</title><rect x='{}' y='{}' width='{}' height='{}' rx='7' {style}/>{}<g font-size='11' fill='#444'>{}</g></g>\n",
        escape(name),
        x - half_width,
        y - half_height,
        2.0 * half_width,
        2.0 * half_height,
        label(x, y - 3.0, "middle", &shown),
        label(x, y + 13.0, "middle", &fitted(&slack, 2.3 * half_width)),
    )
}

pub(super) fn draw(model: &Model, explanation: &Explanation) -> Drawing {
    let chosen = choose(model, explanation);
    let position: HashMap<_, _> = chosen.iter().copied().zip(0_usize..).collect();
    let ends = |from: usize, to: usize| {
        position
            .get(&from)
            .copied()
            .zip(position.get(&to).copied())
            .filter(|_| from != to)
    };
    let mut rates: BTreeMap<_, _> = model
        .links()
        .listed()
        .filter_map(|(from, to)| Some((ends(from as usize, to as usize)?, 0.0)))
        .collect();
    let output = output(model, &explanation.policy);
    let mut flows = Vec::new();
    for each in &explanation.policy.service {
        let Some(link) = ends(each.from, each.to) else {
            continue;
        };
        let rate = (&output[model.pair(each.from, each.commodity)] * &each.probability).to_f64();
        *rates.entry(link).or_default() += rate;
        flows.push(vec![
            words::entity(model, each.from),
            words::entity(model, each.to),
            words::commodity(model, each.commodity),
            float(rate, 6),
        ]);
    }
    let mut rates: Vec<((usize, usize), f64)> = rates.into_iter().collect();
    let is_tight: Vec<_> = chosen
        .iter()
        .map(|entity| {
            explanation
                .check
                .bottleneck
                .iter()
                .any(|queue| queue.entity == *entity)
        })
        .collect();
    rates.sort_by(|first, second| {
        second
            .1
            .total_cmp(&first.1)
            .then(is_tight[second.0.1].cmp(&is_tight[first.0.1]))
    });
    let hidden_links = rates.len().saturating_sub(MOST_LINKS);
    rates.truncate(MOST_LINKS);
    let grid = layout::place(
        chosen.len(),
        &rates.iter().map(|(link, _)| *link).collect::<Vec<_>>(),
    );
    let centres: Vec<_> = grid
        .cells
        .iter()
        .map(|cell| [0, 1].map(|axis| (cell[axis] + 0.5) * CELL[axis]))
        .collect();
    let mut taken: Vec<Area> = centres
        .iter()
        .map(|centre| (*centre, NODE.map(|half| half + 2.0)))
        .collect();
    let arrows = rates.iter().map(|((from, to), rate)| {
        arrow(centres[*from], centres[*to], *rate, rates[0].1, &mut taken)
    });
    let (lines, labels): (String, String) = arrows.unzip();
    let nodes: String = (0..chosen.len())
        .map(|at| node(model, explanation, chosen[at], is_tight[at], centres[at]))
        .collect();
    let body = format!(
        "{lines}{nodes}<g stroke='white' stroke-width='3' paint-order='stroke'>{labels}</g>\n"
    );
    let mut caption = "▲ and a thick outline mark the bottleneck. Solid arrows carry the balanced policy's mean rates; dashed links are unused.".to_string();
    if model.commodity_count() > 1 {
        caption += " An arrow's rate is summed over the commodities.";
    }
    if chosen.len() < model.entity_count() {
        let left_out = count(model.entity_count() - chosen.len(), "entity", "entities");
        caption += &format!(
            " Only a neighbourhood of the bottleneck is drawn. Left out: {left_out}, with their links."
        );
    }
    if hidden_links > 0 {
        caption += &format!(
            " Also left out: the {} that carry least.",
            count(hidden_links, "link", "links")
        );
    }
    Drawing {
        svg: picture(
            grid.columns as f64 * CELL[0],
            grid.rows as f64 * CELL[1],
            "The graph, with flows and the bottleneck",
            &body,
        ),
        caption,
        flows: Table::new(
            &["from", "to", "commodity", "rate"],
            3..4,
            flows.into_iter(),
            200,
        ),
    }
}
