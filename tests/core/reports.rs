//! What is written for people.

use crate::cli::{folder, run};
use crate::support::{example, numbers, with};
use calamine::{Data, Reader, Xlsx};
use serde_json::{Value, json};
use tailrace::engine::report::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use tailrace::engine::report::{percent, readable};
use tailrace::report::draw::Picture;

const MARKUP: &str = "<img src=x onerror=alert(1)>";

#[test]
fn every_export_keeps_names_as_text_and_numbers_whole() {
    let names = [
        ("/name", MARKUP),
        ("/notes", MARKUP),
        ("/nodes/0/name", MARKUP),
        ("/links/0/name", "=1+1"),
        ("/demands/0/area", "@SUM(A1)\u{1b}"),
    ];
    let scenario =
        names.into_iter().fold(example("paper-2023"), |scenario, (pointer, name)| with(scenario, pointer, json!(name)));
    let out = folder("exports");
    let (status, printed, _) = run(
        &["solve", "-", "--out", out.to_str().unwrap(), "--base", "https://example.org/\"x"],
        &scenario.to_string(),
        &[],
    );
    assert!(status == 0 && !printed.contains('\u{1b}'));
    let text = |name: &str| std::fs::read_to_string(out.join(name)).unwrap();

    for name in ["schematic.svg", "levels.svg", "supply.svg", "energy.svg", "convergence.svg"] {
        let svg = text(name);
        assert!(roxmltree::Document::parse(&svg).unwrap().descendants().all(|node| !node.has_tag_name("img")));
    }
    assert!(text("levels.svg").contains("&lt;img src=x"));
    let report = text("report.html");
    assert!(
        !report.contains("<img")
            && report.contains("&lt;img src=x")
            && report.contains("href=\"https://example.org/&quot;x#v1.")
    );
    assert!(text("schedule.csv").contains(",'=1+1 (hm³)") && text("areas.csv").contains("\n'@SUM(A1)"));

    let mut book: Xlsx<_> = calamine::open_workbook(out.join("schedule.xlsx")).unwrap();
    assert!(book.sheet_names().iter().all(|sheet| book.worksheet_formula(sheet).unwrap().is_empty()));
    let (sheet, result): (_, Value) =
        (book.worksheet_range("schedule").unwrap(), serde_json::from_str(&text("result.json")).unwrap());
    let column = sheet.rows().next().unwrap().iter().position(|cell| cell == "=1+1 (hm³)").unwrap();
    let cells: Vec<Data> = sheet.rows().skip(1).map(|row| row[column].clone()).collect();
    assert_eq!(cells, numbers(&result["flow"]["hyatt"]).into_iter().map(Data::Float).collect::<Vec<_>>());
}

#[test]
fn charts_are_safe_for_constant_empty_and_extreme_series() {
    for values in [vec![], vec![0.0; 3], vec![5e14; 3], vec![f64::NAN; 3], vec![1e-300, 0.0, -1e15]] {
        let axis = Axis::Number("x".into(), vec![1.0; values.len()], 1.0);
        let svg = Chart::new(
            "c",
            "C",
            axis,
            vec![Panel::new("P", "m", vec![Series::new("S", Ink::Water, Mark::Line, values)])],
        )
        .svg(400.0);
        assert!(
            roxmltree::Document::parse(&svg).is_ok() && !svg.contains("NaN") && svg.matches("<text").count() >= 4,
            "{svg}"
        );
    }
}

#[test]
fn numbers_read_as_people_say_them() {
    assert_eq!(
        [1661.5, 12.345, 0.012_34, -1_234_567.0, -1e-12].map(readable),
        ["1,662", "12.3", "0.0123", "-1,234,567", "0"]
    );
    assert_eq!([1.0, 0.999_9, 0.356, 0.005_04, 0.0].map(percent), ["100%", "99.9%", "36%", "0.5%", "0%"]);
}

#[test]
fn a_table_past_excels_rows_or_columns_goes_on_in_another_sheet() {
    use tailrace::engine::report::{Cells, Column, Table, workbook};
    let column = |length: usize, last: f64| Column {
        cells: Cells::Numbers((1..=length).map(|row| (row + 1 >= length).then_some(last)).collect()),
        ..Column::text("Flow", [""; 0])
    };
    let table = |id: &str, columns| Table { id: id.into(), title: String::new(), note: String::new(), columns };
    let long = table("long", vec![column(1_048_576, 7.0)]);
    let wide = table("wide", (0..16_385).map(|place| column(1, place as f64)).collect());
    let mut book = Xlsx::new(std::io::Cursor::new(workbook(&[long, wide]).unwrap())).unwrap();
    assert_eq!(book.sheet_names(), ["long", "long-2", "wide", "wide-2"]);
    let mut cell = |sheet, place| book.worksheet_range(sheet).unwrap().get_value(place).unwrap().to_string();
    let found =
        [("long", (1_048_575, 0)), ("long-2", (0, 0)), ("long-2", (1, 0)), ("wide", (1, 16_383)), ("wide-2", (1, 1))];
    assert_eq!(found.map(|(sheet, place)| cell(sheet, place)), ["7", "Flow", "7", "16383", "16384"]);
}
