//! Scale, tiers, remedies and regions, against repeated linear programs and brute force.

use coopnet::explain::{Axis, explain, region};
use coopnet::{Model, Rational, SolveOptions, Verdict, check};
use serde_json::json;

use crate::economies::*;
use crate::peers::{self, Program};

fn small(seed: u64) -> Model {
    economy(seed, 2 + seed as usize % 5, 1 + seed as usize % 2)
}

/// Each queue's slack: raise the least, hold those who can get no more, and go on.
fn slacks_by_repeated_programs(model: &Model) -> Vec<f64> {
    let numbers: Vec<_> = queues(model)
        .iter()
        .map(|(entity, commodity)| entity * model.commodity_count() + commodity)
        .collect();
    let mut held = vec![None; pairs(model).len()];
    let highest = |held: &[Option<f64>], raised: &dyn Fn(usize) -> bool, floor: f64| {
        let mut program = Program::new(model);
        let level = program.free();
        program.serve(model, |pair, demand| match held[pair] {
            None if raised(pair) => (demand, vec![(level, 1.0)]),
            other => (demand + other.unwrap_or(floor) - 1e-7, Vec::new()),
        });
        program.most(&vec![(level, 1.0)]).unwrap()
    };
    while numbers.iter().any(|pair| held[*pair].is_none()) {
        let level = highest(&held, &|_| true, 0.0);
        let is_stuck = |pair: &&usize| {
            held[**pair].is_none() && highest(&held, &|other| other == **pair, level) < level + 1e-3
        };
        numbers
            .iter()
            .filter(is_stuck)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|pair| held[*pair] = Some(level));
    }
    held.into_iter().flatten().collect()
}

