//! Labels that are dates or times, so that they can be compared however they are spelt.

use jiff::civil::{Date, Time, date};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;

const SECONDS_A_DAY: i64 = 86_400;
const FIRST_DAY: Date = date(1970, 1, 1);

/// Spellings of a date that have one reading.
const DATES: [&str; 9] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d.%m.%Y",
    "%Y%m%d",
    "%d %b %Y",
    "%d-%b-%Y",
    "%b %d, %Y",
    "%d %B %Y",
    "%B %d, %Y",
];
/// Spellings that put the day or the month first, as the writer's country does.
const TWO_WAY_DATES: [[&str; 2]; 3] = [
    ["%d/%m/%Y", "%m/%d/%Y"],
    ["%d-%m-%Y", "%m-%d-%Y"],
    ["%d/%m/%y", "%m/%d/%y"],
];
const CLOCKS: [&str; 4] = ["%I:%M:%S %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];

/// A date, a time of day, or both.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Timestamp {
    /// With the day read first, and with the month read first. They differ only if both are valid.
    dates: Option<[Date; 2]>,
    /// Seconds since midnight.
    clock: Option<i32>,
    /// Seconds ahead of UTC.
    offset: Option<i32>,
}

fn seconds_of(time: Time) -> i32 {
    time.duration_since(Time::MIN).as_secs() as i32
}

/// The date that `text` starts with, and what follows it.
fn date_prefix<'t>(format: &str, text: &'t str) -> Option<(Date, &'t str)> {
    let (parts, length) = BrokenDownTime::parse_prefix(format, text).ok()?;
    let rest = text.get(length..)?;

    // `%Y` also takes a day or a month, and can stop inside a number.
    let date = parts.to_date().ok().filter(|date| date.year() >= 1000)?;
    let ends_cleanly = rest.is_empty() || rest.starts_with([' ', 'T', ':', ',', '_']);
    ends_cleanly.then(|| (date, rest.trim_start_matches([' ', 'T', ':', ',', '_'])))
}

fn dates_prefix(text: &str) -> Option<([Date; 2], &str)> {
    if let Some((date, rest)) = DATES.iter().find_map(|format| date_prefix(format, text)) {
        return Some(([date; 2], rest));
    }
    TWO_WAY_DATES.iter().find_map(|formats| {
        let [day_first, month_first] = formats.map(|format| date_prefix(format, text));
        let (date, rest) = day_first.or(month_first)?;
        Some(([date, month_first.map_or(date, |(other, _)| other)], rest))
    })
}

fn clock_prefix(text: &str, follows_date: bool) -> Option<(i32, &str)> {
    // Meters label an interval by its end, so a day's last one is 24:00.
    if let Some(rest) = text.strip_prefix("24:00") {
        return Some((SECONDS_A_DAY as i32, rest.trim_start_matches(":00")));
    }

    // Four bare digits are a time only after a date, as PVGIS writes them.
    let mut formats = CLOCKS.into_iter().chain(follows_date.then_some("%H%M"));
    formats.find_map(|format| {
        let (parts, length) = BrokenDownTime::parse_prefix(format, text).ok()?;
        Some((seconds_of(parts.to_time().ok()?), text.get(length..)?))
    })
}

/// The outer `None` if the text is no zone, and the inner if it is empty.
fn zone(text: &str) -> Option<Option<i32>> {
    match text.trim() {
        "" => Some(None),
        "Z" | "UTC" | "GMT" => Some(Some(0)),
        "CET" => Some(Some(3600)),
        "CEST" => Some(Some(7200)),
        other => ["%:z", "%z"].iter().find_map(|format| {
            let offset = BrokenDownTime::parse(format, other.trim_start_matches("UTC"))
                .ok()?
                .offset()?;
            Some(Some(offset.seconds()))
        }),
    }
}

