//! Splits, against every coalition and the criteria that define them.

use coopnet::io::{DemandRow, write_bill};
use coopnet::share::{Bill, CostTable, Rule, ShareOptions, share, share_over};
use coopnet::{ErrorKind, Model, Rational};
use rand::RngExt;
use serde_json::{Value, json};

use crate::desk::Desk;
use crate::economies::*;
use crate::peers::{Program, Terms};

use crate::scenarios::rows;

const PRICE: i32 = 5;

pub fn by(rule: Rule) -> ShareOptions {
    let mut options = ShareOptions::default();
    options.rule = rule;
    options.shortage_price = Some(PRICE.into());
    options
}

pub fn bill_json(model: &Model, bill: &Bill) -> Value {
    let mut text = Vec::new();
    write_bill(&mut text, model, bill).unwrap();
    serde_json::from_slice(&text).unwrap()
}

fn members(group: usize) -> impl Iterator<Item = usize> + Clone {
    (0..usize::BITS as usize).filter(move |player| group >> player & 1 == 1)
}

/// Networks and plain pools, in some of which two entities have one owner.
pub fn game(seed: u64) -> Value {
    let mut document = network(
        seed,
        3 + seed as usize % 3,
        if seed % 4 == 1 { 2 } else { 1 },
        seed % 4 < 2,
    );
    if seed % 4 == 3 {
        document["links"] = json!([{"from": "*", "to": "*"}]);
    }
    if seed.is_multiple_of(5) {
        document["entities"][2]["owner"] = json!("e0");
    }
    document
}

/// The cost of every group of the bill's players, by Clarabel.
fn peer_costs(rows: &[(DemandRow, Value)], bill: &Bill) -> Vec<f64> {
    let cost = |group: usize, document: &Value| {
        let entities = members(group)
            .flat_map(|player| &bill.players[player].entities)
            .map(|entity| document["entities"][entity].clone());
        let mut own = document.clone();
        own["entities"] = entities.collect();
        let program = Program::of_network(&own);
        own["links"] = json!([]);
        program.least_cost(&model(&own), 1.0, PRICE.into())
    };
    let over_rows = |group| {
        rows.iter()
            .map(|(row, document)| row.weight.to_f64() * cost(group, document))
            .sum()
    };
    [0.0]
        .into_iter()
        .chain((1..1 << bill.players.len()).map(over_rows))
        .collect()
}

/// Kohlberg's criterion: the groups that save no more than any given amount are balanced. Then no
/// change of the payments that adds up to 0 helps some of them and harms none.
fn is_nucleolus(costs: &[f64], pays: &[f64]) -> bool {
    let groups = 1..costs.len() - 1;
    let saving =
        |group: usize| costs[group] - members(group).map(|player| pays[player]).sum::<f64>();
    groups.clone().all(|last| {
        let mut program = Program::default();
        let changes: Terms = pays.iter().map(|_| (program.free(), 1.0)).collect();
        let sum = |group: usize, sign: f64| {
            members(group)
                .map(|player| (changes[player].0, sign))
                .collect::<Terms>()
        };
        program.at_most(sum(costs.len() - 1, -1.0), 0.0);
        program.at_most(changes.clone(), 0.0);

        let tight: Vec<_> = groups
            .clone()
            .filter(|group| saving(*group) <= saving(last) + 1e-4)
            .collect();
        for group in &tight {
            program.at_most(sum(*group, 1.0), 0.0);
            program.at_most(sum(*group, -1.0), 1.0);
        }
        program
            .most(&tight.iter().flat_map(|group| sum(*group, -1.0)).collect())
            .unwrap()
            < 1e-4
    })
}

/// The mean marginal cost, over every order in turn.
fn over_all_orders(costs: &[f64], joined: usize, chance: f64, values: &mut [f64]) {
    let waiting = members((costs.len() - 1) ^ joined);
    let each = chance / waiting.clone().count() as f64;
    for player in waiting {
        values[player] += each * (costs[joined | 1 << player] - costs[joined]);
        over_all_orders(costs, joined | 1 << player, each, values);
    }
}

