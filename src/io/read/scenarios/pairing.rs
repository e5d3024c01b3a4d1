//! Checks that the rows of a later table belong with those of the first.

use super::header::same_name;
use super::rows::KeyedRow;
use super::stream::Stream;
use crate::error::{Error, ErrorKind, Result, Setting, quote};
use crate::io::read::table::{Timestamp, starts_like_number};
use crate::number::Rational;

pub(super) struct Pairing {
    /// For each of its labels, the place among those of the earlier tables, if it is there too.
    pub shared_labels: Vec<Option<usize>>,
    /// Whether the times of the two, or else their unnamed first columns, are compared.
    compares_keys: bool,
    /// For each of its labels, whether it is a part of its time.
    is_of_axis: Vec<bool>,
    saw_other_year: bool,
}

fn same_label(one: &str, other: &str) -> bool {
    let same_number = || {
        one.parse::<Rational>()
            .is_ok_and(|number| other.parse() == Ok(number))
    };
    let same_time = || {
        Timestamp::parse(one)
            .zip(Timestamp::parse(other))
            .is_some_and(|(one, other)| one.since(other) == 0)
    };
    one == other || same_number() || same_time()
}

fn differs(row: usize, here: &str, first: &str) -> String {
    format!(
        "row {row} has {} here and {} in the first table",
        quote(here),
        quote(first)
    )
}

impl Pairing {
    /// `labels` are those of the earlier tables, and get this one's. `declared` are not taken for times.
    pub fn new(
        first: &mut Stream,
        later: &mut Stream,
        labels: &mut Vec<String>,
        declared: &[String],
    ) -> Self {
        let own = later.label_names();
        let shared_labels: Vec<_> = own
            .iter()
            .map(|name| labels.iter().position(|other| same_name(other, name)))
            .collect();

        // The user may waive the times. A column of them that both have is compared as a label.
        let is_waived = |stream: &Stream| {
            stream.time_columns().iter().any(|column| {
                declared
                    .iter()
                    .any(|other| same_name(other, stream.column_name(*column)))
            })
        };
        let compares_keys = !is_waived(first) && !is_waived(later);
        if compares_keys {
            first.keep_keys();
            later.keep_keys();
        }

        labels.extend(
            own.into_iter()
                .zip(&shared_labels)
                .filter(|(_, shared)| shared.is_none())
                .map(|(name, _)| name),
        );
        Self {
            shared_labels,
            compares_keys,
            is_of_axis: later
                .header
                .labels
                .iter()
                .map(|column| later.time_columns().contains(column))
                .collect(),
            saw_other_year: false,
        }
    }

    /// Returns a remark, if one is due.
    pub fn check(
        &mut self,
        first: &KeyedRow,
        later: &KeyedRow,
        names: &[String],
    ) -> Result<Option<String>> {
        let row = first.row.row;
        // One time may be spelt in two ways under one header.
        let is_same_time = first
            .time
            .zip(later.time)
            .is_some_and(|(one, other)| one.since(other) == 0);
        let labels = later
            .row
            .labels
            .iter()
            .zip(&self.shared_labels)
            .zip(&self.is_of_axis);
        for ((label, shared), _) in labels.filter(|(_, is_of_axis)| !(is_same_time && **is_of_axis))
        {
            if let Some(at) = shared.filter(|at| !same_label(label, &first.row.labels[*at])) {
                let error = Error::invalid(
                    differs(row, label, &first.row.labels[at]),
                    "put the rows of all tables in one order",
                );
                return Err(error.at(format!("row {row}, column {}", quote(&names[at]))));
            }
        }
        if !self.compares_keys {
            return Ok(None);
        }

        let is_name = |key: &str| !key.is_empty() && !starts_like_number(key);
        let agree = match first.time.zip(later.time) {
            // A typical year of weather is often paired with another year's load.
            Some((one, other)) if one.recurs_as(other) => {
                let is_first = !std::mem::replace(&mut self.saw_other_year, true);
                return Ok(is_first.then(|| {
                    format!(
                        "{}; the years differ, and the rows are paired all the same",
                        differs(row, &later.key, &first.key)
                    )
                }));
            }
            Some((one, other)) => one.since(other) == 0,
            None => {
                first.time.or(later.time).is_some()
                    || !is_name(&first.key)
                    || !is_name(&later.key)
                    || first.key == later.key
            }
        };
        if agree {
            return Ok(None);
        }

        let remedy = "put the rows of all tables in one order, or pair them by position by naming \
                      the column of times with {}";
        Err(Error::needing(
            ErrorKind::Invalid,
            differs(row, &later.key, &first.key),
            remedy,
            &[Setting::named("label")],
        ))
    }
}
