//! Periods on the real calendar.

use chrono::{Datelike, Months, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};
use serde::{Deserialize, Serialize};

/// The length of a period.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
pub enum Step {
    QuarterHour,
    HalfHour,
    Hour,
    Day,
    Week,
    TenDay,
    #[default]
    Month,
}

impl Step {
    /// Every step, longest first.
    pub const ALL: [Self; 7] =
        [Self::Month, Self::TenDay, Self::Week, Self::Day, Self::Hour, Self::HalfHour, Self::QuarterHour];

    /// Its name in a scenario.
    pub fn name(self) -> &'static str {
        match self {
            Self::QuarterHour => "quarter-hour",
            Self::HalfHour => "half-hour",
            Self::Hour => "hour",
            Self::Day => "day",
            Self::Week => "week",
            Self::TenDay => "ten-day",
            Self::Month => "month",
        }
    }

    /// What one period is called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::QuarterHour => tr!("quarter-hour"),
            Self::HalfHour => tr!("half-hour"),
            Self::Hour => tr!("hour"),
            Self::Day => tr!("day"),
            Self::Week => tr!("week"),
            Self::TenDay => tr!("ten-day period"),
            Self::Month => tr!("month"),
        }
    }

    /// Its length, unless that varies with the month.
    pub fn seconds(self) -> Option<i64> {
        match self {
            Self::QuarterHour => Some(900),
            Self::HalfHour => Some(1_800),
            Self::Hour => Some(3_600),
            Self::Day => Some(86_400),
            Self::Week => Some(604_800),
            Self::TenDay | Self::Month => None,
        }
    }

    /// The mean length of a period.
    pub fn mean_hours(self) -> f64 {
        self.seconds().map_or(365.25 * 24.0 / self.per_year() as f64, |seconds| seconds as f64 / 3_600.0)
    }

    /// How many periods make twelve months.
    pub fn per_year(self) -> usize {
        self.seconds().map_or(if self == Self::TenDay { 36 } else { 12 }, |seconds| (365 * 86_400 / seconds) as usize)
    }

    /// The moment `count` steps after `from`.
    pub fn after(self, from: NaiveDateTime, count: usize) -> NaiveDateTime {
        match self.seconds() {
            Some(seconds) => from + TimeDelta::seconds(seconds * count as i64),
            None if self == Self::TenDay => {
                let thirds = third_of_month(from) as usize + count;
                let month = Self::Month.after(Self::Month.floor(from), thirds / 3);
                month + TimeDelta::days(10 * (thirds % 3) as i64) + (from - self.floor(from))
            }
            None => from + Months::new(count as u32),
        }
    }

    /// The number of steps from `from` to `to`, if it is whole.
    pub fn between(self, from: NaiveDateTime, to: NaiveDateTime) -> Option<i64> {
        if let Some(seconds) = self.seconds() {
            let apart = (to - from).num_seconds();
            return (apart % seconds == 0).then_some(apart / seconds);
        }
        let months = |date: NaiveDateTime| i64::from(date.year()) * 12 + i64::from(date.month());
        if self == Self::TenDay {
            let thirds = |date: NaiveDateTime| 3 * months(date) + i64::from(third_of_month(date));
            return (from - self.floor(from) == to - self.floor(to)).then(|| thirds(to) - thirds(from));
        }
        (from.day() == to.day() && from.time() == to.time()).then(|| months(to) - months(from))
    }

    /// The start of the period that holds `moment`. Weeks start on any day.
    pub fn floor(self, moment: NaiveDateTime) -> NaiveDateTime {
        let midnight = moment.date().and_time(NaiveTime::MIN);
        match self {
            Self::QuarterHour | Self::HalfHour | Self::Hour => {
                let (passed, length) = (i64::from(moment.num_seconds_from_midnight()), self.seconds().unwrap_or(1));
                midnight + TimeDelta::seconds(passed - passed % length)
            }
            Self::TenDay => midnight - TimeDelta::days((moment.day0() - 10 * third_of_month(moment)).into()),
            Self::Day | Self::Week => midnight,
            Self::Month => midnight - TimeDelta::days(moment.day0().into()),
        }
    }
}

/// 0, 1 or 2: the ten-day period of its month that a moment lies in. The last runs to the month's end.
fn third_of_month(moment: NaiveDateTime) -> u32 {
    (moment.day0() / 10).min(2)
}

