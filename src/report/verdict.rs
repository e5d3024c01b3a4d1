//! The verdict, the margin and the policy, in words.

use super::words::{self, Block, MOST_ROWS, Table, bounded, count, figure, text};
use crate::error::shorten;
use crate::margin::{BatchSummary, Check, Solution};
use crate::model::{Model, Policy, Price};
use crate::number::Rational;
use crate::proof::Verdict;
use crate::proof::bounds::{most_worth, output};

pub(super) fn headline(check: &Check) -> String {
    match &check.margin {
        Some(margin) => format!(
            "{}: margin {}",
            check.verdict,
            bounded(margin, check.complete)
        ),
        None => format!("{}: there is no demand", check.verdict),
    }
}

fn meaning(check: &Check) -> Option<String> {
    let margin = check.margin.as_ref()?;
    let size = figure(&margin.middle().abs());
    Some(match (check.verdict, check.complete) {
        (Verdict::Sustainable, true) => format!("Every demand can rise by up to {size} a slot."),
        (Verdict::Unsustainable, true) => {
            format!("Under any policy, some queue falls short by at least {size} a slot.")
        }
        (Verdict::Boundary, _) => {
            "Demand can just be met, with nothing to spare: random demand is not strongly stable."
                .into()
        }
        (Verdict::Undecided, _) => {
            "The time limit ended the search with the sign still open.".into()
        }
        (_, false) => "The verdict is proved, but the time limit ended the search early.".into(),
    })
}

fn bottleneck(model: &Model, check: &Check) -> Option<String> {
    let mut queues: Vec<_> = check.bottleneck.iter().collect();
    let label = if check.complete {
        "Bottleneck"
    } else {
        "Tightest so far"
    };
    let (commodity, price) = queues
        .first()
        .map(|first| (first.commodity, &first.price))?;
    let alike = queues
        .iter()
        .all(|queue| queue.commodity == commodity && queue.price == *price);
    // At equal prices on one commodity, worth is just an amount.
    let scale = if alike { price.clone() } else { Rational::ONE };
    let need: Rational = queues
        .iter()
        .map(|queue| model.demand(queue.entity, queue.commodity) * &queue.price)
        .sum();
    let [need, reach] = [
        need,
        most_worth(model, &Price::dense(model, &check.bottleneck)),
    ]
    .map(|worth| figure(&(worth / &scale)));
    if alike {
        let names = words::names(
            queues
                .iter()
                .map(|queue| words::entity(model, queue.entity)),
        );
        let (kind, verb) = if queues.len() == 1 {
            ("entity", "needs")
        } else {
            ("entities", "need")
        };
        let what = if model.commodity_count() > 1 {
            format!(" of {}", words::commodity(model, commodity))
        } else {
            String::new()
        };
        return Some(format!(
            "{label}: {kind} {names} {verb} {need}{what} and can reach {reach}."
        ));
    }
    queues.sort_by(|first, second| second.price.cmp(&first.price));
    let names = words::names(
        queues
            .iter()
            .map(|queue| words::queue(model, queue.entity, queue.commodity)),
    );
    Some(format!(
        "{label}: {names}. At its prices, demand is worth {need} and output at most {reach}."
    ))
}

pub(super) fn check_blocks(model: &Model, check: &Check) -> Vec<Block> {
    let left_out = model.pair_count() - model.queues().count();
    let pairs = if model.commodity_count() == 1 {
        count(left_out, "entity", "entities")
    } else {
        count(left_out, "pair", "pairs")
    };
    let note = (left_out > 0 && check.margin.is_some())
        .then(|| format!("Left out: {pairs} with no demand. Use --all-pairs to count all."));
    [
        Some(headline(check)),
        meaning(check),
        bottleneck(model, check),
        note,
    ]
    .into_iter()
    .flatten()
    .map(Block::from)
    .collect()
}

/// The plain output of `coopnet check`.
pub fn describe_check(model: &Model, check: &Check) -> String {
    text(check_blocks(model, check))
}

fn policy_blocks(model: &Model, policy: &Policy) -> Vec<Block> {
    let output = output(model, policy);
    let plans = policy.plans.iter().map(|share| {
        vec![
            words::entity(model, share.entity),
            shorten(model.plans(share.entity)[share.plan].name(), 40),
            figure(&share.probability),
        ]
    });
    let service = policy.service.iter().map(|each| {
        let rate = &output[model.pair(each.from, each.commodity)] * &each.probability;
        let from = words::entity(model, each.from);
        let to = words::entity(model, each.to);
        vec![
            from,
            to,
            words::commodity(model, each.commodity),
            figure(&each.probability),
            figure(&rate),
        ]
    });
    let tables = [
        (
            "Each period, run:",
            Table::new(&["entity", "plan", "probability"], 2..3, plans, MOST_ROWS),
        ),
        (
            "Each slot, serve:",
            Table::new(
                &["from", "to", "commodity", "probability", "rate"],
                3..5,
                service,
                MOST_ROWS,
            ),
        ),
    ];
    let note = tables
        .iter()
        .any(|(_, table)| table.left_out > 0)
        .then_some("--json and --tables give the whole policy.".into());
    let shown = tables
        .into_iter()
        .filter(|(_, table)| !table.rows.is_empty());
    shown
        .flat_map(|(title, table)| ["".into(), title.into(), Block::Table(table)])
        .chain(note)
        .collect()
}

/// The plain output of `coopnet policy`.
pub fn describe_solution(model: &Model, solution: &Solution) -> String {
    text(
        check_blocks(model, &solution.check)
            .into_iter()
            .chain(policy_blocks(model, &solution.policy)),
    )
}

/// The plain output of `coopnet check --demands`.
pub fn describe_batch(model: &Model, label_names: &[String], summary: &BatchSummary) -> String {
    let others = [
        Verdict::Boundary,
        Verdict::Unsustainable,
        Verdict::Undecided,
    ]
    .into_iter()
    .filter(|verdict| summary.count(*verdict) > 0);
    let others: String = others
        .map(|verdict| format!(", {} {verdict}", summary.count(verdict)))
        .collect();
    let counts = format!(
        "{} of {} sustainable{others}",
        summary.count(Verdict::Sustainable),
        count(summary.rows, "row", "rows")
    );
    let worst = summary.worst.as_ref().map(|(row, check)| {
        let labels = label_names
            .iter()
            .zip(&row.labels)
            .take(8)
            .map(|(name, label)| format!(", {} {}", shorten(name, 40), shorten(label, 40)));
        format!(
            "Worst: row {}{}\n  {}",
            row.row,
            labels.collect::<String>(),
            headline(check)
        )
    });
    let frequent = summary.most_frequent_bottleneck();
    let frequent = frequent.map(|(queues, rows)| {
        format!(
            "Most frequent bottleneck: {}, in {}.",
            words::queues(model, queues),
            count(rows, "row", "rows")
        )
    });
    text(
        [Some(counts), worst, frequent]
            .into_iter()
            .flatten()
            .map(Block::from),
    )
}
