//! An exported model reads back whole, or a note says what the format cannot hold.

use coopnet::io::{self, ExportFormat, OutputFiles, ReadOptions, parse_model};
use coopnet::{EntityBuilder, Model, PlanBuilder};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::economies::*;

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
