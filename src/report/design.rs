//! A design, as a decision.

use super::shortfall::titled;
use super::words::{
    self, Block, MOST_ROWS, NAME_LENGTH, ShownTable, at_least, at_most, count, figure, text,
};
use crate::design::{Baseline, Choice, Design, DesignStatus};
use crate::error::{list, shorten};
use crate::model::Model;
use crate::number::Rational;
use crate::proof::Bounds;

/// A design is a list of things to buy, so it shows more of them than other tables do.
const MOST_BUILT: usize = 40;

fn name(model: &Model, investment: usize) -> String {
    shorten(model.investments()[investment].name(), NAME_LENGTH)
}

fn infeasible(model: &Model, design: &Design) -> Vec<Block> {
    let even = if model.investments().is_empty() {
        ""
    } else {
        ", even with everything built"
    };
    let beyond = design
        .options
        .unserved
        .as_ref()
        .map(|allowance| format!(" but for {}", figure(allowance)))
        .unwrap_or_default();
    let rows = design.cannot_serve.iter().map(|queue| {
        let rows = list(queue.rows.iter().map(ToString::to_string), 6);
        [words::queue(model, queue.entity, queue.commodity)]
            .into_iter()
            .chain((design.rows > 1).then_some(rows))
            .collect()
    });

    let header = &["demand of", "in rows"][..1 + usize::from(design.rows > 1)];
    let mut blocks = vec![format!("infeasible: the demand cannot be met{beyond}{even}").into()];
    blocks.extend(titled(
        "These cannot all be served:",
        ShownTable::new(header, 0..0, rows, MOST_ROWS),
    ));
    blocks.push(
        "Offer more to build, give a shortage_price, or let some demand go with --unserved.".into(),
    );
    blocks
}

pub(super) fn saving(design: &Design, best: &Choice) -> Option<String> {
    let is_built = best.amounts.iter().any(Rational::is_positive);
    match design.baseline.as_ref().filter(|_| is_built)? {
        Baseline::Infeasible => Some("With nothing built, the demand cannot be met.".into()),
        Baseline::Objective(bare) => {
            let saved = at_least(&(&bare.lower - &best.objective).positive_part());
            Some(match best.operating_cost {
                Some(_) => format!(
                    "With nothing built the total is {}, so this saves {saved}.",
                    words::proved(bare)
                ),
                None => format!(
                    "With nothing built {} is unserved, so this serves {saved} more.",
                    words::proved(bare)
                ),
            })
        }
    }
}

/// What to do, with its figures written by `show`.
pub(super) fn decision(
    model: &Model,
    amounts: &[Rational],
    show: fn(&Rational) -> String,
) -> String {
    let cost = crate::proof::investment::spending(model.investments(), amounts);
    decision_for(model, amounts, show, &show(&cost))
}

/// The same with its `cost` in words.
pub(super) fn decision_for(
    model: &Model,
    amounts: &[Rational],
    show: fn(&Rational) -> String,
    cost: &str,
) -> String {
    let built: Vec<_> = amounts
        .iter()
        .enumerate()
        .filter(|(_, amount)| amount.is_positive())
        .map(|(at, amount)| format!("{} {}", show(amount), name(model, at)))
        .collect();
    match built.len() {
        0 if model.investments().is_empty() => "there is nothing to build".into(),
        0 => "build nothing".into(),
        1..=4 => format!("build {}, for {cost}", list(built.into_iter(), 4)),
        many => format!("make {many} investments, for {cost}"),
    }
}

