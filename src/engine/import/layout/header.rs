//! Finds the rows that head a table, and names its columns from them.

use super::field::Field;
use super::view::{Class, View};
use crate::engine::import::cells::{Kind, kind};
use crate::engine::import::grid::{Cell, Row};
use crate::engine::import::mapping::Role;
use crate::engine::import::units;
use crate::engine::import::words::{DATE, HOUR, MONTH, YEAR, mentions};
use std::collections::HashSet;
use std::ops::Range;

/// Most rows in a header, and most lines that may lie between it and the data.
const MOST_ROWS: usize = 8;
const MOST_BETWEEN: usize = 3;

/// A row that may head the table, with each cell over its own column.
#[derive(Debug, Clone)]
pub struct HeaderRow {
    /// Its place in the grid.
    pub index: usize,
    pub cells: Vec<Cell>,
    /// What the user says that it holds.
    pub role: Option<Role>,
}

impl HeaderRow {
    pub fn get(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }
}

/// A row's cells without the mark that makes it a comment.
fn uncommented(view: &View, row: &Row) -> Vec<Cell> {
    let mut cells = row.cells.clone();
    if let Some(first) = cells.first_mut().filter(|_| row.is_comment) {
        *first = Cell::from_text(first.text().trim_start_matches(['#', '%', '/', ' ']));
    }
    let is_shifted = view.grid.is_ragged && row.is_comment && cells.first().is_some_and(Cell::is_empty);
    cells.split_off(usize::from(is_shifted))
}

/// The rows that may head the data that start at `above.end`, from the bottom up.
pub fn candidates(
    view: &View,
    classes: &[Class],
    above: Range<usize>,
    body: &[&Row],
    fields: &[Field],
) -> Vec<HeaderRow> {
    let mapping = view.mapping;
    let made = |index: usize| {
        let (row, role) = (view.row(index), mapping.row_roles.get(&view.row(index).line).copied());
        let role = role.or((mapping.header_row == Some(row.line)).then_some(Role::Value));
        HeaderRow { index, cells: over_their_columns(view, uncommented(view, row), body, fields), role }
    };
    let used: Vec<usize> = view
        .columns
        .clone()
        .filter(|column| fields[*column].kind != Kind::Blank && !fields[*column].is_sparse)
        .collect();
    let width = used.last().map_or(0, |last| last + 1);
    let is_heading = |row: &HeaderRow| {
        let filled = used.iter().filter(|column| !row.get(**column).is_empty()).count();
        let texts = || row.cells.iter().map(Cell::text);
        let is_named_so = || {
            texts().any(|text| {
                [DATE, YEAR, MONTH].iter().any(|list| mentions(&text, list)) || units::in_heading(&text).has_measure()
            })
        };
        let is_over_values =
            view.columns.clone().any(|column| fields[column].may_hold_values() && !row.get(column).is_empty());
        let is_wide =
            filled > 1 && (2 * filled >= used.len() || row.cells.len() >= width) || used.len() == 1 && filled == 1;
        let is_indented = row.get(used.first().copied().unwrap_or(0)).is_empty() && is_over_values;
        let is_prose = view.grid.is_ragged && row.cells.len() > width.max(body[0].cells.len());
        let fits = (is_wide || is_indented) && !is_prose && !view.is_labelled(row.index);
        fits && if view.row(row.index).is_comment {
            row.cells.len() >= width && is_named_so() && filled == used.len()
        } else {
            classes[row.index] != Class::Aside
        }
    };
    if let Some(top) = mapping.heading_lines().min() {
        let lines = (0..above.end).rev().take_while(|index| view.row(*index).line >= top).take(500).map(made);
        let is_wanted = |row: &HeaderRow| {
            row.role.map_or_else(
                || {
                    is_heading(row)
                        && classes[row.index] != Class::Data
                        && !view.filled(row.index).any(|(_, cell)| kind(cell) == Kind::Number)
                },
                |role| role != Role::Ignore,
            )
        };
        return lines.filter(is_wanted).collect();
    }
    let is_remark = |row: &HeaderRow| classes[row.index] == Class::Aside && !is_heading(row);
    let is_skipped_data = |row: &HeaderRow| {
        mapping.has_lines
            && view.filled(row.index).any(|(_, cell)| kind(cell) == Kind::Number)
            && !view.has_numbered_headings(row.index)
    };
    let mut rows = above.rev().take(2_000).map(made).filter(|row| !is_remark(row) && !is_skipped_data(row)).peekable();
    for _ in 0..MOST_BETWEEN {
        rows.next_if(|row| !is_heading(row) && view.filled(row.index).count() == 1);
    }
    let mut rows: Vec<HeaderRow> =
        rows.take(MOST_ROWS).take_while(is_heading).filter(|_| mapping.header_row != Some(0)).collect();
    // A blank line ends the header, unless every line has one after it.
    let is_apart = |pair: &[HeaderRow]| {
        view.row(pair[0].index).line - view.row(pair[1].index).line > pair[0].index - pair[1].index
    };
    let is_spaced = body.windows(2).take(3).all(|pair| pair[1].line > pair[0].line + 1) && body.len() > 1;
    rows.truncate(rows.windows(2).position(is_apart).filter(|_| !is_spaced).map_or(MOST_ROWS, |last| last + 1));
    rows
}

