//! A table, which becomes text, CSV, a sheet, or HTML.

use super::numbers::{decimals, fixed};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The columns of a terminal, and the rows of a table that are printed in one.
const TERMINAL_WIDTH: usize = 120;
const TERMINAL_ROWS: usize = 60;

/// Columns of equal length.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// A short name, for files and sheets.
    pub id: String,
    /// A heading.
    pub title: String,
    /// How to read it; may be empty.
    pub note: String,
    /// The first names the rows.
    pub columns: Vec<Column>,
}

/// One column.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// Its heading.
    pub title: String,
    /// Its unit; may be empty.
    pub unit: String,
    /// Its contents.
    pub cells: Cells,
    /// The significant digits to show of its largest number.
    pub digits: i32,
    /// Numbers smaller than this are shown as 0.
    pub noise: f64,
    /// For a column of decisions, its place among the links and then the demands.
    pub slot: Option<usize>,
}

/// A column's contents.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Cells {
    /// Words.
    Text(Vec<String>),
    /// Numbers at full precision, or blanks.
    Numbers(Vec<Option<f64>>),
}

impl Column {
    /// A column of words.
    pub fn text(title: &str, cells: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            title: title.into(),
            unit: String::new(),
            cells: Cells::Text(cells.into_iter().map(Into::into).collect()),
            digits: 0,
            noise: 0.0,
            slot: None,
        }
    }

    /// A column of numbers.
    pub fn numbers(
        title: impl Into<String>,
        unit: &str,
        cells: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) -> Self {
        let cells =
            Cells::Numbers(cells.into_iter().map(|cell| cell.into().filter(|number| number.is_finite())).collect());
        Self { title: title.into(), unit: unit.into(), cells, digits: 4, noise: 0.0, slot: None }
    }

    /// A column of shares, as percentages.
    pub fn shares(title: impl Into<String>, cells: impl IntoIterator<Item = impl Into<Option<f64>>>) -> Self {
        Self::numbers(title, "%", cells.into_iter().map(|cell| cell.into().map(|share| 100.0 * share)))
    }

    /// The same, shown to more or fewer digits.
    pub fn to_digits(self, digits: i32) -> Self {
        Self { digits, ..self }
    }

    /// The same, with numbers smaller than `noise` shown as 0.
    pub fn above(self, noise: f64) -> Self {
        Self { noise, ..self }
    }

    /// Its heading with its unit.
    pub fn heading(&self) -> String {
        if self.unit.is_empty() { self.title.clone() } else { format!("{} ({})", self.title, self.unit) }
    }

    /// Whether it holds numbers.
    pub fn is_numeric(&self) -> bool {
        matches!(self.cells, Cells::Numbers(_))
    }

    /// Some of its cells, as people read them.
    pub fn shown(&self, rows: Range<usize>) -> Vec<String> {
        match &self.cells {
            Cells::Text(cells) => cells[rows].to_vec(),
            Cells::Numbers(cells) => {
                let cells: Vec<_> = cells
                    .iter()
                    .map(|cell| cell.map(|number| if number.abs() < self.noise { 0.0 } else { number }))
                    .collect();
                let largest = cells.iter().flatten().fold(0.0, |most: f64, number| most.max(number.abs()));
                let decimals = if cells.iter().flatten().all(|number| (number - number.round()).abs() < 1e-11) {
                    0
                } else {
                    decimals(largest, self.digits)
                };
                cells[rows].iter().map(|cell| cell.map_or("–".into(), |number| fixed(number, decimals))).collect()
            }
        }
    }
}