#[test]
fn every_rule_agrees_with_the_costs_of_all_groups() {
    let mut unstable = 0;
    for seed in 0..60 {
        let document = game(seed);
        let model = model(&document);
        let rows = rows(seed, &document, 1 + seed as usize % 3);
        let bills = [Rule::Prices, Rule::Nash, Rule::Shapley, Rule::Nucleolus].map(|rule| {
            share_over(
                &model,
                rows.iter().map(|(row, _)| Ok(row.clone())),
                &by(rule),
            )
            .unwrap()
        });
        let costs = peer_costs(&rows, &bills[0]);

        for bill in &bills {
            let pays: Vec<_> = bill
                .players
                .iter()
                .map(|player| player.pays.to_f64())
                .collect();
            let saving = |group: usize| {
                members(group).map(|player| pays[player]).sum::<f64>() - costs[group]
            };
            assert_eq!(
                verified(&model, &bill_json(&model, bill)),
                Ok(()),
                "seed {seed}"
            );
            assert_close(saving(costs.len() - 1), 0.0, 1e-5, seed);
            bill.players.iter().enumerate().for_each(|(at, player)| {
                assert_close(player.alone.to_f64(), costs[1 << at], 1e-6, seed)
            });
            assert_close(
                bill.leavers
                    .as_ref()
                    .map_or(0.0, |leavers| leavers.saving.to_f64()),
                (0..costs.len()).map(saving).fold(0.0, f64::max),
                1e-5,
                seed,
            );
            assert_eq!(bill.stable, Some(bill.leavers.is_none()));
            unstable += usize::from(bill.leavers.is_some());

            match bill.rule {
                Rule::Nucleolus => assert!(
                    bill.leavers.is_none() && is_nucleolus(&costs, &pays),
                    "seed {seed}"
                ),
                Rule::Shapley => {
                    let mut values = vec![0.0; pays.len()];
                    over_all_orders(&costs, 0, 1.0, &mut values);
                    pays.iter()
                        .zip(values)
                        .for_each(|(pays, value)| assert_close(*pays, value, 1e-5, seed));
                }
                _ => {}
            }
        }
    }
    assert!(unstable >= 20, "{unstable}");
}

#[test]
fn the_nucleolus_of_any_table_meets_kohlbergs_criterion() {
    for seed in 0..80 {
        let rng = &mut generator(seed);
        let costs: Vec<_> = (0..4 << (seed % 4))
            .map(|group: usize| {
                if group == 0 {
                    0
                } else {
                    rng.random_range(0..[3, 50][seed as usize / 4 % 2])
                }
            })
            .collect();
        let pays = CostTable::new(costs.iter().copied().map(Rational::from).collect())
            .unwrap()
            .nucleolus(&Default::default())
            .unwrap();
        let mut pays: Vec<_> = pays.iter().map(Rational::to_f64).collect();
        let costs: Vec<_> = costs.into_iter().map(|cost: i32| f64::from(cost)).collect();
        assert!(is_nucleolus(&costs, &pays), "seed {seed}");

        pays[0] += 0.01;
        pays[1] -= 0.01;
        assert!(!is_nucleolus(&costs, &pays), "seed {seed}");
    }
}

#[test]
fn the_nucleolus_of_a_bankruptcy_is_the_talmuds_at_any_scale() {
    // Aumann and Maschler (1985): claims of 100, 200 and 300 on an estate of 200.
    for (unit, offset) in [("1", "0"), ("1e-400", "0"), ("1", "1e30")] {
        let cost = |group: usize| {
            Rational::from(
                members(group)
                    .map(|player| 100 * (player + 1))
                    .sum::<usize>()
                    .min(200),
            ) * number(unit)
                + number(offset) * Rational::from(group & 1)
        };
        let mut pays = CostTable::new((0..8).map(cost).collect())
            .unwrap()
            .nucleolus(&Default::default())
            .unwrap();
        pays[0] -= number(offset);
        assert_eq!(
            pays,
            [50, 75, 75].map(|pays| Rational::from(pays) * number(unit))
        );
    }
}

