//! A row that starts from the one before gets the answer that it would have on its own.

use coopnet::io::DemandRow;
use coopnet::{Check, Model, Rational, check, check_demands};
use rand::RngExt;

use crate::economies::*;

/// Rows that keep most queues, so that they share a start. With few `steps` their rates often tie.
fn rows(seed: u64, model: &Model, count: usize, steps: i64) -> Vec<DemandRow> {
    let rng = &mut generator(seed);
    let row = |number: usize| {
        let mut row = DemandRow::new(number);
        let drops_queues = rng.random_bool(0.1);
        for (entity, commodity) in pairs(model) {
            let [demand, supply] = [i64::from(!drops_queues), 0]
                .map(|least| Rational::new(2 * rng.random_range(least..=steps), steps as u64));
            row = row
                .demand(
                    model,
                    entity,
                    commodity,
                    demand * model.demand(entity, commodity),
                )
                .supply(
                    model,
                    entity,
                    commodity,
                    supply * model.supply(entity, commodity),
                );
        }
        row
    };
    (1..=count).map(row).collect()
}

fn assert_as_alone(model: &Model, rows: Vec<DemandRow>, context: impl std::fmt::Debug) {
    let bottleneck = |answer: &Check| -> Vec<_> {
        let queues = answer.bottleneck.iter();
        queues
            .map(|queue| (queue.entity, queue.commodity))
            .collect()
    };
    let compare = |row: &DemandRow, varied: &Model, answer: &Check| {
        let alone = check(varied, &exactly())?;
        let context = format!("{context:?}, row {}", row.row);
        assert_eq!(answer.verdict, alone.verdict, "{context}");
        assert!(answer.complete, "{context}");
        assert_eq!(bottleneck(answer), bottleneck(&alone), "{context}");
        if let Some(exact) = alone.margin {
            let bounds = answer.margin.as_ref().unwrap();
            assert!(
                bounds.lower <= exact.lower && exact.upper <= bounds.upper,
                "{context}"
            );
        }
        Ok(())
    };

    let count = rows.len();
    let summary = check_demands(
        model,
        rows.into_iter().map(Ok),
        &Default::default(),
        compare,
    );
    assert_eq!(summary.unwrap().rows, count);
}

#[test]
fn small_rows_have_their_own_margins_and_bottlenecks() {
    for seed in 0..72 {
        let commodities = 1 + seed as usize % 2;
        let model = match seed / 2 % 3 {
            0 => economy(seed, 6, commodities),
            kind => model(&network(seed, 6, commodities, kind == 2)),
        };
        let steps = if seed < 36 { 2 } else { 1000 };
        assert_as_alone(&model, rows(seed, &model, 16, steps), seed);
    }
}

#[test]
fn rows_too_large_for_an_exact_solve_do_too() {
    for seed in 0..6 {
        let model = match seed % 2 {
            0 => economy(seed, 40, 2),
            _ => model(&network(seed, 45, 1, true)),
        };
        assert_as_alone(&model, rows(seed, &model, 16, 1000), seed);
    }
}

#[test]
fn the_rows_before_a_bad_one_are_answered() {
    let model = example("barter");
    let mut rows = rows(1, &model, 5, 10);
    rows[3] = DemandRow::new(4).demand(&model, 0, 0, -1);

    let mut seen = Vec::new();
    let each = |row: &DemandRow, _: &Model, _: &Check| {
        seen.push(row.row);
        Ok(())
    };
    let error =
        check_demands(&model, rows.into_iter().map(Ok), &Default::default(), each).unwrap_err();
    assert!(error.to_string().contains("row 4"), "{error}");
    assert_eq!(seen, [1, 2, 3]);
}
