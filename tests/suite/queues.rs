//! How a policy will do: the bounds on its backlog, and its turns.

use coopnet::simulate::{
    Process, Rule, SimulateOptions, SteadyRouter, SteadySampler, Stepper, routing, simulate,
};
use coopnet::{Law, Model, Policy, Randomness, Rational, SolveOptions};
use serde_json::json;

use crate::desk::Desk;
use crate::economies::*;

/// The chance of each multiple of a half. Every rate of a seeded economy is one.
type Chances = Vec<f64>;

fn halves(amount: f64) -> usize {
    (2.0 * amount) as usize
}

fn mixture(parts: impl IntoIterator<Item = (usize, f64)>) -> Chances {
    let mut chances = Vec::new();
    for (at, chance) in parts {
        chances.resize(chances.len().max(at + 1), 0.0);
        chances[at] += chance;
    }
    chances
}

fn sum(one: &Chances, other: &Chances) -> Chances {
    let pairs = one.iter().enumerate().flat_map(|(at, own)| {
        other
            .iter()
            .enumerate()
            .map(move |(more, chance)| (at + more, own * chance))
    });
    mixture(pairs)
}

fn chances(law: Law, mean: f64) -> Chances {
    let size = mean.floor() + 1.0;
    match law {
        Law::Poisson if mean > 0.0 => {
            let terms = std::iter::successors(Some((0, (-mean).exp())), |(count, chance)| {
                Some((count + 1, chance * mean / (count + 1) as f64))
            });
            mixture(terms.take(20).map(|(count, chance)| (2 * count, chance)))
        }
        Law::Bernoulli => mixture([(0, 1.0 - mean / size), (halves(size), mean / size)]),
        _ => mixture([(halves(mean), 1.0)]),
    }
}

fn service(model: &Model, policy: &Policy, queue: (usize, usize), supply: Law) -> Chances {
    let shares = policy
        .service
        .iter()
        .filter(|share| (share.to, share.commodity) == queue);
    shares.fold(vec![1.0], |total, share| {
        let plans = policy
            .plans
            .iter()
            .filter(|plan| plan.entity == share.from)
            .map(|own| {
                let made = model.plans(own.entity)[own.plan]
                    .output()
                    .find(|(commodity, _)| *commodity == queue.1);
                (
                    made.map_or(0, |(_, rate)| halves(rate.to_f64())),
                    own.probability.to_f64(),
                )
            });
        let mut planned = mixture(plans.chain([(0, 0.0)]));
        planned[0] += 1.0 - planned.iter().sum::<f64>();

        let output = sum(
            &planned,
            &chances(supply, model.supply(share.from, queue.1).to_f64()),
        );
        let chance = share.probability.to_f64();
        let given = output.iter().map(|own| own * chance).enumerate();
        sum(&total, &mixture(given.chain([(0, 1.0 - chance)])))
    })
}

/// The stationary mean of Y' = max(Y + A - M, 0), by Grassmann, Taksar and Heyman's elimination.
fn stationary_mean(arrivals: &Chances, service: &Chances) -> f64 {
    const STATES: usize = 500;
    let steps = sum(arrivals, &service.iter().rev().copied().collect());
    let (down, up) = (service.len() - 1, arrivals.len() - 1);
    let mut moves = vec![vec![0.0; STATES]; STATES];
    for (from, row) in moves.iter_mut().enumerate() {
        for (step, chance) in steps.iter().enumerate() {
            row[(from + step).saturating_sub(down).min(STATES - 1)] += chance;
        }
    }

    for last in (1..STATES).rev() {
        let (rest, own) = moves.split_at_mut(last);
        let leaving: f64 = own[0][..last].iter().sum();
        for row in &mut rest[last.saturating_sub(up)..] {
            row[last] /= leaving;
            for to in last.saturating_sub(down)..last {
                row[to] += row[last] * own[0][to];
            }
        }
    }
    let mut weights = vec![1.0];
    for state in 1..STATES {
        weights.push(
            weights
                .iter()
                .zip(&moves)
                .map(|(weight, row)| weight * row[state])
                .sum(),
        );
    }
    let moment: f64 = weights
        .iter()
        .enumerate()
        .map(|(state, weight)| state as f64 * weight)
        .sum();
    moment / weights.iter().sum::<f64>() / 2.0
}

fn with_backlog(arrivals: Law, supply: Law) -> SolveOptions {
    let mut randomness = Randomness::default();
    (randomness.arrivals, randomness.supply) = (arrivals, supply);
    let mut options = SolveOptions::default();
    options.backlog = Some(randomness);
    options
}

