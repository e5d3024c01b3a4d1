//! Schedules against a second solver, and backpressure on either side of the boundary.

use coopnet::simulate::{Rule, SimulateOptions, simulate};
use coopnet::{Rational, SolveOptions, check};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, constraint, microlp, variable};
use rand::RngExt;
use serde_json::{Value, json};

use crate::economies::*;

const RADIOS: usize = 5;
const LINKS: usize = 10;

/// Two commodities on a ring with chords, whose links are in two schedules.
fn radios(seed: u64) -> Value {
    let rng = &mut generator(seed);
    let entity = |at: usize| {
        let supply = json!({"k0": if at == 0 { 6 } else { 0 }, "k1": if at == 2 { 6 } else { 0 }});
        let demand = json!({"k0": rng.random_range(0..3), "k1": rng.random_range(1..3)});
        json!({"name": format!("e{at}"), "supply": supply, "demand": demand})
    };
    let entities: Vec<_> = (0..RADIOS).map(entity).collect();
    let link = |at: usize| {
        let to =
            (at + if at < RADIOS {
                1
            } else {
                rng.random_range(1..RADIOS)
            }) % RADIOS;
        let efficiency = [1.0, 0.8][rng.random_range(0..2)];
        json!({
            "name": format!("l{at}"), "from": format!("e{}", at % RADIOS), "to": format!("e{to}"),
            "capacity": rng.random_range(1..9), "efficiency": efficiency,
        })
    };
    let links: Vec<_> = (0..LINKS).map(link).collect();
    let schedule = |half: usize| {
        let name = |at: usize| format!("l{}", 2 * (at % 4) + half);
        let modes: Vec<_> = (0..4)
            .map(|at| json!([name(at), name(at + rng.random_range(1..4))]))
            .collect();
        json!({"name": format!("s{half}"), "modes": modes})
    };
    let schedules = [0, 1].map(schedule);
    json!({"commodities": ["k0", "k1"], "relay": true, "entities": entities, "links": links, "schedules": schedules})
}

fn peer_margin(document: &Value) -> f64 {
    let index = |name: &Value| name.as_str().unwrap()[1..].parse::<usize>().unwrap();
    let amount = |value: &Value| value.as_f64().unwrap();
    let mut variables = ProblemVariables::new();
    let margin = variables.add(variable().min(-100));
    let mut fresh = || variables.add(variable().min(0));
    let mut limits = Vec::new();

    let mut time_on = vec![None::<Expression>; LINKS];
    for schedule in document["schedules"].as_array().unwrap() {
        let mut total = Expression::from(0);
        for mode in schedule["modes"].as_array().unwrap() {
            let share = fresh();
            total += share;
            for link in mode.as_array().unwrap() {
                *time_on[index(link)].get_or_insert_default() += share;
            }
        }
        limits.push(constraint!(total <= 1));
    }

    let mut net = vec![[Expression::from(0), Expression::from(0)]; RADIOS];
    for (link, time) in document["links"].as_array().unwrap().iter().zip(time_on) {
        let sent = [fresh(), fresh()];
        limits.push(constraint!(
            sent[0] + sent[1] <= amount(&link["capacity"]) * time.unwrap_or(1.into())
        ));
        for (commodity, sent) in sent.into_iter().enumerate() {
            net[index(&link["from"])][commodity] -= sent;
            net[index(&link["to"])][commodity] += amount(&link["efficiency"]) * sent;
        }
    }
    for (entity, net) in document["entities"].as_array().unwrap().iter().zip(net) {
        for (commodity, net) in ["k0", "k1"].into_iter().zip(net) {
            let (served, demand) = (fresh(), amount(&entity["demand"][commodity]));
            limits.push(constraint!(
                served <= net + amount(&entity["supply"][commodity])
            ));
            limits.extend((demand > 0.0).then(|| constraint!(served >= margin + demand)));
        }
    }
    let solution = variables
        .maximise(margin)
        .using(microlp)
        .with_all(limits)
        .solve();
    solution.unwrap().value(margin)
}

#[test]
fn the_margin_under_schedules_is_that_of_a_second_solver() {
    let mut scheduled = 0;
    for seed in 0..60 {
        let document = radios(seed);
        let solution = proved_policy(&model(&document), &exactly());
        assert_close(
            solution.check.margin.unwrap().value(),
            peer_margin(&document),
            1e-7,
            seed,
        );
        scheduled += usize::from(solution.policy.modes.len() > 2);
    }
    assert!(scheduled > 30, "{scheduled}");
}

#[test]
fn backpressure_is_steady_inside_the_region_and_grows_outside() {
    let mut scaling = SolveOptions::default();
    scaling.scale = true;
    let mut options = SimulateOptions::default();
    (options.slots, options.replications) = (60_000, 1);

    let mut tried = 0;
    for seed in 0..48 {
        let document = match seed % 4 {
            0 => radios(seed),
            1 => document(seed, 4, 2),
            kind => network(seed, 4, kind as usize - 1, true),
        };
        let model = model(&document);
        let scale = check(&model, &scaling).unwrap().max_scale;
        let Some(scale) = scale
            .map(|scale| scale.lower)
            .filter(|scale| scale.to_f64() > 0.1)
        else {
            continue;
        };
        let final_backlog = |tenths: i64| {
            let loaded =
                with_each_demand(&model, |demand| demand * &scale * Rational::new(tenths, 10));
            let run = simulate(&loaded, &Rule::Backpressure, &options).unwrap();
            assert_eq!(run.growing, tenths > 10, "seed {seed} at {tenths} tenths");
            run.final_backlog
        };
        assert!(final_backlog(11) > 3.0 * final_backlog(9), "{seed}");
        tried += 1;
    }
    assert!(tried > 20, "{tried}");
}
