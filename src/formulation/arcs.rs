//! The nodes and arcs of the linear program: queues, stocks and pools, and the ways between them.

use super::program::{ColumnRole, Formulation, Freedom, Request, RowRole};
use super::reach::{passes_on, routes, spread};
use crate::model::{Arc, Model};
use crate::number::Rational;

struct Builder<'a> {
    formulation: &'a mut Formulation,
    model: &'a Model,
    request: Request<'a>,
    /// For each commodity, the exponent of its largest need.
    units: Vec<i32>,
    queue_rows: Vec<Option<usize>>,
    stock_rows: Vec<Option<usize>>,
}

/// Returns the row of each pair's stock.
pub(super) fn add_nodes_and_arcs(
    formulation: &mut Formulation,
    model: &Model,
    request: Request<'_>,
) -> Vec<Option<usize>> {
    let rows = vec![None; model.pair_count()];
    let mut builder = Builder {
        formulation,
        model,
        request,
        units: units(model, request),
        queue_rows: rows.clone(),
        stock_rows: rows,
    };
    for (pair, need) in request.needs.iter().enumerate() {
        builder.queue_rows[pair] = need
            .as_ref()
            .map(|need| builder.add_node(RowRole::Queue(pair), -need, model.split(pair).1));
    }

    builder.add_network();
    builder.stock_rows
}

/// Where a commodity has no need above 0, its largest output stands in.
fn units(model: &Model, request: Request<'_>) -> Vec<i32> {
    let unit = |commodity: usize| {
        let entities = 0..model.entity_count();
        let needs = entities
            .clone()
            .filter_map(|entity| request.needs[model.pair(entity, commodity)].as_ref());
        let largest = needs
            .filter(|need| need.is_positive())
            .map(Rational::exponent)
            .max();
        let outputs = entities
            .map(|entity| model.peak_output(entity, commodity))
            .filter(Rational::is_positive);
        largest
            .or_else(|| outputs.map(|output| output.exponent()).max())
            .unwrap_or(0)
    };
    (0..model.commodity_count()).map(unit).collect()
}

