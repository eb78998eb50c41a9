//! Finds the columns that date a table's rows, and the rows that belong to the table.

use crate::engine::import::dates::{self, Stamp};
use crate::engine::import::grid::{Cell, Grid, Row, mentions};
use crate::engine::import::{Options, Result, fault, numbers};
use chrono::{NaiveDateTime, TimeDelta};

const DATE: &[&str] =
    &["date*", "time*", "day", "month", "period", "datum", "data", "fecha", "serial", "yyyy*", "日期*", "时间*"];
pub const YEAR: &[&str] = &["year", "yr", "yyyy", "yy", "wy", "jahr", "ano", "año", "anno", "année", "annee", "年*"];
pub const WATER_YEAR: &[&str] = &["wy", "water year*", "wateryear*", "water_year*"];
pub const MONTH: &[&str] = &["month", "mon", "mo", "mm", "monat", "mes", "mês", "mese", "mois", "月*"];
const DAY: &[&str] = &["day", "dd", "dy", "tag", "dia", "día", "giorno", "jour", "日"];
const DAY_OF_YEAR: &[&str] = &["doy", "julian*", "jday", "yday"];
const HOUR: &[&str] = &["hour", "hr", "hh", "time", "stunde", "hora", "heure", "时"];

/// Dates are looked for in this many columns from the left.
const COLUMNS_SEARCHED: usize = 40;

/// A table's dated rows.
pub struct Axis {
    /// Each row's place in the grid, and its date.
    pub rows: Vec<(usize, NaiveDateTime)>,
    /// The columns that the dates were read from.
    pub columns: Vec<usize>,
    pub header: Vec<String>,
    /// How many rows lie above the header.
    pub preamble: usize,
    pub notes: Vec<String>,
}

/// One way to date rows.
struct Dating {
    stamps: Vec<(usize, Stamp)>,
    columns: Vec<usize>,
}

pub fn year(cell: &Cell) -> Option<u32> {
    cell.whole().filter(|year| (1_700..2_300).contains(year))
}

pub fn month(cell: &Cell) -> Option<u32> {
    cell.whole().filter(|month| (1..=12).contains(month)).or_else(|| dates::month_named(&cell.text()))
}

fn dating(grid: &Grid, columns: Vec<usize>, mut read: impl FnMut(&Row) -> Option<Stamp>) -> Option<Dating> {
    let rows = grid.rows.iter().enumerate().filter(|(_, row)| !row.is_comment);
    let stamps: Vec<_> = rows.filter_map(|(index, row)| Some((index, read(row)?))).collect();
    (!stamps.is_empty()).then_some(Dating { stamps, columns })
}

/// `None` where no column, or set of columns, dates the rows.
pub fn find(grid: &Grid, options: &Options) -> Result<Option<Axis>> {
    let columns = || 0..grid.width().min(COLUMNS_SEARCHED);
    let with_numbers =
        grid.rows.iter().filter(|row| !row.is_comment && row.cells.iter().any(numbers::is_number)).count();
    let written = columns().filter_map(|c| dating(grid, vec![c], |row| Stamp::parse(row.get(c))));
    let numbered = columns().take(6).filter_map(|c| numbered(grid, c));
    // A date that is the same in every row is that of the export.
    let varies = |dating: &Dating| {
        dating.stamps.len() == 1 || dating.stamps.iter().any(|(_, stamp)| *stamp != dating.stamps[0].1)
    };
    let mut datings: Vec<Dating> =
        written.chain(split(grid)).chain(numbered).filter(|dating| 3 * dating.stamps.len() >= with_numbers).collect();
    let most = datings.iter().map(|dating| dating.stamps.len()).max().unwrap_or(0);
    datings.retain(|dating| 10 * dating.stamps.len() >= 8 * most);
    datings.sort_by_key(|dating| !varies(dating));
    let Some(mut dating) = datings.into_iter().next() else { return Ok(None) };

    let mut notes = Vec::new();
    keep_the_table(grid, &mut dating, &mut notes)?;
    let first = dating.stamps[0].0;
    let (mut header, preamble) = grid.header(first);
    to_calendar_years(grid, &mut dating, options, &mut notes)?;
    if let Some(column) = add_time_of_day(grid, &mut dating, &header, &mut notes) {
        // Some exports split the date from the time, under one heading for both.
        if !header.is_empty()
            && grid.rows[first].cells.len() == header.len() + 1
            && *grid.rows[first].get(header.len()) != Cell::Empty
        {
            header.insert(column.min(header.len()), "time".into());
        }
        dating.columns.push(column);
    }
    let by_line: Vec<_> = dating.stamps.iter().map(|(index, stamp)| (grid.rows[*index].line, *stamp)).collect();
    let rows =
        dating.stamps.iter().map(|(index, _)| *index).zip(dates::resolve(&by_line, options, &mut notes)?).collect();
    Ok(Some(Axis { rows, columns: dating.columns, header, preamble: preamble.len(), notes }))
}

