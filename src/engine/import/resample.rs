//! Changes a series' step and unit, keeping its volume.
//!
//! A rate is averaged over time. A volume or a depth is summed, or spread evenly. A level or a storage is the one at
//! the period's end. A period that is not wholly covered by values has none.

use super::account::Account;
use super::dated::Dated;
use super::error::{Result, fault};
use super::units::{Kind, ask_unit};
use crate::engine::scenario::{Measure, Step, Unit, parse_date};
use chrono::{NaiveDateTime, TimeDelta};

/// Most periods in a series.
pub const MOST_PERIODS: i64 = 5_000_000;

/// How a series' values behave in time. A price is averaged as a rate is, and energy is summed as a volume is.
fn measure(dated: &Dated) -> Result<Measure> {
    match (dated.unit, &dated.other_unit) {
        (Some(unit), _) => Ok(unit.measure()),
        (None, Some(other)) => Ok(if other.kind == Kind::Energy { Measure::Volume(1.0) } else { Measure::Rate(1.0) }),
        _ => ask_unit(
            "unit",
            tr!("The file does not say its unit, and rates, volumes and levels are resampled differently."),
        ),
    }
}

pub fn to_step(dated: &mut Dated, step: Step, align: Option<&str>, account: &mut Account) -> Result<()> {
    let Some(calendar) = dated.calendar() else {
        let is_pattern = dated.is_monthly_pattern || !dated.seasonal.is_empty();
        let own = dated.step.or((!is_pattern).then_some(step));
        if own != Some(step) {
            account.note(tr!("The values have no dates, so they were not resampled."));
        } else if dated.step.is_none() {
            let noun = step.noun();
            account
                .note(tr!("The values have no dates, so they were not resampled: each is taken as one {noun}.", noun));
        }
        dated.step = own;
        return Ok(());
    };
    let align = align.map(parse_date).transpose().or_else(fault)?.filter(|_| step.seconds().is_some());
    if step == calendar.step && align.is_none_or(|align| step.between(align, calendar.start).is_some()) {
        return Ok(());
    }
    let edges: Vec<_> = (0..=calendar.periods).map(|t| calendar.date(t)).collect();
    onto(dated, &edges, step, align)
}

/// Resamples values that lie between `edges` onto whole periods, one of which starts at `align` if that is given.
pub fn onto(dated: &mut Dated, edges: &[NaiveDateTime], step: Step, align: Option<NaiveDateTime>) -> Result<()> {
    let measure = measure(dated)?;
    // No time passes in the hour that the clocks skip.
    let skipped = std::mem::take(&mut dated.skipped);
    let is_real = |index: &usize| step < Step::Day || dated.values[*index].is_some() || !skipped.contains(index);
    let (first, last) = (edges[0], edges[edges.len() - 1]);
    let length = (step.after(first, 1) - first).num_seconds();
    let start = align.map_or(step.floor(first), |align| {
        first - TimeDelta::seconds((first - align).num_seconds().rem_euclid(length))
    });
    if (last - start).num_seconds() / length > MOST_PERIODS {
        return fault(tr!("By the {}, the series would be past the limit of 5 million periods.", step.name()));
    }
    let (mut values, mut source) = (Vec::new(), 0);
    while step.after(start, values.len()) < last {
        let (from, to) = (step.after(start, values.len()), step.after(start, values.len() + 1));
        while edges[source + 1] <= from {
            source += 1;
        }
        let seconds = |from: NaiveDateTime, to: NaiveDateTime| (to - from).num_seconds() as f64;
        let overlapping = (source..dated.values.len()).take_while(|index| edges[*index] < to).filter(is_real);
        let real: f64 =
            overlapping.clone().map(|index| seconds(edges[index].max(from), edges[index + 1].min(to))).sum();
        let part = |index: usize, whole: f64| {
            Some(dated.values[index]? * (seconds(edges[index].max(from), edges[index + 1].min(to)) / whole))
        };
        values.push(match measure {
            _ if to > last => None,
            Measure::Level(_) | Measure::Area(_) => overlapping.clone().last().and_then(|index| dated.values[index]),
            Measure::Volume(_) if dated.is_stock => overlapping.last().and_then(|index| dated.values[index]),
            _ if from < first => None,
            Measure::Rate(_) => overlapping.map(|index| part(index, real)).sum(),
            Measure::Volume(_) | Measure::Depth(_) => {
                overlapping.map(|index| part(index, seconds(edges[index], edges[index + 1]))).sum()
            }
        });
    }
    (dated.start, dated.step, dated.values) = (Some(start), Some(step), values);
    Ok(())
}

pub fn to_unit(dated: &mut Dated, unit: Unit) -> Result<()> {
    use Measure::{Depth, Level, Rate, Volume};
    if let Some(other) = &dated.other_unit {
        let (text, name) = (&other.text, unit.name());
        return fault(tr!(
            "These values are not water ({text}), and cannot be turned into {name}. If they are, name their unit with --from-unit.",
            text,
            name
        ));
    }
    let Some(own) = dated.unit.filter(|own| *own != unit) else { return Ok(()) };
    let calendar = dated.calendar().or(dated.pattern_calendar());
    let ratio = own.measure().factor() / unit.measure().factor();
    for (t, value) in dated.values.iter_mut().enumerate() {
        let factor = match (own.measure(), unit.measure(), calendar.filter(|_| !dated.is_stock)) {
            (Rate(_), Volume(_), Some(calendar)) => ratio * calendar.seconds(t) / 1e6,
            (Volume(_), Rate(_), Some(calendar)) => ratio * 1e6 / calendar.seconds(t),
            (Depth(_) | Level(_), Depth(_) | Level(_), _) => ratio,
            (from, to, _) if std::mem::discriminant(&from) == std::mem::discriminant(&to) => ratio,
            _ => {
                return fault(tr!(
                    "These values are in {}, which cannot be turned into {} here.",
                    own.name(),
                    unit.name()
                ));
            }
        };
        *value = value.map(|value| value * factor);
    }
    dated.unit = Some(unit);
    Ok(())
}
