//! Dates in their usual spellings. One cell may be ambiguous, so a column is read as a whole.

use super::grid::Cell;
use super::{Options, Result, ask, fault};
use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

/// A record with two-digit years is taken to end no later than this.
const LATEST_SHORT_YEAR: i32 = 2040;

/// Each month in English, German, French, Spanish, Portuguese, Italian and Dutch, and the odd abbreviation.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero janeiro gennaio januari",
    "february februar février fevrier febrero fevereiro febbraio februari",
    "march märz maerz mrz mars marzo março marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dezembro dicembre",
];
const PASSED_OVER: &str = "t z utc gmt st nd rd th of de h uhr 年 月 日 monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun";

/// The month, from 1, that a word or its first three or more letters name.
pub fn month_named(word: &str) -> Option<u32> {
    let word = word.trim_end_matches('.').to_lowercase();
    if let Some(number) = word.strip_suffix('月') {
        let written = "一 二 三 四 五 六 七 八 九 十 十一 十二".split(' ').zip(1..).find(|(name, _)| *name == number);
        return written.map(|(_, month)| month).or(number.parse().ok()).filter(|month| (1..=12).contains(month));
    }
    let is_named = |names: &&str| word.chars().count() >= 3 && names.split(' ').any(|name| name.starts_with(&word));
    MONTHS.iter().position(is_named).map(|index| index as u32 + 1)
}

/// A date and a time of day, to the nearest minute. 24:00 is the next midnight.
pub fn moment(year: i32, month: u32, day: u32, seconds: u32) -> Option<NaiveDateTime> {
    let date =
        NaiveDate::from_ymd_opt(year, month, day).filter(|_| (1..=9_998).contains(&year) && seconds <= 86_400)?;
    Some(date.and_time(NaiveTime::MIN) + TimeDelta::minutes(i64::from(seconds + 30) / 60))
}

/// The date that Excel numbers so.
pub fn from_serial(serial: f64) -> Option<NaiveDateTime> {
    let origin = moment(1899, 12, 30, 0).filter(|_| (61.0..110_000.0).contains(&serial))?;
    Some(origin + TimeDelta::minutes((serial * 1_440.0).round() as i64))
}

/// The seconds since midnight in a time such as 14:30 or 2:30 PM. A zone is passed over: times stay as written.
pub fn time_of_day(text: &str) -> Option<u32> {
    let lower = text.to_lowercase().replace('.', ":");
    let clock = lower.split(|c: char| !c.is_ascii_digit() && c != ':').next()?;
    let mut parts = clock.split(':').map(|part| part.parse::<u32>().ok().filter(|_| part.len() <= 2));
    let (hour, minute, second) = (parts.next()??, parts.next()??, parts.next().flatten().unwrap_or(0));
    let half = lower[clock.len()..].replace(':', "");
    let hour = if half.trim().starts_with("pm") {
        hour % 12 + 12
    } else if half.trim().starts_with("am") {
        hour % 12
    } else {
        hour
    };
    (text.contains(':') && hour <= 24 && minute < 60 && second <= 60).then_some(hour * 3_600 + minute * 60 + second)
}

/// A date as written, before the order of its day and month is known.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stamp {
    parts: [u32; 3],
    form: Form,
    pub seconds: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Form {
    /// Year, month and day, in that order.
    Known,
    /// Day and month in either order, then the year; with two-digit years the year may come first.
    Unordered { is_dotted: bool },
}

impl Stamp {
    pub fn known(year: u32, month: u32, day: u32) -> Self {
        Self { parts: [year, month, day], form: Form::Known, seconds: None }
    }

    pub fn of(date: NaiveDateTime) -> Self {
        let seconds = Some(date.num_seconds_from_midnight()).filter(|seconds| *seconds > 0);
        Self { seconds, ..Self::known(date.year() as u32, date.month(), date.day()) }
    }

