//! Numbers, with either decimal mark and any thousands mark, and the ways people write that one is missing.

use super::grid::{Cell, Grid};
use super::{Options, Result, ask, fault};
use crate::engine::scenario::limits;

/// Numbers that agencies write for "no value".
const SENTINELS: [f64; 11] =
    [-99.9, -99.99, -999.0, -999.9, -999.99, -9_999.0, -9_999.9, -99_999.0, -999_999.0, 99_999.0, 999_999.0];

/// Reads a number whose decimal mark is `decimal`. The other mark, a space or an apostrophe may set off thousands.
fn parse(text: &str, decimal: char) -> Option<f64> {
    // An estimate may be flagged, as in 12.5e or 12.5*.
    let text = text.strip_suffix(['*', 'e', 'E']).unwrap_or(text).trim_end();
    let bracketed = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
    let negative = bracketed.or(text.strip_prefix(['-', '\u{2212}', '\u{2013}'])).or(text.strip_suffix('-'));
    let text = negative.unwrap_or(text.strip_prefix('+').unwrap_or(text)).trim();
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}']).collect();
    let is_grouped = match groups.as_slice() {
        [first, middle @ .., last] => {
            let is_indian = first.len() < 3 && middle.iter().all(|group| group.len() == 2) && whole.contains(',');
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && (is_indian || middle.iter().all(|group| group.len() == 3))
        }
        _ => !(whole.is_empty() && fraction.is_empty()),
    };
    let is_digits = groups.iter().chain([&fraction]).all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    let size: f64 =
        (is_grouped && is_digits).then(|| format!("0{}.{fraction}0e{exponent}", groups.concat()))?.parse().ok()?;
    Some(if negative.is_some() { 0.0 - size } else { size })
}

/// Whether a cell is a number under either decimal mark.
pub fn is_number(cell: &Cell) -> bool {
    match cell {
        Cell::Number(_) => true,
        Cell::Text(text) => text.len() < 64 && (parse(text, '.').is_some() || parse(text, ',').is_some()),
        _ => false,
    }
}

/// Whether a cell stands for no value: blank, or a word or mark with no digit in it.
pub fn is_missing(cell: &Cell) -> bool {
    match cell {
        Cell::Empty => true,
        Cell::Text(text) => text.starts_with('#') || !text.contains(|c: char| c.is_numeric()),
        _ => false,
    }
}

/// The decimal mark that some cells prove, by holding a number that the other mark cannot read.
fn proven_mark<'a>(cells: impl Iterator<Item = &'a Cell>) -> Option<char> {
    let mut votes = [0, 0];
    for cell in cells {
        if let Cell::Text(text) = cell {
            let (point, comma) = (parse(text, '.').is_some(), parse(text, ',').is_some());
            votes[usize::from(comma)] += usize::from(point != comma);
        }
    }
    (votes != [0, 0]).then_some(if votes[1] > votes[0] { ',' } else { '.' })
}

/// The decimal mark of a column. Where every value looks like 1,234, the rest of the table or the separator decides.
fn decimal_mark(cells: &[(usize, &Cell)], grid: &Grid, options: &Options) -> Result<char> {
    if let Some(word) = &options.decimal {
        return Ok(if word == "comma" { ',' } else { '.' });
    }
    let texts =
        || cells.iter().filter_map(|(line, cell)| if let Cell::Text(text) = cell { Some((line, text)) } else { None });
    let unclear =
        texts().find(|(_, text)| parse(text, '.').zip(parse(text, ',')).is_some_and(|(point, comma)| point != comma));
    let lines = cells.iter().map(|(line, _)| *line);
    let lines = lines.clone().min().unwrap_or(0)..=lines.max().unwrap_or(0);
    let table = grid.rows.iter().filter(|row| lines.contains(&row.line)).take(2_000).flat_map(|row| &row.cells);
    let proven = proven_mark(cells.iter().map(|(_, cell)| *cell)).or_else(|| unclear.and_then(|_| proven_mark(table)));
    let (Some((line, text)), None) = (unclear, proven) else { return Ok(proven.unwrap_or('.')) };
    // Values such as 850 beside values such as 1,234 suggest thousands.
    let has_plain = texts().any(|(_, text)| text.parse::<i32>().is_ok_and(|number| number != 0));
    match (text.contains(','), grid.separator) {
        (true, Some(b';')) if !has_plain => Ok(','),
        (true, separator) if has_plain && separator != Some(b';') => Ok('.'),
        (false, separator) if separator == Some(b',') || (!has_plain && separator != Some(b';')) => Ok('.'),
        _ => ask(
            "decimal",
            format!(
                "Line {line}: in \"{text}\" the mark could set off decimals or thousands. Which is the decimal mark?"
            ),
            ["point", "comma"],
        ),
    }
}

/// A column's values, each given with its line. What is taken as missing, beyond blanks, goes into `notes`.
pub fn read(
    cells: &[(usize, &Cell)],
    grid: &Grid,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Vec<Option<f64>>> {
    let decimal = decimal_mark(cells, grid, options)?;
    let mut marks: Vec<String> = Vec::new();
    let mut value = |(line, cell): &(usize, &Cell)| {
        if is_missing(cell) {
            marks.extend(Some(cell.text()).filter(|mark| !mark.is_empty() && marks.len() < 5 && !marks.contains(mark)));
            return Ok(None);
        }
        let number = if let Cell::Number(number) = cell { Some(*number) } else { parse(&cell.text(), decimal) };
        match number.filter(|number| number.abs() <= limits::MAGNITUDE) {
            None => fault(format!(
                "Line {line}: \"{}\" is not a number that can be read (the decimal mark is \"{decimal}\").",
                cell.text()
            )),
            number => Ok(number),
        }
    };
    let mut values = cells.iter().map(&mut value).collect::<Result<Vec<_>>>()?;
    // A sentinel is one only where it stands well apart from the real values.
    let real = || values.iter().flatten().filter(|value| !SENTINELS.contains(value));
    let (least, most) = real().fold((0.0_f64, 0.0_f64), |(least, most), value| (least.min(*value), most.max(*value)));
    for sentinel in SENTINELS.into_iter().filter(|sentinel| *sentinel < 2.0 * least || *sentinel > 2.0 * most) {
        if values.contains(&Some(sentinel)) {
            values.iter_mut().for_each(|value| *value = value.filter(|value| *value != sentinel));
            marks.push(sentinel.to_string());
        }
    }
    if !marks.is_empty() {
        notes.push(format!("Read as missing: \"{}\".", marks.join("\", \"")));
    }
    Ok(values)
}
