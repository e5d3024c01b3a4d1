//! Results that are forged as a whole: made for a looser model, cut up, or patched with parts of others.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::desk::Desk;
use crate::economies::*;
use crate::towns::Town;

/// The JSON pointer of every value. Of a long list only the ends are taken.
fn places(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => (0..items.len())
            .filter(|at| *at < 2 || at + 1 == items.len())
            .for_each(|at| places(&items[at], format!("{path}/{at}"), found)),
        Value::Object(fields) => fields
            .iter()
            .for_each(|(name, field)| places(field, format!("{path}/{name}"), found)),
        _ => {}
    }
    found.push(path);
}

#[test]
fn operations_that_pass_any_one_limit_are_refused_for_that() {
    let mut caught = BTreeSet::new();
    for seed in 0..12 {
        let town = Town::new(seed, 3, 4);
        for (kind, field, looser) in [
            ("storage", "power", 9.0),
            ("storage", "size", 40.0),
            ("storage", "retention", 1.0),
            ("storage", "charge_efficiency", 1.0),
            ("storage", "discharge_efficiency", 1.0),
            ("storage", "initial", 2.0),
            ("links", "capacity", 9.0),
        ] {
            let mut loose = Town::new(seed, 3, 4);
            let terms = if kind == "links" {
                &mut loose.document["links"][0]
            } else {
                &mut loose.document["entities"][0]["storage"]
            };
            if terms[field].is_null() {
                continue;
            }
            terms[field] = json!(looser);

            let bill =
                coopnet::share::share_over(&loose.model(), loose.table(), &Default::default())
                    .unwrap();
            let forged = crate::joint::proved_json(&loose.model(), &bill);
            let audit = crate::audit::Audit {
                town: &town,
                amounts: Vec::new(),
                only: None,
                has_costs: true,
            };
            let is_valid = audit
                .cost(&forged["storage_proof"]["together"]["operations"])
                .is_some();
            let is_blamed = verified(&town.model(), &forged)
                .is_err_and(|why| why.starts_with("storage_proof.together: its policy breaks"));
            assert_eq!(is_blamed, !is_valid, "{seed} {field}");
            caught.extend(is_blamed.then_some(field));
        }
    }
    assert_eq!(caught.len(), 7, "{caught:?}");
}

/// The files of results of every kind, each with its model.
fn results(desk: &Desk) -> Vec<(coopnet::Model, Value)> {
    let mut town = crate::joint::town(2, 2, 1);
    desk.write("town.yaml", &town.document.to_string());
    town.document["peak_price"] = 0.into();
    town.document["entities"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|own| _ = own.as_object_mut().unwrap().remove("shortage_price"));
    desk.write("closed.yaml", &town.document.to_string());
    desk.write(
        "rows.csv",
        "day,w,e0,e1,e2.supply,l0.cost\na,1,5,1,3,1\na,0,0,0,0,1\nb,2,1,6,2,2\n",
    );
    desk.write("loads.csv", "day,w,village\na,1,300\nb,0,1\nb,2,20\n");
    desk.write("pool.yaml", "{links: all, entities: [{name: a, supply: 3}, {name: b, demand: 2}, {name: c, demand: 2}]}");

    let table = "--demands rows.csv --row-weight w";
    let questions = [
        "policy paper-figure2.yaml --backlog".into(),
        "policy plants.yaml --aim load".into(),
        "policy radios.yaml".into(),
        "policy microgrid.yaml".into(),
        "nash energy.yaml --backlog --eps1 0.1 --slopes".into(),
        "nash energy.yaml --transfers".into(),
        "nash energy.yaml --shortage-price 20".into(),
        "nash energy.yaml --rule kalai-smorodinsky".into(),
        "nash energy.yaml --rule utilitarian".into(),
        "nash microgrid.yaml --shortage-price 3".into(),
        "nash bandwidth.yaml --shortage-price 1".into(),
        "share community.yaml --rule nash".into(),
        "share community.yaml --rule shapley --samples 9".into(),
        "share pool.yaml --shortage-price 1 --rule nucleolus".into(),
        "share microgrid.yaml --shortage-price 3 --demands loads.csv --row-weight w --by day"
            .into(),
        "shortfall microgrid.yaml --proof --demands loads.csv --row-weight w --by day".into(),
        format!("shortfall closed.yaml --proof {table}"),
        format!("share town.yaml {table} --peak-by day --by day"),
        format!("share town.yaml {table} --build --rule nash"),
        format!("design town.yaml {table} --peak-by day"),
        format!("design closed.yaml {table} --budget 5"),
        format!("design closed.yaml {table} --unserved 1 --load 9"),
        "design staffing.yaml".into(),
        "design island.yaml --shortage-price 1".into(),
    ];
    let result = |question: &String| {
        let model =
            coopnet::io::parse_model(&desk.read(question.split(' ').nth(1).unwrap())).unwrap();
        let result = desk.run(&format!("{question} --json")).json();
        assert_eq!(verified(&model, &result), Ok(()), "{question}");
        (model, result)
    };
    questions.iter().map(result).collect()
}

