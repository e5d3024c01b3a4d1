//! Input past a limit is refused briefly, by name, and within a memory cap.

use std::path::Path;
use std::process::Command;

#[track_caller]
fn assert_refused(command: &str, path: &Path, cause: &str) {
    let binary = env!("CARGO_BIN_EXE_coopnet");
    let mut process = Command::new(if cfg!(target_os = "linux") {
        "sh"
    } else {
        binary
    });
    if cfg!(target_os = "linux") {
        process.args(["-c", "ulimit -v 2000000; exec \"$0\" \"$@\"", binary]);
    }
    let output = process
        .args([command, "--threads", "2"])
        .arg(path)
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(2), "{message}");
    assert!(
        message.len() < 400 && message.contains(path.to_str().unwrap()) && message.contains(cause),
        "{message}"
    );
}

#[test]
fn each_limit_holds() {
    let supply = |number: &str| format!("entities: [{{name: a, supply: {number}}}]");
    let names = |prefix: &str, count: usize, suffix: &str| {
        (0..count)
            .map(|at| format!("{prefix}{at}{suffix}"))
            .collect::<Vec<_>>()
            .join(",")
    };
    let aliases: String = (1..12)
        .map(|level| {
            format!(
                "a{level}: &a{level} [{}]\n",
                format!("*a{}, ", level - 1).repeat(9)
            )
        })
        .collect();
    let fractions: Vec<_> = (0..4000)
        .map(|at| format!("{{name: {at}, demand: 1/{}}}", 1_000_003 + 2 * at))
        .collect();
    let cases = [
        ("check", "exponent.yaml", supply("1e999999999"), "exponent"),
        (
            "check",
            "digits.yaml",
            supply(&"7".repeat(2_000_000)),
            "digits",
        ),
        ("check", "brackets.yaml", "[".repeat(200_000), "nested"),
        ("check", "dashes.yaml", "- ".repeat(200_000), "nested"),
        (
            "check",
            "brackets.json",
            "[".repeat(200_000) + &"]".repeat(200_000),
            "nested",
        ),
        ("check", "open.json", "[".repeat(200_000), "JSON"),
        (
            "check",
            "aliases.yaml",
            format!("a0: &a0 [x]\n{aliases}"),
            "alias",
        ),
        (
            "check",
            "denominators.yaml",
            format!("entities: [{}]", fractions.join(",")),
            "denominator",
        ),
        (
            "check",
            "pairs.yaml",
            format!(
                "{{commodities: [{}], entities: [{}]}}",
                names("k", 6000, ""),
                names("{name: e", 6000, "}")
            ),
            "limit",
        ),
        ("import", "deep.gml", "graph [ ".repeat(200_000), "nested"),
        (
            "import",
            "deep.graphml",
            "<graphml>".repeat(200_000),
            "nested",
        ),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (command, name, text, cause) in cases {
        std::fs::write(folder.path().join(name), text).unwrap();
        assert_refused(command, &folder.path().join(name), cause);
    }
    std::fs::File::create(folder.path().join("huge.yaml"))
        .unwrap()
        .set_len(3 << 30)
        .unwrap();
    assert_refused("check", &folder.path().join("huge.yaml"), "limit");
    std::fs::write(
        folder.path().join("entities.csv"),
        format!("name{}\na\n", ",".repeat(3_000_000)),
    )
    .unwrap();
    assert_refused("check", folder.path(), "columns");
}

#[test]
fn a_row_that_never_ends_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        format!("hour,north\n1,2\n\"{}", "x".repeat(34 << 20)),
    )
    .unwrap();
    let model = crate::economies::example("bandwidth");
    let table = coopnet::io::DemandTable::open(&file, &model, &Default::default());
    let rows = table.and_then(Iterator::collect::<Result<Vec<_>, _>>);
    assert_eq!(rows.unwrap_err().kind(), coopnet::ErrorKind::Limit);
}

#[test]
fn honest_sharing_of_plans_is_within_the_limits() {
    let others: String = (1..5000)
        .map(|entity| format!("  - {{name: {entity}, plans: *shared}}\n"))
        .collect();
    let plans = "{output: 1, cost: 2}, ".repeat(10);
    let model = coopnet::io::parse_model(&format!(
        "entities:\n  - {{name: 0, plans: &shared [{plans}]}}\n{others}"
    ))
    .unwrap();
    assert_eq!(model.plans(4999).len(), 10);
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn memory_that_runs_out_is_a_message_and_no_abort() {
    let desk = crate::desk::Desk::new();
    let rows: String = (0..300_000).map(|row| format!("{},1\n", row % 9)).collect();
    desk.write("long.csv", &format!("flats,school\n{rows}"));
    for kilobytes in [120_000, 160_000, 200_000] {
        let script = format!(
            "ulimit -v {kilobytes}; exec \"$0\" share community-battery.yaml --demands long.csv --threads 2"
        );
        let mut process = std::process::Command::new("sh");
        process
            .args(["-c", &script, env!("CARGO_BIN_EXE_coopnet")])
            .current_dir(&desk.0);
        let output = process.output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && message.contains("memory"),
            "{message}"
        );
    }
}
