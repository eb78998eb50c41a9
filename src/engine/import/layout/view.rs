//! The part of a grid in which a table is looked for, and what each of its rows looks like.

use crate::engine::import::cells::names::is_year;
use crate::engine::import::cells::numbers::is_number;
use crate::engine::import::cells::when::When;
use crate::engine::import::cells::{Kind, kind, stamp};
use crate::engine::import::grid::{Cell, Grid, Row};
use crate::engine::import::mapping::{Mapping, Role};
use crate::engine::import::words::{DATE, DAY, MONTH, SUMMARY, YEAR, mentions};
use std::ops::Range;

/// No table is wider than this.
pub const MOST_COLUMNS: usize = 4_000;

/// Headings that count from 1 are told from data that happen to by being at least so many.
const LEAST_COUNTED: usize = 10;

/// What a table is wanted for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Series,
    /// Columns that are numbered, or headed by years, are members and not dates.
    Forecast,
    /// A curve: nothing is a date.
    Points,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// It has numbers.
    Data,
    /// It has none, but could be a row of data whose values are missing.
    Gap,
    /// A title, a heading or a remark.
    Text,
    /// A comment, a rule, or a row that is empty here or set aside by the user.
    Aside,
}

#[derive(Clone)]
pub struct View<'a> {
    pub grid: &'a Grid,
    pub columns: Range<usize>,
    pub mapping: &'a Mapping,
    pub purpose: Purpose,
}