/// Other values of the same place: an empty or a longer list, a missing field, an absurd number.
fn damages(value: &Value) -> Vec<Value> {
    let mut damaged = vec![Value::Null];
    match value {
        Value::Array(items) if !items.is_empty() => {
            let reversed: Vec<_> = items.iter().rev().cloned().collect();
            damaged.extend([
                json!([]),
                json!(items[1..]),
                json!([items, &items[..1]].concat()),
                json!(reversed),
            ]);
        }
        Value::Object(fields) => damaged.extend(fields.keys().map(|gone| {
            fields
                .clone()
                .into_iter()
                .filter(|(name, _)| name != gone)
                .collect()
        })),
        Value::String(_) => damaged.extend(["0", "-1", "1/2", "1000000", "other"].map(Value::from)),
        Value::Number(_) => damaged.extend([0, 1, 1_000_000].map(Value::from)),
        Value::Bool(flag) => damaged.push((!flag).into()),
        _ => {}
    }
    damaged
}

/// The claims that a user acts on, which no damage to the rest may leave standing on another value.
fn headline(result: &Value) -> Vec<Value> {
    let paths = [
        "/margin/lower",
        "/max_scale/lower",
        "/total_cost/upper",
        "/objective/lower",
        "/together/unserved/lower",
        "/together/unserved/upper",
    ];
    paths
        .into_iter()
        .filter_map(|path| result.pointer(path).cloned())
        .collect()
}

#[test]
fn no_damage_or_graft_makes_the_checker_panic_or_moves_a_bound_that_is_tight() {
    let desk = Desk::new();
    let results = results(&desk);
    let mut grafts = std::collections::BTreeMap::<String, Vec<Value>>::new();
    for (_, result) in &results {
        let mut found = Vec::new();
        places(result, String::new(), &mut found);
        for path in found.into_iter().filter(|path| !path.is_empty()) {
            let (value, known) = (
                result.pointer(&path).unwrap().clone(),
                grafts.entry(path).or_default(),
            );
            if !known.contains(&value) && known.len() < 4 {
                known.push(value);
            }
        }
    }

    let mut reasons = BTreeSet::new();
    for (model, result) in &results {
        for (path, others) in &grafts {
            let (parent, name) = path.rsplit_once('/').unwrap();
            let own = result.pointer(path);
            if own.is_none() && !result.pointer(parent).is_some_and(Value::is_object) {
                continue;
            }
            for other in own
                .map(damages)
                .into_iter()
                .flatten()
                .chain(others.iter().cloned())
            {
                let mut forged = result.clone();
                match own {
                    Some(_) => *forged.pointer_mut(path).unwrap() = other,
                    None => forged.pointer_mut(parent).unwrap()[name] = other,
                }
                match verified(model, &forged) {
                    Err(why) => {
                        _ = reasons.insert(
                            why.split(": ")
                                .nth(1)
                                .unwrap_or_default()
                                .replace(|own: char| own.is_ascii_digit(), ""),
                        )
                    }
                    Ok(()) => assert_eq!(headline(&forged), headline(result), "{path}"),
                }
            }
        }
    }
    assert!(
        reasons.len() > 120,
        "only {} kinds of refusal",
        reasons.len()
    );
}

#[test]
fn altered_shortfalls_are_refused() {
    let desk = Desk::new();
    let (model, result) = results(&desk)
        .into_iter()
        .find(|(_, result)| result["format"] == "coopnet/shortfall/1")
        .unwrap();
    let is_only_a_name = |path: &str| path.contains("label");
    let refused = crate::proofs::assert_changes_are_refused(&model, &result, |path, _, _| {
        path.starts_with("/proof") || is_only_a_name(path) || path == "/complete"
    });
    assert!(refused > 150, "{refused}");
}