#[test]
fn the_bounds_hold_the_mean_of_the_markov_chain() {
    let laws = [Law::Poisson, Law::Constant, Law::Bernoulli];
    let mut compared = [0; 9];
    for seed in 0..180 {
        let kind = seed as usize % 9;
        let (arrivals, supply) = (laws[kind % 3], laws[kind / 3]);
        let model = economy(seed, 4, 1 + seed as usize % 2);
        let solution = proved_policy(&model, &with_backlog(arrivals, supply));

        for queue in solution.backlog.unwrap().queues {
            let place = (queue.entity, queue.commodity);
            let demand = model.demand(place.0, place.1);
            let slack = received(&model, &solution.policy, place) - demand;
            assert!(
                slack.is_zero() || slack.is_positive() == queue.backlog.is_some(),
                "{seed}"
            );
            // A longer queue would feel the end of the chain.
            let Some(bounds) = queue
                .backlog
                .filter(|own| slack.is_positive() && own.upper < 15.into())
            else {
                continue;
            };

            let service = service(&model, &solution.policy, place, supply);
            let mean =
                demand.to_f64() + stationary_mean(&chances(arrivals, demand.to_f64()), &service);
            assert!(
                bounds.lower.to_f64() < mean + 1e-4 && mean < bounds.upper.to_f64() + 1e-4,
                "{seed}: {mean} {bounds:?}"
            );
            compared[kind] += 1;
        }
    }
    assert!(compared.iter().all(|count| *count >= 10), "{compared:?}");
}

#[test]
fn no_built_in_rule_beats_the_bound_for_any_policy() {
    let mut telling = 0;
    for seed in 0..40 {
        let model = economy(seed, 3, 1 + seed as usize % 2);
        let mut scaling = SolveOptions::default();
        scaling.scale = true;
        let Some(scale) = coopnet::check(&model, &scaling)
            .unwrap()
            .max_scale
            .filter(|own| own.lower.is_positive())
        else {
            continue;
        };
        let model = with_each_demand(&model, |demand| demand * &scale.lower * number("0.9"));

        let is_supply_random = seed % 4 == 3;
        let solving = with_backlog(
            Law::Poisson,
            if is_supply_random {
                Law::Bernoulli
            } else {
                Law::Constant
            },
        );
        let least = proved_policy(&model, &solving)
            .backlog
            .unwrap()
            .any_policy
            .unwrap();
        let demand: Rational = pairs(&model)
            .into_iter()
            .map(|(entity, commodity)| model.demand(entity, commodity))
            .sum();
        telling += usize::from(least > demand * number("1.2"));

        let mut options = SimulateOptions::default();
        options.slots = 20_000;
        options.shortage_price = Some(50.into());
        options.supply = if is_supply_random {
            Process::Bernoulli(None)
        } else {
            Process::Constant
        };
        for (name, steady) in Rule::names()
            .map(|name| (name, false))
            .chain([("stationary", true)])
        {
            options.steady = steady;
            match simulate(&model, &Rule::named(name).unwrap(), &options) {
                Ok(run) => assert!(
                    run.mean_backlog + 2.0 * run.half_width.unwrap() >= least.to_f64(),
                    "{seed} {name}"
                ),
                Err(_) => assert_eq!(name, "algorithm1"),
            }
        }
    }
    assert!(telling >= 5, "{telling}");
}

#[test]
fn a_tighter_bound_than_was_proved_is_refuted() {
    let model = example("paper-figure2");
    let solution = proved_policy(&model, &with_backlog(Law::Poisson, Law::Constant));
    let mut terms = at_price(50);
    (terms.eps1, terms.backlog) = (number("0.1"), Some(Randomness::default()));
    let plants = example("plants");

    for (model, saved) in [
        (&model, solution_json(&model, &solution)),
        (
            &plants,
            bargain_json(&plants, &proved_bargain(&plants, &terms)),
        ),
    ] {
        for (place, forged) in [
            ("/lower", json!("1000000")),
            ("/upper", json!("1")),
            ("/upper", json!(null)),
            ("/any_policy", json!("1000000")),
            ("/any_policy", json!(null)),
            ("/queues", json!([])),
            ("/queues/0/entity", json!("nobody")),
            ("/queues/0/lower", json!("1000000")),
            ("/queues/1/upper", json!("1")),
            ("/queues/1/wait/1", json!(0.5)),
            ("/randomness/arrivals", json!("constant")),
            ("/randomness/batch", json!("9")),
        ] {
            let mut result = saved.clone();
            *result["backlog"].pointer_mut(place).unwrap() = forged;
            assert!(verified(model, &result).is_err(), "{place}");
        }
    }
}

