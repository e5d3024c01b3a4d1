//! Seeded networks over time, with stores and investments, and the same written out for microlp.

use coopnet::Model;
use coopnet::io::DemandRow;
use good_lp::{
    Constraint, Expression, ProblemVariables, Solution, SolverModel, constraint, microlp, variable,
};
use rand::RngExt;
use serde_json::{Value, json};

use crate::economies::{generator, model, number};

pub struct Town {
    pub document: Value,
    /// Each row's hours, and its demand and supply of each entity.
    pub rows: Vec<(f64, Vec<[f64; 2]>)>,
}

#[derive(Clone, Copy)]
pub enum Goal {
    /// With so much allowed to go unserved.
    Cost(f64),
    /// Within this budget.
    Unserved(f64),
}

/// The parts of the peer's program that further goals speak of.
pub struct Stated {
    pub objective: Expression,
    pub spent: Expression,
    /// Each row's unserved rate.
    pub lacks: Vec<Expression>,
}

impl Town {
    /// Adds an investment of each kind, the first `whole` of them in whole amounts.
    pub fn with_investments(mut self, seed: u64, whole: usize) -> Self {
        let rng = &mut generator(!seed);
        let adds = [
            json!({"e1.supply": 1}),
            json!({"l0.capacity": 1}),
            json!({"e0.storage.size": 2, "e0.storage.power": 1}),
            json!({"e0.supply": 1.5}),
        ];
        let investment = |(at, adds)| json!({"name": format!("u{at}"), "cost": rng.random_range(1..9), "most": rng.random_range(2..9), "whole": at < whole, "adds": adds});
        self.document["investments"] = adds.into_iter().enumerate().map(investment).collect();
        self
    }

    pub fn new(seed: u64, count: usize, rows: usize) -> Self {
        let rng = &mut generator(seed);
        let mut entities = Vec::new();
        for at in 0..count {
            let mut entity = json!({
                "name": format!("e{at}"),
                "relay": rng.random_bool(0.7),
                "shortage_price": rng.random_range(4..9),
                "surplus_price": rng.random_range(0..3),
            });
            if at == 0 || rng.random_bool(0.5) {
                let mut store =
                    json!({"size": rng.random_range(2..9), "power": rng.random_range(1..4)});
                for (field, value) in [
                    ("charge_efficiency", 0.9),
                    ("discharge_efficiency", 0.8),
                    ("retention", 0.95),
                    ("initial", 1.0),
                ] {
                    if rng.random_bool(0.5) {
                        store[field] = json!(value);
                    }
                }
                entity["storage"] = store;
            }
            entities.push(entity);
        }

        let link = |at: usize| {
            let from = at % count;
            let to = (from + rng.random_range(1..count)) % count;
            let efficiency = [1.0, 0.9][rng.random_range(0..2)];
            json!({
                "name": format!("l{at}"), "from": format!("e{from}"), "to": format!("e{to}"),
                "capacity": rng.random_range(0..4), "efficiency": efficiency, "cost": rng.random_range(0..2),
            })
        };
        let links: Vec<_> = (0..2 * count).map(link).collect();
        let mut rate = || f64::from(rng.random_range(-4..12).max(0)) / 2.0;
        let row = |at: usize| {
            (
                [1.0, 2.0, 0.5][at % 3],
                (0..count).map(|_| [rate(), rate()]).collect(),
            )
        };
        Self {
            document: json!({"entities": entities, "links": links}),
            rows: (0..rows).map(row).collect(),
        }
    }

    /// The two halves of the table are labelled apart, and each has its own peak.
    pub fn period(&self, row: usize) -> usize {
        2 * row / self.rows.len()
    }

    pub fn model(&self) -> Model {
        model(&self.document)
    }

    pub fn table(&self) -> Vec<coopnet::Result<DemandRow>> {
        let model = self.model();
        let row = |(at, (hours, rates)): (usize, &(f64, Vec<[f64; 2]>))| {
            let mut row = DemandRow::new(at + 1);
            row.labels = vec![self.period(at).to_string()];
            row.weight = number(&hours.to_string());
            for (entity, rates) in rates.iter().enumerate() {
                let [demand, supply] = rates.map(|rate| number(&rate.to_string()));
                row = row
                    .demand(&model, entity, 0, demand)
                    .supply(&model, entity, 0, supply);
            }
            Ok(row)
        };
        self.rows.iter().enumerate().map(row).collect()
    }

    /// The optimum for the entities whose bits are in `group`, where the first investments are `fixed`.
    pub fn peer(&self, group: usize, goal: Goal, fixed: &[f64]) -> Option<f64> {
        self.peer_with(group, goal, fixed, |own| {
            (own.objective.clone(), Vec::new())
        })
    }

