//! Text to a grid: finds what separates the fields.

use super::grid::{Cell, Grid, MOST_CELLS, Row};
use super::{Options, Result, ask, dates, fault, numbers};

/// The separators, likeliest first where they fit equally well.
pub const NAMES: [&str; 6] = ["tab", "semicolon", "pipe", "comma", "space", "none"];
const MARKS: [Option<u8>; 6] = [Some(b'\t'), Some(b';'), Some(b'|'), Some(b','), Some(b' '), None];

pub fn split(text: &str, options: &Options) -> Result<Grid> {
    let declared = text.lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep=")?.bytes().next());
    let separator = match NAMES.iter().position(|name| Some(*name) == options.separator.as_deref()) {
        Some(index) => MARKS[index],
        None if declared.is_some() => declared,
        None => detect(text)?,
    };
    let (mut rows, mut count) = (Vec::new(), 0);
    let mut lines = text.lines().enumerate().skip(usize::from(declared.is_some()));
    let mut reader = Fields::new(separator);
    while let Some((index, line)) = lines.next() {
        // A quoted field may run over a few lines. A stray quote must not swallow the rest of the file.
        let is_odd = |line: &str| line.matches('"').count() % 2 == 1;
        let closing = is_odd(line).then(|| lines.clone().take(4).position(|(_, next)| is_odd(next))).flatten();
        let joined = lines
            .by_ref()
            .take(closing.map_or(0, |at| at + 1))
            .fold(line.to_string(), |all, (_, next)| all + " " + next);
        count += 1 + joined.bytes().filter(|byte| Some(*byte) == separator).count();
        if count > MOST_CELLS {
            return fault("The file is past the limit of 12 million cells.");
        }
        rows.extend(Row::new(index + 1, reader.split(&joined)));
    }
    if rows.is_empty() { fault("The file is empty.") } else { Ok(Grid { rows, separator }) }
}

/// Splits single lines.
struct Fields {
    separator: Option<u8>,
    reader: csv_core::Reader,
    buffer: Vec<u8>,
}

impl Fields {
    fn new(separator: Option<u8>) -> Self {
        Self {
            separator,
            reader: csv_core::ReaderBuilder::new().delimiter(separator.unwrap_or(b'\n')).build(),
            buffer: Vec::new(),
        }
    }

    fn split(&mut self, line: &str) -> Vec<Cell> {
        match self.separator {
            None => vec![Cell::from_text(line)],
            Some(b' ') => by_spaces(line),
            Some(mark) if !line.contains('"') => line.split(char::from(mark)).map(Cell::from_text).collect(),
            Some(_) => self.quoted(line.as_bytes()),
        }
    }

    fn quoted(&mut self, mut rest: &[u8]) -> Vec<Cell> {
        use csv_core::ReadFieldResult::{Field, InputEmpty};
        self.reader.reset();
        self.buffer.resize(rest.len() + 1, 0);
        let (mut cells, mut length) = (Vec::new(), 0);
        loop {
            // A space after a separator would hide the quote that follows it.
            if length == 0 && rest.starts_with(b" \"") {
                rest = &rest[1..];
            }
            let (state, read, written) = self.reader.read_field(rest, &mut self.buffer[length..]);
            (rest, length) = (&rest[read..], length + written);
            match state {
                InputEmpty => {}
                Field { .. } => {
                    cells.push(Cell::from_text(&String::from_utf8_lossy(&self.buffer[..std::mem::take(&mut length)])))
                }
                _ => return cells,
            }
        }
    }
}

/// Columns set apart by runs of spaces. Where there are wide gaps, a single space lies within a field.
fn by_spaces(line: &str) -> Vec<Cell> {
    let by = |gap: &str| line.split(gap).map(Cell::from_text).filter(|cell| *cell != Cell::Empty).collect::<Vec<_>>();
    let is_run_of_numbers = |cell: &Cell| matches!(cell, Cell::Text(text) if text.contains(' ') && !is_datum(cell) && text.contains(|c: char| c.is_ascii_digit()) && !text.contains(['(', '[']));
    let wide = by("  ");
    if wide.len() > 1 && !wide.iter().any(is_run_of_numbers) {
        return wide;
    }
    // A unit in brackets belongs to the name before it.
    let mut cells: Vec<Cell> = Vec::new();
    for word in line.split([' ', '\t']).filter(|word| !word.is_empty()) {
        match cells.last_mut() {
            Some(Cell::Text(name)) if word.starts_with(['(', '[']) && name.starts_with(char::is_alphabetic) => {
                *name = format!("{name} {word}").into()
            }
            _ => cells.push(Cell::from_text(word)),
        }
    }
    cells
}

fn is_datum(cell: &Cell) -> bool {
    numbers::is_number(cell) || dates::Stamp::parse(cell).is_some()
}

/// The separator under which most lines fall into dates and numbers.
fn detect(text: &str) -> Result<Option<u8>> {
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| line.contains(|c: char| c.is_ascii_digit()) && !line.starts_with('#'))
        .take(100_000)
        .collect();
    let sample: Vec<&str> =
        lines.iter().step_by(lines.len() / 200 + 1).map(|line| &line[..line.floor_char_boundary(2_000)]).collect();
    let score = |mark: Option<u8>| {
        let mut fields = Fields::new(mark);
        let fits = |line: &&&str| {
            let cells = fields.split(line);
            let data = cells.iter().filter(|cell| is_datum(cell)).count();
            let debris = cells
                .iter()
                .filter(|cell| !is_datum(cell) && cell.text().starts_with(|c: char| c.is_ascii_digit()))
                .count();
            (cells.len() > 1 || mark.is_none()) && data > debris
        };
        sample.iter().filter(fits).count()
    };
    let scores = MARKS.map(score);
    let most = scores.into_iter().max().unwrap_or(0);
    let best = MARKS[scores.iter().position(|score| 10 * score >= 9 * most).unwrap_or(5)];
    if scores[5] < most || !matches!(best, Some(b',' | b' ')) {
        return Ok(best);
    }
    // Every line also reads as one number, such as 12,5 or 1 234.
    let mark = char::from(best.unwrap_or(b','));
    let is_heading = |line: &str| {
        mark == ',' && line.contains(mark) && line.starts_with(char::is_alphabetic) && !line.contains(", ")
    };
    let firsts: Vec<_> = sample.iter().filter_map(|line| line.trim().split(mark).next()?.parse::<u32>().ok()).collect();
    if text.lines().take(20).any(is_heading) {
        Ok(best)
    } else if firsts.len() > 2
        && firsts.windows(2).all(|pair| pair[1] > pair[0])
        && sample.iter().all(|line| line.trim().contains(mark))
    {
        let name = if mark == ',' { "comma" } else { "space" };
        ask("separator", format!("\"{}\" could be one number or two columns.", sample[0].trim()), ["none", name])
    } else {
        Ok(None)
    }
}
