//! What the user says about a file, and what is wanted of it.

use super::error::{Result, ask, fault};
use super::mapping::{Mapping, Role};
use crate::engine::scenario::{Step, Unit};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The separators, likeliest first where they fit equally well.
pub const SEPARATORS: [&str; 6] = ["tab", "semicolon", "pipe", "comma", "space", "none"];

/// A way to fill gaps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fill {
    /// A straight line between the values on either side. At an end, the nearest value.
    Linear,
    /// The last value before the gap.
    Previous,
    /// The mean of that calendar month's values.
    Seasonal,
    /// Zero.
    Zero,
}

/// Answers to the questions that a file may raise, and what to turn its series into.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// The series: a column's name or its number from 1, a station, or a variable.
    pub column: Option<String>,
    /// Other series, named likewise, to add to it.
    pub add: Vec<String>,
    /// The workbook's sheet, or `all` for sheets that continue each other.
    pub sheet: Option<String>,
    /// The unit wanted. If the file names none, it is taken to be in this one.
    pub unit: Option<Unit>,
    /// The unit that the file is in, whatever it says, such as `1000 m3/day`; or `none`.
    pub from_unit: Option<String>,
    /// With `from_start`, dates values that have none: their step.
    pub from_step: Option<Step>,
    /// The date of the first.
    pub from_start: Option<String>,
    /// The step wanted.
    pub step: Option<Step>,
    /// Keeps flows that are a half or a quarter of an hour apart so, where otherwise they become hourly.
    pub own_step: bool,
    /// A date on which the wanted periods start, which places weeks.
    pub align: Option<String>,
    /// `dmy`, `mdy` or `ymd`.
    pub date_order: Option<String>,
    /// The year of the first value, where the dates have none; or `any`, for a pattern that holds every year.
    pub year: Option<String>,
    /// `start` or `end`: which of its period a time names.
    pub times: Option<String>,
    /// The hours by which the place is ahead of UTC, where times are Unix times.
    pub zone: Option<String>,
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
    /// Marks that stand for no value. `none` says that no number does.
    pub missing: Vec<String>,
    /// The line that names the columns, from 1; or 0 where none does.
    pub header_row: Option<usize>,
    /// Where the data lie: `B5:N40`, `5:40`, `5:` or `B:D`.
    pub range: Option<String>,
    /// What a column, named by its letter, or a row, named by its number, holds.
    pub role: IndexMap<String, Role>,
    /// What the columns of values count from left to right, where no heading says.
    pub across: Option<Role>,
    /// How to fill gaps.
    pub fill: Option<Fill>,
    /// The volumes are amounts held, not amounts that flow in a period.
    pub stock: bool,
    /// Leaves out the periods with no value at either end of a dated series.
    pub trim: bool,
}

impl Options {
    pub(super) fn mapping(&self) -> Result<Mapping> {
        Mapping::new(self.range.as_deref(), &self.role, self.header_row, self.across)
    }

    pub(super) fn zone_hours(&self) -> Option<f64> {
        self.zone.as_ref()?.parse().ok().filter(|hours| (-14.0..=14.0).contains(hours))
    }

    pub(super) fn validate(&self) -> Result<()> {
        let words: [(_, _, &[&str]); 6] = [
            ("date_order", &self.date_order, &["dmy", "mdy", "ymd"]),
            ("decimal", &self.decimal, &["point", "comma"]),
            ("separator", &self.separator, &SEPARATORS),
            ("duplicates", &self.duplicates, &["first", "last", "mean"]),
            ("year_label", &self.year_label, &["start", "end"]),
            ("times", &self.times, &["start", "end"]),
        ];
        if let Some(zone) = self.zone.as_ref().filter(|_| self.zone_hours().is_none()) {
            return fault(tr!("The zone \"{zone}\" is not a number of hours from -14 to 14, such as 5.5.", zone));
        }
        words.into_iter().try_for_each(|(option, given, known)| match given {
            Some(word) if !known.contains(&word.as_str()) => ask(option, tr!("\"{word}\" is not known.", word), known),
            _ => Ok(()),
        })
    }
}
