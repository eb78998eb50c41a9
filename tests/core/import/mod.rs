//! The importer.

mod accounting;
mod commands;
mod expected;
mod formats;
mod layouts;
mod mapping;
mod quirks;
mod random;
mod shapes;
mod tables;
mod units;

use serde_json::{Value, json};
use tailrace::engine::import::{ImportError, read_series};

fn read(bytes: impl AsRef<[u8]>, options: Value) -> Result<Value, ImportError> {
    read_series(bytes.as_ref(), &serde_json::from_value(options).unwrap()).map(|dated| json!(dated.to_json()))
}

/// The unit, the step, the first date and the values, in a line.
fn brief(bytes: impl AsRef<[u8]>, options: Value) -> String {
    let found =
        read(&bytes, options).unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(bytes.as_ref())));
    let word = |value: &Value| {
        value.as_str().map_or_else(
            || value.as_f64().map_or("-".into(), |number| ((number * 1e6).round() / 1e6).to_string()),
            String::from,
        )
    };
    [&found["unit"], &found["step"], &found["dates"][0]]
        .into_iter()
        .chain(found["values"].as_array().unwrap())
        .map(word)
        .collect::<Vec<_>>()
        .join(" ")
}

/// A file's notes, or else its question or its refusal.
fn said(bytes: impl AsRef<[u8]>, options: Value) -> String {
    let notes = |found: Value| {
        found["notes"].as_array().unwrap().iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" ")
    };
    read(bytes, options).map_or_else(|error| error.to_string(), notes)
}

/// Some cells, each after a separator.
fn cells<T: ToString>(separator: &str, cells: impl IntoIterator<Item = T>) -> String {
    cells.into_iter().map(|cell| format!("{separator}{}", cell.to_string())).collect()
}

/// A workbook with a sheet of notes, and a sheet of flows for each name.
pub fn workbook(sheets: &[&str]) -> Vec<u8> {
    use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Read me").unwrap();
    for (name, offset) in sheets.iter().zip([0.0, 10.0]) {
        let sheet = book.add_worksheet().set_name(*name).unwrap().write_row(2, 1, ["Day", "Flow (cfs)"]).unwrap();
        for day in 1..=2 {
            let date = ExcelDateTime::from_ymd(2015, 3, day).unwrap();
            sheet.write_with_format(2 + u32::from(day), 1, date, &Format::new().set_num_format("d/m/yy")).unwrap();
            sheet.write(2 + u32::from(day), 2, offset + f64::from(day)).unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}
