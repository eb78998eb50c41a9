//! A file's raw cells, with what was understood of each row and column, for the user to check and correct.

use super::account::Account;
use super::error::Result;
use super::grid::{Grid, letters};
use super::layout::{self, Purpose, Table};
use super::mapping::Role;
use super::members;
use super::options::Options;
use super::points::TableKind;
use super::series::Sheet;
use super::source::Source;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// How many rows are shown from the top of the file, from the top of the table, and at the end of each.
const FIRST_ROWS: usize = 60;
const LAST_ROWS: usize = 5;
const MOST_COLUMNS: usize = 110;
const CELL_LENGTH: usize = 60;

/// What a file is to be read as.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Wanted {
    /// One or more series.
    Series,
    /// A forecast.
    Members,
    /// A table of points.
    #[serde(untagged)]
    Table(TableKind),
}

/// What a row is to the table.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Part {
    Header,
    Data,
    Outside,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
struct ShownRow {
    line: usize,
    part: Part,
    /// The part of the date that a header row gives.
    role: Option<Role>,
    cells: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
struct ShownColumn {
    letters: String,
    role: Role,
    /// It holds the values that are read.
    is_read: bool,
}

/// The first and last rows of one sheet.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Preview {
    sheets: Vec<String>,
    sheet: Option<String>,
    columns: Vec<ShownColumn>,
    rows: Vec<ShownRow>,
}

fn shown(
    grid: &Grid,
    line: usize,
    table: Option<&Table>,
    role: &dyn Fn(usize) -> Option<Role>,
    read: &[usize],
) -> Preview {
    let (body, count) = (table.map_or(&[][..], |table| &table.rows), grid.rows.len());
    let (first, last) = (body.first().map_or(0, |row| row.index), body.last().map_or(0, |row| row.index));
    let asked = grid.rows.partition_point(|row| row.line < line);
    let spans = [
        asked.saturating_sub(LAST_ROWS)..asked + LAST_ROWS,
        0..FIRST_ROWS,
        first.saturating_sub(10)..first + FIRST_ROWS / 2,
        last.saturating_sub(2)..last + LAST_ROWS,
        count.saturating_sub(LAST_ROWS)..count,
    ];
    let places: BTreeSet<usize> = spans.into_iter().flatten().filter(|index| *index < count).collect();
    let width = places.iter().map(|index| grid.rows[*index].cells.len()).max().unwrap_or(0).min(MOST_COLUMNS);
    let row = |index: &usize| {
        let heading = table.and_then(|table| table.header.iter().find(|(own, _)| own == index));
        let is_data = body.binary_search_by_key(index, |row| row.index).is_ok();
        let text = |column: usize| grid.rows[*index].get(column).text().chars().take(CELL_LENGTH).collect();
        ShownRow {
            line: grid.rows[*index].line,
            part: if is_data {
                Part::Data
            } else if heading.is_some() {
                Part::Header
            } else {
                Part::Outside
            },
            role: heading.and_then(|(_, role)| *role),
            cells: (0..width).map(text).collect(),
        }
    };
    let column = |column: usize| ShownColumn {
        letters: letters(column),
        role: role(column).or_else(|| table?.fields.get(column)?.role).unwrap_or(Role::Ignore),
        is_read: read.contains(&column),
    };
    Preview {
        sheet: grid.name.clone(),
        columns: (0..width).map(column).collect(),
        rows: places.iter().map(row).collect(),
        ..Preview::default()
    }
}

impl Source {
    /// Shows the sheet that `options` name, or else the first with numbers. The rows about `line` are among those shown.
    pub fn preview(&self, options: &Options, wanted: Wanted, line: usize) -> Result<Preview> {
        let filled = self.with_numbers();
        let likeliest = filled.iter().find(|grid| !grid.is_hidden).or(filled.first()).copied().or(self.sheets.first());
        let Some(grid) = options.sheet.as_deref().and_then(|name| self.named(name)).or(likeliest) else {
            return Ok(Preview::default());
        };
        let sheets =
            self.sheets.iter().filter(|grid| !grid.rows.is_empty()).filter_map(|grid| grid.name.clone()).collect();
        let mapping = options.mapping()?;
        let given = |column: usize| mapping.column_roles.get(&column).copied();
        if let Wanted::Table(kind) = wanted {
            let axes = self.points(kind, options).map_or(Vec::new(), |points| points.axes);
            let role = |column: usize| {
                axes.iter()
                    .find(|axis| axis.column == column)
                    .map(|axis| axis.role)
                    .or(given(column))
                    .or(Some(Role::Ignore))
            };
            let read: Vec<usize> = axes.iter().map(|axis| axis.column).collect();
            return Ok(Preview {
                sheets,
                ..shown(grid, line, layout::tables(grid, &mapping, None, Purpose::Points).first(), &role, &read)
            });
        }
        let purpose = if wanted == Wanted::Members { Purpose::Forecast } else { Purpose::Series };
        let Ok(sheet) = Sheet::new(grid, options, purpose) else {
            return Ok(Preview { sheets, ..shown(grid, line, None, &given, &[]) });
        };
        let names = [options.column.as_deref()].into_iter().chain(options.add.iter().map(|name| Some(name.as_str())));
        let mut chosen: Vec<_> = names.filter_map(|name| sheet.choose(name, &mut Account::default()).ok()).collect();
        if wanted == Wanted::Members {
            chosen = members::choose(sheet.offered(), options.column.as_deref(), &mut Account::default())
                .unwrap_or_default();
        }
        let table = chosen.first().map_or(0, |candidate| candidate.table);
        let read: Vec<usize> = chosen.iter().flat_map(|candidate| candidate.columns.clone()).collect();
        let role =
            |column: usize| sheet.key_columns(table).contains(&column).then_some(Role::Station).or(given(column));
        Ok(Preview { sheets, ..shown(grid, line, sheet.tables.get(table), &role, &read) })
    }
}
