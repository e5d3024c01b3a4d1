//! How the times of a table follow each other: their step, and the rows at which it is broken.
//!
//! The two clock changes of a year are ordinary. So is a typical year, whose months are taken from
//! different years.

use jiff::civil::Weekday;

use super::Timestamp;
use super::times::{SECONDS_A_DAY, SECONDS_AN_HOUR};
use crate::model::Misstep;
use crate::number::Rational;

/// Clocks change on a Sunday of these months, before this time of day.
const CHANGING_MONTHS: [i8; 5] = [3, 4, 9, 10, 11];
const NIGHT_ENDS: i32 = 4 * SECONDS_AN_HOUR;

const HOUR: i64 = SECONDS_AN_HOUR as i64;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum TimeStep {
    Seconds(i64),
    Months(i32),
}

impl TimeStep {
    fn hours(self) -> Option<Rational> {
        if let Self::Seconds(seconds) = self {
            Some(Rational::new(seconds, HOUR as u64))
        } else {
            None
        }
    }

    fn words(self) -> String {
        match self {
            Self::Seconds(HOUR) => "1 hour".into(),
            Self::Seconds(seconds) => {
                format!("{} hours", Rational::new(seconds, HOUR as u64).to_typed())
            }
            Self::Months(1) => "1 month".into(),
            Self::Months(months) => format!("{months} months"),
        }
    }

    fn between(earlier: Timestamp, later: Timestamp) -> Self {
        let Some(([one, _], [other, _])) = earlier.dates.zip(later.dates) else {
            // A time of day that falls back belongs to the next day.
            return Self::Seconds(later.since(earlier).rem_euclid(SECONDS_A_DAY.into()));
        };
        let months =
            12 * i32::from(other.year() - one.year()) + i32::from(other.month() - one.month());
        let is_same_day = one.day() == other.day()
            || one == one.last_of_month() && other == other.last_of_month();
        match () {
            () if months > 0 && is_same_day && earlier.clock == later.clock => Self::Months(months),
            // From midnight to midnight is a day, even across a clock change.
            () if earlier.clock == later.clock && one != other => {
                Self::Seconds(other.duration_since(one).as_secs())
            }
            () => Self::Seconds(later.since(earlier)),
        }
    }
}

/// The first remark of one kind, and how often that kind came.
#[derive(Default)]
struct Recurring(Option<String>, usize);

impl Recurring {
    fn add(&mut self, remark: impl FnOnce() -> String) {
        self.0.get_or_insert_with(remark);
        self.1 += 1;
    }

    fn remark(self) -> Option<String> {
        let more = if self.1 > 1 {
            format!(
                ", and likewise in {}",
                crate::error::count(self.1 - 1, "more row", "more rows")
            )
        } else {
            String::new()
        };
        self.0.map(|first| first + &more)
    }
}

#[derive(Default)]
pub(crate) struct StepWatch {
    last: Option<Timestamp>,
    /// How long the last row is said to last.
    last_hours: Option<Rational>,
    first_stride: Option<TimeStep>,
    stride: Option<TimeStep>,
    /// A row with another stride. The next one tells a gap from a change.
    odd: Option<(usize, TimeStep)>,
    changes: Recurring,
    gaps: Recurring,
    repeats: Recurring,
    reversals: Recurring,
    /// Whether several rows share a date and have no time of day, so that their step is not known.
    is_coarse: bool,
    /// Whether a step depends on whether the day or the month comes first.
    is_doubtful: bool,
}

/// The rows at which the times do not keep their step.
pub(super) fn irregularities(times: impl Iterator<Item = Timestamp>) -> usize {
    let mut watch = StepWatch::default();
    times.for_each(|time| _ = watch.next(0, time, None));
    watch.changes.1 + watch.gaps.1 + watch.reversals.1 + usize::from(watch.odd.is_some())
}

fn is_next_typical_month(earlier: Timestamp, later: Timestamp) -> bool {
    earlier
        .dates
        .zip(later.dates)
        .is_some_and(|([one, _], [other, _])| {
            one.year() != other.year()
                && other.day() == 1
                && (other.month() == one.month() + 1
                    || other.month() == one.month()
                        && one.day() == 1
                        && earlier.clock < later.clock)
        })
}

impl StepWatch {
    /// Times begin afresh in each run.
    pub fn restart(&mut self) {
        self.close_odd();
        self.last = None;
    }

