//! Every kind of slope, against differences.

use std::collections::{BTreeMap, BTreeSet};

use coopnet::io::DemandRow;
use coopnet::{Model, Rational, Slopes};
use rand::RngExt;
use serde_json::{Value, json};

use crate::addresses::{address, full_document, numbers_by_row};
use crate::economies::*;

/// The document of every field, with numbers that make no ties.
fn perturbed(seed: u64) -> Value {
    let (mut document, rng) = (full_document(), &mut generator(seed));
    for path in numbers_by_row(&document) {
        let number = document.pointer_mut(&path).unwrap();
        let spread = if path.contains("efficiency") || path.contains("retention") {
            0.8..1.0
        } else if path.contains("demand") {
            0.2..1.0
        } else {
            0.3..2.0
        };
        *number = json!((number.as_f64().unwrap() * rng.random_range(spread) * 1e3).round() / 1e3);
    }
    document["entities"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|entity| _ = entity.as_object_mut().unwrap().remove("standalone_cost"));
    document
}

/// Checks each slope whose two differences agree, and counts those that are not 0 by their kind.
fn compare(
    model: &Model,
    slopes: &Slopes,
    answer: impl Fn(&Model) -> Option<f64>,
    tolerance: f64,
    seen: &mut BTreeMap<String, usize>,
) {
    let Some(middle) = answer(model) else { return };
    for own in &slopes.each {
        let difference = |step: f64| {
            let value = number(&format!("{:.9}", own.value * (1.0 + step)));
            let row = DemandRow::new(1).set(model, &own.address, value).unwrap();
            Some((answer(&row.apply(model).ok()?)? - middle) / (own.value * step))
        };
        let Some((below, above)) = difference(-1e-3).zip(difference(1e-3)) else {
            continue;
        };
        if (below - above).abs() <= tolerance * above.abs().max(1.0) {
            assert_close(own.slope, (below + above) / 2.0, tolerance, &own.address);
            let kind = own
                .address
                .split('.')
                .skip(1)
                .filter(|word| word.len() > 2)
                .collect::<Vec<_>>()
                .join(".");
            *seen.entry(kind).or_default() += usize::from(own.slope.abs() > tolerance);
        }
    }
}

fn margin_slopes(model: &Model) -> Slopes {
    let mut options = exactly();
    options.slopes = true;
    coopnet::check(model, &options).unwrap().slopes.unwrap()
}

#[test]
fn the_slopes_of_a_margin_are_its_differences() {
    let mut seen = BTreeMap::new();
    for seed in 0..30 {
        let margin =
            |model: &Model| Some(coopnet::check(model, &exactly()).unwrap().margin?.value());
        for model in [
            model(&perturbed(seed)),
            with_each_demand(&example("radios"), |demand| {
                demand * Rational::new(40 + seed as i64, 47)
            }),
        ] {
            compare(&model, &margin_slopes(&model), margin, 1e-3, &mut seen);
        }
    }
    for kind in ["demand", "supply", "run.output", "capacity", "efficiency"] {
        assert!(seen[kind] > 0, "{seen:?}");
    }
}

#[test]
fn the_slopes_of_a_bargain_are_its_differences() {
    let mut seen = BTreeMap::new();
    for seed in 0..60 {
        let model = model(&perturbed(seed));
        let mut options = coopnet::NashOptions::default();
        options.transfers = seed % 4 == 0;
        let log_product = |model: &Model| {
            let bargain = coopnet::nash(model, &options).unwrap();
            bargain
                .deal
                .filter(|deal| deal.gains.iter().all(|gain| *gain > Rational::new(1, 20)))
                .map(|deal| deal.log_product)
        };
        let mut asking = options.clone();
        asking.slopes = true;
        if let Some(slopes) = coopnet::nash(&model, &asking).unwrap().slopes {
            compare(&model, &slopes, log_product, 2e-2, &mut seen);
        }
    }
    for kind in [
        "demand",
        "supply",
        "shortage_price",
        "surplus_price",
        "run.output",
        "run.cost",
        "capacity",
        "efficiency",
        "cost",
    ] {
        assert!(
            seen.get(kind).is_some_and(|count| *count > 0),
            "{kind}: {seen:?}"
        );
    }
}

#[test]
fn every_address_that_plays_a_part_has_a_slope() {
    let document = full_document();
    let model = model(&document);
    let addresses = |plays: &dyn Fn(&str) -> bool| -> BTreeSet<_> {
        let paths = numbers_by_row(&document)
            .into_iter()
            .filter(|path| !path.contains("storage") && plays(path));
        paths.map(|path| address(&document, &path)).collect()
    };
    let listed = |slopes: Slopes| {
        slopes
            .each
            .into_iter()
            .map(|own| own.address)
            .collect::<BTreeSet<_>>()
    };

    assert_eq!(
        listed(margin_slopes(&model)),
        addresses(&|path| !path.contains("cost") && !path.contains("price"))
    );
    let mut options = coopnet::NashOptions::default();
    options.slopes = true;
    let lighter = with_each_demand(&model, |demand| demand / Rational::from(2));
    assert_eq!(
        listed(coopnet::nash(&lighter, &options).unwrap().slopes.unwrap()),
        addresses(&|_| true)
    );
}

#[test]
fn the_text_says_where_there_is_a_kink() {
    let desk = crate::desk::Desk::new();
    desk.write(
        "tied.yaml",
        "entities: [{name: a, demand: 1, supply: 2}, {name: b, demand: 1, supply: 2}]",
    );
    assert!(desk.run("check tied.yaml --slopes").out.contains("kink"));
    assert!(
        !desk
            .run("check paper-figure2.yaml --slopes")
            .out
            .contains("kink")
    );
}