#[test]
fn strict_says_whether_everything_was_checked() {
    let desk = Desk::new();
    for (question, code) in [
        ("policy plants.yaml", 0),
        ("shortfall microgrid.yaml --proof --load 2", 0),
        ("shortfall microgrid.yaml --proof --load 2 --new-links", 4),
        ("share community.yaml", 0),
        ("share community.yaml --rule shapley", 4),
    ] {
        desk.run(&format!("{question} -o saved.json"));
        let run = desk.run(&format!(
            "verify {} saved.json --strict --json",
            question.split(' ').nth(1).unwrap()
        ));
        assert_eq!(
            (run.code, &run.json()["complete"], &run.json()["verified"]),
            (code, &json!(code == 0), &json!(true)),
            "{question}"
        );
    }
    for (question, remedy) in [
        ("check", "save the result of policy"),
        ("shortfall", "--proof"),
    ] {
        desk.run(&format!("{question} plants.yaml -o saved.json"));
        let run = desk.run("verify plants.yaml saved.json");
        assert!(
            run.code == 2 && run.messages.contains(remedy),
            "{}",
            run.messages
        );
    }

    desk.write("idle.yaml", "{entities: [{name: a, demand: 1, supply: 2}], investments: [{name: more, cost: 1, adds: {a.supply: 1}}]}");
    let mut design = desk.run("design idle.yaml --json").json();
    design["build"][0]["pays_below"] = 1000.into();
    desk.write("saved.json", &design.to_string());
    assert!(
        desk.run("verify idle.yaml saved.json")
            .out
            .starts_with("refuted: build[0].pays_below")
    );
}

#[test]
fn each_rare_forgery_is_refused_for_its_own_reason() {
    let desk = Desk::new();
    desk.write(
        "town.yaml",
        &crate::joint::town(2, 2, 1).document.to_string(),
    );
    desk.write("idle.yaml", "entities: [{name: a, supply: 1}]");
    desk.write(
        "tied.yaml",
        "entities: [{name: a, demand: 1, supply: 2}, {name: b, demand: 1, supply: 2}, {name: c}]",
    );
    desk.write("seller.yaml", "{links: all, entities: [{name: a, supply: 3, surplus_price: 1, standalone_cost: 0}, {name: b, demand: 2, shortage_price: 3}]}");
    desk.write("near.yaml", "{links: [[a, b]], entities: [{name: a, supply: 1}, {name: b, demand: 2, shortage_price: 1}]}");
    let price = |entity: &str| json!([{"entity": entity, "commodity": "resource", "price": "1"}]);
    let zeros = json!(["0", "0", "0", "0"]);

    let forgeries = [
        (
            "share town.yaml",
            vec![(
                "/storage_proof/together/operations/0/unserved",
                json!([[0, "1"]]),
            )],
            "a bill gives up no demand",
        ),
        (
            "share town.yaml --build --rule nash",
            vec![("/storage_proof/together/tree", json!(["open"]))],
            "it proves no bound",
        ),
        (
            "share town.yaml --build --rule nash",
            vec![("/options/built", zeros.clone())],
            "starts from the model as it is",
        ),
        (
            "share near.yaml --rule shapley",
            vec![
                (
                    "/proof/0/together/flows/0/4",
                    json!("99999999999/100000000000"),
                ),
                ("/total_cost/upper", json!("100000000001/100000000000")),
            ],
            "splits an exact cost",
        ),
        (
            "design town.yaml",
            vec![("/options/built", zeros)],
            "starts from the model as it is",
        ),
        (
            "design town.yaml --budget 5",
            vec![("/proof/tree", json!(["over_budget"]))],
            "within the budget",
        ),
        (
            "shortfall town.yaml --proof",
            vec![("/proof/operations/0/unserved", json!([[0, "1"]]))],
            "nothing else is",
        ),
        (
            "nash seller.yaml --rule utilitarian",
            vec![("/proof/upper", Value::Null)],
            "go with no upper bound",
        ),
        (
            "nash seller.yaml",
            vec![("/proof/upper/pi", json!([]))],
            "belong in stock_prices",
        ),
        (
            "nash seller.yaml",
            vec![
                ("/entities/1/gain", json!(9.0)),
                ("/entities/1/exact/gain", json!("9")),
            ],
            ".gain: it should be",
        ),
        (
            "nash seller.yaml",
            vec![("/options/eps2", json!("5"))],
            "below eps2",
        ),
        (
            "nash seller.yaml",
            vec![
                ("/entities/0/standalone_cost", json!(9.0)),
                ("/entities/0/exact/standalone_cost", json!("9")),
            ],
            "the model gives",
        ),
        (
            "nash seller.yaml",
            vec![("/set", json!({"nobody.demand": "1"}))],
            "set: ",
        ),
        (
            "nash seller.yaml --rule kalai-smorodinsky",
            vec![("/proof/ideals", json!([]))],
            "nothing bounds it",
        ),
        (
            "policy tied.yaml --aim load",
            vec![("/options/all_pairs", json!(true))],
            "has no load",
        ),
        (
            "policy tied.yaml",
            vec![("/bottleneck", price("a"))],
            "which is as tight",
        ),
        (
            "policy tied.yaml",
            vec![("/bottleneck", price("c"))],
            "is not a queue",
        ),
        (
            "policy idle.yaml",
            vec![("/verdict", json!("boundary"))],
            "with no queue",
        ),
    ];
    for (question, changes, reason) in forgeries {
        let mut result = desk.run(&format!("{question} --json")).json();
        for (path, value) in changes {
            let (parent, name) = path.rsplit_once('/').unwrap();
            match result.pointer_mut(path) {
                Some(own) => *own = value,
                None => result.pointer_mut(parent).unwrap()[name] = value,
            }
        }
        let model =
            coopnet::io::parse_model(&desk.read(question.split(' ').nth(1).unwrap())).unwrap();
        let outcome = verified(&model, &result);
        assert!(
            outcome.as_ref().is_err_and(|why| why.contains(reason)),
            "{question}: {reason}: {outcome:?}"
        );
    }
}

