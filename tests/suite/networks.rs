//! Capacities, losses, costs and relays, against Clarabel and closed forms.

use coopnet::explain::explain;
use coopnet::io::{self, ExportFormat, OutputFiles, parse_model};
use coopnet::simulate::{Rule, SimulateOptions, simulate};
use coopnet::{Model, Rational, SolveOptions, Solver, Status, Verdict, check};
use serde_json::{Value, json};

use crate::desk::Desk;
use crate::economies::*;
use crate::peers::{Program, negated};
use crate::proofs::assert_changes_are_refused;

/// Every kind in turn: one commodity or several, with losses or none, small or past the exact solve's size.
fn varied(seed: u64) -> Value {
    network(
        seed,
        if seed.is_multiple_of(13) {
            45
        } else {
            2 + seed as usize % 5
        },
        [1, 1, 2, 3, 1][seed as usize % 5],
        seed % 4 < 2,
    )
}

fn peer_margin(document: &Value) -> f64 {
    let mut program = Program::of_network(document);
    let margin = program.free();
    program.serve(&model(document), |_, demand| (demand, vec![(margin, 1.0)]));
    program.most(&vec![(margin, 1.0)]).unwrap()
}

#[test]
fn margins_agree_with_clarabel_under_every_solver() {
    for seed in 0..500 {
        let document = varied(seed);
        let model = model(&document);
        let Some(exact) = proved_policy(&model, &exactly()).check.margin else {
            continue;
        };
        assert_close(
            exact.exact().unwrap().to_f64(),
            peer_margin(&document),
            1e-6,
            seed,
        );

        let mut options = SolveOptions::default();
        options.solver = [Solver::Auto, Solver::Interior, Solver::Simplex][seed as usize / 7 % 3];
        for answer in [
            proved_policy(&model, &options).check,
            check(&model, &options).unwrap(),
        ] {
            let bounds = answer.margin.unwrap();
            assert!(
                bounds.lower <= exact.lower && exact.lower <= bounds.upper,
                "seed {seed}"
            );
        }
        let balanced = coopnet::balanced_policy(&model, &SolveOptions::default()).unwrap();
        assert_eq!(
            verified(&model, &solution_json(&model, &balanced)),
            Ok(()),
            "seed {seed}"
        );
    }
}

#[test]
fn large_flows_agree_with_the_interior_point_method() {
    for seed in 0..12 {
        let model = model(&network(seed, 400, 1, false));
        let mut options = SolveOptions::default();
        options.solver = Solver::Interior;
        let [flow, program] = [SolveOptions::default(), options]
            .map(|options| proved_policy(&model, &options).check.margin);
        assert_eq!(flow, program, "seed {seed}");
    }
}