    /// The same for another objective, under further limits.
    pub fn peer_with(
        &self,
        group: usize,
        goal: Goal,
        fixed: &[f64],
        restate: impl FnOnce(&Stated) -> (Expression, Vec<Constraint>),
    ) -> Option<f64> {
        let list = |field: &str| self.document[field].as_array().cloned().unwrap_or_default();
        let (entities, links, investments) = (list("entities"), list("links"), list("investments"));
        let mut variables = ProblemVariables::new();
        let mut fresh = || variables.add(variable().min(0));
        let mut limits = Vec::new();
        let [mut spent, mut running, mut unserved] = [(); 3].map(|()| Expression::from(0));

        let amounts: Vec<_> = investments.iter().map(|_| fresh()).collect();
        for (at, (amount, investment)) in amounts.iter().zip(&investments).enumerate() {
            spent += *amount * investment["cost"].as_f64()?;
            limits.push(constraint!(*amount <= investment["most"].as_f64()?));
            limits.extend(fixed.get(at).map(|fixed| constraint!(*amount == *fixed)));
        }
        for (amount, investment) in amounts.iter().zip(&investments) {
            let is_held = |name: &str| group >> name[1..].parse::<usize>().unwrap() & 1 == 1;
            let may_add = |address: &String| match address.split('.').next().unwrap() {
                name if name.starts_with('e') => is_held(name),
                name => ["from", "to"].iter().all(|end| {
                    is_held(
                        links[name[1..].parse::<usize>().unwrap()][end]
                            .as_str()
                            .unwrap(),
                    )
                }),
            };
            if !investment["adds"].as_object()?.keys().all(may_add) {
                limits.push(constraint!(*amount <= 0));
            }
        }
        let peaks = [fresh(), fresh()];
        running += self.document["peak_price"].as_f64().unwrap_or(0.0) * (peaks[0] + peaks[1]);
        let built = |base: f64, address: String| {
            let adds = investments
                .iter()
                .map(|each| each["adds"][&address].as_f64().unwrap_or(0.0));
            adds.zip(&amounts)
                .map(|(adds, amount)| adds * *amount)
                .sum::<Expression>()
                + base
        };

        let mut lacks = vec![Expression::from(0); self.rows.len()];
        let levels: Vec<Vec<_>> = self
            .rows
            .iter()
            .map(|_| entities.iter().map(|_| fresh()).collect())
            .collect();
        for (row, (hours, rates)) in self.rows.iter().enumerate() {
            let mut stocks: Vec<_> = (0..entities.len())
                .map(|at| built(rates[at][1], format!("e{at}.supply")))
                .collect();
            let mut served = vec![Expression::from(0); entities.len()];
            let mut purchases = Expression::from(0);
            for (at, link) in links.iter().enumerate() {
                let [from, to] = ["from", "to"]
                    .map(|end| link[end].as_str().unwrap()[1..].parse::<usize>().unwrap());
                if group >> from & group >> to & 1 == 1 {
                    let sent = fresh();
                    limits.push(constraint!(
                        sent <= built(link["capacity"].as_f64()?, format!("l{at}.capacity"))
                    ));
                    running += hours * link["cost"].as_f64()? * sent;
                    stocks[from] -= sent;
                    let arrival = if entities[to]["relay"] == true {
                        &mut stocks
                    } else {
                        &mut served
                    };
                    arrival[to] += link["efficiency"].as_f64()? * sent;
                }
            }

            for (at, entity) in entities
                .iter()
                .enumerate()
                .filter(|(at, _)| group >> at & 1 == 1)
            {
                let [own, bought, sold, lacking, taken, filled, given] = [(); 7].map(|()| fresh());
                match entity["shortage_price"]
                    .as_f64()
                    .filter(|_| matches!(goal, Goal::Cost(_)))
                {
                    Some(price) => running += hours * price * (bought + filled),
                    None => limits.push(constraint!(bought + filled <= 0)),
                }
                running -= hours * entity["surplus_price"].as_f64()? * sold;
                unserved += *hours * lacking;
                lacks[row] += lacking;
                purchases += bought + filled;
                if *hours == 0.0 && matches!(goal, Goal::Cost(_)) {
                    limits.push(constraint!(lacking <= 0));
                }
                limits.push(constraint!(
                    served[at].clone() + own + bought + lacking >= rates[at][0]
                ));
                limits.push(constraint!(
                    stocks[at].clone() + given >= own + sold + taken
                ));

                let store = |field: &str, default: f64| {
                    entity["storage"][field].as_f64().unwrap_or(default)
                };
                let limit =
                    |field: &str| built(store(field, 0.0), format!("e{at}.storage.{field}"));
                let before = match entity["storage"]["initial"].as_f64() {
                    Some(initial) if row == 0 => Expression::from(initial),
                    _ => levels[(row + levels.len() - 1) % levels.len()][at].into(),
                };
                let moved = store("charge_efficiency", 1.0) * (taken + filled)
                    - given / store("discharge_efficiency", 1.0);
                limits.extend([
                    constraint!(
                        levels[row][at] <= store("retention", 1.0) * before + *hours * moved
                    ),
                    constraint!(levels[row][at] <= limit("size")),
                    constraint!(taken + filled <= limit("power")),
                    constraint!(given <= limit("power")),
                ]);
            }
            if *hours > 0.0 {
                limits.push(constraint!(purchases <= peaks[self.period(row)]));
            }
        }

        let (objective, limit) = match goal {
            Goal::Cost(allowed) => (spent.clone() + running, constraint!(unserved <= allowed)),
            Goal::Unserved(budget) => (unserved, constraint!(spent.clone() <= budget)),
        };
        let (objective, more) = restate(&Stated {
            objective,
            spent,
            lacks,
        });
        limits.extend(more);
        let problem = variables.minimise(objective.clone()).using(microlp);
        Some(
            problem
                .with_all(limits)
                .with(limit)
                .solve()
                .ok()?
                .eval(objective),
        )
    }
}
