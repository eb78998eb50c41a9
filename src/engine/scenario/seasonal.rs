//! A series that repeats each year, given by the days on which it changes.

use crate::engine::sorting::Order;
use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

/// A year that has every day.
const LEAP_YEAR: i32 = 2000;

/// Values by month and day, in the order of the calendar.
pub(super) struct Seasonal {
    changes: Vec<((u32, u32), f64)>,
    is_interpolated: bool,
}

impl Seasonal {
    /// The rows may start anywhere in the year, as a water year does.
    pub fn new(rows: &[(String, f64)], is_interpolated: bool) -> Result<Self, String> {
        let read = |(index, (text, value)): (usize, &(String, f64))| {
            let date = NaiveDate::parse_from_str(&format!("{LEAP_YEAR}-{text}"), "%Y-%m-%d").map_err(|_| {
                let row = index + 1;
                tr!(
                    "\"{text}\" in row {row} of \"seasonal\" is not a day of the year. Write month and day, as 06-11.",
                    text,
                    row
                )
            })?;
            Ok(((date.month(), date.day()), *value))
        };
        let mut changes: Vec<_> = rows.iter().enumerate().map(read).collect::<Result<_, String>>()?;
        changes.order_by_key(|(day, _)| *day);
        if let Some([((month, day), _), _]) = changes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(tr!("\"seasonal\" gives {} twice.", format!("{month:02}-{day:02}")));
        }
        if changes.is_empty() {
            return Err(tr!("\"seasonal\" needs at least one row of a date and a value, as [\"06-11\", 145].").into());
        }
        Ok(Self { changes, is_interpolated })
    }

    /// The value at a moment, or in the instant before it.
    pub fn at(&self, moment: NaiveDateTime, is_just_before: bool) -> f64 {
        let (year, count) = (moment.year(), self.changes.len());
        let has_passed = |date: NaiveDateTime| date < moment || (date == moment && !is_just_before);
        let next = self.changes.partition_point(|(day, _)| has_passed(in_year(*day, year)));
        let (before, after) = (self.changes[(next + count - 1) % count], self.changes[next % count]);
        if !self.is_interpolated {
            return before.1;
        }
        let from = in_year(before.0, year - i32::from(next == 0));
        let to = in_year(after.0, year + i32::from(next == count));
        let along = (moment - from).num_seconds() as f64 / (to - from).num_seconds() as f64;
        if along == 1.0 { after.1 } else { before.1 + along * (after.1 - before.1) }
    }
}

/// The midnight that starts a day. In a common year, 29 February is 1 March.
fn in_year((month, day): (u32, u32), year: i32) -> NaiveDateTime {
    let first = NaiveDate::from_ymd_opt(year, month, 1).unwrap_or_default();
    first.and_time(NaiveTime::MIN) + TimeDelta::days(i64::from(day) - 1)
}