impl Table {
    /// Leaves out the columns of numbers that have none.
    pub fn new(id: &str, title: &str, note: impl Into<String>, mut columns: Vec<Column>) -> Self {
        columns.retain(|column| !matches!(&column.cells, Cells::Numbers(cells) if cells.iter().all(Option::is_none)));
        Self { id: id.into(), title: title.into(), note: note.into(), columns }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| match &column.cells {
            Cells::Text(cells) => cells.len(),
            Cells::Numbers(cells) => cells.len(),
        })
    }

    /// As the command line prints it, after a blank line.
    pub fn for_terminal(&self) -> String {
        format!("\n{}", self.to_text(TERMINAL_WIDTH, TERMINAL_ROWS).trim_end())
    }

    /// For a terminal. Headings wrap, a table wider than `width` continues below, and rows past `most_rows` are counted.
    pub fn to_text(&self, width: usize, most_rows: usize) -> String {
        let rows = self.rows().min(most_rows);
        let wide = |text: &String| text.chars().map(|c| 1 + usize::from(c >= '\u{2e80}')).sum::<usize>();
        let blocks: Vec<(Vec<String>, Vec<String>, usize)> = self
            .columns
            .iter()
            .map(|column| {
                let cells: Vec<String> = column.shown(0..rows).iter().map(|cell| printable(cell)).collect();
                let mut heading = wrapped(&printable(&column.title), cells.iter().map(wide).max().unwrap_or(0).max(11));
                heading.extend((!column.unit.is_empty()).then(|| column.unit.clone()));
                let size = heading.iter().chain(&cells).map(wide).max().unwrap_or(0);
                (heading, cells, size)
            })
            .collect();
        let (mut text, mut next) = (format!("{}\n", self.title), 1);
        while let Some(first) = blocks.first() {
            let (mut shown, mut used) = (vec![0], first.2);
            while next < blocks.len() && (shown.len() == 1 || used + 2 + blocks[next].2 <= width) {
                used += 2 + blocks[next].2;
                shown.push(next);
                next += 1;
            }
            let depth = shown.iter().map(|c| blocks[*c].0.len()).max().unwrap_or(0);
            for line in 0..depth + rows {
                let cell = |c: &usize| {
                    let (heading, cells, size) = &blocks[*c];
                    let cell = if line >= depth {
                        cells.get(line - depth)
                    } else {
                        (line + heading.len()).checked_sub(depth).map(|index| &heading[index])
                    };
                    let (cell, padding) = (cell.cloned().unwrap_or_default(), " ".repeat(size - cell.map_or(0, wide)));
                    if self.columns[*c].is_numeric() { padding + &cell } else { cell + &padding }
                };
                text += shown.iter().map(cell).collect::<Vec<_>>().join("  ").trim_end();
                text.push('\n');
            }
            if next >= blocks.len() {
                break;
            }
            text.push('\n');
        }
        text.extend(
            (rows < self.rows())
                .then(|| tr!("... and {} more rows; --json and --out give them all.\n", self.rows() - rows)),
        );
        text.extend(wrapped(&printable(&self.note), width).into_iter().map(|line| line + "\n"));
        text
    }

    /// As CSV at full precision, with a byte-order mark so that Excel reads it as UTF-8.
    pub fn to_csv(&self) -> String {
        let mut csv = format!(
            "\u{feff}{}\r\n",
            self.columns.iter().map(|column| csv_field(&column.heading())).collect::<Vec<_>>().join(",")
        );
        for row in 0..self.rows() {
            let cell = |column: &Column| match &column.cells {
                Cells::Text(cells) => csv_field(&cells[row]),
                Cells::Numbers(cells) => cells[row].map_or(String::new(), |number| number.to_string()),
            };
            csv += &(self.columns.iter().map(cell).collect::<Vec<_>>().join(",") + "\r\n");
        }
        csv
    }
}

/// Text with no control characters, which would steer a terminal or break XML.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if is_unprintable(c) { ' ' } else { c }).collect()
}

/// JSON with those characters escaped, where JSON itself would allow them.
pub fn printable_json(value: &impl Serialize) -> String {
    let text = serde_json::to_string(value).expect("results are plain data");
    let escape = |c: char| if is_unprintable(c) { format!("\\u{:04x}", c as u32) } else { c.into() };
    if text.contains(is_unprintable) { text.chars().map(escape).collect() } else { text }
}

fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')
}

fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + 1 + word.chars().count() <= width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines
}

/// Text that a spreadsheet would take for a formula gets a leading apostrophe.
fn csv_field(text: &str) -> String {
    let text = printable(text);
    let guarded = if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text };
    if guarded.contains([',', ';', '"']) { format!("\"{}\"", guarded.replace('"', "\"\"")) } else { guarded }
}
