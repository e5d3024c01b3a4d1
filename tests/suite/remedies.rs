//! Each remedy that is printed, applied as printed, has the effect that it claims.

use coopnet::explain::explain;
use coopnet::report::{describe_explanation, describe_shortfall};
use coopnet::shortfall::{ShortfallOptions, shortfall};
use coopnet::{Rational, check};
use serde_json::{Value, json};

use crate::economies::*;
use crate::peers;

/// Networks with gains and losses. Some have little supply, so that relays are empty.
fn case(seed: u64) -> Value {
    let mut document = network(seed, 4, 1 + seed as usize % 2, true);
    if seed % 5 < 3 {
        for entity in &mut document["entities"].as_array_mut().unwrap()[1..] {
            entity["plans"] = json!([]);
        }
    }
    document
}

fn margin(document: &Value) -> Rational {
    let margin = check(&model(document), &exactly()).unwrap().margin;
    margin.map_or(Rational::ZERO, |margin| margin.lower)
}

fn unserved(document: &Value) -> Rational {
    let mut options = ShortfallOptions::default();
    options.exact = true;
    shortfall(&model(document), &options)
        .unwrap()
        .together
        .unserved
        .lower
}

/// The text in the place of each `{}`, if the line has this form.
fn fill<'a>(line: &'a str, form: &str) -> Option<Vec<&'a str>> {
    let mut pieces = form.split("{}");
    let mut rest = line.strip_prefix(pieces.next()?)?;
    let mut found = Vec::new();
    for piece in pieces {
        let (own, after) = match piece {
            "." => (rest.strip_suffix('.')?, ""),
            _ => rest.split_once(piece)?,
        };
        found.push(own);
        rest = after;
    }
    Some(found)
}

/// The decimal of `0.3333334 (1/3)`.
fn figure(text: &str) -> Rational {
    number(text.split(' ').next().unwrap())
}

/// Adds to a rate at a place such as `e1.k0`. No rate goes below 0.
fn add(document: &mut Value, field: &str, place: &str, amount: &Rational) {
    let (entity, commodity) = place.split_once('.').unwrap_or((place, "k0"));
    let rate = &mut document["entities"][entity[1..].parse::<usize>().unwrap()][field][commodity];
    let sum = number(rate.to_string().trim_matches('"')) + amount;
    *rate = sum.max(Rational::ZERO).to_string().into();
}

/// `None` if the list is cut to fit the screen.
fn with_amounts(document: &Value, field: &str, list: &str, sign: i32) -> Option<Value> {
    let mut changed = document.clone();
    for item in list.replace(" and ", ", ").split(", ") {
        let (amount, place) = item.split_once(" at ")?;
        add(
            &mut changed,
            field,
            place,
            &(figure(amount) * Rational::from(sign)),
        );
    }
    Some(changed)
}

fn with_one_way_link(document: &Value, from: &str, to: &str) -> Value {
    let mut changed = document.clone();
    let links = changed["links"].as_array_mut().unwrap();
    if document["undirected"] == true {
        for mut back in links.clone().into_iter().filter(|link| link["from"] != "*") {
            (back["from"], back["to"]) = (back["to"].clone(), back["from"].clone());
            links.push(back);
        }
    }
    links.push(json!([from, to]));
    changed["undirected"] = false.into();
    changed
}

fn with_no_limit(document: &Value, link: usize) -> Value {
    let mut changed = document.clone();
    changed["links"][link - 1]["capacity"] = Value::Null;
    changed
}

fn with_each_new_link(document: &Value) -> impl Iterator<Item = Value> {
    (0..16).map(|at| with_one_way_link(document, &format!("e{}", at / 4), &format!("e{}", at % 4)))
}

#[track_caller]
fn assert_shown(found: &Rational, shown: &str, line: &str) {
    assert_close(found.to_f64(), figure(shown).to_f64(), 1e-6, line);
}

