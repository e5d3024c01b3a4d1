//! The flow against every cut of small graphs.

use super::{EdgeGraph, GraphProblem};
use crate::{Control, Rational};
use rand::{RngExt, SeedableRng};

#[test]
fn the_highest_parameter_is_the_least_ratio_of_all_cuts() {
    const NODES: u32 = 7;
    for seed in 0..400 {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut amounts = |most: i32| {
            (0..NODES)
                .map(|_| Rational::from(rng.random_range(0..=most)))
                .collect::<Vec<_>>()
        };
        let [supply, base, mut weight] = [amounts(20), amounts(12), amounts(2)];
        weight[0] += Rational::ONE;

        let arc = |_| {
            let from = rng.random_range(0..NODES);
            let capacity = rng
                .random_bool(0.8)
                .then(|| Rational::new(rng.random_range(0..9), 2));
            (from, (from + rng.random_range(1..NODES)) % NODES, capacity)
        };
        let arcs: Vec<_> = (0..seed % 25).map(arc).collect();
        let each = |add: &mut dyn FnMut(u32, u32, Option<&Rational>)| {
            arcs.iter()
                .for_each(|(from, to, limit)| add(*from, *to, limit.as_ref()))
        };
        let graph = EdgeGraph::new(
            NODES as usize,
            arcs.iter().filter_map(|arc| arc.2.as_ref()),
            each,
        )
        .unwrap();

        let cuts = (1_u32..1 << NODES).filter_map(|cut| {
            let sum = |amounts: &[Rational]| {
                (0..NODES)
                    .filter(|node| cut >> node & 1 == 1)
                    .map(|node| &amounts[node as usize])
                    .sum::<Rational>()
            };
            let inward = arcs
                .iter()
                .filter(|(from, to, _)| cut >> from & 1 == 0 && cut >> to & 1 == 1);
            let spare = inward.map(|arc| arc.2.clone()).sum::<Option<Rational>>()? + sum(&supply)
                - sum(&base);
            Some((spare, sum(&weight)))
        });
        let (weighted, fixed): (Vec<_>, Vec<_>) =
            cuts.partition(|(_, weight)| weight.is_positive());
        let least = weighted
            .into_iter()
            .map(|(spare, weight)| spare / weight)
            .min();
        let wanted = least.filter(|_| fixed.iter().all(|(spare, _)| !spare.is_negative()));

        let problem = GraphProblem {
            graph: &graph,
            supply: &supply,
            base: &base,
            weight: &weight,
        };
        assert_eq!(
            problem
                .highest_parameter(&mut super::Basis::default(), false, &Control::default())
                .unwrap()
                .parameter,
            wanted,
            "seed {seed}"
        );
    }
}
