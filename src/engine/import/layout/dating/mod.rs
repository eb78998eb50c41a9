//! Finds the columns that date a table's rows, by their headings or else by how their cells run.

mod date_parts;
mod dates;
mod times;

use super::field::Field;
use super::view::View;
use crate::engine::import::cells::when::When;
use crate::engine::import::cells::{Kind, numbers, parts};
use crate::engine::import::error::Result;
use crate::engine::import::grid::{Cell, Row};
use crate::engine::import::mapping::Role;
use crate::engine::import::units;
use crate::engine::import::words::{FLAG, FLOW, LEVEL, PRICE, STATION};
use std::collections::HashSet;

/// Dates are looked for in this many columns from either side.
const COLUMNS_SEARCHED: usize = 40;

pub struct Dating<'a, 'b> {
    pub view: &'a View<'a>,
    /// The table's first rows, in order.
    pub sample: &'a [&'a Row],
    pub fields: &'b mut [Field],
    /// The coordinates that the header gives.
    pub across: When,
    pub date_order: Option<&'a str>,
}

/// Whether a count moves as months, days and hours do: by one, by nothing, or back to its start.
fn steps(numbers: &[u32]) -> bool {
    let is_step = |pair: &&[u32]| pair[0].abs_diff(pair[1]) <= 1 || pair[0].min(pair[1]) <= 1;
    10 * numbers.windows(2).filter(is_step).count() >= 8 * numbers.len().saturating_sub(1)
}

fn highest(numbers: &[u32]) -> u32 {
    numbers.iter().copied().max().unwrap_or(0)
}

impl Dating<'_, '_> {
    /// Gives roles to the columns that date the rows. It may end in a question, with some roles given.
    pub fn assign(&mut self) -> Result<()> {
        self.find_date();
        self.find_parts_by_heading();
        self.find_parts_by_cells()?;
        self.find_time();
        Ok(())
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.sample.iter().map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
    }

    fn read(&self, role: Role, cell: &Cell) -> Option<When> {
        parts::read(role, cell, self.view.grid.counts_from_1904)
    }

    /// Whether a column has cells, and nearly all of them pass a test. A total's row may not.
    fn mostly(&self, column: usize, passes: impl Fn(&Cell) -> bool) -> bool {
        let (passed, count) = self
            .cells(column)
            .take(300)
            .fold((0, 0), |(passed, count), cell| (passed + usize::from(passes(cell)), count + 1));
        passed > 0 && 3 * passed >= 2 * count
    }

    fn wholes(&self, column: usize) -> Option<Vec<u32>> {
        let numbers = || self.cells(column).filter(|cell| numbers::is_number(cell));
        numbers().map(Cell::whole).collect::<Option<Vec<u32>>>().filter(|_| self.fields[column].kind == Kind::Number)
    }

    fn open(&self) -> Vec<usize> {
        let columns = self.view.columns.clone();
        let is_near_a_side =
            |column: &usize| *column < columns.start + COLUMNS_SEARCHED || column + COLUMNS_SEARCHED >= columns.end;
        let is_open = |column: &usize| self.fields[*column].role.is_none() && self.fields[*column].kind != Kind::Blank;
        columns.clone().filter(is_near_a_side).filter(is_open).collect()
    }

    /// Whether a column's heading says that it holds measurements.
    fn is_measured(&self, column: usize) -> bool {
        let field = &self.fields[column];
        field.name().len() > 2 && units::in_heading(&field.name()).has_measure() && !field.mentions("yyyy*")
            || [FLOW, LEVEL, PRICE].iter().any(|list| field.mentions(list))
    }

    /// Whether a column of whole numbers could be a part of a date that no heading names.
    fn unnamed(&self, column: usize) -> Option<Vec<u32>> {
        let field =
            self.fields.get(column).filter(|field| field.role.is_none() && self.view.columns.contains(&column))?;
        let is_last = !self.fields.iter().enumerate().any(|(other, field)| {
            other != column && field.kind == Kind::Number && field.role.is_none_or(|role| role == Role::Value)
        });
        self.wholes(column)
            .filter(|_| !is_last && !self.is_measured(column) && !field.mentions(STATION) && !field.mentions(FLAG))
    }

    fn row_when(&self, row: &Row) -> When {
        let parts = self
            .fields
            .iter()
            .enumerate()
            .filter_map(|(column, field)| self.read(field.role.filter(|role| role.is_dating())?, row.get(column)));
        parts.fold(When::default(), When::or)
    }

    /// The coordinates that the rows have. Dates that are all a month's first, or all its last, give no day.
    pub fn of_rows(&self) -> When {
        let whens: Vec<When> = self.sample.iter().take(60).map(|row| self.row_when(row)).collect();
        let all = whens.iter().copied().fold(When::default(), When::or);
        let dated = || whens.iter().filter(|when| when.day.is_some());
        let is_monthly = self.across.day.is_some()
            && (dated().all(|when| when.day == Some(1))
                || dated().all(|when| when.month == Some(1))
                || dated().all(|when| when.day >= Some(28)));
        let is_timed = whens.iter().any(|when| (when.time, when.hour, when.slot) != (all.time, all.hour, all.slot));
        When { day: all.day.filter(|_| !is_monthly), time: all.time.filter(|_| is_timed), ..all }
    }

    fn known(&self) -> When {
        self.of_rows().or(self.across)
    }

    fn has(&self, role: Role) -> bool {
        self.fields.iter().any(|field| field.is(role))
    }

    fn give(&mut self, column: Option<usize>, role: Role) {
        if let Some(column) = column {
            self.fields[column].role = Some(role);
        }
    }

    fn headed(&self, role: Role, list: &str, but_not: &[&str]) -> Option<usize> {
        let fits = |column: &usize| {
            let field = &self.fields[*column];
            let is_named = field.mentions(list)
                && !but_not.iter().any(|other| field.mentions(other))
                && !self.is_measured(*column);
            let is_whole = field.kind != Kind::Number || self.wholes(*column).is_some() || role == Role::Time;
            is_named && is_whole && self.mostly(*column, |cell| self.read(role, cell).is_some())
        };
        self.open().into_iter().find(fits)
    }

    /// Whether the coordinates found so far leave most rows with the same date as another.
    fn rows_repeat(&self) -> bool {
        let carried = |last: &mut When, row: &&Row| {
            *last = self.row_when(row).or(*last);
            Some(*last)
        };
        let whens: HashSet<When> = self.sample.iter().scan(When::default(), carried).collect();
        3 * whens.len() <= 2 * self.sample.len() || self.sample.len() == 1
    }
}
