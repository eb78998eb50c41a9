//! `import`.

use super::args::{Import, Reading};
use super::output::{say, say_json, say_table};
use super::{Failure, input};
use tailrace::engine::import::{CurveTable, Dated, Options, read_curve, read_series};
use tailrace::engine::report::{Column, Table, significant};

pub fn options(reading: &Reading) -> Options {
    Options {
        column: reading.column.clone(),
        sheet: reading.sheet.clone(),
        unit: reading.unit,
        from_unit: reading.from_unit,
        fill: reading.fill,
        date_order: reading.date_order.clone(),
        decimal: reading.decimal.clone(),
        separator: reading.separator.clone(),
        encoding: reading.encoding.clone(),
        duplicates: reading.duplicates.clone(),
        year_label: reading.year_label.clone(),
        ..Options::default()
    }
}

pub fn import(arguments: &Import) -> Result<(), Failure> {
    let bytes = input::bytes(&arguments.file)?;
    let options = Options { step: arguments.step, stock: arguments.stock, ..options(&arguments.reading) };
    match (arguments.curve, arguments.json) {
        (true, true) => say_json(&read_curve(&bytes, &options)?),
        (true, false) => say_curve(&read_curve(&bytes, &options)?),
        (false, true) => say_json(&read_series(&bytes, &options)?.to_json()),
        (false, false) => say_series(&read_series(&bytes, &options)?),
    }
    Ok(())
}

fn say_curve(curve: &CurveTable) {
    let unit = |index: usize| curve.units[index].map_or("", |unit| unit.name());
    let columns = vec![
        Column::numbers("Level", unit(0), curve.rows.iter().map(|row| row.0)),
        Column::numbers("Volume", unit(1), curve.rows.iter().map(|row| row.1)),
        Column::numbers("Area", unit(2), curve.rows.iter().map(|row| row.2)),
    ];
    say_table(&Table::new(
        "curve",
        "Curve",
        curve.notes.join(" "),
        columns.into_iter().map(|column| column.to_digits(6)).collect(),
    ));
}

fn say_series(dated: &Dated) {
    let (count, calendar) = (dated.values.len(), dated.calendar());
    let span = calendar.map_or("with no dates".into(), |dates| {
        format!("by the {}, {} to {}", dates.step.name(), dates.iso(0), dates.iso(count - 1))
    });
    say(&format!("Column:  {}", dated.column));
    say(&format!("Unit:    {}", dated.unit.map_or("not given in the file; name it with --unit", |unit| unit.name())));
    say(&format!("Periods: {count}, {span}"));
    say(&format!("Mean:    {}", dated.mean().map_or("none".into(), |mean| significant(mean, 7))));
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
    let names = (0..count).map(|t| calendar.map_or_else(|| (t + 1).to_string(), |dates| dates.iso(t)));
    let values = Column::numbers("Value", dated.unit.map_or("", |unit| unit.name()), dated.values.clone()).to_digits(6);
    say_table(&Table::new("values", "Values", "", vec![Column::text("Period", names), values]));
}
