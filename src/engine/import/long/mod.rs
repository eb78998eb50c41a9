//! Tables with one value to a row: dated, named by month, or a bare column of numbers.

pub(super) mod axis;

use super::grid::{Cell, Grid, Row, mentions};
use super::readings::{Reading, Readings, choose, revision_column};
use super::{Options, Result, dates, fault, numbers, units};
use std::collections::HashSet;

/// Headings of numbers that are not measurements.
const LABELS: &[&str] = &[
    "id",
    "no",
    "nr",
    "num",
    "number",
    "code",
    "cd",
    "flag*",
    "status",
    "qual*",
    "qcode",
    "index",
    "row",
    "unnamed",
    "codigo*",
    "consist*",
    "param*",
    "year",
    "month",
    "day",
    "hour",
    "week",
    "period",
    "step",
    "lat",
    "latitude",
    "lon",
    "longitude",
];

/// A column, or the rows of it that belong to one station.
struct Candidate {
    column: usize,
    key: Option<(usize, String)>,
}

pub fn read<'a>(grid: &'a Grid, options: &Options) -> Result<Readings<'a>> {
    if let Some(axis) = axis::find(grid, options)? {
        let rows: Vec<_> = axis.rows.iter().map(|(index, date)| (&grid.rows[*index], Some(*date))).collect();
        let readings = pick(grid, &rows, &axis.header, &axis.columns, options)?;
        return Ok(Readings { preamble: &grid.rows[..axis.preamble], notes: axis.notes, ..readings });
    }
    let has_number = |row: &Row| !row.is_comment && row.cells.iter().any(numbers::is_number);
    let (Some(first), Some(last)) = (grid.rows.iter().position(has_number), grid.rows.iter().rposition(has_number))
    else {
        return fault("No numbers were found.");
    };
    if first == last && grid.rows[first].cells.iter().filter(|cell| numbers::is_number(cell)).count() > 1 {
        return Ok(across(grid, first));
    }
    let (header, preamble) = grid.header(first);
    let is_total = |row: &Row| mentions(&row.get(0).text(), &["total", "sum", "mean", "average", "annual", "year"]);
    let mut rows: Vec<_> =
        grid.rows[first..=last].iter().filter(|row| !row.is_comment && !is_total(row)).map(|row| (row, None)).collect();
    let is_headed =
        |stems| header.first().is_some_and(|name| mentions(name, stems) && units::in_heading(name).is_none());
    let is_labelled = |row: &Row| {
        row.filled() > 1 && (is_headed(axis::YEAR) || header.is_empty()) && axis::year(row.get(0)).is_some()
    };
    if rows.windows(2).all(|pair| {
        is_labelled(pair[0].0)
            && pair[0].0.get(0).whole().zip(pair[1].0.get(0).whole()).is_some_and(|(a, b)| a.abs_diff(b) == 1)
    }) && rows.len() > 1
    {
        return fault(super::timeline::YEARLY);
    }
    let month = |row: &Row| {
        if is_headed(axis::MONTH) && row.filled() > 1 {
            axis::month(row.get(0))
        } else {
            dates::month_named(&row.get(0).text())
        }
    };
    let months: Option<Vec<u32>> = rows.iter().map(|(row, _)| month(row)).collect();
    let is_monthly_pattern =
        months.is_some_and(|months| months.len() == 12 && months.iter().collect::<HashSet<_>>().len() == 12);
    if is_monthly_pattern {
        rows.sort_by_key(|(row, _)| month(row));
    }
    // Text with digits in front of every number is a date that was not understood, and its order must not be lost.
    let is_unread =
        |(row, _): &(&Row, _)| !numbers::is_number(row.get(0)) && !numbers::is_missing(row.get(0)) && row.filled() > 1;
    if let Some((row, _)) = rows.first().filter(|_| rows.iter().all(is_unread)) {
        return fault(format!(
            "Line {}: \"{}\" is not a date that can be read. Write dates as 2015-01-31.",
            row.line,
            row.get(0).text()
        ));
    }
    let mut readings = Readings {
        preamble,
        is_monthly_pattern,
        ..pick(grid, &rows, &header, if is_monthly_pattern { &[0] } else { &[] }, options)?
    };
    if rows.iter().all(|(row, _)| row.filled() == 1) {
        with_blank_lines(&mut readings.list, &grid.rows[first..=last]);
    }
    Ok(readings)
}

