//! Reads a run of cells as numbers: settles their decimal mark, and which of them stand for no value.

use super::account::Account;
use super::cells::missing::{self, is_missing};
use super::cells::numbers::parse;
use super::error::{Result, ask, fault};
use super::grid::{Cell, Grid};
use super::options::Options;
use crate::engine::scenario::limits;

/// The answer that no number stands for a missing value.
const NO_MARK: &str = "none";

/// The decimal mark is settled by this many cells that prove it.
const VOTES: usize = 500;

/// Most words that a note lists as read as missing.
const MARKS_LISTED: usize = 6;

/// A cell, with its line.
pub type Placed<'a> = (usize, &'a Cell);

/// The decimal mark that some cells prove, by holding a number that the other mark cannot read.
fn proven_mark<'a>(cells: impl Iterator<Item = &'a Cell>) -> Option<char> {
    let texts = cells.filter_map(|cell| if let Cell::Text(text) = cell { Some(text) } else { None });
    let readable = texts
        .filter(|text| text.contains(['.', ',']))
        .map(|text| (parse(text, '.').is_some(), parse(text, ',').is_some()));
    let commas: Vec<bool> =
        readable.filter(|(point, comma)| point != comma).map(|(_, comma)| comma).take(VOTES).collect();
    (!commas.is_empty())
        .then(|| if 2 * commas.iter().filter(|is_comma| **is_comma).count() > commas.len() { ',' } else { '.' })
}

/// The decimal mark of a column. Where every value looks like 1,234, the rest of the table or the separator decides.
fn decimal_mark(cells: &[Placed], grid: &Grid, options: &Options, account: &mut Account) -> Result<char> {
    let texts =
        || cells.iter().filter_map(|(line, cell)| if let Cell::Text(text) = cell { Some((line, text)) } else { None });
    let marked = || texts().filter(|(_, text)| text.contains(['.', ',']));
    if marked().next().is_some() {
        account.uses("decimal");
    }
    if let Some(word) = &options.decimal {
        return Ok(if word == "comma" { ',' } else { '.' });
    }
    if let Some(proven) = proven_mark(cells.iter().map(|(_, cell)| *cell)) {
        return Ok(proven);
    }
    let is_unclear = |text: &str| parse(text, '.').zip(parse(text, ',')).is_some_and(|(point, comma)| point != comma);
    let Some((line, text)) = marked().find(|(_, text)| is_unclear(text)) else { return Ok('.') };
    let lines = cells.iter().map(|(line, _)| *line);
    let lines = lines.clone().min().unwrap_or(0)..=lines.max().unwrap_or(0);
    let table = grid.rows.iter().filter(|row| lines.contains(&row.line)).take(2_000).flat_map(|row| &row.cells);
    // Values such as 850 beside values such as 1,234 suggest thousands.
    let has_plain = texts().any(|(_, text)| text.parse::<i32>().is_ok_and(|number| number > 0));
    let guess = match (proven_mark(table), text.contains(','), grid.separator) {
        (Some(proven), ..) => return Ok(proven),
        (_, false, Some(b',')) => return Ok('.'),
        (_, true, Some(b';')) if !has_plain => ',',
        (_, true, separator) if has_plain && separator != Some(b';') => '.',
        (_, false, separator) if !has_plain && separator != Some(b';') => '.',
        _ => {
            let question = tr!(
                "Line {line}: in \"{text}\" the mark could set off decimals or thousands. Which is the decimal mark?",
                line,
                text
            );
            return ask("decimal", question, ["point", "comma"]);
        }
    };
    let value = parse(text, guess).unwrap_or_default();
    account.note(tr!(
        "No number shows which the decimal mark is, so \"{text}\" is taken as {value}. If it is not, give --decimal.",
        text,
        value
    ));
    Ok(guess)
}

/// Each cell's number, or `None` for a blank, a word, or a mark that the user gave.
pub fn read(cells: &[Placed], grid: &Grid, options: &Options, account: &mut Account) -> Result<Vec<Option<f64>>> {
    let decimal = decimal_mark(cells, grid, options, account)?;
    let given: Vec<f64> =
        options.missing.iter().filter_map(|mark| parse(mark, '.').or_else(|| parse(mark, ','))).collect();
    let mut marks: Vec<String> = Vec::new();
    let mut value = |(line, cell): &Placed| {
        let number = match cell {
            Cell::Number(number) => Some(*number),
            Cell::Text(text) => parse(text, decimal),
            _ => None,
        };
        let is_given = number.is_some_and(|number| given.contains(&number))
            || !options.missing.is_empty() && options.missing.iter().any(|mark| *mark == cell.text());
        if is_given {
            account.uses("missing");
        } else if number.is_some_and(f64::is_finite) {
            return Ok(number);
        } else if !is_missing(cell) {
            let text = cell.text();
            return fault(tr!(
                "Line {line}: \"{text}\" is not a number that can be read (the decimal mark is \"{decimal}\"). If it stands for no value, say so with --missing.",
                line,
                text,
                decimal
            ));
        }
        let mark = cell.text();
        if **cell == Cell::Formula {
            account.note(tr!("Some cells hold formulas that were never calculated. They are gaps."));
        } else if !mark.is_empty() && marks.len() < MARKS_LISTED && !marks.iter().any(|known| *known == mark) {
            marks.push(mark.into());
        }
        Ok(None)
    };
    let values = cells.iter().map(&mut value).collect::<Result<Vec<_>>>()?;
    if !marks.is_empty() {
        let marks = marks.join("\", \"");
        account.note(tr!("Read as missing: \"{marks}\".", marks));
    }
    Ok(values)
}

/// Turns each value that is a mark into a gap, and counts them.
fn remove(values: &mut [Option<f64>], mark: f64) -> usize {
    values.iter_mut().filter_map(|value| value.take_if(|value| *value == mark)).count()
}

/// Takes out the numbers that stand for no value: those that the lines round the table declare, and those far from the rest.
pub fn drop_marks(
    values: &mut [Option<f64>],
    lines: &[String],
    is_price: bool,
    options: &Options,
    account: &mut Account,
) {
    if options.missing.iter().any(|mark| mark == NO_MARK) {
        return account.uses("missing");
    }
    for mark in missing::declared(lines.iter().map(String::as_str)) {
        match remove(values, mark) {
            0 => {}
            count => {
                account.note(tr!("Read as missing: \"{mark}\" ({count} of the values), as the file says.", mark, count))
            }
        }
    }
    let outliers = missing::outliers(values.iter().flatten().copied(), is_price);
    for mark in outliers.marks {
        let count = remove(values, mark);
        let mark = if mark.abs() > limits::MAGNITUDE { format!("{mark:e}") } else { mark.to_string() };
        account.note(tr!("Read as missing: \"{mark}\" ({count} of the values), which lies far from the rest. To keep it, give --missing none.", mark, count));
    }
    for (value, count) in outliers.doubtful {
        account.note(tr!("{value} comes {count} times, apart from the other values, and was kept. If it stands for no value, give --missing {value}.", value, count));
    }
}

/// Refuses a number too large to work with.
pub fn check_sizes(cells: &[Placed], values: &[Option<f64>]) -> Result<()> {
    match cells.iter().zip(values).find(|(_, value)| value.is_some_and(|value| value.abs() > limits::MAGNITUDE)) {
        Some(((line, cell), _)) => {
            let text: String = cell.text().chars().take(30).collect();
            fault(tr!(
                "Line {line}: \"{text}\" is not a number that can be read: it is past the limit of 1e15.",
                line,
                text
            ))
        }
        None => Ok(()),
    }
}
