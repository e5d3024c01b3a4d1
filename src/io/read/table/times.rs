//! One cell that is a date or a time, however it is spelt. `axis` judges a whole column of them.

use jiff::civil::{Date, Time, date};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::{AmbiguousOffset, TimeZone};

pub(crate) const SECONDS_AN_HOUR: i32 = 3600;
pub(super) const SECONDS_A_DAY: i32 = 86_400;
const FIRST_DAY: Date = date(1970, 1, 1);

/// Spellings of a date that have one reading.
const DATES: [&str; 14] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d.%m.%Y",
    "%Y.%m.%d",
    "%d.%m.%y",
    "%Y%m%d",
    "%d %b %Y",
    "%d-%b-%Y",
    "%d-%b-%y",
    "%d %b %y",
    "%b %d, %Y",
    "%b %d %Y",
    "%d %B %Y",
    "%B %d, %Y",
];

/// Spellings that put the day or the month first, as the writer's country does.
const TWO_WAY_DATES: [[&str; 2]; 4] = [
    ["%d/%m/%Y", "%m/%d/%Y"],
    ["%d-%m-%Y", "%m-%d-%Y"],
    ["%d/%m/%y", "%m/%d/%y"],
    ["%d-%m-%y", "%m-%d-%y"],
];
const MONTHS: [&str; 3] = ["%Y-%m", "%b %Y", "%B %Y"];
const CLOCKS: [&str; 5] = ["%I:%M:%S %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M", "%Hh%M"];
const COMPACT_CLOCKS: [&str; 2] = ["%H%M%S", "%H%M"];
const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// What stands between the two ends of a range.
const RANGE_MARKS: [&str; 6] = [" - ", " to ", " bis ", "–", " / ", " .. "];

/// Hours ahead of UTC.
const ZONES: [(&str, i32); 23] = [
    ("Z", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("WET", 0),
    ("WEST", 1),
    ("BST", 1),
    ("CET", 1),
    ("MEZ", 1),
    ("CEST", 2),
    ("MESZ", 2),
    ("EET", 2),
    ("EEST", 3),
    ("JST", 9),
    ("AEST", 10),
    ("AEDT", 11),
    ("EDT", -4),
    ("EST", -5),
    ("CDT", -5),
    ("CST", -6),
    ("MDT", -6),
    ("MST", -7),
    ("PDT", -7),
    ("PST", -8),
];

/// A date, a time of day, or both.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Timestamp {
    /// With the day read first, and with the month read first. They differ only if both are valid.
    pub(super) dates: Option<[Date; 2]>,
    /// Which of the two it must be, if the spelling allows both and the numbers only one.
    pub(super) reading: Option<usize>,
    /// Seconds since midnight.
    pub(super) clock: Option<i32>,
    /// Seconds ahead of UTC.
    pub(super) offset: Option<i32>,
    /// In the hour that a named zone repeats: the offset of its second passing.
    pub(super) second_offset: Option<i32>,
}

fn seconds_of(time: Time) -> i32 {
    time.duration_since(Time::MIN).as_secs() as i32
}

/// The date that `text` starts with, and what follows it.
fn date_prefix<'t>(format: &str, text: &'t str) -> Option<(Date, &'t str)> {
    const SEPARATORS: [char; 5] = [' ', 'T', ':', ',', '_'];
    let (parts, length) = BrokenDownTime::parse_prefix(format, text).ok()?;
    let rest = text.get(length..)?;

    // `%Y` also takes a day or a month, and can stop inside a number.
    let date = parts.to_date().ok().filter(|date| date.year() >= 1000)?;
    (rest.is_empty() || rest.starts_with(SEPARATORS))
        .then(|| (date, rest.trim_start_matches(SEPARATORS)))
}

fn dates_prefix(text: &str) -> Option<(Timestamp, &str)> {
    if let Some((date, rest)) = DATES.iter().find_map(|format| date_prefix(format, text)) {
        return Some((Timestamp::of_date(date), rest));
    }
    TWO_WAY_DATES.iter().find_map(|formats| {
        let [day_first, month_first] = formats.map(|format| date_prefix(format, text));
        let (date, rest) = day_first.or(month_first)?;
        let time = Timestamp {
            dates: Some([date, month_first.map_or(date, |(other, _)| other)]),
            reading: day_first
                .xor(month_first)
                .map(|_| usize::from(day_first.is_none())),
            ..Timestamp::default()
        };
        Some((time, rest))
    })
}

