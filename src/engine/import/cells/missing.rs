//! The ways people write that a value is missing: words, marks, and numbers that no measurement could be.

use super::numbers;
use crate::engine::import::grid::Cell;
use crate::engine::import::words::{MISSING, mentions};

const USUAL_MARKS: [&str; 10] = ["na", "n/a", "nan", "null", "none", "nil", "missing", "nd", "n.d.", "n.a."];

/// Numbers that agencies write for "no value".
const USUAL_NUMBERS: [f64; 11] =
    [-99.9, -99.99, -999.0, -999.9, -999.99, -9_999.0, -9_999.9, -99_999.0, -999_999.0, 99_999.0, 999_999.0];

/// A number this large is a fill value, as in netCDF.
const FILL_VALUE: f64 = 1e20;

/// Whether a cell can stand for no value: it is blank, or a word or mark with no digit in it.
pub fn is_missing(cell: &Cell) -> bool {
    match cell {
        Cell::Empty | Cell::Formula => true,
        Cell::Text(text) => text.starts_with('#') || !text.contains(char::is_numeric),
        _ => false,
    }
}

/// Whether a cell can stand for nothing else.
pub fn is_usual_mark(cell: &Cell) -> bool {
    match cell {
        Cell::Empty => true,
        Cell::Text(text) => {
            (text.starts_with('#') && text.len() < 9 && !text.contains(char::is_lowercase))
                || !text.contains(char::is_alphanumeric)
                || USUAL_MARKS.iter().any(|mark| text.eq_ignore_ascii_case(mark))
        }
        _ => false,
    }
}

/// The numbers that some lines call the mark for no value, as "missing = -777" does.
pub fn declared<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<f64> {
    let in_line = |line: &str| {
        let spaced = line.replace('-', " -");
        let runs = spaced.split(|c: char| !c.is_ascii_digit() && !"-.,".contains(c));
        let found = runs.filter_map(|run| numbers::roughly(&Cell::from_text(run.trim_end_matches(['.', ',']))));
        // "3 missing days" and "gaps in 2015-03" name no mark.
        let is_dated = |number: &f64| line.contains(&format!("0{}", -number)) || line.matches('-').count() > 2;
        found.filter(|number| (*number < 0.0 && !is_dated(number)) || is_one_digit(*number, 3)).collect::<Vec<_>>()
    };
    lines.filter(|line| mentions(line, MISSING)).flat_map(in_line).collect()
}

/// Whether a number is one digit written at least so many times, as 999.9 is.
fn is_one_digit(number: f64, times: usize) -> bool {
    let digits: Vec<u8> = number.to_string().bytes().filter(u8::is_ascii_digit).collect();
    digits.len() >= times && digits.iter().all(|digit| *digit == digits[0])
}

/// Numbers in a series that are not like the rest.
#[derive(Debug, Default, PartialEq)]
pub struct Outliers {
    /// Those that stand for no value.
    pub marks: Vec<f64>,
    /// Those that may, each with how often it comes.
    pub doubtful: Vec<(f64, usize)>,
}

/// A price may well lie at a floor or a cap, so only the usual marks are marks among prices.
pub fn outliers(values: impl Iterator<Item = f64>, is_price: bool) -> Outliers {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let mut counted: Vec<(f64, usize)> = sorted.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect();
    let is_usual = |value: f64| USUAL_NUMBERS.contains(&value) || value.abs() >= FILL_VALUE;
    let real = counted.iter().map(|(value, _)| *value).filter(|value| !is_usual(*value));
    let (least, most) = real.fold((0.0_f64, 0.0_f64), |(least, most), value| (least.min(value), most.max(value)));
    let mut found = Outliers::default();
    let stands_apart = |value: f64| value < 2.0 * least || value > 2.0 * most || value.abs() >= FILL_VALUE;
    counted.retain(|(value, _)| {
        let is_mark = is_usual(*value) && stands_apart(*value);
        found.marks.extend(is_mark.then_some(*value));
        !is_mark
    });

    // Two marks may be in use, as for "not measured" and "not valid".
    for low in [2, 1] {
        let Some((lowest, [(next, _), .., (highest, _)])) = counted.split_at_checked(low) else { continue };
        let is_far = |value: f64| value < 0.0 && next - value > 3.0 * (highest - next) && value < 5.0 * next.min(0.0);
        let is_mark = |&(value, count): &(f64, usize)| {
            let is_spelt_so = is_one_digit(value, 3) && value <= -99.0 && *next >= 0.0;
            let is_repeated = count > 1 || is_one_digit(value, 2);
            (is_spelt_so || is_far(value) && is_repeated) && !is_price
        };
        if lowest.iter().all(is_mark) {
            found.marks.extend(counted.drain(..low).map(|(value, _)| value));
            break;
        }
    }
    if let [(lowest, _), .., (next, _), (value, count)] = counted[..]
        && next > lowest
        && value - next > 9.0 * (next - lowest).max(next.abs())
    {
        if is_one_digit(value, 4) && !is_price {
            found.marks.push(value);
            counted.pop();
        } else if count > 1 {
            found.doubtful.push((value, count));
        }
    }
    if let [(value, count), (next, _), _, .., (highest, _)] = counted[..] {
        let is_alone_below_zero = value < 0.0 && next >= 0.0 && (count > 1 || is_one_digit(value, 2));
        if is_alone_below_zero || count > 1 && next - value > 3.0 * (highest - next) {
            found.doubtful.push((value, count));
        }
    }
    found.doubtful.extend(counted.iter().filter(|(value, count)| is_usual(*value) && *count > 1));
    found.doubtful.dedup();
    found
}
