//! Names, numbers and tables as people read them.

use crate::error::{list, printable, shorten};
use crate::model::Model;
use crate::number::Rational;
use crate::proof::Bounds;
use crate::proof::bounds::within_share;

/// Names shown of a long list.
const MOST_NAMES: usize = 5;
/// Rows shown of a long table.
pub(super) const MOST_ROWS: usize = 12;
/// Parts shown of an answer that is broken down: the weeks of a year.
pub(super) const MOST_PARTS: usize = 53;
/// Characters shown of a long name.
pub(super) const NAME_LENGTH: usize = 40;
const MOST_LABELS: usize = 8;
/// Digits of a figure. Bounds that agree on fewer than the least are given as a range.
const DIGITS: usize = 7;
const LEAST_DIGITS: usize = 3;
/// Characters of a fraction that a reader can still take in.
const SHORT_FRACTION: usize = 12;

pub(super) fn figure(number: &Rational) -> String {
    number.to_figure(DIGITS)
}

pub(super) fn float(number: f64, digits: usize) -> String {
    Rational::from_f64(number).to_figure(digits)
}

pub(super) fn percent(part: &Rational, whole: &Rational) -> String {
    if whole.is_zero() {
        "-".into()
    } else {
        format!("{}%", (part * Rational::from(100) / whole).to_figure(3))
    }
}

/// A figure that is not above the number, for a sentence that says "at least".
pub(super) fn at_least(number: &Rational) -> String {
    number.to_safe_figure(DIGITS, false)
}

/// The same beside the number's own figure. Where the two would differ in their last digit, this has fewer.
pub(super) fn promised(number: &Rational) -> String {
    match at_least(number) {
        safe if safe == figure(number) => safe,
        _ => number.to_safe_figure(LEAST_DIGITS, false),
    }
}

pub(super) fn at_most(number: &Rational) -> String {
    number.to_safe_figure(DIGITS, true)
}

/// An amount to add or to shed. It is rounded up, so that it is enough as printed.
pub(super) fn enough(number: &Rational) -> String {
    let figure = at_most(number);
    match figure.parse::<Rational>() {
        Ok(shown) if shown == *number => figure,
        _ => with_fraction(number, figure),
    }
}

/// The decimal, and after it the fraction if that is short and says more.
pub(super) fn exact(number: &Rational) -> String {
    with_fraction(number, figure(number))
}

fn with_fraction(number: &Rational, figure: String) -> String {
    match (number.small().map(|_| number.to_string()), figure) {
        (Some(fraction), figure) if fraction != figure && fraction.len() <= SHORT_FRACTION => {
            format!("{figure} ({fraction})")
        }
        (_, figure) => figure,
    }
}

/// The digits on which both bounds agree, if there are enough to be of use.
fn agreed(bounds: &Bounds) -> Option<String> {
    let both = |digits: usize| {
        Some(bounds.lower.to_figure(digits))
            .filter(|figure| *figure == bounds.upper.to_figure(digits))
    };
    (LEAST_DIGITS..=DIGITS).rev().find_map(both)
}

/// A proved number, with no digit that is not proved.
pub(super) fn proved(bounds: &Bounds) -> String {
    agreed(bounds).unwrap_or_else(|| {
        format!(
            "between {} and {}",
            at_least(&bounds.lower),
            at_most(&bounds.upper)
        )
    })
}

/// A proved number, and how well it is known.
pub(super) fn bounded(bounds: &Bounds, complete: bool) -> String {
    match (bounds.exact(), agreed(bounds).filter(|_| complete)) {
        (Some(number), _) => format!("{}, exact", exact(number)),
        (None, Some(figure)) => format!(
            "{figure}, proved to within {}",
            (&bounds.upper - &bounds.lower).to_safe_figure(1, true)
        ),
        (None, None) => format!(
            "between {} and {}",
            at_least(&bounds.lower),
            at_most(&bounds.upper)
        ),
    }
}

pub(super) fn link(model: &Model, from: usize, to: usize) -> String {
    format!("{} to {}", entity(model, from), entity(model, to))
}

