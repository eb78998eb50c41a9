//! What a call found: as data, as text and as files.

use crate::engine::report::analyses::Exhibit;
use crate::engine::report::draw::Chart;
use crate::engine::report::{Table, printable_json, workbook};
use crate::engine::scenario::Problems;
use crate::report::draw::Picture;
use serde_json::Value;
use std::fmt;

pub(super) const PICTURE_WIDTH: f64 = 720.0;

/// A file's name and its bytes.
pub(super) type File = (String, Vec<u8>);

/// The forms of an answer that take work, and so are made only when they are asked for.
pub(super) trait Presentation: Send + Sync {
    fn text(&self) -> String;

    /// All but the JSON.
    fn files(&self, name: &str) -> Result<Vec<File>, Problems>;
}

/// What a call found. A schedule that misses a limit is an answer too, and not an error.
pub struct Answer {
    pub(super) name: &'static str,
    pub(super) json: Value,
    pub(super) is_feasible: bool,
    pub(super) cautions: Vec<String>,
    pub(super) presentation: Box<dyn Presentation>,
}

impl Answer {
    /// The data, in hm3, metres and MWh. The manual's page on results describes each field.
    pub fn json(&self) -> &Value {
        &self.json
    }

    /// Whether it has a schedule that keeps every limit; or, for an analysis that compares several, any.
    pub fn is_feasible(&self) -> bool {
        self.is_feasible
    }

    /// What someone who reads only the data should be told: the limits that a schedule misses, or an analysis's warnings.
    pub fn cautions(&self) -> &[String] {
        &self.cautions
    }

    /// Sentences and tables, as the command line prints them.
    pub fn text(&self) -> String {
        self.presentation.text()
    }

    /// What `--out` writes: each file's name and its bytes.
    pub fn files(&self) -> Result<Vec<(String, Vec<u8>)>, Problems> {
        let mut files = vec![(format!("{}.json", self.name), printable_json(&self.json).into_bytes())];
        files.extend(self.presentation.files(self.name)?);
        Ok(files)
    }

    pub(super) fn of_analysis(name: &'static str, json: Value, exhibit: Exhibit, is_feasible: bool) -> Self {
        let warnings = exhibit.story.iter().filter_map(|sentence| sentence.strip_prefix("Warning: "));
        let cautions = warnings.map(|warning| format!("warning: {warning}")).collect();
        Self { name, json, is_feasible, cautions, presentation: Box::new(exhibit) }
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Answer").field("json", &self.json).finish_non_exhaustive()
    }
}

impl Presentation for Exhibit {
    fn text(&self) -> String {
        with_tables(self.story.clone(), &self.tables)
    }

    fn files(&self, name: &str) -> Result<Vec<File>, Problems> {
        files_of(name, &self.tables, &self.charts)
    }
}

pub(super) fn with_tables(mut lines: Vec<String>, tables: &[Table]) -> String {
    lines.extend(tables.iter().map(Table::for_terminal));
    lines.join("\n")
}

/// A CSV file for each table, an SVG file for each chart, and a workbook of all the tables.
pub(super) fn files_of(book: &str, tables: &[Table], charts: &[Chart]) -> Result<Vec<File>, Problems> {
    let sheets = tables.iter().map(|table| (format!("{}.csv", table.id), table.to_csv()));
    let pictures = charts.iter().map(|chart| (format!("{}.svg", chart.id), chart.svg(PICTURE_WIDTH)));
    let mut files: Vec<File> = sheets.chain(pictures).map(|(name, text)| (name, text.into_bytes())).collect();
    if !tables.is_empty() {
        let unwritten = |error| Problems::one("", format!("{book}.xlsx cannot be made: {error}."));
        files.push((format!("{book}.xlsx"), workbook(tables).map_err(unwritten)?));
    }
    Ok(files)
}
