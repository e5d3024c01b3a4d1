//! The checker refuses what is false, and knows no solver.

use coopnet::{Model, Rational, Status};
use serde_json::Value;

use crate::economies::*;

#[test]
fn the_checker_imports_no_engine() {
    const ALLOWED: [&str; 6] = ["model", "number", "error", "limits", "proof", "verify"];
    for folder in ["proof", "number", "model"] {
        for file in
            std::fs::read_dir(format!("{}/src/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap()
        {
            let path = file.unwrap().path();
            let text = std::fs::read_to_string(&path).unwrap();
            let code: String = text
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"))
                .collect();
            for used in code.split("crate::").skip(1) {
                let module: String = used
                    .chars()
                    .take_while(|character| character.is_alphanumeric())
                    .collect();
                assert!(
                    ALLOWED.contains(&module.as_str()) || folder == "model" && module == "memory",
                    "{path:?} uses crate::{module}"
                );
            }
            for solver in ["super::super", "faer", "good_lp", "nalgebra", "microlp"] {
                assert!(!code.contains(solver), "{path:?} uses {solver}");
            }
        }
    }
}

/// The JSON pointer of every scalar.
fn leaves(value: &Value, path: String) -> Vec<String> {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .flat_map(|(at, item)| leaves(item, format!("{path}/{at}")))
            .collect(),
        Value::Object(fields) => fields
            .iter()
            .flat_map(|(name, field)| leaves(field, format!("{path}/{name}")))
            .collect(),
        _ => vec![path],
    }
}

/// Other values for one field, each with whether it is higher.
fn alterations(value: &Value) -> Vec<(Value, bool)> {
    const WORDS: [&str; 11] = [
        "sustainable",
        "unsustainable",
        "boundary",
        "agreement",
        "partial",
        "none",
        "infeasible",
        "demand",
        "loss",
        "nobody",
        "undecided",
    ];
    match value {
        Value::Number(number) if number.is_u64() => {
            vec![((number.as_u64().unwrap() + 1).into(), true)]
        }
        Value::Number(number) => [1e-5, -1e-5]
            .map(|step| {
                (
                    (number.as_f64().unwrap() * (1.0 + 1e-9) + step).into(),
                    step > 0.0,
                )
            })
            .into(),
        Value::String(text) => match text.parse::<Rational>() {
            Ok(exact) => ["1e-3", "-1e-3"]
                .map(|step| {
                    (
                        (&exact + (Rational::ONE + exact.abs()) * number(step))
                            .to_string()
                            .into(),
                        step == "1e-3",
                    )
                })
                .into(),
            Err(_) => WORDS
                .into_iter()
                .filter(|word| word != text)
                .map(|word| (word.into(), true))
                .collect(),
        },
        Value::Bool(flag) => vec![((!flag).into(), !flag)],
        _ => vec![(1.0.into(), true)],
    }
}

/// Alters each field in turn. `may_stay_true` says which changes need not make a claim false.
fn assert_changes_are_refused(
    model: &Model,
    result: &Value,
    may_stay_true: impl Fn(&str, &Value, bool) -> bool,
) -> usize {
    assert_eq!(verified(model, result), Ok(()));
    let mut refused = 0;
    for path in leaves(result, String::new()) {
        for (other, higher) in alterations(result.pointer(&path).unwrap()) {
            let mut altered = result.clone();
            *altered.pointer_mut(&path).unwrap() = other.clone();
            let is_refused = verified(model, &altered).is_err();
            assert!(
                is_refused || may_stay_true(&path, &other, higher),
                "{path} = {other} is accepted in {result}"
            );
            refused += usize::from(is_refused);
        }
    }
    refused
}

/// The upper bound of the contract at a result's prices, worked out here in floats.
fn ceiling(model: &Model, result: &Value) -> f64 {
    let price = |entity: usize, commodity: usize| {
        let names = |entry: &&Value| {
            entry["entity"] == model.entity_name(entity)
                && entry["commodity"] == model.commodity_name(commodity)
        };
        result["bottleneck"]
            .as_array()
            .unwrap()
            .iter()
            .find(names)
            .map_or(0.0, |entry| {
                number(entry["price"].as_str().unwrap()).to_f64()
            })
    };
    let bid = |producer, commodity| {
        model
            .consumers(producer)
            .map(|consumer| price(consumer, commodity))
            .fold(0.0, f64::max)
    };
    let best_plan = |entity| {
        model
            .plans(entity)
            .iter()
            .map(|plan| {
                plan.output()
                    .map(|(made, rate)| rate.to_f64() * bid(entity, made))
                    .sum()
            })
            .fold(0.0, f64::max)
    };
    let net = |(entity, commodity)| {
        model.supply(entity, commodity).to_f64() * bid(entity, commodity)
            - model.demand(entity, commodity).to_f64() * price(entity, commodity)
    };
    let surplus = (0..model.entity_count())
        .map(best_plan)
        .chain(pairs(model).into_iter().map(net))
        .sum::<f64>();
    surplus
        / pairs(model)
            .into_iter()
            .map(|(entity, commodity)| price(entity, commodity))
            .sum::<f64>()
}

#[test]
fn altered_policies_are_refused() {
    let mut refused = 0;
    for seed in 0..30 {
        let model = economy(seed, 4, 1 + seed as usize % 3);
        let result = solution_json(&model, &proved_policy(&model, &exactly()));
        refused += assert_changes_are_refused(&model, &result, |path, other, higher| {
            let mut altered = result.clone();
            *altered.pointer_mut(path).unwrap() = other.clone();
            let is_still_a_proof =
                || ceiling(&model, &altered) <= result["margin"]["value"].as_f64().unwrap() + 1e-12;
            path == "/complete" && !higher || path.ends_with("/price") && is_still_a_proof()
        });
    }
    assert!(refused > 3000, "only {refused} changes");
}

#[test]
fn altered_bargains_are_refused() {
    let mut refused = 0;
    let mut seen = std::collections::HashSet::new();
    for seed in 0..60 {
        let model = economy(seed, 2 + seed as usize % 2, 2);
        let mut options = at_price(20);
        options.transfers = seed % 4 == 0;
        let bargain = proved_bargain(&model, &options);
        seen.insert(bargain.status);
        refused += assert_changes_are_refused(
            &model,
            &bargain_json(&model, &bargain),
            |path, other, higher| {
                // Other multipliers can prove the same thing, and another question can have the same answer.
                let is_multiplier = path.starts_with("/proof")
                    && (path.contains("/w/") || path.ends_with("/price"));
                let is_weaker = path == "/status" && other == "undecided"
                    || path == "/log_product/upper" && higher;
                is_multiplier || is_weaker || path.starts_with("/options")
            },
        );
    }
    assert!(refused > 5000, "only {refused} changes");
    assert!(
        [
            Status::Agreement,
            Status::Partial,
            Status::None,
            Status::Infeasible
        ]
        .iter()
        .all(|status| seen.contains(status))
    );
}

#[test]
fn a_bargain_needs_its_multipliers() {
    let model = example("plants");
    let result = bargain_json(&model, &proved_bargain(&model, &Default::default()));
    for path in leaves(&result["proof"], "/proof".into())
        .iter()
        .filter(|path| path.contains("/w/") || path.ends_with("/price"))
    {
        let mut altered = result.clone();
        *altered.pointer_mut(path).unwrap() = "1000".into();
        assert!(verified(&model, &altered).is_err(), "{path}");
    }
}

#[test]
fn service_needs_a_link_and_probabilities_add_up() {
    let linked = coopnet::io::parse_model(
        "{entities: [{name: a, supply: 3}, {name: b, demand: 1}], links: [[a, b]]}",
    )
    .unwrap();
    let apart =
        coopnet::io::parse_model("entities: [{name: a, supply: 3}, {name: b, demand: 1}]").unwrap();
    let mut result = solution_json(&linked, &proved_policy(&linked, &exactly()));
    assert_eq!(
        verified(&apart, &result).unwrap_err(),
        "policy.service[0]: there is no link from `a` to `b`"
    );
    let entry = result["policy"]["service"][0].clone();
    result["policy"]["service"]
        .as_array_mut()
        .unwrap()
        .push(entry);
    assert!(
        verified(&linked, &result)
            .unwrap_err()
            .contains("add up to more than 1")
    );
}

#[test]
fn results_of_format_1_still_verify() {
    for (name, result) in [("paper-figure2", "policy"), ("plants", "nash")] {
        let saved = coopnet::io::read_result(format!(
            "{}/tests/saved/{result}-1.json",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap();
        let model = coopnet::io::read_model(
            format!("{}/tests/saved/{name}.yaml", env!("CARGO_MANIFEST_DIR")),
            &Default::default(),
        );
        assert_eq!(coopnet::verify(&model.unwrap().model, &saved), Ok(()));
    }
}
