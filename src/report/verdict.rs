//! The verdict, the margin and the policy, in words.

use super::shortfall::titled;
use super::words::{self, Block, MOST_ROWS, ShownTable, bounded, count, figure, text};
use crate::error::shorten;
use crate::margin::{Aim, BatchSummary, Check, Solution};
use crate::model::{Model, Policy};
use crate::number::Rational;
use crate::proof::bounds::{most_worth, output};

use crate::proof::{Refutation, SavedResult, Utilisation, Verdict};

pub(super) fn headline(check: &Check) -> String {
    match &check.margin {
        Some(margin) => format!(
            "{}: margin {}",
            check.verdict,
            bounded(margin, check.complete)
        ),
        None => match &check.max_scale {
            Some(scale) => format!(
                "{}: all demand can be multiplied by {}",
                check.verdict,
                bounded(scale, check.complete)
            ),
            None => format!("{}: there is no demand", check.verdict),
        },
    }
}

fn meaning(check: &Check) -> Option<String> {
    let margin = check.margin.as_ref()?;
    Some(match (check.verdict, check.complete) {
        (Verdict::Sustainable, true) => format!(
            "Every demand can rise by {} a slot.",
            words::promised(&margin.lower)
        ),
        (Verdict::Unsustainable, true) => format!(
            "Under any policy, some demand falls short by at least {} a slot.",
            words::promised(&-&margin.upper)
        ),
        (Verdict::Boundary, _) => "Demand can just be met, with nothing to spare: if it varies at \
                                   random, backlogs grow without limit."
            .into(),
        (Verdict::Undecided, _) => {
            "The time limit ended the search with the sign still open.".into()
        }
        (_, false) => "The verdict is proved, but the time limit ended the search early.".into(),
    })
}

/// The same links and schedules as an explanation lists. Whether more of one would help takes a solve.
fn full_links(model: &Model, check: &Check) -> Vec<String> {
    if !check.names_bottleneck() || !model.is_network() {
        return Vec::new();
    }
    let (links, schedules) = crate::explain::full_links(model, check);
    let links = links
        .iter()
        .map(|full| words::link(model, full.from, full.to));
    let schedules = schedules
        .iter()
        .map(|full| shorten(model.schedules()[full.schedule].name(), words::NAME_LENGTH));
    let lines = [
        (links.len() > 0).then(|| {
            format!(
                "Links that are full under every best policy: {}.",
                words::names(links)
            )
        }),
        (schedules.len() > 0).then(|| {
            format!(
                "Schedules with no time to spare under any best policy: {}.",
                words::names(schedules)
            )
        }),
    ];
    lines.into_iter().flatten().collect()
}

fn bottleneck(model: &Model, check: &Check) -> Option<String> {
    let mut queues: Vec<_> = check.bottleneck.iter().collect();
    let label = if check.names_bottleneck() {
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

    let reach = most_worth(model, &check.prices(model))?;
    // The prices weigh one demand against another, so only the ratio of the two worths means anything.
    let ratio = need.is_positive().then(|| &reach / &need);
    let need = figure(&(need / &scale));
    let is_exact = check
        .margin
        .as_ref()
        .or(check.max_scale.as_ref())
        .is_some_and(|margin| margin.exact().is_some());
    let (bound, reach) = match reach / &scale {
        reach if is_exact => ("", figure(&reach)),
        reach => ("at most ", words::at_most(&reach)),
    };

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
            "{label}: {kind} {names} {verb} {need}{what} and can reach {bound}{reach}."
        ));
    }

    queues.sort_by(|first, second| second.price.cmp(&first.price));
    let names = words::names(
        queues
            .iter()
            .map(|queue| words::queue(model, queue.entity, queue.commodity)),
    );
    let outlook = ratio.map(|ratio| {
        let short = ratio.to_safe_figure(words::SCALE_DIGITS, true);
        let ratio = if short == "1" {
            words::at_most(&ratio)
        } else {
            short
        };
        format!(" Under any policy, one of these gets at most {ratio} times its demand.")
    });
    Some(format!("{label}: {names}.{}", outlook.unwrap_or_default()))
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
    ]
    .into_iter()
    .flatten()
    .chain(full_links(model, check))
    .chain(note)
    .map(Block::from)
    .collect()
}

/// The plain output of `coopnet check`.
pub fn describe_check(model: &Model, check: &Check) -> String {
    let scale = words::scale(check.max_scale.as_ref(), words::SCALE_DIGITS);
    text(
        check_blocks(model, check)
            .into_iter()
            .chain(scale.map(Block::from))
            .chain(
                check
                    .slopes
                    .iter()
                    .flat_map(|own| super::slopes::slope_blocks(own, "the margin")),
            ),
    )
}

