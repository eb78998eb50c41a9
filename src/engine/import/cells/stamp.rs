//! Dates in their usual spellings, whole or lacking a year. The order of day and month is settled later, by column.

use super::clock::time_of_day;
use super::names::{is_year, month_named, third_named};
use super::numbers;
use super::when::{HOUR, When, Written, moment};
use crate::engine::import::grid::Cell;
use chrono::{DateTime, NaiveDateTime, TimeDelta};

const PASSED_OVER: &str = "t z utc gmt st nd rd th of de h uhr 年 月 日 号 年月 monday tuesday wednesday thursday friday \
    saturday sunday mon tue wed thu fri sat sun";

/// What stands between the two ends of an interval.
const UNTIL: [&str; 7] = [" - ", " \u{2013} ", " to ", " bis ", "~", "至", "--"];

/// The days from Excel's usual epoch to that of 1904.
const DAYS_TO_1904: f64 = 1_462.0;

/// The date that a spreadsheet numbers so. Excel counts a 29 February 1900 that never was.
pub fn from_serial(serial: f64, counts_from_1904: bool) -> Option<NaiveDateTime> {
    let days = match serial {
        _ if counts_from_1904 => serial + DAYS_TO_1904,
        1.0..60.0 => serial + 1.0,
        _ => serial,
    };
    let origin = moment(1899, 12, 30, 0).filter(|_| (-600_000.0..2_900_000.0).contains(&days))?;
    Some(origin + TimeDelta::minutes((days * 1_440.0).round() as i64))
}

/// Reads digits run together, from 2015032 for a day of the year, and 201503, to 20150331235900.
pub fn compact(text: &str) -> Option<When> {
    if !(6..=14).contains(&text.len()) || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let part = |from: usize, to: usize| text.get(from..to).and_then(|digits| digits.parse::<u16>().ok());
    let year = part(0, 4).filter(|year| is_year((*year).into()))?;
    if text.len() % 2 == 1 {
        let day = part(4, 7).filter(|day| text.len() == 7 && (1..=366).contains(day))?;
        return Some(When { year: Some(year), day: Some(day), ..When::default() });
    }
    let (month, day) = (part(4, 6)?, part(6, 8));
    let time = part(8, 10).map(|hour| u32::from(hour) * HOUR + u32::from(part(10, 12).unwrap_or(0)) * 60);
    moment(year.into(), month.into(), day.unwrap_or(1).into(), time.unwrap_or(0))?;
    Some(When { time, ..When::on(year, month, day) })
}

/// A month that reads as a number: 03.2015, or 2015.03.
pub fn dotted_month(text: &str) -> Option<When> {
    let (before, after) = text.split_once('.')?;
    let (year, month) = if before.len() == 4 && after.len() == 2 { (before, after) } else { (after, before) };
    let (year, month) = (year.parse::<u16>().ok()?, month.parse().ok().filter(|month| (1..=12).contains(month))?);
    is_year(year.into()).then(|| When::on(year, month, None))
}

/// Digits that spell a date, whether run together or parted by a point.
pub fn in_digits(text: &str) -> Option<When> {
    compact(text).or_else(|| dotted_month(text))
}

/// Eight digits that end with the year: 31032015, or 03312015.
pub fn year_last(text: &str) -> Option<When> {
    let [a, b, year] = [0..2, 2..4, 4..8].map(|at| text.get(at).and_then(|digits| digits.parse::<u16>().ok()));
    let written = Written::Unordered { is_dotted: false };
    let when = When { written, ..When::on(year.filter(|year| is_year((*year).into()))?, b?, a) };
    (text.len() == 8 && (1..=12).contains(&a?.min(b?)) && a?.max(b?) <= 31).then_some(when)
}

/// A plain number in a column of dates: digits run together, a spreadsheet's serial number, or Unix time.
pub fn from_number(cell: &Cell, counts_from_1904: bool) -> Option<When> {
    let text = cell.text();
    in_digits(&text).or_else(|| year_last(&text)).or_else(|| match text.replace(',', ".").parse().ok()? {
        serial @ 61.0..110_000.0 => from_serial(serial, counts_from_1904).map(When::of),
        seconds @ 1e8..4e9 => from_unix(seconds),
        milliseconds @ 1e11..4e12 => from_unix(milliseconds / 1e3),
        _ => None,
    })
}

