//! Searches that a count of steps ends in mid-course claim only what they have proved.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use coopnet::explain::explain;
use coopnet::report::{Report, describe_check, describe_explanation};
use coopnet::{Control, Model, NashOptions, Rational, SolveOptions, Status};

use crate::desk::Desk;
use crate::economies::*;
use crate::scenarios::rows;

/// Steps are counted in one order only on one thread.
fn on_one_thread(test: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap()
        .install(test);
}

fn within(steps: u64) -> SolveOptions {
    let mut options = SolveOptions::default();
    options.control = Control::default().step_limit(steps);
    options
}

/// From 1 up, each about half as much again as the last.
fn limits() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(1), |steps| Some(steps + steps / 2 + 1))
}

fn models() -> [Model; 3] {
    [
        model(&network(1, 60, 3, true)),
        economy(3, 80, 3),
        model(&network(2, 3000, 1, false)),
    ]
}

#[test]
fn a_margin_is_bounded_at_every_step_and_first_order_steps_take_over() {
    on_one_thread(|| {
        let has_handed_over = Arc::new(AtomicBool::new(false));
        let mut narrowed = 0;
        for model in models() {
            let truth = coopnet::check(&model, &Default::default())
                .unwrap()
                .margin
                .unwrap();
            let mut first_width = None;
            for steps in limits() {
                let mut options = within(steps);
                let flag = has_handed_over.clone();
                options.control = options.control.observe(move |progress| {
                    flag.fetch_or(progress.phase == "first-order steps", Ordering::Relaxed);
                });
                let solution = coopnet::policy(&model, &options).unwrap();
                let margin = solution.check.margin.as_ref().unwrap();
                assert!(
                    margin.lower <= truth.upper && truth.lower <= margin.upper,
                    "{steps}"
                );
                assert_eq!(
                    verified(&model, &solution_json(&model, &solution)),
                    Ok(()),
                    "{steps}"
                );
                if solution.check.complete {
                    break;
                }

                let text = describe_check(&model, &solution.check);
                assert!(
                    !["Bottleneck", "Full links", "can rise"]
                        .iter()
                        .any(|claim| text.contains(claim)),
                    "{text}"
                );
                let width = &margin.upper - &margin.lower;
                narrowed += usize::from(
                    &width * Rational::from(2) < *first_width.get_or_insert(width.clone()),
                );
            }
        }
        assert!(
            has_handed_over.load(Ordering::Relaxed) && narrowed >= 3,
            "{narrowed}"
        );
    });
}

#[test]
fn an_explanation_words_a_bound_as_a_bound() {
    on_one_thread(|| {
        let mut ranges = 0;
        let fed = |seed| {
            with_each_demand(&model(&network(seed, 30, 3, true)), |demand| {
                demand / Rational::from(9)
            })
        };
        for model in [
            fed(2),
            fed(5),
            example("microgrid"),
            example("plants"),
            example("bandwidth"),
        ] {
            let whole = explain(&model, &Default::default()).unwrap();
            let scale = whole.max_scale.as_ref().unwrap().value();
            for steps in limits() {
                let found = explain(&model, &within(steps)).unwrap();
                let text = describe_explanation(&model, &found);
                for line in text
                    .lines()
                    .filter(|line| line.ends_with("times its size."))
                {
                    let figures: Vec<f64> = line
                        .split(' ')
                        .filter_map(|word| word.parse().ok())
                        .collect();
                    match figures[..] {
                        [lower, upper] => {
                            assert!(lower <= scale && scale <= upper, "{line}");
                            ranges += 1;
                        }
                        _ => assert_close(figures[0] / scale, 1.0, 2e-3, line),
                    }
                }
                assert_eq!(found.complete, !text.contains("cut this explanation short"));
                assert!(
                    found.check.complete
                        || found.supply_prices.is_empty() && found.full_links.is_empty()
                );
                assert!(
                    !text.contains("No single new link") || whole.links.best.is_empty(),
                    "{text}"
                );
                if found.complete {
                    assert_eq!(found.tiers.len(), whole.tiers.len());
                    break;
                }
            }
        }
        assert!(ranges >= 5, "{ranges}");
    });
}

#[test]
fn a_bargain_is_true_at_every_step() {
    on_one_thread(|| {
        let model = example("plants");
        let mut undecided = 0;
        for steps in limits() {
            let mut options = NashOptions::default();
            options.control = within(steps).control;
            let bargain = coopnet::nash(&model, &options).unwrap();
            assert_eq!(
                verified(&model, &bargain_json(&model, &bargain)),
                Ok(()),
                "{steps}"
            );
            if bargain.status != Status::Undecided {
                break;
            }
            undecided += 1;
        }
        assert!(undecided >= 3, "{undecided}");
    });
}

#[test]
fn a_report_says_which_rows_it_covers() {
    on_one_thread(|| {
        let document = network(4, 5, 1, false);
        let model = model(&document);
        let table = rows(4, &document, 40);
        let mut partial = 0;
        for steps in limits() {
            let options = within(steps);
            let terms = coopnet::NashOptions::default();
            let each = table.iter().map(|(row, _)| Ok(row.clone()));
            let report = Report::over(&model, each, &[], None, &options, &terms).unwrap();
            let page = report.html(&model, "");
            let Some(sentence) = report.cut_short() else {
                assert!(report.explanation.complete);
                break;
            };
            assert!(page.contains(&sentence));
            if sentence.contains("of 40 rows") {
                assert!(
                    !page.contains("the hardest scenario") && !page.contains("No single new link")
                );
                partial += usize::from(!sentence.contains("covers 0"));
            }
        }
        assert!(partial >= 2, "{partial}");
    });

    let run = Desk::new().run("report microgrid.yaml --time-limit 0");
    assert!(
        run.code == 4
            && run.messages.contains("the margin, the tiers")
            && run.out.ends_with("</html>\n")
    );
}
