//! The claims around a verdict: who is named, what an interval covers, and what a sentence says.

use coopnet::share::{Rule, ShareOptions, share};
use coopnet::shortfall::{ShortfallOptions, shortfall_over};
use coopnet::simulate::{SimulateOptions, simulate};
use coopnet::{Model, Price, Rational, check};
use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::{Value, json};

use crate::desk::Desk;
use crate::economies::*;
use crate::scenarios::rows;

/// Traffic from each node to every other, on a ring with chords.
fn mesh(seed: u64) -> Model {
    const NODES: usize = 8;
    let rng = &mut generator(seed);
    let node = |at: usize| {
        let others = (0..NODES).filter(|source| *source != at);
        let demand: Value = others
            .map(|source| (format!("s{source}"), rng.random_range(1..20)))
            .collect();
        json!({"name": at, "demand": demand, "supply": {format!("s{at}"): 1000}})
    };
    let entities: Vec<_> = (0..NODES).map(node).collect();
    let link = |at: usize| {
        let step = if at < NODES {
            1
        } else {
            rng.random_range(2..NODES)
        };
        json!({"from": at % NODES, "to": (at + step) % NODES, "capacity": rng.random_range(20..120)})
    };
    let links: Vec<_> = (0..2 * NODES).map(link).collect();
    let commodities: Vec<_> = (0..NODES).map(|source| format!("s{source}")).collect();
    model(
        &json!({"commodities": commodities, "entities": entities, "links": links, "relay": true, "undirected": true}),
    )
}

#[test]
fn dust_is_in_no_bottleneck() {
    let named = |prices: &[Price]| {
        prices
            .iter()
            .map(|each| (each.entity, each.commodity))
            .collect::<Vec<_>>()
    };
    let full_links = |text: String| {
        text.lines()
            .find(|line| line.starts_with("Full links"))
            .map(str::len)
    };
    let mut rounded = 0;
    for seed in 0..60 {
        let model = mesh(seed);
        let [usual, exact] =
            [Default::default(), exactly()].map(|options| check(&model, &options).unwrap());
        assert_eq!(
            named(&usual.bottleneck),
            named(&exact.bottleneck),
            "seed {seed}"
        );
        let [own, wanted] =
            [&usual, &exact].map(|each| full_links(coopnet::report::describe_check(&model, each)));
        assert_eq!(own, wanted, "seed {seed}");
        rounded += usize::from(usual.margin != exact.margin);
    }
    assert!(rounded > 50);
}

#[test]
fn a_loose_tolerance_names_no_bottleneck_but_an_explanation_finds_it() {
    let model = mesh(1);
    let mut options = coopnet::SolveOptions::default();
    options.tolerance = Some(number("0.05"));
    assert!(!check(&model, &options).unwrap().names_bottleneck());
    let found = coopnet::explain::explain(&model, &options).unwrap();
    assert_eq!(
        found.check.bottleneck.len(),
        check(&model, &exactly()).unwrap().bottleneck.len()
    );
}

#[test]
fn nobody_is_short_by_dust_or_pays_it() {
    let is_dust = |amount: &Rational| !amount.is_zero() && amount.abs() < number("1e-7");
    for seed in 0..24 {
        let document = network(seed, 50, 2, true);
        let model = model(&document);
        let table = rows(seed, &document, 1 + seed as usize % 2 * 5)
            .into_iter()
            .map(|(row, _)| Ok(row));
        shortfall_over(&model, table, &ShortfallOptions::default(), |_, row| {
            assert!(
                !row.amounts.iter().any(|each| is_dust(&each.amount)),
                "seed {seed}"
            );
            Ok(())
        })
        .unwrap();

        let mut options = ShareOptions::default();
        options.shortage_price = Some(5.into());
        let bill = share(&model, &options).unwrap();
        let payments = bill.players.iter().map(|player| &player.pays);
        assert!(
            !payments
                .chain(bill.transfers.iter().map(|each| &each.amount))
                .any(is_dust),
            "seed {seed}"
        );
    }
}

/// One buyer among sellers makes most marginal costs 0, and a few large. The orders are fixed, so the
/// players are shuffled.
#[test]
fn sampled_intervals_cover_the_shapley_value() {
    for (samples, is_pool) in [(30, true), (100, true), (400, true), (30, false)] {
        let mut covered = Vec::new();
        for seed in 0..if is_pool { 60 } else { 12 } {
            let rng = &mut generator(seed);
            let count = if is_pool { 12 } else { 6 };
            let entity = |at: usize| {
                let [demand, supply] = match seed % 2 {
                    0 => [usize::from(at == 0), usize::from(at > 0)],
                    _ => [0, 0].map(|_| rng.random_range(0..4_usize).pow(3)),
                };
                json!({"name": at, "demand": demand, "supply": supply, "shortage_price": 132})
            };
            let mut entities: Vec<_> = (0..count).map(entity).collect();
            entities.shuffle(rng);
            let pool =
                json!({"from": "*", "to": "*", "efficiency": if is_pool { 1.0 } else { 0.9 }});
            let model = model(&json!({"entities": entities, "links": [pool]}));

            let mut options = ShareOptions::default();
            options.rule = Rule::Shapley;
            let exact = share(&model, &options).unwrap();
            options.samples = Some(samples);
            for (own, exact) in share(&model, &options)
                .unwrap()
                .players
                .iter()
                .zip(&exact.players)
            {
                covered.push((&own.pays - &exact.pays).abs().to_f64() <= own.half_width.unwrap());
            }
        }
        let share =
            covered.iter().filter(|is_covered| **is_covered).count() as f64 / covered.len() as f64;
        assert!(share >= 0.93, "{share} at {samples}");
    }
}

