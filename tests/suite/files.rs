//! Files as people save them, and round trips through our own.

use std::path::Path;

use coopnet::io::{
    self, DecimalMark, ExportFormat, ImportOptions, Loaded, OutputFiles, ReadOptions, parse_model,
};
use coopnet::{EntityBuilder, ErrorKind, Model, PlanBuilder};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::economies::*;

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
            "version: 3\nfuture: 1",
            ErrorKind::Invalid,
            "line 1",
            "version `3`",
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

fn awkward(seed: u64) -> Model {
    let rng = &mut generator(seed);
    let mut names = [
        "no",
        "007",
        "1.0",
        "1e3",
        "null",
        "~",
        "*",
        "all",
        "name",
        "a,b",
        "a;b",
        "a\tb",
        "say \"hi\"",
        "it's",
        "two\nlines",
        "cr\r\nlf",
        "<b>&amp;",
        "=1+1",
        "'=1+1",
        "+x",
        "-x",
        "@x",
        " padded ",
        "#hash",
        "a: b",
        "[x]",
        "Zürich",
        "東京",
        "\u{1b}[31m",
        "a.b",
        "A.B",
        "sep=;",
        "\\n",
        "1,234",
        "line\u{2028}  sep",
        "nel\u{85} x",
    ];
    let numbers = [
        "0",
        "1",
        "0.1",
        "1/3",
        "2.5e-30",
        "1e40",
        "1234.567",
        "1.234",
        "1000",
        "12345678901234567890.1234567",
    ];
    let amount = |rng: &mut Generator| number(numbers.choose(rng).unwrap());
    names.shuffle(rng);
    let commodities = &names[10..11 + seed as usize % 3];
    let mut builder = Model::builder().commodities(commodities.iter().copied());
    for name in &names[..5] {
        let mut entity = EntityBuilder::new(*name);
        for commodity in commodities {
            entity = entity
                .demand_of(*commodity, amount(rng))
                .supply_of(*commodity, amount(rng));
        }
        for plan in &names[20..20 + rng.random_range(0..3)] {
            entity = entity.plan(
                PlanBuilder::named(*plan)
                    .cost(amount(rng))
                    .output_of(*commodities.choose(rng).unwrap(), amount(rng)),
            );
        }
        builder = builder.entity(match rng.random_range(0..4) {
            0 => entity.weight(number("2/3")).standalone_cost(amount(rng)),
            1 => entity.shortage_price_of(commodities[0], amount(rng)),
            _ => entity,
        });
        builder = builder.link(*name, *names[..5].choose(rng).unwrap());
    }
    // Beside an entity named `*`, tables must spell the complete graph out.
    if seed.is_multiple_of(7) && !names[..5].contains(&"*") {
        builder.link_all()
    } else {
        builder
    }
    .build()
    .unwrap()
}

fn exported(model: &Model, format: ExportFormat) -> (String, Vec<String>) {
    let mut text = Vec::new();
    let notes = io::export(&mut text, model, format, &Default::default()).unwrap();
    (String::from_utf8(text).unwrap(), notes)
}

#[test]
fn awkward_models_survive_all_three_forms() {
    for seed in 0..300 {
        let model = awkward(seed);
        for format in [ExportFormat::Yaml, ExportFormat::Json] {
            let (text, _) = exported(&model, format);
            assert!(!text.contains('\u{1b}'));
            assert_eq!(parse_model(&text).unwrap(), model, "{text}");
        }
        let folder = tempfile::tempdir().unwrap();
        let mut files = OutputFiles::default();
        io::write_tables(&mut files, folder.path(), &model)
            .and_then(|()| files.commit())
            .unwrap();
        let table = std::fs::read_to_string(folder.path().join("entities.csv")).unwrap();
        assert!(
            !table.contains("\n=") && !table.contains("\n\"="),
            "{table}"
        );
        let again = io::read_model(folder.path(), &ReadOptions::default())
            .map(|loaded| loaded.model)
            .map_err(|error| error.to_string());
        assert!(
            again.as_ref() == Ok(&model),
            "seed {seed}: {:?}\n{table}",
            again.err()
        );
    }
}

#[test]
fn a_number_that_a_format_cannot_hold_is_noted() {
    let [long, thirds] = ["0.1234567890123456789012345", "1/3"].map(|demand| {
        parse_model(&format!(
            "entities: [{{name: a, demand: {demand}, supply: 1}}]"
        ))
        .unwrap()
    });
    for format in [ExportFormat::Lp, ExportFormat::Mps] {
        assert!(
            exported(&long, format)
                .1
                .concat()
                .contains("cannot be held exactly")
        );
        assert!(
            !exported(&thirds, format)
                .1
                .concat()
                .contains("cannot be held exactly")
        );
    }
    assert_eq!(
        exported(&example("bandwidth"), ExportFormat::Dot)
            .0
            .matches("bottleneck")
            .count(),
        2
    );
}

fn import(folder: &Path, name: &str, text: &str, options: &ImportOptions) -> Model {
    std::fs::write(folder.join(name), text).unwrap();
    io::import_graph(folder.join(name), options).unwrap().model
}

#[test]
fn every_graph_format_gives_the_same_model() {
    let graphs = [
        (
            "g.graphml",
            "<graphml><key id='l' for='node' attr.name='label'/><key id='d' for='node' attr.name='demand'/><graph edgedefault='undirected'>\
             <node id='0'><data key='l'>A&amp;B</data><data key='d'>0.1</data></node><node id='1'><data key='l'>C</data></node>\
             <edge source='0' target='1'/><edge source='0' target='1'/><edge source='1' target='1'/></graph></graphml>",
        ),
        (
            "g.gml",
            "graph [ node [ id 0 label \"A&amp;B\" demand 0.1 ] node [ id 1 label \"C\" ] edge [ source 0 target 1 ] edge [ source 1 target 1 ] ]",
        ),
        (
            "edges.json",
            r#"{"directed": false, "nodes": [{"id": 0, "name": "A&B", "demand": 0.1}, {"id": 1, "name": "C"}], "edges": [{"source": 0, "target": 1}]}"#,
        ),
        (
            "links.json",
            r#"{"nodes": [{"id": "A&B", "demand": 0.1}, {"id": "C"}], "links": [{"source": "C", "target": "A&B"}]}"#,
        ),
    ];
    let wanted = parse_model("{entities: [{name: A&B, demand: 0.1, supply: 3}, {name: C, demand: 2, supply: 3}], links: [[A&B, C], [C, A&B]]}").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut options = ImportOptions::default();
    options.each_demand = 2.into();
    options.each_supply = 3.into();
    graphs.iter().for_each(|(name, text)| {
        assert_eq!(
            import(folder.path(), name, text, &options),
            wanted,
            "{name}"
        )
    });

    let edges = "# a comment\nA&B C\nA&B\tC\nC C\n";
    assert!(!import(folder.path(), "g.txt", edges, &options).may_serve(1, 0));
    std::fs::write(folder.path().join("sites.csv"), "name,demand\nA&B,0.1\n").unwrap();
    options.undirected = true;
    options.entities = Some(folder.path().join("sites.csv"));
    assert_eq!(import(folder.path(), "g.txt", edges, &options), wanted);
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