#[test]
fn by_turns_each_queue_stays_within_a_constant_of_its_rate() {
    for seed in 0..60 {
        let model = economy(seed, 6, 1 + seed as usize % 3);
        let policy = coopnet::policy(&model, &Default::default()).unwrap().policy;
        let rates: Vec<_> = pairs(&model)
            .into_iter()
            .map(|pair| received(&model, &policy, pair).to_f64())
            .collect();

        let mut turns = SteadySampler::new(&model, &policy);
        let mut ahead = vec![0.0; rates.len()];
        for _ in 0..20_000 {
            let plans: Vec<_> = (0..6).map(|entity| turns.plan(entity)).collect();
            for (entity, commodity) in pairs(&model) {
                let made = plans[entity]
                    .into_iter()
                    .flat_map(|plan| model.plans(entity)[plan].output());
                let made: f64 = made
                    .filter(|(own, _)| *own == commodity)
                    .map(|(_, rate)| rate.to_f64())
                    .sum();
                if let Some(to) = turns.consumer(entity, commodity) {
                    ahead[to * model.commodity_count() + commodity] +=
                        made + model.supply(entity, commodity).to_f64();
                }
            }
            // No slot's output is over 10. Draws would stray by some hundreds.
            for (ahead, rate) in ahead.iter_mut().zip(&rates) {
                *ahead -= rate;
                assert!(ahead.abs() < 30.0, "{seed}");
            }
        }

        let mut router = SteadyRouter::new(&model, &policy);
        for share in routing(&model, &policy) {
            let taken =
                (0..1000).filter(|_| router.server(share.to, share.commodity) == Some(share.from));
            assert!(
                (taken.count() as f64 - 1000.0 * share.probability.to_f64()).abs() < 2.5,
                "{seed}"
            );
        }
    }
}

#[test]
fn the_table_of_turns_keeps_the_shares_of_the_modes() {
    let desk = Desk::new();
    let policy = desk
        .run("policy radios.yaml --json --tables out --turns 1000")
        .json();
    let turns = desk.read("out/policy_turns.csv");
    for share in policy["policy"]["modes"].as_array().unwrap() {
        let taken = turns.lines().filter(|line| {
            line.contains(",mode,") && line.ends_with(&format!(",{}", share["mode"]))
        });
        assert!(
            (taken.count() as f64 - 1000.0 * share["probability"].as_f64().unwrap()).abs() < 2.0
        );
    }

    desk.run("policy radios.yaml --tables out");
    assert!(!desk.0.path().join("out/policy_turns.csv").exists());
}

#[test]
fn a_run_tells_the_truth_about_a_saved_policy() {
    let desk = Desk::new();
    desk.run("nash plants.yaml --eps1 0.5 -o spare.json");
    let saved: serde_json::Value = serde_json::from_str(&desk.read("spare.json")).unwrap();
    assert_eq!(
        desk.run("simulate plants.yaml --policy spare.json --slots 1000 --json")
            .json()["h_star"],
        saved["h_star"]
    );

    desk.run("nash plants.yaml -o tight.json");
    let text = desk.run("simulate plants.yaml --policy tight.json").out;
    assert!(
        text.contains("no slack") && !text.contains("raise --slots"),
        "{text}"
    );

    desk.run("design staffing.yaml --margin 1 -o design.json");
    assert_eq!(
        desk.run("simulate staffing.yaml --policy design.json --json")
            .json()["growing"],
        false
    );
    assert!(
        desk.run("simulate microgrid.yaml --slots 1000")
            .out
            .contains("no packet delays")
    );

    for (arguments, flag) in [
        ("policy microgrid.yaml --backlog", "--backlog"),
        (
            "policy plants.yaml --backlog --arrivals bernoulli --batch 0.1",
            "--batch",
        ),
        ("simulate plants.yaml --policy nash --steady", "--steady"),
    ] {
        let run = desk.run(arguments);
        assert!(run.code == 2 && run.messages.contains(flag), "{arguments}");
    }
}

#[test]
fn a_stepper_keeps_its_last_state_and_can_be_copied_and_reset() {
    let model = model(
        &json!({"entities": [{"name": "a", "demand": 5, "plans": [{"output": 1, "cost": 7}]}]}),
    );
    let mut options = SimulateOptions::default();
    (options.slots, options.replications) = (20, 1);
    let finish = |stepper: &mut Stepper| {
        let mut action = stepper.idle_action();
        action.plans[0] = Some(0);
        while !stepper.is_finished() {
            stepper.step(&action).unwrap();
            assert_eq!(stepper.step_costs(), [7.0]);
        }
        assert_eq!(stepper.backlog(), [stepper.result().unwrap().final_backlog]);
        stepper.result().unwrap().mean_backlog
    };

    let mut stepper = Stepper::new(&model, &options).unwrap();
    let of_copy = finish(&mut stepper.clone());
    assert_eq!(finish(&mut stepper), of_copy);
    stepper.reset(None);
    assert_ne!(finish(&mut stepper), of_copy);
    stepper.reset(Some(options.seed));
    assert_eq!(finish(&mut stepper), of_copy);
}
