//! Where an axis has its ticks, and what they say.

use crate::engine::report::numbers::{fixed, significant};
use crate::engine::scenario::{Calendar, Step};
use chrono::{Datelike, NaiveDateTime, Timelike};

/// The range that shows some values, even if they are all alike or there are none.
pub fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let (low, high) = values
        .filter(|value| value.is_finite())
        .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    if low > high {
        return (0.0, 1.0);
    }
    let size = low.abs().max(high.abs());
    let margin = if high - low > 1e-7 * size + 1e-12 {
        0.04 * (high - low)
    } else if size > 1e-12 {
        0.01 * size
    } else {
        1.0
    };
    (if low == 0.0 { 0.0 } else { low - margin }, high + margin)
}

/// At most about `count` round numbers in a range, with their labels.
pub fn number_ticks((low, high): (f64, f64), count: f64) -> Vec<(f64, String)> {
    let rough = (high - low) / count.max(2.5);
    let power = libm::log10(rough).floor();
    let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * libm::pow(10.0, power) >= rough).unwrap_or(10.0);
    let step = factor * libm::pow(10.0, power);
    let decimals = (-libm::log10(1.001 * step).floor()).clamp(0.0, 12.0) as usize;
    let label = |value: f64| {
        if step >= 1e5 && value != 0.0 { format!("{}M", significant(value / 1e6, 7)) } else { fixed(value, decimals) }
    };
    let first = (low / step).ceil();
    (0..40)
        .map(|index| (first + f64::from(index)) * step)
        .take_while(|value| *value <= high)
        .map(|value| (value, label(value)))
        .collect()
}

/// The whole powers of ten in a range of logarithms, thinned to about `count`, with their labels.
pub fn decade_ticks((low, high): (f64, f64), count: f64) -> Vec<(f64, String)> {
    let every = ((high - low) / count).ceil().max(1.0) as usize;
    let powers = (low.ceil() as i32..=high.floor() as i32).step_by(every).map(f64::from);
    powers.map(|power| (power, significant(libm::pow(10.0, power), 1))).collect()
}

/// Round dates that fit a width, each at its place counted in periods.
pub fn date_ticks(calendar: &Calendar, width: f64, with_years: bool) -> Vec<(f64, String)> {
    let (start, end) = (calendar.start, calendar.date(calendar.periods));
    let hours = (end - start).num_seconds() as f64 / 3_600.0;
    let short =
        [1, 3, 6, 12].map(|every| (Step::Hour, every)).into_iter().chain([1, 2, 7, 14].map(|every| (Step::Day, every)));
    let thirds = (calendar.step == Step::TenDay).then_some((Step::TenDay, 1));
    let mut spacings = short
        .chain(thirds)
        .chain([1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1_200, 6_000, 24_000].map(|every| (Step::Month, every)));
    let fits = |(step, every): &(Step, i32)| {
        let own = f64::from(*every) * 8_766.0 / step.per_year() as f64;
        (*step >= calendar.step || calendar.step == Step::Week && *step == Step::Day && *every >= 7)
            && width * own / hours >= 58.0
    };
    let (step, every) = spacings.find(fits).unwrap_or((Step::Month, 24_000));
    let is_round = |(index, date): &(usize, NaiveDateTime)| match step {
        Step::Month => (date.year() * 12 + date.month0() as i32) % every == 0,
        Step::Hour => date.hour() as i32 % every == 0,
        _ => *index as i32 % every == 0,
    };
    let dates = (0..)
        .map(|index| step.after(step.floor(start), index))
        .take_while(|date| *date < end)
        .filter(|date| *date >= start);
    let label = |(tick, (_, date)): (usize, (usize, NaiveDateTime))| {
        let form = match step {
            Step::Month if every >= 12 && with_years => tr!("%Y"),
            Step::Month if with_years && (tick == 0 || date.month() == 1) => tr!("%b %Y"),
            Step::Month => tr!("%b"),
            Step::Hour if date.hour() > 0 => "%H:%M",
            _ => tr!("%-d %b"),
        };
        (calendar.position(date), date.format(form).to_string())
    };
    dates.enumerate().filter(is_round).enumerate().map(label).collect()
}
