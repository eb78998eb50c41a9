//! Prints and writes what a command found.

use super::Failure;
use serde::Serialize;
use std::io::Write;
use std::path::Path;
use tailrace::engine::report::analyses::Exhibit;
use tailrace::engine::report::draw::Chart;
use tailrace::engine::report::{Table, printable, workbook};
use tailrace::report::draw::Picture;

const TEXT_WIDTH: usize = 120;
const TEXT_ROWS: usize = 60;
pub const PICTURE_WIDTH: f64 = 720.0;

/// Prints a line. A reader that has gone away, as `head` does, is no fault.
pub fn say(text: &str) {
    let text: Vec<String> = text.split('\n').map(printable).collect();
    if let Err(error) = writeln!(std::io::stdout(), "{}", text.join("\n"))
        && error.kind() != std::io::ErrorKind::BrokenPipe
    {
        eprintln!("error: the output cannot be written: {error}.");
        std::process::exit(2);
    }
}

pub fn json(value: &impl Serialize) -> String {
    // Control characters that JSON allows as they are would be blanked on the way out.
    let escape = |c: char| {
        if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { format!("\\u{:04x}", c as u32) } else { c.into() }
    };
    let text = serde_json::to_string(value).expect("results are plain data");
    if printable(&text) == text { text } else { text.chars().map(escape).collect() }
}

pub fn say_json(value: &impl Serialize) {
    say(&json(value));
}

pub fn say_table(table: &Table) {
    say(&format!("\n{}", table.to_text(TEXT_WIDTH, TEXT_ROWS).trim_end()));
}

pub fn write(folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
    let written = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(folder.join(name), contents));
    written.map_err(|error| format!("{} cannot be written: {error}.", folder.join(name).display()).into())
}

/// A CSV file for each table, a workbook of them all, and an SVG file for each chart.
pub fn write_all(folder: &Path, book: &str, tables: &[Table], charts: &[Chart]) -> Result<(), Failure> {
    tables.iter().try_for_each(|table| write(folder, &format!("{}.csv", table.id), table.to_csv()))?;
    charts.iter().try_for_each(|chart| write(folder, &format!("{}.svg", chart.id), chart.svg(PICTURE_WIDTH)))?;
    if tables.is_empty() { Ok(()) } else { write(folder, &format!("{book}.xlsx"), workbook(tables)?) }
}

/// Prints an analysis as JSON or for people, and writes its files if asked.
pub fn present(
    name: &str,
    showing: &super::args::Showing,
    data: &impl Serialize,
    exhibit: &Exhibit,
) -> Result<(), Failure> {
    if showing.json {
        say_json(data);
        let warnings = exhibit.story.iter().filter_map(|sentence| sentence.strip_prefix("Warning: "));
        warnings.for_each(|warning| eprintln!("warning: {}", printable(warning)));
    } else {
        exhibit.story.iter().for_each(|sentence| say(sentence));
        exhibit.tables.iter().for_each(say_table);
    }
    let Some(folder) = &showing.out else { return Ok(()) };
    write(folder, &format!("{name}.json"), json(data))?;
    write_all(folder, name, &exhibit.tables, &exhibit.charts)
}