    /// Reads a cell that is written as a date. A bare number is not, though it may turn out to be one.
    pub fn parse(cell: &Cell) -> Option<Self> {
        let text = match cell {
            Cell::Date(date) => return Some(Self::of(*date)),
            Cell::Text(text) if text.len() < 48 => text,
            _ => return None,
        };
        let (date, seconds) = match text.find(':') {
            Some(colon) => {
                let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
                (date, Some(time_of_day(&text[date.len()..])?))
            }
            None => (&**text, None),
        };
        let (mut numbers, mut month) = (Vec::new(), None);
        for digits in date.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()) {
            numbers.push((digits.parse::<u32>().ok()?, digits.len()));
        }
        for word in date.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
            if !PASSED_OVER.split(' ').any(|known| word.eq_ignore_ascii_case(known)) {
                month = Some(month_named(word)?);
            }
        }
        let is_marked = date.contains(['-', '/', '.', '年'])
            && date.starts_with(char::is_alphanumeric)
            && !super::numbers::is_number(cell);
        let stamp = match (month, numbers.as_slice()) {
            (Some(month), [(year, 2 | 4)]) => Self::known(*year, month, 1),
            (Some(month), [(year, 4), (day, 1 | 2)] | [(day, 1 | 2), (year, 2 | 4)]) => Self::known(*year, month, *day),
            (None, [(year, 4), (month, 1 | 2), (day, 1 | 2)]) if is_marked => Self::known(*year, *month, *day),
            (None, [(year, 4), (month @ 1..=12, 1 | 2)] | [(month @ 1..=12, 1 | 2), (year, 4)]) if is_marked => {
                Self::known(*year, *month, 1)
            }
            (None, [(a, 1 | 2), (b, 1 | 2), (c, 2 | 4)]) if is_marked => {
                Self { parts: [*a, *b, *c], form: Form::Unordered { is_dotted: date.contains('.') }, seconds }
            }
            (None, [(_, 8)]) if seconds.is_some() => Self::compact(date.trim_end_matches([' ', 'T']))?,
            (None, [(_, 8), (_, 4 | 6)]) => return Self::compact(&date.replace([' ', 'T', 'Z'], "")),
            _ => return None,
        };
        Some(Self { seconds, ..stamp })
    }

    /// Reads digits run together, from 201503 to 20150331235900.
    pub fn compact(text: &str) -> Option<Self> {
        if !(6..=14).contains(&text.len())
            || !text.len().is_multiple_of(2)
            || !text.bytes().all(|byte| byte.is_ascii_digit())
        {
            return None;
        }
        let part = |from: usize, to: usize| text.get(from..to).and_then(|digits| digits.parse::<u32>().ok());
        let (year, month, day) =
            (part(0, 4).filter(|year| (1_700..2_300).contains(year))?, part(4, 6)?, part(6, 8).unwrap_or(1));
        let seconds = part(8, 10).map(|hour| hour * 3_600 + part(10, 12).unwrap_or(0) * 60);
        moment(year as i32, month, day, seconds.unwrap_or(0)).map(|_| Self { seconds, ..Self::known(year, month, day) })
    }

    pub fn ordered(self, order: &str) -> [u32; 3] {
        let [a, b, c] = self.parts;
        match (self.form, order) {
            (Form::Known, _) | (_, "ymd") => [a, b, c],
            (_, "dmy") => [c, b, a],
            _ => [c, a, b],
        }
    }
}

/// The dates of a column, each stamp given with its line.
pub fn resolve(stamps: &[(usize, Stamp)], options: &Options, notes: &mut Vec<String>) -> Result<Vec<NaiveDateTime>> {
    let unordered = stamps.iter().find(|(_, stamp)| stamp.form != Form::Known);
    let orders: Vec<&str> = match (&options.date_order, unordered) {
        (Some(order), _) => vec![order],
        (None, None) => vec!["ymd"],
        (None, Some((_, stamp))) if stamp.parts[2] < 100 => vec!["dmy", "mdy", "ymd"],
        (None, Some(_)) => vec!["dmy", "mdy"],
    };
    let (mut valid, mut furthest) = (Vec::new(), 0);
    for order in orders {
        match in_order(stamps, order) {
            Ok(dates) if valid.iter().all(|(_, known)| *known != dates) => valid.push((order, dates)),
            Ok(_) => {}
            Err(line) => furthest = line.max(furthest),
        }
    }
    // The right order gives a record with few holes.
    let fullest = valid.iter().map(|(_, dates)| super::timeline::fullness(dates)).fold(0.0, f64::max);
    valid.retain(|(_, dates)| super::timeline::fullness(dates) >= 0.5 * fullest);
    let is_dotted = unordered.is_some_and(|(_, stamp)| stamp.form == Form::Unordered { is_dotted: true });
    if valid.len() > 1 && !(is_dotted && valid[0].0 == "dmy") {
        let index = (0..stamps.len()).find(|index| valid[0].1[*index] != valid[1].1[*index]).unwrap_or(0);
        let readings: Vec<_> =
            valid.iter().map(|(order, dates)| format!("{} ({order})", dates[index].format("%-d %B %Y"))).collect();
        let question = format!("Line {}: the date could be {}.", stamps[index].0, readings.join(" or "));
        return ask("date_order", question, valid.iter().map(|(order, _)| order));
    }
    let Some((order, dates)) = valid.into_iter().next() else {
        return fault(format!(
            "Line {furthest}: there is no such date, or it is written in another order than those above it."
        ));
    };
    if let Some(index) = stamps.iter().position(|(_, stamp)| stamp.ordered(order)[0] < 100) {
        notes.push(format!(
            "Years have two digits; line {} is taken to be in {}.",
            stamps[index].0,
            dates[index].year()
        ));
    }
    Ok(dates)
}

/// The dates under one order, or the line of the first that does not exist.
fn in_order(stamps: &[(usize, Stamp)], order: &str) -> std::result::Result<Vec<NaiveDateTime>, usize> {
    // Each two-digit year is the one nearest the year before it, so a record runs on across a century's end.
    let mut last = None;
    let years: Vec<i32> = stamps
        .iter()
        .map(|(_, stamp)| {
            let year = stamp.ordered(order)[0].min(99_999) as i32;
            if year >= 100 {
                return year;
            }
            *last.insert(last.map_or(1_900 + year, |last: i32| last + (year - last + 50).rem_euclid(100) - 50))
        })
        .collect();
    let is_short = |stamp: &Stamp| stamp.ordered(order)[0] < 100;
    let latest = years.iter().zip(stamps).filter(|(_, (_, stamp))| is_short(stamp)).map(|(year, _)| *year).max();
    let shift = latest.map_or(0, |latest| (LATEST_SHORT_YEAR - latest).div_euclid(100) * 100);
    let date = |((line, stamp), year): (&(usize, Stamp), i32)| {
        let [_, month, day] = stamp.ordered(order);
        moment(year + if is_short(stamp) { shift } else { 0 }, month, day, stamp.seconds.unwrap_or(0)).ok_or(*line)
    };
    stamps.iter().zip(years).map(date).collect()
}
