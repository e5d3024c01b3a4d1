//! One page with the whole answer. It needs no network, and reads and prints without its script.

use super::bargain::bargain_blocks;
use super::chart::{bars, escape};
use super::contents::{Report, ScenarioFindings};
use super::markup::{chart, folded, markup, totals};
use super::timeline::{draw_duration_curve, draw_levels, draw_shortfall};
use super::verdict::{check_blocks, policy_blocks};
use super::words::{self, Block};
use super::{
    bill, describe_region, design, explanation, network, opening, pictures, remedies, shortfall,
};
use crate::StorageSchedule;
use crate::model::Model;
use crate::number::Rational;
use crate::proof::Verdict;

const STYLE: &str = include_str!("page.css");
const MOST_ROWS: usize = 200;
const MOST_BARS: usize = 20;
/// Every member looks for its own line of the bill, so only the size of the page limits those.
const MOST_MEMBERS: usize = 10_000;

/// A section's identifier, its heading and, if there is anything to say, its body.
type PageSection = (&'static str, &'static str, Option<String>);

impl Report {
    /// The page.
    pub fn html(&self, model: &Model, title: &str) -> String {
        let model = self.built.as_ref().unwrap_or(model);
        let mut body = String::new();
        for (id, heading, text) in self.sections(model) {
            body.extend(
                text.map(|text| {
                    format!("<section id='{id}'><h2>{heading}</h2>\n{text}</section>\n")
                }),
            );
        }

        let (mut answer, is_short) = self.opening(model);
        answer.extend(self.cut_short().map(Block::from));
        let mood = if is_short { "short" } else { "served" };
        let (answer, title) = (markup(answer), escape(title));
        format!(
            "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>\
             <meta name='viewport' content='width=device-width'>\n\
             <meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; \
             style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:\">\n\
             <link rel='icon' href='data:,'><title>coopnet: {title}</title>\
             <style>{STYLE}</style></head>\n<body><h1>{title}</h1>\n\
             <section id='verdict' class='{mood}'>{answer}</section>\n\
             {body}<script>{}</script></body></html>\n",
            network::SCRIPT
        )
    }

    /// The first lines, and whether they are bad news.
    fn opening(&self, model: &Model) -> (Vec<Block>, bool) {
        match (&self.design, &self.bill, &self.scenarios) {
            (Some(found), ..) => (opening::of_design(model, found), found.best.is_none()),
            (_, Some(bill), _) if self.buys => (opening::of_bill(model, bill), false),
            (_, _, Some(rows)) => (
                opening::of_rows(model, rows),
                rows.adequacy.together.unserved.lower.is_positive() || !rows.adequacy.complete,
            ),
            _ => (
                opening::of_demand(model, &self.explanation, &self.lacks),
                self.explanation.check.verdict == Verdict::Unsustainable,
            ),
        }
    }

    fn sections(&self, model: &Model) -> Vec<PageSection> {
        let rows = self.scenarios.as_ref();
        let shown = rows.map_or(model, |rows| &rows.hardest.1);
        let has_demand = self.explanation.check.margin.is_some();

        // The bill comes first where it is the answer, and last where it is an aside.
        let bill = self.bill_section(model);
        let (early_bill, late_bill) = if self.buys {
            (bill, None)
        } else {
            (None, bill)
        };
        let (middle_bill, late_bill) = if rows.is_some() {
            (late_bill, None)
        } else {
            (None, late_bill)
        };
        let shortfall = if self.buys {
            "What is bought from outside"
        } else {
            "Shortfall"
        };

        let of_row = rows.map(|rows| markup([rows.hardest.0.as_str().into()]));
        let picture = network::figure(shown, &self.explanation, self.drawn.as_ref(), self.buys);
        vec![
            ("design", "What to build", self.design_section(model)),
            ("shares", "Shares", early_bill),
            (
                "shortfall",
                shortfall,
                rows.and_then(|rows| self.shortfall_section(model, rows)),
            ),
            ("storage", "Storage", self.storage_section(model)),
            (
                "remedies",
                "Remedies",
                rows.and_then(|rows| remedies_over_rows(model, rows)),
            ),
            ("shares", "Shares", middle_bill),
            (
                "network",
                "Network",
                Some(of_row.unwrap_or_default() + &picture),
            ),
            (
                "margin",
                "Margin",
                has_demand.then(|| self.margin_section(shown)),
            ),
            (
                "remedies",
                "Remedies",
                (has_demand && rows.is_none())
                    .then(|| markup(remedies::remedies(shown, &self.explanation))),
            ),
            ("region", "Region", self.region_section(shown)),
            ("bargaining", "Bargaining", self.bargain_section(model)),
            ("shares", "Shares", late_bill),
            ("tables", "Tables", has_demand.then(|| self.tables(shown))),
        ]
    }

