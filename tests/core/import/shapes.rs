//! Small files in the shapes that agencies and spreadsheets use.

use super::{brief, read, workbook};
use crate::support::assert_all_near;
use serde_json::{Value, json};
use tailrace::engine::import::{Options, read_curve};

#[test]
fn long_tables() {
    let cases = [
        ("Date,Flow (m3/s)\n2015-01-01,1.5\n2015-01-02,\n2015-01-04,3\n", "m3/s day 2015-01-01 1.5 - - 3"),
        (
            "# gauge\n#  Discharge, cubic feet per second\nagency\tsite_no\tdatetime\t1_60\t1_60_cd\n5s\t15s\t20d\t14n\t10s\nX\t0123\t2003-01-01\t208\tA\nX\t0123\t2003-01-02\tIce\tP\n",
            "cfs day 2003-01-01 208 -",
        ),
        (
            "ID,SENSOR_NUM,DATE,VALUE,FLAG,UNITS\nA,76,20161001,0000,-15, ,CFS\nA,76,20161001,0100,---, ,CFS\nA,76,20161001,0200,7, ,CFS\n",
            "cfs hour 2016-10-01T00:00 -15 - 7",
        ),
        (
            "Pegel:;X\n gültig seit:;Höhe:\n01.01.1952;140,48\nEinheit:;m³/s\nWerte:\n01.01.1996 00:00:00 ; 1662\n02.01.1996 00:00:00 ; 1.556,5\n03.01.1996 00:00:00 ;Lücke\n",
            "m3/s day 1996-01-01 1662 1556.5 -",
        ),
        (
            "#,\"Daily streamflow (ML/day)\"\n#,\"Exported:\",1/06/2015\nDate,Flow (ML),QCode\n1985-01-01,43.2,A\n1985-01-02,42.7,G\n",
            "ML/d day 1985-01-01 43.2 42.7",
        ),
        (
            "Date,Inflow* (cfs),\n1-Dec-99, ,\n1-Jan-00,\"1,200\",\n1-Feb-00,900,\n*,A footnote.,\n",
            "cfs month 1999-12-01 - 1200 900",
        ),
        ("d,q\n1-Nov-62,1\n1-Dec-62,2\n", "- month 1962-11-01 1 2"),
        ("datetime,FNF_AF\n1905-10-31,797\n1905-11-30,826\nTotal,1623\n", "af month 1905-10-01 797 826"),
        (
            "Report for 2015\n\nday;Q\n;m³/s\n14/01/2015;3,5\n13/01/2015;2\n12/01/2015;-999\n",
            "m3/s day 2015-01-12 - 2 3.5",
        ),
        ("date,q\n1/12/2015,1\n1/13/2015,2\n", "- day 2015-01-12 1 2"),
        ("date,q\n01/11/2015,1\n01/12/2015,2\n01/01/2016,3\n", "- month 2015-11-01 1 2 3"),
        ("Year,Month,Day,Flow\n2015,1,31,5\n2015,2,1,6\n", "- day 2015-01-31 5 6"),
        ("2015 1 5.5\n2015 2 6.25\n", "- month 2015-01-01 5.5 6.25"),
        ("date\tq\n42005\t1\n42006\t2\n", "- day 2015-01-01 1 2"),
        ("\"Jan 5, 2015\",1\n\"Jan 12, 2015\",2\n", "- week 2015-01-05 1 2"),
        ("time,q\n2015-01-01T23:00:00Z,1\n2015-01-01T24:00:00Z,2\n", "- hour 2015-01-01T23:00 1 2"),
        (
            "t,q (m3/s)\n2015-01-01 00:00,1\n2015-01-01 00:30,3\n2015-01-01 01:00,5\n2015-01-01 01:30,5\n",
            "m3/s hour 2015-01-01T00:00 2 5",
        ),
        ("month,evaporation (mm/day)\n2015-01,2\n2015-02,1\n", "mm month 2015-01-01 62 28"),
        ("Water Year,Month,Flow\n2001,11,1\n2001,12,2\n2001,1,3\n", "- month 2000-11-01 1 2 3"),
        (
            "date,hour,q\n2015-01-01,22,1\n2015-01-01,23,2\n2015-01-01,24,3\n2015-01-02,1,4\n",
            "- hour 2015-01-01T21:00 1 2 3 4",
        ),
        (
            "Month,Q\n10,1\n11,2\n12,3\n1,4\n2,5\n3,6\n4,7\n5,8\n6,9\n7,10\n8,11\n9,12\n",
            "- month - 4 5 6 7 8 9 10 11 12 1 2 3",
        ),
        ("日期,水量\n2015-01,1\n2015-02,2\n单位：亿m3\n", "1e8 m3 month 2015-01-01 1 2"),
        ("1.5\n\n2\n3\n", "- - - 1.5 - 2 3"),
        ("Inflow (hm3)\n12,5\n7,25\n3\n", "hm3 - - 12.5 7.25 3"),
        ("Inflow\t4\t5\t6\n", "- - - 4 5 6"),
        (
            "Oct\t10\nNov\t11\nDec\t12\nJan\t1\nFeb\t2\nMar\t3\nApr\t4\nMay\t5\nJun\t6\nJul\t7\nAug\t8\nSep\t9\n",
            "- month - 1 2 3 4 5 6 7 8 9 10 11 12",
        ),
    ];
    cases.iter().for_each(|(text, expected)| assert_eq!(brief(text, json!({})), *expected, "{text}"));
}

