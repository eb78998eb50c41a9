//! A series that has been read: its values, their dates, and its gaps.

use super::{Options, Result, fault, resample};
use crate::engine::scenario::{Calendar, Step, Unit};
use chrono::{Datelike, NaiveDateTime};
use serde::{Deserialize, Serialize};

/// A way to fill gaps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fill {
    /// A straight line between the values on either side. At an end, the nearest value.
    Linear,
    /// The last value before the gap.
    Previous,
    /// The mean of that calendar month's values.
    Seasonal,
    /// Zero.
    Zero,
}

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
    /// The step, unless the values have no dates.
    pub step: Option<Step>,
    /// The first period's start, unless the values have no dates.
    pub start: Option<NaiveDateTime>,
    /// One for every period from the first to the last.
    pub values: Vec<Option<f64>>,
    /// Twelve values for the months of no year in particular.
    pub is_monthly_pattern: bool,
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

    /// The mean of the values that are there.
    pub fn mean(&self) -> Option<f64> {
        let count = self.values.iter().flatten().count();
        (count > 0).then(|| self.values.iter().flatten().sum::<f64>() / count as f64)
    }

    /// Its runs of missing values.
    pub fn gaps(&self) -> Vec<Gap> {
        let name = |t: usize| self.calendar().map_or_else(|| format!("value {}", t + 1), |calendar| calendar.iso(t));
        self.holes().map(|hole| Gap { from: name(hole.start), to: name(hole.end - 1), periods: hole.len() }).collect()
    }

    fn holes(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let mut end = 0;
        self.values.chunk_by(|a, b| a.is_some() == b.is_some()).filter_map(move |run| {
            end += run.len();
            run[0].is_none().then_some(end - run.len()..end)
        })
    }

    /// The form that `tailrace import --json` prints.
    pub fn to_json(&self) -> impl Serialize {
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
            monthly: bool,
            gaps: Vec<Gap>,
            notes: &'a [String],
            dates: Vec<String>,
            values: &'a [Option<f64>],
        }
        let Self { unit, step, column, columns, sheet, records, missing, absent, notes, values, .. } = self;
        let dates =
            self.calendar().iter().flat_map(|calendar| (0..calendar.periods).map(|t| calendar.iso(t))).collect();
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
            monthly: self.is_monthly_pattern,
            gaps: self.gaps(),
            notes,
            dates,
            values,
        }
    }

    /// Fills gaps, changes the step and converts the unit, as far as `options` ask.
    pub fn reshape(mut self, options: &Options) -> Result<Self> {
        if let (None, Some(unit)) = (self.unit, options.unit) {
            self.notes.push(format!(
                "No known unit was found in the file, so its numbers are taken to be in {}.",
                unit.name()
            ));
            self.unit = Some(unit);
        }
        self.trim(options);
        if let Some(fill) = options.fill {
            self.fill(fill)?;
        }
        if let Some(step) = options.step {
            resample::to_step(&mut self, step, options.align.as_deref())?;
            self.trim(options);
        }
        if let Some(unit) = options.unit {
            resample::to_unit(&mut self, unit)?;
        }
        Ok(self)
    }

    fn trim(&mut self, options: &Options) {
        let ends = self.values.iter().position(Option::is_some).zip(self.values.iter().rposition(Option::is_some));
        if let (Some(calendar), Some((first, last)), true) = (self.calendar(), ends, options.trim) {
            self.start = Some(calendar.date(first));
            self.values = self.values[first..=last].to_vec();
        }
    }

    fn fill(&mut self, fill: Fill) -> Result<()> {
        let month = |t: usize| self.calendar().map(|calendar| calendar.date(t).month0() as usize);
        let mut sums = [(0.0, 0.0); 12];
        for (month, value) in self
            .values
            .iter()
            .enumerate()
            .filter(|_| fill == Fill::Seasonal)
            .filter_map(|(t, value)| month(t).zip(*value))
        {
            sums[month] = (sums[month].0 + value, sums[month].1 + 1.0);
        }
        let (mut filled, mut count) = (self.values.clone(), 0);
        for hole in self.holes() {
            let (before, after) =
                (hole.start.checked_sub(1).and_then(|t| self.values[t]), self.values.get(hole.end).copied().flatten());
            for t in hole.clone() {
                let along = (t + 1 - hole.start) as f64 / (hole.len() + 1) as f64;
                filled[t] = match (fill, before.zip(after)) {
                    (Fill::Zero, _) => Some(0.0),
                    (Fill::Linear, Some((before, after))) => Some(before + along * (after - before)),
                    (Fill::Linear | Fill::Previous, _) => before.or(after),
                    (Fill::Seasonal, _) => match month(t).map(|month| sums[month]).filter(|(_, count)| *count > 0.0) {
                        Some((sum, count)) => Some(sum / count),
                        None => {
                            return fault("A gap lies in a month that has no values in any year. Fill it another way.");
                        }
                    },
                };
            }
            count += hole.len();
        }
        let how = ["by straight lines", "with the value before", "with monthly means", "with zero"][fill as usize];
        self.notes.extend((count > 0).then(|| format!("{count} missing values were filled {how}.")));
        self.values = filled;
        Ok(())
    }
}