fn from_unix(seconds: f64) -> Option<When> {
    Some(When { is_utc: true, ..When::of(DateTime::from_timestamp(seconds as i64, 0)?.naive_utc()) })
}

/// Reads a cell that is written as a date, or as an interval, which is dated by its start. A bare number is not.
pub fn date(cell: &Cell) -> Option<When> {
    match cell {
        Cell::Date(date) => Some(When::of(*date)),
        Cell::Text(text) if text.len() < 80 => {
            let start = || UNTIL.iter().find_map(|mark| with_time(text.split_once(mark)?.0.trim()));
            let iso_start = || text.split_once('/').and_then(|(from, to)| iso(to).and(iso(from)));
            iso(text).or_else(|| year_after(text)).or_else(|| with_time(text)).or_else(start).or_else(iso_start)
        }
        _ => None,
    }
}

/// The commonest spelling, 2015-03-31 with or without a time, read without the work that the others need.
fn iso(text: &str) -> Option<When> {
    let (date, rest) = text.split_at_checked(10)?;
    let [year, month, day] = [0..4, 5..7, 8..10].map(|at| date.get(at).and_then(|digits| digits.parse::<u16>().ok()));
    let time = if rest.is_empty() { None } else { Some(time_of_day(rest.strip_prefix([' ', 'T'])?)?) };
    let is_dashed = date.as_bytes()[4] == b'-' && date.as_bytes()[7] == b'-';
    is_dashed.then_some(When { time, ..When::on(year?, month?, Some(day?)) })
}

/// The next commonest, 31.03.2015 or 03/31/2015, likewise.
fn year_after(text: &str) -> Option<When> {
    let (date, rest) = text.split_at_checked(10)?;
    let &[_, _, mark @ (b'.' | b'/' | b'-'), _, _, again, ..] = date.as_bytes() else { return None };
    let digits = |at: std::ops::Range<usize>| date.get(at).filter(|run| !run.starts_with('+'))?.parse::<u16>().ok();
    let time = if rest.is_empty() { None } else { Some(time_of_day(rest.strip_prefix(' ')?)?) };
    let written = Written::Unordered { is_dotted: mark == b'.' };
    (mark == again).then_some(When { time, written, ..When::on(digits(6..10)?, digits(3..5)?, Some(digits(0..2)?)) })
}

fn with_time(text: &str) -> Option<When> {
    let Some(colon) = text.find(':') else { return without_time(text, false) };
    let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    // In 01JAN2015:06:00 the first colon ends the date.
    let (date, clock) = if colon - date.len() > 2 { text.split_at(colon + 1) } else { text.split_at(date.len()) };
    let is_afternoon = date.contains("下午");
    let time = time_of_day(clock).map(|time| if is_afternoon { time % (12 * HOUR) + 12 * HOUR } else { time })?;
    let date = match date {
        "" => clock.split_once(' ')?.1.trim_start_matches(['A', 'P', 'M', ' ']),
        _ => date.trim_end_matches(['上', '下', '午']),
    };
    Some(When { time: Some(time), ..without_time(date.trim_end_matches([' ', 'T', ':', ',']), true)? })
}

/// A month and a word for one of its thirds: 2020年1月上旬, "Jan II", or "1-10 Jan 2020".
fn ten_day(text: &str) -> Option<When> {
    let cuts = text.char_indices().filter(|(_, c)| " _-/上中下".contains(*c)).map(|(at, _)| text.split_at(at));
    let trimmed = |part: &str| part.trim_matches([' ', '_', '-', '/']).to_string();
    let month = |part: &str| {
        let named = month_named(part).map(|month| When { month: Some(month), ..When::default() });
        named.or_else(|| spelt(part, false).filter(|when| when.day.is_none() && when.month.is_some()))
    };
    cuts.flat_map(|(before, after)| [(before, after), (after, before)]).find_map(|(rest, third)| {
        let is_a_day = ["1st", "2nd", "3rd"].contains(&trimmed(third).as_str());
        let third = third_named(&trimmed(third)).filter(|_| !is_a_day)?;
        Some(When { ten_day: Some(third), ..month(&trimmed(rest))? })
    })
}

fn without_time(text: &str, has_time: bool) -> Option<When> {
    let may_be_ten_day = !has_time && text.len() < 32 && text.contains(char::is_alphabetic);
    may_be_ten_day.then(|| ten_day(text)).flatten().or_else(|| spelt(text, has_time))
}

