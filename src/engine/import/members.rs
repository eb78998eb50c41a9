//! A forecast ensemble: a table with a column for each member.

use super::grid::{Cell, Grid, Row, mentions};
use super::long::axis;
use super::{Options, Result, fault, numbers, read_with, units};
use crate::engine::scenario::Unit;
use serde::{Deserialize, Serialize};

/// Headings of the first columns that only count the rows.
const COUNTERS: &[&str] =
    &["year", "period", "step", "month", "week", "day", "hour", "lead", "index", "time", "date", "t", "row"];

/// Most members in a file.
const MOST_MEMBERS: usize = 2_000;

/// Members of equal length, with no gap.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Members {
    /// Each one's heading, or else its number.
    pub names: Vec<String>,
    /// Each one's values.
    pub values: Vec<Vec<f64>>,
    /// Each row's date, if they have any.
    pub dates: Option<Vec<String>>,
    /// The unit, if the headings or the options give one.
    pub unit: Option<Unit>,
}

/// Reads a forecast from a text file or a workbook. Its rows are periods, which may be dated.
pub fn read_members(bytes: &[u8], options: &Options) -> Result<Members> {
    Ok(read_with(bytes, options, |grid| members(grid, options))?.0)
}

/// Whether a row of numbers is a row of headings: years or numbers that count up, over a first cell that is no number.
fn is_heading(row: &Row) -> bool {
    let wholes: Option<Vec<u32>> = row.cells.iter().filter(|cell| numbers::is_number(cell)).map(Cell::whole).collect();
    let is_years = |wholes: &Vec<u32>| wholes.len() > 1 && wholes.iter().all(|year| (1_800..2_200).contains(year));
    let is_labelled = numbers::is_missing(row.get(0)) && axis::month(row.get(0)).is_none();
    wholes.is_some_and(|wholes| {
        wholes.windows(2).all(|pair| pair[1] == pair[0] + 1) && (is_years(&wholes) || is_labelled)
    })
}

fn members(grid: &Grid, options: &Options) -> Result<Members> {
    let has_number = |row: &&Row| !row.is_comment && row.cells.iter().any(numbers::is_number);
    let (rows, header, labels, dates) = if let Some(axis) = axis::find(grid, options)? {
        let rows: Vec<&Row> = axis.rows.iter().map(|(index, _)| &grid.rows[*index]).collect();
        let dates = axis.rows.iter().map(|(_, date)| date.format("%Y-%m-%dT%H:%M").to_string()).collect();
        (rows, axis.header, axis.columns, Some(dates))
    } else {
        let Some(first) = grid.rows.iter().position(|row| has_number(&row)) else {
            return fault("No numbers were found.");
        };
        let first = first + usize::from(first + 1 < grid.rows.len() && is_heading(&grid.rows[first]));
        let (rows, header): (Vec<&Row>, _) =
            (grid.rows[first..].iter().filter(has_number).collect(), grid.header(first).0);
        let counts = rows
            .windows(2)
            .all(|pair| pair[0].get(0).whole().is_some_and(|count| pair[1].get(0).whole() == Some(count + 1)));
        let is_label = |column: &usize| match header.get(*column).map_or("", String::as_str) {
            _ if rows.iter().all(|row| !numbers::is_number(row.get(*column))) => true,
            "" => *column == 0 && !header.is_empty() && counts,
            heading => {
                mentions(heading, COUNTERS)
                    && !heading.contains(|c: char| c.is_ascii_digit())
                    && units::in_heading(heading).is_none()
            }
        };
        let labels = (0..grid.width()).take_while(is_label).collect();
        (rows, header, labels, None)
    };
    let is_member =
        |column: &usize| !labels.contains(column) && rows.iter().any(|row| numbers::is_number(row.get(*column)));
    let columns: Vec<usize> = (0..grid.width()).filter(is_member).take(MOST_MEMBERS + 1).collect();
    if columns.is_empty() || columns.len() > MOST_MEMBERS {
        return fault("A forecast needs a column of numbers for each of its members, from 1 to 2,000.");
    }
    let stated = header.iter().find_map(|heading| units::in_heading(heading)).filter(|_| options.from_unit.is_none());
    let mut members = Members {
        dates,
        unit: options.from_unit.or(stated.map(|(unit, _)| unit)).or(options.unit),
        ..Members::default()
    };
    for (column, number) in columns.into_iter().zip(1..) {
        let name =
            header.get(column).filter(|name| !name.is_empty()).cloned().unwrap_or_else(|| format!("Member {number}"));
        let cells: Vec<(usize, &Cell)> = rows.iter().map(|row| (row.line, row.get(column))).collect();
        let values = numbers::read(&cells, grid, options, &mut Vec::new())?;
        let length = values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        if let Some(gap) = values[..length].iter().position(Option::is_none) {
            return fault(format!(
                "Line {}: the member \"{name}\" has no value. A blank is never read as 0.",
                rows[gap].line
            ));
        }
        if let Some(first) = members.values.first().filter(|first| first.len() != length) {
            let (other, count) = (&members.names[0], first.len());
            return fault(format!(
                "The members are of unequal length: \"{other}\" has {count} values, and \"{name}\" has {length}."
            ));
        }
        members
            .values
            .push(values.into_iter().flatten().map(|value| value * stated.map_or(1.0, |(_, size)| size)).collect());
        members.names.push(name);
    }
    Ok(members)
}
