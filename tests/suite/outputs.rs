//! Outputs lose nothing, and sentences say only what is proved.

use coopnet::io::{OutputFiles, parse_model};
use serde_json::json;

use crate::desk::Desk;
use crate::economies::*;

#[cfg(target_os = "linux")]
fn shell(desk: &Desk, script: &str) -> i32 {
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", script, env!("CARGO_BIN_EXE_coopnet")])
        .current_dir(&desk.0);
    command.output().unwrap().status.code().unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn descriptors_are_added_to_and_links_are_followed() {
    let desk = Desk::new();
    desk.write("log", "before\n");
    assert_eq!(
        shell(&desk, "\"$0\" check plants.yaml -o /dev/stdout >> log"),
        0
    );
    assert!(desk.read("log").starts_with("before\nsustainable"));

    let model = desk.read("plants.yaml");
    assert_eq!(
        shell(&desk, "\"$0\" check - -o plants.yaml < plants.yaml"),
        2
    );
    assert_eq!(desk.read("plants.yaml"), model);

    assert_eq!(
        shell(
            &desk,
            "ln -s later link && \"$0\" check plants.yaml -o link && test -L link"
        ),
        0
    );
    assert!(desk.read("later").starts_with("sustainable"));

    let between = "(echo one; \"$0\" check plants.yaml -o /dev/stdout; echo two) > log";
    assert_eq!(shell(&desk, between), 0);
    let log = desk.read("log");
    assert!(log.starts_with("one\nsustainable") && log.ends_with("\ntwo\n"));
}

#[test]
fn a_bad_output_is_refused_before_the_solve_and_stale_tables_go() {
    let desk = Desk::new();
    // With no time, a solve would end in exit 4.
    for output in [
        "-o missing/result.json",
        "-o policy.csv",
        "--tables plants.yaml",
    ] {
        let run = desk.run(&format!("policy plants.yaml --time-limit 0 {output}"));
        assert_eq!(run.code, 2, "{output}");
    }

    let modes = desk.0.path().join("tables/policy_modes.csv");
    desk.run("policy radios.yaml --tables tables");
    assert!(modes.exists());
    desk.run("policy plants.yaml --tables tables");
    assert!(!modes.exists());
}

#[test]
fn a_run_that_is_killed_leaves_no_file() {
    let desk = Desk::new();
    let files = || desk.0.path().read_dir().unwrap().count();
    let before = files();
    let mut child = desk.start("check paper-figure2.yaml --demands - -o rows.csv");

    // The pipe takes this much only once the rows are being read, and so written.
    let rows = format!("hour,1\n{}", "1,2\n".repeat(200_000));
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), rows.as_bytes()).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(files(), before);
}

#[test]
fn a_failed_write_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answer");
    std::fs::write(&path, "old").unwrap();
    let failed = OutputFiles::default().write(&path, |out| {
        out.write_all(b"new")
            .map_err(Into::into)
            .and_then(|()| parse_model("["))
    });
    assert!(failed.is_err());
    assert_eq!(
        (
            std::fs::read_to_string(&path).unwrap(),
            folder.path().read_dir().unwrap().count()
        ),
        ("old".into(), 1)
    );
}

#[test]
fn each_output_has_its_own_place() {
    let desk = Desk::new();
    for flags in ["--trace a --plot ./a", "--trace - -o -"] {
        assert!(
            desk.run(&format!("simulate plants.yaml --slots 10 {flags}"))
                .messages
                .contains("two outputs")
        );
    }
    assert!(
        desk.run("simulate plants.yaml --slots 10 --trace -")
            .out
            .starts_with("slot,backlog")
    );
    assert_eq!(desk.run("policy plants.yaml --tables -").code, 2);
    assert!(!desk.0.path().join("-").exists());
}

#[test]
fn a_trace_samples_every_phase_and_a_run_keeps_its_time_limit() {
    let desk = Desk::new();
    let trace = desk
        .run("simulate plants.yaml --period 10 --slots 10000 --trace -")
        .out;
    let phases: std::collections::HashSet<_> = trace
        .lines()
        .skip(1)
        .map(|line| line.split(',').next().unwrap().chars().last())
        .collect();
    assert_eq!(phases.len(), 10);
    assert_eq!(
        desk.run("simulate plants.yaml --slots 1e15 --time-limit 0.1")
            .code,
        4
    );

    desk.write("arrivals.csv", "slot,1\n1,5\n2,0\n");
    let run = desk
        .run("simulate paper-figure2.yaml --arrivals arrivals.csv --json")
        .json();
    assert!(run["confidence_interval"].is_null());
    assert_close(
        run["queues"][0]["mean_wait"].as_f64().unwrap() * 2.5,
        run["queues"][0]["mean_backlog"].as_f64().unwrap(),
        1e-12,
        "Little's law",
    );
}

