//! The files and headings in `tests/inputs`, against their known results.

use super::{brief, read, said};
use crate::support::{assert_near, number};
use serde_json::{Map, Value, json};
use tailrace::engine::import::{Options, read_curve};

pub fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("tests/inputs/files/{name}")).unwrap()
}

fn expected() -> Value {
    serde_json::from_str(&std::fs::read_to_string("tests/inputs/expected.json").unwrap()).unwrap()
}

#[test]
fn each_file_gives_its_count_mean_first_date_unit_and_step() {
    let all = expected();
    let counted: Vec<_> =
        all["files"].as_object().unwrap().iter().filter(|(_, own)| own["count"].is_number()).collect();
    assert_eq!(counted.len(), 30);
    for (name, expected) in counted {
        let flags: Vec<&str> = expected["flags"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
        let options: Map<_, _> = flags.chunks(2).map(|pair| (pair[0][2..].into(), pair[1].into())).collect();
        let found = read(file(name), options.into()).unwrap_or_else(|error| panic!("{name}: {error}"));
        let count = found["values"].as_array().unwrap().iter().filter(|value| value.is_number()).count();
        assert_eq!(count, expected["count"], "{name}");
        assert_near(number(&found["mean"]), number(&expected["mean"]), 1e-6);
        assert!(found["dates"][0].as_str().unwrap().starts_with(expected["first_date"].as_str().unwrap()), "{name}");
        for field in ["unit", "step"].into_iter().filter(|field| expected[field].is_string()) {
            assert_eq!(found[field], expected[field], "{name}");
        }
    }
}

#[test]
fn each_heading_gives_its_volume() {
    for (heading, m3) in expected()["headings"].as_object().unwrap() {
        let found = read(format!("date,{heading}\n2021-01-01,1\n2021-02-01,1\n"), json!({ "unit": "m3" })).unwrap();
        assert_near(number(&found["values"][0]) / number(m3), 1.0, 1e-8);
    }
}

#[test]
fn the_files_that_call_for_a_question_or_a_note_get_it() {
    let cases = [
        ("sentinel-100.csv", json!({}), "Read as missing: \"-100\""),
        ("undated-step.csv", json!({ "column": "flow", "step": "month" }), "--year"),
        ("station-year-12-months.txt", json!({}), "--column: 1, 6"),
        ("footer-hides-sheet.xlsx", json!({}), "--sheet: Monthly, Evaporation"),
        ("long-slots.csv", json!({}), "Trace Number 2, Birch.Outflow"),
        ("stations-no-header.csv", json!({}), "OLSZA"),
        ("units-row-spaces.txt", json!({ "column": "INFLOW" }), "--year"),
        ("empty-column.csv", json!({ "column": "lower" }), "\"lower (m3/s)\" is empty"),
        ("empty-column.csv", json!({}), "Left out, as empty: \"lower (m3/s)\""),
        ("formula-no-value.xlsx", json!({}), "\"Inflow (m3/s)\" holds formulas that were never calculated"),
        ("formula-no-value.xlsx", json!({ "column": "Inflow" }), "never calculated"),
    ];
    for (name, options, words) in cases {
        let said = said(file(name), options);
        assert!(said.contains(words), "{name}: {said}");
    }
}

#[test]
fn the_answers_to_those_questions_settle_them() {
    let june = json!({ "column": "flow", "step": "month", "year": "2011" });
    assert_eq!(brief(file("undated-step.csv"), june), "m3/s month 2011-06-01 21.133333");
    let aligned = brief(file("units-row-spaces.txt"), json!({ "column": "INFLOW", "year": "2022" }));
    assert!(aligned.starts_with("cfs hour 2022-05-13T00:00 40 43.52 "), "{aligned}");
    assert_eq!(read(file("short-gbk.txt"), json!({})).unwrap()["column"], "入库流量");
    assert!(brief(file("monthly-per-day.csv"), json!({})).starts_with("mm month - 155 140 155 150 "));

    let curve = |column: Option<&str>| {
        read_curve(&file("curve-two-storages.csv"), &Options { column: column.map(String::from), ..Options::default() })
    };
    assert!(curve(None).unwrap_err().to_string().contains("--column: Live Storage (ac-ft), Total Storage (ac-ft)"));
    assert_eq!(curve(Some("Total")).unwrap().rows.iter().map(|row| row.1).collect::<Vec<_>>(), [500.0, 950.0, 1_500.0]);
}
