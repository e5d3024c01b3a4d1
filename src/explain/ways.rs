//! Which ways some balanced policy uses, and on which some leaves room. `pools` has the terms.

use std::collections::HashMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::control::Control;
use crate::error::Result;
use crate::lp::search::solve_exactly;
use crate::lp::{Kind, Program};
use crate::model::{Model, Policy};
use crate::number::{ONE, Rational, ZERO};

pub(super) struct Way<'m> {
    pub link: Option<usize>,
    pub tail: usize,
    pub head: usize,
    capacity: Option<&'m Rational>,
    efficiency: &'m Rational,
    pub is_used: bool,
    pub has_room: bool,
}

/// The nodes are the stocks, then the queues, and then a hub for each link among all.
pub(super) struct Ways<'m> {
    pub model: &'m Model,
    pub list: Vec<Way<'m>>,
    pub node_count: usize,
    /// The most that each entity can put out.
    pub peaks: Vec<Rational>,
    hubs: HashMap<usize, usize>,
}

impl<'m> Ways<'m> {
    pub fn of(model: &'m Model) -> Self {
        let (count, network) = (model.entity_count(), model.network());
        let hubs: HashMap<_, _> = network.pools().zip(2 * count..).collect();
        let peaks = (0..count)
            .map(|entity| model.peak_output(entity, 0))
            .collect();
        let mut ways = Self {
            model,
            list: Vec::new(),
            node_count: 2 * count + hubs.len(),
            peaks,
            hubs,
        };

        for entity in 0..count {
            ways.add(None, entity, ways.queue(entity), &ONE);
        }
        for arc in network.arcs().filter(|arc| network.carries(arc.link, 0)) {
            ways.add(
                Some(arc.link),
                arc.from,
                ways.receiver(arc.to),
                network.efficiency(arc.link, 0),
            );
        }
        for link in network.pools().filter(|link| network.carries(*link, 0)) {
            let hub = ways.hubs[&link];
            for entity in 0..count {
                ways.add(Some(link), entity, hub, &ONE);
                ways.add(
                    Some(link),
                    hub,
                    ways.receiver(entity),
                    network.efficiency(link, 0),
                );
            }
        }
        ways
    }

    pub fn queue(&self, entity: usize) -> usize {
        self.model.entity_count() + entity
    }

    fn receiver(&self, entity: usize) -> usize {
        if self.model.relays(entity) {
            entity
        } else {
            self.queue(entity)
        }
    }

    fn add(&mut self, link: Option<usize>, tail: usize, head: usize, efficiency: &'m Rational) {
        let count = self.model.entity_count();
        if (count..2 * count).contains(&head) && !self.model.is_queue(head - count) {
            return;
        }
        let capacity = link.and_then(|link| self.model.network().capacity(link, 0));
        self.list.push(Way {
            link,
            tail,
            head,
            capacity,
            efficiency,
            is_used: false,
            has_room: false,
        });
    }

    /// For a flow: a way can change exactly if its ends lie on a cycle of the residual graph.
    pub fn judge_by_cycles(&mut self, policy: &Policy) {
        let mut loads = hashbrown::HashMap::<_, Rational>::new();
        for flow in &policy.flows {
            let head = flow
                .link
                .map_or(self.queue(flow.to), |_| self.receiver(flow.to));
            let mut carry =
                |tail, head| *loads.entry((flow.link, tail, head)).or_default() += &flow.rate;
            match flow.link.and_then(|link| self.hubs.get(&link)) {
                Some(hub) => [(flow.from, *hub), (*hub, head)]
                    .into_iter()
                    .for_each(|(tail, head)| carry(tail, head)),
                None => carry(flow.from, head),
            }
        }

        let mut residual = Vec::new();
        let mut drawn = vec![Rational::ZERO; self.node_count];
        for way in &mut self.list {
            let load = loads.get(&(way.link, way.tail, way.head)).unwrap_or(&ZERO);
            way.is_used = load.is_positive();
            way.has_room = way.capacity.is_none_or(|capacity| load < capacity);
            residual.extend(way.has_room.then_some((way.tail, way.head)));
            if way.is_used {
                residual.push((way.head, way.tail));
                drawn[way.tail] += load;
                drawn[way.head] -= load;
            }
        }

        // One producer may put out more while another puts out less.
        let source = self.node_count;
        for (stock, peak) in self.peaks.iter().enumerate() {
            residual.extend((drawn[stock] < *peak).then_some((source, stock)));
            residual.extend(drawn[stock].is_positive().then_some((stock, source)));
        }

        let arcs = residual.into_iter().chain([(source, source)]);
        let graph =
            DiGraph::<(), ()>::from_edges(arcs.map(|(tail, head)| (tail as u32, head as u32)));
        let mut component = vec![0; source + 1];
        for (at, nodes) in kosaraju_scc(&graph).into_iter().enumerate() {
            nodes
                .into_iter()
                .for_each(|node| component[node.index()] = at);
        }
        for way in self
            .list
            .iter_mut()
            .filter(|way| component[way.tail] == component[way.head])
        {
            (way.is_used, way.has_room) = (true, true);
        }
    }

    /// With efficiencies: the policies that give each queue its `received`, times any factor from 1 up,
    /// form a cone. In it, whatever can be above 0 can reach 1, and all at once (Freund, Roundy and
    /// Todd, 1985). Returns whether the time sufficed.
    pub fn judge_by_program(&mut self, received: &[Rational], control: &Control) -> Result<bool> {
        let mut program = Program::default();
        let hubs = self.hubs.values().map(|_| Rational::ZERO);
        for bound in self
            .peaks
            .iter()
            .cloned()
            .chain(received.iter().map(|amount| -amount))
            .chain(hubs)
        {
            program.add_row(bound, 0);
        }

        let add_mark = |program: &mut Program, mut entries: Vec<_>| {
            entries.push((program.add_row(Rational::ONE, 0), Rational::ONE));
            program.add_column(Kind::Amount, Rational::ONE, entries)
        };
        let mut limits: Vec<_> = (0..self.node_count).collect();
        let mut marks = Vec::new();
        for way in &self.list {
            let limit = way
                .capacity
                .map(|capacity| program.add_row(capacity.clone(), 0));
            let in_limit: Vec<_> = limit.iter().map(|row| (*row, Rational::ONE)).collect();
            let ends = [(way.tail, Rational::ONE), (way.head, -way.efficiency)];
            let entries: Vec<_> = ends.into_iter().chain(in_limit.clone()).collect();

            program.add_column(Kind::Amount, Rational::ZERO, entries.clone());
            marks.push((
                add_mark(&mut program, entries),
                limit.map(|_| add_mark(&mut program, in_limit)),
            ));
            limits.extend(limit);
        }
        let factor = limits
            .into_iter()
            .map(|row| (row, -&program.rows[row].bound))
            .collect();
        program.add_column(Kind::Amount, Rational::ZERO, factor);

        let Some(optimum) = solve_exactly(&program, control)? else {
            return Ok(false);
        };
        for (way, (used, room)) in self.list.iter_mut().zip(marks) {
            way.is_used = optimum.values[used].is_positive();
            way.has_room = room.is_none_or(|room| optimum.values[room].is_positive());
        }
        Ok(true)
    }
}
