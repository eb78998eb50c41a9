//! Makes a series of one selection's readings: dated, a pattern for every year, or a bare run of values.

use super::amounts;
use super::clock;
use super::dates::{Dates, counted_step};
use super::readings::{Readings, Selection};
use super::spacing::HOUR;
use super::stamps::{self, Hints};
use super::timeline::{Point, Spacing, Timeline, too_far_apart};
use super::years::ANY;
use crate::engine::import::account::{Account, line_list};
use crate::engine::import::cells::when::When;
use crate::engine::import::dated::Dated;
use crate::engine::import::error::{Result, fault};
use crate::engine::import::layout::Purpose;
use crate::engine::import::mapping::Role;
use crate::engine::import::resample;
use crate::engine::import::units::{Kind, Stated};
use crate::engine::import::words::{ENDING, FLOW, STORAGE, mentions};
use crate::engine::scenario::{Step, parse_date};
use chrono::NaiveDateTime;
use std::collections::HashSet;

/// Stands in for the year of a pattern. It has a 29 February.
const LEAP_YEAR: u16 = 2000;

pub struct Arranger<'a, 'b> {
    pub selection: &'b Selection<'a>,
    pub purpose: Purpose,
    pub stated: Option<Stated>,
    pub account: &'b mut Account,
}

impl Arranger<'_, '_> {
    pub fn arrange(mut self, mut readings: Readings, values: Vec<Option<f64>>) -> Result<Dated> {
        let (name, options) = (&self.selection.candidate.name, self.selection.options);
        let mut dated = Dated {
            is_stock: options.stock
                || mentions(name, STORAGE) && !mentions(name, FLOW) && !mentions(name, "change delta"),
            column: name.clone(),
            records: values.len(),
            missing: values.iter().filter(|value| value.is_none()).count(),
            values,
            ..Dated::default()
        };
        if let Some(stated) = &self.stated {
            amounts::apply_size(&mut dated, stated, self.account);
        }
        let known = readings.whens.iter().map(|(_, when)| *when).take(400).fold(When::default(), When::or);
        let is_any_year = options.year.as_deref() == Some(ANY);
        match (known.year, known.is_in_year()) {
            (Some(_), true) => return self.dated(dated, &mut readings, known),
            (Some(_), false) if !known.is_timed() && dated.values.len() > 1 && self.purpose == Purpose::Series => {
                return fault(too_far_apart());
            }
            (None, true) if self.purpose == Purpose::Series => {
                let is_whole = known.month.is_some() && known.day.or(known.ten_day).is_some();
                if !self.as_monthly_pattern(&mut dated, &readings, known) && is_any_year && !known.is_timed() {
                    self.as_seasonal(&mut dated, &readings)?;
                } else if is_whole {
                    return self.selection.years().ask_year();
                }
            }
            _ => {}
        }
        self.undated(dated, known, &readings)
    }

    /// Twelve values for the twelve months, January first.
    fn as_monthly_pattern(&mut self, dated: &mut Dated, readings: &Readings, known: When) -> bool {
        let months: Vec<_> = readings.whens.iter().map(|(_, when)| when.month).collect();
        let is_whole_months = known.ten_day.is_none() && known.day.is_none() && !known.is_timed();
        dated.is_monthly_pattern =
            is_whole_months && months.len() == 12 && months.iter().flatten().collect::<HashSet<_>>().len() == 12;
        if dated.is_monthly_pattern {
            let mut values: Vec<_> = months.into_iter().zip(dated.values.clone()).collect();
            values.sort_by_key(|(month, _)| *month);
            (dated.values, dated.step) = (values.into_iter().map(|(_, value)| value).collect(), Some(Step::Month));
        }
        dated.is_monthly_pattern
    }