fn clock_prefix(text: &str, follows_date: bool) -> Option<(i32, &str)> {
    // Meters label an interval by its end, so a day's last one is 24:00.
    if let Some(rest) = text.strip_prefix("24:00") {
        return Some((SECONDS_A_DAY, rest.trim_start_matches(":00")));
    }

    // Bare digits are a time only after a date.
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let compact = COMPACT_CLOCKS
        .into_iter()
        .find(|format| follows_date && format.len() == digits);
    CLOCKS.into_iter().chain(compact).find_map(|format| {
        let (parts, length) = BrokenDownTime::parse_prefix(format, text).ok()?;
        Some((seconds_of(parts.to_time().ok()?), text.get(length..)?))
    })
}

/// Digits alone: a date, and then any hour, minute and second.
fn compact(text: &str) -> Option<Timestamp> {
    const LIKELY_YEARS: std::ops::Range<i16> = 1900..2200;
    let (day, clock) = text
        .split_at_checked("20240601".len())
        .filter(|(_, clock)| matches!(clock.len(), 0 | 2 | 4 | 6))?;
    let (date, _) =
        date_prefix("%Y%m%d", day).filter(|(date, _)| LIKELY_YEARS.contains(&date.year()))?;
    let clock = match clock {
        "" => None,
        _ => Some(seconds_of(
            Time::strptime("%H%M%S", format!("{clock:0<6}")).ok()?,
        )),
    };
    Some(Timestamp {
        clock,
        ..Timestamp::of_date(date)
    })
}

fn month(text: &str) -> Option<Timestamp> {
    MONTHS.iter().find_map(|format| {
        let parts = BrokenDownTime::parse(format, text).ok()?;
        Date::new(
            parts.year().filter(|year| *year >= 1000)?,
            parts.month()?,
            1,
        )
        .ok()
        .map(Timestamp::of_date)
    })
}

/// The start of a range, with no weekday before it.
fn start_of(text: &str) -> &str {
    let start = RANGE_MARKS
        .iter()
        .find_map(|mark| text.split_once(mark))
        .map_or(text, |(start, _)| start.trim_end());
    // ISO 8601 writes a range as two stamps with a slash between them.
    let start = start
        .split_once('/')
        .filter(|(first, second)| {
            first.contains(':') && second.starts_with(|next: char| next.is_ascii_digit())
        })
        .map_or(start, |(first, _)| first);
    let has_weekday = |(word, _): &(&str, &str)| WEEKDAYS.iter().any(|day| word.starts_with(day));
    start
        .split_once(' ')
        .filter(has_weekday)
        .map_or(start, |(_, rest)| rest)
}

impl Timestamp {
    pub(super) fn of_date(date: Date) -> Self {
        Self {
            dates: Some([date; 2]),
            ..Self::default()
        }
    }

    /// A range such as `01:00 - 02:00` stands for its start.
    pub fn parse(text: &str) -> Option<Self> {
        // Most labels that are no times fail here, before any format is tried.
        let digits = text.bytes().filter(u8::is_ascii_digit).count();
        if digits < 3 {
            return None;
        }
        if digits == text.len() {
            return compact(text);
        }
        if text.as_bytes().get(4) == Some(&b'-')
            && let Ok(pieces) = Pieces::parse(text)
        {
            let time = Self {
                clock: pieces.time().map(seconds_of),
                offset: pieces.to_numeric_offset().map(|offset| offset.seconds()),
                ..Self::of_date(pieces.date())
            };
            // A zone in brackets gives no offset of its own.
            return match time.offset.is_none().then(|| pieces.to_time_zone()) {
                Some(zone) => Some(zone.ok()?.map_or(time, |zone| time.in_zone(&zone))),
                None => Some(time),
            };
        }

        let start = start_of(text);
        let (time, rest) = dates_prefix(start).unwrap_or((Self::default(), start));
        if rest.is_empty() {
            return time.has_date().then_some(time);
        }
        match clock_prefix(rest, time.has_date()) {
            Some((clock, rest)) => Self {
                clock: Some(clock),
                ..time
            }
            .with_zone(rest),
            None => month(start),
        }
    }

