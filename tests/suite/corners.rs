//! Numbers far out of scale, rows of weight 0, and other corners.

use coopnet::design::{DesignOptions, DesignStatus, design_over};
use coopnet::share::{Rule, share_over};
use coopnet::shortfall::{ShortfallOptions, shortfall_over};
use coopnet::{Bounds, ErrorKind, Rational};
use rand::RngExt;
use serde_json::{Value, json};

use crate::designs::design_json;
use crate::desk::Desk;
use crate::economies::*;
use crate::shares::{bill_json, by};
use crate::towns::{Goal, Town};

fn numbers(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Number(_) => vec![value],
        Value::Array(items) => items.iter_mut().flat_map(numbers).collect(),
        Value::Object(fields) => fields.values_mut().flat_map(numbers).collect(),
        _ => Vec::new(),
    }
}

/// A town with one number of its model or its rows replaced. `None` if no model may have that.
fn odd_town(seed: u64) -> Option<Town> {
    let mut town =
        Town::new(seed, 10, 24).with_investments(seed, usize::from(seed.is_multiple_of(4)));
    let rng = &mut generator(seed + 1000);
    let odd = [1e9, 1e-9, 0.0][seed as usize % 3];
    let (hours, rates) = &mut town.rows[rng.random_range(0..24)];
    match rng.random_range(0..8) {
        0 => *hours = odd,
        1 | 2 => rates[rng.random_range(0..10)][rng.random_range(0..2)] = odd,
        _ => {
            let part = ["entities", "entities", "links", "investments"][rng.random_range(0..4)];
            let mut places = numbers(&mut town.document[part]);
            *places.swap_remove(rng.random_range(0..places.len())) = json!(odd);
        }
    }
    coopnet::io::parse_model(&town.document.to_string())
        .is_ok()
        .then_some(town)
}

#[test]
fn one_odd_number_leaves_nothing_undecided() {
    let seeds = std::env::var("COOPNET_SEEDS").map_or(36, |seeds| seeds.parse().unwrap());
    for (seed, town) in (0..seeds).filter_map(|seed| Some((seed, odd_town(seed)?))) {
        let model = town.model();
        let ends = |bounds: Bounds| [bounds.lower, bounds.upper];
        let ask = |exact: bool| -> [Rational; 2] {
            let fail = |error| panic!("seed {seed}, exact {exact}: {error}");
            match seed / 3 % 4 {
                0 => {
                    let mut options = ShortfallOptions::default();
                    options.exact = exact;
                    let found = shortfall_over(&model, town.table(), &options, |_, _| Ok(()));
                    ends(found.map_err(fail).unwrap().together.unserved)
                }
                1 => {
                    let mut options = by(Rule::Prices);
                    options.exact = exact;
                    let bill = share_over(&model, town.table(), &options)
                        .map_err(fail)
                        .unwrap();
                    assert_eq!(
                        verified(&model, &bill_json(&model, &bill)),
                        Ok(()),
                        "{seed}"
                    );
                    ends(bill.total_cost)
                }
                kind => {
                    let mut options = DesignOptions::default();
                    options.exact = exact;
                    options.budget = (kind == 3 && seed % 2 == 0).then(|| 30.into());
                    options.unserved = (kind == 3 && seed % 2 == 1).then(|| 5.into());
                    let found = design_over(&model, town.table(), &options)
                        .map_err(fail)
                        .unwrap();
                    assert_eq!(found.status, DesignStatus::Optimal, "{seed}");
                    assert_eq!(
                        verified(&model, &design_json(&model, &found)),
                        Ok(()),
                        "{seed}"
                    );
                    [found.lower.unwrap(), found.best.unwrap().objective]
                }
            }
        };
        let ([lower, upper], [exact, same]) = (ask(false), ask(true));
        assert!(exact == same && lower <= exact && exact <= upper, "{seed}");
        assert_close(upper.to_f64(), exact.to_f64(), 1e-6, seed);
    }
}

#[test]
fn the_demand_of_a_row_of_weight_0_is_met() {
    let (mut dearer, mut infeasible) = (0, 0);
    for seed in 0..60 {
        let mut town =
            Town::new(seed, 3, if seed % 10 == 0 { 40 } else { 4 }).with_investments(seed, 0);
        town.document["entities"][1]
            .as_object_mut()
            .unwrap()
            .remove("shortage_price");
        town.rows[2].0 = 0.0;
        let allowance = [0, 0, 3][seed as usize % 3];
        let usual = town.peer(usize::MAX, Goal::Cost(allowance.into()), &[]);
        town.rows[2].1[1] = [9.0, 0.0];

        let model = town.model();
        let mut options = DesignOptions::default();
        options.unserved = (allowance > 0).then(|| allowance.into());
        let found = design_over(&model, town.table(), &options).unwrap();
        assert_eq!(
            verified(&model, &design_json(&model, &found)),
            Ok(()),
            "{seed}"
        );
        match town.peer(usize::MAX, Goal::Cost(allowance.into()), &[]) {
            Some(wanted) => {
                assert_close(found.best.unwrap().objective.to_f64(), wanted, 1e-6, seed);
                dearer += usize::from(wanted > usual.unwrap_or(wanted) + 1e-6);
            }
            None => {
                assert_eq!(found.status, DesignStatus::Infeasible, "{seed}");
                infeasible += 1;
            }
        }

        // A bill needs every player to stand alone in that row too.
        let stands_alone = town.peer(0b10, Goal::Cost(0.0), &[0.0; 4]).is_some();
        let bill = share_over(&model, town.table(), &Default::default());
        assert_eq!(
            bill.as_ref().err().map(coopnet::Error::kind),
            (!stands_alone).then_some(ErrorKind::CannotStandAlone)
        );
    }
    assert!(dearer > 5 && infeasible > 5, "{dearer} {infeasible}");
}

