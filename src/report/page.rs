//! One page with the whole answer. It needs no network, and reads and prints without its script.

use super::bargain::bargain_blocks;
use super::chart::{bars, escape};
use super::contents::{Report, Scenarios};
use super::verdict::check_blocks;
use super::words::{self, Block, Table};
use super::{
    bill, describe_region, draw_region, explanation, network, opening, pictures, remedies,
    shortfall,
};
use crate::explain::Explanation;
use crate::model::Model;
use crate::number::Rational;
use crate::proof::Verdict;

const STYLE: &str = include_str!("page.css");
const MOST_ROWS: usize = 200;
const MOST_BARS: usize = 20;

impl Report {
    /// The page.
    pub fn html(&self, model: &Model, title: &str) -> String {
        let shown = self
            .scenarios
            .as_ref()
            .map_or(model, |scenarios| &scenarios.hardest.1);
        let of_row = self.scenarios.as_ref().map(|scenarios| {
            markup(
                [scenarios.hardest.0.as_str().into()]
                    .into_iter()
                    .chain(check_blocks(shown, &self.explanation.check)),
            )
        });

        let sections = [
            (
                "shortfall",
                "Shortfall",
                self.scenarios
                    .as_ref()
                    .and_then(|scenarios| shortfall_section(model, scenarios)),
            ),
            (
                "shares",
                "Shares",
                self.scenarios.as_ref().and(self.bill_section(model)),
            ),
            (
                "network",
                "Network",
                Some(of_row.unwrap_or_default() + &network::figure(shown, &self.explanation)),
            ),
            (
                "remedies",
                "Remedies",
                self.explanation
                    .check
                    .margin
                    .as_ref()
                    .map(|_| markup(remedies::remedies(shown, &self.explanation))),
            ),
            ("region", "Region", self.region_section(shown)),
            ("bargaining", "Bargaining", self.bargain_section(model)),
            (
                "shares",
                "Shares",
                self.bill_section(model)
                    .filter(|_| self.scenarios.is_none()),
            ),
            (
                "tables",
                "Tables",
                self.explanation
                    .check
                    .margin
                    .as_ref()
                    .map(|_| tables(shown, &self.explanation)),
            ),
        ];

        let section = |(id, heading, body): (_, _, Option<String>)| {
            Some(format!(
                "<section id='{id}'><h2>{heading}</h2>\n{}</section>\n",
                body?
            ))
        };
        let body: String = sections.into_iter().filter_map(section).collect();
        let mood = if self.explanation.check.verdict == Verdict::Unsustainable {
            "short"
        } else {
            "served"
        };

        let mut answer = match &self.scenarios {
            None => opening::answer(model, &self.explanation),
            Some(scenarios) => opening::answer_over_rows(model, scenarios),
        };
        answer.extend(self.cut_short().map(Block::from));
        let answer = markup(answer);
        let title = escape(title);
        format!(
            "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'><meta name='viewport' content='width=device-width'>\n\
             <meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:\">\n\
             <link rel='icon' href='data:,'><title>coopnet: {title}</title><style>{STYLE}</style></head>\n\
             <body><h1>{title}</h1>\n<section id='verdict' class='{mood}'>{answer}</section>\n{body}<script>{}</script></body></html>\n",
            network::SCRIPT
        )
    }

    /// A region with no area would show nothing.
    fn region_section(&self, model: &Model) -> Option<String> {
        let region = self
            .region
            .as_ref()
            .filter(|region| region.together.len() > 2)?;
        let caption: Vec<_> = describe_region(model, region).lines().map(escape).collect();
        Some(
            chart(
                &draw_region(model, region),
                "The demands that can be met on these two axes, while all others stay as they are.",
            ) + &folded("Vertices", &caption.join("<br>")),
        )
    }

    fn bargain_section(&self, model: &Model) -> Option<String> {
        let Some(bargain) = &self.bargain else {
            return self.why_no_bargain.as_ref().map(|why| markup([why.into()]));
        };
        let costs = bargain.deal.as_ref().map(|deal| {
            let costs = bargain.standalone_costs.iter().zip(&deal.gains).enumerate();
            cost_chart(
                costs
                    .map(|(entity, (alone, gain))| {
                        (words::entity(model, entity), alone.clone(), alone - gain)
                    })
                    .collect(),
            )
        });

        let (lines, tables): (Vec<_>, Vec<_>) =
            bargain_blocks(model, bargain, self.least_cost.as_ref())
                .into_iter()
                .partition(|block| matches!(block, Block::Line(line) if !line.ends_with(':')));
        Some(
            markup(lines)
                + &costs
                    .map(|costs| costs + &folded("Gains and payments", &markup(tables)))
                    .unwrap_or_default(),
        )
    }