    fn is_clock_change(&self, later: Timestamp, seconds: i64) -> bool {
        let usual = if let Some(TimeStep::Seconds(usual)) = self.stride {
            usual
        } else {
            HOUR
        };
        let is_changing_day = later.dates.is_none_or(|dates| {
            dates.iter().any(|date| {
                date.weekday() == Weekday::Sunday && CHANGING_MONTHS.contains(&date.month())
            })
        });
        let is_night = later.clock.is_some_and(|clock| clock <= NIGHT_ENDS);
        let is_an_hour_off = -HOUR < seconds && seconds <= 0
            || seconds == usual + HOUR
            || self.stride.is_none() && HOUR < seconds && seconds <= 2 * HOUR;
        later.offset.is_none() && is_changing_day && is_night && is_an_hour_off
    }

    fn close_odd(&mut self) {
        let Some(((row, odd), usual)) = self.odd.take().zip(self.stride) else {
            return;
        };
        if odd > usual {
            self.gaps.add(|| format!("there is a gap before row {row}: the times step by {} there, and otherwise by {}", odd.words(), usual.words()));
        } else {
            self.note_change(row, usual, odd);
        }
    }

    fn note_change(&mut self, row: usize, from: TimeStep, to: TimeStep) {
        self.changes.add(|| {
            format!(
                "the step of the times changes from {} to {} at row {row}",
                from.words(),
                to.words()
            )
        });
    }

    /// `hours` is how long the row is said to last, if a column says so.
    pub fn next(
        &mut self,
        row: usize,
        time: Timestamp,
        hours: Option<&Rational>,
    ) -> Option<Misstep> {
        let last_hours = std::mem::replace(&mut self.last_hours, hours.cloned());
        let earlier = self.last.replace(time)?;
        let [stride, other] = [0, 1]
            .map(|reading| TimeStep::between(earlier.read_as(reading), time.read_as(reading)));
        let goes_on = |stride: TimeStep| stride >= TimeStep::Seconds(0);
        if stride != other && (goes_on(stride) || goes_on(other)) {
            self.is_doubtful = true;
            return None;
        }

        match stride {
            _ if Some(stride) == self.stride => self.close_odd(),
            _ if is_next_typical_month(earlier, time) => {}
            TimeStep::Seconds(seconds)
                if self.is_clock_change(
                    time,
                    if time.has_date() {
                        seconds
                    } else {
                        time.since(earlier)
                    },
                ) => {}
            TimeStep::Seconds(0) if time.clock.is_none() => self.is_coarse = true,
            TimeStep::Seconds(0) => {
                self.repeats
                    .add(|| format!("the time of row {row} repeats that of the row before"));
                return Some(Misstep::Repeated);
            }
            TimeStep::Seconds(..0) => {
                self.reversals.add(|| {
                    format!("the time of row {row} is earlier than that of the row before")
                });
                return Some(Misstep::Earlier);
            }
            // A row is labelled by its start or by its end.
            _ if [hours, last_hours.as_ref()].contains(&stride.hours().as_ref())
                && hours.is_some() => {}
            _ => self.take_other(row, stride),
        }
        None
    }

    fn take_other(&mut self, row: usize, stride: TimeStep) {
        self.first_stride.get_or_insert(stride);
        match (self.stride, self.odd) {
            (None, _) => self.stride = Some(stride),
            (Some(usual), Some((first, odd))) if odd == stride => {
                self.note_change(first, usual, stride);
                (self.stride, self.odd) = (Some(stride), None);
            }
            _ => {
                self.close_odd();
                self.odd = Some((row, stride));
            }
        }
    }

    /// `counts_one` says that no weight was given.
    pub fn remarks(mut self, counts_one: bool) -> Vec<String> {
        self.close_odd();
        let mut remarks = Vec::new();
        let is_even = self.changes.1 == 0 && !self.is_coarse && !self.is_doubtful;
        if let Some(hours) = self
            .first_stride
            .filter(|_| counts_one && is_even)
            .and_then(TimeStep::hours)
            .filter(|hours| *hours != Rational::ONE)
        {
            let hours = hours.to_typed();
            remarks.push(format!("the times step by {hours} hours, and each row counts 1; to count hours, give the rows the weight {hours}"));
        }
        if self.is_doubtful {
            remarks.push(
                "no date tells the day from the month, so the steps between days were not checked"
                    .into(),
            );
        }

        let changes = self
            .changes
            .remark()
            .map(|remark| remark + "; to count hours, give the rows a column of weights");
        remarks.extend(
            [changes, self.gaps.remark()]
                .into_iter()
                .flatten()
                .filter(|_| !self.is_coarse),
        );
        remarks.extend(
            [self.repeats, self.reversals]
                .into_iter()
                .filter_map(Recurring::remark),
        );
        remarks
    }
}