#[test]
fn wide_tables() {
    let row = |label: &str, from: u32, count: u32| {
        format!("{label};{}\n", (from..from + count).map(|value| value.to_string()).collect::<Vec<_>>().join(";"))
    };
    let counted = |start: &str, count: u32| {
        format!("{start} {}", (1..=count).map(|value| value.to_string()).collect::<Vec<_>>().join(" "))
    };
    let by_year = format!(
        "Year;Jan;Feb;Mar;Apr;May;Jun;Jul;Aug;Sep;Oct;Nov;Dec;Annual\n{}{}{}",
        row("2001", 13, 13),
        row("2000", 1, 13),
        row("Mean", 50, 13)
    );
    assert_eq!(brief(by_year, json!({})), counted("- month 2000-01-01", 24));
    let sorted = "Apr;Aug;Dec;Feb;Jan;Jul;Jun;Mar;May;Nov;Oct;Sep;Year\n4;8;12;2;1;7;6;3;5;11;10;9;2000\n";
    assert_eq!(brief(sorted, json!({})), counted("- month 2000-01-01", 12));
    let by_water_year = format!("WY;Oct;Nov;Dec;Jan;Feb;Mar;Apr;May;Jun;Jul;Aug;Sep\n{}", row("2000", 1, 12));
    assert_eq!(brief(by_water_year, json!({})), counted("- month 1999-10-01", 12));
    let by_month: String = (1..=12).map(|month| format!("{month};{month};{}\n", month + 12)).collect();
    assert_eq!(brief(format!("Month;2000;2001\n{by_month}"), json!({})), counted("- month 2000-01-01", 24));
    let days: String = (1..=31).map(|day| format!(";Q{day:02}")).collect();
    let by_day = format!(
        "Consistency;Date{days}\n{}{}{}",
        row("2;01/01/2001", 32, 31),
        row("1;01/12/2000", 70, 31),
        row("2;01/12/2000", 1, 31)
    );
    assert_eq!(brief(by_day, json!({})), counted("- day 2000-12-01", 62));
    let yearbook: String = (1..=31).map(|day| row(&day.to_string(), day, 12)).collect();
    let found =
        read(format!("Flows in 2004\nDay;Jan;Feb;Mar;Apr;May;Jun;Jul;Aug;Sep;Oct;Nov;Dec\n{yearbook}"), json!({}))
            .unwrap();
    assert_eq!(
        (found["values"].as_array().unwrap().len(), &found["dates"][59], &found["values"][59]),
        (366, &json!("2004-02-29"), &json!(30.0))
    );
}

