//! Seeded economies, and helpers that the other tests share.

use coopnet::io::{parse_model, parse_result, write_bargain, write_solution};
use coopnet::{Bargain, Model, NashOptions, Policy, Rational, Solution, SolveOptions};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

pub type Generator = coopnet::simulate::Generator;

pub fn generator(seed: u64) -> Generator {
    Generator::seed_from_u64(seed)
}

pub fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

/// A half-integer up to `most`, and often 0. So few values make many ties.
fn rate(rng: &mut Generator, most: u32, chance: f64) -> f64 {
    if rng.random_bool(chance) {
        f64::from(rng.random_range(1..=2 * most)) / 2.0
    } else {
        0.0
    }
}

/// A model as JSON, with isolated entities, entities without plans and pairs without demand.
pub fn document(seed: u64, entities: usize, commodities: usize) -> Value {
    let rng = &mut generator(seed);
    let rates = |rng: &mut Generator, most, chance| -> Value {
        (0..commodities)
            .map(|commodity| (format!("k{commodity}"), json!(rate(rng, most, chance))))
            .collect()
    };
    let entity = |entity| {
        let plans: Vec<_> = (0..rng.random_range(0..=3))
            .map(|_| json!({"output": rates(rng, 8, 0.7), "cost": rate(rng, 9, 0.9)}))
            .collect();
        json!({"name": format!("e{entity}"), "demand": rates(rng, 2, 0.8), "supply": rates(rng, 2, 0.3), "plans": plans})
    };
    let members: Vec<_> = (0..entities).map(entity).collect();
    let name = |rng: &mut Generator| format!("e{}", rng.random_range(0..entities));
    let links: Value = match rng.random_range(0..8) {
        0 => "all".into(),
        density => (0..entities * density / 2)
            .map(|_| json!([name(rng), name(rng)]))
            .collect(),
    };
    json!({"commodities": (0..commodities).map(|commodity| format!("k{commodity}")).collect::<Vec<_>>(), "entities": members, "links": links})
}

pub fn model(document: &Value) -> Model {
    parse_model(&document.to_string()).unwrap()
}

pub fn economy(seed: u64, entities: usize, commodities: usize) -> Model {
    model(&document(seed, entities, commodities))
}

pub fn example(name: &str) -> Model {
    parse_model(coopnet::example(name).unwrap().text).unwrap()
}

pub fn pairs(model: &Model) -> Vec<(usize, usize)> {
    (0..model.entity_count())
        .flat_map(|entity| (0..model.commodity_count()).map(move |commodity| (entity, commodity)))
        .collect()
}

pub fn queues(model: &Model) -> Vec<(usize, usize)> {
    pairs(model)
        .into_iter()
        .filter(|(entity, commodity)| model.demand(*entity, *commodity).is_positive())
        .collect()
}

/// The model with each demand changed by `change`.
pub fn with_each_demand(model: &Model, change: impl Fn(&Rational) -> Rational) -> Model {
    model
        .with_demand(
            pairs(model)
                .into_iter()
                .map(|(entity, commodity)| change(model.demand(entity, commodity)))
                .collect(),
        )
        .unwrap()
}

pub fn exactly() -> SolveOptions {
    let mut options = SolveOptions::default();
    options.exact = true;
    options
}

pub fn at_price(price: i32) -> NashOptions {
    let mut options = NashOptions::default();
    options.shortage_price = Some(price.into());
    options
}

/// What a queue receives under a policy, worked out here and not by the library.
pub fn received(model: &Model, policy: &Policy, (entity, commodity): (usize, usize)) -> Rational {
    let output = |producer: usize| {
        let planned = policy
            .plans
            .iter()
            .filter(|share| share.entity == producer)
            .flat_map(|share| {
                let made = model.plans(producer)[share.plan]
                    .output()
                    .filter(|(made, _)| *made == commodity);
                made.map(|(_, rate)| rate * &share.probability)
            });
        planned.sum::<Rational>() + model.supply(producer, commodity)
    };
    policy
        .service
        .iter()
        .filter(|each| (each.to, each.commodity) == (entity, commodity))
        .map(|each| output(each.from) * &each.probability)
        .sum()
}

