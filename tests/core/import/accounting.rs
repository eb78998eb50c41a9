//! Nothing is dropped or assumed without a word.

use super::{brief, read, said};
use serde_json::json;

fn daily(values: &[&str]) -> String {
    let rows: String = values.iter().zip(1..).map(|(value, day)| format!("2015-01-{day:02},{value}\n")).collect();
    format!("date,q\n{rows}")
}

#[test]
fn what_is_left_out_is_named() {
    let cases = [
        ("date,q\n2015-01-01,1\n2015-01-02,2\nTotal,3\n", json!({}), "Line 4 holds numbers"),
        ("date,q\n2015-01-01,1\n#2015-01-02,2\n2015-01-03,2\n", json!({}), "Line 3 holds numbers"),
        ("date,a,b\n2015-01-01,1,5\n2015-01-02,2,6\n", json!({ "column": "a" }), "Left out: \"b\""),
        (
            "date,q,checked\n2015-01-01,1,2016-03-01\n2015-01-02,2,2016-03-01\n",
            json!({}),
            "look like dates, and were not used: C",
        ),
        (
            "date,q\n2015-01-01,1\n2015-01-02,2\n2015-01-03,2\n2015-03-01,2\n",
            json!({}),
            "Most of the result is gaps: 56 of 60",
        ),
        ("Month,q\nJan,1\nFeb,2\n", json!({}), "give no year"),
        ("1.5\n2.5\n", json!({ "step": "month" }), "not resampled"),
        ("date,q (mgd)\n2015-01-01,1\n2015-01-02,2\n", json!({}), "US gallons"),
    ];
    for (text, options, words) in cases {
        let said = said(text, options);
        assert!(said.contains(words), "{text}{said}");
    }
    assert_eq!(said("date,q (cfs)\n2015-01-01,1\n2015-01-02,2\n", json!({})), "");
}

#[test]
fn a_flag_that_had_no_effect_is_named() {
    let flags = [
        ("sheet", "x"),
        ("date_order", "dmy"),
        ("decimal", "comma"),
        ("duplicates", "mean"),
        ("year", "2015"),
        ("year_label", "end"),
        ("fill", "zero"),
    ];
    for (option, answer) in flags {
        let expected = format!("--{} had no effect: nothing in this file needed it.", option.replace('_', "-"));
        assert_eq!(said(daily(&["1", "2"]), json!({ option: answer })), expected);
    }
}

#[test]
fn a_number_far_from_the_rest_is_a_gap_or_a_note() {
    let cases = [
        (["2", "-888", "3", "4", "5"], "2 - 3 4 5", "\"-888\""),
        (["2", "-50", "-50", "4", "5"], "2 - - 4 5", "\"-50\""),
        (["2", "-777", "-888", "4", "5"], "2 - - 4 5", "\"-888\""),
        (["2", "9999", "3", "4", "5"], "2 - 3 4 5", "\"9999\""),
        (["2", "9.97e36", "3", "4", "5"], "2 - 3 4 5", "\"9.97e36\""),
        (["2", "-1", "-1", "4", "5"], "2 -1 -1 4 5", "--missing -1"),
        (["1101", "0", "0", "1104", "1105"], "1101 0 0 1104 1105", "--missing 0"),
        (["2", "-3", "-1", "4", "5"], "2 -3 -1 4 5", ""),
    ];
    for (values, kept, words) in cases {
        assert_eq!(brief(daily(&values), json!({})), format!("- day 2015-01-01 {kept}"));
        let said = said(daily(&values), json!({}));
        assert!(said.contains(words) && said.is_empty() == words.is_empty(), "{said}");
    }
    assert_eq!(brief(daily(&["2", "-888", "3"]), json!({ "missing": ["none"] })), "- day 2015-01-01 2 -888 3");
    assert_eq!(brief(daily(&["2", "0", "<0.1", "3"]), json!({ "missing": ["0", "<0.1"] })), "- day 2015-01-01 2 - - 3");
    let floor = daily(&["40", "-500", "-500", "42", "45"]).replace(",q", ",Price (EUR/MWh)");
    assert_eq!(read(floor, json!({})).unwrap()["values"][1], -500.0);
}

#[test]
fn a_sheet_that_fails_is_named() {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, second) in [("Good", "2015-01-02"), ("Spoilt", "2015-0x-02")] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_column(0, 0, ["date", "2015-01-01", second, "2015-01-03", "2015-01-04"]).unwrap();
        sheet.write(0, 1, "q").unwrap().write_column(1, 1, [1, 2, 3, 4]).unwrap();
    }
    assert!(said(book.save_to_buffer().unwrap(), json!({})).contains("Sheet \"Spoilt\": Line 3"));
}
