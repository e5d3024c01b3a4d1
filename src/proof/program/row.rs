//! One row of the table, as variables and constraints. docs/mathematics.md has the same lines.

use super::{LinearForm, PlainProgram, Purpose, Quantity, Requirement, Segment};
use crate::model::{Address, Arc, LinkTerm, Model, StoreField};
use crate::number::Rational;
use crate::proof::Market;
use crate::proof::goal::GainGoal;
use crate::proof::horizon::Scenario;

struct RowWriter<'a> {
    program: &'a PlainProgram<'a>,
    at: usize,
    row: &'a Scenario,
    model: &'a Model,
    market: Market<'a>,
    /// Whether the balances are equations.
    conserves: bool,
    additions: hashbrown::HashMap<Address, LinearForm>,
    section: Segment,
    /// By pair: what serves its demand, if that counts; what leaves its stock; and what its plans make, negated.
    queues: Vec<Option<LinearForm>>,
    stocks: Vec<LinearForm>,
    outputs: Vec<LinearForm>,
    /// By entity, in a bargain.
    costs: Vec<LinearForm>,
    /// By commodity.
    purchases: Vec<LinearForm>,
    /// They follow the balances.
    limits: Segment,
}

pub(super) fn state(program: &PlainProgram<'_>, at: usize, first: usize) -> Segment {
    let (row, conserves) = (&program.rows[at], program.places[at].conserves);
    let model = &row.model;
    let mut writer = RowWriter {
        program,
        at,
        row,
        model,
        market: program.market(),
        conserves,
        additions: program.additions(model),
        section: Segment {
            row: Some(at),
            first,
            ..Segment::default()
        },
        queues: (0..model.pair_count())
            .map(|pair| (conserves || model.is_queue(pair)).then(LinearForm::new))
            .collect(),
        stocks: vec![LinearForm::new(); model.pair_count()],
        outputs: vec![LinearForm::new(); model.pair_count()],
        costs: vec![LinearForm::new(); model.entity_count()],
        purchases: vec![LinearForm::new(); model.commodity_count()],
        limits: Segment::default(),
    };

    let (mut last_limits, turns) = writer.plans_and_modes();
    writer.links(&turns);
    writer.markets();
    writer.stores();
    writer.balances();
    writer.peaks();
    writer.gains();

    writer
        .section
        .constraints
        .append(&mut writer.limits.constraints);
    writer
        .section
        .constraints
        .append(&mut last_limits.constraints);
    writer.section
}

/// The variables of the modes in which each scheduled link is on.
type LinkModes = std::collections::BTreeMap<usize, Vec<usize>>;

