//! What the page shows of a schedule: its headline, operating tables, charts and report, in either language.

use crate::support::{assert_all_near, dashboard, example, with};
use serde_json::{Value, json};
use tailrace::engine::analysis::job::{Job, Runner};
use tailrace::engine::language::use_catalogue;
use tailrace::engine::report::dashboard::{Dashboard, Role};
use tailrace::engine::report::why::Topic;
use tailrace::engine::report::{Cells, Family, Flows, System, Table, analyses};
use tailrace::engine::scenario::{Settings, SolverKind, examples};

fn quickly() -> Job {
    Job::Solve(Settings { bound_effort: 0.0, ..Settings::default() })
}

/// A full pond 100 m above its tailwater. Its plant takes 50 of the 80 m3/s that come, from November to February.
fn pond() -> Value {
    json!({
        "format": 1,
        "time": { "start": "2022-11-01", "step": "month", "periods": 4 },
        "nodes": [{ "id": "Pond", "inflow": { "values": 80, "unit": "m3/s" }, "storage": { "initial": 9, "min": 9, "max": 9 }, "curve": [[1000, 0, 1], [1100.126, 9, 1]] }],
        "links": [
            { "id": "Plant", "from": "Pond", "max": { "values": 50, "unit": "m3/s" }, "turbine": { "coefficient": 9, "capacity": 99, "tailwater": 1000.126 } },
            { "id": "Weir", "from": "Pond" },
        ],
    })
}

fn column(table: &Table, heading: &str) -> Vec<f64> {
    let found = table.columns.iter().find(|column| column.heading() == heading);
    let Some(Cells::Numbers(cells)) = found.map(|column| &column.cells) else {
        panic!("no {heading} in {}", table.to_csv())
    };
    cells.iter().flatten().copied().collect()
}

#[test]
fn the_operating_tables_agree_with_a_hand_calculation() {
    let mut dashboard = dashboard(&pond(), quickly());
    dashboard.system = System { family: Family::HundredMillion, flows: Flows::Rates };
    let (table, years) = (dashboard.table("operation").unwrap(), dashboard.table("yearly").unwrap());
    assert_all_near(&column(&table, "Pond: Spill (m³/s)"), &[30.0; 4], 1e-5);
    // 9 x 50 m3/s x 100 m is 45 MW, so a kWh takes 3,600 / (9 x 100) m3.
    assert_all_near(&column(&table, "Pond: Mean output (MW)"), &[45.0; 4], 1e-5);
    assert_all_near(&column(&table, "Pond: Water used (m³/kWh)"), &[4.0; 4], 1e-9);
    assert_eq!(table.columns.iter().find(|column| column.title == "Pond: Level").unwrap().shown(0..1), ["1,100.13"]);
    assert_eq!(years.columns[0].shown(0..3), ["2022, in part", "2023, in part", "In all"]);
    assert_all_near(
        &column(&years, "Pond: Spill (10⁸ m³)"),
        &[61.0, 59.0, 120.0].map(|days| 30.0 * days * 864e-6),
        1e-6,
    );
    dashboard.system = Family::Maf.into();
    assert_all_near(
        &column(&dashboard.table("operation").unwrap(), "Pond: Storage (MAF)"),
        &[9.0 / 1_233.481_84; 4],
        1e-9,
    );
}

#[test]
fn charts_zoom_together_and_show_observed_levels_at_period_ends() {
    let mut dashboard = dashboard(&with(pond(), "/nodes/0/storage/min", json!(0)), quickly());
    let days: Vec<Option<f64>> = (0..45).map(|day| (day != 30).then_some(1_000.0 + f64::from(day))).collect();
    let record = json!({ "node": "Pond", "start": "2022-12-01", "step": "day", "unit": "m", "values": days });
    dashboard.observe(&[serde_json::from_value(record).unwrap()]);
    dashboard.zoom = Some(1..3);
    let levels = dashboard.chart("levels").unwrap();
    let observed = &levels.panels[0].series.iter().find(|series| series.name == "Observed").unwrap().values;
    assert!(observed[0].is_nan());
    assert_all_near(&observed[1..], &[1_029.0, 1_044.0], 1e-9);
    assert_eq!(dashboard.chart("releases").unwrap().table().columns[0].shown(0..2), ["Dec 2022", "Jan 2023"]);
}

#[test]
fn charts_follow_the_river_and_not_the_file() {
    let mut scenario = example("iguacu-2011-2015");
    scenario["nodes"].as_array_mut().unwrap().reverse();
    let panels = dashboard(&scenario, Job::Standard).chart("levels").unwrap().panels;
    assert_eq!([&panels[0].title, &panels[2].title], ["Foz do Areia", "Salto Santiago"]);
}