pub(super) fn headline(model: &Model, design: &Design) -> Vec<Block> {
    let Some(best) = &design.best else {
        return match (design.status, &design.lower) {
            (DesignStatus::Infeasible, _) => infeasible(model, design),
            (_, Some(lower)) => vec![
                format!(
                    "undecided: no design was found in time; none does better than {}",
                    at_least(lower)
                )
                .into(),
            ],
            _ => vec!["undecided: no design was found in time".into()],
        };
    };

    let decision = decision(model, &best.amounts, figure);
    let is_optimal = design.status == DesignStatus::Optimal;
    let objective = match design.lower.clone().filter(|_| is_optimal) {
        Some(lower) => words::bounded(
            &Bounds {
                lower,
                upper: best.objective.clone(),
            },
            true,
        ),
        None => at_most(&best.objective),
    };
    let over = if design.rows > 1 {
        format!(" over {}", count(design.rows, "row", "rows"))
    } else {
        Default::default()
    };
    let outcome = match &best.operating_cost {
        Some(running) if best.unserved.is_positive() => format!(
            "Running it costs {}{over}, with {} unserved. The total is {objective}.",
            figure(running),
            figure(&best.unserved)
        ),
        Some(running) => format!(
            "Running it costs {}{over}, with all demand met or bought. The total is {objective}.",
            figure(running)
        ),
        None => format!("The demand left unserved{over} is {objective}."),
    };

    let gap = (!is_optimal).then(|| match &design.lower {
        Some(lower) => format!(
            "The search was cut short. This is the best design found, and none does better than \
             {}.",
            at_least(lower)
        ),
        None => "The search was cut short. This is the best design found, and nothing is proved \
                 of the others."
            .into(),
    });
    let shed = best.servable.is_positive().then(|| {
   let part = if best.servable == best.unserved { "All".into() } else { format!("At least {}", at_least(&best.servable)) };
   format!("{part} of what is unserved could be served or bought. It is shed only to save running cost.")
});
    let foresight = best
        .schedule
        .is_some()
        .then(|| super::storage::FORESIGHT.into());
    [format!("{}: {decision}", design.status), outcome]
        .into_iter()
        .chain(shed)
        .chain(saving(design, best))
        .chain(gap)
        .chain(foresight)
        .map(Block::from)
        .collect()
}

pub(super) fn details(model: &Model, design: &Design, most: usize) -> Vec<Block> {
    let Some(best) = &design.best else {
        return Vec::new();
    };
    let investments = model.investments();
    let left = (0..investments.len()).filter(|at| best.amounts[*at].is_zero());

    let mut blocks = built(model, &best.amounts, most);
    blocks.extend(super::statement::peaks(model, &best.peaks));

    // The nearest to paying come first.
    let mut left: Vec<_> = left
        .filter_map(|at| Some((at, best.break_even.get(at)?)))
        .collect();
    left.sort_by(|one, other| {
        (&other.1.worth * investments[one.0].cost())
            .cmp(&(&one.1.worth * investments[other.0].cost()))
    });
    let left = left.into_iter().map(|(at, own)| {
        let price = match &own.pays_below {
            _ if own.worth.is_zero() => "never: it would save nothing".into(),
            Some(price) if price.is_positive() => {
                format!("under {}", price.to_safe_figure(4, false))
            }
            _ => format!("not over {}", own.worth.to_safe_figure(4, true)),
        };
        vec![name(model, at), figure(investments[at].cost()), price]
    });
    blocks.extend(titled(
        "Not built:",
        ShownTable::new(
            &["investment", "each", "would pay at a cost"],
            1..2,
            left,
            most,
        ),
    ));

    if let Some((policy, built)) = best
        .policy
        .as_ref()
        .zip(model.with_built(&best.amounts).ok())
    {
        blocks.extend(super::verdict::policy_blocks(&built, policy, most));
    }
    blocks
}

/// The plain output of `coopnet design`.
pub fn describe_design(model: &Model, design: &Design) -> String {
    text(
        headline(model, design)
            .into_iter()
            .chain(details(model, design, MOST_ROWS)),
    )
}

/// The investments that are made.
pub(super) fn built(model: &Model, amounts: &[Rational], most: usize) -> Vec<Block> {
    let made: Vec<_> = amounts
        .iter()
        .enumerate()
        .filter(|(_, amount)| amount.is_positive())
        .collect();
    let rows = made.into_iter().map(|(at, amount)| {
        let cost = model.investments()[at].cost();
        vec![
            name(model, at),
            words::exact(amount),
            figure(cost),
            figure(&(amount * cost)),
        ]
    });
    titled(
        "Build:",
        ShownTable::new(
            &["investment", "amount", "each", "cost"],
            1..4,
            rows,
            most.max(MOST_BUILT),
        ),
    )
}
