//! Gathers one series' cells from its table, each with all its coordinates.

use super::choice::Candidate;
use super::eras;
use super::order::{self, Lined};
use super::unit::Statements;
use super::years::{self, Origin, Years};
use crate::engine::import::account::Account;
use crate::engine::import::cells::Kind;
use crate::engine::import::cells::when::{When, Written};
use crate::engine::import::error::Result;
use crate::engine::import::grid::{Cell, Grid};
use crate::engine::import::layout::{BodyRow, Table};
use crate::engine::import::mapping::Role;
use crate::engine::import::options::Options;
use crate::engine::import::values::Placed;
use crate::engine::import::words::MULTIPLIER;

/// A series as it lies in its table.
pub struct Readings<'a> {
    pub cells: Vec<Placed<'a>>,
    pub whens: Vec<Lined>,
    pub revisions: Vec<u32>,
}

/// One series' place in a table.
pub struct Selection<'a> {
    pub grid: &'a Grid,
    pub table: &'a Table,
    pub candidate: &'a Candidate,
    /// Its rows, as places among the table's.
    pub rows: &'a [usize],
    pub options: &'a Options,
}

impl<'a> Selection<'a> {
    pub fn years(&self) -> Years<'a> {
        Years { grid: self.grid, table: self.table, options: self.options }
    }

    fn body(&self) -> impl Iterator<Item = &'a BodyRow> + Clone + use<'a> {
        let table = self.table;
        self.rows.iter().map(move |row| &table.rows[*row])
    }

    fn lined(&self, row: &BodyRow) -> Lined {
        (self.grid.rows[row.index].line, row.when)
    }

    /// Some coordinates with their order and century settled. The order is judged by `all`.
    fn settled(
        &self,
        own: impl Iterator<Item = Lined>,
        all: impl Iterator<Item = Lined>,
        account: &mut Account,
    ) -> Result<Vec<Lined>> {
        let mut whens: Vec<Lined> = own.collect();
        let era = eras::years_ahead(&whens, account);
        let in_our_era =
            |(line, when): Lined| (line, When { year: when.year.map(|year| year.saturating_add_signed(-era)), ..when });
        let order = order::choose(all.map(in_our_era), self.options.date_order.as_deref(), account)?;
        let was_known: Vec<bool> = whens.iter().map(|(_, when)| when.written == Written::Known).collect();
        for own in &mut whens {
            *own = in_our_era((own.0, order::ordered(own.1, order)));
        }
        order::undo_swaps(&mut whens, &was_known, account);
        if let Some((line, When { year: Some(year), .. })) = order::with_centuries(&mut whens) {
            account.note(tr!("Years have two digits; line {line} is taken to be in {year}.", line, year));
        }
        Ok(whens)
    }

    pub fn readings(&self, account: &mut Account) -> Result<Readings<'a>> {
        let (table, columns) = (self.table, &self.candidate.columns);
        let header_line = table.header.first().map_or(1, |(index, _)| self.grid.rows[*index].line);
        let across = || columns.iter().map(|column| (header_line, table.fields[*column].across.unwrap_or_default()));
        let across = self.settled(across(), across(), account)?;
        let mut down = self.settled(
            self.body().map(|row| self.lined(row)),
            table.rows.iter().map(|row| self.lined(row)),
            account,
        )?;

        let highest = down.iter().chain(&across).map(|(_, when)| when.day).max().flatten();
        let known = When { day: highest, ..across[0].1.or(down.first().map(|(_, when)| *when).unwrap_or_default()) };
        let (titled, origin) = self.years().of_sections(known, account)?;
        down.iter_mut().zip(self.body()).for_each(|((_, when), row)| *when = when.or(titled[row.section]));
        order::with_centuries(&mut down);

        // A date's own year is the calendar's. A label may be a water year's.
        let has_months_across = across[0].1.month.is_some();
        let is_in_date = |role: Option<Role>| role == Some(Role::Date);
        let is_labelled = known.year.is_none()
            || !table.fields.iter().any(|field| is_in_date(field.role))
                && !table.header.iter().any(|(_, role)| is_in_date(*role))
            || table.fields.iter().any(|field| field.is(Role::Year));
        let counts_on = origin == Origin::Given && !has_months_across;
        if counts_on {
            years::count_on(&mut down);
        }
        let months = if has_months_across { &across } else { &down };
        let start =
            if is_labelled && !counts_on { self.years().first_month(months.iter().map(|(_, when)| *when)) } else { 1 };

        let revision = table.fields.iter().position(|field| field.is(Role::Revision));
        let mut readings = Readings { cells: Vec::new(), whens: Vec::new(), revisions: Vec::new() };
        for (row, (line, down)) in self.body().map(|row| &self.grid.rows[row.index]).zip(down) {
            for (column, (_, across)) in columns.iter().zip(&across) {
                readings.cells.push((line, row.get(*column)));
                readings.whens.push((line, across.or(down)));
                readings.revisions.push(revision.and_then(|column| row.get(column).whole()).unwrap_or(0));
            }
        }
        self.years().onto_calendar(&mut readings.whens, start, origin, account)?;
        if known.is_empty() && table.fields.iter().filter(|field| field.kind != Kind::Blank).count() == 1 {
            readings.with_blank_lines(self.grid);
        }
        Ok(readings)
    }

    /// What the table says of the series that may hold its unit.
    pub fn statements(&self, parts: impl Iterator<Item = String>) -> Statements {
        let (table, field) = (self.table, &self.table.fields[self.candidate.columns[0]]);
        let Some(first) = self.body().next() else { return Statements::default() };
        let value = self.candidate.columns[0];
        let in_column = |column: usize| {
            self.body()
                .map(|row| self.grid.rows[row.index].get(column))
                .find(|cell| !cell.is_empty())
                .map(|cell| cell.text().into_owned())
        };
        // Of several columns of units, a column of values takes the one that follows it.
        let values: Vec<usize> = table
            .columns
            .clone()
            .filter(|column| table.fields[*column].is(Role::Value) && table.fields[*column].kind == Kind::Number)
            .collect();
        let units: Vec<usize> = table.columns.clone().filter(|column| table.fields[*column].is(Role::Unit)).collect();
        let is_shared = units.len() == 1
            && (values.len() == 1
                || field.across.is_some()
                || !crate::engine::import::units::in_heading(&field.name()).has_measure());
        let follows =
            |column: &&usize| **column > value && !values.iter().any(|other| (value + 1..**column).contains(other));
        let unit = if is_shared { units.first() } else { units.iter().find(follows) };

        // A variable's name may stand in every row, or before the one row.
        let is_name = |column: &usize| {
            let cell = |row: &BodyRow| self.grid.rows[row.index].get(*column);
            table.fields[*column].kind == Kind::Word
                && !table.fields[*column].is(Role::Unit)
                && self.body().take(50).all(|row| cell(row) == cell(first))
        };
        let names =
            table.columns.clone().filter(is_name).filter_map(in_column).filter(|name| name.contains(['(', '[', '/']));
        // Beside m1, m3 and m10 are members' names.
        let is_numbered = |heading: &str| {
            let stem = heading.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_first =
                |other: &String| other.strip_prefix(stem).and_then(|rest| rest.split(' ').next()) == Some("1");
            stem != heading && table.fields.iter().flat_map(|field| &field.headings).any(is_first)
        };
        let sections = [first.section, 0].into_iter().take(if first.section == 0 { 1 } else { 2 });
        let lines = sections.flat_map(|section| table.sections[section].lines.clone()).chain(self.grid.name.clone());
        let multiplier = table.columns.clone().filter(|column| *column != value).find_map(|column| {
            let field = &table.fields[column];
            let text = field.mentions(MULTIPLIER).then(|| in_column(column)).flatten()?;
            let is_one = ["0", "units"].contains(&text.as_str()) || text == "1" && !field.mentions("unit_mult*");
            (!is_one).then(|| format!("{} {text}", field.name()))
        });
        Statements {
            multiplier,
            name: self.candidate.name.clone(),
            bare: unit.and_then(|column| in_column(*column)).into_iter().chain(field.unit_heading.clone()).collect(),
            headings: field
                .headings
                .iter()
                .rev()
                .filter(|heading| !is_numbered(heading))
                .cloned()
                .chain(parts.filter(|part| part.len() > 2))
                .chain(names)
                .collect(),
            lines: lines.chain(table.footer.clone()).collect(),
        }
    }
}

impl Readings<'_> {
    /// In a bare column a blank line is an empty cell, unless every line has one after it.
    fn with_blank_lines(&mut self, grid: &Grid) {
        if self.cells.windows(2).any(|pair| pair[1].0 == pair[0].0 + 1) {
            let is_blank = |line: &usize| grid.rows.binary_search_by_key(line, |row| row.line).is_err();
            let blanks: Vec<usize> =
                self.cells.windows(2).flat_map(|pair| pair[0].0 + 1..pair[1].0).filter(is_blank).collect();
            self.cells.extend(blanks.into_iter().map(|line| (line, &Cell::Empty)));
            self.cells.sort_by_key(|(line, _)| *line);
            self.whens = self.cells.iter().map(|(line, _)| (*line, When::default())).collect();
            self.revisions = vec![0; self.cells.len()];
        }
    }
}