    fn design_section(&self, model: &Model) -> Option<String> {
        if let Some(amounts) = self.bill.as_ref().and_then(|bill| bill.build.as_ref()) {
            return Some(markup(design::built(model, amounts, MOST_ROWS)))
                .filter(|table| !table.is_empty());
        }
        let found = self.design.as_ref().filter(|found| found.best.is_some())?;
        let bounds = folded(
            "The totals and their bounds",
            &totals(design::headline(model, found)),
        );
        Some(markup(design::details(model, found, MOST_ROWS)) + &bounds)
    }

    fn margin_section(&self, model: &Model) -> String {
        let aside = self
            .buys
            .then(|| "This counts only what the members make themselves.".into());
        let mut section = markup(
            aside
                .into_iter()
                .chain(check_blocks(model, &self.explanation.check))
                .chain(explanation::pools(model, &self.explanation, MOST_ROWS)),
        );
        if self.scenarios.is_some() {
            section += &folded(
                "Remedies for this row alone",
                &markup(remedies::remedies(model, &self.explanation)),
            );
        }
        section
    }

    /// A region with no area would show nothing.
    fn region_section(&self, model: &Model) -> Option<String> {
        let region = self
            .region
            .as_ref()
            .filter(|region| region.together.len() > 2)?;
        let vertices: Vec<_> = describe_region(model, region).lines().map(escape).collect();
        let picture = chart(
            |paper| pictures::draw_region_on(paper, model, region),
            "The demands that can be met on these two axes, while all others stay as they are.",
        );
        Some(picture + &folded("Vertices", &vertices.join("<br>")))
    }

    fn bargain_section(&self, model: &Model) -> Option<String> {
        let Some(bargain) = &self.bargain else {
            return self.why_no_bargain.as_ref().map(|why| markup([why.into()]));
        };
        let blocks =
            bargain_blocks(model, bargain, self.least_cost.as_ref(), MOST_ROWS).into_iter();
        let (lines, tables): (Vec<_>, Vec<_>) =
            blocks.partition(|block| matches!(block, Block::Line(line) if !line.ends_with(':')));

        let mut section = markup(lines);
        if let Some(deal) = &bargain.deal {
            let costs = bargain.standalone_costs.iter().zip(&deal.gains).enumerate();
            let costs = costs.map(|(entity, (alone, gain))| {
                (words::entity(model, entity), alone.clone(), alone - gain)
            });
            let rule = bargain.options.rule;
            let why = match rule {
                crate::BargainRule::Nash => {
                    "It is the default, since it does not depend on the unit of anybody's costs; --rule chooses another"
                }
                _ => "It was asked for with --rule",
            };
            section += &markup([format!(
                "This is the {rule} deal, which makes {} largest. {why}.",
                super::bargain::goal(rule)
            )
            .into()]);
            section += &cost_chart(costs.collect(), "under the deal");
            section.extend(self.gain_region.as_ref().map(|region| {
                chart(
                    |paper| pictures::draw_gain_region_on(paper, model, region),
                    "What the two entities that gain most could reach, and the deal of each rule.",
                )
            }));
            section += &folded(
                "Who makes and ships what under this deal",
                &markup(policy_blocks(model, &deal.policy, MOST_ROWS)),
            );
            section += &folded("Gains and payments", &markup(tables));
        }
        Some(section)
    }

    fn bill_section(&self, model: &Model) -> Option<String> {
        let found = self.bill.as_ref()?;
        let players = found.players.iter();
        if !self.buys
            && players
                .clone()
                .all(|player| player.alone.is_zero() && player.pays.is_zero())
        {
            return None;
        }

        let costs = players.map(|player| {
            (
                player.name.clone(),
                player.alone.clone(),
                player.pays.clone(),
            )
        });
        let costs = cost_chart(costs.collect(), "under the bill");
        let split = markup(bill::split(
            model,
            found,
            found.players.len().clamp(MOST_ROWS, MOST_MEMBERS),
        ));
        let prices = markup(bill::prices(model, found, MOST_ROWS));
        Some(if self.buys {
            split
                + &costs
                + &folded(
                    "The totals and local prices",
                    &(totals(bill::headline(model, found)) + &prices),
                )
        } else {
            totals(bill::headline(model, found))
                + &costs
                + &folded("The bill, payments and prices", &(split + &prices))
        })
    }