/// In a bare column a blank line is an empty cell, unless every line has one after it.
fn with_blank_lines(list: &mut Vec<Reading>, rows: &[Row]) {
    if rows.windows(2).any(|pair| pair[1].line == pair[0].line + 1) {
        let blanks = rows.windows(2).flat_map(|pair| pair[0].line + 1..pair[1].line);
        list.extend(blanks.map(|line| Reading { line, date: None, cell: &Cell::Empty, revision: 0 }));
        list.sort_by_key(|reading| reading.line);
    }
}

/// One row of numbers, perhaps after a label or under the names of the months.
fn across(grid: &Grid, index: usize) -> Readings<'_> {
    let row = &grid.rows[index];
    let first = row.cells.iter().position(numbers::is_number).unwrap_or(0);
    let mut columns: Vec<usize> = (first..=row.cells.iter().rposition(numbers::is_number).unwrap_or(0)).collect();
    let month = |column: &usize| dates::month_named(&grid.rows[index.checked_sub(1)?].get(*column).text());
    let is_monthly_pattern = columns.iter().filter_map(month).collect::<HashSet<_>>().len() == 12;
    if is_monthly_pattern {
        columns.retain(|column| month(column).is_some());
        columns.sort_by_key(month);
    }
    let date = |column: usize| match grid.rows[index.checked_sub(1)?].get(column) {
        Cell::Date(date) => Some(*date),
        cell => crate::engine::scenario::parse_date(&cell.text()).ok(),
    };
    let is_dated = columns.iter().all(|column| date(*column).is_some());
    let list = columns
        .iter()
        .map(|c| Reading { line: row.line, date: date(*c).filter(|_| is_dated), cell: row.get(*c), revision: 0 })
        .collect();
    let column = if first > 0 { row.get(0).text() } else { "values".into() };
    Readings { list, columns: vec![column.clone()], column, is_monthly_pattern, ..Readings::default() }
}

type DatedRow<'a> = (&'a Row, Option<chrono::NaiveDateTime>);