impl<'a> View<'a> {
    pub fn new(grid: &'a Grid, mapping: &'a Mapping, purpose: Purpose) -> Self {
        let width = grid.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).min(MOST_COLUMNS);
        let end = width.min(mapping.columns.end().saturating_add(1));
        Self { grid, columns: end.min(*mapping.columns.start())..end, mapping, purpose }
    }

    pub fn row(&self, index: usize) -> &'a Row {
        &self.grid.rows[index]
    }

    /// A row's cells that are in view and not empty, with their columns.
    pub fn filled(&self, index: usize) -> impl Iterator<Item = (usize, &'a Cell)> + use<'a> {
        let Range { start, end } = self.columns;
        self.row(index)
            .filled()
            .skip_while(move |(column, _)| *column < start)
            .take_while(move |(column, _)| *column < end)
    }

    /// A row's text in view; or all of it, where a title lies over another table.
    pub fn text(&self, index: usize) -> String {
        let own: Vec<_> = self.filled(index).take(60).map(|(_, cell)| cell.text()).collect();
        let mark = if self.grid.separator == Some(b' ') { " " } else { ", " };
        let text = if own.is_empty() { self.row(index).text() } else { own.join(mark).replace(":, ", ": ") };
        text[..text.floor_char_boundary(400)].into()
    }

    /// Whether a row gives a fact about the table, as "Station:, 1234" does.
    pub fn is_labelled(&self, index: usize) -> bool {
        let first = if self.grid.separator == Some(b' ') { 3 } else { 1 };
        let mut words = self.filled(index).take(first).take_while(|(_, cell)| !is_number(cell));
        words.any(|(_, cell)| matches!(cell, Cell::Text(text) if text.ends_with(':')))
    }

    /// Whether a row sums up others.
    pub fn is_summary(&self, index: usize) -> bool {
        let words = self.filled(index).take(3).take_while(|(_, cell)| !is_number(cell));
        words.map(|(_, cell)| cell.text()).any(|text| mentions(&text, SUMMARY) && !mentions(&text, "year jahr"))
    }

    /// Whether a row is a rule, or gives each column's width and type, as "5s 15s 20d" does.
    pub fn is_noise(&self, index: usize) -> bool {
        let is_rule = |text: &str| text.len() > 2 && text.chars().all(|c| "-=_:+|*~ ".contains(c));
        let is_format = |text: &str| {
            text.len() < 5 && text.strip_suffix(['s', 'd', 'n']).is_some_and(|width| width.parse::<u32>().is_ok())
        };
        let texts = || self.filled(index).map(|(_, cell)| cell.text());
        texts().all(|text| is_format(&text))
            || texts().any(|text| is_rule(&text)) && texts().all(|text| !text.contains(char::is_alphanumeric))
    }

    /// Whether a row's numbers are dates run together, in order, as 201501 and 201502 are.
    fn has_compact_dates(&self, index: usize) -> bool {
        let numbers = self.filled(index).filter(|(_, cell)| is_number(cell));
        let dates: Option<Vec<When>> = numbers.map(|(_, cell)| stamp::in_digits(&cell.text())).collect();
        dates.is_some_and(|dates| {
            dates.len() > if dates.iter().all(|date| date.day.is_some()) { 1 } else { 3 }
                && dates.is_sorted_by(|a, b| a < b)
        })
    }

    /// Whether a row's numbers are headings: dates, years in turn, or a count of months, days or hours.
    pub fn has_numbered_headings(&self, index: usize) -> bool {
        if self.row(index).cells.len() > 2 && self.purpose != Purpose::Points && self.has_compact_dates(index) {
            return true;
        }
        let wholes = self.filled(index).filter(|(_, cell)| is_number(cell)).map(|(_, cell)| cell.whole());
        let Some(mut numbers) = wholes.collect::<Option<Vec<u32>>>() else { return false };
        // The year may stand in the corner, over the first day or month.
        let starts_count = |(_, cell): (usize, &Cell)| cell.whole() == Some(1) || kind(cell) == Kind::Month;
        if let [year, 1, ..] = numbers[..]
            && is_year(year)
        {
            let is_corner = index + 1 < self.grid.rows.len() && self.filled(index + 1).next().is_some_and(starts_count);
            numbers.drain(..if is_corner { 1 } else { numbers.len() });
        }
        let kinds = || self.filled(index).map(|(_, cell)| kind(cell));
        let is_dated = || {
            kinds().any(|kind| kind == Kind::Date)
                || matches!(kinds().filter(|kind| *kind == Kind::Month).count(), 1 | 2)
        };
        let steps = |fits: fn(u32, u32) -> bool| numbers.windows(2).filter(|pair| fits(pair[0], pair[1])).count();
        let is_members = self.purpose == Purpose::Forecast && kinds().next() == Some(Kind::Word) && index < 3;
        let is_headings = match numbers[..] {
            [] => false,
            [year] => {
                let names_a_part = |(_, cell): (usize, &Cell)| {
                    [YEAR, MONTH, DAY, DATE].iter().any(|list| mentions(&cell.text(), list))
                };
                is_year(year)
                    && (self.filled(index).any(names_a_part) || kinds().filter(|kind| *kind == Kind::Month).count() > 2)
            }
            [_, ..] if numbers.iter().all(|number| is_year(*number)) => {
                let is_in_turn = 10 * steps(|a, b| a.abs_diff(b) <= 1) >= 7 * (numbers.len() - 1);
                is_in_turn
                    && (numbers.is_sorted() || numbers.iter().rev().is_sorted())
                    && numbers[0] != numbers[numbers.len() - 1]
            }
            [first, ..] => {
                let counts = steps(|a, b| b == a + 1 || b <= 1 && a >= 3) + 1 == numbers.len();
                counts
                    && !is_year(first)
                    && (first <= 1 || numbers.contains(&1))
                    && (numbers.len() >= LEAST_COUNTED || is_members)
            }
        };
        is_headings && self.purpose != Purpose::Points && !is_dated()
    }

    pub fn class(&self, index: usize) -> Class {
        let (row, mapping) = (self.row(index), self.mapping);
        let role = mapping.row_roles.get(&row.line);
        let is_data_line = mapping.lines.contains(&row.line) && mapping.heading_lines().all(|line| line < row.line);
        match role {
            Some(Role::Ignore) => Class::Aside,
            Some(Role::Value) => Class::Data,
            _ if row.is_comment || self.filled(index).next().is_none() => Class::Aside,
            _ if !is_data_line || self.is_labelled(index) => {
                if self.is_noise(index) {
                    Class::Aside
                } else {
                    Class::Text
                }
            }
            _ if self.filled(index).any(|(_, cell)| is_number(cell)) => {
                let is_first_line =
                    mapping.has_lines && row.line == *mapping.lines.start() && mapping.header_row.is_some();
                if !is_first_line && self.has_numbered_headings(index) { Class::Text } else { Class::Data }
            }
            _ if self.is_noise(index) => Class::Aside,
            _ => {
                let count =
                    |wanted: &[Kind]| self.filled(index).filter(|(_, cell)| wanted.contains(&kind(cell))).count();
                let is_gap = (1..=2).contains(&count(&[Kind::Date, Kind::Month, Kind::Time]))
                    || count(&[Kind::Word]) + count(&[Kind::Date, Kind::Month, Kind::Time]) == 0;
                if is_gap { Class::Gap } else { Class::Text }
            }
        }
    }
}