#[test]
fn a_peak_that_a_result_passes_over_is_refuted_or_doubted() {
    let desk = Desk::new();
    desk.write("model.yaml", include_str!("../saved/888f231/village.yaml"));
    let saved = include_str!("../saved/888f231/village.design.weightless.json");
    desk.write("low.json", saved);
    desk.write(
        "high.json",
        &saved.replace(r#""demand":["0","4"]"#, r#""demand":["0","40"]"#),
    );

    let low = desk.run("verify model.yaml low.json");
    assert!(
        low.code == 0
            && low
                .out
                .contains("nothing shows that the demand is met in row 2"),
        "{}",
        low.out
    );
    let high = desk.run("verify model.yaml high.json");
    assert!(
        high.code == 1 && high.out.contains("must still be met"),
        "{}",
        high.out
    );

    desk.write("rows.csv", "w,village\n1,0\n0,4\n");
    let bill = desk.run("share model.yaml --rows rows.csv --row-weight w");
    assert!(
        bill.code == 2 && bill.messages.contains("cannot stand alone"),
        "{}",
        bill.messages
    );
}

#[test]
fn every_rule_splits_a_table_of_no_weight() {
    let desk = Desk::new();
    desk.write(
        "model.yaml",
        "{entities: [{name: a}, {name: b}, {name: c}], links: [{name: l, from: a, to: b}]}",
    );
    desk.write("rows.csv", "w,l.capacity\n0,0\n");
    for rule in [
        "prices",
        "nash",
        "shapley",
        "nucleolus",
        "shapley --samples 5",
    ] {
        let run = desk.run(&format!(
            "share model.yaml --rows rows.csv --row-weight w --json --rule {rule}"
        ));
        assert_eq!(run.json()["total_cost"]["upper"], "0", "{rule}");
    }
}

#[test]
fn an_allowance_is_used_only_where_it_saves() {
    let desk = Desk::new();
    desk.write("paid.csv", "a.shortage_price\n-1\n");
    let paid = desk
        .feed(
            "design - --rows paid.csv --unserved 100 --json",
            "entities: [{name: a, demand: 1}]",
        )
        .json();
    assert_eq!(
        (&paid["objective"]["upper"], &paid["unserved"]),
        (&json!("-1"), &json!(0.0))
    );

    let free = desk
        .feed(
            "design - --unserved 2 --json",
            "entities: [{name: a, demand: 3, supply: 5}]",
        )
        .json();
    assert_eq!(free["unserved"], 0.0);
    let dear = desk.feed(
        "design - --unserved 2",
        "entities: [{name: a, demand: 3, plans: [{output: 5, cost: 1}]}]",
    );
    assert!(
        dear.out.contains("shed only to save running cost"),
        "{}",
        dear.out
    );
    let short = desk.feed(
        "design - --unserved 2",
        "entities: [{name: a, demand: 3, plans: [{output: 1, cost: 1}]}]",
    );
    assert!(
        short.code == 0 && !short.out.contains("shed only"),
        "{}",
        short.out
    );
}

#[test]
fn a_design_with_no_solution_has_no_endless_gain() {
    let model = "{entities: [{name: a, demand: DEMAND}, {name: b, surplus_price: 1}],
        investments: [{name: u, cost: 0.5, adds: {b.supply: 1}}]}";
    let codes = ["0", "1", "1e-9"].map(|demand| {
        Desk::new()
            .feed("design -", &model.replace("DEMAND", demand))
            .code
    });
    assert_eq!(codes, [2, 1, 1]);
}

#[test]
fn the_text_and_the_json_name_the_same_full_links() {
    let desk = Desk::new();
    let radios = desk.run("explain radios.yaml");
    assert!(
        radios.out.contains("Schedules with no time")
            && !radios.out.contains("Links that are full"),
        "{}",
        radios.out
    );
    assert_eq!(
        desk.run("explain radios.yaml --json").json()["full_links"],
        json!([])
    );

    let dead = "{entities: [{name: a, supply: 5}, {name: b, demand: 1}],
        links: [{name: l, from: a, to: b, capacity: 0}], schedules: [{name: air, modes: [l]}]}";
    assert!(!desk.feed("explain -", dead).out.contains("Schedules"));
    assert_eq!(
        desk.feed("explain - --json", dead).json()["full_schedules"],
        json!([])
    );
}
