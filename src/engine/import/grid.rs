//! A table of cells, from a text file, a sheet, or a list in JSON.

use chrono::NaiveDateTime;
use std::borrow::Cow;

/// Most cells in a file: what 50 MB of short numbers holds.
pub const MOST_CELLS: usize = 12_000_000;

/// The refusal of more.
pub fn too_many_cells() -> &'static str {
    tr!("The file is past the limit of 12 million cells.")
}

#[derive(Debug, Clone, Default, PartialEq)]
pub enum Cell {
    #[default]
    Empty,
    Text(Box<str>),
    /// A workbook's own number or date.
    Number(f64),
    Date(NaiveDateTime),
    /// A formula that was saved without its result.
    Formula,
}

/// A row that has something in it.
#[derive(Debug, Clone)]
pub struct Row {
    /// Counted from 1, as an editor or a spreadsheet shows it.
    pub line: usize,
    pub cells: Vec<Cell>,
    pub is_comment: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Grid {
    pub rows: Vec<Row>,
    /// The sheet's name.
    pub name: Option<String>,
    pub is_hidden: bool,
    /// What separates a text file's fields.
    pub separator: Option<u8>,
    /// Fields are set apart by spaces and do not line up, so a blank one cannot be seen.
    pub is_ragged: bool,
    /// The workbook numbers its days from 1904.
    pub counts_from_1904: bool,
}

impl Cell {
    /// Trims spaces, invisible marks, and the quoting that spreadsheets put round text. Full-width forms become ASCII.
    pub fn from_text(text: &str) -> Self {
        let narrow =
            |c: char| if ('\u{ff01}'..='\u{ff5e}').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
        let is_visible = |c: &char| !matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}');
        let text: Cow<str> =
            if text.is_ascii() { text.into() } else { text.chars().map(narrow).filter(is_visible).collect() };
        let text = text.trim();
        let text = text.strip_prefix("=\"").unwrap_or(text).trim_matches(['"', '\'']).trim();
        if text.is_empty() { Self::Empty } else { Self::Text(text.into()) }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) => Cow::Borrowed(text),
            Self::Number(number) => number.to_string().into(),
            Self::Date(date) => date.to_string().trim_end_matches(" 00:00:00").to_string().into(),
            Self::Formula => "=".into(),
        }
    }

    /// A whole number, 0 or more, written plainly.
    pub fn whole(&self) -> Option<u32> {
        match self {
            Self::Text(text) => text.strip_suffix(".0").unwrap_or(text).parse().ok(),
            Self::Number(number) => (number.fract() == 0.0 && (0.0..4e9).contains(number)).then_some(*number as u32),
            _ => None,
        }
    }
}

impl Row {
    /// `None` if every cell is empty.
    pub fn new(line: usize, cells: Vec<Cell>) -> Option<Self> {
        let first = cells.iter().find(|cell| !cell.is_empty())?;
        // A spreadsheet's #N/A is a missing value, not a remark.
        let is_error = |text: &str| text == "#N/A" || text.ends_with(['!', '?']) && !text.contains(' ');
        let is_remark = |text: &str| (text.starts_with(['#', '%']) || text.starts_with("//")) && !is_error(text);
        let is_comment = matches!(first, Cell::Text(text) if is_remark(text));
        Some(Self { line, cells, is_comment })
    }

    pub fn get(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    pub fn text(&self) -> String {
        self.filled().map(|(_, cell)| cell.text()).collect::<Vec<_>>().join(" ")
    }
}

/// A column's name in a spreadsheet: A for 0, and AA for 26.
pub fn letters(column: usize) -> String {
    let before = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

/// The column, from 0, that some letters name.
pub fn column_lettered(letters: &str) -> Option<usize> {
    let count = |sum: usize, letter: u8| 26 * sum + usize::from(letter.to_ascii_uppercase() - b'A' + 1);
    let is_lettered = (1..=3).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_lettered.then(|| letters.bytes().fold(0, count) - 1)
}
