//! Each engine through the library's API, with no reading or writing: `cargo bench`.

use coopnet::simulate::{Generator, Rule, SimulateOptions, simulate};
use coopnet::{EntityBuilder, Model, PlanBuilder, Rational, SolveOptions, Solver};
use divan::Bencher;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Poisson};

fn main() {
    divan::main();
}

/// A square grid. With several commodities each entity has a plan for each.
fn grid(width: usize, commodities: usize) -> Model {
    let mut rng = Generator::seed_from_u64(1);
    let mut rate = |low: i64, high: i64| Rational::new(rng.random_range(low..=high), 100);
    let names: Vec<_> = (0..commodities)
        .map(|commodity| format!("k{commodity}"))
        .collect();
    let mut builder = Model::builder().commodities(&names).undirected();
    for at in 0..width * width {
        let entity =
            names.iter().fold(
                EntityBuilder::new(at.to_string()),
                |entity, name| match commodities {
                    1 => entity.demand(rate(500, 1400)).supply(rate(500, 1500)),
                    _ => entity.demand_of(name, rate(20, 200)).plan(
                        PlanBuilder::named(name)
                            .output_of(name, rate(800, 2000))
                            .cost(rate(100, 2000)),
                    ),
                },
            );
        let earlier = [
            at.checked_sub(width),
            at.checked_sub(1).filter(|_| at % width > 0),
        ];
        builder = earlier
            .into_iter()
            .flatten()
            .fold(builder.entity(entity), |builder, other| {
                builder.link(at.to_string(), other.to_string())
            });
    }
    builder.build().expect("the grid is valid")
}

fn bench_check(bencher: Bencher<'_, '_>, model: &Model, solver: Solver, exact: bool) {
    let mut options = SolveOptions::default();
    options.solver = solver;
    options.exact = exact;
    bencher.bench(|| coopnet::check(model, &options));
}

#[divan::bench(args = [32, 100, 316], sample_count = 5)]
fn flow(bencher: Bencher<'_, '_>, width: usize) {
    bench_check(bencher, &grid(width, 1), Solver::Auto, false);
}

#[divan::bench(args = [10, 32], sample_count = 5)]
fn interior(bencher: Bencher<'_, '_>, width: usize) {
    bench_check(bencher, &grid(width, 4), Solver::Interior, false);
}

#[divan::bench(args = [10], sample_count = 5)]
fn simplex(bencher: Bencher<'_, '_>, width: usize) {
    bench_check(bencher, &grid(width, 4), Solver::Simplex, false);
}

#[divan::bench(args = [10, 32], sample_count = 5)]
fn exact(bencher: Bencher<'_, '_>, width: usize) {
    bench_check(bencher, &grid(width, 4), Solver::Interior, true);
}

#[divan::bench(args = [10, 32], sample_count = 5)]
fn nash(bencher: Bencher<'_, '_>, width: usize) {
    let model = grid(width, 4);
    bencher.bench(|| coopnet::nash(&model, &Default::default()));
}

/// Whole slots, with 1,024 Poisson draws from alias tables in each.
#[divan::bench(sample_count = 5)]
fn simulate_10_000_slots(bencher: Bencher<'_, '_>) {
    let model = grid(32, 1);
    let mut options = SimulateOptions::default();
    options.slots = 10_000;
    options.replications = 1;
    bencher.bench(|| simulate(&model, &Rule::Algorithm1, &options));
}

/// The same draws alone, from the sampler that the tables stand in for.
#[divan::bench(sample_count = 5)]
fn rand_distr_poisson_10_000_slots(bencher: Bencher<'_, '_>) {
    let model = grid(32, 1);
    let mut rng = Generator::seed_from_u64(1);
    let laws: Vec<_> = (0..model.entity_count())
        .flat_map(|entity| Poisson::new(model.demand(entity, 0).to_f64()))
        .collect();
    bencher.bench_local(|| {
        laws.iter()
            .cycle()
            .take(10_000 * laws.len())
            .map(|law| law.sample(&mut rng))
            .sum::<f64>()
    });
}
