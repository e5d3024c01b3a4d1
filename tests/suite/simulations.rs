//! The simulator, against closed forms and the static answer.

use coopnet::io::parse_model;
use coopnet::simulate::{
    DynamicPolicy, Process, Rule, Sampler, SimulateOptions, State, simulate, simulate_with,
};
use coopnet::{Model, Rational};

use crate::economies::*;

fn run_of(slots: u64, period: u64) -> SimulateOptions {
    let mut options = SimulateOptions::default();
    options.slots = slots;
    options.period = period;
    options.replications = 2;
    options
}

/// Seeded economies with a demand of `percent` of the largest that is sustainable.
fn loaded(percent: i64) -> impl Iterator<Item = (u64, Model)> {
    let load = move |seed| {
        let model = economy(seed, 3, 1 + seed as usize % 2);
        let scale = coopnet::explain::explain(&model, &exactly())
            .unwrap()
            .max_scale?
            .lower;
        scale.is_positive().then(|| {
            (
                seed,
                with_each_demand(&model, |demand| {
                    demand * &scale * Rational::new(percent, 100)
                }),
            )
        })
    };
    (0..).filter_map(load).take(10)
}

#[test]
fn stable_inside_the_region_and_growing_outside() {
    for (percent, grows) in [(95, false), (105, true)] {
        for (seed, model) in loaded(percent) {
            for rule in [Rule::Stationary, Rule::MaxWeight] {
                let run = simulate(&model, &rule, &run_of(200_000, 1)).unwrap();
                assert_eq!(
                    (run.growing, run.final_backlog > 2000.0),
                    (grows, grows),
                    "seed {seed}, {rule:?} at {percent}%"
                );
            }
        }
    }
}

#[test]
fn valid_bounds_hold() {
    let mut checked = [0; 4];
    for (seed, model) in loaded(80).chain([
        (1, example("plants")),
        (2, example("plants")),
        (3, example("barter")),
    ]) {
        let mut options = run_of(40_000, [1, 7][seed as usize % 2]);
        options.arrivals = [
            Process::Poisson,
            Process::Bernoulli(Some(40.0)),
            Process::Constant,
        ][seed as usize % 3]
            .clone();
        options.supply = [Process::Constant, Process::Poisson][seed as usize / 2 % 2].clone();
        options.shortage_price = Some(50.into());
        for rule in [
            Rule::Stationary,
            Rule::MaxWeight,
            Rule::Nash,
            Rule::Algorithm1,
            Rule::Algorithm2,
            Rule::Algorithm3,
        ] {
            let Ok(run) = simulate(&model, &rule, &options) else {
                assert!(rule == Rule::Algorithm1 && model.commodity_count() > 1);
                continue;
            };
            for bound in run.bounds.iter().filter(|bound| bound.valid) {
                assert!(
                    run.mean_backlog <= bound.value
                        && rule != Rule::Algorithm2
                        && rule != Rule::Algorithm3,
                    "seed {seed}, {rule:?}"
                );
                checked[usize::from(bound.theorem)] += 1;
            }
        }
    }
    assert!(checked[1..].iter().all(|count| *count >= 2), "{checked:?}");
}

#[test]
fn a_single_queue_has_its_closed_form() {
    // With unit service the mean is a + E[A(A - 1)] / (2(1 - a)).
    let model = parse_model("entities: [{name: a, demand: 0.5, supply: 1}]").unwrap();
    for (arrivals, mean) in [
        (Process::Poisson, 0.75),
        (Process::Bernoulli(Some(3.0)), 1.5),
        (Process::Bernoulli(None), 0.5),
        (Process::Constant, 0.5),
    ] {
        let mut options = run_of(400_000, 1);
        options.arrivals = arrivals;
        assert_close(
            simulate(&model, &Rule::Algorithm1, &options)
                .unwrap()
                .mean_backlog,
            mean,
            0.015,
            mean,
        );
    }
}

