//! Coordinates from columns, header rows, titles and sheets, in many mixtures.

use super::{brief, cells, read, said};
use serde_json::{Value, json};

const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// A series that counts from 1, as `brief` gives it.
fn counting(start: &str, count: u32) -> String {
    format!("{start}{}", cells(" ", (1..=count).map(|value| f64::from(value) + 0.5)))
}

fn values(separator: &str, from: u32, count: u32) -> String {
    cells(separator, (from..from + count).map(|value| f64::from(value) + 0.5))
}

#[track_caller]
fn check(text: &str, options: Value, expected: &str) {
    assert_eq!(brief(text, options), expected, "{text}");
}

#[test]
fn dates_in_more_spellings() {
    let cases = [
        (["01JAN2015 2400", "02JAN2015 2400"], "day 2015-01-01"),
        (["31Jan2015, 24:00", "28Feb2015, 24:00"], "month 2015-01-01"),
        (["2015-01-01 01", "2015-01-01 02"], "hour 2015-01-01T01:00"),
        (["13:00 25/01/2015", "14:00 25/01/2015"], "hour 2015-01-25T13:00"),
        (["1/25/2015 11:00 PM", "1/26/2015 12:00 AM"], "hour 2015-01-25T23:00"),
        (["2015-W53", "2016-W01"], "week 2015-12-28"),
        (["2015M12", "2016M01"], "month 2015-12-01"),
        (["2015-365", "2016-001"], "day 2015-12-31"),
        (["31012015", "01022015"], "day 2015-01-31"),
        (["Jan-15", "Feb-15"], "month 2015-01-01"),
        (["Jan 2015 III", "Feb 2015 I"], "ten-day 2015-01-21"),
        (["2015-01-20", "2015-01-31"], "ten-day 2015-01-11"),
        (["2015-01-01 - 2015-01-07", "2015-01-08 - 2015-01-14"], "week 2015-01-01"),
        (["2015-01-01T00:00Z/2015-01-01T01:00Z", "2015-01-01T01:00Z/2015-01-01T02:00Z"], "hour 2015-01-01T00:00"),
        (["1420070400000", "1420156800000"], "day 2015-01-01"),
        (["2015年1月1日 8:00", "2015年1月2日 8:00"], "day 2015-01-01"),
    ];
    for ([first, second], start) in cases {
        check(&format!("date;q\n{first};1.5\n{second};2.5\n"), json!({}), &format!("- {start} 1.5 2.5"));
    }
}

#[test]
fn dates_split_over_columns_with_or_without_headings() {
    let cases = [
        ("Rok;Mies;Dz;Przeplyw\n2015;1;31;1.5\n2015;2;1;2.5\n2015;2;2;3.5\n", "- day 2015-01-31"),
        ("Year,DOY,Q\n2015,365,1.5\n2016,1,2.5\n2016,2,3.5\n", "- day 2015-12-31"),
        ("Day,Month,Year,Q\n30,Dec,2015,1.5\n31,,,2.5\n1,Jan,2016,3.5\n", "- day 2015-12-30"),
        ("year,dekad,q\n2015,35,1.5\n2015,36,2.5\n2016,1,3.5\n", "- ten-day 2015-12-11"),
        ("YY MM DD hh mm Q\n15 12 31 23 00 1.5\n16 01 01 00 00 2.5\n16 01 01 01 00 3.5\n", "- hour 2015-12-31T23:00"),
        ("Date Flow\n30 Dec 2015 1.5\n31 Dec 2015 2.5\n1 Jan 2016 3.5\n", "- day 2015-12-30"),
        ("\"date\",\"q\"\n\"1\",2015-01-01,1.5\n\"2\",2015-01-02,2.5\n\"3\",2015-01-03,3.5\n", "- day 2015-01-01"),
        (
            "Date,HE,Interval,Price\n01/25/2015,24,3,1.5\n01/25/2015,24,4,2.5\n01/26/2015,1,1,3.5\n",
            "- quarter-hour 2015-01-25T23:30",
        ),
        (
            "Interval end,Price\n2015-01-01 00:30,1.5\n2015-01-01 01:00,2.5\n2015-01-01 01:30,3.5\n",
            "- half-hour 2015-01-01T00:00",
        ),
        (
            "from,to,q\n2015-01-01,2015-01-02,1.5\n2015-01-02,2015-01-03,2.5\n2015-01-03,2015-01-04,3.5\n",
            "- day 2015-01-01",
        ),
        ("Flows for March 2015\nDay,Q\n1,1.5\n2,2.5\n3,3.5\n", "- day 2015-03-01"),
        ("Prices for 25/01/2015\nHour,Price\n00-01,1.5\n01-02,2.5\n02-03,3.5\n", "- hour 2015-01-25T00:00"),
    ];
    cases.iter().for_each(|(text, start)| check(text, json!({}), &counting(start, 3)));
    assert!(said("1\t1\t2015\t1.5\n2\t1\t2015\t2.5\n3\t1\t2015\t3.5\n", json!({})).contains("--date-order"));
    check("date,q\n31 Dec,1.5\n1 Jan,2.5\n", json!({ "year": "2015" }), "- day 2015-12-31 1.5 2.5");
}

