//! A table of cells, from either a text file or a sheet.

use chrono::NaiveDateTime;

/// Most cells in a file: what 50 MB of short numbers holds.
pub const MOST_CELLS: usize = 12_000_000;

#[derive(Debug, Clone, Default, PartialEq)]
pub enum Cell {
    #[default]
    Empty,
    Text(Box<str>),
    /// A workbook's own number or date.
    Number(f64),
    Date(NaiveDateTime),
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
    /// What separates a text file's fields.
    pub separator: Option<u8>,
}

impl Cell {
    /// Trims spaces, invisible marks, and the quoting that spreadsheets put round text. Full-width forms become ASCII.
    pub fn from_text(text: &str) -> Self {
        let narrow =
            |c: char| if ('\u{ff01}'..='\u{ff5e}').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
        let text: String = text
            .chars()
            .map(narrow)
            .filter(|c| !matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}'))
            .collect();
        let text = text.trim();
        let text = text.strip_prefix("=\"").unwrap_or(text).trim_matches(['"', '\'']).trim();
        if text.is_empty() { Self::Empty } else { Self::Text(text.into()) }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => text.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Date(date) => date.to_string(),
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
        let first = cells.iter().find(|cell| **cell != Cell::Empty)?;
        // A spreadsheet's #N/A is a missing value, not a remark.
        let is_error = |text: &str| text == "#N/A" || text.ends_with(['!', '?']) && !text.contains(' ');
        let is_comment = matches!(first, Cell::Text(text) if (text.starts_with(['#', '%']) || text.starts_with("//")) && !is_error(text));
        Some(Self { line, cells, is_comment })
    }

    pub fn get(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| **cell != Cell::Empty).count()
    }

    pub fn text(&self) -> String {
        self.cells.iter().map(Cell::text).collect::<Vec<_>>().join(" ")
    }
}

impl Grid {
    /// The columns worth looking in for dates and numbers.
    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
    }

    /// The names of the columns over the row at `first`, with any row of units below them, and the rows above them.
    pub fn header(&self, first: usize) -> (Vec<String>, &[Row]) {
        let is_rule = |text: &str| text.chars().all(|c| "-=_:+| ".contains(c));
        // A row such as 5s 15s 20d gives each column's width and type.
        let is_format = |text: &str| {
            text.len() < 5 && text.ends_with(['s', 'd', 'n']) && text[..text.len() - 1].parse::<u32>().is_ok()
        };
        let names = |row: &Row| {
            row.cells.iter().map(|cell| cell.text().trim_start_matches(['#', ' ']).to_string()).collect::<Vec<_>>()
        };
        let is_noise = |row: &Row| names(row).iter().all(|text| is_rule(text) || is_format(text));
        let data = &self.rows[first];
        let is_header = |row: &Row| {
            let is_wide_enough = row.cells.len() + 1 >= data.filled()
                && (row.filled() > 1 || *row.get(0) == Cell::Empty || data.filled() == 1);
            is_wide_enough && !matches!(row.get(0), Cell::Text(text) if text.ends_with(':'))
        };
        let mut above = (0..first)
            .rev()
            .filter(|index| !is_noise(&self.rows[*index]))
            .take(8)
            .skip_while(|i| self.rows[*i].is_comment && !is_header(&self.rows[*i]));
        let Some(mut top) = above.next().filter(|index| is_header(&self.rows[*index])) else {
            return (Vec::new(), &self.rows[..first]);
        };
        let mut header = names(&self.rows[top]);
        let is_unit = |text: &&String| text.starts_with(['(', '[']) || super::units::is_unit(text);
        let is_units = 2 * header.iter().filter(is_unit).count() >= self.rows[top].filled();
        if let Some(upper) = above.next().filter(|index| is_units && is_header(&self.rows[*index])) {
            let upper_names = names(&self.rows[upper]);
            header.resize(header.len().max(upper_names.len()), String::new());
            header
                .iter_mut()
                .zip(upper_names)
                .for_each(|(lower, upper)| *lower = format!("{upper} {lower}").trim().into());
            top = upper;
        }
        (header, &self.rows[..top])
    }
}

/// The words of a heading, in lower case.
pub fn words(heading: &str) -> Vec<String> {
    heading
        .to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// Whether a heading holds one of some words. A stem that ends in `*` may lie anywhere in it.
pub fn mentions(heading: &str, stems: &[&str]) -> bool {
    let (lower, words) = (heading.to_lowercase(), words(heading));
    stems.iter().any(|stem| {
        stem.strip_suffix('*').map_or_else(|| words.iter().any(|word| word == stem), |stem| lower.contains(stem))
    })
}