/// Reads an ISO date or date-time with no zone.
pub fn parse_date(text: &str) -> Result<NaiveDateTime, String> {
    let timed = ["%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M"];
    NaiveDate::parse_from_str(text, "%Y-%m-%d")
        .map(|date| date.and_time(NaiveTime::MIN))
        .ok()
        .or_else(|| timed.iter().find_map(|form| NaiveDateTime::parse_from_str(text, form).ok()))
        .filter(|_| text.find('-') == Some(4) && text.starts_with(|c: char| c.is_ascii_digit()))
        .ok_or_else(|| tr!("\"{text}\" is not a date. Write it as 2015-01-31 or 2015-01-31T06:00, with no zone.", text))
}

/// A run of consecutive periods.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Calendar {
    /// When the first period starts.
    pub start: NaiveDateTime,
    /// The length of each.
    pub step: Step,
    /// How many there are.
    pub periods: usize,
}

impl Calendar {
    /// When a period starts. `periods` gives the end of the horizon.
    pub fn date(&self, period: usize) -> NaiveDateTime {
        self.step.after(self.start, period)
    }

    /// The length of a period.
    pub fn seconds(&self, period: usize) -> f64 {
        (self.date(period + 1) - self.date(period)).num_seconds() as f64
    }

    /// How many periods from the start a moment lies, with the part of the one it is in.
    pub fn position(&self, moment: NaiveDateTime) -> f64 {
        let from_floor = |moment: NaiveDateTime| {
            let first = self.step.floor(moment);
            (first, (moment - first).num_seconds() as f64 / (self.step.after(first, 1) - first).num_seconds() as f64)
        };
        if let Some(seconds) = self.step.seconds() {
            return (moment - self.start).num_seconds() as f64 / seconds as f64;
        }
        let ((from, begun), (to, passed)) = (from_floor(self.start), from_floor(moment));
        self.step.between(from, to).unwrap_or(0) as f64 + passed - begun
    }

    /// The start of a period in ISO form, with a time only where one is needed.
    pub fn iso(&self, period: usize) -> String {
        let timed = self.step <= Step::Hour || self.start.time() != NaiveTime::MIN;
        let start = self.date(period);
        if timed {
            format!("{}T{:02}:{:02}", start.date(), start.hour(), start.minute())
        } else {
            start.date().to_string()
        }
    }

    /// A period's short name, for tables and axes: "Mar 2015".
    pub fn label(&self, period: usize) -> String {
        let date = self.date(period);
        let form = match self.step {
            Step::Month => tr!("%b %Y"),
            Step::TenDay if self.step.floor(date) == date => {
                [tr!("1 %b %Y"), tr!("11 %b %Y"), tr!("21 %b %Y")][third_of_month(date) as usize]
            }
            Step::TenDay | Step::Week | Step::Day => tr!("%-d %b %Y"),
            Step::Hour | Step::HalfHour | Step::QuarterHour => tr!("%-d %b %Y %H:%M"),
        };
        date.format(form).to_string()
    }

    /// The same for a period of any year: "Mar".
    pub fn season(&self, period: usize) -> String {
        self.label(period).replace(&self.date(period).format(tr!(" %Y")).to_string(), "")
    }

    /// A period's name in a sentence: "March 2015", "the week of 2 Mar 2015".
    pub fn phrase(&self, period: usize) -> String {
        match self.step {
            Step::Month => self.date(period).format(tr!("%B %Y")).to_string(),
            Step::Day => self.date(period).format(tr!("%-d %B %Y")).to_string(),
            Step::TenDay => {
                let last = self.date(period + 1) - TimeDelta::days(1);
                let forms = [tr!("1-10 %B %Y"), tr!("11-20 %B %Y"), tr!("21-%d %B %Y")];
                last.format(forms[third_of_month(last) as usize]).to_string()
            }
            step => tr!("the {} of {}", step.noun(), self.label(period)),
        }
    }

    /// A period's part of twelve monthly totals, each spread evenly over its month.
    pub fn share_of_months(&self, period: usize, totals: &[f64]) -> f64 {
        let (mut from, end, mut sum) = (self.date(period), self.date(period + 1), 0.0);
        while from < end {
            let first = Step::Month.floor(from);
            let next = Step::Month.after(first, 1);
            let share = (next.min(end) - from).num_seconds() as f64 / (next - first).num_seconds() as f64;
            sum += totals[from.month0() as usize] * share;
            from = next;
        }
        sum
    }
}
