//! Bills for what is built and for peaks, against every coalition's own program; and the dispatch behind answers.

use std::sync::mpsc::{Receiver, channel};

use coopnet::design::{DesignOptions, design_over};
use coopnet::io::{ExportFormat, export, parse_model, write_bill};
use coopnet::share::{Bill, CostTable, Item, Rule, ShareOptions, share_over};
use coopnet::shortfall::{ShortfallOptions, shortfall_over};
use coopnet::{Dispatch, DispatchRow, Model, Rational};
use serde_json::{Value, json};

use crate::desk::Desk;
use crate::economies::*;
use crate::towns::{Goal, Town};

pub fn town(seed: u64, rows: usize, whole: usize) -> Town {
    let mut town = Town::new(seed, 3, rows).with_investments(seed, whole);
    town.document["peak_price"] = (1 + seed % 7).into();
    if seed % 4 == 1 {
        town.document["investments"][3]["adds"] = json!({"e0.supply": 1, "e2.supply": 0.5});
    }
    town
}

pub fn building(rule: Rule) -> ShareOptions {
    let mut options = ShareOptions::default();
    (options.rule, options.build, options.peak_by) = (rule, true, Some(0));
    options
}

#[track_caller]
pub fn proved_json(model: &Model, bill: &Bill) -> Value {
    let mut out = Vec::new();
    write_bill(&mut out, model, bill).unwrap();
    let result = serde_json::from_slice(&out).unwrap();
    assert_eq!(verified(model, &result), Ok(()));
    result
}

fn listening() -> (Option<Dispatch>, Receiver<DispatchRow>) {
    let (sender, rows) = channel();
    (
        Some(Dispatch::to(move |row| Ok(_ = sender.send(row)))),
        rows,
    )
}

/// Checks every line, and returns what the rows cost to run, peaks included, and what they leave unserved.
#[track_caller]
fn run_by(town: &Town, rows: &Receiver<DispatchRow>) -> [f64; 2] {
    let (mut cost, mut unserved, mut peaks) = (0.0, 0.0, [0.0_f64; 2]);
    let rows: Vec<_> = rows.try_iter().collect();
    assert_eq!(rows.len(), town.rows.len());
    for (at, (row, (hours, rates))) in rows.iter().zip(&town.rows).enumerate() {
        let mut sent = vec![Rational::ZERO; rates.len()];
        for flow in &row.flows {
            sent[flow.from] += &flow.rate;
            cost += hours
                * flow.rate.to_f64()
                * town.document["links"][flow.link.unwrap_or(0)]["cost"]
                    .as_f64()
                    .unwrap_or(0.0);
        }
        for (entity, line) in row.lines.iter().enumerate() {
            let sources = [
                &line.made,
                &line.received,
                &line.bought,
                &line.discharge,
                &line.unserved,
            ];
            let uses = [&line.demand, &line.sent, &line.sold, &line.charge];
            assert_eq!(
                sources.into_iter().sum::<Rational>(),
                uses.into_iter().sum::<Rational>()
            );
            assert!(
                !sources.into_iter().chain(uses).any(Rational::is_negative),
                "{line:?}"
            );
            assert_eq!(
                (line.demand.to_f64(), &line.sent),
                (rates[entity][0], &sent[entity])
            );
            assert!(
                town.document["investments"].is_array()
                    || line.made.to_f64() <= rates[entity][1] + 1e-9,
                "{line:?}"
            );

            let price = |field: &str| {
                town.document["entities"][entity][field]
                    .as_f64()
                    .unwrap_or(0.0)
            };
            cost += hours
                * (price("shortage_price") * line.bought.to_f64()
                    - price("surplus_price") * line.sold.to_f64());
            unserved += hours * line.unserved.to_f64();
        }
        let peak = &mut peaks[town.period(at)];
        *peak = peak.max(row.lines.iter().map(|line| line.bought.to_f64()).sum());
    }
    [
        cost + town.document["peak_price"].as_f64().unwrap_or(0.0) * (peaks[0] + peaks[1]),
        unserved,
    ]
}