/// Follows one line of an explanation. Returns its kind, if it is a remedy.
fn follow(document: &Value, line: &str) -> Option<&'static str> {
    let before = margin(document);
    if let Some(parts) = fill(line, "Add {} of supply a slot{}: {}.") {
        assert_close(
            figure(parts[0]).to_f64(),
            peers::least_supply(document),
            2e-6,
            line,
        );
        assert!(
            unserved(&with_amounts(document, "supply", parts[2], 1)?).is_zero(),
            "{line}"
        );
        if parts[1].is_empty() {
            return Some("supply that gains");
        }
        assert!(
            unserved(&with_amounts(document, "demand", parts[2], -1)?).is_zero(),
            "{line}"
        );
        return Some("supply or demand");
    }
    if let Some(parts) = fill(line, "Or shed {} of demand a slot: {}.") {
        assert_shown(&unserved(document), parts[0], line);
        assert!(
            unserved(&with_amounts(document, "demand", parts[1], -1)?).is_zero(),
            "{line}"
        );
        return Some("demand");
    }
    if let Some(parts) = fill(line, "All demand can {} to {} times its size.") {
        let scaled = with_each_demand(&model(document), |demand| demand * figure(parts[1]));
        assert!(
            !check(&scaled, &exactly())
                .unwrap()
                .margin?
                .lower
                .is_negative(),
            "{line}"
        );
        return Some("scale");
    }
    if let Some(parts) = fill(
        line,
        "Supply has its highest price at {}: a unit adds at most {} to the margin.",
    ) {
        let mut richer = document.clone();
        add(
            &mut richer,
            "supply",
            parts[0].split([',', ' ']).next()?,
            &Rational::ONE,
        );
        assert!(margin(&richer) - before <= figure(parts[1]), "{line}");
        return Some("price");
    }
    if let Some(parts) = fill(line, "With one more unit at {}, the margin is {}.") {
        let mut richer = document.clone();
        add(&mut richer, "supply", parts[0], &Rational::ONE);
        assert_shown(&margin(&richer), parts[1], line);
        return Some("unit");
    }
    if let Some(parts) = fill(
        line,
        "With enough capacity on link {}, {}, the margin is {}.",
    ) {
        assert_shown(
            &margin(&with_no_limit(document, parts[0].parse().unwrap())),
            parts[2],
            line,
        );
        return Some("capacity");
    }
    if let Some(parts) = fill(line, "A link from {} to {} raises the margin to {}.") {
        assert_shown(
            &margin(&with_one_way_link(document, parts[0], parts[1])),
            parts[2],
            line,
        );
        return Some("link");
    }
    line.starts_with("No single new link").then(|| {
        assert!(
            with_each_new_link(document).all(|linked| margin(&linked) == before),
            "{line}"
        );
        "no link"
    })
}

#[test]
fn what_explain_prints_can_be_followed() {
    let mut counts = std::collections::BTreeMap::<_, usize>::new();
    for seed in 0..200 {
        let document = case(seed);
        let whole = model(&document);
        let found = explain(&whole, &Default::default()).unwrap();
        for line in describe_explanation(&whole, &found).lines() {
            *counts.entry(follow(&document, line)).or_default() += 1;
        }

        if let Some(best) = found.links.best.first().filter(|_| found.links.exhaustive) {
            let of_all = with_each_new_link(&document)
                .map(|linked| margin(&linked))
                .max();
            assert_eq!(of_all.as_ref(), best.margin.exact(), "seed {seed}");
        }
    }
    assert!(
        counts.len() == 10 && counts.values().all(|count| *count >= 3),
        "{counts:?}"
    );
}

#[test]
fn what_shortfall_prints_can_be_followed_and_nothing_else_beats_it() {
    let mut options = ShortfallOptions::default();
    options.new_links = true;
    let mut followed = [0, 0];
    for seed in 0..200 {
        let document = case(seed);
        let whole = model(&document);
        let found = shortfall(&whole, &options).unwrap();
        let text = describe_shortfall(&whole, &[], &found);
        let tables = text
            .split_once("one at a time:")
            .map_or("", |(_, rest)| rest);
        for line in tables.lines().filter(|line| line.ends_with('%')) {
            let words: Vec<_> = line.split_whitespace().collect();
            let changed = match words[..] {
                ["link", link, ..] => {
                    with_no_limit(&document, link.trim_end_matches(',').parse().unwrap())
                }
                _ => with_one_way_link(&document, words[0], words[2]),
            };
            assert_shown(&unserved(&changed), words[words.len() - 2], line);
            followed[usize::from(words[0] == "link")] += 1;
        }

        let links = document["links"].as_array().unwrap().len();
        let linked: Vec<_> = with_each_new_link(&document).collect();
        let lifted = (1..=links)
            .map(|link| with_no_limit(&document, link))
            .collect();
        for (remedies, all) in [(found.new_links, linked), (found.upgrades, lifted)] {
            let remedies = remedies.unwrap();
            let best = remedies
                .best
                .first()
                .map_or(&found.together.unserved, |best| &best.unserved);
            assert!(remedies.exhaustive, "seed {seed}");
            assert_eq!(
                all.iter().map(unserved).min().as_ref(),
                best.exact(),
                "seed {seed}"
            );
        }
    }
    assert!(followed.iter().all(|count| *count >= 20), "{followed:?}");
}
