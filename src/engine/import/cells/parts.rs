//! Cells that hold one part of a date: a year, a month, a ten-day period, a week, a day, an hour or a slot.

use super::names::{is_year, month_named, roman_month, third_named};
use super::when::When;
use super::{clock, stamp};
use crate::engine::import::grid::Cell;
use crate::engine::import::mapping::Role;
use crate::engine::import::words::{DAY, HOUR, MONTH, SLOT, TEN_DAY, WEEK, YEAR, mentions};
use std::ops::RangeInclusive;

/// A year of four digits, or a label such as WY2015, 2015年 or 2014-15.
pub fn year(cell: &Cell) -> Option<When> {
    if let Some(year) = cell.whole() {
        return is_year(year).then(|| When { year: Some(year as u16), ..When::default() });
    }
    let Cell::Text(text) = cell else { return None };
    let text = ["WY", "wy", "FY", "Y", "X"].iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text);
    let text = text.trim_end_matches(['*', '年', '度']).trim();
    let (first, second) =
        text.split_once(['-', '/', '\u{2013}']).map_or((text, None), |(first, second)| (first, Some(second)));
    let year = first.trim().parse::<u32>().ok().filter(|year| is_year(*year))?;
    let follows =
        |second: &str| second.trim().parse().is_ok_and(|next: u32| [year + 1, (year + 1) % 100].contains(&next));
    second.is_none_or(follows).then(|| When {
        year: Some(year as u16),
        spans_years: second.is_some(),
        ..When::default()
    })
}

/// A whole number, or the one run of digits in a short label such as "H07" or "3日".
pub fn counted(cell: &Cell) -> Option<u16> {
    let in_label = || {
        let Cell::Text(text) = cell else { return None };
        let digits = text.trim_matches(|c: char| !c.is_ascii_digit());
        let letters = text.replace(|c: char| !c.is_alphabetic(), "");
        let names_a_part = || [YEAR, MONTH, TEN_DAY, WEEK, DAY, HOUR, SLOT].iter().any(|list| mentions(&letters, list));
        digits.parse().ok().filter(|_| (letters.chars().count() <= 3 || names_a_part()) && !text.starts_with('-'))
    };
    cell.whole().or_else(in_label).and_then(|number| number.try_into().ok())
}

/// The coordinate that a number gives in a role, if it is in range.
pub fn numbered(role: Role, number: u16) -> Option<When> {
    let (none, within) = (When::default(), |range: RangeInclusive<u16>| Some(number).filter(|n| range.contains(n)));
    let when = match role {
        Role::Year => When { year: Some(number).filter(|year| *year < 100 || is_year((*year).into())), ..none },
        Role::Month => When { month: within(1..=12), ..none },
        Role::TenDay => When { ten_day: within(1..=36), ..none },
        Role::Week => When { week: within(1..=53), ..none },
        Role::Day => When { day: within(1..=366), ..none },
        Role::Hour | Role::Time => When { hour: within(0..=2_400), ..none },
        Role::Minute => When { minute: within(0..=60), ..none },
        Role::Slot => When { slot: within(0..=1_500), ..none },
        _ => none,
    };
    Some(when).filter(|when| !when.is_empty())
}

/// What a cell says in a column or a row that has a role.
pub fn read(role: Role, cell: &Cell, counts_from_1904: bool) -> Option<When> {
    let (none, by_number) = (When::default(), || numbered(role, counted(cell)?));
    match role {
        Role::Date => stamp::date(cell).or_else(|| stamp::from_number(cell, counts_from_1904)),
        Role::Year => year(cell).or_else(by_number),
        Role::Month => by_number().or_else(|| {
            Some(When { month: Some(month_named(&cell.text()).or_else(|| roman_month(&cell.text()))?), ..none })
        }),
        Role::TenDay => third_named(&cell.text()).map(|third| When { ten_day: Some(third), ..none }).or_else(by_number),
        Role::Time | Role::Hour | Role::Slot => match cell {
            Cell::Date(date) => Some(When { time: When::of(*date).time.or(Some(0)), ..none }),
            Cell::Number(share) if role == Role::Time && (0.0..=1.0).contains(share) => {
                Some(When { time: Some((share * 86_400.0).round() as u32), ..none })
            }
            Cell::Text(text) if cell.whole().is_none() => {
                clock::time_or_interval(text).map(|time| When { time: Some(time), ..none }).or_else(by_number)
            }
            _ => by_number(),
        },
        _ => by_number(),
    }
}