#[test]
fn dust_is_no_shortage() {
    let demands = json!([{ "id": "town", "from": "Pond", "sector": "domestic", "amount": 10 }]);
    let mut dashboard = dashboard(&with(pond(), "/demands", demands), Job::Standard);
    let is_charted = |dashboard: &Dashboard| {
        dashboard.chart("by-demand").unwrap().panels[0].series.iter().any(|series| series.name == "Shortage")
    };
    dashboard.edit(2, 0, 9.9999);
    assert!(
        !is_charted(&dashboard) && column(&dashboard.table("operation").unwrap(), "Pond: Shortage (hm³)") == [0.0; 4]
    );
    dashboard.edit(2, 0, 9.9);
    assert!(is_charted(&dashboard));
}

#[test]
fn while_a_swarm_searches_all_is_its_schedule_and_its_distance_from_the_bound() {
    let mut dashboard = dashboard(&example("oroville-2015"), quickly());
    let swarm = Settings { solver: SolverKind::Ga, seed: Some(1), evaluations: 500, ..Settings::default() };
    dashboard.put(Role::Search, Runner::new(dashboard.model.clone(), Job::Solve(swarm)).unwrap().finish().answer());
    dashboard.searching = Some(1_000);
    let search = dashboard.report(Role::Search).unwrap();
    assert_eq!(dashboard.headline().unwrap().role, Role::Search);
    assert_eq!(dashboard.schematic(0).outcome, Some(&search.findings.outcome));
    assert_eq!(dashboard.table("operation"), search.table("operation"));
    let (chart, proof) = (dashboard.chart("convergence").unwrap(), dashboard.report(Role::Proof).unwrap());
    assert!(chart.is_logarithmic);
    assert_all_near(&chart.panels[0].series[1].values[..1], &[100.0 * proof.gap().unwrap()], 1e-9);
    dashboard.searching = None;
    assert_eq!(dashboard.headline().unwrap().role, Role::Proof);
}

#[test]
fn examples_show_names_and_their_headlines_and_summaries_no_scores() {
    for known in examples::ALL.iter().filter(|known| known.name != "oroville-2001-2019") {
        let dashboard = dashboard(&example(known.name), quickly());
        let (model, words, report) = (&dashboard.model, dashboard.headline().unwrap(), dashboard.shown().unwrap());
        assert!(
            model.nodes.iter().all(|node| node.name != node.id) && model.links.iter().all(|link| link.name != link.id)
        );
        assert!(model.demands.iter().all(|demand| demand.label() != demand.id));
        let html = report.html("#", "");
        let said = format!(
            "{:?}",
            (words.figures, words.story, words.reasons, words.priorities, html.split("<figure").next())
        );
        for word in ["objective", "score", "bound", "binds", "difference over"] {
            assert!(!said.to_lowercase().contains(word), "{}: {word} in {said}", known.name);
        }
    }
    assert!(
        dashboard(&example("iguacu-day-ahead"), Job::Standard).headline().unwrap().figures[0].value.ends_with(" R$")
    );
}

#[test]
fn the_catalogue_gives_dates_errors_causes_and_the_report_in_chinese() {
    use_catalogue(include_str!("../../locales/zh-CN.json")).unwrap();
    let scenario = with(pond(), "/time", json!({ "start": "2022-11-11", "step": "ten-day", "periods": 4 }));
    let scenario = with(scenario, "/format", json!(2));
    let dashboard = dashboard(&scenario, quickly());
    let (why, html) =
        (dashboard.shown().unwrap().why(Topic::Link(1), 0).unwrap().text, dashboard.shown().unwrap().html("#", ""));
    assert!(why.contains("2022年11月中旬") && !why.contains("because"), "{why}");
    assert!(html.contains("lang=\"zh-CN\"") && html.contains("耗水率"));
    let faulty = with(scenario, "/nodes/0/storage/initial", json!(-1)).to_string();
    assert!(tailrace::engine::model::Model::from_json(&faulty).unwrap_err().to_string().contains("不能为负"));
}

#[test]
fn a_report_gives_an_assumption_without_the_mark_of_its_field() {
    let dashboard = dashboard(&pond(), Job::Standard);
    let html = dashboard.shown().unwrap().html("#", "Gauged [2022]\nThe plant's flow is assumed. [links.Plant.max]");
    assert!(html.contains("<p>Gauged [2022]</p>") && html.contains("flow is assumed.</p>"));
    assert!(!html.contains("links.Plant"));
}

#[test]
fn an_outlook_names_its_only_risk() {
    let request =
        json!({ "policy": "standard", "periods": 2, "below": [{ "node": "oroville", "level": 270, "unit": "m" }] });
    let dashboard = dashboard(&with(example("oroville-2001-2019"), "/demands", json!([])), Job::Standard);
    let job = Job::Outlook(serde_json::from_value(request).unwrap());
    let output = Runner::new(dashboard.model.clone(), job).unwrap().finish();
    let (exhibit, _) = analyses::operating(&dashboard.model, &output, dashboard.system).unwrap();
    let chances = exhibit.charts.iter().find(|chart| chart.id == "chances").unwrap();
    assert_eq!(chances.panels[0].title, "Lake Oroville (A) below 270 m, at least once by then");
}
