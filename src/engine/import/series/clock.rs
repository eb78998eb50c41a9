//! Turns numbered hours and slots into times of day, through the days on which clocks change.

use super::order::Lined;
use crate::engine::import::account::Account;
use crate::engine::import::cells::when::{DAY, HOUR, When, moment};
use crate::engine::import::error::{Result, fault};
use chrono::{Datelike, NaiveDateTime, Timelike, Weekday};
use std::collections::HashMap;

fn note_on_ends() -> &'static str {
    tr!("Hours run from 1 to 24, so each is taken to name the end of its hour.")
}

/// Whether clocks change somewhere in the night that starts a day.
fn may_change_clocks(day: NaiveDateTime) -> bool {
    day.weekday() == Weekday::Sun && [3, 4, 9, 10, 11].contains(&day.month())
}

/// Whether they go forward: in Europe, North America, New Zealand, or Australia and Brazil.
fn may_lose_an_hour(day: NaiveDateTime) -> bool {
    may_change_clocks(day)
        && matches!((day.month(), day.day()), (3, 8..=14 | 25..) | (4, ..=7) | (9, 24..) | (10, ..=7 | 15..=21))
}

/// Whether a moment lies in an hour that a change of the clocks skips or repeats.
pub fn is_in_clock_change(moment: NaiveDateTime) -> bool {
    may_change_clocks(moment) && moment.hour() <= 3
}

/// The seconds in a slot, where a day's last has this number.
fn slot_length(last: u16) -> Option<u32> {
    match last {
        ..=25 => Some(HOUR),
        26..=50 => Some(HOUR / 2),
        51..=100 => Some(HOUR / 4),
        101..=150 => Some(600),
        151..=300 => Some(300),
        _ => None,
    }
}

/// Slots count the time that has passed, so on a short or a long day those after the change are an hour out.
fn time_slots(whens: &mut [Lined], has_value: &[bool], account: &mut Account) -> Result<()> {
    let numbers = || whens.iter().filter_map(|(_, when)| when.slot);
    let from_zero = u16::from(numbers().any(|slot| slot == 0));
    let last = numbers().max().unwrap_or(0) + from_zero;
    let Some(length) = slot_length(last) else {
        return fault(tr!("The slots run to {last}, which is no usual number of parts of a day.", last));
    };
    let (usual, per_hour, minutes) = ((DAY / length) as u16, (HOUR / length) as u16, length / 60);
    let day = |when: &When| (when.year, when.month, when.day);
    let mut lasts: HashMap<_, u16> = HashMap::new();
    for ((_, when), _) in whens
        .iter()
        .zip(has_value)
        .filter(|((_, when), has_value)| **has_value && when.slot >= Some(usual - per_hour - from_zero))
    {
        let own = lasts.entry(day(when)).or_default();
        *own = (when.slot.unwrap_or(0) + from_zero).max(*own);
    }
    for (_, when) in whens {
        let Some(slot) = when.slot.take() else { continue };
        // Britain and Ireland, whose markets count half hours, change their clocks an hour earlier in the night.
        let change = if length == HOUR / 2 && matches!(when.month, Some(3 | 10)) { HOUR } else { 2 * HOUR };
        let passed = u32::from(slot + from_zero - 1) * length;
        let date = || moment(when.year?.into(), when.month?.into(), when.day?.into(), 0);
        when.time = Some(match lasts.get(&day(when)) {
            Some(last) if *last > usual && passed >= change + HOUR => passed - HOUR,
            Some(last)
                if last + per_hour == usual
                    && passed >= change
                    && from_zero == 0
                    && date().is_some_and(may_lose_an_hour) =>
            {
                let hour = change / HOUR;
                account.note(tr!("A Sunday in spring is an hour short, so its values from 0{hour}:00 are moved on by an hour, as the clocks were.", hour));
                passed + HOUR
            }
            _ => passed,
        });
    }
    if length < HOUR {
        account.note(tr!("The day's parts are numbered up to {last}, so each is taken as {minutes} minutes, and the first starts at midnight.", last, minutes));
    } else if from_zero == 0 {
        account.note(note_on_ends());
    }
    Ok(())
}

/// Sets each value's `time`. `names_ends` says that a heading calls the times the ends of their periods.
pub fn settle(whens: &mut [Lined], has_value: &[bool], names_ends: bool, account: &mut Account) -> Result<()> {
    let hours = || whens.iter().filter_map(|(_, when)| when.hour);
    let (least, most) = (hours().min(), hours().max().unwrap_or(0));
    let is_hhmm = most > 100;
    let by_ends = !is_hhmm && least > Some(0) && (most >= 24 || most == 23 && least == Some(1) || names_ends);
    let parts_of_hour = whens.iter().filter(|(_, when)| when.hour.is_some()).filter_map(|(_, when)| when.slot).max();
    let is_counted =
        by_ends && whens.iter().all(|(_, when)| when.minute.or(when.slot).is_none()) || (26..=100).contains(&most);
    if by_ends && most <= 25 {
        account.note(note_on_ends());
    }
    for (_, when) in whens.iter_mut() {
        let Some(hour) = when.hour.take().map(u32::from) else { continue };
        match (parts_of_hour.map(u32::from), when.slot.take().map(u32::from)) {
            _ if is_counted => when.slot = Some(hour as u16),
            _ if is_hhmm => when.time = Some(hour / 100 * HOUR + hour % 100 * 60),
            // A slot beside an hour is a part of that hour, unless it counts through the day.
            (Some(parts @ 1..=12), Some(part)) => {
                when.time = Some((hour - u32::from(by_ends)) * HOUR + part.saturating_sub(1) * HOUR / parts)
            }
            (_, Some(slot)) => when.slot = Some(slot as u16),
            _ => when.time = Some((hour - u32::from(by_ends)) * HOUR + u32::from(when.minute.unwrap_or(0)) * 60),
        }
    }
    if whens.iter().any(|(_, when)| when.slot.is_some()) {
        return time_slots(whens, has_value, account);
    }
    Ok(())
}

/// Where times run to 24:00 and none is 00:00, each ends its period, which starts that much earlier.
pub fn from_ends(whens: &mut [Lined], has_own_column: bool, account: &mut Account) {
    let times = || whens.iter().filter_map(|(_, when)| when.time);
    let Some(least) = times().min().filter(|least| *least > 0 && times().any(|time| time == DAY)) else { return };
    if least == DAY || has_own_column || least <= HOUR {
        whens.iter_mut().for_each(|(_, when)| when.time = when.time.map(|time| time - least));
        account.note(tr!("Times run to 24:00, so each is taken to name the end of its period."));
    }
}
