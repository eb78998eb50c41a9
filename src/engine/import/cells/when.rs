//! A value's place in time, as far as one cell, row or heading gives it.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

pub const HOUR: u32 = 3_600;
pub const DAY: u32 = 24 * HOUR;

/// How sure the parts of a written date are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Written {
    #[default]
    Known,
    /// Numbers that stand in `day`, `month` and `year` in the order they were written.
    Unordered { is_dotted: bool },
    /// A month's name with a number in `day`, which may be a year.
    MonthAndNumber { is_number_first: bool },
}

/// The coordinates of a value in time.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct When {
    /// Under 100 where it has two digits.
    pub year: Option<u16>,
    pub month: Option<u16>,
    /// From 1, within the month or, with no month, the year.
    pub ten_day: Option<u16>,
    pub week: Option<u16>,
    /// Within the month or, with no month, the year.
    pub day: Option<u16>,
    /// Seconds since midnight.
    pub time: Option<u32>,
    /// As numbered, which may be from 0, from 1, or as hhmm.
    pub hour: Option<u16>,
    pub minute: Option<u16>,
    pub slot: Option<u16>,
    pub written: Written,
    /// The year's label spans two, as 2014-15 does, and `year` is the first.
    pub spans_years: bool,
    /// The week is spelt as ISO 8601 spells its own.
    pub is_iso_week: bool,
    /// It was given as Unix time.
    pub is_utc: bool,
}

impl When {
    pub fn on(year: u16, month: u16, day: Option<u16>) -> Self {
        Self { year: Some(year), month: Some(month), day, ..Self::default() }
    }

    pub fn of(date: NaiveDateTime) -> Self {
        let time = Some(date.num_seconds_from_midnight()).filter(|seconds| *seconds > 0);
        Self { time, ..Self::on(date.year() as u16, date.month() as u16, Some(date.day() as u16)) }
    }

    /// Its own coordinates, and another's where it has none.
    pub fn or(self, other: Self) -> Self {
        Self {
            year: self.year.or(other.year),
            month: self.month.or(other.month),
            ten_day: self.ten_day.or(other.ten_day),
            week: self.week.or(other.week),
            day: self.day.or(other.day),
            time: self.time.or(other.time),
            hour: self.hour.or(other.hour),
            minute: self.minute.or(other.minute),
            slot: self.slot.or(other.slot),
            written: self.written.max(other.written),
            spans_years: if self.year.is_some() { self.spans_years } else { other.spans_years },
            is_iso_week: self.is_iso_week || other.is_iso_week,
            is_utc: self.is_utc || other.is_utc,
        }
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    /// Whether it says where in a year it is.
    pub fn is_in_year(self) -> bool {
        self.month.or(self.ten_day).or(self.week).or(self.day).is_some()
    }

    /// Whether it says where in a day it is.
    pub fn is_timed(self) -> bool {
        self.time.is_some() || self.hour.or(self.slot).is_some()
    }
}

/// A date and a time of day, to the nearest minute. 24:00 is the next midnight.
pub fn moment(year: i32, month: u32, day: u32, seconds: u32) -> Option<NaiveDateTime> {
    let date = NaiveDate::from_ymd_opt(year, month, day).filter(|_| (1..=9_998).contains(&year) && seconds <= DAY)?;
    Some(date.and_time(NaiveTime::MIN) + TimeDelta::minutes(i64::from(seconds + 30) / 60))
}
