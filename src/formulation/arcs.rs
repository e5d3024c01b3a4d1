//! The nodes and arcs of the linear program: queues, stocks and pools, and the ways between them.

use super::program::{ColumnRole, Formulation, Freedom, Request, RowRole};
use super::reach::{passes_on, routes, spread};
use crate::model::{Arc, Links, Model};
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

    match model.is_network() {
        true => builder.add_network(),
        false => builder.add_plain_links(),
    }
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

    fn add_plain_links(&mut self) {
        let model = self.model;
        let mut is_needed = vec![false; model.commodity_count()];
        for pair in (0..model.pair_count()).filter(|pair| self.queue_rows[*pair].is_some()) {
            is_needed[model.split(pair).1] = true;
        }

        let mut pools = vec![None; model.commodity_count()];
        for pair in 0..model.pair_count() {
            let (entity, commodity) = model.split(pair);
            if !is_needed[commodity] || !self.makes(pair) {
                continue;
            }

            let targets: Vec<_> = match model.links() {
                Links::Listed(_) => model
                    .consumers(entity)
                    .filter_map(|to| self.queue_rows[model.pair(to, commodity)])
                    .collect(),
                Links::All => vec![*pools[commodity].get_or_insert_with(|| {
                    self.add_node(
                        RowRole::Pool { link: 0, commodity },
                        Rational::ZERO,
                        commodity,
                    )
                })],
            };

            if !targets.is_empty() {
                let row = self.add_stock(pair);
                targets
                    .into_iter()
                    .for_each(|target| self.add_plain_arc(None, row, target));
            }
        }

        for pair in 0..model.pair_count() {
            if let (Some(pool), Some(queue)) = (pools[model.split(pair).1], self.queue_rows[pair]) {
                self.add_plain_arc(None, pool, queue);
            }
        }
    }

    fn may_pay(&self, entity: usize, cost: &Rational) -> bool {
        cost.is_zero() || (self.request.freedom)(entity) == Freedom::Anything
    }

    /// The pairs that can hold something and put it to use. Any other would leave the program no interior.
    fn useful_stocks(&self) -> Vec<usize> {
        let model = self.model;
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
        for pair in self.useful_stocks() {
            let stock = self.add_stock(pair);
            if let Some(queue) = self.queue_rows[pair] {
                self.add_plain_arc(None, stock, queue);
            }
        }
        for link in model.network().pools() {
            (0..model.commodity_count()).for_each(|commodity| self.add_pool(link, commodity));
        }

        // The solver is quickest on plain arcs that come first.
        let has_terms =
            |arc: &Arc| {
                model.network().list().columns().iter().any(|term| {
                    term.for_all(arc.link).is_some() || !term.for_each(arc.link).is_empty()
                })
            };
        for with_terms in [false, true] {
            model
                .network()
                .arcs()
                .filter(|arc| has_terms(arc) == with_terms)
                .for_each(|arc| self.add_link(arc));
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
