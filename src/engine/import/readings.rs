//! What each shape of table is reduced to: cells, each with its line and perhaps its date.

use super::grid::{Cell, Row, mentions};
use super::{Options, Result, ask};
use chrono::NaiveDateTime;

/// One value's cell.
#[derive(Debug, Clone, Copy)]
pub struct Reading<'a> {
    pub line: usize,
    pub date: Option<NaiveDateTime>,
    pub cell: &'a Cell,
    /// Of two readings for one date, that of the later revision is kept.
    pub revision: u32,
}

/// A series as it lies in a table.
#[derive(Debug, Default)]
pub struct Readings<'a> {
    pub list: Vec<Reading<'a>>,
    /// The heading of its column.
    pub column: String,
    /// The headings of all the columns that could have been meant.
    pub columns: Vec<String>,
    /// A unit given beside the values.
    pub unit_text: String,
    pub preamble: &'a [Row],
    /// Twelve values with month names and no year, January first.
    pub is_monthly_pattern: bool,
    pub notes: Vec<String>,
}

/// The column that says how far each row has been checked, as from raw to consistent.
pub fn revision_column(header: &[String]) -> Option<usize> {
    header.iter().position(|name| mentions(name, &["consist*", "revision*", "version"]))
}

/// Picks among columns, each given with its number from 0: the one asked for, or the only one.
pub fn choose(candidates: &[(usize, String)], options: &Options) -> Result<usize> {
    let names = || candidates.iter().map(|(_, name)| name);
    let Some(wanted) = &options.column else {
        return if candidates.len() == 1 { Ok(0) } else { ask("column", "Several columns hold numbers.", names()) };
    };
    let (lower, number) = (wanted.trim().to_lowercase(), wanted.trim().parse::<usize>().ok());
    type Test<'a> = &'a dyn Fn(usize, &str) -> bool;
    let tests: [Test; 4] = [
        &|_, name| name == lower,
        &|column, _| number == Some(column + 1),
        &|_, name| number.is_none() && name.starts_with(&lower),
        &|_, name| number.is_none() && name.contains(&lower),
    ];
    for test in tests {
        let found: Vec<usize> =
            (0..candidates.len()).filter(|i| test(candidates[*i].0, &candidates[*i].1.to_lowercase())).collect();
        match found.as_slice() {
            [] => {}
            [only] => return Ok(*only),
            several => {
                return ask(
                    "column",
                    format!("\"{wanted}\" fits several columns."),
                    several.iter().map(|i| &candidates[*i].1),
                );
            }
        }
    }
    ask("column", format!("No column of numbers is called \"{wanted}\"."), names())
}
