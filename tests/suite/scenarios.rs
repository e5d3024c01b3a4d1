//! Unserved demand over rows, against Clarabel and brute force.

use coopnet::io::{DemandRow, parse_model};
use coopnet::shortfall::{Adequacy, ShortfallOptions, shortfall, shortfall_over};
use coopnet::{Model, Rational};
use rand::RngExt;
use serde_json::{Value, json};

use crate::desk::Desk;
use crate::economies::*;
use crate::peers::Program;

/// Rows that set every demand and supply, each with the document that it makes.
pub fn rows(seed: u64, document: &Value, count: usize) -> Vec<(DemandRow, Value)> {
    let rng = &mut generator(seed);
    let model = model(document);
    let row = |number: usize| {
        let mut row = DemandRow::new(number);
        let mut varied = document.clone();
        row.weight = Rational::new(rng.random_range(1..=4), 2);
        for (entity, commodity) in pairs(&model) {
            let [demand, supply] = [4, 3].map(|most| rng.random_range(-1..=most).max(0));
            row = row
                .demand(&model, entity, commodity, demand)
                .supply(&model, entity, commodity, supply);
            varied["entities"][entity]["demand"][model.commodity_name(commodity)] = json!(demand);
            varied["entities"][entity]["supply"][model.commodity_name(commodity)] = json!(supply);
        }
        (row, varied)
    };
    (1..=count).map(row).collect()
}

fn over(model: &Model, rows: &[(DemandRow, Value)], exact: bool, new_links: bool) -> Adequacy {
    let mut options = ShortfallOptions::default();
    options.exact = exact;
    options.new_links = new_links;
    shortfall_over(
        model,
        rows.iter().map(|(row, _)| Ok(row.clone())),
        &options,
        |_, _| Ok(()),
    )
    .unwrap()
}

#[test]
fn both_indices_agree_with_clarabel() {
    for seed in 0..80 {
        let document = network(
            seed,
            if seed % 10 == 1 { 40 } else { 4 },
            1 + seed as usize / 2 % 2,
            seed % 2 == 1,
        );
        let rows = rows(seed, &document, 6);
        let [usual, exact] =
            [false, true].map(|exact| over(&model(&document), &rows, exact, false));
        assert!(
            usual.together.unserved.lower <= exact.together.unserved.lower
                && exact.together.unserved.exact().unwrap() <= &usual.together.unserved.upper,
            "seed {seed}"
        );
        assert_close(
            usual.entities.iter().map(|own| own.unserved).sum(),
            usual.together.unserved.value(),
            1e-6,
            seed,
        );

        for (indices, links) in [
            (&usual.together, &document["links"]),
            (&usual.alone, &json!([])),
        ] {
            let unserved = |(row, varied): &(DemandRow, Value)| {
                let mut varied = varied.clone();
                varied["links"] = links.clone();
                (
                    row.weight.to_f64(),
                    Program::of_network(&varied).least_cost(&model(&varied), 0.0, 1.0),
                )
            };
            let wanted: Vec<_> = rows.iter().map(unserved).collect();
            assert_close(
                indices.unserved.value(),
                wanted
                    .iter()
                    .map(|(weight, unserved)| weight * unserved)
                    .sum(),
                1e-6,
                seed,
            );
            assert_close(
                indices.short_rows.to_f64(),
                wanted
                    .iter()
                    .filter(|(_, unserved)| *unserved > 1e-6)
                    .map(|(weight, _)| weight)
                    .sum(),
                0.0,
                seed,
            );
        }
    }
}

#[test]
fn a_shortage_is_spread_by_share_of_demand() {
    let entities = "[{name: dam, supply: 10}, {name: a, demand: 8}, {name: b, demand: 4}, {name: far, demand: 4}]";
    let model = parse_model(&format!(
        "{{entities: {entities}, links: [[dam, a], [dam, b], {{from: dam, to: far, capacity: 1}}]}}"
    ))
    .unwrap();
    let found = shortfall(&model, &Default::default()).unwrap();
    assert_eq!(
        found
            .entities
            .iter()
            .map(|own| own.unserved)
            .collect::<Vec<_>>(),
        [0.0, 2.0, 1.0, 3.0]
    );
}

