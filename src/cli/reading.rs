//! The flags that say how a file of data is read. Several commands take them.

use super::args::word;
use clap::Args;
use tailrace::engine::import::{Fill, Options, Role, unit_named};
use tailrace::engine::scenario::{Step, Unit};

/// Reads a unit as the format spells it, or as a file's heading might.
fn unit(text: &str) -> Result<Unit, String> {
    word(text).or_else(|error| unit_named(text).ok_or(error))
}

/// Reads `B=month` or `3=ignore`.
fn placed_role(text: &str) -> Result<(String, Role), String> {
    let (place, role) =
        text.split_once('=').ok_or("write a column's letter or a row's number, and then its role: B=month")?;
    Ok((place.trim().into(), word(role.trim())?))
}

#[derive(Args)]
#[command(next_help_heading = "Reading a file")]
pub struct Reading {
    /// The series: a column's name or its number from 1, a station, or a variable
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// Another series to add to it; may be repeated
    #[arg(long, value_name = "NAME")]
    add: Vec<String>,
    /// The workbook's sheet, or all for sheets that continue each other
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Convert to this unit; a file that names none is taken to be in it
    #[arg(long, value_parser = unit)]
    unit: Option<Unit>,
    /// The unit that the file is in, whatever it says, such as "1000 m3/day"; or none
    #[arg(long, value_name = "UNIT")]
    from_unit: Option<String>,
    /// The step of values that have no dates
    #[arg(long, value_name = "STEP", value_parser = word::<Step>, requires = "from_start")]
    from_step: Option<Step>,
    /// The date of the first of them
    #[arg(long, value_name = "DATE")]
    from_start: Option<String>,
    /// Fill gaps: linear, previous, seasonal or zero
    #[arg(long, value_name = "HOW", value_parser = word::<Fill>)]
    fill: Option<Fill>,
    /// A mark that stands for no value; may be repeated. With none, no number does
    #[arg(long, value_name = "MARK", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// dmy, mdy or ymd
    #[arg(long, value_name = "ORDER")]
    date_order: Option<String>,
    /// The year of the first value, where the dates have none; or any, for a pattern that holds every year
    #[arg(long)]
    year: Option<String>,
    /// Whether a year that does not start in January is named for its start or its end
    #[arg(long, value_name = "WHICH")]
    year_label: Option<String>,
    /// Whether a time names the start or the end of its period
    #[arg(long, value_name = "WHICH")]
    times: Option<String>,
    /// For Unix times, the hours by which the place is ahead of UTC
    #[arg(long, value_name = "HOURS", allow_hyphen_values = true)]
    zone: Option<String>,
    /// Where a date has several values: first, last or mean
    #[arg(long, value_name = "WHICH")]
    duplicates: Option<String>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,
    /// comma, semicolon, tab, pipe, space or none
    #[arg(long, value_name = "NAME")]
    separator: Option<String>,
    /// Such as windows-1252 or gbk
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The line that names the columns, from 1; or 0 where none does
    #[arg(long, value_name = "LINE")]
    header_row: Option<usize>,
    /// Where the data lie: B5:N40, 5:40, 5: or B:D
    #[arg(long)]
    range: Option<String>,
    /// What a column or a row holds, such as A=year or 3=ignore: year, month, ten-day, week, day, date, time, hour, minute,
    /// slot, period, station, unit, value or ignore; in a table of points, level, volume, area, flow, head, power or efficiency
    #[arg(long, value_name = "PLACE=ROLE", value_parser = placed_role, value_delimiter = ',')]
    role: Vec<(String, Role)>,
    /// What the columns of values count from left to right: month, ten-day, week, day, hour, slot, period or station
    #[arg(long, value_name = "ROLE", value_parser = word::<Role>)]
    across: Option<Role>,
}

impl Reading {
    pub fn options(&self) -> Options {
        Options {
            column: self.column.clone(),
            add: self.add.clone(),
            sheet: self.sheet.clone(),
            from_unit: self.from_unit.clone(),
            from_start: self.from_start.clone(),
            missing: self.missing.clone(),
            date_order: self.date_order.clone(),
            year: self.year.clone(),
            year_label: self.year_label.clone(),
            times: self.times.clone(),
            zone: self.zone.clone(),
            duplicates: self.duplicates.clone(),
            decimal: self.decimal.clone(),
            separator: self.separator.clone(),
            encoding: self.encoding.clone(),
            range: self.range.clone(),
            unit: self.unit,
            from_step: self.from_step,
            fill: self.fill,
            header_row: self.header_row,
            across: self.across,
            role: self.role.iter().cloned().collect(),
            ..Options::default()
        }
    }
}