#[test]
fn bargains_are_proved_and_agree_with_clarabel() {
    let mut seen = std::collections::HashSet::new();
    for seed in 0..300 {
        let mut document = varied(seed);
        for entity in document["entities"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .filter(|_| seed % 7 > 0)
        {
            let fallback = json!({"output": entity["demand"], "cost": 12});
            entity["plans"].as_array_mut().unwrap().push(fallback);
        }
        let model = model(&document);
        let mut options = at_price(20);
        options.transfers = seed % 3 == 1;
        let bargain = proved_bargain(&model, &options);
        seen.insert(bargain.status);
        let Some(deal) = bargain.deal else { continue };

        // With transfers the cost is least. Without, nobody can be spared more at no cost to another.
        let mut program = Program::of_network(&document);
        program.serve(&model, |_, demand| (demand - 1e-8, Vec::new()));
        for (entity, cost) in deal.costs.iter().enumerate().filter(|_| !options.transfers) {
            program.at_most(program.spent[entity].clone(), cost.to_f64() + 1e-8);
        }
        assert_close(
            deal.total_cost().to_f64(),
            -program.most(&negated(&program.spent.concat())).unwrap(),
            1e-4,
            seed,
        );
    }
    assert_eq!(seen.len(), 4, "{seen:?}");
}

#[test]
fn the_best_upgrade_and_the_best_link_are_the_best_of_all() {
    let mut upgraded = 0;
    for seed in 0..100 {
        let document = network(seed, 4, 1 + seed as usize % 2, seed % 4 < 2);
        let found = explain(&model(&document), &exactly()).unwrap();
        let Some(margin) = &found.check.margin else {
            continue;
        };
        let changed = |change: &dyn Fn(&mut Vec<Value>)| {
            let mut changed = document.clone();
            change(changed["links"].as_array_mut().unwrap());
            peer_margin(&changed)
        };

        let lifted = (0..document["links"].as_array().unwrap().len())
            .map(|link| changed(&|links| links[link]["capacity"] = Value::Null));
        assert_close(
            found
                .upgrades
                .first()
                .map_or(margin, |best| &best.margin)
                .value(),
            lifted.fold(f64::MIN, f64::max),
            1e-6,
            seed,
        );
        upgraded += found.upgrades.len();

        if document["undirected"] == json!(false) {
            let linked = (0..16).map(|at| {
                changed(&|links| {
                    links
                        .push(json!({"from": format!("e{}", at / 4), "to": format!("e{}", at % 4)}))
                })
            });
            assert!(found.links.exhaustive, "seed {seed}");
            assert_close(
                found
                    .links
                    .best
                    .first()
                    .map_or(margin, |best| &best.margin)
                    .value(),
                linked.fold(f64::MIN, f64::max),
                1e-6,
                seed,
            );
        }
    }
    assert!(upgraded >= 15, "{upgraded}");
}

#[test]
fn altered_results_are_refused() {
    let mut refused = 0;
    for seed in 0..24 {
        let model = model(&network(seed, 3, 1 + seed as usize % 2, seed % 4 < 2));
        // Other prices can prove the same thing, and a parallel link can carry the same flow.
        let may_stay_true = |path: &str, other: &Value, higher: bool| {
            let is_weaker = path == "/complete" && !higher
                || other == "undecided"
                || path == "/log_product/upper" && higher;
            is_weaker
                || path.ends_with("/price")
                || path.contains("/w/")
                || path.ends_with("/link")
                || path.starts_with("/options")
        };
        refused += assert_changes_are_refused(
            &model,
            &solution_json(&model, &proved_policy(&model, &exactly())),
            may_stay_true,
        );
        refused += assert_changes_are_refused(
            &model,
            &bargain_json(&model, &proved_bargain(&model, &at_price(20))),
            may_stay_true,
        );
    }
    assert!(refused > 5000, "only {refused} changes");
}

#[test]
fn a_result_needs_its_stock_prices_its_links_and_their_limits() {
    let model = example("microgrid");
    let result = solution_json(&model, &proved_policy(&model, &exactly()));
    let altered = |path: String, value: Value| {
        let mut altered = result.clone();
        *altered.pointer_mut(&path).unwrap() = value;
        verified(&model, &altered).unwrap_err()
    };
    for at in 0..result["stock_prices"].as_array().unwrap().len() {
        for price in ["1e-9", "9"] {
            altered(format!("/stock_prices/{at}/price"), json!(price));
        }
    }
    for (at, flow) in result["policy"]["flows"]
        .as_array()
        .unwrap()
        .iter()
        .enumerate()
    {
        assert!(
            altered(
                format!("/policy/flows/{at}/link"),
                json!(flow["link"].as_u64().unwrap_or(0) + 1)
            )
            .contains("does not run")
        );
    }

    let thinner = parse_model(
        &coopnet::example("microgrid")
            .unwrap()
            .text
            .replace("capacity: 100", "capacity: 10"),
    )
    .unwrap();
    assert!(
        verified(&thinner, &result)
            .unwrap_err()
            .contains("more than its capacity")
    );
}

#[test]
fn every_lossless_format_keeps_the_terms() {
    for model in (0..120)
        .map(|seed| model(&varied(seed)))
        .chain(["microgrid", "community"].map(example))
    {
        let same = |again: Model| assert_eq!(again, model);
        for format in [ExportFormat::Yaml, ExportFormat::Json] {
            let mut text = Vec::new();
            io::export(&mut text, &model, format, &Default::default()).unwrap();
            let text = String::from_utf8(text).unwrap();
            assert!(text.starts_with("version: 2") || text.starts_with("{\"version\":2"));
            same(parse_model(&text).unwrap());
        }

        let folder = tempfile::tempdir().unwrap();
        let mut files = OutputFiles::default();
        io::write_tables(&mut files, folder.path(), &model)
            .and_then(|()| files.commit())
            .unwrap();
        same(
            io::read_model(folder.path(), &Default::default())
                .unwrap()
                .model,
        );
    }
}

#[test]
fn bad_terms_get_their_place_and_cause() {
    for (link, cause) in [
        ("{from: a, to: b, capacity: -1}", "negative"),
        ("{from: a, to: b, cost: {oil: 1}}", "`oil`"),
        ("{from: a, to: b, efficiency: 2}", "relay"),
        ("{from: a, to: a, capacity: 1}", "itself"),
        ("{from: '*', to: '*', capacity: 1}", "capacity"),
    ] {
        let error = parse_model(&format!(
            "entities: [{{name: a}}, {{name: b, relay: true}}]\nlinks: [{link}]"
        ))
        .unwrap_err();
        assert!(
            error.place().unwrap().starts_with("line 2") && error.to_string().contains(cause),
            "{error}"
        );
    }
    let turned = parse_model("{entities: [{name: a, relay: true}, {name: b, demand: 1}], links: [{from: a, to: b, efficiency: 2}]}").unwrap().undirected();
    assert!(check(&turned, &exactly()).is_err() && coopnet::nash(&turned, &at_price(1)).is_err());
}

#[test]
fn tables_of_the_first_release_are_checked_as_it_read_them() {
    let desk = Desk::new();
    desk.write("thin/entities.csv", "name,demand,supply\na,,10\nb,5,\n");
    desk.write("thin/links.csv", "from,to,capacity\na,b,3\n");
    assert_eq!(
        desk.run("check thin --json").json()["margin"]["lower"],
        "-2"
    );

    let mut old = desk.run("policy thin --plain-links --json").json();
    old["options"] = json!({});
    desk.write("old.json", &old.to_string());
    let run = desk.run("verify thin old.json");
    assert!(
        old["margin"]["lower"] == "5" && run.code == 0 && run.out.contains("plain links"),
        "{}",
        run.out
    );

    desk.run("export thin --to yaml -o thin.yaml");
    assert_eq!(desk.run("verify thin.yaml old.json").code, 1);
}

#[test]
fn runs_are_stable_inside_the_region_and_cost_what_the_policy_does() {
    let mut options = SimulateOptions::default();
    options.slots = 60_000;
    for (name, rule) in [
        ("microgrid", Rule::Stationary),
        ("call-centre", Rule::Stationary),
        ("call-centre", Rule::MaxWeight),
    ] {
        let scale = explain(&example(name), &exactly())
            .unwrap()
            .max_scale
            .unwrap()
            .lower;
        for (percent, grows) in [(98, false), (102, true)] {
            let model = with_each_demand(&example(name), |demand| {
                demand * &scale * Rational::new(percent, 100)
            });
            assert_eq!(
                simulate(&model, &rule, &options).unwrap().growing,
                grows,
                "{name}, {rule:?} at {percent}%"
            );
        }
    }
    assert!(
        simulate(&example("microgrid"), &Rule::MaxWeight, &options)
            .unwrap_err()
            .cause()
            .contains("max-weight")
    );

    let model = parse_model("{entities: [{name: a, supply: 9, surplus_price: 2}, {name: b, demand: 2}], links: [{from: a, to: b, efficiency: 0.5, cost: 0.25}]}").unwrap();
    let mut terms = at_price(20);
    terms.transfers = true;
    let bargain = proved_bargain(&model, &terms);
    options.period = 5;
    assert_eq!(bargain.status, Status::Agreement);
    assert_close(
        simulate(&model, &Rule::Given(bargain.deal.unwrap().policy), &options)
            .unwrap()
            .mean_costs[0],
        4.0 * 0.25 - 5.0 * 2.0,
        1e-9,
        "cost",
    );
}

#[test]
fn nobody_is_idle_beside_a_short_queue() {
    let entities = "[{name: a, demand: 100, supply: 1}, {name: b, demand: 3}, {name: pool, plans: [{output: 2}]}]";
    for (links, served) in [
        ("[[pool, b]]", "2"),
        ("[{from: pool, to: b, capacity: 1.5}]", "1.5"),
        ("[{from: pool, to: b, efficiency: 0.5}]", "1"),
    ] {
        let model = parse_model(&format!("{{entities: {entities}, links: {links}}}")).unwrap();
        let solution = proved_policy(&model, &exactly());
        let flows = solution.policy.flows.iter().filter(|flow| flow.to == 1);
        let efficiency = number(if links.contains("efficiency") {
            "0.5"
        } else {
            "1"
        });
        let got = if model.is_network() {
            flows.map(|flow| &flow.rate * &efficiency).sum()
        } else {
            received(&model, &solution.policy, (1, 0))
        };
        assert_eq!(
            (solution.check.verdict, got),
            (Verdict::Unsustainable, number(served)),
            "{links}"
        );
    }
}
