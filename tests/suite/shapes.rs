//! Hubs, feeders, pools and many goods are proved without the exact solve, which at their size is a cliff.

use std::sync::{Arc, Mutex};

use coopnet::{Control, SolveOptions, Status, Verdict};
use rand::RngExt;
use serde_json::{Value, json};

use crate::economies::*;

/// Runs a question, and fails if it came to the exact solve.
fn in_floats<T>(question: impl FnOnce(Control) -> T) -> T {
    let phases = Arc::new(Mutex::new(Vec::new()));
    let seen = phases.clone();
    let answer = question(
        Control::default().observe(move |progress| seen.lock().unwrap().push(progress.phase)),
    );
    let phases = phases.lock().unwrap();
    assert!(phases.contains(&"interior point") && !phases.contains(&"exact solve"));
    answer
}

fn bargain(document: &Value) -> Status {
    in_floats(|control| {
        let mut options = at_price(50);
        options.control = control;
        proved_bargain(&model(document), &options).status
    })
}

fn line(from: usize, to: usize, efficiency: f64) -> Value {
    json!({"from": from.to_string(), "to": to.to_string(), "efficiency": efficiency})
}

#[test]
fn a_hub_bargains() {
    let rng = &mut generator(1);
    let mut entities = vec![
        json!({"name": "0", "plans": [{"output": 20_000, "cost": 20_000}], "standalone_cost": 30_000}),
    ];
    entities.extend(
        (1..1000).map(|at| json!({"name": at.to_string(), "demand": rng.random_range(5..15)})),
    );
    let mut links: Vec<_> = (1..1000).map(|at| line(0, at, 0.97)).collect();
    links.iter_mut().for_each(|link| link["cost"] = json!(0.25));
    assert_eq!(
        bargain(&json!({"entities": entities, "links": links})),
        Status::Agreement
    );
}

#[test]
fn a_long_feeder_bargains() {
    let mut entities = vec![json!({"name": "0", "supply": 8000})];
    entities.extend((1..2000).map(|at| json!({"name": at.to_string(), "demand": 1})));
    let links: Vec<_> = (1..2000).map(|at| line(at - 1, at, 0.999)).collect();
    assert_eq!(
        bargain(&json!({"relay": true, "entities": entities, "links": links})),
        Status::Partial
    );
}

#[test]
fn a_pool_whose_senders_must_lose_is_infeasible() {
    let entity =
        |at: usize| json!({"name": at.to_string(), "demand": 2 + at % 7, "supply": at % 2 * 30});
    let pool = json!({"from": "*", "to": "*", "efficiency": 0.97, "cost": 0.25});
    let entities: Vec<_> = (0..400).map(entity).collect();
    assert_eq!(
        bargain(&json!({"entities": entities, "links": [pool]})),
        Status::Infeasible
    );
}

#[test]
fn many_goods_share_one_capacity() {
    let goods: Vec<_> = (0..150).map(|at| format!("k{at}")).collect();
    let each = |amount: i32| {
        goods
            .iter()
            .map(|name| (name.clone(), json!(amount)))
            .collect::<serde_json::Map<_, _>>()
    };
    let entities = json!([{"name": "0", "supply": each(9)}, {"name": "1", "demand": each(1)}]);
    let link = json!({"from": "0", "to": "1", "capacity": 600, "efficiency": 0.5});
    let model = model(&json!({"commodities": goods, "entities": entities, "links": [link]}));
    let check = in_floats(|control| {
        let mut options = SolveOptions::default();
        options.control = control;
        proved_policy(&model, &options).check
    });
    assert_eq!(check.verdict, Verdict::Sustainable);
    assert_close(
        check.margin.unwrap().value(),
        1.0,
        1e-6,
        "half of 600, over 150 goods, less 1",
    );
}

/// A second link that carries nothing keeps the same pool from its closed form.
#[test]
fn a_lossy_pool_has_the_shapley_value_of_its_program() {
    for seed in 0..20 {
        let rng = &mut generator(seed);
        let mut entity = |at: usize| {
            let [demand, supply] = [(); 2].map(|()| rng.random_range(0..9));
            json!({"name": at.to_string(), "demand": demand, "supply": supply, "shortage_price": 5, "surplus_price": 1, "relay": at.is_multiple_of(2)})
        };
        let entities: Vec<_> = (0..4).map(&mut entity).collect();
        let pool = json!({"from": "*", "to": "*", "efficiency": 0.8, "cost": seed % 5});
        let pays = |links: Value| {
            let model = model(&json!({"entities": entities, "links": links}));
            let bill =
                coopnet::share::share(&model, &crate::shares::by(coopnet::share::Rule::Shapley));
            bill.unwrap()
                .players
                .into_iter()
                .map(|player| player.pays)
                .collect::<Vec<_>>()
        };
        assert_eq!(
            pays(json!([pool])),
            pays(json!([pool, {"from": "0", "to": "1", "capacity": 0}])),
            "{seed}"
        );
    }
}
