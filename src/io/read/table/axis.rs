//! The time axis of a table: which columns hold its times, and how the whole column is to be read.
//!
//! Every check of times uses it: the order and the steps of the rows, and the pairing of tables.

use jiff::civil::Date;

use super::steps::irregularities;
use super::times::{SECONDS_A_DAY, SECONDS_AN_HOUR};
use super::{Cell, Timestamp, field_name};

/// Headers of columns of whole numbers that give a time together.
const PART_WORDS: [&[&str]; 5] = [
    &["year", "jahr"],
    &["month", "monat"],
    &["day", "tag"],
    &["hour", "hr", "he", "hour_ending", "stunde"],
    &["minute"],
];

/// Headers that promise a time, whatever their cells look like.
const STAMP_WORDS: [&str; 7] = [
    "time",
    "timestamp",
    "datetime",
    "date",
    "stamp",
    "zeit",
    "datum",
];
const STAMP_DIGITS: usize = 6;

#[derive(Clone, Copy)]
enum DateColumns {
    /// It may hold the time of day too.
    One(usize),
    YearMonthDay([usize; 3]),
}

#[derive(Clone, Copy)]
enum ClockColumns {
    One(usize),
    HourMinute(usize, Option<usize>),
}

pub(crate) struct TimeAxis {
    date: Option<DateColumns>,
    clock: Option<ClockColumns>,
    /// Whether what reads as an offset is the end of a range, as in `14:00-15:00`.
    has_ranges: bool,

    /// Whether it has both the date and the time of day.
    pub is_whole: bool,
    /// Whether the day or the month comes first, once that is known.
    reading: Option<usize>,
    is_ambiguous: bool,
    /// Some tables give the date only on a day's first row.
    last_date: Option<Timestamp>,
    last: Option<Timestamp>,
}

