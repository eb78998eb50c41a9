//! Puts readings in order on an even step, with a place for every period from the first to the last.

use super::grid::{Grid, mentions};
use super::readings::Readings;
use super::units::Stated;
use super::{Dated, Options, Result, ask, fault, numbers, resample, units};
use crate::engine::scenario::{Measure, Step, Unit, parse_date};
use chrono::{NaiveDateTime, TimeDelta};

/// Most periods in a series.
pub const MOST_PERIODS: i64 = 5_000_000;

/// The refusal of annual values.
pub const YEARLY: &str = "The values are a year or more apart. Tailrace needs them by month, week, day or hour.";

const HOUR: i64 = 3_600;
const DAY: i64 = 24 * HOUR;

/// The commonest number of seconds from one date to the next, where all months count as 28 days.
fn usual_spacing(sorted: &[NaiveDateTime]) -> Option<i64> {
    let spacing = |pair: &[NaiveDateTime]| match (pair[1] - pair[0]).num_seconds() {
        seconds if (28 * DAY..=31 * DAY + HOUR).contains(&seconds) => 28 * DAY,
        seconds if (365 * DAY..=366 * DAY).contains(&seconds) => 365 * DAY,
        seconds => seconds,
    };
    let mut spacings: Vec<i64> = sorted.windows(2).map(spacing).filter(|seconds| *seconds > 0).collect();
    spacings.sort_unstable();
    spacings.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map(|run| run[0])
}

/// The share of the periods from the first date to the last that have a date. Yearly spacing counts for little.
pub fn fullness(dates: &[NaiveDateTime]) -> f64 {
    let mut sorted = dates.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    let Some(spacing) = usual_spacing(&sorted) else { return 1.0 };
    let span = (sorted[sorted.len() - 1] - sorted[0]).num_seconds();
    (sorted.len() as f64 / (span / spacing.min(28 * DAY) + 1) as f64).min(1.0)
}

pub fn arrange(mut readings: Readings, grid: &Grid, options: &Options) -> Result<Dated> {
    let cells: Vec<_> = readings.list.iter().map(|reading| (reading.line, reading.cell)).collect();
    let mut values = numbers::read(&cells, grid, options, &mut readings.notes)?;
    if values.iter().all(Option::is_none) {
        return fault(format!("There are no numbers in {}.", readings.column));
    }
    let stated = options.from_unit.map(|unit| (unit, 1.0)).or_else(|| unit(&readings, grid));
    if let Some((unit, size)) = stated.filter(|(_, size)| *size != 1.0) {
        values.iter_mut().flatten().for_each(|value| *value *= size);
        readings.notes.push(format!(
            "The file's own unit was converted to {}: its numbers were multiplied by {size}.",
            unit.name()
        ));
    }
    let mut dated = Dated {
        unit: stated.map(|(unit, _)| unit),
        is_stock: options.stock || mentions(&readings.column, &["storage*", "content*", "stored", "库容*", "蓄水*"]),
        is_monthly_pattern: readings.is_monthly_pattern,
        step: readings.is_monthly_pattern.then_some(Step::Month),
        records: values.len(),
        missing: values.iter().filter(|value| value.is_none()).count(),
        column: readings.column.clone(),
        columns: std::mem::take(&mut readings.columns),
        notes: std::mem::take(&mut readings.notes),
        ..Dated::default()
    };
    let Some(dates) = readings.list.iter().map(|reading| reading.date).collect::<Option<Vec<_>>>() else {
        let start = options
            .from_start
            .as_deref()
            .filter(|_| !dated.is_monthly_pattern)
            .map(parse_date)
            .transpose()
            .or_else(fault)?;
        let given = start.zip(options.from_step).map(|(start, step)| (step.floor(start), step));
        return Ok(Dated {
            values,
            start: given.map(|(start, _)| start),
            step: given.map(|(_, step)| step).or(dated.step),
            ..dated
        });
    };
    let mut order: Vec<usize> = (0..dates.len()).collect();
    order.sort_by_key(|index| dates[*index]);
    let sorted: Vec<_> = order.iter().map(|index| dates[*index]).collect();
    let spacing = usual_spacing(&sorted).unwrap_or(if Step::Day.floor(sorted[0]) == sorted[0] { DAY } else { HOUR });
    let is_weekly = sorted.iter().all(|date| (date.date() - sorted[0].date()).num_days() % 7 == 0);
    let step = match spacing {
        _ if spacing >= 365 * DAY => {
            return fault(YEARLY);
        }
        _ if spacing >= 28 * DAY => Step::Month,
        _ if spacing >= 7 * DAY && is_weekly => Step::Week,
        _ if spacing >= DAY => Step::Day,
        _ => Step::Hour,
    };
    // Readings every 15 minutes, or every 6 hours, keep their own spacing until they are resampled to hours.
    let own_spacing = Some(spacing).filter(|spacing| step == Step::Hour && *spacing != HOUR);
    let start = if own_spacing.is_some() { sorted[0] } else { step.floor(sorted[0]) };
    let slot = |date: NaiveDateTime| {
        own_spacing.map_or_else(
            || step.between(start, step.floor(date)).unwrap_or(0),
            |own| (date - start).num_seconds() / own,
        )
    };
    let last = sorted[sorted.len() - 1];
    if slot(last) >= MOST_PERIODS || (last - start).num_hours() >= MOST_PERIODS && step == Step::Hour {
        return fault(format!(
            "The dates run from {start} to {last}, past the limit of 5 million periods. Is one mistyped?"
        ));
    }

    dated.values = vec![None; slot(last) as usize + 1];
    dated.absent = dated.values.len();
    let mut repeats = 0;
    for same in order.chunk_by(|a, b| slot(dates[*a]) == slot(dates[*b])) {
        let newest =
            same.iter().filter(|index| values[**index].is_some()).map(|index| readings.list[*index].revision).max();
        let rivals: Vec<(usize, f64)> = same
            .iter()
            .filter(|i| Some(readings.list[**i].revision) == newest)
            .filter_map(|i| Some((readings.list[*i].line, values[*i]?)))
            .collect();
        dated.values[slot(dates[same[0]]) as usize] = one_of(&rivals, dates[same[0]], step, options)?;
        dated.absent -= 1;
        repeats += usize::from(same.len() > 1);
    }
    if repeats > 0 {
        dated.notes.push(format!("{repeats} dates come more than once; each is counted once."));
    }
    (dated.start, dated.step) = (Some(start), Some(step));
    let per_time = units::per_time(&readings.column).filter(|per| *per != step.name() && options.from_unit.is_none());
    if let (Some(per), Some(Measure::Volume(_) | Measure::Depth(_))) = (per_time, dated.unit.map(Unit::measure)) {
        to_totals(&mut dated, per, own_spacing);
    }
    if let Some(own) = own_spacing {
        let edges: Vec<_> =
            (0..=dated.values.len() as i64).map(|slot| start + TimeDelta::seconds(slot * own)).collect();
        dated.notes.push(format!("The values are {} minutes apart, and were resampled to hours.", own / 60));
        let Some(unit) = dated.unit.or(options.unit) else { return resample::ask_unit() };
        dated.unit = Some(unit);
        resample::onto(&mut dated, &edges, Step::Hour, None)?;
    }
    Ok(dated)
}

