//! What users stored with a released format must open whole for ever. The files in `tests/frozen/` never change.

use crate::cli::json_of;
use crate::support::{assert_all_near, assert_near, example, number, numbers, swarm};
use serde_json::{Value, json};
use tailrace::engine::scenario::share::Shared;
use tailrace::engine::scenario::{FORMAT, Scenario, examples};

fn path(name: &str, format: u32) -> String {
    format!("{}/tests/frozen/{name}-{format}.json", env!("CARGO_MANIFEST_DIR"))
}

fn frozen(name: &str, format: u32) -> Value {
    serde_json::from_str(&std::fs::read_to_string(path(name, format)).unwrap()).unwrap()
}

#[test]
fn a_scenario_with_every_field_still_scores_its_result_the_same() {
    for format in 1..=FORMAT {
        let stored = frozen("result", format);
        let again = json_of(&["simulate", &path("scenario", format), "--schedule", &path("result", format)], "");
        let value = number(&stored["objective"]["value"]);
        assert_near(number(&again["objective"]["value"]), value, 1e-12 * value.abs().max(1.0));
        assert_all_near(&numbers(&again["storage"]["upper"]), &numbers(&stored["storage"]["upper"]), 1e-9);
        for (index, goal) in stored["priorities"].as_array().into_iter().flatten().enumerate() {
            assert_near(number(&again["priorities"][index]["score"]), number(&goal["score"]), 1e-9);
        }
        assert!(stored.as_object().unwrap().keys().all(|field| again.get(field).is_some()));
        assert_eq!(again["format"], format);
    }
}

#[test]
fn links_open_to_what_they_held() {
    let links: Vec<Value> =
        (1..=FORMAT).flat_map(|format| frozen("links", format).as_array().unwrap().clone()).collect();
    for link in &links {
        let shared = Shared::from_link(link["link"].as_str().unwrap()).unwrap();
        assert_eq!(shared.scenario.to_value(), Scenario::from_json(&link["scenario"].to_string()).unwrap().to_value());
        assert_eq!(json!([shared.settings.solver, shared.settings.seed, shared.view, shared.period]), link["holds"]);
    }
    assert_eq!(links.len(), 5);
}

#[test]
fn the_examples_that_links_name_have_not_changed() {
    for sums in (1..=FORMAT).map(|format| frozen("examples", format)) {
        for (name, sum) in sums.as_object().unwrap() {
            let example = examples::versions().find(|example| example.name == name && example.version == 1).unwrap();
            assert_eq!(miniz_oxide::mz_adler32_oxide(1, example.json.as_bytes()), *sum, "{name}");
        }
    }
}

#[test]
fn seeded_swarms_repeat_to_the_bit() {
    let runs = frozen("swarms", 1);
    for run in runs.as_array().unwrap() {
        let solver = serde_json::from_value(run["solver"].clone()).unwrap();
        let result = swarm(&example(run["example"].as_str().unwrap()), solver, 7, 3_000);
        let decisions = ["flow", "delivered"].iter().flat_map(|field| result[field].as_object().unwrap().values());
        let bytes: Vec<u8> = decisions.flat_map(numbers).flat_map(f64::to_le_bytes).collect();
        let found = json!([result["objective"]["balanced"], miniz_oxide::mz_adler32_oxide(1, &bytes)]);
        assert_eq!(found, json!([run["balanced"], run["decisions"]]), "{run}");
    }
    assert_eq!(runs.as_array().unwrap().len(), 20);
}