fn spent(model: &Model, amounts: &[Rational]) -> f64 {
    model
        .investments()
        .iter()
        .zip(amounts)
        .map(|(own, amount)| (own.cost() * amount).to_f64())
        .sum()
}

#[test]
fn no_coalition_would_leave_a_bill_that_builds() {
    for seed in 0..40 {
        let town = town(seed, if seed % 10 == 0 { 60 } else { 4 }, 0);
        let (model, mut options) = (town.model(), building(Rule::Prices));
        let rows;
        (options.dispatch, rows) = listening();
        options.by = Some(0);
        let bill = share_over(&model, town.table(), &options).unwrap();
        proved_json(&model, &bill);

        for group in 1..8_usize {
            let cost = town.peer(group, Goal::Cost(0.0), &[]).unwrap();
            let members = bill
                .players
                .iter()
                .enumerate()
                .filter(|(at, _)| group >> at & 1 == 1);
            let paid: f64 = members.map(|(_, player)| player.pays.to_f64()).sum();
            assert!(paid <= cost + 1e-6 * cost.abs().max(1.0), "{seed} {group}");
            if group.is_power_of_two() {
                assert_close(
                    bill.players[group.ilog2() as usize].alone.to_f64(),
                    cost,
                    1e-6,
                    seed,
                );
            } else if group == 7 {
                assert_close(paid, cost, 1e-6, seed);
            }
        }
        let total = run_by(&town, &rows)[0] + spent(&model, bill.build.as_ref().unwrap());
        assert_close(total, bill.total_cost.value(), 1e-6, seed);

        // The statements hold the peaks and what is built, and only an investment of several players needs adjusting.
        let money = |item: Item| {
            bill.players
                .iter()
                .flat_map(|own| &own.statement)
                .filter(|line| line.item == item)
                .map(|line| line.money)
                .sum::<f64>()
        };
        assert_close(
            money(Item::Peak),
            bill.peaks.iter().map(|peak| peak.cost.to_f64()).sum(),
            1e-5,
            seed,
        );
        assert_close(
            money(Item::Built),
            spent(&model, bill.build.as_ref().unwrap()),
            1e-6,
            seed,
        );
        let amounts = bill.build.as_ref().unwrap();
        let is_joint = amounts[1].is_positive() || seed % 4 == 1 && amounts[3].is_positive();
        for (at, player) in bill.players.iter().enumerate() {
            assert_eq!(
                bill.by
                    .iter()
                    .map(|part| &part.players[at].pays)
                    .sum::<Rational>(),
                player.pays
            );
            assert!(
                is_joint
                    || player
                        .statement
                        .iter()
                        .all(|line| line.item != Item::Adjustment || line.money.abs() < 1e-4),
                "{seed} {player:?}"
            );
        }
    }
}

#[test]
fn the_other_rules_split_the_costs_of_every_coalition_even_with_whole_amounts() {
    let mut unstable = 0;
    for seed in 0..24 {
        let whole = seed as usize % 2;
        let town = town(seed, 4, whole);
        let model = town.model();
        let cost = |group: usize| match whole {
            _ if group == 0 => 0.0,
            0 => town.peer(group, Goal::Cost(0.0), &[]).unwrap(),
            _ => (0..9)
                .filter_map(|amount| town.peer(group, Goal::Cost(0.0), &[f64::from(amount)]))
                .fold(f64::INFINITY, f64::min),
        };
        let table = CostTable::new(
            (0..8)
                .map(|group| number(&format!("{:.9}", cost(group))))
                .collect(),
        )
        .unwrap();

        for (rule, wanted) in [
            (Rule::Shapley, Some(table.shapley())),
            (Rule::Nucleolus, table.nucleolus(&Default::default()).ok()),
            (Rule::Nash, None),
        ] {
            let bill = share_over(&model, town.table(), &building(rule)).unwrap();
            proved_json(&model, &bill);
            assert_close(bill.total_cost.value(), cost(7), 1e-6, seed);
            for (player, wanted) in bill.players.iter().zip(wanted.into_iter().flatten()) {
                assert_close(player.pays.to_f64(), wanted.to_f64(), 1e-5, (seed, rule));
            }
            unstable += usize::from(bill.stable == Some(false));
        }
        let by_prices = share_over(&model, town.table(), &building(Rule::Prices));
        assert_eq!(
            by_prices.is_err_and(|error| error.to_string().contains("`u0`")),
            whole == 1
        );
    }
    assert!(unstable > 0);
}