#[test]
fn a_sampled_value_adds_up_and_covers_the_exact_one() {
    let model = example("community");
    let mut options = by(Rule::Shapley);
    let exact = share(&model, &options).unwrap();
    options.samples = Some(2000);
    let sampled = share(&model, &options).unwrap();

    assert_eq!(
        sampled
            .players
            .iter()
            .map(|player| &player.pays)
            .sum::<Rational>(),
        exact.total_cost.lower
    );
    for (sampled, exact) in sampled.players.iter().zip(&exact.players) {
        let half_width = sampled.half_width.unwrap();
        assert!(
            (&sampled.pays - &exact.pays).abs().to_f64() <= 2.0 * half_width && half_width < 0.1
        );
    }
}

#[test]
fn large_games_get_prices_and_a_remedy() {
    let mut document = network(1, 300, 2, true);
    let whole = model(&document);
    assert_eq!(
        verified(
            &whole,
            &bill_json(&whole, &share(&whole, &by(Rule::Prices)).unwrap())
        ),
        Ok(())
    );
    assert_eq!(share(&whole, &by(Rule::Nash)).unwrap().stable, None);
    for (rule, flag) in [
        (Rule::Nucleolus, "--rule prices"),
        (Rule::Shapley, "--samples"),
    ] {
        assert!(
            share(&whole, &by(rule))
                .unwrap_err()
                .remedy()
                .contains(flag)
        );
    }
    assert_eq!(
        share(&whole, &Default::default()).unwrap_err().kind(),
        ErrorKind::CannotStandAlone
    );

    document["links"] = (0..150)
        .map(|pair| json!([format!("e{}", 2 * pair), format!("e{}", 2 * pair + 1)]))
        .collect();
    assert_eq!(
        share(&model(&document), &by(Rule::Nucleolus))
            .unwrap()
            .stable,
        Some(true)
    );
}

/// A plan that makes nothing changes no cost, and sends the model the general way.
#[test]
fn one_tariff_gives_the_bill_of_the_general_solve() {
    for seed in 0..24 {
        let house = |at| json!({"name": format!("e{at}"), "shortage_price": 0.3, "surplus_price": (["0.08", "0", "0.3"][seed as usize % 3])});
        let street = json!({"entities": (0..4).map(house).collect::<Vec<_>>(), "links": "all"});
        let mut general = street.clone();
        general["entities"][0]["plans"] = json!([{"cost": 1}]);

        let rule = [Rule::Prices, Rule::Nash, Rule::Shapley, Rule::Nucleolus][seed as usize % 4];
        let table = rows(seed, &street, 12);
        let [ours, theirs] = [&street, &general].map(|document| {
            share_over(
                &model(document),
                table.iter().map(|(row, _)| Ok(row.clone())),
                &by(rule),
            )
            .unwrap()
        });
        let exact = |bill: &coopnet::share::Bill| {
            bill.players
                .iter()
                .map(|own| [&own.alone, &own.pays, &own.balance].map(Clone::clone))
                .collect::<Vec<_>>()
        };
        assert_eq!(
            (
                exact(&ours),
                &ours.total_cost,
                &ours.leavers,
                &ours.transfers
            ),
            (
                exact(&theirs),
                &theirs.total_cost,
                &theirs.leavers,
                &theirs.transfers
            ),
            "seed {seed}"
        );

        let saved = bill_json(&model(&street), &ours);
        assert_eq!(verified(&model(&street), &saved), Ok(()));
        assert!(verified(&model(&general), &saved).is_err());
    }
}

#[test]
fn a_bill_is_checked_against_its_tables_and_a_bargain_warns() {
    let desk = Desk::new();
    desk.write("load.csv", "hour,flats\n1,4\n2,30\n");
    desk.write("other.csv", "hour,flats\n1,4\n2,31\n");
    desk.run("share community.yaml --demands load.csv -o bill.json");
    let codes = ["", "--demands load.csv", "--demands other.csv"].map(|flags| {
        desk.run(&format!("verify community.yaml bill.json {flags}"))
            .code
    });
    assert_eq!(codes, [0, 0, 1]);

    desk.run("share community.yaml --rule shapley -o bill.json");
    assert!(
        desk.run("verify community.yaml bill.json")
            .out
            .contains("were not")
    );
    assert!(
        desk.run("nash energy.yaml --transfers")
            .out
            .contains("would save 564 by leaving")
    );
}
