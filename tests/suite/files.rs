//! A model is read as people save it, or refused with the place and the cause.

use coopnet::ErrorKind;
use coopnet::io::{self, DecimalMark, Loaded, ReadOptions, parse_model};

use crate::economies::number;

const CLEAN: &str = "{entities: [{name: Zürich, demand: 1234.5, supply: 2}, {name: b, supply: 0.25}], links: [[b, Zürich]]}";
const TABLE: &str = "name,demand,supply\nZürich,1234.5,2\nb,,0.25\n";

fn read_tables(entities: &[u8], options: &ReadOptions) -> coopnet::Result<Loaded> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("entities.csv"), entities).unwrap();
    std::fs::write(folder.path().join("links.csv"), "from,to\nb,Zürich\n").unwrap();
    io::read_model(folder.path(), options)
}

fn encodings(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{feff}{text}");
    let [little, big] = [u16::to_le_bytes, u16::to_be_bytes]
        .map(|bytes| marked.encode_utf16().flat_map(bytes).collect());
    [
        marked.into_bytes(),
        little,
        big,
        text.chars().map(|character| character as u8).collect(),
    ]
}

#[test]
fn tables_as_people_save_them_give_the_same_model() {
    let texts = [
        TABLE.replace('\n', "\r\n"),
        TABLE.replace('\n', "\r"),
        TABLE.trim_end().into(),
        TABLE.replace(',', ";"),
        TABLE.replace(',', "\t"),
        format!("sep=;\n{}", TABLE.replace(',', ";")),
        "name;demand;supply\nZürich;1234,5;2\nb;;0,25\n".into(),
        "name;demand;supply\nZürich;1.234,5;2\nb;;0,25\n".into(),
        "name;demand;supply\nZürich;1 234,5;2\nb;;0,25\n".into(),
        TABLE.replace("1234.5", "\"1,234.5\""),
        TABLE.replace("name,demand,supply", " Name , DEMAND,Supply "),
        format!("Sites in 2030,,\n\n{TABLE}"),
        TABLE.replace("\nb", "\n\n,,\nb"),
        ",name,demand,supply\n0,Zürich,1234.5,2.0\n1,b,,0.25\n".into(),
    ];
    for bytes in texts
        .map(String::into_bytes)
        .into_iter()
        .chain(encodings(TABLE))
    {
        let loaded = read_tables(&bytes, &ReadOptions::default())
            .map(|loaded| loaded.model)
            .map_err(|error| error.to_string());
        assert_eq!(
            loaded,
            Ok(parse_model(CLEAN).unwrap()),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn a_long_table_of_links_is_read_whole_and_its_first_fault_is_placed() {
    const COUNT: usize = 60_000;
    let folder = tempfile::tempdir().unwrap();
    let name = |at: usize| {
        if at == 40_000 {
            "a name of some length".into()
        } else {
            format!("e{at}")
        }
    };
    let entities: String = (0..COUNT).map(|at| name(at) + "\n").collect();
    std::fs::write(
        folder.path().join("entities.csv"),
        format!("name\n{entities}"),
    )
    .unwrap();
    let mut rows: Vec<_> = (0..COUNT)
        .map(|at| format!("{},{}\n", name(at * 7 % COUNT), name(at)))
        .collect();
    let read = |rows: &[String]| {
        std::fs::write(
            folder.path().join("links.csv"),
            format!("to,from\n{}", rows.concat()),
        )
        .unwrap();
        io::read_model(folder.path(), &ReadOptions::default())
    };
    let model = read(&rows).unwrap().model;
    for at in 0..COUNT {
        assert!(
            model
                .consumers(at)
                .eq(std::collections::BTreeSet::from([at, at * 7 % COUNT])),
            "entity {at}"
        );
    }
    rows[55_000] = "e1,e60000\n".into();
    rows[55_001] = "e1,e2,e3\n".into();
    let message = read(&rows).unwrap_err().to_string();
    assert!(
        message.contains("line 55002") && message.contains("e60000"),
        "{message}"
    );
}

#[test]
fn documents_come_in_any_encoding() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in encodings(CLEAN) {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(
            io::read_model(&file, &ReadOptions::default())
                .unwrap()
                .model,
            parse_model(CLEAN).unwrap()
        );
    }
}

#[test]
fn further_columns_are_listed_and_misspelt_ones_refused() {
    let extra = read_tables(
        "name,latitude,supply\nZürich,47.4,2\nb,46,1\n".as_bytes(),
        &ReadOptions::default(),
    )
    .unwrap();
    assert!(extra.notes.concat().contains("latitude"));
    let error = read_tables(
        TABLE.replace("supply", "suply").as_bytes(),
        &ReadOptions::default(),
    )
    .unwrap_err();
    assert!(
        error.kind() == ErrorKind::Unknown && error.cause().contains("`supply`"),
        "{error}"
    );
}

#[test]
fn an_ambiguous_cell_is_named_with_its_flag() {
    let table = "name\tdemand\nZürich\t1,234\nb\t2\n".as_bytes();
    let mut options = ReadOptions::default();
    let error = read_tables(table, &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Ambiguous);
    assert!(
        ["entities.csv", "line 2", "demand", "1,234", "--decimal"]
            .iter()
            .all(|part| error.to_string().contains(part)),
        "{error}"
    );
    for (mark, value) in [(DecimalMark::Point, "1234"), (DecimalMark::Comma, "1.234")] {
        options.decimal = Some(mark);
        assert_eq!(
            *read_tables(table, &options).unwrap().model.demand(0, 0),
            number(value)
        );
    }
}

#[test]
fn bad_models_get_the_place_the_cause_and_the_nearest_name() {
    let cases = [
        (
            "entities:\n  - {name: a, demnd: 1}",
            ErrorKind::Unknown,
            "line 2",
            "`demand`",
        ),
        (
            "entities: [{name: north}]\nlinks: [[north, nroth]]",
            ErrorKind::Unknown,
            "line 2",
            "`north`",
        ),
        (
            "commodities: [bread]\nentities: [{name: a, demand: {braed: 1}}]",
            ErrorKind::Unknown,
            "line 2",
            "`bread`",
        ),
        (
            "entities:\n  - name: a\n  - name: a",
            ErrorKind::Repeated,
            "line 3",
            "`a`",
        ),
        (
            "entities:\n  - name: a\n    supply: 1\n    supply: 2",
            ErrorKind::Repeated,
            "line 4",
            "`supply`",
        ),
        (
            "{\"entities\": [{\"name\": \"a\",\n\"name\": \"b\"}]}",
            ErrorKind::Repeated,
            "line 2",
            "`name`",
        ),
        (
            "entities: [{name: a, supply: -1}]",
            ErrorKind::Number,
            "line 1",
            "negative",
        ),
        (
            "entities: [{name: a, supply: 1/0}]",
            ErrorKind::Number,
            "line 1",
            "1/0",
        ),
        (
            "entities: [{name: a, supply: .inf}]",
            ErrorKind::Number,
            "line 1",
            ".inf",
        ),
        (
            "entities: [{name: Zürich}]\nlinks: [[Zu\u{308}rich, Zürich]]",
            ErrorKind::Unknown,
            "line 2",
            "Zu\\u{308}rich",
        ),
        (
            "version: 5\nfuture: 1",
            ErrorKind::Invalid,
            "line 1",
            "version `5`",
        ),
    ];
    for (text, kind, place, part) in cases {
        let error = parse_model(text).unwrap_err();
        assert!(
            error.kind() == kind
                && error.place().unwrap().starts_with(place)
                && error.to_string().contains(part),
            "{text}: {error:?}"
        );
    }
}

#[test]
fn names_and_numbers_are_as_typed() {
    let model = parse_model("entities: [{name: no, demand: 0.1}, {name: 007, demand: 1/3}, {name: 1.0, demand: 1.0000000000000000000000001}]").unwrap();
    assert_eq!(
        [0, 1, 2].map(|entity| model.entity_name(entity)),
        ["no", "007", "1.0"]
    );
    let demands = [0, 1, 2].map(|entity| model.demand(entity, 0).to_string());
    assert_eq!(
        demands,
        [
            "1/10",
            "1/3",
            "10000000000000000000000001/10000000000000000000000000"
        ]
    );
}

#[test]
fn a_legacy_encoding_is_guessed_and_a_stray_byte_spoils_only_itself() {
    let folder = tempfile::tempdir().unwrap();
    let first_name = |bytes: &[u8]| {
        std::fs::write(folder.path().join("entities.csv"), bytes).unwrap();
        std::fs::write(folder.path().join("links.csv"), "from,to\n").unwrap();
        let loaded = io::read_model(folder.path(), &Default::default()).unwrap();
        assert!(!loaded.notes.is_empty());
        loaded.model.entity_name(0).to_owned()
    };

    assert_eq!(first_name(b"name\n\xcc\xee\xf1\xea\xe2\xe0\n\xcd\xee\xe2\xee\xf1\xe8\xe1\xe8\xf0\xf1\xea\n\xca\xe0\xe7\xe0\xed\xfc\n"), "Москва");
    assert_eq!(
        first_name(&["name\nZürich\nGenève\nKöln\n".as_bytes(), b"caf\xe9\n"].concat()),
        "Zürich"
    );
}

#[test]
fn a_name_is_suggested_only_when_it_is_near() {
    let remedy = |field: &str| {
        parse_model(&format!("entities: [{{name: a, {field}: 1}}]"))
            .unwrap_err()
            .remedy()
            .to_owned()
    };
    assert!(remedy("suply").contains("nearest") && !remedy("storage").contains("nearest"));
}