fn spelt(text: &str, has_time: bool) -> Option<When> {
    let (mut numbers, mut month, mut letter) = (Vec::with_capacity(4), None, None);
    for digits in text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()) {
        numbers.push((digits.parse::<u32>().ok()?.min(9_999) as u16, digits.len()));
    }
    for word in text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
        match word {
            "W" | "w" | "KW" | "wk" | "年第" | "周" => letter = Some('W'),
            "M" | "m" => letter = Some('M'),
            _ if PASSED_OVER.split_ascii_whitespace().any(|known| word.eq_ignore_ascii_case(known)) => {}
            _ => month = Some(month_named(word)?),
        }
    }
    let is_marked = text.contains(['-', '/', '.', '_', '年', '月'])
        && text.starts_with(char::is_alphanumeric)
        && (has_time || !numbers::is_numeral(text));
    let (none, is_dotted) = (When::default(), text.contains('.'));
    let unordered = |day: u16, month: u16, year: Option<u16>| When {
        year,
        written: Written::Unordered { is_dotted },
        ..When::on(0, month, Some(day))
    };
    let hhmm = |number: u16| Some(u32::from(number / 100) * HOUR + u32::from(number % 100) * 60);
    Some(match (letter, month, numbers.as_slice()) {
        (Some('W'), None, &[(year, 4), (week @ 1..=53, _)]) => {
            When { year: Some(year), week: Some(week), is_iso_week: true, ..none }
        }
        (Some('M'), None, &[(year, 4), (month @ 1..=12, _)]) => When::on(year, month, None),
        (Some(_), ..) => return None,
        (_, Some(month), &[(year, 4)]) => When::on(year, month, None),
        (_, Some(month), &[(day, 1)]) => When { month: Some(month), day: Some(day), ..none },
        (_, Some(month), &[(number, 2)]) => {
            let written = Written::MonthAndNumber { is_number_first: text.starts_with(char::is_numeric) };
            When { month: Some(month), day: Some(number), written, ..none }
        }
        (_, Some(month), &[(year, 4), (day @ ..=31, 1 | 2)] | &[(day @ ..=31, 1 | 2), (year, 2 | 4)]) => {
            When::on(year, month, Some(day))
        }
        (_, Some(month), &[(day, 1 | 2), (year, 4), (time, 4)]) => {
            When { time: hhmm(time), ..When::on(year, month, Some(day)) }
        }
        (_, Some(_), _) => return None,
        (.., [(_, 8)]) if has_time => compact(text)?,
        (.., [(_, 8), (_, 2 | 4 | 6)]) if !numbers::is_numeral(text) => {
            compact(&text.replace(|c: char| !c.is_ascii_digit(), ""))?
        }
        _ if !is_marked => return None,
        (
            ..,
            &[(year, 4), (month, 1 | 2), (day, 1 | 2)]
            | &[(year @ 100..=140, 3), (month @ 1..=12, 1 | 2), (day @ 1..=31, 1 | 2)],
        ) => When::on(year, month, Some(day)),
        (.., &[(year, 4), (month, 1 | 2), (day, 1 | 2), (time, digits @ (1 | 2 | 4))]) => {
            When { time: hhmm(if digits == 4 { time } else { 100 * time }), ..When::on(year, month, Some(day)) }
        }
        (.., &[(year, 4), (month @ 1..=12, 1 | 2)] | &[(month @ 1..=12, 1 | 2), (year, 4)]) => {
            When::on(year, month, None)
        }
        (.., &[(year, 4), (day @ 1..=366, 3)]) => When { year: Some(year), day: Some(day), ..none },
        (.., &[(a, 1 | 2), (b, 1 | 2), (year, 2 | 4)]) => unordered(a, b, Some(year)),
        (.., &[(a, 1 | 2), (b, 1 | 2), (year, 4), (time, digits @ (1 | 2 | 4))]) => {
            When { time: hhmm(if digits == 4 { time } else { 100 * time }), ..unordered(a, b, Some(year)) }
        }
        (.., &[(month @ 1..=12, _), (day, _)]) if text.contains('月') => {
            When { month: Some(month), day: Some(day), ..none }
        }
        (.., &[(a @ 1..=31, 1 | 2), (b @ 1..=31, 1 | 2)]) if a.min(b) <= 12 => unordered(a, b, None),
        _ => return None,
    })
}