#[test]
fn the_ranked_links_and_upgrades_are_the_best_of_all() {
    for seed in 0..40 {
        let mut document = network(seed, 4, 1 + seed as usize / 2 % 2, seed % 2 == 1);
        document["undirected"] = json!(false);
        let rows = rows(seed, &document, 4);
        let found = over(&model(&document), &rows, true, true);
        let changed = |change: &dyn Fn(&mut Vec<Value>)| {
            let mut changed = document.clone();
            change(changed["links"].as_array_mut().unwrap());
            over(&model(&changed), &rows, true, false)
                .together
                .unserved
                .lower
        };

        let linked = (0..16).map(|at| {
            changed(&|links| links.push(json!([format!("e{}", at / 4), format!("e{}", at % 4)])))
        });
        let lifted = (0..document["links"].as_array().unwrap().len())
            .map(|link| changed(&|links| links[link]["capacity"] = Value::Null));
        for (remedies, mut totals) in [
            (found.new_links.unwrap(), linked.collect::<Vec<_>>()),
            (found.upgrades.unwrap(), lifted.collect()),
        ] {
            totals.retain(|total| *total < found.together.unserved.lower);
            totals.sort();
            totals.truncate(5);
            assert!(
                remedies.exhaustive
                    && remedies
                        .best
                        .iter()
                        .map(|remedy| &remedy.unserved.lower)
                        .eq(&totals),
                "seed {seed}"
            );
        }
    }
}

fn desk_with_a_year() -> Desk {
    let desk = Desk::new();
    let rng = &mut generator(1);
    let mut column = |most: i32| {
        (1..=1000)
            .map(|hour| format!("{hour},{}\n", rng.random_range(0..most)))
            .collect::<String>()
    };
    desk.write("load.csv", &format!("hour,village\n{}", column(200)));
    desk.write("wind.csv", &format!("hour,wind\n{}", column(150)));
    desk
}

#[test]
fn any_number_of_threads_gives_one_answer() {
    let desk = desk_with_a_year();
    let run = |threads: usize| {
        desk.run(&format!("shortfall microgrid.yaml --demands load.csv --supplies wind.csv --csv --threads {threads}"))
    };
    let one = run(1);
    assert!(one.code == 1 && one.out.lines().count() == 1001 && one.out == run(3).out);
}

#[test]
fn a_saved_row_can_be_checked_again() {
    let desk = desk_with_a_year();
    let lines = desk
        .run("check microgrid.yaml --demands load.csv --supplies wind.csv --json")
        .out;
    let row: Value = serde_json::from_str(lines.lines().nth(6).unwrap()).unwrap();
    let rates = |field: &str| {
        row["options"][field]
            .as_array()
            .unwrap()
            .iter()
            .map(|rate| rate.as_str().unwrap())
            .collect::<Vec<_>>()
            .join(",")
    };
    let again = desk.run(&format!(
        "check microgrid.yaml --json --demand {} --supply-rates {}",
        rates("demand"),
        rates("supply")
    ));
    assert_eq!(again.json()["margin"], row["margin"]);
}

#[test]
fn a_bad_cell_is_placed_and_the_output_is_left_as_it_was() {
    let desk = desk_with_a_year();
    desk.write(
        "wind.csv",
        &desk.read("wind.csv").replace("\n900,", "\n900,x"),
    );
    desk.write("rows.csv", "old");
    let run =
        desk.run("shortfall microgrid.yaml --demands load.csv --supplies wind.csv -o rows.csv");
    assert!(
        run.code == 2 && run.messages.contains("wind.csv: line 901, column `wind`"),
        "{}",
        run.messages
    );
    assert_eq!(desk.read("rows.csv"), "old");
}

#[test]
fn tables_that_do_not_match_are_refused() {
    let desk = desk_with_a_year();
    for (table, cause) in [
        ("hour,wind\n1,5\n", "no row 2"),
        ("hour,wind\n2,5\n", "one order"),
    ] {
        desk.write("wind.csv", table);
        let run = desk.run("shortfall microgrid.yaml --demands load.csv --supplies wind.csv");
        assert!(
            run.code == 2 && run.messages.contains(cause),
            "{}",
            run.messages
        );
    }
}

/// Each row of a table starts from the flow of the one before.
#[test]
fn a_row_fares_the_same_in_a_table_as_on_its_own() {
    for seed in 0..40 {
        let document = network(seed, 4 + seed as usize % 12, 1, false);
        let model = model(&document);
        let table = rows(seed, &document, 30)
            .into_iter()
            .map(|(row, _)| Ok(row));
        shortfall_over(&model, table, &Default::default(), |row, answer| {
            let own = shortfall_over(&model, [Ok(row.clone())], &Default::default(), |_, own| {
                assert_eq!(
                    (&own.unserved, &own.amounts),
                    (&answer.unserved, &answer.amounts),
                    "seed {seed}"
                );
                Ok(())
            });
            own.map(drop)
        })
        .unwrap();
    }
}
