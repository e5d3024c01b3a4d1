//! The checker refuses what is false.

use coopnet::{Model, Rational, Status};
use serde_json::{Value, json};

use crate::economies::*;

/// The JSON pointer of every scalar.
pub fn leaves(value: &Value, path: String) -> Vec<String> {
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
pub fn assert_changes_are_refused(
    model: &Model,
    result: &Value,
    may_stay_true: impl Fn(&str, &Value, bool) -> bool,
) -> usize {
    assert_eq!(verified(model, result), Ok(()));
    let mut refused = 0;
    // The release that wrote a result is no claim.
    for path in leaves(result, String::new())
        .into_iter()
        .filter(|path| path != "/coopnet_version")
    {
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

#[test]
fn results_of_networks_and_bills_still_verify() {
    let saved = |name: &str| format!("{}/tests/saved/{name}", env!("CARGO_MANIFEST_DIR"));
    let mut results: Vec<_> = [
        ("microgrid-2.yaml", "policy-network-1.json"),
        ("microgrid-2.yaml", "nash-network-1.json"),
        ("community-2.yaml", "share-1.json"),
    ]
    .map(|(model, result)| (saved(model), saved(result)))
    .into();
    // These are named MODEL.COMMAND.json, or MODEL.COMMAND.VARIANT.json.
    for folder in ["512606b", "version-3", "888f231", "version-4"] {
        for entry in std::fs::read_dir(saved(folder)).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            if let [model, "policy" | "nash" | "share" | "design", ..] =
                name.split('.').collect::<Vec<_>>()[..]
            {
                results.push((
                    saved(&format!("{folder}/{model}.yaml")),
                    saved(&format!("{folder}/{name}")),
                ));
            }
        }
    }

    assert!(results.len() > 18);
    for (model, result) in results {
        let model = coopnet::io::read_model(model, &Default::default())
            .unwrap()
            .model;
        let outcome = coopnet::verify(&model, &coopnet::io::read_result(&result).unwrap());
        assert_eq!(outcome, Ok(()), "{result}");
    }
}

#[test]
fn claims_that_nothing_proves_are_refused() {
    let model = example("energy");
    let policy = solution_json(&model, &proved_policy(&model, &exactly()));
    let partial = bargain_json(&model, &proved_bargain(&model, &Default::default()));
    let with = |result: &Value, field: &str, value: Value| {
        let mut forged = result.clone();
        forged[field] = value;
        verified(&model, &forged).unwrap_err()
    };

    assert!(with(&policy, "options", json!({"eps1": "100"})).starts_with("options.eps1"));
    assert!(
        with(
            &policy,
            "max_scale",
            json!({"value": 99.0, "lower": "99", "upper": "99"})
        )
        .starts_with("max_scale")
    );
    assert!(with(&partial, "h_star", json!("0e or a million")).starts_with("h_star"));
    assert!(
        verified(&model.undirected(), &policy)
            .unwrap_err()
            .starts_with("options.undirected")
    );
    assert!(
        verified(
            &with_each_demand(&model, |demand| demand + Rational::ONE),
            &policy
        )
        .unwrap_err()
        .starts_with("options.demand")
    );
}

#[test]
fn transfers_must_be_whole_and_split_by_weight() {
    let text = |weight: &str| {
        format!(
            "{{entities: [{{name: a, standalone_cost: 4e15, weight: {weight}}}, {{name: b, standalone_cost: 0}}, {{name: c, standalone_cost: 2000000000001500}}], links: all}}"
        )
    };
    let [equal, tilted] =
        ["1", "1.00001"].map(|weight| coopnet::io::parse_model(&text(weight)).unwrap());
    let mut options = coopnet::NashOptions::default();
    options.transfers = true;

    let mut result = bargain_json(&equal, &proved_bargain(&equal, &options));
    assert!(
        verified(&tilted, &result)
            .unwrap_err()
            .contains("split by weight")
    );
    assert_eq!(
        result["transfers"].as_array_mut().unwrap().pop().unwrap()["amount"],
        1000.0
    );
    assert!(
        verified(&equal, &result)
            .unwrap_err()
            .starts_with("transfers")
    );
}