#[test]
fn every_dispatch_balances_and_comes_to_the_answer() {
    for seed in 0..60 {
        let mut town = Town::new(seed, 3, if seed % 12 == 0 { 60 } else { 4 });
        for entity in town.document["entities"].as_array_mut().unwrap() {
            if seed % 2 == 1 {
                entity.as_object_mut().unwrap().remove("storage");
            }
            if seed % 3 == 0 {
                (
                    entity["relay"],
                    entity["shortage_price"],
                    entity["surplus_price"],
                ) = (true.into(), 5.into(), (seed % 4).into());
            }
        }
        if seed % 3 == 0 {
            town.document["links"] = "all".into();
        }
        let model = town.model();

        let (mut options, rows) = (ShortfallOptions::default(), listening());
        let plain = shortfall_over(&model, town.table(), &options, |_, _| Ok(())).unwrap();
        options.dispatch = rows.0;
        let found = shortfall_over(&model, town.table(), &options, |_, _| Ok(())).unwrap();
        assert_eq!(found.entities, plain.entities);
        assert_close(
            run_by(&town, &rows.1)[1],
            found.together.unserved.value(),
            1e-6,
            seed,
        );

        let (mut options, rows) = (ShareOptions::default(), listening());
        options.dispatch = rows.0;
        let bill = share_over(&model, town.table(), &options).unwrap();
        assert_close(
            run_by(&town, &rows.1)[0],
            bill.total_cost.value(),
            1e-6,
            seed,
        );
        let mut lines = bill.players.iter().flat_map(|own| &own.statement);
        assert!(
            lines.all(|line| line.item != Item::Adjustment || line.money.abs() < 1e-4),
            "{seed} {:?}",
            bill.players
        );

        let town = self::town(seed, 4, seed as usize % 2);
        let (mut options, rows) = (DesignOptions::default(), listening());
        (options.dispatch, options.peak_by) = (rows.0, Some(0));
        options.unserved = (seed % 3 == 0).then(|| 2.into());
        let best = design_over(&town.model(), town.table(), &options)
            .unwrap()
            .best
            .unwrap();
        let [cost, unserved] = run_by(&town, &rows.1);
        assert_close(cost, best.operating_cost.unwrap().to_f64(), 1e-6, seed);
        assert_close(unserved, best.unserved.to_f64(), 1e-6, seed);
    }
}

#[test]
fn under_a_peak_price_a_negative_price_does_not_make_everyone_buy() {
    let desk = Desk::new();
    desk.write(
        "model.yaml",
        "{peak_price: 3, entities: [{name: a, demand: 4, supply: 3, shortage_price: 1}]}",
    );
    desk.write("rows.csv", "a.shortage_price\n-1\n1\n");
    let run = desk.run("share model.yaml --rows rows.csv --json");
    assert_eq!(
        (
            run.json()["total_cost"]["lower"].clone(),
            run.json()["peaks"][0]["rate"].clone()
        ),
        (json!("3"), json!(1.0))
    );
}

#[test]
fn those_who_are_not_linked_still_share_a_peak() {
    let desk = Desk::new();
    desk.write(
        "model.yaml",
        "{peak_price: 10, entities: [{name: a, shortage_price: 0}, {name: b, shortage_price: 0}]}",
    );
    desk.write("rows.csv", "a,b\n2,0\n0,1\n");
    let run = desk.run("share model.yaml --demands rows.csv --rule shapley --csv");
    assert!(
        run.out.contains("a,20.0,15.0") && run.out.contains("b,10.0,5.0"),
        "{}",
        run.out
    );
}