#[test]
fn poisson_arrivals_have_their_mean_and_variance() {
    for rate in [0.01, 3.7, 150.0, 5000.0] {
        // Ample supply clears the queue, so the backlog is the last slot's arrivals.
        let model = parse_model(&format!(
            "entities: [{{name: a, demand: {rate}, supply: 1e6}}]"
        ))
        .unwrap();
        let mut options = run_of(200_000, 1);
        options.replications = 1;
        let run = simulate(&model, &Rule::MaxWeight, &options).unwrap();
        assert!(
            (run.mean_backlog - rate).abs() < 4.0 * (rate / 180_000_f64).sqrt(),
            "{rate}"
        );
        let variance = run
            .series
            .iter()
            .map(|moment| (moment.backlog - rate).powi(2))
            .sum::<f64>()
            / 1000.0;
        assert_close(variance, rate, 0.2, rate);
    }
}

#[test]
fn the_printed_algorithms_fail_where_the_corrected_ones_do_not() {
    let joint = parse_model(
        "{commodities: [x, y], entities: [{name: a, demand: {x: 1.8, y: 1.8}, plans: [{output: {x: 3}}, {output: {y: 3}}, {output: {x: 2, y: 2}}]}]}",
    );
    let [printed, corrected] = [Rule::Algorithm2, Rule::MaxWeight]
        .map(|rule| simulate(joint.as_ref().unwrap(), &rule, &run_of(100_000, 10)).unwrap());
    assert!(printed.growing && !corrected.growing);
    assert_close(printed.growth, 0.6, 0.03, "growth");
    let plants = example("plants");
    let mut options = run_of(300_000, 1);
    options.v = 3e5;
    let run = simulate(&plants, &Rule::Nash, &options).unwrap();
    run.gains
        .iter()
        .zip([205.0, 200.0, 85.0])
        .for_each(|(gain, nash)| assert_close(gain.unwrap(), nash, 0.05, "gain"));
}

#[test]
fn the_sampler_draws_with_the_policys_probabilities() {
    const DRAWS: usize = 40_000;
    let model = example("plants");
    let rng = &mut generator(1);
    let policy = coopnet::nash(&model, &Default::default())
        .unwrap()
        .deal
        .unwrap()
        .policy;
    let sampler = Sampler::new(&model, &policy);
    for share in &policy.plans {
        let hits = (0..DRAWS)
            .filter(|_| sampler.plan(share.entity, rng) == Some(share.plan))
            .count();
        assert_close(
            hits as f64 / DRAWS as f64,
            share.probability.to_f64(),
            0.01,
            share,
        );
    }
    for each in &policy.service {
        let hits = (0..DRAWS)
            .filter(|_| sampler.consumer(each.from, each.commodity, rng) == Some(each.to))
            .count();
        assert_close(
            hits as f64 / DRAWS as f64,
            each.probability.to_f64(),
            0.01,
            each,
        );
    }
}

/// Serves one fixed entity, or else the longest queue.
struct Fixed(Option<usize>);

impl DynamicPolicy for Fixed {
    fn plan(&mut self, _: usize, _: &State<'_>, _: &mut Generator) -> Option<usize> {
        None
    }

    fn consumer(
        &mut self,
        producer: usize,
        commodity: usize,
        state: &State<'_>,
        _: &mut Generator,
    ) -> Option<usize> {
        self.0.or(Some(state.longest_queue(producer, commodity)))
    }
}

#[test]
fn a_policy_of_ones_own_plugs_in_and_is_checked() {
    let model = example("bandwidth");
    let options = run_of(1000, 1);
    let own = simulate_with(&model, || Fixed(None), &options).unwrap();
    assert_eq!(
        own.series,
        simulate(&model, &Rule::Algorithm1, &options)
            .unwrap()
            .series
    );
    assert!(
        simulate_with(&model, || Fixed(Some(0)), &options)
            .unwrap_err()
            .cause()
            .contains("no link")
    );
}