    /// Values for days of any year, in the calendar's order.
    fn as_seasonal(&mut self, dated: &mut Dated, readings: &Readings) -> Result<()> {
        let whens: Vec<_> =
            readings.whens.iter().map(|(line, when)| (*line, When { year: Some(LEAP_YEAR), ..*when })).collect();
        let dates = Dates::new(&whens, &mut Account::default());
        let mut points: Vec<_> = whens
            .iter()
            .zip(&dated.values)
            .filter_map(|((line, when), value)| Some((dates.of(*when)?, *line, (*value)?)))
            .collect();
        points.sort_by_key(|(date, ..)| *date);
        points.dedup_by_key(|(date, _, value)| (*date, *value));
        if let Some([(date, line, _), (_, other, _)]) = points.array_windows().find(|[a, b]| a.0 == b.0) {
            let day = date.format("%-d %B");
            return fault(tr!(
                "Lines {line} and {other} give different values for {day}, so this is no pattern for any year. Give the first year with --year.",
                line,
                other,
                day
            ));
        }
        dated.seasonal = points.iter().map(|(date, ..)| date.format("%m-%d").to_string()).collect();
        dated.values = points.into_iter().map(|(.., value)| Some(value)).collect();
        Ok(())
    }

    fn undated(self, mut dated: Dated, known: When, readings: &Readings) -> Result<Dated> {
        let options = self.selection.options;
        let is_pattern = dated.is_monthly_pattern || !dated.seasonal.is_empty();
        if !is_pattern && (self.purpose == Purpose::Series || options.from_step.is_some()) {
            let times: Vec<u32> = readings.whens.iter().filter_map(|(_, when)| when.time).take(2).collect();
            let within_day = |step: &Step| match times[..] {
                [first, second] => step.seconds() == Some(i64::from(second) - i64::from(first)),
                _ => step.seconds() == Some(HOUR) && (23..=25).contains(&dated.values.len()),
            };
            dated.step = options.from_step.or(Step::ALL.into_iter().find(within_day).filter(|_| known.is_timed()));
            if known.is_in_year() {
                self.account.note(tr!("The rows are numbered or named within a year, but give no year. They are taken in order, without dates; --year dates them."));
            }
            let start = options.from_start.as_deref().map(parse_date).transpose().or_else(fault)?;
            dated.start = start.zip(dated.step).map(|(start, step)| step.floor(start));
            ["from_step", "from_start"]
                .into_iter()
                .take(1 + usize::from(dated.start.is_some()))
                .for_each(|option| self.account.uses(option));
        }
        if let Some(stated) = &self.stated {
            let calendar = dated.calendar().or(dated.pattern_calendar());
            let edge = |period: usize| calendar.unwrap_or_default().date(period);
            amounts::to_totals(&mut dated, stated, calendar.is_some().then_some(&edge), self.account)?;
            self.check_span(&dated)?;
        }
        Ok(dated)
    }

    fn check_span(&self, dated: &Dated) -> Result<()> {
        self.stated
            .iter()
            .filter(|_| self.selection.options.from_unit.is_none())
            .try_for_each(|stated| amounts::check_span(dated, stated))
    }