#[test]
fn header_rows_give_coordinates() {
    let (months, thirds) = (cells(",", MONTHS.map(|month| format!("{month},,"))), cells(",", ["上旬,中旬,下旬"; 12]));
    check(
        &format!("年{months}\n{thirds}\n2015{}\n", values(",", 1, 36)),
        json!({}),
        &counting("- ten-day 2015-01-01", 36),
    );
    let numbered = cells(",", ["1,2,3"; 12]);
    check(
        &format!("Year{months}\n{numbered}\n2015{}\n", values(",", 1, 36)),
        json!({}),
        &counting("- ten-day 2015-01-01", 36),
    );
    let years = format!(",2015{},2016{}", ",".repeat(11), ",".repeat(11));
    let by_month = format!(
        "{years}\nSite{}\nAlder{}\nBirch{}\n",
        cells(",", MONTHS).repeat(2),
        values(",", 1, 24),
        values(",", 50, 24)
    );
    check(&by_month, json!({ "column": "Alder" }), &counting("- month 2015-01-01", 24));
    check(
        "Site,2015-01-01,2015-01-02\nAlder,1.5,2.5\nBirch,7,8\n",
        json!({ "column": "alder" }),
        "- day 2015-01-01 1.5 2.5",
    );
    let slots = cells(",", (0..48).map(|slot| format!("{:02}:{:02}", slot / 2, slot % 2 * 30)));
    check(
        &format!("Date{slots}\n2015-01-01{}\n", values(",", 1, 48)),
        json!({}),
        &counting("- half-hour 2015-01-01T00:00", 48),
    );
    let weeks = cells(",", (1..=52).map(|week| format!("W{week}")));
    check(&format!("Year{weeks}\n2001{}\n", values(",", 1, 52)), json!({}), &counting("- week 2001-01-01", 52));
    let water_year = cells(",", MONTHS.iter().cycle().skip(5).take(12));
    check(
        &format!("Year{water_year},Total\n2001-02{},99\n", values(",", 1, 12)),
        json!({}),
        &counting("- month 2001-06-01", 12),
    );
    let two = format!(
        ",Inflow (af){},Outflow (af)\nYear{}\n2015{}{}\n",
        ",".repeat(11),
        cells(",", MONTHS).repeat(2),
        values(",", 50, 12),
        values(",", 1, 12)
    );
    check(&two, json!({ "column": "Outflow" }), &counting("af month 2015-01-01", 12));
}