    /// The schedule of the answer that leads the page.
    fn schedule(&self) -> Option<&StorageSchedule> {
        let designed = self
            .design
            .iter()
            .filter_map(|found| found.best.as_ref()?.schedule.as_ref());
        let billed = self
            .bill
            .iter()
            .filter(|_| self.buys)
            .filter_map(|bill| bill.schedule.as_ref());
        let served = self
            .scenarios
            .iter()
            .filter_map(|rows| rows.adequacy.schedule.as_ref());
        designed.chain(billed).chain(served).next()
    }

    fn storage_section(&self, model: &Model) -> Option<String> {
        let (schedule, rows) = self.schedule().zip(self.scenarios.as_ref())?;
        let (picture, caption) = draw_levels(model, schedule, &rows.times);
        Some(chart(
            picture,
            &format!("{caption} {}", super::storage::FORESIGHT),
        ))
    }

    fn shortfall_section(&self, model: &Model, rows: &ScenarioFindings) -> Option<String> {
        let ScenarioFindings {
            adequacy,
            label_names,
            figures,
            times,
            ..
        } = rows;
        let has_amounts = figures.iter().any(|[_, amount]| *amount > 0.0);
        let compares = shortfall::compares_alone(adequacy);
        if !(has_amounts || compares && adequacy.alone.unserved.lower.is_positive()) {
            return None;
        }

        // The least shortfall is another solution than that of a design or a bill, so those show only their own.
        let is_led = self.buys
            || self
                .design
                .as_ref()
                .is_some_and(|found| found.best.is_some());
        let noun = if self.buys { "bought" } else { "unserved" };
        let total: f64 = figures.iter().map(|[weight, amount]| weight * amount).sum();
        let mut section = match is_led {
            true => totals(vec![
                format!("In all, {} is {noun}.", words::float(total, 6)).into(),
            ]),
            false => totals(shortfall::headline(adequacy)),
        };
        if has_amounts {
            section += &chart(
                |paper| draw_shortfall(paper, figures, times, noun),
                &format!(
                    "What is {noun} over time. Where rows are many, each step shows the worst of \
                     a few."
                ),
            );
            section += &chart(
                |paper| draw_duration_curve(paper, figures, noun),
                &format!(
                    "The duration curve: the rows with anything {noun}, most first, each as wide as its weight."
                ),
            );
        }
        if is_led {
            return Some(section);
        }

        let sums = [&adequacy.alone, &adequacy.together].map(|indices| indices.unserved.value());
        let sums = [(noun.to_string(), sums.to_vec())];
        if compares {
            section += &chart(
                |paper| {
                    bars(
                        paper,
                        "With no links and together",
                        &["with no links", "together"],
                        &sums,
                    )
                },
                if adequacy.complete {
                    "The total over all rows."
                } else {
                    "The total over the rows that were solved."
                },
            );
        }
        let details = markup(shortfall::details(model, label_names, adequacy, MOST_ROWS));
        Some(section + &folded("Worst rows, entities and links", &details))
    }

    fn tables(&self, model: &Model) -> String {
        let found = &self.explanation;
        let tables = [
            (
                "Each entity, alone and together",
                explanation::standings(model, found, MOST_ROWS),
            ),
            (
                "Tiers of slack, tightest first",
                explanation::tiers(model, found, MOST_ROWS),
            ),
            (
                "The balanced policy",
                policy_blocks(model, &found.policy, MOST_ROWS),
            ),
        ];
        tables
            .map(|(summary, blocks)| folded(summary, &markup(blocks)))
            .concat()
    }
}

fn remedies_over_rows(model: &Model, rows: &ScenarioFindings) -> Option<String> {
    let remedies = markup(shortfall::remedies(model, &rows.adequacy));
    (!remedies.is_empty()).then(|| format!("<p>These count all the rows.</p>\n{remedies}"))
}

/// Each has a name, a cost alone and a cost together.
fn cost_chart(mut costs: Vec<(String, Rational, Rational)>, together: &str) -> String {
    let mut caption =
        format!("Cost alone against cost together {together}. A negative cost is income.");
    if costs.len() > MOST_BARS {
        costs.sort_by_cached_key(|(_, alone, together)| together - alone);
        caption += &format!(
            " These are the {MOST_BARS} of {} that save most.",
            costs.len()
        );
    }
    let shown = costs.into_iter().take(MOST_BARS);
    let rows: Vec<_> = shown
        .map(|(name, alone, together)| (name, vec![alone.to_f64(), together.to_f64()]))
        .collect();
    chart(
        |paper| {
            bars(
                paper,
                "Cost alone and together",
                &["alone", "together"],
                &rows,
            )
        },
        &caption,
    )
}
