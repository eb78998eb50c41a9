//! A series that has been read: its values, their dates, and its gaps.

use super::units::Stated;
use crate::engine::scenario::{Calendar, Measure, Step, Unit};
use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use serde::Serialize;

pub const YEAR_SECONDS: f64 = 365.25 * 86_400.0;

/// A run of periods with no value.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Gap {
    /// The first, as a date or else as a position from 1.
    pub from: String,
    /// The last.
    pub to: String,
    /// How many periods.
    pub periods: usize,
}

/// A series, oldest first, with `None` for what is missing.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Dated {
    /// The unit, if the file or the options give one.
    pub unit: Option<Unit>,
    /// The unit of what is not water, such as a price. The values are as the file has them.
    pub other_unit: Option<Stated>,
    /// The step, unless the values have no dates.
    pub step: Option<Step>,
    /// The first period's start, unless the values have no dates.
    pub start: Option<NaiveDateTime>,
    /// One for every period from the first to the last.
    pub values: Vec<Option<f64>>,
    /// Twelve values for the months of no year in particular.
    pub is_monthly_pattern: bool,
    /// For values that hold on days of any year: each one's day, as MM-DD.
    pub seasonal: Vec<String>,
    /// The periods that a change of the clocks skips.
    pub skipped: Vec<usize>,
    /// The values are amounts held at each period's end.
    pub is_stock: bool,
    /// The column that was read.
    pub column: String,
    /// The columns that could have been.
    pub columns: Vec<String>,
    /// The sheet that was read.
    pub sheet: Option<String>,
    /// The periods listed in the file.
    pub records: usize,
    /// Those listed with no value.
    pub missing: usize,
    /// Those between the first and the last that are not listed.
    pub absent: usize,
    /// What the reader assumed or passed over.
    pub notes: Vec<String>,
}

impl Dated {
    /// Its periods, if it has dates.
    pub fn calendar(&self) -> Option<Calendar> {
        Some(Calendar { start: self.start?, step: self.step?, periods: self.values.len() })
    }

    /// For a monthly pattern, the months of a year of 365 days.
    pub(super) fn pattern_calendar(&self) -> Option<Calendar> {
        let start = NaiveDate::from_yo_opt(2001, 1)?.and_time(NaiveTime::MIN);
        self.is_monthly_pattern.then_some(Calendar { start, step: Step::Month, periods: 12 })
    }

    /// The hm3 that flow in a mean year, by the periods that have values. A wrong unit shows in it at once.
    pub fn yearly_volume(&self) -> Option<f64> {
        let calendar = self.calendar().or(self.pattern_calendar());
        let usual = self.step.map(|step| step.mean_hours() * 3_600.0);
        let measure = self.unit.filter(|_| !self.is_stock)?.measure();
        let (mut hm3, mut seconds) = (0.0, 0.0);
        for (t, value) in self.values.iter().enumerate().filter_map(|(t, value)| Some((t, (*value)?))) {
            let length = calendar.map(|calendar| calendar.seconds(t)).or(usual);
            hm3 += match measure {
                Measure::Rate(size) => value * size * length.unwrap_or(1.0) / 1e6,
                Measure::Volume(size) => length.map(|_| value * size)?,
                _ => return None,
            };
            seconds += length.unwrap_or(1.0);
        }
        let year = if self.is_monthly_pattern { 365.0 * 86_400.0 } else { YEAR_SECONDS };
        (seconds > 0.0).then(|| hm3 * year / seconds)
    }

    /// The mean of the values that are there.
    pub fn mean(&self) -> Option<f64> {
        let count = self.values.iter().flatten().count();
        (count > 0).then(|| self.values.iter().flatten().sum::<f64>() / count as f64)
    }

    /// Its runs of missing values.
    pub fn gaps(&self) -> Vec<Gap> {
        let name = |t: usize| self.calendar().map_or_else(|| tr!("value {}", t + 1), |calendar| calendar.iso(t));
        self.holes().map(|hole| Gap { from: name(hole.start), to: name(hole.end - 1), periods: hole.len() }).collect()
    }

    pub(super) fn holes(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let mut end = 0;
        self.values.chunk_by(|a, b| a.is_some() == b.is_some()).filter_map(move |run| {
            end += run.len();
            run[0].is_none().then_some(end - run.len()..end)
        })
    }

    /// The form that `tailrace import --json` prints.
    pub fn to_json(&self) -> impl Serialize {
        self.json_dating(0..self.values.len())
    }

    /// The same with only the first and the last date, which is far smaller.
    pub fn to_brief_json(&self) -> impl Serialize {
        self.json_dating([0, self.values.len().saturating_sub(1)].into_iter())
    }

    fn json_dating(&self, periods: impl Iterator<Item = usize>) -> impl Serialize {
        #[derive(Serialize)]
        struct Json<'a> {
            unit: Option<Unit>,
            step: Option<Step>,
            column: &'a str,
            columns: &'a [String],
            sheet: &'a Option<String>,
            records: usize,
            missing: usize,
            absent: usize,
            mean: Option<f64>,
            yearly_volume_hm3: Option<f64>,
            other_unit: &'a Option<Stated>,
            monthly: bool,
            seasonal: &'a [String],
            gaps: Vec<Gap>,
            notes: &'a [String],
            dates: Vec<String>,
            values: &'a [Option<f64>],
        }
        let Self { unit, step, column, columns, sheet, records, missing, absent, notes, values, .. } = self;
        let dates = self.calendar().map_or(Vec::new(), |calendar| periods.map(|t| calendar.iso(t)).collect());
        let (unit, step, records, missing, absent) = (*unit, *step, *records, *missing, *absent);
        Json {
            unit,
            step,
            column,
            columns,
            sheet,
            records,
            missing,
            absent,
            mean: self.mean(),
            yearly_volume_hm3: self.yearly_volume(),
            other_unit: &self.other_unit,
            monthly: self.is_monthly_pattern,
            seasonal: &self.seasonal,
            gaps: self.gaps(),
            notes,
            dates,
            values,
        }
    }
}
