//! Tables with many values to a row: year by month, month by year, month by day, and day by month.

use super::dates::{self, moment};
use super::grid::{Cell, Grid, Row, mentions, words};
use super::long::axis;
use super::readings::{Reading, Readings, revision_column};
use super::{Options, Result, ask, fault, numbers};
use chrono::Datelike;

/// `None` where the table has none of these shapes.
pub fn read<'a>(grid: &'a Grid, options: &Options) -> Result<Option<Readings<'a>>> {
    // A heading row is near the top, even after a long preamble.
    for (index, row) in grid.rows.iter().enumerate().take(500).filter(|(_, row)| row.filled() >= 2) {
        let found = if let Some(first) = run_of_days(row) {
            days_across(grid, index, first, options)?
        } else if let Some(months) = run_of_months(row.cells.iter()) {
            months_across(grid, index, &months, options)?
        } else {
            years_across(grid, index, options)?
        };
        if let Some((list, mut notes)) = found.filter(|(list, _)| !list.is_empty()) {
            notes.push(format!("Read as a wide table, under the headings in line {}.", row.line));
            let column = "the whole table".to_string();
            let unit_text = row
                .cells
                .iter()
                .map(Cell::text)
                .find(|heading| super::units::in_heading(heading).is_some())
                .unwrap_or_default();
            return Ok(Some(Readings {
                list,
                columns: vec![column.clone()],
                column,
                unit_text,
                preamble: &grid.rows[..index],
                notes,
                ..Readings::default()
            }));
        }
    }
    Ok(None)
}

type Found<'a> = Option<(Vec<Reading<'a>>, Vec<String>)>;

/// Twelve cells that name the months.
#[derive(Clone, Copy)]
struct Months {
    /// Their places.
    places: [usize; 12],
    /// The month that the year starts with.
    start: u32,
    /// For each cell, how many months into the year it is.
    offsets: [u32; 12],
}

/// Months in turn may start with any one. Names in another order, as a sort leaves them, make a calendar year.
fn run_of_months<'a>(cells: impl Iterator<Item = &'a Cell>) -> Option<Months> {
    let named = |cell: &Cell| {
        let is_name = !cell.text().contains(char::is_numeric) || cell.text().contains(['(', '月']);
        dates::month_named(words(&cell.text()).first().filter(|_| is_name)?)
    };
    let cells: Vec<&Cell> = cells.take(60).collect();
    let found = |month: &dyn Fn(&Cell) -> Option<u32>| {
        cells.iter().enumerate().filter_map(|(place, cell)| Some((place, month(cell)?))).collect::<Vec<_>>()
    };
    let is_in_turn = |run: &[(usize, u32)]| run.windows(2).all(|pair| pair[1].1 == pair[0].1 % 12 + 1);
    // Names may have other columns, such as flags, between them. Numbers must stand together, and in turn.
    let (names, numbers) = (found(&named), found(&axis::month));
    let by_name = names.windows(12).find(|run| (1..=12).all(|month| run.iter().any(|(_, own)| *own == month)));
    let run = by_name.or_else(|| numbers.windows(12).find(|run| is_in_turn(run) && run[11].0 == run[0].0 + 11))?;
    let start = if is_in_turn(run) { run[0].1 } else { 1 };
    Some(Months {
        places: std::array::from_fn(|cell| run[cell].0),
        start,
        offsets: std::array::from_fn(|cell| (run[cell].1 + 12 - start) % 12),
    })
}

/// Where 31 headings count the days, as in 1, 2, 3 or Flow01, Flow02, Flow03.
fn run_of_days(row: &Row) -> Option<usize> {
    let parts = |cell: &Cell| cell.text().chars().partition::<String, _>(char::is_ascii_digit);
    let headings: Vec<(String, String)> = row.cells.iter().take(200).map(parts).collect();
    headings
        .windows(31)
        .position(|run| run.iter().zip(1..).all(|((digits, rest), day)| digits.parse() == Ok(day) && *rest == run[0].1))
}

fn days_across<'a>(grid: &'a Grid, heading: usize, first: usize, options: &Options) -> Result<Found<'a>> {
    let labels =
        |row: &Row| Row { cells: row.cells.iter().take(first).cloned().chain([Cell::Number(0.5)]).collect(), ..*row };
    let mut rows: Vec<Row> = grid.rows[heading..].iter().map(labels).collect();
    rows[0].cells.pop();
    let Some(axis) = axis::find(&Grid { rows, separator: grid.separator }, options)? else { return Ok(None) };
    let revision = revision_column(&grid.rows[heading].cells.iter().map(Cell::text).collect::<Vec<_>>());
    let mut list = Vec::new();
    for (row, month) in axis.rows.iter().map(|(index, date)| (&grid.rows[heading + index], date)) {
        let revision = revision.and_then(|column| row.get(column).whole()).unwrap_or(0);
        let day = |day: u32| {
            Some(Reading {
                line: row.line,
                date: Some(moment(month.year(), month.month(), day, 0)?),
                cell: row.get(first + day as usize - 1),
                revision,
            })
        };
        list.extend((1..=31).filter_map(day));
    }
    Ok(Some((list, axis.notes)))
}

