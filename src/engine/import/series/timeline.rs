//! Puts dated values in order on an even step, with a place for every period from the first to the last.

use super::clock::is_in_clock_change;
use super::spacing::{DAY, HOUR, step_of, usual_spacing};
use crate::engine::import::account::Account;
use crate::engine::import::error::{Result, ask, fault};
use crate::engine::import::options::Options;
use crate::engine::import::resample::MOST_PERIODS;
use crate::engine::scenario::Step;
use chrono::{NaiveDateTime, TimeDelta, Timelike};

/// The refusal of annual values.
pub fn too_far_apart() -> &'static str {
    tr!("The values are a year or more apart. Tailrace needs them by month, week, day or hour.")
}

/// One value, or one place where a value is missing.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub line: usize,
    pub date: NaiveDateTime,
    pub value: Option<f64>,
    /// Of two for one date, that of the later revision is kept.
    pub revision: u32,
}

/// How periods follow each other.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Spacing {
    Step(Step),
    /// So many seconds, which is none of the steps: 10 minutes, or 6 hours.
    Own(i64),
}

pub struct Timeline {
    pub start: NaiveDateTime,
    pub spacing: Spacing,
    pub values: Vec<Option<f64>>,
    /// The periods that no point lies in.
    pub absent: usize,
    /// Those of them that a change of the clocks skips.
    pub skipped: Vec<usize>,
}

impl Timeline {
    /// When a period starts.
    pub fn date(&self, period: usize) -> NaiveDateTime {
        match self.spacing {
            Spacing::Step(step) => step.after(self.start, period),
            Spacing::Own(seconds) => self.start + TimeDelta::seconds(seconds * period as i64),
        }
    }

    fn period(&self, date: NaiveDateTime) -> i64 {
        match self.spacing {
            Spacing::Step(step) => step.between(self.start, step.floor(date)).unwrap_or(0),
            Spacing::Own(seconds) => (date - self.start).num_seconds() / seconds,
        }
    }

    /// The seconds in a period that is shorter than a day.
    pub fn seconds_within_day(&self) -> Option<i64> {
        match self.spacing {
            Spacing::Step(step) => step.seconds().filter(|seconds| *seconds < DAY),
            Spacing::Own(seconds) => Some(seconds),
        }
    }

    /// `counted` is the step that the file's own coordinates are counted in, if they are.
    pub fn new(
        mut points: Vec<Point>,
        counted: Option<Step>,
        options: &Options,
        account: &mut Account,
    ) -> Result<Self> {
        points.sort_by_key(|point| point.date);
        let sorted: Vec<NaiveDateTime> = points.iter().map(|point| point.date).collect();
        let (Some(&first), Some(&last)) = (sorted.first(), sorted.last()) else {
            return fault(tr!("None of the values has a date that exists."));
        };
        let seconds = usual_spacing(&sorted).unwrap_or(if Step::Day.floor(first) == first { DAY } else { HOUR });
        if seconds >= 365 * DAY {
            return fault(too_far_apart());
        }
        let within_hour =
            |step: &Step| step.seconds() == Some(seconds) && (*step == Step::Hour || step.floor(first) == first);
        let step = counted
            .or_else(|| step_of(&sorted, seconds))
            .or_else(|| [Step::Hour, Step::HalfHour, Step::QuarterHour].into_iter().find(within_hour));
        let spacing = step.map_or(Spacing::Own(seconds), Spacing::Step);
        let mut timeline = Self {
            start: step.map_or(first, |step| step.floor(first)),
            spacing,
            values: Vec::new(),
            absent: 0,
            skipped: Vec::new(),
        };
        let is_too_long =
            timeline.period(last) >= MOST_PERIODS || step.is_none() && (last - first).num_hours() >= MOST_PERIODS;
        if is_too_long {
            return fault(tr!(
                "The dates run from {first} to {last}, past the limit of 5 million periods. Is one mistyped?",
                first,
                last
            ));
        }
        timeline.place(&points, options, account)?;
        Ok(timeline)
    }

