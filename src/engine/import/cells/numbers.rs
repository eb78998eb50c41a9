//! Numbers, with either decimal mark and any thousands mark.

use crate::engine::import::grid::Cell;

const THOUSANDS_MARKS: [char; 8] = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// What may follow a number to say that it is estimated, provisional, revised or affected by ice.
const FLAGS: [&str; 12] = ["*", "#", "?", "e", "E", " A", " B", " P", " R", " p", " r", "†"];

/// Reads a number whose decimal mark is `decimal`. The other mark, a space or an apostrophe may set off thousands.
pub fn parse(text: &str, decimal: char) -> Option<f64> {
    if decimal == '.' && is_plain(text, b'.') {
        return text.parse().ok();
    }
    if decimal == ',' && is_plain(text, b',') {
        return text.replace(',', ".").parse().ok();
    }
    if is_date_or_time(text) {
        return None;
    }
    let text = FLAGS.iter().find_map(|flag| text.strip_suffix(flag)).unwrap_or(text).trim_end();
    let bracketed = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
    let negative = bracketed.or(text.strip_prefix(['-', '\u{2212}', '\u{2013}'])).or(text.strip_suffix('-'));
    let text = negative.unwrap_or(text.strip_prefix('+').unwrap_or(text)).trim();
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    if !digits.chars().all(|c| c.is_ascii_digit() || THOUSANDS_MARKS.contains(&c)) {
        return None;
    }
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(THOUSANDS_MARKS).collect();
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
    if !is_grouped || !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let size: f64 = ["0", &groups.concat(), ".", fraction, "0e", exponent].concat().parse().ok()?;
    Some(if negative.is_some() { 0.0 - size } else { size })
}

/// Digits, with at most a minus sign and one decimal mark.
fn is_plain(text: &str, decimal: u8) -> bool {
    let bytes = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let digits = bytes.iter().filter(|byte| byte.is_ascii_digit()).count();
    digits > 0 && (digits == bytes.len() || digits + 1 == bytes.len() && bytes.contains(&decimal))
}

/// A quick sign of the commonest texts that are no numbers.
fn is_date_or_time(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [_, _, _, _, b'-', _, _, b'-', ..]
            | [_, _, b'.', _, _, b'.', ..]
            | [_, _, b':' | b'/', ..]
            | [_, b':' | b'/', ..]
    )
}

/// Whether a text is a number under either decimal mark.
pub fn is_numeral(text: &str) -> bool {
    text.len() < 64
        && !is_date_or_time(text)
        && (is_plain(text, b'.') || is_plain(text, b',') || parse(text, '.').or_else(|| parse(text, ',')).is_some())
}

/// Whether a cell is a number, or a formula for one.
pub fn is_number(cell: &Cell) -> bool {
    match cell {
        Cell::Number(_) | Cell::Formula => true,
        Cell::Text(text) => is_numeral(text),
        _ => false,
    }
}

/// A cell's number, for a guess at what a column is. A lone comma is a decimal mark.
pub fn roughly(cell: &Cell) -> Option<f64> {
    match cell {
        Cell::Number(number) => Some(*number),
        Cell::Text(text) => parse(text, '.').or_else(|| parse(text, ',')),
        _ => None,
    }
}
