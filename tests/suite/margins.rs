//! The margin, against independent answers.

use std::time::Duration;

use coopnet::io::parse_model;
use coopnet::{Control, EntityBuilder, Model, Rational, SolveOptions, Solver, Verdict, check};
use petgraph::graph::{DiGraph, NodeIndex};
use rand::RngExt;

use crate::economies::*;
use crate::peers;

fn capacity(model: &Model, entity: usize) -> Rational {
    let best = model
        .plans(entity)
        .iter()
        .flat_map(|plan| plan.output())
        .map(|(_, rate)| rate.clone())
        .max();
    best.unwrap_or_default() + model.supply(entity, 0)
}

/// The least ratio over all subsets, and the largest subset that has it.
fn by_subsets(model: &Model) -> Option<(Rational, Vec<usize>)> {
    let all = queues(model);
    let ratio = |mask: usize| {
        let set: Vec<_> = (0..all.len())
            .filter(|bit| mask >> bit & 1 == 1)
            .map(|bit| all[bit].0)
            .collect();
        let reach = (0..model.entity_count())
            .filter(|producer| set.iter().any(|queue| model.may_serve(*producer, *queue)));
        let need: Rational = set.iter().map(|queue| model.demand(*queue, 0)).sum();
        (
            (reach
                .map(|producer| capacity(model, producer))
                .sum::<Rational>()
                - need)
                / Rational::from(set.len()),
            set,
        )
    };
    (1..1 << all.len())
        .map(ratio)
        .min_by_key(|(ratio, set)| (ratio.clone(), std::cmp::Reverse(set.len())))
}

#[test]
fn one_commodity_agrees_with_all_subsets() {
    for seed in 0..600 {
        let model = economy(seed, 1 + seed as usize % 8, 1);
        // Wide numbers take the flow through 128-bit and big integers.
        let nudge = number(["1", "1.000000000000000001", "1e-60"][seed as usize % 3]);
        let model = with_each_demand(&model, |demand| demand * &nudge);
        let mut options = SolveOptions::default();
        options.solver = [
            Solver::Auto,
            Solver::Auto,
            Solver::Auto,
            Solver::Interior,
            Solver::Simplex,
        ][seed as usize % 5];
        for answer in [
            proved_policy(&model, &options).check,
            check(&model, &options).unwrap(),
        ] {
            let set = answer.bottleneck.iter().map(|queue| queue.entity).collect();
            assert_eq!(
                answer
                    .margin
                    .map(|margin| (margin.exact().unwrap().clone(), set)),
                by_subsets(&model),
                "seed {seed}"
            );
        }
    }
}

/// Whether petgraph's flow meets every demand plus `level`. `scale` makes all amounts whole.
fn is_served(model: &Model, level: &Rational, scale: &Rational) -> bool {
    let count = model.entity_count();
    let whole =
        |amount: Rational| (amount * scale).to_string().parse::<i64>().unwrap().max(0) as u64;
    let needs: Vec<_> = (0..count)
        .map(|entity| {
            if model.demand(entity, 0).is_zero() {
                0
            } else {
                whole(level + model.demand(entity, 0))
            }
        })
        .collect();
    let source = 2 * count;
    let sink = 2 * count + 1;
    let ends = (0..count).flat_map(|entity| {
        [
            (source, entity, whole(capacity(model, entity))),
            (count + entity, sink, needs[entity]),
        ]
    });
    let links = (0..count).flat_map(|from| {
        model
            .consumers(from)
            .map(move |to| (from, count + to, 1 << 50))
    });
    let graph = DiGraph::<(), u64>::from_edges(
        ends.chain(links)
            .map(|(from, to, room)| (from as u32, to as u32, room)),
    );
    petgraph::algo::dinics(&graph, NodeIndex::new(source), NodeIndex::new(sink)).0
        == needs.iter().sum::<u64>()
}

#[track_caller]
fn assert_agrees_with_petgraph(model: &Model, seed: u64) {
    let answer = proved_policy(model, &SolveOptions::default()).check;
    let margin = answer.margin.unwrap().lower;
    let scale = Rational::from(2000 * answer.bottleneck.len());
    assert!(is_served(model, &margin, &scale), "seed {seed}");
    assert!(
        !is_served(model, &(&margin + Rational::ONE / &scale), &scale),
        "seed {seed}"
    );
}

#[test]
fn one_commodity_agrees_with_petgraph() {
    for seed in 0..40 {
        assert_agrees_with_petgraph(&economy(seed, 40 + 5 * seed as usize, 1), seed);
    }
}