/// Turns, say, mm a day into mm in each period.
fn to_totals(dated: &mut Dated, per: &str, own_spacing: Option<i64>) {
    let Some(calendar) = dated.calendar() else { return };
    for (t, value) in dated.values.iter_mut().enumerate() {
        let seconds = own_spacing.map_or_else(|| calendar.seconds(t), |own| own as f64);
        let span = match per {
            "hour" => 3_600.0,
            "day" => 86_400.0,
            "week" => 604_800.0,
            "month" => calendar.seconds(t) / calendar.share_of_months(t, &[1.0; 12]),
            _ => 365.25 * 86_400.0,
        };
        *value = value.map(|value| value * seconds / span);
    }
    dated.notes.push(format!("The file gives amounts per {per}; they were turned into totals for each period."));
}

fn unit(readings: &Readings, grid: &Grid) -> Option<Stated> {
    let above = units::in_preamble(readings.preamble);
    let own = [&readings.column, &readings.unit_text].into_iter().find_map(|text| units::in_heading(text));
    match own.or_else(|| units::of_code(readings.preamble, &readings.column)) {
        Some((Unit::Megalitre, 1.0)) if above == Some((Unit::MegalitresPerDay, 1.0)) => above,
        // A heading with a bracket has a unit of its own, even if it is not a known one.
        None if readings.columns.len() == 1 && !readings.column.contains(['(', '[']) => {
            above.or_else(|| units::declared(&grid.rows[grid.rows.len().saturating_sub(5)..]))
        }
        own => own,
    }
}

/// The one value of a period, from those given for it with their lines.
fn one_of(rivals: &[(usize, f64)], date: NaiveDateTime, step: Step, options: &Options) -> Result<Option<f64>> {
    let Some(&(line, first)) = rivals.first() else { return Ok(None) };
    let Some(&(other_line, other)) = rivals.iter().find(|(_, value)| *value != first) else { return Ok(Some(first)) };
    // When clocks go back, an hour of the night comes twice.
    let is_clock_change = step == Step::Hour
        && rivals.len() == 2
        && ["Sun 01", "Sun 02"].contains(&date.format("%a %H").to_string().as_str());
    Ok(Some(match options.duplicates.as_deref() {
        Some("first") => first,
        Some("last") => rivals[rivals.len() - 1].1,
        None if !is_clock_change => {
            let question = format!(
                "Lines {line} and {other_line} give {first} and {other} for the same {}, {date}. Which counts?",
                step.name()
            );
            return ask("duplicates", question, ["first", "last", "mean"]);
        }
        _ => rivals.iter().map(|(_, value)| value).sum::<f64>() / rivals.len() as f64,
    }))
}