/// A link of the model as a whole. Its number tells it from any parallel one.
pub(super) fn numbered_link(model: &Model, link: usize, from: usize, to: usize) -> String {
    let [from, to] = [from, to].map(|end| entity(model, end));
    let number = model.link_name(link).map_or_else(
        || (link + 1).to_string(),
        |name| format!("{} ({})", link + 1, shorten(name, NAME_LENGTH)),
    );
    match model.network().is_undirected() {
        true => format!("link {number}, between {from} and {to}"),
        false => format!("link {number}, from {from} to {to}"),
    }
}

/// Which new links a search covers, where the model's own links could suggest others.
pub(super) fn links_tried(model: &Model) -> Option<String> {
    let network = model.network();
    let kind = "The new links tried work one way, with no limit and an efficiency of 1.";
    if network.gains() {
        return Some(format!(
            "{kind} One that gains, as some here do, may do more."
        ));
    }
    (network.list().has_terms() || network.is_undirected()).then(|| kind.into())
}

/// A row's number and its first labels.
pub(super) fn row(label_names: &[String], row: &crate::model::DemandRow) -> String {
    let labels = label_names.iter().zip(&row.labels).take(MOST_LABELS);
    labels.fold(format!("row {}", row.row), |text, (name, label)| {
        format!(
            "{text}, {} {}",
            shorten(name, NAME_LENGTH),
            shorten(label, NAME_LENGTH)
        )
    })
}

/// Scientific text, such as H*, in its plainest form.
pub(super) fn product(text: &str) -> String {
    text.parse::<f64>()
        .ok()
        .filter(|value| (1e-5..1e9).contains(value))
        .map_or(text.into(), |value| float(value, 7))
}

pub(super) use crate::error::count;

/// A text of at most so many characters, and one for what is left out of its middle.
pub(super) fn abridged(text: &str, most: usize) -> String {
    let characters: Vec<_> = text.chars().collect();
    if characters.len() <= most {
        return printable(text);
    }
    let start: String = characters[..most - most / 3].iter().collect();
    let end: String = characters[characters.len() - most / 3..].iter().collect();
    printable(&format!("{start}…{end}"))
}

/// A name that is cut gets its entity's number, so that no two read the same.
pub(super) fn numbered(name: &str, entity: usize, most: usize) -> String {
    match name.chars().nth(most) {
        Some(_) => format!("{} #{}", abridged(name, most), entity + 1),
        None => printable(name),
    }
}

/// A text with commas between the thousands of each number that has five digits or more.
pub(super) fn grouped(text: &str) -> String {
    let group = |word: &str| {
        let sign = usize::from(word.starts_with('-'));
        let digits = word[sign..].bytes().take_while(u8::is_ascii_digit).count();
        let is_number = !word.contains(char::is_alphabetic);
        let mut word = word.to_owned();
        for place in (3..digits).step_by(3).filter(|_| digits > 4 && is_number) {
            word.insert(sign + digits - place, ',');
        }
        word
    };
    text.split(' ').map(group).collect::<Vec<_>>().join(" ")
}

pub(super) fn entity(model: &Model, entity: usize) -> String {
    numbered(model.entity_name(entity), entity, NAME_LENGTH)
}

pub(super) fn commodity(model: &Model, commodity: usize) -> String {
    shorten(model.commodity_name(commodity), NAME_LENGTH)
}

pub(super) fn queue(model: &Model, entity: usize, commodity: usize) -> String {
    let name = model.pair_name(model.pair(entity, commodity));
    // Names by position would read as a number, such as 0.10.
    if model.commodity_count() > 1 && name.parse::<f64>().is_ok() {
        return format!(
            "entity {} (commodity {})",
            self::entity(model, entity),
            self::commodity(model, commodity)
        );
    }
    numbered(&name, entity, 60)
}

pub(super) fn names(items: impl ExactSizeIterator<Item = String>) -> String {
    list(items, MOST_NAMES)
}

pub(super) fn entities(model: &Model, members: &[usize]) -> String {
    names(members.iter().map(|member| entity(model, *member)))
}

