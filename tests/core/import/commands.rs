//! The importer through the command line, and through the released Rust functions.

use crate::cli::{folder, json_of, run};
use serde_json::json;

const TWO_GAUGES: &str = "Month,North (m3/s),South (l/s)\n2015-01,10,500\n2015-02,10,500\n";

#[test]
fn a_summary_states_the_yearly_volume_of_a_sum() {
    let (status, output, _) = run(&["import", "-", "--column", "North", "--add", "South"], TWO_GAUGES, &[]);
    // 10.5 m3/s for 365.25 days.
    assert!(status == 0 && output.contains("Volume:  331.35 hm3 a year"), "{output}");
}

#[test]
fn every_series_is_read_at_once_and_one_that_fails_is_named() {
    let all = json_of(&["import", "-", "--all"], TWO_GAUGES);
    assert_eq!([&all["series"][0]["values"], &all["series"][1]["values"]], [&json!([10.0, 10.0]), &json!([0.5, 0.5])]);
    let (status, output, errors) = run(&["import", "-", "--all"], &TWO_GAUGES.replace("l/s", "l/blink"), &[]);
    assert!(status == 2 && output.contains("North") && errors.contains("South (l/blink)"), "{output}{errors}");
}

#[test]
fn a_table_and_a_forecast_are_read_by_name() {
    let table = json_of(&["import", "-", "--table", "capacity-by-head"], "Output (kW),Head (ft)\n500,100\n900,150\n");
    assert_eq!((&table["rows"], &table["axes"][0]["unit"]), (&json!([[100.0, 0.5], [150.0, 0.9]]), &json!("ft")));
    let forecast = json_of(&["import", "-", "--members"], "month,m1,m2,m3\n2027-01,1,2,3\n2027-02,4,5,6\n");
    assert_eq!((&forecast["values"][2], &forecast["unit"]), (&json!([3.0, 6.0]), &json!(null)));
}

#[test]
fn a_record_may_be_an_agencys_json() {
    let month = |index: usize| json!({"date": format!("{}-{:02}-01", 2001 + index / 12, 1 + index % 12), "value": 100});
    let path = folder("json-record").join("gauge.json");
    std::fs::write(&path, json!({"unit": "m3/s", "data": (0..36).map(month).collect::<Vec<_>>()}).to_string()).unwrap();
    let flags = ["hindcast", "oroville-2015", "--policy", "standard", "--record", path.to_str().unwrap()];
    let (status, output, errors) = run(&flags, "", &[]);
    assert!(status == 0 && output.contains("2003"), "{output}{errors}");
}

#[test]
fn the_released_reader_gives_only_the_steps_that_it_had() {
    use tailrace::import::{Options, read_series};
    use tailrace::scenario::Step;
    let thirds = "Date,Inflow (hm3)\n2015-01-01,10\n2015-01-11,20\n2015-01-21,33\n2015-02-01,40\n2015-02-11,50\n";
    let by_day = read_series(thirds.as_bytes(), &Options::default()).unwrap();
    assert_eq!((by_day.step, by_day.values.len(), by_day.values[30]), (Some(Step::Day), 51, Some(3.0)));
    let prices =
        "Time,Price (EUR/MWh)\n2025-01-01 00:00,10\n2025-01-01 00:30,20\n2025-01-01 01:00,5\n2025-01-01 01:30,7\n";
    let by_hour = read_series(prices.as_bytes(), &Options::default()).unwrap();
    assert_eq!((by_hour.step, by_hour.values), (Some(Step::Hour), vec![Some(15.0), Some(6.0)]));
}
