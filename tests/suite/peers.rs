//! The paper's programs, stated afresh for Clarabel. They share no code with the library's.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettingsBuilder, DefaultSolver, IPSolver, SolverStatus, SupportedConeT,
};
use coopnet::Model;
use serde_json::{Value, json};

use crate::economies::pairs;

pub type Terms = Vec<(usize, f64)>;

/// Rows say `terms . x <= bound`. Variables are free unless a row says otherwise.
#[derive(Clone, Default)]
pub struct Program {
    variables: usize,
    rows: Vec<(Terms, f64)>,
    /// What each pair receives, and what each entity spends.
    pub received: Vec<Terms>,
    pub spent: Vec<Terms>,
    /// On a network, the row that limits what each pair sends.
    stocks: Vec<usize>,
}

pub fn negated(terms: &Terms) -> Terms {
    terms
        .iter()
        .map(|(variable, factor)| (*variable, -factor))
        .collect()
}

impl Program {
    /// Everything that the producers can do.
    pub fn new(model: &Model) -> Self {
        let mut program = Self::default();
        let commodities = model.commodity_count();
        program.received = vec![Vec::new(); pairs(model).len()];
        for producer in 0..model.entity_count() {
            let shares: Vec<_> = model
                .plans(producer)
                .iter()
                .map(|plan| (program.positive(), plan))
                .collect();
            program.at_most(shares.iter().map(|(share, _)| (*share, 1.0)).collect(), 1.0);
            program.spent.push(
                shares
                    .iter()
                    .map(|(share, plan)| (*share, plan.cost().to_f64()))
                    .collect(),
            );
            for commodity in 0..commodities {
                let made = shares.iter().flat_map(|(share, plan)| {
                    plan.output()
                        .map(|(made, rate)| (made, (*share, -rate.to_f64())))
                });
                let mut balance: Terms = made
                    .filter(|(made, _)| *made == commodity)
                    .map(|(_, term)| term)
                    .collect();
                for consumer in model.consumers(producer) {
                    let rate = program.positive();
                    balance.push((rate, 1.0));
                    program.received[consumer * commodities + commodity].push((rate, 1.0));
                }
                program.at_most(balance, model.supply(producer, commodity).to_f64());
            }
        }
        program
    }

    /// The same for a network, read from its JSON and not through the library.
    pub fn of_network(document: &Value) -> Self {
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let entities = list(&document["entities"]);
        let goods = list(&document["commodities"]);
        let amount = |value: &Value, good: usize| {
            value
                .as_f64()
                .or(value[goods[good].as_str().unwrap()].as_f64())
        };
        let pair = |entity: usize, good: usize| entity * goods.len() + good;

        let mut program = Self {
            received: vec![Vec::new(); pair(entities.len(), 0)],
            spent: vec![Vec::new(); entities.len()],
            ..Self::default()
        };
        let mut balances = program.received.clone();
        for (at, entity) in entities.iter().enumerate() {
            let shares: Vec<_> = list(&entity["plans"])
                .into_iter()
                .map(|plan| (program.positive(), plan))
                .collect();
            program.at_most(shares.iter().map(|(share, _)| (*share, 1.0)).collect(), 1.0);
            program.spent[at].extend(
                shares
                    .iter()
                    .map(|(share, plan)| (*share, plan["cost"].as_f64().unwrap())),
            );
            for good in 0..goods.len() {
                let [own, sold] = [program.positive(), program.positive()];
                balances[pair(at, good)].extend(
                    shares
                        .iter()
                        .map(|(share, plan)| {
                            (*share, -amount(&plan["output"], good).unwrap_or(0.0))
                        })
                        .chain([(own, 1.0), (sold, 1.0)]),
                );
                program.received[pair(at, good)].push((own, 1.0));
                program.spent[at]
                    .push((sold, -amount(&entity["surplus_price"], good).unwrap_or(0.0)));
            }
        }

        for (link, from, to) in list(&document["links"])
            .iter()
            .flat_map(|link| (0..entities.len().pow(2)).map(move |at| (link, at)))
            .map(|(link, at)| (link, at / entities.len(), at % entities.len()))
        {
            let joins = |from: usize, to: usize| {
                link["from"] == entities[from]["name"] && link["to"] == entities[to]["name"]
            };
            if from == to
                || !(link["from"] == "*"
                    || joins(from, to)
                    || document["undirected"] == json!(true) && joins(to, from))
            {
                continue;
            }
            let rates: Terms = goods.iter().map(|_| (program.positive(), 1.0)).collect();
            link["capacity"]
                .as_f64()
                .into_iter()
                .for_each(|capacity| program.at_most(rates.clone(), capacity));
            for (good, (rate, _)) in rates.into_iter().enumerate() {
                amount(&link["capacity"], good)
                    .into_iter()
                    .for_each(|capacity| program.at_most(vec![(rate, 1.0)], capacity));
                let efficiency = amount(&link["efficiency"], good).unwrap_or(1.0);
                balances[pair(from, good)].push((rate, 1.0));
                program.spent[from].push((rate, amount(&link["cost"], good).unwrap_or(0.0)));
                match entities[to]["relay"] == json!(true) {
                    true => balances[pair(to, good)].push((rate, -efficiency)),
                    false => program.received[pair(to, good)].push((rate, efficiency)),
                }
            }
        }

        for (at, balance) in balances.into_iter().enumerate() {
            program.stocks.push(program.rows.len());
            program.at_most(
                balance,
                amount(&entities[at / goods.len()]["supply"], at % goods.len()).unwrap_or(0.0),
            );
        }
        program
    }

