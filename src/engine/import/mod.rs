//! People's files, read into dated series and curves. It works from a table's shape, not from who made it.

mod curve;
mod dated;
mod dates;
mod decode;
mod delimited;
mod grid;
mod long;
mod members;
mod numbers;
mod readings;
mod resample;
mod timeline;
mod units;
mod wide;
mod workbook;

pub use curve::{CurveTable, read_curve};
pub use dated::{Dated, Fill, Gap};
pub use decode::decode;
pub use members::{Members, read_members};
pub use units::unit_named;

use crate::engine::scenario::{Step, Unit, limits};
use grid::Grid;
use serde::{Deserialize, Serialize};

/// Answers to the questions that a file may raise, and what to turn its series into.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// The column's name, or its number from 1.
    pub column: Option<String>,
    /// The workbook's sheet.
    pub sheet: Option<String>,
    /// The unit wanted. If the file names none, it is taken to be in this one.
    pub unit: Option<Unit>,
    /// The unit that the file is in, whatever it says.
    pub from_unit: Option<Unit>,
    /// With `from_start`, dates values that have none: their step.
    pub from_step: Option<Step>,
    /// The date of the first.
    pub from_start: Option<String>,
    /// The step wanted.
    pub step: Option<Step>,
    /// A date on which the wanted periods start, which places weeks.
    pub align: Option<String>,
    /// `dmy`, `mdy` or `ymd`.
    pub date_order: Option<String>,
    /// `point` or `comma`.
    pub decimal: Option<String>,
    /// `comma`, `semicolon`, `tab`, `pipe`, `space` or `none`.
    pub separator: Option<String>,
    /// A label such as `windows-1252` or `gbk`.
    pub encoding: Option<String>,
    /// `first`, `last` or `mean`: what to keep where a date has several values.
    pub duplicates: Option<String>,
    /// `start` or `end`: which calendar year names a row that runs, say, from October to September.
    pub year_label: Option<String>,
    /// How to fill gaps.
    pub fill: Option<Fill>,
    /// The volumes are amounts held, not amounts that flow in a period.
    pub stock: bool,
    /// Leaves out the periods with no value at either end of a dated series.
    pub trim: bool,
}

/// Why a file was not read.
#[derive(Debug, Clone, PartialEq, Serialize, thiserror::Error)]
#[serde(untagged)]
pub enum ImportError {
    /// It can be read in more than one way.
    #[error("{question} Choose with --{}: {}.", option.replace('_', "-"), choices.join(", "))]
    Ask {
        /// The field of [`Options`] that settles it.
        option: &'static str,
        /// What is unclear.
        question: String,
        /// The answers.
        choices: Vec<String>,
    },
    /// It cannot be read.
    #[error("{message}")]
    Fault {
        /// Where, and why.
        message: String,
    },
}

type Result<T> = std::result::Result<T, ImportError>;

fn fault<T>(message: impl Into<String>) -> Result<T> {
    Err(ImportError::Fault { message: message.into() })
}

fn ask<T>(
    option: &'static str,
    question: impl Into<String>,
    choices: impl IntoIterator<Item = impl ToString>,
) -> Result<T> {
    Err(ImportError::Ask {
        option,
        question: question.into(),
        choices: choices.into_iter().map(|c| c.to_string()).collect(),
    })
}

impl Options {
    fn validate(&self) -> Result<()> {
        let words: [(_, _, &[&str]); 5] = [
            ("date_order", &self.date_order, &["dmy", "mdy", "ymd"]),
            ("decimal", &self.decimal, &["point", "comma"]),
            ("separator", &self.separator, &delimited::NAMES),
            ("duplicates", &self.duplicates, &["first", "last", "mean"]),
            ("year_label", &self.year_label, &["start", "end"]),
        ];
        words.into_iter().try_for_each(|(option, given, known)| match given {
            Some(word) if !known.contains(&word.as_str()) => ask(option, format!("\"{word}\" is not known."), known),
            _ => Ok(()),
        })
    }
}

/// Reads a series from a text file or a workbook, then fills, resamples and converts it as asked.
pub fn read_series(bytes: &[u8], options: &Options) -> Result<Dated> {
    let (dated, sheet) = read_with(bytes, options, |grid| {
        let readings = match wide::read(grid, options)? {
            Some(readings) => readings,
            None => long::read(grid, options)?,
        };
        timeline::arrange(readings, grid, options)
    })?;
    Dated { sheet, ..dated }.reshape(options)
}

/// Applies a reader to a text file's table, or to the one sheet of a workbook that it can read.
fn read_with<T>(bytes: &[u8], options: &Options, reader: impl Fn(&Grid) -> Result<T>) -> Result<(T, Option<String>)> {
    options.validate()?;
    if bytes.len() > limits::BYTES {
        return fault(limits::too_large("The file").to_string());
    }
    if !workbook::is_workbook(bytes) {
        let grid = delimited::split(&decode(bytes, options.encoding.as_deref())?, options)?;
        return Ok((reader(&grid)?, None));
    }
    let sheets = workbook::sheets(bytes)?;
    let names = || sheets.iter().map(|(name, _)| name);
    if let Some(wanted) = &options.sheet {
        return match sheets.iter().find(|(name, _)| name.trim().to_lowercase() == wanted.trim().to_lowercase()) {
            Some((name, grid)) => Ok((reader(grid)?, Some(name.clone()))),
            None => ask("sheet", format!("There is no sheet \"{wanted}\"."), names()),
        };
    }
    let filled = sheets.iter().filter(|(_, grid)| !grid.rows.is_empty());
    let (mut readable, faulty): (Vec<_>, Vec<_>) = filled
        .map(|(name, grid)| (name, reader(grid)))
        .partition(|(_, read)| !matches!(read, Err(ImportError::Fault { .. })));
    if readable.len() > 1 {
        return ask("sheet", "Several sheets hold a table.", readable.iter().map(|(name, _)| name));
    }
    match readable.pop().or(faulty.into_iter().next()) {
        Some((name, Err(ImportError::Fault { message }))) => fault(format!("Sheet \"{name}\": {message}")),
        Some((name, read)) => Ok((read?, Some(name.clone()))),
        None => fault("The workbook is empty."),
    }
}
