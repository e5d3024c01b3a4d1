//! Charts over the rows of a table, as SVG.

use super::chart::{Chart, Paper, STYLES};
use super::words;
use crate::StorageSchedule;
use crate::model::{DemandRow, Model};

/// A row's weight, and its unserved demand.
pub(super) type RowFigures = [f64; 2];

/// Points of a curve over the rows, at most.
const MOST_POINTS: usize = 500;
/// The characters of a date, before its time of day.
const DATE_LENGTH: usize = "2026-06-01".len();
/// A year, a month and a day may each have a column.
const DATE_PARTS: usize = 3;
/// From this many days on, there is no room for a tick at each.
const MANY_DAYS: usize = 6;

/// What the rows are called along an axis.
#[derive(Debug, Clone)]
pub(super) struct Times {
    title: String,
    /// Empty if they are only numbered.
    names: Vec<String>,
    /// The first row of each day, where the days are few. Otherwise any row may get a tick.
    ticks: Vec<usize>,
}

/// A label's date, and its time of day.
fn date_and_time(label: &str) -> Option<(&str, &str)> {
    let (date, time) = label.split_at_checked(DATE_LENGTH)?;
    let is_date = date.chars().filter(char::is_ascii_digit).count() == DATE_LENGTH - 2;
    is_date.then(|| (date, time.trim_start_matches([' ', 'T'])))
}

/// A time of day as it is written, less its zone and any seconds of 0.
fn clock_time(time: &str) -> &str {
    let zone = time.find(['Z', '+', '-', '[']).filter(|at| *at > 0);
    let time = time[..zone.unwrap_or(time.len())].trim_end();
    time.strip_suffix(":00")
        .filter(|rest| rest.contains(':'))
        .unwrap_or(time)
}

impl Times {
    pub fn new(label_names: &[String], rows: &[DemandRow]) -> Self {
        let first = rows.first().map_or(&[][..], |row| &row.labels);
        let count = first.len().min(label_names.len());
        if count == 0 || rows.iter().any(|row| row.labels.len() < count) {
            return Self {
                title: "row".into(),
                names: Vec::new(),
                ticks: Vec::new(),
            };
        }
        let dated = first[..count]
            .iter()
            .position(|label| date_and_time(label).is_some());
        let has_year = label_names[0].eq_ignore_ascii_case("year");
        let parts = if has_year { count.min(DATE_PARTS) } else { 1 };
        let columns = dated.map_or(0..parts, |column| column..column + 1);
        let mut names: Vec<_> = rows
            .iter()
            .map(|row| row.labels[columns.clone()].join("-"))
            .collect();

        // Of a date and a time, an axis has room for the part that tells its rows apart.
        let date = |at: usize| date_and_time(&names[at]).map(|(date, _)| date);
        let mut ticks: Vec<_> = (0..names.len())
            .filter(|at| date(*at).is_some() && (*at == 0 || date(*at) != date(at - 1)))
            .collect();
        let days = ticks.len();
        for name in &mut names {
            match date_and_time(name) {
                Some((date, _)) if days > 1 => *name = date.into(),
                Some((_, time)) if !time.is_empty() => *name = clock_time(time).into(),
                _ => {}
            }
        }
        if !(2..MANY_DAYS).contains(&days) {
            ticks.clear();
        }

        Self {
            title: label_names[columns].join(", "),
            names,
            ticks,
        }
    }

    fn chart(&self, paper: Paper, points: &[[f64; 2]], y_title: &str) -> Chart {
        Chart::named(
            paper,
            points,
            [&self.title, y_title],
            (&self.names, &self.ticks),
            20.0,
            220.0,
        )
    }
}

/// A step for each row; or for each run of rows, at the highest of them.
fn steps(rows: impl ExactSizeIterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    let run = rows.len().div_ceil(MOST_POINTS).max(1);
    let mut points = vec![[0.0; 2]];
    let mut across = 0.0;
    for alike in rows.collect::<Vec<_>>().chunks(run) {
        let highest = alike.iter().map(|[_, amount]| *amount).fold(0.0, f64::max);
        points.push([across, highest]);
        across += alike.iter().map(|[width, _]| width).sum::<f64>();
        points.push([across, highest]);
    }
    points.push([across, 0.0]);
    points
}

