//! The binary, as a user runs it.

use std::io::Write;

use serde_json::Value;

use crate::desk::Desk;

/// Saves each block that names a file, runs each `$ coopnet` line of the `console` blocks, and
/// compares what it prints.
#[test]
fn the_examples_of_the_readme_and_the_docs_print_what_they_show() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    let mut count = 0;
    for page in pages.chain([root.join("README.md")]) {
        let desk = Desk::new();
        let text = std::fs::read_to_string(&page).unwrap();
        for file in text
            .split("```csv ")
            .skip(1)
            .chain(text.split("```yaml ").skip(1))
        {
            let (name, content) = file.split("```").next().unwrap().split_once('\n').unwrap();
            desk.write(name, content);
        }
        let blocks = text
            .split("```console\n")
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("$ coopnet ").skip(1)) {
            let (line, shown) = example.split_once('\n').unwrap();
            let (arguments, file) = line
                .split_once(" > ")
                .map_or((line, None), |(arguments, file)| (arguments, Some(file)));
            let mut run = desk.run(arguments);
            file.into_iter()
                .for_each(|file| desk.write(file, &std::mem::take(&mut run.out)));
            assert_eq!(
                (run.messages + &run.out).trim_end(),
                shown.trim_end(),
                "{page:?}: {line}"
            );
            count += 1;
        }
    }
    assert!(count >= 8, "only {count} examples");
}

#[test]
fn exit_codes_follow_the_verdict() {
    let desk = Desk::new();
    let cases = [
        ("check paper-figure2.yaml", 0),
        ("policy paper-figure2.yaml --demand 4,1.5", 1),
        ("check paper-figure2.yaml --demand 4", 2),
        ("check paper-figure2.yaml --demand -4,1", 2),
        ("check missing.yaml", 2),
        ("explain paper-figure2.yaml --demand 4,1", 3),
        ("check plants.yaml --time-limit 0", 4),
        ("nash plants.yaml --time-limit 0", 4),
        ("nash bandwidth.yaml --shortage-price 1", 1),
        ("simulate plants.yaml --slots 0", 2),
        ("simulate plants.yaml --policy maxweight", 2),
        ("region plants.yaml --x frames --y east.frames", 2),
    ];
    for (arguments, code) in cases {
        let run = desk.run(arguments);
        assert_eq!(
            (run.code, run.out.is_empty(), run.messages.is_empty()),
            (code, code == 2, code != 2),
            "{arguments}: {}",
            run.messages
        );
    }
}

#[test]
fn a_result_records_its_options_and_verify_has_three_outcomes() {
    let desk = Desk::new();
    desk.run("policy energy.yaml --undirected --all-pairs --demand 1,0,3,4,5 -o policy.json");
    desk.run("nash energy.yaml --transfers --eps1 0.1 -o nash.json");
    desk.write(
        "false.json",
        &desk
            .read("policy.json")
            .replace("\"sustainable\"", "\"boundary\""),
    );
    desk.write("broken.json", "{");
    let codes = ["policy", "nash", "false", "broken"]
        .map(|result| desk.run(&format!("verify energy.yaml {result}.json")).code);
    assert_eq!(codes, [0, 0, 1, 2]);
    assert_eq!(
        desk.run("verify energy.yaml false.json --json").json()["claim"],
        "verdict"
    );
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let desk = Desk::new();
    let help = desk.run("--help").out;
    let commands = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.is_empty());
    let names: Vec<_> = commands
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert_eq!(names.len(), 17);
    for name in names {
        assert!(
            desk.run(&format!("{name} --help"))
                .out
                .split("Example:")
                .nth(1)
                .unwrap()
                .contains(&format!("coopnet {name}")),
            "{name}"
        );
        assert!(
            desk.run(&format!("man {name}")).out.contains(".TH")
                && desk.run("completions bash").out.contains(name)
        );
    }
    assert_eq!(desk.run("schema").json()["required"][0], "entities");
}

