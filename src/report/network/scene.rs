//! The nodes and edges that are drawn, with their amounts for each commodity.

use std::collections::{BTreeMap, HashSet};

use crate::DispatchRow;
use crate::explain::Explanation;
use crate::model::{EVERYONE, Links, Model};
use crate::number::Rational;
use crate::proof::bounds::received;
use crate::proof::shares::with_flows;

/// Past this many entities or links, only a neighbourhood of the bottleneck is drawn.
const MOST_ENTITIES: usize = 3500;
const MOST_EDGES: usize = 12_000;
const NEIGHBOURHOOD: usize = 400;
/// A slack is large, either way, from this share of the demand.
const LARGE_SHARE: f64 = 0.25;

/// How an entity's demand for a commodity fares. In the order of the colour scale.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shade {
    FarShort,
    Short,
    JustMet,
    Spare,
    Ample,
    NoDemand,
}

pub(super) struct NodeFigures {
    pub demand: f64,
    /// The most that it can put out.
    pub supply: f64,
    pub slack: f64,
    pub standing: Shade,
    pub is_bottleneck: bool,
}

pub(super) struct SceneNode {
    /// `None` for the hub of a pool.
    pub entity: Option<usize>,
    pub amounts: Vec<NodeFigures>,
}

/// All links between two nodes. Each pair of amounts is from the first end, and then from the second.
pub(super) struct Edge {
    pub ends: [usize; 2],
    pub is_open: [bool; 2],
    /// For each commodity. A capacity is infinite where there is no limit.
    pub loads: Vec<[f64; 2]>,
    pub capacities: Vec<[f64; 2]>,
    /// Whether it is full under every policy that earns the margin.
    pub is_binding: bool,
    /// Whether its commodities draw on one capacity.
    pub is_shared: bool,
    /// Its links that take turns in a schedule: each one's name, and if known the share of the time that it is on.
    pub turns: Vec<(String, Option<f64>)>,
}

pub(super) struct Scene {
    pub nodes: Vec<SceneNode>,
    pub edges: Vec<Edge>,
    pub edges_left_out: usize,
    /// For each pair of the whole model.
    pub standings: Vec<Shade>,
}

fn standing(demand: &Rational, slack: &Rational) -> Shade {
    let is_large = slack.abs().to_f64() >= LARGE_SHARE * demand.to_f64();
    match (slack.is_negative(), is_large) {
        _ if demand.is_zero() => Shade::NoDemand,
        _ if slack.is_zero() => Shade::JustMet,
        (true, true) => Shade::FarShort,
        (true, false) => Shade::Short,
        (false, false) => Shade::Spare,
        (false, true) => Shade::Ample,
    }
}

/// Everyone, or the dearest entities of the bottleneck and then their neighbours by distance.
fn chosen(model: &Model, explanation: &Explanation) -> Vec<usize> {
    if model.entity_count() <= MOST_ENTITIES {
        return (0..model.entity_count()).collect();
    }
    let mut queues: Vec<_> = explanation.check.bottleneck.iter().collect();
    queues.sort_by(|one, other| other.price.cmp(&one.price));
    let mut seeds = queues
        .iter()
        .map(|queue| queue.entity)
        .chain(0..model.entity_count());

    let links = model.links().both_ways();
    let mut seen = HashSet::new();
    let mut chosen = Vec::new();
    for next in 0..NEIGHBOURHOOD {
        if next == chosen.len() {
            chosen.extend(seeds.find(|seed| seen.insert(*seed)));
        }
        if let Links::Listed(neighbours) = &links {
            chosen.extend(
                neighbours
                    .of(chosen[next])
                    .iter()
                    .map(|neighbour| *neighbour as usize)
                    .filter(|neighbour| seen.insert(*neighbour)),
            );
        }
    }

    chosen.truncate(NEIGHBOURHOOD);
    chosen.sort_unstable();
    chosen
}

struct Edges<'a> {
    model: &'a Model,
    entities: &'a [usize],
    by_ends: BTreeMap<[usize; 2], Edge>,
}