const FILLED: &str = "fill='#0072b2' stroke='#0072b2' stroke-width='0.5'";

pub(super) fn draw_shortfall(
    paper: Paper,
    rows: &[RowFigures],
    times: &Times,
    noun: &str,
) -> String {
    let points = steps(rows.iter().map(|[_, amount]| [1.0, *amount]));
    let mut chart = times.chart(paper, &points, noun);
    chart.trace("polygon", &points, FILLED);
    chart.finish(&format!("What is {noun} in each row"))
}

/// It leaves out the case with no links, beside which the curve is often a sliver.
pub(super) fn draw_duration_curve(paper: Paper, rows: &[RowFigures], noun: &str) -> String {
    let mut short: Vec<_> = rows
        .iter()
        .copied()
        .filter(|[_, amount]| *amount > 0.0)
        .collect();
    short.sort_by(|one, other| other[1].total_cmp(&one[1]));
    let points = steps(short.into_iter());

    let mut chart = Chart::new(
        paper,
        &points,
        ["rows with at least this much", noun],
        20.0,
        220.0,
    );
    chart.trace("polygon", &points, FILLED);
    chart.finish("The duration curve")
}

/// A way to draw what the stores hold, and its caption. Many stores of one commodity are added up.
pub(super) fn draw_levels<'t>(
    model: &Model,
    schedule: &StorageSchedule,
    times: &'t Times,
) -> (impl Fn(Paper) -> String + use<'t>, String) {
    let is_summed = schedule.stores.len() > STYLES.len();
    let mut lines: Vec<(String, Vec<f64>)> = Vec::new();
    for (store, (entity, commodity)) in schedule.stores.iter().enumerate() {
        let name = match is_summed {
            true if model.commodity_count() == 1 => "all stores".into(),
            true => words::commodity(model, *commodity),
            false => words::queue(model, *entity, *commodity),
        };
        let line = lines
            .iter()
            .position(|(own, _)| *own == name)
            .unwrap_or_else(|| {
                lines.push((name, vec![0.0; schedule.rows.len()]));
                lines.len() - 1
            });
        for (level, row) in lines[line].1.iter_mut().zip(&schedule.rows) {
            *level += row.turns[store].level.to_f64();
        }
    }

    // A year of daily cycles would be a block of ink, so a run of rows shows its highest and lowest.
    let run = schedule.rows.len().div_ceil(MOST_POINTS).max(1);
    let run = if run > 1 {
        run.max(schedule.rows.len() / 365)
    } else {
        1
    };
    let mut caption = "What is stored after each row.".to_string();
    if run > 1 {
        caption += &format!(" A band spans the least and the most of each {run} rows.");
    }
    if lines.len() > STYLES.len() {
        caption += &format!(" There is room for {} commodities.", STYLES.len());
    }

    let draw = move |paper| {
        let outlines: Vec<_> = lines
            .iter()
            .map(|(_, levels)| outline(levels, run))
            .collect();
        let mut chart = times.chart(paper, &outlines.concat(), "stored");
        for (((name, _), points), (colour, dashes)) in lines.iter().zip(&outlines).zip(STYLES) {
            let style = match run {
                1 => format!("stroke='{colour}' stroke-width='2' stroke-dasharray='{dashes}'"),
                _ => format!("stroke='{colour}'"),
            };
            chart.trace(
                "polygon",
                points,
                &format!("fill='{colour}' fill-opacity='0.3' {style}"),
            );
            chart.key(&format!("<path d='M-16 0H16' {style}/>"), name);
        }
        chart.finish("The levels of the stores")
    };
    (draw, caption)
}

/// Forward along the highest level of each run of rows, and back along the lowest or the axis.
fn outline(levels: &[f64], run: usize) -> Vec<[f64; 2]> {
    let edge = |pick: fn(f64, f64) -> f64| {
        // A level stands over its own rows, as a shortage does.
        levels.chunks(run).enumerate().flat_map(move |(at, own)| {
            let level = own.iter().copied().fold(own[0], pick);
            [at * run, at * run + own.len()].map(|across| [across as f64, level])
        })
    };
    let back = edge(f64::min)
        .rev()
        .map(|[across, lowest]| [across, if run == 1 { 0.0 } else { lowest }]);
    edge(f64::max).chain(back).collect()
}
