//! Curves, the tables of outlets and plants, and forecasts.

use serde_json::{Value, json};
use tailrace::engine::import::{Options, Source, TableKind, read_members};

/// The units and the rows, or else the error.
fn points(text: &str, kind: TableKind, options: Value) -> Value {
    let options: Options = serde_json::from_value(options).unwrap();
    match Source::parse(text.as_bytes(), &options).and_then(|source| source.points(kind, &options)) {
        Ok(points) => json!([points.axes.iter().map(|axis| axis.unit).collect::<Vec<_>>(), points.rows]),
        Err(error) => json!(error.to_string()),
    }
}

#[test]
fn a_curve_keeps_its_row_of_units_and_names_a_blank_cell() {
    let curve = |text: &str, options: Value| points(text, TableKind::Curve, options);
    let expected = json!([["ft", "taf", "acre"], [[100.0, 0.0, 4.0], [110.0, 1.5, 5.0]]]);
    assert_eq!(curve("Elev,Capacity,Area\nft,1000 ac-ft,acres\n100,0,4\n110,1.5,5\n", json!({})), expected);
    assert_eq!(curve("H\tV\tA\n(ft)\t(taf)\t(acre)\n110\t1.5\t5\n100\t0\t4\n", json!({})), expected);
    let blank = "level (ft),volume (taf),area (acre)\n90,,3\n100,0,4\n110,1.5,5\n";
    assert!(curve(blank, json!({})).as_str().unwrap().contains("cell B2"));
    assert_eq!(curve(blank, json!({ "role": { "2": "ignore" } })), expected);
    let twice = "m,hm3,ft,af\n100,12.335,328.08,10000\n110,24.67,360.89,20000\n";
    assert_eq!(curve(twice, json!({})), json!([["m", "hm3"], [[100.0, 12.335], [110.0, 24.67]]]));
    let unnamed = "9;1;100;0\n8;2;110;5\n";
    assert!(curve(unnamed, json!({})).as_str().unwrap().contains("--role: A=level"));
    assert_eq!(
        curve(unnamed, json!({ "role": { "C": "level", "D": "volume" } }))[1],
        json!([[100.0, 0.0], [110.0, 5.0]])
    );
}

#[test]
fn ratings_and_capacities_come_in_the_scenario_s_order() {
    let rating = "Stage (ft),Discharge (kcfs)\n10,0\n12,1.5\n";
    assert_eq!(points(rating, TableKind::MaxByLevel, json!({})), json!([["ft", "cfs"], [[10.0, 0.0], [12.0, 1500.0]]]));
    assert_eq!(
        points(rating, TableKind::TailwaterByFlow, json!({})),
        json!([["cfs", "ft"], [[0.0, 10.0], [1500.0, 12.0]]])
    );
    let capacity = points("Output (kW);Head (m)\n5000;40\n8000;60\n", TableKind::CapacityByHead, json!({}));
    assert_eq!(capacity, json!([["m", null], [[40.0, 5.0], [60.0, 8.0]]]));
    let efficiency = points("Flow (m3/s),Efficiency (%)\n10,50\n20,75\n", TableKind::EfficiencyByFlow, json!({}));
    assert_eq!(efficiency[1], json!([[10.0, 0.5], [20.0, 0.75]]));
}

#[test]
fn members_may_lie_in_columns_in_rows_or_in_one_long_column() {
    let texts = [
        "date,m1 (cfs),m2\n2027-01-01,1,30\n2027-02-01,2,40\n",
        "Flow (cfs)\nmember,2027-01-01,2027-02-01\n1,1,2\n2,30,40\n",
        "issued,valid,member,flow_cfs\n2026-12-20,2027-01-01,1,1\n2026-12-20,2027-01-01,2,30\n2026-12-20,2027-02-01,1,2\n2026-12-20,2027-02-01,2,40\n",
    ];
    for text in texts {
        let members = read_members(text.as_bytes(), &Options::default()).unwrap();
        assert_eq!(
            json!([members.values, members.unit, members.dates.unwrap()[1]]),
            json!([[[1.0, 2.0], [30.0, 40.0]], "cfs", "2027-02-01T00:00"]),
            "{text}"
        );
    }
}

#[test]
fn a_spoilt_first_row_of_a_curve_is_named_and_a_closing_line_is_no_row() {
    let text = "Level (m),Volume (hm3)\nabout 100,0\n110,150\n120,1400\n```\n";
    let curve = tailrace::engine::import::read_curve(text.as_bytes(), &Default::default()).unwrap();
    assert_eq!(
        (curve.rows.len(), curve.notes.last()),
        (2, Some(&"Line 2 holds numbers, but was taken as headings.".into()))
    );
}
