//! From coordinates to dates.

use super::order::Lined;
use crate::engine::import::account::Account;
use crate::engine::import::cells::when::{When, moment};
use crate::engine::scenario::Step;
use chrono::{Datelike, NaiveDate, NaiveDateTime, TimeDelta, Weekday};

/// How numbered weeks lie on the calendar.
#[derive(Clone, Copy)]
enum Weeks {
    /// From Monday, with the year's first Thursday in week 1.
    Iso,
    /// Unbroken from the first year's 1 January, with each later week 1 the one that starts nearest its own.
    From(NaiveDate),
}

pub struct Dates {
    weeks: Weeks,
}

impl Dates {
    pub fn new(whens: &[Lined], account: &mut Account) -> Self {
        let weekly = || whens.iter().map(|(_, when)| when).filter(|when| when.week.is_some());
        let iso = |when: &When| NaiveDate::from_isoywd_opt(when.year?.into(), when.week?.into(), Weekday::Mon);
        let long = || weekly().filter(|when| when.week == Some(53));
        let is_iso =
            weekly().any(|when| when.is_iso_week) || long().next().is_some() && long().all(|when| iso(when).is_some());
        let first = weekly().filter_map(|when| when.year).min().and_then(|year| NaiveDate::from_yo_opt(year.into(), 1));
        match first {
            Some(_) if is_iso => account.note(tr!("Weeks are taken as those of ISO 8601, which start on Monday.")),
            Some(first) => account.note(tr!("Weeks are counted from {first}. Years of 52 weeks fall short, so every five or six years a week is a gap.", first)),
            None => {}
        }
        Self { weeks: first.filter(|_| !is_iso).map_or(Weeks::Iso, Weeks::From) }
    }

    fn week(&self, year: i32, week: u16) -> Option<NaiveDate> {
        match self.weeks {
            Weeks::Iso => NaiveDate::from_isoywd_opt(year, week.into(), Weekday::Mon),
            Weeks::From(first) => {
                let days = (NaiveDate::from_yo_opt(year, 1)? - first).num_days();
                Some(first + TimeDelta::weeks((days + 3) / 7 + i64::from(week) - 1))
            }
        }
    }

    /// `None` where there is no such date.
    pub fn of(&self, when: When) -> Option<NaiveDateTime> {
        let (year, time) = (i32::from(when.year?), when.time.unwrap_or(0));
        let date = match (when.month.map(u32::from), when.day.map(u32::from), when.ten_day.map(u32::from), when.week) {
            (Some(month), _, Some(third @ 1..=3), _) => NaiveDate::from_ymd_opt(year, month, 10 * third - 9)?,
            (_, None, Some(third), _) => NaiveDate::from_ymd_opt(year, third.div_ceil(3), (third - 1) % 3 * 10 + 1)?,
            (Some(month), day, ..) => return moment(year, month, day.unwrap_or(1), time),
            (None, Some(day), ..) => NaiveDate::from_yo_opt(year, day)?,
            (None, None, None, week) => self.week(year, week?)?,
        };
        moment(date.year(), date.month(), date.day(), time)
    }
}

/// The step that coordinates are counted in, where they leave no doubt.
pub fn counted_step(when: When) -> Option<Step> {
    match when {
        _ if when.is_timed() => None,
        When { ten_day: Some(_), .. } => Some(Step::TenDay),
        When { day: Some(_), .. } => None,
        When { week: Some(_), .. } => Some(Step::Week),
        When { month: Some(_), .. } => Some(Step::Month),
        _ => None,
    }
}
