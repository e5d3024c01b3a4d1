//! The simplex method in floats against the one in rationals.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{RevisedSimplex, Stop};
use crate::Control;
use crate::lp::exact::{self, Outcome, Start};
use crate::lp::{Estimate, Kind, Program, Scaled};
use crate::number::Rational;

/// Small whole numbers make many ties. With `is_odd`, a few bounds and gains are far out of scale.
fn random_program(rng: &mut Xoshiro256PlusPlus, rows: usize, is_odd: bool) -> Program {
    let odd = |rng: &mut Xoshiro256PlusPlus| match is_odd && rng.random_bool(0.1) {
        true => Rational::power_of_ten([-30, -12, 12][rng.random_range(0..3)]),
        false => Rational::ONE,
    };
    let mut program = Program::default();
    for row in 0..rows {
        program.add_row(Rational::from(rng.random_range(-1..6)) * odd(rng), 0);
        program.rows[row].is_equation = rng.random_bool(0.1);
    }
    for column in 0..3 * rows {
        let mut entries: Vec<_> = (0..3)
            .map(|_| (rng.random_range(0..rows), rng.random_range(-2..3).into()))
            .collect();
        entries.push((column % rows, [-1, 1][column / rows % 2].into()));
        entries.sort_by_key(|(row, _)| *row);
        entries.dedup_by_key(|(row, _)| *row);
        let gain = Rational::from(rng.random_range(-4..3)) * odd(rng);
        if gain.is_positive() || rng.random_bool(0.2) {
            entries.push((
                program.add_row(Rational::from(rng.random_range(0..4)) * odd(rng), 0),
                Rational::ONE,
            ));
        }
        program.add_column(Kind::Amount, gain, entries);
    }
    program
}

fn value(program: &Program, outcome: Outcome) -> Option<Rational> {
    assert!(matches!(outcome, Outcome::Optimal(_) | Outcome::Infeasible));
    let values = outcome.optimum()?.values;
    Some(
        program
            .columns
            .iter()
            .zip(values)
            .map(|(column, value)| &column.objective * value)
            .sum(),
    )
}

#[test]
fn ends_at_the_exact_optimum_from_any_start() {
    let control = &Control::default();
    let mut optimal = 0;
    for seed in 0..90 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let is_odd = seed % 3 == 0;
        let mut program = random_program(rng, if seed % 15 == 0 { 70 } else { 9 }, is_odd);
        let mut simplex = RevisedSimplex::new(&Scaled::new(&program));

        // From the slacks, from the last basis under other bounds, and from a point that is no guess at all.
        for start in 0..3 {
            let scaled = Scaled::new(&program);
            simplex.restate(&scaled);
            let point = program
                .columns
                .iter()
                .map(|_| rng.random_range(0.0..2.0))
                .collect();
            let stop = match start {
                2 => simplex.cross_over(&scaled, &Estimate::at(&scaled, point), control),
                _ => simplex.optimise(control),
            };

            let wanted = value(
                &program,
                exact::solve(&program, Start::cold(&program), control),
            );
            if !is_odd {
                assert_eq!(stop == Stop::Optimal, wanted.is_some(), "{seed}");
                let values = simplex.estimate(&scaled).values;
                let found =
                    scaled.unscaled_objective(crate::lanes::dot(&scaled.objective, &values));
                assert!(
                    wanted
                        .as_ref()
                        .is_none_or(|wanted| (found - wanted.to_f64()).abs() < 1e-8),
                    "{seed}"
                );
            }
            assert_eq!(
                value(&program, simplex.finish_exactly(&scaled, stop, control)),
                wanted,
                "{seed}"
            );
            optimal += usize::from(wanted.is_some());
            program.rows[0].bound += Rational::ONE;
        }
    }
    assert!((100..270).contains(&optimal), "{optimal}");
}
