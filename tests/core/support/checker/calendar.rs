//! Steps and periods.

use chrono::{Datelike, Duration, Months, NaiveDate, NaiveDateTime};
use serde_json::Value;

#[derive(Clone, Copy)]
pub enum Step {
    Month,
    TenDay,
    Minutes(i64),
}

pub struct Period {
    pub start: NaiveDateTime,
    pub end: NaiveDateTime,
}

pub fn hours_between(from: NaiveDateTime, to: NaiveDateTime) -> f64 {
    (to - from).num_seconds() as f64 / 3600.0
}

/// The hm3 that a flow in m3/s carries.
pub fn carried(rate: f64, hours: f64) -> f64 {
    rate * hours * 3600.0 / 1e6
}

fn moment(text: &str) -> NaiveDateTime {
    let date = text.parse::<NaiveDate>().map(NaiveDateTime::from);
    date.or_else(|_| NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M")).or_else(|_| text.parse()).unwrap()
}

impl Step {
    pub fn named(name: &Value) -> Self {
        match name.as_str().unwrap() {
            "month" => Self::Month,
            "ten-day" => Self::TenDay,
            "week" => Self::Minutes(7 * 24 * 60),
            "day" => Self::Minutes(24 * 60),
            "hour" => Self::Minutes(60),
            "half-hour" => Self::Minutes(30),
            "quarter-hour" => Self::Minutes(15),
            other => panic!("the checker has no {other}"),
        }
    }

    fn period_from(self, start: NaiveDateTime) -> Period {
        let end = match self {
            Self::TenDay if start.day() < 21 => start + Duration::days(10),
            Self::TenDay | Self::Month => start.with_day(1).unwrap() + Months::new(1),
            Self::Minutes(minutes) => start + Duration::minutes(minutes),
        };
        Period { start, end }
    }

    /// Without end.
    pub fn periods_from(self, start: &Value) -> impl Iterator<Item = Period> {
        let first = self.period_from(moment(start.as_str().unwrap()));
        std::iter::successors(Some(first), move |period| Some(self.period_from(period.end)))
    }
}

impl Period {
    pub fn hours(&self) -> f64 {
        hours_between(self.start, self.end)
    }

    pub fn share_of_month(&self) -> f64 {
        self.hours() / 24.0 / f64::from(self.start.num_days_in_month())
    }

    /// From m3/s to hm3.
    pub fn volume_of(&self, rate: f64) -> f64 {
        carried(rate, self.hours())
    }

    /// From hm3 to m3/s.
    pub fn rate_of(&self, volume: f64) -> f64 {
        volume / self.volume_of(1.0)
    }
}