/// Dates written as plain numbers: 20150331, or Excel's serial numbers. They must run one way, as measurements do not.
fn numbered(grid: &Grid, c: usize) -> Option<Dating> {
    let serial =
        |row: &Row| row.get(c).text().replace(',', ".").parse().ok().and_then(dates::from_serial).map(Stamp::of);
    let number = |index: usize| grid.rows[index].get(c).text().replace(',', ".").parse::<f64>().unwrap_or(0.0);
    let steps = |dating: &Dating| {
        dating.stamps.windows(2).map(|pair| number(pair[1].0) - number(pair[0].0)).collect::<Vec<_>>()
    };
    let is_named = |dating: &Dating| grid.header(dating.stamps[0].0).0.get(c).is_some_and(|name| mentions(name, DATE));
    let has_company = |dating: &Dating| dating.stamps.iter().any(|(index, _)| grid.rows[*index].filled() > 1);
    let runs_one_way =
        |dating: &Dating| [1.0, -1.0].iter().any(|way| steps(dating).iter().all(|step| way * step >= 0.0));
    let compact = dating(grid, vec![c], |row| Stamp::compact(&row.get(c).text()))
        .filter(|d| has_company(d) && (is_named(d) || runs_one_way(d)));
    compact.or_else(|| {
        let dating = dating(grid, vec![c], serial).filter(has_company)?;
        let is_step = |step: &&f64| {
            [1.0 / 24.0, 1.0, 7.0].iter().any(|usual| (step.abs() - usual).abs() < 1e-3)
                || (28.0..=31.0).contains(&step.abs())
        };
        let (steps, least) = (steps(&dating), if is_named(&dating) { 2_300.0 } else { 10_000.0 });
        let is_regular = !steps.is_empty()
            && 10 * steps.iter().filter(is_step).count() >= if is_named(&dating) { 3 } else { 9 } * steps.len();
        (is_regular && dating.stamps.iter().any(|(index, _)| number(*index) > least)).then_some(dating)
    })
}

