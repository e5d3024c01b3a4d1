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
