//! The grammar of units. Each value is worked out from the unit's definition.

use super::{brief, read, said};
use crate::support::{assert_near, number};
use serde_json::json;

const JANUARY: f64 = 31.0 * 86_400.0;
const CUBIC_FOOT: f64 = 0.028_316_846_592;
const ACRE_FOOT: f64 = 1_233.481_837_547_52;

fn monthly(above: &str, heading: &str) -> String {
    format!("{above}date;{heading}\n2021-01-01;1\n2021-02-01;1\n")
}

#[test]
fn a_unit_is_multipliers_a_measure_and_a_time() {
    let cases = [
        ("Q [m³·s⁻¹]", JANUARY),
        ("Q (m^3 s^-1)", JANUARY),
        ("Flow, cubic metres per second", JANUARY),
        ("Caudal (metros cúbicos por segundo)", JANUARY),
        ("Flow (m3/h)", 744.0),
        ("Flow (m3/min)", 44_640.0),
        ("Flow (L/s)", JANUARY / 1e3),
        ("Flow (l/min)", 44.64),
        ("Flow (Mm3/day)", 31e6),
        ("Flow (MCM/month)", 1e6),
        ("Flow (hm³/año)", 1e6 * 31.0 / 365.25),
        ("Flow (GL/week)", 1e6 * 31.0 / 7.0),
        ("Flow (1000 m3/d)", 31e3),
        ("Flow (10⁶ m³)", 1e6),
        ("Flow (10 6 m3)", 1e6),
        ("Flow (106m3)", 1e6),
        ("Flow (1e+06 m3)", 1e6),
        ("Flow (×10^4 m3)", 1e4),
        ("Flow ('000 m3)", 1e3),
        ("Flow (1,000 acre-feet)", 1e3 * ACRE_FOOT),
        ("Flow (1000s af)", 1e3 * ACRE_FOOT),
        ("Flow x 1000 (m3)", 1e3),
        ("Flow in thousands (af)", 1e3 * ACRE_FOOT),
        ("Flow (m3) per day", 31.0),
        ("Flow (af/day)", 31.0 * ACRE_FOOT),
        ("Flow (MAF)", 1e6 * ACRE_FOOT),
        ("Flow (Mcft)", 1e6 * CUBIC_FOOT),
        ("Flow (lakh cusecs)", 1e5 * CUBIC_FOOT * JANUARY),
        ("Flow (second-foot days)", 86_400.0 * CUBIC_FOOT),
        ("Flow (m3/s-days)", 86_400.0),
        ("Flow (gpm)", 44_640.0 * 0.003_785_411_784),
        ("Flow (mgd)", 31e6 * 0.003_785_411_784),
        ("Flow (million imperial gallons)", 4_546.09),
        ("Zufluss (Mio. m³)", 1e6),
        ("入库水量(亿立方米)", 1e8),
        ("流量(立方米每秒)", JANUARY),
        ("水量(万m³/d)", 31e4),
        ("Thousand Springs (cfs)", CUBIC_FOOT * JANUARY),
        ("Old Mill (m3/s)", JANUARY),
        ("Gauge 1000 m3/s", JANUARY),
        ("Flow (Hoover Dam) (af)", ACRE_FOOT),
        ("Flow in cfs at Ft Peck", CUBIC_FOOT * JANUARY),
        ("Flow, thousand acre-feet (TAF)", 1e3 * ACRE_FOOT),
        ("Flow (m3/s, monthly mean)", JANUARY),
        ("inflow_cfs_mean", CUBIC_FOOT * JANUARY),
    ];
    for (heading, m3) in cases {
        let found =
            read(monthly("", heading), json!({ "unit": "m3" })).unwrap_or_else(|error| panic!("{heading}: {error}"));
        assert!((number(&found["values"][0]) / m3 - 1.0).abs() < 1e-9, "{heading}: {}", found["values"][0]);
    }
}