#[test]
fn a_result_is_refused_beside_other_tables_or_another_kind_of_model() {
    let desk = Desk::new();
    desk.write("m.yaml", "{peak_price: 1, links: [{from: a, to: b, name: l, capacity: 1}], entities: [{name: a, shortage_price: 1}, {name: b, shortage_price: 1}]}");
    desk.write(
        "scheduled.yaml",
        &desk
            .read("m.yaml")
            .replace("peak_price: 1", "schedules: [{modes: [[l]]}]"),
    );
    for (name, text) in [
        ("rows", "day,kind,a,a.supply\nx,u,2,1\ny,u,3,1"),
        ("short", "day,kind,a,a.supply\nx,u,2,1"),
        ("days", "day,kind,a,a.supply\nx,u,2,1\nz,u,3,1"),
        ("kinds", "day,kind,a,a.supply\nx,u,2,1\ny,v,3,1"),
    ] {
        desk.write(&format!("{name}.csv"), text);
    }
    desk.run("share m.yaml --demands rows.csv --peak-by day --by kind -o bill.json");
    desk.run("policy m.yaml -o policy.json");

    for (arguments, reason) in [
        ("m.yaml bill.json --demands short.csv", "the tables have 1"),
        ("m.yaml bill.json --demands days.csv", "[1].period"),
        ("m.yaml bill.json --demands kinds.csv", "[1].part"),
        ("m.yaml bill.json --supply-rates 0,0", "not the `supply`"),
        ("m.yaml policy.json --demands rows.csv", "made from tables"),
        ("scheduled.yaml bill.json", "has no bill"),
    ] {
        let run = desk.run(&format!("verify {arguments}"));
        assert!(
            run.code == 1 && run.out.contains(reason),
            "{arguments}: {}{}",
            run.out,
            run.messages
        );
    }

    // The library takes rows that no reader has checked.
    let model = coopnet::io::parse_model(&desk.read("m.yaml")).unwrap();
    let row = coopnet::io::DemandRow::new(1).demand(&model, 0, 0, -1);
    let outcome = coopnet::io::parse_result(&desk.read("bill.json"))
        .unwrap()
        .verify_rows(&model, &[row.clone(), row]);
    assert!(outcome.unwrap_err().why.contains("negative"));
}
