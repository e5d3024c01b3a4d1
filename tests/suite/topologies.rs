//! The shapes that start the search with another method, each against the usual one and `verify`.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::desk::Desk;

fn ring(count: usize, capacity: Option<usize>) -> Vec<Value> {
    let link = |from: usize, step: usize| {
        let mut link =
            json!({"from": format!("n{from}"), "to": format!("n{}", (from + step) % count)});
        if let Some(capacity) = capacity {
            link["capacity"] = json!(capacity + from);
        }
        link
    };
    (0..count)
        .flat_map(|from| [link(from, 1), link(from, 5)])
        .collect()
}

/// Each node is the source of one commodity, which all the others want.
fn traffic(random: &mut Xoshiro256PlusPlus) -> Value {
    let names: Vec<_> = (0..16).map(|at| format!("n{at}")).collect();
    let mut node = |name: &String| {
        let wanted = names
            .iter()
            .filter(|other| *other != name)
            .map(|other| (other.clone(), json!(random.random_range(1..4))));
        json!({"name": name, "supply": {name: 200}, "demand": Value::Object(wanted.collect())})
    };
    let entities: Vec<_> = names.iter().map(&mut node).collect();
    json!({"commodities": names, "relay": true, "undirected": true, "entities": entities, "links": ring(16, Some(20))})
}

/// An input-queued switch, whose modes are random matchings.
fn switch(random: &mut Xoshiro256PlusPlus, ports: usize, modes: usize) -> Value {
    let pairs = || (0..ports).flat_map(|from| (0..ports).map(move |to| (from, to)));
    let inputs = (0..ports).map(|at| json!({"name": format!("i{at}"), "supply": 2}));
    let queues: Vec<_> = pairs().map(|(from, to)| json!({"name": format!("q{from}_{to}"), "demand": format!("1/{}", random.random_range(ports..3 * ports))})).collect();
    let links: Vec<_> = pairs().map(|(from, to)| json!({"name": format!("l{from}_{to}"), "from": format!("i{from}"), "to": format!("q{from}_{to}"), "capacity": 1})).collect();
    let matching = |_| {
        let mut order: Vec<_> = (0..ports).collect();
        rand::seq::SliceRandom::shuffle(&mut order[..], random);
        order
            .iter()
            .enumerate()
            .map(|(from, to)| format!("l{from}_{to}"))
            .collect::<Vec<_>>()
    };
    json!({"entities": inputs.chain(queues).collect::<Vec<_>>(), "links": links, "schedules": [{"modes": (0..modes).map(matching).collect::<Vec<_>>()}]})
}

/// Each can just meet its own demand, in amounts of up to so many `decades`.
fn makers(random: &mut Xoshiro256PlusPlus, count: usize, decades: u32) -> Value {
    let maker = |at| {
        let unit = 10_u64.pow(random.random_range(0..=decades));
        let [a, b] = [(); 2].map(|()| unit * random.random_range(1..9));
        let plans = ["a", "b"]
            .map(|good| json!({"output": {good: a + b}, "cost": random.random_range(1..9)}));
        json!({"name": format!("n{at}"), "demand": {"a": a, "b": b}, "plans": plans})
    };
    json!({"commodities": ["a", "b"], "undirected": true, "entities": (0..count).map(maker).collect::<Vec<_>>(), "links": ring(count, None)})
}

fn verified(desk: &Desk, question: &str) -> Value {
    let run = desk.run(&format!("{question} --json"));
    desk.write("result.json", &run.out);
    let checked = desk.run("verify model.json result.json");
    assert_eq!(
        checked.code, 0,
        "{question}: {}{}",
        checked.out, run.messages
    );
    run.json()
}

#[test]
fn each_first_method_gives_the_margin_of_the_interior_point_method() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let desk = Desk::new();
    for model in [
        traffic(&mut random),
        switch(&mut random, 14, 320),
        switch(&mut random, 7, 700),
        makers(&mut random, 40, 8),
    ] {
        desk.write("model.json", &model.to_string());
        // The margin is above 0 at the first load, and below at the second.
        for (load, verdict) in [("0.1", "sustainable"), ("9", "unsustainable")] {
            let [own, usual] = ["auto", "interior"].map(|solver| {
                verified(
                    &desk,
                    &format!("policy model.json --aim margin --load {load} --solver {solver}"),
                )
            });
            let [own_margin, usual_margin] =
                [&own, &usual].map(|result| result["margin"]["value"].as_f64().unwrap());
            assert_eq!(
                (&own["verdict"], &own["complete"]),
                (&json!(verdict), &json!(true))
            );
            assert!(
                (own_margin / usual_margin - 1.0).abs() < 1e-5,
                "{own_margin} {usual_margin}"
            );
        }
    }
}

#[test]
fn a_bargain_with_no_room_is_proved_and_holds_up_no_run() {
    let desk = Desk::new();
    let mut model = makers(&mut Xoshiro256PlusPlus::seed_from_u64(2), 60, 0);
    // Its plans cost the same and it has no time to spare, so it could gain only if others made more than they can.
    for plan in model["entities"][0]["plans"].as_array_mut().unwrap() {
        plan["cost"] = json!(3);
    }
    desk.write("model.json", &model.to_string());

    let bargain = verified(&desk, "nash model.json");
    assert_eq!(
        (&bargain["status"], &bargain["entities"][0]["exact"]["gain"]),
        (&json!("partial"), &json!("0"))
    );
    let run = desk.run("simulate model.json --slots 100");
    assert!(
        run.code == 0 && run.out.contains("did not wait for the bargain"),
        "{}",
        run.out
    );
}
