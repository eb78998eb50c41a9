//! `import`.

use super::args::Import;
use super::output::{say, say_json, say_table};
use super::{Failure, input};
use serde_json::json;
use tailrace::engine::import::{Dated, ImportError, Members, Options, Points, Role, Source, TableKind};
use tailrace::engine::report::{Column, Table, significant};

pub fn import(arguments: &Import) -> Result<(), Failure> {
    let Import { step, stock, own_step, json, .. } = *arguments;
    let options = Options { step, stock, own_step, ..arguments.reading.options() };
    let source = Source::parse(&input::bytes(&arguments.file)?, &options)?;
    if arguments.curve && json {
        say_json(&source.curve(&options)?);
    } else if let Some(kind) = arguments.table.or(arguments.curve.then_some(TableKind::Curve)) {
        let points = source.points(kind, &options)?;
        if json { say_json(&points) } else { say_points(&points) }
    } else if arguments.members {
        let members = source.members(&options)?;
        if json { say_json(&members) } else { say_members(&members) }
    } else if arguments.all {
        return say_every_series(source.every_series(&options)?, json);
    } else {
        let dated = source.series(&options)?;
        if json { say_json(&dated.to_json()) } else { say_series(&dated) }
    }
    Ok(())
}

/// Those that can be read are shown, and the rest then fail the command.
fn say_every_series(all: Vec<(String, Result<Dated, ImportError>)>, json: bool) -> Result<(), Failure> {
    let read = all.iter().filter_map(|(_, dated)| dated.as_ref().ok());
    if json {
        say_json(&json!({ "series": read.map(Dated::to_json).collect::<Vec<_>>() }));
    } else {
        for dated in read {
            say_summary(dated);
            say("");
        }
    }
    let faults: Vec<String> =
        all.iter().filter_map(|(name, dated)| Some(format!("{name}: {}", dated.as_ref().err()?))).collect();
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}

fn say_points(points: &Points) {
    let columns = points.axes.iter().enumerate().map(|(place, axis)| {
        let unit = axis.unit.map_or(if axis.role == Role::Power { "MW" } else { "" }, |unit| unit.name());
        Column::numbers(format!("{:?}", axis.role), unit, points.rows.iter().map(|row| row[place])).to_digits(6)
    });
    say_table(&Table::new("points", "Points", points.notes.join(" "), columns.collect()));
}

fn say_members(members: &Members) {
    let (unit, length) = (members.unit.map_or("", |unit| unit.name()), members.values[0].len());
    let periods = members.dates.clone().unwrap_or_else(|| (1..=length).map(|period| period.to_string()).collect());
    let each = members.names.iter().zip(&members.values);
    let each = each.map(|(name, values)| Column::numbers(name, unit, values.iter().copied()).to_digits(6));
    let columns = [Column::text("Period", periods)].into_iter().chain(each).collect();
    say_table(&Table::new("members", "Members", members.notes.join(" "), columns));
}

fn unit_name(dated: &Dated) -> Option<&str> {
    let other = dated.other_unit.as_ref().map(|other| if other.text.is_empty() { "none" } else { &other.text });
    dated.unit.map(|unit| unit.name()).or(other)
}

fn say_summary(dated: &Dated) {
    let count = dated.values.len();
    let span = match dated.calendar() {
        Some(dates) => format!("by the {}, {} to {}", dates.step.noun(), dates.iso(0), dates.iso(count - 1)),
        None if dated.is_monthly_pattern => "the months of any year".into(),
        None if !dated.seasonal.is_empty() => "days of any year".into(),
        None => "with no dates".into(),
    };
    say(&format!("Column:  {}", dated.column));
    say(&format!("Unit:    {}", unit_name(dated).unwrap_or("not given in the file; name it with --unit")));
    say(&format!("Periods: {count}, {span}"));
    say(&format!("Mean:    {}", dated.mean().map_or("none".into(), |mean| significant(mean, 7))));
    if let Some(volume) = dated.yearly_volume() {
        say(&format!("Volume:  {} hm3 a year", significant(volume, 5)));
    }
    let gaps = dated.gaps();
    let named: Vec<String> = gaps
        .iter()
        .take(8)
        .map(|gap| if gap.periods == 1 { gap.from.clone() } else { format!("{} to {}", gap.from, gap.to) })
        .collect();
    let (missing, more) =
        (gaps.iter().map(|gap| gap.periods).sum::<usize>(), if gaps.len() > named.len() { ", and more" } else { "" });
    say(&match missing {
        0 => "Gaps:    none".into(),
        _ => format!(
            "Gaps:    {missing} periods: {}{more}. Fill them with --fill linear, previous, seasonal or zero.",
            named.join(", ")
        ),
    });
    dated.notes.iter().for_each(|note| say(note));
}

fn say_series(dated: &Dated) {
    say_summary(dated);
    let undated = |t: usize| dated.seasonal.get(t).cloned().unwrap_or_else(|| (t + 1).to_string());
    let names = (0..dated.values.len()).map(|t| dated.calendar().map_or_else(|| undated(t), |dates| dates.iso(t)));
    let values = Column::numbers("Value", unit_name(dated).unwrap_or(""), dated.values.clone()).to_digits(6);
    say_table(&Table::new("values", "Values", "", vec![Column::text("Period", names), values]));
}
