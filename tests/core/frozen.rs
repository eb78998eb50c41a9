//! What users stored with format 1 must open whole for ever. The files in `tests/frozen/` never change.

use crate::cli::json_of;
use crate::support::{assert_all_near, assert_near, number, numbers};
use serde_json::{Value, json};
use tailrace::engine::scenario::share::Shared;
use tailrace::engine::scenario::{Scenario, examples};

const SCENARIO: &str = include_str!("../frozen/scenario-1.json");

#[test]
fn a_scenario_with_every_field_still_scores_its_result_the_same() {
    let stored: Value = serde_json::from_str(include_str!("../frozen/result-1.json")).unwrap();
    let again = json_of(
        &["simulate", "-", "--schedule", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/result-1.json")],
        SCENARIO,
    );
    assert_near(number(&again["objective"]["value"]), number(&stored["objective"]["value"]), 1e-12);
    assert_all_near(&numbers(&again["storage"]["upper"]), &numbers(&stored["storage"]["upper"]), 1e-9);
    assert!(stored.as_object().unwrap().keys().all(|field| again.get(field).is_some()));
}

#[test]
fn links_open_to_what_they_held() {
    let links: Vec<Value> = serde_json::from_str(include_str!("../frozen/links-1.json")).unwrap();
    for link in &links {
        let shared = Shared::from_link(link["link"].as_str().unwrap()).unwrap();
        assert_eq!(shared.scenario.to_value(), Scenario::from_json(&link["scenario"].to_string()).unwrap().to_value());
        assert_eq!(json!([shared.settings.solver, shared.settings.seed, shared.view, shared.period]), link["holds"]);
    }
    assert_eq!(links.len(), 3);
}

#[test]
fn the_examples_that_links_name_have_not_changed() {
    let sums: Value = serde_json::from_str(include_str!("../frozen/examples-1.json")).unwrap();
    for (name, sum) in sums.as_object().unwrap() {
        let example = examples::ALL.iter().find(|example| example.name == name && example.version == 1).unwrap();
        assert_eq!(miniz_oxide::mz_adler32_oxide(1, example.json.as_bytes()), *sum, "{name}");
    }
}