/// The readings in the column that is meant.
fn pick<'a>(
    grid: &Grid,
    rows: &[DatedRow<'a>],
    header: &[String],
    taken: &[usize],
    options: &Options,
) -> Result<Readings<'a>> {
    let width = rows.iter().map(|(row, _)| row.cells.len()).max().unwrap_or(0).min(2_000);
    let cells = |column: usize| rows.iter().map(move |(row, _)| row.get(column));
    let heading = |column: usize| header.get(column).filter(|name| !name.is_empty());
    if let Some((row, _)) =
        rows.iter().find(|(row, _)| !header.is_empty() && row.cells.iter().skip(header.len()).any(numbers::is_number))
        && !rows.iter().all(|(row, _)| row.cells.len() == header.len() + 1 && row.get(0).whole().is_some())
    {
        return fault(format!("Line {} has more fields than the header. Is a comma in a number not quoted?", row.line));
    }
    let is_numeric = |column: &usize| {
        let sample = || cells(*column).filter(|cell| !numbers::is_missing(cell)).take(500);
        !taken.contains(column) && 2 * sample().filter(|cell| numbers::is_number(cell)).count() > sample().count()
    };
    let numeric: Vec<usize> = (0..width).filter(is_numeric).collect();
    let is_label = |column: usize| match heading(column) {
        Some(name) => {
            mentions(name, LABELS) && units::in_heading(name).is_none()
                || mentions(name, &["station", "site"]) && cells(column).all(|cell| cell == rows[0].0.get(column))
        }
        None => {
            let first = rows[0].0.get(column).whole();
            let counts = cells(column).zip(0..).all(|(cell, index)| {
                cell.whole().is_some() && cell.whole() == first.map(|first| first.saturating_add(index))
            });
            let is_before_dates = taken.first().is_some_and(|date| column < *date);
            column == 0 && counts || is_before_dates && cells(column).all(|cell| cell == rows[0].0.get(column))
        }
    };
    let measured: Vec<usize> = numeric.iter().copied().filter(|column| !is_label(*column)).collect();
    let offered = if measured.is_empty() { &numeric } else { &measured };
    if offered.is_empty() {
        return fault("The table has dates, but no column of numbers beside them.");
    }

    let is_short = |(row, _): &&DatedRow| (offered[0] + 1..=offered[offered.len() - 1]).contains(&row.cells.len());
    if let Some((row, _)) = rows.iter().find(is_short).filter(|_| grid.separator == Some(b' ')) {
        return fault(format!(
            "Line {} is short of a value, and spaces do not show which. Mark it, as with NA.",
            row.line
        ));
    }

    let revision = revision_column(header);
    let stations = station_column(rows, width, |column| {
        !offered.contains(&column) && !taken.contains(&column) && Some(column) != revision
    });
    let name = |candidate: &Candidate| {
        let own = heading(candidate.column).cloned().unwrap_or_else(|| format!("column {}", candidate.column + 1));
        let is_repeated = header.iter().filter(|other| **other == own).count() > 1;
        let own = if is_repeated { format!("{own} (column {})", candidate.column + 1) } else { own };
        candidate.key.as_ref().map_or(own.clone(), |(_, station)| format!("{own} of {station}"))
    };
    let candidates = |columns: &[usize]| -> Vec<Candidate> {
        let keys: Vec<_> = stations
            .as_ref()
            .map_or(vec![None], |(c, names)| names.iter().map(|name| Some((*c, name.clone()))).collect());
        columns
            .iter()
            .flat_map(|column| keys.iter().map(|key| Candidate { column: *column, key: key.clone() }))
            .collect()
    };
    // Any column of numbers can be asked for by name, though only measurements are offered.
    let pool = candidates(if options.column.is_some() { &numeric } else { offered });
    let chosen =
        &pool[choose(&pool.iter().map(|candidate| (candidate.column, name(candidate))).collect::<Vec<_>>(), options)?];

    let own = rows
        .iter()
        .filter(|(row, _)| chosen.key.as_ref().is_none_or(|(column, station)| row.get(*column).text() == *station));
    let reading = |(row, date): &DatedRow<'a>| Reading {
        line: row.line,
        date: *date,
        cell: row.get(chosen.column),
        revision: revision.and_then(|c| row.get(c).whole()).unwrap_or(0),
    };
    let unit_column = |column: usize| {
        let text = own.clone().next()?.0.get(column).text();
        (text.len() > 1
            && units::is_unit(&text)
            && offered.len() == 1
            && own.clone().all(|(row, _)| [text.as_str(), ""].contains(&row.get(column).text().as_str())))
        .then_some(text)
    };
    Ok(Readings {
        unit_text: (0..width).find_map(unit_column).unwrap_or_default(),
        list: own.map(reading).collect(),
        column: name(chosen),
        columns: candidates(offered).iter().map(name).collect(),
        ..Readings::default()
    })
}

/// Where most dates repeat, the column that tells the rows apart, and its values.
fn station_column(rows: &[DatedRow], width: usize, may_be: impl Fn(usize) -> bool) -> Option<(usize, Vec<String>)> {
    let dates: HashSet<_> = rows.iter().map(|(_, date)| *date).collect();
    if dates.contains(&None) || 3 * dates.len() > 2 * rows.len() {
        return None;
    }
    (0..width.min(40)).filter(|column| may_be(*column)).find_map(|column| {
        let pairs: HashSet<_> = rows.iter().map(|(row, date)| (*date, row.get(column).text())).collect();
        let names: std::collections::BTreeSet<String> = pairs.iter().map(|(_, name)| name.clone()).collect();
        (pairs.len() == rows.len() && names.len() <= 200).then(|| (column, names.into_iter().collect()))
    })
}
