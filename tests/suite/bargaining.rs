//! Nash bargaining, against Clarabel and against Nash's axioms.

use std::collections::HashMap;

use coopnet::io::parse_model;
use coopnet::{Bargain, Cause, ErrorKind, Model, NashOptions, Rational, Status};
use serde_json::{Value, json};

use crate::economies::*;
use crate::peers::{Program, negated};

fn gains(bargain: &Bargain) -> Vec<f64> {
    bargain
        .deal
        .iter()
        .flat_map(|deal| &deal.gains)
        .map(Rational::to_f64)
        .collect()
}

#[track_caller]
fn assert_same_gains(got: &[f64], wanted: &[f64], seed: u64) {
    assert_eq!(got.len(), wanted.len(), "seed {seed}");
    got.iter()
        .zip(wanted)
        .for_each(|(got, wanted)| assert_close(*got, *wanted, 2e-3, seed));
}

fn standalone_costs(document: &Value, price: f64) -> Vec<f64> {
    let cost = |entity: &Value| {
        let alone = model(&json!({"commodities": document["commodities"], "entities": [entity]}));
        let mut program = Program::new(&alone);
        let bought: Vec<_> = pairs(&alone)
            .iter()
            .map(|_| (program.positive(), -price))
            .collect();
        program.serve(&alone, |pair, demand| {
            (demand, vec![(bought[pair].0, -1.0)])
        });
        -program
            .most(&[negated(&program.spent[0]), bought].concat())
            .unwrap()
    };
    document["entities"]
        .as_array()
        .unwrap()
        .iter()
        .map(cost)
        .collect()
}

/// The policies that meet demand and leave each entity at least its `floor`.
fn feasible(model: &Model, alone: &[f64], eps1: f64, floor: impl Fn(usize) -> f64) -> Program {
    let mut program = Program::new(model);
    program.serve(model, |_, demand| (demand + eps1, Vec::new()));
    (0..alone.len()).for_each(|entity| {
        program.at_most(
            program.spent[entity].clone(),
            alone[entity] - floor(entity) + 1e-8,
        )
    });
    program
}

/// The gains by Clarabel, with one program for each entity to see whether it can gain.
fn peer_gains(model: &Model, alone: &[f64], options: &NashOptions) -> Option<Vec<f64>> {
    let mut program = feasible(model, alone, options.eps1.to_f64(), |_| {
        options.eps2.to_f64()
    });
    let most: Vec<f64> = (0..alone.len())
        .map(|entity| Some(alone[entity] + program.most(&negated(&program.spent[entity]))?))
        .collect::<Option<_>>()?;
    let gainers: Vec<_> = (0..alone.len())
        .filter(|entity| most[*entity] > 1e-4)
        .collect();
    let logs: Vec<_> = gainers
        .iter()
        .map(|entity| {
            (
                program.free(),
                program.spent[*entity].clone(),
                alone[*entity],
            )
        })
        .collect();
    let values = program.solve(
        &gainers
            .iter()
            .zip(&logs)
            .map(|(entity, log)| (log.0, model.weight(*entity).to_f64()))
            .collect(),
        &logs,
    )?;
    Some(
        (0..alone.len())
            .map(|entity| {
                gainers
                    .iter()
                    .position(|gainer| *gainer == entity)
                    .map_or(0.0, |at| values[logs[at].0].exp())
            })
            .collect(),
    )
}

#[test]
fn gains_agree_with_clarabel_in_every_status() {
    let mut seen = HashMap::new();
    for seed in 0..400 {
        let mut document = document(seed, 2 + seed as usize % 4, 1 + seed as usize % 3);
        document["entities"][0]["weight"] = (1 + seed % 3).into();
        let model = model(&document);
        let mut options = at_price(20);
        options.eps1 = Rational::new(i64::from(seed % 7 == 0), 7);
        options.eps2 = Rational::new(i64::from(seed % 11 == 0), 11);
        let bargain = proved_bargain(&model, &options);
        let alone = standalone_costs(&document, 20.0);
        bargain
            .standalone_costs
            .iter()
            .zip(&alone)
            .for_each(|(cost, wanted)| assert_close(cost.to_f64(), *wanted, 1e-6, seed));
        let alone: Vec<_> = bargain
            .standalone_costs
            .iter()
            .map(Rational::to_f64)
            .collect();
        assert_same_gains(
            &gains(&bargain),
            &peer_gains(&model, &alone, &options).unwrap_or_default(),
            seed,
        );
        *seen
            .entry((
                bargain.status,
                bargain
                    .obstacle
                    .map(|obstacle| obstacle.cause == Cause::Loss),
            ))
            .or_insert(0) += 1;
    }
    assert!(
        seen.len() == 5 && seen.values().all(|count| *count >= 5),
        "{seen:?}"
    );
}

/// Everyone can stand alone, if only just, so that large economies have a deal.
fn self_reliant(seed: u64, entities: usize) -> Value {
    let mut document = document(seed, entities, 2);
    for entity in document["entities"].as_array_mut().unwrap() {
        let fallback = json!({"output": entity["demand"], "cost": 12});
        entity["plans"].as_array_mut().unwrap().push(fallback);
    }
    document
}

#[test]
fn larger_economies_agree_with_clarabel() {
    for seed in 0..16 {
        let model = model(&self_reliant(seed, 36));
        let options = NashOptions::default();
        let bargain = proved_bargain(&model, &options);
        let alone: Vec<_> = bargain
            .standalone_costs
            .iter()
            .map(Rational::to_f64)
            .collect();
        assert_same_gains(
            &gains(&bargain),
            &peer_gains(&model, &alone, &options).unwrap(),
            seed,
        );
    }
}