fn text<'c>(cells: &'c [Cell<'_>], column: usize) -> &'c str {
    cells.get(column).map_or("", Cell::name)
}

/// Whether a column that could not be read seems to hold times all the same.
pub(crate) fn looks_like_time(header: &str, cell: &str) -> bool {
    let bytes = cell.as_bytes();
    let joins = |marks: &[u8]| {
        bytes
            .windows(3)
            .filter(|three| {
                three[0].is_ascii_digit() && marks.contains(&three[1]) && three[2].is_ascii_digit()
            })
            .count()
    };
    let digits = bytes.iter().filter(|byte| byte.is_ascii_digit()).count();
    let is_titled = field_name(header)
        .split('_')
        .any(|word| STAMP_WORDS.contains(&word));
    let is_number = digits < STAMP_DIGITS && cell.parse::<f64>().is_ok();
    joins(b":") > 0 && digits >= 3
        || joins(b"./-") > 1 && digits >= STAMP_DIGITS
        || is_titled && digits >= 4 && !is_number
}

impl TimeAxis {
    /// The axis among some `columns`, judged on a sample of rows.
    pub fn find(header: &[Cell<'_>], columns: &[usize], rows: &[&[Cell<'_>]]) -> Option<Self> {
        let times = |column: usize| {
            rows.iter()
                .filter_map(move |cells| Timestamp::parse(text(cells, column)))
        };
        let holds = |column: usize, test: fn(&Timestamp) -> bool| {
            let filled = rows
                .iter()
                .filter(|cells| !text(cells, column).is_empty())
                .count();
            filled > 0 && 2 * times(column).filter(test).count() >= filled
        };
        let first = |test: fn(&Timestamp) -> bool| {
            columns.iter().copied().find(|column| holds(*column, test))
        };
        let [year, month, day, hour, minute] = PART_WORDS.map(|words| {
            let is_whole = |column: usize| {
                2 * rows
                    .iter()
                    .filter(|cells| text(cells, column).parse::<u16>().is_ok())
                    .count()
                    > rows.len()
            };
            columns.iter().copied().find(|column| {
                words.contains(&field_name(header[*column].name()).as_str()) && is_whole(*column)
            })
        });

        let stamp = first(|time| time.has_date() && time.clock.is_some());
        let lone_clock = first(|time| !time.has_date()).map(ClockColumns::One);
        let clock = lone_clock.or(hour.map(|hour| ClockColumns::HourMinute(hour, minute)));
        // A workbook or a frame writes a date as its midnight, beside the column of the time of day.
        let stamp = stamp
            .filter(|column| clock.is_none() || times(*column).any(|time| time.clock != Some(0)));
        let in_parts = || Some(DateColumns::YearMonthDay([year?, month?, day?]));
        let date = stamp
            .or_else(|| first(|time| time.has_date()))
            .map(DateColumns::One)
            .or_else(in_parts);

        // A count of hours is no time of day unless there is a date.
        let clock = if stamp.is_some() {
            None
        } else if date.is_some() {
            clock
        } else {
            Some(lone_clock?)
        };
        let mut axis = Self {
            date,
            clock,
            has_ranges: false,
            is_whole: stamp.is_some() || date.is_some() && clock.is_some(),
            reading: None,
            is_ambiguous: false,
            last_date: None,
            last: None,
        };

        // A true offset stays put while the clock moves on. The end of a range moves with it.
        let ends: Vec<_> = rows
            .iter()
            .filter_map(|cells| axis.time_of(cells))
            .filter_map(|time| time.clock.zip(time.offset))
            .collect();
        let length = |(clock, offset): (i32, i32)| (-offset - clock).rem_euclid(SECONDS_A_DAY);
        let moves = |pair: &&[(i32, i32)]| {
            pair[0].1 != pair[1].1 && pair[0].1 <= 0 && length(pair[0]) == length(pair[1])
        };
        axis.has_ranges = 2 * ends.windows(2).filter(moves).count() >= ends.len().max(1);
        axis.last_date = None;
        Some(axis)
    }

    /// The one that tells its rows apart comes first.
    pub fn columns(&self) -> Vec<usize> {
        let mut columns = match self.date {
            Some(DateColumns::One(column)) => vec![column],
            Some(DateColumns::YearMonthDay(parts)) => parts.into(),
            None => Vec::new(),
        };
        match self.clock {
            Some(ClockColumns::One(column)) => columns.push(column),
            Some(ClockColumns::HourMinute(hour, minute)) => {
                columns.extend([hour].into_iter().chain(minute))
            }
            None => {}
        }
        columns
    }

    fn time_of(&mut self, cells: &[Cell<'_>]) -> Option<Timestamp> {
        let number = |column: usize| text(cells, column).parse::<i16>().ok();
        let date = match self.date {
            None => Timestamp::default(),
            Some(DateColumns::One(column))
                if self.clock.is_some() && text(cells, column).is_empty() =>
            {
                self.last_date?
            }
            Some(DateColumns::One(column)) => Timestamp::parse(text(cells, column))?,
            Some(DateColumns::YearMonthDay([year, month, day])) => Timestamp::of_date(
                Date::new(
                    number(year)?,
                    number(month)?.try_into().ok()?,
                    number(day)?.try_into().ok()?,
                )
                .ok()?,
            ),
        };
        self.last_date = Some(date);

        Some(match self.clock {
            None => date,
            Some(ClockColumns::One(column)) => {
                let Timestamp { clock, offset, .. } = Timestamp::parse(text(cells, column))?;
                Timestamp {
                    clock,
                    offset,
                    ..date
                }
            }
            Some(ClockColumns::HourMinute(hour, minute)) => {
                let minutes = minute.map_or(Some(0), number)?;
                let clock = i32::from(number(hour)?) * SECONDS_AN_HOUR + 60 * i32::from(minutes);
                // Hours that count on through the year are no time of day.
                Timestamp {
                    clock: Some(if clock > SECONDS_A_DAY + SECONDS_AN_HOUR {
                        clock % SECONDS_A_DAY
                    } else {
                        clock
                    }),
                    ..date
                }
            }
        })
    }

    /// The time of the next line. It needs [`Self::settle`] before it is compared.
    pub fn read(&mut self, cells: &[Cell<'_>]) -> Option<Timestamp> {
        let mut time = self.time_of(cells)?;
        time.offset = time.offset.filter(|_| !self.has_ranges);

        // A date that can only be read the other way round is none of this column's.
        if time
            .reading
            .is_some_and(|own| *self.reading.get_or_insert(own) != own)
        {
            return None;
        }
        self.is_ambiguous |= time.is_ambiguous();
        Some(time)
    }

    /// Whether later rows may yet tell the day from the month.
    pub fn is_open(&self) -> bool {
        self.is_ambiguous && self.reading.is_none()
    }

    /// Where no date has told, takes the reading under which `times` step more evenly, if one does.
    pub fn decide(&mut self, times: impl Iterator<Item = Timestamp> + Clone) {
        if self.is_open() {
            let [day_first, month_first] = [0, 1]
                .map(|reading| irregularities(times.clone().map(|time| time.read_as(reading))));
            self.reading =
                (day_first != month_first).then_some(usize::from(month_first < day_first));
            self.is_ambiguous = false;
        }
    }

    /// A time as the column means it. Times come in their order.
    pub fn settle(&mut self, time: Timestamp) -> Timestamp {
        let mut time = self.reading.map_or(time, |reading| time.read_as(reading));
        if time.second_offset.is_some() && self.last.is_some_and(|last| time.since(last) <= 0) {
            time.offset = time.second_offset;
        }
        *self.last.insert(time)
    }
}
