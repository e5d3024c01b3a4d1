//! One page with the whole answer. It has no scripts and needs no network.

use super::bargain::bargain_blocks;
use super::chart::escape;
use super::verdict::check_blocks;
use super::words::Block;
use super::{describe_region, draw_region, explanation, network};
use crate::error::{ErrorKind, Result};
use crate::explain::{Axis, Explanation, Region, explain, region};
use crate::model::Model;
use crate::number::Rational;
use crate::{Bargain, NashOptions, SolveOptions, nash};

const MOST_ROWS: usize = 25;

const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:62rem;margin:2rem auto;padding:0 1rem;overflow-wrap:anywhere}\
h1{font-size:1.6rem;margin-bottom:0}h2{font-size:1.2rem;margin-top:2rem;border-bottom:1px solid #ccc}p{margin:.4rem 0}\
#verdict p:first-of-type{font-size:1.25rem;font-weight:600}svg{max-width:100%;height:auto}figure{margin:0}figcaption{color:#444;font-size:.9rem}\
table{border-collapse:collapse;margin:.6rem 0}th,td{padding:.15rem .8rem;border-bottom:1px solid #ddd;text-align:left}\
.number{text-align:right;font-variant-numeric:tabular-nums;white-space:nowrap}";

/// Everything that `coopnet report` shows.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The verdict, the tiers and the remedies.
    pub explanation: Explanation,
    /// The region, if the model has two queues.
    pub region: Option<Region>,
    /// The bargain, if plans have costs and every stand-alone cost is defined.
    pub bargain: Option<Bargain>,
    least_cost: Option<Rational>,
    why_no_bargain: Option<String>,
}

/// Two commodities' totals, or else the two tightest queues.
fn default_axes(model: &Model, explanation: &Explanation) -> Option<[Axis; 2]> {
    let ranked = explanation
        .tiers
        .iter()
        .flat_map(|tier| &tier.queues)
        .map(|(entity, commodity)| model.pair(*entity, *commodity));
    let mut queues = ranked
        .chain(model.queues())
        .filter(|pair| model.demands()[*pair].is_positive());
    let first = queues.next()?;
    let commodity = |pair| model.split(pair).1;
    match queues
        .clone()
        .find(|pair| commodity(*pair) != commodity(first))
    {
        Some(second) => Some([first, second].map(|pair| Axis::Total(commodity(pair)))),
        None => Some(
            [first, queues.find(|pair| *pair != first)?].map(|pair| Axis::of_pair(model, pair)),
        ),
    }
}

impl Report {
    /// Solves every question of the report. Without `axes`, the region is drawn for the tightest
    /// two commodities or queues.
    ///
    /// # Errors
    /// If the axes do not make a region, or a solve would not fit in memory.
    pub fn new(
        model: &Model,
        axes: Option<[Axis; 2]>,
        options: &SolveOptions,
        terms: &NashOptions,
    ) -> Result<Self> {
        let explanation = explain(model, options)?;
        let region = axes
            .or_else(|| default_axes(model, &explanation))
            .map(|[x, y]| region(model, x, y, options))
            .transpose()?;
        let (bargain, why_no_bargain) =
            match model.has_costs().then(|| nash(model, terms)).transpose() {
                Err(error) if error.kind() == ErrorKind::CannotStandAlone => {
                    (None, Some(format!("{error}.")))
                }
                other => (other?, None),
            };
        let least_cost = bargain.as_ref().map_or(Ok(None), |bargain| {
            bargain.least_total_cost(model, &terms.control)
        })?;
        Ok(Self {
            explanation,
            region,
            bargain,
            least_cost,
            why_no_bargain,
        })
    }

    /// The page.
    pub fn html(&self, model: &Model, title: &str) -> String {
        let found = &self.explanation;
        let drawing = network::draw(model, &self.explanation);
        let figure = |svg: &str, caption: &str| {
            format!("<figure>{svg}<figcaption>{caption}</figcaption></figure>\n")
        };
        let flows = format!(
            "<details><summary>The flows drawn</summary>{}</details>\n",
            markup([Block::Table(drawing.flows)])
        );
        let region = self.region.as_ref().map(|region| {
            figure(
                &draw_region(model, region),
                &describe_region(model, region)
                    .lines()
                    .map(escape)
                    .collect::<Vec<_>>()
                    .join("<br>"),
            )
        });
        let bargain = self
            .bargain
            .as_ref()
            .map(|bargain| markup(bargain_blocks(model, bargain, self.least_cost.as_ref())));
        let if_demand = |blocks| found.check.margin.is_some().then(|| markup(blocks));
        let cut_short = (!found.complete).then(|| "The time limit cut this report short.".into());
        let sections = [
            (
                "verdict",
                "Verdict",
                Some(markup(
                    check_blocks(model, &found.check)
                        .into_iter()
                        .chain(explanation::scale(found))
                        .chain(cut_short),
                )),
            ),
            (
                "network",
                "Network",
                Some(figure(&drawing.svg, &escape(&drawing.caption)) + &flows),
            ),
            (
                "alone",
                "Alone and together",
                if_demand(explanation::standings(model, found, MOST_ROWS)),
            ),
            (
                "tiers",
                "Tiers",
                if_demand(explanation::tiers(model, found, MOST_ROWS)),
            ),
            (
                "remedies",
                "Remedies",
                if_demand(explanation::remedies(model, found)),
            ),
            ("region", "Region", region),
            (
                "bargaining",
                "Bargaining",
                bargain.or_else(|| self.why_no_bargain.as_ref().map(|why| markup([why.into()]))),
            ),
        ];
        let section = |(id, heading, body): (_, _, Option<String>)| {
            Some(format!(
                "<section id='{id}'><h2>{heading}</h2>\n{}</section>\n",
                body?
            ))
        };
        let title = escape(title);
        let body = sections.into_iter().filter_map(section).collect::<String>();
        format!(
            "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'><meta name='viewport' content='width=device-width'>\n\
             <meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n\
             <link rel='icon' href='data:,'><title>coopnet: {title}</title><style>{STYLE}</style></head>\n\
             <body><h1>{title}</h1>\n{body}</body></html>\n"
        )
    }
}

fn markup(blocks: impl IntoIterator<Item = Block>) -> String {
    let block = |block| match block {
        Block::Line(line) => format!("<p>{}</p>\n", escape(&line)),
        Block::Table(table) => {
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
                    .map(|(column, text)| {
                        format!("<{tag}{}>{}</{tag}>", class(column), escape(text))
                    })
                    .collect();
                format!("<tr>{cells}</tr>\n")
            };
            let rows: String = table
                .rows
                .iter()
                .map(|cells| row("td", &mut cells.iter().map(String::as_str)))
                .collect();
            let rest = if table.left_out > 0 {
                format!("<p>Left out: {} more.</p>\n", table.left_out)
            } else {
                String::new()
            };
            format!(
                "<table>{}{rows}</table>\n{rest}",
                row("th", &mut table.header.iter().copied())
            )
        }
    };
    blocks.into_iter().map(block).collect()
}