/// Dates split over columns, known by their headings or, with none, by standing first as year, month and day.
fn split(grid: &Grid) -> Option<Dating> {
    let first = grid
        .rows
        .iter()
        .position(|row| !row.is_comment && row.filled() > 2 && row.cells.iter().any(|cell| year(cell).is_some()))?;
    let header = grid.header(first).0;
    let named = |stems: &[&str]| {
        header.iter().position(|name| mentions(name, stems) && !name.contains(['(', '/', '[']) && name.len() < 16)
    };
    let (y, m, d) = match (named(YEAR), named(MONTH), named(DAY_OF_YEAR)) {
        (Some(y), Some(m), _) => (y, m, named(DAY)),
        (Some(y), None, day) => {
            let passes_a_month =
                |d: &usize| grid.rows.iter().any(|row| row.get(*d).whole().is_some_and(|day| day > 31));
            let d = day.or(named(DAY).filter(passes_a_month))?;
            let date = |row: &Row| {
                Some(
                    dates::moment(year(row.get(y))? as i32, 1, 1, 0)?
                        + TimeDelta::days(row.get(d).whole().filter(|day| (1..=366).contains(day))? as i64 - 1),
                )
            };
            return dating(grid, vec![y, d], |row| date(row).map(Stamp::of));
        }
        _ => {
            let y = grid.rows[first].cells.iter().position(|cell| year(cell).is_some())?;
            let rows = || grid.rows[first..].iter().filter(|row| year(row.get(y)).is_some());
            let has_days = rows().all(|row| row.get(y + 2).whole().is_some_and(|day| (1..=31).contains(&day)))
                && grid.rows[first].cells.len() > y + 3;
            rows().all(|row| month(row.get(y + 1)).is_some()).then_some((y, y + 1, has_days.then_some(y + 2)))?
        }
    };
    // A year or month may be written once, for all the rows under it.
    let (mut last_year, mut last_month) = (None, None);
    let carried = |last: &mut Option<u32>, cell: &Cell, read: fn(&Cell) -> Option<u32>| {
        if *cell == Cell::Empty { *last } else { Some(*last.insert(read(cell)?)) }
    };
    dating(grid, [y, m].into_iter().chain(d).collect(), |row| {
        let month = if d.is_some() { carried(&mut last_month, row.get(m), month) } else { month(row.get(m)) };
        Some(Stamp::known(
            carried(&mut last_year, row.get(y), year)?,
            month?,
            d.map_or(Some(1), |d| row.get(d).whole())?,
        ))
    })
}

/// Where a year's column counts water years, which run on from December to January, moves each row to its calendar year.
fn to_calendar_years(grid: &Grid, dating: &mut Dating, options: &Options, notes: &mut Vec<String>) -> Result<()> {
    let (first, parts) = (dating.stamps[0].0, |stamp: &Stamp| stamp.ordered("ymd"));
    let &[y, m, ..] = dating.columns.as_slice() else { return Ok(()) };
    let pairs = || dating.stamps.windows(2).map(|pair| (parts(&pair[0].1), parts(&pair[1].1)));
    let header = grid.header(first).0;
    let is_named = header.get(y).is_some_and(|name| mentions(name, WATER_YEAR))
        && header.get(m).is_some_and(|name| mentions(name, MONTH));
    let runs_on = pairs().any(|(a, b)| a[0] == b[0] && (a[1], b[1]) == (12, 1));
    let at_new_label = pairs().find(|(a, b)| b[0] == a[0] + 1 && b[1] == a[1] + 1).map(|(_, b)| b[1]);
    let [label, first_month, _] = parts(&dating.stamps[0].1);
    let Some(start) = at_new_label.filter(|_| runs_on).or(is_named.then_some(10)).or(runs_on.then_some(first_month))
    else {
        return Ok(());
    };
    let by_end =
        crate::engine::import::wide::is_named_by_end(&grid.rows[..first], start, (label as i32, false), options)?;
    for (_, stamp) in &mut dating.stamps {
        let [year, month, day] = parts(stamp);
        *stamp = Stamp::known(year + u32::from(month < start) - u32::from(by_end && start > 1), month, day);
    }
    notes.push(format!("The years are taken to start in month {start}."));
    Ok(())
}