#[test]
fn tiers_agree_with_repeated_programs() {
    for seed in 0..120 {
        let model = small(seed);
        let found = explain(&model, &exactly()).unwrap();
        let balanced = coopnet::balanced_policy(&model, &SolveOptions::default()).unwrap();
        assert_eq!(
            verified(&model, &solution_json(&model, &balanced)),
            Ok(()),
            "seed {seed}"
        );
        assert!(
            found
                .tiers
                .is_sorted_by(|low, high| low.slack.upper < high.slack.lower),
            "seed {seed}"
        );
        for (queue, wanted) in queues(&model)
            .into_iter()
            .zip(slacks_by_repeated_programs(&model))
        {
            let slack = &found
                .tiers
                .iter()
                .find(|tier| tier.queues.contains(&queue))
                .unwrap()
                .slack
                .lower;
            assert_close(slack.to_f64(), wanted, 1e-3, seed);
            assert_eq!(
                received(&model, &balanced.policy, queue) - model.demand(queue.0, queue.1),
                *slack,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn scale_shortfall_and_margins_alone_agree_with_clarabel() {
    for seed in 0..120 {
        let document = document(
            seed,
            if seed % 10 < 2 { 40 } else { 4 },
            1 + seed as usize % 3,
        );
        let whole = model(&document);
        let found = explain(&whole, &SolveOptions::default()).unwrap();
        let Some(scale) = &found.max_scale else {
            continue;
        };
        let mut program = Program::new(&whole);
        let level = program.free();
        program.serve(&whole, |_, demand| (0.0, vec![(level, demand)]));
        assert_close(
            scale.value(),
            program.most(&vec![(level, 1.0)]).unwrap(),
            1e-6,
            seed,
        );

        let mut program = Program::new(&whole);
        let lacks: Vec<_> = pairs(&whole)
            .iter()
            .map(|_| (program.positive(), -1.0))
            .collect();
        program.serve(&whole, |pair, demand| (demand, vec![lacks[pair]]));
        assert_close(
            found
                .shortfall
                .as_ref()
                .map_or(0.0, |shortfall| shortfall.total.to_f64()),
            -program.most(&lacks).unwrap(),
            1e-6,
            seed,
        );
        assert_eq!(
            found.shortfall.is_some(),
            found.check.verdict == Verdict::Unsustainable
        );

        let (added, raised) = found.supply_trial.as_ref().unwrap();
        let mut richer = document.clone();
        let supply = whole.supply(added.entity, added.commodity) + &added.amount;
        richer["entities"][added.entity]["supply"][whole.commodity_name(added.commodity)] =
            supply.to_string().into();
        assert_close(raised.value(), peers::margin(&model(&richer)), 1e-6, seed);
        let highest = found
            .supply_prices
            .iter()
            .map(|each| &each.price)
            .max()
            .unwrap();
        assert!(
            raised.lower <= &found.check.margin.as_ref().unwrap().upper + highest,
            "seed {seed}"
        );

        if let Some(margin) = &found.entities[0].margin_alone {
            let alone = model(
                &json!({"commodities": document["commodities"], "entities": [document["entities"][0]]}),
            );
            assert_close(margin.to_f64(), peers::margin(&alone), 1e-6, seed);
        }
    }
}

#[test]
fn the_best_link_is_the_best_of_all() {
    let mut helped = [0, 0];
    for seed in 0..120 {
        let document = document(seed, 5, 1 + seed as usize % 2);
        let whole = economy(seed, 5, 1 + seed as usize % 2);
        let found = explain(&whole, &exactly()).unwrap();
        let (Some(margin), true) = (&found.check.margin, document["links"].is_array()) else {
            continue;
        };
        let with_link = |from: usize, to: usize| {
            let mut linked = document.clone();
            linked["links"]
                .as_array_mut()
                .unwrap()
                .push(json!([whole.entity_name(from), whole.entity_name(to)]));
            check(&model(&linked), &exactly())
                .unwrap()
                .margin
                .unwrap()
                .lower
        };
        let best = (0..25)
            .map(|link| with_link(link / 5, link % 5))
            .max()
            .unwrap();
        assert!(found.links.exhaustive, "seed {seed}");
        assert_eq!(
            found
                .links
                .best
                .first()
                .map_or(&margin.lower, |link| &link.margin.lower),
            &best,
            "seed {seed}"
        );
        found
            .links
            .best
            .iter()
            .for_each(|link| assert_eq!(link.margin.lower, with_link(link.from, link.to)));
        helped[usize::from(best > margin.lower)] += 1;
    }
    assert!(helped.iter().all(|count| *count >= 10), "{helped:?}");
}

fn vertices(corners: &[[i32; 2]]) -> Vec<[Rational; 2]> {
    corners
        .iter()
        .map(|corner| corner.map(Rational::from))
        .collect()
}

#[test]
fn the_papers_regions_have_their_vertices() {
    let slice = |name, x, y| {
        let model = example(name);
        region(
            &model,
            Axis::named(&model, x).unwrap(),
            Axis::named(&model, y).unwrap(),
            &SolveOptions::default(),
        )
        .unwrap()
    };
    let second = slice("paper-figure2", "1", "2");
    let third = slice("paper-figure3", "x", "y");
    assert_eq!(second.together, vertices(&[[0, 0], [5, 0], [0, 5]]));
    assert_eq!(second.alone, vertices(&[[0, 0], [2, 0], [2, 3], [0, 3]]));
    assert_eq!(third.together, vertices(&[[0, 0], [6, 0], [4, 4], [0, 6]]));
    assert_eq!(
        third.alone,
        [[0, 0], [12, 0], [8, 8], [0, 12]]
            .map(|corner| corner.map(|thirds| Rational::new(thirds, 3)))
    );
}

#[test]
fn regions_reach_as_far_as_clarabel_in_every_direction() {
    for seed in 0..80 {
        let model = small(seed);
        let [first, .., last] = queues(&model)[..] else {
            continue;
        };
        let [x, y] = [first, last].map(|(entity, commodity)| Axis::Queue { entity, commodity });
        let found = region(&model, x, y, &SolveOptions::default()).unwrap();
        let mut program = Program::new(&model);
        let across = program.positive();
        let up = program.positive();
        program.serve(&model, |pair, demand| match pairs(&model)[pair] {
            queue if queue == first => (0.0, vec![(across, 1.0)]),
            queue if queue == last => (0.0, vec![(up, 1.0)]),
            _ => (demand - 1e-8, Vec::new()),
        });
        assert!(found.complete);
        for (sine, cosine) in (0..=8).map(|step| (f64::from(step) * 0.196).sin_cos()) {
            let reach = found
                .together
                .iter()
                .map(|[x, y]| cosine * x.to_f64() + sine * y.to_f64())
                .reduce(f64::max);
            assert_close(
                reach.unwrap_or(-1.0),
                program
                    .most(&vec![(across, cosine), (up, sine)])
                    .unwrap_or(-1.0),
                1e-5,
                seed,
            );
        }
    }
}
