//! Text to a grid: finds what separates the fields.

use super::spaces;
use crate::engine::import::cells::numbers::is_numeral;
use crate::engine::import::cells::{Kind, clock, kind};
use crate::engine::import::error::{Result, ask, fault};
use crate::engine::import::grid::{Cell, Grid, MOST_CELLS, Row, too_many_cells};
use crate::engine::import::options::SEPARATORS;
use std::borrow::Cow;

const MARKS: [Option<u8>; 6] = [Some(b'\t'), Some(b';'), Some(b'|'), Some(b','), Some(b' '), None];

pub fn split(text: &str, named: Option<&str>) -> Result<Grid> {
    let declared = text.lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep=")?.bytes().next());
    let separator = match SEPARATORS.iter().position(|name| Some(*name) == named) {
        Some(index) => MARKS[index],
        None if declared.is_some_and(|mark| mark.is_ascii()) => declared,
        None => detect(text)?,
    };
    let mut lines = text.lines().enumerate().skip(usize::from(declared.is_some()));
    let mut reader = Fields::new(separator);
    reader.columns = (separator == Some(b' ')).then(|| spaces::Columns::find(text)).flatten();
    let (mut rows, mut count) = (Vec::new(), 0);
    while let Some((index, line)) = lines.next() {
        // A quoted field may run over a few lines. A stray quote must not swallow the rest of the file.
        let is_odd = |line: &str| line.bytes().filter(|byte| *byte == b'"').count() % 2 == 1;
        let closing = is_odd(line).then(|| lines.clone().take(4).position(|(_, next)| is_odd(next))).flatten();
        let following = lines.by_ref().take(closing.map_or(0, |at| at + 1));
        let joined = following.fold(Cow::Borrowed(line), |all, (_, next)| format!("{all} {next}").into());
        let marks = joined.as_bytes().windows(2).filter(|pair| Some(pair[0]) == separator && *pair != b"  ");
        count += (1 + marks.count()).max(reader.columns.as_ref().map_or(0, spaces::Columns::count));
        if count > MOST_CELLS {
            return fault(too_many_cells());
        }
        rows.extend(Row::new(index + 1, reader.split(&joined)));
    }
    if rows.is_empty() {
        return fault(tr!("The file is empty."));
    }
    Ok(Grid { rows, separator, is_ragged: separator == Some(b' ') && reader.columns.is_none(), ..Grid::default() })
}

/// Splits single lines.
struct Fields {
    separator: Option<u8>,
    /// Where fields that are set apart by spaces line up.
    columns: Option<spaces::Columns>,
    reader: csv_core::Reader,
    buffer: Vec<u8>,
}

impl Fields {
    fn new(separator: Option<u8>) -> Self {
        let reader = csv_core::ReaderBuilder::new().delimiter(separator.unwrap_or(b'\n')).build();
        Self { separator, columns: None, reader, buffer: Vec::new() }
    }

    fn split(&mut self, line: &str) -> Vec<Cell> {
        match self.separator {
            None => vec![Cell::from_text(line)],
            Some(b' ') => self.columns.as_ref().map_or_else(|| spaces::by_gaps(line), |columns| columns.split(line)),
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

/// Whether a wide gap sets a number off at a text's end.
fn ends_in_column(text: &str) -> bool {
    text.rsplit_once("  ").is_some_and(|(_, last)| is_numeral(last))
}

fn is_datum(cell: &Cell) -> bool {
    let text = cell.text();
    let is_whole = || {
        !text.contains([';', '\t', '|'])
            && !ends_in_column(&text)
            && text.rfind(':').is_none_or(|colon| !text[colon..].contains(','))
    };
    match kind(cell) {
        Kind::Number => true,
        Kind::Date | Kind::Time | Kind::Month => is_whole(),
        _ => clock::time_or_interval(&text).is_some() && is_whole(),
    }
}

/// The separator under which most lines fall into dates and numbers.
fn detect(text: &str) -> Result<Option<u8>> {
    let has_digit = |line: &&str| line.contains(|c: char| c.is_ascii_digit()) && !line.starts_with('#');
    let lines: Vec<&str> = text.lines().filter(has_digit).take(100_000).collect();
    let sample: Vec<&str> =
        lines.iter().step_by(lines.len() / 200 + 1).map(|line| &line[..line.floor_char_boundary(1_000)]).collect();
    let score = |mark: Option<u8>| {
        let mut fields = Fields::new(mark);
        let weight = |line: &&str| {
            let cells = fields.split(line);
            let (data, rest): (Vec<&Cell>, Vec<&Cell>) = cells.iter().partition(|cell| is_datum(cell));
            // What is left when a line is cut at the wrong mark starts with a digit, and holds the right one.
            let is_debris = |text: &str| {
                text.starts_with(|c: char| c.is_ascii_digit()) && text.contains([',', ';', '\t', '|', ' '])
            };
            let debris = rest.iter().filter(|cell| is_debris(&cell.text()) || ends_in_column(&cell.text())).count();
            let has_number = data.iter().any(|cell| kind(cell) == Kind::Number);
            let is_sure = matches!(mark, Some(b'\t' | b';' | b'|')) && has_number;
            let fits = if mark.is_none() { has_number } else { cells.len() > 1 && (data.len() > debris || is_sure) };
            // One long row of values outweighs a few lines of prose with a figure in each.
            usize::from(fits) * (1 + data.len() / 4)
        };
        sample.iter().map(weight).sum::<usize>()
    };
    let scores = MARKS.map(score);
    let most = scores.into_iter().max().unwrap_or(0);
    if most == 0 {
        let is_in_most =
            |mark: &u8| 2 * sample.iter().filter(|line| line.contains(char::from(*mark))).count() > sample.len();
        return Ok(MARKS.into_iter().flatten().find(is_in_most));
    }
    // Prose has spaces and commas too, but seldom tabs, semicolons or bars.
    let tenths = [4, 4, 4, if most < 20 { 6 } else { 9 }, 9, 9];
    let best = MARKS[(0..MARKS.len()).find(|mark| 10 * scores[*mark] >= tenths[*mark] * most).unwrap_or(5)];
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
        ask("separator", tr!("\"{}\" could be one number or two columns.", sample[0].trim()), ["none", name])
    } else {
        Ok(None)
    }
}