/// A row's or column's year, and whether its label spans two, as 2014-15 does.
fn year_label(cell: &Cell) -> Option<(i32, bool)> {
    let text = cell.text();
    let text = text.trim_start_matches("WY").trim_end_matches(['*', '年']).trim();
    let (first, second) =
        text.split_once(['-', '/', '\u{2013}']).map_or((text, None), |(first, second)| (first, Some(second)));
    let year = axis::year(&Cell::Text(first.into()))? as i32;
    second
        .is_none_or(|second| second.parse::<i32>().is_ok_and(|second| second % 100 == (year + 1) % 100))
        .then_some((year, second.is_some()))
}

/// The date of the month `offset` months into a labelled year that starts with `month`.
fn in_year(
    label: (i32, bool),
    month: u32,
    offset: u32,
    day: u32,
    is_named_by_end: bool,
) -> Option<chrono::NaiveDateTime> {
    let first_year = label.0 - i32::from(month > 1 && is_named_by_end && !label.1);
    moment(first_year + ((month - 1 + offset) / 12) as i32, (month - 1 + offset) % 12 + 1, day, 0)
}

/// Whether a year that does not start in January bears the number of the calendar year it ends in.
pub fn is_named_by_end(above: &[Row], month: u32, label: (i32, bool), options: &Options) -> Result<bool> {
    let is_water_year = || month == 10 && above.iter().any(|row| mentions(&row.text(), axis::WATER_YEAR));
    match options.year_label.as_deref() {
        Some(word) => Ok(word == "end"),
        None if month == 1 || label.1 || is_water_year() => Ok(true),
        None => ask(
            "year_label",
            format!(
                "These years do not start in January. Is {} the calendar year in which one starts, or ends?",
                label.0
            ),
            ["start", "end"],
        ),
    }
}

/// Rows are years; or they are days, of a year given beside them or in a title above.
fn months_across<'a>(grid: &'a Grid, heading: usize, months: &Months, options: &Options) -> Result<Found<'a>> {
    let (Months { places, start: month, offsets }, first) = (*months, months.places[0]);
    let titled =
        |row: &Row| words(&row.text()).iter().rev().find_map(|word| year_label(&Cell::Text(word.as_str().into())));
    let mut title = grid.rows[..=heading].iter().rev().find_map(titled);
    let is_day = |cell: &Cell| cell.whole().filter(|day| (1..=31).contains(day));
    let has_days = first > 0
        && grid.rows[heading + 1..]
            .iter()
            .take(28)
            .zip(1..)
            .filter(|(row, day)| is_day(row.get(first - 1)) == Some(*day))
            .count()
            == 28;
    let (mut list, mut by_end) = (Vec::new(), None);
    for row in &grid.rows[heading + 1..] {
        // The year is before the months, or else alone after them.
        let own = if first > 0 {
            row.cells.iter().take(first).find_map(year_label)
        } else {
            row.cells.last().filter(|_| row.cells.len() > 12).and_then(year_label)
        };
        let (label, day) = match (has_days, is_day(row.get(first.saturating_sub(1)))) {
            (true, Some(day)) if own.or(title).is_some() => (own.or(title), day),
            (true, Some(_)) => {
                return fault("The table gives days and months, but no year. Put the year in a line above it.");
            }
            (true, None) => {
                title = if row.filled() < 8 { titled(row).or(title) } else { own.or(title) };
                continue;
            }
            (false, _) => (own, 1),
        };
        let Some(label) = label.filter(|_| !row.is_comment) else { continue };
        let cells = places.into_iter().map(|column| row.get(column));
        // Spaces cannot mark an empty cell, so a short row's months are unknown unless it ends the table.
        let is_short = row.cells.len() <= places[11] && cells.clone().any(numbers::is_number);
        if grid.separator == Some(b' ') && is_short && (has_days || list.is_empty()) {
            return fault(format!(
                "Line {} has fewer than twelve values, and spaces do not show which are missing. Mark them, as with NA.",
                row.line
            ));
        }
        let by_end = *by_end.get_or_insert(is_named_by_end(&grid.rows[..=heading], month, label, options)?);
        let reading = |(cell, offset)| {
            Some(Reading { line: row.line, date: Some(in_year(label, month, offset, day, by_end)?), cell, revision: 0 })
        };
        list.extend(cells.zip(offsets).filter_map(reading));
    }
    Ok(Some((list, Vec::new())))
}

/// Columns are years, and the twelve rows under them are months.
fn years_across<'a>(grid: &'a Grid, heading: usize, options: &Options) -> Result<Found<'a>> {
    let years: Vec<(usize, (i32, bool))> =
        grid.rows[heading].cells.iter().enumerate().filter_map(|(c, cell)| Some((c, year_label(cell)?))).collect();
    let Some(&(first, label)) = years.first().filter(|(first, _)| *first > 0) else { return Ok(None) };
    let rows = &grid.rows[heading + 1..];
    let is_heading = !numbers::is_number(grid.rows[heading].get(first - 1))
        && axis::month(grid.rows[heading].get(first - 1)).is_none();
    let Some(Months { start: month, offsets, .. }) =
        run_of_months(rows.iter().take(12).map(|row| row.get(first - 1))).filter(|_| is_heading)
    else {
        return Ok(None);
    };
    let by_end = is_named_by_end(&grid.rows[..=heading], month, label, options)?;
    let year = |&(column, label): &(usize, (i32, bool))| {
        rows.iter().zip(offsets).map(move |(row, offset)| Reading {
            line: row.line,
            date: in_year(label, month, offset, 1, by_end),
            cell: row.get(column),
            revision: 0,
        })
    };
    Ok(Some((years.iter().flat_map(year).collect(), Vec::new())))
}
