//! The region and a run, as SVG.

use super::chart::{Chart, Paper, STYLES, WIDTH, picture};
use crate::explain::GainRegion;
use crate::explain::{Axis, Region};
use crate::model::Model;
use crate::number::Rational;
use crate::simulate::Simulation;

/// The picture of `coopnet region`.
pub fn draw_region(model: &Model, region: &Region) -> String {
    draw_region_on(Paper::Wide, model, region)
}

pub(super) fn draw_region_on(paper: Paper, model: &Model, region: &Region) -> String {
    let point = |point: &[Rational; 2]| point.each_ref().map(Rational::to_f64);
    let [together, alone] = [&region.together, &region.alone]
        .map(|polygon| polygon.iter().map(point).collect::<Vec<_>>());
    let demand = point(&region.demand);
    let [x, y] = region.axes.map(|axis| match axis {
        Axis::Total(_) => format!("total demand for {}", axis.name(model)),
        _ => format!("demand of {}", axis.name(model)),
    });

    let mut chart = Chart::new(
        paper,
        &[&together[..], &alone, &[demand]].concat(),
        [&x, &y],
        20.0,
        380.0,
    );
    // A page holds the chart on both papers, and a pattern that is hidden paints nothing.
    let hatch = format!("hatch{}", paper as u8);
    chart.body += &format!(
        "<defs><pattern id='{hatch}' width='8' height='8' patternUnits='userSpaceOnUse' \
         patternTransform='rotate(45)'><path d='M4 0V8' stroke='#d55e00'/></pattern></defs>\n"
    );

    let styles = [
        "fill='#0072b2' fill-opacity='0.16' stroke='#0072b2' stroke-width='2'",
        &format!("fill='url(#{hatch})' stroke='#d55e00' stroke-width='2' stroke-dasharray='7 4'"),
    ];

    for ((polygon, name), style) in [(&together, "together"), (&alone, "alone")]
        .into_iter()
        .zip(styles)
    {
        chart.trace("polygon", polygon, style);
        let remark = if polygon.is_empty() {
            ": empty"
        } else if polygon.len() == 1 {
            ": one point"
        } else if region.complete {
            ""
        } else {
            ", at least"
        };
        chart.key(
            &format!("<rect x='-16' y='-8' width='32' height='16' {style}/>"),
            &format!("{name}{remark}"),
        );
    }

    let dot = "<circle r='5.5' stroke='white' stroke-width='1.5'/>";
    let [across, down] = chart.place(demand);
    chart.body += &format!("<g transform='translate({across:.1} {down:.1})'>{dot}</g>\n");
    chart.key(dot, "demand");
    chart.finish(&format!("The sustainability region: {y} against {x}"))
}

fn draw_line(chart: &mut Chart, points: &[[f64; 2]], style: &str, name: &str) {
    chart.trace("polyline", points, &format!("fill='none' {style}"));
    chart.key(&format!("<path d='M-16 0H16' {style}/>"), name);
}

