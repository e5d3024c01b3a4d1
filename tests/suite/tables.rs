//! Tables of scenarios as people save them.

use crate::desk::Desk;

#[test]
fn rows_that_are_no_scenarios_are_skipped() {
    let desk = Desk::new();
    for table in [
        "hour,north,coast\n1,2,3\n2,4,5\nTotal,6,8\n",
        "```csv\nhour,north,coast\n1,2,3\n2,4,5\n```\n",
        ",north,coast\nhour,,\n1,2,3\n2,4,5\n",
        "hour,north,coast\n1,-1e-16,3\n2,4,5\n",
    ] {
        desk.write("load.csv", table);
        let run = desk.run("shortfall bandwidth.yaml --demands load.csv --json");
        assert_eq!(run.json()["rows"], 2, "{table}: {}", run.messages);
    }
}

#[test]
fn a_near_miss_is_an_error_unless_it_is_called_a_label() {
    let desk = Desk::new();
    desk.write("load.csv", "north,cost\n1,2\n");
    let run = desk.run("check bandwidth.yaml --demands load.csv");
    assert!(
        run.code == 2 && run.messages.contains("`coast`") && run.messages.contains("--label"),
        "{}",
        run.messages
    );
    assert_eq!(
        desk.run("check bandwidth.yaml --demands load.csv --label cost --json")
            .json()["labels"]["cost"],
        "2"
    );
}

#[test]
fn a_column_sets_a_supply_or_a_weight() {
    let desk = Desk::new();
    desk.write(
        "year.csv",
        "hours,1.demand,2.supply\n10,3,0\n0.5,3,2\n7,1,3\n",
    );
    let found = desk
        .run("shortfall paper-figure2.yaml --demands year.csv --row-weight hours --json")
        .json();
    assert_eq!(
        (
            &found["together"]["short_rows"],
            &found["together"]["unserved"]["lower"]
        ),
        (&10.5.into(), &"101/4".into())
    );
}

/// Each table holds the same two scenarios, in which `a` lacks 1 and then 2.
#[test]
fn the_table_is_found_inside_its_file() {
    let desk = Desk::new();
    desk.write(
        "m.yaml",
        "entities: [{name: a, supply: 1}, {name: b, supply: 9}]",
    );
    let rows = "2026-01-01 00:00,2,1\n2026-01-01 01:00,3,1\n";
    for table in [
        format!("# exported today\ntime,a,b\n{rows}"),
        format!("site,north farm,\nlatitude,45.1,\n\ntime,a,b\n{rows}"),
        format!("time,a,b\n,kW,kW\n{rows}"),
        format!("time,a,b\nmeter,100234,100235\n{rows}"),
        format!("time,a,b\n{rows}\na: the mill\nb: the dairy\n"),
        format!("time,a,b\n{rows}Average,2.5,1\nMaximum,3,1\n"),
        format!("time,a,b\nTotal,5,2\n{rows}"),

        "time,site,kw\n2026-01-01 00:00,a,2\n2026-01-01 01:00,a,3\n2026-01-01 00:00,b,1\n2026-01-01 01:00,b,1\n".into(),
    ] {
        desk.write("load.csv", &table);
        let run = desk.run("shortfall m.yaml --demands load.csv --json");
        assert_eq!(run.code, 1, "{table}: {}", run.messages);
        assert!(run.json()["rows"] == 2 && run.json()["together"]["unserved"]["lower"] == "3", "{table}");
    }

    desk.write(
        "load.csv",
        &format!("time,a,b\n{rows}\nmonth,a,b\nJanuary,70,80\n"),
    );
    let run = desk.run("shortfall m.yaml --demands load.csv");
    assert!(run.code == 2 && run.messages.contains("second table"));
}

#[test]
fn times_are_compared_as_times() {
    let desk = Desk::new();
    desk.write("m.yaml", "entities: [{name: a}]");
    desk.write(
        "load.csv",
        "time,a\n2026-01-01T00:00Z,1\n2026-01-01T01:00Z,5\n",
    );
    for (sun, code) in [
        (
            "when,a\n2026-01-01 01:00:00+01:00,1\n2026-01-01 02:00:00+01:00,5\n",
            0,
        ),
        ("when,a\n2026-01-01T01:00Z,5\n2026-01-01T00:00Z,1\n", 2),
    ] {
        desk.write("sun.csv", sun);
        let run = desk.run("shortfall m.yaml --demands load.csv --supplies sun.csv");
        assert_eq!(run.code, code, "{}", run.messages);
    }
}

#[test]
fn what_is_assumed_of_a_table_is_noted() {
    let desk = Desk::new();
    for (table, note) in [
        (
            "time,north\n2026-01-01 00:00,1\n2026-01-01 00:15,1\n2026-01-01 00:30,1\n",
            "0.25",
        ),
        ("hour,north,coast\n1,1,\n2,1,2\n", "empty"),
    ] {
        desk.write("load.csv", table);
        let messages = desk
            .run("shortfall bandwidth.yaml --demands load.csv")
            .messages;
        assert!(messages.contains(note), "{messages}");
    }
    desk.write("load.csv", "hour,north\n");
    assert_eq!(
        desk.run("shortfall bandwidth.yaml --demands load.csv").code,
        2
    );
}