impl Timestamp {
    /// An interval such as `01:00 - 02:00` stands for its start.
    pub fn parse(text: &str) -> Option<Self> {
        const COMPACT_DATE: usize = "20240601".len();

        // Most labels that are no times fail here, before any format is tried.
        let digits = text.bytes().filter(u8::is_ascii_digit).count();
        if digits < 3 || digits == text.len() && digits != COMPACT_DATE {
            return None;
        }

        if text.as_bytes().get(4) == Some(&b'-')
            && let Ok(pieces) = Pieces::parse(text)
        {
            return Some(Self {
                dates: Some([pieces.date(); 2]),
                clock: pieces.time().map(seconds_of),
                offset: pieces.to_numeric_offset().map(|offset| offset.seconds()),
            });
        }

        let start = text.split(" - ").next()?;
        let (dates, rest) = match dates_prefix(start) {
            Some((dates, rest)) => (Some(dates), rest),
            None => (None, start),
        };
        if rest.is_empty() {
            return dates.map(|_| Self {
                dates,
                clock: None,
                offset: None,
            });
        }

        let (clock, rest) = clock_prefix(rest, dates.is_some())?;
        Some(Self {
            dates,
            clock: Some(clock),
            offset: zone(rest)?,
        })
    }

    /// The seconds from `earlier` to this, under each reading of the dates. What only one of the two
    /// states, be it a date, a time of day or a zone, does not count.
    fn readings_since(self, earlier: Self) -> [i64; 2] {
        let difference = |own: Option<i32>, other: Option<i32>| {
            own.zip(other)
                .map_or(0, |(own, other)| i64::from(own - other))
        };
        let within_days =
            difference(self.clock, earlier.clock) - difference(self.offset, earlier.offset);

        [0, 1].map(|reading| match self.dates.zip(earlier.dates) {
            Some((own, other)) => {
                own[reading].duration_since(other[reading]).as_secs() + within_days
            }
            None => within_days,
        })
    }

    /// The seconds from `earlier` to this, under the reading that puts the two closest.
    pub fn since(self, earlier: Self) -> i64 {
        let [one, other] = self.readings_since(earlier);
        if one.abs() <= other.abs() { one } else { other }
    }

    /// The same, where a time of day that falls back belongs to the next day.
    pub fn step_from(self, earlier: Self) -> i64 {
        match self.dates {
            Some(_) => self.since(earlier),
            None => self.since(earlier).rem_euclid(SECONDS_A_DAY),
        }
    }

    /// Whether the two lie in one hour of the calendar, in different years.
    pub fn recurs_as(self, other: Self) -> bool {
        let Some((own, others)) = self.dates.zip(other.dates) else {
            return false;
        };
        let hour = |moment: Self| moment.clock.map(|clock| clock / 3600);
        let is_anniversary = |(own, other): (&Date, Date)| {
            own.year() != other.year() && (own.month(), own.day()) == (other.month(), other.day())
        };
        hour(self) == hour(other) && own.iter().zip(others).any(is_anniversary)
    }

    /// Whether this can come next though it reads as earlier: after clocks are put back in the night,
    /// or in a typical year whose months are taken from different years.
    pub fn may_follow(self, earlier: Self) -> bool {
        const NIGHT: std::ops::Range<i32> = 0..4 * 3600;

        let is_clock_change = self.offset.is_none()
            && self.since(earlier) > -3600
            && self.clock.is_some_and(|clock| NIGHT.contains(&clock));
        let is_next_month = self
            .dates
            .zip(earlier.dates)
            .is_some_and(|([own, _], [other, _])| {
                own.day() == 1 && own.month() == other.month() + 1
            });
        is_clock_change || is_next_month
    }

    pub fn has_date(self) -> bool {
        self.dates.is_some()
    }

    /// Whether day and month could be swapped.
    pub fn is_ambiguous(self) -> bool {
        self.dates.is_some_and(|[one, other]| one != other)
    }

    /// A number to sort by, under one of the two readings.
    pub fn rank(self, reading: usize) -> i64 {
        let days = self.dates.map_or(0, |dates| {
            dates[reading].duration_since(FIRST_DAY).as_secs()
        });
        days + i64::from(self.clock.unwrap_or(0) - self.offset.unwrap_or(0))
    }
}
