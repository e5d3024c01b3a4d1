//! The checker refuses a false bill, and says what it leaves open of a true one.

use coopnet::Model;
use coopnet::io::{DemandRow, parse_model, parse_result};
use coopnet::share::{Rule, share, share_over};
use serde_json::{Value, json};

use crate::economies::*;
use crate::proofs::assert_changes_are_refused;
use crate::scenarios::rows;
use crate::shares::{bill_json, by, game};

const RULES: [Rule; 4] = [Rule::Prices, Rule::Nash, Rule::Shapley, Rule::Nucleolus];

fn caveats(model: &Model, bill: &Value) -> Vec<String> {
    parse_result(&bill.to_string()).unwrap().caveats(model)
}

fn bill_of(model: &Model, rule: Rule) -> Value {
    bill_json(model, &share(model, &by(rule)).unwrap())
}

#[test]
fn altered_bills_are_refused() {
    let mut refused = 0;
    for seed in 0..16 {
        let document = game(seed / 2);
        let model = model(&document);
        let rule = RULES[if seed % 2 == 0 {
            0
        } else {
            seed as usize / 2 % 3 + 1
        }];
        let table: Vec<_> = rows(seed, &document, 2)
            .into_iter()
            .map(|(row, _)| row)
            .collect();
        let bill = bill_json(
            &model,
            &share_over(&model, table.iter().cloned().map(Ok), &by(rule)).unwrap(),
        );

        refused += assert_changes_are_refused(&model, &bill, |path, other, _| {
            let mut altered = bill.clone();
            *altered.pointer_mut(path).unwrap() = other.clone();
            let saved = parse_result(&altered.to_string()).unwrap();
            // Other rates can come to the same bill, but they are not those of the tables.
            let is_other_row = saved.verify_rows(&model, &table).is_err();
            let is_other_evidence = path.contains("/alone/")
                || path.contains("/together/flows")
                || path.contains("/together/plans");
            is_other_row
                || path.starts_with("/proof") && is_other_evidence
                || path.starts_with("/options")
        });
    }
    assert!(refused > 4000, "only {refused} changes");
}

/// The bill of a model that differs in one number agrees with itself in every field.
#[test]
fn a_bill_for_another_model_is_refused_or_is_true_of_this_one() {
    let mut refused = 0;
    for seed in 0..40 {
        let document = game(seed);
        let own = model(&document);
        let rule = RULES[seed as usize % 2];
        let truth = bill_of(&own, rule);
        for (field, value) in [
            ("plans", json!([])),
            ("shortage_price", json!(0)),
            ("surplus_price", json!(3)),
            ("supply", json!({"k0": 9})),
        ] {
            let mut other = document.clone();
            other["entities"][1][field] = value;
            let forged = bill_of(&model(&other), rule);
            match verified(&own, &forged) {
                Ok(()) => assert_eq!(forged["total_cost"], truth["total_cost"], "seed {seed}"),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 100, "{refused}");
}

#[test]
fn a_bill_in_which_nobody_pays_for_a_plan_is_refused() {
    let text = "{entities: [{name: maker, plans: [{output: 1, cost: 10}]}, {name: buyer, demand: 1}], links: [[maker, buyer]]}";
    let model = parse_model(&text.replace("demand: 1", "demand: 1, shortage_price: 50")).unwrap();
    let mut bill = bill_of(&model, Rule::Prices);

    bill["proof"][0]["together"]["y"] = json!(["0", "0"]);
    bill["proof"][0]["together"]["pi"] = json!(["0", "0"]);
    bill["total_cost"] = json!({"value": 0.0, "lower": "0", "upper": "10"});
    bill["transfers"] = json!([]);
    for at in 0..2 {
        bill["entities"][at]["pays"] = json!(0.0);
        bill["entities"][at]["exact"]["pays"] = json!("0");
        bill["prices"][at]["demand"] = json!(0.0);
        bill["prices"][at]["stock"] = json!(0.0);
    }
    assert!(
        verified(&model, &bill)
            .unwrap_err()
            .contains("less than its policy costs")
    );

    bill["proof"] = json!([]);
    bill["rows"] = json!(0);
    assert!(verified(&model, &bill).unwrap_err().starts_with("rows"));
}

#[test]
fn payments_must_settle_in_each_component_and_leavers_must_be_possible() {
    let pairs =
        "[{name: a, supply: 1}, {name: b, demand: 2}, {name: c, supply: 1}, {name: d, demand: 2}]";
    let model = parse_model(&format!("{{entities: {pairs}, links: [[a, b], [c, d]]}}")).unwrap();
    let honest = bill_of(&model, Rule::Shapley);
    let paying = |amounts: [f64; 4]| {
        let mut bill = honest.clone();
        for (at, amount) in amounts.into_iter().enumerate() {
            bill["entities"][at]["pays"] = json!(amount);
            bill["entities"][at]
                .as_object_mut()
                .unwrap()
                .retain(|field, _| field != "balance" && field != "statement");
            bill["entities"][at]["exact"]["pays"] = json!(amount.to_string());
        }
        verified(&model, &bill)
    };
    assert_eq!(paying([-2.5, 7.5, -2.5, 7.5]), Ok(()));
    assert!(
        paying([-2.5, 8.5, -2.5, 6.5])
            .unwrap_err()
            .contains("component")
    );
    assert!(
        paying([1.0, 4.0, -2.5, 7.5])
            .unwrap_err()
            .contains("above the cost alone")
    );

    let mut unstable = honest.clone();
    unstable["stable"] = json!(false);
    unstable["leavers"] = json!({"members": ["a", "b"], "saving": 1.0, "exact": "1"});
    assert!(
        verified(&model, &unstable)
            .unwrap_err()
            .starts_with("leavers.saving")
    );
}

#[test]
fn rows_that_were_compared_with_nothing_are_said_to_be() {
    let model = example("community");
    assert_eq!(caveats(&model, &bill_of(&model, Rule::Prices)), [""; 0]);

    let mut heavy = DemandRow::new(1);
    heavy.weight = 2.into();
    for row in [heavy, DemandRow::new(1).demand(&model, 0, 0, 99)] {
        let bill = bill_json(
            &model,
            &share_over(&model, [Ok(row.clone())], &by(Rule::Prices)).unwrap(),
        );
        let saved = parse_result(&bill.to_string()).unwrap();
        assert!(saved.caveats(&model)[0].contains("compared with nothing"));
        assert!(
            saved.verify_rows(&model, &[DemandRow::new(1)]).is_err()
                && saved.caveats(&model).len() == 1
        );
        assert!(
            saved
                .verify_rows(&model, std::slice::from_ref(&row))
                .is_ok()
                && saved.caveats(&model).is_empty()
        );

        let with_flag = with_each_demand(&model, Clone::clone);
        assert_eq!(verified(&with_flag, &bill).is_ok(), row.weight == 2.into());
    }
}
