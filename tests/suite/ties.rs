//! Which optimum is shown, against Clarabel and microlp.

use coopnet::design::{DesignOptions, design_over};
use coopnet::shortfall::shortfall_over;
use coopnet::{Aim, Model, Policy, Rational, SolveOptions};
use good_lp::constraint;
use serde_json::{Value, json};

use crate::economies::*;
use crate::peers::{Program, Terms};
use crate::towns::{Goal, Town};

const EVERYONE: usize = usize::MAX;

fn aiming(aim: Aim) -> SolveOptions {
    let mut options = SolveOptions::default();
    options.aim = aim;
    options
}

/// What each pair receives, from the model's JSON and the policy alone.
fn receipts(document: &Value, model: &Model, policy: &Policy) -> Vec<f64> {
    if !model.is_network() {
        return pairs(model)
            .into_iter()
            .map(|pair| received(model, policy, pair).to_f64())
            .collect();
    }
    let mut receipts = vec![0.0; pairs(model).len()];
    for flow in policy
        .flows
        .iter()
        .filter(|flow| flow.link.is_none() || !model.relays(flow.to))
    {
        let term = flow
            .link
            .map_or(&Value::Null, |link| &document["links"][link]["efficiency"]);
        let efficiency = term
            .as_f64()
            .or(term[format!("k{}", flow.commodity)].as_f64());
        receipts[flow.to * model.commodity_count() + flow.commodity] +=
            efficiency.unwrap_or(1.0) * flow.rate.to_f64();
    }
    receipts
}

/// How much more the `risers` can get together, while every queue gets what `least` says.
fn room(document: &Value, model: &Model, least: &[f64], risers: &[usize]) -> f64 {
    let mut program = if model.is_network() {
        Program::of_network(document)
    } else {
        Program::new(model)
    };
    program.serve(model, |pair, _| (least[pair] - 1e-10, Vec::new()));
    let goal: Terms = risers
        .iter()
        .flat_map(|pair| program.received[*pair].clone())
        .collect();
    program.most(&goal).unwrap() - risers.iter().map(|pair| least[*pair]).sum::<f64>()
}

fn any_document(seed: u64, entities: usize) -> Value {
    match seed % 3 {
        0 => document(seed, entities, 2),
        _ => network(
            seed,
            entities,
            1 + seed as usize % 2,
            !seed.is_multiple_of(5),
        ),
    }
}

fn queue_numbers(model: &Model) -> Vec<usize> {
    queues(model)
        .into_iter()
        .map(|(entity, commodity)| entity * model.commodity_count() + commodity)
        .collect()
}

#[test]
fn no_level_of_a_balanced_policy_can_rise() {
    let mut levels = 0;
    for seed in 0..120 {
        let aim = if seed % 4 == 3 {
            Aim::Load
        } else {
            Aim::Balanced
        };
        let document = any_document(seed, if seed % 10 == 1 { 22 } else { 5 });
        let model = model(&document);
        let got = receipts(
            &document,
            &model,
            &proved_policy(&model, &aiming(aim)).policy,
        );

        let demands: Vec<_> = pairs(&model)
            .into_iter()
            .map(|(e, k)| model.demand(e, k).to_f64())
            .collect();
        let level = |pair: usize| {
            if aim == Aim::Load {
                got[pair] / demands[pair]
            } else {
                got[pair] - demands[pair]
            }
        };
        let need = |pair: usize, level: f64| {
            if aim == Aim::Load {
                level * demands[pair]
            } else {
                level + demands[pair]
            }
        };

        // With the lower levels kept, and the higher ones brought down to its own, a level is still stuck.
        let queues = queue_numbers(&model);
        for first in queues.iter().filter(|pair| {
            queues
                .iter()
                .all(|other| other >= pair || level(*other) != level(**pair))
        }) {
            let least: Vec<_> = (0..got.len())
                .map(|pair| got[pair].min(need(pair, level(*first))))
                .collect();
            let rise = room(&document, &model, &least, &[*first]);
            assert!(rise < 1e-4, "seed {seed}: queue {first} can rise by {rise}");
            levels += 1;
        }
    }
    assert!(levels > 300, "{levels}");
}

#[test]
fn a_large_policy_wastes_nothing_and_uses_few_routes() {
    for seed in 0..30 {
        let mut document = any_document(seed, 70);
        // A queue on its own sets the margin, which then says nothing of the others.
        if seed % 2 == 0 {
            let entities = document["entities"].as_array_mut().unwrap();
            entities
                .iter_mut()
                .for_each(|entity| entity["supply"] = json!({"k0": 3}));
            entities.push(json!({"name": "apart", "demand": {"k0": 9}, "supply": {}, "plans": []}));
        }
        let model = model(&document);
        let mut options = aiming(if seed % 7 == 6 {
            Aim::Load
        } else {
            Aim::Balanced
        });
        options.exact = seed % 5 == 4;
        let policy = proved_policy(&model, &options).policy;

        let got = receipts(&document, &model, &policy);
        let gain = room(&document, &model, &got, &queue_numbers(&model));
        assert!(gain < 1e-4, "seed {seed}: the queues could get {gain} more");
        let dust = policy
            .service
            .iter()
            .find(|share| share.probability.to_f64() < 1e-8);

        assert_eq!(dust, None, "seed {seed}");

        // A vertex has no more routes than the program has rows.
        let limits = if model.is_network() {
            2 * document["links"].as_array().unwrap().len()
        } else {
            0
        };
        assert!(
            policy.service.len() <= 2 * got.len() + limits,
            "seed {seed}: {} routes",
            policy.service.len()
        );
    }
}