    /// The least of the entities' costs times `cost_weight`, when any demand can be bought at `price`.
    pub fn least_cost(mut self, model: &Model, cost_weight: f64, price: f64) -> f64 {
        let bought: Terms = pairs(model)
            .iter()
            .map(|_| (self.positive(), -price))
            .collect();
        self.serve(model, |pair, demand| (demand, vec![(bought[pair].0, -1.0)]));
        let costs = self
            .spent
            .concat()
            .into_iter()
            .map(|(variable, cost)| (variable, -cost * cost_weight));
        -self.most(&costs.chain(bought).collect()).unwrap()
    }

    pub fn free(&mut self) -> usize {
        self.variables += 1;
        self.variables - 1
    }

    pub fn positive(&mut self) -> usize {
        let variable = self.free();
        self.at_most(vec![(variable, -1.0)], 0.0);
        variable
    }

    pub fn at_most(&mut self, terms: Terms, bound: f64) {
        self.rows.push((terms, bound));
    }

    /// Each pair with demand receives `constant + terms`, which `need` gives from its number and demand.
    pub fn serve(&mut self, model: &Model, mut need: impl FnMut(usize, f64) -> (f64, Terms)) {
        for (pair, (entity, commodity)) in pairs(model).into_iter().enumerate() {
            let demand = model.demand(entity, commodity).to_f64();
            if demand > 0.0 {
                let (constant, terms) = need(pair, demand);
                self.at_most([negated(&self.received[pair]), terms].concat(), -constant);
            }
        }
    }

    /// The most of `goal . x`, or `None` if there is no x.
    pub fn most(&self, goal: &Terms) -> Option<f64> {
        self.solve(goal, &[]).map(|values| {
            goal.iter()
                .map(|(variable, factor)| factor * values[*variable])
                .sum()
        })
    }

    /// Each of `logs` is `(t, terms, bound)`, and says that t <= ln(bound - terms . x).
    pub fn solve(&self, goal: &Terms, logs: &[(usize, Terms, f64)]) -> Option<Vec<f64>> {
        let mut rows = self.rows.clone();
        let mut cones = vec![SupportedConeT::NonnegativeConeT(self.rows.len())];
        for (log, terms, bound) in logs {
            rows.extend([
                (vec![(*log, -1.0)], 0.0),
                (Vec::new(), 1.0),
                (terms.clone(), *bound),
            ]);
            cones.push(SupportedConeT::ExponentialConeT());
        }
        let cells = rows.iter().enumerate().flat_map(|(row, (terms, _))| {
            terms
                .iter()
                .map(move |(column, entry)| (row, (*column, *entry)))
        });
        let (down, (across, entries)): (Vec<_>, (Vec<_>, Vec<_>)) = cells.unzip();
        let matrix =
            CscMatrix::new_from_triplets(rows.len(), self.variables, down, across, entries);
        let mut cost = vec![0.0; self.variables];
        goal.iter()
            .for_each(|(variable, factor)| cost[*variable] -= factor);
        let bounds: Vec<_> = rows.iter().map(|(_, bound)| *bound).collect();
        let settings = DefaultSettingsBuilder::default()
            .verbose(false)
            .build()
            .unwrap();
        let square = CscMatrix::zeros((self.variables, self.variables));
        let mut solver =
            DefaultSolver::new(&square, &cost, &matrix, &bounds, &cones, settings).unwrap();
        solver.solve();
        match solver.solution.status {
            SolverStatus::Solved | SolverStatus::AlmostSolved => Some(solver.solution.x),
            SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => None,
            other => panic!("Clarabel ended with {other:?}"),
        }
    }
}

pub fn margin(model: &Model) -> f64 {
    let mut program = Program::new(model);
    let level = program.free();
    program.serve(model, |_, demand| (demand, vec![(level, 1.0)]));
    program.most(&vec![(level, 1.0)]).unwrap()
}

/// The least supply that must be added to a network, anywhere, for all demand to be met.
pub fn least_supply(document: &Value) -> f64 {
    let mut program = Program::of_network(document);
    let mut added = Terms::new();
    for row in program.stocks.clone() {
        let term = (program.positive(), -1.0);
        program.rows[row].0.push(term);
        added.push(term);
    }
    program.serve(&crate::economies::model(document), |_, demand| {
        (demand, Vec::new())
    });
    -program.most(&added).unwrap()
}
