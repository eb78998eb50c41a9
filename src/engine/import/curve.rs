//! A table of level, volume and area.

use super::grid::{Grid, Row, mentions};
use super::{Options, Result, fault, numbers, read_with, units};
use crate::engine::scenario::{Measure, Unit};
use serde::Serialize;

const NAMES: [&str; 3] = ["level", "volume", "area"];
const HEADINGS: [&[&str]; 3] = [
    &["level*", "elev*", "stage", "height", "cota", "nivel", "höhe", "水位*"],
    &["vol*", "storage*", "capacity*", "content*", "inhalt", "库容*"],
    &["area*", "área*", "surface", "fläche*", "面积*"],
];

/// A curve as a file gives it, lowest row first.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct CurveTable {
    /// Level, volume and area. The area is absent where the file has none.
    pub rows: Vec<(f64, f64, Option<f64>)>,
    /// The unit of each, where the file names it.
    pub units: [Option<Unit>; 3],
    /// The heading of each.
    pub columns: [Option<String>; 3],
    /// What the reader assumed.
    pub notes: Vec<String>,
}

/// Reads a curve. Columns are known by their headings or units; failing that they are level, volume and area in turn.
pub fn read_curve(bytes: &[u8], options: &Options) -> Result<CurveTable> {
    read_with(bytes, options, |grid| read(grid, options)).map(|(curve, _)| curve)
}

fn read(grid: &Grid, options: &Options) -> Result<CurveTable> {
    let is_data = |row: &Row| !row.is_comment && row.cells.iter().filter(|cell| numbers::is_number(cell)).count() >= 2;
    let rows: Vec<&Row> = grid.rows.iter().filter(|row| is_data(row)).collect();
    let (Some(first), true) = (grid.rows.iter().position(is_data), rows.len() >= 2) else {
        return fault("A curve needs at least two rows, each with a level and a volume.");
    };
    let (header, mut notes) = (grid.header(first).0, Vec::new());
    let numeric: Vec<usize> =
        (0..rows[0].cells.len()).filter(|column| numbers::is_number(rows[0].get(*column))).collect();
    let stated = |column: usize| units::in_heading(header.get(column)?);
    let unit = |column: usize| stated(column).map(|(unit, _)| unit);
    let role = |column: usize| match unit(column).map(Unit::measure) {
        Some(Measure::Level(_)) => Some(0),
        Some(Measure::Volume(_)) => Some(1),
        Some(Measure::Area(_)) => Some(2),
        _ => HEADINGS.iter().position(|stems| header.get(column).is_some_and(|name| mentions(name, stems))),
    };
    let mut columns: [Option<usize>; 3] =
        std::array::from_fn(|wanted| numeric.iter().copied().find(|column| role(*column) == Some(wanted)));
    if columns[0].is_none() || columns[1].is_none() {
        if numeric.len() > 3
            || numeric.iter().enumerate().any(|(place, column)| role(*column).is_some_and(|role| role != place))
        {
            return fault("The columns could not be told apart. Head them level, volume and area.");
        }
        columns = std::array::from_fn(|place| numeric.get(place).copied());
        notes.push("The columns are taken as level, volume and area, in that order.".into());
    }
    let mut values = [const { Vec::new() }; 3];
    for (role, column) in columns.iter().enumerate().filter_map(|(role, column)| Some((role, (*column)?))) {
        let cells: Vec<_> = rows.iter().map(|row| (row.line, row.get(column))).collect();
        for (row, value) in rows.iter().zip(numbers::read(&cells, grid, options, &mut notes)?) {
            values[role].push(
                value.map_or_else(|| fault(format!("Line {} has no {}.", row.line, NAMES[role])), Ok)?
                    * stated(column).map_or(1.0, |(_, size)| size),
            );
        }
    }
    let mut rows: Vec<_> =
        (0..rows.len()).map(|row| (values[0][row], values[1][row], values[2].get(row).copied())).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows.dedup();
    let headings = columns.map(|column| {
        column.map(|column| header.get(column).cloned().unwrap_or_else(|| format!("column {}", column + 1)))
    });
    Ok(CurveTable { rows, units: columns.map(|column| unit(column?)), columns: headings, notes })
}
