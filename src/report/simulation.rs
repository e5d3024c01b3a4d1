//! A run beside the static answer, in words.

use super::verdict::headline;
use super::words::{self, Block, MOST_ROWS, ShownTable, count, float, text};
use crate::model::Model;
use crate::number::Rational;
use crate::simulate::{BacklogBound, Simulation};

/// A bound more than this many times the measured backlog tells a reader nothing, and is left to the JSON.
const USEFUL_BOUND: f64 = 1000.0;

fn plus_or_minus(half_width: Option<f64>, level: &str) -> String {
    let half_width = half_width.filter(|half| *half > 0.0);
    half_width.map_or(String::new(), |half| {
        format!(" ± {}{level}", float(half, 2))
    })
}

/// H, with its interval if that shows in its digits.
fn product(h: &str, run: &Simulation) -> String {
    match run
        .h_interval
        .as_ref()
        .map(|ends| ends.each_ref().map(|end| words::product(end)))
    {
        Some([lowest, highest]) if lowest != highest => {
            format!("{} (95%: {lowest} to {highest})", words::product(h))
        }
        _ => words::product(h),
    }
}

/// The plain output of `coopnet simulate`.
pub fn describe_simulation(model: &Model, run: &Simulation) -> String {
    let options = &run.options;
    let interval = plus_or_minus(run.half_width, " (95%)");
    let trend = if run.growing {
        format!("growing by {} a slot", float(run.growth, 3))
    } else {
        if run.too_short {
            "still rising"
        } else {
            "not growing"
        }
        .into()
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

    if run.too_short {
        blocks.push(
            concat!(
                "The queues were still filling, so the means understate backlog and cost. ",
                "The run is too short, unless the policy is unstable: raise --slots."
            )
            .into(),
        );
    }
    blocks.extend(remarks(model, run).into_iter().map(Block::from));
    let proved = run.backlog.as_ref().filter(|own| own.total.is_some());
    blocks.extend(proved.into_iter().flat_map(super::queues::backlog_totals));
    let to_beat = proved
        .and_then(|own| own.total.as_ref())
        .map_or(USEFUL_BOUND * run.mean_backlog, |total| {
            total.upper.to_f64()
        });
    let is_telling = |bound: &&BacklogBound| bound.valid && bound.value < to_beat;
    for bound in run.bounds.iter().filter(is_telling) {
        let most = Rational::from_f64(bound.value).to_safe_figure(4, true);
        blocks.push(
            format!(
                "For this policy, Theorem {} keeps the long-run mean backlog under {most}.",
                bound.theorem
            )
            .into(),
        );
    }

    let mut queues: Vec<_> = run.queues.iter().collect();
    if queues.len() > MOST_ROWS {
        queues.sort_by(|one, other| other.wait.total_cmp(&one.wait));
    }

    let rows = queues.into_iter().map(|queue| {
        vec![
            words::queue(model, queue.entity, queue.commodity),
            float(queue.backlog, 4),
            float(queue.wait, 4),
        ]
    });
    blocks.extend((!run.queues.is_empty()).then(|| {
        Block::Table(ShownTable::new(
            &["demand of", "mean backlog", "mean wait, slots"],
            1..3,
            rows,
            MOST_ROWS,
        ))
    }));

    if model.has_costs() {
        let deal = run
            .bargain
            .as_ref()
            .and_then(|bargain| bargain.deal.as_ref());
        let row = |entity: usize| {
            let shown = |amount: Option<f64>| amount.map_or("-".into(), |amount| float(amount, 4));
            let interval = plus_or_minus(run.gains[entity].and(run.gain_half_widths[entity]), "");
            vec![
                words::entity(model, entity),
                shown(Some(run.mean_costs[entity])),
                shown(run.gains[entity]) + &interval,
                shown(deal.map(|deal| deal.gains[entity].to_f64())),
            ]
        };
        blocks.push(Block::Table(ShownTable::new(
            &["entity", "cost", "gain", "Nash gain"],
            1..4,
            (0..model.entity_count()).map(row),
            MOST_ROWS,
        )));

        let terms: String = [("eps1", &options.eps1), ("eps2", &options.eps2)]
            .into_iter()
            .filter(|(_, value)| value.is_positive())
            .map(|(name, value)| format!(" with --{name} {}", words::figure(value)))
            .collect();
        blocks.push(match (&run.h, &run.bargain) {
            (Some(h), Some(bargain)) => match bargain.h_star() {
                Some(best) => format!(
                    "The product of the gains is H = {}, against H* = {} for the bargain{terms}.",
                    product(h, run),
                    words::product(&best)
                )
                .into(),
                None if bargain.status == crate::Status::Undecided => format!("The product of the gains is H = {}. The run did not wait for the bargain, which the command nash gives.", product(h, run)).into(),
None => format!(
                    "The product of the gains is H = {}. There is no H*: bargaining is {}.",
                    product(h, run),
                    bargain.status
                )
                .into(),
            },
            _ => "An entity that cannot stand alone has no gain; --shortage-price would define it."
                .into(),
        });
    }
    if let Some(most) = &run.utilitarian_gain {
        let total = float(run.gains.iter().flatten().sum(), 4);
        blocks.push(format!("The gains add up to {total}, against {} for the utilitarian deal, which is what this rule aims at.", words::proved(most)).into());
    }

    text(blocks)
}

/// What a stationary policy's figures do not say for themselves.
fn remarks(model: &Model, run: &Simulation) -> Vec<&'static str> {
    let Some(slack) = &run.policy_slack else {
        return Vec::new();
    };
    let mut remarks = Vec::new();
    if !slack.is_positive() && run.check.verdict == crate::Verdict::Sustainable {
        remarks.push("This policy leaves a queue no slack, so under random demand no run is long enough for it to settle. \
 Make one with some: nash takes --eps1, and design takes --margin.");
    }
    if model.stated_relays().any() {
        remarks.push("This policy moves goods before they are asked for, so these waits are no packet delays. \
 For those, use --policy backpressure.");
    }
    remarks
}
