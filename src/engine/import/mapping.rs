//! The user's own account of a table: where it lies, and what its rows and columns hold.

use super::error::{Result, fault};
use super::grid::column_lettered;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// What a column or a row holds. The parts of a date come first, from the longest to the shortest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// A year, or a label such as 2014-15.
    Year,
    /// A month's name or number.
    Month,
    /// A third of a month, counted within the month or through the year.
    TenDay,
    /// A week of the year.
    Week,
    /// A day of the month; with no month, of the year.
    Day,
    /// A date, perhaps with a time.
    Date,
    /// A time of day, or an interval.
    Time,
    /// An hour's number.
    Hour,
    /// A minute of the hour.
    Minute,
    /// The number of an equal part of the day, from 1.
    Slot,
    /// The next period of a series that has no dates.
    Period,
    /// What tells series apart: a station, a variable, or a forecast's member.
    #[serde(alias = "variable", alias = "member", alias = "name")]
    Station,
    /// The values' unit.
    Unit,
    /// How far a row has been checked. Of two rows for one date, the higher counts.
    Revision,
    /// Measurements.
    Value,
    /// Numbers that are not measurements, such as codes and flags. They can still be asked for by name.
    Label,
    /// Nothing of use.
    Ignore,
    /// In a curve or a table: a level.
    Level,
    /// A volume.
    Volume,
    /// An area.
    Area,
    /// A flow.
    Flow,
    /// A head.
    Head,
    /// An output, in MW.
    Power,
    /// An efficiency.
    Efficiency,
}

impl Role {
    /// Whether it is a part of a date or a time.
    pub fn is_dating(self) -> bool {
        self <= Self::Slot
    }
}

/// The options that place things, read into numbers. Lines count from 1, and columns from 0.
#[derive(Debug, Clone)]
pub struct Mapping {
    pub lines: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
    pub row_roles: BTreeMap<usize, Role>,
    pub column_roles: BTreeMap<usize, Role>,
    pub header_row: Option<usize>,
    pub across: Option<Role>,
    /// Whether the user has said where the data start or end.
    pub has_lines: bool,
}

/// A column's letters, a line's number, or both.
fn place(text: &str) -> Option<(Option<usize>, Option<usize>)> {
    let text = text.trim();
    let (letters, digits) = text.split_at(text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let column = if letters.is_empty() { None } else { Some(column_lettered(letters)?) };
    let line = if digits.is_empty() { None } else { Some(digits.parse().ok().filter(|line| *line > 0)?) };
    Some((column, line))
}

impl Mapping {
    pub fn new(
        range: Option<&str>,
        roles: &IndexMap<String, Role>,
        header_row: Option<usize>,
        across: Option<Role>,
    ) -> Result<Self> {
        let range = range.unwrap_or(":");
        let Some((from, to)) = range.split_once(':').and_then(|(from, to)| place(from).zip(place(to))) else {
            return fault(tr!("\"{range}\" is not a range. Write it as B5:N40, 5:40, 5: or B:D.", range));
        };
        let span = |from: Option<usize>, to: Option<usize>| from.unwrap_or(0)..=to.unwrap_or(usize::MAX);
        let (columns, lines) = (span(from.0, to.0), span(from.1, to.1));
        if columns.is_empty() || lines.is_empty() {
            return fault(tr!("The range \"{range}\" ends before it starts.", range));
        }
        let (mut row_roles, mut column_roles) = (BTreeMap::new(), BTreeMap::new());
        for (name, role) in roles {
            match place(name) {
                Some((Some(column), None)) => column_roles.insert(column, *role),
                Some((None, Some(line))) => row_roles.insert(line, *role),
                _ => return fault(tr!("\"{name}\" is neither a column's letter nor a row's number.", name)),
            };
        }
        let is_counted = |role: Role| role.is_dating() && ![Role::Year, Role::Date, Role::Time].contains(&role);
        if across.is_some_and(|role| !is_counted(role) && ![Role::Period, Role::Station].contains(&role)) {
            return fault(tr!(
                "Columns can count months, ten-day periods, weeks, days, hours, slots, periods or stations."
            ));
        }
        let has_lines = from.1.or(to.1).is_some();
        Ok(Self { lines, columns, row_roles, column_roles, header_row, across, has_lines })
    }

    /// The lines that the user has called headings of some kind.
    pub fn heading_lines(&self) -> impl Iterator<Item = usize> {
        let headings = self.row_roles.iter().filter(|(_, role)| ![Role::Ignore, Role::Value].contains(role));
        headings.map(|(line, _)| *line).chain(self.header_row.filter(|line| *line > 0))
    }
}
