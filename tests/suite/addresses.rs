//! A row that sets a number gives the answer of the model written out with it.

use coopnet::io::{DemandRow, ExportFormat, export};
use coopnet::share::{Rule, share_over};
use coopnet::{Model, check};
use rand::RngExt;
use serde_json::{Value, json};

use crate::economies::*;
use crate::proofs::leaves;
use crate::shares::by;

/// The numbers that are no rate, limit, price or cost of running the network.
const NOT_BY_ROW: [&str; 4] = ["weight", "standalone_cost", "x", "y"];

pub fn full_document() -> Value {
    let each = |value: f64| json!({"a": value, "b": value});
    let store = json!({
        "size": each(3.0), "power": each(1.0), "initial": each(0.5),
        "charge_efficiency": each(0.9), "discharge_efficiency": each(0.9), "retention": each(0.9),
    });
    let entity = |name: &str| {
        json!({
            "name": name, "relay": true, "demand": each(2.0), "supply": each(1.0), "storage": store,
            "shortage_price": each(9.0), "surplus_price": each(1.0),
            "plans": [{"name": "run", "output": each(1.0), "cost": 3}],
            "weight": 2, "standalone_cost": 50, "x": 1, "y": 1,
        })
    };
    let links = json!([
        {"name": "out", "from": "north", "to": "south", "capacity": 1, "efficiency": 0.9, "cost": 0.5},
        {"name": "back", "from": "south", "to": "north", "capacity": each(1.0), "efficiency": each(0.8), "cost": each(0.5)},
    ]);
    json!({"commodities": ["a", "b"], "entities": [entity("north"), entity("south")], "links": links})
}

/// The steps of a path, where each place in a list is called by the name of what stands there.
pub fn address(document: &Value, path: &str) -> String {
    let (mut steps, mut value) = (Vec::new(), document);
    for step in path.split('/').skip(1) {
        value = step.parse::<usize>().map_or(&value[step], |at| &value[at]);
        if !value.is_array() {
            steps.push(value["name"].as_str().unwrap_or(step));
        }
    }
    steps.join(".")
}

#[test]
fn the_test_document_has_every_field_of_the_schema() {
    let schema: Value = serde_json::from_str(coopnet::io::MODEL_SCHEMA).unwrap();
    let document = full_document();
    let entity = &document["entities"][0];
    for (kind, own) in [
        ("entity", entity),
        ("plan", &entity["plans"][0]),
        ("storage", &entity["storage"]),
        ("link", &document["links"][0]),
    ] {
        for field in schema["definitions"][kind]["properties"]
            .as_object()
            .unwrap()
            .keys()
        {
            assert!(
                own.get(field).is_some() || field == "owner",
                "{kind}.{field}"
            );
        }
    }
}

#[test]
fn every_number_has_an_address_that_sets_it() {
    let text = |model: &Model| {
        let mut out = Vec::new();
        export(&mut out, model, ExportFormat::Json, &Default::default()).unwrap();
        String::from_utf8(out).unwrap()
    };
    let document = full_document();
    let base = model(&document);
    let paths = numbers_by_row(&document);

    for seed in 0..60 {
        let rng = &mut generator(seed);
        let (mut row, mut written) = (DemandRow::new(1), document.clone());
        for path in paths
            .iter()
            .filter(|_| seed == 0 || rng.random_bool(0.3))
            .collect::<Vec<_>>()
        {
            let factor = f64::from(rng.random_range(4..=8)) / 8.0;
            let value = (document.pointer(path).unwrap().as_f64().unwrap() * factor * 100.0)
                .round()
                / 100.0;
            row = row
                .set(&base, &address(&document, path), number(&value.to_string()))
                .unwrap();
            *written.pointer_mut(path).unwrap() = json!(value);
        }

        let (patched, written) = (row.apply(&base).unwrap(), model(&written));
        assert_eq!(text(&patched), text(&written), "{seed}");
        assert_eq!(
            check(&patched, &exactly()).unwrap().margin,
            check(&written, &exactly()).unwrap().margin
        );
        let cost = |model: &Model, row| {
            share_over(model, [Ok(row)], &by(Rule::Prices))
                .unwrap()
                .total_cost
        };
        assert_eq!(
            cost(&base, row),
            cost(&written, DemandRow::new(1)),
            "{seed}"
        );
    }
}

/// The JSON pointer of each number that a row can set.
pub fn numbers_by_row(document: &Value) -> Vec<String> {
    let mut paths = leaves(document, String::new());
    paths.retain(|path| {
        document.pointer(path).unwrap().is_number()
            && !NOT_BY_ROW.contains(&path.rsplit('/').next().unwrap())
    });
    paths
}