#[test]
fn a_word_left_over_is_a_question_and_never_a_shorter_unit() {
    let headings = [
        "Flow (m3/fortnight)",
        "Flow (zillion m3)",
        "Flow, zillion m3",
        "Flow (l/s/km2)",
        "Flow (m3/s/day)",
        "Flow (m3/3h)",
        "Flow (7 m3)",
        "Flow (mil m3)",
        "Flow (M m3)",
        "flow_m3_sekund",
        "Flow (cfs) [m3/s]",
        "Flow million (m3)",
        "Old Mill cfs",
        "Flow (quux)",
        "Mean daily flow (ML)",
    ];
    for heading in headings {
        let text = monthly("", heading);
        assert!(said(&text, json!({ "unit": "m3" })).contains("Choose with --from-unit"), "{heading}");
        assert_eq!(
            brief(&text, json!({ "unit": "m3", "from_unit": "1000 m3/day" })),
            "m3 month 2021-01-01 31000 28000"
        );
    }
    for above in
        ["Unit: m3 per blue moon\n", "All values in thousands\nUnit: af\n", "Flows (gross of m3)\n\nUnit: ggg\n"]
    {
        assert!(said(monthly(above, "Flow"), json!({ "unit": "m3" })).contains("Choose with --from-unit"), "{above}");
    }
}

#[test]
fn the_lines_round_a_table_give_a_unit_only_to_a_column_that_it_suits() {
    let text = "Station: Alder\nAltitude (m): 95\nPeak of record 312 cfs\nFlow in m3/s, level in ft\n\ndate,flow,level,temperature\n2021-01-01,1,2,3\n2021-01-02,1,2,3\n";
    let unit = |column: &str| read(text, json!({ "column": column })).unwrap()["unit"].clone();
    assert_eq!(json!(["flow", "level", "temperature"].map(unit)), json!(["m3/s", "ft", null]));
    assert_eq!(brief(monthly("Area: 812 km2\nDatum 412.1 m\n", "Alder"), json!({})), "- month 2021-01-01 1 1");
}

#[test]
fn a_time_in_the_unit_holds_in_every_shape_of_table() {
    let months = "Jan;Feb;Mar;Apr;May;Jun;Jul;Aug;Sep;Oct;Nov;Dec";
    let ones = "1;1;1;1;1;1;1;1;1;1;1;1";
    let by_year = brief(format!("Evaporation (mm/day)\nYear;{months}\n2020;{ones}\n"), json!({}));
    assert!(by_year.starts_with("mm month 2020-01-01 31 29 31 "), "{by_year}");
    assert!(brief(format!(";{months}\nEvaporation (in/day);{ones}\n"), json!({})).starts_with("in month - 31 28 31 "));
    assert_eq!(
        brief("date,value,unit\n2021-01-01,2,mm/d\n2021-02-01,2,mm/d\n", json!({})),
        "mm month 2021-01-01 62 56"
    );
    assert_eq!(brief("Flow (m3/day)\n86400\n43200\n", json!({})), "m3/s - - 1 0.5");
    assert_eq!(brief("date,Stage (cm)\n2021-01-01,250\n2021-01-02,300\n", json!({})), "m day 2021-01-01 2.5 3");
}

#[test]
fn the_yearly_volume_and_a_price_s_size_are_stated() {
    assert_near(number(&read(monthly("", "Flow (m3/s)"), json!({})).unwrap()["yearly_volume_hm3"]), 31.5576, 1e-9);
    for (text, size) in [("ct/kWh", 10.0), ("p/kWh", 10.0), ("øre/kWh", 10.0), ("EUR/kWh", 1_000.0), ("$/MWh", 1.0)] {
        let price = read(monthly("", &format!("Price ({text})")), json!({})).unwrap();
        assert_eq!(price["other_unit"], json!({ "kind": "price", "size": size, "text": text }));
    }
}
