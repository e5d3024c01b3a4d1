//! The parts that SVG pictures share: text, frames, axes and legends.

use super::words::{float, grouped};
use crate::error::printable;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, each with its own dashes.
pub(super) const STYLES: [(&str, &str); 6] = [
    ("#0072b2", "none"),
    ("#d55e00", "8 4"),
    ("#009e73", "2 3"),
    ("#cc79a7", "10 3 2 3"),
    ("#e69f00", "14 6"),
    ("#000000", "4 6"),
];

pub(super) const WIDTH: f64 = 720.0;
/// The height of a line of a legend.
const KEY_HEIGHT: f64 = 26.0;
/// Below a chart, for its ticks and its title.
const FOOT: f64 = 60.0;

/// What a picture is drawn to fit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Paper {
    /// A desk's screen, or print. A legend stands beside its chart.
    Wide,
    /// A phone. A legend stands below.
    Narrow,
}

impl Paper {
    /// The first on wide paper, and the second on narrow.
    fn either(self, wide: f64, narrow: f64) -> f64 {
        if self == Self::Wide { wide } else { narrow }
    }

    fn width(self) -> f64 {
        self.either(WIDTH, 340.0)
    }
}

/// Text that is safe in markup, as content or inside an attribute.
pub(super) fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// A generous estimate of the width of text at the pictures' size.
pub(super) fn text_width(text: &str) -> f64 {
    let width = |character| match character {
        'i' | 'l' | 'j' | '.' | ',' | ' ' | '\'' => 4.5,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '\u{2000}'.. => 13.5,
        'a'..='z' | '0'..='9' | '-' | '(' | ')' => 8.4,
        _ => 11.0,
    };
    text.chars().map(width).sum()
}

/// As much of a text as fits in `room`. Long names often differ only at their ends, so the middle goes.
pub(super) fn fitted(text: &str, room: f64) -> String {
    let cuts = (1..=60)
        .rev()
        .map(|most| super::words::abridged(text, most));
    cuts.into_iter()
        .find(|cut| text_width(cut) <= room)
        .unwrap_or_default()
}

pub(super) fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    format!(
        "<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{}</text>\n",
        escape(text)
    )
}

pub(super) fn picture(width: f64, height: f64, title: &str, body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width:.0} {height:.0}' \
         width='{width:.0}' height='{height:.0}' role='img' font-family='sans-serif' \
         font-size='13'>\n<title>{}</title>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n",
        escape(title)
    )
}

/// A range widened to round numbers, with the step between its ticks.
#[derive(Clone, Copy)]
struct Scale {
    low: f64,
    high: f64,
    step: f64,
}

impl Scale {
    fn covering(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = values
            .filter(|value| value.is_finite())
            .fold((0.0_f64, 0.0_f64), |(low, high), value| {
                (low.min(value), high.max(value))
            });
        let (low, high) = (
            low.max(-1e300),
            if high - low > 1e-300 {
                high.min(1e300)
            } else {
                1.0
            },
        );

        let decade = 10_f64.powf(((high - low) / 6.0).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|size| size * decade)
            .find(|step| (high - low) / step <= 6.0)
            .unwrap_or(10.0 * decade);
        Self {
            low: (low / step).floor() * step,
            high: (high / step).ceil() * step,
            step,
        }
    }

    fn share(self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    fn ticks(self) -> impl Iterator<Item = (f64, String)> {
        let values = ((self.low / self.step).round() as i32
            ..=(self.high / self.step).round() as i32)
            .map(move |tick| f64::from(tick) * self.step);
        let is_long = self.high.max(-self.low) >= 1e6 || self.step < 1e-3;
        values.map(move |value| {
            (
                value,
                if is_long && value != 0.0 {
                    format!("{value:.1e}").replace(".0e", "e")
                } else {
                    grouped(&float(value, 6))
                },
            )
        })
    }
}

/// One pair of axes, with a legend.
pub(super) struct Chart {
    paper: Paper,
    scales: [Scale; 2],
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
    keys: usize,
    pub body: String,
}

impl Chart {
    /// Axes that cover `points` and the origin.
    pub fn new(
        paper: Paper,
        points: &[[f64; 2]],
        titles: [&str; 2],
        top: f64,
        bottom: f64,
    ) -> Self {
        Self::named(paper, points, titles, (&[], &[]), top, bottom)
    }

    /// The same, where the whole numbers along the first axis have these `names`. With no `ticks`, those are at round numbers.
    pub fn named(
        paper: Paper,
        points: &[[f64; 2]],
        [x_title, y_title]: [&str; 2],
        (names, ticks): (&[String], &[usize]),
        top: f64,
        bottom: f64,
    ) -> Self {
        let mut scales = [0, 1].map(|axis| Scale::covering(points.iter().map(|point| point[axis])));
        if !names.is_empty() {
            scales[0].high = names.len() as f64;
            scales[0].step = scales[0].step.max(1.0);
        }
        let [left, right] = [paper.either(84.0, 80.0), paper.either(510.0, 318.0)];
        let mut chart = Self {
            paper,
            scales,
            left,
            right,
            top,
            bottom,
            keys: 0,
            body: String::new(),
        };

        chart.mark_first_axis(names, ticks);
        for (value, text) in scales[1].ticks() {
            let [_, y] = chart.place([0.0, value]);
            chart.body += &format!("<path d='M{left} {y:.1}H{right}' stroke='#e4e4e4'/>");
            chart.body += &label(left - 8.0, y + 4.0, "end", &text);
        }
        chart.body +=
            &format!("<path d='M{left} {top}V{bottom}H{right}' fill='none' stroke='#444'/>\n");

        let x_title = fitted(x_title, right - left);
        chart.body += &label((left + right) / 2.0, bottom + 46.0, "middle", &x_title);
        let upright = label(0.0, 0.0, "middle", &fitted(y_title, bottom - top));
        let middle = (top + bottom) / 2.0;
        chart.body +=
            &format!("<g transform='translate(14 {middle:.1}) rotate(-90)'>{upright}</g>\n");
        chart
    }