/// A stationary policy's mean cost is that of its probabilities, whatever the queues do.
#[test]
fn simulated_gains_and_their_product_have_intervals_that_cover() {
    let model = example("plants");
    let deal = coopnet::nash(&model, &Default::default())
        .unwrap()
        .deal
        .unwrap();
    let rule = coopnet::simulate::Rule::Given(deal.policy.clone());
    for replications in [1, 4] {
        let mut covered = [0, 0];
        for seed in 0..100 {
            let mut options = SimulateOptions::default();
            (options.slots, options.seed, options.replications) = (5000, seed, replications);
            let run = simulate(&model, &rule, &options).unwrap();
            let miss = (run.gains[0].unwrap() - deal.gains[0].to_f64()).abs();
            let [low, high] = run
                .h_interval
                .unwrap()
                .map(|end| end.parse::<f64>().unwrap().ln());
            covered[0] += usize::from(miss <= run.gain_half_widths[0].unwrap());
            covered[1] += usize::from((low..=high).contains(&deal.log_product));
        }
        assert!(
            covered.iter().all(|count| (88..100).contains(count)),
            "{covered:?}"
        );
    }
}

#[test]
fn a_run_whose_queues_are_still_filling_says_so() {
    let desk = Desk::new();
    let run = |flags: &str| {
        desk.run(&format!(
            "simulate plants.yaml --policy nash --period 10 {flags}"
        ))
    };
    assert!(run("--v 1e7 --slots 2000").out.contains("too short"));
    assert_eq!(run("--v 1e7 --slots 2000 --json").json()["too_short"], true);
    assert_eq!(
        run("--v 100 --slots 200000 --json").json()["too_short"],
        false
    );
}

#[test]
fn a_row_of_weight_0_counts_for_nothing() {
    let desk = Desk::new();
    desk.write(
        "one.yaml",
        "entities: [{name: a, supply: 1, plans: [{output: 2, cost: 1}]}]",
    );
    desk.write("short.csv", "w,a\n2,5\n0,9\n");
    desk.write("met.csv", "w,a\n2,2\n0,9\n");
    let run = |command: &str, table: &str| {
        desk.run(&format!(
            "{command} one.yaml --demands {table} --row-weight w"
        ))
    };

    let short = run("shortfall", "short.csv").out;
    assert!(
        short.starts_with("short in 2 of 2 rows by weight") && !short.contains("row 2"),
        "{short}"
    );
    assert!(
        run("shortfall", "met.csv")
            .out
            .starts_with("nothing is unserved in any row of weight above 0")
    );
    assert!(
        run("check", "short.csv")
            .out
            .contains("Worst of weight above 0: row 1")
    );
    assert!(
        run("report", "short.csv")
            .out
            .contains("hardest scenario: row 1")
    );
    // A bill still needs the demand of such a row to be met or bought.
    assert_eq!(run("share", "met.csv").code, 2);
    assert_eq!(
        run("share --shortage-price 5 -o bill.json", "met.csv").code,
        0
    );
    assert_eq!(
        desk.run("verify one.yaml bill.json --demands met.csv --row-weight w")
            .code,
        0
    );
}

#[test]
fn sentences_hold_against_their_own_tables() {
    let desk = Desk::new();
    let says = |command: &str, model: &str| desk.feed(command, model).out;

    let leaver = |own: &str| {
        let a = format!("{{name: a, demand: 1, {own} plans: [{{output: 1, cost: 2}}]}}");
        format!("{{entities: [{a}, {{name: b, supply: 1}}], links: [[b, a]]}}")
    };
    assert!(!says("nash - --transfers", &leaver("standalone_cost: 10,")).contains("leaving"));

    let income = "entities: [{name: a, supply: 5, demand: 1, surplus_price: 1}]";
    assert!(says("nash -", income).contains("Fairness costs nothing"));

    let third = "entities: [{name: a, supply: 1, demand: 4/3}]";
    assert!(says("explain -", third).contains("Add 0.3333334 (1/3) of supply"));

    let gain =
        "{entities: [{name: a}, {name: b, demand: 3}], links: [{from: a, to: b, efficiency: 3}]}";
    assert!(says("explain -", gain).contains("Add 1 of supply a slot: 1 at a.\nOr shed 3"));
    assert!(
        desk.run("explain call-centre.yaml")
            .out
            .contains("an efficiency of 1")
    );
}
