//! What each column of a table of scenarios sets.

use std::collections::{HashMap, HashSet};

use crate::error::{Error, ErrorKind, Result, Setting, distance, quote};
use crate::io::read::table::Cell;
use crate::model::Model;

/// Labels past this many are not compared with the model's names.
const MOST_COMPARED: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Rate {
    Demand,
    Supply,
}

impl Rate {
    pub fn word(self) -> &'static str {
        match self {
            Self::Demand => "demand",
            Self::Supply => "supply",
        }
    }
}

/// The columns of each kind. A column of rates comes with its pair.
#[derive(Default)]
pub(super) struct Header {
    pub demands: Vec<(usize, usize)>,
    pub supplies: Vec<(usize, usize)>,
    pub labels: Vec<usize>,
    pub weight: Option<usize>,
}

/// Matches headers to pairs: exactly, or else ignoring case where that leaves no doubt.
pub(super) struct Matcher<'m> {
    model: &'m Model,
    /// What a column sets if it does not say.
    usual: Rate,
    labels: &'m [String],
    weight: Option<&'m str>,
    folded: HashMap<String, Option<usize>>,
}

fn same_name(one: &str, other: &str) -> bool {
    one == other || one.trim().to_lowercase() == other.trim().to_lowercase()
}

impl<'m> Matcher<'m> {
    pub fn new(
        model: &'m Model,
        usual: Rate,
        labels: &'m [String],
        weight: Option<&'m str>,
    ) -> Self {
        let mut folded = HashMap::new();
        for pair in 0..model.pair_count() {
            let entry = folded.entry(model.pair_name(pair).to_lowercase());
            entry
                .and_modify(|clash| *clash = None)
                .or_insert(Some(pair));
        }
        Self {
            model,
            usual,
            labels,
            weight,
            folded,
        }
    }

    fn pair(&self, name: &str) -> Option<usize> {
        self.model
            .find_pair(name)
            .or_else(|| *self.folded.get(&name.trim().to_lowercase())?)
    }

    fn is_weight(&self, name: &str) -> bool {
        self.weight.is_some_and(|weight| same_name(weight, name))
    }

    fn is_declared_label(&self, name: &str) -> bool {
        self.labels.iter().any(|label| same_name(label, name))
    }

    /// Reads `PAIR`, `ENTITY.supply` or `ENTITY.supply.COMMODITY`, and likewise for demand.
    pub fn rate(&self, name: &str) -> Option<(Rate, usize)> {
        if self.is_weight(name) || self.is_declared_label(name) {
            return None;
        }
        if let Some(pair) = self.pair(name) {
            return Some((self.usual, pair));
        }
        let lower = name.to_ascii_lowercase();
        [Rate::Demand, Rate::Supply].into_iter().find_map(|rate| {
            let word = format!(".{}", rate.word());
            lower.match_indices(&word).find_map(|(at, _)| {
                let commodity = &name[at + word.len()..];
                let pair = self.pair(&format!("{}{commodity}", &name[..at]))?;
                (commodity.is_empty() || commodity.starts_with('.')).then_some((rate, pair))
            })
        })
    }

    pub fn classify(&self, cells: &[Cell<'_>]) -> Result<Header> {
        let mut header = Header::default();
        let mut rates = HashSet::new();
        let mut names = HashSet::new();

        for (column, cell) in cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| !cell.text.is_empty())
        {
            let is_fresh = match self.rate(cell.name()) {
                Some((rate, pair)) => {
                    let columns = if rate == Rate::Demand {
                        &mut header.demands
                    } else {
                        &mut header.supplies
                    };
                    columns.push((column, pair));
                    rates.insert((rate, pair))
                }
                None => {
                    header.weight = header
                        .weight
                        .or(self.is_weight(cell.name()).then_some(column));
                    header.labels.push(column);
                    names.insert(cell.name())
                }
            };
            if !is_fresh {
                return Err(Error::repeated("column", cell.name()));
            }
        }

        let labels = header.labels.iter().map(|column| cells[*column].name());
        let doubtful: Vec<_> = labels
            .filter(|name| !self.is_weight(name) && !self.is_declared_label(name))
            .take(MOST_COMPARED)
            .collect();
        self.refuse_slips(&doubtful, &rates)?;
        Ok(header)
    }

    /// As a label, a misspelt column would silently leave the model's own rate in place.
    pub fn refuse_slips(&self, labels: &[&str], taken: &HashSet<(Rate, usize)>) -> Result<()> {
        let model = self.model;
        let is_missing = |pair: &usize| !taken.contains(&(self.usual, *pair));
        let missing: Vec<_> = (0..model.pair_count())
            .filter(is_missing)
            .map(|pair| model.pair_name(pair))
            .collect();

        for label in labels {
            let near = || {
                missing
                    .iter()
                    .find(|name| is_near_miss(label, name))
                    .cloned()
            };
            if let Some(meant) = self.slip_after_entity(label).or_else(near) {
                let cause = format!(
                    "column {} looks like a misspelt {}",
                    quote(label),
                    quote(&meant)
                );
                let remedy = "correct it, or say that it is a label with {}";
                return Err(Error::needing(
                    ErrorKind::Unknown,
                    cause,
                    remedy,
                    &[Setting::named("label")],
                ));
            }
        }
        Ok(())
    }

    /// The column that was meant by `north.braed`, `north.suply`, `north supply`, or a bare `north`
    /// among several commodities.
    fn slip_after_entity(&self, label: &str) -> Option<String> {
        let model = self.model;
        if let Some(entity) = model.find_entity(label) {
            return Some(model.pair_name(model.pair(entity, 0)));
        }

        let is_separator = |character: char| !character.is_alphanumeric();
        let is_slip = |text: &str, name: &str| {
            text.split(is_separator)
                .any(|word| distance(word, name) <= 1)
        };

        label
            .match_indices(is_separator)
            .find_map(|(at, separator)| {
                let (start, end) = (&label[..at], &label[at + separator.len()..]);
                let (entity, rest) = model
                    .find_entity(start)
                    .map(|_| (start, end))
                    .or(model.find_entity(end).map(|_| (end, start)))?;
                let rate = [Rate::Demand, Rate::Supply]
                    .into_iter()
                    .find(|rate| is_slip(rest, rate.word()));
                let commodity = model
                    .commodity_names()
                    .iter()
                    .find(|name| is_slip(rest, name));
                let commodity = commodity.or((rate.is_some() && model.commodity_count() > 1)
                    .then(|| model.commodity_name(0)));

                let parts: Vec<_> = [Some(entity), rate.map(Rate::word), commodity]
                    .into_iter()
                    .flatten()
                    .collect();
                (parts.len() > 1).then(|| parts.join("."))
            })
    }
}

/// Whether `label` is `name` with a slip, other punctuation, or a word such as a unit beside it.
fn is_near_miss(label: &str, name: &str) -> bool {
    let words = |text: &str| -> Vec<String> {
        let words = text.split(|character: char| !character.is_alphanumeric());
        words
            .filter(|word| !word.is_empty())
            .map(str::to_lowercase)
            .collect()
    };
    let label_words = words(label);
    let name_words = words(name);
    if name_words.is_empty() {
        return false;
    }

    let slips = match name.chars().count() {
        0..=2 => 0,
        3..=7 => 1,
        _ => 2,
    };
    let wraps =
        label_words.starts_with(&name_words) || slips > 0 && label_words.ends_with(&name_words);
    let is_same_number = label
        .parse::<f64>()
        .is_ok_and(|number| name.parse() == Ok(number));
    wraps
        || is_same_number
        || label_words.concat() == name_words.concat()
        || distance(label, name) <= slips
}