    /// Each value with its date. Only a wide table may have cells for dates that do not exist, as for 30 February.
    fn points(&mut self, dated: &Dated, readings: &mut Readings) -> Result<Vec<Point>> {
        let table = self.selection.table;
        let has_value: Vec<bool> = dated.values.iter().map(Option::is_some).collect();
        let dating = || table.fields.iter().filter(|field| field.role.is_some_and(Role::is_dating));
        let names_ends = dating().any(|field| field.mentions(ENDING));
        let is_numbered =
            readings.whens.iter().any(|(_, when)| when.hour.is_some_and(|hour| hour <= 100) || when.slot.is_some());
        clock::settle(&mut readings.whens, &has_value, names_ends, self.account)?;
        let is_wide = self.selection.candidate.columns.len() > 1;
        let has_own_column = is_wide || !dating().all(|field| field.is(Role::Date));
        let before = readings.whens.first().copied();
        if !is_numbered {
            clock::from_ends(&mut readings.whens, has_own_column, self.account);
        }
        let is_shifted = is_numbered || before != readings.whens.first().copied();
        let dates = Dates::new(&readings.whens, self.account);
        let (mut points, mut unplaced) = (Vec::with_capacity(has_value.len()), Vec::new());
        for ((&(line, when), &value), &revision) in readings.whens.iter().zip(&dated.values).zip(&readings.revisions) {
            let is_spare_slot = is_wide && value.is_none() && when.time >= Some(86_400);
            match dates.of(when).filter(|_| !is_spare_slot) {
                Some(date) => points.push(Point { line, date, value, revision }),
                None if value.is_none() => {}
                None if is_wide => unplaced.push(line),
                None => {
                    return fault(tr!(
                        "Line {line}: there is no such date, or it is written in another order than those above it.",
                        line
                    ));
                }
            }
        }
        unplaced.dedup();
        if !unplaced.is_empty() {
            let lines = line_list(&unplaced);
            self.account.note(tr!("Numbers under dates that do not exist were left out, in lines {lines}.", lines));
        }
        let options = self.selection.options;
        if readings.whens.iter().any(|(_, when)| when.is_utc) {
            stamps::from_utc(&mut points, options, self.account)?;
        }
        if !is_shifted {
            let is_price = self.stated.as_ref().is_some_and(Stated::may_be_price);
            stamps::from_ends(&mut points, Hints { names_ends, is_price }, options, self.account);
        }
        Ok(points)
    }

    fn dated(mut self, mut dated: Dated, readings: &mut Readings, known: When) -> Result<Dated> {
        let options = self.selection.options;
        let points = self.points(&dated, readings)?;
        (dated.records, dated.missing) = (points.len(), points.iter().filter(|point| point.value.is_none()).count());
        let mut timeline = Timeline::new(points, counted_step(known), options, self.account)?;
        if self.stated.as_ref().is_some_and(|stated| stated.kind == Kind::Price) {
            timeline.hold_hourly_prices(self.account);
        }
        (dated.start, dated.absent) = (Some(timeline.start), timeline.absent);
        (dated.values, dated.skipped) = (std::mem::take(&mut timeline.values), std::mem::take(&mut timeline.skipped));
        dated.step = if let Spacing::Step(step) = timeline.spacing { Some(step) } else { None };
        if let Some(stated) = &self.stated {
            amounts::to_totals(&mut dated, stated, Some(&|period| timeline.date(period)), self.account)?;
        }

        // A gauge's readings within the hour become hourly. A market's periods, and numbered slots, are steps of their own.
        let is_water = dated.unit.or(options.unit).is_some() && known.slot.is_none();
        let keeps_step = options.own_step || options.step.is_some() || !is_water;
        let seconds =
            timeline.seconds_within_day().filter(|seconds| *seconds != HOUR && (dated.step.is_none() || !keeps_step));
        if let Some(seconds) = seconds {
            let step = options.step.filter(|step| *step < Step::Hour).unwrap_or(Step::Hour);
            let edges: Vec<NaiveDateTime> = (0..=dated.values.len()).map(|period| timeline.date(period)).collect();
            let (minutes, noun) = (seconds / 60, step.noun());
            self.account.note(tr!(
                "The values are {minutes} minutes apart, and were resampled by the {noun}.",
                minutes,
                noun
            ));
            dated.assume_unit(options.unit, self.account);
            resample::onto(&mut dated, &edges, step, None)?;
        }
        self.check_span(&dated)?;
        let gaps = dated.values.iter().filter(|value| value.is_none()).count();
        if 2 * gaps > dated.values.len() {
            let (count, noun) = (dated.values.len(), dated.step.unwrap_or_default().noun());
            self.account.note(tr!(
                "Most of the result is gaps: {gaps} of {count} periods, each a {noun}. Check the dates and the column.",
                gaps,
                count,
                noun
            ));
        }
        Ok(dated)
    }
}