/// The picture of `coopnet simulate --plot`: the backlog, and the gains against the Nash bargain.
pub fn draw_simulation(model: &Model, run: &Simulation) -> String {
    let end = run.options.slots as f64;
    let backlog: Vec<_> = run
        .series
        .iter()
        .map(|moment| [moment.slot as f64, moment.backlog])
        .collect();
    let mean = [
        [run.options.warmup.unwrap_or(0) as f64, run.mean_backlog],
        [end, run.mean_backlog],
    ];

    let mut upper = Chart::new(
        Paper::Wide,
        &[&backlog[..], &mean].concat(),
        ["slot", "total backlog"],
        20.0,
        240.0,
    );
    draw_line(&mut upper, &backlog, "stroke='#0072b2'", "backlog");

    draw_line(
        &mut upper,
        &mean,
        "stroke='black' stroke-width='2' stroke-dasharray='8 4'",
        "mean",
    );
    if run.followed.is_empty() {
        return picture(WIDTH, 300.0, "Backlog over time", &upper.body);
    }

    let gains = |position: usize| {
        run.series
            .iter()
            .map(|moment| [moment.slot as f64, moment.gains[position]])
            .collect::<Vec<_>>()
    };
    let lines: Vec<_> = (0..run.followed.len()).map(gains).collect();

    let deal = run
        .bargain
        .as_ref()
        .and_then(|bargain| bargain.deal.as_ref());
    let goals: Vec<_> = deal
        .iter()
        .flat_map(|deal| {
            run.followed
                .iter()
                .map(|entity| [end, deal.gains[*entity].to_f64()])
        })
        .collect();

    let mut lower = Chart::new(
        Paper::Wide,
        &[lines.concat(), goals.clone()].concat(),
        ["slot", "mean gain so far"],
        320.0,
        540.0,
    );
    let diamond = |colour: &str| {
        format!("<path d='M-6 0L0 -6L6 0L0 6Z' fill='white' stroke='{colour}' stroke-width='2'/>")
    };

    for ((line, entity), (colour, dashes)) in lines.iter().zip(&run.followed).zip(STYLES) {
        draw_line(
            &mut lower,
            line,
            &format!("stroke='{colour}' stroke-width='2' stroke-dasharray='{dashes}'"),
            model.entity_name(*entity),
        );
    }

    for (goal, (colour, _)) in goals.iter().zip(STYLES) {
        lower.trace(
            "polyline",
            &[[0.0, goal[1]], *goal],
            &format!("stroke='{colour}' stroke-opacity='0.5'"),
        );
        let [across, down] = lower.place(*goal);
        lower.body += &format!(
            "<g transform='translate({across:.1} {down:.1})'>{}</g>\n",
            diamond(colour)
        );
    }

    if !goals.is_empty() {
        lower.key(
            &format!("<path d='M-16 0H16' stroke='#888'/>{}", diamond("black")),
            "Nash gain",
        );
    }

    picture(
        WIDTH,
        600.0,
        "Backlog and gains over time",
        &(upper.body + &lower.body),
    )
}

/// The gains that two entities can reach, and each rule's deal, as SVG.
pub fn draw_gain_region(model: &Model, region: &GainRegion) -> String {
    draw_gain_region_on(Paper::Wide, model, region)
}

pub(super) fn draw_gain_region_on(paper: Paper, model: &Model, region: &GainRegion) -> String {
    // Hollow, and of different sizes, so that deals at one point all show.
    const MARKS: [&str; 4] = [
        "<circle r='4'",
        "<rect x='-6' y='-6' width='12' height='12'",
        "<path d='M-11 0L0 -11L11 0L0 11Z'",
        "<circle r='13'",
    ];
    let point = |point: &[Rational; 2]| point.each_ref().map(Rational::to_f64);
    let polygon: Vec<_> = region.together.iter().map(point).collect();
    let [x, y] = region
        .entities
        .map(|entity| format!("gain of {}", model.entity_name(entity)));

    let mut chart = Chart::new(paper, &polygon, [&x, &y], 20.0, 380.0);
    let style = "fill='#0072b2' fill-opacity='0.16' stroke='#0072b2' stroke-width='2'";
    chart.trace("polygon", &polygon, style);
    let name = if polygon.is_empty() {
        "no deal"
    } else if region.complete {
        "within reach"
    } else {
        "within reach, at least"
    };
    chart.key(
        &format!("<rect x='-16' y='-8' width='32' height='16' {style}/>"),
        name,
    );

    for (((rule, gains), mark), (colour, _)) in
        region.deals.iter().zip(MARKS).zip(STYLES.iter().rev())
    {
        let mark = format!("{mark} fill='none' stroke='{colour}' stroke-width='2'/>");
        let [across, down] = chart.place(point(gains));
        chart.body += &format!("<g transform='translate({across:.1} {down:.1})'>{mark}</g>\n");
        chart.key(&mark, &rule.to_string());
    }
    chart.finish(&format!("The bargain: {y} against {x}"))
}