pub fn solution_json(model: &Model, solution: &Solution) -> Value {
    let mut text = Vec::new();
    write_solution(&mut text, model, solution).unwrap();
    serde_json::from_slice(&text).unwrap()
}

pub fn bargain_json(model: &Model, bargain: &Bargain) -> Value {
    let mut text = Vec::new();
    write_bargain(&mut text, model, bargain).unwrap();
    serde_json::from_slice(&text).unwrap()
}

pub fn verified(model: &Model, result: &Value) -> Result<(), String> {
    let saved = parse_result(&result.to_string()).map_err(|error| error.to_string())?;
    coopnet::verify(model, &saved).map_err(|refutation| refutation.to_string())
}

/// Solves, and has the checker confirm it.
#[track_caller]
pub fn proved_policy(model: &Model, options: &SolveOptions) -> Solution {
    let solution = coopnet::policy(model, options).unwrap();
    assert!(solution.check.complete);
    assert_eq!(verified(model, &solution_json(model, &solution)), Ok(()));
    solution
}

/// Bargains, and has the checker confirm it.
#[track_caller]
pub fn proved_bargain(model: &Model, options: &NashOptions) -> Bargain {
    let bargain = coopnet::nash(model, options).unwrap();
    assert_ne!(bargain.status, coopnet::Status::Undecided);
    assert_eq!(verified(model, &bargain_json(model, &bargain)), Ok(()));
    bargain
}

#[track_caller]
pub fn assert_close(got: f64, wanted: f64, tolerance: f64, context: impl std::fmt::Debug) {
    assert!(
        (got - wanted).abs() <= tolerance * wanted.abs().max(1.0),
        "{got} is not {wanted}: {context:?}"
    );
}

/// A network with cycles, parallel links, capacities of 0, mixed relays, costs and sales. With
/// `losses` some links lose, and some into entities that do not relay gain.
pub fn network(seed: u64, entities: usize, commodities: usize, losses: bool) -> Value {
    let mut document = document(seed, entities, commodities);
    let rng = &mut generator(!seed);
    let relays: Vec<_> = (0..entities)
        .map(|_| rng.random_bool([0.0, 0.6, 1.0][seed as usize % 3]))
        .collect();
    for (entity, relays) in document["entities"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .zip(&relays)
    {
        entity["relay"] = json!(relays);
        if rng.random_bool(0.15) {
            entity["surplus_price"] = json!(rate(rng, 1, 0.9));
        }
    }

    let is_undirected = rng.random_bool(0.3);
    let term = |rng: &mut Generator, value: f64| {
        if rng.random_bool(0.7) {
            json!(value)
        } else {
            json!({format!("k{}", rng.random_range(0..commodities)): value})
        }
    };
    let mut links = Vec::new();
    for _ in 0..rng.random_range(entities..=3 * entities) {
        let from = rng.random_range(0..entities);
        let to = (from + rng.random_range(1..entities)) % entities;
        let is_pool = rng.random_bool(0.15 / entities as f64);
        let may_gain = !(is_pool || relays[to] || is_undirected && relays[from]);
        let capacity = rate(rng, 3, 0.9);
        let efficiency =
            [0.0, 0.5, 0.8, 0.9, 0.97, 1.5, 3.0][rng.random_range(0..if may_gain { 7 } else { 5 })];
        let cost = rate(rng, 1, 0.9);

        let mut link = if is_pool {
            json!({"from": "*", "to": "*"})
        } else {
            json!({"from": format!("e{from}"), "to": format!("e{to}")})
        };
        for (field, value, chance) in [
            ("capacity", capacity, if is_pool { 0.0 } else { 0.7 }),
            ("efficiency", efficiency, if losses { 0.6 } else { 0.0 }),
            ("cost", cost, 0.3),
        ] {
            if rng.random_bool(chance) {
                link[field] = term(rng, value);
            }
        }
        links.push(link);
    }
    links.push(json!({"from": "e0", "to": "e1", "capacity": 1}));
    document["links"] = links.into();
    document["undirected"] = is_undirected.into();
    document
}