impl Builder<'_> {
    fn add_node(&mut self, role: RowRole, bound: Rational, commodity: usize) -> usize {
        self.formulation.program.nodes += 1;
        self.formulation.add_row(role, bound, self.units[commodity])
    }

    fn add_stock(&mut self, pair: usize) -> usize {
        let row = self.add_node(
            RowRole::Stock(pair),
            self.request.supply[pair].clone(),
            self.model.split(pair).1,
        );
        *self.stock_rows[pair].insert(row)
    }

    fn add_plain_arc(&mut self, link: Option<usize>, from: usize, to: usize) {
        self.formulation.add_column(
            ColumnRole::Arc(link),
            Rational::ZERO,
            vec![(from, Rational::ONE), (to, -Rational::ONE)],
        );
    }

    fn makes(&self, pair: usize) -> bool {
        let (entity, commodity) = self.model.split(pair);
        let mut plans = self.model.plans(entity).iter();
        self.request.supply[pair].is_positive()
            || self.request.with_stores && self.model.stores().contains_key(&pair)
            || plans.any(|plan| {
                plan.rate(commodity).is_positive()
                    && (self.request.freedom)(entity).allows_plan(plan)
            })
    }

    fn may_pay(&self, entity: usize, cost: &Rational) -> bool {
        cost.is_zero() || (self.request.freedom)(entity) == Freedom::Anything
    }

    /// The pairs that can hold something and put it to use. Any other would leave the program no interior.
    fn useful_stocks(&self) -> Vec<usize> {
        let model = self.model;
        // Even a stock that is of no use can be a place to lose goods in.
        if self.request.conserves {
            return (0..model.pair_count()).collect();
        }
        let routes = routes(model, |entity, cost| self.may_pay(entity, cost));
        let onward = routes
            .iter()
            .copied()
            .filter(|(_, to)| passes_on(model, *to));
        let holds = spread(
            model,
            (0..model.pair_count())
                .map(|pair| self.makes(pair))
                .collect(),
            onward.clone(),
        );

        let mut has_use: Vec<_> = self.queue_rows.iter().map(Option::is_some).collect();
        has_use.resize(holds.len(), false);
        for (pair, price) in model.surplus_prices() {
            has_use[pair] |= self.request.with_sales && price.is_positive();
        }
        for pair in model.stores().keys() {
            has_use[*pair] |= self.request.with_stores;
        }
        for (from, to) in &routes {
            has_use[*from as usize] |= self
                .queue_rows
                .get(*to as usize)
                .is_some_and(Option::is_some);
        }
        let has_use = spread(model, has_use, onward.map(|(from, to)| (to, from)));
        (0..model.pair_count())
            .filter(|pair| holds[*pair] && has_use[*pair])
            .collect()
    }

    /// The row that takes what arrives at a pair.
    fn receiver(&self, entity: usize, commodity: usize) -> Option<usize> {
        let rows = if self.model.relays(entity) {
            &self.stock_rows
        } else {
            &self.queue_rows
        };
        rows[self.model.pair(entity, commodity)]
    }

    fn sender(&self, link: usize, entity: usize, commodity: usize) -> Option<usize> {
        let network = self.model.network();
        let is_usable =
            network.carries(link, commodity) && self.may_pay(entity, network.cost(link, commodity));
        self.stock_rows[self.model.pair(entity, commodity)].filter(|_| is_usable)
    }

    fn add_network(&mut self) {
        let model = self.model;
        let (network, list) = (model.network(), model.network().list());

        // One plain pool does all that any other plain link could.
        let plain_pool = network.pools().find(|link| list.is_plain(*link));
        let is_needed =
            |link: usize| !list.is_plain(link) || plain_pool.is_none_or(|pool| pool == link);
        if let Some(link) = plain_pool.filter(|_| self.formulation.gives_all) {
            return self.add_only_pool(link);
        }

        for pair in self.useful_stocks() {
            self.add_stock(pair);
        }
        // The solver is quickest on plain arcs that come first.
        self.add_plain_arcs(
            network
                .arcs()
                .filter(|arc| list.is_plain(arc.link) && is_needed(arc.link)),
        );
        for link in network.pools().filter(|link| is_needed(*link)) {
            for commodity in 0..model.commodity_count() {
                self.add_pool(link, commodity);
            }
        }
        for arc in network.arcs().filter(|arc| !list.is_plain(arc.link)) {
            self.add_link(arc);
        }
    }

    /// Where all is given away, an entity can as well serve itself through the pool. With the arcs in
    /// the order of pairs, and not by commodity, the interior-point method takes half the time.
    fn add_only_pool(&mut self, link: usize) {
        let model = self.model;
        let mut pools = vec![None; model.commodity_count()];
        for pair in self.useful_stocks() {
            let (_, commodity) = model.split(pair);
            let role = RowRole::Pool { link, commodity };
            let pool = *pools[commodity]
                .get_or_insert_with(|| self.add_node(role, Rational::ZERO, commodity));
            let stock = self.add_stock(pair);
            self.add_plain_arc(Some(link), stock, pool);
        }
        for pair in 0..model.pair_count() {
            if let (Some(pool), Some(queue)) = (pools[model.split(pair).1], self.queue_rows[pair]) {
                self.add_plain_arc(Some(link), pool, queue);
            }
        }
    }

    /// The arcs of links with no terms, and of each entity to its own queues, by sender.
    fn add_plain_arcs(&mut self, arcs: impl Iterator<Item = Arc>) {
        let model = self.model;
        let own = (0..model.entity_count()).map(|entity| (entity, entity, None));
        let mut ways: Vec<_> = arcs
            .map(|arc| (arc.from, arc.to, Some(arc.link)))
            .chain(own)
            .collect();
        ways.sort_unstable();
        // A repeated plain link adds nothing.
        ways.dedup_by_key(|(from, to, _)| (*from, *to));

        for from_one in ways.chunk_by(|one, other| one.0 == other.0) {
            for (commodity, pair) in model.pairs_of(from_one[0].0).enumerate() {
                let Some(stock) = self.stock_rows[pair] else {
                    continue;
                };
                for &(_, to, link) in from_one {
                    let receiver = match link {
                        Some(_) => self.receiver(to, commodity),
                        None => self.queue_rows[pair],
                    };
                    if let Some(receiver) = receiver {
                        self.add_plain_arc(link, stock, receiver);
                    }
                }
            }
        }
    }

    /// The loss and the cost of a pool fall on the way in.
    fn add_pool(&mut self, link: usize, commodity: usize) {
        let entities = 0..self.model.entity_count();
        let senders: Vec<_> = entities
            .clone()
            .filter_map(|entity| Some((entity, self.sender(link, entity, commodity)?)))
            .collect();
        let receivers: Vec<_> = entities
            .filter_map(|entity| self.receiver(entity, commodity))
            .collect();
        if senders.is_empty() || receivers.is_empty() {
            return;
        }

        // Through one node an entity could send to itself, and so lose goods that it must conserve.
        if self.request.conserves
            && *self.model.network().efficiency(link, commodity) != Rational::ONE
        {
            for (entity, sender) in senders {
                for (_, receiver) in receivers
                    .iter()
                    .enumerate()
                    .filter(|(other, _)| *other != entity)
                {
                    self.add_arc(link, entity, commodity, [sender, *receiver], None);
                }
            }
            return;
        }

        let pool = self.add_node(RowRole::Pool { link, commodity }, Rational::ZERO, commodity);
        for receiver in receivers {
            self.add_plain_arc(Some(link), pool, receiver);
        }
        for (entity, sender) in senders {
            self.add_arc(link, entity, commodity, [sender, pool], None);
        }
    }

    fn add_link(&mut self, Arc { link, from, to }: Arc) {
        let capacities = &self.model.network().list().capacity;
        let is_shared = capacities.for_all(link).is_some();
        let mut limit = None;

        for commodity in 0..self.model.commodity_count() {
            let Some((sender, receiver)) = self
                .sender(link, from, commodity)
                .zip(self.receiver(to, commodity))
            else {
                continue;
            };

            if !is_shared || limit.is_none() {
                let role = RowRole::Capacity {
                    link,
                    from,
                    commodity: (!is_shared).then_some(commodity),
                };
                limit = capacities.of(link, commodity).map(|capacity| {
                    self.formulation
                        .add_row(role, capacity.clone(), self.units[commodity])
                });
            }
            self.add_arc(link, from, commodity, [sender, receiver], limit);
        }
    }

    fn add_arc(
        &mut self,
        link: usize,
        from: usize,
        commodity: usize,
        [sender, receiver]: [usize; 2],
        limit: Option<usize>,
    ) {
        let network = self.model.network();
        let ends = [
            (sender, Rational::ONE),
            (receiver, -network.efficiency(link, commodity)),
        ];
        let entries = ends
            .into_iter()
            .chain(limit.map(|row| (row, Rational::ONE)))
            .collect();

        let column =
            self.formulation
                .add_column(ColumnRole::Arc(Some(link)), Rational::ZERO, entries);
        if network.cost(link, commodity).is_positive() {
            self.formulation
                .spending
                .push((from, column, network.cost(link, commodity).clone()));
        }
    }
}