#[test]
fn a_peak_price_survives_every_format() {
    let model = parse_model("{commodities: [a, b], peak_price: {b: 2.5}, entities: [{name: x, demand: {a: 1}}, {name: y}]}").unwrap();
    let mut yaml = Vec::new();
    export(&mut yaml, &model, ExportFormat::Yaml, &Default::default()).unwrap();
    let (desk, yaml) = (Desk::new(), String::from_utf8(yaml).unwrap());
    assert!(yaml.starts_with("version: 4") && parse_model(&yaml).unwrap() == model);

    desk.write("model.yaml", &yaml);
    desk.run("export model.yaml --to csv -o tables");
    assert_eq!(desk.run("export tables --to yaml").out, yaml);
    desk.write(
        "mixed/entities.csv",
        "name,demand,peak_price\nx,1,2\ny,1,3\n",
    );
    assert!(
        desk.run("share mixed")
            .messages
            .contains("line 3: peak_price is both 2 and 3")
    );
}

#[test]
fn the_text_of_a_bill_adds_up_and_says_what_it_leaves_out() {
    let desk = Desk::new();
    desk.write("thirds.yaml", "entities: [{name: a, demand: 1/3, shortage_price: 1}, {name: b, demand: 1/3, shortage_price: 1}, {name: c, demand: 1/3, shortage_price: 1}]");
    let text = desk.run("share thirds.yaml").out;
    let pays = text
        .lines()
        .skip(4)
        .take(3)
        .map(|line| number(line.split_whitespace().nth(2).unwrap()));
    assert_eq!(pays.sum::<Rational>(), Rational::ONE, "{text}");
    assert!(
        desk.run("share thirds.yaml --load 1e-9")
            .out
            .contains("0.00000000033")
    );

    desk.write("roof.yaml", "{entities: [{name: a, demand: 10, shortage_price: 1}], investments: [{name: pv, cost: 0.9, adds: {a.supply: 1}}]}");
    desk.run("design roof.yaml -o design.json");
    assert!(
        desk.run("share roof.yaml --built design.json")
            .out
            .contains("The investment of 9 is not in this bill")
    );

    // All is bought in the first month, and the second pays for the stock that it uses.
    desk.write(
        "store.yaml",
        "entities: [{name: a, shortage_price: 1, storage: {size: 9, power: 9}}]",
    );
    desk.write(
        "months.csv",
        "month,a,a.shortage_price\nmay,0,1\njune,4,3\n",
    );
    let bill = desk
        .run("share store.yaml --demands months.csv --by month --json")
        .json();
    let lines = |part: usize| bill["by"][part]["entities"][0]["statement"].clone();
    assert_eq!(
        lines(0),
        json!([{"item": "bought", "commodity": "resource", "amount": 4.0, "money": 4.0}, {"item": "carried", "money": -4.0}])
    );
    assert_eq!(lines(1), json!([{"item": "carried", "money": 4.0}]));
}

#[test]
fn a_page_is_drawn_from_the_solution_that_it_leads_with() {
    let desk = Desk::new();
    let page = |name: &str, flags: &str| {
        desk.write("rows.csv", coopnet::example(name).unwrap().table().unwrap());
        let run = desk.run(&format!("report {name}.yaml --demands rows.csv {flags}"));
        assert_eq!(run.code, 0, "{}", run.messages);
        run.out
    };
    let shown = page("community-battery", "");
    desk.run("share community-battery.yaml --demands rows.csv --dispatch dispatch.csv");
    let table = desk.read("dispatch.csv");
    let column = table
        .lines()
        .next()
        .unwrap()
        .split(',')
        .position(|name| name == "bought")
        .unwrap();
    let bought: f64 = table
        .lines()
        .skip(1)
        .map(|line| line.split(',').nth(column).unwrap().parse::<f64>().unwrap())
        .sum();
    let claimed = shown
        .split("In all, ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap();
    assert_close(claimed.parse().unwrap(), bought, 1e-5, "bought");

    assert!(!page("island", "--row-weight hours").contains("short by"));
    assert!(page("island", "--row-weight hours --budget 1").contains("short by"));
    assert!(
        page("island", "--row-weight hours --build --shortage-price 9").contains("Together they ")
    );
}