pub(super) fn policy_blocks(model: &Model, policy: &Policy, most: usize) -> Vec<Block> {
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

    let flows = policy.flows.iter().map(|flow| {
        let capacity = flow
            .link
            .and_then(|link| model.network().capacity(link, flow.commodity));
        let link = flow
            .link
            .map_or("own".into(), |link| (link + 1).to_string());
        let names = [
            words::entity(model, flow.from),
            words::entity(model, flow.to),
            words::commodity(model, flow.commodity),
        ];

        names
            .into_iter()
            .chain([
                link,
                figure(&flow.rate),
                capacity.map_or("-".into(), figure),
            ])
            .collect()
    });

    let sending = match model.is_network() {
        true => (
            "Each slot, send:",
            ShownTable::new(
                &["from", "to", "commodity", "link", "rate", "capacity"],
                3..6,
                flows,
                most,
            ),
        ),
        false => (
            "Each slot, serve:",
            ShownTable::new(
                &["from", "to", "commodity", "probability", "rate"],
                3..5,
                service,
                most,
            ),
        ),
    };

    let modes = policy.modes.iter().map(|share| {
        let schedule = &model.schedules()[share.schedule];
        let links = schedule.modes()[share.mode]
            .iter()
            .filter_map(|link| model.link_name(*link));
        let mut links: Vec<_> = links
            .map(|name| shorten(name, words::NAME_LENGTH))
            .collect();
        links.dedup();
        vec![
            shorten(schedule.name(), words::NAME_LENGTH),
            words::names(links.into_iter()),
            figure(&share.probability),
        ]
    });

    let tables = [
        (
            "Each slot, turn on:",
            ShownTable::new(&["schedule", "links", "probability"], 2..3, modes, most),
        ),
        (
            "Each period, run:",
            ShownTable::new(&["entity", "plan", "probability"], 2..3, plans, most),
        ),
        sending,
    ];
    let note = tables
        .iter()
        .any(|(_, table)| table.left_out > 0)
        .then_some("--json and --tables give the whole policy.".into());

    let shown = tables
        .into_iter()
        .filter(|(_, table)| !table.rows.is_empty())
        .map(|(title, table)| {
            (
                title,
                table.without_if(model.commodity_count() == 1, "commodity"),
            )
        });
    shown
        .flat_map(|(title, table)| ["".into(), title.into(), Block::Table(table)])
        .chain(note)
        .collect()
}

/// How busy each producer is, busiest first.
pub(super) fn utilisation_blocks(model: &Model, policy: &Policy, most: usize) -> Vec<Block> {
    let mut producers = policy.utilisation(model);
    producers.sort_by(|one, other| other.value.total_cmp(&one.value));
    let row = |own: &Utilisation| {
        vec![
            words::queue(model, own.entity, own.commodity),
            words::percent(&Rational::from_f64(own.value), &Rational::ONE),
        ]
    };
    titled(
        "When each request is routed by this policy, each producer is this busy:",
        ShownTable::new(&["producer", "busy"], 1..2, producers.iter().map(row), most),
    )
}

/// The plain output of `coopnet policy`.
pub fn describe_solution(model: &Model, solution: &Solution) -> String {
    let Solution {
        check,
        policy,
        backlog,
    } = solution;
    let is_short = check.verdict == Verdict::Unsustainable;
    let story = match check.aim {
        _ if !check.complete => None,
        Aim::Balanced if is_short => {
            Some("This policy makes the worst shortage least, and then the next worst.")
        }
        Aim::Margin if is_short => Some("This policy makes the worst shortage least."),
        Aim::Load if check.max_scale.is_some() => {
            Some("This policy makes the busiest producer least busy.")
        }
        _ => None,
    };
    let blocks = check_blocks(model, check)
        .into_iter()
        .chain(story.map(Block::from));
    text(
        blocks
            .chain(policy_blocks(model, policy, MOST_ROWS))
            .chain(utilisation_blocks(model, policy, MOST_ROWS))
            .chain(
                backlog
                    .iter()
                    .flat_map(|own| super::queues::backlog_blocks(model, own, MOST_ROWS)),
            ),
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

    let label = match (summary.rough_rows, summary.weightless_rows) {
        (0, 0) => "Worst",
        (0, _) => "Worst of weight above 0",
        _ => "Lowest bound proved",
    };
    let worst = summary.worst.as_ref().map(|(row, check)| {
        format!(
            "{label}: {}\n  {}",
            words::row(label_names, row),
            headline(check)
        )
    });
    let frequent = summary
        .most_frequent_bottleneck()
        .filter(|_| summary.rough_rows == 0);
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

/// The plain output of `coopnet verify`.
pub fn describe_verification(
    model: &Model,
    result: &SavedResult,
    outcome: &Result<(), Refutation>,
) -> String {
    let recorded = result
        .options()
        .map(|options| format!(", with the recorded options {options}"))
        .unwrap_or_default();
    let caveats: String = result
        .caveats(model)
        .iter()
        .map(|caveat| format!("But {caveat}.\n"))
        .collect();
    match outcome {
        Err(refutation) => format!("refuted: {refutation}{recorded}\n"),
        Ok(()) if caveats.is_empty() => format!("verified: every claim follows{recorded}\n"),
        Ok(()) => format!("verified: every claim that was checked follows{recorded}\n{caveats}"),
    }
}