#[test]
fn a_model_comes_from_standard_input_and_a_closed_pipe_is_quiet() {
    let desk = Desk::new();
    assert_eq!(
        desk.feed("check - --json", &desk.read("paper-figure2.yaml"))
            .json()["margin"]["lower"],
        "1/4"
    );
    let mut child = desk.start("policy - --json");
    drop(child.stdout.take());
    child
        .stdin
        .take()
        .unwrap()
        .write_all(desk.read("plants.yaml").as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = Desk::new();
    desk.run("export plants.yaml --to csv -o tables");
    let before = [desk.read("plants.yaml"), desk.read("tables/links.csv")];
    for arguments in [
        "export plants.yaml --to yaml -o ./plants.yaml",
        "export tables --to csv -o tables",
        "check tables -o tables/links.csv",
        "simulate plants.yaml --plot plants.yaml",
    ] {
        assert_eq!(desk.run(arguments).code, 2, "{arguments}");
    }
    assert_eq!(
        [desk.read("plants.yaml"), desk.read("tables/links.csv")],
        before
    );
}

#[test]
fn rows_keep_their_order_and_the_worst_sets_the_exit_code() {
    let desk = Desk::new();
    let rows: String = (1..=3000)
        .map(|row| format!("h{row},{}\n", if row == 1700 { 4 } else { 1 + row % 3 }))
        .collect();
    desk.write("year.csv", &format!("hour,1\n{rows}"));
    let run = desk.run("check paper-figure2.yaml --demands year.csv --json");
    assert!(run.code == 1 && run.messages.contains("`hour`") && run.out.lines().count() == 3000);
    for (line, row) in run
        .out
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .zip(1..)
    {
        assert!(
            line["row"] == row
                && line["labels"]["hour"] == format!("h{row}")
                && (line["verdict"] == "unsustainable") == (row == 1700)
        );
    }
    assert_eq!(
        desk.run("check paper-figure2.yaml --demands year.csv --csv")
            .out
            .lines()
            .nth(1700),
        Some("1700,h1700,unsustainable,-0.25,-1/4,-1/4,1; 2")
    );
    assert!(
        desk.run("check paper-figure2.yaml --demands year.csv")
            .out
            .starts_with(
                "2999 of 3000 rows sustainable, 1 unsustainable\nWorst: row 1700, hour h1700"
            )
    );
}

#[test]
fn a_seed_gives_the_same_run_on_any_number_of_threads() {
    let desk = Desk::new();
    let run = |more: &str| {
        desk.run(&format!(
            "simulate plants.yaml --policy stationary --slots 5000 --json {more}"
        ))
        .out
    };
    assert_eq!(run("--threads 1"), run("--threads 3"));
    assert_ne!(run("--seed 2"), run("--seed 1"));
}

#[test]
fn saved_policies_recorded_arrivals_and_traces() {
    let desk = Desk::new();
    desk.run("policy paper-figure2.yaml -o saved.json --tables policy");
    assert!(
        desk.read("policy/policy_service.csv")
            .starts_with("from,to,commodity,probability,exact\n")
    );
    assert_eq!(
        desk.run("simulate paper-figure2.yaml --policy saved.json --json")
            .json()["growing"],
        false
    );
    let mismatch = desk.run("simulate plants.yaml --policy saved.json");
    assert!(mismatch.code == 2 && mismatch.messages.contains("there is no entity `1`"));
    assert_eq!(
        desk.run("simulate plants.yaml --policy algorithm2 --slots 10")
            .messages
            .lines()
            .count(),
        1
    );

    desk.write("one.yaml", "entities: [{name: a, supply: 2}]");
    desk.write("arrivals.csv", "slot,a\n1,5\n2,0\n3,1\n4,0\n");
    let run = desk
        .run("simulate one.yaml --arrivals arrivals.csv --trace trace.csv --json")
        .json();
    assert_eq!(
        desk.read("trace.csv"),
        "slot,backlog\n1,5.0\n2,3.0\n3,2.0\n4,0.0\n"
    );
    assert!(run["mean_backlog"] == 2.5 && run["margin"]["lower"] == "1/2");
}

#[test]
fn names_never_act_on_a_terminal_or_a_page() {
    let desk = Desk::new();
    let entity = |name: &str| {
        format!(
            "{{name: \"{name}\", demand: 1, plans: [{{name: \"{name}\", output: 3, cost: 1}}]}}"
        )
    };
    desk.write(
        "odd.yaml",
        &format!(
            "{{entities: [{}, {}], links: all}}",
            entity("\\e[2J\\x9b"),
            entity("<script>")
        ),
    );
    for command in [
        "check",
        "policy",
        "policy --json",
        "nash",
        "explain",
        "simulate --slots 9",
        "report",
        "export --to dot",
        "export --to lp",
        "export --to dimacs",
    ] {
        let run = desk.run(&format!("{command} odd.yaml"));
        assert!(
            run.code == 0 && !(run.out + &run.messages).contains(['\u{1b}', '\u{9b}']),
            "{command}"
        );
    }
    let page = desk.run("report odd.yaml").out;
    assert!(page.contains("&lt;script&gt;") && page.matches("<script").count() == 2);
}
