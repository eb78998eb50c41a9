//! Settles the order of day and month, and the century, for a whole column of dates at once.

use super::spacing::fullness;
use crate::engine::import::account::Account;
use crate::engine::import::cells::when::{When, Written, moment};
use crate::engine::import::error::{Result, ask, fault};
use chrono::NaiveDateTime;
use std::cmp::Ordering;

/// A record with two-digit years is taken to end no later than this.
const LATEST_SHORT_YEAR: i32 = 2040;

/// Stands in for a year that is not given. It has a 29 February.
const ANY_YEAR: u16 = 2000;

/// A coordinate, with the line that gave it.
pub type Lined = (usize, When);

/// A date under one order. For a month's name and a number, `ymd` takes the number as a year.
pub fn ordered(when: When, order: &str) -> When {
    let When { day: a, month: b, year: c, written, .. } = when;
    let (year, month, day) = match (written, order) {
        (Written::Known, _) => return when,
        (Written::MonthAndNumber { .. }, "ymd") => (a, b, None),
        (Written::MonthAndNumber { .. }, _) | (_, "dmy") => (c, b, a),
        (_, "ymd") if c.is_some() => (a, b, c),
        _ => (c, a, b),
    };
    When { year, month, day, written: Written::Known, ..when }
}

/// Gives two-digit years their century. Each is the one nearest the year before it, so a record runs on across 2000.
pub fn with_centuries(whens: &mut [Lined]) -> Option<Lined> {
    let short: Vec<usize> =
        (0..whens.len()).filter(|index| whens[*index].1.year.is_some_and(|year| year < 100)).collect();
    let nearest = |last: &mut Option<i32>, index: &usize| {
        let year = i32::from(whens[*index].1.year?);
        Some(*last.insert(last.map_or(1_900 + year, |last| last + (year - last + 50).rem_euclid(100) - 50)))
    };
    let years: Vec<i32> = short.iter().scan(None, nearest).collect();
    let shift = (LATEST_SHORT_YEAR - years.iter().max()?).div_euclid(100) * 100;
    short
        .iter()
        .zip(years)
        .for_each(|(index, year)| whens[*index].1.year = Some((year + shift).clamp(100, 9_999) as u16));
    Some(whens[short[0]])
}

/// The days under one order, or the line of the first that does not exist.
fn days(whens: &[Lined], order: &str) -> std::result::Result<Vec<NaiveDateTime>, usize> {
    let mut whens: Vec<Lined> = whens.iter().map(|(line, when)| (*line, ordered(*when, order))).collect();
    with_centuries(&mut whens);
    let day = |(line, when): Lined| {
        let [year, month, day] = [when.year.unwrap_or(ANY_YEAR), when.month.unwrap_or(1), when.day.unwrap_or(1)];
        moment(year.into(), month.into(), day.into(), 0).ok_or(line)
    };
    whens.into_iter().map(day).collect()
}

/// The order under which the dates all exist and leave the fewest holes.
pub fn choose(whens: impl Iterator<Item = Lined>, given: Option<&str>, account: &mut Account) -> Result<&'static str> {
    let mut whens: Vec<Lined> = whens.filter(|(_, when)| when.written != Written::Known).collect();
    whens.dedup_by_key(|(_, when)| (when.year, when.month, when.day));
    let Some(&(_, first)) = whens.first() else { return Ok("ymd") };
    account.uses("date_order");
    let orders: &[&'static str] = match first.written {
        // "01-Jan" is most often a day, and "Jan-01" a year.
        Written::MonthAndNumber { is_number_first: true } => &["dmy", "ymd"],
        Written::MonthAndNumber { .. } => &["ymd", "mdy"],
        _ if first.year.is_some_and(|year| year < 100) => &["dmy", "mdy", "ymd"],
        _ => &["dmy", "mdy"],
    };
    let asked = ["dmy", "mdy", "ymd"].into_iter().find(|order| Some(*order) == given);
    let (mut valid, mut furthest): (Vec<(&'static str, Vec<NaiveDateTime>, f64)>, _) = (Vec::new(), 0);
    for order in asked.as_ref().map_or(orders, std::slice::from_ref) {
        match days(&whens, order) {
            Ok(dates) if valid.iter().all(|(_, known, _)| *known != dates) => {
                let fullness = fullness(&dates);
                valid.push((order, dates, fullness));
            }
            Ok(_) => {}
            Err(line) => furthest = line.max(furthest),
        }
    }
    let fullest = valid.iter().map(|(.., fullness)| *fullness).fold(0.0, f64::max);
    valid.retain(|(.., fullness)| *fullness >= 0.5 * fullest);
    match valid.as_slice() {
        [] => fault(tr!(
            "Line {furthest}: there is no such date, or it is written in another order than those above it.",
            furthest
        )),
        [(order, ..)] => Ok(order),
        [("dmy", ..), ..] if first.written == (Written::Unordered { is_dotted: true }) => Ok("dmy"),
        [(order, ..), (other, ..)] if matches!(first.written, Written::MonthAndNumber { .. }) => {
            // Days of a month come round again where the record passes a year; years do not.
            let mut dates = valid[0].1.clone();
            dates.sort_unstable();
            Ok(if *order == "dmy" && dates.windows(2).any(|pair| pair[0] == pair[1]) { other } else { order })
        }
        [(_, one, _), (_, other, _), ..] => {
            let index = (0..whens.len()).find(|index| one[*index] != other[*index]).unwrap_or(0);
            let form = if first.year.is_some() { tr!("%-d %B %Y") } else { tr!("%-d %B") };
            let readings: Vec<_> =
                valid.iter().map(|(order, dates, _)| format!("{} ({order})", dates[index].format(form))).collect();
            let (line, readings) = (whens[index].0, readings.join(tr!(" or ")));
            ask(
                "date_order",
                tr!("Line {line}: the date could be {readings}.", line, readings),
                valid.iter().map(|(order, ..)| order),
            )
        }
    }
}

/// A spreadsheet set to the other order turns the dates that it can into its own, with day and month swapped, and leaves the
/// rest as text. They are swapped back where that puts the rows in better order.
pub fn undo_swaps(whens: &mut [Lined], was_known: &[bool], account: &mut Account) {
    let is_early = |(_, when): &Lined| when.day.is_some_and(|day| day <= 12);
    if !was_known.contains(&false) || whens.iter().zip(was_known).any(|(own, is_known)| is_early(own) != *is_known) {
        return;
    }
    let swap = |&(line, when): &Lined| {
        (line, if is_early(&(line, when)) { When { day: when.month, month: when.day, ..when } } else { when })
    };
    let turns = |whens: &[Lined]| {
        let day = |(_, when): &Lined| (when.year, when.month, when.day);
        let count = |order| whens.array_windows().filter(|[a, b]| day(a).cmp(&day(b)) == order).count();
        count(Ordering::Less).min(count(Ordering::Greater))
    };
    let swapped: Vec<Lined> = whens.iter().map(swap).collect();
    if turns(&swapped) < turns(whens) {
        whens.copy_from_slice(&swapped);
        account.note(tr!("A spreadsheet had swapped the day and the month on days 1 to 12, as the order of the rows shows. They were swapped back."));
    }
}
