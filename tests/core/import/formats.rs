//! JSON, older and other workbooks, and web pages.

use super::expected::file;
use super::{brief, cells, said};
use serde_json::json;

#[test]
fn json_in_the_shapes_that_agencies_serve() {
    let nested = json!({ "value": { "timeSeries": [{
        "variable": { "unit": { "unitCode": "ft3/s" }, "noDataValue": -5.0 },
        "values": [{ "qualifier": [{ "code": "A" }], "value": [
            { "value": "1.5", "qualifiers": ["A"], "dateTime": "2015-01-01T00:00:00.000" },
            { "value": "-5", "qualifiers": ["A"], "dateTime": "2015-01-02T00:00:00.000" },
            { "value": "2.5", "qualifiers": ["A"], "dateTime": "2015-01-03T00:00:00.000" }] }] }] } });
    assert_eq!(brief(nested.to_string(), json!({})), "cfs day 2015-01-01 1.5 - 2.5");
    let shapes = [
        (
            json!({ "lat": 5.5, "daily_units": { "time": "iso8601", "discharge": "m³/s" }, "daily": { "time": ["2015-01-01", "2015-01-02"], "discharge": [1.5, 2.5] } }),
            "m3/s",
        ),
        (
            json!([{ "ts_unitsymbol": "cumec", "columns": "Timestamp,Value", "data": [["2015-01-01T00:00:00+01:00", 1.5], ["2015-01-02T00:00:00+01:00", 2.5]] }]),
            "m3/s",
        ),
        (
            json!({ "features": [{ "properties": { "date": "2015-01-02", "flow": 2.5, "unit": "cfs" } }, { "properties": { "date": "2015-01-01", "flow": 1.5, "unit": "cfs" } }] }),
            "cfs",
        ),
        (json!({ "flow_cfs": { "2015-01-01": 1.5, "2015-01-02": 2.5 } }), "cfs"),
        (json!([[1_420_070_400_000_u64, 1.5], [1_420_156_800_000_u64, 2.5]]), "-"),
    ];
    for (shape, unit) in shapes {
        assert_eq!(brief(shape.to_string(), json!({})), format!("{unit} day 2015-01-01 1.5 2.5"), "{shape}");
    }
    assert_eq!(
        brief("{\"d\":\"2015-01-01\",\"q\":1.5}\n{\"d\":\"2015-01-02\",\"q\":2.5}\n", json!({})),
        "- day 2015-01-01 1.5 2.5"
    );
    assert!(said("{\"a\": [1, 2,\n}", json!({})).contains("not valid JSON: expected value at line 2"));
}

#[test]
fn xls_ods_and_html() {
    let halves = |hours: std::ops::Range<u32>| cells(" ", hours.map(|hour| f64::from(hour) + 0.5));
    assert_eq!(brief(file("merged-hours.xls"), json!({})), format!("cfs hour 2015-03-01T00:00{}", halves(0..48)));
    assert_eq!(brief(file("hours.ods"), json!({})), format!("m3/s hour 2015-03-01T00:00{}", halves(1..25)));
    let page = "<html><h1>Flow (m&sup3;/s)</h1><table><tr><th>Year<th>Month<th>Alder<tr><td rowspan=2>2015</td><td>1</td><td><b>1.5</b></td></tr><tr><td>2</td><td>2.5</td></tr></table>";
    assert_eq!(brief(page, json!({})), "m3/s month 2015-01-01 1.5 2.5");
}

#[test]
fn an_ods_file_that_repeats_a_cell_past_the_limit_is_refused() {
    use std::io::Write;
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    let row = r#"<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="90" office:value="1"/>"#;
    write!(archive, "<table:table table:name=\"a\">{row}").unwrap();
    assert!(said(archive.finish().unwrap().into_inner(), json!({})).contains("12 million cells"));
}