#[test]
fn sections_and_neighbouring_tables_are_parts_of_a_record_or_a_choice() {
    let year = |title: &str, from: u32| {
        format!(
            "{title}\nMonth,Flow\n{}\nTotal,99\n\n",
            (0..12)
                .map(|month| format!("{},{}.5", MONTHS[month as usize], from + month))
                .collect::<Vec<_>>()
                .join("\n")
        )
    };
    check(&(year("Year 2015", 1) + &year("Year 2016", 13)), json!({}), &counting("- month 2015-01-01", 24));
    let station = |name: &str, from: u32| {
        format!(
            "Station: {name}\ndate,q\n2015-01-01,{from}.5\n2015-01-02,{}.5\n2015-01-03,{}.5\n\n",
            from + 1,
            from + 2
        )
    };
    let stacked = station("Alder", 7) + &station("Birch", 1);
    assert!(said(&stacked, json!({})).contains("Station: Alder"));
    check(&stacked, json!({ "column": "Birch" }), &counting("- day 2015-01-01", 3));
    let beside = "Date,Alder,,Date,Birch\n2015-01-01,7,,2016-05-01,1.5\n2015-01-02,8,,2016-05-02,2.5\n2015-01-03,9,,2016-05-03,3.5\n";
    check(beside, json!({ "column": "Birch" }), &counting("- day 2016-05-01", 3));
    let kinds = "date,Level (m)\n2015-01-01,7\n2015-01-02,8\n2015-01-03,9\n\ndate,Flow (cfs)\n2015-01-01,1.5\n2015-01-02,2.5\n2015-01-03,3.5\n";
    check(kinds, json!({ "column": "Flow" }), &counting("cfs day 2015-01-01", 3));
}

#[test]
fn stations_are_a_choice_even_where_their_dates_differ() {
    let apart = "station,date,q\nA,2015-01-01,7\nA,2015-01-02,8\nB,2015-01-03,1.5\nB,2015-01-04,2.5\n";
    assert!(said(apart, json!({})).contains("--column: q of A, q of B"));
    let coded = "2015-01-01,12,7\n2015-01-01,34,1.5\n2015-01-02,12,8\n2015-01-02,34,2.5\n";
    check(coded, json!({ "column": "34" }), "- day 2015-01-01 1.5 2.5");
    let mixed = "date,value,unit\n2015-01-01,7,cfs\n2015-01-02,8,cfs\n2015-01-03,1.5,m3/s\n2015-01-04,2.5,m3/s\n";
    check(mixed, json!({ "column": "m3/s" }), "m3/s day 2015-01-03 1.5 2.5");
    check(
        "date,q,flag\n2015-01-01,1.5,A\n2015-01-02,2.5,A\n2015-01-03,3.5,P\n2015-01-04,4.5,P\n",
        json!({}),
        &counting("- day 2015-01-01", 4),
    );
    check(
        "date,1234,5678\n2015-01-01,7,1.5\n2015-01-02,8,2.5\n",
        json!({ "column": "5678" }),
        "- day 2015-01-01 1.5 2.5",
    );
}

#[test]
fn columns_that_line_up_show_their_blanks() {
    let text = "Date        In    Out\n2015-01-01  1.5   2.5\n2015-01-02        3.5\n2015-01-03  1.5   2.5\n";
    check(text, json!({ "column": "In" }), "- day 2015-01-01 1.5 - 1.5");
    check(text, json!({ "column": "Out" }), "- day 2015-01-01 2.5 3.5 2.5");
}

#[test]
fn numbered_hours_follow_the_clock_on_short_and_long_days() {
    let day = |date: &str, count: u32| (1..=count).map(|hour| format!("{date},{hour},{hour}\n")).collect::<String>();
    let of = |date: &str, count: u32, options: Value| {
        read(format!("date,hour,Price (EUR/MWh)\n{}", day(date, count)), options).unwrap()["values"].clone()
    };
    let (spring, autumn) = (of("2022-03-27", 23, json!({})), of("2022-10-30", 25, json!({})));
    assert_eq!(json!([&spring[1], &spring[2], &spring[3], &spring[23]]), json!([2.0, null, 3.0, 23.0]));
    assert_eq!(json!([&autumn[1], &autumn[2], &autumn[3], &autumn[23]]), json!([2.0, 3.5, 5.0, 25.0]));
    crate::support::assert_near(of("2022-03-27", 23, json!({ "step": "day" }))[0].as_f64().unwrap(), 12.0, 1e-12);
}

#[test]
fn days_with_no_year_can_be_a_pattern_for_every_year() {
    let found = read("Date,Level (m)\n1 Oct,175\n1 Jan,170\n10 Jun,145\n", json!({ "year": "any" })).unwrap();
    assert_eq!(
        json!([found["seasonal"], found["values"]]),
        json!([["01-01", "06-10", "10-01"], [170.0, 145.0, 175.0]])
    );
}