#[test]
fn a_multiplier_or_a_foreign_unit_in_a_heading_is_applied() {
    let cases = [
        ("billion m3", "m3", 2e9),
        ("thousands of acre-feet", "af", 2e3),
        ("1000 cfs", "cfs", 2e3),
        ("m3 x 1000", "m3", 2e3),
        ("10³ m³", "m3", 2e3),
        ("100 m3/s", "m3/s", 200.0),
        ("l/s", "m3/s", 0.002),
        ("cumec-days", "m3", 172_800.0),
        ("km3", "hm3", 2e3),
    ];
    for (stated, unit, value) in cases {
        assert_eq!(
            brief(format!("month,Flow ({stated})\n2015-01,2\n2015-02,0\n"), json!({})),
            format!("{unit} month 2015-01-01 {value} 0")
        );
    }
    let coded = "#  123  00060  Discharge, cubic feet per second\n#  456  00065  Gage height, feet\nday\t123_00060\t456_00065\n2015-01-01\t9\t2\n2015-01-02\t8\t1\n";
    assert_eq!(
        ["123", "456"].map(|code| brief(coded, json!({ "column": format!("{code}_") }))),
        ["cfs day 2015-01-01 9 8", "ft day 2015-01-01 2 1"]
    );
}

#[test]
fn months_may_have_flags_between_them_and_chinese_names() {
    let names =
        "一 二 三 四 五 六 七 八 九 十 十一 十二".split(' ').map(|name| format!(",{name}月,SYM")).collect::<String>();
    let days: String = (1..=31)
        .map(|day| {
            format!("2015,{day}{}\n", (1..=12).map(|month| format!(",{},B", 100 * month + day)).collect::<String>())
        })
        .collect();
    let found = read(format!("YEAR,DD{names}\n{days}"), json!({})).unwrap();
    assert_eq!((&found["dates"][32], &found["values"][32]), (&json!("2015-02-02"), &json!(202.0)));
}

#[test]
fn encodings() {
    let text = "Débit journalier\r\nDate;Débit (m³/s)\r\n2015-01-01;1,5\r\n2015-01-02;2\r\n";
    let wide = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let files = [
        format!("\u{feff}{text}").into_bytes(),
        wide(u16::to_le_bytes, "\u{feff}"),
        wide(u16::to_be_bytes, ""),
        [b"\xff", text.as_bytes()].concat(),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    ];
    files.iter().for_each(|bytes| assert_eq!(brief(bytes, json!({})), "m3/s day 2015-01-01 1.5 2"));
    let chinese =
        encoding_rs::GBK.encode("水库逐月入库水量\n日期,入库水量（万立方米）\n2015年1月,120\n2015年2月,80\n").0;
    assert_eq!(brief(chinese, json!({})), "1e4 m3 month 2015-01-01 120 80");
}

#[test]
fn what_is_ambiguous_is_asked_and_the_answer_settles_it() {
    let cases = [
        ("date,q\n01/01/2015,1\n01/02/2015,2\n", "date_order", "dmy", "- month 2015-01-01 1 2"),
        ("date,in,out\n2015-01-01,1,5\n2015-01-02,2,6\n", "column", "out", "- day 2015-01-01 5 6"),
        (
            "site,date,q\nA,2015-01-01,1\nB,2015-01-01,5\nA,2015-01-02,2\nB,2015-01-02,6\n",
            "column",
            "q of B",
            "- day 2015-01-01 5 6",
        ),
        ("date\tq\n2015-01-01\t1,234\n2015-01-02\t2,500\n", "decimal", "comma", "- day 2015-01-01 1.234 2.5"),
        (
            "date,q\n2015-01-01,1\n2015-01-02,2\n2015-01-02,4\n2015-01-03,5\n",
            "duplicates",
            "mean",
            "- day 2015-01-01 1 3 5",
        ),
    ];
    for (text, option, answer, expected) in cases {
        let question = read(text, json!({})).unwrap_err().to_string();
        assert!(
            question.contains(&format!("--{}", option.replace('_', "-"))) && question.contains(answer),
            "{question}"
        );
        assert_eq!(brief(text, json!({ option: answer })), expected);
    }
    assert!(
        read("d,q\n2015-01-01,1\n2015-01-02,2\n", json!({ "step": "hour" }))
            .unwrap_err()
            .to_string()
            .contains("--unit")
    );
}

