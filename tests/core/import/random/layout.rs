//! Lays a series out as rows of cells, by sharing its coordinates among the columns, the header and the title.

use super::writing::Style;
use super::{Step, Truth};
use crate::support::random::Dice;
use chrono::{Datelike, NaiveDateTime, Timelike};

pub struct Table {
    pub above: Vec<String>,
    pub header: Vec<Vec<String>>,
    pub rows: Vec<Vec<String>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Date,
    DayOnly,
    Year,
    Month,
    Third,
    Day,
    DayOfYear,
    Hour,
    Time,
}

use Part::*;

/// Each way to share out a step's coordinates: those in columns, and the one across. A year in neither is in the title.
fn ways(step: Step) -> &'static [(&'static [Part], Option<Part>)] {
    match step {
        Step::Month => &[
            (&[Date], None),
            (&[Year, Month], None),
            (&[Month, Year], None),
            (&[Year], Some(Month)),
            (&[Month], Some(Year)),
            (&[], Some(Date)),
        ],
        Step::TenDay => &[
            (&[Date], None),
            (&[Year, Month, Third], None),
            (&[Year, Month], Some(Third)),
            (&[Month, Third], Some(Year)),
        ],
        Step::Week => &[(&[Date], None), (&[Year, Month, Day], None), (&[], Some(Date))],
        Step::Day => &[
            (&[Date], None),
            (&[Day, Month, Year], None),
            (&[Year, DayOfYear], None),
            (&[Month, Day], None),
            (&[Year, Month], Some(Day)),
            (&[Year, Day], Some(Month)),
            (&[Day], Some(Month)),
            (&[Month], Some(Day)),
        ],
        Step::Hour => &[
            (&[Date], None),
            (&[DayOnly, Time], None),
            (&[DayOnly, Hour], None),
            (&[Year, Month, Day, Hour], None),
            (&[DayOnly], Some(Hour)),
            (&[Time], Some(DayOnly)),
        ],
    }
}

fn heading(part: Part) -> &'static str {
    ["Date", "Date", "Year", "Month", "Dekad", "Day", "DOY", "Hour", "Time"][part as usize]
}

/// A part of a date as it is written, with its place among its like.
fn written(part: Part, date: NaiveDateTime, step: Step, style: &Style, is_across: bool) -> (i64, String) {
    let numbered = |number: u32| (number.into(), number.to_string());
    match part {
        Date => (date.and_utc().timestamp(), style.date(date, step)),
        DayOnly => (date.num_days_from_ce().into(), style.date(date, Step::Day)),
        Year => numbered(date.year() as u32),
        Month => (date.month().into(), style.month(date)),
        Third if is_across || style.names_months => {
            (date.day().into(), ["I", "II", "III"][date.day() as usize / 10].into())
        }
        Third => numbered(date.day() / 10 + 1),
        Day => numbered(date.day()),
        DayOfYear => numbered(date.ordinal()),
        Hour => numbered(date.hour() + u32::from(style.counts_hours_from_one)),
        Time => (date.hour().into(), date.format("%H:%M").to_string()),
    }
}

pub fn table(truth: &Truth, unit: &str, style: &Style, dice: &mut Dice) -> Table {
    let (down, across) = ways(truth.step)[dice.below(ways(truth.step).len())];
    let dates = &truth.edges[..truth.values.len()];
    let of_row = |date: &NaiveDateTime| {
        down.iter().map(|part| written(*part, *date, truth.step, style, false)).collect::<Vec<_>>()
    };
    let of_column = |date: &NaiveDateTime| across.map(|part| written(part, *date, truth.step, style, true));
    let (mut rows, mut columns) = (indexmap::IndexSet::new(), std::collections::BTreeSet::new());
    let mut values = std::collections::HashMap::new();
    for (date, value) in dates.iter().zip(&truth.values) {
        values.insert((rows.insert_full(of_row(date)).0, of_column(date)), *value);
        columns.insert(of_column(date));
    }

    let has_stations = down.is_empty() || dice.chance(0.25);
    let has_neighbour = across.is_none() && !has_stations && dice.chance(0.3);
    let has_flags = across.is_none() && dice.chance(0.3);
    let (mut above, mut units) = (Vec::new(), None);
    let mut header: Vec<String> = has_stations
        .then_some("Station")
        .into_iter()
        .chain(down.iter().map(|part| heading(*part)))
        .map(String::from)
        .collect();
    header.extend(has_neighbour.then(|| "Stage (m)".into()));
    let name = if has_stations { "Flow" } else { "Alder" };
    match (across, dice.below(4)) {
        (None, 0) => header.push(format!("{name} ({unit})")),
        (None, 1) => header.push(format!("{name} [{unit}]")),
        (None, 2) => {
            units = Some([vec![String::new(); header.len()], vec![unit.into()]].concat());
            header.push(name.into());
        }
        (_, way) => {
            above.push(if way % 2 == 0 { format!("River flow ({unit})") } else { format!("Unit: {unit}") });
            header.extend(columns.iter().map(|column| column.clone().map_or(name.into(), |(_, text)| text)));
        }
    }
    header.extend(has_flags.then(|| "Quality".into()));
    if ![Date, DayOnly, Year].iter().any(|part| down.contains(part) || across == Some(*part)) {
        above.push(format!("Records for {}", dates[0].year()));
    }

    let mut body = Vec::new();
    for station in ["Birch", "Alder", "Cedar"].into_iter().filter(|station| has_stations || *station == "Alder") {
        for (place, row) in rows.iter().enumerate() {
            let mut cells: Vec<String> = has_stations
                .then(|| station.into())
                .into_iter()
                .chain(row.iter().map(|(_, text)| text.clone()))
                .collect();
            cells.extend(has_neighbour.then(|| style.number(Some(dice.between(100.0, 900.0).round() / 100.0))));
            for column in &columns {
                let own = values.get(&(place, column.clone()));
                cells.push(own.map_or(style.blank(), |value| {
                    style.number(value.map(|value| if station == "Alder" { value } else { value.round() + 3.0 }))
                }));
            }
            cells.extend(has_flags.then(|| ["A", "P"][dice.below(2)].into()));
            body.push((place, cells));
        }
    }
    match dice.below(4) {
        0 => body.reverse(),
        1 => body.sort_by_key(|(place, _)| *place),
        _ => {}
    }
    Table {
        above,
        header: [header].into_iter().chain(units).collect(),
        rows: body.into_iter().map(|(_, cells)| cells).collect(),
    }
}