    fn place(&mut self, points: &[Point], options: &Options, account: &mut Account) -> Result<()> {
        let periods: Vec<usize> = points.iter().map(|point| self.period(point.date) as usize).collect();
        self.values = vec![None; periods[periods.len() - 1] + 1];
        let (mut from, mut listed, mut repeats) = (0, 0, 0);
        for same in periods.chunk_by(|a, b| a == b) {
            let (period, rivals) = (same[0], &points[from..from + same.len()]);
            self.values[period] = match rivals {
                [only] => only.value,
                _ => self.one_of(rivals, options, account)?,
            };
            let hole = periods[..from].last().map_or(0..0, |before| before + 1..period);
            let is_an_hour = self.seconds_within_day().is_some_and(|seconds| seconds * hole.len() as i64 == HOUR);
            if is_an_hour && is_in_clock_change(self.date(hole.start)) && self.date(hole.start).minute() == 0 {
                account.note(tr!(
                    "The hour that the clocks skip in spring is a gap. It counts for nothing in a day's value."
                ));
                self.skipped.extend(hole);
            }
            (from, listed, repeats) = (
                from + same.len(),
                listed + 1,
                repeats
                    + usize::from(
                        rivals.iter().filter(|point| point.value.is_some()).count() > 1
                            && !self.is_repeated_hour(rivals),
                    ),
            );
        }
        self.absent = self.values.len() - listed;
        if repeats > 0 {
            account.note(tr!("Some dates come more than once ({repeats} of them); each is counted once.", repeats));
        }
        Ok(())
    }

    /// When clocks go back, an hour of the night comes twice.
    fn is_repeated_hour(&self, rivals: &[Point]) -> bool {
        self.seconds_within_day().is_some() && rivals.len() == 2 && is_in_clock_change(rivals[0].date)
    }

    /// The one value of a period, from those given for it.
    fn one_of(&self, rivals: &[Point], options: &Options, account: &mut Account) -> Result<Option<f64>> {
        let newest = rivals.iter().filter(|point| point.value.is_some()).map(|point| point.revision).max();
        let (date, is_clock_change) = (rivals[0].date, self.is_repeated_hour(rivals));
        let rivals: Vec<(usize, f64)> = rivals
            .iter()
            .filter(|point| Some(point.revision) == newest)
            .filter_map(|point| Some((point.line, point.value?)))
            .collect();
        let Some(&(line, first)) = rivals.first() else { return Ok(None) };
        let Some(&(other_line, other)) = rivals.iter().find(|(_, value)| *value != first) else {
            return Ok(Some(first));
        };
        account.uses("duplicates");

        Ok(Some(match options.duplicates.as_deref() {
            Some("first") => first,
            Some("last") => rivals[rivals.len() - 1].1,
            None if !is_clock_change => {
                let question = tr!(
                    "Lines {line} and {other_line} give {first} and {other} for the same period, {date}. Which counts?",
                    line,
                    other_line,
                    first,
                    other,
                    date
                );
                return ask("duplicates", question, ["first", "last", "mean"]);
            }
            given => {
                if given.is_none() {
                    account.note(tr!("The hour that comes twice when the clocks go back is averaged."));
                }
                rivals.iter().map(|(_, value)| value).sum::<f64>() / rivals.len() as f64
            }
        }))
    }

    /// Where a market moved from hours to shorter periods, each earlier price holds for its whole hour.
    pub fn hold_hourly_prices(&mut self, account: &mut Account) {
        let Some(parts) = self
            .seconds_within_day()
            .filter(|seconds| *seconds < HOUR && HOUR % seconds == 0)
            .map(|seconds| (HOUR / seconds) as usize)
        else {
            return;
        };
        let is_hourly = |hour: &[Option<f64>]| hour[0].is_some() && hour[1..].iter().all(Option::is_none);
        let hours = if self.start.minute() == 0 {
            self.values.chunks_exact(parts).take_while(|hour| is_hourly(hour)).count()
        } else {
            0
        };
        if hours > 1 {
            self.values.chunks_exact_mut(parts).take(hours).for_each(|hour| hour.fill(hour[0]));
            self.absent = self.absent.saturating_sub(hours * (parts - 1));
            account.note(tr!("The first {hours} prices are an hour apart, and each holds for its whole hour.", hours));
        }
    }
}