    /// A tick is left bare where its words would touch those before it, or the edge.
    fn mark_first_axis(&mut self, names: &[String], ticks: &[usize]) {
        let ticks: Vec<_> = match ticks {
            [] => self.scales[0].ticks().collect(),
            _ => ticks.iter().map(|at| (*at as f64, String::new())).collect(),
        };
        let (top, bottom) = (self.top, self.bottom);
        let mut taken = 0.0;
        for (value, number) in ticks {
            let text = match names.get(value as usize) {
                Some(name) => fitted(name, 2.0 * self.left - 16.0),
                None if names.is_empty() => number,
                None => continue,
            };
            let ([x, _], half) = (self.place([value, 0.0]), text_width(&text) / 2.0);
            self.body += &format!("<path d='M{x:.1} {top}V{bottom}' stroke='#e4e4e4'/>");
            if x - half > taken && x + half < self.paper.width() {
                self.body += &label(x, bottom + 22.0, "middle", &text);
                taken = x + half;
            }
        }
    }

    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [
            self.left + self.scales[0].share(x) * (self.right - self.left),
            self.bottom - self.scales[1].share(y) * (self.bottom - self.top),
        ]
    }

    /// The picture of this chart alone.
    pub fn finish(self, title: &str) -> String {
        let legend = self.paper.either(0.0, KEY_HEIGHT * self.keys as f64);
        picture(
            self.paper.width(),
            self.bottom + FOOT + legend,
            title,
            &self.body,
        )
    }

    /// Draws a `polygon` or a `polyline`.
    pub fn trace(&mut self, element: &str, points: &[[f64; 2]], style: &str) {
        let places: Vec<_> = points
            .iter()
            .map(|point| self.place(*point))
            .map(|[x, y]| format!("{x:.1},{y:.1}"))
            .collect();
        self.body += &format!("<{element} points='{}' {style}/>\n", places.join(" "));
    }

    /// Adds a line to the legend. `sample` is drawn around the origin, 32 wide.
    pub fn key(&mut self, sample: &str, text: &str) {
        let x = self.paper.either(self.right + 40.0, self.left + 16.0);
        let y =
            self.paper.either(self.top, self.bottom + FOOT) + 10.0 + KEY_HEIGHT * self.keys as f64;
        self.body += &format!(
            "<g transform='translate({x} {y})'>{sample}</g>{}",
            label(
                x + 24.0,
                y + 4.0,
                "start",
                &fitted(text, self.paper.width() - x - 26.0)
            )
        );
        self.keys += 1;
    }
}

/// Level bars: for each row its name, and a value for each of the `series`.
pub(super) fn bars(
    paper: Paper,
    title: &str,
    series: &[&str],
    rows: &[(String, Vec<f64>)],
) -> String {
    const LEAST_FIGURES: f64 = 84.0;
    const BAR: f64 = 17.0;
    const GAP: f64 = 9.0;
    let (width, names) = (paper.width(), paper.either(200.0, 116.0));
    let fills = ["#0072b2", "#b5b5b5"];
    let fill = |at: usize| fills[(series.len() - 1 - at) % fills.len()];

    let values = || rows.iter().flat_map(|(_, values)| values).copied();
    let low = values().fold(0.0, f64::min);
    let span = (values().fold(0.0, f64::max) / 2.0 - low / 2.0).max(f64::MIN_POSITIVE);
    let figure = |value: f64| grouped(&float(value, 4));
    let figures = values()
        .map(|value| text_width(&figure(value)) + GAP)
        .fold(LEAST_FIGURES, f64::max);
    let place = |value: f64| names + (value / 2.0 - low / 2.0) / span * (width - names - figures);

    let mut body = String::new();
    let mut top = GAP;
    if series.len() > 1 {
        for (at, name) in series.iter().enumerate() {
            let left = paper.either(names, 20.0) + 160.0 * at as f64;
            body += &(format!(
                "<rect x='{left}' y='{top}' width='24' height='13' fill='{}'/>",
                fill(at)
            ) + &label(left + 30.0, top + 11.0, "start", name));
        }
        top += BAR + GAP;
    }

    let first = top;
    for (name, values) in rows {
        body += &label(
            names - 8.0,
            top + BAR * values.len() as f64 / 2.0 + 4.0,
            "end",
            &fitted(name, names - 10.0),
        );

        for (at, value) in values.iter().enumerate() {
            let [left, right] = [value.min(0.0), value.max(0.0)].map(place);
            body += &format!(
                "<rect x='{left:.1}' y='{top}' width='{:.1}' height='{}' fill='{}'/>",
                right - left,
                BAR - 2.0,
                fill(at)
            );
            body += &label(right + 5.0, top + BAR - 5.0, "start", &figure(*value));
            top += BAR;
        }
        top += GAP;
    }

    body += &format!(
        "<path d='M{:.1} {first}V{}' stroke='#444'/>",
        place(0.0),
        top - GAP
    );
    picture(width, top, title, &body)
}
