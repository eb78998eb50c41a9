//! The habits of agencies, markets and spreadsheets that would shift a date or scale a value.

use super::{brief, cells, read, said};
use serde_json::json;
use tailrace::engine::import::{Options, Source, Wanted, read_curve, read_members};

fn rows(count: usize, row: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| row(index) + "\n").collect()
}

#[test]
fn a_price_keeps_its_size_beside_a_currency_and_in_any_coin() {
    for (unit, size) in [("EUR/kWh", 1_000.0), ("mills/kWh", 1.0), ("kEUR/MWh", 1_000.0)] {
        let text = format!("Month,Price ({unit}),Currency\n2015-01,5,EUR\n2015-02,6,EUR\n");
        assert_eq!(read(text, json!({})).unwrap()["other_unit"]["size"], size, "{unit}");
    }
}

#[test]
fn a_multiplier_in_a_title_a_heading_or_a_column_is_applied_or_asked() {
    let table = "Month,Inflow\n2015-01,2\n2015-02,3\n";
    assert_eq!(brief(format!("Inflows (000 cusecs)\n{table}"), json!({})), "cfs month 2015-01-01 2000 3000");
    assert_eq!(
        brief(format!("Runoff, thousands of acre-feet\n{table}"), json!({"unit": "af"})),
        "af month 2015-01-01 2000 3000"
    );
    for (unit, hm3) in [("10*3 m3", "0.002 0.003"), ("M.cum", "2 3"), ("млн м³", "2 3"), ("萬立方公尺", "0.02 0.03")]
    {
        let text = table.replace("Inflow", &format!("Inflow ({unit})"));
        assert_eq!(brief(text, json!({"unit": "hm3"})), format!("hm3 month 2015-01-01 {hm3}"));
    }
    let sdmx = "TIME_PERIOD,OBS_VALUE,UNIT_MEASURE,UNIT_MULT\n2021-01,1.5,m3,6\n2021-02,2.5,m3,6\n";
    assert!(said(sdmx, json!({"column": "OBS_VALUE"})).contains("because of \"UNIT_MULT 6\""));
}

#[test]
fn dates_that_a_spreadsheet_half_swapped_are_swapped_back() {
    let day = |index: usize| {
        let (month, day) = if index < 31 { (1, index + 1) } else { (2, index - 30) };
        if day <= 12 { format!("2021-{day:02}-{month:02},{index}") } else { format!("{day}/{month:02}/2021,{index}") }
    };
    let expected = format!("m3/s day 2021-01-01{}", cells(" ", 0..59));
    assert_eq!(brief(format!("Date,Flow (m3/s)\n{}", rows(59, day)), json!({})), expected);
}

#[test]
fn unix_times_at_a_local_midnight_are_asked_their_zone() {
    let text = format!("date,flow (m3/s)\n{}", rows(3, |day| format!("{},{day}", 1_609_455_600 + 86_400 * day)));
    assert!(said(&text, json!({})).ends_with("--zone: 1, 0."));
    assert_eq!(brief(&text, json!({"zone": "1"})), "m3/s day 2021-01-01 0 1 2");
}

#[test]
fn times_that_end_whole_days_end_a_prices_periods_and_are_noted_for_a_flow() {
    let hours = rows(24, |hour| format!("2021-01-0{} {:02}:00,7", 1 + (hour + 1) / 24, (hour + 1) % 24));
    assert_eq!(brief(format!("Time,RRP\n{hours}"), json!({"step": "day"})), "- day 2021-01-01 7");
    let flows = format!("Time,Flow (cfs)\n{hours}");
    assert!(said(&flows, json!({})).contains("give --times end"));
    assert_eq!(brief(&flows, json!({"step": "day", "times": "end"})), "cfs day 2021-01-01 7");
    let ending = format!("Date (HE),Price\n{}", rows(24, |hour| format!("11/14/2023 {:02},4", hour + 1)));
    assert_eq!(brief(ending, json!({"step": "day"})), "- day 2023-11-14 4");
}