#[test]
fn a_giant_demand_costs_the_margin_no_digits() {
    for seed in 0..12 {
        let mut document = document(seed, 60, 3);
        let demand = number(["1e9", "1e12", "1e18", "1e24"][seed as usize % 4]);
        let supply = &demand + number(["0.5", "5000", "-500"][seed as usize % 3]);
        let giant = json!({"name": "giant", "demand": {"k0": demand}, "supply": {"k0": supply}});
        document["entities"].as_array_mut().unwrap().push(giant);
        document["links"] = (0..60)
            .flat_map(|at| {
                [1, 2, 7].map(|step| json!([format!("e{at}"), format!("e{}", (at + step) % 60)]))
            })
            .chain([json!(["e0", "giant"])])
            .collect();

        let model = model(&document);
        let [usual, exact] = [Default::default(), exactly()]
            .map(|options| proved_policy(&model, &options).check.margin.unwrap());
        assert!(
            &usual.upper - &usual.lower <= exact.lower.abs() * number("1e-4"),
            "seed {seed}"
        );
    }
}

#[test]
fn a_sentence_rounds_to_the_safe_side() {
    let desk = Desk::new();
    desk.write(
        "thirds.yaml",
        "entities: [{name: a, demand: 1/3, supply: 1}]",
    );
    assert!(
        desk.run("check thirds.yaml")
            .out
            .contains("rise by 0.666 a slot")
    );
    assert!(
        desk.run("check thirds.yaml --demand 5/3")
            .out
            .contains("at least 0.666 a slot")
    );
}

#[test]
fn a_heavy_entity_apart_moves_no_other_gain_and_one_that_is_linked_is_noted() {
    let with_heavy = |name: &str| {
        let text = coopnet::example(name).unwrap().text.replace(
            "entities:\n",
            "entities:\n  - {name: heavy, weight: 1e12, standalone_cost: 1}\n",
        );
        proved_bargain(
            &coopnet::io::parse_model(&text).unwrap(),
            &Default::default(),
        )
    };
    let apart = with_heavy("energy");
    assert_eq!(
        proved_bargain(&example("energy"), &Default::default())
            .deal
            .unwrap()
            .gains,
        apart.deal.unwrap().gains[1..]
    );
    assert!(apart.loosest_gain.is_none() && with_heavy("plants").loosest_gain.is_some());
}

#[test]
fn a_tolerance_is_met_and_recorded() {
    let mut document = document(1, 200, 3);
    document["links"] = "all".into();
    let model = model(&document);
    let mut options = coopnet::SolveOptions::default();
    options.tolerance = Some(number("0.05"));
    let solution = proved_policy(&model, &options);
    let margin = solution.check.margin.as_ref().unwrap();
    let share = ((&margin.upper - &margin.lower) / &margin.lower).abs();
    assert!(share <= number("0.05") && share > number("1e-6"));

    let mut result = solution_json(&model, &solution);
    assert_eq!(result["options"]["tolerance"].take(), "1/20");
    assert!(
        verified(&model, &result)
            .unwrap_err()
            .starts_with("complete")
    );
}

#[test]
fn the_interior_point_method_keeps_to_its_steps() {
    use std::sync::atomic::{AtomicUsize, Ordering};

    for seed in 0..6 {
        let counts = std::sync::Arc::new([AtomicUsize::new(0), AtomicUsize::new(0)]);
        let seen = counts.clone();
        let mut options = coopnet::SolveOptions::default();
        options.control = options.control.observe(move |progress| {
            seen[0].fetch_add(
                if progress.phase == "interior point" {
                    progress.steps
                } else {
                    0
                },
                Ordering::Relaxed,
            );
            seen[1].fetch_add(
                usize::from(progress.phase == "exact solve"),
                Ordering::Relaxed,
            );
        });

        let mut document = if seed % 2 == 0 {
            document(seed, 150, 3)
        } else {
            network(seed, 150, 2, true)
        };
        for entity in document["entities"].as_array_mut().unwrap() {
            entity["plans"]
                .as_array_mut()
                .unwrap()
                .push(json!({"output": {"k0": 3, "k1": 3}, "cost": 1}));
        }
        coopnet::check(&model(&document), &options).unwrap();
        let [steps, exact_solves] = [0, 1].map(|at| counts[at].load(Ordering::Relaxed));
        assert!(
            (1..=30).contains(&steps) && exact_solves == 0,
            "seed {seed}: {steps} steps, {exact_solves} exact solves"
        );
    }
}