/// Where a header has fewer cells than the rows, moves each heading over its own column.
fn over_their_columns(view: &View, mut cells: Vec<Cell>, body: &[&Row], fields: &[Field]) -> Vec<Cell> {
    let reach = |row: &&Row| row.filled().last().map_or(0, |(column, _)| column + 1);
    let lacking = body.iter().take(20).map(reach).min().unwrap_or(0).saturating_sub(cells.len());
    if lacking == 0 || view.grid.separator.is_none() || cells.len() < 2 && view.grid.separator != Some(b'\t') {
        return cells;
    }
    // Some exports split the date from the time, or a date at its spaces, under one heading for all.
    let date = cells.iter().position(|cell| mentions(&cell.text(), DATE));
    let is_part_of_date = |column: usize| {
        let is_hhmm =
            |row: &&Row| row.get(column).text().len() == 4 && row.get(column).whole().is_some_and(|time| time <= 2_400);
        let has_month = fields.iter().skip(date.unwrap_or(0)).take(3).any(|field| field.kind == Kind::Month);
        let is_time =
            fields.get(column).is_some_and(|field| field.kind == Kind::Time) || body.iter().take(20).all(is_hhmm);
        is_time && !cells.get(column).is_some_and(|cell| mentions(&cell.text(), HOUR))
            || view.grid.is_ragged && has_month
    };
    let counts = body
        .windows(2)
        .take(20)
        .all(|pair| pair[0].get(0).whole().is_some_and(|count| pair[1].get(0).whole() == Some(count + 1)));
    let is_indexed = counts || date.is_none() && fields[0].kind == Kind::Date && view.grid.separator != Some(b',');
    match date {
        Some(date) if (date + 1..=date + lacking).all(is_part_of_date) => {
            drop(cells.splice(date + 1..date + 1, vec![Cell::Empty; lacking]))
        }
        // R and pandas leave the rows' names without a heading.
        _ if lacking == 1 && is_indexed && cells.first().is_some_and(|cell| !cell.is_empty()) => {
            cells.insert(0, Cell::Empty)
        }
        _ => {}
    }
    cells
}

/// Whether most of a row's cells over values are units and nothing more.
fn is_units(row: &HeaderRow, values: &[usize], is_under_names: bool) -> bool {
    let texts: Vec<_> = values.iter().map(|column| row.get(*column).text()).filter(|text| !text.is_empty()).collect();
    let is_unit = |text: &&std::borrow::Cow<str>| {
        let found = units::in_heading(text);
        text.starts_with(['(', '['])
            || units::parse(text).is_ok() && !mentions(text, "flow* level* storage* volume* inflow*")
            || matches!(found, units::Found::Unclear { .. })
            || found.has_measure() && is_under_names
    };
    row.role == Some(Role::Unit) || !texts.is_empty() && 2 * texts.iter().filter(is_unit).count() >= texts.len()
}

/// Gives each column its headings, from as many rows as it takes to tell the columns apart. Returns the rows used.
///
/// `rows` run from the bottom up, and leave out those that date the columns.
pub fn name_columns(view: &View, rows: &[&HeaderRow], has_dating_row: bool, fields: &mut [Field]) -> Vec<usize> {
    let values: Vec<usize> = view.columns.clone().filter(|column| fields[*column].kind == Kind::Number).collect();
    let is_distinct = |fields: &[Field]| {
        let columns = || values.iter().map(|column| &fields[*column]);
        let is_named = |field: &&Field| !field.headings.is_empty() || field.across.is_some();
        let names: Vec<_> = columns().filter(is_named).map(|field| (field.name(), field.across)).collect();
        let are_named = has_dating_row || columns().all(|field| is_named(&field) || field.is_sparse);
        are_named && names.iter().collect::<HashSet<_>>().len() == names.len()
    };
    let mut used = Vec::new();
    let mut is_open = !has_dating_row;
    for row in rows {
        let filled = view.columns.clone().filter(|column| !row.get(*column).is_empty()).count();
        let spans = row.get(view.columns.start).is_empty() && filled > 1 && !has_dating_row;
        let has_units =
            is_units(row, &values, used.is_empty() && rows.len() > 1 && row.get(view.columns.start).is_empty());
        let is_needed = !is_distinct(fields);
        if !(is_open || is_needed || spans || has_units && filled > 1 || row.role.is_some()) {
            break;
        }
        // A heading over several columns is written once, above the first.
        let mut carried = String::new();
        for column in view.columns.clone() {
            let (own, field) = (row.get(column).text(), &mut fields[column]);
            let is_under = !field.headings.is_empty() || field.across.is_some();
            if !own.is_empty() || !is_under || has_units {
                carried = if field.may_hold_values() { own.to_string() } else { String::new() };
            }
            let heading = if own.is_empty() { carried.clone() } else { own.to_string() };
            let is_bare_unit = has_units && row.role.is_none_or(|role| role == Role::Unit) && rows.len() > 1;
            if !heading.is_empty() {
                field.unit_heading = field.unit_heading.take().or(is_bare_unit.then(|| heading.clone()));
                field.headings.insert(0, heading);
            }
        }
        is_open = (has_units || is_needed && !used.is_empty()) && !has_dating_row;
        used.push(row.index);
    }
    used
}