#[test]
fn a_server_is_not_left_idle_beside_a_busy_one() {
    let mut document = json!({
        "entities": [
            {"name": "a", "supply": 11}, {"name": "b", "supply": 10}, {"name": "calls", "demand": 10},
            {"name": "tiny", "demand": 0.01, "supply": 0.02}],
        "links": [{"from": "a", "to": "calls", "efficiency": 0.92}, {"from": "b", "to": "calls", "efficiency": 0.9}]});
    for others in [0, 200] {
        let more =
            (0..others).map(|at| json!({"name": format!("o{at}"), "demand": 1, "supply": 2}));
        document["entities"].as_array_mut().unwrap().extend(more);
        let model = model(&document);
        let busy = proved_policy(&model, &Default::default())
            .policy
            .utilisation(&model);
        for (producer, share) in busy.iter().zip([10.0 / 19.12, 10.0 / 19.12, 0.5]) {
            assert_close(producer.value, share, 1e-9, others);
        }
    }
}

#[test]
fn under_the_aim_of_load_the_busiest_producer_is_least_busy() {
    for seed in 0..40 {
        let model = economy(seed, 6, 1);
        let solution = proved_policy(&model, &aiming(Aim::Load));
        let mut options = exactly();
        options.scale = true;
        let scale = coopnet::check(&model, &options).unwrap().max_scale;
        assert_eq!(
            (&solution.check.max_scale, &solution.check.margin),
            (&scale, &None)
        );

        let busiest = solution
            .policy
            .utilisation(&model)
            .into_iter()
            .filter_map(|own| own.exact)
            .max();
        if let Some(scale) = scale.filter(|scale| scale.lower.is_positive()) {
            assert_eq!(busiest.unwrap() * scale.lower, Rational::ONE, "{seed}");
        }
    }
}

#[test]
fn under_a_budget_the_design_is_the_cheapest() {
    let mut spare = 0;
    for seed in 0..36 {
        let whole = seed as usize % 3;
        let town =
            Town::new(seed, 3, if seed % 9 == 0 { 40 } else { 4 }).with_investments(seed, whole);
        let budget = [15, 40, 1000][seed as usize / 3 % 3];
        let mut options = DesignOptions::default();
        options.budget = Some(budget.into());
        let best = design_over(&town.model(), town.table(), &options)
            .unwrap()
            .best
            .unwrap();

        let most = |at: usize| {
            if at < whole {
                town.document["investments"][at]["most"].as_u64().unwrap()
            } else {
                0
            }
        };
        let cheapest = |fixed: [u64; 2]| {
            let fixed = &fixed.map(|amount| amount as f64)[..whole];
            town.peer_with(EVERYONE, Goal::Unserved(budget.into()), fixed, |own| {
                (
                    own.spent.clone(),
                    vec![constraint!(
                        own.objective.clone() <= best.objective.to_f64() + 1e-8
                    )],
                )
            })
        };
        let designs =
            (0..=most(0)).flat_map(|first| (0..=most(1)).map(move |second| [first, second]));
        let wanted = designs.filter_map(cheapest).fold(f64::INFINITY, f64::min);
        assert_close(best.investment_cost.to_f64(), wanted, 1e-5, seed);
        assert!(
            best.amounts
                .iter()
                .all(|amount| amount.is_zero() || amount.to_f64() > 1e-6),
            "seed {seed} has dust"
        );
        spare += usize::from(wanted < 0.9 * f64::from(budget));
    }
    assert!(spare > 12, "{spare}");
}

#[test]
fn stores_harm_no_row_and_serve_earlier_rows_first() {
    let mut harmless = 0;
    for seed in 0..40 {
        let town = Town::new(seed, 3, if seed % 10 == 0 { 40 } else { 6 });
        let by_row = |model: &Model| {
            let mut rows = Vec::new();
            let keep = |_: &_, row: &coopnet::shortfall::RowShortfall| {
                rows.push(row.unserved.value());
                Ok(())
            };
            let total = shortfall_over(model, town.table(), &Default::default(), keep)
                .unwrap()
                .together
                .unserved;
            (rows, total.upper.to_f64())
        };
        let ((shown, total), (without, _)) = (
            by_row(&town.model()),
            by_row(&town.model().without_storage()),
        );
        assert!(
            shown.iter().all(|lack| *lack == 0.0 || *lack > 1e-7),
            "seed {seed} has dust"
        );

        // With losses, the least total may need a row to go without so that a store can be filled.
        let least = |row: usize, most: &[f64]| {
            town.peer_with(EVERYONE, Goal::Unserved(0.0), &[], |own| {
                let kept = own
                    .lacks
                    .iter()
                    .zip(most)
                    .map(|(lack, most)| constraint!(lack.clone() <= most + 1e-9));
                (
                    own.lacks[row].clone(),
                    kept.chain([constraint!(own.objective.clone() <= total + 1e-9)])
                        .collect(),
                )
            })
        };
        let ceilings = if least(0, &without).is_some() {
            without
        } else {
            vec![1e3; shown.len()]
        };
        harmless += usize::from(ceilings[0] < 1e3);

        for (row, lack) in shown.iter().enumerate() {
            assert!(
                *lack <= ceilings[row] + 1e-12,
                "seed {seed}: row {row} is worse off"
            );
            let wanted = least(row, &[&shown[..row], &ceilings[row..]].concat());
            assert_close(*lack, wanted.unwrap_or(f64::NAN), 1e-4, (seed, row));
        }
    }
    assert!((20..40).contains(&harmless), "{harmless}");
}