/// A grid, a ring with chords or a chain, where demand is close to supply everywhere.
fn tight_network(seed: u64, count: usize) -> Model {
    let rng = &mut generator(seed);
    let width = count.isqrt();
    let mut builder = Model::builder();
    for entity in 0..count {
        let spread = [100, 500, 999][seed as usize / 3 % 3];
        let mut rate = |chance| {
            Rational::new(
                rng.random_range(1000 - spread..=1000 + spread)
                    * i64::from(rng.random_bool(chance)),
                100,
            )
        };
        builder = builder.entity(
            EntityBuilder::new(entity.to_string())
                .demand(rate(0.999))
                .supply(rate(0.999)),
        );
        let others = match seed % 3 {
            0 => vec![
                entity + 1,
                entity + count - 1,
                entity + width,
                entity + count - width,
            ],
            1 => (0..4)
                .map(|_| rng.random_range(0..count))
                .chain([entity + 1])
                .collect(),
            _ => vec![entity + 1, entity + count - 1],
        };
        builder = others.into_iter().fold(builder, |builder, other| {
            builder.link((other % count).to_string(), entity.to_string())
        });
    }
    builder.build().unwrap()
}

#[test]
fn large_tight_networks_are_proved() {
    for seed in 0..18 {
        let model = tight_network(seed, 6400);
        let answer = proved_policy(&model, &SolveOptions::default()).check;
        assert_eq!(
            answer,
            check(&model, &SolveOptions::default()).unwrap(),
            "seed {seed}"
        );
    }
}

/// Rates that dwarf their differences start the flow from a spanning forest.
#[test]
fn level_economies_agree_with_petgraph() {
    for seed in 0..12 {
        let rng = &mut generator(seed);
        let count = 300;
        let mut builder = Model::builder();
        for entity in 0..count {
            let mut rate = || 1_000_000 + rng.random_range(0..10);
            builder = builder.entity(
                EntityBuilder::new(entity.to_string())
                    .demand(rate())
                    .supply(rate()),
            );
        }
        for (entity, step) in
            (0..count).flat_map(|entity| [(entity, 1), (entity, [1, 17][seed as usize % 2])])
        {
            for (from, to) in [(entity, entity + step), (entity + step, entity)] {
                if entity + step < count && rng.random_bool([1.0, 0.9, 0.6][seed as usize % 3]) {
                    builder = builder.link(from.to_string(), to.to_string());
                }
            }
        }
        assert_agrees_with_petgraph(&builder.build().unwrap(), seed);
    }
}

/// Past 2,000 rows the search takes long strides.
#[test]
fn a_large_program_is_proved_and_agrees_with_its_exact_solve() {
    let model = economy(1, 450, 4);
    let rounded = proved_policy(&model, &SolveOptions::default())
        .check
        .margin
        .unwrap();
    let exact = proved_policy(&model, &exactly()).check.margin.unwrap();
    assert!(
        rounded.lower <= exact.lower && exact.lower == exact.upper && exact.upper <= rounded.upper
    );
}

#[test]
fn a_long_chain_carries_its_surplus_either_way() {
    const LENGTH: usize = 50_000;
    for is_reversed in [false, true] {
        // The first half has 2 to spare each, and the last entity needs half of all that.
        let entity = |at: usize| {
            let place = if is_reversed { LENGTH - 1 - at } else { at };
            let demand = 1_000_000 + usize::from(place == LENGTH - 1) * LENGTH / 2;
            EntityBuilder::new(place.to_string())
                .demand(demand)
                .supply(1_000_000 + 2 * usize::from(place < LENGTH / 2))
        };
        let builder = (0..LENGTH).fold(Model::builder(), |builder, at| builder.entity(entity(at)));
        let builder = (1..LENGTH).fold(builder, |builder, at| {
            builder.link((at - 1).to_string(), at.to_string())
        });
        let answer = check(&builder.build().unwrap(), &SolveOptions::default()).unwrap();
        assert_eq!(
            (answer.margin.unwrap().lower, answer.bottleneck.len()),
            (Rational::new(1, 2), LENGTH)
        );
    }
}