    /// `None` if the text is neither empty nor a zone.
    fn with_zone(self, text: &str) -> Option<Self> {
        let name = text
            .trim()
            .trim_end_matches("Uhr")
            .trim_matches(['(', ')', '[', ']', ' ']);
        // Both of a zone's names say only that the clock is the local one.
        if name.is_empty() || name == "CET/CEST" {
            return Some(self);
        }

        let number = name.trim_start_matches("UTC").trim_start_matches("GMT");
        let by_name = ZONES
            .iter()
            .find(|(own, _)| *own == name)
            .map(|(_, hours)| hours * SECONDS_AN_HOUR);
        let by_number = || {
            ["%:z", "%z"].iter().find_map(|format| {
                Some(
                    BrokenDownTime::parse(format, number)
                        .ok()?
                        .offset()?
                        .seconds(),
                )
            })
        };
        let by_hours = || {
            number
                .parse::<i8>()
                .ok()
                .filter(|_| number.starts_with(['+', '-']))
                .map(|hours| i32::from(hours) * SECONDS_AN_HOUR)
        };
        match by_name.or_else(by_number).or_else(by_hours) {
            Some(offset) => Some(Self {
                offset: Some(offset),
                ..self
            }),
            None => Some(self.in_zone(&TimeZone::get(name).ok()?)),
        }
    }

    fn in_zone(self, zone: &TimeZone) -> Self {
        let Some(([date, _], clock)) = self.dates.zip(self.clock) else {
            return self;
        };
        let local = date
            .to_datetime(Time::MIN)
            .saturating_add(jiff::SignedDuration::from_secs(clock.into()));
        let (offset, second) = match zone.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset }
            | AmbiguousOffset::Gap { before: offset, .. } => (offset, None),
            AmbiguousOffset::Fold { before, after } => (before, Some(after.seconds())),
        };
        Self {
            offset: Some(offset.seconds()),
            second_offset: second,
            ..self
        }
    }

    /// The same under one reading of its date.
    pub(super) fn read_as(self, reading: usize) -> Self {
        Self {
            dates: self.dates.map(|dates| [dates[reading]; 2]),
            ..self
        }
    }

    /// The seconds from `earlier` to this, under the reading that puts the two closest. What only one of
    /// the two states, be it a date, a time of day or a zone, does not count.
    pub fn since(self, earlier: Self) -> i64 {
        let difference = |own: Option<i32>, other: Option<i32>| {
            own.zip(other)
                .map_or(0, |(own, other)| i64::from(own - other))
        };
        let within_days =
            difference(self.clock, earlier.clock) - difference(self.offset, earlier.offset);
        let Some((own, other)) = self.dates.zip(earlier.dates) else {
            return within_days;
        };
        let [one, other] = [0, 1]
            .map(|reading| own[reading].duration_since(other[reading]).as_secs() + within_days);
        if one.abs() <= other.abs() { one } else { other }
    }

    /// Whether the two lie in one hour of the calendar, in different years.
    pub fn recurs_as(self, other: Self) -> bool {
        let Some((own, others)) = self.dates.zip(other.dates) else {
            return false;
        };
        let hour = |moment: Self| moment.clock.map(|clock| clock / SECONDS_AN_HOUR);
        let is_anniversary = |(own, other): (&Date, Date)| {
            own.year() != other.year() && (own.month(), own.day()) == (other.month(), other.day())
        };
        hour(self) == hour(other) && own.iter().zip(others).any(is_anniversary)
    }

    pub fn has_date(self) -> bool {
        self.dates.is_some()
    }

    /// Whether day and month could be swapped.
    pub fn is_ambiguous(self) -> bool {
        self.dates.is_some_and(|[one, other]| one != other)
    }

    /// A number to sort by.
    pub fn rank(self) -> i64 {
        let days = self
            .dates
            .map_or(0, |[date, _]| date.duration_since(FIRST_DAY).as_secs());
        days + i64::from(self.clock.unwrap_or(0) - self.offset.unwrap_or(0))
    }
}
