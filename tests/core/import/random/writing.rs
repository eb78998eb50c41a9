//! Writes a table's cells as a file: spells its dates and numbers, puts junk round it, and encodes it.

use super::Step;
use super::layout::Table;
use crate::support::random::Dice;
use chrono::NaiveDateTime;

/// Each spelling of a day, that of a month, and their order.
const DATES: [(&str, &str, &str); 10] = [
    ("%Y-%m-%d", "%Y-%m", "ymd"),
    ("%Y/%-m/%-d", "%Y/%m", "ymd"),
    ("%Y%m%d", "%Y%m", "ymd"),
    ("%d.%m.%Y", "%m.%Y", "dmy"),
    ("%d/%m/%Y", "%d/%m/%Y", "dmy"),
    ("%-m/%-d/%Y", "%-m/%-d/%Y", "mdy"),
    ("%m/%d/%y", "%m/%d/%y", "mdy"),
    ("%d-%b-%y", "%b-%y", "dmy"),
    ("%-d %B %Y", "%B %Y", "dmy"),
    ("%b %-d, %Y", "%b %Y", "mdy"),
];

const ABOVE: [&str; 7] = [
    "# Provisional data, subject to revision",
    "Rivière des Aulnes",
    "Station:\t104",
    "Catchment area (km2):\t812",
    "Gauge datum 412.5 m",
    "Exported:\t2024-11-05",
    "",
];
const BELOW: [&str; 4] = ["Total\t12345", "", "* Estimated", "Page 1 of 1"];

pub struct Style {
    dates: usize,
    pub names_months: bool,
    pub counts_hours_from_one: bool,
    has_comma: bool,
    groups_thousands: bool,
    missing: &'static str,
    /// `None` for a workbook.
    separator: Option<char>,
}

impl Style {
    pub fn new(dice: &mut Dice) -> Self {
        let separator = [Some(','), Some(','), Some(';'), Some('\t'), Some('|'), Some(' '), None][dice.below(7)];
        let has_comma = separator.is_some() && dice.chance(0.3);
        Self {
            // Spaces within a cell cannot be told from those between cells.
            dates: dice.below(if separator == Some(' ') { 8 } else { DATES.len() }),
            names_months: dice.chance(0.5),
            counts_hours_from_one: dice.chance(0.5),
            has_comma,
            // Where every number is like 1.234 or 1,234, the separator says which mark is the decimal one.
            groups_thousands: dice.chance(0.2) && has_comma == (separator == Some(';')),
            missing: ["", "NA", "-9999", "---", "Ice"][dice.below(5)],
            separator,
        }
    }

    pub fn order(&self) -> &'static str {
        DATES[self.dates].2
    }

    pub fn decimal(&self) -> &'static str {
        if self.has_comma { "comma" } else { "point" }
    }

    pub fn date(&self, date: NaiveDateTime, step: Step) -> String {
        let (day, month, _) = DATES[self.dates];
        match step {
            Step::Month => date.format(month).to_string(),
            Step::Hour => date.format(&format!("{day} %H:%M")).to_string(),
            _ => date.format(day).to_string(),
        }
    }

    pub fn month(&self, date: NaiveDateTime) -> String {
        date.format(if self.names_months { "%b" } else { "%-m" }).to_string()
    }

    pub fn blank(&self) -> String {
        self.missing.into()
    }

    pub fn number(&self, value: Option<f64>) -> String {
        let Some(mut text) = value.map(|value| value.to_string()) else { return self.blank() };
        let whole = text.find('.').unwrap_or(text.len());
        if self.groups_thousands && whole > 3 && self.separator.is_some() {
            text.insert(whole - 3, '_');
        }
        if self.has_comma { text.replace('.', ",").replace('_', ".") } else { text.replace('_', ",") }
    }

    /// The file, and its first lines as text.
    pub fn file(&self, table: Table, dice: &mut Dice) -> (Vec<u8>, String) {
        let mut junk = |lines: &[&str]| -> Vec<Vec<String>> {
            lines.iter().filter(|_| dice.chance(0.3)).map(|line| line.split('\t').map(String::from).collect()).collect()
        };
        let (above, below) = (junk(&ABOVE), junk(&BELOW));
        let titles = table.above.into_iter().map(|title| vec![title]).collect();
        let (above, body) = ([above, titles].concat(), [table.header, table.rows].concat());
        let Some(separator) = self.separator else {
            let rows = [above, body, below].concat();
            return (workbook(&rows), format!("{:?}", &rows[..rows.len().min(12)]));
        };
        let width = |column: usize| {
            body.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..body[0].len()).map(width).collect();
        let line = |row: &Vec<String>, is_body: bool| {
            let cell = |(column, cell): (usize, &String)| match separator {
                ' ' if is_body => format!(" {cell:>width$}", width = widths[column]),
                _ if cell.contains(separator) && separator != ' ' && !cell.starts_with('#') => format!("\"{cell}\""),
                _ => cell.clone(),
            };
            row.iter().enumerate().map(cell).collect::<Vec<_>>().join(&separator.to_string())
        };
        let lines = [(&above, false), (&body, true), (&below, false)]
            .map(|(rows, is_body)| rows.iter().map(|row| line(row, is_body)).collect::<Vec<_>>())
            .concat();
        let text = lines.join(["\n", "\r\n"][dice.below(2)]);
        let bytes = match dice.below(4) {
            0 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            _ => text.into_bytes(),
        };
        let shown = lines.iter().take(above.len() + 4).chain(lines.iter().rev().take(3).rev());
        (bytes, shown.map(|line| line.chars().take(120).collect::<String>() + "\n").collect())
    }
}

fn workbook(rows: &[Vec<String>]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    for (row, cells) in (0..).zip(rows) {
        for (column, cell) in (0..).zip(cells) {
            // A month such as 01.2015 would be spoilt as a number.
            match cell.parse::<f64>().ok().filter(|_| cell.len() != 7 || cell.find('.') != Some(2)) {
                Some(number) => sheet.write(row, column, number).unwrap(),
                None => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    book.save_to_buffer().unwrap()
}