#[test]
fn what_cannot_be_read_names_its_line() {
    let cases = [
        ("d,q\n2015-02-27,1\n2015-02-28,1\n2015-02-30,2\n", "Line 4"),
        ("d,q\n2015-01-01,1\n2015-0x-02,1\n2015-01-03,2\n2015-01-04,2\n", "Line 3"),
        ("d,q\n2015-01-01,1\n2015-01-02,1O\n2015-01-03,2\n", "Line 3: \"1O\""),
        ("d,q\n2015-01-01,1\n2015-01-02,1,234\n", "Line 3 has more fields"),
        ("Year,Inflow (hm3)\n2001,5\n2002,7\n2003,4\n", "a year or more apart"),
        ("Date In Out\n2015-01-01 1.5 2.5\n2015-01-02 3.5\n2015-01-03 1.5 2.5\n", "Line 3 is short of a value"),
        ("just words\n", "No numbers"),
    ];
    cases
        .iter()
        .for_each(|(text, words)| assert!(read(text, json!({})).unwrap_err().to_string().contains(words), "{text}"));
}

#[test]
fn resampling_keeps_volume_and_treats_each_kind_rightly() {
    let days: String =
        (1..=33).map(|day| format!("{},{day}\n", chrono::NaiveDate::from_yo_opt(2015, day).unwrap())).collect();
    let monthly = |heading: &str, unit: Option<&str>| {
        brief(format!("date,{heading}\n{days}"), json!({ "step": "month", "unit": unit }))
    };
    assert_eq!(monthly("flow (m3/s)", None), "m3/s month 2015-01-01 16 -");
    assert_eq!(monthly("flow (m3/s)", Some("hm3")), "hm3 month 2015-01-01 42.8544 -");
    assert_eq!(monthly("flow (ML)", None), "ML month 2015-01-01 496 -");
    assert_eq!(monthly("level (m)", None), "m month 2015-01-01 31 -");
    assert_eq!(monthly("storage (hm3)", None), "hm3 month 2015-01-01 31 -");
    let weekly = read("m,q (hm3)\n2015-01,31\n2015-02,56\n", json!({ "step": "week" })).unwrap();
    let whole: Vec<f64> = weekly["values"].as_array().unwrap().iter().filter_map(Value::as_f64).collect();
    assert_all_near(&whole, &[7.0, 7.0, 7.0, 7.0, 3.0 + 8.0, 14.0, 14.0, 14.0], 1e-12);
}

#[test]
fn gaps_are_named_and_filled_only_when_asked() {
    let text = "d,q\n2015-01-01,1\n2015-01-02,NA\n2015-01-04,7\n";
    assert_eq!(
        read(text, json!({})).unwrap()["gaps"],
        json!([{ "from": "2015-01-02", "to": "2015-01-03", "periods": 2 }])
    );
    for (fill, values) in [("linear", "1 3 5 7"), ("previous", "1 1 1 7"), ("seasonal", "1 4 4 7"), ("zero", "1 0 0 7")]
    {
        assert_eq!(brief(text, json!({ "fill": fill })), format!("- day 2015-01-01 {values}"));
    }
}

#[test]
fn workbooks() {
    assert_eq!(brief(workbook(&["North"]), json!({})), "cfs day 2015-03-01 1 2");
    assert!(read(workbook(&["North", "South"]), json!({})).unwrap_err().to_string().contains("--sheet: North, South"));
    assert_eq!(brief(workbook(&["North", "South"]), json!({ "sheet": "south" })), "cfs day 2015-03-01 11 12");
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused() {
    use std::io::Write;
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("xl/sharedStrings.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&vec![b' '; 50_000_001]).unwrap();
    assert!(
        read(archive.finish().unwrap().into_inner(), json!({})).unwrap_err().to_string().contains("limit of 50 MB")
    );
}

#[test]
fn curves_are_known_by_their_headings_in_any_order() {
    let curve =
        read_curve(b"Area (ha);Storage (af);Elevation (ft)\n9;200,5;30\n4;0;10\n", &Options::default()).unwrap();
    assert_eq!(json!([curve.rows, curve.units]), json!([[[10.0, 0.0, 4.0], [30.0, 200.5, 9.0]], ["ft", "af", "ha"]]));
}
