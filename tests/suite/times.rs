//! One table in every spelling and layout of time gets the same answer and the same notes.

use coopnet::io::{DemandTable, ScenarioFiles};
use jiff::ToSpan;
use jiff::civil::{DateTime, datetime};

/// A header, and how a time is written under it. `END` stands for the end of a range.
const LAYOUTS: [(&str, &str); 27] = [
    ("time", "%Y-%m-%d %H:%M"),
    ("time", "%Y-%m-%dT%H:%M:%S"),
    ("time", "%Y-%m-%dT%H:%M:%S+02:00"),
    ("time", "%Y-%m-%dT%H:%M[Europe/Berlin]"),
    ("time", "%Y-%m-%d %H:%M CEST"),
    ("time", "%Y/%m/%d %H:%M"),
    ("time", "%d.%m.%Y %H:%M"),
    ("time", "%d.%m.%y %H:%M"),
    ("time", "%d/%m/%Y %H:%M"),
    ("time", "%m/%d/%Y %I:%M %p"),
    ("time", "%-m/%-d/%y %-H:%M"),
    ("time", "%d-%b-%y %H:%M"),
    ("time", "%a %d %b %Y %H:%M"),
    ("stamp", "%Y%m%d%H%M"),
    ("stamp", "%Y%m%d%H%M%S"),
    ("stamp", "%Y%m%dT%H%M%S"),
    ("stamp", "%Y%m%d:%H%M"),
    ("period", "%Y-%m-%d %H:%M to END"),
    ("period", "%d.%m.%Y %H:%M - END"),
    ("period", "%Y-%m-%d %H:%M-END"),
    ("date;time", "%Y-%m-%d;%H:%M"),
    ("Zeit;Datum", "%H:%M;%d.%m.%Y"),
    ("date;from;to", "%m/%d/%Y;%H:%M;END"),
    ("date;period", "%d/%m/%Y;%H:%M-END"),
    ("date;time", "%Y-%m-%d 00:00:00;%H:%M:%S"),
    ("date;hour;minute", "%Y-%m-%d;%-H;%-M"),
    ("Year;Month;Day;Hour;Minute", "%Y;%-m;%-d;%-H;%-M"),
];

fn text((header, format): (&str, &str), times: &[DateTime], column: &str) -> String {
    let line = |time: &DateTime| {
        let end = time
            .checked_add(15.minutes())
            .unwrap()
            .strftime("%H:%M")
            .to_string();
        format!("{};1\n", time.strftime(&format.replace("END", &end)))
    };
    format!(
        "{header};{column}\n{}",
        times.iter().map(line).collect::<String>()
    )
}

/// The number of rows or the cause of the error, and the notes that are not about the layout.
fn read(tables: &[String], has_store: bool) -> (Result<usize, String>, Vec<String>) {
    let store = if has_store {
        ", storage: {size: 1, power: 1}"
    } else {
        ""
    };
    let model = coopnet::io::parse_model(&format!("entities: [{{name: a{store}}}]")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut files = ScenarioFiles::default();
    for (at, text) in tables.iter().enumerate() {
        files.rows.push(folder.path().join(format!("{at}.csv")));
        std::fs::write(&files.rows[at], text).unwrap();
    }

    let mut table = DemandTable::open_all(&files, &model, &Default::default()).unwrap();
    let found =
        coopnet::shortfall::shortfall_over(&model, &mut table, &Default::default(), |_, _| Ok(()));
    let notes = table
        .take_notes()
        .into_iter()
        .map(|note| note.split_once(".csv: ").unwrap().1.to_owned());
    (
        found
            .map(|found| found.rows)
            .map_err(|error| error.cause().into()),
        notes
            .filter(|note| !note.starts_with("label columns"))
            .collect(),
    )
}

fn series(start: DateTime, minutes: impl IntoIterator<Item = i64>) -> Vec<DateTime> {
    minutes
        .into_iter()
        .map(|minutes| start.checked_add(minutes.minutes()).unwrap())
        .collect()
}

/// Quarter hours over a midnight at which day and month could be swapped.
fn quarters(numbers: impl IntoIterator<Item = i64>) -> Vec<DateTime> {
    series(
        datetime(2024, 6, 3, 23, 0, 0, 0),
        numbers.into_iter().map(|number| 15 * number),
    )
}

#[test]
fn every_spelling_gets_the_same_notes() {
    let cases = [
        (quarters(0..9), "weight 0.25"),
        (quarters([0, 1, 2, 3, 4, 5, 9, 10, 11]), "gap before row 7"),
        (
            quarters([0, 1, 2, 3, 4, 5, 9, 13, 17]),
            "from 0.25 hours to 1 hour at row 7",
        ),
        (quarters([0, 1, 2, 3, 4, 5, 5, 6, 7]), "row 7 repeats"),
        (quarters([0, 1, 2, 3, 4, 5, 6, 7, 5]), "row 9 is earlier"),
    ];
    for (times, expected) in cases {
        for has_store in [false, true] {
            let usual = read(&[text(LAYOUTS[0], &times, "a")], has_store);
            let is_refused = has_store && expected.starts_with("row");
            assert!(
                if is_refused {
                    usual.0.is_err()
                } else {
                    usual.1.concat().contains(expected)
                },
                "{usual:?}"
            );
            for layout in LAYOUTS {
                assert_eq!(
                    read(&[text(layout, &times, "a")], has_store),
                    usual,
                    "{layout:?}"
                );
            }
        }
    }
}

#[test]
fn any_two_spellings_are_paired_by_their_times() {
    for (one, other) in LAYOUTS
        .into_iter()
        .flat_map(|one| LAYOUTS.map(|other| (one, other)))
    {
        let pair = |later| {
            read(
                &[
                    text(one, &quarters(0..9), "a"),
                    text(other, &quarters(later), "a.supply"),
                ],
                false,
            )
            .0
        };
        assert_eq!(pair(0..9), Ok(9), "{one:?} and {other:?}");
        assert!(
            pair(1..10).is_err() && pair(96..105).is_err(),
            "{one:?} and {other:?}"
        );
    }
}

#[test]
fn the_two_clock_changes_are_ordinary() {
    let spring = series(datetime(2024, 3, 31, 0, 0, 0, 0), [0, 60, 180, 240]);
    let autumn = series(datetime(2024, 10, 27, 0, 0, 0, 0), [0, 60, 120, 120, 180]);
    for layout in LAYOUTS
        .into_iter()
        .filter(|(_, format)| !format.contains("+02") && !format.contains("CEST"))
    {
        for times in [&spring, &autumn] {
            assert_eq!(
                read(&[text(layout, times, "a")], true),
                (Ok(times.len()), Vec::new()),
                "{layout:?}"
            );
        }
    }
}

#[test]
fn what_cannot_be_read_is_said_to_be_unchecked() {
    for cells in [
        ["1 juin 2024 14:00", "1 juin 2024 13:00"],
        ["1717250400", "1717246800"],
    ] {
        let (_, notes) = read(&[format!("time;a\n{};1\n{};1\n", cells[0], cells[1])], true);
        assert!(notes.concat().contains("is not known"), "{notes:?}");
    }
    let (_, notes) = read(
        &["time;a\n01/01/2024;1\n01/02/2024;1\n01/03/2024;1\n".into()],
        false,
    );
    assert_eq!(
        notes,
        ["no date tells the day from the month, so the steps between days were not checked"]
    );
}