/// Leaves out dated lines that lie apart from the table and are not shaped like its rows, as in a station's history.
fn keep_the_table(grid: &Grid, dating: &mut Dating, notes: &mut Vec<String>) -> Result<()> {
    let column = dating.columns[0];
    let blocks: Vec<&[(usize, Stamp)]> = dating.stamps.chunk_by(|a, b| a.0 + 1 == b.0).collect();
    let main = blocks.iter().copied().max_by_key(|block| block.len()).unwrap_or_default();
    let is_timed =
        |block: &[(usize, Stamp)]| block.iter().any(|(index, _)| grid.rows[*index].get(column).text().contains(':'));
    let has_values = |row: &Row| {
        row.cells.iter().enumerate().any(|(c, cell)| !dating.columns.contains(&c) && numbers::is_number(cell))
    };
    let is_labelled = |block: &[(usize, Stamp)]| {
        block[0].0.checked_sub(1).is_some_and(|above| grid.rows[above].get(0).text().ends_with(':'))
    };
    let main_is_timed = is_timed(main);
    let belongs = |block: &&[(usize, Stamp)]| {
        let is_like = is_timed(block) == main_is_timed && block.iter().any(|(index, _)| has_values(&grid.rows[*index]));
        block[0].0 == main[0].0 || (is_like && !(block[0].0 < main[0].0 && is_labelled(block) && block.len() < 10))
    };
    let (kept, left): (Vec<_>, Vec<_>) = blocks.into_iter().partition(belongs);
    if !left.is_empty() {
        let lines: Vec<String> =
            left.concat().iter().take(6).map(|(index, _)| grid.rows[*index].line.to_string()).collect();
        notes.push(format!("Dated lines outside the table were left out: {}.", lines.join(", ")));
    }
    let kept = kept.concat();
    // A row of values among or next to the others whose date cannot be read must not vanish.
    let (first, last) = (kept[0].0, kept[kept.len() - 1].0);
    for index in (first..=last + 1).filter(|index| kept.binary_search_by_key(index, |(index, _)| *index).is_err()) {
        let Some(row) = grid.rows.get(index).filter(|row| !row.is_comment && has_values(row)) else { continue };
        let text = row.get(column).text();
        let is_mistyped = text.starts_with(|c: char| c.is_ascii_digit())
            && dating.columns.len() == 1
            && year(row.get(column)).is_none();
        if is_mistyped && Stamp::parse(row.get(column)).is_none() {
            return fault(format!("Line {}: \"{text}\" is not a date that can be read.", row.line));
        } else if notes.len() < 5 {
            notes.push(format!("Line {} has numbers but no date, and was left out.", row.line));
        }
    }
    dating.stamps = kept;
    Ok(())
}

/// Takes the time from a column of its own: one written as a time, or, where dates repeat, hours or hhmm.
fn add_time_of_day(grid: &Grid, dating: &mut Dating, header: &[String], notes: &mut Vec<String>) -> Option<usize> {
    let next = dating.columns.iter().max()? + 1;
    let column = header
        .iter()
        .enumerate()
        .position(|(c, name)| mentions(name, HOUR) && !dating.columns.contains(&c) && !name.contains('/'))
        .unwrap_or(next);
    let cells = || dating.stamps.iter().map(|(index, _)| grid.rows[*index].get(column));
    let repeats = 2 * dating.stamps.windows(2).filter(|pair| pair[0].1 == pair[1].1).count() >= dating.stamps.len();
    let is_hhmm = cells().any(|cell| cell.whole().is_some_and(|number| number > 24));
    let counted = |number: u32| {
        if is_hhmm {
            (number <= 2_400 && number % 100 < 60).then(|| number / 100 * 3_600 + number % 100 * 60)
        } else {
            Some(number * 3_600)
        }
    };
    let has_other_values =
        dating.stamps.iter().any(|(index, _)| grid.rows[*index].cells.iter().skip(column + 1).any(numbers::is_number));
    let time = |cell: &Cell| {
        dates::time_of_day(&cell.text())
            .or_else(|| cell.whole().filter(|_| repeats && has_other_values).and_then(counted))
    };
    let mut times: Vec<u32> = cells().map(time).collect::<Option<_>>()?;
    if times.contains(&86_400) && times.iter().all(|seconds| *seconds >= 3_600) {
        times.iter_mut().for_each(|seconds| *seconds -= 3_600);
        notes.push("Hours run from 1 to 24, so each is taken to name the end of its hour.".into());
    }
    dating.stamps.iter_mut().zip(times).for_each(|((_, stamp), seconds)| stamp.seconds = Some(seconds));
    Some(column)
}