#[test]
fn transfers_reach_the_least_cost_and_balance() {
    for seed in 0..60 {
        let model = model(&self_reliant(seed, if seed % 6 == 0 { 40 } else { 4 }));
        let mut options = NashOptions::default();
        options.transfers = true;
        let deal = proved_bargain(&model, &options).deal.unwrap();
        let mut program = Program::new(&model);
        program.serve(&model, |_, demand| (demand, Vec::new()));
        assert_close(
            deal.total_cost().to_f64(),
            -program.most(&negated(&program.spent.concat())).unwrap(),
            1e-6,
            seed,
        );
        assert!(deal.payments.iter().sum::<Rational>().is_zero());
    }
}

#[test]
fn axiom_of_symmetry() {
    for seed in 0..40 {
        let mut document = self_reliant(seed, 3);
        let mut twin = document["entities"][0].clone();
        twin["name"] = "twin".into();
        document["entities"].as_array_mut().unwrap().push(twin);
        document["links"] = "all".into();
        let gains = gains(&proved_bargain(&model(&document), &NashOptions::default()));
        assert_close(gains[0], gains[3], 1e-3, seed);
    }
}

fn each_plan(entity: &mut Value) -> impl Iterator<Item = &mut Value> {
    entity["plans"].as_array_mut().unwrap().iter_mut()
}

#[test]
fn axiom_of_scale_invariance() {
    for seed in 0..40 {
        let mut document = self_reliant(seed, if seed % 8 == 0 { 36 } else { 4 });
        let before = proved_bargain(&model(&document), &NashOptions::default());
        each_plan(&mut document["entities"][0])
            .for_each(|plan| plan["cost"] = format!("{}e200", plan["cost"]).into());
        for entity in document["entities"].as_array_mut().unwrap() {
            let shrink = |rates: &mut Value| rates["k1"] = format!("{}e-6", rates["k1"]).into();
            shrink(&mut entity["demand"]);
            shrink(&mut entity["supply"]);
            each_plan(entity).for_each(|plan| shrink(&mut plan["output"]));
        }
        let after = proved_bargain(&model(&document), &NashOptions::default());
        let mut rescaled = gains(&after);
        rescaled[0] /= 1e200;
        assert_eq!(after.status, before.status, "seed {seed}");
        assert_same_gains(&rescaled, &gains(&before), seed);
    }
}

#[test]
fn axiom_of_pareto_efficiency() {
    for seed in 0..40 {
        let model = model(&self_reliant(seed, 4));
        let bargain = proved_bargain(&model, &NashOptions::default());
        let (alone, gains): (Vec<_>, _) = (
            bargain
                .standalone_costs
                .iter()
                .map(Rational::to_f64)
                .collect(),
            gains(&bargain),
        );
        let program = feasible(&model, &alone, 0.0, |entity| gains[entity]);
        let least = -program.most(&negated(&program.spent.concat())).unwrap();
        assert_close(
            bargain.deal.unwrap().total_cost().to_f64(),
            least,
            1e-4,
            seed,
        );
    }
}

#[test]
fn axiom_of_independence_of_irrelevant_alternatives() {
    for seed in 0..40 {
        let mut document = self_reliant(seed, 4);
        let whole = model(&document);
        let before = proved_bargain(&whole, &NashOptions::default());
        let policy = &before.deal.as_ref().unwrap().policy;
        // Whatever the deal does not use is taken away, and the disagreement point is held.
        document["links"] = policy
            .service
            .iter()
            .map(|each| json!([whole.entity_name(each.from), whole.entity_name(each.to)]))
            .collect();
        for (at, entity) in document["entities"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .enumerate()
        {
            entity["plans"] = policy
                .plans
                .iter()
                .filter(|share| share.entity == at)
                .map(|share| entity["plans"][share.plan].clone())
                .collect();
            entity["standalone_cost"] = before.standalone_costs[at].to_string().into();
        }
        assert_same_gains(
            &gains(&proved_bargain(&model(&document), &NashOptions::default())),
            &gains(&before),
            seed,
        );
    }
}

#[test]
fn a_tiny_gain_is_a_gain_and_zero_is_not() {
    for (spare, status) in [
        ("1e-9", Status::Agreement),
        ("1e-40", Status::Agreement),
        ("0", Status::Partial),
    ] {
        let entities = format!(
            "[{{name: a, demand: 1, plans: [{{output: 1, cost: 1}}]}}, {{name: b, supply: {spare}, standalone_cost: 1}}]"
        );
        let bargain = proved_bargain(
            &parse_model(&format!("{{entities: {entities}, links: all}}")).unwrap(),
            &NashOptions::default(),
        );
        assert_eq!(bargain.status, status);
        assert!(
            (gains(&bargain)[0] - number(spare).to_f64()).abs() <= 1e-6 * number(spare).to_f64()
        );
    }
}

#[test]
fn h_star_leaves_the_range_of_a_float() {
    let entities: Vec<_> = (0..10_000)
        .map(|entity| json!({"name": entity, "standalone_cost": 100}))
        .collect();
    let bargain = proved_bargain(
        &model(&json!({"entities": entities})),
        &NashOptions::default(),
    );
    assert_eq!(bargain.h_star().unwrap(), "1.00000000e20000");
}

#[test]
fn those_who_cannot_stand_alone_are_named_with_both_remedies() {
    let error = coopnet::nash(&example("paper-figure2"), &NashOptions::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::CannotStandAlone);
    assert!(
        ["`1`", "standalone_cost", "shortage_price"]
            .iter()
            .all(|part| error.to_string().contains(part))
    );
}