    fn bill_section(&self, model: &Model) -> Option<String> {
        let found = self.bill.as_ref().filter(|found| {
            found
                .players
                .iter()
                .any(|player| !player.alone.is_zero() || !player.pays.is_zero())
        })?;
        let costs = cost_chart(
            found
                .players
                .iter()
                .map(|player| {
                    (
                        player.name.clone(),
                        player.alone.clone(),
                        player.pays.clone(),
                    )
                })
                .collect(),
        );

        Some(
            markup(bill::headline(found))
                + &costs
                + &folded(
                    "The bill, payments and prices",
                    &markup(bill::details(model, found, MOST_ROWS)),
                ),
        )
    }
}

fn shortfall_section(
    model: &Model,
    Scenarios {
        adequacy,
        label_names,
        figures,
        ..
    }: &Scenarios,
) -> Option<String> {
    let totals = [(
        "unserved".to_string(),
        vec![
            adequacy.alone.unserved.value(),
            adequacy.together.unserved.value(),
        ],
    )];

    let over_time = adequacy.together.unserved.lower.is_positive().then(|| {
        chart(
            &pictures::draw_shortfall_over_time(figures),
            "Unserved demand over time. Where rows are many, each step shows the worst of a few.",
        )
    });
    let details = shortfall::details(model, label_names, adequacy, MOST_ROWS)
        .into_iter()
        .chain(shortfall::remedies(model, adequacy));

    let parts = [
        over_time.unwrap_or_default(),
        chart(
            &pictures::draw_duration_curve(figures),
            "The duration curve: the short rows, worst first, each as wide as its weight.",
        ),
        chart(
            &bars(
                "Unserved demand, with no links and together",
                &["with no links", "together"],
                &totals,
            ),
            if adequacy.complete {
                "The total over all rows."
            } else {
                "The total over the rows that were solved."
            },
        ),
        Some(markup(details))
            .filter(|tables| !tables.is_empty())
            .map(|tables| folded("Worst rows, entities and links", &tables))
            .unwrap_or_default(),
    ];

    adequacy
        .alone
        .unserved
        .lower
        .is_positive()
        .then(|| parts.concat())
}

/// Each has a name, a cost alone and a cost together.
fn cost_chart(mut costs: Vec<(String, Rational, Rational)>) -> String {
    let mut caption = "Cost alone against cost together. A negative cost is income.".to_string();
    if costs.len() > MOST_BARS {
        costs.sort_by_cached_key(|(_, alone, together)| together - alone);
        caption += &format!(
            " These are the {MOST_BARS} of {} that save most.",
            costs.len()
        );
    }

    let rows: Vec<_> = costs
        .into_iter()
        .take(MOST_BARS)
        .map(|(name, alone, together)| (name, vec![alone.to_f64(), together.to_f64()]))
        .collect();
    chart(
        &bars("Cost alone and together", &["alone", "together"], &rows),
        &caption,
    )
}

fn tables(model: &Model, found: &Explanation) -> String {
    folded(
        "Each entity, alone and together",
        &markup(explanation::standings(model, found, MOST_ROWS)),
    ) + &folded(
        "Tiers of slack, tightest first",
        &markup(explanation::tiers(model, found, MOST_ROWS)),
    ) + &folded(
        "The balanced policy",
        &markup(super::verdict::policy_blocks(
            model,
            &found.policy,
            MOST_ROWS,
        )),
    )
}

fn chart(svg: &str, caption: &str) -> String {
    format!("<figure><div class='chart'>{svg}</div><figcaption>{caption}</figcaption></figure>\n")
}

fn folded(summary: &str, body: &str) -> String {
    format!("<details><summary>{summary}</summary>{body}</details>\n")
}

fn table(table: &Table) -> String {
    let row = |tag: &str, cells: &mut dyn Iterator<Item = &str>| {
        let class = |column| {
            if table.numeric.contains(&column) {
                " class='number'"
            } else {
                ""
            }
        };
        let cells: String = cells
            .enumerate()
            .map(|(column, text)| format!("<{tag}{}>{}</{tag}>", class(column), escape(text)))
            .collect();
        format!("<tr>{cells}</tr>\n")
    };

    let rows: String = table
        .rows
        .iter()
        .map(|cells| row("td", &mut cells.iter().map(String::as_str)))
        .collect();
    let rest = (table.left_out > 0).then(|| format!("<p>Left out: {} more.</p>\n", table.left_out));

    format!(
        "<div class='table'><table>{}{rows}</table></div>\n{}",
        row("th", &mut table.header.iter().copied()),
        rest.unwrap_or_default()
    )
}

fn markup(blocks: impl IntoIterator<Item = Block>) -> String {
    let block = |block| match block {
        Block::Line(line) if line.is_empty() => line,
        Block::Line(line) => format!("<p>{}</p>\n", escape(&line)),
        Block::Table(own) => table(&own),
    };
    blocks.into_iter().map(block).collect()
}
