//! One function for each reader. None may panic, and what is read must survive a round trip.

use std::path::PathBuf;

use coopnet::io::{self, ExportFormat};
use coopnet::{Model, Rational};

fn file(name: &str, bytes: &[u8]) -> PathBuf {
    thread_local!(static FOLDER: tempfile::TempDir = tempfile::tempdir().unwrap());
    let path = FOLDER.with(|folder| folder.path().join(name));
    std::fs::write(&path, bytes).unwrap();
    path
}

fn round_trip(model: coopnet::Result<Model>) {
    let Ok(model) = model.map_err(|error| error.to_string()) else {
        return;
    };
    for format in [ExportFormat::Yaml, ExportFormat::Json] {
        let mut text = Vec::new();
        io::export(&mut text, &model, format, &Default::default()).unwrap();
        assert_eq!(
            io::parse_model(str::from_utf8(&text).unwrap()).unwrap(),
            model
        );
    }
}

fn graph(name: &str, bytes: &[u8]) {
    round_trip(io::import_graph(file(name, bytes), &Default::default()).map(|loaded| loaded.model));
}

pub fn number(bytes: &[u8]) {
    if let Ok(number) = String::from_utf8_lossy(bytes).parse::<Rational>() {
        assert!(number.to_f64().is_finite());
        assert!(
            number
                .to_string()
                .parse::<Rational>()
                .ok()
                .is_none_or(|again| again == number)
        );
    }
}

pub fn document(bytes: &[u8]) {
    round_trip(io::parse_model(&String::from_utf8_lossy(bytes)));
}

/// The three tables of a folder, with `~` between them.
pub fn tables(bytes: &[u8]) {
    let mut parts = bytes.splitn(3, |byte| *byte == b'~');
    let entities = file("entities.csv", parts.next().unwrap_or_default());
    file("links.csv", parts.next().unwrap_or(b"from,to"));
    file("plans.csv", parts.next().unwrap_or(b"entity,plan,cost"));
    let loaded = io::read_model(entities.parent().unwrap(), &Default::default());
    round_trip(loaded.map(|loaded| loaded.model));
}

pub fn demands(bytes: &[u8]) {
    demand_rows(file("demands.csv", bytes));
}

fn demand_rows(path: PathBuf) {
    let model = io::parse_model("entities: [{name: a}, {name: b}, {name: 1}]").unwrap();
    let table = io::DemandTable::open(path, &model, &Default::default());
    for row in table.into_iter().flatten().flatten() {
        _ = row.apply(&model);
    }
}

pub fn gml(bytes: &[u8]) {
    graph("graph.gml", bytes);
}

pub fn edge_list(bytes: &[u8]) {
    graph("graph.txt", bytes);
}

pub fn graphml(bytes: &[u8]) {
    graph("graph.graphml", bytes);
}

pub fn gexf(bytes: &[u8]) {
    graph("graph.gexf", bytes);
}

pub fn pajek(bytes: &[u8]) {
    graph("graph.net", bytes);
}

pub fn matrix_market(bytes: &[u8]) {
    graph("graph.mtx", bytes);
}

pub fn dimacs(bytes: &[u8]) {
    graph("graph.min", bytes);
}

/// The bytes are a whole workbook, of whichever kind they say.
pub fn workbook(bytes: &[u8]) {
    // The reader catches calamine's panics, and libFuzzer's hook would abort first. Others still abort.
    std::panic::set_hook(Box::new(|_| {}));
    let loaded = io::read_model(file("model.xlsx", bytes), &Default::default());
    round_trip(loaded.map(|loaded| loaded.model));
    demand_rows(file("demands.xlsx", bytes));
}
