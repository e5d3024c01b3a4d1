//! Designs, against every choice of the whole amounts.

use coopnet::Model;
use coopnet::design::{Design, DesignOptions, DesignStatus, design_over};
use coopnet::io::{parse_result, write_design};
use rand::RngExt;
use serde_json::{Value, json};

use crate::economies::*;
use crate::proofs::assert_changes_are_refused;
use crate::towns::{Goal, Town};

/// Two whole investments and one that is not. Where nothing can be bought, some have no design.
fn question(seed: u64, rows: usize) -> (Town, Goal, DesignOptions) {
    let mut town = Town::new(seed, 3, rows);
    let rng = &mut generator(!seed);
    let mut cost = || rng.random_range(1..12);
    town.document["investments"] = json!([
        {"name": "plant", "cost": 3 * cost(), "most": 3, "whole": true, "adds": {"e1.supply": 2.5}},
        {"name": "store", "cost": cost(), "most": 3, "whole": true, "adds": {"e0.storage.size": 3, "e0.storage.power": 1}},
        {"name": "cable", "cost": cost(), "most": 5, "adds": {"l1.capacity": 1, "l4.capacity": 0.5}},
    ]);
    for entity in town.document["entities"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .filter(|_| seed % 2 == 1)
    {
        entity.as_object_mut().unwrap().remove("shortage_price");
    }

    let mut options = DesignOptions::default();
    options.exact = rows < 10;
    let goal = [Goal::Cost(0.0), Goal::Cost(4.0), Goal::Unserved(20.0)][seed as usize % 3];
    match goal {
        Goal::Cost(allowed) => {
            options.unserved = (allowed > 0.0).then(|| number(&allowed.to_string()))
        }
        Goal::Unserved(budget) => options.budget = Some(number(&budget.to_string())),
    }
    (town, goal, options)
}

pub fn design_json(model: &Model, design: &Design) -> Value {
    let mut out = Vec::new();
    write_design(&mut out, model, design).unwrap();
    serde_json::from_slice(&out).unwrap()
}

#[test]
fn the_design_is_the_best_of_all_whole_amounts() {
    let mut seen = Vec::new();
    for seed in 0..48 {
        let (town, goal, options) = question(seed, if seed % 10 == 0 { 40 } else { 3 });
        let model = town.model();
        let found = design_over(&model, town.table(), &options).unwrap();
        assert_eq!(
            verified(&model, &design_json(&model, &found)),
            Ok(()),
            "{seed}"
        );

        let choices = (0..16).map(|choice| [f64::from(choice / 4), f64::from(choice % 4)]);
        let best = choices
            .filter_map(|fixed| town.peer(usize::MAX, goal, &fixed))
            .min_by(f64::total_cmp);
        match best {
            Some(best) => {
                assert_eq!(found.status, DesignStatus::Optimal, "{seed}");
                assert_close(found.best.unwrap().objective.to_f64(), best, 1e-6, seed);
            }
            None => assert_eq!(found.status, DesignStatus::Infeasible, "{seed}"),
        }
        seen.push(found.status);
    }
    assert!(seen.contains(&DesignStatus::Infeasible) && seen.contains(&DesignStatus::Optimal));
}

#[test]
fn a_search_cut_short_is_still_a_proof() {
    let (town, goal, mut options) = question(4, 3);
    let model = town.model();
    let relaxed = town.peer(usize::MAX, goal, &[]).unwrap();
    for steps in (0..400).step_by(23) {
        options.control = coopnet::Control::default().step_limit(steps);
        let found = design_over(&model, town.table(), &options).unwrap();
        assert_eq!(
            verified(&model, &design_json(&model, &found)),
            Ok(()),
            "{steps}"
        );
        assert!(
            found
                .best
                .is_none_or(|best| best.objective.to_f64() >= relaxed - 1e-9)
        );
    }
}

#[test]
fn altered_designs_are_refused() {
    let mut refused = 0;
    for seed in 0..6 {
        let (town, _, options) = question(seed, 2);
        let (model, table) = (
            town.model(),
            town.table().into_iter().flatten().collect::<Vec<_>>(),
        );
        let result = design_json(
            &model,
            &design_over(&model, town.table(), &options).unwrap(),
        );
        refused += assert_changes_are_refused(&model, &result, |path, other, _| {
            let mut altered = result.clone();
            *altered.pointer_mut(path).unwrap() = other.clone();
            let is_other_row = parse_result(&altered.to_string())
                .unwrap()
                .verify_rows(&model, &table)
                .is_err();
            // Other evidence can prove the same claims, and another question can have the same answer.
            let is_evidence =
                path.starts_with("/proof/prices") || path.starts_with("/proof/operations");
            is_other_row
                || is_evidence && crate::audit::design_still_holds(&town, &result, &altered)
                || path.starts_with("/options")
                || path == "/status" && other == "undecided"
        });
    }
    assert!(refused > 800, "only {refused} changes");
}
