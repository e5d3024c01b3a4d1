//! The other bargains against Clarabel, the gains that two can reach, loads and sweeps.

use coopnet::{BargainRule, Model, NashOptions, Rational, Status};
use serde_json::{Value, json};

use crate::desk::Desk;
use crate::economies::*;
use crate::peers::{Program, negated};
use crate::proofs::assert_changes_are_refused;

const RULES: [BargainRule; 3] = [
    BargainRule::Utilitarian,
    BargainRule::Egalitarian,
    BargainRule::KalaiSmorodinsky,
];

fn under(rule: BargainRule) -> NashOptions {
    let mut options = at_price(20);
    options.rule = rule;
    options
}

/// The deals of a bargain, and the variable of each gain.
fn deals(document: &Value, alone: &[Rational], options: &NashOptions) -> (Program, Vec<usize>) {
    let model = model(document);
    let mut program = if model.is_network() {
        Program::of_network(document)
    } else {
        Program::new(&model)
    };
    program.serve(&model, |_, demand| {
        (demand + options.eps1.to_f64(), Vec::new())
    });
    let gains: Vec<_> = alone.iter().map(|_| program.free()).collect();
    for (entity, gain) in gains.iter().enumerate() {
        let total = [program.spent[entity].clone(), vec![(*gain, 1.0)]].concat();
        program.at_most(negated(&total), -alone[entity].to_f64());
        program.at_most(total, alone[entity].to_f64() + 1e-8);
        program.at_most(vec![(*gain, -1.0)], -options.eps2.to_f64());
    }
    (program, gains)
}

/// The rule's objective, and the sum of the gains that follows it.
fn peer(document: &Value, alone: &[Rational], options: &NashOptions) -> (f64, Option<f64>) {
    let (mut program, gains) = deals(document, alone, options);
    let weight = |entity: usize| {
        document["entities"][entity]["weight"]
            .as_f64()
            .unwrap_or(1.0)
    };
    if options.rule == BargainRule::Utilitarian {
        let sum = gains
            .iter()
            .enumerate()
            .map(|(entity, gain)| (*gain, weight(entity)));
        return (program.most(&sum.collect()).unwrap(), None);
    }

    let ideals: Vec<_> = gains
        .iter()
        .map(|gain| program.most(&vec![(*gain, 1.0)]).unwrap())
        .collect();
    let level = program.free();
    program.at_most(
        vec![(level, 1.0)],
        if ideals.iter().any(|ideal| *ideal > 1e-4) {
            1e4
        } else {
            0.0
        },
    );
    for (entity, ideal) in ideals
        .into_iter()
        .enumerate()
        .filter(|(_, ideal)| *ideal > 1e-4)
    {
        let yardstick = if options.rule == BargainRule::Egalitarian {
            weight(entity)
        } else {
            ideal
        };
        program.at_most(vec![(level, yardstick), (gains[entity], -1.0)], 0.0);
    }
    let least = program.most(&vec![(level, 1.0)]).unwrap();
    program.at_most(vec![(level, -1.0)], -least + 1e-7 * (1.0 + least));
    (
        least,
        program.most(&gains.iter().map(|gain| (*gain, 1.0)).collect()),
    )
}

