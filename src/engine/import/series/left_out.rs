//! Names every row and column of numbers that a reading did not use.

use super::choice::Candidate;
use super::keys::Keys;
use crate::engine::import::account::{Account, line_list};
use crate::engine::import::cells::Kind;
use crate::engine::import::cells::numbers::is_number;
use crate::engine::import::cells::parts;
use crate::engine::import::error::listed;
use crate::engine::import::grid::{Cell, Grid, Row, letters};
use crate::engine::import::layout::{MOST_COLUMNS, Table};
use crate::engine::import::mapping::Role;
use crate::engine::import::words::{DATE, FLOW, MONTH, YEAR};

/// A note lists this many names.
const NAMES_LISTED: usize = 12;

/// Notes the lines with numbers that are in none of some tables.
pub fn lines(grid: &Grid, tables: &[&Table], account: &mut Account) {
    let mut is_used = vec![false; grid.rows.len()];
    for table in tables {
        table
            .rows
            .iter()
            .map(|row| row.index)
            .chain(table.header.iter().map(|(index, _)| *index))
            .for_each(|index| is_used[index] = true);
    }
    // A first row of data with a slip in it looks like a row of headings.
    for table in tables {
        let is_amount = |cell: &Cell| is_number(cell) && parts::year(cell).is_none();
        let undated = table.header.iter().filter(|(_, role)| role.is_none()).map(|(index, _)| &grid.rows[*index]);
        for Row { line, .. } in undated.filter(|row| row.cells.iter().any(is_amount)) {
            account.note(tr!("Line {line} holds numbers, but was taken as headings.", line));
        }
    }
    let is_said_again = |row: &Row| {
        tables
            .iter()
            .flat_map(|table| &table.header)
            .any(|(index, _)| grid.rows[*index].cells.get(1..) == row.cells.get(1..))
    };
    let has_number = |row: &&Row| {
        let mut numbers = row.cells.iter().filter(|cell| is_number(cell));
        let is_title = numbers.clone().count() == 1 && numbers.clone().all(|cell| parts::year(cell).is_some());
        let is_prose = row.is_comment && grid.separator == Some(b' ') && row.cells.len() > tables[0].fields.len();
        numbers.next().is_some() && !is_title && !is_prose && !is_said_again(row)
    };
    let unused = grid.rows.iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|(row, _)| row);
    let lines: Vec<usize> = unused.filter(has_number).map(|row| row.line).collect();
    match lines[..] {
        [] => {}
        [line] => {
            account.note(tr!("Line {line} holds numbers, but is not a row of the table, and was left out.", line))
        }
        _ => {
            let lines = line_list(&lines);
            account.note(tr!("Lines {lines} hold numbers, but are not rows of the table, and were left out.", lines));
        }
    }
}

/// Notes the series that were not read.
pub fn series(candidates: &[Candidate], read: &[&Candidate], account: &mut Account) {
    let is_read = |candidate: &Candidate| read.iter().any(|own| own.name == candidate.name);
    // A column that is left out for one station is left out for all.
    let is_beside = |candidate: &Candidate| {
        candidate.is_offered || read.iter().any(|own| (own.table, own.key) == (candidate.table, candidate.key))
    };
    let others = || candidates.iter().filter(|candidate| !is_read(candidate) && is_beside(candidate));
    let names = |is_empty: bool| {
        others()
            .filter(|other| other.is_empty == is_empty)
            .map(|other| format!("\"{}\"", other.name))
            .collect::<Vec<_>>()
    };
    let (full, empty) = (names(false), names(true));
    if !full.is_empty() {
        let names = listed(&full, NAMES_LISTED);
        account.note(tr!("Left out: {names}.", names));
    }
    if !empty.is_empty() {
        let names = listed(&empty, NAMES_LISTED);
        account.note(tr!("Left out, as empty: {names}.", names));
    }
}

/// Notes the columns of a table that are no series, and that it made no use of.
pub fn columns(grid: &Grid, table: &Table, keys: &Keys, beside: &[Table], is_dated: bool, account: &mut Account) {
    let name = |column: usize| match table.fields.get(column).map(|field| field.name()).filter(|name| !name.is_empty())
    {
        Some(name) => format!("{} (\"{name}\")", letters(column)),
        None => letters(column),
    };
    let (mut dates, mut numbers) = (Vec::new(), Vec::new());
    let rows = || table.rows.iter().map(|row| &grid.rows[row.index]);
    let width = rows().map(|row| row.cells.len()).max().unwrap_or(0).min(4 * MOST_COLUMNS);
    for column in (0..width).filter(|column| !keys.columns.contains(column)) {
        let field = table.fields.get(column).filter(|_| table.columns.contains(&column));
        let is_named_date = field.is_some_and(|field| {
            !is_dated && !field.mentions(FLOW) && [DATE, YEAR, MONTH].iter().any(|list| field.mentions(list))
        });
        match field.map(|field| (field.role, field.kind)) {
            Some((Some(Role::Label), Kind::Date | Kind::Time | Kind::Month)) => dates.push(name(column)),
            Some((Some(Role::Label | Role::Value), _)) if is_named_date => dates.push(name(column)),
            Some((Some(Role::Station | Role::Ignore), Kind::Number)) => numbers.push(name(column)),
            None if !beside.iter().any(|other| other.columns.contains(&column))
                && rows().any(|row| is_number(row.get(column))) =>
            {
                numbers.push(name(column))
            }
            _ => {}
        }
    }
    if !dates.is_empty() {
        let names = listed(&dates, NAMES_LISTED);
        account.note(tr!(
            "These columns look like dates, and were not used: {names}. To use one, say what it is with --role.",
            names
        ));
    }
    if !numbers.is_empty() {
        let names = listed(&numbers, NAMES_LISTED);
        account.note(tr!("These columns hold numbers, and were left out: {names}.", names));
    }
}
