//! How far apart some dates are, and the step that they lie on.

use crate::engine::scenario::Step;
use chrono::{Datelike, NaiveDateTime};

pub const HOUR: i64 = 3_600;
pub const DAY: i64 = 24 * HOUR;

/// The commonest number of seconds from one date to the next, where all months count as 28 days.
pub fn usual_spacing(sorted: &[NaiveDateTime]) -> Option<i64> {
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

/// Whether each date stands at the same place in its third of a month: the start, the middle or the end.
fn is_by_ten_days(sorted: &[NaiveDateTime]) -> bool {
    let is_last = |date: &NaiveDateTime| date.day() > 27 && date.date().succ_opt().is_some_and(|next| next.day() == 1);
    let is_start = |date: &NaiveDateTime| [1, 11, 21].contains(&date.day());
    let is_middle = |date: &NaiveDateTime| [5, 6, 15, 16, 24, 25, 26].contains(&date.day());
    let is_end = |date: &NaiveDateTime| [10, 20, 30].contains(&date.day()) || is_last(date);
    sorted.iter().all(is_start) || sorted.iter().all(is_middle) || sorted.iter().all(is_end)
}

/// The step of some dates that are a day or more apart.
pub fn step_of(sorted: &[NaiveDateTime], spacing: i64) -> Option<Step> {
    let is_weekly = || sorted.iter().all(|date| (date.date() - sorted[0].date()).num_days() % 7 == 0);
    // Readings taken once a day are seldom taken at the same minute.
    let is_once_a_day =
        || sorted.len() > 3 && sorted.windows(2).all(|pair| pair[0] == pair[1] || pair[0].date() != pair[1].date());
    match spacing {
        _ if spacing >= 28 * DAY => Some(Step::Month),
        _ if spacing >= 7 * DAY && is_weekly() => Some(Step::Week),
        _ if (8 * DAY..=11 * DAY).contains(&spacing) && is_by_ten_days(sorted) => Some(Step::TenDay),
        _ if spacing >= DAY || is_once_a_day() => Some(Step::Day),
        _ => None,
    }
}