pub(super) fn queues(model: &Model, members: &[(usize, usize)]) -> String {
    names(
        members
            .iter()
            .map(|(entity, commodity)| queue(model, *entity, *commodity)),
    )
}

/// A table that text and HTML both show.
pub(super) struct ShownTable {
    pub header: Vec<&'static str>,
    /// The columns that hold numbers.
    pub numeric: std::ops::Range<usize>,
    pub rows: Vec<Vec<String>>,
    pub left_out: usize,
}

impl ShownTable {
    pub fn new(
        header: &[&'static str],
        numeric: std::ops::Range<usize>,
        rows: impl ExactSizeIterator<Item = Vec<String>>,
        most: usize,
    ) -> Self {
        Self {
            header: header.to_vec(),
            numeric,
            left_out: rows.len().saturating_sub(most),
            rows: rows.take(most).collect(),
        }
    }

    /// Leaves out a column that would say nothing.
    pub fn without_if(mut self, is_idle: bool, title: &str) -> Self {
        let Some(column) = self.header.iter().position(|own| is_idle && *own == title) else {
            return self;
        };
        self.header.remove(column);
        for row in &mut self.rows {
            row.remove(column);
        }
        let moved = |at: usize| at - usize::from(at > column);
        self.numeric = moved(self.numeric.start)..moved(self.numeric.end);
        self
    }

    fn lines(&self) -> Vec<String> {
        let header: Vec<String> = self.header.iter().map(ToString::to_string).collect();
        let all = || [&header].into_iter().chain(&self.rows);
        let width = |column: usize| {
            all()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        let cell = |(column, text): (usize, &String)| match (
            width(column),
            self.numeric.contains(&column),
        ) {
            (width, true) => format!("  {text:>width$}"),
            (width, false) => format!("  {text:width$}"),
        };

        let lines = all().map(|row| {
            row.iter()
                .enumerate()
                .map(cell)
                .collect::<String>()
                .trim_end()
                .to_string()
        });
        lines
            .chain((self.left_out > 0).then(|| format!("  and {} more", self.left_out)))
            .collect()
    }
}

/// One part of a report.
pub(super) enum Block {
    Line(String),
    Table(ShownTable),
}

impl<T: Into<String>> From<T> for Block {
    fn from(line: T) -> Self {
        Self::Line(line.into())
    }
}

pub(super) fn text(blocks: impl IntoIterator<Item = Block>) -> String {
    let lines = blocks.into_iter().flat_map(|block| match block {
        Block::Line(line) => vec![line],
        Block::Table(table) => table.lines(),
    });
    lines.map(|line| line + "\n").collect()
}

/// What to ask next, if demand `is_short`.
pub(super) fn pointer_to_design(model: &Model, is_short: bool) -> Vec<Block> {
    let line = match model.investments().is_empty() || model.built().is_some() {
        true => "To find the cheapest cure, list `investments` in the model and run design.",
        false => {
            "The command design finds the cheapest of the model's investments that meet the demand."
        }
    };
    if is_short {
        vec!["".into(), line.into()]
    } else {
        Vec::new()
    }
}

/// Digits of the factor by which all demand can grow.
pub(super) const SCALE_DIGITS: usize = 4;

pub(super) fn scale(max_scale: Option<&Bounds>, digits: usize) -> Option<String> {
    let scale = max_scale?;

    // The lower bound can be met, so that is the figure to act on.
    let lower = scale.lower.to_safe_figure(digits, false);
    let upper = scale.upper.to_safe_figure(digits, true);
    let is_known = within_share(&scale.lower, &scale.upper, &Rational::new(1, 10_000));
    let sentence = match () {
        () if scale.upper.is_zero() => "Some demand can get nothing, however small it is.".into(),
        () if is_known && scale.upper < Rational::ONE => {
            format!("All demand can be met if it shrinks to {lower} times its size.")
        }
        () if is_known && scale.lower >= Rational::ONE => {
            format!("All demand can grow to {lower} times its size.")
        }
        () => format!(
            "The most that all demand can be is between {lower} and {upper} times its size."
        ),
    };
    Some(sentence)
}
