//! What a value's time stands for: its zone, and whether it starts or ends its period.

use super::timeline::Point;
use crate::engine::import::account::Account;
use crate::engine::import::error::{Result, ask};
use crate::engine::import::options::Options;
use chrono::{NaiveTime, TimeDelta, Timelike};

/// The least time between two neighbours.
fn spacing(points: &[Point]) -> Option<TimeDelta> {
    points.array_windows().map(|[a, b]| (b.date - a.date).abs()).filter(|apart| !apart.is_zero()).min()
}

/// Unix times are UTC. East of Greenwich a day's midnight then falls on the day before.
pub fn from_utc(points: &mut [Point], options: &Options, account: &mut Account) -> Result<()> {
    account.uses("zone");
    if let Some(hours) = options.zone_hours() {
        points.iter_mut().for_each(|point| point.date += TimeDelta::minutes((hours * 60.0).round() as i64));
        return Ok(());
    }
    let is_daily = spacing(points).is_some_and(|spacing| spacing >= TimeDelta::hours(23));
    let earliest = points.iter().map(|point| point.date.num_seconds_from_midnight()).min().unwrap_or(0);
    let ahead = 24.0 - f64::from(earliest) / 3_600.0;
    if is_daily && ahead < 12.0 && (4.0 * ahead).fract() == 0.0 {
        let question = tr!(
            "The times are in UTC, and late in the day, so they may be the next day's local midnight. How many hours ahead of UTC is the place?"
        );
        return ask("zone", question, [ahead, 0.0]);
    }
    account.note(tr!("The times are counts from 1970, and are taken in UTC. For local time, give --zone."));
    Ok(())
}

/// What is known of whether times end their periods.
pub struct Hints {
    /// A heading says so.
    pub names_ends: bool,
    pub is_price: bool,
}

/// Moves times that end their periods to the periods' starts.
pub fn from_ends(
    points: &mut [Point],
    Hints { names_ends, is_price }: Hints,
    options: &Options,
    account: &mut Account,
) {
    let (Some(spacing), Some(first)) = (spacing(points), points.iter().map(|point| point.date).min()) else { return };
    let is_short = spacing <= TimeDelta::hours(1);
    let ends_at_midnight =
        points.iter().map(|point| point.date).max().is_some_and(|last| last.time() == NaiveTime::MIN);
    let ends_whole_days = is_short && ends_at_midnight && (first - spacing).time() == NaiveTime::MIN;
    match options.times.as_deref() {
        Some(_) if spacing > TimeDelta::weeks(1) => return,
        Some("end") => account.uses("times"),
        Some(_) => return account.uses("times"),
        None if names_ends && is_short => {
            account.note(tr!("The heading says that each time ends its period, so the periods start that much earlier."))
        }
        None if ends_whole_days && is_price => account.note(
            tr!("The times run from just after midnight to midnight, so each is taken to end its period. If it starts it, give --times start."),
        ),
        None if ends_whole_days => return account.note(
            tr!("The times run from just after midnight to midnight, and each is taken to start its period. If it ends it, give --times end."),
        ),
        None => return,
    }
    points.iter_mut().for_each(|point| point.date -= spacing);
}