impl Edges<'_> {
    /// The edge between two entities, or one and the hub, and the side of it that leads from the first.
    fn between(&mut self, from: u32, to: u32) -> Option<(&mut Edge, usize)> {
        let node = |entity: u32| {
            if entity == EVERYONE {
                Some(self.entities.len())
            } else {
                self.entities.binary_search(&(entity as usize)).ok()
            }
        };

        let (from, to) = node(from).zip(node(to)).filter(|(from, to)| from != to)?;
        let ends = [from.min(to), from.max(to)];
        let zeros = || vec![[0.0; 2]; self.model.commodity_count()];
        let new = || Edge {
            ends,
            is_open: [false; 2],
            loads: zeros(),
            capacities: zeros(),
            is_binding: false,
            is_shared: false,
            turns: Vec::new(),
        };

        Some((
            self.by_ends.entry(ends).or_insert_with(new),
            usize::from(from > to),
        ))
    }

    /// One step, or two through the hub.
    fn steps(is_pooled: bool, from: usize, to: usize) -> Vec<(u32, u32)> {
        match is_pooled {
            _ if from == to => Vec::new(),
            true => vec![(from as u32, EVERYONE), (EVERYONE, to as u32)],
            false => vec![(from as u32, to as u32)],
        }
    }

    /// A link that takes turns can carry only its capacity times its share of the time in `modes`.
    fn add_links(&mut self, modes: Option<&[crate::model::ModeShare]>) {
        let model = self.model;
        let network = model.network();
        let mut time_on = BTreeMap::<usize, f64>::new();
        for share in modes.unwrap_or_default() {
            for link in &model.schedules()[share.schedule].modes()[share.mode] {
                *time_on.entry(*link).or_default() += share.probability.to_f64();
            }
        }

        for (link, from, to) in network.directed_links() {
            let spokes = self
                .entities
                .iter()
                .flat_map(|entity| [(*entity as u32, EVERYONE), (EVERYONE, *entity as u32)]);

            for (from, to) in if from == EVERYONE {
                spokes.collect()
            } else {
                vec![(from, to)]
            } {
                let Some((edge, side)) = self.between(from, to) else {
                    continue;
                };
                edge.is_open[side] = true;
                edge.is_shared |= network.list().capacity.for_all(link).is_some();

                let takes_turns = network.list().scheduled.contains_key(&link);
                let share = (takes_turns && modes.is_some())
                    .then(|| time_on.get(&link).copied().unwrap_or_default());
                let turn = model
                    .link_name(link)
                    .filter(|_| takes_turns)
                    .map(|name| (name.to_owned(), share));
                if let Some(turn) = turn.filter(|turn| !edge.turns.contains(turn)) {
                    edge.turns.push(turn);
                }

                for (commodity, capacities) in edge.capacities.iter_mut().enumerate() {
                    capacities[side] += network
                        .capacity(link, commodity)
                        .map_or(f64::INFINITY, |capacity| {
                            capacity.to_f64() * share.unwrap_or(1.0)
                        });
                }
            }
        }
    }

    fn add_loads(
        &mut self,
        flows: &[crate::model::Flow],
        full_links: &[crate::explain::LinkPrice],
    ) {
        let ends = &self.model.network().list().ends;
        for flow in flows {
            let is_pooled = flow.link.is_some_and(|link| ends[link].0 == EVERYONE);
            for (from, to) in Self::steps(is_pooled, flow.from, flow.to) {
                if let Some((edge, side)) = self.between(from, to) {
                    edge.loads[flow.commodity][side] += flow.rate.to_f64();
                }
            }
        }
        for full in full_links {
            if let Some((edge, _)) = self.between(full.from as u32, full.to as u32) {
                edge.is_binding = true;
            }
        }
    }
}

impl Scene {
    pub fn new(model: &Model, explanation: &Explanation, solution: Option<&DispatchRow>) -> Self {
        let policy = with_flows(model, &explanation.policy);
        let slacks: Vec<_> = match solution {
            Some(row) => row
                .lines
                .iter()
                .map(|line| -(&line.bought + &line.unserved))
                .collect(),
            None => received(model, &policy)
                .into_iter()
                .zip(model.demands())
                .map(|(received, demand)| received - demand)
                .collect(),
        };
        let standings: Vec<_> = model
            .demands()
            .iter()
            .zip(&slacks)
            .map(|(demand, slack)| standing(demand, slack))
            .collect();

        let bottleneck: HashSet<_> = explanation
            .check
            .bottleneck
            .iter()
            .map(|queue| queue.pair(model))
            .collect();
        let amounts = |pair: usize| {
            let (entity, commodity) = model.split(pair);
            let demand = model.demands()[pair].to_f64();
            NodeFigures {
                demand,
                supply: model.peak_output(entity, commodity).to_f64(),
                slack: slacks[pair].to_f64(),
                standing: standings[pair],
                is_bottleneck: solution.is_none()
                    && explanation.check.names_bottleneck()
                    && bottleneck.contains(&pair),
            }
        };

        let entities = chosen(model, explanation);
        let nodes = entities.iter().map(|entity| SceneNode {
            entity: Some(*entity),
            amounts: model.pairs_of(*entity).map(amounts).collect(),
        });
        let hub = (*model.links() == Links::All).then_some(SceneNode {
            entity: None,
            amounts: Vec::new(),
        });
        let nodes = nodes.chain(hub).collect();

        let mut edges = Edges {
            model,
            entities: &entities,
            by_ends: BTreeMap::new(),
        };
        edges.add_links(solution.is_none().then_some(&policy.modes[..]));
        // The bottleneck is that of the margin, which another solution does not aim at.
        match solution {
            Some(row) => edges.add_loads(&row.flows, &[]),
            None => edges.add_loads(&policy.flows, &explanation.full_links),
        }
        let mut edges: Vec<_> = edges.by_ends.into_values().collect();
        let load = |edge: &Edge| edge.loads.iter().flatten().sum::<f64>();
        edges.sort_by(|one, other| {
            one.is_binding
                .cmp(&other.is_binding)
                .then(load(one).total_cmp(&load(other)))
        });

        let edges_left_out = edges.len().saturating_sub(MOST_EDGES);
        Self {
            nodes,
            edges: edges.split_off(edges_left_out),
            edges_left_out,
            standings,
        }
    }
}