#[test]
fn each_rule_agrees_with_clarabel() {
    let mut solved = [0, 0];
    for seed in 0..240 {
        let entities = if seed % 40 < 2 {
            30
        } else {
            2 + seed as usize % 5
        };
        let is_network = seed % 2 == 1;
        let mut document = if is_network {
            network(seed, entities, 2, true)
        } else {
            document(seed, entities, 1 + seed as usize % 3)
        };
        document["entities"][0]["weight"] = (1 + seed % 3).into();
        for entity in document["entities"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .filter(|_| seed % 5 < 4)
        {
            let fallback = json!({"output": entity["demand"], "cost": 12});
            entity["plans"].as_array_mut().unwrap().push(fallback);
        }
        let model = model(&document);

        for rule in RULES {
            let mut options = under(rule);
            options.eps1 = Rational::new(i64::from(seed % 7 == 0), 7);
            options.eps2 = Rational::new(i64::from(seed % 11 == 0), 11);
            let status = proved_bargain(&model, &{
                let mut nash = options.clone();
                nash.rule = BargainRule::Nash;
                nash
            })
            .status;
            options.exact = seed % 3 == 0;
            let bargain = proved_bargain(&model, &options);
            assert_eq!(bargain.status, status, "{seed} {rule}");
            let Some(deal) = &bargain.deal else { continue };

            let objective = bargain.objective.as_ref().unwrap();
            let (wanted, sum) = peer(&document, &bargain.standalone_costs, &options);
            assert_close(objective.value(), wanted, 1e-5, (seed, rule));
            assert!(!options.exact || objective.exact().is_some());
            if let Some(sum) = sum {
                assert_close(
                    deal.gains.iter().sum::<Rational>().to_f64(),
                    sum,
                    1e-3,
                    (seed, rule),
                );
            }
            solved[usize::from(is_network)] += 1;
        }
    }
    assert!(solved.iter().all(|count| *count > 200), "{solved:?}");
}

#[test]
fn altered_deals_are_refused() {
    let model = example("energy");
    for rule in RULES {
        let mut options = under(rule);
        options.shortage_price = None;
        let result = bargain_json(&model, &proved_bargain(&model, &options));
        // Other multipliers can prove the same thing, and another question can have the same answer.
        assert_changes_are_refused(&model, &result, |path, other, higher| {
            path.starts_with("/proof")
                || path.starts_with("/options")
                || other == "undecided"
                || path.ends_with("/ideal") && other.as_f64().is_some_and(|ideal| ideal > 100.0)
                || path.starts_with("/objective/") && path.ends_with("upper") == higher
        });

        let mut bare = result.clone();
        bare["proof"]["upper"] = Value::Null;
        assert!(verified(&model, &bare).is_err(), "{rule}");
        for other in RULES.into_iter().filter(|other| *other != rule) {
            let mut renamed = result.clone();
            renamed["rule"] = other.to_string().into();
            assert!(verified(&model, &renamed).is_err(), "{rule} as {other}");
        }
    }
}

#[test]
fn the_region_of_gains_reaches_as_far_as_clarabel_in_every_direction() {
    let mut drawn = 0;
    for seed in 0..40 {
        let document = network(seed, 4, 2, true);
        let (model, options) = (model(&document), at_price(20));
        let bargain = proved_bargain(&model, &options);
        let region = coopnet::explain::gain_region(&model, "e0", "e1", &options).unwrap();
        assert_eq!(
            region.together.is_empty(),
            bargain.status == Status::Infeasible
        );
        if region.together.is_empty() {
            continue;
        }

        let (program, gains) = deals(&document, &bargain.standalone_costs, &options);
        for [across, up] in [[1.0, 0.0], [3.0, 1.0], [1.0, 1.0], [1.0, 4.0], [0.0, 1.0]] {
            let reach = region
                .together
                .iter()
                .map(|[x, y]| across * x.to_f64() + up * y.to_f64())
                .fold(0.0, f64::max);
            assert_close(
                reach,
                program
                    .most(&vec![(gains[0], across), (gains[1], up)])
                    .unwrap(),
                1e-5,
                seed,
            );
        }
        assert_eq!(region.deals.len(), 4);
        drawn += 1;
    }
    assert!(drawn > 10, "{drawn}");
}

#[test]
fn a_load_is_the_same_as_demand_written_out() {
    let desk = Desk::new();
    desk.write("rows.csv", "1,2\n3,1\n1,2\n");
    desk.write("doubled.csv", "1,2\n6,2\n2,4\n");
    for (command, field) in [
        ("check", "margin"),
        ("policy", "policy"),
        ("explain", "tiers"),
        ("nash --shortage-price 2", "entities"),
        ("share --shortage-price 2", "entities"),
        ("simulate --slots 100", "mean_backlog"),
    ] {
        let ask = |flags: &str| {
            desk.run(&format!("{command} paper-figure2.yaml --json {flags}"))
                .json()[field]
                .clone()
        };
        assert_eq!(ask("--load 0.5"), ask("--demand 1.5,0.75"), "{command}");
    }
    for (command, field) in [
        ("shortfall", "together"),
        ("share --shortage-price 2", "entities"),
        ("design --shortage-price 2", "objective"),
    ] {
        let ask = |flags: &str| desk.run(&format!("{command} paper-figure2.yaml --json {flags}"));
        let loaded = ask("--load 2 --demands rows.csv");
        assert_eq!(
            loaded.json()[field],
            ask("--demands doubled.csv").json()[field],
            "{command}"
        );
        if command != "shortfall" {
            desk.write("saved.json", &loaded.out);
            assert_eq!(
                desk.run("verify paper-figure2.yaml saved.json --demands rows.csv")
                    .code,
                0,
                "{command}"
            );
        }
    }
}

#[test]
fn each_line_of_a_sweep_is_that_row_alone_and_verifies() {
    let desk = Desk::new();
    desk.write(
        "rows.csv",
        "name,1,2,1.shortage_price\ncalm,3,1,2\nbusy,3,2,3\nover,9,9,2\n",
    );
    let sweep = desk.run(
        "nash paper-figure2.yaml --demands rows.csv --shortage-price 2 --rule utilitarian --json",
    );
    assert_eq!(sweep.code, 1);

    let model: Model = example("paper-figure2");
    let lines: Vec<Value> = sweep
        .out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let objectives: Vec<_> = lines
        .iter()
        .map(|line| line["objective"]["value"].as_f64())
        .collect();
    assert_eq!(objectives, [Some(2.0), Some(3.0), None]);
    lines
        .iter()
        .for_each(|line| assert_eq!(verified(&model, line), Ok(())));
}