#[test]
fn several_commodities_agree_with_microlp_and_clarabel() {
    for seed in 0..200 {
        let size = if seed % 8 == 0 {
            45
        } else {
            1 + seed as usize % 7
        };
        let model = economy(seed, size, 2 + seed as usize % 3);
        let mut simplex = SolveOptions::default();
        simplex.solver = Solver::Simplex;
        let [default, simplex, exact] = [SolveOptions::default(), simplex, exactly()]
            .map(|options| proved_policy(&model, &options).check.margin);
        let Some(exact) = exact else { continue };
        let exact = exact.exact().unwrap();
        assert_close(exact.to_f64(), peers::margin(&model), 1e-6, seed);
        for bounds in [default.unwrap(), simplex.unwrap()] {
            assert!(
                bounds.lower <= *exact && *exact <= bounds.upper,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_boundary_and_both_its_sides_are_told_apart() {
    let mut tried = 0;
    for seed in 0..160 {
        let model = economy(
            seed,
            if seed % 5 == 0 { 40 } else { 5 },
            1 + seed as usize % 3,
        );
        let Some(margin) = check(&model, &exactly())
            .unwrap()
            .margin
            .map(|margin| margin.lower)
        else {
            continue;
        };
        if queues(&model)
            .iter()
            .any(|(entity, commodity)| !(&margin + model.demand(*entity, *commodity)).is_positive())
        {
            continue;
        }
        tried += 1;
        for (shift, verdict) in [
            ("-1e-30", Verdict::Sustainable),
            ("0", Verdict::Boundary),
            ("1e-30", Verdict::Unsustainable),
        ] {
            let moved = with_each_demand(&model, |demand| {
                if demand.is_zero() {
                    Rational::ZERO
                } else {
                    demand + &margin + number(shift)
                }
            });
            assert_eq!(
                proved_policy(&moved, &SolveOptions::default())
                    .check
                    .verdict,
                verdict,
                "seed {seed}"
            );
        }
    }
    assert!(tried >= 60, "only {tried} economies");
}

#[test]
fn rates_may_differ_by_twelve_orders() {
    for seed in 0..40 {
        let mut document = document(seed, if seed % 2 == 0 { 40 } else { 6 }, 3);
        for (position, entity) in document["entities"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .enumerate()
        {
            // Either one commodity is in other units, or every third entity is a giant.
            let grow = |rates: &mut serde_json::Value| {
                let chosen = rates
                    .as_object_mut()
                    .unwrap()
                    .iter_mut()
                    .filter(|(name, _)| {
                        if seed % 4 < 2 {
                            *name == "k0"
                        } else {
                            position % 3 == 0
                        }
                    });
                chosen.for_each(|(_, rate)| *rate = format!("{rate}e12").into());
            };
            grow(&mut entity["demand"]);
            grow(&mut entity["supply"]);
            entity["plans"]
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .for_each(|plan| grow(&mut plan["output"]));
        }
        let model = model(&document);
        let [default, exact] = [SolveOptions::default(), exactly()]
            .map(|options| proved_policy(&model, &options).check);
        assert_eq!(default.verdict, exact.verdict, "seed {seed}");
    }
}

#[test]
fn a_time_limit_leaves_true_bounds() {
    for seed in 0..30 {
        let model = economy(seed, 50, 1 + seed as usize % 3);
        let mut options = SolveOptions::default();
        options.control = Control::default().time_limit(Duration::ZERO);
        let cut = coopnet::policy(&model, &options).unwrap();
        let exact = check(&model, &exactly()).unwrap().margin.unwrap().lower;
        assert_eq!(
            verified(&model, &solution_json(&model, &cut)),
            Ok(()),
            "seed {seed}"
        );
        let bounds = cut.check.margin.unwrap();
        assert!(
            bounds.lower <= exact && exact <= bounds.upper,
            "seed {seed}"
        );
    }
}

#[test]
fn all_pairs_counts_a_pair_with_no_demand() {
    let model = parse_model("entities: [{name: a, demand: 1, supply: 3}, {name: b}]").unwrap();
    assert_eq!(
        proved_policy(&model, &exactly()).check.verdict,
        Verdict::Sustainable
    );
    assert_eq!(
        proved_policy(&model.all_pairs(), &exactly()).check.verdict,
        Verdict::Boundary
    );
}

#[test]
fn an_exact_answer_survives_a_program_that_is_loose_almost_everywhere() {
    let mut document = document(3, 400, 3);
    document["entities"]
        .as_array_mut()
        .unwrap()
        .push(serde_json::json!({"name": "stranded", "demand": {"k0": 50}}));
    assert_eq!(
        proved_policy(&model(&document), &exactly())
            .check
            .margin
            .unwrap()
            .exact(),
        Some(&Rational::from(-50))
    );
}
