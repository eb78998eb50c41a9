//! The user's own account of a table, and several series at once.

use super::{brief, cells, read, said};
use serde_json::json;
use tailrace::engine::import::{Options, Source, Wanted};

/// The value, the day, a two-digit year and the month, under headings that say nothing.
const OPAQUE: &str = "logger 7\nk1|k2|k3|k4\n1.5|30|15|12\n2.5|31|15|12\n77|1|16|1\n4.5|2|16|1\nchecksum|8|8|8\n";

#[test]
fn roles_a_range_a_unit_and_a_mark_read_what_detection_cannot() {
    assert!(said(OPAQUE, json!({})).contains("--column"));
    let options = json!({ "role": { "B": "day", "C": "year", "D": "month" }, "range": "3:6", "from_unit": "l/s", "missing": ["77"] });
    assert_eq!(brief(OPAQUE, options.clone()), "m3/s day 2015-12-30 0.0015 0.0025 - 0.0045");
    assert!(said(OPAQUE, options).contains("Line 7 holds numbers"));
}

#[test]
fn a_header_row_a_row_s_role_and_a_count_across_can_be_given() {
    let text = "100,200\n1.5,7\n2.5,8\n";
    assert_eq!(brief(text, json!({ "header_row": 1, "column": "100" })), "- - - 1.5 2.5");
    assert_eq!(brief("q\n5\n1.5\n2.5\n", json!({ "role": { "2": "ignore" } })), "- - - 1.5 2.5");
    let months = "yr,M03,M04\n2015,1.5,2.5\n";
    assert_eq!(brief(months, json!({ "role": { "1": "month" } })), "- month 2015-03-01 1.5 2.5");
    assert_eq!(brief("year,a,b\n2015,1.5,2.5\n", json!({ "across": "month" })), "- month 2015-01-01 1.5 2.5");
    assert_eq!(brief("1.5;2.5\n3.5;4.5\n", json!({ "across": "period" })), "- - - 1.5 2.5 3.5 4.5");
    let beside = "x,y,date,q\n9,9,2015-01-01,1.5\n9,8,2015-01-02,2.5\n";
    assert_eq!(brief(beside, json!({ "range": "C:D" })), "- day 2015-01-01 1.5 2.5");
    for (options, words) in [(json!({ "range": "5" }), "not a range"), (json!({ "role": { "B2": "day" } }), "neither")]
    {
        assert!(said(text, options).contains(words));
    }
}

#[test]
fn columns_are_added_in_the_first_one_s_unit_or_read_all_at_once() {
    let text = "date,a (m3/s),b (l/s),c (m3/s)\n2015-01-01,1,500,7\n2015-01-02,2,,8\n2015-01-03,3,250,9\n";
    assert_eq!(brief(text, json!({ "column": "a", "add": ["b"] })), "m3/s day 2015-01-01 1.5 - 3.25");
    let source = Source::parse(text.as_bytes(), &Options::default()).unwrap();
    let means: Vec<_> =
        source.every_series(&Options::default()).unwrap().into_iter().map(|(_, dated)| dated.unwrap().mean()).collect();
    assert_eq!(means, [Some(2.0), Some(0.375), Some(8.0)]);
}

#[test]
fn sheets_that_each_hold_a_year_are_joined() {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (year, from) in [("2016", 13), ("2015", 1)] {
        let sheet = book.add_worksheet().set_name(year).unwrap().write_row(0, 0, ["Month", "Flow (af)"]).unwrap();
        sheet.write_column(1, 0, 1..=12).unwrap().write_column(1, 1, from..from + 12).unwrap();
    }
    let bytes = book.save_to_buffer().unwrap();
    assert!(said(&bytes, json!({})).contains("--sheet: 2016, 2015, all"));
    assert_eq!(brief(&bytes, json!({ "sheet": "all" })), format!("af month 2015-01-01{}", cells(" ", 1..=24)));
    assert_eq!(read(&bytes, json!({ "sheet": "2016" })).unwrap()["dates"][0], "2016-01-01");
}

#[test]
fn the_preview_shows_each_row_s_part_and_each_column_s_role() {
    let source =
        Source::parse(b"Title\nYear,Month,Flow,Flag\n2015,1,1.5,A\n2015,2,2.5,A\nTotal,,4\n", &Options::default())
            .unwrap();
    let preview = json!(source.preview(&Options::default(), Wanted::Series, 0).unwrap());
    let each = |list: &str, field: &str| {
        json!(preview[list].as_array().unwrap().iter().map(|own| &own[field]).collect::<Vec<_>>())
    };
    assert_eq!(each("rows", "part"), json!(["outside", "header", "data", "data", "outside"]));
    assert_eq!(each("columns", "role"), json!(["year", "month", "value", "label"]));
    assert_eq!(each("columns", "is_read"), json!([false, false, true, false]));
}
