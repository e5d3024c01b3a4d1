//! A run beside the static answer, in words.

use super::verdict::headline;
use super::words::{self, Block, MOST_ROWS, Table, count, float, text};
use crate::model::Model;
use crate::simulate::Simulation;

/// The plain output of `coopnet simulate`.
pub fn describe_simulation(model: &Model, run: &Simulation) -> String {
    let options = &run.options;
    let interval = run
        .half_width
        .map(|half| format!(" ± {} (95%)", float(half, 2)))
        .unwrap_or_default();
    let trend = if run.growing {
        format!("growing by {} a slot", float(run.growth, 3))
    } else {
        "not growing".into()
    };
    let runs = count(options.replications, "replication", "replications");
    let mut blocks: Vec<Block> = vec![
        format!(
            "mean backlog {}{interval}, {trend}",
            float(run.mean_backlog, 4)
        )
        .into(),
        format!(
            "From {runs} of {} slots, less {} of warm-up. The final backlog is {}.",
            options.slots,
            options.warmup.unwrap_or(0),
            float(run.final_backlog, 4)
        )
        .into(),
        format!("The static answer is {}.", headline(&run.check)).into(),
    ];
    for bound in &run.bounds {
        let kind = if bound.valid {
            "as proved for this policy"
        } else {
            "as printed, not proved"
        };
        blocks.push(
            format!(
                "Theorem {} {kind}: mean backlog at most {}.",
                bound.theorem,
                float(bound.value, 4)
            )
            .into(),
        );
    }
    if model.has_costs() {
        let deal = run
            .bargain
            .as_ref()
            .and_then(|bargain| bargain.deal.as_ref());
        let row = |entity: usize| {
            let amounts = [
                Some(run.mean_costs[entity]),
                run.gains[entity],
                deal.map(|deal| deal.gains[entity].to_f64()),
            ];
            [words::entity(model, entity)]
                .into_iter()
                .chain(amounts.map(|amount| amount.map_or("-".into(), |amount| float(amount, 4))))
                .collect()
        };
        blocks.push(Block::Table(Table::new(
            &["entity", "cost", "gain", "Nash gain"],
            1..4,
            (0..model.entity_count()).map(row),
            MOST_ROWS,
        )));
        blocks.push(match (&run.h, &run.bargain) {
            (Some(h), Some(bargain)) => match bargain.h_star() {
                Some(best) => format!(
                    "H = {}, against H* = {}.",
                    words::product(h),
                    words::product(&best)
                )
                .into(),
                None => format!(
                    "H = {}. There is no H*: bargaining is {}.",
                    words::product(h),
                    bargain.status
                )
                .into(),
            },
            _ => "An entity that cannot stand alone has no gain; --shortage-price would define it."
                .into(),
        });
    }
    text(blocks)
}