impl RowWriter<'_> {
    /// A variable of which each unit costs `entity` this much.
    fn add(&mut self, variable: Quantity, entity: usize, cost: &Rational) -> usize {
        let is_priced = matches!(self.market, Market::Open(_)) && !cost.is_zero();
        let number = self.section.add(
            variable,
            if is_priced {
                cost * &self.row.weight
            } else {
                Rational::ZERO
            },
        );
        if matches!(self.program.purpose, Purpose::Bargain { .. }) {
            self.costs[entity].push((number, cost.clone()));
        }
        number
    }

    fn add_free(&mut self, variable: Quantity) -> usize {
        self.section.add(variable, Rational::ZERO)
    }

    fn added(&self, address: Address) -> impl Iterator<Item = (usize, Rational)> + use<> {
        self.additions.get(&address).cloned().into_iter().flatten()
    }

    /// The shares of an entity's plans, and of a schedule's modes, add up to at most 1.
    fn plans_and_modes(&mut self) -> (Segment, LinkModes) {
        let (model, mut limits, mut turns) = (self.model, Segment::default(), LinkModes::new());
        for entity in 0..model.entity_count() {
            let mut shares = LinearForm::new();
            for (at, plan) in model.plans(entity).iter().enumerate() {
                let share = self.add(Quantity::Plan(entity, at), entity, plan.cost());
                shares.push((share, Rational::ONE));
                for (commodity, rate) in plan.output() {
                    self.outputs[model.pair(entity, commodity)].push((share, -rate));
                }
            }
            limits.require(Requirement::Time(entity), shares, Rational::ONE, false);
        }

        for (at, schedule) in model.schedules().iter().enumerate() {
            let mut shares = LinearForm::new();
            for (mode, links) in schedule.modes().iter().enumerate() {
                let share = self.add_free(Quantity::Mode(at, mode));
                shares.push((share, Rational::ONE));
                links
                    .iter()
                    .for_each(|link| turns.entry(*link).or_default().push(share));
            }
            limits.require(Requirement::Schedule(at), shares, Rational::ONE, false);
        }
        (limits, turns)
    }

    /// What reaches a relay joins its stock. What reaches any other entity serves its demand.
    fn arrive(&mut self, entity: usize, commodity: usize, variable: usize, efficiency: &Rational) {
        let pair = self.model.pair(entity, commodity);
        if self.model.relays(entity) {
            self.stocks[pair].push((variable, -efficiency));
        } else if let Some(queue) = &mut self.queues[pair] {
            queue.push((variable, efficiency.clone()));
        }
    }

    fn links(&mut self, turns: &LinkModes) {
        let (model, network) = (self.model, self.model.network());
        for arc in network.arcs().filter(|arc| arc.from != arc.to) {
            self.arc(arc, turns);
        }

        let entities = 0..model.entity_count();
        for link in network.pools() {
            // Through one node, an entity could burn goods by sending them to itself.
            if self.conserves && network.list().has_terms() {
                let arcs = entities
                    .clone()
                    .flat_map(|from| entities.clone().map(move |to| Arc { link, from, to }));
                arcs.filter(|arc| arc.from != arc.to)
                    .for_each(|arc| self.arc(arc, turns));
                continue;
            }
            for commodity in 0..model.commodity_count() {
                let mut balance = LinearForm::new();
                for entity in entities.clone() {
                    let pair = model.pair(entity, commodity);
                    let sent = self.add(
                        Quantity::IntoPool(link, pair),
                        entity,
                        network.cost(link, commodity),
                    );
                    let arrived = self.add_free(Quantity::OutOfPool(link, pair));
                    self.stocks[pair].push((sent, Rational::ONE));
                    self.arrive(entity, commodity, arrived, &Rational::ONE);
                    balance.extend([
                        (arrived, Rational::ONE),
                        (sent, -network.efficiency(link, commodity)),
                    ]);
                }
                self.limits.require(
                    Requirement::Pool(link, commodity),
                    balance,
                    Rational::ZERO,
                    self.conserves,
                );
            }
        }
    }

    fn arc(&mut self, arc: Arc, turns: &LinkModes) {
        let (model, network) = (self.model, self.model.network());
        let first = self.section.first + self.section.variables.len();
        for commodity in 0..model.commodity_count() {
            let sent = self.add(
                Quantity::Sent(arc, commodity),
                arc.from,
                network.cost(arc.link, commodity),
            );
            self.stocks[model.pair(arc.from, commodity)].push((sent, Rational::ONE));
            self.arrive(
                arc.to,
                commodity,
                sent,
                network.efficiency(arc.link, commodity),
            );
        }

        let is_shared = network.list().capacity.for_all(arc.link).is_some();
        let each = model.commodity_count();
        for commodity in 0..if is_shared { 1 } else { each } {
            let Some(capacity) = network.capacity(arc.link, commodity) else {
                continue;
            };
            let (only, carried) = if is_shared {
                (None, 0..each)
            } else {
                (Some(commodity), commodity..commodity + 1)
            };
            let mut terms: LinearForm = carried.map(|own| (first + own, Rational::ONE)).collect();
            terms.extend(self.added(Address::Link(
                arc.link as u32,
                LinkTerm::Capacity,
                only.map(|own| own as u32),
            )));

            // A scheduled link has its capacity only while one of its modes is on.
            let modes = turns.get(&arc.link);
            terms.extend(modes.into_iter().flatten().map(|share| (*share, -capacity)));
            let bound = if modes.is_some() {
                Rational::ZERO
            } else {
                capacity.clone()
            };
            self.limits
                .require(Requirement::Capacity(arc, only), terms, bound, false);
        }
    }

    /// What each pair serves itself, buys, sells or goes without.
    fn markets(&mut self) {
        let (model, market) = (self.model, self.market);
        let has_costs = !matches!(self.program.purpose, Purpose::Margin | Purpose::Scale)
            && market.cost_weight().is_positive();
        for pair in 0..model.pair_count() {
            let (entity, commodity) = model.split(pair);
            if let Some(price) = model
                .stated_surplus_price(pair)
                .filter(|price| has_costs && (price.is_positive() || self.conserves))
            {
                let sold = self.add(Quantity::Sold(pair), entity, &-price);
                self.stocks[pair].push((sold, Rational::ONE));
            }

            let Some(mut queue) = self.queues[pair].take() else {
                continue;
            };
            let own = self.add_free(Quantity::Own(pair));
            queue.push((own, Rational::ONE));
            self.stocks[pair].push((own, Rational::ONE));
            if let Some(price) = market.outside_price(model, pair) {
                let bought = (
                    self.add(Quantity::Bought(pair), entity, price),
                    Rational::ONE,
                );
                queue.push(bought.clone());
                self.purchases[commodity].push(bought.clone());
                // Only one who is paid to buy would buy more than its demand.
                if price.is_negative() && !self.conserves {
                    self.limits.require(
                        Requirement::Purchase(pair),
                        vec![bought],
                        model.demands()[pair].clone(),
                        false,
                    );
                }
            }
            if matches!(market, Market::Unserved) {
                queue.push((
                    self.section
                        .add(Quantity::Unserved(pair), self.row.weight.clone()),
                    Rational::ONE,
                ));
            } else if self.program.allowance().is_some() && !self.row.is_firm {
                queue.push((self.add_free(Quantity::Unserved(pair)), Rational::ONE));
            }
            self.queues[pair] = Some(queue);
        }
    }

    /// level = retention * level before + hours * (charge_efficiency * charge - discharge / discharge_efficiency)
    fn stores(&mut self) {
        let (model, place, hours) = (self.model, self.program.places[self.at], &self.row.hours);
        for (own, (&pair, store)) in model.stores().iter().enumerate() {
            let (entity, commodity) = model.split(pair);
            let [taken, given] = [Quantity::Taken(pair), Quantity::Given(pair)]
                .map(|variable| self.add_free(variable));
            let filled = self
                .market
                .outside_price(model, pair)
                .map(|price| self.add(Quantity::Filled(pair), entity, price));
            self.stocks[pair].extend([(taken, Rational::ONE), (given, -Rational::ONE)]);
            self.purchases[commodity].extend(filled.map(|filled| (filled, Rational::ONE)));
            let charges = || [taken].into_iter().chain(filled);

            let mut terms = vec![
                (self.program.level(self.at, own), Rational::ONE),
                (given, hours / &store.discharge_efficiency),
            ];
            terms.extend(charges().map(|charge| (charge, -(hours * &store.charge_efficiency))));
            match place.opening(store) {
                Some(_) => {}
                None if place.before == self.at => terms[0].1 -= &store.retention,
                None => terms.push((self.program.level(place.before, own), -&store.retention)),
            }
            if self.conserves
                && let most = place.shrinkage(self.program.rows, self.at, pair)
                && most.is_positive()
            {
                let lost = (self.add_free(Quantity::Lost(pair)), Rational::ONE);
                terms.push(lost.clone());
                self.limits
                    .require(Requirement::Loss(pair), vec![lost], most, false);
            }
            let opening = place
                .opening(store)
                .map(|initial| initial * &store.retention);
            self.section.require(
                Requirement::Store(pair, own),
                terms,
                opening.unwrap_or_default(),
                self.conserves,
            );

            for (line, rates) in [
                (Requirement::Charging(pair), charges().collect()),
                (Requirement::Discharging(pair), vec![given]),
            ] {
                let rates = rates.into_iter().map(|rate| (rate, Rational::ONE));
                let terms = rates.chain(self.added(Address::Store(pair as u32, StoreField::Power)));
                self.limits
                    .require(line, terms.collect(), store.power.clone(), false);
            }
        }
    }

    /// Each demand is met, and nobody uses more than it holds.
    fn balances(&mut self) {
        for pair in 0..self.model.pair_count() {
            let (demand, supply) = (
                &self.model.demands()[pair],
                self.model.supplies()[pair].clone(),
            );
            if let Some(mut queue) = self.queues[pair].take() {
                // The parameter is the first variable.
                let (need, pace) = match self.program.purpose {
                    Purpose::Margin => (demand.clone(), Rational::ONE),
                    Purpose::Scale => (Rational::ZERO, demand.clone()),
                    _ => (demand + self.market.slack(), Rational::ZERO),
                };
                queue.push((0, -pace));
                self.section
                    .require(Requirement::Queue(pair), queue, need, self.conserves);
            }

            let (mut stock, mut output) = (
                std::mem::take(&mut self.stocks[pair]),
                std::mem::take(&mut self.outputs[pair]),
            );
            output.extend(self.added(Address::Supply(pair as u32)));
            if self.conserves {
                let used = self.add_free(Quantity::Used(pair));
                stock.push((used, -Rational::ONE));
                output.push((used, Rational::ONE));
                self.section
                    .require(Requirement::Stock(pair), stock, Rational::ZERO, true);
                self.limits
                    .require(Requirement::Output(pair), output, supply, false);
            } else {
                stock.append(&mut output);
                self.section
                    .require(Requirement::Stock(pair), stock, supply, false);
            }
        }
    }

    /// What is bought in a row is at most the peak of its period.
    fn peaks(&mut self) {
        for (commodity, mut terms) in std::mem::take(&mut self.purchases).into_iter().enumerate() {
            if let Some(peak) = self
                .program
                .peaks
                .get(&(self.row.period, commodity))
                .filter(|_| self.row.has_peak(self.market))
            {
                terms.push((*peak, -Rational::ONE));
                self.section.require(
                    Requirement::UnderPeak(commodity),
                    terms,
                    Rational::ZERO,
                    false,
                );
            }
        }
    }

    /// A gain and a cost add up to at most the cost alone. With transfers that holds of each component as a whole.
    fn gains(&mut self) {
        let Purpose::Bargain {
            game,
            transfers,
            goal,
        } = &self.program.purpose
        else {
            return;
        };
        let count = self.model.entity_count();
        let groups = if *transfers {
            self.model.components()
        } else {
            (0..count).map(|entity| vec![entity]).collect()
        };

        // The gains are the first variables, and the least of them the next.
        for members in groups {
            let terms = members.iter().flat_map(|entity| {
                std::mem::take(&mut self.costs[*entity])
                    .into_iter()
                    .chain([(*entity, Rational::ONE)])
            });
            let alone = members
                .iter()
                .map(|entity| &game.standalone_costs[*entity])
                .sum();
            self.section
                .require(Requirement::Gain(members[0]), terms.collect(), alone, false);
        }
        if let GainGoal::Least(yardsticks) = goal {
            for (entity, own) in yardsticks
                .iter()
                .enumerate()
                .filter(|(_, own)| own.lower.is_positive())
            {
                let terms = vec![(count, own.lower.clone()), (entity, -Rational::ONE)];
                self.section
                    .require(Requirement::LeastGain(entity), terms, Rational::ZERO, false);
            }
        }
    }
}