#[test]
fn the_years_of_another_era_are_turned_into_ours() {
    assert_eq!(
        brief("Date,Q (cfs)\n28/02/2563,1\n29/02/2563,2\n01/03/2563,3\n", json!({})),
        "cfs day 2020-02-28 1 2 3"
    );
    assert_eq!(brief("Date,Q (cfs)\n110/01/01,1\n110/01/02,2\n", json!({})), "cfs day 2021-01-01 1 2");
    assert!(said("Date,Q (cfs)\n1400/01/01,1\n1400/01/02,2\n", json!({})).contains("start in the year 1400"));
}

#[test]
fn roman_months_and_an_hour_that_comes_twice_date_their_columns() {
    let thirds = rows(3, |third| format!("2019;{}{}", third + 1, cells(";", (0..12).map(|month| 3 * month + third))));
    let roman = format!("Год;Декада;I;II;III;IV;V;VI;VII;VIII;IX;X;XI;XII\n{thirds}");
    assert_eq!(brief(roman, json!({})), format!("- ten-day 2019-01-01{}", cells(" ", 0..36)));
    let heading = format!("Day,Hour 1,Hour 2,Hour 3A,Hour 3B{}", cells(",Hour ", 4..=24));
    let market = format!("{heading}\n2023-10-28,1,2,3,{0}\n2023-10-29,1,2,2,4{0}\n", cells(",", 4..=24));
    let values = read(market, json!({})).unwrap()["values"].clone();
    assert_eq!(values, json!((0..48).map(|hour| f64::from(hour % 24 + 1)).collect::<Vec<_>>()));
}

#[test]
fn a_record_whose_unit_changes_is_joined() {
    let text = "Month,Inflow,Unit\n2021-01,1,hm3\n2021-02,2,hm3\n2021-03,3000,ML\n2021-04,4000,ML\n";
    assert_eq!(brief(text, json!({"column": "hm3", "add": ["ML"]})), "hm3 month 2021-01-01 1 2 3 4");
}

#[test]
fn summaries_and_other_sites_are_no_members() {
    let names = |heading: &str, column: Option<&str>| {
        let text = format!("Month,{heading}\n2027-01{0}\n2027-02{0}\n", cells(",", heading.split(',').map(|_| 1.5)));
        let options = Options { column: column.map(Into::into), ..Options::default() };
        read_members(text.as_bytes(), &options).map_or_else(|error| error.to_string(), |found| found.names.join(" "))
    };
    assert_eq!(names("A,B,C,Mean,P10,90%,Climatology", None), "A B C");
    assert_eq!(names("Dry,Normal,Wet", None), "Dry Normal Wet");
    assert!(names("North 1,North 2,South 1,South 2", None).ends_with("--column: North, South, all."));
    assert_eq!(names("North 1,North 2,South 1,South 2", Some("South")), "South 1 South 2");
}

#[test]
fn a_curve_in_blocks_side_by_side_is_one_curve() {
    let text = "Level (m),Volume (hm3),,Level (m),Volume (hm3)\n100,0,,103,12\n101,2,,104,20\n102,6,,,\n";
    let curve = read_curve(text.as_bytes(), &Options::default()).unwrap();
    assert_eq!(
        (curve.rows.iter().map(|row| row.1).collect::<Vec<_>>(), curve.notes.len()),
        (vec![0.0, 2.0, 6.0, 12.0, 20.0], 0)
    );
}

#[test]
fn a_forecasts_preview_marks_only_its_members_as_read() {
    let options = Options::default();
    let source =
        Source::parse(b"Month,Mean,A,B,C\n2027-01,2.5,1.5,2.5,3.5\n2027-02,2.5,1.5,2.5,3.5\n", &options).unwrap();
    let preview = json!(source.preview(&options, Wanted::Members, 0).unwrap());
    let marks: Vec<bool> =
        preview["columns"].as_array().unwrap().iter().map(|column| column["is_read"] == true).collect();
    assert_eq!(marks, [false, false, true, true, true]);
}
